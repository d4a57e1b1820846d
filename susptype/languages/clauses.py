"""Hereditary Harrop clauses, taken apart into a head and conditions."""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import Any, Final

from susptype.reduce.conversion import normalize
from susptype.syntax.errors import CheckFailed, Location
from susptype.syntax.node import CONSTANT, REDEX, SUSPENSION
from susptype.syntax.terms import NIL, App, Const, Lam, Susp, Term, index, spine
from susptype.syntax.walk import bind_metas, metas, nodes


class Clause:
    """For all of `variables` unknowns, `head` holds if each of `conditions` does.

    The unknowns are de Bruijn indices. A condition comes with how many of them it sits under.
    """

    def __init__(
        self,
        variables: int,
        head: Term,
        conditions: list[tuple[Term, int]],
        location: Location | None,
    ) -> None:
        self.variables: Final = variables
        self.head: Final = head
        self.conditions: Final = conditions
        self.location: Final = location
        symbol, args = spine(head)
        self.symbol: Final = symbol
        #: The predicate's name, or "" where the head is a variable of an assumed clause.
        self.predicate: Final = symbol.name if isinstance(symbol, Const) else ""
        #: For each argument, the constant at its head, or "": what clauses are indexed on.
        self.keys: Final = [_key(arg) for arg in args]
        self.cuts: Final = any([has_cut(condition) for condition, _ in conditions])

    def map(self, change: Callable[[Term], Term]) -> Clause:
        """This clause with `change` applied to its terms; itself, if they stay as they are."""
        head, conditions = change(self.head), [(change(t), n) for t, n in self.conditions]
        if head is self.head and conditions == self.conditions:
            return self
        return Clause(self.variables, head, conditions, self.location)

    def __reduce__(self) -> tuple[Any, ...]:
        return Clause, (self.variables, self.head, self.conditions, self.location)


def _key(term: Term) -> str:
    while isinstance(term, App):
        term = term.fun
    return term.name if isinstance(term, Const) else ""


def has_cut(term: Term) -> bool:
    return any([isinstance(node, Const) and node.name == "!" for node in nodes(term, CONSTANT)])


def split(
    term: Term, variables: int, builtin: Container[str], location: Location | None
) -> list[Clause]:
    """The clauses that a β-normal formula stands for, under `variables` unknowns."""
    clauses: list[Clause] = []
    todo: list[tuple[Term, int, list[tuple[Term, int]]]] = [(term, variables, [])]
    while todo:
        term, count, conditions = todo.pop()
        head, args = spine(term)
        name = head.name if isinstance(head, Const) and head.name in builtin else ""
        if name in (",", "&") and len(args) == 2:
            todo.extend([(args[1], count, conditions), (args[0], count, conditions)])
        elif name in (":-", "<=", "=>") and len(args) == 2:
            conclusion, condition = (args[1], args[0]) if name == "=>" else (args[0], args[1])
            todo.append((conclusion, count, [(condition, count), *conditions]))
        elif name == "pi" and len(args) == 1:
            body = args[0]
            body = (
                body.body
                if isinstance(body, Lam)
                else normalize(App(Susp(body, 0, 1, NIL), index(1)))
            )
            todo.append((body, count + 1, conditions))
        elif name:
            what = {";": "a disjunction", "sigma": "an existential"}.get(
                name, f"the built-in `{name}`"
            )
            raise CheckFailed(f"{what} cannot be the head of a clause")
        elif not isinstance(head, Const) and head.scope <= count:
            raise CheckFailed("the head of a clause must be a constant, not a variable")
        else:
            clauses.append(Clause(count, term, conditions, location))
    return clauses


def clauses_of(
    term: Term, builtin: Container[str], location: Location | None = None
) -> list[Clause]:
    """The clauses of a closed formula, whose meta variables are quantified."""
    if term.flags & (REDEX | SUSPENSION):
        term = normalize(term)
    names = [meta.name for meta in metas(term)]
    return split(bind_metas(term, names), len(names), builtin, location)
