"""Where a command's results go: text or JSON on standard output, errors on standard error."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from susptype.render.records import STATUS, error_record
from susptype.render.text import Style, error_text
from susptype.support.errors import Notice, SusptypeError, UsageError
from susptype.support.excerpts import printable


def _wants_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


class Console:
    def __init__(self, json: bool = False) -> None:
        self.json = json
        #: Whether a warning turns a yes into a no.
        self.is_strict = False
        self._warnings: list[dict[str, Any]] = []
        self.style = Style(colour=not json and _wants_colour(sys.stdout))
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")

    def print(self, *lines: str) -> None:
        """Print lines of text, unless the output is JSON."""
        if not self.json:
            for line in lines:
                print(line)

    def note(self, text: str) -> None:
        print(text, file=sys.stderr)

    def finish(self, status: int, **fields: Any) -> int:
        """Print the one JSON record, if the output is JSON. Gives the exit status."""
        status = status or int(self.is_strict and bool(self._warnings))
        if self.json:
            warnings = {"warnings": self._warnings} if self._warnings else {}
            self.record({"status": STATUS[status], **fields, **warnings})
        return status

    def record(self, record: dict[str, Any]) -> None:
        import json

        print(json.dumps(record))

    def error(self, error: SusptypeError) -> None:
        if not self.json:
            sys.stdout.flush()
            self.note(error_text(error, Style(colour=_wants_colour(sys.stderr))))

    def warn(self, warnings: Iterable[Notice]) -> None:
        """Print warnings, or keep them for the JSON record."""
        for warning in warnings:
            self._warnings.append(error_record(warning))
            self.error(warning)

    def fail(self, error: SusptypeError, **fields: Any) -> int:
        self.error(error)
        return self.finish(error.status, **fields, errors=[error_record(error)])

    @contextmanager
    def progress(self, unit: str) -> Iterator[Callable[[int, int], None]]:
        """Gives a function of (done, total), which draws a bar if there is a terminal for it."""
        if not sys.stderr.isatty():
            yield lambda done, total: None
            return
        from tqdm import tqdm

        with tqdm(unit=f" {unit}", leave=False, delay=0.3) as bar:

            def update(done: int, total: int) -> None:
                bar.total = total
                bar.update(done - bar.n)

            yield update


def require_writable(path: str, force: bool) -> None:
    if os.path.lexists(path) and not force:
        raise UsageError(f"{path} exists; --force overwrites it")


def write_file(path: str, text: str, force: bool) -> None:
    require_writable(path, force)
    try:
        with open(path, "w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
            file.write(text)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None


def write_page(path: str, page: str, force: bool, console: Console) -> None:
    write_file(path, page, force)
    console.note(printable(f"wrote {path}"))


def write_files(folder: str, files: dict[str, str], force: bool) -> None:
    """Write each text at its path, which lies in `folder`. If one may not be written, none is."""
    for path in files:
        require_writable(path, force)
    try:
        for parent in {folder, *map(os.path.dirname, files)}:
            os.makedirs(parent, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot make the folder {error.filename}: {error.strerror}") from None
    for path, text in files.items():
        write_file(path, text, force)
