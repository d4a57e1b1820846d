"""Tells whether the files that a text was checked with have since changed on disk."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence

from susptype.support.errors import SusptypeError
from susptype.support.source import Source


def _stamp(path: str) -> tuple[int, ...]:
    """What changes when a file is written or replaced, or a folder's list of names changes."""
    try:
        status = os.stat(path or ".")
    except (OSError, ValueError):
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _trimmed(text: str) -> str:
    """An editor may add a last line break, and a byte order mark has become a space."""
    return text.lstrip(" ").rstrip()


class Snapshot:
    """`sources` have just been read, from the disk or from the editor."""

    def __init__(self, sources: Sequence[Source], folders: Iterable[str]) -> None:
        self._sources = sources
        self._stamps = {path: _stamp(path) for path in {*(s.name for s in sources), *folders}}
        #: For each file, the text that was read, and its stamp on disk.
        self.files = {s.name: (s.text, self._stamps[s.name]) for s in sources}

    def is_outdated(self) -> bool:
        """This is quick, since it reads no file."""
        return any(_stamp(path) != stamp for path, stamp in self._stamps.items())

    def is_saved(self) -> bool:
        """Whether the disk has the same texts, so that another process would read those."""
        try:
            return all(
                _trimmed(Source.read(s.name).text) == _trimmed(s.text) for s in self._sources
            )
        except SusptypeError:
            return False
