"""From the machine's values back to terms: normal forms, and head normal forms."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from susptype.reduce.machine import Machine
from susptype.reduce.values import (
    BOUND,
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
from susptype.syntax.errors import LimitExceeded
from susptype.syntax.limits import MAX_SIZE, allow_interrupt
from susptype.syntax.node import CONSTANT, GRAFTABLE, LOGICAL, REDEX, SUSPENSION
from susptype.syntax.terms import (
    NIL,
    App,
    Cons,
    Env,
    Index,
    Lam,
    Meta,
    Susp,
    Term,
    apply,
    index,
    is_closed,
)
from susptype.syntax.walk import Recursion, run


class _Graft:
    """Marks that the last `count` results are the entries of a suspension over `meta`."""

    def __init__(self, meta: Term, count: int, nl: int) -> None:
        self.meta: Final = meta
        self.count: Final = count
        self.nl: Final = nl


def canonical_suspension(meta: Term, terms: list[Term], nl: int) -> Term:
    """`[[meta, ol, nl, terms]]` with every entry at level `nl`, less the entries that do nothing."""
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

    `name` says how to write the unknowns and local variables of unification.
    """
    unfinished = SUSPENSION | GRAFTABLE | (REDEX if machine.beta else 0)
    if machine.definitions:
        unfinished |= CONSTANT
    if machine.metas:
        unfinished |= LOGICAL
    # A value is to be read. None applies one result to the next, and a Lam closes a binder.
    todo: list[object] = [root]
    done: list[Term] = []
    size = checkpoint = 0
    while todo:
        item = todo.pop()
        if item is None:
            arg = done.pop()
            done[-1] = App(done[-1], arg)
        elif isinstance(item, Value):
            term = item.term
            unmoved = term.scope == 0 or (depth == 0 and item.env is ROOT)
            if unmoved and item.stuck is None and not term.flags & unfinished:
                done.append(term)
                size += term.size
            else:
                value = machine.whnf(item)
                stuck = value.stuck
                size += 1
                if stuck is None:
                    lam = value.term
                    assert isinstance(lam, Lam)
                    depth += 1
                    todo.append(lam)
                    todo.append(Value(lam.body, push(variable(depth), value.env), None))
                else:
                    while stuck.fun is not None:
                        todo.append(None)
                        todo.append(stuck.arg)
                        stuck = stuck.fun
                        size += 1
                    head = stuck.head
                    if head.kind == BOUND:
                        done.append(index(depth - head.level + 1))
                    elif head.env is not None:
                        _reopen(head.term, head.env, depth, todo)
                    else:
                        done.append(head.term if name is None or head.kind == RIGID else name(head))
            if size > checkpoint:
                allow_interrupt()
                if size > max_size:
                    raise LimitExceeded(
                        f"the result has more than the limit of {max_size:,} nodes (max_size)"
                    )
                checkpoint = min(size + 0xFFFF, max_size)
        elif isinstance(item, Lam):
            depth -= 1
            done[-1] = Lam(done[-1], item.name, item.annotation)
        else:
            assert isinstance(item, _Graft)
            first = len(done) - item.count
            done[first:] = [canonical_suspension(item.meta, done[first:], item.nl)]
    return done[0]


def _reopen(head: Term, env: Frame, depth: int, todo: list[object]) -> None:
    """Schedule a head that has kept its environment."""
    if isinstance(head, Meta):
        values, skipped = entries(env)
        todo.append(_Graft(head, len(values), depth + skipped))
        todo.extend(reversed(values))
    else:
        todo.append(Value(head, env, None))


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
