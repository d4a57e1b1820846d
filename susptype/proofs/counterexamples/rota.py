"""Which generator has the next turn."""

from __future__ import annotations

import heapq
from collections.abc import Iterable
from itertools import count

from susptype.proofs.counterexamples.generators import Generator


class Team:
    """Generators that have one `share` of the budget. The one that has had the least goes next."""

    def __init__(self, share: float, generators: Iterable[Generator]) -> None:
        self.share, self.spent = share, 0.0
        self._numbers = count()
        self._queue = [(0.0, next(self._numbers), generator) for generator in generators]

    def __bool__(self) -> bool:
        return bool(self._queue)

    @property
    def first(self) -> Generator:
        return self._queue[0][2]

    def charge(self, steps: float) -> None:
        """The `first` has had a turn."""
        own, _, generator = self._queue[0]
        heapq.heapreplace(self._queue, (own + steps, next(self._numbers), generator))
        self.spent += steps

    def dismiss(self) -> None:
        heapq.heappop(self._queue)


def next_team(teams: Iterable[Team]) -> Team | None:
    return min(filter(None, teams), key=lambda team: team.spent / team.share, default=None)
