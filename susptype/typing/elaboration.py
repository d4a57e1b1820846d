"""Writes into a term the types that its derivation found."""

from __future__ import annotations

from susptype.syntax.node import CONSTANT, VARIABLE, Node
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Term
from susptype.syntax.types import Type
from susptype.syntax.walk import Recursion, rebuild, run
from susptype.typing.checker import is_instance
from susptype.typing.derivation import Derivation


def with_type_arguments(derivation: Derivation, signature: Signature) -> Term:
    """The derivation's term, in which every polymorphic constant has its type arguments."""

    def visit(d: Derivation) -> Recursion[Node]:
        children = []
        for premise in d.premises:
            part = premise.subject
            if isinstance(part, Const):
                part = _instance(part, premise, signature)
            elif part.flags & CONSTANT:
                part = yield visit(premise)
            children.append(part)
        return rebuild(d.subject, children)

    term = derivation.subject
    term = (
        _instance(term, derivation, signature)
        if isinstance(term, Const)
        else run(visit(derivation))
    )
    assert isinstance(term, Term)
    return term


def _instance(constant: Const, d: Derivation, signature: Signature) -> Const:
    scheme = signature.constants.get(constant.name)
    if constant.type_args or scheme is None or not scheme.flags & VARIABLE:
        return constant
    found: dict[str, Node] = {}
    assert isinstance(d.result, Type)
    is_instance(scheme, d.result, found)
    # A parameter that the constant's type does not mention could be any type, so this one will do.
    values = [found.get(name, d.result) for name in signature.parameters_of(constant.name)]
    return Const(constant.name, *(value for value in values if isinstance(value, Type)))
