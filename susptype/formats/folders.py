"""Which files a folder stands for. What cannot be looked at is reported, and never passed over."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from susptype.formats.importer import extension_of
from susptype.formats.loader import EXTENSIONS, is_tptp
from susptype.support.errors import UsageError
from susptype.support.source import Source


class Entry(NamedTuple):
    """A file to check; or, with an `error`, a file or folder that cannot be read."""

    path: str
    error: UsageError | None = None


def expand(paths: Sequence[str]) -> list[Entry]:
    """The files that these files and folders stand for, each once."""
    found: dict[str, Entry] = {}
    for path in paths:
        entries = list(_entries_under(path)) if os.path.isdir(path) else [Entry(path)]
        if not entries:
            raise UsageError(f"{path} holds no file that susptype reads")
        for entry in entries:
            found.setdefault(os.path.abspath(entry.path), entry)
    return list(found.values())


def _unreadable(path: str, reason: object) -> Entry:
    return Entry(path, UsageError(f"cannot read {path}: {reason}"))


def _entries_under(root: str) -> Iterator[Entry]:
    """A folder's own files, then its subfolders'. Links are followed, to each folder once."""
    todo, links, seen = [root], list[str](), set[str]()
    while todo or links:
        # Links wait until the end, so that a folder inside the tree goes by its own name.
        folder = todo.pop() if todo else links.pop(0)
        if (real := os.path.realpath(folder)) in seen:
            continue
        seen.add(real)
        try:
            names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
        except OSError as error:
            yield _unreadable(folder, error.strerror)
            continue
        subfolders = []
        for path in (os.path.join(folder, name) for name in names):
            if not os.path.isdir(path):
                yield from _file(path)
            elif os.path.islink(path):
                links.append(path)
            else:
                subfolders.append(path)
        todo += reversed(subfolders)


def _file(path: str) -> Iterator[Entry]:
    """The file, if it is one to check: by its extension, or by its text if that is TPTP."""
    extension = extension_of(path)
    if extension == ".lam":
        return
    try:
        is_regular = stat.S_ISREG(os.stat(path).st_mode)
    except OSError as error:
        # Unless it is known to be missing, it might be a folder.
        if extension in EXTENSIONS or not isinstance(error, FileNotFoundError):
            yield _unreadable(path, error.strerror)
        return
    if extension in EXTENSIONS:
        # Opening a named pipe would wait for a writer that may never come.
        yield Entry(path) if is_regular else _unreadable(path, "it is not a regular file")
    elif is_regular:
        try:
            if is_tptp(Source.read(path, 2**16).text):
                yield Entry(path)
        except UsageError as error:
            yield Entry(path, error)
