"""What it costs to normalise one term in each calculus."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from susptype.calculi.calculus import CALCULI
from susptype.calculi.translation import NoImage, translate
from susptype.reduce.reduction import Reduction
from susptype.reduce.rule import RuleSet
from susptype.syntax.errors import LimitExceeded
from susptype.syntax.limits import MAX_TRACE_STEPS
from susptype.syntax.node import Node
from susptype.syntax.terms import Term


@dataclass
class Cost:
    """One row. `outcome` is "normal form", "limit" or "no image"; `note` says more."""

    name: str
    outcome: str = "normal form"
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


def compare(
    term: Term,
    calculus: str = "susp",
    strategy: str = "outermost",
    seed: int = 0,
    max_steps: int = MAX_TRACE_STEPS,
) -> list[Cost]:
    """Translate `term` into every calculus, and reduce it there by one strategy."""
    systems = [(name, name, other.rules) for name, other in CALCULI.items()]
    systems.insert(1, ("susp, no merging", "susp", CALCULI["susp"].rules.without("merge")))
    costs = []
    for name, target, rules in systems:
        cost = Cost(name)
        try:
            _measure(cost, translate(term, calculus, target), rules, strategy, seed, max_steps)
        except NoImage as error:
            cost.outcome, cost.note = "no image", error.message
        except LimitExceeded as error:
            cost.outcome, cost.note = "limit", error.message
        costs.append(cost)
    return costs
