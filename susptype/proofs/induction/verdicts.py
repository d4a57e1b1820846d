"""From a module's theorems to a verdict on each."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

from susptype.judgments.interface import Judgments, Theorem
from susptype.judgments.program import Program
from susptype.proofs.induction.explanation import explanation_of, is_vacuous, stuck_lines
from susptype.proofs.induction.prover import Attempt, Prover
from susptype.proofs.induction.refuting import Refuter
from susptype.proofs.induction.wording import Wording, listed
from susptype.proofs.kernel.checker import Refused
from susptype.proofs.kernel.terms import Expr
from susptype.proofs.kernel.theory import FAIL, Claim, Statement, Theory
from susptype.proofs.logic.budget import Budget, Progress, Stop
from susptype.proofs.logic.reliability import Doubt, doubt_about
from susptype.proofs.logic.translation import translate
from susptype.proofs.logic.tuning import TUNING
from susptype.proofs.results import Outcome, ProofResult, defer
from susptype.support.limits import MAX_PROOF_TERM

_OVERGROWN = f"a term grew too deep, or to more than {MAX_PROOF_TERM:,} parts"
_DISAGREES = (
    "susptype disagrees with itself, which is a fault in susptype:"
    " its checker accepted a proof, but its engine finds a counterexample"
)


class Limits(NamedTuple):
    budget: int
    seconds: float
    progress: Progress | None = None


class _Line:
    """One search for the proof of a statement, which goes on from round to round."""

    def __init__(self, prover: Prover, budget: Budget) -> None:
        self.prover, self.budget = prover, budget
        self.attempts: list[Attempt] = []

    def round(self, statement: Statement, number: int) -> Claim | None:
        def work() -> Claim | None:
            self.attempts = self.attempts or self.prover.attempts(statement, self.budget)
            return self.prover.round(self.attempts, self.budget, number)

        return None if self.budget.stop else self.budget.run(work)

    def aims(self) -> list[tuple[Expr, ...]]:
        """What the statement's variables have become in the cases that have no proof."""
        closed = sorted((a for a in self.attempts if not a.claim.world), key=lambda a: -a.share)
        stuck = [case for attempt in closed for case in attempt.stuck.values()]
        return [sequent.values for case in stuck for sequent in (case.sequent, case.case.sequent)]


class _Trial:
    """What is known of one theorem, while it is on trial."""

    def __init__(self, theorem: Theorem, program: Callable[[], Program], limits: Limits) -> None:
        start = time.monotonic()
        self.theorem, self.result = (
            theorem,
            ProofResult(theorem.name, theorem.text, theorem.location),
        )
        self.proving = Budget(
            limits.budget, start + TUNING.proving_share * limits.seconds, limits.progress
        )
        self.refuter = Refuter(program, theorem, start + TUNING.refuting_share * limits.seconds)
        self.reporting = Budget(deadline=start + limits.seconds)
        self.doubt: Doubt | None = None
        self.lines: list[_Line] = []


