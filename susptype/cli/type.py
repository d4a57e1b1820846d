"""`susptype type`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from susptype.cli import options
from susptype.cli.console import Console
from susptype.render.records import derivation_record, typing_record
from susptype.render.text import derivation_lines, typing_notes

EXAMPLES = [
    r"'\f x. f (f x)'",
    r"--derivation --context 'a, a -> b' '[[#3 #1, 1, 0, (#1, 0) :: nil]]'",
    r"--sig examples/lambda.susp 'abs (\x. app x x)'",
]


def configure(parser: ArgumentParser) -> None:
    options.add_term(parser)
    options.add_calculus(parser)
    parser.add_argument("--derivation", action="store_true", help="show why, as a tree")
    parser.add_argument(
        "--latex", action="store_true", help="print the derivation as a LaTeX document"
    )
    parser.add_argument(
        "--level",
        type=options.at_least(0),
        metavar="N",
        help="the level at which to read an environment",
    )


def run(args: Namespace, console: Console) -> int:
    given, style = options.Input(args, console), console.style
    typing = given.typing(given.expression(args.term), args.level)
    derivation = typing.derivation
    record = typing_record(typing, style) if console.json else {}
    if args.latex:
        from susptype.render.latex import derivation_document

        record["latex"] = derivation_document(derivation, style)
        console.print(record["latex"])
    elif not console.json:
        console.print(
            style.show(typing.result), *typing_notes(typing, style, given.context is None)
        )
        if args.derivation:
            console.print("", *derivation_lines(derivation, style))
    if args.derivation and console.json:
        record["derivation"] = derivation_record(derivation, style)
    return console.finish(0, **record)
