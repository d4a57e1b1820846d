"""Writes into a term the types that its derivation found."""

from __future__ import annotations

from collections.abc import Iterable

from susptype.syntax.context import EMPTY
from susptype.syntax.node import ANNOTATION, CONSTANT, VARIABLE, Node
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Lam, Term
from susptype.syntax.types import Type
from susptype.syntax.walk import Recursion, erase_types, rebuild, run, transform, type_variables
from susptype.typing.checker import is_instance
from susptype.typing.derivation import Derivation
from susptype.typing.problem import Problem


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
    found: dict[str, Type] = {}
    assert isinstance(d.result, Type)
    is_instance(scheme, d.result, found)
    # A parameter that the constant's type does not mention could be any type, so this one will do.
    values = [found.get(name, d.result) for name in signature.parameters_of(constant.name)]
    return Const(constant.name, *values)


def define(signature: Signature, name: str, body: Term) -> None:
    """Record a declared constant's definition, which the caller has checked against its type.

    A use without type arguments unfolds to `body` without its type variables, and leaves it to
    inference to find the types. A use with them, such as `empty<i>`, passes them on.
    """
    signature.define(name, erase_types(body, keep_ground=True))
    if signature.parameters_of(name):
        signature.set_template(name, _template(signature, name, body))


def saved_definitions(signature: Signature) -> dict[str, Term]:
    """The bodies to give `define` again. They have type variables only where those matter."""
    plain = signature.definitions
    templates = signature.templates.items()
    return plain | {n: t for n, t in templates if t != _template(signature, n, plain[n])}


def _template(signature: Signature, name: str, body: Term) -> Term:
    parameters = set(signature.parameters_of(name))
    problem = Problem(
        body,
        signature,
        context=EMPTY,
        expected=signature.constants[name],
        keep=True,
        avoid=parameters,
    )

    def is_decided(types: Iterable[Type]) -> bool:
        variables = {variable for type_ in types for variable in type_variables(type_)}
        return variables <= parameters

    def change(node: Node) -> Node:
        if isinstance(node, Lam) and node.annotation and not is_decided([node.annotation]):
            return Lam(node.body, node.name)
        if isinstance(node, Const) and not is_decided(node.type_args):
            return Const(node.name)
        return node

    full = with_type_arguments(problem.solve().derivation, signature)
    return transform(full, change, ANNOTATION)
