"""Finds the clauses whose heads might match a goal."""

from __future__ import annotations

from collections.abc import Iterable

from susptype.judgments.clauses import Clause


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

    def of(self, predicate: str) -> list[Clause]:
        return self._by_predicate.get(predicate, [])

    def candidates(self, predicate: str, keys: list[str]) -> list[Clause]:
        """A key is a constant's name; "" for an unknown; or " " for what equals no constant."""
        clauses = self._by_predicate.get(predicate)
        if clauses is None:
            return []
        if keys and keys[0]:
            index = self._by_first[predicate]
            clauses = index.get(keys[0], index[""])
        return [clause for clause in clauses if _fits(clause.keys, keys)]


def _fits(mine: list[str], theirs: list[str]) -> bool:
    if len(mine) != len(theirs):
        return False
    for slot in range(1, len(mine)):
        if mine[slot] and theirs[slot] and mine[slot] != theirs[slot]:
            return False
    return True
