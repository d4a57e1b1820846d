"""The checker's unifier. It loses no solution: what it cannot solve in full, it keeps."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from itertools import compress
from typing import NamedTuple

from susptype.proofs.kernel.terms import (
    LAMBDA,
    Expr,
    Role,
    Var,
    abstract,
    apply,
    leaf,
    parts,
    raised,
    substitute,
)

Equation = tuple[Expr, Expr]
New = Callable[[str, Role], Var]


class Solution(NamedTuple):
    """The equations hold exactly in those instances of `bindings` where the `stuck` ones do."""

    bindings: Mapping[Var, Expr]
    stuck: tuple[Equation, ...]

    def of(self, term: Expr) -> Expr:
        return substitute(term, self.bindings, True)


NOTHING = Solution({}, ())


def has_role(head: object, role: Role) -> bool:
    return isinstance(head, Var) and head.role is role


def _pattern(term: Expr, flexible: Role) -> list[Var] | None:
    """The arguments of a flexible variable, if they are distinct local names."""
    head, args = term
    if not has_role(head, flexible):
        return None
    names = [n for n, rest in args if isinstance(n, Var) and n.role is Role.LOCAL and not rest]
    return names if len(set(names)) == len(args) else None


def _binding(side: Expr, other: Expr, flexible: Role) -> dict[Var, Expr]:
    head, names = side[0], _pattern(side, flexible)
    if names is None or not isinstance(head, Var):
        return {}
    for inner, _ in parts(other):
        if inner == head or (has_role(inner, Role.LOCAL) and inner not in names):
            return {}
    return {head: abstract(names, other)}


def _clashes(side: Expr, other: Expr, flexible: Role) -> bool:
    """Whether every instance of `other` holds `side` itself, or a name that `side` cannot hold."""
    names = _pattern(side, flexible)
    todo = [] if names is None else [other]
    while todo:
        head, args = term = todo.pop()
        if term == side or (has_role(head, Role.LOCAL) and head not in (names or ())):
            return True
        todo += () if has_role(head, flexible) else args
    return False


def _pruning(side: Expr, other: Expr, flexible: Role, new: New | None) -> dict[Var, Expr]:
    """Take from a variable in `other` the names that the pattern `side` cannot hold.

    If its arguments are only names, it cannot use one without that name showing in `other`.
    """
    names = _pattern(side, flexible)
    todo = [other]
    while todo and names is not None and new is not None:
        head, args = todo.pop()
        if not (isinstance(head, Var) and head.role is flexible):
            todo += args
        elif all(not rest and (isinstance(a, int) or has_role(a, Role.LOCAL)) for a, rest in args):
            own = [Var(-1 - place, "x", Role.LOCAL) for place in range(len(args))]
            seen = [isinstance(arg, int) or arg in names for arg, _ in args]
            if not all(seen):
                return {head: abstract(own, raised(new(head.name, flexible), compress(own, seen)))}
    return {}


def unify(
    equations: Iterable[Equation], flexible: Role, start: Solution = NOTHING, new: New | None = None
) -> Solution | None:
    """Solve for the variables whose role is `flexible`. None means that there is no solution.

    Where universal variables are solved for, two parameters may also turn out to be the same.
    `new` makes a variable that occurs nowhere yet. Without it, more equations are kept.
    """
    bindings = dict(start.bindings)
    waiting = [*equations, *start.stuck]
    while True:
        before = len(bindings)
        todo: list[tuple[Expr, Expr, tuple[Var, ...]]] = [(*pair, ()) for pair in waiting[::-1]]
        waiting = []
        while todo:
            left, right, names = todo.pop()
            if left == right:
                continue
            if _are_alike(left, right):  # no value can change their heads
                pairs = zip(left[1][::-1], right[1][::-1], strict=True)
                todo += [(a, b, names) for a, b in pairs]
                continue
            left, right = substitute(left, bindings, True), substitute(right, bindings, True)
            (first, args), (second, others) = left, right
            if left == right:
                continue
            if found := _binding(left, right, flexible) or _binding(right, left, flexible):
                bindings |= found
            elif LAMBDA in (first, second):
                name = Var(-1 - len(names), "x", Role.LOCAL)
                todo.append((apply(left, [leaf(name)]), apply(right, [leaf(name)]), (*names, name)))
            elif has_role(first, flexible) or has_role(second, flexible):
                if _clashes(left, right, flexible) or _clashes(right, left, flexible):
                    return None
                bindings |= _pruning(left, right, flexible, new) or _pruning(
                    right, left, flexible, new
                )
                waiting.append((abstract(names, left), abstract(names, right)))
            elif len(args) == len(others) and _agree(first, second, flexible):
                if first != second and isinstance(first, Var):
                    bindings[first] = leaf(second)
                todo += [(a, b, names) for a, b in zip(args[::-1], others[::-1], strict=True)]
            else:
                return None
        if not waiting or len(bindings) == before:
            return Solution(bindings, tuple(waiting))


def _are_alike(left: Expr, right: Expr) -> bool:
    """Whether both terms are one constant, with the same number of arguments."""
    head = left[0]
    is_constant = isinstance(head, str) and head != LAMBDA
    return is_constant and head == right[0] and len(left[1]) == len(right[1])


def _agree(first: object, second: object, flexible: Role) -> bool:
    may_alias = flexible is Role.UNIVERSAL and has_role(first, Role.PARAMETER)
    return first == second or (may_alias and has_role(second, Role.PARAMETER))
