"""The checker's own terms: tuples, which are always in β-normal, η-short form.

So two terms are equal up to βη exactly when the tuples are. These functions recurse. No
clause that is deeper than a stated limit reaches them, and they refuse to build a huge term.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from threading import local
from typing import Final, NamedTuple, TypeAlias

from susptype.support.limits import MAX_PROOF_TERM


class Role(IntEnum):
    #: Stands for any term that has no local name in it.
    UNIVERSAL = 0
    #: Stands for some name that the surrounding context has introduced.
    PARAMETER = 1
    #: The name of a `pi`. It differs from every other name.
    LOCAL = 2
    #: Is yet to be found by the search. No proof has one.
    UNKNOWN = 3


class Var(NamedTuple):
    number: int
    name: str
    role: Role


#: A head and its arguments. The head is a constant, a de Bruijn index from 0, or a variable.
Expr: TypeAlias = tuple[str | int | Var, tuple["Expr", ...]]
#: The head of an abstraction, whose one argument is its body. No constant starts with a space.
LAMBDA: Final = " \\"


def leaf(head: str | int | Var) -> Expr:
    return (head, ())


def parts(term: Expr) -> list[Expr]:
    """`term` and all the terms inside it, from left to right."""
    found, todo = [], [term]
    while todo:
        term = todo.pop()
        found.append(term)
        todo += term[1][::-1]
    return found


def variables(*terms: Expr) -> list[Var]:
    found = (head for term in terms for head, _ in parts(term) if isinstance(head, Var))
    return list(dict.fromkeys(found))


def shifted(term: Expr, by: int, depth: int = 0) -> Expr:
    """`term`, with `by` added to each index that points outside its `depth` innermost binders."""
    head, args = term
    if isinstance(head, int) and head >= depth:
        head += by
    return (head, tuple([shifted(arg, by, depth + (head == LAMBDA)) for arg in args]))


def _mentions(term: Expr, index: int) -> bool:
    head, args = term
    return head == index or any(_mentions(arg, index + (head == LAMBDA)) for arg in args)


def _abstraction(body: Expr) -> Expr:
    head, args = body
    if head != LAMBDA and args and args[-1] == (0, ()) and not _mentions((head, args[:-1]), 0):
        return shifted((head, args[:-1]), -1)
    return (LAMBDA, (body,))


class TooLarge(Exception):
    """A substitution has given up, because it would build more parts than the limit allows."""


class _Tally(local):
    """How many parts this thread's substitutions have built. Only a search's budget reads it."""

    parts = 0


TALLY: Final = _Tally()


class _Substitution:
    """Counts the parts that it builds, since their number can double with each variable."""

    def __init__(self) -> None:
        self._room = MAX_PROOF_TERM

    def _count(self, built: int) -> None:
        self._room -= built
        if self._room < 0:
            raise TooLarge

    def done(self, result: Expr) -> Expr:
        TALLY.parts += 1 + MAX_PROOF_TERM - self._room
        return result

    def _opened(self, body: Expr, value: Expr, depth: int) -> Expr:
        """`body`, with `value` for the index `depth`, whose binder is gone."""
        head, args = body
        if head == LAMBDA:
            return _abstraction(self._opened(args[0], value, depth + 1))
        if args:
            self._count(len(args))
            args = tuple([self._opened(arg, value, depth) for arg in args])
        if head == depth:
            self._count(len(parts(value)))
            return self.applied(shifted(value, depth), args)
        return (head - 1 if isinstance(head, int) and head > depth else head, args)

    def applied(self, function: Expr, args: Iterable[Expr]) -> Expr:
        for arg in args:
            head, own = function
            function = self._opened(own[0], arg, 0) if head == LAMBDA else (head, (*own, arg))
        return function

    def replaced(self, term: Expr, values: Mapping[Var, Expr], again: bool) -> Expr:
        head, args = term
        if head == LAMBDA:
            return _abstraction(self.replaced(args[0], values, again))
        if args:
            self._count(len(args))
            args = tuple(
                [self.replaced(a, values, again) if a[1] or a[0] in values else a for a in args]
            )
        if isinstance(head, Var) and (value := values.get(head)) is not None:
            if again:
                self._count(1)
                value = self.replaced(value, values, True)
            return self.applied(value, args) if args else value
        return (head, args)


def apply(function: Expr, args: Iterable[Expr]) -> Expr:
    """`function` at `args`. Neither may have an index that it does not bind."""
    work = _Substitution()
    return work.done(work.applied(function, args))


def substitute(term: Expr, values: Mapping[Var, Expr], again: bool = False) -> Expr:
    """Replace all the variables at once, and if `again`, those in their values too."""
    if not values:
        return term
    work = _Substitution()
    return work.done(work.replaced(term, values, again))


def _indexed(term: Expr, name: Var, depth: int) -> Expr:
    head, args = term
    args = tuple([_indexed(arg, name, depth + (head == LAMBDA)) for arg in args])
    return (depth if head == name else head, args)


def abstract(names: Sequence[Var], term: Expr) -> Expr:
    """`term` as a function of `names`."""
    for name in reversed(names):
        term = _abstraction(_indexed(term, name, 0))
    return term


def raised(variable: Var, names: Iterable[Var]) -> Expr:
    """A term that may depend on `names`."""
    return (variable, tuple(map(leaf, names)))
