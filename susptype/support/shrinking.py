"""Makes a counterexample smaller for as long as it stays one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

C = TypeVar("C")
T = TypeVar("T")


def shrunk(
    found: T,
    candidates: Callable[[T], Iterable[C]],
    retry: Callable[[C], T | None],
    weight: Callable[[T], Any],
    attempts: int,
) -> T:
    """Go on from the first of the `candidates` that `retry` turns into a lighter counterexample.

    It ends when none does, or once `attempts` of them have been tried.
    """
    remaining = iter(candidates(found))
    for _ in range(attempts):
        candidate = next(remaining, None)
        if candidate is None:
            break
        other = retry(candidate)
        if other is not None and weight(other) < weight(found):
            found, remaining = other, iter(candidates(other))
    return found
