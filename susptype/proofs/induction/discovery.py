"""Finds the lemmas that a proof needs: it guesses them at the stuck cases, and proves them in turn.

The stuck cases of the theorem itself are errands, which go out in waves of two, three, four and so
on. Each starts from what was known before its wave, and has a budget of its own. So its result is
the same in whichever process it runs, and however many there are.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from itertools import count, islice
from typing import NamedTuple

from susptype.proofs.induction.attempts import Attempt, Cases, Group, Recipe
from susptype.proofs.induction.diagnosis import trail_of
from susptype.proofs.induction.generalising import generalised
from susptype.proofs.induction.guessing import Context, Guess, Refuted, guesses_at
from susptype.proofs.induction.measures import Order, callees, judgment_of
from susptype.proofs.induction.prover import Campaign, Prover
from susptype.proofs.induction.sampling import Sampler
from susptype.proofs.induction.workers import Workers
from susptype.proofs.kernel.checker import IllTyped
from susptype.proofs.kernel.theory import Statement
from susptype.proofs.kernel.trees import Member, Proof
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.tuning import TUNING


class Place(NamedTuple):
    """The case of this `number` in a `member` of an `attempt`."""

    campaign: Campaign
    attempt: Attempt
    member: Cases
    number: int

    def retry(self, round_: int) -> bool:
        is_proved = self.member.proofs[self.number] is not None
        return is_proved or self.campaign.retry(self.attempt, self.member, self.number, round_)


def open_places(campaign: Campaign, attempt: Attempt) -> list[Place]:
    return [
        Place(campaign, attempt, member, number)
        for member in attempt.members
        for number, proof in enumerate(member.proofs)
        if proof is None
    ]


def is_companion(guess: Guess, member: Cases) -> bool:
    """Whether `guess` is about a smaller derivation of a judgment that calls the member's own."""
    if not isinstance(member.first, int):
        return False
    own, theory = judgment_of(member.claim.statement.premises[member.first]), member.search.theory
    return any(other != own and own in callees(theory, other) for other in guess.smaller)


