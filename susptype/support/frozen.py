"""Run-time immutability in the pure build. The compiled build gets it from `Final`."""

from __future__ import annotations

import sys
from typing import Any


def _refuse(self: object, name: str, value: object = None) -> None:
    if name != "_accepted_by":  # the trusted checker's own mark on a derivation
        raise AttributeError(f"cannot change `{name}`: {type(self).__name__} is immutable")
    object.__setattr__(self, name, value)


def freeze(*classes: type) -> None:
    """Make instances of these slotted classes refuse assignment once they are built."""
    for cls in classes:
        if str(sys.modules[cls.__module__].__file__).endswith(".py"):
            _freeze(cls)


def _freeze(cls: Any) -> None:
    # `__init__` runs on a writable twin, which then takes the frozen class. That is several
    # times cheaper than a `__setattr__` written in Python, and the constructors stay plain.
    writable = {"__setattr__": object.__setattr__, "__delattr__": object.__delattr__}
    plain = {"__slots__": (), "__new__": object.__new__, "__init__": cls.__init__}
    twin: Any = type(cls.__name__, (cls,), plain | writable)

    def build(frozen: type, /, *args: Any, **options: Any) -> Any:
        node = twin(*args, **options) if options else twin(*args)
        node.__class__ = cls
        return node

    build.__wrapped__ = cls.__init__  # type: ignore[attr-defined]
    cls.__new__, cls.__init__ = staticmethod(build), object.__init__
    cls.__setattr__ = cls.__delattr__ = _refuse
