"""Checked steps a second, and start-up."""

import sys
import time

from harness import HERE, SUSPTYPE, command, isolated, ms, table

import susptype as st

WORK = r"(\t. t t') (\u. (\f x. f (f (f x))) (\f x. f (f (f x))) (\g x. g (g x)) (\y. y) u)"


def rate(surrounding):
    """Steps a second on one redex, with this many applications around it."""
    term = st.parse(WORK)
    for _ in range(surrounding):
        term = st.App(st.Const("wrap"), term)
    rates = []
    for _ in range(7):
        steps = st.steps(term)
        next(steps)  # the first step walks down to the redex
        start = time.perf_counter()
        for _ in range(2000):
            step = next(steps)
        rates.append(2000 / (time.perf_counter() - start))
        assert step.derivation is not None
    return max(rates)


def main():
    rows = (
        [f"{2 * n:,}", *(f"{isolated(rate, n, pure=pure)['value']:,.0f}" for pure in (False, True))]
        for n in (500, 50_000)
    )
    table(["checked steps a second, inside this many nodes", "compiled", "pure"], rows)
    check = (SUSPTYPE, "check", HERE.parent / "examples" / "lambda.susp")
    rows = [
        ['`python -c "import lark"`', ms(command(sys.executable, "-c", "import lark"))],
        ["`susptype check examples/lambda.susp`, compiled", ms(command(*check))],
        ["the same, pure", ms(command(*check, pure=True))],
    ]
    table(["start-up", "ms"], rows)
