"""The measures that an induction may be on, and which of them the uses so far have left open.

The search does not choose a lexicographic order beforehand. It may use the induction hypothesis
wherever some order allows that, and each case that it proves rules out the orders that do not.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, permutations, product
from typing import NamedTuple

from susptype.proofs.kernel.checker import compare, descends, has_height
from susptype.proofs.kernel.sequents import Sequent
from susptype.proofs.kernel.terms import Expr, Var
from susptype.proofs.kernel.theory import Claim, Statement, Theory, predicate_of, subgoals
from susptype.proofs.kernel.trees import Apply, Part, Rank
from susptype.proofs.logic.tuning import TUNING

#: A measure for each member of a group.
Order = tuple[tuple[Part, ...], ...]


def judgment_of(premise: Expr) -> str:
    """The predicate of a premise that has a height."""
    return next(filter(None, map(predicate_of, subgoals(premise))))


def callees(theory: Theory, predicate: str) -> frozenset[str]:
    return theory.reach(*(rule.body for rule in theory.rules.get(predicate, ())))


def derivations_of(statement: Statement) -> list[int]:
    """The premises that an induction can be on, the last one first."""
    return [n for n, premise in enumerate(statement.premises) if has_height(premise)][::-1]


def are_entangled(theory: Theory, first: Statement, second: Statement) -> bool:
    """Whether each statement has a premise whose judgment calls, and is called by, the other's."""
    mine, theirs = (
        {judgment_of(s.premises[n]) for n in derivations_of(s)} for s in (first, second)
    )
    return any(
        a != b and a in callees(theory, b) and b in callees(theory, a) for a in mine for b in theirs
    )


def _others(theory: Theory, statement: Statement, terms: Sequence[Var]) -> dict[Part, object]:
    """What can get smaller, each with a key by which another member's like part is known."""
    found: dict[Part, object] = {}
    for number in derivations_of(statement)[::-1]:
        predicate = judgment_of(statement.premises[number])
        if predicate in callees(theory, predicate):
            found[number] = predicate
    return found | {variable: variable.name for variable in terms}


def orders_for(
    theory: Theory,
    statements: Sequence[Statement],
    first: Sequence[Part],
    terms: Sequence[Sequence[Var]],
) -> list[Order]:
    """The orders in which each statement's measure has its part of `first`, the shortest first.

    `terms` has the variables of each statement that a measure may have too.
    """
    others = [_others(theory, *pair) for pair in zip(statements, terms, strict=True)]
    extras = [
        parts
        for parts in islice(product(*others), TUNING.combinations)
        if len({own[part] for own, part in zip(others, parts, strict=True)}) == 1
        and all(part != own for part, own in zip(parts, first, strict=True))
    ][:4]
    columns: list[tuple[Sequence[Part], ...]] = [(first,)]
    columns += (pair for extra in extras for pair in permutations((first, extra)))
    if len(statements) == 1:
        columns += (three for three in permutations((first, *extras[:3]), 3) if first in three)
    elif len(statements) <= 3:
        for ranks in permutations(map(Rank, range(len(statements)))):
            columns += [(first, ranks), *((extra, ranks, first) for extra in extras)]
    return [tuple(zip(*column, strict=True)) for column in sorted(columns, key=len)]


class Anchor(NamedTuple):
    """A use may start from the caller's part `own`, or something smaller, as the callee's `its`."""

    own: Part
    its: Part
    may_equal: bool


class Induction:
    """The `claims` that are proved together, and the `orders` that may yet justify that."""

    def __init__(self, claims: Sequence[Claim], orders: Sequence[Order]) -> None:
        self.claims, self.orders = list(claims), list(orders)
        #: The search keeps to the simplest order, until it is told otherwise.
        self.is_lexicographic = False

    @property
    def _open(self) -> list[Order]:
        return self.orders if self.is_lexicographic else self.orders[:1]

    def permitting(self, caller: Claim, sequent: Sequent, use: Apply) -> list[Order]:
        mine, theirs = self.claims.index(caller), self.claims.index(use.claim)

        def permits(order: Order) -> bool:
            pairs = zip(order[mine], order[theirs], strict=True)
            return descends(compare(caller.statement, a, sequent, use, b) for a, b in pairs)

        return list(filter(permits, self.orders))

    def allows(self, caller: Claim, sequent: Sequent, use: Apply) -> bool:
        return any(order in self._open for order in self.permitting(caller, sequent, use))

    def anchors(self, caller: Claim, callee: Claim) -> list[Anchor]:
        mine, theirs = self.claims.index(caller), self.claims.index(callee)
        found = (a for order in self._open for a in _anchors(order[mine], order[theirs]))
        return list(dict.fromkeys(found))


def _anchors(caller: Sequence[Part], callee: Sequence[Part]) -> Iterator[Anchor]:
    for place, (own, its) in enumerate(zip(caller, callee, strict=True)):
        if not (isinstance(own, Rank) and isinstance(its, Rank)):
            yield Anchor(own, its, may_equal=False)
        elif its != own:
            if its < own:
                yield Anchor(caller[place - 1], callee[place - 1], may_equal=True)
            return
