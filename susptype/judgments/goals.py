"""What the engine keeps on the heap: goals, assumptions, choice points and the proof so far."""

from __future__ import annotations

from typing import Any, Final

from mypy_extensions import mypyc_attr

from susptype.judgments.clause_index import ClauseIndex
from susptype.judgments.clauses import Call, Clause
from susptype.judgments.heads import suspended
from susptype.reduce.values import LOCAL, Arguments, Atom, Value
from susptype.unify.patterns import INNERMOST, Equation

NO_SLOTS: Final[list[Value]] = []


class Assumption:
    """A clause added by `=>`: an atomic `fact`, or else `clause` under the fact's environment.

    With `library` set, it is all the clauses that some module imports. `first` is the rigid head of
    its first argument, if that is known.
    """

    def __init__(
        self,
        predicate: Atom,
        fact: Value,
        clause: Clause | None,
        rest: Assumption | None,
        first: Atom | None = None,
    ) -> None:
        self.predicate: Final = predicate
        self.name: Final = predicate.key
        self.fact: Final = fact
        self.clause: Final = clause
        self.rest: Final = rest
        self.first: Final = first
        #: How many there are, with those before it.
        self.length: Final[int] = 1 if rest is None else rest.length + 1
        #: The highest `reach_of` the `first` in this assumption and those before it.
        self.reach: Final[int] = max(reach_of(first), 0 if rest is None else rest.reach)
        self.library: ClauseIndex | None = None
        #: The libraries that this assumption and those before it hold.
        self.libraries: tuple[ClauseIndex, ...] = () if rest is None else rest.libraries
        #: The levels of the hidden constants that some library has brought, if any has.
        self.raised: dict[str, int] | None = None if rest is None else rest.raised


def reach_of(first: Atom | None) -> int:
    """A variable's level. It is in no fact that was assumed before it came into being."""
    return first.level if first is not None and first.kind == LOCAL else INNERMOST


@mypyc_attr(free_list_len=1)
class Scope:
    """What the conditions of one clause share."""

    def __init__(
        self, assumptions: Assumption | None, level: int, depth: int, barrier: int, guard: int
    ) -> None:
        self.assumptions: Final = assumptions
        #: How many `pi` enclose the goal, and how many clauses.
        self.level: Final = level
        self.depth: Final = depth
        #: How many choice points a cut leaves.
        self.barrier: Final = barrier
        #: How many are safe to keep when a bound stops the goal short of a cut or a `not`.
        self.guard: Final = guard


@mypyc_attr(free_list_len=1)
class Goal:
    """Prove `value`, and then `rest`.

    In place of a value it may have a `call` of some clause, with the `slots` of that clause. The
    calls that follow that one then come before `rest`. With neither, it refutes the `not` that
    `rest` is.
    """

    def __init__(
        self,
        value: Value | None,
        scope: Scope,
        rest: Goal | None,
        call: Call | None = None,
        slots: list[Value] = NO_SLOTS,
    ) -> None:
        self.value: Final = value
        self.scope: Final = scope
        self.rest: Final = rest
        self.call: Final = call
        self.slots: Final = slots

    def formula(self) -> Value:
        if self.call is not None:
            return suspended(self.call.term, self.slots, self.call.variables)
        assert self.value is not None
        return self.value

    def following(self) -> Goal | None:
        """What is left to prove after this goal."""
        if self.call is None or self.call.next is None:
            return self.rest
        return Goal(None, self.scope, self.rest, self.call.next, self.slots)


class Used:
    """A proof so far, last goal first. `by` is a clause, "assumption" or "built-in"."""

    def __init__(self, goal: Value, depth: int, by: Clause | str, before: Used | None) -> None:
        self.goal: Final = goal
        self.depth: Final = depth
        self.by: Final = by
        self.before: Final = before


@mypyc_attr(free_list_len=1)
class Choice:
    """Return to the state that is noted here, and go on with `goal`.

    If there are `options`, which are clauses and assumptions, try them on `args` from `next` on.
    """

    def __init__(
        self,
        before: Choice | None,
        mark: int,
        postponed: Equation | None,
        proof: Used | None,
        cost: int,
        negations: int,
    ) -> None:
        self.before: Final = before
        #: How many choice points there are, with those `before` it.
        self.height: Final[int] = 1 if before is None else before.height + 1
        self.mark, self.postponed = mark, postponed
        self.proof, self.cost, self.negations = proof, cost, negations
        self.goal: Goal | None = None
        self.options: list[Any] | None = None
        self.args: Arguments | None = None
        self.next = 0