class Finder:
    """What it has proved and what has failed are kept, so that a later call can go on from there.

    In its methods, `above` has the statements that wait for a proof, and `depth` is the number of
    levels of lemmas that may yet lie below.
    """

    def __init__(self, prover: Prover, budget: Budget, workers: Workers | None = None) -> None:
        self.prover, self.budget, self._workers = prover, budget, workers
        self.failed: list[Statement] = []
        self.refuted: list[Statement] = []
        #: The latest attempts at the theorem itself.
        self.campaign: Campaign | None = None
        self._general: list[Statement] = []

    @property
    def generalisations(self) -> list[Statement]:
        """More general forms of the theorem, which have survived testing and have no proof."""
        return [own for own in self._general if own not in (*self.refuted, *self.prover.lemmas)]

    def _context(self, above: Group) -> Context:
        known = self.prover.lemmas + self.prover.supposed
        return Context(known, above, self.failed, self.refuted)

    def _directly(self, campaign: Campaign, rounds: range = range(TUNING.quick_rounds)) -> bool:
        with self.budget.at_most(TUNING.proving_a_lemma * len(campaign.group)):
            return any(campaign.round(number) for number in rounds)
        return False

    def _learn(self, statements: Sequence[Statement]) -> None:
        proved = (s for s in statements if not s.name and self.prover.claim_of(s) is not None)
        self.prover.lemmas += [lemma for lemma in proved if lemma not in self.prover.lemmas]

    def _establish(self, guess: Statement, above: Group, depth: int) -> bool:
        campaign = Campaign(self.prover, (guess,), self.budget)
        is_proved = self.prover.claim_of(guess) is not None
        try:
            with self.budget.at_most(TUNING.finding_a_lemma[depth]):
                is_proved = is_proved or self._directly(campaign)
                if depth > 0 and not is_proved:
                    later = range(TUNING.quick_rounds, TUNING.quick_rounds + 1)
                    is_proved = self._finish(campaign, above, depth - 1) or self._directly(
                        campaign, later
                    )
        except Refuted:
            self.refuted.append(guess)
        self._learn([guess])
        return is_proved

    def mend(self, place: Place, above: Group, depth: int) -> bool | Statement:
        """Find lemmas until a case is proved. If it needs a companion, that is the result."""
        campaign, _, member, number = place
        for _ in range(TUNING.lemmas_for_a_case):
            trail = trail_of(member.search, member.states[number])
            guesses = guesses_at(member.search, trail, self._context(above))
            for guess in islice(guesses, TUNING.guesses_for_a_case):
                is_mutual = is_companion(guess, member) and len(campaign.group) < TUNING.companions
                if self._establish(guess.statement, above, 0 if is_mutual else depth):
                    break
                if is_mutual:
                    return guess.statement
                self.failed.append(guess.statement)
            else:
                break
            if place.retry(1):
                return True
        return place.retry(1)

    def _mended(
        self, places: list[Place], above: Group, depth: int
    ) -> Generator[bool | Statement, None, None]:
        """What becomes of each case. A lemma for one may well prove the next too."""
        if self._workers is None or depth < TUNING.lemma_depth:
            yield from (place.retry(0) or self.mend(place, above, depth) for place in places)
            return
        stuck = (place for place in places if not place.retry(0))
        for size in count(2):
            if not (wave := list(islice(stuck, size))):
                return
            left, total = self.budget.total - self.budget.used, self.budget.total
            steps = min(max(left, TUNING.errand[0]), TUNING.errand[1], total)
            known = _Knowledge(self.prover.apart(), above, tuple(self.failed), tuple(self.refuted))
            errands = [_Errand.to(place, known, steps, self.budget.deadline) for place in wave]
            with self._workers.started([errand.run for errand in errands]) as results:
                for place, result in zip(wave, results, strict=True):
                    yield place.retry(0) or self._take(place, result())

    def _take(self, place: Place, haul: _Haul) -> bool | Statement:
        try:
            for members, group, recipe in haul.proofs:
                self.prover.adopt(members, group, recipe)
        except IllTyped:  # another errand's proof of a lemma that it uses has come first
            return False
        self._learn(haul.lemmas)
        self.failed += [guess for guess in haul.failed if guess not in self.failed]
        self.refuted += [guess for guess in haul.refuted if guess not in self.refuted]
        induction = place.attempt.induction
        orders = [order for order in induction.orders if order in haul.orders]
        if haul.proof is not None and orders:
            place.member.proofs[place.number], induction.orders = haul.proof, orders
            place.member.stuck.pop(place.number, None)
            self.budget.charge(haul.steps)
            return True
        self.budget.spend(haul.steps)
        return haul.companion or False

    def _complete(self, campaign: Campaign, attempt: Attempt, above: Group, depth: int) -> bool:
        companions: dict[Statement, None] = {}
        with closing(self._mended(open_places(campaign, attempt), above, depth)) as outcomes:
            for outcome in outcomes:
                if isinstance(outcome, Statement):
                    companions[outcome] = None
                elif not outcome:
                    return False
        if not companions:
            return self.prover.accept(campaign.group, attempt)
        together = Campaign(self.prover, (*campaign.group, *companions), self.budget)
        with suppress(Refuted):
            if self._directly(together) or self._finish(together, above, depth):
                self._learn(together.group)
                return True
        self.failed += companions
        return False

    def _finish(self, campaign: Campaign, above: Group, depth: int) -> bool:
        """Find what the best attempts of `campaign` lack."""
        above = (*above, *(statement for statement in campaign.group if statement not in above))
        attempts = campaign.promising()[: TUNING.mended_attempts]
        return any(self._complete(campaign, attempt, above, depth) for attempt in attempts)

    def _generalise(self, statement: Statement, above: Group) -> None:
        """Prove a form of `statement` that has variables for its constants, if one is true."""
        sampler, context = Sampler(self.prover.theory, self.budget), self._context(())

        def is_good(guess: Statement) -> bool:
            return not context.is_refuted(guess) and sampler.survives(guess)

        while (guess := generalised(statement, is_good)) != statement and context.allows(guess):
            if guess not in self._general:
                self._general.append(guess)
            if self._establish(guess, above, TUNING.lemma_depth - 1):
                return
            self.failed.append(guess)

    def prove(self, group: Group) -> bool:
        """Says whether the first statement of `group` has been proved.

        A later call for the same group keeps the cases that an earlier one has proved.
        """
        known = len(self.prover.lemmas)
        for statement in group:
            self._generalise(statement, group)
        if self.campaign is None or len(self.prover.lemmas) > known:
            self.campaign = Campaign(self.prover, group, self.budget)
            if self._directly(self.campaign):
                return True
        return self._finish(self.campaign, (), TUNING.lemma_depth)


