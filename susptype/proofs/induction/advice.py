"""What can be said of a theorem that has no proof: where it is stuck, and what would finish it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from susptype.proofs.induction.attempts import Attempt, Cases, Group, lemmas_of
from susptype.proofs.induction.diagnosis import trail_of
from susptype.proofs.induction.discovery import Finder, Place, Suggester, open_places
from susptype.proofs.induction.generalising import has_grown_from
from susptype.proofs.induction.guessing import Refuted
from susptype.proofs.induction.measures import are_entangled, derivations_of
from susptype.proofs.induction.prover import Campaign, Prover
from susptype.proofs.induction.search import Open
from susptype.proofs.induction.splitting import deciding_terms
from susptype.proofs.kernel.derivations import Refused
from susptype.proofs.kernel.sequents import Case
from susptype.proofs.kernel.terms import Var, variables
from susptype.proofs.kernel.theory import Statement, subgoals
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.tuning import TUNING


class OpenCase(NamedTuple):
    """A `case` of a `member` that has no proof, and the point `at` which it is stuck."""

    member: Cases
    case: Case
    at: Open
    #: Some guesses that have no proof, and from which it would follow.
    lacks: Sequence[Statement] = ()


def needs_of(
    prover: Prover, group: Group, statements: Sequence[Statement], budget: Budget
) -> list[Statement] | None:
    """Those of `statements` that the first of `group` follows from, if a search finds a proof."""
    supposing = prover.supposing(statements)
    campaign = Campaign(supposing, group, budget)
    if not budget.run(lambda: any(map(campaign.round, range(TUNING.rounds)))):
        return None
    claim = supposing.claim_of(group[0])
    assert claim is not None
    used = {lemma.statement for lemma in lemmas_of(supposing.proofs[claim].proof, supposing.proofs)}
    return [statement for statement in statements if statement in used]


def _standing(attempt: Attempt) -> tuple[float, ...]:
    """An induction on a term has easy cases, so its share says little beside another's."""
    first = attempt.recipe.first
    is_on_term = any(isinstance(part, Var) for part in first)
    return (
        not first,
        not attempt.failures,
        is_on_term,
        not attempt.share,
        attempt.left,
        -attempt.share,
    )


class Advisor:
    """Looks into the attempt of the `campaigns` that has come furthest.

    Each of its steps may spend `steps`, and none goes on after the `deadline`.
    """

    def __init__(self, campaigns: Sequence[Campaign], steps: float, deadline: float) -> None:
        self._steps, self._deadline = steps, deadline
        for campaign in campaigns:
            self._resume(campaign, campaign.promising)
        pairs = [(campaign, attempt) for campaign in campaigns for attempt in campaign.attempts]
        best = min(pairs, key=lambda pair: _standing(pair[1]), default=None)
        self._places = open_places(*best) if best else []
        self.attempt: Attempt | None = best[1] if best else None
        self.cases: list[OpenCase] = []
        #: A more general form of the theorem, which has survived testing and has no proof.
        self.generalisation: Statement | None = None
        if best is not None:
            self._resume(best[0], partial(self._diagnose, *best))
            self._places = open_places(*best)
            self.cases += map(self._as_it_starts, self._places[len(self.cases) :])

    def _resume(self, campaign: Campaign, work: Callable[[], object]) -> None:
        budget = campaign.budget
        budget.total, budget.deadline = budget.used + self._steps, self._deadline
        budget.run(work)

    def _as_it_starts(self, place: Place) -> OpenCase:
        _, _, member, number = place
        at = Open([], member.states[number], [], may_plan=False)
        return OpenCase(member, member.links[-1].cases[number], at)

    def _diagnose(self, campaign: Campaign, attempt: Attempt) -> None:
        for place in [place for place in self._places if not place.retry(0)]:
            case = self._as_it_starts(place)
            trail = trail_of(case.member.search, case.at.state)
            self.cases.append(case._replace(at=trail[-1]) if trail else case)
        if not self.cases:
            with suppress(Refused):
                campaign.prover.accept(campaign.group, attempt)

    def suggest(self, finder: Finder, is_credible: Callable[[Statement], bool]) -> None:
        """Find for each open case some guesses that would finish it."""
        if not self._places:
            return
        old, attempt = self._places[0][:2]
        prover, budget = finder.prover.supposing([]), Budget(self._steps, self._deadline)
        suggester, campaign = (
            Suggester(prover, budget, is_credible),
            Campaign(prover, old.group, budget),
        )
        suggester.refuted += finder.refuted

        def work() -> None:
            self.generalisation = next(filter(is_credible, finder.generalisations), None)
            anew = campaign.attempt_by(attempt.recipe)
            anew.induction.orders = attempt.induction.orders
            for position, (_, _, member, number) in enumerate(self._places):
                place = Place(campaign, anew, anew.members[attempt.members.index(member)], number)
                if not (prover.supposed and place.retry(0)):
                    suggester.mend(place, old.group, 0)
                if (proof := place.member.proofs[number]) is not None:
                    used = (claim.statement for claim in lemmas_of(proof, prover.proofs))
                    new = (own for own in used if not own.name and own not in old.prover.lemmas)
                    lacks = [own for own in new if own in prover.supposed or is_credible(own)]
                    self.cases[position] = self.cases[position]._replace(lacks=lacks)

        with suppress(Refuted):
            budget.run(work)

    @property
    def suggestions(self) -> list[Statement]:
        return list(dict.fromkeys(guess for case in self.cases for guess in case.lacks))

    def companions(self) -> Iterator[Statement]:
        """The suggestions about judgments that call, and are called by, the statement's own."""
        for case in self.cases:
            own, theory = case.member.claim.statement, case.member.search.theory
            yield from (guess for guess in case.lacks if are_entangled(theory, own, guess))

    def is_too_special(self) -> bool:
        """Whether some case needs the statement itself, at larger terms."""
        own = ((case.member.claim.statement, guess) for case in self.cases for guess in case.lacks)
        return any(derivations_of(old) and has_grown_from(guess, old) for old, guess in own)


def term_to_split(case: OpenCase) -> Var | None:
    """A variable on whose form the goal depends, and of which no hypothesis tells anything."""
    state, theory = case.at.state, case.member.search.theory
    known = variables(
        *(h.formula for h in state.sequent.hypotheses.values() if h.number not in state.opened)
    )
    deciding = deciding_terms(theory, list(subgoals(state.sequent.goal)))
    return next((variable for variable in deciding if variable not in known), None)
