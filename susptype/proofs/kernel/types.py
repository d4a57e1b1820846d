"""Simple types for the checker's terms. A step on a term, or on an implication, needs them.

A type is a term too: a kind with its arguments, an arrow, or a variable.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from itertools import count
from typing import Final, NamedTuple

from susptype.proofs.kernel.terms import LAMBDA, Expr, Role, Var, leaf, parts, substitute, variables
from susptype.proofs.kernel.unification import Equation, has_role, unify

ARROW: Final = " ->"
#: The kinds that an overloaded constant can make. No proof splits their terms.
_NUMERIC: Final = ("int", "real")


class Kinds(NamedTuple):
    """What the signature says of its terms."""

    #: The type of a constant or a connective, in which every variable is an unknown; or None.
    scheme: Callable[[str], Expr | None]
    #: The constructors of each kind that has closed terms, and no terms but theirs.
    constructors: Mapping[str, tuple[str, ...]]
    #: For each kind for which that is known, all the kinds that a term of it can have inside.
    inside: Mapping[str, frozenset[str]]
    #: The constants whose result has any type by their scheme, but is really of a numeric kind.
    overloaded: frozenset[str] = frozenset()

    def may_hold(self, type_: Expr, kind: str) -> bool:
        """Whether a term of `type_` may have a part whose type is of this `kind`."""
        for head, _ in parts(type_):
            if head != ARROW and (head not in self.inside or kind in self.inside[str(head)]):
                return True
        return False


def arrow(domain: Expr, target: Expr) -> Expr:
    return (ARROW, (domain, target))


def domains_of(type_: Expr) -> tuple[list[Expr], Expr]:
    """The types of a function's arguments, and that of its result."""
    domains = []
    while type_[0] == ARROW:
        domains.append(type_[1][0])
        type_ = type_[1][1]
    return domains, type_


def kind_of(type_: Expr) -> str:
    """The kind at the head of a type, or "" for an arrow or a variable."""
    head = type_[0]
    return head if isinstance(head, str) and head != ARROW else ""


class _Constraints:
    """Collects the equations between types that make some terms well typed."""

    def __init__(self, kinds: Kinds, known: Mapping[Var, Expr]) -> None:
        taken = max((variable.number for variable in variables(*known.values())), default=-1)
        self._kinds, self._numbers = kinds, count(taken + 1)
        self.types = dict(known)
        self.equations: list[Equation] = []
        #: The types of the results of overloaded constants.
        self.numeric: list[Expr] = []

    def _unknown(self) -> Expr:
        return leaf(Var(next(self._numbers), "", Role.UNKNOWN))

    def _of_head(self, head: str | int | Var, binders: tuple[Expr, ...]) -> Expr:
        if isinstance(head, int):
            return binders[head]
        if isinstance(head, Var):
            return self.types.setdefault(head, self._unknown())
        scheme = self._kinds.scheme(head)
        if scheme is None:
            self.equations.append((leaf("no"), leaf("type")))
            return self._unknown()
        type_ = substitute(scheme, {old: self._unknown() for old in variables(scheme)})
        if head in self._kinds.overloaded:
            self.numeric.append(domains_of(type_)[1])
        return type_

    def of(self, term: Expr, binders: tuple[Expr, ...] = ()) -> Expr:
        head, args = term
        if head == LAMBDA:
            domain = self._unknown()
            return arrow(domain, self.of(args[0], (domain, *binders)))
        type_ = self._of_head(head, binders)
        for arg in args:
            if type_[0] != ARROW:
                function = arrow(self._unknown(), self._unknown())
                self.equations.append((type_, function))
                type_ = function
            self.equations.append((type_[1][0], self.of(arg, binders)))
            type_ = type_[1][1]
        return type_


def typing(
    kinds: Kinds, terms: Iterable[Expr], known: Mapping[Var, Expr]
) -> dict[Var, Expr] | None:
    """The most general types of the variables of `terms`, or None if the terms have no types.

    An overloaded constant must be at a numeric type, or at one that is still free to be so.

    The `known` types stay as they are. A type variable in the result is universal, so that a later
    call cannot give it a value, and differs from those of `known` unless it has to be one of them.
    """
    constraints = _Constraints(kinds, known)
    for term in terms:
        constraints.of(term)
    solution = unify(constraints.equations, Role.UNKNOWN)
    if solution is None:
        return None
    for head, _ in map(solution.of, constraints.numeric):
        if head not in _NUMERIC and not has_role(head, Role.UNKNOWN):
            return None
    types = {variable: solution.of(type_) for variable, type_ in constraints.types.items()}
    fixed = {old: leaf(old._replace(role=Role.UNIVERSAL)) for old in variables(*types.values())}
    return {variable: substitute(type_, fixed) for variable, type_ in types.items()}
