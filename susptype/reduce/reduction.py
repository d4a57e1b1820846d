"""Rule-by-rule reduction: the specification that the machine answers to."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final

from susptype.reduce.derived import unfolding
from susptype.reduce.figure1 import RULES
from susptype.reduce.place import Place
from susptype.reduce.rule import Rule, RuleSet
from susptype.reduce.step import Step, all_redexes, take
from susptype.reduce.strategies import strategy_named
from susptype.syntax.display import display
from susptype.syntax.errors import LimitExceeded
from susptype.syntax.limits import MAX_TRACE_STEPS, allow_interrupt
from susptype.syntax.node import Node
from susptype.syntax.signature import Signature
from susptype.syntax.types import Type
from susptype.typing.problem import Typing, infer


def as_rule_set(rules: Iterable[Rule] | None, base: RuleSet = RULES) -> RuleSet:
    """A `RuleSet` stands for itself. Any other collection replaces or adds to `base`."""
    if rules is None:
        return base
    return rules if isinstance(rules, RuleSet) else base.with_rules(rules)


class Reduction:
    """An iterator over the steps of one reduction, each checked if there is a `typing`."""

    def __init__(
        self,
        start: Node,
        typing: Typing | None,
        rules: RuleSet,
        strategy: str = "outermost",
        seed: int = 0,
        max_steps: int = MAX_TRACE_STEPS,
    ) -> None:
        self.start: Final = start
        self.typing: Final = typing
        self.max_steps: Final = max_steps
        self.count = 0
        self._ended = False
        self._strategy = strategy_named(strategy, rules, seed)
        self._place = Place(start, None if typing is None else typing.derivation)

    @property
    def current(self) -> Node:
        """The expression as it stands."""
        return self._place.root().node

    def advance(self) -> Step | None:
        """The next step, or None at the end. Raises `LimitExceeded` and `StepViolation`."""
        if self._ended:
            return None
        redex = self._strategy.next(self._place)
        if redex is None:
            self._place, self._ended = self._strategy.final or self._place, True
            return None
        if self.count >= self.max_steps:
            raise LimitExceeded(f"no end within the limit of {self.max_steps:,} steps (max_steps)")
        step = take(redex, self.typing)
        self._place = step.after
        self.count += 1
        if not self.count & 0xFF:
            allow_interrupt()
        return step

    def finish(self) -> Node:
        while self.advance() is not None:
            pass
        return self.current

    def __iter__(self) -> Reduction:
        return self

    def __next__(self) -> Step:
        step = self.advance()
        if step is None:
            raise StopIteration
        return step


class Trace:
    """A finished reduction. `typing` is None if its steps were not type checked."""

    def __init__(self, start: Node, steps: list[Step], result: Node, typing: Typing | None) -> None:
        self.start: Final = start
        self.steps: Final = steps
        self.result: Final = result
        self.typing: Final = typing

    def __repr__(self) -> str:
        return f"<Trace of {len(self.steps)} steps>"

    def _repr_html_(self) -> str:
        return display(self, "html")

    def _repr_latex_(self) -> str:
        return display(self, "latex")


def successors(expression: Node, rules: Iterable[Rule] | None = None) -> list[Step]:
    """Every one-step reduct, at any position. Types are not needed."""
    redexes = all_redexes(Place(expression, None), as_rule_set(rules))
    return [take(redex, None) for redex in redexes]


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
    """Reduce lazily. Unless `typed` is off, each step is checked for subject reduction.

    Raises `IllTyped` at once; while iterating, `StepViolation` or `LimitExceeded`.
    """
    chosen = as_rule_set(rules)
    if signature is not None and signature.definitions:
        chosen = RuleSet([*chosen.rules, unfolding(signature)])
    if not beta:
        chosen = chosen.without("beta")
    typing = infer(expression, signature, context) if typed else None
    return Reduction(expression, typing, chosen, strategy, seed, max_steps)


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
    """Run `steps` to the end, and keep them all."""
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
