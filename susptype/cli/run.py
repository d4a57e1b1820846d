"""`susptype run`."""

from __future__ import annotations

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from susptype.cli import options
from susptype.cli.console import Console, require_writable, write_file
from susptype.formats.module import Module
from susptype.questions.relations import Relations
from susptype.questions.stepping import Stepper
from susptype.render.dot import svg
from susptype.render.records import error_record
from susptype.render.runs import RunView
from susptype.support import limits
from susptype.support.errors import UsageError
from susptype.support.excerpts import printable
from susptype.support.source import Source
from susptype.support.words import plural

EXAMPLES = [
    r"examples/stlc.mod 'app (abs x\ succ x) (fst (pair zero star))' --step step --typing of",
    "examples/booleans.mod 'if tt ff tt' --step step --value value --notation",
    "examples/stlc.mod 'fst (pair zero star)' --step step --typing of --graph",
]
_PREDICATES = ("step", "typing", "value")
#: A flag at the prompt. A string is matched too, so that nothing inside it is taken for one.
_FLAG = re.compile(r'"(?:[^"\\]|\\.)*"|(?<!\S)--([a-z][a-z-]*)=?')


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a λProlog module")
    parser.add_argument(
        "term", metavar="TERM", help="a term in its notation, or - for standard input"
    )
    parser.add_argument(
        "--step", metavar="P", required=True, help="a predicate of a state and the next"
    )
    parser.add_argument(
        "--typing", metavar="Q", help="a predicate of a state and a type, such as 'of nil'"
    )
    parser.add_argument("--value", metavar="V", help="a predicate that the last state must satisfy")
    options.add_include(parser)
    options.add_notation(parser)
    parser.add_argument("--html", metavar="FILE", help="write a page that steps through the run")
    parser.add_argument("--graph", action="store_true", help="print all reductions, as DOT")
    parser.add_argument("--svg", metavar="FILE", help="write that graph as SVG, by Graphviz")
    options.add_output(parser)
    options.add_number(parser, "--max-steps", limits.MAX_TRACE_STEPS, "the most steps to take")
    options.add_number(parser, "--max-nodes", limits.MAX_GRAPH, "the most states to draw", 1)
    options.add_number(
        parser, "--max-inferences", limits.MAX_INFERENCES, "the most goals to try in one search"
    )
    options.add_number(
        parser, "--max-size", limits.MAX_RUN_SIZE, "the most nodes in all the states"
    )
    options.add_number(parser, "--max-length", limits.MAX_LENGTH, "the most characters to print")


def run(args: Namespace, console: Console) -> int:
    if args.html and (args.graph or args.svg):
        raise UsageError("--html shows one run, and so does not go with --graph or --svg")
    if path := args.html or args.svg:
        require_writable(path, args.force)
    module = options.load_module(args.file, args, console)
    console.style.max_length = args.max_length
    return _reduce(module, options.source_of(args.term, "<term>"), args, console)


def at_prompt(module: Module, text: str, console: Console) -> None:
    """What follows `:run`. An argument reaches up to the next flag, and so needs no quotes."""
    flags = [match for match in _FLAG.finditer(text) if match[1]]
    starts, ends = [0, *(flag.end() for flag in flags)], [*(flag.start() for flag in flags), None]
    term, *values = (_unquoted(text[start:end]) for start, end in zip(starts, ends, strict=True))
    args = options.defaults(configure, "", "", "--step", "")
    for flag, value in zip((match[1] for match in flags), values, strict=True):
        if flag in _PREDICATES:
            setattr(args, flag, value)
        elif flag in ("max-steps", "max-inferences"):
            try:
                setattr(args, flag.replace("-", "_"), options.at_least(0)(value))
            except ArgumentTypeError as error:
                raise UsageError(f"--{flag}: {error}") from None
        elif flag == "notation" and not value:
            args.notation = True
        else:
            others = "--value V, --notation, --max-steps N and --max-inferences N"
            raise UsageError(f"`:run` takes --step P, --typing Q, {others}")
    if not (term and args.step):
        raise UsageError("a run is written `:run TERM --step P`")
    _reduce(module, Source(term, "<repl>"), args, console)


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == "'" else text


def _reduce(module: Module, term: Source, args: Namespace, console: Console) -> int:
    judgments = module.judgments()
    texts = {name: getattr(args, name) for name in _PREDICATES}
    given = {name: Source(text, f"<{name}>") for name, text in texts.items() if text is not None}
    relations = Relations(judgments, {"term": term, **given})
    console.warn(judgments.warnings)
    stepper = Stepper(relations, args.max_inferences, args.max_size)
    is_in_notation = args.notation and not console.json
    notation = options.notation_of(module, args.max_length) if is_in_notation else None
    view = RunView(judgments, console.style, notation)
    if args.graph or args.svg:
        return _draw(stepper, view, args, console)
    return _step(stepper, view, module, args, console)


def _type_record(stepper: Stepper, view: RunView) -> dict[str, Any]:
    return {"type": None if stepper.type is None else view.show(stepper.type)}


def _draw(stepper: Stepper, view: RunView, args: Namespace, console: Console) -> int:
    reductions = stepper.reductions(args.max_nodes)
    if args.svg:
        write_file(args.svg, svg(view.dot(reductions)) + "\n", args.force)
        console.note(printable(f"wrote {args.svg}: {plural(len(reductions.graph.nodes), 'state')}"))
    elif not console.json:
        console.print(view.dot(reductions))
    record = _type_record(stepper, view) | view.graph_record(reductions) if console.json else {}
    for error in reductions.errors[:1]:
        console.error(view.worded(error))
    if reductions.errors:
        record["errors"] = list(map(error_record, reductions.errors))
    return console.finish(reductions.status, **record)


def _step(
    stepper: Stepper, view: RunView, module: Module, args: Namespace, console: Console
) -> int:
    states, records, number = [], [], 0
    for number, state in enumerate(stepper.run(args.max_steps)):
        if args.html:
            states.append(state)
        if console.json:
            records.append(view.state_record(state))
        elif not args.html:
            console.print(*view.lines(number, state))
    finding, record = stepper.finding, {}
    if args.html:
        from susptype.render.run_page import run_page

        page = run_page(
            options.notation_of(module, args.max_length), states, stepper, console.style
        )
        write_file(args.html, page, args.force)
        console.note(printable(f"wrote {args.html}: {plural(number, 'step')}"))
    if console.json:
        record = records[0] | _type_record(stepper, view)
        record |= {"steps": records[1:], "result": records[-1]["term"], "ending": finding.ending}
    if finding.error is not None:
        return console.fail(view.worded(finding.error), **record)
    console.print(console.style.paint(printable(view.verdict(number, stepper)), "green"))
    return console.finish(0, **record)
