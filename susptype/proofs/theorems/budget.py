"""What a search may spend."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = Callable[[int, int], None]


class Spent(Exception):
    """The innermost allowance is used up."""


class TimedOut(Exception):
    """The time limit has passed."""


class Budget:
    """Counts attempts to unify. So the same search stops at the same point on every machine."""

    def __init__(self, steps: int, seconds: float, progress: Progress | None = None) -> None:
        self.used, self.total, self._end = 0, steps, steps
        self._deadline = time.monotonic() + seconds
        self._progress = progress

    @property
    def left(self) -> int:
        return self._end - self.used

    def spend(self, steps: int = 1) -> None:
        self.used += steps
        if self.used > self._end:
            raise Spent
        self.check_time()
        if self._progress is not None and not self.used % 64:
            self._progress(self.used, self.total)

    def check_time(self) -> None:
        if time.monotonic() > self._deadline:
            raise TimedOut

    @contextmanager
    def at_most(self, steps: int) -> Iterator[None]:
        """Leave the block quietly once it has spent `steps`."""
        outer = self._end
        self._end = min(outer, self.used + steps)
        try:
            yield
        except Spent:
            if self.used > outer:
                raise
        finally:
            self._end = outer
