"""Rule-by-rule reduction: the specification that the machine answers to."""

from __future__ import annotations

from typing import Any, Final

from susptype.reduce.place import Place
from susptype.reduce.rule import RuleSet
from susptype.reduce.step import Step, take
from susptype.reduce.strategies import strategy_named
from susptype.support.errors import Limit, exceeded
from susptype.support.hooks import allow_interrupt, hook
from susptype.support.limits import MAX_TRACE_STEPS
from susptype.syntax.node import Node
from susptype.syntax.pickling import pickled
from susptype.typing.problem import Typing


class Reduction:
    """An iterator over the steps of one reduction, as `steps` gives it.

    Each step is checked if there is a `typing`, and `count` says how many have been taken.
    Iterating raises `StepViolation` for a wrong step, and `LimitExceeded` after `max_steps`.
    """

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
        self._settings = (rules, strategy, seed)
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
            raise exceeded(Limit.STEPS, f"no end within the limit of {self.max_steps:,} steps")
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

    def __reduce__(self) -> tuple[Any, ...]:
        return _replay, (self.start, self.typing, self._settings, self.max_steps, self.count)

    def __iter__(self) -> Reduction:
        return self

    def __next__(self) -> Step:
        step = self.advance()
        if step is None:
            raise StopIteration
        return step


def _replay(start: Any, typing: Any, settings: Any, max_steps: Any, count: Any) -> Reduction:
    """A reduction that has come as far as the one that was pickled."""
    reduction = Reduction(start, typing, settings[0], settings[1], settings[2], max_steps)
    for _ in range(count):
        reduction.advance()
    return reduction


class Trace:
    """A finished reduction from `start`, by a list of `steps`, to `result`.

    `typing` is that of the first term, or None if the steps were not type checked.
    """

    def __init__(self, start: Node, steps: list[Step], result: Node, typing: Typing | None) -> None:
        self.start: Final = start
        self.steps: Final = steps
        self.result: Final = result
        self.typing: Final = typing

    def parts(self) -> tuple[object, ...]:
        return (self.start, self.steps, self.result, self.typing)

    def __reduce__(self) -> tuple[Any, ...]:
        return pickled(self)

    def __repr__(self) -> str:
        return f"<Trace of {len(self.steps)} steps>"

    def _repr_html_(self) -> str:
        return str(hook("render.notebook", "html")(self))

    def _repr_latex_(self) -> str:
        return str(hook("render.notebook", "latex")(self))
