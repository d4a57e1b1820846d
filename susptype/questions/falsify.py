"""`falsify`: the search for a counterexample to a property, in one process or in several."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, Unpack, overload

from susptype.formats.module import Module
from susptype.judgments.interface import Judgments, Theorem
from susptype.proofs.counterexamples.falsifier import TOO_LATE, Falsifier, Untested
from susptype.proofs.counterexamples.result import Falsification, Instance, size_of
from susptype.proofs.logic.budget import Budget
from susptype.questions.posing import Goal, Language, TermGoal, ask
from susptype.support.arguments import checked
from susptype.support.collector import PausedCollector
from susptype.support.errors import Location, UsageError
from susptype.support.limits import FALSIFY_BUDGET, FALSIFY_SECONDS
from susptype.syntax.terms import Term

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

    def falsifier(self, part: int) -> Falsifier | None:
        """None if the time runs out before the clauses are ready."""
        budget, seed = (
            Budget(deadline=time.monotonic() + self.seconds),
            self.seed + 1_000_003 * part,
        )
        goals = self.theorem.goals
        return budget.run(
            lambda: Falsifier(self.judgments.program(goals), self.theorem, seed, budget)
        )

    def run(self, progress: Callable[[int, int], None] = lambda done, total: None) -> Falsification:
        """Each process has its share of the budget, and of the ways to generate instances."""
        own = self.falsifier(0)
        if own is None:
            return Falsification(reason=TOO_LATE)
        own.progress = progress
        if self.jobs == 1:
            with PausedCollector():
                return own.finish(own.run(self.budget))
        from susptype.support.processes import process_pool

        with process_pool(self.jobs) as pool, PausedCollector():
            others = [pool.submit(_search, self, part) for part in range(1, self.jobs)]
            found = [own.run(self.budget // self.jobs + 1, 0, self.jobs)]
            for share in (future.result() for future in others):
                found.append(share.found)
                own.uses += share.uses
                own.tried |= share.tried
                own.untested |= share.untested
                own.is_complete |= share.is_complete
                result, theirs = own.result, share.result
                if theirs.undecided and not result.undecided:
                    result.reason = theirs.reason
                result.undecided += [i for i in theirs.undecided if i not in result.undecided]
                result.exhausted = max(result.exhausted, theirs.exhausted)
            return own.finish(min((i for i in found if i is not None), key=size_of, default=None))


class _Share(NamedTuple):
    found: Instance | None
    uses: Counter[Location | None]
    tried: set[tuple[Term, ...]]
    untested: dict[tuple[Term, ...], Untested]
    is_complete: bool
    result: Falsification


def _search(trial: Trial, part: int) -> _Share:
    own = trial.falsifier(part)
    if own is None:
        return _Share(None, Counter(), set(), {}, False, Falsification())
    found = own.run(trial.budget // trial.jobs + 1, part, trial.jobs)
    return _Share(found, own.uses, own.tried, own.untested, own.is_complete, own.result)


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
