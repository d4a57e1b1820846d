"""A theorem at values for its variables. An instance is typed as a whole, and not goal by goal."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice, product
from typing import NamedTuple

from susptype.judgments.clauses import conjunction_of
from susptype.judgments.interface import Implication, Theorem
from susptype.judgments.program import Program
from susptype.proofs.counterexamples.result import Instance
from susptype.proofs.logic.tuning import TUNING
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.syntax.shapes import apply, arrows, spine
from susptype.syntax.terms import App, Const, Term
from susptype.syntax.types import Type, TypeCon
from susptype.syntax.walk import (
    erase_types,
    map_types,
    substitute_types,
    type_variables,
    written_types,
)
from susptype.typing.elaboration import with_type_arguments
from susptype.typing.problem import Problem, Typing

#: A constant that takes a value for each variable, at that variable's type. No text can spell it.
_ALL = Const(" instance")


class Goals(NamedTuple):
    """The two sides of a theorem at one instance, and the `types` that were chosen for it."""

    given: Term
    then: Term
    types: dict[str, Type]
    #: Whether `query` may run for ever at `then`, which has been shown to have no derivation.
    is_endless: bool = False
    implications: tuple[Implication, ...] = ()


def _variables_in(term: Term) -> list[str]:
    return type_variables(TypeCon("", *written_types(term)))


def _at(values: dict[str, Type], term: Term) -> Term:
    return map_types(term, partial(substitute_types, values=values))


def _mapped(
    implications: tuple[Implication, ...], change: Callable[[Term], Term]
) -> tuple[Implication, ...]:
    return tuple(i._replace(given=change(i.given), then=change(i.then)) for i in implications)


class Instances:
    """Those of `theorem`, whose `variables` are the universal ones that have names.

    `choices` has the types to try for a type variable.
    """

    def __init__(self, program: Program, theorem: Theorem, choices: list[Type]) -> None:
        self.variables = [name for name in theorem.universal if " " not in name]
        self._choices, self.has_types = choices, bool(program.types.carried)
        self._given, self._then = normalize(theorem.given), normalize(theorem.then)
        #: The premises for a search, which may settle their type variables in its own way.
        self.given = erase_types(self._given, keep_ground=True)
        self.then = erase_types(self._then, keep_ground=True)
        self._implications = _mapped(theorem.implications, normalize)
        self.implications = _mapped(self._implications, partial(erase_types, keep_ground=True))
        whole = conjunction_of(theorem.goals)
        known = Problem(whole, program.signature).solve().assumptions.logical
        self._types = {name: known[name] for name in self.variables}
        self._signature = program.signature.copy()
        self._signature.enter(_ALL.name, arrows(list(self._types.values()), TypeCon("o")))

    def typing(self, values: Instance) -> Typing | None:
        """The typing of `values`, which may have unknowns, as values of the variables."""
        whole = apply(_ALL, [values[name] for name in self.variables])
        return Problem(whole, self._signature).attempt()

    def conclusion(self, values: Instance) -> Term:
        """That at `values`, where no clause selects by type."""
        return replace_metas(self.then, values)

    def goals(self, instance: Instance) -> Iterator[Goals]:
        """The goals at `instance`. If clauses select by type, they come at several typings."""
        if not self.has_types:
            given, then = (replace_metas(g, instance) for g in (self.given, self.then))
            implications = _mapped(self.implications, partial(replace_metas, values=instance))
            yield Goals(given, then, {}, implications=implications)
            return
        typing = self.typing(instance)
        if typing is None:
            return
        typed = with_type_arguments(typing.derivation, self._signature)
        parameters = self._signature.parameters_of(_ALL.name)
        # A type that only one side has is left open there, as it would be in a query.
        shared = set(_variables_in(self._given)) & set(_variables_in(self._then))
        shared |= {n for i in self._implications for n in _variables_in(App(i.given, i.then))}
        inner, outer = _variables_in(typed), sorted(shared - set(parameters))
        for choice in self._typings(len(inner) + len(outer)):
            head, values = spine(_at(dict(zip(inner, choice, strict=False)), typed))
            assert isinstance(head, Const)
            types = dict(zip(parameters, head.type_args, strict=True))
            types |= zip(outer, choice[len(inner) :], strict=True)
            at = dict(zip(self.variables, values, strict=True))
            given, then = (replace_metas(_at(types, g), at) for g in (self._given, self._then))
            chosen = {name: substitute_types(t, types) for name, t in self._types.items()}
            chosen = {name: type_ for name, type_ in chosen.items() if type_ != self._types[name]}
            implications = _mapped(self._implications, partial(_at, types))
            implications = _mapped(implications, partial(replace_metas, values=at))
            yield Goals(given, then, chosen, implications=implications)

    def _typings(self, count: int) -> list[tuple[Type, ...]]:
        """Choices for `count` type variables: one type for all of them first, and then mixtures."""
        alike = [(type_,) * count for type_ in self._choices]
        mixed = islice(product(self._choices, repeat=count), TUNING.typings)
        return list(dict.fromkeys([*alike, *mixed]))[: TUNING.typings]
