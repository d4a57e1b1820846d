"""Decides whether a schema keeps well-formedness and types, for all its instances."""

from __future__ import annotations

from functools import partial

from susptype.proofs.results import Outcome, ProofResult, defer
from susptype.proofs.schemas.obligations import Encoding, Proposition
from susptype.proofs.schemas.refuting import refutation
from susptype.proofs.schemas.schema import Schema
from susptype.proofs.schemas.solver import Solver
from susptype.support.errors import LimitExceeded


def prove_schema(schema: Schema, seconds: float) -> ProofResult:
    encoding = Encoding(schema)
    result = ProofResult(schema.name, str(schema), schema.location)
    failed: list[Proposition] = []
    try:
        _decide(encoding, Solver(seconds), result, failed)
    except LimitExceeded as error:
        result.reason = error.message
    defer(
        result,
        explanation=partial(_explanation, encoding, failed, result.verdict is Outcome.PROVED),
        files=partial(_files, encoding),
    )
    return result


def _denial(encoding: Encoding, obligations: list[Proposition], typed: bool) -> list[str]:
    """A problem that has a solution exactly if one of the obligations can fail."""
    goals = " ".join(obligation.formula.smt for obligation in obligations)
    return [*encoding.premises(typed), f"(assert (not (and true {goals})))"]


def _decide(
    encoding: Encoding, solver: Solver, result: ProofResult, failed: list[Proposition]
) -> None:
    for typed in (False, True):
        group = [obligation for obligation in encoding.obligations if obligation.is_typed == typed]
        if group and solver.model(_denial(encoding, group, typed)) is not None:
            _refute(encoding, solver, group, result, failed)
            return
    if solver.model(encoding.premises(typed=True)) is None:
        result.reason = "no well-typed expression matches the left side and meets the conditions"
    else:
        result.verdict = Outcome.PROVED


def _refute(
    encoding: Encoding,
    solver: Solver,
    group: list[Proposition],
    result: ProofResult,
    failed: list[Proposition],
) -> None:
    names, doubt = [number.smt for number in encoding.numbers.values()], "no step was found to fail"
    for obligation in group:
        # A well-typed redex makes the better counterexample, even to well-formedness.
        for typed in dict.fromkeys([True, obligation.is_typed]):
            values = solver.least_model(_denial(encoding, [obligation], typed), names)
            if values is None:
                continue
            failed += [] if obligation in failed else [obligation]
            try:
                found = refutation(
                    encoding.schema, dict(zip(encoding.numbers, values, strict=True))
                )
            except LimitExceeded as error:
                found, doubt = None, f"the smallest counterexample is too large: {error.message}"
            if found is not None:
                result.verdict, result.counterexample = Outcome.REFUTED, found
                result.reason = _needs(obligation)
                return
    result.reason = f"{_needs(failed[0])}; but {doubt}"


def _needs(obligation: Proposition) -> str:
    return f"nothing ensures that {obligation.about}: `{obligation.formula.text}` may be false"


def _explanation(encoding: Encoding, failed: list[Proposition], is_proved: bool) -> list[str]:
    facts = [fact for fact in encoding.facts if not fact.formula.text.endswith(">= 0")]
    lines = ["From the left side's typing, in any context G:"]
    lines += [f"  {judgment}" for judgment in encoding.judgments]
    if facts:
        lines.append("From its well-formedness, its typing and the conditions:")
    lines += [f"  {fact.formula.text}" for fact in facts]
    if not encoding.obligations:
        return [*lines, "The right side needs nothing more."]
    lines.append("These follow:" if is_proved else "To be shown:")
    for number, obligation in enumerate(encoding.obligations, 1):
        mark = "  (this fails)" if obligation in failed else ""
        lines.append(f"  {number}. {obligation.about}: {obligation.formula.text}{mark}")
    return lines


def _files(encoding: Encoding) -> dict[str, str]:
    numbered = enumerate(encoding.obligations, 1)
    return {f"{number}.smt2": _script(encoding, obligation) for number, obligation in numbered}


def _script(encoding: Encoding, obligation: Proposition) -> str:
    comments = [f"schema {encoding.schema.name}: {encoding.schema}", obligation.about]
    comments.append("The obligation holds exactly if this problem is unsat.")
    lines = [f"; {ascii(comment)[1:-1]}" for comment in comments]
    return "\n".join(
        [*lines, *_denial(encoding, [obligation], obligation.is_typed), "(check-sat)\n"]
    )
