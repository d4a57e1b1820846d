"""Which of a problem's formulas with the role `definition` can be unfolded."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from susptype.formats.thf.builtins import TYPE_BINDERS
from susptype.syntax.node import CONSTANT
from susptype.syntax.terms import App, Const, Term
from susptype.syntax.types import Type
from susptype.syntax.walk import nodes


class Definition(NamedTuple):
    #: The defined constant, at its own type variables.
    constant: Const
    body: Term
    formula: Term


def _definition(formula: Term) -> Definition | None:
    """`c = body` or `c <=> body`, under quantifiers over exactly the type arguments of `c`."""
    variables: list[Type] = []
    term = formula
    while (
        isinstance(term, App) and isinstance(term.fun, Const) and term.fun.name == TYPE_BINDERS["!"]
    ):
        variables += term.fun.type_args
        term = term.arg
    match term:
        case App(App(Const("=" | "<=>"), Const(name) as constant), body):
            own = name[0].isalpha() or name[0] == "'"
            arguments = constant.type_args
            if own and len(arguments) == len(variables) and set(arguments) == set(variables):
                return Definition(constant, body, formula)
    return None


def definitions(formulas: Iterable[Any]) -> list[Definition]:
    """The first definition of each constant, each after those that it uses.

    One that is recursive, or that leans on a recursive one, stays an ordinary formula.
    """
    found: dict[str, Definition] = {}
    uses: dict[str, set[str]] = {}
    for formula in formulas:
        if formula.role == "definition" and (definition := _definition(formula.content)):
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
