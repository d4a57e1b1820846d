"""What it costs to normalise one term in each calculus."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from susptype.calculi.calculus import Calculus
from susptype.calculi.registry import CALCULI, SUSP, translate
from susptype.calculi.translation import NoImage
from susptype.reduce.conversion import convertible
from susptype.reduce.kinds import Kind
from susptype.reduce.reduction import Reduction
from susptype.reduce.rule import RuleSet
from susptype.support.errors import LimitExceeded
from susptype.support.limits import MAX_TRACE_STEPS
from susptype.support.words import Word
from susptype.syntax.node import Node
from susptype.syntax.terms import Term

_CHECKING_STEPS = 1_000_000


class Outcome(Word):
    NORMAL_FORM = "normal form"
    LIMIT = "limit"
    NO_IMAGE = "no image"
    WRONG = "wrong"


@dataclass
class Cost:
    """One row. `note` says more about the outcome."""

    name: str
    outcome: Outcome = Outcome.NORMAL_FORM
    note: str = ""
    steps: Counter[str] = field(default_factory=Counter)
    peak_size: int = 0
    result: Node | None = None


def _measure(cost: Cost, start: Term, rules: RuleSet, strategy: str, seed: int, limit: int) -> None:
    size = cost.peak_size = start.size
    reduction = Reduction(start, None, rules, strategy, seed, limit)
    for step in reduction:
        cost.steps[step.rule] += 1
        size += step.reduct.size - step.redex.size
        cost.peak_size = max(cost.peak_size, size)
    cost.result = reduction.current


def _differs(start: Term, source: Calculus, result: Node, target: Calculus) -> bool:
    """Whether a calculus that is not built in has certainly changed what the term means."""
    if CALCULI.get(target.name) is target:
        return False
    try:
        sides = translate(start, source, SUSP), translate(result, target, SUSP)
        return not convertible(*sides, max_steps=_CHECKING_STEPS)
    except LimitExceeded:
        return False


def compare(
    term: Term,
    calculus: Calculus = SUSP,
    strategy: str = "outermost",
    seed: int = 0,
    max_steps: int = MAX_TRACE_STEPS,
) -> list[Cost]:
    """Translate `term` into every calculus, and reduce it there by one strategy."""
    every = CALCULI | {calculus.name: calculus}
    systems = [(name, other, other.rules) for name, other in every.items()]
    systems.insert(1, ("susp, no merging", SUSP, SUSP.rules.without(Kind.MERGE)))
    costs = []
    for name, target, rules in systems:
        cost = Cost(name)
        try:
            _measure(cost, translate(term, calculus, target), rules, strategy, seed, max_steps)
        except NoImage as error:
            cost.outcome, cost.note = Outcome.NO_IMAGE, error.message
        except LimitExceeded as error:
            cost.outcome, cost.note = Outcome.LIMIT, error.message
        if cost.result is not None and _differs(term, calculus, cost.result, target):
            cost.outcome, cost.note = Outcome.WRONG, "it ends in a term with another meaning"
        costs.append(cost)
    return costs
