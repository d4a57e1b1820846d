"""How a caller steers the engine's search. Without a strategy, the search is λProlog's own."""

from __future__ import annotations

from typing import Any, Protocol

from susptype.syntax.terms import Term


class Strategy(Protocol):
    """Each search has one of its own, since a strategy may keep track of where that search is."""

    def options(self, options: list[Any]) -> list[Any]:
        """Which of the clauses and assumptions for a call to try, in order.

        The list that is given is shared, and must not be changed.
        """

    def defers(self) -> bool:
        """Whether the conditions of the clause just chosen come after the goal that follows it."""

    def fillings(self) -> list[Term]:
        """The literals to try for an unknown whose value arithmetic needs."""
