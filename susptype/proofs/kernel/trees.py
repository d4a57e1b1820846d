"""Proofs, as the search hands them to the checker."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from susptype.proofs.kernel.terms import Expr, Var, leaf, substitute
from susptype.proofs.kernel.theory import Block, Claim


class By(Enum):
    #: The goal's own form. `choice` is the side of a disjunction, and `terms` has a witness or a
    #: new name.
    FORM = "form"
    #: The rule, hypothesis or local assumption number `choice`, at `terms`.
    RULE = "rule"
    HYPOTHESIS = "hypothesis"
    ASSUMPTION = "assumption"


class Derivation(NamedTuple):
    """How a goal follows from the hypotheses. `parts` derive what that leaves to show."""

    by: By
    choice: int = 0
    terms: tuple[Expr, ...] = ()
    parts: tuple[Derivation, ...] = ()

    def walk(self) -> Iterator[Derivation]:
        yield self
        for part in self.parts:
            yield from part.walk()


class Start(NamedTuple):
    """Assume the premises."""


class Done(NamedTuple):
    derivation: Derivation


class Split(NamedTuple):
    """Take each way in which a hypothesis can have been derived."""

    hypothesis: int


class Entry(NamedTuple):
    """A `block` that is added to the context, with new `names`, and `values` for its variables.

    `facts` derives the block's facts, in the context as it was before.
    """

    block: Block
    names: tuple[Var, ...]
    values: tuple[Expr, ...]
    facts: tuple[Derivation, ...] = ()

    def at(self, atoms: tuple[Expr, ...]) -> tuple[Expr, ...]:
        own, terms = self.block.names + self.block.variables, (*map(leaf, self.names), *self.values)
        return tuple(substitute(atom, dict(zip(own, terms, strict=True))) for atom in atoms)


class Apply(NamedTuple):
    """Use `claim` at `values`. It is a lemma, or else a member of the group that is being proved.

    It is used in a context that has some more `bare` names, and after those, more `entries`.
    """

    claim: Claim
    bare: tuple[Var, ...]
    entries: tuple[Entry, ...]
    values: tuple[Expr, ...]
    premises: tuple[Derivation, ...]

    @property
    def names(self) -> tuple[Var, ...]:
        return self.bare + tuple(name for entry in self.entries for name in entry.names)

    @property
    def assumed(self) -> tuple[Expr, ...]:
        return tuple(atom for entry in self.entries for atom in entry.at(entry.block.assumed))


class Detach(NamedTuple):
    """Use a hypothesis that is an implication, at `values` for its own variables."""

    hypothesis: int
    values: tuple[Expr, ...]
    premise: Derivation


class Have(NamedTuple):
    """The first case proves an implication, and the second has it as a hypothesis."""

    formula: Expr


class Decide(NamedTuple):
    """In the first case an atom or an equation holds, and in the second its negation does."""

    formula: Expr


class Destruct(NamedTuple):
    """Take each constructor that the value of a variable can start with."""

    variable: Var


class Strengthen(NamedTuple):
    """A function does not use the argument at `position`, for which its result has no place."""

    variable: Var
    position: int


class Absurd(NamedTuple):
    """Derive what a hypothesis denies."""

    hypothesis: int
    derivation: Derivation


class Same(NamedTuple):
    """Equate two values of one expression, or two entries of the context that share a name."""

    first: int
    second: int


Step = Start | Done | Split | Apply | Detach | Have | Decide | Destruct | Strengthen | Absurd | Same


class Proof(NamedTuple):
    """A step, and a proof of each case that it leaves. What it adds is numbered from `fresh`."""

    step: Step
    fresh: int
    cases: tuple[Proof, ...] = ()

    def steps(self) -> Iterator[Step]:
        todo = [self]
        while todo:
            proof = todo.pop()
            yield proof.step
            todo += proof.cases[::-1]


class Rank(NamedTuple):
    """A fixed number in a measure, by which one member of a group comes before another."""

    value: int


#: One thing that an induction is on: the derivation of the premise of this number, the value of
#: this variable, or a rank.
Part = int | Var | Rank


class Member(NamedTuple):
    """One of the claims that are proved together, by induction on its `measure`.

    Measures are compared lexicographically, and all in one group have one length.
    """

    claim: Claim
    measure: tuple[Part, ...]
    proof: Proof


def derivations_in(step: Step) -> tuple[Derivation, ...]:
    if isinstance(step, Apply):
        return (*(fact for entry in step.entries for fact in entry.facts), *step.premises)
    if isinstance(step, Detach):
        return (step.premise,)
    return (step.derivation,) if isinstance(step, Done | Absurd) else ()


def cited(step: Step) -> Iterator[int]:
    """The numbers of the hypotheses that a step rests on."""
    if isinstance(step, Split | Absurd | Detach):
        yield step.hypothesis
    elif isinstance(step, Same):
        yield from step
    for derivation in derivations_in(step):
        yield from (part.choice for part in derivation.walk() if part.by is By.HYPOTHESIS)
