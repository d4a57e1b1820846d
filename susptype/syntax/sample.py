"""The constants that a search draws on when it is given no signature."""

from __future__ import annotations

from functools import cache

from susptype.syntax.signature import Signature
from susptype.syntax.text import parse_type

_CONSTANTS = {
    "c": "a",
    "d": "b",
    "f": "a -> b",
    "bind": "(a -> b) -> a",
    "empty": "list A",
    "cons": "A -> list A -> list A",
    "map": "(A -> B) -> list A -> list B",
    "any": "A",
}


@cache
def default_signature() -> Signature:
    signature = Signature()
    for name, arity in (("a", 0), ("b", 0), ("list", 1)):
        signature.declare_kind(name, arity)
    for name, text in _CONSTANTS.items():
        signature.declare(name, parse_type(text))
    return signature
