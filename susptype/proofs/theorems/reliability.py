"""Whether `query` can fail at a conclusion that has a derivation.

It can if a cut removes the answer, if a `not` or some arithmetic runs before its arguments are
known, or if the witness holds a constant that the module hides.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from itertools import count
from typing import NamedTuple

from susptype.judgments.type_passing import TYPE_PREFIX
from susptype.proofs.theorems.terms import Expr, Role, Var, apply, leaf, parts, variables
from susptype.proofs.theorems.theory import (
    AND,
    ASSUME,
    COMPARISONS,
    EQUALS,
    IS,
    NOT,
    OPAQUE,
    OR,
    PI,
    SIGMA,
    TRUE,
    Rule,
    Statement,
    Theory,
    opened,
    predicate_of,
    subgoals,
)
from susptype.proofs.theorems.unification import has_role
from susptype.support.errors import Location

_Known = frozenset[Var]
#: A predicate, and which of its arguments are ground when it is called.
_Call = tuple[str, tuple[bool, ...]]


class Doubt(NamedTuple):
    """The conclusion can reach `what`, in the clause at `location`."""

    what: str
    location: Location | None


class _Unsafe(Exception):
    def __init__(self, doubt: Doubt) -> None:
        self.doubt = doubt


def _is_ground(term: Expr, known: _Known) -> bool:
    return all(v.role is Role.LOCAL or v in known for v in variables(term))


def _determined(terms: Iterable[Expr]) -> _Known:
    """The variables that are ground once `terms` have been unified with ground terms."""
    found, todo = set(), list(terms)
    while todo:
        head, args = todo.pop()
        if not isinstance(head, Var) or head.role is Role.LOCAL:
            todo += args
        elif len(set(args)) == len(args) and all(
            not rest and (isinstance(name, int) or has_role(name, Role.LOCAL))
            for name, rest in args
        ):
            found.add(head)
    return frozenset(found)


class _Groundness:
    """Follows a goal from left to right, and notes which variables are certain to be ground."""

    def __init__(self, theory: Theory, statement: Statement) -> None:
        self._theory = theory
        self._numbers = count(-2, -1)
        #: For each call: which arguments are ground when it succeeds, as far as has been seen.
        self._results: dict[_Call, tuple[bool, ...]] = {}
        self._rules = {predicate: list(rules) for predicate, rules in theory.rules.items()}
        todo = [Rule((), TRUE, statement.conclusion, None)]
        todo += [
            rule for p in theory.reach(statement.conclusion) for rule in self._rules.get(p, ())
        ]
        for rule in todo:
            for clause in self._assumed_in(rule.body):
                head, conditions = opened(clause, self._fresh(Role.UNIVERSAL))
                todo.append(Rule((), head, (AND, tuple(conditions[::-1])), rule.location))
                self._rules.setdefault(predicate_of(head), []).append(todo[-1])

    def _fresh(self, role: Role) -> Iterator[Expr]:
        return (leaf(Var(number, "x", role)) for number in self._numbers)

    def _inside(self, goal: Expr) -> Expr:
        role = Role.LOCAL if goal[0] == PI else Role.UNIVERSAL
        return apply(goal[1][0], [next(self._fresh(role))])

    def _assumed_in(self, goal: Expr) -> list[Expr]:
        head, args = goal
        if head in (PI, SIGMA):
            return self._assumed_in(self._inside(goal))
        if head == ASSUME:
            return [args[0], *self._assumed_in(args[1])]
        return (
            [c for part in args for c in self._assumed_in(part)] if head in (AND, OR, NOT) else []
        )

    def settle(self, goal: Expr, known: _Known) -> None:
        before = None
        while before != self._results:
            before = dict(self._results)
            self._after(goal, known, None)
            for call in list(self._results):
                for rule in self._rules.get(call[0], ()):
                    self._run(rule, call)

    def _run(self, rule: Rule, call: _Call) -> None:
        args = rule.head[1]
        if len(args) == len(call[1]):
            known = _determined(arg for arg, ground in zip(args, call[1], strict=True) if ground)
            known = self._after(rule.body, known, rule.location)
            self._results[call] = tuple(
                so_far and (ground or _is_ground(arg, known))
                for arg, ground, so_far in zip(args, call[1], self._results[call], strict=True)
            )

    def _after(self, goal: Expr, known: _Known, location: Location | None) -> _Known:
        head, args = goal
        if head in (AND, ASSUME):
            for part in args[head == ASSUME :]:
                known = self._after(part, known, location)
            return known
        if head == OR:
            return self._after(args[0], known, location) & self._after(args[1], known, location)
        if head in (PI, SIGMA):
            return self._after(self._inside(goal), known, location)
        if head == OPAQUE:
            raise _Unsafe(Doubt(str(args[0][0]).strip(), location))
        if head == NOT and not self._theory.is_exact(args[0]):
            raise _Unsafe(Doubt("a `not` over a cut or another `not`", location))
        ground = tuple(_is_ground(arg, known) for arg in args)
        if head in (NOT, IS, *COMPARISONS) and not all(ground[head == IS :]):
            what = "a `not`" if head == NOT else "arithmetic"
            raise _Unsafe(Doubt(f"{what} that may run before its arguments are known", location))
        if head in (EQUALS, IS):
            return known | _determined(args) if any(ground) else known
        if not predicate_of(goal):
            return known
        result = self._results.setdefault((str(head), ground), (True,) * len(args))
        return known | _determined(arg for arg, found in zip(args, result, strict=True) if found)


def doubt_about(theory: Theory, statement: Statement, hidden: Container[str]) -> Doubt | None:
    """Why a derivation of the conclusion would not show that it holds, if there is a reason."""
    conclusion = statement.conclusion
    if theory.reach(conclusion) & {NOT, OPAQUE, IS, *COMPARISONS}:
        # An instance need not determine the types that its constants carry.
        known = frozenset(v for v in statement.variables if not v.name.startswith(TYPE_PREFIX))
        try:
            _Groundness(theory, statement).settle(conclusion, known)
        except _Unsafe as unsafe:
            return unsafe.doubt
    reach = theory.reach(*statement.premises, conclusion) if conclusion[0] == SIGMA else ()
    for rule in (rule for predicate in sorted(reach) for rule in theory.rules.get(predicate, ())):
        atoms = [g for g in subgoals(rule.body) if g[0] not in (AND, OR, NOT, PI, SIGMA, ASSUME)]
        assumed = [goal[1][0] for goal in subgoals(rule.body) if goal[0] == ASSUME]
        for atom in (rule.head, *atoms, *assumed):
            for head, _ in (part for arg in atom[1] for part in parts(arg)):
                if isinstance(head, str) and head in hidden:
                    name = head.partition(" ")[0]
                    return Doubt(
                        f"`{name}`, which is hidden and cannot be a witness", rule.location
                    )
    return None
