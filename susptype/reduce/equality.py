"""βη-equality of the machine's values, decided head by head."""

from __future__ import annotations

from susptype.reduce.machine import Machine
from susptype.reduce.values import (
    BOUND,
    LOCAL,
    NOTHING,
    RIGID,
    Atom,
    Stuck,
    Value,
    drop,
    of_atom,
    push,
    variable,
)
from susptype.syntax.node import equal
from susptype.syntax.shapes import is_closed
from susptype.syntax.terms import Const, Lam


def same_constant(a: Const, b: Const) -> bool:
    """Type arguments count where both constants have them."""
    return a.name == b.name and (not a.type_args or not b.type_args or a.type_args == b.type_args)


def open_with(value: Value, fresh: Value) -> Value:
    """An evaluated `value` applied to a variable: its body, or else its η-expansion's."""
    if value.stuck is not None:
        return Value(NOTHING, value.env, Stuck(value.stuck.head, value.stuck, fresh))
    assert isinstance(value.term, Lam)
    return Value(value.term.body, push(fresh, value.env), None)


def equal_values(machine: Machine, left: Value, right: Value, eta: bool) -> bool:
    """Whether two values are equal as they stand. An unknown that is not bound is rigid."""
    todo = [left, right]
    while todo:
        b = todo.pop()
        a = todo.pop()
        if a is b or (
            a.term is b.term
            and a.stuck is None
            and b.stuck is None
            and (a.env is b.env or is_closed(a.term))
        ):
            continue
        a, b = machine.whnf(a), machine.whnf(b)
        mine, theirs = a.stuck, b.stuck
        if mine is None or theirs is None:
            if not eta and not (mine is None and theirs is None):
                return False
            fresh = of_atom(Atom(LOCAL, NOTHING, None, 0))
            todo.append(open_with(a, fresh))
            todo.append(open_with(b, fresh))
            machine.spend()
            continue
        while mine.fun is not None and theirs.fun is not None:
            assert mine.arg is not None and theirs.arg is not None
            todo.append(mine.arg)
            todo.append(theirs.arg)
            mine, theirs = mine.fun, theirs.fun
            machine.spend()
        if mine.fun is not theirs.fun or not _same_head(mine.head, theirs.head, todo):
            return False
    return True


def _same_head(a: Atom, b: Atom, todo: list[Value]) -> bool:
    if a.kind == BOUND or b.kind == BOUND:
        return a.kind == b.kind and a.level == b.level
    if a.kind != RIGID or b.kind != RIGID:
        return a is b
    if isinstance(a.term, Const) and isinstance(b.term, Const):
        return same_constant(a.term, b.term)
    if not equal(a.term, b.term):
        return False
    mine, theirs = a.env, b.env
    if mine is None or theirs is None:
        return True
    # One graftable meta variable under two substitutions: they must agree on every index.
    if mine.depth != theirs.depth:
        return False
    while mine is not theirs and not (mine.value is None and theirs.value is None):
        todo.append(mine.value or variable(mine.depth))
        todo.append(theirs.value or variable(theirs.depth))
        mine, theirs = drop(mine, 1), drop(theirs, 1)
    return True
