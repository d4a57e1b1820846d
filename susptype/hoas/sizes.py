"""How small a term of a type can be, so that a generator leaves room for what it must still fill.

The answer is exact where sorts have no indices. Otherwise it may be too low, because each argument
is measured alone, and the indices of variables and the deep parts of a type are left out.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from susptype.hoas import types
from susptype.hoas.refinement import Gap, Head, candidates, fitting, placed, unfold
from susptype.syntax.node import HOLE
from susptype.syntax.terms import Const, Term
from susptype.syntax.types import Arrow, Type
from susptype.syntax.walk import Recursion, nodes, rebuild, run
from susptype.typing.solver import Hole, follow

#: A type with unknowns, or one of more than this size, is cut off at this depth. That leaves a
#: language with only so many types to measure.
_LARGE, _DEPTH = 24, 3


class Place:
    """A type, and the types of the variables in scope. No term there is smaller than `least`."""

    def __init__(self, target: Type, scope: frozenset[Type]) -> None:
        self.target, self.scope = target, scope
        self.least, self.is_exact = 1, False


class Option(NamedTuple):
    """A `head` for a hole, and the least size of each of its arguments."""

    head: Head
    sizes: list[int]

    @property
    def size(self) -> int:
        return 1 + sum(self.sizes)


def _parts(type_: Type) -> list[Type]:
    return [part for part in follow(type_).children() if isinstance(part, Type)]


def _cut(type_: Type, depth: int) -> Type:
    type_ = follow(type_)
    if not depth or isinstance(type_, Hole):
        return Hole()
    cut = rebuild(type_, [_cut(part, depth - 1) for part in _parts(type_)])
    assert isinstance(cut, Type)
    return cut


def _outline(type_: Type) -> Type:
    todo = [type_]
    for node in islice(todo, _LARGE):
        todo += _parts(node)
    is_whole = len(todo) <= _LARGE and not any(isinstance(follow(node), Hole) for node in todo)
    return types.generalise(type_ if is_whole else _cut(type_, _DEPTH))


def _is_simple(type_: Type) -> bool:
    if type_.flags & HOLE:
        return False
    return type_.size == 1 or all(isinstance(n, Arrow) or n.size == 1 for n in nodes(type_))


def _rough(variable: Type) -> Type:
    """The type of a variable without the indices of its sorts, of which there may be no end."""
    if _is_simple(variable):
        return variable
    domains, target = unfold(variable)
    rough = _cut(target, 1)
    for domain in reversed(domains):
        rough = Arrow(domain if _is_simple(domain) else Hole(), rough)
    return types.generalise(rough)


class Sizes:
    """The least sizes of the terms that `heads` make. Any above `largest` counts as one more."""

    def __init__(self, heads: list[Head], largest: int) -> None:
        self._heads, self._largest = heads, largest
        self._places: dict[tuple[Type, frozenset[Type]], Place] = {}
        self._arguments: dict[Place, dict[Term, list[Place]]] = {}

    def least(self, type_: Type, scope: Sequence[Type] = ()) -> int:
        return self._least(self._place(type_, frozenset(map(_rough, scope))))

    def beyond(self, gap: Gap | None) -> int:
        """How much more than a leaf each the holes from `gap` on will take."""
        extra = 0
        while gap is not None:
            extra += self.least(gap.type, gap.scope) - 1
            gap = gap.rest
        return extra

    def options(self, heads: list[Head], type_: Type, scope: Sequence[Type]) -> list[Option]:
        """Each of `heads`, which fit a hole of this type. `scope` is that outside its binders."""
        place, options = self._place(type_, frozenset(map(_rough, scope))), []
        for head in heads:
            parts = self._ways(place).get(head.term) if isinstance(head.term, Const) else None
            if parts is None:
                parts = [self._place(part, place.scope) for part in unfold(head.type)[0]]
            options.append(Option(head, [self._least(part) for part in parts]))
        return options

    def _least(self, place: Place) -> int:
        if not place.is_exact:
            run(self._measure(place, self._largest))
        return min(place.least, self._largest + 1)

    def _place(self, type_: Type, scope: frozenset[Type]) -> Place:
        bound, target = unfold(type_)
        key = _outline(target), scope.union(map(_rough, bound))
        if key not in self._places:
            self._places[key] = Place(*key)
        return self._places[key]

    def _candidates(self, place: Place) -> list[Head]:
        return candidates(self._heads, list(place.scope), types.instance(place.target))

    def _ways(self, place: Place) -> dict[Term, list[Place]]:
        """The places of the arguments, for each head that fits."""
        if place not in self._arguments:
            target, ways = types.instance(place.target), {}
            for head in self._candidates(place):
                with placed(head, target) as domains:
                    if domains is not None:
                        ways[head.term] = [self._place(part, place.scope) for part in domains]
            self._arguments[place] = ways
        return self._arguments[place]

    def _measure(self, place: Place, limit: int) -> Recursion[None]:
        """Raise `place.least` until it is exact or above `limit`."""
        if place.least == 1 and not place.is_exact:
            leaves = [head for head in self._candidates(place) if not head.arity]
            place.is_exact = bool(fitting(leaves, types.instance(place.target)))
            place.least = 1 if place.is_exact else 2
        while not place.is_exact and place.least <= limit:
            best = self._largest + 1
            for parts in self._ways(place).values():
                for part in parts:
                    spare = place.least - 1 - sum(other.least for other in parts)
                    if spare >= 0:
                        yield self._measure(part, part.least + spare)
                best = min(best, 1 + sum(part.least for part in parts))
                if best <= place.least:
                    break
            place.least, place.is_exact = max(best, place.least), best <= place.least
