"""What each part of a goal is: a call, an assumed clause's head, or data."""

from __future__ import annotations

from collections.abc import Container, Iterator
from enum import Enum
from typing import NamedTuple

from susptype.judgments.clauses import body_of, split
from susptype.syntax.context import EMPTY, Context
from susptype.syntax.shapes import spine
from susptype.syntax.terms import Const, Index, Term
from susptype.syntax.types import TypeCon

_CONNECTIVES = (",", "&", ";", "not", "solve")
#: Stand-ins for the binders around a part: a `pi` goal gives a constant, any other an unknown.
_CONSTANT, _UNKNOWN = TypeCon("constant"), TypeCon("unknown")


class Role(Enum):
    CALLED = "called"
    ASSUMED = "assumed"


class Atom(NamedTuple):
    """An atomic formula in a goal. Its arguments are data."""

    role: Role
    head: Term
    args: list[Term]
    #: Whether the head is an unknown, and not a constant or the variable of a `pi` goal.
    is_flexible: bool


def atoms_of(goal: Term, builtin: Container[str]) -> Iterator[Atom]:
    """The atomic formulas of a β-normal goal. Raises `NotAClause` for a faulty assumption."""
    todo = [(goal, EMPTY)]
    while todo:
        term, binders = todo.pop()
        head, args = spine(term)
        name = head.name if isinstance(head, Const) and head.name in builtin else ""
        if name in _CONNECTIVES:
            todo += [(arg, binders) for arg in reversed(args)]
        elif name in ("pi", "sigma") and args:
            todo.append((body_of(args[-1]), binders.push(_CONSTANT if name == "pi" else _UNKNOWN)))
        elif name in ("=>", ":-") and len(args) == 2:
            assumed, conclusion = args if name == "=>" else args[::-1]
            todo.append((conclusion, binders))
            for clause in split(assumed, 0, builtin):
                yield _atom(Role.ASSUMED, clause.head, _under(binders, clause.variables))
                todo += [(part, _under(binders, count)) for part, count in clause.conditions]
        else:
            yield _atom(Role.CALLED, term, binders)


def _under(binders: Context, count: int) -> Context:
    return binders.extend([_UNKNOWN] * count)


def _atom(role: Role, term: Term, binders: Context) -> Atom:
    head, args = spine(term)
    is_bound = isinstance(head, Index) and head.index <= len(binders)
    is_rigid = isinstance(head, Const) or (is_bound and binders[head.scope - 1] is _CONSTANT)
    return Atom(role, head, args, not is_rigid)
