"""Which of the clauses that no instance has used might have been."""

from __future__ import annotations

from collections.abc import Container
from itertools import count

from susptype.proofs.kernel.terms import Expr, Role, Var, apply, leaf, substitute, variables
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    EQUALS,
    FAIL,
    NOT,
    OR,
    PI,
    SIGMA,
    TRUE,
    Rule,
    Statement,
    Theory,
    conjunction,
    predicate_of,
    subgoals,
)
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.tabling import Tables, height
from susptype.proofs.logic.tuning import TUNING
from susptype.support.errors import Location


def _called(goal: Expr) -> list[Expr]:
    """The atoms of a goal, but for those under `not`, whose proofs are no part of its own."""
    denied = [atom for part in subgoals(goal) if part[0] == NOT for atom in subgoals(part)]
    return [atom for atom in subgoals(goal) if predicate_of(atom) and atom not in denied]


def _may_vary(theory: Theory, statement: Statement, atom: Expr, position: int) -> bool:
    """Whether some clause calls the predicate of `atom` with another argument at `position`."""
    for predicate in theory.reach(*statement.premises):
        for rule in theory.rules.get(predicate, ()):
            same = [] if variables(atom[1][position]) else [atom[1][position]]
            same += rule.head[1][position : position + 1] if predicate == atom[0] else ()
            calls = (call for call in _called(rule.body) if call[0] == atom[0])
            if any(call[1][position] not in same for call in calls):
                return True
    return False


def _is_out_of_reach(
    theory: Theory, statement: Statement, number: int, atom: Expr, rule: Rule, budget: Budget
) -> bool:
    """Whether `rule` has no instance that fits `atom`, and the premises before that of `number`."""
    numbers = count(10_000)

    def unknown() -> Expr:
        return leaf(Var(next(numbers), "", Role.UNKNOWN))

    values = {old: unknown() for old in statement.variables}
    own = {old: unknown() for old in rule.variables}
    is_premise = atom == statement.premises[number]
    args = (
        substitute(arg, values)
        if is_premise
        and (arg in map(leaf, values) or not _may_vary(theory, statement, atom, place))
        else unknown()
        for place, arg in enumerate(atom[1])
    )
    goals = [(EQUALS, (substitute(rule.head, own), (atom[0], tuple(args))))]
    earlier = [substitute(premise, values) for premise in statement.premises[:number]]
    deepest = max(map(height, [rule.head, atom, *earlier]))
    return any(
        Tables(theory, budget, TUNING.coverage_steps, deepest).decide(conjunction([*goals, *rest]))
        is False
        for rest in ([substitute(rule.body, own)], earlier, [*earlier, substitute(rule.body, own)])
    )


def unused_clauses(
    theory: Theory, statement: Statement, used: Container[object], budget: Budget
) -> list[Location]:
    """Those of the predicates that the premises name, unless the premises rule them out in time."""
    calls = [(n, atom) for n, premise in enumerate(statement.premises) for atom in _called(premise)]
    predicates = dict.fromkeys(predicate_of(atom) for _, atom in calls)
    rules = [rule for name in predicates for rule in theory.rules.get(name, ())]
    unused = [rule for rule in rules if rule.location not in used]

    def rule_out() -> None:
        for rule in list(unused):
            own = (call for call in calls if call[1][0] == rule.head[0])
            if all(_is_out_of_reach(theory, statement, *call, rule, budget) for call in own):
                unused.remove(rule)

    budget.run(rule_out)
    return list(dict.fromkeys(rule.location for rule in unused if rule.location is not None))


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
    tables = Tables(theory, budget, TUNING.coverage_steps, max(map(height, statement.premises)))
    return _lacks_an_axiom(theory, goal) or tables.decide(goal) is False
