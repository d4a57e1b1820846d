"""Finds the clauses whose heads might match a goal."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Final

from susptype.judgments.clauses import Clause
from susptype.reduce.values import FLEXIBLE, Arguments

_NONE: Final[list[Clause]] = []


class ClauseIndex:
    """Clauses, indexed on their predicate and on the constants at the heads of its arguments."""

    def __init__(self, clauses: Iterable[Clause]) -> None:
        self._by_predicate: dict[str, list[Clause]] = {}
        self._by_first: dict[str, dict[str, list[Clause]]] = {}
        for clause in clauses:
            self._by_predicate.setdefault(clause.predicate, []).append(clause)
            index = self._by_first.setdefault(clause.predicate, {"": []})
            key = clause.keys[0] if clause.keys else ""
            if key not in index:
                index[key] = list(index[""])
            for bucket in [index[key]] if key else list(index.values()):
                bucket.append(clause)

    def clauses(self) -> list[Clause]:
        return [clause for own in self._by_predicate.values() for clause in own]

    def of(self, predicate: str) -> list[Clause]:
        return self._by_predicate.get(predicate, [])

    def candidates(self, predicate: str, args: Arguments) -> list[Any]:
        """The clauses that agree with the first of the evaluated `args`. The list is shared."""
        index = self._by_first.get(predicate)
        if index is None:
            return _NONE
        stuck = args[0].stuck if args else None
        if stuck is None or stuck.head.kind == FLEXIBLE:
            return self._by_predicate[predicate]
        found = index.get(stuck.head.key)
        return index[""] if found is None else found


def fits(clause: Clause, args: Arguments) -> bool:
    """False if the clause's head has another constant than one of the evaluated `args`."""
    keys = clause.keys
    if len(keys) != len(args):
        return False
    for place in clause.keyed:
        stuck = args[place].stuck
        if stuck is not None and stuck.head.kind != FLEXIBLE and stuck.head.key != keys[place]:
            return False
    return True
