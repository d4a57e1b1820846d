"""A pool of processes that stops at once on Ctrl-C, and leaves none behind even if it is killed."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import active_children, parent_process
from threading import Thread
from typing import Any

from susptype.support.errors import Undecided, UsageError
from susptype.support.limits import MAX_JOBS

#: Windows cannot wait for more, so Python refuses a larger pool there.
_MOST_ON_WINDOWS = 61


def exit_after(wait: Callable[[], object]) -> None:
    """End this process, whatever it is doing, as soon as `wait` returns in another thread.

    A process that is killed cannot stop its children, so each child waits for its parent's end.
    """

    def watch() -> None:
        wait()
        os._exit(1)

    Thread(target=watch, daemon=True).start()


def _start(setup: Callable[[Any], None] | None, argument: object) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if (parent := parent_process()) is not None:
        exit_after(parent.join)
    if setup is not None:
        setup(argument)


@contextmanager
def process_pool(
    jobs: int,
    setup: Callable[[Any], None] | None = None,
    argument: object = None,
    waits: bool = True,
) -> Iterator[Executor]:
    """Unless it `waits`, the work that is still running at its end is stopped."""
    if jobs > MAX_JOBS:
        raise UsageError(f"at most {MAX_JOBS} processes can be used")
    if sys.platform == "win32":
        jobs = min(jobs, _MOST_ON_WINDOWS)
    others = set(active_children())
    pool = ProcessPoolExecutor(jobs, initializer=_start, initargs=(setup, argument))
    is_finished = False
    try:
        yield pool
        is_finished = waits
    except BrokenExecutor:
        raise Undecided("a worker process died, perhaps for want of memory") from None
    finally:
        for process in set() if is_finished else set(active_children()) - others:
            process.terminate()
        pool.shutdown(cancel_futures=True)
