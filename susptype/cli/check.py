"""`susptype check`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections import Counter

from susptype.cli import options
from susptype.cli.console import Console
from susptype.formats.batch import check_all
from susptype.formats.folders import expand
from susptype.formats.loader import Loader
from susptype.formats.module import Module, worst
from susptype.render.records import STATUS, module_record
from susptype.render.text import Style
from susptype.support.errors import LimitExceeded
from susptype.support.excerpts import printable
from susptype.support.limits import MAX_LENGTH
from susptype.support.words import plural
from susptype.syntax.printer import Spelling

EXAMPLES = ["examples/lambda.susp", "examples/ --jobs 2", "examples/stlc.mod --json"]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="+",
        metavar="PATH",
        help="a .susp, .sig, .mod, .elpi or TPTP file, or a folder of them",
    )
    options.add_include(parser)
    options.add_lone_variables(parser)
    options.add_number(parser, "--jobs", 1, "how many processes to use", 1)
    options.add_machine_limits(parser)
    options.add_number(parser, "--max-length", MAX_LENGTH, "the most characters to print")


def report(module: Module, console: Console, seen: set[str]) -> None:
    """Print a file's results. An error that two files share is printed once."""
    lines = []
    for found in list(module.evaluations):
        try:
            text = f"{console.style.show(found.term)} : {console.style.show(found.type)}"
            lines.append(f"{printable(str(found.location))}: {text}")
        except LimitExceeded as error:
            module.evaluations.remove(found)
            module.errors.append(error.at(found.location))
    console.print(*lines)
    for problem in (*module.warnings, *module.errors):
        if str(problem) not in seen:
            seen.add(str(problem))
            console.error(problem)


def _summary(modules: list[Module], warnings: int) -> str:
    counts = Counter(module.status for module in modules)
    words = {0: "ok", 1: "faulty", 2: "not readable", 3: "undecided"}
    verdicts = ", ".join(
        f"{plural(counts[status], 'file')} {'is' if counts[status] == 1 else 'are'} {word}"
        for status, word in words.items()
        if counts[status]
    )
    statements = plural(sum(module.statements for module in modules), "statement")
    summary = f"checked {statements}: {verdicts}"
    if warnings:
        summary += f", with {plural(warnings, 'warning')}"
    return summary


def run(args: Namespace, console: Console) -> int:
    loader = Loader(args.include)
    loader.max_steps, loader.max_size = args.max_steps, args.max_size
    loader.max_rewrites, loader.finds_all_lone = args.max_rewrites, args.lone_variables
    paths = expand(args.paths)
    modules = []
    with console.progress("files") as progress:
        for module in check_all(paths, loader, args.jobs):
            modules.append(module)
            progress(len(modules), len(paths))
    seen: set[str] = set()
    records = []
    for module in modules:
        console.style = Style(console.style.colour, None, args.max_length)
        console.style.spelling = Spelling(None, module.operators)
        report(module, console, seen)
        if console.json:
            style = Style(False, None, args.max_length)
            style.spelling = Spelling(None, module.operators, False)
            records.append(module_record(module, style))
    warnings = len({str(warning) for module in modules for warning in module.warnings})
    console.print(_summary(modules, warnings))
    statuses = [module.status or int(args.strict and bool(module.warnings)) for module in modules]
    for record, status in zip(records, statuses, strict=False):
        record["status"] = STATUS[status]
    return console.finish(worst(statuses), files=records)
