"""Matches a clause's head against a goal's arguments, and builds the arguments of its calls.

The values of the clause's variables are kept in a list of `slots`, outermost first.

The head itself is not built. At its first occurrence, a variable just takes the goal's value. A
part of the head is built only where the goal has an unknown, and only abstractions and applied
variables go to the unifier. Where the goal has `F x y` and the head has a constant with new
variables, the solution is written down at once.
"""

from __future__ import annotations

from typing import Final

from susptype.reduce.equality import open_with
from susptype.reduce.values import (
    FLEXIBLE,
    NOTHING,
    RIGID,
    ROOT,
    Arguments,
    Atom,
    Frame,
    Stuck,
    Value,
    arguments,
    of_atom,
    push,
)
from susptype.syntax.shapes import spine
from susptype.syntax.terms import App, Const, Index, Term, index
from susptype.unify.patterns import Unifier, lambdas, unknown

#: The recursion over a pattern goes no deeper. What lies below is left to the unifier.
_DEEPEST: Final = 12
#: How many parts of a goal are searched for an unknown.
_NEAR: Final = 60
#: Is in the slot of a variable that has no value yet.
UNSET: Final = Value(NOTHING, ROOT, None)


class Pattern:
    """A part of a clause, under so many `variables`: the one in `slot`, a `constant` with its
    `args`, the variable in the slot `applied` with its `args`, or else just a `term`."""

    def __init__(self, term: Term, variables: int, depth: int = 0) -> None:
        head, args = spine(term)
        self.term: Final = term
        self.variables: Final = variables
        slot = variables - head.index if isinstance(head, Index) else -1
        self.slot: Final[int] = -1 if args else slot
        self.applied: Final[int] = slot if args and depth < _DEEPEST else -1
        #: The constant alone, as it is wherever it is not hidden.
        self.constant: Value | None = None
        self.key = ""
        if isinstance(head, Const) and depth < _DEEPEST:
            self.constant, self.key = of_atom(Atom(RIGID, head, None, 0)), head.name
        self.args: list[Pattern] = []
        if self.constant is not None or self.applied >= 0:
            self.args = [Pattern(arg, variables, depth + 1) for arg in args]
        self.backwards: Final = self.args[::-1]
        #: Whether it has only constants and bare variables.
        self.is_simple: bool = self.slot >= 0 or self.constant is not None
        for part in self.args:
            self.is_simple = self.is_simple and part.is_simple
        #: Whether its arguments are distinct variables.
        self.is_flat: Final = len({p.slot for p in self.args if p.slot >= 0}) == len(self.args)


def frames(slots: list[Value], start: int, end: int) -> Frame:
    """The environment that has the values of these slots."""
    env = ROOT
    for slot in range(start, end):
        env = push(slots[slot], env)
    return env


def suspended(term: Term, slots: list[Value], variables: int) -> Value:
    """A term that stands under the first `variables` of the `slots`."""
    return Value(term, frames(slots, variables - term.scope, variables), None)


