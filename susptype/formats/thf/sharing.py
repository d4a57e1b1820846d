"""Spares the problems of one run from each checking the includes that they begin with.

What an include means depends on all that precedes it, and on where its own includes are found,
which may be beside the problem. So the loader's cache holds a tree: each path from its root is a
sequence of includes that opened some problem and had no error. A node says what its include added,
and is used only if every search for a file still ends where it did.
"""

from __future__ import annotations

import os
from itertools import islice
from typing import NamedTuple

from susptype.formats.thf.findings import Declaration
from susptype.formats.thf.includes import FileKey, Includes
from susptype.formats.thf.statements import declare
from susptype.formats.thf.syntax import Skimmed
from susptype.support.errors import UsageError


class _Effect(NamedTuple):
    searches: list[tuple[str, str, FileKey]]
    history: list[tuple[FileKey, int | None]]
    declarations: list[Declaration]
    objects: list[str]
    #: The effects of the includes that have come next, by their file and selection.
    following: dict[object, _Effect]


class SharedIncludes:
    """Follows the includes of the problem's own file, when only its verdict is wanted."""

    def __init__(self, includes: Includes) -> None:
        self.includes, self.findings = includes, includes.findings
        self._problem = os.path.realpath(self.findings.module.path)
        self._known: dict[object, _Effect] = includes.loader.cache.setdefault(("thf",), {})

    def follow(self, include: Skimmed) -> None:
        module = self.findings.module
        key = None if module.statements or module.errors else self._key(include)
        effect = self._known.get(key)
        if key is None:
            self.includes.follow(include)
            return
        if effect is not None and self._holds(effect):
            self._repeat(effect)
        else:
            effect = self._record(include)
            if not module.errors:
                self._known[key] = effect
        self._known = effect.following

    def _key(self, include: Skimmed) -> object:
        try:
            file = self.includes.find(include.file, include.source.name)[1]
        except UsageError:
            return None
        if file[0] == self._problem:
            return None
        return file, frozenset(include.selection or ()), include.has_name_space

    def _holds(self, effect: _Effect) -> bool:
        """Whether this problem finds the same files, and is not itself among them."""
        try:
            return all(
                self.includes.find(name, beside)[1] == file and file[0] != self._problem
                for name, beside, file in effect.searches
            )
        except UsageError:
            return False

    def _record(self, include: Skimmed) -> _Effect:
        includes, findings = self.includes, self.findings
        searches, history = len(includes.searches), len(includes.history)
        statements, objects = len(findings.statements), len(findings.objects)
        includes.follow(include)
        return _Effect(
            includes.searches[searches + 1 :],  # the first is for the include's own file
            includes.history[history:],
            [found for found in findings.statements[statements:] if isinstance(found, Declaration)],
            list(islice(reversed(findings.objects), len(findings.objects) - objects)),
            {},
        )

    def _repeat(self, effect: _Effect) -> None:
        for file, start in effect.history:
            self.includes.note_taken(file, start)
        for declaration in effect.declarations:
            declare(self.findings.module.signature, declaration)
        self.findings.objects.update(dict.fromkeys(effect.objects))
