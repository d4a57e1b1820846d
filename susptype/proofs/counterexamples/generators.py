"""The ways to find proofs of a goal. Each goes on where it stopped, so that they can take turns.

- One takes all proofs in order of size. A clause that only takes a given term apart does not count
  towards the size, so stepping and substituting are free.
- One leaves out some recursive clauses at random, and so gets to larger proofs.
- For each clause that the theorem can reach, one takes the proofs that use that clause. The clauses
  that no instance has used yet get the most turns.
- For each case at which a short search for a proof is stuck, one takes the instances of that case.
- Others have the same aims, but pick their clauses at random.

The size up to which every proof was tried stops below any proof that was lost, as one is if no
filling passes its tests, or if `is` has to try values for an unknown.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from random import Random
from typing import NamedTuple

from susptype.judgments.answers import used
from susptype.judgments.clauses import Clause
from susptype.judgments.engine import Search
from susptype.proofs.counterexamples.result import Instance
from susptype.proofs.counterexamples.steering import Menu, Sieve, Steering, is_detour
from susptype.proofs.logic.tuning import TUNING
from susptype.support.errors import LimitExceeded, Undecided, Unsupported
from susptype.syntax.terms import Term
from susptype.syntax.walk import constants_of

#: A generator is stopped by the falsifier's budget, and not by the engine's limit.
_UNLIMITED = 10**9

#: Has the search at each proof, and None at the end of each turn without one.
Turns = Iterator[Steering | None]


def clauses_in(search: Search) -> list[Clause]:
    """Those of its last proof."""
    return [step.by for step in used(search) if isinstance(step.by, Clause)]


class Task(NamedTuple):
    """A `goal` as the engine takes it, and what its proofs are made of."""

    menu: Menu
    goal: Term
    literals: list[Term]
    #: The values, perhaps with unknowns, that the goal has for some of the theorem's variables.
    fixed: Instance
    #: Whether rules such as subsumption are used sparingly.
    is_sparing: bool = False
    #: The clause that each proof must use, as `coverage` marks it, and the ways to get there.
    aim: Clause | None = None
    sieve: Sieve | None = None
    #: Whether the goal has the theorem's conclusion as well as its premises.
    concludes: bool = False


class Generator:
    """It takes the proofs of a `task` in the order of their cost, unless it is told otherwise."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.inferences, self.proofs = 0.0, 0
        #: The cost up to which it has given every proof, and whether it has given all there are.
        self.exhausted, self.is_complete = 0, False
        #: Whether a proof may have been lost, which ends both those claims, and perhaps why.
        self.has_lost, self.obstacle = False, ""
        self.is_over = self.is_random = False
        self.turns = self._by_cost(task.sieve)

    def _steering(self, depth: int, literals: list[Term] | None = None) -> Steering:
        task = self.task
        steering = Steering(task.menu, literals or task.literals, _UNLIMITED)
        steering.also, steering.sieve = task.aim, task.sieve
        search = steering.search
        search.max_depth, search.keeps_proof = depth, True
        search.start(task.goal, is_runnable=True)
        self.inferences += 4 + search.work
        return steering

    def _proofs(self, steering: Steering, only_new: bool = False) -> Turns:
        """If `only_new`, it passes over those that lie within lower bounds."""
        search, counted = steering.search, float(steering.search.work)
        while True:
            is_found, is_over = False, False
            search.pause_at = search.inferences + TUNING.turn_inferences
            search.machine.allow(TUNING.turn_machine_steps)
            steering.waiting = []
            try:
                is_found = search.solve()
                is_over = not (is_found or search.is_paused)
            except Undecided as error:  # the search goes on with its next choice
                if isinstance(error, Unsupported) and not self.task.concludes:
                    raise
                self.has_lost, self.obstacle = True, error.message
                is_over = isinstance(error, LimitExceeded)
            self.inferences += search.work + steering.work - counted + 1
            counted = search.work + steering.work
            self.has_lost |= steering.has_lost
            if is_over:
                return
            is_found = is_found and (steering.touches_bound or not only_new)
            self.proofs += is_found
            yield steering if is_found else None

    def _by_cost(self, sieve: Sieve | None) -> Turns:
        for cost in range(TUNING.dearest_proof):
            steering = self._steering(cost + TUNING.extra_depth)
            steering.search.max_cost, steering.sieve = cost, sieve
            is_wider = cost == 0
            if self.task.is_sparing:
                steering.detours, rest = divmod(cost, TUNING.cost_of_a_detour)
                is_wider = rest == 0
            yield from self._proofs(steering, only_new=not is_wider)
            if not self.has_lost:
                self.exhausted = cost
            if not steering.search.bounded:
                self.is_complete = not self.has_lost
                return
            yield None

    def depth_first(self) -> Generator:
        """Search with hardly a bound, which soon reaches a long proof that has no choice in it."""
        self.turns = self._proofs(self._steering(TUNING.dearest_proof))
        return self

    def with_fewer_clauses(self, random: Random) -> Generator:
        """Search by cost, each time without about half of the recursive clauses, and so further."""

        def turns() -> Turns:
            for round_ in count(1):
                end = self.inferences + TUNING.swarm_inferences * round_
                for found in self._by_cost(_halving(random)):
                    yield found
                    if self.inferences > end:
                        break
                self.inferences += TUNING.turn_inferences
                yield None

        self.turns = turns()
        return self

    def _drawn(self, random: Random, number: int) -> Steering:
        """For the random attempt of this `number`.

        People write premises so that one makes a term and the next runs it, which may take long.
        So some attempts keep to that order, and may go deep.
        """
        room, keeps_order = random.randint(0, min(number // 2, TUNING.room)), number % 2 == 0
        keeps_order &= self.task.aim is None
        literals = random.sample(self.task.literals, len(self.task.literals))
        depth = room + (TUNING.extra_depth if keeps_order else TUNING.closing_depth)
        steering = self._steering(depth, literals)
        steering.random, steering.keeps_order = random, keeps_order
        steering.room = room + 1 if keeps_order else room
        steering.detours, steering.is_lenient = random.choice(TUNING.detours), number % 4 == 3
        return steering

    def by_chance(self, random: Random) -> Generator:
        """The first attempt takes the simplest clauses. Later ones take random ones, and grow."""

        def turns() -> Turns:
            steering = self._steering(TUNING.closing_depth)
            steering.detours = 0
            for number in count(1):
                for found in self._proofs(steering):
                    yield found
                    if found or steering.search.inferences > TUNING.attempt_inferences:
                        break
                self.inferences += 10
                yield None
                steering = self._drawn(random, number)

        self.turns, self.is_random = turns(), True
        return self


def _halving(random: Random) -> Sieve:
    is_kept: dict[Clause, bool] = {}
    return Sieve(
        lambda clause: (
            is_kept.setdefault(clause, random.random() < 0.5) or not clause.prepared().is_recursive
        )
    )


def thinned(task: Task) -> Task:
    """Its open terms stay as small as can be, so that it goes far into the judgments about them."""
    own = constants_of([task.goal])
    sieve = Sieve(
        lambda c: c.predicate not in own or not c.prepared().is_recursive or is_detour(c), True
    )
    return task._replace(sieve=sieve)
