"""Checks many files, in one process or in several."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence

from susptype.formats.loader import Loader, files_under
from susptype.formats.module import Module
from susptype.syntax.errors import UsageError
from susptype.syntax.limits import PausedCollector

_worker: list[Loader] = []


def expand(paths: Sequence[str]) -> list[str]:
    """The files that these files and folders stand for, each once."""
    found: dict[str, str] = {}
    for path in paths:
        files = files_under(path) if os.path.isdir(path) else [path]
        if not files:
            raise UsageError(f"{path} holds no file that susptype reads")
        for file in files:
            found.setdefault(os.path.abspath(file), file)
    return list(found.values())


def _verdict(path: str, loader: Loader) -> Module:
    """A file's results, without its declarations and terms."""
    loader.verdicts_only = True
    with PausedCollector():  # until the file's terms have been freed
        full = loader.check(path)
        module = Module(path, full.format)
        module.statements, module.evaluations = full.statements, list(full.evaluations)
        module.errors = list(full.errors)
        del full
    return module


def _in_worker(path: str) -> Module:
    module = _verdict(path, _worker[0])
    for error in module.errors:
        vars(error).pop("path", None)
    return module


def check_all(paths: Sequence[str], loader: Loader, jobs: int = 1) -> Iterator[Module]:
    """The verdict on each file, in order. Each process reads a shared import once."""
    if jobs == 1 or len(paths) == 1:
        yield from (_verdict(path, loader) for path in paths)
        return
    from susptype.syntax.processes import process_pool

    with process_pool(min(jobs, len(paths)), _start_worker, loader) as pool:
        yield from pool.map(_in_worker, paths, chunksize=4)


def _start_worker(loader: Loader) -> None:
    _worker.append(loader)
