"""Goals as text, in λProlog's notation, against a module's clauses."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from susptype.formats.lambda_prolog import printer
from susptype.formats.lambda_prolog.entailments import (
    Entailment,
    entailments,
    misplaced,
    refuse_arrows,
    with_blanks,
)
from susptype.formats.lambda_prolog.hints import HintLine, Hints
from susptype.formats.lambda_prolog.preparation import Preparation, link
from susptype.formats.lambda_prolog.raw import KEYWORDS, RawBuilder
from susptype.formats.lambda_prolog.readings import read_formula
from susptype.formats.lambda_prolog.theorem_lines import TheoremLine, passages
from susptype.judgments.clauses import (
    Clause,
    clauses_of,
    conjunction_of,
    conjuncts_of,
    opened,
    reduced,
)
from susptype.judgments.interface import NO_PREMISES, Theorem, Unread, implications_of
from susptype.judgments.program import Program
from susptype.judgments.roles import atoms_of
from susptype.judgments.unfolding import unfolded
from susptype.reduce.conversion import normalize
from susptype.support.errors import (
    LimitExceeded,
    Location,
    NotAClause,
    Notice,
    ParseError,
    SusptypeError,
)
from susptype.support.limits import MAX_LENGTH, MAX_STATEMENT
from susptype.support.source import Source
from susptype.syntax.node import Node
from susptype.syntax.shapes import apply, spine
from susptype.syntax.terms import Const, Meta, Term
from susptype.syntax.types import Type
from susptype.syntax.walk import constants_of


def place_of(source: Source | Term) -> Location | None:
    return source.locate(0, len(source.text)) if isinstance(source, Source) else None


def _require_small(goal: Term, location: Location | None) -> None:
    """A statement is normalised before any search starts, so no time limit covers that."""
    try:
        normalize(goal, max_steps=2 * MAX_STATEMENT, max_size=MAX_STATEMENT)
    except LimitExceeded:
        message = f"this reduces to more than {MAX_STATEMENT:,} nodes, or takes as long to reduce"
        raise LimitExceeded(message, location) from None


def _both(first: Term, second: Term) -> Term:
    """A comma groups to the left, so a conjunction that is built by this prints no parentheses."""
    return conjunction_of([first, second])


class _Part(NamedTuple):
    """A goal that is not typed yet, where it stands, and what has read it if it was text."""

    goal: Term
    location: Location | None = None
    builder: RawBuilder | None = None


def _other_premises(premises: _Part, found: Sequence[Entailment]) -> list[Term]:
    """The conjuncts of `premises`, but for the blanks that stand for the entailments."""
    builder = premises.builder
    assert builder is not None
    missing, others = {entailment.arrow.start: entailment for entailment in found}, []
    for conjunct in conjuncts_of(premises.goal):
        extent = builder.extent(conjunct) if isinstance(conjunct, Meta) else None
        if extent is None or missing.pop(extent[0], None) is None:
            others.append(conjunct)
    for entailment in missing.values():
        raise misplaced(builder.source, entailment.arrow, "inside another goal")
    return others


class ModuleJudgments:
    """A module's clauses, and the notation that it declares."""

    def __init__(
        self,
        prepared: Preparation,
        comments: list[Location],
        path: str | None,
        names: Mapping[Location, str],
    ) -> None:
        """The marked `comments` may state theorems. `path` is the module's, if it is λProlog.

        `names` has those of the clauses, by their locations.
        """
        self.prepared, self.scope = prepared, prepared.scope
        self._comments, self._path, self._names = comments, path, names
        #: The warnings about the goals that have been read.
        self.warnings: list[Notice] = []
        self.unread: list[Unread] = []

    def _builder(self, source: Source) -> RawBuilder:
        if self.scope.is_elpi:
            from susptype.formats.lambda_prolog.elpi_dialect import ElpiBuilder

            builder = ElpiBuilder(source)
            for error in builder.unsupported():
                raise error
            builder.demoted |= KEYWORDS
            return builder
        plain = RawBuilder(source, stops_at_end=False)
        plain.demoted |= KEYWORDS
        return plain

    def _part(self, source: Source | Term) -> _Part:
        if not isinstance(source, Source):
            return _Part(source)
        builder = self._builder(source)
        return _Part(self._read(builder), place_of(source), builder)

    def goals(self, *sources: Source | Term) -> list[Term]:
        """Read some goals that share their variables, and give them their type arguments."""
        return self._typed(list(map(self._part, sources)))

    def goals_about(self, *terms: tuple[Source | Term, Callable[[Term], Term]]) -> list[Term]:
        """`goals`, for terms of any type. Each comes with a function that makes a goal of it."""
        parts = [(self._part(source), goal_of) for source, goal_of in terms]
        return self._typed([part._replace(goal=goal_of(part.goal)) for part, goal_of in parts])

    def _typed(self, parts: Sequence[_Part], is_statement: bool = False) -> list[Term]:
        read = [(goal, builder) for goal, _, builder in parts if builder is not None]
        constants = constants_of(goal for goal, _ in read) if self.scope.is_elpi else ()
        if any(self.scope.signature.type_of(name) is None for name in constants):
            from susptype.formats.lambda_prolog.undeclared import infer_undeclared

            if self.scope is self.prepared.scope:  # the new constants are for these goals alone
                self.scope = self.scope.copy()
            self.warnings += infer_undeclared(self.scope, read)
        goals = []
        try:
            for goal, location, _ in parts:
                goals.append(unfolded(goal, self.scope.signature))
                typed = [self.scope.instances(goals[-1])]
                if is_statement:
                    _require_small(typed[0], location)
                self._check_assumptions(typed[0], location)
            if len(goals) > 1:
                typed = [self.scope.instances(conjunction_of(goals))]
        except SusptypeError as error:
            for _, builder in read:
                builder.place(error)
            raise
        while len(typed) < len(goals):
            typed += spine(typed.pop())[1]
        return typed

    def _read(self, builder: RawBuilder, is_clause: bool = False) -> Term:
        formula, elaborator = read_formula(self.scope, builder, builder.parse_goal(), is_clause)
        self.warnings += elaborator.warnings
        return formula

    def read_clauses(self, source: Source, formula: Term | None) -> list[Clause]:
        """The clauses that a text states. If its `formula` is given, the text is not read."""
        builder, location = self._builder(source), place_of(source)
        try:
            formula = unfolded(formula or self._read(builder, True), self.scope.signature)
            typed = self.scope.instances(formula, is_clause=True)
            clauses = clauses_of(typed, self.scope.origin([]), location)
        except SusptypeError as error:
            raise builder.place(error).at(location) from None
        for condition, _ in (pair for clause in clauses for pair in clause.conditions):
            self._check_assumptions(condition, location)
        return clauses

    def _written(self, goal: Source | Term) -> str:
        text = goal.text if isinstance(goal, Source) else self.show(normalize(goal))
        return " ".join(text.split())

    def theorem(
        self,
        name: str,
        given: Source | Term | None,
        then: Source | Term,
        declared: tuple[str, ...] = (),
    ) -> Theorem:
        """The variables that are `declared` are universal, wherever they occur."""
        constants = self.scope.signature.constants
        found = list(entailments(given, constants)) if isinstance(given, Source) else []
        if isinstance(then, Source):
            refuse_arrows(then, constants)
        parts = []
        if found and isinstance(given, Source):
            whole = self._part(with_blanks(given, found))
            if others := _other_premises(whole, found):
                parts.append(whole._replace(goal=conjunction_of(others)))
        elif given is not None:
            parts.append(self._part(given))
        has_goals = bool(parts)
        parts += (self._part(side) for each in found for side in (each.given, each.then))
        *sides, conclusion = self._typed([*parts, self._part(then)], is_statement=True)
        premises = sides.pop(0) if has_goals else NO_PREMISES
        pairs = list(zip(sides[::2], sides[1::2], strict=True))
        implications = implications_of(pairs, [premises, conclusion], declared)
        text = " ==> ".join(self._written(side) for side in (given, then) if side is not None)
        if declared:
            text = f"for all {' '.join(declared)}: {text}"
        return Theorem(name, premises, conclusion, text, None, declared, implications)

    def _stated(self, line: TheoremLine) -> Theorem:
        theorem = self.theorem(line.name, line.given, line.then, tuple(line.variables))
        theorem = theorem._replace(
            location=line.location, is_joined=line.is_joined, is_lemma=line.is_lemma
        )
        for name, place in line.variables.items():
            if name not in theorem.universal:
                self.warnings.append(Notice(f"the statement has no variable `{name}`", place))
        return theorem

    def theorems(self) -> list[Theorem]:
        found: dict[str, Theorem] = {}
        hints: dict[int, HintLine] = {}
        is_below_unread = False  # a hint there is not meant for the last statement that was read
        for passage in passages(self._comments, self._path, self.scope.signature.constants):
            if passage.rule_name or passage.is_notation:
                continue
            line, hint = passage.theorem(), None if is_below_unread else passage.hint()
            if hint is not None:
                if not found:
                    message = "a hint follows its statement, but there is none above this one"
                    raise ParseError(message, hint.location)
                if hints.setdefault(len(found) - 1, hint) is not hint:
                    raise ParseError(f"`{[*found][-1]}` already has a hint", hint.location)
            elif line is None:
                self._pass_over(unread := passage.unread())
                is_below_unread |= unread.is_claim and unread.location.file == self._path
            elif line.name in found:
                raise ParseError(f"there is already a theorem `{line.name}`", line.location)
            elif line.is_joined and not found:
                message = f"`and` joins `{line.name}` to the statement above it, but there is none"
                raise ParseError(f"{message}; start the first with `theorem`", line.location)
            else:
                found[line.name], is_below_unread = self._stated(line), False
        return self._with_hints(list(found.values()), hints)

    def _with_hints(self, theorems: list[Theorem], lines: dict[int, HintLine]) -> list[Theorem]:
        """`lines` has each hint under the number of its statement."""

        def read(source: Source) -> Term:
            return self._typed([self._part(source)], is_statement=True)[0]

        hints = Hints(self.scope.signature, read, self.say)
        for number, line in lines.items():
            theorems[number] = theorems[number]._replace(hint=hints.hint(line, theorems, number))
        return theorems

    def _pass_over(self, unread: Unread) -> None:
        if unread.is_claim:
            self.unread.append(unread)
        else:
            self.warnings.append(unread.warning())

    def _check_assumptions(self, goal: Term, location: Location | None) -> None:
        try:
            list(atoms_of(reduced(goal), self.scope.signature.interpreted))
        except NotAClause as error:
            raise NotAClause(f"in an assumption, {error.message}", location) from None

    def program(self, goals: Sequence[Term]) -> Program:
        """The clauses, made ready to prove `goals` and their instances."""
        if self.scope is self.prepared.scope:
            return Program(self.prepared.linked, goals, self)
        return Program(link(self.prepared.clauses, self.scope), goals, self)

    def read(self, text: str) -> tuple[Term, Type]:
        """A term of any type, with its type arguments, and that type."""
        builder = self._builder(Source(text, "<string>"))
        term = self.scope.elaborator(builder).term(builder.parse_goal())
        return self.scope.typed(term, None)

    def show(self, node: Node, max_length: int = MAX_LENGTH) -> str:
        return printer.show(node, self.scope, max_length)

    def show_equation(self, left: Term, right: Term, max_length: int = MAX_LENGTH) -> str:
        """`left = right`, with the parentheses that it needs to be read back as a goal."""
        return printer.show_equation(left, right, self.scope, max_length)

    def say(self, node: Node) -> str:
        return self.scope.say(node)

    def rule_name(self, location: Location) -> str | None:
        return self._names.get(location)

    def clause_text(self, location: Location) -> str:
        """As it is written, if that is on one short line, and otherwise as it is printed."""
        written = location.text[location.column - 1 :][: location.width]
        if written.endswith(".") and len(written) <= 200 and not re.search(r"%|/\*", written):
            return written[:-1].rstrip()
        texts = []
        for clause in self.prepared.clauses_at.get(location, ()):
            head, conditions = opened(clause)
            whole = apply(Const(":-"), [head, reduce(_both, conditions)]) if conditions else head
            texts.append(self.say(whole))
        return ". ".join(texts)

    def cite(self, location: Location) -> str:
        """The name of the clause at `location`, or else the clause."""
        return self.rule_name(location) or self.clause_text(location)
