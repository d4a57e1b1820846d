"""Finds the lemmas that a proof needs: it guesses them at the stuck cases, and proves them in turn."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from susptype.proofs.induction.diagnosis import trail_of
from susptype.proofs.induction.generalising import generalised
from susptype.proofs.induction.guessing import Context, Guess, Refuted, guesses_at
from susptype.proofs.induction.measures import callees, judgment_of
from susptype.proofs.induction.prover import Attempt, Campaign, Cases, Group, Prover
from susptype.proofs.induction.sampling import Sampler
from susptype.proofs.kernel.theory import Statement
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.tuning import TUNING

def LOG(*a): pass

class Finder:
    """What it has proved and what has failed are kept, so that a later call can go on from there."""

    def __init__(self, prover: Prover, budget: Budget) -> None:
        self._prover, self._theory, self._budget = prover, prover.theory, budget
        self.failed: list[Statement] = []
        self.refuted: list[Statement] = []

    def _context(self, proving: Group) -> Context:
        return Context(self._prover.lemmas, proving, self.failed, self.refuted)

    def _directly(self, campaign: Campaign, rounds: range) -> bool:
        with self._budget.at_most(TUNING.proving_a_lemma * len(campaign.group)):
            return any(campaign.round(number) for number in rounds)
        return False

    def _learn(self, group: Group) -> None:
        lemmas = self._prover.lemmas
        proved = (s for s in group if not s.name and self._prover.claim_of(s) is not None)
        lemmas += [statement for statement in proved if statement not in lemmas]

    def _establish(self, guess: Statement, above: Group, depth: int) -> bool:
        """Prove `guess`, with lemmas that lie up to `depth` levels below it."""
        LOG(self, above, 'try', guess)
        campaign = Campaign(self._prover, (guess,), self._budget)
        is_proved = self._prover.claim_of(guess) is not None
        try:
            with self._budget.at_most(TUNING.finding_a_lemma[depth]):
                is_proved = (
                    is_proved
                    or self._directly(campaign, range(TUNING.quick_rounds))
                    or (depth > 0 and self.finish(campaign, above, depth - 1))
                    or (depth > 0 and self._directly(campaign, range(2, 3)))
                )
        except Refuted:
            LOG(self, above, 'refuted', guess)
            self.refuted.append(guess)
            return False
        LOG(self, above, 'PROVED' if is_proved else 'failed', guess)
        self._learn((guess,))
        return is_proved

    def _is_companion(self, guess: Guess, member: Cases) -> bool:
        """Whether it is about a smaller derivation of a judgment that calls the member's own."""
        if not isinstance(member.first, int):
            return False
        own = judgment_of(member.claim.statement.premises[member.first])
        return any(other != own and own in callees(self._theory, other) for other in guess.smaller)

    def _mend(
        self, campaign: Campaign, attempt: Attempt, member: Cases, number: int, above: Group, depth: int
    ) -> bool | Statement:
        """Find lemmas until a case is proved. If it needs a companion, that is the result."""
        for _ in range(TUNING.lemmas_for_a_case):
            context = self._context(above)
            trail = trail_of(member.search, member.states[number])
            LOG(self, above, 'case', trail)
            for guess in islice(guesses_at(member.search, trail, context), TUNING.guesses_for_a_case):
                if self._context(above).has_failed(guess.statement):
                    continue
                is_companion = self._is_companion(guess, member)
                if self._establish(guess.statement, above, 0 if is_companion else depth):
                    break
                if is_companion and len(campaign.group) < TUNING.companions:
                    return guess.statement
                self.failed.append(guess.statement)
            else:
                break
            if campaign.retry(attempt, member, number, 1):
                return True
        return campaign.retry(attempt, member, number, 1)

    def _complete(self, campaign: Campaign, attempt: Attempt, above: Group, depth: int) -> bool:
        companions: list[Statement] = []
        LOG(self, above, 'attempt', attempt)
        for member in attempt.members:
            for number in range(len(member.proofs)):
                if member.proofs[number] is not None or campaign.retry(attempt, member, number, int(depth == TUNING.lemma_depth)):
                    continue
                result = self._mend(campaign, attempt, member, number, above, depth)
                if result is False:
                    return False
                if isinstance(result, Statement):
                    companions.append(result)
        if not companions:
            return self._prover.accept(campaign.group, attempt)
        group = (*campaign.group, *dict.fromkeys(companions))
        together = Campaign(self._prover, group, self._budget)
        with suppress(Refuted):
            if self._directly(together, range(TUNING.quick_rounds)) or self.finish(together, above, depth):
                self._learn(group)
                return True
        self.failed += companions
        return False

    def finish(self, campaign: Campaign, above: Group, depth: int) -> bool:
        """Find what the best attempts of `campaign` lack. `above` has the statements that wait."""
        above = (*above, *(s for s in campaign.group if s not in above))
        return any(
            self._complete(campaign, attempt, above, depth)
            for attempt in campaign.promising()[: TUNING.mended_attempts]
        )

    def _generalisations(self, group: Group) -> Iterator[Statement]:
        sampler, context = Sampler(self._theory, self._budget), self._context(())

        def is_good(guess: Statement) -> bool:
            return not context.is_refuted(guess) and sampler.survives(guess)

        for statement in group:
            while (general := generalised(statement, is_good)) != statement and context.allows(general):
                yield general

    def prove(self, group: Group) -> bool:
        """Says whether the first statement of `group` has been proved."""
        for general in self._generalisations(group):
            if not self._establish(general, group, TUNING.lemma_depth - 1):
                self.failed.append(general)
        campaign = Campaign(self._prover, group, self._budget)
        return self._directly(campaign, range(TUNING.quick_rounds)) or self.finish(
            campaign, (), TUNING.lemma_depth
        )
