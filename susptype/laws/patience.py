"""Bounds the work of a user's code on a large number, which it may well count up to."""

from __future__ import annotations

import sys
from collections.abc import Callable
from types import FrameType
from typing import Any


class _Overspent(BaseException):
    """It is no `Exception`, so that nothing takes it for a fault of the code that it stops."""


def ends_within(lines: int, work: Callable[[], object]) -> bool:
    """Call `work`, and say whether it ended before so many `lines` outside susptype had been run.

    Lines are counted, and not seconds, so that a search gives the same report on any machine.
    """

    def on_line(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal lines
        lines -= 1
        if lines < 0:
            raise _Overspent
        return on_line

    def on_call(frame: FrameType, event: str, argument: object) -> Any:
        is_own = str(frame.f_globals.get("__name__")).startswith("susptype.")
        return None if is_own else on_line

    before = sys.gettrace()
    try:
        sys.settrace(on_call)
        work()
    except _Overspent:
        return False
    finally:
        sys.settrace(before)
    return True
