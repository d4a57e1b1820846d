"""Whether a term of one language means the same in another."""

from __future__ import annotations

from collections.abc import Iterable

from susptype.support.errors import IllTyped
from susptype.syntax.node import CONSTANT
from susptype.syntax.signature import Signature, same_scheme
from susptype.syntax.terms import Const, Term
from susptype.syntax.types import Type, TypeCon, TypeVar
from susptype.syntax.walk import nodes


def constants_in(term: Term) -> list[str]:
    return list(dict.fromkeys(n.name for n in nodes(term, CONSTANT) if isinstance(n, Const)))


def same_declaration(name: str, first: Signature, second: Signature) -> bool:
    """Whether a constant has one type, order of type arguments and definition in both."""
    schemes = []
    for signature in (first, second):
        type_ = signature.type_of(name)
        if type_ is None:
            return False
        schemes.append(TypeCon("", *map(TypeVar, signature.parameters_of(name)), type_))
    return (
        same_scheme(*schemes)
        and first.overloads.get(name) == second.overloads.get(name)
        and first.definitions.get(name) == second.definitions.get(name)
    )


def same_signature(first: Signature, second: Signature) -> bool:
    return all(
        getattr(first, table) == getattr(second, table)
        for table in ("kinds", "constants", "definitions", "parameters", "overloads", "literals")
    )


def constant_difference(term: Term, source: Signature, target: Signature) -> str | None:
    """Why a constant that `term` uses, even by way of a definition, differs in `target`."""
    todo, seen = constants_in(term)[::-1], set()
    while todo:
        name = todo.pop()
        if name in seen:
            continue
        seen.add(name)
        if target.type_of(name) is None:
            return f"this one has no constant `{name}`"
        if not same_declaration(name, source, target):
            return f"this one declares `{name}` differently"
        if name in source.definitions:
            todo += constants_in(source.definitions[name])
    return None


def kind_difference(types: Iterable[Type], target: Signature) -> str | None:
    """Why one of these types is no type in `target`."""
    try:
        for type_ in types:
            target.check_kinds(type_)
    except IllTyped as error:
        return f"in this one, {error.message}"
    return None
