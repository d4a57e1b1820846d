"""Normal forms and conversion, by the machine. Types are not needed."""

from __future__ import annotations

from susptype.reduce.machine import Machine
from susptype.reduce.readback import head_normal_form, normal_form
from susptype.reduce.values import BOUND, NOTHING, Atom, Stuck, Value, delay, drop, push, variable
from susptype.syntax.limits import MAX_SIZE, MAX_STEPS, PausedCollector
from susptype.syntax.node import GRAFTABLE, equal
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, Const, Lam, Term, is_closed


def _machine(signature: Signature | None, max_steps: int, beta: bool, term: Term) -> Machine:
    if not isinstance(term, Term):
        raise TypeError("expected a term; `parse` makes one from text")
    return Machine(max_steps, beta, signature.definitions if signature and beta else None)


def normalize(
    term: Term,
    signature: Signature | None = None,
    *,
    beta: bool = True,
    eta: bool = False,
    max_steps: int = MAX_STEPS,
    max_size: int = MAX_SIZE,
) -> Term:
    """The β-normal form, in canonical form, with the signature's definitions unfolded.

    `beta=False` gives the paper's `|t|`, the normal form under reading and merging alone.
    Raises `LimitExceeded`.
    """
    machine = _machine(signature, max_steps, beta, term)
    with PausedCollector():
        if not beta and not eta and term.flags & GRAFTABLE:
            return _exact_reading(term, max_steps, max_size)
        result = normal_form(machine, delay(term), 0, max_size)
        if eta:
            from susptype.reduce.eta import eta_contract

            result = eta_contract(result)
        return result


def _exact_reading(term: Term, max_steps: int, max_size: int) -> Term:
    """`|t|` with its own levels over graftable meta variables, which the machine renumbers."""
    from susptype.reduce.figure1 import RULES
    from susptype.reduce.reduction import Reduction

    canonical(term, beta=False, max_steps=max_steps, max_size=max_size)  # refuses an explosion
    result = Reduction(term, None, RULES.without("beta"), "outermost", 0, max_steps).finish()
    assert isinstance(result, Term)
    return result


def canonical(
    term: Term, *, beta: bool = True, max_steps: int = MAX_STEPS, max_size: int = MAX_SIZE
) -> Term:
    """The canonical form. It differs from `normalize` only where `beta` is off."""
    with PausedCollector():
        return normal_form(_machine(None, max_steps, beta, term), delay(term), 0, max_size)


def head_normalize(
    term: Term,
    signature: Signature | None = None,
    *,
    weak: bool = False,
    max_steps: int = MAX_STEPS,
) -> Term:
    """The head normal form, with its arguments left suspended. `weak` stops at the first binder."""
    with PausedCollector():
        return head_normal_form(_machine(signature, max_steps, True, term), delay(term), weak)


def convertible(
    left: Term,
    right: Term,
    signature: Signature | None = None,
    *,
    eta: bool = False,
    max_steps: int = MAX_STEPS,
) -> bool:
    """Whether two terms are equal up to β, or βη. Annotations on binders play no part.

    They are compared head by head, up to the first difference. Raises `LimitExceeded`.
    """
    machine = _machine(signature, max_steps, True, App(left, right))
    if equal(left, right):
        return True
    with PausedCollector():
        return _convertible(machine, [delay(left), delay(right)], eta)


def same_constant(a: Const, b: Const) -> bool:
    """Type arguments count where both constants have them."""
    return a.name == b.name and (not a.type_args or not b.type_args or a.type_args == b.type_args)


def open_with(value: Value, fresh: Value) -> Value:
    """An evaluated `value` applied to a variable: its body, or else its η-expansion's."""
    if value.stuck is not None:
        return Value(NOTHING, value.env, Stuck(value.stuck.head, value.stuck, fresh))
    assert isinstance(value.term, Lam)
    return Value(value.term.body, push(fresh, value.env), None)


def _convertible(machine: Machine, todo: list[Value], eta: bool) -> bool:
    variables = 0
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
        machine.force(a)
        machine.force(b)
        mine, theirs = a.stuck, b.stuck
        if mine is None or theirs is None:
            if not eta and not (mine is None and theirs is None):
                return False
            variables += 1
            fresh = variable(variables)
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
