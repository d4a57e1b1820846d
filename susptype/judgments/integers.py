"""The common case of arithmetic: a short expression of integers that fit a machine word.

Whatever else there is, and every error, is left to `arithmetic.py`, which is not compiled.
"""

from __future__ import annotations

import re
from typing import Final

from susptype.reduce.machine import Machine
from susptype.reduce.values import RIGID, Arguments, Atom, Value, of_atom
from susptype.syntax.terms import Const
from susptype.unify.patterns import Unifier

_LITERAL: Final = re.compile(r"-?[0-9]{1,18}")
_LARGEST: Final = 10**18
#: The recursion over an expression goes no deeper.
_DEEPEST: Final = 12


def on_integers(
    does: str, args: Arguments, unifier: Unifier, builtin: dict[str, str]
) -> bool | None:
    """Run `is` or a comparison. None if the built-in or its arguments are of any other case."""
    if does == "is":
        result = _integer(unifier.machine, args[-1], builtin, 0)
        if result is None:
            return None
        atom = Atom(RIGID, Const(str(result)), None, 0)
        atom.number = result
        return unifier.attempt(args[-2], of_atom(atom))
    if does not in ("<", ">", "=<", ">="):
        return None
    left = _integer(unifier.machine, args[-2], builtin, 0)
    right = None if left is None else _integer(unifier.machine, args[-1], builtin, 0)
    if left is None or right is None:
        return None
    if left == right:
        return does in ("=<", ">=")
    return (left < right) == (does in ("<", "=<"))


def _integer(machine: Machine, value: Value, builtin: dict[str, str], depth: int) -> int | None:
    """What `value` comes to, or None if it is not of the common case."""
    machine.spend()
    stuck = machine.whnf(value).stuck
    if stuck is None:
        return None
    head, fun = stuck.head, stuck.fun
    if fun is None:
        if head.number is None and _LITERAL.fullmatch(head.key):
            head.number = int(head.key)
        return head.number
    is_binary = fun.fun is not None and fun.fun.fun is None
    if not is_binary or fun.arg is None or stuck.arg is None or depth == _DEEPEST:
        return None
    left = _integer(machine, fun.arg, builtin, depth + 1)
    right = None if left is None else _integer(machine, stuck.arg, builtin, depth + 1)
    if left is None or right is None or not (abs(left) < _LARGEST and abs(right) < _LARGEST):
        return None
    return _operate(builtin.get(head.key), left, right)


def _operate(does: str | None, left: int, right: int) -> int | None:
    if does is None:
        return None
    if does == "+":
        return left + right
    if does == "-":
        return left - right
    if does == "*":
        return left * right
    if left >= 0 and right > 0 and does in ("div", "mod"):
        return left // right if does == "div" else left % right
    return None
