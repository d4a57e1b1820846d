"""The exceptions. Each knows its exit status and, where there is one, its place in a text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from typing import Any, ClassVar, NamedTuple, Self

_WINDOW = 100
#: A suggestion is sought among all of this many names. In a larger table it is one slip away.
_SEARCHED = 500
#: How many of the names searched are compared closely, which is slow.
_COMPARED = 12
_NAME_CHARACTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_'-"


def printable(text: str) -> str:
    """Escape whatever a terminal would act on, line breaks apart."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def underline(line: str, start: int, end: int) -> list[str]:
    """A window on `line`, and carets below `line[start:end]`."""
    left = max(0, start - _WINDOW // 2) if len(line) > _WINDOW else 0
    right = left + _WINDOW
    line = line[: right + 1].replace("\t", " ")
    before = ("..." if left else "") + printable(line[left:start])
    marked = printable(line[start : min(end, right)])
    after = printable(line[min(end, right) : right]) + ("..." if len(line) > right else "")
    return [before + marked + after, " " * len(before) + "^" * max(1, len(marked))]


def did_you_mean(name: str, *known: Iterable[str], say: Callable[[str], str] = str) -> str:
    """A suggestion from the `known` names to append to a message, or nothing. `say` spells it.

    Pass a large table as the set or mapping that it is: the time then does not grow with its size.
    """
    from difflib import get_close_matches

    names: list[str] = []
    for table in known:
        if isinstance(table, Set | Mapping) and len(table) > _SEARCHED:
            names += [other for other in _slips(name) if other in table]
        else:
            names += [other for other in table if abs(len(other) - len(name)) < 5]
    names = [other for other in dict.fromkeys(names) if other != name]
    close = [other for other in names if other.lower() == name.lower()]
    if not close:
        pieces = {name[at : at + size] for at in range(min(len(name), 100)) for size in (1, 2)}
        names.sort(key=lambda other: (-sum(map(other.__contains__, pieces)), len(other)))
        close = get_close_matches(name[:100], names[:_COMPARED], n=1)
    return f"; did you mean `{say(close[0])}`?" if close else ""


def _slips(name: str) -> Iterator[str]:
    """The name in another case, or with one character dropped, moved, changed or added."""
    yield from (name.lower(), name.upper(), name.capitalize())
    for at in range(len(name) + 1 if len(name) <= 100 else 0):
        before, after = name[:at], name[at:]
        yield before + after[1:]
        yield before + after[1:2] + after[:1] + after[2:]
        yield from [before + character + after[1:] for character in _NAME_CHARACTERS]
        yield from [before + character + after for character in _NAME_CHARACTERS]


class Location(NamedTuple):
    """A stretch of one line. Lines and columns count from 1."""

    file: str
    line: int
    column: int
    width: int
    text: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


class SusptypeError(Exception):
    """The root of every error that susptype raises on purpose."""

    status: ClassVar[int] = 1

    def __init__(
        self, message: str, location: Location | None = None, notes: Iterable[str] = ()
    ) -> None:
        super().__init__(message)
        self.message = message
        self.location = location
        self.notes = list(notes)
        #: Two lines that show the place when there is no source text.
        self.excerpt: list[str] = []

    @property
    def line(self) -> int | None:
        return self.location.line if self.location else None

    @property
    def column(self) -> int | None:
        return self.location.column if self.location else None

    def at(self, location: Location | None) -> Self:
        """Place this error, unless it has a place already."""
        self.location = self.location or location
        return self

    def details(self) -> list[str]:
        """The lines that follow the message."""
        excerpt = self.excerpt
        if where := self.location:
            start = where.column - 1
            excerpt = underline(where.text, start, start + where.width) if where.text else []
        return [f"    {line}" for line in excerpt] + [f"  {printable(n)}" for n in self.notes]

    def __str__(self) -> str:
        place = f"{self.location}: " if self.location else ""
        return "\n".join([printable(place + self.message), *self.details()])

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message,), self.__dict__


class Notice(SusptypeError):
    """A warning. It is never raised, and changes no verdict."""

    status = 0


class ParseError(SusptypeError):
    """The text is not in the notation."""


class IllFormed(SusptypeError):
    """A node breaks the conditions on lengths and levels."""


class IllTyped(SusptypeError):
    """A term has no type, or not the one asked for; or a type is ill-kinded."""

    #: The two types that clash, where two do.
    expected: Any = None
    found: Any = None
    #: The nodes from the root of the term down to the faulty one.
    path: tuple[Any, ...] = ()


class CheckFailed(SusptypeError):
    """A statement of a file does not hold."""


class InvalidDerivation(SusptypeError):
    """The trusted checker refuses a derivation."""


class StepViolation(SusptypeError):
    """A reduction step breaks well-formedness or subject reduction, or its rule raised."""

    rule: str = ""
    position: tuple[int, ...] = ()
    #: The redex's type, and the reduct's where it has one.
    expected: Any = None
    found: Any = None


class RuleFault(StepViolation):
    """A rule raised, or gave something that cannot stand where its redex stood."""

    problem: str = ""
    redex: Any = None
    reduct: Any = None


class UsageError(SusptypeError):
    """A wrong call, or a file that cannot be opened."""

    status = 2


class Undecided(SusptypeError):
    """There is no verdict: neither yes nor no."""

    status = 3


class LimitExceeded(Undecided):
    """A stated limit was reached."""


class Unsupported(Undecided):
    """The input uses something that susptype does not support."""
