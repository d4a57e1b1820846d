"""Decides goals at which a depth-first search would repeat itself for ever, as under subsumption.

Each call gets a table of answers, and the tables are filled again until none grows. Whatever cannot
be followed exactly is taken to succeed: a cut, a mode, a `not`, an equation that is no pattern, a
very deep term. So "no derivation" is certain, and "a derivation" is certain if none of those was
met.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from susptype.proofs.theorems.budget import Budget
from susptype.proofs.theorems.checker import Goal
from susptype.proofs.theorems.sequents import may_match
from susptype.proofs.theorems.terms import (
    LAMBDA,
    Expr,
    Role,
    Var,
    apply,
    leaf,
    raised,
    substitute,
    variables,
)
from susptype.proofs.theorems.theory import (
    AND,
    ASSUME,
    EQUALS,
    FAIL,
    OR,
    PI,
    SIGMA,
    TRUE,
    Theory,
    opened,
    predicate_of,
)
from susptype.proofs.theorems.unification import NOTHING, Solution, unify

#: The head of a call: an atom, and then the assumptions that matter to it.
_CALL = " call"
#: The steps that one unification counts for, with the renaming that goes with it.
_UNIFICATION = 2


def height(term: Expr) -> int:
    return 1 + max(map(height, term[1]), default=0)


def _renamed(term: Expr, role: Role) -> Expr:
    """`term` with its unknowns numbered in order, and given `role`."""
    own = (variable for variable in variables(term) if variable.role is Role.UNKNOWN)
    return substitute(term, {old: leaf(Var(n, "", role)) for n, old in enumerate(own)})


class Tables:
    """Spends at most `steps` of the `budget`, and follows terms to a height of `deepest`."""

    def __init__(self, theory: Theory, budget: Budget, steps: int, deepest: int) -> None:
        self._theory, self._budget, self._steps, self._deepest = theory, budget, steps, deepest
        self._numbers = count(1_000_000)
        self._answers: dict[Expr, list[Expr]] = {}
        self._visited: set[Expr] = set()
        self._has_grown = self._is_rough = False

    def decide(self, goal: Expr) -> bool | None:
        """Whether `goal` has a derivation, or None if that is left open."""
        with self._budget.at_most(self._steps):
            while True:
                self._visited, self._has_grown = set(), False
                for solution in self._solve(Goal(goal), NOTHING):
                    return None if self._is_rough or solution.stuck else True
                if not self._has_grown:
                    return False
        return None

    def _unknown(self, names: tuple[Var, ...]) -> Expr:
        return raised(Var(next(self._numbers), "", Role.UNKNOWN), names)

    def _unified(self, left: Expr, right: Expr, start: Solution = NOTHING) -> list[Solution]:
        self._budget.spend(_UNIFICATION)
        found = unify([(left, right)], Role.UNKNOWN, start)
        return [] if found is None else [found]

    def _all(self, goals: list[Goal], solution: Solution) -> Iterator[Solution]:
        if not goals:
            yield solution
            return
        for later in self._solve(goals[0], solution):
            yield from self._all(goals[1:], later)

    def _solve(self, goal: Goal, solution: Solution) -> Iterator[Solution]:
        formula = solution.of(goal.formula)
        head, args = formula = self._theory.computed(formula) or formula
        if predicate_of(formula):
            self._is_rough |= head in self._theory.matching
            yield from self._call(goal.then(formula), solution)
        elif head == AND:
            yield from self._all(list(map(goal.then, args)), solution)
        elif head == OR:
            for side in args:
                yield from self._solve(goal.then(side), solution)
        elif head == PI:
            name = Var(next(self._numbers), "x", Role.LOCAL)
            inner = Goal(apply(args[0], [leaf(name)]), (*goal.names, name), goal.context)
            yield from self._solve(inner, solution)
        elif head == SIGMA:
            yield from self._solve(goal.then(apply(args[0], [self._unknown(goal.names)])), solution)
        elif head == ASSUME:
            yield from self._solve(goal.then(formula).inside(), solution)
        elif head == EQUALS:
            yield from self._unified(args[0], args[1], solution)
        elif formula != FAIL:
            self._is_rough |= formula != TRUE
            yield solution

    def _pruned(self, term: Expr, room: int, names: tuple[Var, ...]) -> Expr:
        """`term`, with unknowns for the parts that lie too deep."""
        if height(term) <= room:
            return term
        if room <= 1 or term[0] == LAMBDA or isinstance(term[0], Var):
            self._is_rough = True
            return self._unknown(names)
        return (term[0], tuple(self._pruned(arg, room - 1, names) for arg in term[1]))

    def _general(self, call: Expr, names: tuple[Var, ...]) -> Expr:
        """A call or an answer as a table has it. An assumed rule is kept whole."""
        parts = (self._pruned(p, self._deepest, names) if predicate_of(p) else p for p in call[1])
        return _renamed((_CALL, tuple(parts)), Role.UNKNOWN)

    def _call(self, goal: Goal, solution: Solution) -> Iterator[Solution]:
        context = self._theory.relevant(list(map(solution.of, goal.context)), goal.formula)
        call = (_CALL, (goal.formula, *dict.fromkeys(context)))
        used = [variable for variable in variables(call) if variable.role is Role.LOCAL]
        names = tuple(Var(number, "x", Role.LOCAL) for number in range(len(used)))
        key = self._general(substitute(call, dict(zip(used, map(leaf, names), strict=True))), names)
        if key not in self._visited:
            self._visited.add(key)
            self._fill(key, names)
        for answer in self._answers[key]:  # this sees the answers that are added meanwhile
            own = (variable for variable in variables(answer) if variable.role is Role.UNKNOWN)
            values = {old: self._unknown(()) for old in own}
            values |= zip(names, map(leaf, used), strict=True)
            yield from self._unified(substitute(answer, values), call, solution)

    def _fill(self, key: Expr, names: tuple[Var, ...]) -> None:
        answers = self._answers.setdefault(key, [])
        atom, *context = key[1]
        goal = Goal(atom, names, tuple(context))
        ways = [opened(clause, iter(lambda: self._unknown(names), None)) for clause in context]
        for rule in self._theory.rules.get(predicate_of(atom), ()):
            if may_match(rule.head, atom):
                values = {old: self._unknown(names) for old in rule.variables}
                ways.append((substitute(rule.head, values), [substitute(rule.body, values)]))
        for head, needs in ways:
            for start in self._unified(head, atom) if key not in answers else ():
                for solution in self._all(list(map(goal.then, needs)), start):
                    self._is_rough |= bool(solution.stuck)
                    self._add(answers, self._general(solution.of(key), names))
                    if key in answers:
                        break

    def _add(self, answers: list[Expr], answer: Expr) -> None:
        if answer in answers:
            return
        frozen = _renamed(answer, Role.UNIVERSAL)
        general = (old for old in answers if any(v.role is Role.UNKNOWN for v in variables(old)))
        if not any(not s.stuck for old in general for s in self._unified(old, frozen)):
            answers.append(answer)
            self._has_grown = True
