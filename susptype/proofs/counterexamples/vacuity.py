"""Shows that some goals have no derivation, so that there is nothing to test."""

from __future__ import annotations

from collections.abc import Container

from susptype.proofs.kernel.terms import Expr, Role, apply, leaf, substitute
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    FAIL,
    OR,
    PI,
    SIGMA,
    TRUE,
    Statement,
    Theory,
    conjunction,
    predicate_of,
)
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.tabling import Tables, height
from susptype.proofs.logic.tuning import TUNING


def _may_hold(goal: Expr, predicates: Container[str]) -> bool:
    """False if every derivation of `goal` needs an atom of none of the `predicates`."""
    head, args = goal
    if head in (AND, OR):
        return (all if head == AND else any)(_may_hold(arg, predicates) for arg in args)
    if head in (PI, SIGMA):
        return _may_hold(apply(args[0], [TRUE]), predicates)
    if head == ASSUME:
        return True
    return head in predicates if predicate_of(goal) else goal != FAIL


def _lacks_an_axiom(theory: Theory, goal: Expr) -> bool:
    """Whether every rule that `goal` can start from needs another, whatever the arguments are."""
    grounded: set[str] = set()
    rules = [rule for own in theory.rules.values() for rule in own]
    while new := {predicate_of(r.head) for r in rules if _may_hold(r.body, grounded)} - grounded:
        grounded |= new
    return not _may_hold(goal, grounded)


def has_no_instance(theory: Theory, statement: Statement, budget: Budget) -> bool:
    values = {old: leaf(old._replace(role=Role.UNKNOWN)) for old in statement.variables}
    goal = substitute(conjunction(statement.premises), values)
    tables = Tables(theory, budget, TUNING.vacuity_steps, max(map(height, statement.premises)))
    return _lacks_an_axiom(theory, goal) or tables.decide(goal) is False
