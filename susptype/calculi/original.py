"""Nadathur and Wilson's suspension calculus, of which figure 1 is the revision.

The rules are rebuilt from the paper's account of how the two differ, and not copied from a source.
They agree with those of SUBSEXPL, which `docs/calculi.md` cites.
"""

from __future__ import annotations

from typing import Any

from susptype.calculi.calculus import Calculus
from susptype.calculi.figures import Match, figure, is_constant
from susptype.calculi.original_forms import (
    Binding,
    Dummy,
    Merge,
    MergedEntry,
    Nil,
    Push,
    Suspension,
)
from susptype.calculi.translation import to_suspensions
from susptype.calculi.triples import probed
from susptype.reduce.conversion import canonical
from susptype.reduce.rule import RuleSet
from susptype.syntax import terms
from susptype.syntax.node import GRAFTABLE, Node
from susptype.syntax.terms import App, Index, Lam, Meta, index, monus
from susptype.syntax.walk import fold, nodes, rebuild

NIL = Nil()


def _term_rules(node: Node) -> Match:
    """
    beta_s  (λ t) u -> [[t, 1, 0, (u, 0) :: nil]]
    r1      [[c, ol, nl, e]] -> c
    r2      [[#i, 0, nl, nil]] -> #(i + nl)
    r3      [[#1, ol, nl, @l :: e]] -> #(nl - l)
    r4      [[#1, ol, nl, (t, l) :: e]] -> [[t, 0, nl - l, nil]]
    r5      [[#i, ol, nl, et :: e]] -> [[#(i - 1), ol - 1, nl, e]]  if i > 1
    r6      [[t u, ol, nl, e]] -> [[t, ol, nl, e]] [[u, ol, nl, e]]
    r7      [[λ t, ol, nl, e]] -> λ [[t, ol + 1, nl + 1, @nl :: e]]
    m1      [[[[t, ol1, nl1, e1]], ol2, nl2, e2]] ->
    m1      [[t, ol1 + (ol2 ∸ nl1), nl2 + (nl1 ∸ ol2), {{e1, nl1, ol2, e2}}]]
    """
    match node:
        case App(Lam(t), u):
            return "beta_s", Suspension(t, 1, 0, Push(Binding(u, 0), NIL))
        case Suspension(c, _, _, _) if is_constant(c):
            return "r1", c
        case Suspension(Index(i), _, nl, Nil()):
            return "r2", index(i + nl)
        case Suspension(Index(1), _, nl, Push(Dummy(level), _)):
            return "r3", index(nl - level)
        case Suspension(Index(1), _, nl, Push(Binding(t, level), _)):
            return "r4", Suspension(t, 0, nl - level, NIL)
        case Suspension(Index(i), ol, nl, Push(_, e)) if i > 1:
            return "r5", Suspension(index(i - 1), ol - 1, nl, e)
        case Suspension(App(t, u), ol, nl, e):
            return "r6", App(Suspension(t, ol, nl, e), Suspension(u, ol, nl, e))
        case Suspension(Lam(t, name, annotation), ol, nl, e):
            return "r7", Lam(Suspension(t, ol + 1, nl + 1, Push(Dummy(nl), e)), name, annotation)
        case Suspension(Suspension(t, _, nl1, e1), ol2, nl2, e2):
            merged = Merge(e1, nl1, ol2, e2)
            return "m1", Suspension(t, merged.length, nl2 + monus(nl1, ol2), merged)
    return None


