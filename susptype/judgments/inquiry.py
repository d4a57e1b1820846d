"""The proofs of one goal, some of whose unknowns are held rigid, even if depth-first search loops.

The depth-first search has a head start. After that it takes turns with iterative deepening, so a
proof costs about twice what the better of the two needs.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import partial
from itertools import count

from susptype.judgments.answers import deepest_failure_of
from susptype.judgments.engine import Search
from susptype.judgments.primitives import to_standard_error
from susptype.judgments.program import Program
from susptype.reduce.values import FLEXIBLE
from susptype.support.errors import Limit, LimitExceeded, Undecided, exceeded
from susptype.syntax.terms import Term
from susptype.syntax.walk import constants_of
from susptype.unify.naming import Naming

#: The inferences of one turn.
_TURN = 100
_NO_PATTERN = "it depends on an equation that is not a pattern"


def _work(search: Search) -> int:
    """Its inferences, and as many more as take the time that the machine has taken."""
    return search.inferences + search.machine.steps // 8


class Inquiry:
    """`goal` is in the form in which it runs. Each of the two searches has `max_inferences`."""

    def __init__(
        self, program: Program, goal: Term, rigid: Collection[str], max_inferences: int
    ) -> None:
        self._program, self._goal, self._rigid = program, goal, rigid
        self._max_inferences = max_inferences
        self._depth_first = self._search()
        self._depth_first.primitives.output = to_standard_error
        #: The search of the deepening's present round, and the work of the rounds before it.
        self._round: Search | None = None
        self._earlier_work = 0
        self._is_in_order = False
        #: Whether a cut, a `not`, arithmetic or a mode may have had a say so far.
        self.is_impure = bool(program.modes)

    def _search(self) -> Search:
        search = Search(self._program, self._max_inferences)
        search.start(self._goal, is_runnable=True)
        for name in self._rigid:
            search.machine.metas.pop(name, None)
        return search

    def proofs(
        self, head_start: int, keeps_proofs: bool = False, in_order: bool = False
    ) -> Iterator[Search]:
        """A search that stands at a proof, for each proof. The same one may come again.

        A proof that leaves an equation unsolved does not count, and if they are wanted `in_order`,
        none after it does. If this simply ends, there are no more proofs. Where that is open, it
        ends by raising `Undecided`.
        """
        self._is_in_order = in_order
        self._depth_first.keeps_proof = keeps_proofs
        first, second = self._turns(self._depth_first), self._deepening(keeps_proofs)
        running, other = [first, second], None
        while running:
            is_ahead = _work(self._depth_first) > head_start + self._deepening_work()
            turns = running[-1] if is_ahead else running[0]
            try:
                found = next(turns)
            except StopIteration:
                return
            except LimitExceeded as error:
                running.remove(turns)
                if error.limit not in (Limit.INFERENCES, Limit.STEPS):
                    other = error
                continue
            if found is not None:
                yield found
        limit = f"the limit of {self._max_inferences:,} inferences"
        raise other or exceeded(Limit.INFERENCES, f"the search has no end within {limit}")

    def _deepening_work(self) -> int:
        return self._earlier_work + (0 if self._round is None else _work(self._round))

    def _turns(self, search: Search) -> Iterator[Search | None]:
        """`search` at each of its proofs, and None at the end of each turn."""
        is_conditional = False
        while True:
            search.pause_at = search.inferences + _TURN
            is_found = search.solve()
            self.is_impure |= search.impure
            if not (is_found or search.is_paused):
                break
            is_certain = is_found and search.unifier.postponed is None
            is_conditional |= is_found and not is_certain
            if self._is_in_order and (is_conditional or (search.incomplete and not search.bounded)):
                raise Undecided(_NO_PATTERN)
            yield search if is_certain else None
        if (is_conditional or search.incomplete) and not search.bounded:
            raise Undecided(_NO_PATTERN)

    def _deepening(self, keeps_proofs: bool) -> Iterator[Search | None]:
        spent = 0
        for depth in count(1):
            # A round goes on counting the inferences, and starts by reading the whole goal.
            self._earlier_work = self._deepening_work() - spent + self._goal.size // 4
            search = self._round = self._search()
            search.max_depth, search.keeps_proof, search.inferences = depth, keeps_proofs, spent
            yield from self._turns(search)
            if not search.bounded:
                return
            spent = search.inferences + 1
            yield None

    def ignores(self, names: Collection[str]) -> bool:
        """Whether depth-first search finds a proof, and goes the same way whatever `names` are.

        It does if it never binds them, not even under a `not` or in a branch that fails. But under
        a mode, a clause may match an instance and not the unknown, and then fail a `not` or cut.
        """
        search = self._search()
        search.pause_at, search.goes_on = 0, partial(leaves_open, search, names)
        if not (search.solve() and leaves_open(search, names)):
            return False
        is_moded = bool(self._program.modes) and (search.impure or self._may_cut())
        is_unsure = search.incomplete or search.unifier.postponed is not None
        return not (is_moded or is_unsure or search.primitives.has_spelled_a_term)

    def _may_cut(self) -> bool:
        program = self._program
        return program.passes_cuts or "!" in program.reached_from(constants_of([self._goal]))

    def negates(self, name: str) -> bool:
        """Whether depth-first search ever binds a part of this unknown under a `not`.

        A search that does may fail where it would succeed at some value of the unknown.
        """
        search = self._search()
        on_entry: Term | None = None

        def is_untouched() -> bool:
            nonlocal on_entry
            if not search.negations:
                on_entry = None
                return True
            now = Naming(search.machine, ()).term(search.machine.metas[name])
            if on_entry is None:
                on_entry = now
            return now == on_entry

        search.pause_at, search.goes_on = 0, is_untouched
        search.solve()
        return search.is_paused

    def deepest_failure(self) -> Term | None:
        """Once there has proved to be no proof: the deepest goal that failed, for a reader."""
        if self._depth_first.deepest is None:
            return None
        return deepest_failure_of(self._depth_first, self._search(), self._goal)


def leaves_open(search: Search, names: Collection[str]) -> bool:
    """Whether, in the proof at which `search` stands, these unknowns are still distinct ones."""
    atoms = set()
    for name in names:
        stuck = search.machine.whnf(search.machine.metas[name]).stuck
        if stuck is None or stuck.fun is not None or stuck.head.kind != FLEXIBLE:
            return False
        atoms.add(id(stuck.head))
    return len(atoms) == len(names)
