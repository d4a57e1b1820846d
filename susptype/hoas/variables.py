"""The variables of terms under construction: their names, and what is known of their types.

While a term is being built, a variable is a meta variable with a name of its own, and its binder
is an abstraction of that name. One pass, when the term is first looked at, turns them into indices.
So closing a binder costs nothing, and building is linear however deep the binders nest.
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from itertools import count, islice
from threading import Lock, local
from typing import Any, NamedTuple, TypeAlias
from weakref import WeakValueDictionary

from susptype.hoas import types
from susptype.support.errors import SusptypeError
from susptype.support.words import Word
from susptype.syntax.terms import Meta, Term
from susptype.syntax.types import Type

#: The free indices and the names of the meta variables in a term, or None if there are many.
Used: TypeAlias = frozenset[int | str] | None
#: What some terms use, by their identity. The term is kept, so that no other takes that identity.
Uses: TypeAlias = dict[int, tuple[Term, Used]]

_serials = count(1)
#: Every variable that exists, by the name of its node. A term keeps its own variables alive.
_by_name: WeakValueDictionary[str, Variable] = WeakValueDictionary()


def _start_process() -> None:
    """Choose what sets this process's variables apart from those that another one pickles."""
    global _process, _restoring
    _process, _restoring = os.urandom(12).hex(), Lock()


_process: str
_restoring: Lock
_start_process()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_start_process)


class EscapedVariable(SusptypeError):
    """A bound variable is used outside the Python function that received it."""


class Role(Word):
    BOUND = "bound"
    FRESH = "fresh"
    META = "meta"


class Rivals(NamedTuple):
    """The older `variables` and the `names` with which a new variable must not be confused."""

    variables: Callable[[], list[Variable]]
    names: tuple[Container[str], ...]


def _unused_name(hint: str, others: list[str], reserved: tuple[Container[str], ...]) -> str:
    """A name that is not `reserved`, and that no variable of the `others` has or is printed as."""
    taken = set(others)

    def is_reserved(name: str) -> bool:
        return any(name in names for names in reserved)

    def variants(name: str) -> Iterator[str]:
        numbered = (f"{name.rstrip('0123456789')}{number}" for number in count(1))
        return (new for new in numbered if new not in taken and not is_reserved(new))

    # Variables that are named alike, or as a constant is, are printed with numbers.
    for name, copies in Counter(others).items():
        if renamed := copies if is_reserved(name) else copies - 1:
            taken.update(list(islice(variants(name), renamed)))
    return next(variants(hint)) if hint in taken or is_reserved(hint) else hint


class Variable:
    """`kind` is a `Role`. A bound variable has `escaped` once its function returns."""

    #: Whether the user has stated its type.
    is_declared = False
    #: For a variable that was opened: what is known of the abstractions inside its binder.
    uses: Uses | None = None

    def __init__(self, hint: str, type_: Type, kind: str, name: str | None = None) -> None:
        self.serial = next(_serials)
        self.hint, self.type, self.kind = hint, types.generalise(type_), kind
        self.node = Meta(name or f"{hint}#{_process}.{self.serial}")
        #: Whether the type leaves something unknown, which each term may settle in its own way.
        self.loose = types.is_generic(self.type)
        #: The type of a bound variable, as far as the calls in its function have refined it.
        self.known = self.type
        #: The type that was written on the binder that this variable was opened from.
        self.annotation: Type | None = None
        #: The calls among which a bound variable's function runs.
        self.stack: Stack | None = None
        self.escaped = False
        #: Until the name is settled: what it must differ from.
        self.rivals: Rivals | None = None
        _by_name[self.node.name] = self

    @property
    def written(self) -> str:
        """The hint that it was made with, which a binder for it has too."""
        return self.node.name.partition("#")[0]

    @property
    def is_running(self) -> bool:
        return self.kind == Role.BOUND and not self.escaped

    def settle_name(self) -> str:
        """The name, which differs from its rivals. Whatever shows a variable must ask here.

        Finding the rivals reads a term, so it is put off until then.
        """
        todo = [self]
        while todo:
            variable = todo[-1]
            rivals = variable.rivals
            others = [] if rivals is None else rivals.variables()
            if unsettled := [other for other in others if other.rivals is not None]:
                todo += sorted(unsettled, key=lambda other: -other.serial)
                continue
            if rivals is not None:
                names = [other.hint for other in dict.fromkeys(others)]
                variable.hint = _unused_name(variable.written, names, rivals.names)
                variable.rivals = None
            todo.pop()
        return self.hint

    def __reduce__(self) -> tuple[Any, ...]:
        hint = self.settle_name()
        return restore_variable, (hint, self.type, self.kind, self.node.name, self.annotation)


def variable_named(name: str) -> Variable:
    return _by_name[name]


def living(names: Iterable[str]) -> list[Variable]:
    """Those of these variables that still exist. An environment may name one that no term has."""
    return [variable for name in names if (variable := _by_name.get(name)) is not None]


def restore_variable(
    hint: str, type_: Type, kind: str, name: str, annotation: Type | None
) -> Variable:
    """The variable that a pickle names. A bound one that this process lacks has escaped."""
    with _restoring:
        variable = _by_name.get(name)
        if variable is None:
            variable = Variable(hint, type_, kind, name)
            variable.annotation, variable.escaped = annotation, kind == Role.BOUND
        return variable


# The types of bound variables are refined while their functions run.


class Stack:
    """The calls that are under way in one thread, each inside the one before."""

    __slots__ = ("shared", "trail")

    def __init__(self) -> None:
        #: Each refined variable, with what was known of it before.
        self.trail: list[tuple[Variable, Type]] = []
        #: Whether a term has joined a variable of these calls with one of another thread's.
        self.shared = False


class _Current(local):
    stack: Stack | None = None


_current = _Current()


class Attempt:
    """The extent of one call. If it ends in an exception, its refinements are undone.

    After `succ(x)`, the variable `x` is known to be a number, and `fst(x)` is refused at once. That
    only makes errors early. A term's own typing is what keeps it well typed, so a term that
    outlives a refused call is safe although the refinements of that call are undone.
    """

    __slots__ = ("_mark", "_outer", "_stack")

    def __enter__(self) -> Stack:
        self._outer = _current.stack
        self._stack = _current.stack = self._outer or Stack()
        self._mark = len(self._stack.trail)
        return self._stack

    def __exit__(self, error: object, *_: object) -> None:
        _current.stack, trail = self._outer, self._stack.trail
        while error is not None and len(trail) > self._mark:
            variable, known = trail.pop()
            variable.known = known
        if self._outer is None:
            trail.clear()


def refine(demands: Mapping[Variable, Type]) -> None:
    """Remember what a call that has succeeded demands of the bound variables."""
    for variable, demand in demands.items():
        if not variable.is_running or (general := types.generalise(demand)) == variable.known:
            continue
        both = types.instance(general)
        if types.equate(both, types.instance(variable.known)):
            if _current.stack is not None:
                _current.stack.trail.append((variable, variable.known))
            variable.known = types.generalise(both)


class Heap(NamedTuple):
    """How the first release kept a term's variables. Its pickles name this class."""

    top: Variable
    rank: int = 1
    left: Heap | None = None
    right: Heap | None = None
