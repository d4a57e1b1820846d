"""Matches a clause's head against a goal's arguments, without building the head."""

from __future__ import annotations

from typing import Final

from susptype.reduce.values import (
    FLEXIBLE,
    NOTHING,
    RIGID,
    ROOT,
    Atom,
    Frame,
    Stuck,
    Value,
    of_atom,
    push,
)
from susptype.syntax.shapes import spine
from susptype.syntax.terms import Const, Index, Term
from susptype.unify.patterns import Unifier, unknown

#: The recursion over a pattern goes no deeper. What lies below is left to the unifier.
_DEEPEST: Final = 12
#: How many parts of a goal are searched for an unknown.
_NEAR: Final = 60


class Pattern:
    """A part of a head: the clause's variable number `slot`, a `constant` with its `args`, or else
    a `term` that is left to the unifier."""

    def __init__(self, term: Term, variables: int, depth: int = 0) -> None:
        head, args = spine(term)
        self.term: Final = term
        self.slot: Final[int] = variables - term.index if isinstance(term, Index) else -1
        self.constant: Const | None = head if isinstance(head, Const) and depth < _DEEPEST else None
        self.args: list[Pattern] = []
        if self.constant is not None:
            self.args = [Pattern(arg, variables, depth + 1) for arg in args]
        #: Whether it has only variables and constants, and so can be built with no environment.
        self.is_simple: bool = self.slot >= 0 or self.constant is not None
        for part in self.args:
            self.is_simple = self.is_simple and part.is_simple


class Matcher:
    """A variable's first occurrence just takes the goal's value: no unknown, check or trail."""

    def __init__(self, unifier: Unifier) -> None:
        self._unifier: Final = unifier
        self._machine: Final = unifier.machine
        self._slots: list[Value | None] = []
        self._terms: Final[list[Term]] = []
        self._values: Final[list[Value]] = []
        #: Whether the last match took some term of the goal apart, and whether it made one up.
        self.has_read = self.has_built = False
        #: If this is watched for: whether what it made up lies inside one of the goal's arguments.
        self.watches_growth = self.has_grown = False
        self._args: list[Value] = []
        #: How many parts have been left to the unifier.
        self.unifications = 0

    def match(self, head: Pattern, variables: int, args: list[Value]) -> bool:
        """Match the first-order part of a clause's `head`. `environment` does the rest."""
        if self._terms:
            self._terms.clear()
            self._values.clear()
        self._slots, self.has_read, self.has_built = [None] * variables, False, False
        if self.watches_growth:
            self._args, self.has_grown = args, False
        patterns, number = head.args, 0
        while number < len(args) and self._match(patterns[number], args[number]):
            number += 1
        return number == len(args)

    def environment(self, level: int) -> Frame | None:
        """That of the variables of the clause that has been matched, if its whole head unifies."""
        env, terms = ROOT, self._terms
        for value in self._slots:
            env = push(of_atom(unknown(level)) if value is None else value, env)
        while terms:
            self.unifications += 1
            if not self._unifier.unify(Value(terms.pop(), env, None), self._values.pop()):
                return None
        return env

    def match_fact(self, fact: Value, args: list[Value]) -> bool:
        """Unify the arguments of an evaluated atom with `args`."""
        stuck, number = fact.stuck, len(args)
        while number > 0 and stuck is not None and stuck.arg is not None:
            number -= 1
            if not self._unifier.unify(stuck.arg, args[number]):
                return False
            stuck = stuck.fun
        return number == 0 and stuck is not None and stuck.arg is None

    def _match(self, pattern: Pattern, value: Value) -> bool:
        if pattern.slot >= 0:
            known = self._slots[pattern.slot]
            if known is None:
                self._slots[pattern.slot] = value
                return True
            return self._unifier.unify(known, value)
        constant = pattern.constant
        value = self._machine.whnf(value)
        stuck = value.stuck
        if constant is not None and stuck is not None:
            atom = stuck.head
            if atom.kind != FLEXIBLE:
                symbol = atom.term
                if atom.kind != RIGID or not isinstance(symbol, Const):
                    return False
                return symbol.name == constant.name and self._parts(pattern.args, stuck)
            self.has_built = True
            if self.watches_growth and not self.has_grown:
                self.has_grown = self._is_inside(atom)
            if stuck.fun is None and pattern.is_simple:
                return self._unifier.unify(value, self._built(pattern, atom.level))
        self._terms.append(pattern.term)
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

    def _parts(self, patterns: list[Pattern], stuck: Stuck) -> bool:
        number = len(patterns)
        self.has_read = self.has_read or number > 0
        while number > 0:
            number -= 1
            fun, arg = stuck.fun, stuck.arg
            if fun is None or arg is None or not self._match(patterns[number], arg):
                return False
            stuck = fun
        return stuck.fun is None

    def _built(self, pattern: Pattern, level: int) -> Value:
        """A new variable gets the `level` of the unknown that is to hold it."""
        constant = pattern.constant
        if constant is None:
            value = self._slots[pattern.slot]
            if value is None:
                value = self._slots[pattern.slot] = of_atom(unknown(level))
            return value
        value = self._machine.leaf(constant, ROOT)
        stuck = value.stuck
        if not pattern.args or stuck is None:
            return value
        for part in pattern.args:
            stuck = Stuck(stuck.head, stuck, self._built(part, level))
        return Value(NOTHING, ROOT, stuck)
