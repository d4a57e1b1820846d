"""`susptype falsify`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping

from susptype.cli import options
from susptype.cli.console import Console
from susptype.judgments.falsification import Falsifier
from susptype.judgments.interface import Judgments
from susptype.render.text import plural
from susptype.support.excerpts import printable
from susptype.support.limits import FALSIFY_BUDGET
from susptype.support.source import Source
from susptype.syntax.terms import Meta, Term

EXAMPLES = [
    "examples/stlc.mod --given 'of M T, step M N' --then 'of N T' --budget 20000",
    "examples/stlc.mod --given 'of M T' --then 'value M ; step M _' --budget 20000",
    "examples/stlc.mod --given 'step M N, step M P' --then 'N = P' --budget 20000",
]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a λProlog module")
    parser.add_argument("--given", required=True, metavar="GOAL", help="generates the instances")
    parser.add_argument(
        "--then",
        required=True,
        metavar="GOAL",
        help="must hold of each; its own variables are existential",
    )
    options.add_include(parser)
    options.add_number(parser, "--budget", FALSIFY_BUDGET, "how many inferences to spend", 1)
    options.add_number(parser, "--seed", 0, "for the random search")


def _texts(instance: Mapping[str, Term], judgments: Judgments) -> dict[str, str]:
    return {name: judgments.show(value) for name, value in instance.items()}


def _equations(instance: Mapping[str, Term], judgments: Judgments) -> list[str]:
    return [f"  {judgments.show_equation(Meta(name), value)}" for name, value in instance.items()]


def run(args: Namespace, console: Console) -> int:
    judgments = options.load_module(args.file, args, console).judgments()
    given, then = judgments.goals(Source(args.given, "<given>"), Source(args.then, "<then>"))
    console.warn(judgments.warnings)
    result = Falsifier(judgments.program([given, then]), given, then, args.seed).run(args.budget)
    found = None if result.counterexample is None else _texts(result.counterexample, judgments)
    undecided = [_texts(instance, judgments) for instance in result.undecided[:5]]
    lines = ["uses in the proofs of --given, by clause:"]
    lines += [
        f"{n:>8,}  {at.file}:{at.line}  {at.text.strip()[:60]}" for at, n in result.clauses.items()
    ]
    tried = plural(result.instances, "instance")
    if found is not None:
        lines += [
            "",
            f"counterexample, after {tried}:",
            *_equations(result.counterexample or {}, judgments),
        ]
    elif undecided:
        lines += [
            "",
            f"undecided: at {len(result.undecided):,} of {tried} the conclusion hit a bound, as at",
        ]
        lines += _equations(result.undecided[0], judgments)
    elif result.instances:
        bound = plural(result.exhausted, "clause")
        lines += [
            "",
            f"no counterexample in {tried}, from every proof of up to {bound} and more at random",
        ]
    else:
        lines += ["", "undecided: no ground instance of --given was found"]
    console.print(*map(printable, lines))
    return console.finish(
        result.status,
        counterexample=found,
        instances=result.instances,
        exhausted=result.exhausted,
        undecided=undecided,
        clauses=[{"file": at.file, "line": at.line, "uses": n} for at, n in result.clauses.items()],
    )
