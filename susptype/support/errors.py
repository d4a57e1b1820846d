"""The exceptions below the root. Each knows its exit status."""

from __future__ import annotations

from enum import Enum
from typing import Any

from susptype.support.root_error import IllFormed, InvalidDerivation, Location, SusptypeError

__all__ = [
    "CheckFailed", "IllFormed", "IllTyped", "InvalidDerivation", "Limit", "LimitExceeded",
    "Location", "Notice", "ParseError", "RuleFault", "StepViolation", "SusptypeError", "Undecided",
    "Unsupported", "UsageError", "exceeded",
]  # fmt: skip


class Notice(SusptypeError):
    """A warning. It is never raised, and changes no verdict."""

    status = 0


class ParseError(SusptypeError):
    """The text is not in the notation."""

    #: Whether the text is right as far as it goes, and only ends too soon.
    is_unfinished = False


class IllTyped(SusptypeError):
    """A term has no type, or not the one asked for; or a type is ill-kinded.

    Where two types clash, they are in `expected` and `found`.
    """

    #: The two types that clash, where two do.
    expected: Any = None
    found: Any = None
    #: The nodes from the root of the term down to the faulty one.
    path: tuple[Any, ...] = ()


class CheckFailed(SusptypeError):
    """A statement of a file does not hold."""


class NotAClause(CheckFailed):
    """A formula stands where a clause is needed, and is none."""


class StepViolation(SusptypeError):
    """A reduction step breaks well-formedness or subject reduction, or its rule raised.

    It has the `rule`, the `position` of the redex, and the types `expected` and `found`.
    """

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


class Limit(Enum):
    """A limit that the caller can raise. Its value is the name of the parameter that does so."""

    STEPS = "max_steps"
    SIZE = "max_size"
    LENGTH = "max_length"
    REWRITES = "max_rewrites"
    INFERENCES = "max_inferences"
    DEPTH = "max_depth"
    NODES = "max_nodes"


class LimitExceeded(Undecided):
    """A stated limit was reached."""

    #: Which one, unless it is fixed.
    limit: Limit | None = None


def exceeded(limit: Limit, message: str) -> LimitExceeded:
    """The error for a `limit` that can be raised. Its message ends by naming the parameter."""
    error = LimitExceeded(f"{message} ({limit.value})")
    error.limit = limit
    return error


class Unsupported(Undecided):
    """The input uses something that susptype does not support."""
