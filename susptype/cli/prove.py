"""`susptype prove`."""

from __future__ import annotations

import os
import re
from argparse import Action, ArgumentError, ArgumentParser, Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from susptype.cli import options
from susptype.cli.console import Console, require_writable, write_files, write_page
from susptype.formats.module import Module, worst
from susptype.judgments.interface import Theorem
from susptype.judgments.phrases import indented
from susptype.proofs.results import Outcome, ProofReport, ProofResult, StuckCase
from susptype.questions.prove import Proving, question_of
from susptype.render.records import error_record
from susptype.support.errors import UsageError
from susptype.support.excerpts import printable
from susptype.support.limits import PROOF_BUDGET, PROOF_SECONDS

if TYPE_CHECKING:
    from susptype.render.paper.notation import Notation

EXAMPLES = [
    "examples/stlc.mod",
    "examples/booleans.mod --latex",
    "",
    "--calculus examples/sigma_lift.py",
    "--rules examples/rules/collapse.py --only collapse --explain",
    "examples/rules/schemas.susp --explain",
    "examples/systemf.mod --given 'of M T, step M N' --then 'of N T' --explain",
]
_NO_ABELLA = "--abella writes the proofs of theorems; for rules there is --smtlib"
_COLOURS = {Outcome.PROVED: "green", Outcome.REFUTED: "red", Outcome.UNDECIDED: "yellow"}


class _Once(Action):
    """Refuses a second value, which would silently replace the first."""

    def __call__(
        self, parser: ArgumentParser, namespace: Namespace, values: Any, option_string: Any = None
    ) -> None:
        if getattr(namespace, self.dest) not in (None, values):
            raise ArgumentError(self, "it takes one name; leave it out to prove them all")
        setattr(namespace, self.dest, values)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        help="a .susp file with schemas, or a λProlog module; without one, a calculus's rules",
    )
    options.add_calculus(parser)
    options.add_rules(parser)
    options.add_property(parser)
    options.add_include(parser)
    parser.add_argument(
        "--only",
        metavar="NAME",
        action=_Once,
        help="prove one rule or statement, with what it needs",
    )
    parser.add_argument("--explain", action="store_true", help="print each proof")
    parser.add_argument(
        "--verbose", action="store_true", help="show every stuck case, with all its hypotheses"
    )
    parser.add_argument("--html", metavar="FILE", help="write a page with the proofs, as trees")
    options.add_latex(parser, "the theorems and their proofs")
    options.add_notation(parser)
    parser.add_argument("--smtlib", metavar="DIR", help="write each rule's obligations there")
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


def _print(
    result: ProofResult, args: Namespace, console: Console, notation: Notation | None = None
) -> None:
    if args.latex:
        return
    verdict = console.style.paint(result.verdict, _COLOURS[result.verdict])
    lines = [result.statement, *result.explanation] if args.explain else []
    lines += [f"at {result.location}"] if result.location and not result else []
    lines += result.details()
    if notation and args.notation:
        lines = list(map(notation.line, lines))
    console.print(f"{printable(result.name)}: {verdict}", *map(printable, indented(lines)))
    if args.explain:
        console.print("")


def _obligation_files(report: ProofReport, folder: str) -> dict[str, str]:
    """A rule's name may be any text, so its number keeps the files' names apart."""
    files: dict[str, str] = {}
    for number, result in [*((0, lemma) for lemma in report.groundwork), *enumerate(report, 1)]:
        stem = f"{number:02}-{re.sub(r'[^A-Za-z0-9_]', '_', result.name)[:60]}"
        files |= {os.path.join(folder, f"{stem}-{end}"): text for end, text in result.files.items()}
    return files


def run(args: Namespace, console: Console) -> int:
    if args.partial and not args.abella:
        raise UsageError("--partial adds undecided theorems to an export, so it needs --abella DIR")
    args.latex |= args.fragment
    if args.html:
        require_writable(args.html, args.force)
    if not args.file:
        return _prove_calculus(args, console)
    if args.file.endswith(".py"):
        raise UsageError("a Python file goes after --calculus, or after --rules")
    if args.calculus != "susp" or args.rules or args.derived:
        raise UsageError("give either FILE, or --calculus, --rules and --derived, but not both")
    return prove_all(options.load_module(args.file, args, console), args, console)


