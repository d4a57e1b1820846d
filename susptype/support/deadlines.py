"""Stops a computation at a deadline, whatever it is doing, in the way that Ctrl-C would."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from threading import TIMEOUT_MAX, Event, Lock, Thread, get_ident

#: Seconds until the next interruption, in case Python has swallowed one in a finaliser.
_AGAIN = 0.25


class _Overdue(BaseException):
    """It is no `Exception`, so that the interrupted code does not take it for its own."""


class _Alarm:
    """A timer signal would do only in the main thread, and not on Windows, so this is a thread."""

    def __init__(self, deadline: float) -> None:
        self._deadline, self._thread = deadline, get_ident()
        self._lock, self._is_off = Lock(), Event()
        #: It stays silent until its own thread has been started, which must not be interrupted.
        self.is_set = False

    def ring(self) -> None:
        wait = min(self._deadline - time.monotonic(), TIMEOUT_MAX)
        while not self._is_off.wait(wait):
            from ctypes import c_ulong, py_object, pythonapi

            with self._lock:
                if self.is_set and not self._is_off.is_set():
                    pythonapi.PyThreadState_SetAsyncExc(c_ulong(self._thread), py_object(_Overdue))
            wait = _AGAIN

    def turn_off(self) -> None:
        with self._lock:
            self._is_off.set()


def finishes_by(deadline: float, work: Callable[[], object]) -> bool:
    """Call `work`, and say whether it ended before `time.monotonic` passed the `deadline`.

    If it did not, it has been interrupted. Compiled code is interrupted at `allow_interrupt`.
    """
    if deadline == math.inf:
        work()
        return True
    if time.monotonic() >= deadline:
        return False
    alarm = _Alarm(deadline)
    try:
        try:
            Thread(target=alarm.ring, daemon=True).start()
            alarm.is_set = True
            work()
        finally:
            alarm.turn_off()
    except _Overdue:
        alarm.turn_off()
        return False
    return True
