"""The signatures of languages: the built-in types they gain, and whether two of them agree.

A `Language` has `int`, `string` and `o` without declaring them, and each comes when it is first
used. A term of one language may be used in another if all that it uses means the same there.
"""

from __future__ import annotations

from collections.abc import Iterable

from susptype.support.errors import IllTyped
from susptype.syntax.node import CONSTANT, Node
from susptype.syntax.signature import Signature, same_scheme
from susptype.syntax.terms import Const, Term
from susptype.syntax.types import Type, TypeCon, TypeVar
from susptype.syntax.walk import nodes, written_types

#: What goals are made with.
_CONNECTIVES = (",", ";", "&", "=>", ":-", "=", "!", "pi", "sigma", "not", "true", "fail")


def with_built_ins(signature: Signature, node: Node) -> Signature:
    """Add to `signature` those of `int`, `string` and `o` that `node` uses and that it lacks."""
    signature.admit(node)
    parts = (part for root in (node, *written_types(node)) for part in nodes(root))
    if "o" not in signature.kinds and TypeCon("o") in parts:
        from susptype.formats.lambda_prolog import builtins

        signature.declare_kind("o")
        new = [name for name in _CONNECTIVES if name not in signature.constants]
        for name in new:
            signature.enter(name, builtins.signature().constants[name])
        signature.interpret(new)
    return signature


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