def _prove_calculus(args: Namespace, console: Console) -> int:
    from susptype.questions.calculus import default_rules, prove_calculus

    if any(options.property_of(args)):
        raise UsageError("--given and --then need a FILE to be about")
    if args.abella:
        raise UsageError(_NO_ABELLA)
    calculus = options.calculus_of(args.calculus)
    rules = options.rule_set(args) if args.rules or args.derived else default_rules(calculus)
    report = prove_calculus(calculus, rules, args.seconds, args.only, options.replay_flags(args))
    for result in [*(report.groundwork if args.explain else ()), *report]:
        _print(result, args, console)
    return console.finish(report.status, **_write(report, calculus.title, args, console))


def _write(
    report: ProofReport,
    title: str,
    args: Namespace,
    console: Console,
    notation: Notation | None = None,
    theorems: Sequence[Theorem] = (),
) -> dict[str, Any]:
    """Print the summary or the LaTeX, and write the files. Gives the fields of the JSON."""
    fields: dict[str, Any] = {"results": [_record(result, args.explain) for result in report]}
    if not args.latex:
        console.print(report.summary())
    if args.html or args.latex:
        from susptype.render.paper import latex
        from susptype.render.paper.language import sheet_of
        from susptype.render.paper.prose import judged_rules, judged_theorems
        from susptype.render.trees import proofs_page

        claims = judged_theorems(report, theorems, notation) if notation else judged_rules(report)
        if args.html:
            page = proofs_page(title, claims, sheet_of(notation) if notation else None)
            write_page(args.html, page, args.force, console)
        if args.latex:
            fields["latex"] = latex.document(title, latex.claims(claims), args.fragment)
            console.print(fields["latex"])
    if args.smtlib:
        write_files(args.smtlib, _obligation_files(report, args.smtlib), args.force)
    if report.groundwork:
        fields["groundwork"] = [_record(lemma, args.explain) for lemma in report.groundwork]
    return fields


def prove_all(module: Module, args: Namespace, console: Console) -> int:
    question = question_of(module, *options.property_of(args))
    proving = Proving(question, args.budget, args.seconds, args.only, args.jobs, args.verbose)
    console.warn(proving.warnings)
    if args.smtlib and proving.theorems is not None:
        raise UsageError("--smtlib writes the proofs of rules; for theorems there is --abella")
    if args.abella and proving.theorems is None:
        raise UsageError(_NO_ABELLA)
    is_set = proving.theorems is not None and (args.notation or args.html or args.latex)
    notation = options.notation_of(module) if is_set else None
    report, results = ProofReport([], proving.groundwork()), iter(proving)
    for lemma in report.groundwork if args.explain else ():
        _print(lemma, args, console)
    while True:
        with console.progress("steps") as proving.progress:
            result = next(results, None)
        if result is None:
            break
        report.results.append(result)
        _print(result, args, console, notation)
    fields = _write(report, options.title_of(module.path), args, console, notation, proving.stated)
    if args.abella:
        texts, errors = proving.abella_files(args.partial)
        files = {os.path.join(args.abella, name): text for name, text in texts.items()}
        if any(os.path.exists(f) and os.path.samefile(f, module.path) for f in files):
            raise UsageError(f"--abella would replace {module.path}; name another folder")
        if files:
            write_files(args.abella, files, args.force)
            say = console.note if args.latex else console.print
            for path in (path for path in files if path.endswith(".thm")):
                say(printable(f"wrote {path}"))
        for error in errors:
            console.error(error)
        if errors:
            status = worst([report.status, *(error.status for error in errors)])
            return console.finish(status, **fields, errors=list(map(error_record, errors)))
    return console.finish(report.status, **fields)
