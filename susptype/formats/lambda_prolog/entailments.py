"""Cuts the text of a statement at its `==>`, which is no part of λProlog's notation."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from susptype.formats.lambda_prolog.raw import NAME_PART
from susptype.support.errors import Location, ParseError
from susptype.support.source import Source

ARROW = "==>"
#: A string or a comment, in which no mark counts.
HIDING = r'"(?:[^"\\\n]|\\.)*"|%[^\n]*|/\*(?s:.*?)\*/'
_MARKS = re.compile(rf"{HIDING}|[()]|(?P<name>{NAME_PART}+)")
_ADVICE = "an implication is a premise of its own, as in `p X, (q Y ==> r Y) ==> s X`"


class Arrow(NamedTuple):
    """The offset of a `==>`, and that of the innermost parenthesis around it, if there is one."""

    start: int
    opening: int | None

    @property
    def end(self) -> int:
        return self.start + len(ARROW)


class _Edited(Source):
    """A changed text, in which all that is left stands where it did. Errors cite the original."""

    def __init__(self, text: str, original: Source) -> None:
        super().__init__(text, original.name)
        self._original = original

    def locate(self, start: int, end: int) -> Location:
        return self._original.locate(start, end)

    def offset(self, location: Location | None) -> int:
        return self._original.offset(location)


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def part(source: Source, start: int, end: int) -> Source:
    return _Edited(_blank(source.text[:start]) + source.text[start:end], source)


def _scan(text: str, constants: Container[str]) -> tuple[list[Arrow], dict[int, int]]:
    """The arrows, and for each opening parenthesis the offset of the one that closes it."""
    arrows: list[Arrow] = []
    waiting: list[int] = []
    closings: dict[int, int] = {}
    for mark in _MARKS.finditer(text):
        if mark[0] == "(":
            waiting.append(mark.start())
        elif mark[0] == ")" and waiting:
            closings[waiting.pop()] = mark.start()
        elif mark["name"] and mark[0] not in constants:
            starts = (mark.start() + found.start() for found in re.finditer(ARROW, mark[0]))
            arrows += (Arrow(start, waiting[-1] if waiting else None) for start in starts)
    return arrows, closings


def arrows_in(text: str, constants: Container[str]) -> list[Arrow]:
    """All of them, unless `==>` is one of the `constants`."""
    return _scan(text, constants)[0]


def outer_arrows(text: str) -> list[Arrow]:
    """Those that stand in no parentheses."""
    arrows, closings = _scan(text, ())
    return [arrow for arrow in arrows if arrow.opening not in closings]


def misplaced(source: Source, arrow: Arrow, where: str) -> ParseError:
    place = source.locate(arrow.start, arrow.end)
    return ParseError(f"this `==>` stands {where}; {_ADVICE}", place)


def refuse_arrows(conclusion: Source, constants: Container[str]) -> None:
    for arrow in arrows_in(conclusion.text, constants):
        raise misplaced(conclusion, arrow, "in a conclusion")


class Entailment(NamedTuple):
    """The text `(given ==> then)`, whose parentheses are at the offsets `opening` and `closing`."""

    given: Source
    then: Source
    arrow: Arrow
    opening: int
    closing: int


def entailments(premises: Source, constants: Container[str]) -> Iterator[Entailment]:
    """Those in the text, from left to right. A `==>` that is one of the `constants` makes none."""
    arrows, closings = _scan(premises.text, constants)
    reached = -1
    for arrow in sorted(arrows, key=lambda arrow: -1 if arrow.opening is None else arrow.opening):
        opening = arrow.opening
        if opening is None:
            raise misplaced(premises, arrow, "among the premises without parentheses")
        if opening not in closings:
            raise ParseError("this parenthesis is not closed", premises.locate(opening, opening))
        if opening < reached:
            raise misplaced(premises, arrow, "inside another implication")
        reached = closings[opening]
        given, then = part(premises, opening + 1, arrow.start), part(premises, arrow.end, reached)
        if not (given.text.strip() and then.text.strip()):
            raise misplaced(premises, arrow, "without a goal on each side")
        yield Entailment(given, then, arrow, opening, reached)


def with_blanks(premises: Source, found: Sequence[Entailment]) -> Source:
    """The text with the variable `_` in the place of each entailment's arrow, and no more of it.

    Only the parser knows how the operators around an entailment bind. This lets it tell.
    """
    pieces, done, text = [], 0, premises.text
    for _, _, arrow, opening, closing in found:
        before, after = text[opening + 1 : arrow.start], text[arrow.start + 1 : closing]
        pieces += [text[done : opening + 1], _blank(before), "_", _blank(after)]
        done = closing
    return _Edited("".join([*pieces, text[done:]]), premises)
