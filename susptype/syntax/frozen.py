"""Run-time immutability in the pure build. The compiled build gets it from `Final`."""

from __future__ import annotations

import sys
from typing import Any


def _refuse(self: object, name: str, value: object = None) -> None:
    raise AttributeError(f"cannot change `{name}`: {type(self).__name__} is immutable")


def freeze(*classes: type) -> None:
    """Make instances of these slotted classes refuse assignment once they are built."""
    for cls in classes:
        if str(sys.modules[cls.__module__].__file__).endswith(".py"):
            _freeze(cls)


def _freeze(cls: Any) -> None:
    # `__init__` runs on a writable twin, which then takes the frozen class. That is several
    # times cheaper than a `__setattr__` written in Python, and the constructors stay plain.
    writable = {"__setattr__": object.__setattr__, "__delattr__": object.__delattr__}
    twin: Any = type(cls.__name__, (cls,), {"__slots__": (), **writable})
    initialise, become = cls.__init__, object.__setattr__

    def build(self: Any, *args: Any, **options: Any) -> None:
        become(self, "__class__", twin)
        initialise(self, *args, **options)
        self.__class__ = cls

    build.__wrapped__ = initialise  # type: ignore[attr-defined]
    cls.__init__ = build
    cls.__setattr__ = cls.__delattr__ = _refuse
