"""`susptype query`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

from susptype.cli import options
from susptype.cli.console import Console, require_writable, write_file
from susptype.formats.module import Module
from susptype.judgments.answers import Answer
from susptype.judgments.interface import Judgments, answers_to
from susptype.render.text import tree
from susptype.render.trees import Row, Tree, trees_page
from susptype.support import limits
from susptype.support.errors import LimitExceeded, Undecided
from susptype.support.excerpts import printable
from susptype.support.source import Source
from susptype.syntax.terms import Meta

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
    options.add_output(parser)
    parser.add_argument("--deepening", action="store_true", help="search by iterative deepening")
    options.add_number(parser, "--max-answers", 1, "the most answers to give", 1)
    parser.add_argument(
        "--max-depth", type=options.at_least(1), metavar="N", help="the deepest proof to try"
    )
    options.add_number(parser, "--max-inferences", limits.MAX_INFERENCES, "the most goals to try")
    options.add_number(parser, "--max-length", limits.MAX_LENGTH, "the most characters to print")


def _record(answer: Answer, judgments: Judgments, room: int) -> dict[str, Any]:
    bindings = {name: judgments.show(value, room) for name, value in answer.bindings.items()}
    record: dict[str, Any] = {"bindings": bindings}
    record["constraints"] = [
        [judgments.show(side, room) for side in pair] for pair in answer.constraints
    ]
    record["derivation"] = []
    for step in answer.proof:
        by = step.by if isinstance(step.by, str) else f"{step.by.file}:{step.by.line}"
        record["derivation"].append(
            {"depth": step.depth, "goal": judgments.show(step.goal, room), "by": by}
        )
        room -= step.goal.size + 3 * step.depth
    return record


def _equations(answer: Answer, judgments: Judgments) -> list[str]:
    bindings = [(Meta(name), value) for name, value in answer.bindings.items()]
    lines = [judgments.show_equation(*pair) for pair in bindings if pair[0] != pair[1]]
    lines += [f"undecided, provided that {judgments.show_equation(*c)}" for c in answer.constraints]
    return lines or ["yes"]


def _tree(answer: Answer, record: dict[str, Any], judgments: Judgments) -> Tree:
    rows = [Row(step["depth"], step["goal"], step["by"]) for step in record["derivation"]]
    return Tree(", ".join(_equations(answer, judgments)), "", rows)


def _print(answer: Answer, judgments: Judgments, proof: list[Row], console: Console) -> None:
    paint = console.style.paint
    rows = [
        (row.depth, f"{printable(row.text)}   {paint(printable(row.note), 'dim')}") for row in proof
    ]
    console.print(
        *map(printable, _equations(answer, judgments)), *(["", *tree(rows)] if rows else [])
    )


def run(args: Namespace, console: Console) -> int:
    if args.html:
        require_writable(args.html, args.force)
    module = options.load_module(args.file, args, console)
    return answer(module, options.source_of(args.goal, "<goal>"), args, console)


def _write_page(title: str, trees: list[Tree], args: Namespace, console: Console) -> None:
    write_file(args.html, trees_page(title, trees), args.force)
    console.note(printable(f"wrote {args.html}"))


def answer(module: Module, source: Source, args: Namespace, console: Console) -> int:
    judgments = module.judgments()
    [goal] = judgments.goals(source)
    console.warn(judgments.warnings)
    keeps_proofs = bool(args.derivation or args.html)
    answers = answers_to(
        judgments, goal, args.deepening, args.max_depth, args.max_inferences, keeps_proofs
    )
    records: list[dict[str, Any]] = []
    trees: list[Tree] = []
    certain, complete = 0, False
    try:
        for found in answers:
            if records:
                console.print("")
            records.append(_record(found, judgments, args.max_length))
            trees.append(_tree(found, records[-1], judgments))
            proof = trees[-1].rows if args.derivation else []
            _print(found, judgments, proof, console)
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
        if args.html:
            _write_page(source.text, trees, args, console)
        return console.finish(0 if certain else 3, answers=records, complete=complete)
    failure = answers.deepest_failure()
    deepest = failure and judgments.say(failure)
    console.print(
        "no", *([printable(f"the deepest goal that failed: {deepest}")] if deepest else [])
    )
    return console.finish(1, answers=[], complete=True, deepest_failure=deepest)
