"""Follows a problem's includes.

An include stands for the statements of its file, or for those of them that it selects. A statement
that comes by several ways is taken the first time only, so that no file is read again and again.
"""

from __future__ import annotations

import os
from collections import defaultdict

from susptype.formats.importer import Importer
from susptype.formats.thf.findings import Findings
from susptype.formats.thf.statements import Statements
from susptype.formats.thf.syntax import Skimmed, outline
from susptype.support.errors import CheckFailed, SusptypeError, Unsupported
from susptype.support.suggestions import did_you_mean

#: The real paths of a file and of the folder in which it was found, where its own includes are
#: sought. The two part ways if the file is a symbolic link.
FileKey = tuple[str, str]
#: An annotated formula's place among all that an include brings, its file, and itself.
_Entry = tuple[int, FileKey, Skimmed]


class Includes:
    def __init__(self, findings: Findings, loader: Importer) -> None:
        self.findings, self.loader = findings, loader
        root = os.environ.get("TPTP")
        #: Where to look after the including file's folder and the loader's.
        self.folders = [os.path.dirname(findings.module.path), *([root] if root else [])]
        #: Every search for a file: the name, the including file, and what was found.
        self.searches: list[tuple[str, str, FileKey]] = []
        #: In order, what has been taken: the statement of a file at an offset, or all of the file.
        self.history: list[tuple[FileKey, int | None]] = []
        self._whole: set[FileKey] = set()
        self._taken: defaultdict[FileKey, set[int]] = defaultdict(set)
        self._keys: dict[str, FileKey] = {}
        self._outlines: dict[FileKey, list[Skimmed]] = {}
        #: For each file that has been selected from: all that it brings, and the same by name.
        self._contents: dict[FileKey, dict[Skimmed, FileKey]] = {}
        self._catalogues: dict[FileKey, dict[str, list[_Entry]]] = {}
        self._readers: dict[FileKey, Statements] = {}

    def find(self, name: str, beside: str) -> tuple[str, FileKey]:
        path = self.loader.find(name, beside, self.folders)
        if path not in self._keys:
            self._keys[path] = os.path.realpath(path), os.path.realpath(os.path.dirname(path))
        self.searches.append((name, beside, self._keys[path]))
        return path, self._keys[path]

    def note_taken(self, file: FileKey, start: int | None) -> None:
        self.history.append((file, start))
        if start is None:
            self._whole.add(file)
        else:
            self._taken[file].add(start)

    def follow(self, include: Skimmed) -> None:
        """Read what an include brings."""
        try:
            path, file = self._target(include)
            if include.selection is not None:
                for _, home, statement in self._select(include, path, file):
                    self._take(home, statement)
            elif file not in self._whole:
                with self.loader.reading(path):
                    reader = Statements(self.loader.source(path), self.findings)
                    for inner in reader.read_all(self._taken[file]):
                        self.follow(inner)
                self.note_taken(file, None)
        except SusptypeError as error:
            self._fail(include, error)

    def _target(self, include: Skimmed) -> tuple[str, FileKey]:
        if include.has_name_space:
            raise Unsupported("name spaces in an `include` are not supported")
        return self.find(include.file, include.source.name)

    def _fail(self, include: Skimmed, error: SusptypeError) -> None:
        """A cycle is one more error. Any other failure leaves too much unknown to go on."""
        if not isinstance(error, CheckFailed):
            raise error.at(include.location)
        self.findings.report(error.at(include.location))

    def _take(self, file: FileKey, statement: Skimmed) -> None:
        taken = file in self._whole or statement.start in self._taken[file]
        if not (taken or statement.error or self.findings.stopped):
            if file not in self._readers:
                self._readers[file] = Statements(statement.source, self.findings)
            self._readers[file].read_one(statement.start)
            self.note_taken(file, statement.start)

    def _select(self, include: Skimmed, path: str, file: FileKey) -> list[_Entry]:
        """The formulas that an include names, in their own order. Each name must name just one."""
        if file not in self._catalogues:
            found: dict[Skimmed, FileKey] = {}
            self._gather(path, file, found, set())
            self._contents[file] = found
            catalogue = self._catalogues[file] = {}
            for number, (statement, home) in enumerate(found.items()):
                catalogue.setdefault(statement.name, []).append((number, home, statement))
        catalogue = self._catalogues[file]
        chosen: list[_Entry] = []
        for name in dict.fromkeys(include.selection or ()):
            entries = catalogue.get(name, [])
            chosen += entries
            if len(entries) != 1 and not self.findings.stopped:
                fault = f"{len(entries)} formulas named `{name}`"
                fault = fault if entries else f"no formula `{name}`{did_you_mean(name, catalogue)}"
                self.findings.report(CheckFailed(f"{path} has {fault}", include.location))
        return sorted(chosen)

    def _gather(
        self, path: str, file: FileKey, found: dict[Skimmed, FileKey], visited: set[FileKey]
    ) -> None:
        """Add to `found` every formula that the file has, or that its includes bring."""
        if file in self._contents:
            found.update(self._contents[file])
            visited.add(file)
            return
        with self.loader.reading(path):
            if file not in self._outlines:
                self._outlines[file] = list(outline(self.loader.source(path)))
            for statement in self._outlines[file]:
                if statement.error and not self.findings.stopped:
                    self.findings.report(statement.error)
                if statement.name:
                    found.setdefault(statement, file)
                if not statement.file:
                    continue
                try:
                    inner_path, inner = self._target(statement)
                    if statement.selection is not None:
                        for _, home, chosen in self._select(statement, inner_path, inner):
                            found.setdefault(chosen, home)
                    elif inner not in visited:
                        self._gather(inner_path, inner, found, visited)
                except SusptypeError as error:
                    self._fail(statement, error)
        visited.add(file)
