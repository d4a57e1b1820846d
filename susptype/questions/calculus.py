"""`prove` for a calculus: a verdict on each rule, and a search where there is no proof."""

from __future__ import annotations

import time
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from susptype.calculi.calculus import Calculus
from susptype.calculi.registry import CALCULI, SUSP, path_of
from susptype.proofs.results import Outcome, ProofReport, ProofResult
from susptype.proofs.rules.functions import NEVER_FIRES, Function, by_function
from susptype.proofs.rules.pieces import classes_of
from susptype.proofs.rules.sources import Sources
from susptype.proofs.rules.unlisted import unlisted_class
from susptype.proofs.rules.verdicts import Doubt, Verdict, prove_lemmas
from susptype.proofs.rules.witnesses import Replay, failure
from susptype.proofs.schemas.schema import Schema
from susptype.proofs.schemas.verdicts import prove_schema
from susptype.reduce.derived import DERIVED
from susptype.reduce.rule import RuleSet
from susptype.support.deadlines import finishes_by
from susptype.support.errors import LimitExceeded, SusptypeError, UsageError
from susptype.support.suggestions import did_you_mean

if TYPE_CHECKING:
    from susptype.laws.report import Report

#: The largest size that `validate` enumerates, in search of a step that goes wrong.
_SIZE = 5


def default_rules(calculus: Calculus) -> RuleSet:
    """A calculus's rules; and with figure 1, the derived rules that have no loop."""
    if calculus is not SUSP:
        return calculus.rules
    return RuleSet([*calculus.rules, *DERIVED.without("lookup")])


def prove_calculus(
    calculus: Calculus,
    rules: RuleSet,
    seconds: float,
    only: str | None = None,
    flags: Sequence[str] | None = (),
) -> ProofReport:
    """`flags` name the rules in a command that replays a step, unless no command can."""
    names = [rule.name for rule in rules]
    if only is not None and only not in names:
        raise UsageError(f"there is no rule `{only}`{did_you_mean(only, names)}")
    if not names:
        raise UsageError("there is no rule to prove")
    names = names if only is None else [only]
    classes, sources = classes_of(calculus.forms), Sources()
    replay = _replay(calculus, flags)
    lemmas = prove_lemmas(classes, sources, seconds)
    results: dict[str, ProofResult] = {}
    verdicts: dict[str, Verdict] = {}
    for group in by_function(rules):
        stated = group[0].function
        if not any(rule.name in names for rule in group):
            continue
        if type(stated) is Schema and calculus is SUSP and stated.name == group[0].name:
            results[stated.name] = prove_schema(stated, seconds)
        else:
            function = Function(group, classes, sources, replay)
            function.prove(seconds)
            verdicts |= {name: v for name, v in function.verdicts.items() if name in names}
    has_lemmas = all(lemmas)
    suspects = {
        name: verdict
        for name, verdict in verdicts.items()
        if verdict.result.verdict is not Outcome.REFUTED and (verdict.is_suspect or not has_lemmas)
    }
    if suspects:
        finishes_by(time.monotonic() + seconds, lambda: _sample(calculus, rules, suspects, replay))
    if (unlisted := unlisted_class(calculus, rules, seconds)) is not None:
        reason = f"terms may contain a `{unlisted.__name__}`, which is not among the `forms`"
        for verdict in verdicts.values():
            verdict.doubt(Doubt(reason), is_own=False)
    # Code that was not read has been run by now, and may have changed what was read.
    if (changed := sources.changed()) is not None:
        for verdict in verdicts.values():
            verdict.doubt(Doubt(f"`{changed}` has changed since the rules were read"), is_own=False)
    results |= {name: verdict.conclude(lemmas, NEVER_FIRES) for name, verdict in verdicts.items()}
    return ProofReport([results[name] for name in names], lemmas)


def _replay(calculus: Calculus, flags: Sequence[str] | None) -> Replay:
    name = path_of(calculus)
    if flags is None or (name == calculus.name and CALCULI.get(name) is not calculus):
        flags = None
    elif calculus is not SUSP:
        flags = [*flags, "--calculus", name]
    return Replay(flags, calculus.show, calculus.parse)


def _sample(
    calculus: Calculus, rules: RuleSet, suspects: dict[str, Verdict], replay: Replay
) -> None:
    from susptype.laws.search import validate

    laws, size = ["well-formedness", "subject-reduction"], min(calculus.size, _SIZE)
    try:
        report = validate(rules, laws=laws, calculus=calculus, size=size)
    except (SusptypeError, MemoryError):
        raise
    except Exception as error:  # only a form's own `check` or `typing` can raise such an error
        raise UsageError(f"a form has raised {type(error).__name__}: {error}") from error
    _confirm(report, rules, suspects, replay)
    # The typed laws leave out a term that needs a long context. `meaning` needs none, so it can
    # point to a slip at a large number. A proof does not ask that a form has a meaning at all.
    left = [rules[name] for name, v in suspects.items() if v.result.counterexample is None]
    if left:
        with suppress(Exception):
            report = validate(RuleSet(left), laws=["meaning"], calculus=calculus, size=0)
            _confirm(report, rules, suspects, replay)


def _confirm(report: Report, rules: RuleSet, suspects: dict[str, Verdict], replay: Replay) -> None:
    """Refute each suspect whose checked step fails at a term that the search has found."""
    for found in report.counterexamples:
        if found.rule in suspects:
            with suppress(LimitExceeded):
                if refutation := failure(rules[found.rule], found.term, found.position, replay):
                    suspects[found.rule].refute(refutation)
