"""Terms hold no positions, so what builds them from a text remembers where each one stood."""

from __future__ import annotations

from collections.abc import Iterable

from mypy_extensions import mypyc_attr

from susptype.support.errors import IllTyped, Location, SusptypeError
from susptype.support.lalr import Actions
from susptype.support.source import Source
from susptype.syntax.node import Node


@mypyc_attr(allow_interpreted_subclasses=True)
class Builder(Actions):
    """The actions of a grammar that build nodes."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._nodes: list[Node] = []
        self._extents: list[int] = []
        self._numbers: dict[int, int] = {}
        self._indexed = 0

    def built(self, value: object, start: int, end: int) -> None:
        if isinstance(value, Node):
            self.mark(value, start, end)

    def mark(self, node: Node, start: int, end: int) -> None:
        """Record where `node` stands. The parser does so for each node that an action returns."""
        self._nodes.append(node)
        self._extents.append(start)
        self._extents.append(end)

    def forget_marks(self) -> None:
        self._nodes, self._extents, self._numbers, self._indexed = [], [], {}, 0

    def extent(self, node: Node) -> tuple[int, int] | None:
        for number in range(self._indexed, len(self._nodes)):
            self._numbers.setdefault(id(self._nodes[number]), number)
        self._indexed = len(self._nodes)
        number = self._numbers.get(id(node), -1)
        return None if number < 0 else (self._extents[2 * number], self._extents[2 * number + 1])

    def alias(self, node: Node, original: Node) -> None:
        """Record that `node` stands where `original` does."""
        extent = self.extent(original)
        if extent is not None and node is not original:
            self.mark(node, extent[0], extent[1])

    def locate(self, path: Iterable[Node]) -> Location | None:
        """The location of the last node of `path` that has one."""
        for node in reversed(list(path)):
            extent = self.extent(node)
            if extent is not None:
                return self.source.locate(extent[0], extent[1])
        return None

    def place(self, error: SusptypeError) -> SusptypeError:
        """Give a type error the location of the subterm that it blames."""
        return error.at(self.locate(error.path)) if isinstance(error, IllTyped) else error
