"""A pool of processes that stops at once on Ctrl-C, and leaves none behind."""

from __future__ import annotations

import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import active_children
from typing import Any

from susptype.support.errors import Undecided, UsageError
from susptype.support.limits import MAX_JOBS


def _start(setup: Callable[[Any], None] | None, argument: object) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if setup is not None:
        setup(argument)


@contextmanager
def process_pool(
    jobs: int, setup: Callable[[Any], None] | None = None, argument: object = None
) -> Iterator[Executor]:
    if jobs > MAX_JOBS:
        raise UsageError(f"at most {MAX_JOBS} processes can be used")
    others = set(active_children())
    pool = ProcessPoolExecutor(jobs, initializer=_start, initargs=(setup, argument))
    try:
        yield pool
    except BaseException as error:
        for process in set(active_children()) - others:
            process.terminate()
        if isinstance(error, BrokenExecutor):
            raise Undecided("a worker process died, perhaps for want of memory") from None
        raise
    finally:
        pool.shutdown(cancel_futures=True)
