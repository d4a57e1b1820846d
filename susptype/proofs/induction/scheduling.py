"""The order in which the searches for one theorem take their turns, and what each may spend."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from susptype.proofs.induction.attempts import Attempt, Group
from susptype.proofs.induction.discovery import Finder
from susptype.proofs.induction.measures import are_entangled, derivations_of, judgment_of
from susptype.proofs.induction.prover import Campaign, Prover
from susptype.proofs.induction.refuting import Refuter
from susptype.proofs.induction.workers import Workers
from susptype.proofs.kernel.terms import Expr
from susptype.proofs.kernel.theory import Statement, Theory
from susptype.proofs.logic.budget import Budget, Stop
from susptype.proofs.logic.tuning import TUNING


def groups_for(
    theory: Theory, joined: Group, later: Sequence[Statement]
) -> list[tuple[Group, int]]:
    """The groups that a statement may be proved in, each with the round in which it is due.

    It is the first of those that are `joined` by `and`. The statements that come `later` are tried
    with it too, if the judgments of their premises call each other.
    """
    groups = [(joined, 0), *([(joined[:1], 1)] if joined[1:] else [])]
    for count, statement in enumerate(later[:2], 1):
        if not are_entangled(theory, joined[0], statement):
            break
        groups.append(((*joined, *later[:count]), count))
    return groups


class _Line:
    """One search for the proof of a statement, which goes on from round to round.

    It proves a `group` whose first member that statement is. It waits for the round `due`.
    """

    def __init__(self, prover: Prover, group: Group, budget: Budget, due: int = 0) -> None:
        self.campaign, self.budget, self._due = Campaign(prover, group, budget), budget, due

    def round(self, number: int) -> bool:
        if self.budget.stop or number < self._due:
            return False
        return bool(self.budget.run(lambda: self.campaign.round(number - self._due)))

    def attempts(self) -> list[Attempt]:
        """Those in the empty world, from the one that has come furthest."""
        attempts = (own for own in self.campaign.attempts if not own.members[0].claim.world)
        return sorted(attempts, key=lambda a: (not a.recipe.first, -a.share))

    def aims(self, attempts: int | None = None) -> list[tuple[Expr, ...]]:
        """What the statement's variables have become in the stuck cases of the best `attempts`."""
        members = [attempt.members[0] for attempt in self.attempts()][:attempts]
        stuck = [case for own in members for case in own.stuck.values()]
        return [sequent.values for case in stuck for sequent in (case.sequent, case.case.sequent)]


class Pursuit:
    """All the searches for a proof of the statement that is first in each of the `groups`.

    The main one spends `budget`, and the others have budgets of their own, in proportion to that.
    """

    def __init__(
        self, prover: Prover, groups: Sequence[tuple[Group, int]], budget: Budget, workers: Workers
    ) -> None:
        self._prover, self._budget, self.group = prover, budget, groups[0][0]
        self._lines = [_Line(prover, self.group, budget)]
        self._lines += (_Line(prover, group, self._share(1), due) for group, due in groups[1:])
        if prover.lemmas:  # they may lead a search astray
            self._lines.append(_Line(prover.knowing([]), self.group, self._share(1), 1))
        self.finder = Finder(prover.knowing(prover.lemmas), self._share(0), workers)
        self._others: list[Budget] = []
        self._has_sought_lemmas = False

    def _share(self, part: float) -> Budget:
        return Budget(part * self._budget.total, self._budget.deadline, self._budget.progress)

    @property
    def campaigns(self) -> list[Campaign]:
        """The attempts of the main search, and those that have had the lemmas that were found."""
        return [self._lines[0].campaign, *filter(None, [self.finder.campaign])]

    @property
    def stops(self) -> set[Stop | None]:
        budgets = [*(line.budget for line in self._lines), self.finder.budget, *self._others]
        return {budget.stop for budget in budgets}

    def quickly(self) -> bool:
        return any(line.round(n) for n in range(TUNING.quick_rounds) for line in self._lines)

    def briefly(self, refuter: Refuter | None = None) -> bool:
        """Take the first rounds of `fully`."""
        for number in range(TUNING.rounds_before_finding):
            if any(line.round(number) for line in self._lines):
                return True
            if refuter is not None and self._is_refuted(refuter, number):
                return False
        return False

    def briefly_with_lemmas(self) -> bool:
        return self.briefly() or self._find(is_hasty=True)

    @property
    def _is_over(self) -> bool:
        return all(line.budget.stop for line in self._lines)

    def _is_refuted(self, refuter: Refuter, round_: int) -> bool:
        is_due = round_ > 0 or self._is_over
        return is_due and refuter.aim(self.group[0].variables, self._lines[0].aims())

    def stuck_cases(self) -> list[tuple[Expr, ...]]:
        """The `aims` of the main search's best attempt, once that has tried all its cases."""
        main = self._lines[0]
        main.budget.total = main.budget.used + TUNING.sweeping
        for attempt in main.attempts()[:1]:
            main.budget.run(partial(attempt.sweep, TUNING.sweeping))
        return main.aims(1)

    def _find(self, is_hasty: bool) -> bool:
        """Search for lemmas. If it `is_hasty`, it takes short turns, until one proves none."""
        finder, total = self.finder, self._budget.total
        budget = finder.budget
        is_fertile = not self._has_sought_lemmas or budget.stop is Stop.STEPS
        self._has_sought_lemmas = True
        while is_fertile:
            known, left = len(finder.prover.lemmas), TUNING.finding * total - budget.used
            if left <= 0:
                break
            budget.total = budget.used + min(
                left, TUNING.first_finding * total if is_hasty else left
            )
            if budget.run(lambda: finder.prove(self.group)):
                return True
            is_fertile = (
                is_hasty and budget.stop is Stop.STEPS and len(finder.prover.lemmas) > known
            )
        return False

    def _omissions(self) -> Iterator[_Line]:
        """A search without each lemma in turn, so that no one lemma can cost a short proof."""
        theory, lemmas = self._prover.theory, self._prover.lemmas
        reach = theory.reach(*(goal for s in self.group for goal in (*s.premises, s.conclusion)))
        usable = [
            lemma
            for lemma in lemmas
            if all(judgment_of(lemma.premises[n]) in reach for n in derivations_of(lemma))
        ]
        for omitted in reversed(usable if lemmas[1:] else []):
            self._others.append(self._share(TUNING.omitting / len(usable)))
            others = (lemma for lemma in lemmas if lemma != omitted)
            yield _Line(self._prover.knowing(others), self.group, self._others[-1])

    def fully(self, refuter: Refuter) -> bool:
        """Says whether there is a proof. It stops as soon as the `refuter` has a counterexample.

        Most proofs and most counterexamples are found within a few rounds, and most lemmas soon
        after that. So each kind of search has a short turn before any has a long one.
        """
        main, total = self._lines[0], self._budget.total
        for number in range(TUNING.rounds):
            if any(line.round(number) for line in self._lines):
                return True
            is_over = self._is_over
            if self._is_refuted(refuter, number):
                return False
            is_slow = number + 1 >= TUNING.rounds_before_finding and (
                main.budget.used > TUNING.before_finding * total
            )
            if (is_slow or is_over) and not self._has_sought_lemmas:
                if refuter.anywhere(int(TUNING.first_refuting * total)):
                    return False
                if self._find(is_hasty=True):
                    return True
            if is_over:
                break
        return not refuter.anywhere(int(total)) and (
            self._find(is_hasty=False)
            or any(line.round(n) for line in self._omissions() for n in range(TUNING.rounds))
        )
