"""`susptype examples`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

import susptype
from susptype.cli.console import Console
from susptype.support.errors import UsageError
from susptype.support.excerpts import printable
from susptype.support.words import plural

EXAMPLES = ["examples"]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="where to put them; nothing is overwritten")


def _originals() -> dict[Path, Path]:
    """Each example by its relative path. The generated modules lie beside the programs."""
    package = Path(susptype.__file__).parent
    is_wheel = (package / "examples").is_dir()
    roots = (
        [package / "examples"] if is_wheel else [package.parent / n for n in ("examples", "stubs")]
    )
    files = {path.relative_to(root): path for root in roots for path in sorted(root.rglob("*"))}
    return {n: path for n, path in files.items() if path.is_file() and "__pycache__" not in n.parts}


def run(args: Namespace, console: Console) -> int:
    written, kept = [], []
    for name, original in _originals().items():
        copy = Path(args.folder, name)
        try:
            copy.parent.mkdir(parents=True, exist_ok=True)
            if copy.is_symlink() or copy.exists():
                kept.append(str(copy))
                continue
            with copy.open("xb") as file:
                file.write(original.read_bytes())
            written.append(str(copy))
        except (OSError, ValueError) as error:
            raise UsageError(f"cannot write {copy}: {getattr(error, 'strerror', error)}") from None
    summary = f"copied {plural(len(written), 'file')} to {args.folder}"
    if kept:
        summary += f"; kept the {plural(len(kept), 'file')} already there"
    console.print(printable(summary))
    return console.finish(0, written=written, kept=kept)
