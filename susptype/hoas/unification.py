"""Unification of terms with Python binders. Meta variables come from `Language.meta`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from susptype import unify as core_unify
from susptype.hoas import types
from susptype.hoas.term import Term, coerce, of_variable, raw_of, type_for_use, variables_of
from susptype.reduce.metas import replace_metas
from susptype.syntax import terms as core
from susptype.syntax.errors import Undecided
from susptype.syntax.node import CONSTANT, Node
from susptype.syntax.walk import transform

T = TypeVar("T")
Substitution = dict[Term[Any], Term[Any]]


class _Problem:
    """A variable that is no meta variable takes part as a constant."""

    def __init__(self, left: Term[Any], right: Term[Any]) -> None:
        self.language = left.language
        coerce(self.language, right, type_for_use(left), lambda: "the right side")
        self.variables = {v.node.name: v for side in (left, right) for v in variables_of(side)}
        known = dict(
            zip(
                self.variables,
                types.readable(*(v.type for v in self.variables.values())),
                strict=True,
            )
        )
        self.rigid = {name for name, v in self.variables.items() if v.kind != "meta"}
        self.types = {
            name: known[name] for name, v in self.variables.items() if not types.holes(v.type)
        }
        signature = self.language.signature.copy()
        signature.constants.update({name: known[name] for name in self.rigid})
        constants = {name: core.Const(name) for name in self.rigid}
        first, second = (replace_metas(raw_of(side), constants) for side in (left, right))
        self.arguments = (first, second, signature, ())

    def substitution(self, values: Mapping[str, core.Term]) -> Substitution:
        def variable(node: Node) -> Node:
            return (
                core.Meta(node.name)
                if isinstance(node, core.Const) and node.name in self.rigid
                else node
            )

        variables = dict(self.variables)
        return {
            of_variable(self.language, variables[name]): self.language._adopt(
                transform(value, variable, CONSTANT), variables, variables[name].type
            )
            for name, value in values.items()
        }


def unify(left: Term[T], right: Term[T]) -> Substitution | None:
    """The most general unifier, or None if there is no unifier.

    Raises `Undecided` outside the pattern fragment, where `unifiers` searches.
    """
    problem = _Problem(left, right)
    outcome = core_unify.unify(*problem.arguments, types=problem.types)
    if isinstance(outcome, core_unify.Postponed):
        raise Undecided("this problem is outside the pattern fragment; `unifiers` searches it")
    return (
        problem.substitution(outcome.substitution)
        if isinstance(outcome, core_unify.Solved)
        else None
    )


def unifiers(left: Term[T], right: Term[T]) -> Iterator[Substitution]:
    """Huet's procedure, lazily. If there may be more than it gives, it ends with `Undecided`."""
    problem = _Problem(left, right)
    for answer in core_unify.preunifiers(*problem.arguments, types=problem.types):
        yield problem.substitution(answer.unifier)
