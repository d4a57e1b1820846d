"""The checker's own terms: tuples, which are always in β-normal, η-short form.

So two terms are equal up to βη exactly when the tuples are. These functions recurse, and
`translation` keeps from them any clause that is deeper than a stated limit.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from typing import Final, NamedTuple, TypeAlias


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


def parts(term: Expr) -> Iterator[Expr]:
    todo = [term]
    while todo:
        term = todo.pop()
        yield term
        todo += term[1][::-1]


def variables(*terms: Expr) -> list[Var]:
    found = (head for term in terms for head, _ in parts(term) if isinstance(head, Var))
    return list(dict.fromkeys(found))


def _shifted(term: Expr, by: int, depth: int = 0) -> Expr:
    head, args = term
    if isinstance(head, int) and head >= depth:
        head += by
    return (head, tuple([_shifted(arg, by, depth + (head == LAMBDA)) for arg in args]))


def _mentions(term: Expr, index: int) -> bool:
    head, args = term
    return head == index or any(_mentions(arg, index + (head == LAMBDA)) for arg in args)


def _abstraction(body: Expr) -> Expr:
    head, args = body
    if head != LAMBDA and args and args[-1] == (0, ()) and not _mentions((head, args[:-1]), 0):
        return _shifted((head, args[:-1]), -1)
    return (LAMBDA, (body,))


def _opened(body: Expr, value: Expr, depth: int) -> Expr:
    head, args = body
    if head == LAMBDA:
        return _abstraction(_opened(args[0], value, depth + 1))
    args = tuple([_opened(arg, value, depth) for arg in args])
    if head == depth:
        return apply(_shifted(value, depth) if depth else value, args)
    return (head - 1 if isinstance(head, int) and head > depth else head, args)


def apply(function: Expr, args: Iterable[Expr]) -> Expr:
    for arg in args:
        head, own = function
        function = _opened(own[0], arg, 0) if head == LAMBDA else (head, (*own, arg))
    return function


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


def substitute(term: Expr, values: Mapping[Var, Expr], again: bool = False) -> Expr:
    """Replace all the variables at once, and if `again`, those in their values too."""
    head, args = term
    if args:
        if head == LAMBDA:
            return _abstraction(substitute(args[0], values, again))
        args = tuple([substitute(arg, values, again) for arg in args])
    if isinstance(head, Var) and (value := values.get(head)) is not None:
        value = substitute(value, values, True) if again else value
        return apply(value, args) if args else value
    return (head, args)
