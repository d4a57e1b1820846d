"""Parses λProlog into raw syntax, which has positions and no meaning yet."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from susptype.judgments.arithmetic import real_literal
from susptype.support.errors import IllTyped, LimitExceeded, Location, ParseError, SusptypeError
from susptype.support.grammars import Grammar, text_of
from susptype.support.lalr import Parser, summarise
from susptype.support.limits import MAX_DIGITS
from susptype.support.source import Source
from susptype.syntax.builder import Builder
from susptype.syntax.walk import preorder

GRAMMAR = os.path.join(os.path.dirname(__file__), "prolog.lark")
STARTS = ("file", "rest", "goal")
FIXITIES = ("infix", "infixl", "infixr", "prefix", "prefixr", "postfix", "postfixl")
#: The keywords that a declaration can turn into ordinary names.
KEYWORDS = frozenset(
    ["sig", "module", "import", "local", "localkind", "closed", "exportdef", "useonly",
     "typeabbrev", *FIXITIES]
)  # fmt: skip
#: A character that may stand inside a name.
NAME_PART = r"[\w\-+*/^<>=`'?@#$&!~]"
_COMMENT_MARK = re.compile(r"/\*|\*/")
_ESCAPE = re.compile(
    r'""|\\(?:\s+\\|c\s*|\^[@-z]|[0-7]{3}|[0-7]|x[0-9a-fA-F]{1,2}|u\{[0-9a-fA-F]{1,6}\}|(?s:.))'
)
_NEGATIONS = r"(?:=?\\==?|\\\+)(?![-+*/^<>=])"
#: How other languages say that two terms differ. Here these are names like any other.
INEQUALITIES = frozenset(["!=", "!==", "/=", "=/=", "<>", "~="])
_MARKS = {f"`{mark}`" for mark in r", ; :- => & = + - * / < > =< >= <= ! ( [ \ :".split()}  # noqa: SIM905
_STARTS = (*KEYWORDS, "type", "accumulate", "accum_sig", "use_sig", "pred", "mode")
_PHRASES: list[tuple[str, str, set[str]]] = [
    ("`kind`", "a declaration", {f"`{word}`" for word in _STARTS}),
    ("STRING", "a term", {"NAME", "CONS", "INTEGER", "REAL", *_MARKS}),
    ("NAME", "a name", {"CONS"}),
    ("INTEGER", "a precedence", set()),
]  # fmt: skip


class Raw(NamedTuple):
    """A piece of syntax: its form, extent, text and parts."""

    form: str
    start: int
    end: int
    text: str = ""
    parts: Any = ()


def walk(root: Raw) -> Iterator[Raw]:
    """`root` and all its parts, from left to right."""
    return preorder(root, lambda raw: raw.parts)


class RawStatement(NamedTuple):
    """`word` is the statement's keyword, or "clause". `home` has read it."""

    word: str
    names: list[Raw]
    value: Any
    start: int
    end: int
    home: RawBuilder

    def words(self) -> Iterator[str]:
        """Every name that the statement declares or uses."""
        parts = walk(self.value) if isinstance(self.value, Raw) else ()
        return (raw.text for raw in (*self.names, *parts) if raw.form in ("word", "applied"))


@cache
def grammar() -> Parser:
    return Parser(Grammar(text_of(GRAMMAR), STARTS, "NAME"))


def _without_comments(text: str, string: str, marked: list[int]) -> tuple[str, int | None]:
    """The text with spaces for its comments, which nest; and where one is left open, if one is.

    The offset of each comment that starts with `%!` is added to `marked`.
    """
    starts, done, position = re.compile(string + r"|%[^\n]*|/\*"), 0, 0
    pieces: list[str] = []
    while match := starts.search(text, position):
        position = match.end()
        depth = int(match[0] == "/*")
        if match[0].startswith("%!"):
            marked.append(match.start())
        while depth:
            mark = _COMMENT_MARK.search(text, position)
            if mark is None:
                return "".join([*pieces, text[done : match.start()]]), match.start()
            depth, position = depth + (1 if mark[0] == "/*" else -1), mark.end()
        if match[0][0] != '"':
            pieces += [text[done : match.start()], " " * (position - match.start())]
            done = position
    return "".join([*pieces, text[done:]]), None


