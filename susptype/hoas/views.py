"""Head-normal views, for `match`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from susptype.hoas import types
from susptype.hoas.term import (
    Term,
    as_function,
    new_variable,
    of_variable,
    raw_of,
    require_scope,
    type_for_use,
    variable_of,
)
from susptype.hoas.variables import Heap, Variable, members, merge
from susptype.reduce.equality import open_with
from susptype.reduce.machine import Machine
from susptype.reduce.readback import normal_form
from susptype.reduce.values import arguments, delay
from susptype.syntax import terms as core
from susptype.syntax.errors import IllTyped
from susptype.syntax.types import Arrow, Type
from susptype.syntax.walk import Recursion, run
from susptype.typing.solver import Hole

if TYPE_CHECKING:
    from susptype.hoas.language import Language


@dataclass(frozen=True)
class View:
    """`\\binders. head args`. The binders are fresh, and the head a constant or a variable."""

    binders: tuple[Term[Any], ...]
    head: Term[Any]
    args: tuple[Term[Any], ...]
    #: The head's name, if it is a constant.
    name: str | None


def saturate(
    language: Language, raw: core.Term, type_: Type, variables: Mapping[str, Variable]
) -> None:
    """Record in the unknowns of `type_`, and of the variables' types, all that `raw` demands."""
    scope: list[Type] = []

    def visit(node: core.Term, expected: Type) -> Recursion[None]:
        head, args = core.spine(node)
        if isinstance(head, core.Lam):
            found: Type = Arrow(head.annotation or Hole(), Hole())
        elif isinstance(head, core.Index):
            found = scope[-head.index]
        elif isinstance(head, core.Meta):
            found = variables[head.name].type
        else:
            assert isinstance(head, core.Const)
            found = type_for_use(language.constant(head.name, *head.type_args))
        domains: list[Type] = []
        rest = found
        for _ in args:
            if (arrow := as_function(rest)) is None:
                raise IllTyped("this term does not have the type that it is used at")
            domains.append(arrow.domain)
            rest = arrow.codomain
        if not types.equate(expected, rest):
            raise IllTyped("this term does not have the type that it is used at")
        if isinstance(head, core.Lam) and isinstance(found, Arrow):
            scope.append(found.domain)
            yield visit(head.body, found.codomain)
            scope.pop()
        for arg, domain in zip(args, domains, strict=True):
            yield visit(arg, domain)

    run(visit(raw, type_))


def _find(heap: Heap | None, name: str) -> Variable:
    return next(variable for variable in members(heap) if variable.node.name == name)


def view(term: Term[Any]) -> View:
    """The head normal form of `term`, with definitions unfolded and the arguments suspended."""
    require_scope(term)
    language, type_, free = term.language, type_for_use(term), term._free
    machine = Machine(definitions=language.signature.definitions)
    binders = []
    with types.LOCK:
        value = machine.whnf(term._value or delay(raw_of(term)))
        while value.stuck is None:
            arrow = as_function(type_)
            assert arrow is not None and isinstance(value.term, core.Lam)
            binders.append(new_variable(language, value.term.name or "x", arrow.domain, "fresh"))
            type_, free = arrow.codomain, merge(free, binders[-1]._free)
            value = machine.whnf(open_with(value, delay(variable_of(binders[-1]).node)))
        symbol, values = value.stuck.head.term, arguments(value.stuck)
        if isinstance(symbol, core.Const):
            head, name = language.constant(symbol.name, *symbol.type_args), symbol.name
        else:
            assert isinstance(symbol, core.Meta)
            head, name = of_variable(language, _find(free, symbol.name)), None
        rest, domains = type_for_use(head), []
        for _ in values:
            arrow = as_function(rest)
            assert arrow is not None
            domains.append(arrow.domain)
            rest = arrow.codomain
        types.equate(type_, rest)
        # In `app f x` the result does not say what `x` is: the arguments themselves must.
        for argument, domain in zip(values, domains, strict=True):
            if types.holes(domain):
                known = {variable.node.name: variable for variable in members(free)}
                saturate(language, normal_form(machine, argument), domain, known)
        args = tuple(Term[Any](language, v, d, free) for v, d in zip(values, domains, strict=True))
    return View(tuple(binders), head, args, name)
