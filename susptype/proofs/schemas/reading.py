"""Reads the text of one schema."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

from susptype.proofs.schemas.parts import Part, Shape
from susptype.support.errors import LimitExceeded, Location, ParseError
from susptype.support.grammars import Grammar, text_of
from susptype.support.lalr import Actions, Parser, summarise
from susptype.support.limits import MAX_DIGITS, MAX_SCHEMA
from susptype.support.source import Source
from susptype.support.suggestions import did_you_mean
from susptype.syntax.names import unquote

_CALLS = {
    word: Shape[word.upper()]
    for word in ("monus", "min", "max", "len", "lev", "constant", "logical")
}
_SIGNS = {"==": "=", "=<": "<=", "≤": "<=", "≥": ">=", "≠": "!="}
_PHRASES: list[tuple[str, str, set[str]]] = [
    ("`#`", "a term or an environment", {"NAME", "`(`", "`[[`", "`{{`", "`nil`", "`\\`", "`@`"}),
    ("NUMBER", "a number", {"NAME", "`(`"}),
    ("NAME", "a name", {"QUOTED"}),
    ("COMPARISON", "a comparison", set()),
]


class Written(NamedTuple):
    """A schema as it was written, before any check of its variables."""

    name: str
    left: Part
    right: Part
    conditions: list[Part]
    location: Location
    #: The statement without its first word, and the offset in the source at which it ends.
    text: str
    end: int


@cache
def grammar() -> Parser:
    path = os.path.join(os.path.dirname(__file__), "schema.lark")
    return Parser(Grammar(text_of(path), ("schema",), ""))


class _Parts(Actions):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.count = 0

    def describe(self, terminals: list[str]) -> list[str]:
        return summarise([terminal for terminal in terminals if terminal.isascii()], _PHRASES)

    def part(self, shape: Shape, parts: list[Any], text: str = "") -> Part:
        self.count += 1
        if self.count > MAX_SCHEMA:
            raise LimitExceeded(f"this schema has more than the limit of {MAX_SCHEMA:,} parts")
        return Part(shape, tuple(parts), self.here(), text)

    def __getattr__(self, action: str) -> Callable[[list[Any]], Part]:
        if action.upper() not in Shape.__members__:
            raise AttributeError(action)
        return partial(self.part, Shape[action.upper()])

    def variable(self, v: list[Any]) -> Part:
        return self.part(Shape.VARIABLE, [], v[0])

    def numeral(self, v: list[Any]) -> Part:
        if len(v[0]) > MAX_DIGITS:
            raise LimitExceeded(f"this number has more than the limit of {MAX_DIGITS:,} digits")
        return self.part(Shape.NUMERAL, [], str(int(v[0])))

    def dummy(self, v: list[Any]) -> Part:
        """The original calculus's `@n`, which means `(#1, n + 1)`."""
        one = self.numeral(["1"])
        entry = [self.part(Shape.INDEX, [one]), self.part(Shape.PLUS, [v[0], one]), v[1]]
        return self.part(Shape.CONS, entry)

    def comparison(self, v: list[Any]) -> Part:
        return self.part(Shape.COMPARISON, [v[0], v[2]], _SIGNS.get(v[1], v[1]))

    def call(self, v: list[Any]) -> Part:
        name, *arguments = v
        if name not in _CALLS:
            hint = did_you_mean(name, _CALLS) or f"; there are {', '.join(_CALLS)}"
            raise ParseError(f"there is no function `{name}`{hint}")
        count = len(_CALLS[name].operands)
        if len(arguments) != count:
            raise ParseError(f"`{name}` takes {'one argument' if count == 1 else 'two arguments'}")
        return self.part(_CALLS[name], arguments)

    def schema(self, v: list[Any]) -> Written:
        self.is_done = True
        place = self.source.locate(self.start, self.start + len(v[0]))
        text = self.text[self.start : self.end]
        return Written(unquote(v[0]), v[1], v[2], v[3], place, text, self.end)


def read_schema(source: Source, offset: int = 0) -> Written:
    """The schema that starts at `offset`, after the word `schema`. Raises `ParseError`."""
    written: Written = grammar().parse(_Parts(source), "schema", offset)
    return written