def _unescape(match: re.Match[str]) -> str:
    code = match[0][1:]
    if code[0].isspace() or code[0] == "c":
        return ""
    if code[0] == "^" and len(code) == 2:
        return chr(ord(code[1]) - 64)
    if code[0] in "01234567" or (code[0] == "x" and len(code) > 1):
        return chr(int(code[1:], 16) if code[0] == "x" else int(code, 8))
    if code[0] == "u" and len(code) > 1 and int(code[2:-1], 16) <= sys.maxunicode:
        return chr(int(code[2:-1], 16))
    if code not in 'btnr\\"':
        raise ParseError(f"`\\{code}` is not an escape")
    return {"b": "\b", "t": "\t", "n": "\n", "r": "\r"}.get(code, code)


def not_in_prolog(operator: str) -> str:
    """What to write for another language's negation or inequality."""
    meant = "not G" if operator == "\\+" else "not (A = B)"
    return f"λProlog has no `{operator}`; write `{meant}`"


class RawBuilder(Builder):
    string_pattern = r'"(?:[^"\\\n]|\\\s+\\|\\(?s:.))*"'

    def __init__(self, source: Source, stops_at_end: bool = True) -> None:
        super().__init__(source)
        self._marked: list[int] = []
        self.text, unclosed = _without_comments(source.text, self.string_pattern, self._marked)
        self.statements: list[RawStatement] = []
        #: The names in the declarations that could not be read.
        self.unread: set[str] = set()
        end = rf"(?:\A|\.)\s*+(?P<found>end)(?!{NAME_PART})"
        if stops_at_end and "end" in self.text and (match := self._next(end, 0)):
            self.text = self.text[: match.start("found")]
        elif unclosed is not None:
            raise ParseError("this comment is not closed", source.locate(unclosed, unclosed + 2))

    def marked_comments(self) -> list[Location]:
        return [self.source.locate(start, len(self.source.text)) for start in self._marked]

    def _next(self, pattern: str, offset: int) -> re.Match[str] | None:
        """The next match outside strings of a pattern that has a group named `found`."""
        matches = re.compile(f"{self.string_pattern}|{pattern}").finditer(self.text, offset)
        return next((match for match in matches if match["found"]), None)

    def parser(self) -> Parser:
        return grammar()

    def parse_goal(self) -> Raw:
        try:
            goal: Raw = self.parser().parse(self, "goal")
        except ParseError as error:
            raise self.explained(error, 0, 0)[0] from None
        return goal

    def read(self) -> list[SusptypeError]:
        """Collect the file's statements, going on after each one that cannot be read."""
        errors: list[SusptypeError] = []
        start, offset = "file", 0
        while len(errors) < 1000:
            try:
                self.parser().parse(self, start, offset)
                break
            except SusptypeError as error:
                position = max(offset, self.source.offset(error.location))
                first = max(offset, self.statements[-1].end if self.statements else 0)
                blanks = len(self.text[first:position]) - len(self.text[first:position].lstrip())
                width = error.location.width if error.location else 0
                errors.append(self.explained(error, first + blanks, position + width)[0])
            end = self._next(r"(?P<found>\.(?![0-9]))", position)
            words = re.findall(f"{NAME_PART}+", self.text[first : end.end() if end else None])
            if not set(words).isdisjoint({"kind", *_STARTS} - {"sig", "module"}):
                self.unread.update(words)
            if end is None:
                break
            start, offset = "rest", end.end()
        return errors

    def explained(self, error: SusptypeError, start: int, end: int) -> tuple[SusptypeError, bool]:
        """The error for a failed statement, with hints; and whether it only lacks a full stop."""
        from susptype.syntax.hints import missing_stop, prolog_hints

        if (foreign := self.foreign_negation(error)) is not None:
            return foreign, False
        error.notes += prolog_hints(self.text, self.source.offset(error.location))
        keywords = {"kind", *_STARTS} - self.demoted - {"pred", "mode"}
        error, resume = missing_stop(self.source, self.text, start, end, keywords, error)
        return error, resume is not None

    def foreign_negation(self, error: SusptypeError) -> ParseError | None:
        """A better error, if this one is at or beside Prolog's `\\=`, `\\==`, `=\\=` or `\\+`.

        Their backslash is read as that of an abstraction, so the first error is of no help.
        """
        where = error.location
        if where is None or not isinstance(error, ParseError | IllTyped):
            return None
        start = self.source.offset(where)
        last = start + where.width
        pattern = re.compile(rf"{self.string_pattern}|[\s)]*+(?P<found>{_NEGATIONS})|[\s)]+")
        for match in pattern.finditer(self.text, start - where.column + 1, last + 80):
            if match["found"] and match.start() <= last and start <= match.end():
                place = self.source.locate(*match.span("found"))
                return ParseError(not_in_prolog(match["found"]), place)
        return None

    def describe(self, terminals: list[str]) -> list[str]:
        return summarise(terminals, _PHRASES)

    def raw(self, form: str, text: str = "", parts: Any = ()) -> Raw:
        return Raw(form, self.start, self.end, text, parts)

    def add(self, word: str, names: list[Raw], value: Any = None) -> None:
        self.statements.append(RawStatement(word, names, value, self.start, self.end, self))

    def link(self, v: list[Any]) -> None:
        self.add(*v)

    def declare_kind(self, v: list[Any]) -> None:
        self.add("kind", *v)

    def declare_type(self, v: list[Any]) -> None:
        self.add("type", *v)
        self.demoted |= KEYWORDS.intersection(name.text for name in v[0])

    def declare_attribute(self, v: list[Any]) -> None:
        self.add(*v)

    def abbreviate(self, v: list[Any]) -> None:
        self.add("typeabbrev", *v)

    def declare_fixity(self, v: list[Any]) -> None:
        self.add(v[0], v[1], int(self.integer(v[2:]).text))

    def clause(self, v: list[Any]) -> None:
        self.add("clause", [], v[0])

    def kind_type(self, v: list[Any]) -> int:
        return 0

    def kind_arrow(self, v: list[Any]) -> int:
        if v[0]:
            raise ParseError("a type constructor takes types, and not other constructors")
        return int(v[1]) + 1

    def word(self, v: list[Any]) -> Raw:
        return Raw("word", self.start, self.end, v[0])

    def arrow(self, v: list[Any]) -> Raw:
        return self.raw("arrow", "", v)

    def type_application(self, v: list[Any]) -> Raw:
        first: Raw = v[0]
        if len(v) == 1:
            return first
        if first.form not in ("word", "applied"):
            raise ParseError("only a type constructor takes arguments")
        return self.raw("applied", first.text, [*first.parts, *v[1:]])

    def sequence(self, v: list[Any]) -> Raw:
        return self.raw("sequence", "", v)

    def abstraction(self, v: list[Any]) -> Raw:
        *before, binder, body = v
        start = binder.start
        while binder.form == "group" and len(binder.parts[0].parts) == 1:
            binder = binder.parts[0].parts[0]
        name, *type_ = binder.parts if binder.form == "annotated" else [binder]
        if name.form != "word" or name.text in (",", ";", ":-"):
            raise ParseError(
                "expected a variable before `\\`", self.source.locate(binder.start, binder.end)
            )
        return self.sequence([*before, Raw("lambda", start, self.end, name.text, [body, *type_])])

    def annotated(self, v: list[Any]) -> Raw:
        return self.raw("annotated", "", v)

    def annotated_group(self, v: list[Any]) -> Raw:
        return self.annotated([self.group(v[:1]), v[1]])

    def integer(self, v: list[Any]) -> Raw:
        if len(v[0]) > MAX_DIGITS:
            raise LimitExceeded(f"this number has more than the limit of {MAX_DIGITS:,} digits")
        return self.raw("literal", str(int(v[0])))

    def real(self, v: list[Any]) -> Raw:
        return self.raw("literal", real_literal(float(v[0])))

    def string(self, v: list[Any]) -> Raw:
        return self.raw("literal", '"' + _ESCAPE.sub(_unescape, v[0][1:-1]) + '"')

    def group(self, v: list[Any]) -> Raw:
        return self.raw("group", "", v)

    def bracket(self, v: list[Any]) -> Raw:
        return self.raw("list", "", v)
