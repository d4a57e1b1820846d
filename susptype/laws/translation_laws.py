"""The paper's claims about the other calculi (its section 4) and the original one (2.3)."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import cast

from susptype.calculi.closures import Closure
from susptype.calculi.indices import ind
from susptype.calculi.registry import CALCULI
from susptype.calculi.sigma import ID, read_index, to_sigma
from susptype.calculi.translation import to_suspensions
from susptype.calculi.triples import Triple
from susptype.laws.calculus_laws import agree, reduce_by, same_meaning
from susptype.laws.case import LawCase
from susptype.reduce.conversion import normalize
from susptype.reduce.derived import DERIVED, lookup
from susptype.reduce.figure1 import RULES
from susptype.reduce.graph import reduction_graph
from susptype.reduce.kinds import Kind
from susptype.reduce.tracing import successors
from susptype.syntax.node import GRAFTABLE, Node
from susptype.syntax.terms import NIL, Cons, Env, Index, Susp, Term, index
from susptype.syntax.walk import preorder
from susptype.typing.problem import Problem

_READ_MERGE = RULES.without(Kind.BETA)
_READING = RULES.without(Kind.MERGE)
_SIGMA = CALCULI["sigma"].rules.without(Kind.BETA)
_SMALL = 14


def _index_as_printed(node: Node) -> int | None:
    """As printed, `1[id]` is the index 1, and then `T(S(t)) = t` fails."""
    return 1 if node == Closure(index(1), ID) else read_index(node)


_SIGMA_AS_PRINTED = replace(CALCULI["sigma"], read_index=_index_as_printed)


def _entries(env: Node) -> list[Cons]:
    entries = []
    while isinstance(env, Cons):
        entries.append(env)
        env = env.rest
    return entries


def indices(case: LawCase) -> None:
    """As printed, the lemma has the indices rise with `i`. They fall."""
    env = case.node
    if not isinstance(env, Env):
        return
    found = [ind(env, i) for i in range(env.length + 1)]
    simple = reduce_by(env, _READ_MERGE)
    rising = case.examiner.as_printed
    case.held()
    if found[0] > env.level:
        case.refute(f"its index {found[0]} is above its level {env.level}", env, None)
    elif any(a > b if rising else a < b for a, b in pairwise(found)):
        case.refute(f"its indices {found} should never {'fall' if rising else 'rise'}", env, None)
    elif found != [entry.level for entry in _entries(simple)] + [0]:
        case.refute(f"its indices {found} are not the levels of its simple form", env, simple)


def look_up(case: LawCase) -> None:
    """The derived look-up rule. With `e[n]` counted from 0, as defined, it is off by one."""
    node = case.node
    if not (isinstance(node, Susp) and isinstance(node.term, Index)):
        return
    entries, result = _entries(node.env), lookup(node)
    if case.examiner.as_printed and node.term.index < len(entries):
        entry = entries[node.term.index]
        shift = node.nl - entry.level
        result = index(shift + 1) if entry.term == index(1) else Susp(entry.term, 0, shift, NIL)
    if result is not None:
        holds = same_meaning(node, result, False, 0)
        case.judge(holds, "the derived look-up rule changes its meaning", node, result)


def round_trip(case: LawCase) -> None:
    if isinstance(case.node, Term):
        sigma = _SIGMA_AS_PRINTED if case.examiner.as_printed else CALCULI["sigma"]
        back = cast(Term, to_suspensions(to_sigma(case.node), sigma))
        case.judge(back == case.node, "T(S(t)) is not t", case.node, back)


def translation(case: LawCase) -> None:
    """A term and its image have the same typings, and corresponding normal forms."""
    term, calculus = case.node, case.examiner.calculus
    if not isinstance(term, Term):
        return
    image = cast(
        Term, to_sigma(term) if calculus.has_suspensions else to_suspensions(term, calculus)
    )
    mine, theirs = case.typing(), Problem(image, case.examiner.signature).attempt()
    same = mine.admits(image) and theirs.admits(term) if mine and theirs else mine is theirs
    case.judge(same, "it and its translation do not have the same types", term, image)
    if term.flags & GRAFTABLE or term.size > _SMALL:
        return
    if any(getattr(form, "stays", False) for form in calculus.forms):
        return  # its normal forms keep labels or marks, and the law `normal-forms` allows for those
    other, suspended = (CALCULI["sigma"], term) if calculus.has_suspensions else (calculus, image)
    rules = other.rules if calculus.has_suspensions else case.examiner.rules
    for beta in (False, True) if mine else (False,):
        normal = reduce_by(
            image if calculus.has_suspensions else term, rules if beta else rules.without(Kind.BETA)
        )
        back, expected = cast(Term, to_suspensions(normal, other)), normalize(suspended, beta=beta)
        case.judge(back == expected, "its normal form and its translation's differ", back, expected)


def sigma_simulation(case: LawCase) -> None:
    """The images in λσ of a redex and its reduct have a common reduct."""
    node = case.node
    if node.flags & GRAFTABLE or node.size > _SMALL:
        return
    level = node.level if isinstance(node, Env) else 0
    for rule in RULES.at(node):
        if (reduct := rule.function(node)) is not None:
            left, right = to_sigma(node, level), to_sigma(reduct, level)
            if rule.kind == Kind.BETA:
                left = CALCULI["sigma"].rules["Beta"](left)
            left, right = reduce_by(left, _SIGMA), reduce_by(right, _SIGMA)
            case.judge(left == right, "has images in λσ that do not meet", left, right, rule.name)


def simulation(case: LawCase) -> None:
    """Each step of another calculus, seen through the translation into suspensions."""
    calculus = case.examiner.calculus
    for redex in case.redexes:
        name = redex.rule.name
        left, right = (to_suspensions(side, calculus) for side in (case.node, redex.reduct))
        if isinstance(left, Triple) and isinstance(right, Triple):
            a, b = (reduce_by(side.env, _READ_MERGE) for side in (left, right))
            holds = left[:2] == right[:2] and agree(case, a, b, False)
            case.judge(holds, "has images that are not equal up to renumbering", a, b, name)
            if case.examiner.as_printed and case.node.size < 7:
                graphs = [reduction_graph(side.env, RULES, 30) for side in (left, right)]
                meet = any(_similar(x, y) for x in graphs[0].nodes for y in graphs[1].nodes)
                if not (meet or graphs[0].cut or graphs[1].cut):
                    case.refute("has images with no similar reducts", left.env, right.env, name)
        elif isinstance(left, Term) and isinstance(right, Term):
            _simulate(case, name, redex.rule.kind, left, right)


def _similar(a: Node, b: Node) -> bool:
    """The relation of the paper's figure 2."""

    def parts(pair: tuple[Node, Node]) -> list[tuple[Node, Node]]:
        return _similar_parts(*pair) or []

    return all(_similar_parts(*pair) is not None for pair in preorder((a, b), parts))


