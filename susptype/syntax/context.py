"""Typing contexts: persistent lists of types, innermost first, with logarithmic look-up."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from typing import Any, ClassVar, Final, SupportsIndex

from susptype.support.frozen import freeze
from susptype.syntax.node import equal
from susptype.syntax.types import Type, TypeCon


class Context:
    """A sequence of types: `top`, which is the type of `#1`, and then the context `rest`.

    Beside `rest`, each cell has a `jump` to a cell further out, laid out as in a skew-binary
    number, so that `drop` takes logarithmic time and `push` constant time.
    """

    __slots__ = ("flags", "jump", "length", "rest", "top")
    holds_checked_items: ClassVar[bool] = True

    def __init__(self, top: Type, rest: Context | None) -> None:
        if not (isinstance(top, Type) and (rest is None or isinstance(rest, Context))):
            raise TypeError("a context holds types")
        jump, length, flags = rest, 0, 0
        if rest is not None:
            length, flags = rest.length + 1, rest.flags | top.flags
            near = rest.jump
            if near is not None:
                far = near.jump
                if far is not None and rest.length - near.length == near.length - far.length:
                    jump = far
        self.top: Final = top
        self.rest: Final = rest
        self.jump: Final[Context | None] = jump
        self.length: Final[int] = length
        self.flags: Final[int] = flags

    def push(self, type_: Type) -> Context:
        """This context with `type_` in front."""
        return Context(type_, self)

    def drop(self, count: int) -> Context:
        """This context without its first `count` entries, of which it must have as many."""
        goal = self.length - count
        if count < 0 or goal < 0:
            raise IndexError("the context is too short")
        cell = self
        while cell.length > goal:
            jump = cell.jump
            onward = jump if jump is not None and jump.length >= goal else cell.rest
            assert onward is not None
            cell = onward
        return cell

    def take(self, count: int) -> list[Type]:
        """The first `count` entries, or all that there are."""
        entries: list[Type] = []
        cell = self
        while cell.rest is not None and len(entries) < count:
            entries.append(cell.top)
            cell = cell.rest
        return entries

    def extend(self, entries: Iterable[Type]) -> Context:
        """This context with `entries`, innermost first, put in front."""
        cell = self
        for entry in reversed(list(entries)):
            cell = Context(entry, cell)
        return cell

    def same(self, other: Context) -> bool:
        if self.length != other.length:
            return False
        mine = self
        while mine is not other and mine.rest is not None and other.rest is not None:
            if not equal(mine.top, other.top):
                return False
            mine, other = mine.rest, other.rest
        return True

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, position: SupportsIndex) -> Type:
        position = operator.index(position)
        if not -self.length <= position < self.length:
            raise IndexError("the context is too short")
        return self.drop(position % self.length).top

    def __iter__(self) -> Iterator[Type]:
        return iter(self.take(self.length))

    def __reversed__(self) -> Iterator[Type]:
        return reversed(self.take(self.length))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, (list, tuple)):
            return self.take(self.length) == list(other)
        return isinstance(other, Context) and self.same(other)

    def __hash__(self) -> int:
        return hash(tuple(self.take(self.length)))

    def __reduce__(self) -> tuple[Any, ...]:
        return context_of, (self.take(self.length),)

    def __str__(self) -> str:
        return ", ".join([str(entry) for entry in self.take(self.length)])

    def __repr__(self) -> str:
        return f"<Context {self}>"


freeze(Context)

EMPTY: Final = Context(TypeCon(""), None)


def context_of(entries: Iterable[Type]) -> Context:
    return entries if isinstance(entries, Context) else EMPTY.extend(entries)
