"""Enumerations whose members are also the strings that programs and JSON know them by."""

from enum import StrEnum


class Word(StrEnum):
    """A member equals its text, and prints as that text does."""

    def __repr__(self) -> str:
        return repr(self.value)
