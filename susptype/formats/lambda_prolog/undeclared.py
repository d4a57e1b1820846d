"""Infers types for the constants that an Elpi file uses without declaring them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from susptype.formats.lambda_prolog.builtins import PROP
from susptype.formats.lambda_prolog.elpi_dialect import LIBRARY
from susptype.formats.lambda_prolog.raw import RawBuilder
from susptype.formats.lambda_prolog.scope import Scope
from susptype.support.errors import Location, Notice, Unsupported
from susptype.support.suggestions import did_you_mean
from susptype.syntax.node import CONSTANT, Node
from susptype.syntax.shapes import split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Meta, Term
from susptype.syntax.types import Type, TypeCon, TypeVar
from susptype.syntax.walk import constants_of, nodes, substitute_types, transform
from susptype.typing.problem import Problem
from susptype.typing.solver import Cycle, Hole, Namer, Solver, instantiate

#: Starts the name of the meta variable that stands for an undeclared constant.
_PREFIX = "constant "
#: After this many constants have turned out to need several types, all are given every type.
_RESTARTS = 50

_Uses = dict[str, Type]


def infer_undeclared(scope: Scope, formulas: list[tuple[Term, RawBuilder]]) -> list[Notice]:
    """Give the undeclared constants their types, and warn of each where it is first used."""
    places: dict[str, Location | None] = {}
    for term, home in formulas:
        names = set(_undeclared_in(term, scope.signature)) - places.keys()
        for node in nodes(term) if names else ():
            if isinstance(node, Const) and node.name in names:
                places.setdefault(node.name, home.locate([node]))
    for name, place in places.items():
        if name in LIBRARY:
            raise Unsupported(f"susptype does not support Elpi's library, as in `{name}`", place)
    constants, built_in = scope.signature.constants, scope.signature.interpreted
    hints = {name: did_you_mean(name, constants, built_in=built_in) for name in places}
    _declare_inferred([term for term, _ in formulas], scope.unrestricted())
    return [
        Notice(
            f"`{name}` is not declared, and is taken to have the type"
            f" `{scope.say(scope.signature.constants[name])}`{hints[name]}",
            place,
        )
        for name, place in places.items()
    ]


def _undeclared_in(term: Term, signature: Signature) -> list[str]:
    return sorted(name for name in constants_of([term]) if signature.type_of(name) is None)


def _declare_inferred(formulas: Sequence[Term], signature: Signature) -> list[str]:
    """Declare each undeclared constant of `formulas` in `signature`, and give their names.

    A constant gets the one type that all its uses agree on. If there is none, it gets every type.
    Where nothing says what sort of data a constant builds, a new type is made for that.
    """
    uses: list[_Uses] = []
    loose: set[str] = set()
    for formula in formulas:
        if names := _undeclared_in(formula, signature):
            found = _uses_in(formula, set(names), signature)
            uses += [found] if found else []
            loose.update(() if found else names)
    names = sorted({name for use in uses for name in use} | loose)
    for attempt in count():
        types, culprit = _agree(uses, set(names) if attempt > _RESTARTS else loose)
        if culprit is None:
            break
        loose.add(culprit)
    fresh = (name for n in count(1) if (name := f"t{n}") not in signature.kinds)
    sorts: dict[str, Type] = {}
    for type_ in types.values():
        target = split_arrows(type_)[1]
        if isinstance(target, TypeVar) and target.name not in sorts:
            signature.declare_kind(kind := next(fresh))
            sorts[target.name] = TypeCon(kind)
    for name in names:
        inferred = substitute_types(types[name], sorts) if name in types else TypeVar("A")
        signature.declare(name, _renamed(inferred))
    return names


def _renamed(type_: Type) -> Type:
    """`type_`, with its variables named from `A` on."""
    return Solver(Namer()).resolve(instantiate(type_, {}))


def _uses_in(formula: Term, names: set[str], signature: Signature) -> _Uses | None:
    """The most general types that one formula allows, if it allows one type for each name."""

    def change(node: Node) -> Node:
        is_undeclared = isinstance(node, Const) and node.name in names
        return Meta(_PREFIX + node.name) if is_undeclared and isinstance(node, Const) else node

    typing = Problem(
        transform(formula, change, CONSTANT), signature, expected=PROP, flexible=True
    ).attempt()
    if typing is None:
        return None
    return {name: typing.assumptions.logical[_PREFIX + name] for name in sorted(names)}


def _agree(uses: Sequence[_Uses], loose: set[str]) -> tuple[_Uses, str | None]:
    """The types that all formulas agree on; or else the name of a constant that has none."""
    solver = Solver(Namer())
    types: _Uses = {}
    for use in uses:
        unknowns: dict[str, Type] = {}
        for name in (name for name in use if name not in loose):
            if not solver.unify(types.setdefault(name, Hole()), instantiate(use[name], unknowns)):
                return {}, name
    for name, type_ in types.items():
        try:
            types[name] = solver.resolve(type_)
        except Cycle:
            return {}, name
    return types, None
