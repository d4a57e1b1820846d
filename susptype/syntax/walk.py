"""Traversal without recursion, written once."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar, cast

from susptype.support.hooks import allow_interrupt
from susptype.syntax import types
from susptype.syntax.node import ANNOTATION, CONSTANT, GRAFTABLE, LOGICAL, VARIABLE, Node
from susptype.syntax.shapes import with_children
from susptype.syntax.terms import Const, Index, Lam, Meta, Term
from susptype.syntax.types import Type

R = TypeVar("R")
N = TypeVar("N", bound=Node)

#: A recursive function in the shape that `run` takes: it yields its recursive calls.
Recursion: TypeAlias = Generator[Any, Any, R]


def run(call: Recursion[R]) -> R:
    """Run a recursion on the heap. Inside it, `x = yield f(...)` stands for `x = f(...)`."""
    calls: list[Any] = [call]
    value: Any = None
    count = 0
    while calls:
        count += 1
        if not count & 0xFFF:
            allow_interrupt()
        try:
            calls.append(calls[-1].send(value))
            value = None
        except StopIteration as stop:
            calls.pop()
            value = stop.value
    return cast(R, value)


def preorder(root: R, parts: Callable[[R], Sequence[R]]) -> Iterator[R]:
    """`root`, its `parts`, their parts and so on: parents first, and from left to right."""
    todo = [root]
    while todo:
        item = todo.pop()
        yield item
        todo.extend(parts(item)[::-1])


def side_by_side(left: Node, right: Node) -> Iterator[tuple[Node, Node]]:
    """The nodes that stand at the same positions, as far down as the two have one shape."""
    return preorder((left, right), _child_pairs)


def _child_pairs(pair: tuple[Node, Node]) -> list[tuple[Node, Node]]:
    a, b = pair
    return list(zip(a.children(), b.children(), strict=False)) if type(a) is type(b) else []


def nodes(root: Node, flags: int = 0) -> Iterator[Node]:
    """Each distinct node once, parents first. With `flags`, only nodes that hold one of them."""
    seen: set[int] = set()
    todo = [root]
    while todo:
        node = todo.pop()
        if (flags and not node.flags & flags) or id(node) in seen:
            continue
        seen.add(id(node))
        if not len(seen) & 0xFFFF:
            allow_interrupt()
        yield node
        todo.extend(node.children()[::-1])


def fold(root: Node, combine: Callable[[Node, list[Any]], R], flags: int = 0) -> R:
    """Compute `combine(node, its children's results)` from the leaves up, once a shared node.

    With `flags`, a node that holds none of them is its own result.
    """
    done: dict[int, Any] = {}
    todo = [root]
    while todo:
        node = todo[-1]
        if id(node) not in done:
            if flags and not node.flags & flags:
                done[id(node)] = node
            else:
                children = node.children()
                missing = [child for child in children if id(child) not in done]
                if missing:
                    todo.extend(missing[::-1])
                    continue
                done[id(node)] = combine(node, [done[id(child)] for child in children])
            if not len(done) & 0xFFFF:
                allow_interrupt()
        todo.pop()
    return cast(R, done[id(root)])


def rebuild(node: Node, children: list[Any]) -> Node:
    """`node` with these children; itself, if they are its own."""
    for slot, child in enumerate(node.children()):
        if child is not children[slot]:
            return with_children(node, children)
    return node


def transform(root: N, change: Callable[[Node], Node], flags: int = 0) -> N:
    """Apply `change` to every node from the leaves up; `flags` is as for `fold`."""
    return cast(N, fold(root, lambda node, children: change(rebuild(node, children)), flags))


def metas(root: Node) -> list[Meta]:
    """The meta variables, in order of first appearance."""
    found = [node for node in nodes(root, LOGICAL | GRAFTABLE) if isinstance(node, Meta)]
    return list(dict.fromkeys(found))


def written_types(root: Node) -> list[Type]:
    """Every type written inside a term."""
    found: list[Type] = []
    for node in nodes(root, ANNOTATION):
        if isinstance(node, Lam) and node.annotation is not None:
            found.append(node.annotation)
        elif isinstance(node, Const):
            found.extend(node.type_args)
    return found


def type_variables(type_: Type) -> list[str]:
    """The names of a type's variables, in order of first appearance."""
    names = [node.name for node in nodes(type_, VARIABLE) if isinstance(node, types.TypeVar)]
    return list(dict.fromkeys(names))


def substitute_types(type_: Type, values: Mapping[str, Type]) -> Type:
    def change(node: Node) -> Node:
        return values.get(node.name, node) if isinstance(node, types.TypeVar) else node

    return transform(type_, change, VARIABLE)


def map_types(root: N, change: Callable[[Type], Type]) -> N:
    """Apply `change` to every type that is written in a term."""

    def visit(node: Node) -> Node:
        if isinstance(node, Lam) and node.annotation is not None:
            return Lam(node.body, node.name, change(node.annotation))
        if isinstance(node, Const):
            return Const(node.name, *[change(arg) for arg in node.type_args])
        return node

    return transform(root, visit, ANNOTATION)


def erase_types(root: N, keep_ground: bool = False) -> N:
    """Drop the types written in a term, or only those that mention type variables."""

    def goes(type_: Type) -> bool:
        return bool(type_.flags & VARIABLE) or not keep_ground

    def change(node: Node) -> Node:
        if isinstance(node, Lam) and node.annotation is not None and goes(node.annotation):
            return Lam(node.body, node.name)
        if isinstance(node, Const) and any([goes(arg) for arg in node.type_args]):
            return Const(node.name)
        return node

    return transform(root, change, ANNOTATION)


def bind_metas(term: Term, names: Sequence[str]) -> Term:
    """Turn logical meta variables into indices: the last of `names` is the innermost.

    `term` is closed and has no suspensions.
    """
    numbers = {name: len(names) - number for number, name in enumerate(names)}

    def bind(node: Node, depth: int) -> Recursion[Node]:
        if isinstance(node, Meta):
            return Index(depth + numbers[node.name]) if node.name in numbers else node
        children: list[Any] = []
        for child in node.children():
            inside = depth + 1 if isinstance(node, Lam) else depth
            children.append((yield bind(child, inside)) if child.flags & LOGICAL else child)
        return rebuild(node, children)

    return cast(Term, run(bind(term, 0)))


def constants_of(terms: Iterable[Term]) -> set[str]:
    found = (node for term in terms for node in nodes(term, CONSTANT))
    return {node.name for node in found if isinstance(node, Const)}
