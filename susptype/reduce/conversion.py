"""Normal forms and conversion, by the machine. Types are not needed."""

from __future__ import annotations

from susptype.reduce.equality import equal_values
from susptype.reduce.kinds import Kind
from susptype.reduce.machine import Machine
from susptype.reduce.readback import head_normal_form, normal_form
from susptype.reduce.values import delay
from susptype.support.arguments import checked
from susptype.support.collector import PausedCollector
from susptype.support.limits import MAX_SIZE, MAX_STEPS
from susptype.syntax.node import GRAFTABLE, equal
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Term


def _machine(signature: Signature | None, max_steps: int, beta: bool) -> Machine:
    return Machine(max_steps, beta, signature if beta else None)


@checked
def normalize(
    term: Term,
    signature: Signature | None = None,
    *,
    beta: bool = True,
    eta: bool = False,
    max_steps: int = MAX_STEPS,
    max_size: int = MAX_SIZE,
) -> Term:
    """The β-normal form of `term`, in canonical form, with the definitions of `signature` unfolded.

    Types are not needed. With `beta` off it gives the paper's `|t|`, the normal form under reading
    and merging alone. `eta` contracts η-redexes too. Raises `LimitExceeded` after `max_steps`
    machine steps or beyond `max_size` nodes, and `Unsupported` for a term of another calculus.
    """
    machine = _machine(signature, max_steps, beta)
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
    result = Reduction(term, None, RULES.without(Kind.BETA), "outermost", 0, max_steps).finish()
    assert isinstance(result, Term)
    return result


@checked
def canonical(
    term: Term, *, beta: bool = True, max_steps: int = MAX_STEPS, max_size: int = MAX_SIZE
) -> Term:
    """The canonical form of `term`, in which each graftable variable has one plain suspension.

    It differs from `normalize` only where `beta` is off. Raises `LimitExceeded` after `max_steps`
    machine steps, or beyond `max_size` nodes.
    """
    with PausedCollector():
        return normal_form(_machine(None, max_steps, beta), delay(term), 0, max_size)


@checked
def head_normalize(
    term: Term,
    signature: Signature | None = None,
    *,
    weak: bool = False,
    max_steps: int = MAX_STEPS,
) -> Term:
    """The head normal form of `term`, with its arguments left suspended.

    The definitions of `signature` are unfolded, and `weak` stops at the first binder. Raises
    `LimitExceeded` after `max_steps` machine steps.
    """
    with PausedCollector():
        return head_normal_form(_machine(signature, max_steps, True), delay(term), weak)


@checked
def convertible(
    left: Term,
    right: Term,
    signature: Signature | None = None,
    *,
    eta: bool = False,
    max_steps: int = MAX_STEPS,
) -> bool:
    """Whether `left` and `right` are equal up to β, or with `eta` up to βη.

    The definitions of `signature` are unfolded, and annotations on binders play no part. The terms
    are compared head by head, up to the first difference. Raises `LimitExceeded` after `max_steps`
    machine steps.
    """
    machine = _machine(signature, max_steps, True)
    if equal(left, right):
        return True
    with PausedCollector():
        return equal_values(machine, delay(left), delay(right), eta)
