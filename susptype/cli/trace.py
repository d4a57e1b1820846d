"""`susptype trace`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from susptype.cli import options
from susptype.cli.console import Console, require_writable, write_file
from susptype.reduce.reduction import Reduction
from susptype.render.text import Style, step_lines, typing_notes
from susptype.support.errors import IllTyped, SusptypeError
from susptype.support.words import plural
from susptype.traces.records import header_record, step_record

EXAMPLES = [
    r"'(\x y. x) a b'",
    r"--no-beta --strategy merge-first '[[[[#1, 1, 0, (a, 0) :: nil]], 0, 1, nil]]'",
    r"--calculus sigma '(\. \. 2) 1'",
]


def configure(parser: ArgumentParser) -> None:
    options.add_term(parser)
    options.add_rule_selection(parser)
    options.add_strategy(parser)
    parser.add_argument("--untyped", action="store_true", help="check well-formedness only")
    parser.add_argument("--latex", action="store_true", help="print the trace as a LaTeX document")
    parser.add_argument("--html", metavar="FILE", help="write a page that steps through the trace")
    options.add_output(parser)


def _verdict(reduction: Reduction, style: Style) -> str:
    steps = plural(reduction.count, "step")
    if reduction.typing is None:
        return f"{steps}; types not checked"
    return f"{steps}, each checked; type: {style.show(reduction.typing.result)}"


def run(args: Namespace, console: Console) -> int:
    given, style = options.Input(args, console), console.style
    if args.html:
        require_writable(args.html, args.force)
    start = given.expression(args.term)
    try:
        typing = None if args.untyped else given.typing(start)
    except IllTyped as ill_typed:
        ill_typed.notes.append("--untyped reduces it all the same")
        raise
    rules = given.rules(args)
    reduction = Reduction(start, typing, rules, args.strategy, args.seed, args.max_steps)
    record = {}
    if console.json:
        name = "susp" if args.calculus == "susp" else options.calculus_of(args.calculus).name
        record = header_record(name, start, typing, given.module, style.show)
    as_text = not (args.latex or args.html or console.json)
    if as_text and typing is not None:
        console.print(*typing_notes(typing, style, with_context=True))
    steps, records, error = [], [], None
    try:
        for step in reduction:
            if as_text:
                console.print(*step_lines(reduction.count, step, style))
            if console.json:
                records.append(step_record(step, style.show))
            if args.latex or args.html:
                steps.append(step)
        if as_text:
            console.print(f"      {style.show(reduction.current)}")
            console.print(style.paint(_verdict(reduction, style), "green"))
    except SusptypeError as stopped:
        error = stopped
    if args.latex:
        from susptype.render.latex import math, rows_document, trace_rows

        caption = rf"\mathit{{type}}{{:}}\,{math(typing.result, style)}" if typing else ""
        record["latex"] = rows_document(trace_rows(steps, reduction.current, style), caption)
        console.print(record["latex"])
    if args.html:
        from susptype.render.page import trace_page

        outcome = _verdict(reduction, style) if error is None else f"stopped: {error}"
        notes = typing_notes(typing, style, with_context=False) if typing else []
        derivation = typing.derivation if typing else None
        summary = "\n".join([outcome, *notes])
        page = trace_page(steps, rules, reduction.current, derivation, summary, bool(error), style)
        write_file(args.html, page, args.force)
        console.note(f"wrote {args.html}: {plural(reduction.count, 'step')}")
    if error is not None:
        return console.fail(error, **record, steps=records)
    result = (records[-1] if records else record).get("term")
    return console.finish(0, **record, steps=records, result=result)
