"""The guard that pauses Python's cycle collector during bulk work."""

import gc


class PausedCollector:
    """Pauses the cycle collector, which would rescan a growing term over and over.

    Only a guard that found the collector on turns it off, and that guard turns it on again. So
    however threads interleave, the last change is one that turns it on.
    """

    def __init__(self) -> None:
        self._resume = False

    def __enter__(self) -> None:
        self._resume = gc.isenabled()
        if self._resume:
            gc.disable()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if self._resume:
            gc.enable()
