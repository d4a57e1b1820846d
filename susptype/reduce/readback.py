"""From the machine's values back to terms: normal forms, and head normal forms."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from susptype.reduce.machine import Machine
from susptype.reduce.values import (
    BOUND,
    NOTHING,
    RIGID,
    ROOT,
    Atom,
    Frame,
    Stuck,
    Value,
    arguments,
    entries,
    push,
    variable,
)
from susptype.support.errors import Limit, exceeded
from susptype.support.hooks import allow_interrupt
from susptype.support.limits import MAX_SIZE
from susptype.syntax.node import CONSTANT, GRAFTABLE, LOGICAL, REDEX, SUSPENSION
from susptype.syntax.shapes import apply, is_closed
from susptype.syntax.terms import NIL, App, Cons, Env, Index, Lam, Meta, Susp, Term, index
from susptype.syntax.walk import Recursion, run

#: Keeps a stack from being reallocated as it empties.
_PADDING: Final = 16


class _Binder:
    def __init__(self, lam: Lam) -> None:
        self.lam: Final = lam


class _Graft:
    """A suspension over a graftable variable: that variable and the entries read, and the rest."""

    def __init__(self, env: Frame, depth: int) -> None:
        values, skipped = entries(env)
        self.terms: Final[list[Term]] = []
        self.values: Final = values[::-1]
        self.nl: Final = depth + skipped


def canonical_suspension(meta: Term, terms: list[Term], nl: int) -> Term:
    """`[[meta, ol, nl, terms]]` with every entry at level `nl`, less the idle ones."""
    while terms:
        last = terms[-1]
        if not (isinstance(last, Index) and last.index == nl):
            break
        terms.pop()
        nl -= 1
    env: Env = NIL
    for term in reversed(terms):
        env = Cons(term, nl, env)
    return Susp(meta, len(terms), nl, env) if terms or nl else meta


def normal_form(
    machine: Machine,
    root: Value,
    depth: int = 0,
    max_size: int = MAX_SIZE,
    name: Callable[[Atom], Term] | None = None,
) -> Term:
    """The canonical normal form of `root`, under `depth` binders.

    The machine says what is normal: whether β applies, which definitions unfold, and what the meta
    variables stand for. A part that none of those can change is shared with the input, and not
    copied. A graftable meta variable comes out under one canonical suspension. `name` says how to
    write the unknowns and local variables of unification. Raises `LimitExceeded` once the machine
    has run out of steps, or the result has more than `max_size` nodes.
    """
    unfinished = SUSPENSION | GRAFTABLE | (REDEX if machine.beta else 0)
    if machine.definitions:
        unfinished |= CONSTANT
    if machine.metas:
        unfinished |= LOGICAL
    # What waits for the result in hand: a term to apply to it, an abstraction to close over it,
    # a value to read as its argument, or a suspension that takes it as an entry.
    waiting: list[object] = [None] * _PADDING
    value, size, checkpoint = root, 0, min(0xFFFF, max_size)
    while True:
        term, stuck = value.term, value.stuck
        if stuck is None:
            unmoved = term.scope == 0 or (depth == 0 and value.env is ROOT)
        elif stuck.fun is None and stuck.head.binding is not None:
            value = stuck.head.binding
            continue
        else:
            unmoved = term is not NOTHING and term.scope == 0
        if unmoved and not term.flags & unfinished:
            size += term.size
        else:
            if stuck is None and not isinstance(term, Lam):
                machine.run(value, term, value.env)
                stuck = value.stuck
            if stuck is not None and stuck.head.binding is not None:
                value = machine.whnf(value)
                stuck = value.stuck
            size += 1
            if stuck is None:
                lam = value.term
                assert isinstance(lam, Lam)
                depth += 1
                waiting.append(_Binder(lam))
                value = Value(lam.body, push(variable(depth), value.env), None)
                if size > checkpoint:
                    checkpoint = _check_size(size, max_size)
                continue
            while stuck.fun is not None:
                waiting.append(stuck.arg)
                stuck = stuck.fun
                size += 1
            head = stuck.head
            if head.kind == BOUND:
                term = index(depth - head.level + 1)
            elif head.env is None:
                term = head.term if name is None or head.kind == RIGID else name(head)
            elif isinstance(head.term, Meta):
                term = head.term
                waiting.append(_Graft(head.env, depth))
            else:
                value = Value(head.term, head.env, None)
                continue
        if size > checkpoint:
            checkpoint = _check_size(size, max_size)
        while True:
            item = waiting.pop()
            if isinstance(item, Term):
                term = App(item, term)
                if not len(waiting) & 0xFFFF:
                    allow_interrupt()
            elif isinstance(item, Value):
                waiting.append(term)
                value = item
                break
            elif isinstance(item, _Binder):
                depth -= 1
                term = Lam(term, item.lam.name, item.lam.annotation)
            elif isinstance(item, _Graft):
                item.terms.append(term)
                if item.values:
                    waiting.append(item)
                    value = item.values.pop()
                    break
                term = canonical_suspension(item.terms[0], item.terms[1:], item.nl)
            else:
                return term


def _check_size(size: int, max_size: int) -> int:
    """Gives the size at which to check again."""
    allow_interrupt()
    if size > max_size:
        raise exceeded(Limit.SIZE, f"the result has more than the limit of {max_size:,} nodes")
    return min(size + 0xFFFF, max_size)


def head_normal_form(machine: Machine, value: Value, weak: bool) -> Term:
    """`\\x1 ... xn. h a1 ... am`, where each argument is a suspension that nobody has touched."""
    binders: list[Lam] = []
    machine.force(value)
    while value.stuck is None and not weak:
        lam = value.term
        assert isinstance(lam, Lam)
        binders.append(lam)
        value = Value(lam.body, push(variable(len(binders)), value.env), None)
        machine.force(value)
    if value.stuck is None:
        lam = value.term
        assert isinstance(lam, Lam)
        binders.append(lam)
        value = Value(lam.body, push(variable(1), value.env), None)
    term = Suspender(len(binders)).suspend(value)
    for lam in reversed(binders):
        term = Lam(term, lam.name, lam.annotation)
    return term


class Suspender:
    """Writes values as suspensions under `depth` binders, evaluating nothing and sharing much."""

    def __init__(self, depth: int) -> None:
        self.depth: Final = depth
        self._terms: dict[int, Term] = {}
        self._envs: dict[int, tuple[Env, int]] = {}

    def suspend(self, value: Value) -> Term:
        return run(self._value(value))

    def _value(self, value: Value) -> Recursion[Term]:
        if id(value) not in self._terms:
            stuck = value.stuck
            call = self._under(value.term, value.env) if stuck is None else self._stuck(stuck)
            self._terms[id(value)] = yield call
        return self._terms[id(value)]

    def _stuck(self, stuck: Stuck) -> Recursion[Term]:
        head = stuck.head
        term = index(self.depth - head.level + 1) if head.kind == BOUND else head.term
        if head.env is not None:
            term = yield self._under(term, head.env)
        args: list[Term] = []
        for value in arguments(stuck):
            args.append((yield self._value(value)))
        return apply(term, args)

    def _under(self, term: Term, frame: Frame) -> Recursion[Term]:
        if is_closed(term):
            return term
        env, nl = yield self._frame(frame)
        return Susp(term, env.length, nl, env) if env.length or nl else term

    def _frame(self, frame: Frame) -> Recursion[tuple[Env, int]]:
        if frame.value is None or frame.rest is None:
            return NIL, self.depth - frame.depth
        if id(frame) not in self._envs:
            rest, nl = yield self._frame(frame.rest)
            term = yield self._value(frame.value)
            self._envs[id(frame)] = (Cons(term, nl, rest), nl)
        return self._envs[id(frame)]
