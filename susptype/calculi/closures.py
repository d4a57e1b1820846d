"""The two forms that λυ and λσ have in common."""

from __future__ import annotations

from susptype.calculi.triples import Triple
from susptype.syntax.context import Context
from susptype.syntax.forms import Premises, Substitution, TermForm
from susptype.syntax.terms import Term


class Closure(TermForm):
    """`a[s]`: the term `a` under the substitution `s`."""

    term: Term
    sub: Substitution
    notation = "$term[$sub]"
    head_children = 2

    def typing(self, context: Context) -> Premises:
        inner = yield "sub", context
        return (yield "term", inner)

    def meaning(self, term: Term, sub: Triple) -> Term:
        return sub.over(term)


class Shift(Substitution):
    """`↑`, which adds 1 to every index."""

    notation = "^", "↑"
    latex = r"{\uparrow}"

    def typing(self, context: Context) -> Context:
        return context.drop(1)

    def meaning(self) -> Triple:
        return Triple(nl=1)


SHIFT = Shift()
