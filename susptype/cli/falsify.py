"""`susptype falsify`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from typing import Any

from susptype.cli import options
from susptype.cli.console import Console
from susptype.formats.module import worst
from susptype.judgments.falsification import Falsification, Falsifier
from susptype.judgments.interface import Judgments, Theorem
from susptype.render.records import STATUS
from susptype.render.text import plural
from susptype.support.errors import UsageError
from susptype.support.excerpts import printable
from susptype.support.limits import FALSIFY_BUDGET
from susptype.support.source import Source
from susptype.syntax.terms import Meta, Term

EXAMPLES = [
    "examples/systemf.mod --budget 20000",
    "examples/stlc.mod --given 'of M T, step M N' --then 'of N T' --budget 20000",
    "examples/stlc.mod --given 'of M T' --then 'value M ; step M _' --budget 20000",
    "examples/stlc.mod --given 'step M N, step M P' --then 'N = P' --budget 20000",
]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a λProlog module")
    options.add_property(parser)
    options.add_include(parser)
    options.add_number(parser, "--budget", FALSIFY_BUDGET, "how many inferences to spend", 1)
    options.add_number(parser, "--seed", 0, "for the random search")


def _texts(instance: Mapping[str, Term], judgments: Judgments) -> dict[str, str]:
    return {name: judgments.show(value) for name, value in instance.items()}


def _equations(instance: Mapping[str, Term], judgments: Judgments) -> list[str]:
    return [f"  {judgments.show_equation(Meta(name), value)}" for name, value in instance.items()]


def _report(result: Falsification, judgments: Judgments) -> tuple[list[str], dict[str, Any]]:
    """The lines that give the verdict, and the fields of the JSON record."""
    found = None if result.counterexample is None else _texts(result.counterexample, judgments)
    undecided = [_texts(instance, judgments) for instance in result.undecided[:5]]
    tried = plural(result.instances, "instance")
    if found is not None:
        lines = [f"counterexample, after {tried}:"]
        lines += _equations(result.counterexample or {}, judgments)
    elif undecided:
        count = f"{len(result.undecided):,} of {tried}"
        lines = [f"undecided: at {count} the conclusion hit a bound, as at"]
        lines += _equations(result.undecided[0], judgments)
    elif result.instances:
        bound = plural(result.exhausted, "clause")
        lines = [
            f"no counterexample in {tried}, from every proof of up to {bound} and more at random"
        ]
    else:
        lines = ["undecided: no ground instance of --given was found"]
    return lines, {
        "counterexample": found,
        "instances": result.instances,
        "exhausted": result.exhausted,
        "undecided": undecided,
        "clauses": [
            {"file": at.file, "line": at.line, "uses": n} for at, n in result.clauses.items()
        ],
    }


def _test(theorem: Theorem, judgments: Judgments, args: Namespace) -> Falsification:
    program = judgments.program([theorem.given, theorem.then])
    return Falsifier(program, theorem.given, theorem.then, args.seed).run(args.budget)


def _run_theorems(judgments: Judgments, args: Namespace, console: Console) -> int:
    theorems = judgments.theorems()
    if not theorems:
        raise UsageError(f"{args.file} has no `%! theorem` line, so --given and --then are needed")
    console.warn(judgments.warnings)
    statuses, records = [], []
    for theorem in theorems:
        result = _test(theorem, judgments, args)
        (first, *rest), fields = _report(result, judgments)
        console.print(*map(printable, [f"{theorem.name}: {first}", *rest]))
        statuses.append(result.status)
        records.append({"name": theorem.name, "status": STATUS[result.status], **fields})
    return console.finish(worst(statuses), theorems=records)


def run(args: Namespace, console: Console) -> int:
    given, then = options.property_of(args)
    judgments = options.load_module(args.file, args, console).judgments()
    if given is None or then is None:
        return _run_theorems(judgments, args, console)
    theorem = judgments.theorem("", Source(given, "<given>"), Source(then, "<then>"))
    console.warn(judgments.warnings)
    result = _test(theorem, judgments, args)
    lines, fields = _report(result, judgments)
    uses = (
        f"{n:>8,}  {at.file}:{at.line}  {at.text.strip()[:60]}" for at, n in result.clauses.items()
    )
    console.print(*map(printable, ["uses in the proofs of --given, by clause:", *uses, "", *lines]))
    return console.finish(result.status, **fields)
