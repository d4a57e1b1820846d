"""Text that knows which of its parts are terms, clauses and references.

A proof is worded once. A terminal and JSON take the words as they are, in λProlog. A page or a
LaTeX document takes the parts, and sets each in its own way.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from susptype.support.errors import Location
from susptype.syntax.terms import Const, Term

#: In a `Shown` term, this stands between a statement's premises and its conclusion.
ENTAILS = Const(" ==>")


class Shown(NamedTuple):
    text: str
    term: Term


class Cited(NamedTuple):
    """The clause at `location`. If it `is_case`, the lines that follow are about it."""

    text: str
    location: Location
    is_case: bool = False


class Reference(NamedTuple):
    """The hypothesis or the statement that is called `name`. It is stated where it `is_origin`."""

    text: str
    name: str
    is_origin: bool = False


Part: TypeAlias = str | Shown | Cited | Reference


class Phrase(str):
    """The text of its `parts`. Whatever `str` makes of it, a copy included, is plain text."""

    parts: tuple[Part, ...]

    def __new__(cls, *parts: Part) -> Phrase:
        own = tuple(piece for part in parts for piece in parts_of(part))
        self = super().__new__(cls, "".join(p if isinstance(p, str) else p.text for p in own))
        self.parts = own
        return self

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return str, (str(self),)


def parts_of(text: Part) -> Sequence[Part]:
    return text.parts if isinstance(text, Phrase) else [text]


def phrase(template: str, *values: Part) -> Phrase:
    """`template`, with one of `values` for each `{}`."""
    first, *rest = template.split("{}")
    return Phrase(first, *(part for pair in zip(values, rest, strict=True) for part in pair))


def joined(separator: str, items: Iterable[Part]) -> Phrase:
    return Phrase(*[part for item in items for part in (separator, item)][1:])


def listed(words: Sequence[str]) -> Phrase:
    """Each of `words` once, with commas, and with "and" before the last."""
    words = list(dict.fromkeys(words))
    return joined(" and ", filter(None, [joined(", ", words[:-1]), *words[-1:]]))


def indented(lines: Iterable[str]) -> Iterable[str]:
    return (Phrase("  ", line) for line in lines)