class TheoremProver:
    """Proves the `theorems` of the file at `path`. Each may use those proved before it."""

    def __init__(
        self, judgments: Judgments, theorems: Sequence[Theorem], path: str, limits: Limits
    ) -> None:
        self._judgments, self._theorems = judgments, theorems
        self._path, self._limits = path, limits
        #: For each theorem that has been proved, by name, what the checker accepted.
        self.claims: dict[str, Claim] = {}
        self._undecided: list[str] = []

    @cached_property
    def program(self) -> Program:
        """This and the translation are made when a theorem needs them, under its time limit."""
        return self._judgments.program([g for t in self._theorems for g in (t.given, t.then)])

    def _words(self) -> Wording:
        return Wording(self._judgments, self.program, self._path)

    @cached_property
    def _translated(self) -> tuple[Theory, list[Statement]]:
        return translate(self.program, self._theorems)

    @cached_property
    def prover(self) -> Prover:
        return Prover(self._translated[0])

    def result(self, number: int, is_quick: bool = False) -> ProofResult:
        """If `is_quick`, only the first rounds of the search are run, and none for a refutation."""
        trial = _Trial(self._theorems[number], lambda: self.program, self._limits)
        result, claim = trial.result, None
        try:
            claim = self._search(trial, number, is_quick)
            result.reason = self._why_not(trial)
        except Refused as refusal:
            result.reason = f"the checker refused the proof that was found: {refusal}"
        if claim is not None:
            self._conclude(trial, claim)
        elif is_quick:
            return result
        elif trial.refuter.found is not None or trial.refuter.anywhere(self._limits.budget):
            self._refute(trial)
        else:
            self._give_up(trial)
        if result.verdict is Outcome.UNDECIDED and not is_quick:
            self._undecided.append(f"`{result.name}`")
        return result

    def _prepare(self, trial: _Trial, number: int) -> Statement:
        theory, statements = self._translated
        trial.refuter.translated = theory, statements[number]
        hidden = self.program.as_seen_by().hidden
        trial.doubt = doubt_about(theory, statements[number], hidden)
        return statements[number]

    def _search(self, trial: _Trial, number: int, is_quick: bool) -> Claim | None:
        """A lemma may lead a search astray, so one that has no lemmas takes turns with it."""
        budget = trial.proving
        statement = budget.run(lambda: self._prepare(trial, number))
        if statement is None or trial.doubt is not None:
            return None
        trial.lines = [_Line(self.prover, budget)]
        if self.prover.lemmas:
            trial.lines.append(_Line(self.prover.afresh(), Budget(budget.total, budget.deadline)))
        for round_ in range(TUNING.quick_rounds if is_quick else TUNING.rounds):
            for line in trial.lines:
                if (claim := line.round(statement, round_)) is not None:
                    return claim
            is_over = all(line.budget.stop for line in trial.lines)
            is_due = not is_quick and (round_ > 0 or is_over)
            if (
                is_due and trial.refuter.aim(statement.variables, trial.lines[0].aims())
            ) or is_over:
                break
        return None

    def _why_not(self, trial: _Trial) -> str:
        if trial.doubt is not None:
            return f"no derivation would settle it: the conclusion reaches {trial.doubt.what}"
        stops = {trial.proving.stop, *(line.budget.stop for line in trial.lines)}
        if Stop.TIME in stops:
            return f"no proof was found within the time limit of {self._limits.seconds:g} s"
        if Stop.SIZE in stops:
            return f"no proof was found, because {_OVERGROWN}"
        if Stop.STEPS in stops:
            return f"no proof was found within the budget of {self._limits.budget:,} steps"
        return "no proof was found"

    def _conclude(self, trial: _Trial, claim: Claim) -> None:
        """The checker has accepted a proof of `claim`. The engine has the last word."""
        result, theorem, proofs = trial.result, trial.theorem, self.prover.proofs
        witness = Refuter(lambda: self.program, theorem, trial.refuter.budget.deadline)
        if witness.sample():
            result.reason = _DISAGREES
            result.notes += witness.refutation(self._judgments, self._path).lines()
            return
        result.verdict, result.reason = Outcome.PROVED, ""
        self.claims[theorem.name] = claim
        self.prover.lemmas.append(claim.statement)
        result.notes += _about_witnesses(theorem)
        if is_vacuous(proofs[claim]) and claim.statement.conclusion != FAIL:
            result.notes.append("but only because its premises never hold")
        seconds = trial.reporting.deadline - time.monotonic()
        defer(result, explanation=partial(self._explanation, claim, seconds))

    def _explanation(self, claim: Claim, seconds: float) -> list[str]:
        """It has the `seconds` that the proof has left over."""
        prover = self.prover
        explain = partial(explanation_of, prover.theory, claim, prover.proofs, self._words)
        lines = Budget(deadline=time.monotonic() + seconds).run(explain)
        return lines or ["The proof is too large to show."]

    def _refute(self, trial: _Trial) -> None:
        result = trial.result
        result.verdict, result.reason = Outcome.REFUTED, ""
        if trial.doubt is not None:
            result.notes += [f"the conclusion reaches {trial.doubt.what}", *_quoted(trial.doubt)]
        result.notes += _about_witnesses(trial.theorem)
        result.counterexample = trial.refuter.refutation(self._judgments, self._path)

    def _give_up(self, trial: _Trial) -> None:
        notes = trial.result.notes
        notes += _about_witnesses(trial.theorem)
        if trial.doubt is not None:
            notes += _quoted(trial.doubt)
        if trial.proving.has_overgrown:
            notes.append(f"some of the search was given up, because {_OVERGROWN}")
        if trial.lines and (attempts := trial.lines[0].attempts):
            best = min(attempts, key=lambda a: (not a.stuck, a.proofs.count(None), -a.share))
            notes += trial.reporting.run(lambda: list(stuck_lines(best, self._words()))) or []
            if names := listed(self._undecided[-3:]):
                notes.append(f"it could not use {names}, for want of a proof")
        if trial.refuter.budget.is_late and Stop.TIME is not trial.proving.stop:
            notes.append("the search for a counterexample was cut short by the time limit")


def _about_witnesses(theorem: Theorem) -> list[str]:
    names = listed(theorem.witnesses)
    return [f"for some {names}, which only the conclusion has"] if names else []


def _quoted(doubt: Doubt) -> list[str]:
    at = doubt.location
    return [] if at is None else [f"{at.file}:{at.line}:  {at.text.strip()[:200]}"]
