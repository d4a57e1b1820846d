"""Recovers the types inside a core term, for the terms that were not built call by call."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from susptype.hoas import types
from susptype.hoas.typings import Draft
from susptype.hoas.variables import Role, Variable
from susptype.support.errors import IllTyped
from susptype.syntax import terms as core
from susptype.syntax.context import EMPTY
from susptype.syntax.signature import Signature
from susptype.syntax.types import Type
from susptype.syntax.walk import metas
from susptype.typing.derivation import Assumptions
from susptype.typing.inference import Goal, Inference
from susptype.typing.solver import Namer

_WRONG_TYPE = "this term does not have the type that it is used at"


def saturate(
    signature: Signature, parts: Iterable[tuple[core.Term, Type]], type_of: Callable[[str], Type]
) -> None:
    """Solve holes so that each part has the type beside it.

    `type_of` gives the type of each meta variable by its name. Raises `IllTyped`, after which
    the holes are of no use.
    """
    assumed = Assumptions()
    inference = Inference(signature, assumed, Namer())
    for raw, type_ in parts:
        assumed.logical.update({meta.name: type_of(meta.name) for meta in metas(raw)})
        goal = Goal(EMPTY, raw, 0)
        if not inference.run(goal):
            break
        inference.expect(goal, type_)
    if inference.failure is None:
        inference.settle_overloads()
    if inference.failure is not None or inference.solver.is_cyclic():
        raise IllTyped(_WRONG_TYPE)


def new_metas(found: Mapping[str, Type], draft: Draft) -> dict[str, Variable]:
    """A new meta variable for each name, of the type that was found for it."""
    variables = {name: Variable(name, type_, Role.META) for name, type_ in found.items()}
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