class _Knowledge(NamedTuple):
    prover: Prover
    above: Group
    failed: tuple[Statement, ...]
    refuted: tuple[Statement, ...]


class _Haul(NamedTuple):
    """What an errand has found: a `proof` of its case under these `orders`, or a `companion`."""

    proof: Proof | None
    orders: list[Order]
    companion: Statement | None
    #: Each group that it has proved, and how, in order.
    proofs: list[tuple[list[Member], Group, Recipe]]
    lemmas: list[Statement]
    failed: list[Statement]
    refuted: list[Statement]
    steps: float


class _Errand(NamedTuple):
    """The search for the lemmas of one case, which it builds anew from its `recipe`."""

    known: _Knowledge
    group: Group
    recipe: Recipe
    orders: list[Order]
    member: int
    number: int
    steps: float
    deadline: float

    @staticmethod
    def to(place: Place, known: _Knowledge, steps: float, deadline: float) -> _Errand:
        campaign, attempt, member, number = place
        case = attempt.induction.orders, attempt.members.index(member), number
        return _Errand(known, campaign.group, attempt.recipe, *case, steps, deadline)

    def run(self) -> _Haul:
        before, prover = self.known.prover, self.known.prover.apart()
        finder = Finder(prover, Budget(self.steps, self.deadline))
        finder.failed += self.known.failed
        finder.refuted += self.known.refuted
        proof, orders, companion = None, self.orders, None

        def work() -> None:
            nonlocal proof, orders, companion
            campaign = Campaign(prover, self.group, finder.budget)
            attempt = campaign.attempt_by(self.recipe)
            attempt.induction.orders = self.orders
            place = Place(campaign, attempt, attempt.members[self.member], self.number)
            with suppress(Refuted):
                outcome = place.retry(1) or finder.mend(place, self.known.above, TUNING.lemma_depth)
                companion = outcome if isinstance(outcome, Statement) else None
            proof, orders = place.member.proofs[self.number], attempt.induction.orders

        finder.budget.run(work)
        new = (claim for claim in prover.proofs if claim not in before.proofs)
        proofs = [(prover.groups[claim], *prover.recipes[claim.statement]) for claim in new]
        learnt = prover.lemmas, finder.failed, finder.refuted
        return _Haul(proof, orders, companion, proofs, *learnt, finder.budget.used)


class Suggester(Finder):
    """Takes a guess that it cannot prove at once for granted, if that `is_credible`.

    Its prover must be one that supposes.
    """

    def __init__(
        self, prover: Prover, budget: Budget, is_credible: Callable[[Statement], bool]
    ) -> None:
        super().__init__(prover, budget)
        self._is_credible = is_credible

    def _establish(self, guess: Statement, above: Group, depth: int) -> bool:
        if super()._establish(guess, above, 0):
            return True
        if not self._is_credible(guess):
            self.refuted.append(guess)
            return False
        self.prover.supposed.append(guess)
        return True
