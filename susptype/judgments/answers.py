"""Running a goal: its answers, their proofs, and why there is none."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Generic, NamedTuple

from typing_extensions import TypeVar

from susptype.judgments.clauses import Clause
from susptype.judgments.engine import Search
from susptype.judgments.goals import Used
from susptype.judgments.program import Program
from susptype.judgments.reading import Readback
from susptype.support.collector import PausedCollector
from susptype.support.errors import Limit, Location, Undecided, exceeded
from susptype.support.limits import MAX_INFERENCES, MAX_SIZE
from susptype.syntax.printer import names_in
from susptype.syntax.terms import Term

#: The class of the terms in a result: that of `susptype`, or that of `susptype.hoas`.
V = TypeVar("V", default=Term)


class ProofStep(NamedTuple, Generic[V]):
    """A `goal` that was proved `by` a clause's location, an assumption or a built-in.

    Its premises follow it in the proof, with a `depth` that is higher by one.
    """

    depth: int
    goal: V
    #: The clause that proved it, or else "assumption" or "built-in".
    by: Location | str


@dataclass
class Answer(Generic[V]):
    """One answer: `bindings` has the value of each of the goal's variables, by name.

    If there are `constraints`, it holds only if those equations can be solved. `proof` has its
    steps, if they were asked for.
    """

    bindings: dict[str, V]
    constraints: list[tuple[V, V]]
    proof: list[ProofStep[V]] = field(default_factory=list)


def used(search: Search) -> list[Used]:
    steps, step = [], search.proof
    while step is not None:
        steps.append(step)
        step = step.before
    return steps[::-1]


def answer_of(
    search: Search, goal: Term, with_proof: bool = False, max_size: int = MAX_SIZE
) -> Answer:
    naming = Readback(search.program, search.machine, names_in(goal)[0], max_size)
    values = search.machine.metas
    bindings = {name: naming.term(value) for name, value in values.items() if " " not in name}
    answer = Answer(bindings, naming.equations(search.unifier.postponed))
    for step in used(search) if with_proof else ():
        by = (step.by.location or "assumption") if isinstance(step.by, Clause) else step.by
        answer.proof.append(ProofStep(step.depth, naming.term(step.goal), by))
    return answer


def deepest_failure_of(ended: Search, again: Search, goal: Term) -> Term:
    """The deepest goal that has failed, as it stood then. `again` is the same search, unstarted."""
    again.stop_at = ended.deepest_number
    while again.solve():
        pass
    assert again.deepest is not None
    return Readback(again.program, again.machine, names_in(goal)[0]).term(again.deepest.formula())


class Answers(Generic[V]):
    """An iterator over a goal's answers, as `query` gives it. If it simply ends, there are no more.

    Where a bound leaves that open, it ends by raising `Undecided`.
    """

    def __init__(
        self,
        program: Program,
        goal: Term,
        *,
        deepening: bool = False,
        max_depth: int | None = None,
        max_inferences: int = MAX_INFERENCES,
        proofs: bool = False,
        output: Callable[[str], None] | None = None,
    ) -> None:
        self._output = output
        self.program, self.goal, self.max_inferences = program, goal, max_inferences
        self._last: Search | None = None
        self._answers = self._run(deepening, max_depth, proofs)
        #: Gives an answer the class of terms that the caller wants.
        self.convert: Callable[[Answer], Answer[Any]] = lambda answer: answer

    def __iter__(self) -> Iterator[Answer[V]]:
        return self

    def __next__(self) -> Answer[V]:
        with PausedCollector():
            return self.convert(next(self._answers))

    @property
    def inferences(self) -> int:
        return self._last.inferences if self._last else 0

    def _search(self, depth: int | None, spent: int) -> Search:
        search = Search(self.program, self.max_inferences)
        search.inferences = spent
        if depth is not None:
            search.max_depth = depth
        search.start(self.goal)
        return search

    def _run(self, deepening: bool, max_depth: int | None, proofs: bool) -> Iterator[Answer]:
        seen: set[object] = set()
        spent = 0
        for depth in count(1) if deepening and max_depth != 0 else [max_depth]:
            search = self._last = self._search(depth, spent)
            search.primitives.output, search.keeps_proof = self._output, proofs
            while search.solve():
                answer = answer_of(search, self.goal, proofs)
                key = (*answer.bindings.values(), *answer.constraints)
                if key not in seen:
                    yield answer
                if deepening:
                    seen.add(key)
            spent = search.inferences + 1
            if not search.incomplete:
                return
            if not search.bounded:
                raise Undecided("a cut or a `not` depends on an equation that is not a pattern")
            if depth == max_depth:
                raise exceeded(Limit.DEPTH, f"the search reached the limit of depth {depth}")

    def deepest_failure(self) -> V | None:
        """Once the search has ended: the deepest goal that failed, as it stood then."""
        if self._last is None or self._last.deepest is None:
            return None
        again = self._search(self._last.max_depth, 0)
        step = ProofStep(0, deepest_failure_of(self._last, again, self.goal), "")
        converted: Answer[V] = self.convert(Answer({}, [], [step]))
        return converted.proof[0].goal
