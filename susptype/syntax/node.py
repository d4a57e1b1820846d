"""What every type, term and environment shares: equality, hashing and pickling, at any depth."""

from __future__ import annotations

from typing import Any, Final

from mypy_extensions import mypyc_attr

from susptype.support.hooks import hook

# Bits of `Node.flags`: what a node holds, anywhere below it.
REDEX: Final = 1
SUSPENSION: Final = 2
LOGICAL: Final = 4
GRAFTABLE: Final = 8
CONSTANT: Final = 16
ANNOTATION: Final = 32
VARIABLE: Final = 64
HOLE: Final = 128
FOREIGN: Final = 256  # a node of another calculus

_HUGE: Final = 1 << 60
_SMALL: Final = 64


def mix(tag: int, left: int, right: int) -> int:
    """Combine two 30-bit digests."""
    digest = (left * 1000003 + right * 8191 + tag) & 0x3FFFFFFF
    return digest ^ (digest >> 13)


def digest_of(value: object) -> int:
    return hash(value) & 0x3FFFFFFF


@mypyc_attr(allow_interpreted_subclasses=True)
class Node:
    """An immutable tree whose summary is computed, in constant time, as it is built.

    `size` counts its nodes as a tree, up to 2^60. `scope` is the length of the shortest context
    in which a term makes sense; for an environment, what it needs beyond the level it is read at.
    """

    __slots__ = ("digest", "flags", "scope", "size")

    def __init__(self, size: int, scope: int, flags: int, digest: int) -> None:
        self.size: Final = size if size < _HUGE else _HUGE
        self.scope: Final = scope
        self.flags: Final = flags
        self.digest: Final = digest

    def parts(self) -> tuple[object, ...]:
        """The constructor's arguments."""
        return tuple([getattr(self, name) for name in getattr(self, "__match_args__", ())])

    def children(self) -> tuple[Node, ...]:
        """The subexpressions, left to right. A position is a path of indices into these."""
        return ()

    def label(self) -> object:
        """What `==` compares beside the class and the children."""
        return None

    def __hash__(self) -> int:
        return self.digest

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and equal(self, other)

    def __ne__(self, other: object) -> bool:
        return not (isinstance(other, Node) and equal(self, other))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unflatten, (hook("syntax.flattening", "flatten")(self),)

    def __str__(self) -> str:
        return str(hook("syntax.printer", "show")(self))

    def __repr__(self) -> str:
        return str(hook("syntax.flattening", "as_python")(self))

    def _repr_html_(self) -> str:
        return str(hook("render.notebook", "html")(self))

    def _repr_latex_(self) -> str:
        return str(hook("render.notebook", "latex")(self))


def equal(left: Node, right: Node) -> bool:
    """Structural equality, in time linear in the number of distinct pairs of nodes."""
    if left is right:
        return True
    if left.digest != right.digest:
        return False
    if left.size == 1:
        return type(left) is type(right) and left.label() == right.label()
    todo = [left, right]
    seen: set[tuple[int, int]] | None = None
    while todo:
        b = todo.pop()
        a = todo.pop()
        if a is b:
            continue
        if type(a) is not type(b) or a.digest != b.digest or a.label() != b.label():
            return False
        if a.size > _SMALL:
            seen = seen or set()
            if (id(a), id(b)) in seen:
                continue
            seen.add((id(a), id(b)))
        others = b.children()
        for slot, child in enumerate(a.children()):
            todo.append(child)
            todo.append(others[slot])
    return True


def _unflatten(rows: Any) -> Any:
    """Pickles name this function, so it stays here."""
    return hook("syntax.flattening", "unflatten")(rows)
