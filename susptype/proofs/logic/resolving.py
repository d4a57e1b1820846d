"""The steps that every search backwards from a goal takes, whatever it does about atoms."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from susptype.proofs.kernel.derivations import Goal
from susptype.proofs.kernel.terms import Expr, Role, Var, apply, leaf, raised, substitute
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    IF,
    OR,
    PI,
    SIGMA,
    Theory,
    conjuncts,
    hint_of,
    opened,
    predicate_of,
)
from susptype.proofs.kernel.trees import By, Derivation
from susptype.proofs.kernel.unification import NOTHING, Solution, unify
from susptype.proofs.logic.budget import Budget

Found = Iterator[tuple[Derivation, Solution]]
#: The heads of the goals that `by_form` takes apart.
COMPOUND = frozenset([AND, OR, PI, SIGMA, ASSUME, IF])
BY_FORM = Derivation(By.FORM)


def conjoined(formula: Expr, derivations: Iterator[Derivation]) -> Derivation:
    """The derivation of `formula` from those of its conjuncts."""
    if formula[0] != AND:
        return next(derivations)
    return BY_FORM._replace(parts=tuple([conjoined(part, derivations) for part in formula[1]]))


class Way(NamedTuple):
    """By the step `last`, the atom `head` follows from `needs`."""

    last: Derivation
    head: Expr
    needs: list[Goal]


class Resolver(ABC):
    """An unknown is applied to the names in its scope, so it cannot take up any other.

    New variables are numbered from `fresh`, and each attempt to unify costs `price`.
    """

    def __init__(self, theory: Theory, budget: Budget, fresh: int, price: int = 1) -> None:
        self.theory, self.budget, self.fresh, self._price = theory, budget, fresh, price

    @abstractmethod
    def solve(self, goal: Goal, depth: int, solution: Solution) -> Found:
        """Each derivation of `goal`, with the extension of `solution` under which it holds."""

    def variable(self, name: str, role: Role) -> Var:
        self.fresh += 1
        return Var(self.fresh - 1, name, role)

    def unknown(self, name: str, names: Sequence[Var]) -> Expr:
        return raised(self.variable(name, Role.UNKNOWN), names)

    def unified(self, left: Expr, right: Expr, solution: Solution = NOTHING) -> Solution | None:
        self.budget.spend(self._price)
        return unify([(left, right)], Role.UNKNOWN, solution, self.variable)

    def first_of(self, goals: Sequence[Goal], solution: Solution) -> int:
        """Which of several goals to solve first."""
        return 0

    def each(
        self, goals: Sequence[Goal], depth: int, solution: Solution
    ) -> Iterator[tuple[tuple[Derivation, ...], Solution]]:
        if not goals:
            yield (), solution
            return
        place = self.first_of(goals, solution) if goals[1:] else 0
        others = [*goals[:place], *goals[place + 1 :]]
        for first, later in self.solve(goals[place], depth, solution):
            for rest, last in self.each(others, depth, later):
                yield (*rest[:place], first, *rest[place:]), last

    def by_step(self, last: Derivation, needs: Sequence[Goal], depth: int, at: Solution) -> Found:
        for derivations, solution in self.each(needs, depth, at):
            yield last._replace(parts=derivations), solution

    def by_form(self, goal: Goal, depth: int, solution: Solution) -> Found:
        head, args = goal.formula
        if head == AND:
            needs = list(map(goal.then, conjuncts(goal.formula)))
            for derivations, found in self.each(needs, depth, solution):
                yield conjoined(goal.formula, iter(derivations)), found
        elif head == OR:
            for side, part in enumerate(args):
                last = Derivation(By.FORM, side)
                yield from self.by_step(last, [goal.then(part)], depth, solution)
        elif head == PI:
            name = self.variable("x", Role.LOCAL)
            inner = Goal(apply(args[0], [leaf(name)]), (*goal.names, name), goal.context)
            yield from self.by_step(Derivation(By.FORM, 0, (leaf(name),)), [inner], depth, solution)
        elif head == SIGMA:
            terms = (self.unknown(hint_of(goal.formula), goal.names),)
            inner = goal.then(apply(args[0], terms))
            yield from self.by_step(Derivation(By.FORM, 0, terms), [inner], depth, solution)
        else:
            yield from self.by_step(BY_FORM, [goal.inside()], depth, solution)

    def assumption(self, number: int, goal: Goal) -> Way:
        """The assumption of this `number` in the context of `goal`, at new unknowns."""
        terms: list[Expr] = []

        def unknowns() -> Iterator[Expr]:
            while True:
                terms.append(self.unknown("X", goal.names))
                yield terms[-1]

        head, needs = opened(goal.context[number], unknowns())
        last = Derivation(By.ASSUMPTION, number, tuple(terms))
        return Way(last, head, list(map(goal.then, needs)))

    def by_rule(self, number: int, goal: Goal, depth: int, solution: Solution) -> Found:
        """`depth` is for the rule's conditions."""
        rule = self.theory.rules[predicate_of(goal.formula)][number]
        values = {old: self.unknown(old.name, goal.names) for old in rule.variables}
        found = self.unified(substitute(rule.head, values), goal.formula, solution)
        if found is not None:
            last = Derivation(By.RULE, number, tuple(values.values()))
            yield from self.by_step(last, [goal.then(substitute(rule.body, values))], depth, found)
