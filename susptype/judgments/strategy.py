"""How a caller steers the engine's search. Without a strategy, the search is λProlog's own."""

from __future__ import annotations

from typing import Any, Protocol

from susptype.judgments.goals import Goal
from susptype.syntax.terms import Term


class Strategy(Protocol):
    """Each search has one of its own, since a strategy may keep track of where that search is.

    It must not leave a cut or a `not` to the engine, whose bounds then take no account of them.
    """

    def select(self, goal: Goal) -> Goal | None:
        """The goals to go on with, in place of `goal` and the rest. None ends the proof."""

    def options(self, predicate: str, options: list[Any]) -> list[Any]:
        """Which of the clauses and assumptions for the selected call to try, in order.

        The list that is given is shared, and must not be changed.
        """

    def fillings(self) -> list[Term]:
        """The literals to try for an unknown whose value arithmetic needs."""
