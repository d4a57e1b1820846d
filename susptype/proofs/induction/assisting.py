"""What a short search for a proof does for `falsify`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from susptype.judgments.interface import Theorem
from susptype.judgments.program import Program
from susptype.proofs.counterexamples.result import Instance
from susptype.proofs.induction.prover import Prover
from susptype.proofs.induction.refuting import Refuter
from susptype.proofs.induction.scheduling import Pursuit
from susptype.proofs.induction.workers import Workers
from susptype.proofs.kernel.derivations import Refused
from susptype.proofs.kernel.theory import FAIL, Statement
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.translation import translate


def _is_proved(
    prover: Prover, statement: Statement, budget: Budget, refuter: Refuter | None
) -> bool:
    pursuit = Pursuit(prover, [((statement,), 0)], budget, Workers(1, lambda: prover.theory))
    with suppress(Refused):
        return pursuit.briefly(refuter)
    return False


def at_stuck_cases(
    program: Program, theorems: Sequence[Theorem], budget: Budget
) -> Instance | None:
    """A counterexample to the last theorem, in the cases at which `prove` would be stuck.

    The others are supposed, so that the cases which only need those are not taken for the faulty.
    """
    refuter = Refuter(lambda: program, theorems[-1], budget.deadline)
    if (translated := budget.run(lambda: translate(program, theorems))) is not None:
        theory, [*above, statement] = translated
        refuter.translated = theory, statement
        _is_proved(Prover(theory).supposing(above), statement, budget, refuter)
    return refuter.found


def have_no_instance(program: Program, theorems: Sequence[Theorem], budget: Budget) -> bool:
    """Whether the checker accepts, for each theorem, a proof that its premises never hold."""
    if (translated := budget.run(lambda: translate(program, theorems))) is None:
        return False
    prover = Prover(translated[0])
    absurdities = (statement._replace(conclusion=FAIL) for statement in translated[1])
    return all(_is_proved(prover, statement, budget, None) for statement in absurdities)
