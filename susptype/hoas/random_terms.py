"""Random terms for Hypothesis. Only `strategy` imports this module, and so Hypothesis.

Each hole is filled with a head that has its type, that leaves room for the holes after it, and with
which the judgment may still hold. Hypothesis sees the term as a tree, and shrinks it as it does any
other, by putting a part in the place of the whole.

Hypothesis never repeats its choices, and different choices give different terms, except where a
head has to be taken back. That would show if a judgment had few terms, so those are listed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, count, islice
from typing import Any, NamedTuple, TypeAlias

from hypothesis import reject, strategies

from susptype.hoas import types
from susptype.hoas.refinement import Gap, Plan, Refiner, Space, fitting, placed
from susptype.hoas.term import Term
from susptype.support.errors import Undecided
from susptype.syntax import terms as core
from susptype.syntax.literals import family_of, name_of
from susptype.syntax.node import HOLE
from susptype.syntax.types import Arrow, Type, TypeCon
from susptype.syntax.walk import Recursion, nodes, rebuild, run
from susptype.typing.solver import Hole, follow
from susptype.unify.inhabitants import Head, candidates, sort_of, unfold

#: A type with unknowns, or one of more than this size, is cut off at this depth. That leaves a
#: language with only so many types to measure.
_LARGE, _DEPTH = 24, 3
#: How many holes may be filled for each node of a term, and how many in a row without a plan.
_PATIENCE, _FINISHING = 4, 30
#: Below this depth Hypothesis is not shown where a part begins, because it recurses on that.
_DEEPEST = 25
#: The chance that a part grows although it has had its share of the size.
_OVERSHOOT = 0.15
#: The terms of a judgment are listed if that fills no more holes than this.
_LISTING = 1200
#: Up to this many heads are all put to the judgment before one is drawn, so none is taken back.
_SCREENED = 8
#: How often a literal that fails a judgment is drawn again.
_REDRAWS = 3
_LITERALS: dict[str, strategies.SearchStrategy[str]] = {
    "int": strategies.integers().map(name_of),
    "string": strategies.text().map(name_of),
    "real": strategies.decimals(-(10**6), 10**6, places=3).map(lambda number: f"{number:f}"),
}


# How small a term of a type can be, so that a draw leaves room for what it must still fill.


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
    """The least sizes of the terms that `heads` make. Any above `largest` counts as one more.

    The answer is exact where sorts have no indices. Otherwise it may be too low, because each
    argument is measured alone, and variables' indices and the deep parts of a type are left out.
    """

    def __init__(self, heads: list[Head], largest: int) -> None:
        self._heads, self._largest = heads, largest
        self._places: dict[tuple[Type, frozenset[Type]], Place] = {}
        self._arguments: dict[Place, dict[core.Term, list[Place]]] = {}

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
            parts = self._ways(place).get(head.term) if isinstance(head.term, core.Const) else None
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

    def _ways(self, place: Place) -> dict[core.Term, list[Place]]:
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


# Drawing a term.


#: What has been drawn for a hole, unless that is a dead end, and its size.
_Drawn: TypeAlias = tuple[Plan | None, int]


def _simplicity(option: Option) -> tuple[bool, int, int]:
    return option.head.guesses, option.size, option.head.arity


def _family(space: Space, head: Head) -> str | None:
    """The family of literals that `head` stands for, if it is a literal."""
    term = head.term
    if isinstance(term, core.Const) and term.name not in space.language.signature.constants:
        return family_of(term.name) or "real"
    return None


def _weights(space: Space) -> dict[core.Term, float]:
    """How many constants each one stands for: itself, and those of the sorts that it leads to.

    With these weights, a constant that lies many sorts down is drawn about as often as any other.
    """

    def sorts_in(type_: Type) -> list[str]:
        return [node.name for node in nodes(type_) if isinstance(node, TypeCon)]

    weights = {head.term: 1.0 for head in space.heads}
    ways_in: dict[str, list[Head]] = {sort: [] for sort in sorts_in(space.type)}
    level = set(ways_in)
    while level:
        below: dict[str, list[Head]] = {}
        for head in space.heads:
            if head.sort in level:
                for sort in dict.fromkeys(sorts_in(head.type)):
                    if sort not in ways_in:
                        below.setdefault(sort, []).append(head)
        ways_in |= below
        level = set(below)
    for sort, heads in reversed(ways_in.items()):
        total = sum(weights[head.term] for head in space.heads if head.sort == sort)
        for head in heads:
            weights[head.term] += total / len(heads)
    return weights


class _Coin(strategies.SearchStrategy[bool]):
    """True with this chance. A number that is compared with a bound would do the same, but then
    Hypothesis would vary that number to no effect, and a third of its examples would be repeats.

    Hypothesis has no public coin with a bias, and `draw_boolean` is internal to it. So the tests of
    `strategy` also run on the lowest version that pyproject.toml allows.
    """

    def __init__(self, chance: float) -> None:
        super().__init__()
        self.chance = chance

    def do_draw(self, data: Any) -> bool:
        return bool(data.draw_boolean(self.chance))


@strategies.composite
def _part(draw: strategies.DrawFn, plan: Callable[[strategies.DrawFn], Recursion[Any]]) -> Any:
    return run(plan(draw))


def _pick(
    draw: strategies.DrawFn, options: list[Option], weights: dict[core.Term, float]
) -> Option:
    """One of the `options`, each as likely as its weight says. Only one choice leads to each."""
    classes: dict[float, list[Option]] = {}
    for option in options:
        classes.setdefault(weights.get(option.head.term, 1), []).append(option)
    totals = [weight * len(members) for weight, members in classes.items()]
    number = 0
    while (later := sum(totals[number + 1 :])) > 0 and draw(_Coin(later / sum(totals[number:]))):
        number += 1
    members = list(classes.values())[number]
    return members[draw(strategies.sampled_from(range(len(members))))]


class _Bounds:
    """A space whose terms have up to the `largest` size, and what all its draws share."""

    def __init__(self, space: Space, largest: int) -> None:
        self.space, self.largest = space, largest
        self.sizes, self.weights = Sizes(space.heads, largest), _weights(space)

    def may_grow(self, type_: Type) -> bool:
        sort = sort_of(unfold(type_)[1])
        return any(head.arity and head.may_give(sort) for head in self.space.heads)


class _Search:
    """One term under construction."""

    def __init__(self, bounds: _Bounds) -> None:
        self._bounds, self._space = bounds, bounds.space
        self._refiner = Refiner(self._space.heads)
        self._steps = 0

    def _options(self, gap: Gap, heads: list[Head], largest: int) -> list[Option]:
        """Those `heads` that leave room for the other holes, the simplest first."""
        sizes = self._bounds.sizes
        room = largest - self._refiner.size + 1 - sizes.beyond(gap.rest)
        options = sorted(sizes.options(heads, gap.type, gap.scope), key=_simplicity)
        return [option for option in options if option.size <= room]

    def _goes_on(self, gap: Gap | None) -> bool:
        """Whether the judgment may hold, or if no hole is left, whether it does."""
        self._steps += 1
        if gap is not None:
            return self._space.may_finish(self._refiner, gap)
        try:
            return self._space.holds(self._refiner.term())
        except Undecided:
            return False


class _Drawer(_Search):
    """Draws a head for each hole in turn. It never goes back, and so may come to a dead end."""

    def __init__(self, bounds: _Bounds) -> None:
        super().__init__(bounds)
        self._gap: Gap | None = Gap(self._space.type)
        self._is_stuck = False

    def _with(self, gap: Gap, head: Head) -> Iterator[Gap | None]:
        """Fills `gap` with `head`, and empties it again when the iterator ends."""
        return self._refiner.fillings(gap, self._bounds.largest, lambda gap, heads: [head])

    def _literal(self, draw: strategies.DrawFn, gap: Gap, family: str, samples: list[Head]) -> Head:
        """A literal for `gap`. If possible, it is one that passes the judgment's arithmetic."""
        condition, refiner = self._space.condition, self._refiner
        drawn = (samples[0]._replace(term=core.Const(draw(_LITERALS[family]))) for _ in count())
        first = next(drawn)
        if condition is None:
            return first
        for head in chain([first], islice(drawn, _REDRAWS), samples):
            fillings = self._with(gap, head)
            if True in [condition.outlook(refiner.term(rest), refiner.size) for rest in fillings]:
                return head
        return first

    def _heads(
        self, draw: strategies.DrawFn, gap: Gap, options: list[Option], share: int
    ) -> Iterator[Option]:
        """The `options` in a random order. The lowest choices give the smallest term."""
        samples = [option for option in options if _family(self._space, option.head)]
        left = list({_family(self._space, o.head) or o.head.term: o for o in options}.values())
        least = min((option.size for option in options), default=0)
        grows = any(option.size > least for option in left) and draw(
            _Coin(max(_OVERSHOOT, share / (share + 1.5)))
        )
        while left:
            floor = min(option.size for option in left)
            larger = [option for option in left if option.size > least] if grows else []
            among = larger or [option for option in left if option.size == floor]
            option = _pick(draw, among, self._bounds.weights)
            left = [other for other in left if other is not option]
            if family := _family(self._space, option.head):
                own = [o.head for o in samples if _family(self._space, o.head) == family]
                option = option._replace(head=self._literal(draw, gap, family, own))
            yield option
        yield from samples

    def _allows(self, gap: Gap, head: Head) -> bool:
        """Whether the judgment may hold with `head` in `gap`. A literal has yet to be drawn."""
        if _family(self._space, head):
            return True
        return True in [self._goes_on(rest) for rest in self._with(gap, head)]

    def _fill(self, draw: strategies.DrawFn, gap: Gap, share: int) -> tuple[Option, int] | None:
        """Fill `gap`. Gives what with, and the size of the smallest term that would have fitted."""
        options: list[Option] = []
        tried: list[Option] = []

        def order(gap: Gap, heads: list[Head]) -> Iterator[Head]:
            options.extend(self._options(gap, heads, self._bounds.largest))
            if self._space.condition is not None and len(options) <= _SCREENED:
                options[:] = [option for option in options if self._allows(gap, option.head)]
            for option in self._heads(draw, gap, options, share):
                tried.append(option)
                yield option.head

        for rest in self._refiner.fillings(gap, self._bounds.largest, order):
            if self._goes_on(rest):
                self._gap = rest
                return tried[-1], min(option.size for option in options)
        return None

    def plan(self, share: int, depth: int, draw: strategies.DrawFn) -> Recursion[_Drawn]:
        """Fill the next hole and all below it, by about `share` more than the least size."""
        gap = None if self._is_stuck else self._gap
        filled = None if gap is None else self._fill(draw, gap, share)
        if filled is None:
            self._is_stuck = True
            return None, 1
        (head, sizes), least = filled
        domains, parts, size = unfold(head.type)[0], [], 1
        share -= 1 + sum(sizes) - least
        for number, smallest in enumerate(sizes):
            later = sum(map(self._bounds.may_grow, domains[number + 1 :]))
            inner = partial(self.plan, max(0, share) // (1 + later), depth + 1)
            part, used = draw(_part(inner)) if depth < _DEEPEST else (yield inner(draw))
            parts.append(part)
            size, share = size + used, share - used + smallest
        return Plan(head, tuple(parts)), size

    def term(self, draw: strategies.DrawFn) -> core.Term | None:
        spare = self._bounds.largest - self._bounds.sizes.least(self._space.type)
        plan = draw(_part(partial(self.plan, max(0, spare) * 2 // 3, 0)))[0]
        return _Mender(self._bounds).term(plan) if self._is_stuck else self._refiner.term()


class _Mender(_Search):
    """Gets out of a dead end: keeps as much of a plan as it can, and adds the simplest heads."""

    _last_planned = 0

    def _heads(self, gap: Gap, heads: list[Head]) -> Iterator[Head | Plan]:
        if (plan := gap.plan) is not None:
            # A variable's type has the unknowns of the attempt that it was drawn in.
            own = [head for head in heads if head.term == plan.head.term]
            for head in [plan.head] if isinstance(plan.head.term, core.Const) else own:
                yield Plan(head, plan.parts)
        for option in self._options(gap, heads, self._bounds.largest):
            yield option.head

    def _order(self, gap: Gap, heads: list[Head]) -> Iterator[Head | Plan]:
        slack = self._space.type.size + self._bounds.sizes.least(self._space.type) - 1
        for head in self._heads(gap, heads):
            self._last_planned = self._steps if gap.plan else self._last_planned
            is_stuck = self._steps - self._last_planned > _FINISHING + 2 * slack
            is_tired = self._steps > _PATIENCE * (self._bounds.largest + 20)
            if is_stuck or is_tired or gap.depth > 3 + slack:
                return
            yield head

    def term(self, plan: Plan | None) -> core.Term | None:
        root, largest = Gap(self._space.type, (), plan), self._bounds.largest
        return next(self._refiner.terms(root, largest, self._order, self._goes_on), None)


class _Lister(_Search):
    _has_many = False

    def _order(self, largest: int, gap: Gap, heads: list[Head]) -> Iterator[Head]:
        for option in self._options(gap, heads, largest):
            if self._steps > _LISTING or _family(self._space, option.head):
                self._has_many = True
            if self._has_many:
                return
            yield option.head

    def terms(self) -> list[core.Term]:
        """Every term, the smallest first; or none if there are many, which small sizes may show."""
        size, found, cost = 0, [], 0
        while size < self._bounds.largest and not self._has_many:
            size, before = min(size * 3 // 2 + 1, self._bounds.largest), self._steps
            order = partial(self._order, size)
            found = list(self._refiner.terms(Gap(self._space.type), size, order, self._goes_on))
            # Give up at once if the next round, growing as this one did, would pass the limit.
            earlier, cost = cost, self._steps - before
            if earlier and size < self._bounds.largest and cost * cost > earlier * _LISTING:
                return []
        return [] if self._has_many else sorted(found, key=lambda raw: raw.size)


@strategies.composite
def _terms(draw: strategies.DrawFn, bounds: _Bounds) -> Term[Any]:
    raw = _Drawer(bounds).term(draw)
    return reject() if raw is None else bounds.space.finished(raw)


def _strategy(space: Space, largest: int) -> strategies.SearchStrategy[Term[Any]]:
    bounds = _Bounds(space, largest)
    listed = [] if space.condition is None else _Lister(bounds).terms()
    if not listed:
        return _terms(bounds)
    return strategies.sampled_from(range(len(listed))).map(lambda n: space.finished(listed[n]))


def strategy_for(space: Space, largest: int) -> strategies.SearchStrategy[Term[Any]]:
    return strategies.deferred(lambda: _strategy(space, largest))
