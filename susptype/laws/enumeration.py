"""Every well-formed expression of a size, streamed in bounded memory and split into shards."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any, Final

from susptype.calculi.nodes import ID, SHIFT, Closure, Compose, Dot, Lift, Phi, Sigma, Slash
from susptype.syntax.node import Node
from susptype.syntax.terms import NIL, App, Cons, Env, Lam, Merge, Susp, Term

#: Expressions up to this size are kept in tables; larger ones are built as they are needed.
_TABLED: Final = 7
_LEVELS: Final = 2
_SLICE: Final = 1_500

#: Each form's sort, and its children's: a term is "t", and an environment or substitution "e".
_COMMON: Final = [("lam", "t", "t"), ("app", "t", "tt")]
_LAMBDA_S: Final = [("sigma", "t", "tt"), ("phi", "t", "t")]
_FORMS: Final = {
    "susp": [("susp", "t", "te"), ("cons", "e", "te"), ("merge", "e", "ee")],
    "upsilon": [("closure", "t", "te"), ("slash", "e", "t"), ("lift", "e", "e")],
    "s": _LAMBDA_S,
    "se": _LAMBDA_S,
    "sigma": [("closure", "t", "te"), ("dot", "e", "te"), ("compose", "e", "ee")],
}
_EMPTY: Final[dict[str, list[Node]]] = {"susp": [NIL], "upsilon": [SHIFT], "sigma": [ID, SHIFT]}


def _build(form: str, a: Any, b: Any) -> list[Node]:
    """Every well-formed node of this form with these children, with levels up to the bound."""
    if form == "app":
        return [App(a, b)]
    if form == "lam":
        return [Lam(a)]
    if form == "susp" or form == "cons" or form == "merge":
        env: Env = b
        if form == "cons":
            return [Cons(a, level, env) for level in range(env.level, _LEVELS + 1)]
        if form == "susp":
            return [Susp(a, env.length, nl, env) for nl in range(env.level, _LEVELS + 1)]
        inner: Env = a
        return [Merge(inner, nl, env.length, env) for nl in range(inner.level, _LEVELS + 1)]
    if form == "sigma":
        return [Sigma(a, i + 1, b) for i in range(_LEVELS)]
    if form == "phi":
        return [Phi(k, i + 1, a) for k in range(_LEVELS) for i in range(_LEVELS)]
    if form == "slash" or form == "lift":
        return [Slash(a) if form == "slash" else Lift(a)]
    return [Closure(a, b) if form == "closure" else Dot(a, b) if form == "dot" else Compose(a, b)]


class Enumerator:
    """A *shape* is `(sort, size, start, stop)`, a slice of a table; or `(form, shape[, shape])`."""

    def __init__(self, calculus: str, leaves: tuple[Term, ...]) -> None:
        self.forms: Final = _COMMON + _FORMS[calculus]
        self._tables: dict[tuple[str, int], list[Node]] = {
            ("t", 1): list(leaves),
            ("e", 1): _EMPTY.get(calculus, []),
        }

    def table(self, sort: str, size: int) -> list[Node]:
        if (sort, size) not in self._tables:
            shapes = self._compound(sort, size)
            self._tables[sort, size] = [node for shape in shapes for node in self.stream(shape)]
        return self._tables[sort, size]

    def _whole(self, sort: str, size: int) -> list[Any]:
        if size > _TABLED:
            return self._compound(sort, size)
        count = len(self.table(sort, size))
        return [(sort, size, 0, count)] if count else []

    def _compound(self, sort: str, size: int) -> list[Any]:
        shapes: list[Any] = []
        for form, result, children in self.forms:
            if result == sort and len(children) == 1:
                shapes.extend([(form, shape) for shape in self._whole(children, size - 1)])
            elif result == sort:
                for left in range(1, size - 1):
                    rights = self._whole(children[1], size - 1 - left)
                    for a in self._whole(children[0], left):
                        shapes.extend([(form, a, b) for b in rights])
        return shapes

    def shards(self, sort: str, size: int) -> list[list[Any]]:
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
                yield from _build(shape[0], child, None)
        else:
            form: str = shape[0]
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
def enumerator(calculus: str, leaves: tuple[Term, ...]) -> Enumerator:
    return Enumerator(calculus, leaves)
