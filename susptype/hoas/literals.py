"""How a static checker learns that `1` fits a place of the object type `T` only if `T` is `int`.

A generated module has Python's `int` and `str` stand for the sorts of its literals. Each protocol
here lists methods that one of those classes has, and that take and give the class itself. So the
class matches the protocol at that `T` and no other. Overloads could say the same, but a constant
would need three times as many for each of its type variables.

Generated stubs import both protocols, so their names and place must stay.
"""

from __future__ import annotations

from typing import Protocol, TypeVar

T = TypeVar("T")


class IntLiteral(Protocol[T]):
    def __lt__(self, other: T, /) -> bool: ...
    def __index__(self) -> T: ...


class StrLiteral(Protocol[T]):
    def __lt__(self, other: T, /) -> bool: ...
    def __getnewargs__(self) -> tuple[T]: ...
    def isidentifier(self) -> bool: ...
