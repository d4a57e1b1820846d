"""From a module's theorems to a verdict on each."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

from susptype.judgments.interface import Judgments, Theorem, joined_to
from susptype.judgments.phrases import listed
from susptype.judgments.program import Program
from susptype.proofs.induction.advice import Advisor, needs_of
from susptype.proofs.induction.attempts import Attempt, Group, lemmas_of
from susptype.proofs.induction.explanation import explanation_of, is_vacuous
from susptype.proofs.induction.lemma_lines import LemmaLines
from susptype.proofs.induction.prover import Prover
from susptype.proofs.induction.refuting import Refuter
from susptype.proofs.induction.reports import report
from susptype.proofs.induction.scheduling import Pursuit, groups_for
from susptype.proofs.induction.wording import Wording
from susptype.proofs.induction.workers import Workers
from susptype.proofs.kernel.derivations import Refused
from susptype.proofs.kernel.theory import FAIL, Claim, Statement, Theory
from susptype.proofs.kernel.trees import Part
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
    jobs: int = 1
    #: Whether a report shows every stuck case, with all its hypotheses.
    shows_all: bool = False


def _theory_of(judgments: Judgments, theorems: Sequence[Theorem]) -> Theory:
    return translate(judgments.program([g for t in theorems for g in t.goals]), theorems)[0]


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
        self.advising_deadline = start + TUNING.advising_share * limits.seconds
        self.reporting = Budget(deadline=start + limits.seconds)
        self.doubt: Doubt | None = None
        self.pursuit: Pursuit | None = None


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
        firsts: dict[Statement, Part] = {}
        for theorem, statement in zip(self._theorems, self.statements, strict=True):
            if (hint := theorem.hint) is not None:
                own = (
                    variable for variable in statement.variables if variable.name == hint.variable
                )
                if (first := next(own, hint.premise)) is not None:
                    firsts[statement] = first
        return Prover(self._translated[0], firsts)

    def _group(self, number: int) -> Group:
        return tuple(self.statements[member] for member in joined_to(self._theorems, number))

    def _allowed(self, number: int, statements: Iterable[Statement]) -> list[Statement]:
        """What a group may use of `statements`: the guesses and those above, or those it names."""
        hints = (self._theorems[member].hint for member in joined_to(self._theorems, number))
        lists = [hint and hint.using for hint in hints]
        names = {"", *(theorem.name for theorem in self._theorems[:number])}
        if None not in lists:
            names &= {name for own in lists for name in own or ()}
        return [statement for statement in statements if statement.name in names]

    def _budget(self, part: float) -> Budget:
        limits = self._limits
        return Budget(
            part * limits.budget, time.monotonic() + part * limits.seconds, limits.progress
        )

    def only(self, number: int) -> list[ProofResult]:
        """The verdicts on one statement, and on those above it that its verdict rests on.

        A short search, with all that stand above it supposed, tells which to prove first. If that
        fails or misleads, they are all tried.
        """
        if self._budget(1).run(lambda: self.prover) is None:
            return [self.result(number)]
        wanted = sorted(self._foreseen(number))
        results = {own: self._result(own) for own in wanted}
        if results[number].verdict is Outcome.UNDECIDED and len(wanted) <= number:
            for own in range(number + 1):
                if own not in results or results[own].verdict is Outcome.UNDECIDED:
                    results[own] = self._result(own)
        numbers = {theorem.name: own for own, theorem in enumerate(self._theorems)}
        shown = [number]
        for own in shown:  # this sees those that it adds
            if own not in results:  # a companion, which has its proof already
                results[own] = self._result(own)
            used = (claim.statement.name for claim in self._lemmas_of(results[own]))
            names = dict.fromkeys(filter(None, [*results[own].assumed, *used]))
            shown += [numbers[name] for name in names if numbers[name] not in shown]
        return [self._with_lemmas(results[own]) for own in sorted(shown)]

    def _foreseen(self, number: int) -> set[int]:
        """The numbers of a statement, and of those that its proof seems to need."""
        wanted, todo = set[int](), [number]
        while todo:
            if (own := todo.pop()) not in wanted:
                wanted.add(own)
                todo += [own - 1] if self._theorems[own].is_joined else []
                above, budget = (
                    self._allowed(own, self.statements[:own]),
                    self._budget(TUNING.foreseeing),
                )
                needed = needs_of(self.prover, self._group(own), above, budget)
                todo += map(self.statements.index, above if needed is None else needed)
        return wanted

    def result(self, number: int) -> ProofResult:
        return self._with_lemmas(self._result(number))

    def last_result(self) -> ProofResult:
        """The others are proved only if the last one has no quick proof without them."""
        last = len(self._theorems) - 1
        quick = last > 0 and self._result(last, is_quick=True)
        return self._with_lemmas(quick or [self._result(own) for own in range(last + 1)][-1])

    def _result(self, number: int, is_quick: bool = False) -> ProofResult:
        """If `is_quick`, only the first rounds of the search are run, and none for a refutation."""
        trial = _Trial(self._theorems[number], lambda: self.program, self._limits)
        result, claim = trial.result, None
        self.unfinished.pop(result.name, None)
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
        elif trial.pursuit is None:
            self._give_up(trial)
        else:
            self._advise(trial, trial.pursuit, number)
        return result

    def _prepare(self, trial: _Trial, number: int) -> Statement:
        theory, statements = self._translated
        trial.refuter.translated = theory, statements[number]
        hidden = self.program.as_seen_by().hidden
        trial.doubt = doubt_about(theory, statements[number], hidden)
        return statements[number]

    def _search(self, trial: _Trial, number: int, is_quick: bool) -> Claim | None:
        statement = trial.proving.run(lambda: self._prepare(trial, number))
        if statement is None or trial.doubt is not None:
            return None
        if (claim := self.prover.claim_of(statement)) is not None:  # with an earlier one
            return claim
        prover = self.prover.knowing(self._allowed(number, self.prover.lemmas))
        hint = self._theorems[number].hint
        is_narrowed = hint is not None and hint.using is not None
        later = [] if is_narrowed else self.statements[joined_to(self._theorems, number).stop :]
        groups = groups_for(prover.theory, self._group(number), later)
        workers = Workers(self._limits.jobs, partial(_theory_of, self._judgments, self._theorems))
        pursuit = trial.pursuit = Pursuit(prover, groups, trial.proving, workers)
        is_proved = pursuit.quickly() if is_quick else pursuit.fully(trial.refuter)
        return self.prover.claim_of(statement) if is_proved else None

    def _why_not(self, trial: _Trial) -> str:
        if trial.doubt is not None:
            return f"no derivation would settle it: {trial.doubt.goal} reaches {trial.doubt.what}"
        stops = {trial.proving.stop, *(trial.pursuit.stops if trial.pursuit else ())}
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
        guessed = (own.statement for own in self._lemmas_of(result) if not own.statement.name)
        new = dict.fromkeys([*guessed, claim.statement])
        self.prover.lemmas += [lemma for lemma in new if lemma not in self.prover.lemmas]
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
        explain = partial(explanation_of, self.prover, claim, self._words, self._lines)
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

    def _lemmas_of(self, result: ProofResult) -> list[Claim]:
        """The claims that the proof of a theorem rests on, or that its proved cases do."""
        attempt = self.unfinished.get(result.name)
        if attempt is None and result.name not in self.claims:
            return []
        proofs = self.prover.proofs
        own = [proofs[self.claims[result.name]].proof] if result.name in self.claims else []
        own += (p for member in (attempt.members if attempt else ()) for p in member.proofs if p)
        used = {claim for proof in own for claim in lemmas_of(proof, proofs)}
        return [claim for claim in proofs if claim in used]

    @cached_property
    def _lines(self) -> LemmaLines:
        names = (theorem.name for theorem in self._theorems)
        return LemmaLines(
            self._judgments, self.prover, self._words, names, self.program.as_seen_by().hidden
        )

    def _with_lemmas(self, result: ProofResult) -> ProofResult:
        """`result`, with the guessed lemmas that it rests on and that no earlier one has listed."""
        if claims := self._lemmas_of(result):
            found = Budget().run(lambda: self._lines.found(claims, result.name))
            result.lemmas = (*(found or ()), *result.lemmas)
        theorem = next(own for own in self._theorems if own.name == result.name)
        if result.lemmas and theorem.is_joined:
            result.notes.append(
                "a lemma for it goes above all the statements that `and` joins to it"
            )
        if result.lemmas and theorem.hint is not None and theorem.hint.using is not None:
            result.notes.append("if you paste a lemma for it, add that to the list after `using`")
        return result

    def _give_up(self, trial: _Trial) -> None:
        result = trial.result
        result.notes += _about_witnesses(trial.theorem)
        if trial.doubt is not None:
            result.notes += _quoted(trial.doubt)
        if trial.proving.has_overgrown:
            result.notes.append(f"some of the search was given up, because {_OVERGROWN}")
        if trial.refuter.budget.is_late and Stop.TIME is not trial.proving.stop:
            result.notes.append("the search for a counterexample was cut short by the time limit")
        self.unfinished[result.name] = None

    def _advise(self, trial: _Trial, pursuit: Pursuit, number: int) -> None:
        result, limits = trial.result, self._limits
        steps, deadline = TUNING.supposing * limits.budget, trial.advising_deadline
        advisor = Advisor(pursuit.campaigns, steps, deadline)
        if (claim := self.prover.claim_of(self.statements[number])) is not None:
            self._conclude(trial, claim)  # the advisor has tried some cases that nothing else had
            return
        self._give_up(trial)
        self.unfinished[result.name] = advisor.attempt
        above = (own for own in self.statements[:number] if own.name in self.unfinished)
        if unproved := self._allowed(number, above):
            needed = needs_of(
                pursuit.finder.prover, pursuit.group, unproved, Budget(steps, deadline)
            )
            result.assumed = tuple(statement.name for statement in needed or ())
        if names := [f"`{name}`" for name in result.assumed]:
            verb = "are" if names[1:] else "is"
            result.reason = f"it follows from {listed(names)}, which {verb} not proved"
        else:
            tests = int(TUNING.first_refuting * limits.budget)
            advisor.suggest(
                pursuit.finder, partial(self._lines.is_credible, steps=tests, deadline=deadline)
            )
        trial.reporting.run(
            lambda: report(result, advisor, self._lines, self._words, limits.shows_all)
        )


def _about_witnesses(theorem: Theorem) -> list[str]:
    names = listed(theorem.witnesses)
    return [f"for some {names}, which only the conclusion has"] if names else []


def _quoted(doubt: Doubt) -> list[str]:
    at = doubt.location
    return [] if at is None else [f"{at.file}:{at.line}:  {at.text.strip()[:200]}"]
