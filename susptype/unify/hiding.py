"""What typing can say of a unifier when some constant hides a type.

Terms carry no types. With `p : A -> o`, the sides of `p X = p Y` have one type even if `X : a` and
`Y : b`. The candidate `X := Y` is then ill typed, and yet the problem has a solution if one
polymorphic term has both types. So an ill-typed candidate refutes nothing by itself. What does is
its *outline*: the part of it that every instance keeps, up to βη and annotations.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from susptype.reduce.conversion import normalize
from susptype.syntax.node import CONSTANT, LOGICAL
from susptype.syntax.shapes import apply, spine, split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Lam, Meta, Term
from susptype.syntax.types import Type, TypeCon, TypeVar
from susptype.syntax.walk import Recursion, erase_types, nodes, run, type_variables
from susptype.unify.naming import Naming


def hides_types(problem: Term, signature: Signature | None) -> bool:
    """Whether some constant's result type leaves the types of its arguments open."""
    if signature is None:
        return False
    names = {node.name for node in nodes(problem, CONSTANT) if isinstance(node, Const)}
    if names & signature.definitions.keys():
        names = set(signature.constants)
    return any(_hides(signature.constants[name]) for name in names & signature.constants.keys())


def _hides(scheme: Type) -> bool:
    target = split_arrows(scheme)[1]
    return isinstance(target, TypeVar) or len(type_variables(target)) < len(type_variables(scheme))


def barest(value: Term) -> Term:
    """Of the terms that are convertible with `value`, the one that has the most types."""
    return erase_types(normalize(value, eta=True))


class Outline:
    """Replaces each part of a normal form that an instance could change by a new unknown."""

    def __init__(self, naming: Naming) -> None:
        self._naming = naming
        #: For each unknown that stood alone, the new ones that stand in its places.
        self._copies: dict[str, list[str]] = {}

    def of(self, value: Term) -> Term:
        return run(self._visit(barest(value)))

    def _visit(self, term: Term) -> Recursion[Term]:
        if not term.flags & LOGICAL:
            return term
        head, args = spine(term)
        if isinstance(head, Meta | Lam):  # an instance of an abstraction might η-contract
            name = self._naming.fresh("Part")
            if isinstance(term, Meta):
                self._copies.setdefault(term.name, [term.name]).append(name)
            return Meta(name)
        parts: list[Term] = []
        for arg in args:
            parts.append((yield self._visit(arg)))
        return apply(head, parts)

    def needs_the_impossible(
        self, types: dict[str, Type], rigid: set[str], signature: Signature
    ) -> bool:
        """Whether, given the outline's `types`, one term would need two that no term has."""
        for names in self._copies.values():
            found = [types[name] for name in names if name in types]
            shapes = {(type(t), t.label()): t for t in found if not is_open(t, rigid)}
            for pair in combinations(shapes.values(), 2):
                if not _some_constant_gives(pair, signature):
                    return True
        return False


def is_open(type_: Type, rigid: set[str]) -> bool:
    """Whether a solution is still free to choose this type, and so to make it a function type."""
    return isinstance(type_, TypeVar) and type_.name not in rigid


def _some_constant_gives(targets: Iterable[Type], signature: Signature) -> bool:
    """Only a constant whose result is a type variable heads terms of differently shaped types."""
    for name, scheme in signature.constants.items():
        if isinstance(split_arrows(scheme)[1], TypeVar) and name not in signature.definitions:
            allowed = signature.overloads.get(name)
            if allowed is None or all(isinstance(t, TypeCon) and t in allowed for t in targets):
                return True
    return False
