"""Evaluates the right side of `is`, and the sides of a comparison."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable
from typing import Any

from susptype.reduce.machine import Machine
from susptype.reduce.values import Value, arguments
from susptype.syntax.errors import LimitExceeded, Undecided
from susptype.syntax.limits import MAX_DIGITS, MAX_LENGTH
from susptype.syntax.terms import Const
from susptype.syntax.walk import Recursion, run

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+(?:e[-+][0-9]+)?)?")
_LARGEST = 10**MAX_DIGITS


def _quotient(a: int, b: int) -> int:
    """Division that truncates, as in Teyjus and Elpi."""
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def real_literal(value: float) -> str:
    if not math.isfinite(value):
        raise LimitExceeded("this real number is too large")
    mantissa, e, exponent = repr(value).partition("e")
    return mantissa + ".0" * ("." not in mantissa) + e + exponent


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv,
    "div": _quotient, "mod": lambda a, b: a - b * _quotient(a, b), "~": operator.neg,
    "abs": abs, "rabs": abs, "sqrt": math.sqrt, "sin": math.sin, "cos": math.cos,
    "arctan": math.atan, "ln": math.log, "floor": math.floor, "ceil": math.ceil,
    "truncate": math.trunc, "int_to_real": float, "^": operator.add, "size": len, "chr": chr,
    "int_to_string": str, "string_to_int": lambda text: ord(text[:1]),
    "real_to_string": "{:f}".format,
    "substring": lambda text, start, count: text[start : start + count],
}  # fmt: skip
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt, ">": operator.gt, "=<": operator.le, ">=": operator.ge,
}  # fmt: skip


class Unevaluable(Undecided):
    """An expression has no value: it has an unknown in it, or divides by zero, say."""


def evaluate(machine: Machine, value: Value) -> Any:
    def visit(value: Value) -> Recursion[Any]:
        machine.spend()
        stuck = machine.whnf(value).stuck
        if stuck is None or not isinstance(stuck.head.term, Const) or stuck.head.kind:
            raise Unevaluable("arithmetic needs a number here, and found a variable or a function")
        name = stuck.head.term.name
        if name.startswith('"'):
            return name[1:-1]
        if number := _NUMBER.fullmatch(name):
            return float(name) if number[1] else int(name)
        if name not in _FUNCTIONS:
            raise Unevaluable(f"`{name}` is not an arithmetic function")
        args = []
        for arg in arguments(stuck):
            args.append((yield visit(arg)))
        try:
            result = _FUNCTIONS[name](*args)
        except (ArithmeticError, TypeError, ValueError) as error:
            raise Unevaluable(f"`{name}` has no value here: {error}") from None
        if len(result) > MAX_LENGTH if isinstance(result, str) else abs(result) >= _LARGEST:
            raise LimitExceeded(f"the result of `{name}` is too large")
        return result

    return run(visit(value))


def literal(result: object) -> Const:
    if isinstance(result, float):
        return Const(real_literal(result))
    return Const(f'"{result}"' if isinstance(result, str) else str(result))
