"""The root of all errors, and the two errors that the trusted kernel raises."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, ClassVar, NamedTuple, Self

from susptype.support.hooks import hook


class Location(NamedTuple):
    """`width` characters at a `line` and `column` of `file`, from 1. `text` is that whole line."""

    file: str
    line: int
    column: int
    width: int
    text: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


class SusptypeError(Exception):
    """The root of every deliberate error: a `message`, perhaps a `location`, and more `notes`."""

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

    def __str__(self) -> str:
        return str(hook("support.excerpts", "describe")(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message,), self.__dict__


class IllFormed(SusptypeError):
    """A node breaks the conditions on lengths and levels."""


class InvalidDerivation(SusptypeError):
    """The trusted checker refuses a derivation."""
