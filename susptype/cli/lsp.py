"""`susptype lsp`."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace
from typing import NoReturn

from susptype.cli import options
from susptype.cli.console import Console

EXAMPLES = ["", "-I lib"]


def configure(parser: ArgumentParser) -> None:
    options.add_include(parser)
    options.add_lone_variables(parser)
    parser.add_argument("--stdio", action="store_true", help="has no effect; some editors pass it")


def prove_for_server() -> NoReturn:
    """`susptype prove`, for as long as the server holds its standard input open."""
    from susptype.cli.main import main
    from susptype.support.processes import exit_after

    # On Windows, loading a library may hang while a thread waits on standard input itself.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    exit_after(lambda: os.read(pipe, 1))
    sys.exit(main(["prove", *sys.argv[1:]]))


def run(args: Namespace, console: Console) -> int:
    from susptype.editor.server import Server, serve

    code = f"from {__name__} import prove_for_server; prove_for_server()"
    return serve(Server(args.include, args.lone_variables, [sys.executable, "-P", "-c", code]))
