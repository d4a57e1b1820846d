"""Puts the obligations of each path to the solver, and makes a verdict of its answers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from susptype.proofs.results import Outcome, ProofResult, Refutation, defer
from susptype.proofs.rules import witnesses
from susptype.proofs.rules.explanations import Case, explanation, files
from susptype.proofs.rules.lemmas import Lemma, lemmas
from susptype.proofs.rules.paths import Path, Proposition, explore
from susptype.proofs.rules.pieces import COMMON, SUSPENSIONS
from susptype.proofs.rules.solver import Solver
from susptype.proofs.rules.sources import Sources
from susptype.proofs.rules.witnesses import Replay
from susptype.reduce.rule import Rule
from susptype.support.deadlines import finishes_by
from susptype.support.errors import LimitExceeded, Location

R = TypeVar("R")
#: The lemmas of the suspension calculus, once they are proved. They depend on no user's code.
_proved_lemmas: list[ProofResult] = []


@dataclass
class Doubt:
    """Why something is not proved."""

    reason: str
    location: Location | None = None
    notes: list[str] = field(default_factory=list)


def first_failure(path: Path, solver: Solver) -> Proposition | None:
    """An obligation of the path that can be false, if there is one."""
    for typed in (False, True):
        group = [obligation for obligation in path.obligations if obligation.is_typed == typed]
        if group and solver.model(path.denial(group, typed)) is not None:
            fails = (o for o in group if solver.model(path.denial([o], typed)) is not None)
            return next(fails, group[0])
    return None


def doubt_about(path: Path, failed: Proposition | None) -> Doubt:
    """For a path with an obligation that has `failed`, or else for one that has a `stop`."""
    if failed is not None:
        detail = "" if failed.formula.text == "false" else f": `{failed.formula.text}` may be false"
        return Doubt(f"nothing ensures that {failed.about}{detail}", path.location)
    assert path.stop is not None
    at = path.stop.location
    notes = [f"line {at.line}: {at.text.strip()[:200]}"] if at and at.text else []
    return Doubt(path.stop.reason, at or path.location, notes)


def in_time(solver: Solver, work: Callable[[], R]) -> R:
    """Run a user's code, which may never end."""
    results: list[R] = []
    if not finishes_by(solver.deadline, lambda: results.append(work())):
        solver.require_time()
    return results[0]


def counterexample(
    path: Path, failed: Proposition | None, rule: Rule, solver: Solver, replay: Replay
) -> Refutation | str:
    """A step that fails at the least numbers that put the path in doubt, or why there is none."""
    names, why = witnesses.numbers_of(path.left), "no step was found to fail"
    later = path.obligations[path.obligations.index(failed) :] if failed else []
    # A well-typed redex makes the better counterexample, even to well-formedness.
    problems = [path.denial([o], t) for o in later for t in dict.fromkeys([True, o.is_typed])]
    for problem in problems or [path.premises(typed=False)]:
        values = solver.least_model(problem, [name.smt for name in names])
        if values is None:
            continue
        numbers = dict(zip(names, values, strict=True))
        redexes = (node for node, _ in witnesses.instances(path, numbers))
        try:
            found = in_time(
                solver, partial(witnesses.refutation, rule, redexes, path.position, replay)
            )
        except LimitExceeded as error:
            solver.require_time()
            found, why = None, f"the smallest counterexample is too large: {error.message}"
        except Exception as error:  # a typing rule that has not been read may raise anything
            found, why = None, f"typing a redex raised {type(error).__name__}: {error}"
        if found is not None:
            return found
    return why


class Verdict:
    """What has been found of one rule so far."""

    def __init__(self, result: ProofResult) -> None:
        self.result = result
        self.cases: list[Case] = []
        self.doubts: list[Doubt] = []
        #: Whether the rule has been seen to apply to something that has a type.
        self.fires = False
        #: Whether one of the doubts is about a step by this rule, so that a search may refute it.
        self.is_suspect = False

    def doubt(self, doubt: Doubt, is_own: bool = True) -> None:
        self.doubts.insert(0 if is_own and not self.is_suspect else len(self.doubts), doubt)
        self.is_suspect |= is_own

    def refute(self, found: Refutation) -> None:
        self.result.verdict, self.result.counterexample = Outcome.REFUTED, found

    def challenge(
        self,
        path: Path,
        failed: Proposition | None,
        rule: Rule,
        solver: Solver,
        replay: Replay,
        is_shared: bool = False,
    ) -> None:
        """Take note of a path that is not proved, and look for a step on it that fails.

        The path `is_shared` if it belongs to no one rule of those that its function states.
        """
        doubt = doubt_about(path, failed)
        self.doubt(doubt)
        if self.result.verdict is not Outcome.REFUTED:
            found = counterexample(path, failed, rule, solver, replay)
            if isinstance(found, Refutation):
                self.refute(found)
                if is_shared:
                    shared = "the error is in the function that it shares with other rules"
                    doubt.reason = f"{shared}, where {doubt.reason}"
                self._report(doubt)
            elif failed is not None:
                doubt.reason += f"; but {found}"

    def _report(self, doubt: Doubt) -> None:
        self.result.reason, self.result.notes = doubt.reason, doubt.notes
        self.result.location = doubt.location or self.result.location

    def conclude(self, groundwork: list[ProofResult], if_idle: str) -> ProofResult:
        """This is the one place at which a rule or a lemma is called proved."""
        result = self.result
        for lemma in (lemma for lemma in groundwork if not lemma and self.fires):
            reason = f"it keeps types at the root, but {lemma.name} is not proved: {lemma.reason}"
            self.doubt(Doubt(reason, lemma.location, lemma.notes))
        if result.verdict is not Outcome.REFUTED:
            if self.doubts:
                self._report(self.doubts[0])
            elif not self.fires:
                result.reason = if_idle
            else:
                result.verdict = Outcome.PROVED
        title = f"{result.name}: {result.statement}"
        defer(
            result,
            explanation=partial(explanation, self.cases),
            files=partial(files, title, self.cases),
        )
        return result


def prove_lemmas(classes: tuple[type, ...], sources: Sources, seconds: float) -> list[ProofResult]:
    """The verdicts on what every rule's proof rests on, in a calculus with these classes."""
    is_built_in = set(classes) == {*COMMON, *SUSPENSIONS}
    if is_built_in and _proved_lemmas:
        return list(_proved_lemmas)
    solver = Solver(seconds)
    results = [_prove_lemma(lemma, classes, solver) for lemma in lemmas(classes, sources)]
    if is_built_in and all(results):
        _proved_lemmas[:] = results
    return results


def _prove_lemma(lemma: Lemma, classes: tuple[type, ...], solver: Solver) -> ProofResult:
    verdict = Verdict(ProofResult(lemma.name, lemma.statement, None))
    verdict.fires = True
    try:
        for path in explore(classes, solver, lemma.follow):
            failed = first_failure(path, solver)
            verdict.cases.append(Case(path, failed))
            if failed or (path.stop and solver.model(path.premises(typed=False)) is not None):
                verdict.doubt(doubt_about(path, failed))
    except LimitExceeded as error:
        verdict.doubt(Doubt(error.message))
    return verdict.conclude([], "")
