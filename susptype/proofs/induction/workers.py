"""Runs independent searches side by side, each in a process that has the same theory."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from pickle import Pickler, Unpickler
from typing import Any, NamedTuple, TypeVar

from susptype.proofs.kernel.theory import Theory

R = TypeVar("R")
#: The theory of this process, if it is a worker.
_THEORY: list[Theory] = []


class _Sender(Pickler):
    """Leaves the theory out. It is large, and holds functions that cannot be sent."""

    def persistent_id(self, value: object) -> str | None:
        return "theory" if isinstance(value, Theory) else None


class _Receiver(Unpickler):
    def persistent_load(self, name: object) -> Theory:
        return _THEORY[0]


def _set_up(theory: Callable[[], Theory]) -> None:
    _THEORY.append(theory())


def _sent(task: Callable[[], object]) -> bytes:
    _Sender(stream := BytesIO()).dump(task)
    return stream.getvalue()


def _run(task: bytes) -> Any:
    return _Receiver(BytesIO(task)).load()()


class Workers(NamedTuple):
    """At most `jobs` processes. Each calls `theory` once."""

    jobs: int
    theory: Callable[[], Theory]

    @contextmanager
    def started(self, tasks: Sequence[Callable[[], R]]) -> Iterator[Sequence[Callable[[], R]]]:
        """Gives a function for the result of each task. Those that nobody asks for are dropped."""
        if min(self.jobs, len(tasks)) <= 1:
            yield tasks
            return
        from susptype.support.processes import process_pool

        with process_pool(min(self.jobs, len(tasks)), _set_up, self.theory, waits=False) as pool:
            yield [pool.submit(_run, _sent(task)).result for task in tasks]
