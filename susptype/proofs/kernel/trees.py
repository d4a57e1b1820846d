"""Proofs, as the search hands them to the checker."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from susptype.proofs.kernel.terms import Expr, Var
from susptype.proofs.kernel.theory import Claim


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
    """Assume the premises. The induction, if there is one, is on the premise of this number."""

    induction: int | None


class Done(NamedTuple):
    derivation: Derivation


class Split(NamedTuple):
    """Take each way in which a hypothesis can have been derived."""

    hypothesis: int


class Apply(NamedTuple):
    """Use a `lemma` at `values`, under new `names` and `assumed` atoms.

    With no lemma, it is the induction hypothesis.
    """

    lemma: Claim | None
    names: tuple[Var, ...]
    assumed: tuple[Expr, ...]
    values: tuple[Expr, ...]
    premises: tuple[Derivation, ...]


class Absurd(NamedTuple):
    """Derive what a hypothesis denies."""

    hypothesis: int
    derivation: Derivation


class Same(NamedTuple):
    """Equate two values of one expression, or two assumptions about the same names."""

    first: int
    second: int


Step = Start | Done | Split | Apply | Absurd | Same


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


def derivations_in(step: Step) -> tuple[Derivation, ...]:
    if isinstance(step, Apply):
        return step.premises
    return (step.derivation,) if isinstance(step, Done | Absurd) else ()


def cited(step: Step) -> Iterator[int]:
    """The numbers of the hypotheses that a step rests on."""
    if isinstance(step, Split | Absurd):
        yield step.hypothesis
    elif isinstance(step, Same):
        yield from step
    for derivation in derivations_in(step):
        yield from (part.choice for part in derivation.walk() if part.by is By.HYPOTHESIS)
