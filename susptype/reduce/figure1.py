"""Figure 1 of the paper, as printed and in its order, with r7 from its section 2.4."""

from __future__ import annotations

from typing import Final

from susptype.reduce.rule import Rule, RuleSet
from susptype.syntax.terms import (
    NIL,
    App,
    Cons,
    Const,
    Env,
    Index,
    Lam,
    Merge,
    Meta,
    Nil,
    Susp,
    Term,
    index,
    monus,
)


def beta_s(t: App) -> Term | None:
    """(\\t1) t2  ->  [[t1, 1, 0, (t2, 0) :: nil]]"""
    if isinstance(t.fun, Lam):
        return Susp(t.fun.body, 1, 0, Cons(t.arg, 0, NIL))
    return None


def r1(s: Susp) -> Term | None:
    """[[c, ol, nl, e]]  ->  c"""
    return s.term if isinstance(s.term, Const) else None


def r2(s: Susp) -> Term | None:
    """[[#i, 0, nl, nil]]  ->  #(i + nl)"""
    if isinstance(s.term, Index) and isinstance(s.env, Nil):
        return index(s.term.index + s.nl)
    return None


def r3(s: Susp) -> Term | None:
    """[[#1, ol, nl, (t, l) :: e]]  ->  [[t, 0, nl - l, nil]]"""
    if isinstance(s.term, Index) and s.term.index == 1 and isinstance(s.env, Cons):
        return Susp(s.env.term, 0, s.nl - s.env.level, NIL)
    return None


def r4(s: Susp) -> Term | None:
    """[[#i, ol, nl, (t, l) :: e]]  ->  [[#(i - 1), ol - 1, nl, e]]   if i > 1"""
    if isinstance(s.term, Index) and s.term.index > 1 and isinstance(s.env, Cons):
        return Susp(index(s.term.index - 1), s.ol - 1, s.nl, s.env.rest)
    return None


def r5(s: Susp) -> Term | None:
    """[[t1 t2, ol, nl, e]]  ->  [[t1, ol, nl, e]] [[t2, ol, nl, e]]"""
    if isinstance(s.term, App):
        return App(Susp(s.term.fun, s.ol, s.nl, s.env), Susp(s.term.arg, s.ol, s.nl, s.env))
    return None


def r6(s: Susp) -> Term | None:
    """[[\\t, ol, nl, e]]  ->  \\[[t, ol + 1, nl + 1, (#1, nl + 1) :: e]]"""
    if isinstance(s.term, Lam):
        body = Susp(s.term.body, s.ol + 1, s.nl + 1, Cons(index(1), s.nl + 1, s.env))
        return Lam(body, s.term.name, s.term.annotation)
    return None


def r7(s: Susp) -> Term | None:
    """[[X, ol, nl, e]]  ->  X   if X is a logical meta variable"""
    return s.term if isinstance(s.term, Meta) and not s.term.graftable else None


def m1(s: Susp) -> Term | None:
    """[[[[t, ol1, nl1, e1]], ol2, nl2, e2]]  ->  [[t, ol', nl', {{e1, nl1, ol2, e2}}]]"""
    first = s.term
    if isinstance(first, Susp):
        ol = first.ol + monus(s.ol, first.nl)
        nl = s.nl + monus(first.nl, s.ol)
        return Susp(first.term, ol, nl, Merge(first.env, first.nl, s.ol, s.env))
    return None


def m2(m: Merge) -> Env | None:
    """{{e1, nl1, 0, nil}}  ->  e1"""
    return m.inner if isinstance(m.outer, Nil) else None


def m3(m: Merge) -> Env | None:
    """{{nil, 0, ol2, e2}}  ->  e2"""
    return m.outer if isinstance(m.inner, Nil) and m.nl == 0 else None


def m4(m: Merge) -> Env | None:
    """{{nil, nl1, ol2, (t, l) :: e2}}  ->  {{nil, nl1 - 1, ol2 - 1, e2}}   if nl1 >= 1"""
    if isinstance(m.inner, Nil) and isinstance(m.outer, Cons) and m.nl >= 1:
        return Merge(m.inner, m.nl - 1, m.ol - 1, m.outer.rest)
    return None


def m5(m: Merge) -> Env | None:
    """{{(t, n) :: e1, nl1, ol2, (s, l) :: e2}}  ->  {{(t, n) :: e1, nl1 - 1, ol2 - 1, e2}}

    if nl1 > n
    """
    if isinstance(m.inner, Cons) and isinstance(m.outer, Cons) and m.nl > m.inner.level:
        return Merge(m.inner, m.nl - 1, m.ol - 1, m.outer.rest)
    return None


def m6(m: Merge) -> Env | None:
    """{{(t, n) :: e1, n, ol2, e}}  ->  ([[t, ol2, l, e]], l + monus(n, ol2)) :: {{e1, n, ol2, e}}

    where e is (s, l) :: e2
    """
    if isinstance(m.inner, Cons) and isinstance(m.outer, Cons) and m.nl == m.inner.level:
        entry = Susp(m.inner.term, m.ol, m.outer.level, m.outer)
        level = m.outer.level + monus(m.nl, m.ol)
        return Cons(entry, level, Merge(m.inner.rest, m.nl, m.ol, m.outer))
    return None


#: The rules of figure 1, and r7, as a `RuleSet`.
RULES: Final = RuleSet(
    [
        Rule("beta_s", beta_s, kind="beta", head=App, reach=1),
        Rule("r1", r1, kind="read", head=Susp, reach=1),
        Rule("r2", r2, kind="read", head=Susp, reach=1),
        Rule("r3", r3, kind="read", head=Susp, reach=1),
        Rule("r4", r4, kind="read", head=Susp, reach=1),
        Rule("r5", r5, kind="read", head=Susp, reach=1),
        Rule("r6", r6, kind="read", head=Susp, reach=1),
        Rule("r7", r7, kind="read", head=Susp, reach=1),
        Rule("m1", m1, kind="merge", head=Susp, reach=1),
        Rule("m2", m2, kind="merge", head=Merge, reach=1),
        Rule("m3", m3, kind="merge", head=Merge, reach=1),
        Rule("m4", m4, kind="merge", head=Merge, reach=1),
        Rule("m5", m5, kind="merge", head=Merge, reach=1),
        Rule("m6", m6, kind="merge", head=Merge, reach=1),
    ]
)
