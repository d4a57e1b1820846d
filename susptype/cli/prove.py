"""`susptype prove`."""

from __future__ import annotations

import os
import re
from argparse import ArgumentParser, Namespace
from typing import Any

from susptype.cli import options
from susptype.cli.console import Console, require_writable, write_file, write_files
from susptype.formats.module import Module, worst
from susptype.proofs.results import Outcome, ProofReport, ProofResult, StuckCase
from susptype.questions.prove import FIGURE_1, Proving, question_of
from susptype.render.records import error_record
from susptype.render.trees import Tree, outline, trees_page
from susptype.support.errors import UsageError
from susptype.support.excerpts import printable
from susptype.support.limits import PROOF_BUDGET, PROOF_SECONDS

EXAMPLES = [
    "examples/stlc.mod",
    "",
    "examples/rules/schemas.susp --explain",
    "examples/systemf.mod --given 'of M T, step M N' --then 'of N T' --explain",
]
_COLOURS = {Outcome.PROVED: "green", Outcome.REFUTED: "red", Outcome.UNDECIDED: "yellow"}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        help="a .susp file with schemas, or a λProlog module; by default, figure 1",
    )
    options.add_property(parser)
    options.add_include(parser)
    parser.add_argument("--only", metavar="NAME", help="prove one statement, with what it needs")
    parser.add_argument("--explain", action="store_true", help="print each proof")
    parser.add_argument(
        "--verbose", action="store_true", help="show every stuck case, with all its hypotheses"
    )
    parser.add_argument("--html", metavar="FILE", help="write a page with the proofs, as trees")
    parser.add_argument("--smtlib", metavar="DIR", help="write each schema's obligations there")
    parser.add_argument("--abella", metavar="DIR", help="write the theorems' proofs there")
    parser.add_argument(
        "--partial",
        action="store_true",
        help="with --abella, write undecided theorems too, with `skip` at their open cases",
    )
    options.add_number(parser, "--budget", PROOF_BUDGET, "the steps of search for each theorem", 1)
    options.add_number(parser, "--seconds", PROOF_SECONDS, "the time limit for each proof", 1)
    options.add_number(parser, "--jobs", 1, "how many processes search for lemmas", 1)
    options.add_output(parser)


def _stuck_record(case: StuckCase) -> dict[str, Any]:
    own, where = dict(vars(case)), case.location
    del own["location"]
    return own | {"file": where and where.file, "line": where and where.line}


def _record(result: ProofResult, explain: bool) -> dict[str, Any]:
    found, where = result.counterexample, result.location
    record: dict[str, Any] = {key: getattr(result, key) for key in ("name", "statement", "verdict")}
    record |= {"file": where and where.file, "line": where and where.line}
    record |= {"reason": result.reason, "notes": result.notes, "counterexample": None}
    record |= {"closed": list(result.closed), "assumed": list(result.assumed)}
    record["lemmas"] = list(map(vars, result.lemmas))
    record["stuck"] = list(map(_stuck_record, result.stuck))
    if found is not None:
        sides = {
            "term": found.term and str(found.term),
            "reduct": found.reduct and str(found.reduct),
        }
        fields = {key: value for key, value in vars(found).items() if key != "texts"}
        record["counterexample"] = fields | sides | {"values": found.texts}
    if explain:
        record["explanation"] = result.explanation
    return record


def _print(result: ProofResult, explain: bool, console: Console) -> None:
    verdict = console.style.paint(result.verdict, _COLOURS[result.verdict])
    lines = [result.statement, *result.explanation] if explain else []
    lines += [f"at {result.location}"] if result.location and not result else []
    console.print(f"{printable(result.name)}: {verdict}")
    console.print(*(printable(f"  {line}") for line in [*lines, *result.details()]))
    if explain:
        console.print("")


def _obligation_files(report: ProofReport, folder: str) -> dict[str, str]:
    """A schema's name may be any text, so its number keeps the files' names apart."""
    files: dict[str, str] = {}
    for number, result in enumerate(report, 1):
        stem = f"{number:02}-{re.sub(r'[^A-Za-z0-9_]', '_', result.name)[:60]}"
        files |= {os.path.join(folder, f"{stem}-{end}"): text for end, text in result.files.items()}
    return files


def run(args: Namespace, console: Console) -> int:
    if args.partial and not args.abella:
        raise UsageError("--partial adds undecided theorems to an export, so it needs --abella DIR")
    if args.html:
        require_writable(args.html, args.force)
    return prove_all(options.load_module(args.file or FIGURE_1, args, console), args, console)


def _tree(result: ProofResult, clauses: dict[str, str]) -> Tree:
    rows = outline([*result.explanation, *result.details()])
    rows = [row._replace(note=clauses.get(row.text, "")) for row in rows]
    return Tree(f"{result.name}: {result.statement}", result.verdict, rows)


def prove_all(module: Module, args: Namespace, console: Console) -> int:
    question, report = question_of(module, *options.property_of(args)), ProofReport([])
    proving = Proving(question, args.budget, args.seconds, args.only, args.jobs, args.verbose)
    console.warn(proving.warnings)
    if args.smtlib and proving.theorems is not None:
        raise UsageError("--smtlib writes the proofs of schemas; for theorems there is --abella")
    if args.abella and proving.theorems is None:
        raise UsageError("--abella writes the proofs of theorems; for schemas there is --smtlib")
    results = iter(proving)
    while True:
        with console.progress("steps") as proving.progress:
            result = next(results, None)
        if result is None:
            break
        report.results.append(result)
        _print(result, args.explain, console)
    console.print(report.summary())
    if args.html:
        title = "figure 1" if module.path == FIGURE_1 else module.path
        own = (c.location for c in module.clauses if c.location and c.location.file == module.path)
        clauses = {f"Case of the clause at line {at.line}:": at.text.strip()[:200] for at in own}
        write_file(args.html, trees_page(title, [_tree(r, clauses) for r in report]), args.force)
        console.note(printable(f"wrote {args.html}"))
    if args.smtlib:
        write_files(args.smtlib, _obligation_files(report, args.smtlib), args.force)
    records = [_record(result, args.explain) for result in report]
    if args.abella:
        texts, errors = proving.abella_files(args.partial)
        files = {os.path.join(args.abella, name): text for name, text in texts.items()}
        if any(os.path.exists(f) and os.path.samefile(f, module.path) for f in files):
            raise UsageError(f"--abella would replace {module.path}; name another folder")
        if files:
            write_files(args.abella, files, args.force)
            console.print(*(printable(f"wrote {path}") for path in files if path.endswith(".thm")))
        for error in errors:
            console.error(error)
        if errors:
            status = worst([report.status, *(error.status for error in errors)])
            return console.finish(status, results=records, errors=list(map(error_record, errors)))
    return console.finish(report.status, results=records)
