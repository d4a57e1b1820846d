"""What a short search for a proof does for `falsify`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from susptype.judgments.interface import Theorem
from susptype.judgments.program import Program
from susptype.proofs.counterexamples.result import Instance
from susptype.proofs.induction.prover import Prover
from susptype.proofs.induction.refuting import Refuter, shape_of
from susptype.proofs.induction.scheduling import Pursuit
from susptype.proofs.induction.workers import Workers
from susptype.proofs.kernel.derivations import Refused
from susptype.proofs.kernel.theory import FAIL, Statement
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.translation import translate
from susptype.proofs.logic.tuning import TUNING
from susptype.syntax.terms import Meta


def _pursuit(prover: Prover, statement: Statement, budget: Budget) -> Pursuit:
    return Pursuit(prover, [((statement,), 0)], budget, Workers(1, lambda: prover.theory))


class Leads(NamedTuple):
    counterexample: Instance | None = None
    #: What the theorem's variables are, in the cases that have no proof.
    shapes: Sequence[Instance] = ()


def leads_for(program: Program, theorems: Sequence[Theorem], budget: Budget) -> Leads:
    """Start on the last theorem as `prove` does, with its looks at the cases that are stuck.

    The others are supposed, so that the cases which only need those are not taken for the faulty.
    """
    if (translated := budget.run(lambda: translate(program, theorems))) is None:
        return Leads()
    theory, [*above, statement] = translated
    pursuit = _pursuit(Prover(theory).supposing(above), statement, budget)
    refuter, cases = Refuter(lambda: program, theorems[-1], budget.deadline), []
    refuter.translated = theory, statement
    with suppress(Refused):
        if not pursuit.briefly(refuter) and refuter.found is None:
            cases = pursuit.stuck_cases()
    program = program.as_seen_by(*theorems[-1].goals)
    shapes: list[Instance] = []
    for values in cases:
        shape = shape_of(program, statement.variables, values)
        if shape and shape not in shapes and not all(isinstance(v, Meta) for v in shape.values()):
            shapes.append(shape)
    return Leads(refuter.found, shapes[: TUNING.focused_cases])


def have_no_instance(program: Program, theorems: Sequence[Theorem], budget: Budget) -> bool:
    """Whether the checker accepts, for each theorem, a proof that its premises never hold."""
    if (translated := budget.run(lambda: translate(program, theorems))) is None:
        return False
    prover = Prover(translated[0])
    absurdities = (statement._replace(conclusion=FAIL) for statement in translated[1])
    with suppress(Refused):
        return all(_pursuit(prover, own, budget).briefly_with_lemmas() for own in absurdities)
    return False
