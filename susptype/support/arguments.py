"""Checks the arguments of a public function against its annotations, alike in both builds.

Compiled code enforces annotations strictly, and interpreted code not at all. So a public function
stays interpreted, and `checked` turns what its caller gave into exactly what is annotated.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from types import NoneType, UnionType
from typing import Any, ParamSpec, TypeVar, Union, get_args, get_origin, get_type_hints

from susptype.support.errors import UsageError

P = ParamSpec("P")
R = TypeVar("R")

#: Gives the value to pass on, or raises `_Mismatch`.
_Check = Callable[[Any], Any]

#: Stands for an infinite limit.
_UNLIMITED = 2**60


class _Mismatch(Exception):
    """Its argument is the value, or the part of it, that does not fit."""


def checked(function: Callable[P, R]) -> Callable[P, R]:
    """Make `function` raise `TypeError` for an argument that its annotation does not allow.

    A `bool` may be anything with a truth value. An `int` may be a whole float such as `1e6`; and
    a limit, whose name starts with `max_`, may be any number from 0 to infinity.
    """
    code = function.__code__
    names = code.co_varnames[: code.co_argcount]
    checks: dict[str, _Check] = {}

    def check(name: str, value: Any) -> Any:
        try:
            return checks[name](value) if name in checks else value
        except _Mismatch as mismatch:
            found = type(mismatch.args[0]).__name__
            hint = ""
            if found == "str" and name in _PARSED:
                hint = "; parse the text first"
            elif type(mismatch.args[0]).__module__ == "susptype.hoas.term":
                found, hint = "a term of susptype.hoas", "; pass its `.core`"
            wanted = function.__annotations__[name]
            raise TypeError(
                f"`{name}` of {function.__qualname__} takes {wanted}, and was given {found}{hint}"
            ) from None

    @wraps(function)
    def checking(*args: P.args, **options: P.kwargs) -> R:
        if not checks:  # annotations are resolved at the first call, to keep start-up quick
            hints = get_type_hints(function)
            checks.update({name: _check_for(hint, name) for name, hint in hints.items()})
        given: Any = (*map(check, names, args), *args[len(names) :])
        named: Any = {name: check(name, value) for name, value in options.items()}
        return function(*given, **named)

    return checking


_PARSED = ("term", "expression", "left", "right", "context", "values", "types", "env", "node")


def _check_for(hint: Any, name: str) -> _Check:
    origin, parts = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return _any_of([_check_for(part, name) for part in parts if part is not NoneType], parts)
    if origin in (Iterable, Sequence):
        return _each(_check_for(parts[0], name))
    if origin is Mapping:
        return _table(_check_for(parts[0], name), _check_for(parts[1], name))
    if hint is float:
        return lambda value: _duration(value, name)
    if hint is bool:
        return bool
    if hint is int:
        return (lambda value: _limit(value, name)) if name.startswith("max_") else _whole
    return _instance_of(origin or hint)


def _instance_of(cls: type) -> _Check:
    def check(value: Any) -> Any:
        if not isinstance(value, cls):
            raise _Mismatch(value)
        return value

    return check


def _any_of(checks: list[_Check], parts: tuple[Any, ...]) -> _Check:
    def check(value: Any) -> Any:
        if value is None and NoneType in parts:
            return None
        for alternative in checks[:-1]:
            try:
                return alternative(value)
            except _Mismatch:
                continue
        return checks[-1](value)

    return check


def _each(item: _Check) -> _Check:
    def check(value: Any) -> Any:
        if getattr(value, "holds_checked_items", False) is True and not isinstance(value, type):
            # A context or a rule set, which must stay what it is. Its items are all of one class.
            if len(value):
                item(next(iter(value)))
            return value
        if isinstance(value, str):  # one string is one item, and not its characters
            return [item(value)]
        if not isinstance(value, Iterable):
            raise _Mismatch(value)
        return [item(member) for member in value]

    return check


def _table(key: _Check, item: _Check) -> _Check:
    def check(value: Any) -> Any:
        if not isinstance(value, Mapping):
            raise _Mismatch(value)
        return {key(name): item(member) for name, member in value.items()}

    return check


def _whole(value: Any) -> int:
    if isinstance(value, float) and value.is_integer():
        return int(value)
    try:
        return operator.index(value) + 0
    except TypeError:
        raise _Mismatch(value) from None


def _limit(value: Any, name: str) -> int:
    if not isinstance(value, float):
        value = _whole(value)
    if not value >= 0:
        raise UsageError(f"`{name}` must be a number from 0 up")
    return int(min(value, _UNLIMITED))


def _duration(value: Any, name: str) -> float:
    if not isinstance(value, int | float):
        raise _Mismatch(value)
    if not value >= 0:
        raise UsageError(f"`{name}` must be a number from 0 up")
    return float(value)
