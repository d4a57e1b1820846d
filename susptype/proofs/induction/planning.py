"""Derives a goal backwards, with the lemmas and the induction hypothesis as further clauses.

The result is only a plan: the uses that would make the goal follow. What a use says to exist is a
witness, which has no name until that use has been made. So the search makes the uses that need no
witness, and then plans again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from susptype.proofs.induction.applying import Applier, Source, Use
from susptype.proofs.induction.measures import Induction
from susptype.proofs.kernel.derivations import Goal
from susptype.proofs.kernel.sequents import Sequent
from susptype.proofs.kernel.terms import Expr, Role, Var, apply, leaf, parts, substitute
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    PI,
    SIGMA,
    Claim,
    Theory,
    is_implication,
    predicate_of,
)
from susptype.proofs.kernel.trees import By, Derivation
from susptype.proofs.kernel.unification import Solution
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.deriving import Deriver, is_closed, may_unify
from susptype.proofs.logic.resolving import BY_FORM, Found

_WITNESS = " witness "


def has_witness(*terms: Expr) -> bool:
    heads = (head for term in terms for head, _ in parts(term))
    return any(isinstance(head, str) and head.startswith(_WITNESS) for head in heads)


class _Outcome(NamedTuple):
    """An atom that a conclusion gives in every case, for any `names` and with some `assumed`."""

    source: Source
    witnesses: tuple[Var, ...]
    names: tuple[Var, ...]
    assumed: tuple[Expr, ...]
    atom: Expr


def _outcomes(source: Source) -> Iterator[_Outcome]:
    numbers = count(-1_000, -1)
    todo = [_Outcome(source, (), (), (), source.statement.conclusion)]
    while todo:
        outcome = todo.pop()
        head, args = outcome.atom
        if head == AND:
            todo += (outcome._replace(atom=part) for part in reversed(args))
        elif head == SIGMA and not outcome.names:
            new = Var(next(numbers), "", Role.UNKNOWN)
            body = apply(args[0], [leaf(new)])
            todo.append(outcome._replace(witnesses=(*outcome.witnesses, new), atom=body))
        elif head == PI:
            new = Var(next(numbers), "", Role.UNKNOWN)
            body = apply(args[0], [leaf(new)])
            todo.append(outcome._replace(names=(*outcome.names, new), atom=body))
        elif head == ASSUME:
            todo.append(outcome._replace(assumed=(*outcome.assumed, args[0]), atom=args[1]))
        elif predicate_of(outcome.atom):
            yield outcome


class Library:
    """The sources that a plan may use, by the predicates that they conclude."""

    def __init__(self, sources: Sequence[Source]) -> None:
        self.outcomes: dict[object, list[tuple[_Outcome, Expr]]] = {}
        for outcome in (outcome for source in sources for outcome in _outcomes(source)):
            own = outcome.source.statement.variables
            pattern = substitute(
                outcome.atom, {v: leaf(v._replace(role=Role.UNKNOWN)) for v in own}
            )
            self.outcomes.setdefault(outcome.atom[0], []).append((outcome, pattern))

    def fitting(self, atom: Expr) -> list[_Outcome]:
        known = self.outcomes.get(atom[0], ())
        return [outcome for outcome, pattern in known if may_unify(pattern, atom)]


class Planner(Deriver):
    """A derivation of its own cites a use as the hypothesis that the use would add.

    `holds` says whether an implication can be proved.
    """

    def __init__(
        self,
        theory: Theory,
        sequent: Sequent,
        budget: Budget,
        library: Library,
        holds: Callable[[Expr], bool],
    ) -> None:
        super().__init__(theory, sequent, budget)
        self._library, self._holds = library, holds
        self._uses: dict[int, Use] = {}
        self._applier: Applier | None = None

    def plan(self, goal: Goal, claim: Claim, induction: Induction, steps: int) -> list[Use]:
        """The uses that a derivation of `goal` needs, each after those that it rests on."""
        self._applier = Applier(self, claim, induction, steps)
        derivation = self.first(goal, steps, depth=9)
        found = [
            self._uses[part.choice].with_terms(part.terms)
            for part in (derivation.walk() if derivation else ())
            if part.by is By.HYPOTHESIS and part.choice in self._uses
        ]
        return found[::-1]

    def clauses_for(self, atom: Expr) -> int:
        return super().clauses_for(atom) + len(self._library.fitting(atom))

    def solve(self, goal: Goal, depth: int, solution: Solution) -> Found:
        if not is_implication(goal.formula):
            yield from super().solve(goal, depth, solution)
            return
        formula = solution.of(goal.formula)
        if is_closed(formula) and not has_witness(formula) and self._holds(formula):
            yield BY_FORM, solution

    def by_clauses(self, goal: Goal, depth: int, solution: Solution) -> Found:
        yield from super().by_clauses(goal, depth, solution)
        assert self._applier is not None
        for outcome in self._library.fitting(goal.formula):
            if depth <= 0:
                self.was_cut = True
                return
            source = outcome.source
            if (goal.names or goal.context) and not source.is_fixed_in_place:
                use = self._applier.use(source, goal.names, goal.context)
                if use.step.names or use.step.entries:
                    yield from self._by_use(use, outcome, goal, depth - 1, solution)
                if not use.step.entries and not source.is_recursive and use.step.names:
                    continue  # with bare names alone, that use was as general as the next
            yield from self._by_use(self._applier.use(source), outcome, goal, depth - 1, solution)

    def _witness(self, use: Use, variable: Var, goal: Goal) -> Expr:
        """Two uses of one source at the same values have the same witnesses."""
        if use.step.names:
            return (
                f"{_WITNESS}{self.variable('', Role.UNKNOWN).number}",
                tuple(map(leaf, goal.names)),
            )
        return (f"{_WITNESS}{variable.number} {id(use.source)}", use.step.values)

    def _by_use(
        self, use: Use, outcome: _Outcome, goal: Goal, depth: int, start: Solution
    ) -> Found:
        assert self._applier is not None
        values = {old: self._witness(use, old, goal) for old in outcome.witnesses}
        values |= {old: self.unknown("x", goal.names) for old in outcome.names}
        atom, *assumed = (
            substitute(use.at(formula).formula, values)
            for formula in (outcome.atom, *outcome.assumed)
        )
        matched = self.unified(atom, goal.formula, start)
        if matched is None:
            return
        needs = list(map(goal.then, self.theory.relevant([*use.step.assumed, *assumed], atom)))
        number, goals = self.variable("", Role.UNKNOWN).number, use.goals()
        self._uses[number] = use
        for given, anchored in self._applier.starts(use, matched):
            others = [own for place, own in enumerate(goals) if place not in given]
            for derivations, solution in self.each([*others, *needs], depth, anchored):
                rest = iter(derivations)
                every = [given.get(place) or next(rest) for place in range(len(goals))]
                if use.source.is_recursive and not self._applier.is_permitted(
                    use.source, use.derived(every, solution)
                ):
                    continue
                yield Derivation(By.HYPOTHESIS, number, use.terms, (*every, *rest)), solution
