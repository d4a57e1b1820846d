"""Works out from a form's typing rule how long a context its nodes need.

The rule is run on a stand-in for a context, which has no types and only counts. So `↑`, whose rule
drops one entry, is found to need one entry and to give a context that is shorter by one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from susptype.support.errors import UsageError
from susptype.support.limits import MAX_CONTEXT
from susptype.syntax.node import Node
from susptype.syntax.terms import Term
from susptype.syntax.types import Type, TypeCon

_SOME_TYPE = TypeCon("")


class _Entries:
    """A list of types that is too long to build."""

    def __init__(self, length: int) -> None:
        self.length = length

    def __len__(self) -> int:
        return min(self.length, 2**62)

    def __iter__(self) -> Iterator[Type]:
        raise TypeError("so many types cannot be taken one by one")

    __reversed__ = __iter__

    def __getitem__(self, position: Any) -> Type | _Entries:
        chosen = range(len(self))[position]
        return _Entries(len(chosen)) if isinstance(chosen, range) else _SOME_TYPE

    def __add__(self, other: Sequence[Type] | _Entries) -> _Entries:
        return _Entries(self.length + _count(other))

    def __radd__(self, other: Sequence[Type]) -> _Entries:
        return self + other


def _count(entries: Sequence[Type] | _Entries) -> int:
    return entries.length if isinstance(entries, _Entries) else len(entries)


class _Extent:
    """A context that is `growth` entries longer than the node's own."""

    def __init__(self, growth: int, needs: list[int]) -> None:
        self.growth, self.needs = growth, needs

    def need(self, length: int) -> None:
        self.needs.append(length - self.growth)

    def push(self, type_: Type) -> _Extent:
        if not isinstance(type_, Type):
            raise TypeError("a context holds types")
        return _Extent(self.growth + 1, self.needs)

    def extend(self, entries: Sequence[Type] | _Entries) -> _Extent:
        return _Extent(self.growth + _count(entries), self.needs)

    def drop(self, count: int) -> _Extent:
        if count < 0:
            raise ValueError("it drops a negative number of entries")
        self.need(count)
        return _Extent(self.growth - count, self.needs)

    def take(self, count: int) -> list[Type] | _Entries:
        self.need(count)
        return [_SOME_TYPE] * count if count <= MAX_CONTEXT else _Entries(count)

    def __getitem__(self, position: int) -> Type:
        self.drop(position + 1)
        return _SOME_TYPE


def extent_of(node: Any, children: Sequence[Node]) -> tuple[int, int]:
    """The `scope` of a form's node, and how much longer a context it gives than it is given."""
    needs = [0]
    asked: list[int] = []
    answer: object = None
    try:
        rule = node.premises_in(_Extent(0, needs), node.own_level or 0)
        while len(asked) <= len(children):
            slot, context, level = rule.send(answer)
            child: Any = children[slot]
            asked.append(slot)
            least = None if isinstance(child, Term) else child.own_level
            if level and least is None:
                raise ValueError("it gives a level to a child that has none")
            context = context.drop(max(0, level - (least or 0)))
            context.need(child.scope)
            is_term = isinstance(child, Term)
            answer = _SOME_TYPE if is_term else _Extent(context.growth + child.growth, needs)
    except StopIteration as stop:
        answer = stop.value
    except Exception as error:
        raise _faulty(node, f"raised {type(error).__name__}: {error}") from error
    if sorted(asked) != list(range(len(children))):
        raise _faulty(node, "must yield each child exactly once")
    types = answer if isinstance(answer, tuple) and len(answer) == 2 else (answer,)
    if isinstance(node, Term) and all(isinstance(type_, Type) for type_ in types):
        return max(needs), 0
    if not isinstance(node, Term) and isinstance(answer, _Extent):
        return max(needs), answer.growth
    raise _faulty(node, f"must return a {'type' if isinstance(node, Term) else 'context'}")


def _faulty(node: object, problem: str) -> UsageError:
    return UsageError(f"the typing rule of `{type(node).__name__}` {problem}")
