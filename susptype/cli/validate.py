"""`susptype validate`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from typing import Any

from susptype.calculi.registry import SUSP
from susptype.cli import options
from susptype.cli.console import Console
from susptype.formats.module import Module, worst
from susptype.laws.catalogue import known_laws
from susptype.laws.report import Counterexample, Report
from susptype.laws.search import validate
from susptype.render.records import error_record
from susptype.render.text import table
from susptype.support.excerpts import printable
from susptype.support.source import Source
from susptype.support.words import plural
from susptype.traces.checking import check_trace
from susptype.traces.records import read_trace

EXAMPLES = [
    "--law subject-reduction --size 8 --jobs 2",
    "--rules examples/rules/collapse_wrong.py",
    "--as-printed --law round-trip",
    "--trace examples/trace.json",
]


def configure(parser: ArgumentParser) -> None:
    options.add_calculus(parser)
    options.add_rules(parser)
    options.add_signature(parser)
    parser.add_argument(
        "--law", action="append", metavar="NAME", help="check this law only; may be repeated"
    )
    parser.add_argument("--list-laws", action="store_true", help="list the laws, and stop")
    parser.add_argument(
        "--as-printed", action="store_true", help="state the laws as the paper prints them"
    )
    texts = (
        "take every expression of up to N nodes",
        "draw N redexes of each rule, and N large terms",
    )
    for flag, text, default in zip(
        ("--size", "--samples"), texts, (SUSP.size, SUSP.samples), strict=True
    ):
        text += f" (default {default}, or less in other calculi)"
        parser.add_argument(flag, type=options.at_least(0), metavar="N", help=text)
    options.add_number(parser, "--seed", 0, "for the random search")
    parser.add_argument(
        "--first", action="store_true", help="stop soon after the first counterexample"
    )
    parser.add_argument(
        "--every-position",
        action="store_true",
        help="recheck the steps inside each enumerated term too",
    )
    where = parser.add_mutually_exclusive_group()
    options.add_number(where, "--jobs", 1, "how many processes to use", 1)
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster there")
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--term", help="examine this expression alone")
    what.add_argument("--trace", metavar="FILE", help="check a saved trace; - for standard input")


def _check_trace(args: Namespace, module: Module | None, console: Console) -> int:
    source = options.source_of("-", "") if args.trace == "-" else Source.read(args.trace)
    trace = read_trace(source, options.calculus_of(args.calculus))
    if module is not None:
        trace.signature = module.signature
    rules = options.own_rules(args) if args.rules else []
    verdict = check_trace(trace, rules, module.rules if module else [])
    errors = []
    for number, error in verdict.errors:
        error.message = f"step {number}: {error.message}"
        console.error(error)
        errors.append({"step": number, **error_record(error)})
    status = worst(error.status for _, error in verdict.errors)
    if not status:
        types = "type preserving" if verdict.typed else "not type checked"
        console.print(f"{plural(verdict.steps, 'step')}: well-formed, meaning preserving, {types}")
    return console.finish(status, steps=verdict.steps, typed=verdict.typed, errors=errors)


def _record(found: Counterexample) -> dict[str, Any]:
    sides = {name: getattr(found, name) for name in ("term", "left", "right")}
    return vars(found) | {name: side and str(side) for name, side in sides.items()}


def _print(report: Report, console: Console) -> None:
    paint = console.style.paint
    laws = [[law, f"{report.checks[law]:,}", verdict] for law, verdict in report.laws.items()]
    rules = [[printable(r), f"{n:,}", f"{report.typed[r]:,}"] for r, n in report.fired.items()]
    console.print(*table([["law", "checks", "verdict"], *laws], right=(1,)), "")
    console.print(*table([["rule", "steps", "typed"], *rules], right=(1, 2)), "")
    for remark in report.remarks:
        console.print(f"{remark.headline()}: the measure does not fall on {remark.term}", "")
    for found in report.counterexamples:
        console.print(paint(found.headline(), "red"), *found.details(), "")
    console.print(*(paint(printable(doubt), "yellow") for doubt in report.doubts))
    console.print(*(printable(f"note: {note}") for note in report.left_out))
    console.print(paint(report.summary(), "green") if report else report.summary())


def run(args: Namespace, console: Console) -> int:
    calculus = options.calculus_of(args.calculus)
    if args.list_laws:
        laws = {law.name: law.text for law in known_laws(calculus)}
        console.print(*table(list(laws.items())))
        return console.finish(0, laws=laws)
    module = None if args.sig is None else options.load_module(args.sig, args, console)
    if args.trace is not None:
        return _check_trace(args, module, console)
    term = None
    if args.term is not None:
        # A schema names no constant, so for one `nil` can only be the environment.
        is_term = False if (args.rules or "").endswith(".susp") else None
        term = calculus.read(options.source_of(args.term, "<term>"), is_term)[0]
    with ExitStack() as stack:
        executor = None
        if args.scheduler:
            from susptype.laws.cluster import dask_executor

            executor = stack.enter_context(dask_executor(args.scheduler))
        report = validate(
            options.rule_set(args),
            module.signature if module else None,
            rewrite_rules=module.rules if module else (),
            laws=args.law,
            calculus=calculus,
            size=args.size,
            samples=args.samples,
            seed=args.seed,
            as_printed=args.as_printed,
            term=term,
            first=args.first,
            every_position=args.every_position,
            jobs=args.jobs,
            executor=executor,
            progress=stack.enter_context(console.progress("shards")),
            replay_flags=options.replay_flags(args),
        )
    _print(report, console)
    found = {
        name: list(map(_record, getattr(report, name))) for name in ("counterexamples", "remarks")
    }
    return console.finish(report.status, **(vars(report) | found))