def _environment_rules(node: Node) -> Match:
    """
    m2   {{nil, nl, 0, nil}} -> nil
    m3   {{nil, nl, ol, et :: e}} -> {{nil, nl - 1, ol - 1, e}}  if nl >= 1
    m4   {{nil, 0, ol, e}} -> e
    m5   {{et :: e1, nl, ol, e2}} -> ⟨⟨et, nl, ol, e2⟩⟩ :: {{e1, nl, ol, e2}}
    m6   ⟨⟨et, nl, 0, nil⟩⟩ -> et
    m7   ⟨⟨@n, n + 1, ol, @l :: e⟩⟩ -> @(l + ((n + 1) ∸ ol))
    m8   ⟨⟨@n, n + 1, ol, (t, l) :: e⟩⟩ -> (t, l + ((n + 1) ∸ ol))
    m9   ⟨⟨(t, nl), nl, ol, et :: e⟩⟩ -> ([[t, ol, ind(et), et :: e]], ind(et) + (nl ∸ ol))
    m10  ⟨⟨et, nl, ol, et' :: e⟩⟩ -> ⟨⟨et, nl - 1, ol - 1, e⟩⟩  if nl > ind(et)
    """
    match node:
        case Merge(Nil(), _, _, Nil()):
            return "m2", NIL
        case Merge(Nil(), nl, ol, Push(_, e)) if nl:
            return "m3", Merge(NIL, nl - 1, ol - 1, e)
        case Merge(Nil(), 0, _, e):
            return "m4", e
        case Merge(Push(et, e1), nl, ol, e2):
            return "m5", Push(MergedEntry(et, nl, ol, e2), Merge(e1, nl, ol, e2))
        case MergedEntry(et, _, _, Nil()):
            return "m6", et
        case MergedEntry(et, nl, ol, Push(_, e)) if nl > et.ind:
            return "m10", MergedEntry(et, nl - 1, ol - 1, e)
        case MergedEntry(Dummy(), nl, ol, Push(Dummy(level), _)):
            return "m7", Dummy(level + monus(nl, ol))
        case MergedEntry(Dummy(), nl, ol, Push(Binding(t, level), _)):
            return "m8", Binding(t, level + monus(nl, ol))
        case MergedEntry(Binding(t, _), nl, ol, Push() as e):
            return "m9", Binding(Suspension(t, ol, e.ind, e), e.ind + monus(nl, ol))
    return None


def _image(node: Node, below: list[Any]) -> Node:
    match node:
        case terms.Susp(_, ol, nl, _):
            return Suspension(below[0], ol, nl, below[1])
        case terms.Cons(Index(1), level, _) if level:
            return Push(Dummy(level - 1), below[1])
        case terms.Cons(_, level, _):
            return Push(Binding(below[0], level), below[1])
        case terms.Merge(_, nl, ol, _):
            return Merge(below[0], nl, ol, below[1])
        case terms.Nil():
            return NIL
    return rebuild(node, below)


def _from_suspensions(root: Node) -> Node:
    return fold(root, _image)


def _canonical(normal: Node) -> Node:
    """Normal forms may differ in how much of a renumbering an entry's term has had already."""
    if not normal.flags & GRAFTABLE or any(_is_unmerged(node) for node in nodes(normal)):
        return normal
    return canonical(probed(to_suspensions(normal, CALCULUS)), beta=False)


def _is_unmerged(node: Node) -> bool:
    is_nested = isinstance(node, Suspension) and not isinstance(node.term, Meta)
    return is_nested or isinstance(node, Merge | MergedEntry)


_TERM_GROUPS = [
    ("beta", App, "beta_s"),
    ("read", Suspension, "r1 r2 r3 r4 r5 r6 r7"),
    ("merge", Suspension, "m1"),
]
_ENVIRONMENT_GROUPS = [("merge", Merge, "m2 m3 m4 m5"), ("merge", MergedEntry, "m6 m7 m8 m9 m10")]
CALCULUS = Calculus(
    "original",
    "the original suspension calculus",
    RuleSet(
        [
            *figure(_term_rules, _TERM_GROUPS, reach=2),
            *figure(_environment_rules, _ENVIRONMENT_GROUPS, reach=2),
        ]
    ),
    (Suspension, Nil, Push, Merge, Dummy, Binding, MergedEntry),
    from_suspensions=_from_suspensions,
    embeds_suspensions=True,
    size=6,
    samples=200,
    laws=("normal-forms", "beta-simulation", "confluence", "graftable-confluence"),
    canonical=_canonical,
)
