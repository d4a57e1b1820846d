"""What the printers of other notations share: a limit on length, and names for binders."""

from __future__ import annotations

from susptype.support.errors import Limit, LimitExceeded, exceeded
from susptype.syntax.names import BinderNames
from susptype.syntax.terms import Index
from susptype.syntax.walk import Recursion, run


class Writer:
    def __init__(self, names: BinderNames, limit: int) -> None:
        self.names = names
        #: The names of the enclosing binders, the innermost last.
        self.scope: list[str] = []
        self._out: list[str] = []
        self._limit = self._room = limit

    def write(self, text: str) -> None:
        self._out.append(text)
        self._room -= len(text)
        if self._room < 0:
            raise exceeded(Limit.LENGTH, "printing this would pass the limit on characters")

    def variable(self, index: Index) -> str:
        return self.scope[-index.index] if index.index <= len(self.scope) else str(index)

    def whole(self, writing: Recursion[None]) -> str:
        """All that has been written once `writing` has run. Raises `LimitExceeded`."""
        run(writing)
        return "".join(self._out)

    def cut_short(self, writing: Recursion[None]) -> str:
        """`whole`, but a text that passes the limit ends in dots."""
        try:
            return self.whole(writing)
        except LimitExceeded:
            return "".join(self._out)[: self._limit] + "..."
