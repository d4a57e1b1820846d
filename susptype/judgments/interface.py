"""What running and proving need of whatever holds the clauses."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from susptype.judgments.answers import Answers
from susptype.judgments.primitives import to_standard_error
from susptype.judgments.program import Program
from susptype.support.errors import Location, Notice
from susptype.support.source import Source
from susptype.syntax.node import Node
from susptype.syntax.shapes import apply
from susptype.syntax.terms import Const, Term
from susptype.syntax.types import TypeCon
from susptype.syntax.walk import metas

#: What a statement without premises is given. Unlike `true`, `=` cannot be declared anew.
NO_PREMISES = apply(Const("=", TypeCon("int")), [Const("0"), Const("0")])


class Theorem(NamedTuple):
    """Wherever the goal `given` holds, so does `then`. Both are as the user wrote them.

    Whatever needs to know how a variable is quantified asks here. It must not look at a reduct or
    a translation of the goals, from which a variable may have gone.
    """

    name: str
    given: Term
    then: Term
    text: str
    location: Location | None
    #: The variables that are written before the colon.
    declared: tuple[str, ...] = ()

    @property
    def universal(self) -> list[str]:
        """The variables of the premises, with one for each `_` there, and the declared ones."""
        names = [meta.name for meta in metas(self.given)]
        written = [meta.name for meta in metas(self.then)]
        return list(dict.fromkeys([*names, *(name for name in self.declared if name in written)]))

    @property
    def existential(self) -> list[str]:
        """All the other variables of the conclusion."""
        universal = set(self.universal)
        return [meta.name for meta in metas(self.then) if meta.name not in universal]

    @property
    def witnesses(self) -> list[str]:
        """The existential variables that a verdict mentions, since each might be a slip."""
        return [name for name in self.existential if not name.startswith("_")]


class Unread(NamedTuple):
    """Some `%!` lines that state no theorem, their `text`, and a `message` about them."""

    message: str
    text: str
    location: Location
    #: Whether they look so much like a statement that "all is proved" would mislead.
    is_claim: bool

    @property
    def name(self) -> str:
        """What a report calls them. No theorem has such a name."""
        return f"line {self.location.line} of {os.path.basename(self.location.file)}"


class Judgments(Protocol):
    """Some clauses, and the notation in which their goals are read and printed."""

    #: The warnings about the goals that have been read.
    warnings: list[Notice]
    #: The claims that `theorems` has come upon, and has not read.
    unread: list[Unread]

    def goals(self, *sources: Source | Term) -> list[Term]:
        """Read one goal, or two that share their variables, and give them their type arguments."""

    def theorem(self, name: str, given: Source | Term, then: Source | Term) -> Theorem: ...

    def theorems(self) -> list[Theorem]:
        """Those that the file states, in order."""

    def program(self, goals: Sequence[Term]) -> Program:
        """The clauses, made ready to prove `goals` and their instances."""

    def show(self, node: Node, max_length: int = ...) -> str: ...

    def show_equation(self, left: Term, right: Term, max_length: int = ...) -> str: ...

    def say(self, node: Node) -> str:
        """`show` for a message, cut short if it is long."""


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