class Matcher:
    """A variable's first occurrence just takes the goal's value: no unknown, check or trail."""

    def __init__(self, unifier: Unifier) -> None:
        self._unifier: Final = unifier
        self._machine: Final = unifier.machine
        self._slots: list[Value] = []
        #: The parts of the head that are no first-order match, and what each must equal.
        self._patterns: Final[list[Pattern]] = []
        self._values: Final[list[Value]] = []
        #: Whether the last match took some term of the goal apart, and whether it made one up.
        self.has_read = self.has_built = False
        #: If this is watched for: whether what it made up lies inside one of the goal's arguments.
        self.watches_growth = self.has_grown = False
        self._args: Arguments = ()
        #: Whether what has been built so far can be bound with no further check.
        self._is_safe = False
        #: How many parts have been left to `complete`.
        self.unifications = 0

    def match(self, head: list[Pattern], slots: list[Value], args: Arguments) -> bool:
        """Match the first-order part of a `head`'s arguments. `complete` does the rest."""
        if self._patterns:
            self._patterns.clear()
            self._values.clear()
        self._slots, self.has_read, self.has_built = slots, False, False
        if self.watches_growth:
            self._args, self.has_grown = args, False
        if len(head) != len(args):
            return False
        for number, pattern in enumerate(head):  # noqa: SIM110
            if not self._match(pattern, args[number]):
                return False
        return True

    def complete(self, level: int, is_counted: bool) -> bool:
        """Whether the whole head unifies. A variable that is still unset may be left so."""
        while self._patterns:
            if is_counted:
                self.unifications += 1
            pattern, value = self._patterns.pop(), self._values.pop()
            if not self._imitates(pattern, value):
                fill(self._slots, level)
                if not self._unifier.unify(self.value_of(pattern, self._slots), value):
                    return False
        return True

    def match_fact(self, fact: Value, args: Arguments) -> bool:
        """Unify the arguments of an evaluated atom with `args`."""
        stuck, number = fact.stuck, len(args)
        while number > 0 and stuck is not None and stuck.arg is not None:
            number -= 1
            if not self._unifier.unify(stuck.arg, args[number]):
                return False
            stuck = stuck.fun
        return number == 0 and stuck is not None and stuck.arg is None

    def value_of(self, pattern: Pattern, slots: list[Value]) -> Value:
        """The `slots` must be filled. The value is good for as long as no binding is undone."""
        if pattern.slot >= 0:
            return slots[pattern.slot]
        if pattern.applied >= 0:
            value = slots[pattern.applied]
            for part in pattern.args:
                value = open_with(self._machine.whnf(value), self.value_of(part, slots))
            return value
        if pattern.constant is None or (pattern.args and pattern.term.scope == 0):
            return suspended(pattern.term, slots, pattern.variables)
        value = self._constant(pattern.constant)
        stuck = value.stuck
        if not pattern.args or stuck is None:
            return value
        for part in pattern.args:
            stuck = Stuck(stuck.head, stuck, self.value_of(part, slots))
        return Value(NOTHING, ROOT, stuck)

    def _constant(self, plain: Value) -> Value:
        if self._machine.highest_hidden == 0 or plain.stuck is None:
            return plain
        return self._machine.leaf(plain.stuck.head.term, ROOT)

    def _match(self, pattern: Pattern, value: Value) -> bool:
        if pattern.slot >= 0:
            known = self._slots[pattern.slot]
            if known is UNSET:
                self._slots[pattern.slot] = value
                return True
            return self._unifier.unify(known, value)
        value = self._machine.whnf(value)
        stuck = value.stuck
        if pattern.constant is not None and stuck is not None:
            atom = stuck.head
            if atom.kind != FLEXIBLE:
                return atom.key == pattern.key and self._parts(pattern.backwards, stuck)
            self.has_built = True
            if self.watches_growth and not self.has_grown:
                self.has_grown = self._is_inside(atom)
            if stuck.fun is None and pattern.is_simple:
                return self._write(pattern, atom, value)
        self._patterns.append(pattern)
        self._values.append(value)
        return True

    def _is_inside(self, atom: Atom) -> bool:
        """Whether an unknown occurs near the top of an argument that is not that unknown itself."""
        todo = [arg for arg in self._args if arg.stuck is not None and arg.stuck.head is not atom]
        for _ in range(_NEAR):
            stuck = self._machine.whnf(todo.pop()).stuck if todo else None
            if stuck is not None and stuck.head is atom:
                return True
            while stuck is not None and stuck.arg is not None:
                todo.append(stuck.arg)
                stuck = stuck.fun
            if not todo:
                break
        return False

    def _parts(self, backwards: list[Pattern], stuck: Stuck) -> bool:
        for pattern in backwards:
            self.has_read = True
            fun, arg = stuck.fun, stuck.arg
            if fun is None or arg is None or not self._match(pattern, arg):
                return False
            stuck = fun
        return stuck.fun is None

    def _write(self, pattern: Pattern, target: Atom, value: Value) -> bool:
        """Unify a simple pattern with a `value` that is the unknown `target`."""
        unifier = self._unifier
        self._is_safe = unifier.postponed is None and not unifier.inspects(target)
        built = self._built(pattern, target)
        if not self._is_safe:
            return unifier.unify(value, built)
        unifier.bind(target, built)
        return True

    def _built(self, pattern: Pattern, target: Atom) -> Value:
        """A new variable gets the level of the unknown that is to hold it."""
        if pattern.constant is None:
            value = self._slots[pattern.slot]
            if value is UNSET:
                value = self._slots[pattern.slot] = of_atom(unknown(target.level))
            elif self._is_safe:
                self._is_safe = self._unifier.may_hold(target, value)
            return value
        value = self._constant(pattern.constant)
        stuck = value.stuck
        if not pattern.args or stuck is None:
            return value
        for part in pattern.args:
            stuck = Stuck(stuck.head, stuck, self._built(part, target))
        return Value(NOTHING, ROOT, stuck)

    def _imitates(self, pattern: Pattern, value: Value) -> bool:
        """Solve `F x y = c P Q`, where `P` and `Q` are unset, without the unifier's pruning.

        They become `G x y` and `H x y`, and `F` becomes `\\x y. c (G x y) (H x y)`.
        """
        unifier, slots = self._unifier, self._slots
        if pattern.constant is None or not pattern.is_flat or unifier.postponed is not None:
            return False
        for part in pattern.args:
            if slots[part.slot] is not UNSET:
                return False
        stuck = self._machine.whnf(value).stuck
        if stuck is None or stuck.head.kind != FLEXIBLE or unifier.inspects(stuck.head):
            return False
        variables = unifier.pattern(stuck)
        if variables is None:
            return False
        count, operands, env = len(variables), arguments(stuck), ROOT
        body = pattern.term
        while isinstance(body, App):
            body = body.fun
        for part in pattern.backwards:
            fresh = of_atom(unknown(stuck.head.level))
            env = push(fresh, env)
            slots[part.slot] = self._machine.apply(fresh, operands)
        for number in range(len(pattern.args)):
            arg: Term = index(count + number + 1)
            for place in range(count, 0, -1):
                arg = App(arg, index(place))
            body = App(body, arg)
        unifier.bind(stuck.head, Value(lambdas(body, variables), env, None))
        return True


def fill(slots: list[Value], level: int) -> None:
    """Make an unknown of each variable that is still unset."""
    for slot, value in enumerate(slots):
        if value is UNSET:
            slots[slot] = of_atom(unknown(level))
