"""Recovers the types inside a core term, for the terms that were not built call by call."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from susptype.hoas import types
from susptype.hoas.typings import Draft
from susptype.hoas.variables import Variable
from susptype.syntax import terms as core
from susptype.syntax.errors import IllTyped
from susptype.syntax.signature import Signature
from susptype.syntax.types import Arrow, Type
from susptype.syntax.walk import Recursion, run
from susptype.typing.solver import Hole, instantiate

_WRONG_TYPE = "this term does not have the type that it is used at"


def saturate(
    signature: Signature, parts: Iterable[tuple[core.Term, Type]], type_of: Callable[[str], Type]
) -> None:
    """Solve holes so that each part, a term with no suspensions, has the type beside it.

    `type_of` gives the type of each meta variable by its name. Raises `IllTyped`.
    """
    scope: list[Type] = []
    overloaded: list[tuple[Type, list[Type]]] = []

    def constant(node: core.Const) -> Type:
        declared, parameters = signature.type_of(node.name), signature.parameters_of(node.name)
        if declared is None:
            raise IllTyped(f"unknown constant `{node.name}`")
        values = dict(zip(parameters, node.type_args, strict=False))
        type_ = instantiate(declared, values)
        if node.name in signature.overloads:
            overloaded.append((values[parameters[0]], signature.overloads[node.name]))
        return type_

    def visit(node: core.Term, expected: Type) -> Recursion[None]:
        head, args = core.spine(node)
        if isinstance(head, core.Lam):
            found: Type = Arrow(head.annotation or Hole(), Hole())
        elif isinstance(head, core.Index):
            found = scope[-head.index]
        elif isinstance(head, core.Meta):
            found = type_of(head.name)
        else:
            assert isinstance(head, core.Const)
            found = constant(head)
        domains = domains_of(found, len(args), expected)
        if isinstance(head, core.Lam) and isinstance(found, Arrow):
            scope.append(found.domain)
            yield visit(head.body, found.codomain)
            scope.pop()
        for arg, domain in zip(args, domains, strict=True):
            yield visit(arg, domain)

    for raw, type_ in parts:
        run(visit(raw, type_))
    _settle(overloaded)


def new_metas(found: Mapping[str, Type], draft: Draft) -> dict[str, Variable]:
    """A new meta variable for each name, of the type that was found for it."""
    variables = {name: Variable(name, type_, "meta") for name, type_ in found.items()}
    for name, variable in variables.items():
        draft.introduce(variable, found[name])
    return variables


def domains_of(function: Type, count: int, result: Type) -> list[Type]:
    """The types of `count` arguments with which `function` gives `result`. Raises `IllTyped`."""
    domains = []
    for _ in range(count):
        if (arrow := types.as_function(function)) is None:
            raise IllTyped(_WRONG_TYPE)
        domains.append(arrow.domain)
        function = arrow.codomain
    if not types.equate(result, function):
        raise IllTyped(_WRONG_TYPE)
    return domains


def _settle(overloaded: list[tuple[Type, list[Type]]]) -> None:
    """Give each overloaded constant the first type that all those tied to it allow."""
    choices: dict[int, tuple[Type, list[Type]]] = {}
    for type_, allowed in overloaded:
        type_ = types.walk(type_)
        _, so_far = choices.get(id(type_), (type_, allowed))
        choices[id(type_)] = (type_, [choice for choice in so_far if choice in allowed])
    for type_, allowed in choices.values():
        if not any(types.equate(type_, choice) for choice in allowed):
            raise IllTyped(_WRONG_TYPE)
