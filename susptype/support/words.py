"""Enumerations whose members are the strings that JSON knows them by, and counted nouns."""

from enum import StrEnum


class Word(StrEnum):
    """A member equals its text, and prints as that text does."""

    def __repr__(self) -> str:
        return repr(self.value)


def plural(count: int, noun: str) -> str:
    """The count with its noun, as in "1 file" and "2,000 files"."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"
