"""From a module's theorems to a verdict on each."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import NamedTuple

from susptype.judgments.interface import Judgments, Theorem
from susptype.judgments.program import Program
from susptype.proofs.induction.explanation import explanation_of, is_vacuous, stuck_lines
from susptype.proofs.induction.measures import are_entangled
from susptype.proofs.induction.prover import Attempt, Campaign, Cases, Group, Prover
from susptype.proofs.induction.refuting import Refuter
from susptype.proofs.induction.wording import Wording, listed
from susptype.proofs.kernel.derivations import Refused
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
    """One search for the proof of a statement, which goes on from round to round.

    It proves a `group` whose first member that statement is. It waits for the round `due`.
    """

    def __init__(self, prover: Prover, group: Group, budget: Budget, due: int = 0) -> None:
        self.campaign, self.budget, self._due = Campaign(prover, group, budget), budget, due

    def round(self, number: int) -> bool:
        if self.budget.stop or number < self._due:
            return False
        return bool(self.budget.run(lambda: self.campaign.round(number - self._due)))

    def members(self) -> list[Cases]:
        """The statement's part of each attempt, from the one that has come furthest."""
        attempts = sorted(self.campaign.attempts, key=lambda a: (not a.recipe.first, -a.share))
        return [attempt.members[0] for attempt in attempts]

    def aims(self) -> list[tuple[Expr, ...]]:
        """What the statement's variables have become in the cases that have no proof."""
        stuck = [
            case for own in self.members() if not own.claim.world for case in own.stuck.values()
        ]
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
        #: For each theorem that is undecided, by name, the attempt that came furthest, if any.
        self.unfinished: dict[str, Attempt | None] = {}
        self._undecided: list[str] = []

    @cached_property
    def program(self) -> Program:
        """This and the translation are made when a theorem needs them, under its time limit."""
        return self._judgments.program([g for t in self._theorems for g in t.goals])

    def _words(self) -> Wording:
        return Wording(self._judgments, self.program, self._path)

    @cached_property
    def _translated(self) -> tuple[Theory, list[Statement]]:
        return translate(self.program, self._theorems)

    @property
    def statements(self) -> list[Statement]:
        """The theorems as the checker has them."""
        return self._translated[1]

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

    def _companions(self, number: int) -> Iterator[tuple[Group, int]]:
        """The groups that a statement may be proved in, each with the round in which it is due.

        Those that `and` joins to it come first. Its other neighbours are tried with it too, if the
        judgments of their premises call each other.
        """
        theory, statements = self._translated
        end = number + 1
        while end < len(statements) and self._theorems[end].is_joined:
            end += 1
        yield tuple(statements[number:end]), 0
        if end > number + 1:
            yield (statements[number],), 1
        for last in range(end, min(end + 2, len(statements))):
            if not are_entangled(theory, statements[number], statements[last]):
                break
            yield tuple(statements[number : last + 1]), 1 + last - end

    def _lines(self, trial: _Trial, number: int) -> list[_Line]:
        """A lemma may lead a search astray, so one without lemmas takes turns with the others."""
        budget = trial.proving
        groups = [(tuple(dict.fromkeys(group)), due) for group, due in self._companions(number)]
        lines = [_Line(self.prover, groups[0][0], budget)]
        lines += (
            _Line(self.prover, g, Budget(budget.total, budget.deadline), due)
            for g, due in groups[1:]
        )
        if self.prover.lemmas:
            lines.append(
                _Line(self.prover.afresh(), groups[0][0], Budget(budget.total, budget.deadline), 1)
            )
        return lines

    def _search(self, trial: _Trial, number: int, is_quick: bool) -> Claim | None:
        statement = trial.proving.run(lambda: self._prepare(trial, number))
        if statement is None or trial.doubt is not None:
            return None
        if (claim := self.prover.claim_of(statement)) is not None:  # with an earlier one
            return claim
        trial.lines = self._lines(trial, number)
        for round_ in range(TUNING.quick_rounds if is_quick else TUNING.rounds):
            if any(line.round(round_) for line in trial.lines):
                return self.prover.claim_of(statement)
            is_over = all(line.budget.stop for line in trial.lines)
            is_due = not is_quick and (round_ > 0 or is_over)
            if (
                is_due and trial.refuter.aim(statement.variables, trial.lines[0].aims())
            ) or is_over:
                break
        return None

    def _why_not(self, trial: _Trial) -> str:
        if trial.doubt is not None:
            return f"no derivation would settle it: {trial.doubt.goal} reaches {trial.doubt.what}"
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
        if is_vacuous(proofs[claim].proof) and claim.statement.conclusion != FAIL:
            result.notes.append("but only because its premises never hold")
        result.closed = sorted(self.prover.checker.accepted[claim].kinds)
        if result.closed:
            names = listed([f"`{kind}`" for kind in result.closed])
            result.notes.append(
                f"as long as {names} gain no further constructors"
                if result.closed[1:]
                else f"as long as {names} gains no further constructor"
            )
        seconds = trial.reporting.deadline - time.monotonic()
        defer(result, explanation=partial(self._explanation, claim, seconds))

    def _explanation(self, claim: Claim, seconds: float) -> list[str]:
        """It has the `seconds` that the proof has left over."""
        prover = self.prover
        explain = partial(explanation_of, prover, claim, self._words)
        lines = Budget(deadline=time.monotonic() + seconds).run(explain)
        return lines or ["The proof is too large to show."]

    def _refute(self, trial: _Trial) -> None:
        result = trial.result
        result.verdict, result.reason = Outcome.REFUTED, ""
        if trial.doubt is not None:
            result.notes += [
                f"{trial.doubt.goal} reaches {trial.doubt.what}",
                *_quoted(trial.doubt),
            ]
        result.notes += _about_witnesses(trial.theorem)
        result.counterexample = trial.refuter.refutation(self._judgments, self._path)

    def _give_up(self, trial: _Trial) -> None:
        notes = trial.result.notes
        self.unfinished[trial.theorem.name] = None
        notes += _about_witnesses(trial.theorem)
        if trial.doubt is not None:
            notes += _quoted(trial.doubt)
        if trial.proving.has_overgrown:
            notes.append(f"some of the search was given up, because {_OVERGROWN}")
        if trial.lines and (attempts := trial.lines[0].campaign.attempts):
            best = min(
                attempts, key=lambda a: (not a.recipe.first, not a.failures, a.left, -a.share)
            )
            self.unfinished[trial.theorem.name] = best
            notes += trial.reporting.run(lambda: list(stuck_lines(best, self._words))) or []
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
