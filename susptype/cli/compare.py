"""`susptype compare`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from susptype.calculi.comparison import Outcome, compare
from susptype.cli import options
from susptype.cli.console import Console
from susptype.render.text import table

EXAMPLES = [r"'(\x y z. x z (y z)) a b c'", r"--strategy innermost '(\f x. f (f x)) (\y. y)'"]


def configure(parser: ArgumentParser) -> None:
    options.add_term(parser)
    options.add_calculus(parser)
    options.add_strategy(parser)


def run(args: Namespace, console: Console) -> int:
    given = options.Input(args, console)
    term = given.term(args.term)
    if given.signature is not None or given.context is not None:
        given.typing(term)
    costs = compare(
        term, options.calculus_of(args.calculus), args.strategy, args.seed, args.max_steps
    )
    rows = [["calculus", "steps", "peak size", "steps by rule"]]
    for cost in costs:
        counts = ", ".join(f"{rule} {count}" for rule, count in cost.steps.items())
        total = f"{cost.steps.total():,}"
        if cost.outcome is Outcome.LIMIT:
            total += "+"
        numbers = ["-", "-"] if cost.outcome is Outcome.NO_IMAGE else [total, f"{cost.peak_size:,}"]
        rows.append([cost.name, *numbers, cost.note or counts])
    console.print(*table(rows, right=(1, 2)))
    records = [
        {
            "calculus": cost.name,
            "outcome": cost.outcome,
            "note": cost.note,
            "steps": cost.steps.total(),
            "by_rule": dict(cost.steps),
            "peak_size": cost.peak_size,
            "result": cost.result and console.style.show(cost.result),
        }
        for cost in (costs if console.json else [])
    ]
    outcomes = {cost.outcome for cost in costs}
    status = 1 if Outcome.WRONG in outcomes else 3 if Outcome.LIMIT in outcomes else 0
    return console.finish(status, calculi=records)
