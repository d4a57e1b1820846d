"""The variables of terms under construction, and which of them a term may hold.

While a term is being built, a variable is a meta variable with a name of its own, and its binder
is an abstraction of that name. One pass, when the term is first looked at, turns them into indices.
So closing a binder costs nothing, and building is linear however deep the binders nest.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from itertools import count
from threading import Lock
from typing import TYPE_CHECKING, Any, NamedTuple, cast
from weakref import WeakValueDictionary

from susptype.hoas import types
from susptype.support.errors import SusptypeError
from susptype.support.words import Word
from susptype.syntax.node import LOGICAL, Node
from susptype.syntax.terms import Lam, Meta, Term, index
from susptype.syntax.types import Type
from susptype.syntax.walk import Recursion, rebuild, run

if TYPE_CHECKING:
    from susptype.hoas.attempts import Stack

_serials = count(1)
#: Every variable that exists, by the name of its node. A term keeps its own variables alive.
_by_name: WeakValueDictionary[str, Variable] = WeakValueDictionary()


def _start_process() -> None:
    """Choose what sets this process's variables apart from those that another one pickles."""
    global _process, _restoring
    _process, _restoring = os.urandom(12).hex(), Lock()


_process: str
_restoring: Lock
_start_process()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_start_process)


class EscapedVariable(SusptypeError):
    """A bound variable is used outside the Python function that received it."""


class Role(Word):
    BOUND = "bound"
    FRESH = "fresh"
    META = "meta"


class Variable:
    """`kind` is a `Role`. A bound variable has `escaped` once its function returns."""

    def __init__(self, hint: str, type_: Type, kind: str, name: str | None = None) -> None:
        self.serial = next(_serials)
        self.hint, self.type, self.kind = hint, types.generalise(type_), kind
        self.node = Meta(name or f"{hint}#{_process}.{self.serial}")
        #: Whether the type leaves something unknown, which each term may settle in its own way.
        self.loose = types.is_generic(self.type)
        #: The type of a bound variable, as far as the calls in its function have refined it.
        self.known = self.type
        #: The type that was written on the binder that this variable was opened from.
        self.annotation: Type | None = None
        #: The calls among which a bound variable's function runs.
        self.stack: Stack | None = None
        self.escaped = False
        _by_name[self.node.name] = self

    @property
    def is_running(self) -> bool:
        return self.kind == Role.BOUND and not self.escaped

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_variable, (self.hint, self.type, self.kind, self.node.name, self.annotation)


def variable_named(name: str) -> Variable:
    return _by_name[name]


def restore_variable(
    hint: str, type_: Type, kind: str, name: str, annotation: Type | None
) -> Variable:
    """The variable that a pickle names. A bound one that this process lacks has escaped."""
    with _restoring:
        variable = _by_name.get(name)
        if variable is None:
            variable = Variable(hint, type_, kind, name)
            variable.annotation, variable.escaped = annotation, kind == Role.BOUND
        return variable


class Heap(NamedTuple):
    """A persistent leftist heap of variables, the youngest on top. Its right spines are short."""

    top: Variable
    rank: int = 1
    left: Heap | None = None
    right: Heap | None = None


def merge(a: Heap | None, b: Heap | None) -> Heap | None:
    if a is None or b is None or a is b:
        return a or b
    if a.top.stack is not b.top.stack:
        for stack in filter(None, (a.top.stack, b.top.stack)):
            stack.shared = True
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


def heap_of(variables: Iterable[Variable]) -> Heap | None:
    heap = None
    for variable in sorted(set(variables), key=lambda v: v.serial):
        heap = merge(Heap(variable), heap)
    return heap


def without(heap: Heap | None, variable: Variable) -> Heap | None:
    """`heap` less its youngest variable, if that is `variable`. A heap may hold too much."""
    if heap is None or heap.top is not variable:
        return heap
    below: dict[int, Heap] = {}
    todo: list[Heap | None] = [heap]
    seen: set[int] = set()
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
