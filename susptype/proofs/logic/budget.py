"""What a search may spend, and why it has stopped."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum
from typing import TypeVar

from susptype.proofs.kernel.terms import TALLY, TooLarge
from susptype.proofs.logic.tuning import TUNING
from susptype.support.deadlines import finishes_by

Progress = Callable[[int, int], None]
R = TypeVar("R")


class Stop(Enum):
    """Why a search has ended without a result."""

    STEPS = "steps"
    TIME = "time"
    #: A term has grown too large or too deep.
    SIZE = "size"


class _Spent(Exception):
    """The innermost allowance is used up."""


class _TimedOut(Exception):
    pass


@contextmanager
def uncounted() -> Iterator[None]:
    """No budget that is running pays for the parts that are built within this context."""
    before = TALLY.parts
    try:
        yield
    finally:
        TALLY.parts = before


class Budget:
    """Counts steps, so the same search stops at the same point on every machine.

    A step is an attempt to unify, or work that takes as long. The `deadline`, which is a time of
    `time.monotonic`, is only a safety net.
    """

    def __init__(
        self, steps: float = math.inf, deadline: float = math.inf, progress: Progress | None = None
    ) -> None:
        self.total, self.deadline = steps, deadline
        self.used = 0.0
        #: Why the last `run` was stopped, if it was.
        self.stop: Stop | None = None
        #: Whether some part of the search has been given up because of a term's size.
        self.has_overgrown = False
        self._end, self.progress, self._parts = steps, progress, TALLY.parts

    @property
    def is_late(self) -> bool:
        return time.monotonic() > self.deadline

    def charge(self, steps: float) -> None:
        """Count work that is done, for a search that looks at `used` when it can best stop."""
        self.used += steps

    def spend(self, steps: float = 1) -> None:
        """Count work, and leave the innermost `at_most` or `run` if that has no room for it."""
        steps = max(steps, (TALLY.parts - self._parts) // TUNING.parts_a_step)
        self.used, self._parts = self.used + steps, TALLY.parts
        if self.used > self._end:
            raise _Spent
        if self.is_late:
            raise _TimedOut
        if self.progress is not None and self.used % 64 < steps:
            self.progress(int(self.used), int(self.total))

    @contextmanager
    def at_most(self, steps: float) -> Iterator[None]:
        """Leave the block quietly once it has spent `steps`, or has met too large a term."""
        outer = self._end
        self._end = min(outer, self.used + steps)
        try:
            yield
        except (_Spent, TooLarge, RecursionError) as error:
            if not isinstance(error, _Spent):
                self.has_overgrown = True
                self.used += TUNING.overgrown_cost
            if self.used > outer:
                raise _Spent from None
        finally:
            self._end = outer

    def run(self, work: Callable[[], R]) -> R | None:
        """The result of `work`, or None if it was stopped. Then `stop` says why.

        The parts that `work` builds are charged to this budget, and to no other that is running.
        """
        results: list[R] = []
        self.stop, self._end, self._parts = None, self.total, TALLY.parts
        try:
            with uncounted():
                if not finishes_by(self.deadline + TUNING.grace, lambda: results.append(work())):
                    self.stop = Stop.TIME
        except _Spent:
            self.stop = Stop.STEPS
        except _TimedOut:
            self.stop = Stop.TIME
        except (TooLarge, RecursionError):
            self.stop = Stop.SIZE
        return None if self.stop else results[0]
