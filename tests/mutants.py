"""One-slip variants of the 14 rules, each made by one replacement in the source of figure 1."""

import inspect
import re
from pathlib import Path

import susptype as st
from susptype.reduce import figure1

SLIPS = [
    ("beta_s", "1, 0, Cons(t.arg, 0,", "1, 1, Cons(t.arg, 0,"),
    ("beta_s", "1, 0, Cons(t.arg, 0,", "1, 1, Cons(t.arg, 1,"),
    ("beta_s", "1, 0, Cons", "0, 1, Cons"),
    ("beta_s", "Susp(t.fun.body,", "Susp(t.fun,"),
    ("beta_s", "t.fun.body, 1, 0, Cons(t.arg,", "t.arg, 1, 0, Cons(t.fun.body,"),
    ("r1", "isinstance(s.term, Const)", "isinstance(s.term, (Const, Index))"),
    ("r1", "isinstance(s.term, Const)", "isinstance(s.term, (Const, Meta))"),
    ("r1", "isinstance(s.term, Const)", "isinstance(s.term, Const) and s.ol == 0"),
    ("r2", "index + s.nl)", "index + s.nl + 1)"),
    ("r2", "index + s.nl)", "index + s.nl - 1)"),
    ("r2", "index + s.nl)", "index + s.ol)"),
    ("r2", "index + s.nl)", "index + min(s.nl, 3))"),
    ("r2", " and isinstance(s.env, Nil)", ""),
    ("r2", "isinstance(s.env, Nil)", "s.env.level == 0"),
    ("r3", "s.nl - s.env.level", "s.nl"),
    ("r3", "s.nl - s.env.level", "s.nl - s.env.level + 1"),
    ("r3", "s.nl - s.env.level", "monus(s.nl - s.env.level, 1)"),
    ("r3", "s.nl - s.env.level", "s.env.level - s.nl"),
    ("r3", "s.nl - s.env.level", "s.nl - s.env.rest.level"),
    ("r3", "s.nl - s.env.level", "monus(s.nl, s.ol)"),
    ("r3", " and s.term.index == 1", ""),
    ("r3", "s.term.index == 1", "s.term.index <= 2"),
    ("r4", "index(s.term.index - 1)", "index(s.term.index)"),
    ("r4", "s.ol - 1, s.nl,", "s.ol, s.nl,"),
    ("r4", "s.ol - 1, s.nl,", "s.ol - 1, monus(s.nl, 1),"),
    ("r4", "s.ol - 1, s.nl,", "s.ol - 1, s.env.level,"),
    ("r4", "s.term.index > 1", "s.term.index >= 1"),
    ("r4", "s.term.index > 1", "s.term.index > 2"),
    ("r4", "s.term.index > 1", "1 < s.term.index <= s.ol"),
    ("r5", "Susp(s.term.arg, s.ol, s.nl, s.env)", "s.term.arg"),
    ("r5", "Susp(s.term.arg, s.ol, s.nl,", "Susp(s.term.arg, s.ol, s.nl + 1,"),
    ("r5", "Susp(s.term.fun, s.ol, s.nl,", "Susp(s.term.fun, s.nl, s.ol,"),
    ("r5", "Susp(s.term.arg,", "Susp(s.term.fun,"),
    ("r6", "Cons(index(1), s.nl + 1,", "Cons(index(1), s.nl,"),
    ("r6", "s.ol + 1, s.nl + 1, Cons(index(1), s.nl + 1,", "s.ol + 1, s.nl, Cons(index(1), s.nl,"),
    ("r6", "Cons(index(1),", "Cons(index(2),"),
    ("r6", "Cons(index(1),", "Cons(index(s.nl + 1),"),
    ("r6", "Cons(index(1), s.nl + 1,", "Cons(index(1), s.env.level + 1,"),
    ("r7", " and not s.term.graftable", ""),
    ("r7", "not s.term.graftable", "s.term.graftable"),
    ("m1", "monus(s.ol, first.nl)", "(s.ol - first.nl)"),
    ("m1", "monus(first.nl, s.ol)", "(first.nl - s.ol)"),
    ("m1", "monus(first.nl, s.ol)", "first.nl"),
    ("m1", "monus(first.nl, s.ol)", "monus(s.ol, first.nl)"),
    ("m1", "Merge(first.env, first.nl,", "Merge(first.env, first.env.level,"),
    ("m2", "m.inner if", "m.outer if"),
    ("m2", "isinstance(m.outer, Nil)", "m.ol <= m.nl"),
    ("m2", "isinstance(m.outer, Nil)", "isinstance(m.outer, Nil) and m.nl == 0"),
    ("m3", " and m.nl == 0", ""),
    ("m3", "m.outer if", "m.inner if"),
    ("m3", "isinstance(m.inner, Nil) and ", ""),
    ("m4", " and m.nl >= 1", ""),
    ("m4", "m.nl >= 1", "m.nl > 1"),
    ("m4", "m.nl - 1, m.ol - 1", "m.nl, m.ol - 1"),
    ("m4", "m.nl - 1, m.ol - 1", "m.ol - 1, m.nl - 1"),
    ("m4", "isinstance(m.inner, Nil) and ", ""),
    ("m5", "m.nl > m.inner.level", "m.nl >= m.inner.level"),
    ("m5", "m.nl > m.inner.level", "m.nl > m.inner.level + 1"),
    ("m5", "m.nl > m.inner.level", "m.nl > m.outer.level"),
    ("m5", "m.nl - 1, m.ol - 1", "m.nl, m.ol - 1"),
    ("m5", "m.nl - 1, m.ol - 1", "m.inner.level, m.ol - 1"),
    ("m5", "Merge(m.inner, m.nl - 1", "Merge(m.inner.rest, m.nl - 1"),
    ("m6", " and m.nl == m.inner.level", ""),
    ("m6", "monus(m.nl, m.ol)", "(m.nl - m.ol)"),
    ("m6", "monus(m.nl, m.ol)", "monus(m.ol, m.nl)"),
    ("m6", " + monus(m.nl, m.ol)", ""),
    ("m6", "m.outer.level + monus", "m.inner.level + monus"),
    ("m6", "m.ol, m.outer.level, m.outer)", "m.ol, m.outer.level + 1, m.outer)"),
    ("m6", "m.ol, m.outer.level, m.outer)", "m.ol, max(m.nl, m.outer.level), m.outer)"),
    ("m6", "Susp(m.inner.term, m.ol, m.outer.level, m.outer)", "m.inner.term"),
    ("m6", "Merge(m.inner.rest, m.nl,", "Merge(m.inner.rest, m.inner.rest.level,"),
]

#: Slips that change nothing, each with the reason.
HARMLESS = [
    ("r3", "s.nl - s.env.level", "monus(s.nl, s.env.level)", "well-formedness gives l <= nl"),
    ("m2", "isinstance(m.outer, Nil)", "m.ol == 0 and m.outer.level == 0",
     "an environment of length and level 0 reads as nil does"),
    ("m5", "m.nl - 1, m.ol - 1", "monus(m.nl, 1), monus(m.ol, 1)",
     "nl > n >= 0, and the outer environment has an entry"),
]  # fmt: skip


def mutant(name, old, new):
    source = Path(figure1.__file__).with_name("figure1.py").read_text(encoding="utf-8")
    body = re.search(rf"^def {name}\(.*?(?=^\S)", source, re.MULTILINE | re.DOTALL)[0]
    body = re.sub(r'""".*?"""', "", body, flags=re.DOTALL)
    assert body.count(old) == 1, (name, old)
    scope = dict(inspect.getmembers(figure1))
    exec("from __future__ import annotations\n" + body.replace(old, new), scope)
    return st.Rule(name, scope[name], head=st.RULES[name].head, reach=1)
