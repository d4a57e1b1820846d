"""Calls that leave the caller's own layer, or leave compiled code."""

from importlib import import_module
from typing import Any


def hook(module: str, name: str) -> Any:
    """A function from a higher layer, such as the printer. No verdict depends on one."""
    return getattr(import_module(f"susptype.{module}"), name)


def allow_interrupt() -> None:
    """Give Ctrl-C its chance. This module stays interpreted, and compiled loops call it."""
