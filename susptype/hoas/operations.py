"""Working under binders, with no index in sight. Nothing here recurses on a term's depth."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from susptype.hoas import types
from susptype.hoas.arguments import require_function, require_text
from susptype.hoas.building import Builder, coerce, require_member
from susptype.hoas.closing import with_indices
from susptype.hoas.term import (
    INDICES,
    TYPES,
    Fn,
    Given,
    Term,
    from_core,
    occurring,
    of_variable,
    raw_of,
    require_usable,
    rivals,
    variable_of,
)
from susptype.hoas.typings import Draft
from susptype.hoas.variables import Attempt
from susptype.hoas.views import View, enter, take_apart
from susptype.reduce import conversion
from susptype.reduce.metas import replace_metas
from susptype.syntax import terms as core
from susptype.syntax.types import Arrow
from susptype.syntax.walk import Recursion, run

T = TypeVar("T")
A = TypeVar("A")
B = TypeVar("B")
R = TypeVar("R")


def _like(term: Term[T], raw: core.Term) -> Term[T]:
    """A reduct or an expansion of `term`, which therefore has its typing."""
    return from_core(term.language, raw, term._typing)


def normalize(term: Term[T], *, rules: bool = True) -> Term[T]:
    """The normal form of `term` under β and its language's definitions.

    Unless `rules` is off, the language's rewrite rules apply too. Raises `LimitExceeded`.
    """
    from susptype.rewriting.rules import rewrite

    require_usable(term)
    language = term.language
    return _like(term, rewrite(raw_of(term), language.rules if rules else [], language.signature))


def eta_contract(term: Term[T]) -> Term[T]:
    """The βη-normal form of `term`. Raises `LimitExceeded`."""
    require_usable(term)
    return _like(term, conversion.normalize(raw_of(term), term.language.signature, eta=True))


def instantiate(abstraction: Term[Fn[A, B]], argument: Given[A]) -> Term[B]:
    """The body of `abstraction`, with `argument` for its variable.

    The argument is a term or a literal. Other redexes stay as they are.
    Raises `IllTyped` if the argument does not fit.
    """
    require_usable(abstraction)
    applied = abstraction(argument)
    redex = raw_of(applied)
    if not (isinstance(redex, core.App) and isinstance(redex.fun, core.Lam)):
        return applied
    body = core.Susp(redex.fun.body, 1, 0, core.Cons(redex.arg, 0, core.NIL))
    return _like(applied, conversion.normalize(body, beta=False))


def open_binder(
    abstraction: Term[Fn[A, B]],
    name: str | None = None,
    *,
    avoid: Iterable[str | Term[Any]] | None = None,
) -> tuple[Term[A], Term[B]]:
    """A fresh variable, and the body of `abstraction` with that variable inside.

    The variable is named as the binder is, with a number if a constant or a free variable of
    `abstraction` has that name. It also avoids each name in `avoid`, and the free variables of each
    term there. A `name` replaces the binder's, and without `avoid` it is taken as it is. Raises
    `IllTyped` if the term is no function.
    """
    require_usable(abstraction)
    if name is not None:
        require_text(name, "a variable's name")
    fresh, body, free = enter(abstraction, name)
    if name is None or avoid is not None:
        fresh.rivals = rivals(abstraction.language, () if avoid is None else avoid, free)
    return of_variable(abstraction.language, fresh), body


def close(variable: Term[A], body: Term[B]) -> Term[Fn[A, B]]:
    """The abstraction of `body` over a `variable` from `open_binder`, `view` or `Language.fresh`.

    Raises `UsageError` if that is no variable.
    """
    bound = variable_of(variable)
    require_usable(body)
    require_member(body.language, variable, lambda: "the variable")
    builder = Builder(body.language)
    raw, codomain = builder.take(body)
    raw, domain = builder.bind(bound, raw)
    return builder.finish(raw, Arrow(domain, codomain))


def substitute(term: Term[T], variable: Term[A], value: Given[A]) -> Term[T]:
    """`term` with `value` for a `variable` or meta variable. Nothing is captured.

    The value is a term or a literal. Raises `IllTyped` if it does not have the variable's type.
    """
    require_usable(term)
    old = variable_of(variable)
    raw, builder = raw_of(term), Builder(term.language)
    type_ = builder.take(term)[1]
    new = builder.fit(value, builder.release(old), lambda: f"the value for `{old.settle_name()}`")
    new = with_indices(new) if builder.pending & INDICES else new
    raw = replace_metas(raw, {old.node.name: new})
    result = from_core(term.language, raw, builder.draft.finish(type_))
    if result._hinted:
        result._pending = TYPES
    return result


def free_variables(term: Term[Any]) -> list[Term[Any]]:
    """The free variables and meta variables of `term`, in order of first appearance.

    Each has the type that it has there.
    """
    require_usable(term)
    variables, draft = occurring(term), Draft()
    draft.use(term._typing)
    return [of_variable(term.language, variable, draft) for variable in variables]


def _fold(term: Term[Any], combine: Callable[[View, list[R]], R], expand: bool) -> R:
    def visit(part: Term[Any]) -> Recursion[R]:
        shape, results = take_apart(part, expand), []
        for arg in shape.args:
            results.append((yield visit(arg)))
        return combine(shape, results)

    with Attempt():
        return run(visit(term))


def fold(term: Term[Any], combine: Callable[[View, list[R]], R]) -> R:
    """The result of `combine` on `term`, computed from the leaves up and under binders.

    `combine` takes a `View` and the list of the results for its arguments.
    """
    require_function(combine, "`combine`")
    return _fold(term, combine, expand=False)


def _closed(binders: Sequence[Term[Any]], body: Term[Any]) -> Term[Any]:
    for binder in reversed(binders):
        body = close(binder, body)
    return body


def transform(term: Term[T], change: Callable[[Term[Any]], Term[Any]]) -> Term[T]:
    """`term` with `change` applied to every `head args`, from the leaves up and under binders.

    Raises `IllTyped` if a changed part does not have the old one's type.
    """
    require_function(change, "`change`")

    def in_place_of(old: Term[Any], new: Term[Any]) -> Term[Any]:
        expected = types.instance(old._typing.type)
        return coerce(term.language, new, expected, lambda: "the changed term")

    def combine(shape: View, args: list[Term[Any]]) -> Term[Any]:
        old = shape.head(*args) if args else shape.head
        new = change(old)
        return _closed(shape.binders, old if new is old else in_place_of(old, new))

    with Attempt():
        return in_place_of(term, _fold(term, combine, expand=False))


def eta_long(term: Term[T]) -> Term[T]:
    """The β-normal form of `term` in which every constant and variable has all its arguments."""

    def combine(shape: View, args: list[Term[Any]]) -> Term[Any]:
        return _closed(shape.binders, shape.head(*args))

    return _like(term, raw_of(_fold(term, combine, expand=True)))
