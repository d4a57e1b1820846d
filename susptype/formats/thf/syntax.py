"""THF's syntax alone: its parser, its syntax errors, and where each statement of a file stands."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from susptype.formats.thf.builtins import name_of
from susptype.support.errors import Location, ParseError, SusptypeError
from susptype.support.grammars import Grammar, text_of
from susptype.support.lalr import Parser, summarise
from susptype.support.source import Source
from susptype.syntax.builder import Builder

OTHER_LANGUAGES = ("tff", "tcf", "fof", "cnf", "tpi")

# These match to the end of the text, or of the line, if they are not closed.
_COMMENT = r"%[^\n]*|/\*(?s:.*?)(?:\*/|\Z)"
_QUOTATION = r"""'(?:[^'\\\n]|\\.)*+'?|"(?:[^"\\\n]|\\.)*+"?"""
_BLANKS = re.compile(rf"(?:\s|{_COMMENT})*+")
_WORD = re.compile(rf"{_COMMENT}|({_QUOTATION}|[`$]*+\w+)|[`$]+")
_SIGN = re.compile(rf"{_COMMENT}|{_QUOTATION}|(<<|==)")
_GAP = re.compile(rf"({_QUOTATION})|(?:\s|{_COMMENT})++")
#: The end of a statement, outside quotations and comments; or the start of the next, on a new line.
_BOUNDARY = re.compile(
    rf"{_COMMENT}|{_QUOTATION}|"
    rf"(?P<end>\){_BLANKS.pattern}\.|\n(?=(?:thf|{'|'.join(OTHER_LANGUAGES)}|include)\())"
)


def _marks(text: str) -> set[str]:
    return {f"`{mark}`" for mark in text.split()}


_NAMES = {"LOWER", "QUOTED", "INTEGER"} | _marks("inference introduced file theory creator")
_OPENERS = {"UPPER", "DEFINED", "DISTINCT", "FRACTION", "POLYMORPHIC", "MODAL", *_NAMES}
_OPENERS |= _marks("( [ { ~ $let ! ? ^ # @+ @- !> ?*")
_JOINERS = _marks("<=> => <= <~> ~| ~& & | = != > * + << --> ==")
_PHRASES = [
    ("`include`", "`thf` or `include`", {"LOWER", "the end"}),
    ("POLYMORPHIC", "a formula", _OPENERS | _JOINERS),
    ("DISTINCT", "a term", _OPENERS),
    ("`<=>`", "a connective", _JOINERS | {"`(`"}),
    ("`inference`", "a name, `file(...)`, `inference(...)`, `introduced(...)`", _NAMES),
    ("LOWER", "a name", _NAMES),
    ("DEFINED", "a word that begins with `$`", set()),
    ("UPPER", "a variable", set()),
]


def _parser(name: str, starts: tuple[str, ...]) -> Parser:
    folder = os.path.dirname(__file__)
    paths = (os.path.join(folder, "tokens.lark"), os.path.join(folder, name))
    return Parser(Grammar(text_of(*paths), starts, "LOWER"))


@cache
def grammar() -> Parser:
    return _parser("thf.lark", ("file", "content"))


@cache
def first_order_grammar() -> Parser:
    return _parser("first_order.lark", ("tff", "fof", "cnf", "fot"))


class Pause(Exception):
    """Raised by the action that ends a statement, to get control back from the parser."""


def describe(terminals: list[str]) -> list[str]:
    return summarise(terminals, _PHRASES)


def reword(error: SusptypeError, text: str, token: str, start: int, expected: str) -> SusptypeError:
    """Say more than "unexpected `token`", where the mistake is a common one."""
    before = text[max(0, start - 200) : start].rstrip()
    if token == "@" and before.endswith("~"):
        operand = re.match(r"@\s*([\w$]{1,40})", text[start : start + 200])
        name = operand[1] if operand else "p"
        error.message = f"`~` is not applied with `@`; write `~ {name}`, or `(~) @ {name}`"
    elif token == "~" and before.endswith("="):
        error.notes.append("a negation needs parentheses to be the side of an equation")
    elif text.startswith("/*", start):
        error.message = "this comment is not closed"
    elif token in ("'", '"'):
        closed = re.compile(rf"{token}((?:[^{token}\\\n]|\\.)*+){token}").match(text, start)
        if closed and not closed[1]:
            error.message = "a quoted name cannot be empty"
        elif closed:
            error.message = (
                f"a quotation holds printable ASCII only, and `\\` escapes only `{token}` and `\\`"
            )
    elif token in ("&", "|", "@", "=>", "<=>", "<=", "=", "!=", "<~>") and "`)`" in expected:
        error.notes.append("THF has no precedence among its connectives: add parentheses")
    return error


def untyped(variable: str) -> ParseError:
    return ParseError(f"in THF every variable has a type: write `{variable}: $i`, say")


def unknown_language(word: str) -> ParseError:
    return ParseError(f"expected `thf` or `include`, found `{word}`")


