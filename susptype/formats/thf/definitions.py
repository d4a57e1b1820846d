"""Which of a problem's formulas with the role `definition` can be unfolded."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from susptype.formats.thf.builtins import TYPE_BINDERS
from susptype.formats.thf.findings import Declaration, Formula
from susptype.formats.thf.instances import pin_all
from susptype.syntax.context import EMPTY
from susptype.syntax.node import CONSTANT
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, Const, Term
from susptype.syntax.types import Type, TypeVar
from susptype.syntax.walk import erase_types, nodes, substitute_types
from susptype.typing.elaboration import define
from susptype.typing.problem import Problem


class Definition(NamedTuple):
    #: The defined constant, with `parameters` for its type arguments; and its type there.
    constant: Const
    parameters: list[str]
    type: Type
    body: Term
    formula: Formula


def _definition(formula: Formula, signature: Signature) -> Definition | None:
    """`c = body` or `c <=> body`, under quantifiers over exactly the type arguments of `c`."""
    variables: list[Type] = []
    term = formula.term
    while (
        isinstance(term, App) and isinstance(term.fun, Const) and term.fun.name == TYPE_BINDERS["!"]
    ):
        variables += term.fun.type_args
        term = term.arg
    match term:
        case App(App(Const("=" | "<=>"), Const(name) as constant), body):
            own = name in signature.constants and name not in signature.interpreted
            arguments = constant.type_args
            general = len(arguments) == len(variables) and set(arguments) == set(variables)
            if own and general and name[0] not in '$"':
                values = dict(zip(signature.parameters.get(name, []), arguments, strict=True))
                type_ = substitute_types(signature.constants[name], values)
                parameters = [v.name for v in arguments if isinstance(v, TypeVar)]
                return Definition(constant, parameters, type_, body, formula)
    return None


def definitions(formulas: Iterable[Formula], signature: Signature) -> list[Definition]:
    """The first definition of each constant, each after those that it uses.

    One that is recursive, or that leans on a recursive one, stays an ordinary formula.
    """
    found: dict[str, Definition] = {}
    uses: dict[str, set[str]] = {}
    for formula in formulas:
        if formula.role == "definition" and (definition := _definition(formula, signature)):
            names = {n.name for n in nodes(definition.body, CONSTANT) if isinstance(n, Const)}
            name = definition.constant.name
            if name not in found and not names & set(TYPE_BINDERS.values()):
                found[name], uses[name] = definition, names
    sorter = TopologicalSorter({name: sorted(uses[name] & found.keys()) for name in found})
    with suppress(CycleError):  # the sorter still gives all that no cycle blocks
        sorter.prepare()
    ordered = []
    while ready := sorter.get_ready():
        ordered += [found[name] for name in ready]
        sorter.done(*ready)
    return ordered


def define_all(statements: Iterable[Formula | Declaration], signature: Signature) -> None:
    """Enter the definitions in the signature, for the terms and files that use it to unfold.

    A signature's definition has no type variables: unfolding leaves it to inference to find the
    types. Where inference would not find the ones that were written, the constant stays opaque.
    """
    for found in definitions((s for s in statements if isinstance(s, Formula)), signature):
        body = found.body
        if found.parameters:
            body = erase_types(body, keep_ground=True)
            if _as_inferred(body, found, signature) != _as_inferred(found.body, found, signature):
                continue
        define(signature, found.constant.name, body)


def _as_inferred(body: Term, definition: Definition, signature: Signature) -> Term | None:
    typing = Problem(
        body,
        signature,
        context=EMPTY,
        expected=definition.type,
        keep=True,
        avoid=set(definition.parameters),
    ).attempt()
    return None if typing is None else pin_all(typing.derivation, signature)
