"""Finds the files that a λProlog file names."""

from __future__ import annotations

import os
from collections.abc import Sequence

from susptype.formats.importer import Importer
from susptype.support.errors import UsageError


def folders(beside: str, loader: Importer) -> list[str]:
    teyjus = [folder for folder in os.environ.get("TJPATH", "").split(os.pathsep) if folder]
    return list(dict.fromkeys([os.path.dirname(beside), *loader.include, *teyjus]))


def on_path(name: str, beside: str, loader: Importer) -> str | None:
    """The file beside its user, or else in a folder of `-I` or of `TJPATH`."""
    paths = (os.path.join(folder, name) for folder in folders(beside, loader))
    return next((path for path in paths if os.path.isfile(path)), None)


def in_tree(name: str, loader: Importer) -> list[str]:
    """The files of this name among those being checked. A module with a signature outranks one
    without, which Teyjus could not compile where it stands."""
    paths = loader.tree.get(os.path.basename(name), [])
    whole = [path for path in paths if os.path.isfile(os.path.splitext(path)[0] + ".sig")]
    return whole or paths


def find(names: Sequence[str], beside: str, loader: Importer) -> str:
    """The first of `names` that is on the path; or else the one file of that name in the tree."""
    for name in names:
        if (path := on_path(name, beside, loader)) is not None:
            return path
    for name in names:
        candidates = in_tree(name, loader)
        if len(candidates) == 1:
            return candidates[0]
        if candidates:
            notes = [*candidates[:20], "-I or TJPATH chooses among them"]
            raise UsageError(f"`{name}` could be any of {len(candidates)} files", notes=notes)
    places = ", ".join(folder or "." for folder in folders(beside, loader))
    raise UsageError(
        f"cannot find `{names[0]}`; looked in {places}", notes=["-I or TJPATH adds a folder"]
    )
