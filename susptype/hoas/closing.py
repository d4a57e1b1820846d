"""Which named variables are still open in a term, and the pass that turns them into indices.

While a term is built, it carries heaps of its variables, which are cheap to join and show their
youngest member. When it is first looked at, `with_indices` closes all its binders in one pass.
These are the inner loops of building, and so this module is compiled.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Final, Generic, Protocol, TypeVar

from susptype.hoas.stated_types import hinting
from susptype.support.hooks import allow_interrupt
from susptype.syntax.node import LOGICAL
from susptype.syntax.terms import App, Lam, Meta, Term, index

#: Below this size, converting a shared part again is cheaper than remembering it.
_SMALL: Final = 16


class Member(Protocol):
    """A `Variable`, as far as this compiled module looks into one."""

    serial: int
    stack: Any


V = TypeVar("V", bound=Member)


class Heap(Generic[V]):
    """A persistent leftist heap of variables, the youngest on top. Its right spines are short."""

    __slots__ = ("left", "rank", "right", "serial", "top")

    def __init__(
        self, top: V, rank: int = 1, left: Heap[V] | None = None, right: Heap[V] | None = None
    ) -> None:
        self.top: Final = top
        self.serial: Final[int] = top.serial
        self.rank: Final = rank
        self.left: Final = left
        self.right: Final = right


def merge(a: Heap[V] | None, b: Heap[V] | None) -> Heap[V] | None:
    if a is None or b is None or a is b:
        return b if a is None else a
    if a.top.stack is not b.top.stack:
        for stack in (a.top.stack, b.top.stack):
            if stack is not None:
                stack.shared = True
    path: list[Heap[V]] = []
    while a is not None and b is not None and a is not b:
        if a.serial < b.serial:
            a, b = b, a
        if a.top is b.top and b.left is None:
            break
        path.append(a)
        a = a.right
    result: Heap[V] | None = b if a is None else a
    for node in reversed(path):
        left: Heap[V] | None = node.left
        right: Heap[V] | None = result
        if left is None or (right is not None and left.rank < right.rank):
            left, right = right, left
        result = Heap(node.top, 1 if right is None else right.rank + 1, left, right)
    return result


def members(heap: Heap[V] | None) -> Iterator[V]:
    seen: set[int] = set()
    todo = [heap]
    while todo:
        node = todo.pop()
        if node is not None and id(node) not in seen:
            seen.add(id(node))
            yield node.top
            todo += [node.left, node.right]


def heap_of(variables: Iterable[V]) -> Heap[V] | None:
    heap: Heap[V] | None = None
    for variable in sorted(set(variables), key=lambda v: v.serial):
        heap = merge(Heap(variable), heap)
    return heap


def without(heap: Heap[V] | None, variable: V) -> Heap[V] | None:
    """`heap` less its youngest variable, if that is `variable`. A heap may hold too much."""
    if heap is None or heap.top is not variable:
        return heap
    below: dict[int, Heap[V]] = {}
    todo: list[Heap[V] | None] = [heap]
    seen: set[int] = set()
    while todo:  # each copy of the variable is above all the others
        node = todo.pop()
        if node is not None and node.top is not variable:
            below[id(node)] = node
        elif node is not None and id(node) not in seen:
            seen.add(id(node))
            todo += [node.left, node.right]
    result: Heap[V] | None = None
    for node in below.values():
        result = merge(result, node)
    return result


def _variable_of(binder: Lam) -> str:
    """The name of the variable that is still to be turned into this binder's index, or ""."""
    return binder.name if binder.name is not None and "#" in binder.name else ""


def with_indices(raw: Term) -> Term:
    """Turn each variable whose binder is in `raw` into an index. `raw` has no suspension."""
    depths: dict[str, list[int]] = {}
    # What the shared parts have become under each enclosing binder, the innermost last.
    known: list[dict[int, Term]] = [{}]
    done: list[Term] = []
    todo: list[Term | None] = [raw]  # None lies on top of a node whose children are done
    count = 0
    while todo:
        count += 1
        if not count & 0xFFFF:
            allow_interrupt()
        node = todo.pop()
        if node is None:
            node = todo.pop()
            last = done.pop()
            if isinstance(node, App):
                fun = done.pop()
                done.append(node if fun is node.fun and last is node.arg else App(fun, last))
            elif isinstance(node, Lam):
                known.pop()
                if name := _variable_of(node):
                    depths[name].pop()
                hint = hinting(name.partition("#")[0], getattr(name, "type", None))
                done.append(Lam(last, hint or node.name, node.annotation))
            if done[-1].size > _SMALL:
                known[-1][id(node)] = done[-1]
        elif isinstance(node, Meta) and depths.get(node.name):
            done.append(index(len(known) - depths[node.name][-1]))
        elif not node.flags & LOGICAL:
            done.append(node)
        elif node.size > _SMALL and id(node) in known[-1]:
            done.append(known[-1][id(node)])
        elif isinstance(node, App):
            todo.extend((node, None, node.arg, node.fun))
        elif isinstance(node, Lam):
            if name := _variable_of(node):
                depths.setdefault(name, []).append(len(known))
            known.append({})
            todo.extend((node, None, node.body))
        else:
            done.append(node)
    return done[0]
