"""The variables of terms under construction, and which of them a term may hold.

While a term is being built, a variable is a meta variable with a name of its own, and its binder
is an abstraction of that name. One pass, when the term is first looked at, turns them into indices.
So closing a binder costs nothing, and building is linear however deep the binders nest.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple, cast

from susptype.syntax.errors import SusptypeError
from susptype.syntax.node import LOGICAL, Node
from susptype.syntax.terms import Lam, Meta, Term, index
from susptype.syntax.types import Type
from susptype.syntax.walk import Recursion, rebuild, run

_serials = count(1)


class EscapedVariable(SusptypeError):
    """A bound variable is used outside the Python function that received it."""


class Variable:
    """`kind` is "bound", "fresh" or "meta". A bound one has `escaped` once its function returns."""

    def __init__(self, hint: str, type_: Type, kind: str) -> None:
        self.serial = next(_serials)
        self.hint, self.type, self.kind = hint, type_, kind
        self.node = Meta(f"{hint}#{self.serial}")
        self.escaped = False


class Heap(NamedTuple):
    """A persistent leftist heap of variables, the youngest on top. Its right spines are short."""

    top: Variable
    rank: int = 1
    left: Heap | None = None
    right: Heap | None = None


def merge(a: Heap | None, b: Heap | None) -> Heap | None:
    path: list[Heap] = []
    while a is not None and b is not None and a is not b:
        if a.top.serial < b.top.serial:
            a, b = b, a
        if a.top is b.top and b.left is None:
            break
        path.append(a)
        a = a.right
    result = b if a is None else a
    for node in reversed(path):
        left, right = node.left, result
        if left is None or (right is not None and left.rank < right.rank):
            left, right = right, left
        result = Heap(node.top, 1 if right is None else right.rank + 1, left, right)
    return result


def members(heap: Heap | None) -> Iterator[Variable]:
    seen: set[int] = set()
    todo = [heap]
    while todo:
        node = todo.pop()
        if node is not None and id(node) not in seen:
            seen.add(id(node))
            yield node.top
            todo += [node.left, node.right]


def heap_of(variables: Iterator[Variable]) -> Heap | None:
    heap = None
    for variable in sorted(set(variables), key=lambda v: v.serial):
        heap = Heap(variable, 1, heap)
    return heap


def without(heap: Heap | None, variable: Variable) -> Heap | None:
    if heap is not None and heap.top.serial > variable.serial:
        return heap_of(v for v in members(heap) if v is not variable)
    below: dict[int, Heap] = {}
    todo, seen = [heap], set()
    while todo:  # each copy of the variable is above all the others
        node = todo.pop()
        if node is not None and node.top is not variable:
            below[id(node)] = node
        elif node is not None and id(node) not in seen:
            seen.add(id(node))
            todo += [node.left, node.right]
    result = None
    for node in below.values():
        result = merge(result, node)
    return result


def with_indices(raw: Term) -> Term:
    """Turn each variable whose binder is in `raw` into an index."""
    depths: dict[str, list[int]] = {}
    # Keyed on the enclosing binder too: a shared part means the same wherever that is the same.
    done: dict[tuple[int, int], Node] = {}
    scopes = count(1)

    def visit(node: Node, depth: int, scope: int) -> Recursion[Node]:
        name = node.name if isinstance(node, Lam) and node.name and "#" in node.name else None
        inner = (depth + 1, next(scopes)) if isinstance(node, Lam) else (depth, scope)
        if name:
            depths.setdefault(name, []).append(depth)
        children: list[Any] = []
        for child in node.children():
            if isinstance(child, Meta) and depths.get(child.name):
                child = index(inner[0] - depths[child.name][-1])
            elif child.flags & LOGICAL and not isinstance(child, Meta):
                child = done.get((id(child), inner[1])) or (yield visit(child, *inner))
            children.append(child)
        if name and isinstance(node, Lam):
            depths[name].pop()
            result: Node = Lam(children[0], name.partition("#")[0], node.annotation)
        else:
            result = rebuild(node, children)
        done[id(node), scope] = result
        return result

    return cast(Term, run(visit(raw, 0, 0)))
