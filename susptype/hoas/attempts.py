"""Refines the types of bound variables while their functions run, and takes that back.

After `succ(x)`, the variable `x` is known to be a number, and `fst(x)` is refused at once. That
only makes errors early. A term's own typing is what keeps it well typed, so a term that outlives
a refused call is safe although the refinements of that call are undone.
"""

from __future__ import annotations

import threading
from collections.abc import Mapping

from susptype.hoas import types
from susptype.hoas.variables import Variable
from susptype.syntax.types import Type


class Stack:
    """The calls that are under way in one thread, each inside the one before."""

    __slots__ = ("shared", "trail")

    def __init__(self) -> None:
        #: Each refined variable, with what was known of it before.
        self.trail: list[tuple[Variable, Type]] = []
        #: Whether a term has joined a variable of these calls with one of another thread's.
        self.shared = False


class _Current(threading.local):
    stack: Stack | None = None


_current = _Current()


class Attempt:
    """The extent of one call. If it ends in an exception, its refinements are undone."""

    __slots__ = ("_mark", "_outer", "_stack")

    def __enter__(self) -> Stack:
        self._outer = _current.stack
        self._stack = _current.stack = self._outer or Stack()
        self._mark = len(self._stack.trail)
        return self._stack

    def __exit__(self, error: object, *_: object) -> None:
        _current.stack, trail = self._outer, self._stack.trail
        while error is not None and len(trail) > self._mark:
            variable, known = trail.pop()
            variable.known = known
        if self._outer is None:
            trail.clear()


def refine(demands: Mapping[Variable, Type]) -> None:
    """Remember what a call that has succeeded demands of the bound variables."""
    for variable, demand in demands.items():
        if not variable.is_running or (general := types.generalise(demand)) == variable.known:
            continue
        both = types.instance(general)
        if types.equate(both, types.instance(variable.known)):
            if _current.stack is not None:
                _current.stack.trail.append((variable, variable.known))
            variable.known = types.generalise(both)
