"""Evaluates the right side of `is`, and the sides of a comparison."""

from __future__ import annotations

import math
import operator
import re
import sys
from collections.abc import Callable, Mapping
from typing import Any

from susptype.reduce.machine import Machine
from susptype.reduce.values import FLEXIBLE, RIGID, Value, arguments
from susptype.support.errors import LimitExceeded, Undecided
from susptype.support.limits import MAX_DIGITS, MAX_LENGTH
from susptype.syntax.terms import Const
from susptype.syntax.walk import Recursion, run

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+(?:e[-+][0-9]+)?)?")
_LARGEST = 10**MAX_DIGITS


class Unevaluable(Undecided):
    """An expression has no value. Teyjus stops there with an error, which is neither yes nor no."""


class NeedsValue(Unevaluable):
    """An expression has no value because there is an `unknown` in it."""

    unknown: Value


def _require(holds: bool, problem: str) -> None:
    if not holds:
        raise Unevaluable(problem)


def _quotient(a: int, b: int) -> int:
    """Division that truncates, as in Teyjus and Elpi."""
    _require(b != 0, "it divides by zero")
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _divide(a: float, b: float) -> float:
    _require(b != 0, "it divides by zero")
    return a / b


def _root(number: float) -> float:
    _require(number >= 0, "its argument is negative")
    return math.sqrt(number)


def _logarithm(number: float) -> float:
    _require(number > 0, "its argument is not positive")
    return math.log(number)


def _real(number: int) -> float:
    _require(abs(number) <= sys.float_info.max, "its argument is beyond the largest real")
    return float(number)


def _character(code: int) -> str:
    is_code = 0 <= code <= sys.maxunicode and not 0xD800 <= code <= 0xDFFF
    _require(is_code, "no character has that code")
    return chr(code)


def _substring(text: str, start: int, count: int) -> str:
    _require(0 <= start <= start + count <= len(text), "that part does not lie inside the string")
    return text[start : start + count]


def real_literal(value: float) -> str:
    """The name of a real number's constant. Equal numbers have one name, and so do 0 and -0."""
    if not math.isfinite(value):
        raise LimitExceeded("this real number is too large")
    mantissa, e, exponent = repr(value + 0.0).partition("e")
    if "." not in mantissa:
        mantissa += ".0"
    return mantissa + e + exponent


_UNARY: dict[str, Callable[[Any], Any]] = {
    "~": operator.neg, "abs": abs, "rabs": abs, "sqrt": _root, "sin": math.sin, "cos": math.cos,
    "arctan": math.atan, "ln": _logarithm, "floor": math.floor, "ceil": math.ceil,
    "truncate": math.trunc, "int_to_real": _real, "size": len, "chr": _character,
    "int_to_string": str, "string_to_int": lambda text: ord(text[0]) if text else 0,
    "real_to_string": "{:f}".format,
}  # fmt: skip
_BINARY: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": _divide, "div": _quotient,
    "mod": lambda a, b: a - b * _quotient(a, b), "^": operator.add,
}  # fmt: skip
_FUNCTIONS: dict[str, tuple[Callable[..., Any], int]] = {
    **{name: (function, 1) for name, function in _UNARY.items()},
    **{name: (function, 2) for name, function in _BINARY.items()},
    "substring": (_substring, 3),
}
#: The functions that work on integers and on reals.
OVERLOADED = ("+", "-", "*", "~", "abs")
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt, ">": operator.gt, "=<": operator.le, ">=": operator.ge,
}  # fmt: skip


def evaluate(machine: Machine, value: Value, builtin: Mapping[str, str]) -> Any:
    """The number or string that `value` comes to. `builtin` says what each built-in name does."""

    def visit(value: Value) -> Recursion[Any]:
        machine.spend()
        stuck = machine.whnf(value).stuck
        if stuck is not None and stuck.head.kind == FLEXIBLE:
            need = NeedsValue("arithmetic needs a value here, and found a variable that has none")
            need.unknown = value
            raise need
        if stuck is None or not isinstance(stuck.head.term, Const) or stuck.head.kind != RIGID:
            raise Unevaluable("arithmetic needs a value here, and found a variable or a function")
        name = stuck.head.term.name
        if name.startswith('"'):
            return name[1:-1]
        if number := _NUMBER.fullmatch(name):
            return float(name) if number[1] else int(name)
        function, arity = _FUNCTIONS.get(builtin.get(name, ""), (None, 0))
        name, operands = name.partition(" ")[0], arguments(stuck)
        if function is None or len(operands) != arity:
            raise Unevaluable(f"`{name}` is not a number, a string or an arithmetic function")
        args = []
        for operand in operands:
            args.append((yield visit(operand)))
        try:
            _require(name not in OVERLOADED or str not in map(type, args), "it is given a string")
            result = function(*args)
        except Unevaluable as error:
            raise Unevaluable(f"`{name}` has no value here: {error.message}") from None
        if len(result) > MAX_LENGTH if isinstance(result, str) else abs(result) >= _LARGEST:
            raise LimitExceeded(f"the result of `{name}` is too large")
        return result

    return run(visit(value))


def literal(result: object) -> Const:
    if isinstance(result, float):
        return Const(real_literal(result))
    return Const(f'"{result}"' if isinstance(result, str) else str(result))
