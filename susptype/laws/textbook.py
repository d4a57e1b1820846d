"""What an expression means, by the paper's substitution `S` on plain de Bruijn terms.

This shares nothing with the rules or the machine, which are measured against it.
"""

from __future__ import annotations

from typing import Any, Final, TypeAlias

from susptype.support.errors import LimitExceeded
from susptype.syntax.node import GRAFTABLE, REDEX, Node
from susptype.syntax.shapes import apply, spine
from susptype.syntax.terms import (
    App,
    Cons,
    Const,
    Env,
    Index,
    Lam,
    Merge,
    Meta,
    Susp,
    Term,
    index,
    monus,
)
from susptype.syntax.walk import Recursion, fold, run

#: `(terms, k)` is the infinite sequence of `terms`, and then `#(k + 1), #(k + 2), ...`.
Sequence: TypeAlias = tuple[list[Term], int]

_MAX_NODES: Final = 2_000_000


class Textbook:
    """Substitution with a budget. `?X` means a new constant applied to `width` indices."""

    def __init__(self, width: int = 0, budget: int = _MAX_NODES) -> None:
        self.width: Final = width
        self.budget = budget

    def substitute(
        self, term: Term, terms: list[Term], shift: int, depth: int = 0
    ) -> Recursion[Term]:
        """`S(term; terms, #(shift + 1), ...)`, under `depth` binders."""
        self.budget -= 1
        if self.budget < 0:
            raise LimitExceeded("the textbook substitution did not finish within its limit")
        if term.scope <= depth:
            return term
        if isinstance(term, App):
            fun = yield self.substitute(term.fun, terms, shift, depth)
            return App(fun, (yield self.substitute(term.arg, terms, shift, depth)))
        if isinstance(term, Lam):
            return Lam((yield self.substitute(term.body, terms, shift, depth + 1)))
        assert isinstance(term, Index)
        number = term.index - depth
        if number > len(terms):
            return index(number - len(terms) + shift + depth)
        lifted: Term = yield self.substitute(terms[number - 1], [], depth)
        return lifted

    def meaning(self, term: Term) -> Term:
        return run(self._term(term))

    def _term(self, t: Term) -> Recursion[Term]:
        self.budget -= 1
        if self.budget < 0:
            raise LimitExceeded("the textbook substitution did not finish within its limit")
        if isinstance(t, App):
            fun = yield self._term(t.fun)
            return App(fun, (yield self._term(t.arg)))
        if isinstance(t, Lam):
            return Lam((yield self._term(t.body)))
        if isinstance(t, Susp):
            terms, shift = yield self._env(t.env, t.nl)
            body = yield self._term(t.term)
            result: Term = yield self.substitute(body, terms, shift)
            return result
        if isinstance(t, Meta) and t.graftable:
            return apply(Const(f"?{t.name}"), [index(i + 1) for i in range(self.width)])
        return t

    def _env(self, e: Env, level: int) -> Recursion[Sequence]:
        if isinstance(e, Cons):
            terms, shift = yield self._env(e.rest, e.level)
            first: Sequence = ([(yield self._term(e.term)), *terms], shift)
            second: Sequence = ([], level - e.level)
        elif isinstance(e, Merge):
            first = yield self._env(e.inner, e.nl)
            second = yield self._env(e.outer, level - monus(e.nl, e.ol))
        else:
            return [], level
        composed: list[Term] = []
        for term in first[0]:
            composed.append((yield self.substitute(term, second[0], second[1])))
        return composed + second[0][first[1] :], second[1] + monus(first[1], len(second[0]))

    def contract(self, redex: Term) -> Term | None:
        """The β-contraction at the root."""
        if isinstance(redex, App) and isinstance(redex.fun, Lam):
            return run(self.substitute(redex.fun.body, [redex.arg], 0))
        return None

    def normal_form(self, term: Term) -> Term:
        """Normal-order reduction."""
        return run(self._normal(term))

    def _normal(self, term: Term) -> Recursion[Term]:
        self.budget -= 1
        if not term.flags & REDEX:
            return term
        head, args = spine(term)
        args.reverse()
        while isinstance(head, Lam) and args:
            head, more = spine((yield self.substitute(head.body, [args.pop()], 0)))
            args.extend(more[::-1])
        if isinstance(head, Lam):
            return Lam((yield self._normal(head.body)))
        while args:
            head = App(head, (yield self._normal(args.pop())))
        return head


def _reach(node: Node, below: list[Any]) -> int:
    """A bound on how many indices are treated one by one, on any path."""
    if isinstance(node, Susp):
        return int(below[0] + below[1]) + node.ol
    deepest: int = max([0, *below])
    return deepest + isinstance(node, Lam)


def textbook_for(*terms: Term, budget: int = _MAX_NODES) -> Textbook:
    """One wide enough to tell apart any two substitutions on these terms' meta variables."""
    width = max([0, *[fold(term, _reach) + 1 for term in terms if term.flags & GRAFTABLE]])
    if width > 10_000:
        raise LimitExceeded(
            "the substitutions on a graftable meta variable are too long to compare"
        )
    return Textbook(width, budget)
