"""Places in an expression: a zipper, so that a step never touches the term around it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Final

from susptype.syntax.node import Node
from susptype.syntax.pickling import pickled
from susptype.syntax.shapes import child_names, with_children
from susptype.typing.derivation import Derivation


class Place:
    """A node, the way back to the root and, in a checked reduction, the node's derivation."""

    __slots__ = ("derivation", "node", "parent", "slot")

    def __init__(
        self, node: Node, derivation: Derivation | None, parent: Place | None = None, slot: int = 0
    ) -> None:
        self.node: Final = node
        self.derivation: Final = derivation
        self.parent: Final = parent
        self.slot: Final = slot

    def parts(self) -> tuple[object, ...]:
        return (self.node, self.derivation, self.parent, self.slot)

    def __reduce__(self) -> tuple[Any, ...]:
        return pickled(self)

    def down(self, slot: int) -> Place:
        premise = None if self.derivation is None else self.derivation.premises[slot]
        return Place(self.node.children()[slot], premise, self, slot)

    def children(self) -> list[Place]:
        return [self.down(slot) for slot in range(len(self.node.children()))]

    def up(self) -> Place:
        """The parent, rebuilt if this node has been replaced."""
        parent = self.parent
        assert parent is not None
        old, mine = parent.derivation, self.derivation
        unchanged = parent.node.children()[self.slot] is self.node
        if unchanged and (old is None or old.premises[self.slot] is mine):
            return parent
        children = list(parent.node.children())
        children[self.slot] = self.node
        node = with_children(parent.node, children)
        derivation = None
        if old is not None and mine is not None:
            premises = list(old.premises)
            premises[self.slot] = mine
            derivation = Derivation(old.context, node, old.level, old.result, tuple(premises))
        return Place(node, derivation, parent.parent, parent.slot)

    def root(self) -> Place:
        place = self
        while place.parent is not None:
            place = place.up()
        return place

    def follow(self, position: Sequence[int]) -> Place:
        place = self
        for slot in position:
            place = place.down(slot)
        return place

    def position(self) -> tuple[int, ...]:
        slots: list[int] = []
        place = self
        while place.parent is not None:
            slots.append(place.slot)
            place = place.parent
        slots.reverse()
        return tuple(slots)

    def describe(self) -> str:
        """The position by field names, such as `body.env.rest`."""
        names: list[str] = []
        place = self
        while place.parent is not None:
            names.append(child_names(place.parent.node)[place.slot])
            place = place.parent
        names.reverse()
        if len(names) > 24:
            names = [*names[:8], f"({len(names) - 16:,} more)", *names[-8:]]
        return ".".join(names) or "the root"
