"""The paper's claims about the other calculi (its section 4) and the original one (2.3)."""

from __future__ import annotations

from itertools import pairwise
from typing import cast

from susptype.calculi.calculus import CALCULI
from susptype.calculi.original import ind
from susptype.calculi.translation import Triple, to_sigma, to_suspensions
from susptype.laws.calculus_laws import agree, reduce_by, same_meaning
from susptype.laws.case import Case
from susptype.reduce.conversion import normalize
from susptype.reduce.derived import DERIVED, lookup
from susptype.reduce.figure1 import RULES
from susptype.reduce.graph import reduction_graph
from susptype.reduce.tracing import successors
from susptype.syntax.node import GRAFTABLE, Node
from susptype.syntax.terms import NIL, Cons, Env, Index, Susp, Term, index
from susptype.typing.problem import Problem

_READ_MERGE = RULES.without("beta")
_READING = RULES.without("merge")
_SIGMA = CALCULI["sigma"].rules.without("beta")
_SMALL = 14


def _entries(env: Node) -> list[Cons]:
    entries = []
    while isinstance(env, Cons):
        entries.append(env)
        env = env.rest
    return entries


def indices(case: Case) -> None:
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


def look_up(case: Case) -> None:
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


def round_trip(case: Case) -> None:
    if isinstance(case.node, Term):
        back = cast(Term, to_suspensions(to_sigma(case.node), "sigma", case.examiner.as_printed))
        case.judge(back == case.node, "T(S(t)) is not t", case.node, back)


def translation(case: Case) -> None:
    """A term and its image have the same typings, and corresponding normal forms."""
    term, calculus = case.node, case.examiner.calculus
    if not isinstance(term, Term):
        return
    image = cast(Term, to_sigma(term) if calculus == "susp" else to_suspensions(term, calculus))
    mine, theirs = case.typing(), Problem(image, case.examiner.signature).attempt()
    same = mine.admits(image) and theirs.admits(term) if mine and theirs else mine is theirs
    case.judge(same, "it and its translation do not have the same types", term, image)
    if term.flags & GRAFTABLE or term.size > _SMALL:
        return
    other, suspended = ("sigma", term) if calculus == "susp" else (calculus, image)
    rules = CALCULI[other].rules if calculus == "susp" else case.examiner.rules
    for beta in (False, True) if mine else (False,):
        normal = reduce_by(
            image if calculus == "susp" else term, rules if beta else rules.without("beta")
        )
        back, expected = cast(Term, to_suspensions(normal, other)), normalize(suspended, beta=beta)
        case.judge(back == expected, "its normal form and its translation's differ", back, expected)


def sigma_simulation(case: Case) -> None:
    """The images in λσ of a redex and its reduct have a common reduct."""
    node = case.node
    if node.flags & GRAFTABLE or node.size > _SMALL:
        return
    level = node.level if isinstance(node, Env) else 0
    for rule in RULES.at(node):
        if (reduct := rule.function(node)) is not None:
            left, right = to_sigma(node, level), to_sigma(reduct, level)
            if rule.kind == "beta":
                left = CALCULI["sigma"].rules["Beta"](left)
            left, right = reduce_by(left, _SIGMA), reduce_by(right, _SIGMA)
            case.judge(left == right, "has images in λσ that do not meet", left, right, rule.name)


def simulation(case: Case) -> None:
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
    todo = [(a, b)]
    while todo:
        match todo.pop():
            case Cons(Susp(t, ol, nl, r), m, e), Cons(Susp(u, ol2, nl2, s), n, f) if m != n:
                if ol != ol2 or not 0 <= m - nl == n - nl2:
                    return False
                todo += [(t, u), (r, s), (e, f)]
            case x, y:
                if type(x) is not type(y) or x.label() != y.label():
                    return False
                todo += zip(x.children(), y.children(), strict=True)
    return True


def _simulate(case: Case, name: str, kind: str | None, left: Term, right: Term) -> None:
    calculus, as_printed = case.examiner.calculus, case.examiner.as_printed
    own = name in {rule.name for rule in CALCULI[calculus].rules}
    if own and calculus != "sigma" and kind != "merge" and name != "RVarLift":
        # One step. The paper allows λυ only r3', and λs only the look-up rule.
        extra = [DERIVED["r3'" if calculus == "upsilon" else "lookup"]]
        rules = _READING.with_rules(extra if as_printed else DERIVED.without("beta"))
        reducts = [step.result for step in successors(left, rules)]
        holds = right in reducts
        if not holds and not as_printed:  # the look-up rule may go one step further
            holds = any(step.result in reducts for step in successors(right, rules))
        case.judge(holds, "is not one step between the translations", left, right, name)
    elif own or kind in ("read", "merge"):
        if kind == "beta":
            left = RULES["beta_s"](left)
        a, b = (reduce_by(side, _READ_MERGE) for side in (left, right))
        exactly = as_printed and calculus == "sigma" and not case.node.flags & GRAFTABLE
        case.judge(agree(case, a, b, exactly), "has translations that do not meet", a, b, name)
