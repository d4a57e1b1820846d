"""Pickles a deep, shared structure as a flat list, since `pickle` itself would recurse on it."""

from __future__ import annotations

from typing import Any

from susptype.syntax.context import Context

#: A class, its constructor's arguments, and which of those are numbers of earlier rows.
_Row = tuple[Any, list[Any], list[int]]


def pickled(root: Any) -> tuple[Any, ...]:
    """What `__reduce__` gives for an object whose `parts()` are its constructor's arguments.

    Those parts may be such objects in turn, or contexts, or lists or tuples of them. Each is
    written once, however often it is shared.
    """
    rows: list[_Row] = []
    numbers: dict[int, int] = {}
    kept = []  # an object's `id` is its own only while it lives
    todo = [(root, _shape(root))]
    while todo:
        value, shape = todo[-1]
        assert shape is not None
        build, parts = shape
        missing = [(part, _shape(part)) for part in parts if id(part) not in numbers]
        if missing := [entry for entry in missing if entry[1] is not None]:
            todo += missing
            continue
        kept.append(todo.pop())
        if id(value) not in numbers:
            links = [slot for slot, part in enumerate(parts) if id(part) in numbers]
            numbers[id(value)] = len(rows)
            rows.append((build, [numbers.get(id(part), part) for part in parts], links))
    return unpickled, (rows,)


def _shape(value: Any) -> tuple[Any, tuple[Any, ...]] | None:
    """How to build `value` from its parts, or None if `pickle` can take it as it is."""
    if isinstance(value, Context):
        return None if value.rest is None else (Context, (value.top, value.rest))
    if type(value) in (list, tuple):
        return _list if type(value) is list else _tuple, tuple(value)
    return (type(value), value.parts()) if hasattr(value, "parts") else None


def _list(*items: Any) -> list[Any]:
    return list(items)


def _tuple(*items: Any) -> tuple[Any, ...]:
    return items


def unpickled(rows: list[_Row]) -> Any:
    built: list[Any] = []
    for build, parts, links in rows:
        arguments = list(parts)
        for slot in links:
            arguments[slot] = built[parts[slot]]
        built.append(build(*arguments))
    return built[-1]
