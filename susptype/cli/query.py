"""`susptype query`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from susptype.cli import options
from susptype.cli.console import Console, require_writable, write_page
from susptype.formats.module import Module
from susptype.judgments.answers import Answer, ProofStep
from susptype.judgments.interface import Judgments, answers_to
from susptype.render.text import tree
from susptype.support import limits
from susptype.support.errors import LimitExceeded, Undecided
from susptype.support.excerpts import printable
from susptype.support.source import Source
from susptype.syntax.terms import Meta, Term

if TYPE_CHECKING:
    from susptype.render.paper.notation import Notation

EXAMPLES = [
    r"examples/stlc.mod 'of (abs f\ abs x\ app f x) T'",
    "examples/stlc.mod 'eval (fst (pair zero star)) V' --derivation",
    "examples/stlc.mod 'of M (prod nat unit)' --deepening --max-answers 3",
]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a λProlog module")
    parser.add_argument(
        "goal", metavar="GOAL", help="a goal in its notation, or - for standard input"
    )
    options.add_include(parser)
    parser.add_argument("--derivation", action="store_true", help="show each answer's proof")
    parser.add_argument("--html", metavar="FILE", help="write a page with those proofs, as trees")
    options.add_latex(parser, "the answers and their proofs")
    options.add_notation(parser)
    options.add_output(parser)
    parser.add_argument("--deepening", action="store_true", help="search by iterative deepening")
    options.add_number(parser, "--max-answers", 1, "the most answers to give", 1)
    parser.add_argument(
        "--max-depth", type=options.at_least(1), metavar="N", help="the deepest proof to try"
    )
    options.add_number(parser, "--max-inferences", limits.MAX_INFERENCES, "the most goals to try")
    options.add_number(parser, "--max-length", limits.MAX_LENGTH, "the most characters to print")


def _place(step: ProofStep) -> str:
    return step.by if isinstance(step.by, str) else f"{step.by.file}:{step.by.line}"


def _record(answer: Answer, judgments: Judgments, room: int) -> dict[str, Any]:
    bindings = {name: judgments.show(value, room) for name, value in answer.bindings.items()}
    record: dict[str, Any] = {"bindings": bindings}
    record["constraints"] = [
        [judgments.show(side, room) for side in pair] for pair in answer.constraints
    ]
    record["derivation"] = []
    for step in answer.proof:
        own = {"depth": step.depth, "goal": judgments.show(step.goal, room), "by": _place(step)}
        if not isinstance(step.by, str) and (name := judgments.rule_name(step.by)):
            own["rule"] = name
        record["derivation"].append(own)
        room -= step.goal.size + 3 * step.depth
    return record


class _Terminal:
    """Prints answers in λProlog, or else in a `notation`."""

    def __init__(self, judgments: Judgments, notation: Notation | None, console: Console) -> None:
        self._judgments, self._notation, self._console = judgments, notation, console

    def _equation(self, left: Term, right: Term) -> str:
        if self._notation:
            return str(self._notation.equation(left, right))
        return self._judgments.show_equation(left, right)

    def _row(self, step: ProofStep, goal: str) -> tuple[int, str]:
        by, notation = step.by, self._notation
        if not isinstance(by, str):
            clause = notation.rule(by) if notation else self._judgments.clause_text(by)
            by = self._judgments.rule_name(by) or f"{_place(step)}  {clause}"
        shown = printable(notation.text(step.goal) if notation else goal)
        return step.depth, f"{shown}   {self._console.style.paint(printable(by), 'dim')}"

    def answer(self, answer: Answer) -> None:
        bindings = [(Meta(name), value) for name, value in answer.bindings.items()]
        lines = [self._equation(*pair) for pair in bindings if pair[0] != pair[1]]
        lines += [f"undecided, provided that {self._equation(*c)}" for c in answer.constraints]
        self._console.print(*map(printable, lines or ["yes"]))

    def derivation(self, answer: Answer, record: dict[str, Any]) -> None:
        goals = (step["goal"] for step in record["derivation"])
        if rows := list(map(self._row, answer.proof, goals)):
            self._console.print("", *tree(rows))


def run(args: Namespace, console: Console) -> int:
    args.latex |= args.fragment
    if args.html:
        require_writable(args.html, args.force)
    module = options.load_module(args.file, args, console)
    return answer(module, options.source_of(args.goal, "<goal>"), args, console)


def _set(
    answers: list[Answer], notation: Notation, title: str, args: Namespace, console: Console
) -> dict[str, str]:
    """Write the page and print the LaTeX, as far as they are wanted. Gives fields of the JSON."""
    from susptype.render.paper import derivations, latex
    from susptype.render.trees import derivations_page

    if args.html:
        write_page(args.html, derivations_page(title, answers, notation), args.force, console)
    if not args.latex:
        return {}
    document = latex.document(title, derivations.body_of(answers, notation), args.fragment)
    console.print(document)
    return {"latex": document}


def answer(module: Module, source: Source, args: Namespace, console: Console) -> int:
    judgments = module.judgments()
    [goal] = judgments.goals(source)
    console.warn(judgments.warnings)
    keeps_proofs = bool(args.derivation or args.html or args.latex)
    answers = answers_to(
        judgments, goal, args.deepening, args.max_depth, args.max_inferences, keeps_proofs
    )
    records: list[dict[str, Any]] = []
    kept: list[Answer] = []
    is_set = args.notation or args.html or args.latex
    notation = options.notation_of(module, args.max_length) if is_set else None
    terminal = _Terminal(judgments, notation if args.notation else None, console)
    certain, complete = 0, False
    try:
        for found in answers:
            records.append(_record(found, judgments, args.max_length))
            kept.append(found)
            if not (args.latex or console.json):
                if records[1:]:
                    console.print("")
                terminal.answer(found)
                if args.derivation:
                    terminal.derivation(found, records[-1])
            certain += not found.constraints
            if certain == args.max_answers or len(records) >= 10 * args.max_answers:
                break
        else:
            complete = True
    except Undecided as error:
        if not certain:
            if isinstance(error, LimitExceeded) and not args.deepening:
                error.notes.append(
                    "--deepening finds proofs that a loop hides from depth-first search"
                )
            return console.fail(error, answers=records, complete=False)
        console.note(printable(f"there may be more answers: {error.message}"))
    if records:
        fields = _set(kept, notation, source.text, args, console) if notation else {}
        return console.finish(0 if certain else 3, answers=records, complete=complete, **fields)
    failure = answers.deepest_failure()
    deepest = failure and judgments.say(failure)
    say = console.note if args.latex and not console.json else console.print
    say("no")
    if failure is not None:
        shown = notation.text(failure) if notation and args.notation else deepest
        say(printable(f"the deepest goal that failed: {shown}"))
    return console.finish(1, answers=[], complete=True, deepest_failure=deepest)
