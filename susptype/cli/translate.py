"""`susptype translate`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from susptype.calculi import translate
from susptype.cli import options
from susptype.cli.console import Console

EXAMPLES = [
    "--from susp --to sigma '[[#2, 1, 1, (#1, 0) :: nil]]'",
    "--from upsilon --to susp '2[lift(1/)]'",
]


def configure(parser: ArgumentParser) -> None:
    options.add_term(parser)
    choices = options.CALCULI
    parser.add_argument(
        "--from", dest="calculus", choices=choices, default="susp", help="default: susp"
    )
    parser.add_argument("--to", choices=choices, default="susp", help="default: susp")


def run(args: Namespace, console: Console) -> int:
    given = options.Input(args, console)
    term = given.expression(args.term)
    if given.signature is not None or given.context is not None:
        given.typing(term)
    result = console.style.show(translate(term, args.calculus, args.to))
    console.print(result)
    return console.finish(0, result=result)
