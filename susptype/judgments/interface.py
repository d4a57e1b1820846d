"""The public ways to run judgments, and what they need of whatever holds the clauses."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol, runtime_checkable

from susptype.judgments.answers import Answers
from susptype.judgments.primitives import to_standard_error
from susptype.judgments.program import Program
from susptype.support.arguments import checked
from susptype.support.errors import Location, Notice
from susptype.support.limits import MAX_INFERENCES
from susptype.support.source import Source
from susptype.syntax.node import Node
from susptype.syntax.terms import Term
from susptype.syntax.walk import metas


class Theorem(NamedTuple):
    """Wherever the goal `given` holds, so does `then`, whose own variables are existential."""

    name: str
    given: Term
    then: Term
    text: str
    location: Location | None


def existentials(given: Term, then: Term) -> list[str]:
    """The named variables that `then` alone has."""
    shared = metas(given)
    return [meta.name for meta in metas(then) if meta not in shared and meta.name[0] != "_"]


class Judgments(Protocol):
    """Some clauses, and the notation in which their goals are read and printed."""

    #: The warnings about the goals that have been read.
    warnings: list[Notice]

    def goals(self, *sources: Source) -> list[Term]:
        """Read one goal, or two that share their variables, and give them their type arguments."""

    def theorem(self, name: str, given: Source, then: Source) -> Theorem: ...

    def theorems(self) -> list[Theorem]:
        """Those that the file states, in order."""

    def program(self, goals: Sequence[Term]) -> Program:
        """The clauses, made ready to prove `goals` and their instances."""

    def show(self, node: Node, max_length: int = ...) -> str: ...

    def show_equation(self, left: Term, right: Term, max_length: int = ...) -> str: ...

    def say(self, node: Node) -> str:
        """`show` for a message, cut short if it is long."""


@runtime_checkable
class HasClauses(Protocol):
    """A `Module`."""

    def judgments(self) -> Judgments: ...


def answers_to(
    judgments: Judgments,
    goal: Term,
    deepening: bool,
    max_depth: int | None,
    max_inferences: int,
    proofs: bool,
) -> Answers:
    return Answers(
        judgments.program([goal]),
        goal,
        deepening=deepening,
        max_depth=max_depth,
        max_inferences=max_inferences,
        proofs=proofs,
        output=to_standard_error,
    )


@checked
def query(
    module: HasClauses,
    goal: str,
    *,
    deepening: bool = False,
    max_depth: int | None = None,
    max_inferences: int = MAX_INFERENCES,
    proofs: bool = False,
) -> Answers:
    """The `Answers` to the λProlog `goal`, by the clauses of `module`. They are found on demand.

    The search is depth first, or by iterative `deepening`. `proofs` keeps each answer's proof.
    Raises the module's first error, and `ParseError` or `IllTyped` for the goal. Iterating raises
    `LimitExceeded` beyond `max_depth` or `max_inferences`, and `Undecided` for a goal that cannot
    run.
    """
    judgments = module.judgments()
    [term] = judgments.goals(Source(goal, "<goal>"))
    return answers_to(judgments, term, deepening, max_depth, max_inferences, proofs)
