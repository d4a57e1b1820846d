"""Finds the theorems that a module states in comments, as in `%! theorem name: P ==> C.`"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from susptype.support.errors import Location, ParseError
from susptype.support.source import Source

_KEYWORD = re.compile(r"\s*theorem(?=[\s:]|$)")
_NAME = re.compile(r"\s*theorem\s+([\w'-]+)\s*:")
#: A string, a comment, the arrow, or the full stop that ends a theorem.
_MARKS = re.compile(r'"(?:[^"\\\n]|\\.)*"|%[^\n]*|==>|\.(?=\s|%|$)')
_FORM = "a theorem is written `%! theorem name: premises ==> conclusion.`"


class _Comments(Source):
    """The text of some comments, one to a line. Errors in it cite their places in the file."""

    def __init__(self, text: str, comments: Sequence[Location]) -> None:
        super().__init__(text, comments[0].file)
        self._comments = comments

    def locate(self, start: int, end: int) -> Location:
        found = super().locate(start, end)
        comment = self._comments[found.line - 1]
        return Location(self.name, comment.line, found.column, found.width, comment.text)

    def offset(self, location: Location | None) -> int:
        lines = [comment.line for comment in self._comments]
        if location is None or location.line not in lines:
            return 0
        return self._line_starts[lines.index(location.line)] + location.column - 1

    def part(self, start: int, end: int) -> Source:
        blank = re.sub(r"[^\n]", " ", self.text[:start])
        return _Comments(blank + self.text[start:end], self._comments)


class TheoremLine(NamedTuple):
    name: str
    given: Source
    then: Source
    location: Location


def _text(comment: Location) -> str:
    """The comment's line, with spaces up to the end of its `%!`."""
    return " " * (comment.column + 1) + comment.text[comment.column + 1 :]


def _theorem(comments: Sequence[Location]) -> TheoremLine:
    source = _Comments("\n".join(map(_text, comments)), comments)
    name = _NAME.match(source.text)
    if name is None:
        raise ParseError(f"this theorem has no name and colon; {_FORM}", comments[0])
    arrows = []
    for mark in _MARKS.finditer(source.text, name.end()):
        arrows += [mark] * (mark[0] == "==>")
        if mark[0] != ".":
            continue
        if len(arrows) != 1:
            place = source.locate(*(arrows[1] if arrows else mark).span())
            raise ParseError(f"a theorem has exactly one `==>`; {_FORM}", place)
        rest = source.text[mark.end() :].partition("\n")[0].partition("%")[0]
        if rest.strip():
            place = source.locate(
                mark.end() + len(rest) - len(rest.lstrip()), mark.end() + len(rest)
            )
            raise ParseError("this text follows the full stop that ends the theorem", place)
        given = source.part(name.end(), arrows[0].start())
        then = source.part(arrows[0].end(), mark.start())
        return TheoremLine(name[1], given, then, source.locate(*name.span(1)))
    raise ParseError(f"this theorem has no full stop; {_FORM}", comments[0])


def theorem_lines(comments: Sequence[Location]) -> Iterator[TheoremLine]:
    """`comments` are those that start with `%!`. A theorem may go on in the lines that follow."""
    groups: list[list[Location]] = []
    for comment in comments:
        if _KEYWORD.match(_text(comment)):
            groups.append([comment])
        elif groups and groups[-1][-1].line + 1 == comment.line:
            groups[-1].append(comment)
    names = set()
    for theorem in map(_theorem, groups):
        if theorem.name in names:
            raise ParseError(f"there is already a theorem `{theorem.name}`", theorem.location)
        names.add(theorem.name)
        yield theorem
