"""η-contraction of canonical normal forms."""

from __future__ import annotations

from susptype.reduce.readback import canonical_suspension
from susptype.support.errors import Unsupported
from susptype.syntax.node import GRAFTABLE
from susptype.syntax.shapes import is_closed
from susptype.syntax.terms import App, Cons, Env, Index, Lam, Meta, Susp, Term, index
from susptype.syntax.walk import Recursion, run


class _Binder:
    def __init__(self) -> None:
        self.uses = 0
        self.dropped = False
        self.depth = 0


class _Contraction:
    """Two linear passes: the first decides which binders go, and the second renumbers."""

    def __init__(self) -> None:
        self.scope: list[_Binder] = []
        self.binders: list[_Binder] = []
        self.depth = 0

    def decide(self, t: Term) -> Recursion[list[_Binder | None]]:
        """Count the uses of binders. Give the spine that `t` contracts to: its head, then its
        arguments, each as the binder that it is the variable of, or None."""
        if isinstance(t, Index):
            if t.index > len(self.scope):
                return [None]
            self.scope[-t.index].uses += 1
            return [self.scope[-t.index]]
        if isinstance(t, App):
            fun: list[_Binder | None] = yield self.decide(t.fun)
            arg = yield self.decide(t.arg)
            fun.append(arg[0] if len(arg) == 1 else None)
            return fun
        if isinstance(t, Lam):
            binder = _Binder()
            self.binders.append(binder)
            self.scope.append(binder)
            body: list[_Binder | None] = yield self.decide(t.body)
            self.scope.pop()
            binder.dropped = len(body) > 1 and body[-1] is binder and binder.uses == 1
            if not binder.dropped:
                return [None]
            body.pop()
            return body
        if t.flags & GRAFTABLE:
            # The meta variable can see every binder that its suspension does not skip.
            terms, nl = _graft(t)[1:]
            for seen in self.scope[: max(0, len(self.scope) - nl)]:
                seen.uses += 2
            for term in terms:
                yield self.decide(term)
        return [None]

    def renumbered(self, number: int) -> int:
        """What the index `number` becomes."""
        if number > len(self.scope):
            return number - len(self.scope) + self.depth
        return self.depth - self.scope[-number].depth + 1

    def rebuild(self, t: Term) -> Recursion[Term]:
        if isinstance(t, Index):
            return index(max(1, self.renumbered(t.index)))
        if isinstance(t, App):
            fun = yield self.rebuild(t.fun)
            return App(fun, (yield self.rebuild(t.arg)))
        if isinstance(t, Lam):
            binder = self.binders.pop()
            self.depth += not binder.dropped
            binder.depth = self.depth
            self.scope.append(binder)
            body: Term = yield self.rebuild(t.body)
            self.scope.pop()
            self.depth -= not binder.dropped
            if binder.dropped and isinstance(body, App):
                return body.fun
            return Lam(body, t.name, t.annotation)
        if is_closed(t):
            return t
        meta, terms, nl = _graft(t)
        rebuilt: list[Term] = []
        for term in terms:
            rebuilt.append((yield self.rebuild(term)))
        return canonical_suspension(meta, rebuilt, self.renumbered(nl + 1) - 1)


def _graft(t: Term) -> tuple[Term, list[Term], int]:
    """The meta variable, entries and `nl` of a canonical suspension."""
    if isinstance(t, Meta):
        return t, [], 0
    if not isinstance(t, Susp):
        raise Unsupported("η-contraction takes a normal form")
    terms: list[Term] = []
    env: Env = t.env
    while isinstance(env, Cons):
        terms.append(env.term)
        env = env.rest
    return t.term, terms, t.nl


def eta_contract(term: Term) -> Term:
    """The η-normal form of a term in canonical normal form."""
    contraction = _Contraction()
    run(contraction.decide(term))
    if not any([binder.dropped for binder in contraction.binders]):
        return term
    contraction.binders.reverse()
    return run(contraction.rebuild(term))
