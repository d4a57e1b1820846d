"""`susptype stubs`."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace

from susptype.cli import options
from susptype.cli.console import Console, write_file
from susptype.hoas.stubs import HEADER, spellings, stub_files
from susptype.support.errors import UsageError
from susptype.support.excerpts import printable
from susptype.support.source import Source

EXAMPLES = ["examples/fol.susp --output stubs", "examples/fol.susp --output stubs --check"]
#: A module of one of these names would be hidden by, or would hide, one that it may need.
_TAKEN = {*sys.stdlib_module_names, "susptype", "lark", "mypy_extensions", "typing_extensions"}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a signature, in any format that susptype reads"
    )
    options.add_include(parser)
    parser.add_argument(
        "-o", "--output", default=".", metavar="DIR", help="default: the current folder"
    )
    parser.add_argument("--name", help="the module's name; by default the file's")
    parser.add_argument(
        "--check", action="store_true", help="write nothing; fail if the files are stale"
    )
    options.add_output(parser)


def _base(folder: str, stem: str) -> str:
    """The path of the two files, less the extension. Files that are there keep their name."""
    name = spellings([stem], set())[stem]
    base = os.path.normpath(os.path.join(folder, name))
    return base + "_" if name in _TAKEN and not os.path.lexists(base + ".pyi") else base


def run(args: Namespace, console: Console) -> int:
    module = options.load_module(args.file, args, console)
    stem = args.name or os.path.basename(args.file).partition(".")[0]
    base = _base(args.output, stem)
    files = {
        base + suffix: text for suffix, text in stub_files(module.signature, module.rules).items()
    }
    present = {path: Source.read(path).text for path in files if os.path.lexists(path)}
    stale = [path for path, text in files.items() if present.get(path) != text]
    if args.check:
        lines = [f"{path} is {'stale' if path in present else 'missing'}" for path in stale]
        console.print(*map(printable, lines or [f"{base}.py and {base}.pyi are current"]))
        return console.finish(1 if stale else 0, files=list(files), stale=stale)
    for path in stale:
        if not (args.force or present.get(path, HEADER).startswith(HEADER)):
            raise UsageError(f"{path} exists, and is not a generated stub; --force overwrites it")
    os.makedirs(args.output, exist_ok=True)
    for path in stale:
        write_file(path, files[path], force=True)
    console.print(*(printable(f"{'wrote' if path in stale else 'kept'} {path}") for path in files))
    return console.finish(0, files=list(files), stale=[])
