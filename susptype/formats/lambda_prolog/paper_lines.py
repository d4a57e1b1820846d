"""Reads the `%! rule` and `%! notation` lines, which say how a language looks on paper.

They change no verdict, so whatever is wrong with one is a warning, and the line is passed over.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from susptype.formats.lambda_prolog.entailments import part
from susptype.formats.lambda_prolog.raw import KEYWORDS, RawBuilder
from susptype.formats.lambda_prolog.scope import Scope
from susptype.formats.lambda_prolog.theorem_lines import (
    NOTATION_FORM,
    Passage,
    is_plain_word,
    passages,
)
from susptype.support.errors import Location, Notice, ParseError, SusptypeError
from susptype.support.hooks import hook
from susptype.support.source import Source
from susptype.support.suggestions import did_you_mean
from susptype.syntax.shapes import spine
from susptype.syntax.terms import App, Const, Index, Lam, Meta, Term

_TEMPLATE = re.compile(r'=\s*(?P<quoted>"(?P<template>(?:[^"\\\n]|\\.)*)")')
_COMMENT = re.compile(r"%[^\n]*")
_PRECEDENCE = re.compile(r"-?[0-9]{1,9}")
_SIDES = ("left", "right", "none")
_Entry: TypeAlias = str | tuple[str, int] | tuple[str, int, str]


class NotationLine(NamedTuple):
    """A `pattern` and its `entry`, as `hoas.Printer` takes them."""

    pattern: Term
    entry: _Entry
    location: Location


def _is_applied_to_its_variables(body: Term, depth: int) -> bool:
    head, args = spine(body)
    return isinstance(head, Meta) and args == [Index(n) for n in range(depth, 0, -1)]


def _bare(argument: Term) -> Term:
    r"""In a pattern, `x\ M x` says what `x\ M` says."""
    binders, body = [], argument
    while isinstance(body, Lam):
        binders.append(body.name)
        body = body.body
    if not _is_applied_to_its_variables(body, len(binders)):
        return argument
    body = spine(body)[0]
    for name in reversed(binders):
        body = Lam(body, name)
    return body


def _pattern(source: Source, scope: Scope) -> Term:
    builder = RawBuilder(source, stops_at_end=False)
    if scope.is_elpi:
        from susptype.formats.lambda_prolog.elpi_dialect import ElpiBuilder

        builder = ElpiBuilder(source)
    builder.demoted |= KEYWORDS
    pattern, args = spine(scope.elaborator(builder).term(builder.parse_goal()))
    constants = scope.signature.constants
    if isinstance(pattern, Const) and pattern.name not in constants:
        name = pattern.name
        if name in scope.signature.kinds:
            raise ParseError(f"`{name}` is a kind, and only a constant has a notation")
        raise ParseError(f"`{name}` is not declared{did_you_mean(name, constants)}")
    for arg in args:
        pattern = App(pattern, _bare(arg))
    return pattern


def _entry(template: str, words: list[str]) -> _Entry:
    """`words` follow the template."""
    if not template.strip():
        raise ParseError("this template is empty")
    sides = [word for word in words if word in _SIDES]
    numbers = [int(word) for word in words if _PRECEDENCE.fullmatch(word)]
    if sides[1:] or numbers[1:] or len(sides) + len(numbers) < len(words):
        raise ParseError("only `left`, `right` or `none`, and a precedence, may follow a template")
    if sides:
        return template, numbers[0] if numbers else 0, sides[0]
    return (template, numbers[0]) if numbers else template


def _notation(passage: Passage, scope: Scope) -> NotationLine:
    """Raises a located error if the line is wrong."""
    source, text = passage.source, passage.source.text
    start, found = text.index("notation") + len("notation"), _TEMPLATE.search(text)
    if found is None or not text[start : found.start()].strip():
        raise ParseError(NOTATION_FORM, passage.first)
    written = text[start : found.start()].strip()
    start = text.index(written, start)
    place = pattern_place = source.locate(start, start + len(written))
    try:
        pattern = _pattern(part(source, start, found.start()), scope)
        head = spine(pattern)[0]
        type_ = scope.signature.constants.get(head.name) if isinstance(head, Const) else None
        form_of = hook("hoas.printing", "form_of")
        form_of(pattern, " ".join(written.split()), "", type_)
        place = source.locate(found.start("quoted"), len(text))
        words = _COMMENT.sub("", text[found.end() :]).strip().removesuffix(".").split()
        entry = _entry(re.sub(r'\\(["\\])', r"\1", found["template"]), words)
        form_of(pattern, written, entry, type_)
    except SusptypeError as error:
        raise error.at(place) from None
    return NotationLine(pattern, entry, pattern_place)


class PaperLines:
    """The names of clauses and the notation of constants that a module has, or has taken in."""

    def __init__(self) -> None:
        #: Each name, by the location of its clause.
        self.names: dict[Location, str] = {}
        #: Each line, by the constant of its pattern and the number of arguments there.
        self.notations: dict[tuple[str, int], NotationLine] = {}

    def take(self, other: PaperLines, renamed: Mapping[str, str]) -> None:
        """Add those of another module. The constants that it keeps to itself are `renamed`."""
        self.names |= other.names
        for (name, arity), line in other.notations.items():
            self.notations[renamed.get(name, name), arity] = line

    def read(self, builder: RawBuilder, scope: Scope) -> list[Notice]:
        """Add the lines of the file that `builder` has read. Gives the warnings about them."""
        found = passages(builder.marked_comments(), None, scope.signature.constants)
        rules = {passage.first: name for passage in found if (name := passage.rule_name)}
        warnings = self._name_clauses(rules, builder) if rules else []
        for passage in (passage for passage in found if passage.is_notation):
            try:
                self._add_notation(_notation(passage, scope))
            except SusptypeError as error:
                message = f"this notation is not used: {error.message}"
                warnings.append(Notice(message, error.location))
        return warnings

    def _add_notation(self, line: NotationLine) -> None:
        """It replaces a line from another file, but not one from its own."""
        head, args = spine(line.pattern)
        assert isinstance(head, Const)
        known = self.notations.get((head.name, len(args)))
        if known is not None and known.location.file == line.location.file:
            message = f"`{head.name}` has a notation already, at line {known.location.line}"
            raise ParseError(message, line.location)
        self.notations[head.name, len(args)] = line

    def _name_clauses(self, rules: Mapping[Location, str], builder: RawBuilder) -> list[Notice]:
        source, warnings = builder.source, []
        clauses = [statement for statement in builder.statements if statement.word == "clause"]
        starts = [clause.start for clause in clauses]
        holders = {name: clause for clause, name in self.names.items()}
        for comment, name in rules.items():
            offset = source.offset(comment)
            number = bisect_left(starts, offset)
            if number and clauses[number - 1].end > offset - comment.column + 1:
                problem = "it must stand on a line of its own, above its clause"
            elif number == len(clauses):
                problem = "no clause follows it"
            elif (clause := source.locate(starts[number], clauses[number].end)) in self.names:
                problem = f"the next clause is called `{self.names[clause]}` already"
            elif name in holders:
                problem = f"the clause at {holders[name].file}:{holders[name].line} has it already"
            else:
                self.names[clause], holders[name] = name, clause
                continue
            if not is_plain_word(name):  # otherwise it may be a remark, as `rule below` is
                warnings.append(Notice(f"the name `{name}` is not used: {problem}", comment))
        return warnings
