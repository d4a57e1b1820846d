"""`falsify`: the search for a counterexample to a property, in one process or in several."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, Unpack, overload

from susptype.formats.module import Module
from susptype.judgments.interface import Judgments, Theorem
from susptype.proofs.counterexamples.falsifier import TOO_LATE, Falsifier
from susptype.proofs.counterexamples.result import Falsification, Instance, size_of
from susptype.proofs.counterexamples.trying import Record
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.tuning import TUNING
from susptype.questions.posing import Goal, Language, TermGoal, ask
from susptype.support.arguments import checked
from susptype.support.collector import PausedCollector
from susptype.support.errors import UsageError
from susptype.support.limits import FALSIFY_BUDGET, FALSIFY_SECONDS

if TYPE_CHECKING:
    from susptype import hoas


class Trial(NamedTuple):
    """A property, and how to test it."""

    judgments: Judgments
    theorem: Theorem
    budget: int
    seed: int
    seconds: float
    jobs: int
    #: The statements that `prove` would have as lemmas.
    above: Sequence[Theorem] = ()

    def falsifier(self, part: int) -> Falsifier | None:
        """None if the time runs out before the clauses are ready."""
        budget, theorem = Budget(deadline=time.monotonic() + self.seconds), self.theorem
        seed = self.seed + 1_000_003 * part

        def made() -> Falsifier:
            program = self.judgments.program(theorem.goals)
            return Falsifier(program, theorem, seed, budget, None, part, self.jobs)

        return budget.run(made)

    def search(self, falsifier: Falsifier, aims: bool) -> Instance | None:
        """If it `aims`, it stops once to see at which cases a search for a proof is stuck."""
        budget, steps = falsifier.budget, self.budget // self.jobs + 1
        hinted = TUNING.hinted_share if self.theorem.implications else 0
        deadline, found = budget.deadline, None
        if aims:
            pause = deadline - (1 - TUNING.before_aiming) * self.seconds
            found = budget.run(lambda: falsifier.search(TUNING.before_aiming * steps, pause))
            if found is None and not falsifier.is_over:
                found = self._follow_leads(falsifier, pause + (deadline - pause) / 2)
        if found is None:
            found = budget.run(lambda: falsifier.search((1 - hinted) * steps - falsifier.spent))
        return budget.run(lambda: falsifier.round_off(steps)) if found is None else found

    def _follow_leads(self, falsifier: Falsifier, deadline: float) -> Instance | None:
        from susptype.proofs.induction.assisting import leads_for

        theorems = [*self.above, self.theorem]
        budget = Budget(TUNING.aiming * self.budget, deadline)
        goals = [goal for theorem in theorems for goal in theorem.goals]
        if (program := budget.run(lambda: self.judgments.program(goals))) is None:
            return None
        found, shapes = leads_for(program, theorems, budget)
        falsifier.budget.run(lambda: falsifier.focus(shapes))
        return found

    def _excuse(self, falsifier: Falsifier) -> None:
        """Try to prove of each unused clause that no instance can use it."""
        left, deadline = TUNING.excusing * self.budget, falsifier.budget.deadline
        for location in falsifier.unused():
            from susptype.proofs.induction.assisting import have_no_instance

            budget = Budget(min(left, TUNING.excusing_a_clause), deadline)
            uses = budget.run(partial(falsifier.coverage.uses_of, location))
            if uses is not None and have_no_instance(*uses, budget):
                falsifier.tester.record.excused.add(location)
            else:
                left -= budget.total
            if left <= 0 or budget.is_late:
                break

    def _finish(self, falsifier: Falsifier, found: Instance | None) -> Falsification:
        if found is None:
            self._excuse(falsifier)
        return falsifier.finish(found)

    def run(self, progress: Callable[[int, int], None] = lambda done, total: None) -> Falsification:
        """Each process has its share of the budget, and of the ways to generate instances."""
        own = self.falsifier(0)
        if own is None:
            return Falsification(reason=TOO_LATE)
        own.progress = lambda: progress(min(self.budget, own.spent * self.jobs), self.budget)
        if self.jobs == 1:
            with PausedCollector():
                return self._finish(own, self.search(own, aims=True))
        from susptype.support.processes import process_pool

        with process_pool(self.jobs) as pool, PausedCollector():
            others = [pool.submit(_search, self, part) for part in range(1, self.jobs)]
            found = [self.search(own, aims=True)]
            for instance, record in (future.result() for future in others):
                found.append(instance)
                own.tester.record.add(record)
            smallest = min((i for i in found if i is not None), key=size_of, default=None)
            return self._finish(own, smallest)


def _search(trial: Trial, part: int) -> tuple[Instance | None, Record]:
    own = trial.falsifier(part)
    if own is None:
        return None, Record()
    with PausedCollector():
        return trial.search(own, aims=False), own.tester.record


class _Options(TypedDict, total=False):
    budget: int
    seed: int
    seconds: float
    jobs: int


@overload
def falsify(
    module: Module, given: str, then: str, **options: Unpack[_Options]
) -> Falsification: ...
@overload
def falsify(
    module: Module, given: TermGoal, then: Goal, **options: Unpack[_Options]
) -> Falsification[hoas.Term[Any]]: ...
@overload
def falsify(
    module: Module, given: str, then: TermGoal, **options: Unpack[_Options]
) -> Falsification[hoas.Term[Any]]: ...
@overload
def falsify(
    module: Language, given: Goal, then: Goal, **options: Unpack[_Options]
) -> Falsification[hoas.Term[Any]]: ...
@checked
def falsify(
    module: Module | Language,
    given: Goal,
    then: Goal,
    *,
    budget: int = FALSIFY_BUDGET,
    seed: int = 0,
    seconds: float = FALSIFY_SECONDS,
    jobs: int = 1,
) -> Falsification[Any]:
    """Search `module` for an instance of the goal `given` at which the goal `then` fails.

    The goals, and the terms in the result, are as for `query`. A variable that occurs in `then`
    alone is existential. The search stops when it has spent its `budget` of steps, or after
    `seconds`. `seed` fixes its random part, and `jobs` processes share it. Gives a `Falsification`.
    Raises the module's first error, `ParseError` or `IllTyped` for a goal, and `Unsupported` for a
    built-in with side effects.
    """
    if jobs < 1:
        raise UsageError("`jobs` must be at least 1")
    question = ask(module, {"given": given, "then": then})
    judgments = question.module.judgments()
    theorem = judgments.theorem("", question.goals[0], question.goals[1])
    result = Trial(judgments, theorem, budget, seed, seconds, jobs).run()
    result.undecided = list(map(question.values, result.undecided))
    result.untested = list(map(question.values, result.untested))
    if result.counterexample is not None:
        result.counterexample = question.values(result.counterexample)
    return result
