"""Every well-formed expression of a size, streamed in bounded memory and split into shards."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import Any, Final

from susptype.calculi.calculus import Calculus
from susptype.support.errors import IllFormed
from susptype.syntax.forms import form_fields
from susptype.syntax.node import Node
from susptype.syntax.terms import NIL, App, Cons, Env, Lam, Merge, Susp, Term

#: Expressions up to this size are kept in tables; larger ones are built as they are needed.
_TABLED: Final = 7
_LEVELS: Final = 2
_SLICE: Final = 1_500

#: The number of the sort of terms. Environments, and each sort of substitution, come after it.
TERMS: Final = 0
#: A form, its sort, and its children's sorts.
_Row = tuple[Any, int, list[int]]
_COMMON: Final[list[_Row]] = [(Lam, TERMS, [TERMS]), (App, TERMS, [TERMS, TERMS])]
_SUSPENSIONS: Final[list[_Row]] = [
    (Susp, TERMS, [TERMS, 1]),
    (Cons, 1, [TERMS, 1]),
    (Merge, 1, [1, 1]),
]


def _build(form: Any, a: Any, b: Any) -> list[Node]:
    """Every well-formed node of this form with these children, with levels up to the bound."""
    if form is App:
        return [App(a, b)]
    if form is Lam:
        return [Lam(a)]
    if form is Susp or form is Cons or form is Merge:
        env: Env = b
        if form is Cons:
            return [Cons(a, level, env) for level in range(env.level, _LEVELS + 1)]
        if form is Susp:
            return [Susp(a, env.length, nl, env) for nl in range(env.level, _LEVELS + 1)]
        inner: Env = a
        return [Merge(inner, nl, env.length, env) for nl in range(inner.level, _LEVELS + 1)]
    children = [b, a]
    built: list[Node] = []
    choices: list[Any] = [
        list(range(f.least, f.least + _LEVELS)) if f.sort is int else [children.pop()]
        for f in form_fields(form)
    ]
    for values in product(*choices):
        try:
            built.append(form(*values))
        except IllFormed:
            continue
    return built


class Enumerator:
    """A *shape* is `(sort, size, start, stop)`, a slice of a table; or `(form, shape[, shape])`.

    A shape has its form's number, and not the form, so that it pickles for any calculus.
    """

    def __init__(self, calculus: Calculus, leaves: tuple[Term, ...]) -> None:
        self.sorts: list[type] = [Term, Env]
        self.forms = _COMMON + _SUSPENSIONS
        self._tables: dict[tuple[int, int], list[Node]] = {(TERMS, 1): list(leaves), (1, 1): [NIL]}
        if not calculus.has_suspensions:
            self._take_forms(calculus.forms)

    def _take_forms(self, forms: tuple[Any, ...]) -> None:
        sorts = self.sorts = list(dict.fromkeys([Term, *[form.sort for form in forms]]))
        self.forms = list(_COMMON)
        for number in range(1, len(sorts)):
            self._tables[number, 1] = []
        for form in forms:
            children = [sorts.index(f.sort) for f in form_fields(form) if f.sort is not int]
            if children:
                self.forms.append((form, sorts.index(form.sort), children))
            else:
                self._tables[sorts.index(form.sort), 1] += _build(form, None, None)

    def table(self, sort: int, size: int) -> list[Node]:
        if (sort, size) not in self._tables:
            shapes = self._compound(sort, size)
            self._tables[sort, size] = [node for shape in shapes for node in self.stream(shape)]
        return self._tables[sort, size]

    def _whole(self, sort: int, size: int) -> list[Any]:
        if size > _TABLED:
            return self._compound(sort, size)
        count = len(self.table(sort, size))
        return [(sort, size, 0, count)] if count else []

    def _compound(self, sort: int, size: int) -> list[Any]:
        shapes: list[Any] = []
        for form, (_, result, children) in enumerate(self.forms):
            if result == sort and len(children) == 1:
                shapes.extend([(form, shape) for shape in self._whole(children[0], size - 1)])
            elif result == sort:
                for left in range(1, size - 1):
                    rights = self._whole(children[1], size - 1 - left)
                    for a in self._whole(children[0], left):
                        shapes.extend([(form, a, b) for b in rights])
        return shapes

    def shards(self, sort: int, size: int) -> list[list[Any]]:
        """Independent parts that together hold every expression of this sort and size."""
        if size <= _TABLED:
            count = len(self.table(sort, size))
            return [[(sort, size, start, start + _SLICE)] for start in range(0, count, _SLICE)]
        shards: list[list[Any]] = []
        load = 0
        for shape in self._compound(sort, size):
            if not shards or load > _SLICE * (size - _TABLED) ** 2:
                shards.append([])
                load = 0
            shards[-1].append(shape)
            load += _weight(shape)
        return shards

    def stream(self, shape: Any) -> Iterator[Node]:
        if len(shape) == 4:
            yield from self.table(shape[0], shape[1])[shape[2] : shape[3]]
        elif len(shape) == 2:
            for child in self.stream(shape[1]):
                yield from _build(self.forms[shape[0]][0], child, None)
        else:
            form = self.forms[shape[0]][0]
            # The side that is a table, if one is, goes in the inner loop.
            swapped = len(shape[1]) == 4 and len(shape[2]) != 4
            inner = shape[1 if swapped else 2]
            table = list(self.stream(inner)) if len(inner) == 4 else None
            for outer in self.stream(shape[2 if swapped else 1]):
                for other in self.stream(inner) if table is None else table:
                    built = _build(form, other, outer) if swapped else _build(form, outer, other)
                    for node in built:  # noqa: UP028 (a loop compiles to faster code)
                        yield node


def _weight(shape: Any) -> int:
    if len(shape) == 4:
        return int(shape[3] - shape[2])
    return _weight(shape[1]) * (_weight(shape[2]) if len(shape) == 3 else 1)


@cache
def enumerator(calculus: Calculus, leaves: tuple[Term, ...]) -> Enumerator:
    return Enumerator(calculus, leaves)
