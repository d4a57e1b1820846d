"""The ways to find proofs of the premises. Each goes on where it stopped, so they take turns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from random import Random
from typing import Any

from susptype.judgments.clauses import Clause
from susptype.judgments.engine import Search
from susptype.judgments.program import Program
from susptype.proofs.logic.tuning import TUNING
from susptype.support.errors import LimitExceeded, Undecided, Unsupported
from susptype.syntax.terms import Term

#: A generator is stopped by the falsifier's budget, and not by the engine's limit.
_UNLIMITED = 10**9


Choose = Callable[[list[Any]], None]


def _keep(is_kept: dict[object, bool], options: list[Any]) -> None:
    options[:] = [
        option
        for option in options
        if not (isinstance(option, Clause) and option.prepared().is_recursive) or is_kept[option]
    ]


class _Steering:
    """The engine's `Strategy` for one search. `choose` changes a list of options in place."""

    def __init__(
        self, literals: list[Term], aim: Clause | None, defers: bool, choose: Choose | None
    ) -> None:
        self._literals, self._aim, self._defers, self._choose = literals, aim, defers, choose

    def options(self, options: list[Any]) -> list[Any]:
        if self._aim is not None:
            options, self._aim = [self._aim], None
        if self._choose is not None:
            options = list(options)
            self._choose(options)
        return options

    def defers(self) -> bool:
        defers, self._defers = self._defers, False
        return defers

    def fillings(self) -> list[Term]:
        return self._literals


class Generator:
    """Takes the proofs of `goal` in the order of their cost, or with `random`, by chance.

    With an `aim`, the first conjunct starts from that clause. If it `defers`, that clause's
    conditions come after the other conjuncts.
    """

    def __init__(
        self,
        program: Program,
        goal: Term,
        literals: list[Term],
        aim: Clause | None = None,
        defers: bool = False,
        random: Random | None = None,
    ) -> None:
        self.program, self.goal, self._literals = program, goal, literals
        self.aim, self._defers, self.is_random = aim, defers, random is not None
        #: In how many ways it repeats others: a recursive clause, and conditions that come first.
        self.repeats = int(aim is not None and bool(aim.conditions) and not defers)
        self.repeats += aim is not None and aim.prepared().is_recursive
        self.inferences = self.proofs = 0
        #: The cost up to which it has given every proof; whether none at all is left to give; and
        #: whether the order of the search has mattered.
        self.exhausted, self.is_complete, self.is_impure = 0, False, False
        #: Why a branch was given up, if one was.
        self.obstacle = ""
        #: Gives the search at each proof, and None at the end of each turn without one.
        self.turns = self._by_chance(random) if random else self._by_cost()

    def _search(
        self, depth: int, choose: Choose | None = None, literals: list[Term] | None = None
    ) -> Search:
        search = Search(self.program, _UNLIMITED)
        search.strategy = _Steering(literals or self._literals, self.aim, self._defers, choose)
        search.max_depth, search.keeps_proof = depth, True
        search.start(self.goal)
        self.inferences += search.work
        return search

    def _proofs(self, search: Search, least: int) -> Iterator[Search | None]:
        while True:
            before, is_found, is_over = search.work, False, False
            search.pause_at = search.inferences + TUNING.turn_inferences
            search.machine.allow(TUNING.turn_machine_steps)
            try:
                is_found = search.solve()
                is_over = not (is_found or search.is_paused)
            except Unsupported:
                raise
            except Undecided as error:  # the search goes on with its next choice
                search.incomplete, self.obstacle = True, error.message
                is_over = isinstance(error, LimitExceeded)
            self.inferences += search.work - before + 1
            self.is_impure |= search.impure
            if is_over:
                return
            is_found = is_found and search.cost >= least
            self.proofs += is_found
            yield search if is_found else None

    def _by_cost(self, choose: Choose | None = None) -> Iterator[Search | None]:
        for cost in range(TUNING.dearest_proof):
            search = self._search(cost + TUNING.extra_depth, choose)
            search.max_cost = cost
            yield from self._proofs(search, cost)
            self.exhausted = self.exhausted if self.obstacle else cost
            if not search.bounded:
                self.is_complete = not search.incomplete
                return
            yield None

    def depth_first(self) -> Generator:
        """Search as `query` does, which soon reaches a long proof that has no choice in it."""
        self.turns = self._proofs(self._search(TUNING.dearest_proof), 0)
        return self

    def with_fewer_clauses(self, random: Random) -> Generator:
        """Search by cost, each time without about half of the recursive clauses, and so further."""

        def turns() -> Iterator[Search | None]:
            for round_ in count(1):
                is_kept: dict[object, bool] = defaultdict(lambda: random.random() < 0.5)
                end = self.inferences + TUNING.swarm_inferences * round_
                for found in self._by_cost(partial(_keep, is_kept)):
                    yield found
                    if self.inferences > end:
                        break
                self.inferences += TUNING.turn_inferences
                yield None

        self.turns = turns()
        return self

    def _by_chance(self, random: Random) -> Iterator[Search | None]:
        for _ in count():
            depth, wanted = random.randint(2, 7), 2
            literals = random.sample(self._literals, len(self._literals))
            search = self._search(depth, random.shuffle, literals)
            for found in self._proofs(search, 0):
                yield found
                wanted -= found is not None
                if not wanted or search.inferences > TUNING.attempt_inferences:
                    break
            self.inferences += 10
            yield None