def words(text: str) -> set[str]:
    """The names in a stretch of any TPTP language."""
    found = set(_WORD.findall(text)) - {""}
    return {name_of(word) if word[0] in "'`" else word for word in found}


def has_sign(text: str, sign: str) -> bool:
    """Whether `<<`, or `==`, stands in the text outside its comments and quotations."""
    return sign in text and any(match[1] == sign for match in _SIGN.finditer(text))


def on_one_line(text: str) -> str:
    """`text` with one space for each run of blanks and comments."""
    return _GAP.sub(lambda match: match[1] or " ", text)


def check_quoted_formula(source: Source, word: str, start: int, end: int) -> None:
    """Check the syntax of `$thf(...)`, or the like, which stands between these offsets."""
    if word not in ("$thf", "$tff", "$fof", "$cnf", "$fot"):
        raise ParseError("an annotation quotes with `$thf`, `$tff`, `$fof`, `$cnf` or `$fot`")
    first = _skip_blanks(source.text, start + len(word)) + 1
    inside = Source(source.text[first : end - 1])
    try:
        if word == "$thf":
            grammar().parse(_Skimmer(inside), "content")
        else:
            first_order_grammar().parse(_Skimmer(inside), word[1:])
    except ParseError as error:
        first += inside.offset(error.location)
        width = error.location.width if error.location else 1
        notes = [*error.notes, f"in the formula that `{word}` quotes"]
        raise ParseError(error.message, source.locate(first, first + width), notes) from None


def _skip_blanks(text: str, offset: int) -> int:
    match = _BLANKS.match(text, offset)
    return match.end() if match else offset


class Skimmed:
    """What the syntax tells of an annotated formula or an include."""

    def __init__(self, source: Source, start: int) -> None:
        self.source = source
        self.start = self.end = start
        #: An annotated formula has these three, if its beginning can be read.
        self.language = self.name = self.role = ""
        #: An include has a file, and may have a selection and a name space.
        self.file = ""
        self.selection: list[str] | None = None
        self.has_name_space = False
        self.error: SusptypeError | None = None

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def location(self) -> Location:
        return self.source.locate(self.start, self.end)


class _Skimmer(Builder):
    """Parses one statement, and gives its formula no meaning."""

    def __init__(self, source: Source, start: int = 0) -> None:
        super().__init__(source)
        self.statement = Skimmed(source, start)

    def __getattr__(self, action: str) -> Callable[[list[Any]], None]:
        return self.nothing

    def nothing(self, v: list[Any]) -> None:
        return None

    def describe(self, terminals: list[str]) -> list[str]:
        return describe(terminals)

    def unexpected(self, token: str, start: int, expected: str) -> SusptypeError:
        error = super().unexpected(token, start, expected)
        return reword(error, self.text, token, start, expected)

    def quoted(self, v: list[Any]) -> str:
        return name_of(v[0])

    def untyped(self, v: list[Any]) -> None:
        raise untyped(v[0])

    def quoted_formula(self, v: list[Any]) -> None:
        check_quoted_formula(self.source, v[0], self.start, self.end)

    def head(self, v: list[Any]) -> None:
        statement = self.statement
        statement.language, statement.name, statement.role = v[:3]
        if statement.language not in ("thf", *OTHER_LANGUAGES):
            raise unknown_language(statement.language)
        # Other languages have grammars of their own, as had the specification of a logic.
        if statement.language != "thf" or statement.role == "logic":
            statement.end = _boundary(self.text, self.end)
            raise Pause

    def formula(self, v: list[Any]) -> None:
        self.statement.end = self.end
        raise Pause

    def declaration(self, v: list[Any]) -> None:
        self.formula(v)

    def name_space(self, v: list[Any]) -> None:
        self.statement.has_name_space = True

    def include(self, v: list[Any]) -> None:
        # A name such as '1.ax' has kept its quotes, so as not to be taken for a built-in.
        file = re.sub(r"\\(.)", r"\1", v[0][1:-1]) if v[0].startswith("'") else v[0]
        self.statement.file, self.statement.selection = file, v[1]
        self.formula(v)


def _boundary(text: str, offset: int) -> int:
    ends = (match.end() for match in _BOUNDARY.finditer(text, offset) if match["end"])
    return next(ends, len(text))


def skim(source: Source, offset: int) -> Skimmed:
    """The first statement from `offset` on. It is empty if the text has no more."""
    skimmer = _Skimmer(source, _skip_blanks(source.text, offset))
    statement = skimmer.statement
    if statement.start == len(source.text):  # perhaps because a comment is not closed
        statement.start = statement.end = offset
    try:
        grammar().parse(skimmer, "file", statement.start)
    except Pause:
        pass
    except ParseError as error:
        statement.error = error
        # The token that was not expected may begin the next statement.
        resume = max(statement.start, source.offset(error.location) - 1)
        statement.end = _boundary(source.text, resume)
    return statement


def outline(source: Source) -> Iterator[Skimmed]:
    """Every statement of a file."""
    statement = skim(source, 0)
    while statement.start < statement.end:
        yield statement
        statement = skim(source, statement.end)
