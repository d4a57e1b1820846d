"""Finds files, tells their format, and reads each one once."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from susptype.formats.module import Module
from susptype.syntax.errors import CheckFailed, LimitExceeded, SusptypeError, UsageError
from susptype.syntax.limits import (
    MAX_IMPORT_DEPTH,
    MAX_REWRITES,
    MAX_SIZE,
    MAX_STEPS,
    PausedCollector,
)
from susptype.syntax.source import Source

#: The reader of each extension: a module of this package with `read(source, loader)`.
READERS = {
    ".susp": "susp",
    ".sig": "lambda_prolog.reader",
    ".mod": "lambda_prolog.reader",
    ".lam": "lam",
    ".p": "thf.reader",
    ".ax": "thf.reader",
    ".thf": "thf.reader",
    ".tptp": "thf.reader",
}
_TPTP = re.compile(r"(?:\s|%[^\n]*|/\*(?s:.*?)\*/)*+(?:thf|tff|tcf|fof|cnf|tpi|include)\s*\(")
_PROLOG = re.compile(r"(?:\s|%[^\n]*|/\*(?s:.*?)\*/)*+(?:sig|module)\s+[^\s.]+\s*\.")


def _extension(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def reader_for(source: Source) -> str:
    known = READERS.get(_extension(source.name))
    if known is not None:
        return known
    if _TPTP.match(source.text):
        return READERS[".p"]
    return READERS[".mod" if _PROLOG.match(source.text) else ".susp"]


def files_under(folder: str) -> list[str]:
    """The files that `check` takes from a folder: by extension, and TPTP by content too."""
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for path in (os.path.join(parent, n) for n in sorted(names) if not n.startswith(".")):
            if _extension(path) in READERS:
                if _extension(path) != ".lam":
                    found.append(path)
            elif os.path.isfile(path) and _looks_like_tptp(path):
                found.append(path)
    return found


def _looks_like_tptp(path: str) -> bool:
    try:
        return bool(_TPTP.match(Source.read(path, 2**16).text))
    except UsageError:
        return False


class Loader:
    """Reads files and what they import, remembering them."""

    def __init__(self, include: Iterable[str | os.PathLike[str]] = ()) -> None:
        self.include = [os.fspath(folder) for folder in include]
        self.max_steps = MAX_STEPS
        self.max_size = MAX_SIZE
        self.max_rewrites = MAX_REWRITES
        #: Whether the files that are asked for by name need a verdict only, and no definitions.
        self.verdicts_only = False
        #: For readers to keep the parts that files share.
        self.cache: dict[Any, Any] = {}
        self._reading: list[str] = []

    def check(self, path: str, keep: bool = False) -> Module:
        """The module at `path`, with every error recorded in it. `keep` remembers it."""
        key = os.path.realpath(path) if "\0" not in path else path
        if key in self.cache:
            module: Module = self.cache[key]
            return module
        try:
            source = Source.read(path)
            with self.reading(path), PausedCollector():
                module = import_module(f"susptype.formats.{reader_for(source)}").read(source, self)
        except SusptypeError as error:
            if self._reading:
                raise
            module = Module(path, "unknown")
            module.errors.append(error)
        if keep:
            self.cache[key] = module
        return module

    @contextmanager
    def reading(self, path: str) -> Iterator[None]:
        """Guard against cycles, and against chains of imports without end."""
        chain = [os.path.realpath(other) for other in self._reading]
        if os.path.realpath(path) in chain:
            cycle = [*self._reading[chain.index(os.path.realpath(path)) :], path]
            raise CheckFailed("these files import each other in a cycle: " + " -> ".join(cycle))
        if len(chain) >= MAX_IMPORT_DEPTH:
            raise LimitExceeded(f"imports nest deeper than the limit of {MAX_IMPORT_DEPTH}")
        self._reading.append(path)
        try:
            yield
        finally:
            self._reading.pop()

    def wants_definitions(self) -> bool:
        return not self.verdicts_only or len(self._reading) > 1

    def find(self, name: str, beside: str, more: Sequence[str] = ()) -> str:
        """The path of an imported file: beside its importer, or else on the search path."""
        folders = list(dict.fromkeys([os.path.dirname(beside), *self.include, *more]))
        for folder in folders:
            if os.path.isfile(os.path.join(folder, name)):
                return os.path.join(folder, name)
        places = ", ".join(folder or "." for folder in folders)
        raise UsageError(f"cannot find `{name}`; looked in {places}", notes=["-I adds a folder"])


def check(path: str | os.PathLike[str], include: Iterable[str | os.PathLike[str]] = ()) -> Module:
    """Check a file in any format that susptype reads. Its faults are in the result's `errors`."""
    return Loader(include).check(os.fspath(path))


def load(path: str | os.PathLike[str], include: Iterable[str | os.PathLike[str]] = ()) -> Module:
    """Like `check`, but raises the first error."""
    module = check(path, include)
    if module.errors:
        raise next(error for error in module.errors if error.status == module.status)
    return module
