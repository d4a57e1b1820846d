"""The ways into rule-by-rule reduction: one step, a lazy reduction, and a whole trace."""

from __future__ import annotations

from collections.abc import Iterable

from susptype.reduce.derived import unfolding
from susptype.reduce.figure1 import RULES
from susptype.reduce.kinds import Kind
from susptype.reduce.place import Place
from susptype.reduce.reduction import Reduction, Trace
from susptype.reduce.rule import Rule, RuleSet
from susptype.reduce.step import Step, all_redexes, take
from susptype.support.arguments import checked
from susptype.support.limits import MAX_TRACE_STEPS
from susptype.syntax.node import Node
from susptype.syntax.signature import Signature
from susptype.syntax.types import Type
from susptype.typing.interface import infer


def as_rule_set(rules: Iterable[Rule] | None, base: RuleSet = RULES) -> RuleSet:
    """A `RuleSet` stands for itself. Any other collection replaces or adds to `base`."""
    if rules is None:
        return base
    return rules if isinstance(rules, RuleSet) else base.with_rules(rules)


@checked
def successors(expression: Node, rules: Iterable[Rule] | None = None) -> list[Step]:
    """A `Step` for every redex of `expression`, at any position, outermost first.

    Types are not needed. `rules` is as for `steps`. Raises `StepViolation` if a rule raises, or
    gives something ill-formed.
    """
    redexes = all_redexes(Place(expression, None), as_rule_set(rules))
    return [take(redex, None) for redex in redexes]


@checked
def steps(
    expression: Node,
    signature: Signature | None = None,
    context: Iterable[Type] | None = None,
    *,
    rules: Iterable[Rule] | None = None,
    strategy: str = "outermost",
    seed: int = 0,
    beta: bool = True,
    typed: bool = True,
    max_steps: int = MAX_TRACE_STEPS,
) -> Reduction:
    """Reduce `expression` lazily, and give the `Reduction`, which iterates over its steps.

    Unless `typed` is off, each step is checked for subject reduction under `signature` and
    `context`. A `RuleSet` as `rules` stands for itself, and any other collection replaces or adds
    to figure 1. `strategy` picks each redex, with `seed` for the random one. With `beta` off, only
    reading and merging apply.

    Raises `IllTyped` at once. Iterating raises `StepViolation`, and `LimitExceeded` after
    `max_steps`.
    """
    chosen = as_rule_set(rules)
    if signature is not None and signature.definitions:
        chosen = RuleSet([*chosen.rules, unfolding(signature)])
    if not beta:
        chosen = chosen.without(Kind.BETA, Kind.ETA)
    typing = infer(expression, signature, context) if typed else None
    return Reduction(expression, typing, chosen, strategy, seed, max_steps)


@checked
def trace(
    expression: Node,
    signature: Signature | None = None,
    context: Iterable[Type] | None = None,
    *,
    rules: Iterable[Rule] | None = None,
    strategy: str = "outermost",
    seed: int = 0,
    beta: bool = True,
    typed: bool = True,
    max_steps: int = MAX_TRACE_STEPS,
) -> Trace:
    """Reduce `expression` to the end, and give the `Trace` of all its steps.

    `signature`, `context`, `rules`, `strategy`, `seed`, `beta`, `typed` and `max_steps` are as for
    `steps`. Raises `IllTyped`, `StepViolation` and `LimitExceeded`.
    """
    reduction = steps(
        expression,
        signature,
        context,
        rules=rules,
        strategy=strategy,
        seed=seed,
        beta=beta,
        typed=typed,
        max_steps=max_steps,
    )
    taken = list(reduction)
    return Trace(expression, taken, reduction.current, reduction.typing)
