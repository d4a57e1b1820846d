"""`susptype typeset`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from susptype.cli import options
from susptype.cli.console import Console, require_writable, write_page
from susptype.render.paper import latex
from susptype.render.paper.language import whole_sheet
from susptype.render.trees import language_page
from susptype.support.errors import UsageError

EXAMPLES = ["examples/booleans.mod", "examples/stlc.mod --fragment"]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a λProlog module, or a .susp file")
    options.add_include(parser)
    options.add_fragment(parser)
    parser.add_argument("--html", metavar="FILE", help="write a page, in place of LaTeX")
    options.add_output(parser)


def run(args: Namespace, console: Console) -> int:
    if args.html and args.fragment:
        raise UsageError("--fragment is a part of a LaTeX document, so it cannot go with --html")
    if args.html:
        require_writable(args.html, args.force)
    sheet, warnings = whole_sheet(options.load_module(args.file, args, console))
    console.warn(warnings)
    title = options.title_of(args.file)
    if args.html:
        write_page(args.html, language_page(title, sheet), args.force, console)
        return console.finish(0)
    document = latex.document(title, latex.language(sheet), args.fragment)
    console.print(document)
    return console.finish(0, latex=document)
