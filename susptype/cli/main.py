"""The entry point. Each command is a module with `EXAMPLES`, `configure` and `run`."""

from __future__ import annotations

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn

from susptype.cli.console import Console
from susptype.support.collector import PausedCollector
from susptype.support.errors import LimitExceeded, Notice, SusptypeError, UsageError
from susptype.support.suggestions import did_you_mean

COMMANDS = {
    "check": "type check files or folders, and run their statements",
    "type": "give the principal type of a term",
    "trace": "reduce step by step, checking subject reduction at each",
    "normalize": "give the normal form, by the fast machine",
    "validate": "search for counterexamples to the calculus's laws",
    "prove": "prove that a calculus's rules keep types, or a language's theorems",
    "query": "run an object language's judgments",
    "run": "reduce a term by a language's own relation, checking its type at each step",
    "falsify": "search for a counterexample to a property of judgments",
    "typeset": "set a language's grammar, rules and theorems, in LaTeX or as a page",
    "unify": "unify two terms, modulo βη",
    "stubs": "write a typed Python module for a signature",
    "graph": "draw every reduction of a term",
    "compare": "count a term's steps in each calculus",
    "translate": "translate a term between calculi",
    "repl": "work interactively",
    "lsp": "serve an editor, on standard input and output",
    "examples": "copy the example files into a folder",
}
_EPILOG = r"""examples:
  susptype trace '(\f x. f (f x)) (\y. y)'
  susptype type --derivation '[[#1 #2, 1, 0, (\x. x, 0) :: nil]]'
  susptype examples examples && susptype check examples/

exit status: 0 yes, 1 no, 2 a wrong call or a missing file, 3 undecided"""


_GET_EXAMPLES = "\n\n`susptype examples examples` makes the folder that these use."
#: How late some flags came. An abbreviation means the oldest flags that it fits, as it always has.
_AGES = {"--strict": 1, "--html": 1, "--force": 1, "--seconds": 1, "--jobs": 1, "--fragment": 2}


class _Parser(argparse.ArgumentParser):
    def _get_option_tuples(self, option_string: str) -> list[Any]:
        found = super()._get_option_tuples(option_string)
        oldest = min((_AGES.get(match[1], 0) for match in found), default=0)
        return [match for match in found if _AGES.get(match[1], 0) == oldest]

    def error(self, message: str) -> NoReturn:
        raise UsageError(message, notes=[f"see `{self.prog} --help`"])


class _Formatter(argparse.RawDescriptionHelpFormatter):
    """Finds the width by itself, since argparse would import `shutil` for it at every start."""

    def __init__(self, prog: str) -> None:
        width = 80
        with suppress(OSError, ValueError):
            width = int(os.environ.get("COLUMNS") or os.get_terminal_size().columns)
        super().__init__(prog, width=max(width, 40) - 2)


def _parser(command: str | None) -> argparse.ArgumentParser:
    """The parser of one command, so that no other is imported; or that of the overview."""
    if command is not None:
        module = import_module(f"susptype.cli.{command}")
        examples = "".join(f"\n  susptype {command} {line}".rstrip() for line in module.EXAMPLES)
        epilog = f"examples:{examples}"
        if " examples/" in examples:
            epilog += _GET_EXAMPLES
        summary = COMMANDS[command]
        parser = _Parser(
            f"susptype {command}",
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=epilog,
            formatter_class=_Formatter,
        )
        module.configure(parser)
        if command not in ("repl", "lsp"):
            parser.add_argument("--json", action="store_true", help="print JSON")
        if command not in ("repl", "lsp", "examples"):
            parser.add_argument(
                "--strict", action="store_true", help="exit 1 if there is a warning"
            )
        parser.set_defaults(run=module.run)
        return parser
    from susptype import __version__, build

    listing = "".join(f"\n  {name:<11}{summary}" for name, summary in COMMANDS.items())
    parser = _Parser(
        "susptype",
        usage="susptype [--version] COMMAND ...",
        description=f"Typed terms with explicit substitutions.\n\ncommands:{listing}",
        epilog=_EPILOG,
        formatter_class=_Formatter,
    )
    parser.add_argument(
        "--version", action="version", version=f"susptype {__version__} ({build()})"
    )
    return parser


def _dispatch(arguments: Sequence[str], console: Console) -> int:
    if arguments and arguments[0] in COMMANDS:
        with PausedCollector():  # importing makes many objects, and no garbage
            args = _parser(arguments[0]).parse_intermixed_args(arguments[1:])
        console.is_strict = getattr(args, "strict", False)
        return int(args.run(args, console))
    if arguments and not arguments[0].startswith("-"):
        hint = did_you_mean(arguments[0], COMMANDS)
        raise UsageError(
            f"there is no command `{arguments[0]}`{hint}", notes=["see `susptype --help`"]
        )
    parser = _parser(None)
    parser.parse_args(arguments)
    parser.print_help(sys.stderr)
    return 2


def _discard(name: str) -> None:
    """Send `sys.stdout` or `sys.stderr` nowhere, so that Python's last flush of it cannot fail."""
    stream = getattr(sys, name)
    if stream is None:
        setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
    else:
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _run(arguments: Sequence[str], console: Console) -> int:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: console.warn([Notice(str(message))])
            return _dispatch(arguments, console)
    except SusptypeError as error:
        return console.fail(error)
    except MemoryError:
        pass  # reported below, once the failed work has been released
    return console.fail(LimitExceeded("out of memory"))


def main(argv: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if argv is None else list(argv)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the caller, who wants the exit status alone
            _discard(name)
    console = Console(json="--json" in arguments)
    try:
        try:
            return _run(arguments, console)
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        status, message = 130, "interrupted"
    except BrokenPipeError:
        status, message = 141, ""
    except OSError as error:
        status, message = 2, f"susptype: error: {error}"
    for name, text in (("stdout", ""), ("stderr", message and f"{message}\n")):
        try:
            print(text, end="", file=getattr(sys, name), flush=True)
        except OSError:
            _discard(name)
    return status
