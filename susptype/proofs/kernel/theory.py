"""Formulas, rules and statements, as the checker sees them, and what each formula can call.

A theory over-approximates its module. Whatever is not logical, such as a cut, is `OPAQUE`, and
counts as true. So does a `not` that can reach such a thing, or another `not`.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import Final, NamedTuple

from susptype.proofs.kernel.terms import Expr, Role, Var, abstract, apply, leaf
from susptype.support.errors import Location

#: The heads of goals. The last argument of `OPAQUE` is a constant that says what it stands for,
#: and that of `SIGMA` is one that names its variable. The goal that an `OPAQUE` stands for is its
#: first argument, if that goal could be translated.
AND, OR, PI, SIGMA, ASSUME, NOT, OPAQUE = " ,", " ;", " pi", " sigma", " =>", " not", " opaque"
EQUALS, IS = " =", " is"
#: An assumed clause is an atom, `PI` of a clause, or `IF` of a goal and a clause.
IF: Final = " :-"
TRUE, FAIL = leaf(" true"), leaf(" fail")
COMPARISONS: Final = {" <": operator.lt, " >": operator.gt, " =<": operator.le, " >=": operator.ge}
_FUNCTIONS: Final = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_SOME_NAME: Final = leaf(Var(-1, "x", Role.LOCAL))


class Rule(NamedTuple):
    variables: tuple[Var, ...]
    head: Expr
    body: Expr
    location: Location | None


class Statement(NamedTuple):
    """For all `variables`, the `conclusion` holds if the `premises` do."""

    name: str
    variables: tuple[Var, ...]
    premises: tuple[Expr, ...]
    conclusion: Expr


class Shape(NamedTuple):
    """A kind of assumption: a predicate, and which arguments are names that are new with it.

    Those are numbered from 1 as they first occur, and any other argument is 0.
    """

    predicate: str
    new: tuple[int, ...]

    def key(self, atom: Expr) -> tuple[Expr, ...]:
        return tuple(arg for arg, number in zip(atom[1], self.new, strict=True) if number)


class Claim(NamedTuple):
    """The `statement` holds under any assumptions that have the shapes in `world`.

    Among those, no two of one shape are about the same new names.
    """

    statement: Statement
    world: frozenset[Shape]


def predicate_of(formula: Expr) -> str:
    """The predicate of an atom, or "" for any other formula."""
    head = formula[0]
    return head if isinstance(head, str) and not head.startswith(" ") else ""


def shape_of(atom: Expr, names: Sequence[Var]) -> Shape:
    new = [arg for arg in dict.fromkeys(atom[1]) if arg[0] in names and not arg[1]]
    return Shape(predicate_of(atom), tuple(new.index(a) + 1 if a in new else 0 for a in atom[1]))


def conjuncts(goal: Expr) -> list[Expr]:
    return [c for part in goal[1] for c in conjuncts(part)] if goal[0] == AND else [goal]


def conjunction(goals: Sequence[Expr]) -> Expr:
    """It is a balanced tree, so that a clause with many conditions is not a deep one."""
    if len(goals) <= 1:
        return goals[0] if goals else TRUE
    half = len(goals) // 2
    return (AND, (conjunction(goals[:half]), conjunction(goals[half:])))


def disjuncts(goal: Expr) -> list[Expr]:
    return [d for part in goal[1] for d in disjuncts(part)] if goal[0] == OR else [goal]


def under(names: Sequence[Var], assumed: Sequence[Expr], goal: Expr) -> Expr:
    for clause in reversed(assumed):
        goal = (ASSUME, (clause, goal))
    for name in reversed(names):
        goal = (PI, (abstract([name], goal),))
    return goal


def opened(clause: Expr, values: Iterator[Expr]) -> tuple[Expr, list[Expr]]:
    """The head and the conditions of an assumed clause, at the next of `values`."""
    conditions: list[Expr] = []
    while clause[0] in (PI, IF):
        head, args = clause
        conditions += args[:-1]
        clause = apply(args[0], [next(values)]) if head == PI else args[1]
    return clause, conditions


def outline(clause: Expr) -> tuple[str, list[Expr]]:
    """The predicate of an assumed clause, and its conditions."""
    head, conditions = opened(clause, repeat(_SOME_NAME))
    return predicate_of(head), conditions


class Theory:
    """The `rules` of each predicate that the `statements` can reach.

    `functions` has the built-in meaning of each name that has one. The predicates in `matching`
    have modes: a call of one may fail although it has a derivation, as if it had met a cut.
    """

    def __init__(
        self,
        rules: dict[str, list[Rule]],
        statements: Iterable[Statement],
        functions: dict[str, str],
        matching: Iterable[str] = (),
    ) -> None:
        self.rules, self._functions, self.matching = rules, functions, frozenset(matching)
        self._calls: dict[str, set[str]] = {predicate: {OPAQUE} for predicate in self.matching}
        self._reach: dict[str, frozenset[str]] = {}
        for predicate, own in rules.items():
            for rule in own:
                self._note(predicate, [rule.body])
        for statement in statements:
            self._note("", [*statement.premises, statement.conclusion])

    def _note(self, predicate: str, goals: Iterable[Expr]) -> None:
        for goal in (part for whole in goals for part in subgoals(whole)):
            self._calls.setdefault(predicate, set()).add(str(goal[0]))
            if goal[0] == ASSUME:
                self._note(*outline(goal[1][0]))

    def reach(self, *goals: Expr) -> frozenset[str]:
        """The predicates and connectives that a derivation of one of `goals` may come upon."""
        heads = {str(part[0]) for goal in goals for part in subgoals(goal)}
        for head in heads - self._reach.keys():
            found, todo = {head}, [head]
            while todo:
                new = self._calls.get(todo.pop(), set()) - found
                found |= new
                todo += new
            self._reach[head] = frozenset(found)
        return frozenset().union(*(self._reach[head] for head in heads))

    def relevant(self, clauses: Sequence[Expr], *goals: Expr) -> tuple[Expr, ...]:
        """Those of the assumed `clauses` that can make a difference to `goals`."""
        reach = self.reach(*goals) if clauses else ()
        return tuple(clause for clause in clauses if outline(clause)[0] in reach)

    def is_exact(self, goal: Expr) -> bool:
        """Whether the failure of `goal` shows that no instance of it has a derivation."""
        return not self.reach(goal) & {NOT, OPAQUE}

    def _integer(self, term: Expr) -> int | None:
        head, args = term
        if isinstance(head, str) and re.fullmatch(r"-?[0-9]{1,30}", head):
            return int(head)
        function = _FUNCTIONS.get(self._functions.get(head, "")) if isinstance(head, str) else None
        if function is None or len(args) != 2:
            return None
        left, right = map(self._integer, args)
        value = None if left is None or right is None else int(function(left, right))
        return value if value is not None and abs(value) < 10**30 else None

    def computed(self, goal: Expr) -> Expr | None:
        """What arithmetic on given integers comes to: `TRUE`, `FAIL` or an equation."""
        head, args = goal
        if (head != IS and head not in COMPARISONS) or (right := self._integer(args[1])) is None:
            return None
        if head == IS:
            return (EQUALS, (args[0], leaf(str(right))))
        left = self._integer(args[0])
        return None if left is None else TRUE if COMPARISONS[str(head)](left, right) else FAIL


def subgoals(goal: Expr) -> Iterator[Expr]:
    """`goal`, and the goals inside it. Those inside an assumed clause are that clause's."""
    todo = [goal]
    while todo:
        head, args = goal = todo.pop()
        yield goal
        if head in (PI, SIGMA):
            todo.append(apply(args[0], [_SOME_NAME]))
        elif head in (AND, OR, NOT, ASSUME):
            todo += args[head == ASSUME :]