def _similar_parts(a: Node, b: Node) -> list[tuple[Node, Node]] | None:
    """The pairs that must be similar for `a` and `b` to be, or None if they cannot be."""
    match a, b:
        case Cons(Susp(t, ol, nl, r), m, e), Cons(Susp(u, ol2, nl2, s), n, f) if m != n:
            return [(t, u), (r, s), (e, f)] if ol == ol2 and 0 <= m - nl == n - nl2 else None
    if type(a) is not type(b) or a.label() != b.label():
        return None
    return list(zip(a.children(), b.children(), strict=True))


def _simulate(case: LawCase, name: str, kind: str | None, left: Term, right: Term) -> None:
    calculus, as_printed = case.examiner.calculus.name, case.examiner.as_printed
    own = name in {rule.name for rule in case.examiner.calculus.rules}
    if own and calculus != "sigma" and kind != Kind.MERGE and name != "RVarLift":
        # One step. The paper allows λυ only r3', and λs only the look-up rule.
        extra = [DERIVED["r3'" if calculus == "upsilon" else "lookup"]]
        rules = _READING.with_rules(extra if as_printed else DERIVED.without(Kind.BETA))
        reducts = [step.result for step in successors(left, rules)]
        holds = right in reducts
        if not holds and not as_printed:  # the look-up rule may go one step further
            holds = any(step.result in reducts for step in successors(right, rules))
        case.judge(holds, "is not one step between the translations", left, right, name)
    elif own or kind in (Kind.READ, Kind.MERGE):
        if kind == Kind.BETA:
            left = RULES["beta_s"](left)
        a, b = (reduce_by(side, _READ_MERGE) for side in (left, right))
        exactly = as_printed and calculus == "sigma" and not case.node.flags & GRAFTABLE
        case.judge(agree(case, a, b, exactly), "has translations that do not meet", a, b, name)
