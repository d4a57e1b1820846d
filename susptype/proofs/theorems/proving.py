"""From a module's theorems to a verdict on each."""

from __future__ import annotations

import time
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from susptype.judgments.interface import Judgments, Theorem, existentials
from susptype.judgments.program import Program
from susptype.proofs.results import Outcome, ProofResult
from susptype.proofs.theorems.budget import Budget, Progress, Spent, TimedOut
from susptype.proofs.theorems.checker import Refused
from susptype.proofs.theorems.explanation import Explainer, is_vacuous, lemmas_of, stuck_lines
from susptype.proofs.theorems.prover import Attempt, Prover
from susptype.proofs.theorems.refuting import Refuter
from susptype.proofs.theorems.reliability import doubt_about
from susptype.proofs.theorems.theory import FAIL, Claim
from susptype.proofs.theorems.translation import translate
from susptype.proofs.theorems.wording import Wording, listed

#: The rounds of search before lemmas are called for, and in all.
_QUICK, _ROUNDS = 2, 12
#: The parts of the time limit at which the searches for a proof and for a counterexample stop.
_PROVING, _REFUTING = 0.6, 0.85


class Limits(NamedTuple):
    budget: int
    seconds: float
    progress: Progress | None = None


class TheoremProver:
    """Proves the `theorems` of the file at `path`. Each may use those proved before it."""

    def __init__(
        self, judgments: Judgments, theorems: Sequence[Theorem], path: str, limits: Limits
    ) -> None:
        self._judgments, self._theorems, self._path, self._limits = (
            judgments,
            theorems,
            path,
            limits,
        )
        self.program = judgments.program([g for t in theorems for g in (t.given, t.then)])
        theory, self._statements = translate(self.program, theorems)
        self.prover = Prover(theory)
        self._words = partial(Wording, judgments, self.program, path)
        #: For each theorem that has been proved, by name, what the checker accepted.
        self.claims: dict[str, Claim] = {}
        self._undecided: list[str] = []

    def _own_program(self, theorem: Theorem) -> Program:
        """What is hidden depends on the goals."""
        is_alone = len(self._theorems) == 1
        return self.program if is_alone else self._judgments.program([theorem.given, theorem.then])

    def result(self, number: int, is_quick: bool = False) -> ProofResult:
        """If `is_quick`, only the first rounds of the search are run, and none for a refutation."""
        theorem, statement = self._theorems[number], self._statements[number]
        result = ProofResult(theorem.name, theorem.text, theorem.location)
        program, (steps, seconds, progress) = self._own_program(theorem), self._limits
        refuter = Refuter(
            program, theorem, statement.variables, time.monotonic() + _REFUTING * seconds
        )
        attempts: list[Attempt] = []

        def is_refuted() -> bool:
            closed = sorted((a for a in attempts if not a.claim.world), key=lambda a: -a.share)
            stuck = [case for attempt in closed for case in attempt.stuck.values()]
            aims = [s.values for case in stuck for s in (case.sequent, case.case.sequent)]
            return not is_quick and refuter.aim(aims)

        doubt = doubt_about(self.prover.theory, statement, program.hidden)
        claim, budget = None, Budget(steps, _PROVING * seconds, progress)
        result.reason = "no proof was found"
        try:
            if doubt is None:
                attempts += self.prover.attempts(statement, budget)
                rounds = _QUICK if is_quick else _ROUNDS
                claim = self.prover.prove(attempts, budget, rounds, is_refuted)
            else:
                at = doubt.location
                result.reason = (
                    f"no derivation would settle it: the conclusion reaches {doubt.what}"
                )
                result.notes += [f"{at.file}:{at.line}:  {at.text.strip()[:200]}"] if at else []
        except Spent:
            result.reason += f" within the budget of {budget.total:,} steps"
        except TimedOut:
            result.reason += f" within the limit of {seconds:g} seconds"
        except RecursionError:
            result.reason += ", because the terms in the search grew too deep"
        except Refused as refusal:
            result.reason = f"the checker refused the proof that was found: {refusal}"
        if claim is not None:
            return self._proved(result, theorem, claim)
        if is_quick:
            return result
        if refuter.found is not None or is_refuted() or refuter.anywhere(steps):
            result.verdict, result.reason = Outcome.REFUTED, ""
            result.notes[:0] = [f"the conclusion reaches {doubt.what}"] if doubt else []
            result.counterexample = refuter.refutation(self._judgments, self._path)
            return result
        if attempts:
            best = min(attempts, key=lambda a: (not a.stuck, a.proofs.count(None), -a.share))
            result.notes += stuck_lines(best, self._words())
            if names := listed(self._undecided[-3:]):
                result.notes.append(f"it could not use {names}, for want of a proof")
        self._undecided.append(f"`{theorem.name}`")
        return result

    def _proved(self, result: ProofResult, theorem: Theorem, claim: Claim) -> ProofResult:
        result.verdict, result.reason = Outcome.PROVED, ""
        self.claims[theorem.name] = claim
        proofs = self.prover.proofs
        if own := existentials(theorem.given, theorem.then):
            result.notes.append(f"for some {listed(own)}, which only the conclusion has")
        if is_vacuous(proofs[claim]) and claim.statement.conclusion != FAIL:
            result.notes.append("but only because its premises never hold")
        lemmas = lemmas_of(proofs[claim], proofs)
        guessed = [lemma for lemma in lemmas if not lemma.statement.name]
        names = {lemma: f"`{lemma.statement.name}`" for lemma in lemmas}
        names |= {lemma: f"lemma {number}" for number, lemma in enumerate(guessed, 1)}
        for shown in (*guessed, claim):
            lines = Explainer(self.prover.theory, shown, names).lines(proofs[shown], self._words())
            if shown is not claim:
                result.explanation.append(
                    f"First, {names[shown]}: {self._words().statement(shown.statement)}"
                )
            result.explanation += (f"  {line}" if shown is not claim else line for line in lines)
        return result
