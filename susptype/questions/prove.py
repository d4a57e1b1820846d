"""`prove`: from a file or a calculus to a verdict on each of its rules or theorems."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, cast

from susptype.formats.loader import load
from susptype.formats.module import Format, Module
from susptype.judgments.interface import Theorem, Unread
from susptype.proofs.results import ProofReport, ProofResult, with_plain_text
from susptype.questions.posing import Goal, Language, Question, ask
from susptype.reduce.rule import Rule
from susptype.support.arguments import checked
from susptype.support.errors import Notice, Unsupported, UsageError
from susptype.support.limits import MAX_JOBS, PROOF_BUDGET, PROOF_SECONDS
from susptype.support.suggestions import did_you_mean

if TYPE_CHECKING:
    from susptype.calculi.calculus import Calculus
    from susptype.proofs.induction.verdicts import TheoremProver
else:  # a proof about a file does not import the calculi, so `_prove_rules` checks this argument
    Calculus = object

#: The name of the theorem that `given` and `then` state. A theorem in a file has no space in its.
ASKED = "the property"


def question_of(module: Module | Language, given: Goal | None, then: Goal | None) -> Question:
    if (given is None) != (then is None):
        raise UsageError("a property needs both its goals, `given` and `then`")
    return ask(module, {} if given is None or then is None else {"given": given, "then": then})


class Proving:
    """One run of `prove`. Iterating gives each verdict as soon as it has been reached."""

    def __init__(
        self,
        question: Question,
        budget: int,
        seconds: float,
        only: str | None = None,
        jobs: int = 1,
        shows_all: bool = False,
    ) -> None:
        module, goals, _ = question
        if only is not None and goals:
            raise UsageError("give either the name of a statement or two goals, but not both")
        if not 1 <= jobs <= MAX_JOBS:
            raise UsageError(f"from 1 to {MAX_JOBS} processes can be used")
        module.require_read()
        self._module, self._seconds, self._is_asked = module, seconds, bool(goals)
        self.warnings: list[Notice] = []
        #: Is told how many steps the search for a theorem has taken, and how many it may take.
        self.progress: Callable[[int, int], None] = lambda done, total: None
        self.theorems: TheoremProver | None = None
        #: The statements that `theorems` proves.
        self.stated: list[Theorem] = []
        self._unread: list[Unread] = []
        #: The names of the theorems that the answer is about, if those are not all.
        self._wanted = {ASKED} if goals else set()
        if not goals and module.format != Format.LAMBDA_PROLOG:
            if module.marked_comments:
                from susptype.formats.lambda_prolog.theorem_lines import passages

                unread = (passage.unread() for passage in passages(module.marked_comments, None))
                self._unread = [lines for lines in unread if lines.is_claim]
            if not (module.schemas or self._unread):
                raise UsageError(f"{module.path} has no schema to prove")
            self._only = self._position(only, [schema.name for schema in module.schemas])
            return
        from susptype.proofs.induction.verdicts import Limits, TheoremProver

        judgments = self._judgments = module.judgments()
        stated = self.stated = judgments.theorems()
        if goals:  # the answer is about this property alone, so the other lines are no part of it
            stated.append(judgments.theorem(ASKED, goals[0], goals[1]))
            judgments.warnings += [u.warning() for u in judgments.unread]
        else:
            self._unread = judgments.unread
        if not (stated or self._unread):
            raise UsageError(
                f"{module.path} states no theorem; give the two goals, or add a line"
                " `%! theorem name: premises ==> conclusion.`",
                notes=[f"{w.location}: {w.message}" for w in judgments.warnings[:5]],
            )
        self.warnings = judgments.warnings
        self._only = self._position(only, [theorem.name for theorem in stated])
        limits = Limits(
            budget, seconds, lambda done, total: self.progress(done, total), jobs, shows_all
        )
        self.theorems = TheoremProver(judgments, stated, module.path, limits)

    def _position(self, only: str | None, names: list[str]) -> int | None:
        """If one statement is asked for, the lines that are not read are no part of the answer."""
        if only is None:
            return None
        if only not in names:
            raise UsageError(f"{self._module.path} states no `{only}`{did_you_mean(only, names)}")
        self.warnings += [unread.warning() for unread in self._unread]
        self._unread = []
        return names.index(only)

    def abella_files(self, is_partial: bool = False) -> tuple[dict[str, str], list[Unsupported]]:
        """The files in which Abella replays the proofs that have been given, by their names.

        If the export `is_partial`, they have the undecided theorems too, with `skip` at their open
        cases. Also gives an error for each theorem that they have to leave out.
        """
        from susptype.proofs.abella.drafts import Undecided
        from susptype.proofs.abella.files import abella_files
        from susptype.proofs.induction.wording import Wording

        theorems = self.theorems
        assert theorems is not None
        statements = {statement.name: statement for statement in theorems.statements}
        unfinished = theorems.unfinished if is_partial else {}
        undecided = Undecided(
            {statements[name]: attempt for name, attempt in unfinished.items()},
            statements.keys() - theorems.claims.keys() - unfinished.keys(),
            theorems.program.as_seen_by().hidden,
            lambda: Wording(self._judgments, theorems.program, self._module.path),
        )
        wanted = self._wanted or statements
        stem = os.path.splitext(os.path.basename(self._module.path))[0]
        files, left_out = abella_files(
            theorems.program, theorems.prover, theorems.claims, undecided, wanted, stem
        )
        errors = []
        for name, error in left_out.items():
            shown = ASKED if self._is_asked else f"`{name}`"
            what = f"the proof of {shown}" if name in theorems.claims else shown
            message = f"{what} cannot be written for Abella: {error.message}"
            errors.append(Unsupported(message, error.location))
        return files, errors

    def groundwork(self) -> list[ProofResult]:
        """The verdicts on the lemmas that the proofs of schemas rest on."""
        if self.theorems is not None or not self._module.schemas:
            return []
        from susptype.proofs.schemas.verdicts import schema_lemmas

        return schema_lemmas(self._seconds)

    def __iter__(self) -> Iterator[ProofResult]:
        prover = self.theorems
        if prover is None:
            from susptype.proofs.schemas.verdicts import prove_schema

            schemas = self._module.schemas
            for schema in schemas if self._only is None else [schemas[self._only]]:
                yield prove_schema(schema, self._seconds)
        elif self._is_asked:
            yield prover.last_result()
        elif self._only is not None:
            results = prover.only(self._only)
            self._wanted = {result.name for result in results}
            yield from results
        else:
            yield from map(prover.result, range(len(self.stated)))
        for unread in self._unread:
            yield ProofResult(unread.name, unread.text, unread.location, reason=unread.message)


def _is_calculus(source: object) -> bool:
    if isinstance(source, Module | str | os.PathLike | None):
        return False
    from susptype.calculi import Calculus

    return isinstance(source, Calculus)


def _prove_rules(
    calculus: object, rules: Iterable[Rule] | None, seconds: float, only: str | None
) -> ProofReport:
    from susptype.calculi import Calculus
    from susptype.calculi.registry import calculus_named
    from susptype.questions.calculus import default_rules, prove_calculus
    from susptype.reduce.tracing import as_rule_set

    if not isinstance(calculus, str | Calculus):
        raise TypeError("`calculus` of prove takes a Calculus, or the name of one")
    calculus = calculus_named(calculus)
    if rules is None:
        return prove_calculus(calculus, default_rules(calculus), seconds, only)
    return prove_calculus(calculus, as_rule_set(rules, calculus.rules), seconds, only, None)


@checked
def prove(
    source: Module | str | os.PathLike[str] | Language | Calculus | Iterable[Rule] | None = None,
    given: Goal | None = None,
    then: Goal | None = None,
    *,
    include: Iterable[str | os.PathLike[str]] = (),
    budget: int = PROOF_BUDGET,
    seconds: float = PROOF_SECONDS,
    only: str | None = None,
    jobs: int = 1,
    calculus: str | Calculus | None = None,
    rules: Iterable[Rule] | None = None,
) -> ProofReport:
    """Prove each rule or theorem of `source`, for all its instances, and give a `ProofReport`.

    `source` is a module, a `Language`, or a path whose imports are sought in `include`. Without
    one, it proves that the `rules` of a `calculus` keep types. Those two are as for `validate`, so
    by default they are figure 1, and either may be given as `source`. With the goals `given` and
    `then`, which are as for `query`, it proves that the second holds wherever the first does, and
    the file's theorems serve as lemmas. Each proof may take `seconds`, and the search for that of a
    theorem may take `budget` steps. `only` names one rule or statement to prove, with those that it
    needs. `jobs` processes search for lemmas. Raises the module's first error, `ParseError` or
    `IllTyped` for a goal, and `UsageError` if there is nothing to prove.
    """
    if isinstance(source, Iterable) and not isinstance(source, str) and rules is None:
        return prove(None, given, then, seconds=seconds, only=only, calculus=calculus, rules=source)
    if calculus is None and _is_calculus(source):
        source, calculus = None, cast(Calculus, source)
    if source is None:
        if given is not None or then is not None:
            raise UsageError("a property needs a module to be about")
        return _prove_rules("susp" if calculus is None else calculus, rules, seconds, only)
    if calculus is not None or rules is not None:
        raise UsageError("give either a module, or a calculus and rules, but not both")
    is_path = isinstance(source, str | os.PathLike)
    module = load(cast(str, source), include) if is_path else cast(Module, source)
    question = question_of(module, given, then)
    proving = Proving(question, budget, seconds, only, jobs)
    report = ProofReport(list(map(with_plain_text, proving)), proving.groundwork())
    for found in filter(None, (result.counterexample for result in report)):
        found.values = question.values(found.values)
        if not os.path.exists(question.module.path):
            found.replay = ""
    return report
