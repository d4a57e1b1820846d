"""Writes the engine's values as the terms that a user sees."""

from __future__ import annotations

from collections.abc import Iterable, Set

from susptype.judgments.program import Program
from susptype.reduce.machine import Machine
from susptype.reduce.metas import replace_metas
from susptype.reduce.values import Value
from susptype.support.limits import MAX_SIZE
from susptype.syntax.terms import Meta, Term
from susptype.syntax.walk import metas
from susptype.unify.naming import Naming
from susptype.unify.patterns import Equation


class _Naming(Naming):
    """Avoids the `declared` names too. There may be many of those, so they are not copied."""

    def __init__(self, machine: Machine, taken: Iterable[str], declared: Set[str]) -> None:
        # Unknowns get their final names only after the types, which have unknowns too, are gone.
        super().__init__(machine, taken, "unknown ")
        self._declared = declared

    def fresh(self, stem: str) -> str:
        name = super().fresh(stem)
        while name in self._declared:
            name = super().fresh(stem)
        return name


class Readback:
    """Drops the types that terms carry, and names their unknowns and local variables.

    No new name is a declared one, one of `taken`, or one that it has given before.
    """

    def __init__(
        self, program: Program, machine: Machine, taken: Iterable[str], max_size: int = MAX_SIZE
    ) -> None:
        self._types = program.types
        self._naming = _Naming(machine, taken, program.names)
        self._naming.max_size = max_size
        self._names: dict[str, Term] = {}

    def term(self, value: Value) -> Term:
        return self._finish(self._naming.term(value))

    def equations(self, postponed: Equation | None) -> list[tuple[Term, Term]]:
        return [(self._finish(a), self._finish(b)) for a, b in self._naming.equations(postponed)]

    def _finish(self, term: Term) -> Term:
        term = self._types.plain(term)
        for meta in metas(term):
            if " " in meta.name and meta.name not in self._names:
                self._names[meta.name] = Meta(self._naming.fresh("X"))
        return replace_metas(term, self._names)
