"""Asks Z3, within a time limit and without deafness to Ctrl-C. Nothing else imports it."""

from __future__ import annotations

import time
from collections.abc import Iterable
from math import ceil
from threading import Thread

import z3

from susptype.support.errors import LimitExceeded


class Solver:
    """Decides problems in SMT-LIB. It raises `LimitExceeded` after `seconds` in all, and also if
    Z3 gives up sooner, with Z3's own reason.
    """

    def __init__(self, seconds: float) -> None:
        self.seconds, self.deadline = seconds, time.monotonic() + seconds
        self.context = z3.Context()

    def _out_of_time(self) -> LimitExceeded:
        return LimitExceeded(f"no verdict within the limit of {self.seconds:g} seconds (seconds)")

    def require_time(self) -> None:
        if time.monotonic() >= self.deadline:
            raise self._out_of_time()

    def model(self, lines: list[str], numbers: Iterable[str] = ()) -> list[int] | None:
        """The values of `numbers` in some solution of `lines`, or None if there is no solution."""
        names = {f"value.{place}": number for place, number in enumerate(numbers)}
        lines = lines + [f"(declare-const {n} Int) (assert (= {n} {names[n]}))" for n in names]
        solver = z3.SimpleSolver(ctx=self.context)
        remaining = min(self.deadline - time.monotonic(), 10**6)
        solver.set(timeout=max(1, ceil(1000 * remaining)), ctrl_c=False)
        answers: list[object] = []
        reasons: list[str] = []

        def work() -> None:
            try:
                solver.from_string("\n".join(lines))
                answers.append(solver.check())
                if answers == [z3.unknown]:
                    reasons.append(solver.reason_unknown())
            except z3.Z3Exception as error:  # an interrupted call ends so too
                said = error.value
                reasons.append(said.decode(errors="replace") if isinstance(said, bytes) else said)

        worker = Thread(target=work, daemon=True)
        try:
            if remaining > 0:
                worker.start()
                worker.join(remaining + 1)
        except KeyboardInterrupt:
            self.context.interrupt()
            worker.join(1)
            raise
        if answers == [z3.unsat]:
            return None
        if answers != [z3.sat]:
            if reasons and time.monotonic() < self.deadline:
                raise LimitExceeded(f"the solver, Z3, gave up: {' '.join(reasons[0].split())}")
            self.context.interrupt()
            raise self._out_of_time()
        model = solver.model()
        try:
            return [model.eval(z3.Int(name, self.context), True).as_long() for name in names]
        except ValueError:  # Python reads only so many digits
            raise LimitExceeded("one of its cases needs a number that is too large") from None

    def least_model(self, lines: list[str], numbers: list[str]) -> list[int] | None:
        """`model`, but with the least sum of `numbers`, none of which may be negative."""
        best, low = self.model(lines, numbers), 0
        while best is not None and low < sum(best):
            bound = min((low + sum(best)) // 2, 2 * low + 2)
            smaller = self.model(
                [*lines, f"(assert (<= (+ 0 {' '.join(numbers)}) {bound}))"], numbers
            )
            best, low = (best, bound + 1) if smaller is None else (smaller, low)
        return best
