"""Jupyter's display hooks, resolved on first use so that no package imports `render`."""

from importlib import import_module


def display(value: object, form: str) -> str:
    """The `html` or `latex` view of a term, type, derivation or trace."""
    return str(getattr(import_module("susptype.render.notebook"), form)(value))
