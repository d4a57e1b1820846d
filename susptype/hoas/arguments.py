"""Errors for a wrong call, which say what is wrong with it.

A wrong argument is a `TypeError` that names it. And where a constant has the name of a method of
`Language`, the errors of that method point to the constant.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from susptype.support.errors import SusptypeError
from susptype.syntax.signature import Signature

V = TypeVar("V")
P = ParamSpec("P")
R = TypeVar("R")


def wrong_argument(value: object, what: str, wanted: str) -> TypeError:
    return TypeError(f"{what} must be {wanted}, not {type(value).__name__}")


def require_text(value: object, what: str) -> None:
    if not isinstance(value, str):
        raise wrong_argument(value, what, "a str")


def require_function(value: object, what: str) -> None:
    if not callable(value):
        raise wrong_argument(value, what, "a function")


def table(value: Mapping[str, V] | None, what: str) -> dict[str, V]:
    """A mapping from names, or a list of its pairs, as a dictionary. None is the empty one."""
    try:
        return dict(value or {})
    except (TypeError, ValueError):
        raise wrong_argument(value, what, "a mapping") from None


def hidden_constant(signature: Signature, method: str) -> str | None:
    if method not in signature.constants:
        return None
    return f'`{method}` is a method of the language; the constant of that name is L["{method}"]'


def hiding(method: Callable[P, R]) -> Callable[P, R]:
    """For a method that wins over a constant of its name. Its errors point to that constant."""

    @wraps(method)
    def explaining(*args: P.args, **options: P.kwargs) -> R:
        try:
            return method(*args, **options)
        except (TypeError, SusptypeError) as error:
            language: Any = args[0]
            hint = hidden_constant(language.signature, method.__name__)
            if hint is None or hint in str(error):
                raise
            if isinstance(error, TypeError):
                raise TypeError(f"{error}; {hint}").with_traceback(error.__traceback__) from None
            error.notes.append(hint)
            raise

    return explaining


class Yielding:
    """For a method that is younger than programs which used its name for a constant."""

    def __init__(self, method: Any) -> None:
        self._method = method

    def __get__(self, language: Any, owner: type) -> Any:
        name = self._method.__name__
        if language is not None and name in language.signature.constants:
            return language.constant(name)
        return self._method.__get__(language, owner)


def yielding(method: Callable[P, R]) -> Callable[P, R]:
    descriptor: Any = Yielding(method)
    return descriptor  # type: ignore[no-any-return]
