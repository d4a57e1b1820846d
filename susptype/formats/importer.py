"""What every reader is given: its settings, and a way to find and check the files it imports."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from susptype.formats.module import Format, Module
from susptype.support.collector import PausedCollector
from susptype.support.errors import CheckFailed, LimitExceeded, SusptypeError, UsageError
from susptype.support.limits import MAX_IMPORT_DEPTH, MAX_REWRITES, MAX_SIZE, MAX_STEPS
from susptype.support.source import Source


def extension_of(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def identity(path: str) -> str:
    """What a file's meaning depends on: its real folder, where its imports are sought, and name.

    Two links to one file may stand in different folders, and so import different files.
    """
    if "\0" in path:
        return path
    folder, name = os.path.split(path)
    return os.path.join(os.path.realpath(folder), name)


class Importer(ABC):
    """Reads files and what they import, remembering them. A subclass knows the formats."""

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

    @abstractmethod
    def read(self, source: Source) -> Module:
        """The module that the reader for the format of `source` makes of it."""

    def check(self, path: str, keep: bool = False) -> Module:
        """The module at `path`, with every error recorded in it. `keep` remembers it."""
        key, depth = identity(path), len(self._reading)
        if keep and key in self._modules:
            module, height = self._modules[key]
            self._reach(depth + height)
            return module
        outer, self._deepest = self._deepest, 0
        try:
            module = self._check_anew(path)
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

    def _check_anew(self, path: str) -> Module:
        try:
            source = self.source(path)
            with self.reading(path), PausedCollector():
                module = self.read(source)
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
