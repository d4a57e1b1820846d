"""`susptype falsify`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from typing import Any

from susptype.cli import options
from susptype.cli.console import Console
from susptype.formats.module import Module, worst
from susptype.judgments.clauses import equation_of
from susptype.judgments.interface import Judgments, Theorem
from susptype.judgments.phrases import Cited, Phrase, Shown
from susptype.proofs.counterexamples.result import Falsification
from susptype.questions.falsify import Trial
from susptype.render.records import STATUS
from susptype.support.errors import Location, UsageError
from susptype.support.excerpts import printable
from susptype.support.limits import FALSIFY_BUDGET, FALSIFY_SECONDS
from susptype.support.source import Source
from susptype.support.words import plural
from susptype.syntax.terms import Meta, Term

EXAMPLES = [
    "examples/systemf.mod --budget 20000",
    "examples/stlc.mod --given 'of M T, step M N' --then 'of N T' --budget 20000",
    "examples/stlc.mod --given 'of M T' --then 'value M ; step M _' --budget 20000",
    "examples/stlc.mod --given 'step M N, step M P' --then 'N = P' --budget 20000",
]
#: How many unused clauses a report shows.
_LISTED = 12


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a λProlog module")
    options.add_property(parser)
    options.add_include(parser)
    options.add_number(parser, "--budget", FALSIFY_BUDGET, "how many steps to spend", 1)
    options.add_number(parser, "--seconds", FALSIFY_SECONDS, "the time limit for each property", 1)
    options.add_number(parser, "--jobs", 1, "how many processes to use", 1)
    parser.add_argument("--uses", action="store_true", help="say how often each clause was used")
    options.add_number(parser, "--seed", 0, "for the random search")
    options.add_notation(parser)


def _texts(instance: Mapping[str, Term], judgments: Judgments) -> dict[str, str]:
    return {name: judgments.show(value) for name, value in instance.items()}


def _equations(instance: Mapping[str, Term], judgments: Judgments) -> list[str]:
    equations = (
        Shown(judgments.show_equation(Meta(name), value), equation_of(Meta(name), value))
        for name, value in instance.items()
    )
    return [Phrase("  ", equation) for equation in equations]


def _clause(at: Location, judgments: Judgments) -> str:
    rule = Cited(judgments.cite(at), at)
    return Phrase(f"{at.file}:{at.line}  ", rule)


def _verdict(result: Falsification, judgments: Judgments) -> list[str]:
    tried = plural(result.instances, "instance")
    if result.counterexample is not None:
        values = _equations(result.counterexample, judgments)
        lines = [f"counterexample, after {tried}:", *(values or ["  the statement as it stands"])]
        return [*lines, f"  {result.reason}"] if result.reason else lines
    if result.undecided:
        such = ", as at" if result.undecided[0] else ""
        count = f"{len(result.undecided):,} of {tried}"
        return [
            f"undecided: the conclusion was not settled at {count}{such}",
            *_equations(result.undecided[0], judgments),
            f"  because {result.reason}",
        ]
    if result.untested:
        such = ", as at" if result.untested[0] else ""
        every = plural(len(result.untested) + result.instances, "instance")
        count = f"{len(result.untested):,} of {every}"
        return [
            f"undecided: an implication was not settled at {count}{such}",
            *_equations(result.untested[0], judgments),
            f"  because {result.reason}",
        ]
    if not result.instances:
        return [f"undecided: there was no instance to try, because {result.reason}"]
    if result.unused:
        more = len(result.unused) - _LISTED
        return [
            f"undecided: no counterexample in {tried}, but none of them used",
            *(Phrase("  ", _clause(at, judgments)) for at in result.unused[:_LISTED]),
            *([f"  and {more:,} more, which --json lists"] if more > 0 else []),
            "  a larger --budget or --seconds may reach these, unless the premises rule them out",
        ]
    line = f"no counterexample in {tried}"
    if result.exhausted:
        verb = "includes" if result.instances == 1 else "include"
        line += f", which {verb} every proof of up to {plural(result.exhausted, 'clause')}"
    return [line]


def _lines(result: Falsification, judgments: Judgments, with_uses: bool) -> list[str]:
    lines = _verdict(result, judgments)
    if result.constants and result.instances:
        typed = (f"{name} : {judgments.show(type_)}" for name, type_ in result.constants.items())
        lines.append(f"  new constants, for want of closed terms: {', '.join(typed)}")
    if result.existential:
        lines.append(
            f"  existential, since only the conclusion has it: {', '.join(result.existential)}"
        )
    if with_uses:
        lines.append("  uses in the proofs of the premises, by clause:")
        lines += (
            Phrase(f"{uses:>10,}  ", _clause(at, judgments)) for at, uses in result.clauses.items()
        )
    return lines


def _fields(result: Falsification, judgments: Judgments) -> dict[str, Any]:
    found = result.counterexample
    return {
        "counterexample": None if found is None else _texts(found, judgments),
        "instances": result.instances,
        "exhausted": result.exhausted,
        "undecided": [_texts(instance, judgments) for instance in result.undecided[:5]],
        "untested": [_texts(instance, judgments) for instance in result.untested[:5]],
        "clauses": [
            {"file": at.file, "line": at.line, "uses": n} for at, n in result.clauses.items()
        ],
        "unused": [{"file": at.file, "line": at.line, "column": at.column} for at in result.unused],
        "reason": result.reason if result.status else "",
        "constants": {name: judgments.show(type_) for name, type_ in result.constants.items()},
        "existential": result.existential,
    }


def _test(
    theorems: list[Theorem], module: Module, judgments: Judgments, args: Namespace, console: Console
) -> Falsification:
    """Test the last of the `theorems`."""
    *above, theorem = theorems
    trial = Trial(judgments, theorem, args.budget, args.seed, args.seconds, args.jobs, above)
    with console.progress("steps") as progress:
        result = trial.run(progress)
    first, *rest = _lines(result, judgments, args.uses)
    if args.notation:
        rest = list(map(options.notation_of(module).line, rest))
    console.print(*map(printable, [f"{theorem.name}: {first}" if theorem.name else first, *rest]))
    return result


def run(args: Namespace, console: Console) -> int:
    given, then = options.property_of(args)
    module = options.load_module(args.file, args, console)
    judgments = module.judgments()
    if given is not None and then is not None:
        theorem = judgments.theorem("", Source(given, "<given>"), Source(then, "<then>"))
        console.warn(judgments.warnings)
        result = _test([theorem], module, judgments, args, console)
        return console.finish(result.status, **_fields(result, judgments))
    theorems = judgments.theorems()
    if not (theorems or judgments.unread):
        raise UsageError(f"{args.file} has no `%! theorem` line, so --given and --then are needed")
    console.warn(judgments.warnings)
    results: dict[str, Falsification] = {}
    standing: list[Theorem] = []
    for theorem in theorems:
        results[theorem.name] = _test([*standing, theorem], module, judgments, args, console)
        if results[theorem.name].counterexample is None:
            standing.append(theorem)
    for unread in judgments.unread:
        results[unread.name] = Falsification(reason=unread.message)
        console.print(printable(f"{unread.name}: undecided: {unread.message}"))
    records = [
        {"name": name, "status": STATUS[result.status], **_fields(result, judgments)}
        for name, result in results.items()
    ]
    return console.finish(worst(result.status for result in results.values()), theorems=records)
