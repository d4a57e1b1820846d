"""What running and proving need of whatever holds the clauses."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Sequence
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


class Implication(NamedTuple):
    """A premise that is itself a statement: wherever `given` holds, so does `then`.

    The variables that occur nowhere else in its theorem are its own. They are `universal` in it, or
    `existential` if only `then` has them. Its other variables are the theorem's universal ones.
    """

    given: Term
    then: Term
    universal: tuple[str, ...]
    existential: tuple[str, ...]

    @property
    def shared(self) -> list[str]:
        """Its variables that are the theorem's."""
        own = {*self.universal, *self.existential}
        return [name for name in _names(self.given, self.then) if name not in own]


def _names(*goals: Term) -> list[str]:
    return list(dict.fromkeys(meta.name for goal in goals for meta in metas(goal)))


def implications_of(
    sides: Sequence[tuple[Term, Term]], others: Sequence[Term], declared: Iterable[str]
) -> tuple[Implication, ...]:
    """The implications with these `sides`, in a theorem whose remaining goals are `others`."""
    places = Counter([*declared, *_names(*others), *(n for pair in sides for n in _names(*pair))])
    found = []
    for given, then in sides:
        universal = tuple(name for name in _names(given) if places[name] == 1)
        existential = (name for name in _names(then) if places[name] == 1 and name not in universal)
        found.append(Implication(given, then, universal, tuple(existential)))
    return tuple(found)


class Hint(NamedTuple):
    """How to prove a statement. It narrows the search, and has no part in what is true.

    An induction is on a `premise` or on a `variable`, and never on both.
    """

    #: A position in `conjuncts_of(normalize(theorem.given))`. The translated statement has that
    #: premise at the same position.
    premise: int | None = None
    #: The name of one of the theorem's universal variables.
    variable: str | None = None
    #: The names of the statements to use. Each stands earlier, or is joined to this one by `and`.
    using: tuple[str, ...] | None = None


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
    #: The premises that are no goals, and so are not in `given`.
    implications: tuple[Implication, ...] = ()
    #: Whether it starts with `and`, and so is proved together with the statement above it.
    is_joined: bool = False
    hint: Hint | None = None
    #: Whether it starts with `lemma`.
    is_lemma: bool = False

    @property
    def goals(self) -> list[Term]:
        """`given`, the two sides of each implication, and `then`."""
        sides = (side for each in self.implications for side in (each.given, each.then))
        return [self.given, *sides, self.then]

    @property
    def universal(self) -> list[str]:
        """The variables of the premises, with one for each `_` there, and the declared ones.

        An implication's own variables are not among them.
        """
        shared = (name for implication in self.implications for name in implication.shared)
        written = _names(self.then)
        declared = (name for name in self.declared if name in written)
        return list(dict.fromkeys([*_names(self.given), *shared, *declared]))

    @property
    def existential(self) -> list[str]:
        """All the other variables of the conclusion."""
        universal = set(self.universal)
        return [meta.name for meta in metas(self.then) if meta.name not in universal]

    @property
    def witnesses(self) -> list[str]:
        """The existential variables that a verdict mentions, since each might be a slip."""
        return [name for name in self.existential if not name.startswith("_")]


def joined_to(theorems: Sequence[Theorem], number: int) -> range:
    """The number of a statement, and those of the ones below it that `and` joins to it."""
    end = number + 1
    while end < len(theorems) and theorems[end].is_joined:
        end += 1
    return range(number, end)


class Unread(NamedTuple):
    """Some `%!` lines that state no theorem, their `text`, and a `message` about them."""

    message: str
    text: str
    location: Location
    #: Whether they look so much like a statement that "all is proved" would mislead.
    is_claim: bool

    def warning(self) -> Notice:
        return Notice(self.message, self.location)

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
        """Read some goals that share their variables, and give them their type arguments."""

    def theorem(
        self,
        name: str,
        given: Source | Term | None,
        then: Source | Term,
        declared: tuple[str, ...] = (),
    ) -> Theorem: ...

    def theorems(self) -> list[Theorem]:
        """Those that the file states, in order."""

    def program(self, goals: Sequence[Term]) -> Program:
        """The clauses, made ready to prove `goals` and their instances."""

    def show(self, node: Node, max_length: int = ...) -> str: ...

    def show_equation(self, left: Term, right: Term, max_length: int = ...) -> str: ...

    def say(self, node: Node) -> str:
        """`show` for a message, cut short if it is long."""

    def rule_name(self, location: Location) -> str | None:
        """The name of the clause at `location`, if it has one."""

    def clause_text(self, location: Location) -> str:
        """The clause at `location`, cut short if it is long."""

    def cite(self, location: Location) -> str:
        """The name of the clause at `location`, or else the clause."""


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
