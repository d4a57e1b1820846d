"""Finds files, tells their format, and reads each one once."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from susptype.formats.module import Format, Module
from susptype.support.arguments import checked
from susptype.support.collector import PausedCollector
from susptype.support.errors import CheckFailed, LimitExceeded, SusptypeError, UsageError
from susptype.support.limits import MAX_IMPORT_DEPTH, MAX_REWRITES, MAX_SIZE, MAX_STEPS
from susptype.support.source import Source

#: The reader of each extension: a module of this package with `read(source, loader)`.
READERS = {
    ".susp": "susp",
    ".sig": "lambda_prolog.reader",
    ".mod": "lambda_prolog.reader",
    ".elpi": "lambda_prolog.elpi",
    ".lam": "lam",
    ".p": "thf.reader",
    ".ax": "thf.reader",
    ".thf": "thf.reader",
    ".tptp": "thf.reader",
}
_TPTP = re.compile(r"(?:\s|%[^\n]*|/\*(?s:.*?)\*/)*+(?:thf|tff|tcf|fof|cnf|tpi|include)\s*\(")
_PROLOG = re.compile(r"(?:\s|%[^\n]*|/\*(?s:.*?)\*/)*+(?:sig|module)\s+[^\s.]+\s*\.")


def extension_of(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def is_tptp(text: str) -> bool:
    return bool(_TPTP.match(text))


def reader_for(source: Source) -> str:
    known = READERS.get(extension_of(source.name))
    if known is not None:
        return known
    if is_tptp(source.text):
        return READERS[".p"]
    return READERS[".mod" if _PROLOG.match(source.text) else ".susp"]


def identity(path: str) -> str:
    """What a file's meaning depends on: its real folder, where its imports are sought, and name.

    Two links to one file may stand in different folders, and so import different files.
    """
    if "\0" in path:
        return path
    folder, name = os.path.split(path)
    return os.path.join(os.path.realpath(folder), name)


class Loader:
    """Reads files and what they import, remembering them."""

    def __init__(self, include: Iterable[str | os.PathLike[str]] = ()) -> None:
        self.include = [os.fspath(folder) for folder in include]
        self.max_steps = MAX_STEPS
        self.max_size = MAX_SIZE
        self.max_rewrites = MAX_REWRITES
        #: Whether the files that are asked for by name need a verdict only, and no definitions.
        self.verdicts_only = False
        #: Whether schemas are proved as they are read.
        self.proves = True
        #: Whether to warn of likely slips, such as a misspelt variable.
        self.finds_slips = True
        #: Whether each variable that is used only once counts as such a slip.
        self.finds_all_lone = False
        #: Texts that an editor holds, to be read in place of the files at these real paths.
        self.unsaved: dict[str, str] = {}
        #: If this is a list, each file that is read is added to it.
        self.sources: list[Source] | None = None
        #: The files that are being checked, by their names without the folder.
        self.tree: dict[str, list[str]] = {}
        #: For readers to keep the parts that files share.
        self.cache: dict[Any, Any] = {}
        #: The modules that have been imported, each with the length of its longest chain of files.
        self._modules: dict[str, tuple[Module, int]] = {}
        #: The files being read, outermost first, and the deepest that reading has gone below them.
        self._reading: dict[str, str] = {}
        self._deepest = 0
        #: Whether a cycle or the limit on depth has made some result depend on the importer.
        self._cut_short = False

    def check(self, path: str, keep: bool = False) -> Module:
        """The module at `path`, with every error recorded in it. `keep` remembers it."""
        key, depth = identity(path), len(self._reading)
        if keep and key in self._modules:
            module, height = self._modules[key]
            self._reach(depth + height)
            return module
        outer, self._deepest = self._deepest, 0
        try:
            module = self._read(path)
            if keep:
                self._modules[key] = (module, self._deepest - depth)
        finally:
            self._deepest = max(outer, self._deepest)
            if self._cut_short and not depth:
                self._modules, self.cache, self._cut_short = {}, {}, False
        return module

    def source(self, path: str) -> Source:
        text = self.unsaved.get(os.path.realpath(path)) if self.unsaved else None
        source = Source.read(path) if text is None else Source(text, path)
        if self.sources is not None:
            self.sources.append(source)
        return source

    def _read(self, path: str) -> Module:
        try:
            source = self.source(path)
            with self.reading(path), PausedCollector():
                reader = import_module(f"susptype.formats.{reader_for(source)}")
                module: Module = reader.read(source, self)
        except SusptypeError as error:
            if self._reading:
                raise
            module = Module(path, Format.UNKNOWN)
            module.errors.append(error)
        return module

    def _reach(self, depth: int) -> None:
        if depth > MAX_IMPORT_DEPTH:
            self._cut_short = True
            raise LimitExceeded(f"imports nest deeper than the limit of {MAX_IMPORT_DEPTH}")
        self._deepest = max(self._deepest, depth)

    @contextmanager
    def reading(self, path: str) -> Iterator[None]:
        """Guard against cycles, and against chains of imports without end."""
        key = identity(path)
        if key in self._reading:
            self._cut_short = True
            cycle = [*list(self._reading.values())[list(self._reading).index(key) :], path]
            raise CheckFailed("these files import each other in a cycle: " + " -> ".join(cycle))
        self._reach(len(self._reading) + 1)
        self._reading[key] = path
        try:
            yield
        finally:
            del self._reading[key]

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


@checked
def check(path: str | os.PathLike[str], include: Iterable[str | os.PathLike[str]] = ()) -> Module:
    """Check the file at `path`, in any format that susptype reads, and give its `Module`.

    Imports are sought in the folders of `include` too. Nothing is raised for a faulty or missing
    file: the faults are in the result's `errors`.
    """
    return Loader(include).check(os.fspath(path))


@checked
def load(path: str | os.PathLike[str], include: Iterable[str | os.PathLike[str]] = ()) -> Module:
    """The `Module` of the file at `path`, with `include` for its imports.

    It is like `check`, but raises the first of the worst errors. It leaves schemas to `prove`, and
    does not warn of likely slips.
    """
    loader = Loader(include)
    loader.proves = loader.finds_slips = False
    module = loader.check(os.fspath(path))
    if module.errors:
        raise next(error for error in module.errors if error.status == module.status)
    return module
