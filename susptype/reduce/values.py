"""The machine's data: suspended terms, their environments, and stuck applications.

A `Value` is a suspension `[[term, ol, nl, env]]` that has no need of `ol` and `nl`. Variables are
numbered from the root instead of from the leaf (the binder at depth 3 is always variable 3, and
the free `#1` is variable 0), so nothing is renumbered when a value moves under a binder.
"""

from __future__ import annotations

from typing import Final, TypeAlias

from mypy_extensions import mypyc_attr

from susptype.syntax.terms import Const, Meta, Term

#: Stands in for a term that is not needed any more, or not at all.
NOTHING: Final = Const("")
UNNAMED: Final = Meta("_")
#: Starts the name of a meta variable that is a new unknown each time that it is evaluated.
WILDCARD: Final = "_ any "


@mypyc_attr(free_list_len=1)
class Frame:
    """An environment: `value`, then `rest`. At its end there is no value, only free variables.

    `depth` is the number of entries, less the number of free variables that are skipped. `jump`
    works as in `Context`, and makes look-up logarithmic.
    """

    __slots__ = ("depth", "jump", "rest", "value")

    def __init__(
        self, value: Value | None, rest: Frame | None, jump: Frame | None, depth: int
    ) -> None:
        self.value: Final = value
        self.rest: Final = rest
        self.jump: Final = jump
        self.depth: Final = depth


@mypyc_attr(free_list_len=1)
class Value:
    """`term` under `env`, until it is evaluated; then an abstraction under `env`, or `stuck`."""

    __slots__ = ("env", "stuck", "term")

    def __init__(self, term: Term, env: Frame, stuck: Stuck | None) -> None:
        self.term = term
        self.env = env
        self.stuck = stuck


#: A constant or a meta variable that stays as it is.
RIGID: Final = 0
#: A variable of the term that is being read, known by its level.
BOUND: Final = 1
#: A variable that unification or proof search has introduced, known by its identity.
LOCAL: Final = 2
#: An unknown, which may be bound to a value whose variables have at most its level.
FLEXIBLE: Final = 3


@mypyc_attr(free_list_len=1)
class Atom:
    """What a stuck term has at its head. `term` is how it is written, unless it is `BOUND`.

    A graftable meta variable keeps its `env`. So does an abstraction, when β is switched off.
    """

    __slots__ = ("binding", "env", "epoch", "key", "kind", "level", "number", "term")

    def __init__(self, kind: int, term: Term, env: Frame | None, level: int) -> None:
        self.kind: Final = kind
        self.term: Final = term
        #: A constant's name, or " " for what equals no constant.
        self.key: Final = term.name if kind == RIGID and isinstance(term, Const) else " "
        self.env: Final = env
        self.level: Final = level
        self.binding: Value | None = None
        self.epoch = 0
        #: The value of an integer literal, once arithmetic has needed it.
        self.number: int | None = None


@mypyc_attr(free_list_len=1)
class Stuck:
    """`head` alone, or `fun` applied to `arg`."""

    __slots__ = ("arg", "fun", "head")

    def __init__(self, head: Atom, fun: Stuck | None, arg: Value | None) -> None:
        self.head: Final = head
        self.fun: Final = fun
        self.arg: Final = arg


#: A tuple is quicker to make than a list.
Arguments: TypeAlias = tuple[Value, ...]

ROOT: Final = Frame(None, None, None, 0)
#: An environment shorter than this needs no jumps.
SHORT: Final = 32


def push(value: Value, rest: Frame) -> Frame:
    near = rest.jump
    if near is not None and not 0 <= rest.depth < SHORT:
        far = near.jump
        if far is not None and rest.depth - near.depth == near.depth - far.depth:
            return Frame(value, rest, far, rest.depth + 1)
    return Frame(value, rest, rest, rest.depth + 1)


def drop(env: Frame, count: int) -> Frame:
    goal = env.depth - count
    while env.depth > goal:
        jump, rest = env.jump, env.rest
        if jump is None or rest is None:
            return Frame(None, None, None, goal)
        env = jump if jump.depth >= goal else rest
    return env


def look_up(env: Frame, index: int) -> Value:
    if index == 1 and env.value is not None:
        return env.value
    if index > 8:
        env = drop(env, index - 1)
        index = 1
    while index > 1 and env.rest is not None:
        env = env.rest
        index -= 1
    value = env.value
    return variable(env.depth - index + 1) if value is None else value


def of_atom(atom: Atom) -> Value:
    return Value(NOTHING, ROOT, Stuck(atom, None, None))


_VARIABLES: Final = [of_atom(Atom(BOUND, NOTHING, None, level)) for level in range(128)]


def variable(level: int) -> Value:
    return _VARIABLES[level] if 0 <= level < 128 else of_atom(Atom(BOUND, NOTHING, None, level))


def delay(term: Term, env: Frame = ROOT) -> Value:
    return Value(term, env, None)


def arguments(stuck: Stuck) -> list[Value]:
    args: list[Value] = []
    while stuck.fun is not None and stuck.arg is not None:
        args.append(stuck.arg)
        stuck = stuck.fun
    args.reverse()
    return args


def entries(env: Frame) -> tuple[list[Value], int]:
    """An environment's values, and how many free variables it skips."""
    values: list[Value] = []
    while env.rest is not None and env.value is not None:
        values.append(env.value)
        env = env.rest
    return values, -env.depth


def wildcard(env: Frame) -> Value:
    """A new unknown that may hold whatever the variables of `env` may hold, and those too."""
    levels = [value.stuck.head.level for value in entries(env)[0] if value.stuck is not None]
    return of_atom(Atom(FLEXIBLE, UNNAMED, None, max([0, *levels])))
