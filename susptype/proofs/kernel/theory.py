"""Formulas, rules and statements, as the checker sees them, and what each formula can call.

A theory over-approximates its module. Whatever is not logical, such as a cut, is `OPAQUE`, and
counts as true. So does a `not` that can reach such a thing, or another `not`.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import repeat
from typing import Final, NamedTuple

from susptype.proofs.kernel.terms import LAMBDA, Expr, Role, Var, abstract, apply, leaf
from susptype.proofs.kernel.types import Kinds
from susptype.proofs.kernel.unification import has_role
from susptype.support.errors import Location

#: The heads of goals. The last argument of `OPAQUE` is a constant that says what it stands for,
#: and that of `SIGMA` is one that names its variable. The goal that an `OPAQUE` stands for is its
#: first argument, which is `TRUE` if that goal could not be translated.
AND, OR, PI, SIGMA, ASSUME, NOT, OPAQUE = " ,", " ;", " pi", " sigma", " =>", " not", " opaque"
EQUALS, IS = " =", " is"
#: An assumed clause is an atom, `PI` of a clause, or `IF` of a goal and a clause.
IF: Final = " :-"
#: A premise may be an implication: `IMPLIES` of two goals, under a `FORALL` for each variable of
#: its own. Like `SIGMA`, a `FORALL` has a last argument that names its variable.
IMPLIES, FORALL = " ==>", " forall"
#: The head of a hypothesis which says that the context has an entry: the number of a block of the
#: world, and then what its names and variables are.
ENTRY: Final = " entry"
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


class Block(NamedTuple):
    """Some atoms that are `assumed` together, about new `names` and any values of the `variables`.

    Those values do not hold the names. The `facts` about them follow from the earlier entries.
    """

    names: tuple[Var, ...]
    variables: tuple[Var, ...]
    assumed: tuple[Expr, ...]
    facts: tuple[Expr, ...] = ()


#: The contexts that are made of instances of these blocks, and of names with no assumptions.
World = tuple[Block, ...]


class Claim(NamedTuple):
    """The `statement` holds in every context of the `world`, and so in the empty one."""

    statement: Statement
    world: World = ()


def predicate_of(formula: Expr) -> str:
    """The predicate of an atom, or "" for any other formula."""
    head = formula[0]
    return head if isinstance(head, str) and not head.startswith(" ") else ""


def hint_of(quantified: Expr) -> str:
    """How the variable of a `SIGMA` or a `FORALL` is written."""
    return str(quantified[1][1][0]).removeprefix(" ")


def is_implication(formula: Expr) -> bool:
    return formula[0] in (FORALL, IMPLIES)


def own_names(implication: Expr) -> list[str]:
    """How the variables are written that an implication binds."""
    names, (head, args) = [], implication
    while head == FORALL:
        names.append(hint_of((head, args)))
        head, args = apply(args[0], [_SOME_NAME])
    return names


def sides_of(implication: Expr, values: Iterable[Expr]) -> tuple[Expr, Expr]:
    """Its premise and its conclusion, at `values` for its own variables."""
    (head, args), terms = implication, iter(values)
    while head == FORALL:
        head, args = apply(args[0], [next(terms)])
    return args[0], args[1]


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


def _may_start(rule: Rule, position: int, head: object) -> bool:
    """False if an argument of the rule's head starts with another constant than `head`."""
    args = rule.head[1]
    return position >= len(args) or not predicate_of(args[position]) or args[position][0] == head


class Theory:
    """The `rules` of each predicate that the `statements` can reach.

    `functions` has the built-in meaning of each name that has one. The predicates in `matching`
    have modes: a call of one may fail although it has a derivation, as if it had met a cut.
    `kinds` is called if a proof needs types.
    """

    def __init__(
        self,
        rules: dict[str, list[Rule]],
        statements: Iterable[Statement],
        functions: dict[str, str],
        kinds: Callable[[], Kinds],
        matching: Iterable[str] = (),
    ) -> None:
        self.rules, self._functions, self.matching = rules, functions, frozenset(matching)
        self._calls: dict[str, set[str]] = {predicate: {OPAQUE} for predicate in self.matching}
        self._kinds = kinds
        self._index: dict[tuple[str, int, object], set[int]] = {}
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

    @cached_property
    def kinds(self) -> Kinds:
        return self._kinds()

    def knows(self, goal: Expr) -> bool:
        """Whether `reach` allows for the conditions of the clauses that `goal` assumes."""
        for head, args in subgoals(goal):
            if head == ASSUME:
                predicate, conditions = outline(args[0])
                called = {str(part[0]) for whole in conditions for part in subgoals(whole)}
                is_noted = called <= self._calls.get(predicate, set())
                if not (is_noted and all(map(self.knows, conditions))):
                    return False
        return True

    def _fitting_at(self, predicate: str, position: int, head: str | None) -> set[int]:
        """The rules whose argument at `position` may start with the constant `head`, or none."""
        key = predicate, position, head
        if key not in self._index:
            rules = enumerate(self.rules[predicate])
            self._index[key] = {n for n, rule in rules if _may_start(rule, position, head)}
        return self._index[key]

    def fitting(self, atom: Expr, flexible: Role) -> Sequence[int]:
        """The numbers of the rules that may fit `atom`, if its `flexible` variables get values."""
        predicate = predicate_of(atom)
        rules = self.rules.get(predicate, ())
        allowed = [
            self._fitting_at(predicate, position, head if isinstance(head, str) else None)
            for position, (head, _) in enumerate(atom[1] if rules else ())
            if head != LAMBDA and not has_role(head, flexible)
        ]
        return sorted(set.intersection(*allowed)) if allowed else range(len(rules))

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
        if head in (PI, SIGMA, FORALL):
            todo.append(apply(args[0], [_SOME_NAME]))
        elif head in (AND, OR, NOT, ASSUME, IMPLIES):
            todo += args[head == ASSUME :]
