"""What every type, term and environment shares: equality, hashing and pickling, at any depth."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Final

from susptype.syntax.display import display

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
        return ()

    def children(self) -> tuple[Node, ...]:
        """The subexpressions, left to right. A position is a path of indices into these."""
        return tuple([part for part in self.parts() if isinstance(part, Node)])

    def child_names(self) -> tuple[str, ...]:
        return ()

    def head_children(self) -> int:
        """How many of the first children head reduction may enter."""
        return 0

    def label(self) -> object:
        """What `==` compares beside the class and the children."""
        return tuple([part for part in self.parts() if not isinstance(part, Node)])

    def with_children(self, children: Sequence[Node]) -> Node:
        rest = iter(children)
        build: Any = type(self)
        node: Node = build(*[next(rest) if isinstance(p, Node) else p for p in self.parts()])
        return node

    def with_child(self, slot: int, child: Node) -> Node:
        children = list(self.children())
        children[slot] = child
        return self.with_children(children)

    def layout(self) -> list[str | tuple[int, bool]]:
        """How a node of another calculus prints: text, and (child, in parentheses) pairs."""
        raise NotImplementedError

    def is_atomic(self) -> bool:
        """Whether this prints as an argument without parentheses."""
        return True

    def __hash__(self) -> int:
        return self.digest

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and equal(self, other)

    def __ne__(self, other: object) -> bool:
        return not (isinstance(other, Node) and equal(self, other))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unflatten, (_flatten(self),)

    def __str__(self) -> str:
        from susptype.syntax.printer import show

        return show(self)

    def __repr__(self) -> str:
        if self.size > 1000:
            return f"<{type(self).__name__} of {self.size} nodes>"
        texts: list[str] = []
        for cls, parts, links in _flatten(self):
            shown = [texts[p] if i in links else repr(p) for i, p in enumerate(parts)]
            while shown and shown[-1] in ("None", "False"):
                shown.pop()
            texts.append(f"{cls.__name__}({', '.join(shown)})")
        return texts[-1]

    def _repr_html_(self) -> str:
        return display(self, "html")

    def _repr_latex_(self) -> str:
        return display(self, "latex")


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


def _flatten(root: Node) -> list[tuple[Any, list[Any], list[int]]]:
    """Rows of (class, arguments, which arguments are numbers of earlier rows)."""
    rows: list[tuple[Any, list[Any], list[int]]] = []
    numbers: dict[int, int] = {}
    todo = [root]
    while todo:
        node = todo[-1]
        parts = node.parts()
        missing = [p for p in parts if isinstance(p, Node) and id(p) not in numbers]
        if missing:
            todo.extend(missing)
            continue
        todo.pop()
        if id(node) not in numbers:
            numbers[id(node)] = len(rows)
            links = [i for i, part in enumerate(parts) if isinstance(part, Node)]
            arguments: list[Any] = [numbers[id(p)] if isinstance(p, Node) else p for p in parts]
            rows.append((type(node), arguments, links))
    return rows


def _unflatten(rows: list[tuple[Callable[..., Node], list[Any], list[int]]]) -> Node:
    nodes: list[Node] = []
    for build, parts, links in rows:
        nodes.append(build(*[nodes[p] if i in links else p for i, p in enumerate(parts)]))
    return nodes[-1]
