"""Checks of what users pass, so that a wrong argument is a `TypeError` which names it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeVar

V = TypeVar("V")


def wrong_argument(value: object, what: str, wanted: str) -> TypeError:
    return TypeError(f"{what} must be {wanted}, not {type(value).__name__}")


def require_text(value: object, what: str) -> None:
    if not isinstance(value, str):
        raise wrong_argument(value, what, "a str")


def require_function(value: object, what: str) -> None:
    if not callable(value):
        raise wrong_argument(value, what, "a function")


def table(value: Mapping[str, V] | None, what: str) -> dict[str, V]:
    """A mapping from names, or a list of its pairs, as a dictionary. None is the empty one."""
    try:
        return dict(value or {})
    except (TypeError, ValueError):
        raise wrong_argument(value, what, "a mapping") from None
