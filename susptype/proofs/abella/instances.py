"""A predicate at one type. A lemma about all its derivations is stated for each such instance."""

from __future__ import annotations

from typing import NamedTuple

from susptype.proofs.abella.goals import Clause, unwrapped
from susptype.proofs.abella.notation import Notation, type_from
from susptype.proofs.abella.phrases import Phrase
from susptype.proofs.kernel.sequents import Sequent, types_in
from susptype.proofs.kernel.terms import Expr
from susptype.proofs.kernel.theory import Theory, predicate_of
from susptype.syntax.shapes import split_arrows
from susptype.syntax.types import Type
from susptype.syntax.walk import type_variables


class Instance(NamedTuple):
    predicate: str
    type: Type

    @property
    def domains(self) -> list[Type]:
        return list(split_arrows(self.type)[0])

    @property
    def variables(self) -> list[str]:
        return [f"Y_{number + 1}" for number in range(len(self.domains))]


def typed_phrase(theory: Theory, notation: Notation, sequent: Sequent) -> Phrase:
    """A phrase that holds the variables of `sequent` to their types. It is not for writing."""
    phrase = Phrase(notation, {})
    for variable, type_ in types_in(theory, sequent).items():
        phrase.require(phrase.type_of(variable), type_from(type_))
    return phrase


class Instances:
    """Each method gives None for an atom whose type is not settled."""

    def __init__(self, theory: Theory, notation: Notation) -> None:
        self._theory, self._notation = theory, notation

    def only(self, predicate: str) -> Instance | None:
        type_ = self._notation.type_of(predicate)
        return None if type_variables(type_) else Instance(predicate, type_)

    def _settled(self, phrase: Phrase, goals: list[Expr]) -> list[Instance | None]:
        names = [predicate_of(unwrapped(goal)[1]) for goal in goals]
        types = map(phrase.settled, list(map(phrase.type_of_predicate, goals, names)))
        pairs = zip(names, types, strict=True)
        return [None if own is None else Instance(name, own) for name, own in pairs]

    def in_sequent(self, atom: Expr, sequent: Sequent) -> Instance | None:
        if only := self.only(predicate_of(atom)):
            return only
        return self._settled(typed_phrase(self._theory, self._notation, sequent), [atom])[0]

    def in_clause(self, clause: Clause, head: Instance) -> list[Instance | None]:
        """Those of the conditions."""
        phrase = Phrase(self._notation, {})
        phrase.require(phrase.type_of_predicate(clause.head, head.predicate), head.type)
        return self._settled(phrase, clause.conditions)

    def atom(self, instance: Instance) -> str:
        return " ".join([self._notation.constant(instance.predicate), *instance.variables])

    def binders(self, instance: Instance) -> list[str]:
        if self.only(instance.predicate):
            return instance.variables
        pairs = zip(instance.variables, instance.domains, strict=True)
        return [f"({name} : {self._notation.type(type_, {})})" for name, type_ in pairs]
