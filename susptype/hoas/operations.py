"""Working under binders, with no index in sight. Nothing here recurses on a term's depth."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from susptype.hoas import types
from susptype.hoas.term import (
    Fn,
    Term,
    abstract,
    apply,
    as_function,
    coerce,
    new_variable,
    of_variable,
    raw_of,
    require_scope,
    type_for_use,
    variable_of,
    variables_of,
)
from susptype.hoas.variables import merge, without
from susptype.hoas.views import View, view
from susptype.reduce import conversion
from susptype.reduce.metas import replace_metas
from susptype.syntax import terms as core
from susptype.syntax.errors import IllTyped
from susptype.syntax.types import Arrow, Type
from susptype.syntax.walk import Recursion, run

T = TypeVar("T")
A = TypeVar("A")
B = TypeVar("B")
R = TypeVar("R")


def _like(term: Term[T], raw: core.Term) -> Term[T]:
    return Term(term.language, raw, type_for_use(term), term._free)


def normalize(term: Term[T], *, rules: bool = True) -> Term[T]:
    """The normal form under β, the language's definitions and, by choice, its rewrite rules."""
    from susptype.languages.rewriting import rewrite

    require_scope(term)
    language = term.language
    return _like(term, rewrite(raw_of(term), language.rules if rules else [], language.signature))


def eta_contract(term: Term[T]) -> Term[T]:
    """The βη-normal form."""
    require_scope(term)
    return _like(term, conversion.normalize(raw_of(term), term.language.signature, eta=True))


def instantiate(abstraction: Term[Fn[A, B]], argument: Term[A]) -> Term[B]:
    """An abstraction's body, with `argument` for its variable. Other redexes stay as they are."""
    applied = apply(abstraction, [argument])
    fun = raw_of(abstraction)
    if not isinstance(fun, core.Lam):
        return applied
    body = core.Susp(fun.body, 1, 0, core.Cons(raw_of(argument), 0, core.NIL))
    return _like(applied, conversion.normalize(body, beta=False))


def open_binder(abstraction: Term[Fn[A, B]], name: str | None = None) -> tuple[Term[A], Term[B]]:
    """A fresh variable, and the abstraction's body with that variable in it."""
    type_ = type_for_use(abstraction)
    arrow = as_function(type_)
    if arrow is None:
        raise IllTyped(f"`{abstraction}` is not a function")
    raw = raw_of(abstraction)
    hint = name or (raw.name if isinstance(raw, core.Lam) else None) or "x"
    variable = new_variable(abstraction.language, hint, arrow.domain, "fresh")
    body = instantiate(abstraction, variable)
    return variable, body


def close(variable: Term[A], body: Term[B]) -> Term[Fn[A, B]]:
    """The abstraction of `body` over a variable from `open_binder`, `view` or `Language.fresh`."""
    require_scope(variable)
    require_scope(body)
    if variable.language is not body.language:
        raise IllTyped("the variable belongs to another language")
    return abstract(variable_of(variable), body, type_for_use(body))


def substitute(term: Term[T], variable: Term[A], value: Term[A]) -> Term[T]:
    """`term` with `value` for a variable or meta variable. Nothing is captured."""
    require_scope(term)
    old = variable_of(variable)
    value = coerce(term.language, value, old.type, lambda: f"the value for `{old.hint}`")
    raw = replace_metas(raw_of(term), {old.node.name: raw_of(value)})
    return Term(
        term.language, raw, type_for_use(term), merge(without(term._free, old), value._free)
    )


def free_variables(term: Term[Any]) -> list[Term[Any]]:
    """The free variables and meta variables, in order of first appearance."""
    return [of_variable(term.language, variable) for variable in variables_of(term)]


def fold(term: Term[Any], combine: Callable[[View, list[R]], R]) -> R:
    """`combine(view, the results for its arguments)`, from the leaves up and under binders."""

    def visit(part: Term[Any]) -> Recursion[R]:
        shape, results = view(part), []
        for arg in shape.args:
            results.append((yield visit(arg)))
        return combine(shape, results)

    return run(visit(term))


def _closed(binders: Sequence[Term[Any]], body: Term[Any]) -> Term[Any]:
    for binder in reversed(binders):
        body = close(binder, body)
    return body


def transform(term: Term[T], change: Callable[[Term[Any]], Term[Any]]) -> Term[T]:
    """Map `change` over every `head args`, from the leaves up and under binders."""

    def combine(shape: View, args: list[Term[Any]]) -> Term[Any]:
        old = apply(shape.head, args) if args else shape.head
        new = change(old)
        if new is not old:
            new = coerce(term.language, new, type_for_use(old), lambda: "the changed term")
        return _closed(shape.binders, new)

    return coerce(
        term.language, fold(term, combine), type_for_use(term), lambda: "the changed term"
    )


def eta_long(term: Term[T]) -> Term[T]:
    """The β-normal form in which every constant and variable has all its arguments."""

    def visit(part: Term[Any], type_: Type) -> Recursion[Term[Any]]:
        shape = view(part)
        binders = list(shape.binders)
        for binder in binders:
            arrow = as_function(type_)
            assert arrow is not None
            types.equate(arrow.domain, variable_of(binder).type)
            type_ = arrow.codomain
        args = list(shape.args)
        while isinstance(type_ := types.walk(type_), Arrow):
            binders.append(new_variable(part.language, "x", type_.domain, "fresh"))
            args.append(binders[-1])
            type_ = type_.codomain
        # A closed argument is polymorphic by itself, so its type comes from its place.
        rest, domains = type_for_use(shape.head), []
        for arg in args:
            arrow = as_function(rest)
            assert arrow is not None
            types.equate(arrow.domain, type_for_use(arg))
            domains.append(arrow.domain)
            rest = arrow.codomain
        types.equate(rest, type_)
        long = []
        for arg, domain in zip(args, domains, strict=True):
            long.append((yield visit(arg, domain)))
        return _closed(binders, apply(shape.head, long))

    return run(visit(term, type_for_use(term)))
