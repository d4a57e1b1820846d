"""A lazy environment machine in the suspension style.

To evaluate `(\\x. \\y. x x) a b`, it sets `b` and `a` aside with the current environment, binds
both without touching the body, and looks `x` up. The two substitutions travel in one environment,
so the body is walked once. `a` is evaluated when first needed, and both `x` share the result.
"""

from __future__ import annotations

from collections.abc import Sequence, Set
from typing import Final

from susptype.reduce.values import (
    NOTHING,
    RIGID,
    ROOT,
    SHORT,
    WILDCARD,
    Atom,
    Frame,
    Stuck,
    Value,
    arguments,
    drop,
    look_up,
    of_atom,
    push,
    wildcard,
)
from susptype.support.errors import Limit, Unsupported, exceeded
from susptype.support.hooks import allow_interrupt
from susptype.support.limits import MAX_STEPS
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, Cons, Const, Env, Index, Lam, Merge, Meta, Susp, Term, monus

_BATCH: Final = 1 << 16
#: A list is reallocated whenever it falls below half its capacity. These stacks never do.
_PADDING: Final = 32
_FILLER: Final = Value(NOTHING, ROOT, None)
_NO_NAMES: Final[frozenset[str]] = frozenset()


class Machine:
    """Evaluates values to weak head normal form, within a budget of steps."""

    def __init__(
        self,
        max_steps: int = MAX_STEPS,
        beta: bool = True,
        signature: Signature | None = None,
    ) -> None:
        self.max_steps: Final = max_steps
        self.beta: Final = beta
        #: The signature whose definitions are unfolded, if it has any.
        self.definitions: Final = signature if signature and signature.definitions else None
        #: What each logical meta variable stands for; one that is missing is rigid.
        self.metas: dict[str, Value] = {}
        #: The constants that some unknowns may not hold, and the highest of their levels. Each has
        #: the level 1, unless it has been `raised`.
        self.hidden: Set[str] = _NO_NAMES
        self.raised: dict[str, int] = {}
        self.highest_hidden = 0
        self.has_wildcards = False
        self._constants: dict[str, Value] = {}
        # Steps are granted in batches; between two, Ctrl-C gets its chance.
        self._fuel = 0
        self._granted = 0
        # The steps that `allow` has taken out of `_granted`.
        self._forgiven = 0
        # The arguments set aside. Each value that waits for its result is in `_waiting`, with the
        # number of arguments that were there before it in `_marks`.
        self._args = [_FILLER] * _PADDING
        self._waiting = [_FILLER] * _PADDING
        self._marks = [0] * _PADDING

    def hide(self, names: Set[str], raised: dict[str, int]) -> None:
        """From now on, evaluate these constants to atoms of their levels."""
        for name in [*self.raised, *raised]:
            self._constants.pop(name, None)
        self.hidden, self.raised = names, raised
        self.highest_hidden = max([int(bool(names)), *raised.values()])

    def allow(self, steps: int) -> None:
        """From now on, stop after this many more steps, whatever the limit was."""
        taken = self.steps
        self._granted, self._fuel = max(0, self.max_steps - steps), 0
        self._forgiven = taken - self._granted

    @property
    def steps(self) -> int:
        """How many steps it has taken."""
        return self._forgiven + self._granted - self._fuel

    def spend(self) -> None:
        self._fuel -= 1
        if self._fuel < 0:
            self._refuel()

    def _refuel(self) -> None:
        allow_interrupt()
        self._granted -= self._fuel  # the steps taken beyond the last batch
        if self._granted > self.max_steps:
            for stack in (self._args, self._waiting, self._marks):
                del stack[_PADDING:]
            raise exceeded(Limit.STEPS, f"no result within the limit of {self.max_steps:,} steps")
        self._fuel = min(_BATCH, self.max_steps - self._granted)
        self._granted += self._fuel

    def force(self, value: Value) -> None:
        """Evaluate `value` in place."""
        if value.stuck is None and not isinstance(value.term, Lam):
            self.run(value, value.term, value.env)

    def whnf(self, value: Value) -> Value:
        """`value` evaluated, and then with what unification has bound put in at its head.

        Only the evaluation is stored, so that undoing a binding leaves no trace of it.
        """
        while True:
            if value.stuck is None and not isinstance(value.term, Lam):
                self.run(value, value.term, value.env)
            stuck = value.stuck
            if stuck is None or stuck.head.binding is None:
                return value
            self.spend()
            binding = stuck.head.binding
            value = binding if stuck.fun is None else self.apply(binding, arguments(stuck))

    def apply(self, fun: Value, args: Sequence[Value]) -> Value:
        """`fun` applied to `args`, evaluated."""
        self.force(fun)
        result = Value(NOTHING, ROOT, None)
        if fun.stuck is not None:
            stuck = fun.stuck
            for arg in args:
                stuck = Stuck(stuck.head, stuck, arg)
            result.stuck = stuck
        else:
            for number in range(len(args) - 1, -1, -1):
                self._args.append(args[number])
            self.run(result, fun.term, fun.env)
        return result

    def run(self, target: Value, term: Term, env: Frame) -> None:
        """Evaluate `term` under `env`, applied to the arguments set aside, into `target`."""
        args, waiting, marks = self._args, self._waiting, self._marks
        floor, height = _PADDING, len(args)
        while True:
            while isinstance(term, App):
                arg = term.arg
                args.append(
                    look_up(env, arg.index) if isinstance(arg, Index) else Value(arg, env, None)
                )
                height += 1
                term = term.fun
                self._fuel -= 1
            if self._fuel < 0:
                self._refuel()
            if isinstance(term, Index):
                value = look_up(env, term.index)
            elif isinstance(term, Lam):
                if height == floor:
                    target.term, target.env = term, env
                    if len(marks) == _PADDING:
                        return
                    target, floor = waiting.pop(), marks.pop()
                    continue
                if self.beta:
                    if 0 <= env.depth < SHORT:  # `push`, in line
                        env = Frame(args.pop(), env, env, env.depth + 1)
                    else:
                        env = push(args.pop(), env)
                    height -= 1
                    term = term.body
                    self._fuel -= 1
                    continue
                value = of_atom(Atom(RIGID, term, env, 0))
            elif isinstance(term, Susp):
                env = self._read(term.env, term.nl, env)
                term = term.term
                continue
            else:
                value = self.leaf(term, env)
            stuck = value.stuck
            if stuck is None:
                term, env = value.term, value.env
                if not isinstance(term, Lam):
                    waiting.append(target)
                    marks.append(floor)
                    target, floor = value, height
                continue
            while True:
                while height > floor:
                    stuck = Stuck(stuck.head, stuck, args.pop())
                    height -= 1
                target.stuck, target.env = stuck, ROOT
                if len(marks) == _PADDING:
                    return
                target, floor = waiting.pop(), marks.pop()

    def leaf(self, term: Term, env: Frame) -> Value:
        if isinstance(term, Const):
            if self.definitions:
                self.spend()
            value = None if term.type_args else self._constants.get(term.name)
            if value is None:
                body = self.definitions.unfold(term) if self.definitions else None
                if body is None:
                    is_hidden = self.highest_hidden > 0 and term.name in self.hidden
                    level = self.raised.get(term.name, 1) if is_hidden else 0
                    value = of_atom(Atom(RIGID, term, None, level))
                else:
                    value = Value(body, ROOT, None)
                if not term.type_args:
                    self._constants[term.name] = value
            return value
        if not isinstance(term, Meta):
            raise Unsupported("the machine takes terms of the suspension calculus; translate first")
        if term.graftable:
            return of_atom(Atom(RIGID, term, env, 0))
        if term.name not in self.metas:
            if self.has_wildcards and term.name.startswith(WILDCARD):
                return wildcard(env)
            self.metas[term.name] = of_atom(Atom(RIGID, term, None, 0))
        return self.metas[term.name]

    def _read(self, e: Env, level: int, env: Frame) -> Frame:
        """The environment that `e` gives when read at `level`: the typing rules, on values."""
        todo: list[Value | Merge] = []
        while True:
            self.spend()
            if isinstance(e, Cons):
                env = drop(env, level - e.level)
                todo.append(Value(e.term, env, None))
                level = e.level
                e = e.rest
            elif isinstance(e, Merge):
                todo.append(e)
                level -= monus(e.nl, e.ol)
                e = e.outer
            else:
                env = drop(env, level)
                while True:
                    if not todo:
                        return env
                    item = todo.pop()
                    if isinstance(item, Merge):
                        e, level = item.inner, item.nl
                        break
                    env = push(item, env)
