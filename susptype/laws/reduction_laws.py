"""The properties by which calculi are compared, stated so that any calculus can be put to them."""

from __future__ import annotations

from susptype.laws.calculus_laws import as_term, reduce_by, substitution_rules
from susptype.laws.case import LawCase
from susptype.laws.textbook import textbook_for
from susptype.laws.verdicts import Verdict
from susptype.reduce.kinds import Kind
from susptype.reduce.rule import RuleSet
from susptype.reduce.tracing import successors
from susptype.support.errors import LimitExceeded
from susptype.syntax.forms import Form
from susptype.syntax.node import GRAFTABLE, Node
from susptype.syntax.terms import App, Lam, Term
from susptype.syntax.walk import preorder

_LARGEST = 30
#: No well-typed term up to this size has a long outermost reduction, unless a rule loops.
_SURELY_QUICK = 14
#: How many steps are held against the one at the root.
_RIVALS = 5


def _is_plain(case: LawCase, root: Node) -> bool:
    """Whether `root` has no substitution, apart from those that spell an index."""
    read_index = case.examiner.calculus.read_index

    def is_index(node: Node) -> bool:
        return bool(read_index and read_index(node))

    parts = preorder(root, lambda node: [] if is_index(node) else list(node.children()))
    return all(not isinstance(node, Form) or node.stays or is_index(node) for node in parts)


def _meaning(case: LawCase, node: Node) -> Term:
    term = as_term(node, calculus=case.examiner.calculus)
    return textbook_for(term).meaning(term)


def _spells(case: LawCase, node: Node, term: Term) -> bool:
    """Whether `node` is a way to write the λ-term `term`, with no substitution left."""
    return _is_plain(case, node) and _meaning(case, node) == term


def _finish(case: LawCase, start: Node, rules: RuleSet) -> Node:
    """The end of a reduction that should have one. Raises `LimitExceeded` once that is in doubt."""
    if any(v == Verdict.UNDECIDED and law == case.law for v, law, _ in case.examiner.findings):
        raise LimitExceeded("the law is undecided already")
    try:
        return reduce_by(start, rules)
    except LimitExceeded:
        if case.node.size <= _SURELY_QUICK:
            message = "may loop: its reduction passed its bound on steps or on size"
            case.report(Verdict.UNDECIDED, "", message).left = case.node
        raise


def _is_small_ground_term(node: Node) -> bool:
    return isinstance(node, Term) and not node.flags & GRAFTABLE and node.size <= _LARGEST


def normal_forms(case: LawCase) -> None:
    if _is_small_ground_term(case.node) and case.typing():
        start = _meaning(case, case.node)
        expected = textbook_for(start).normal_form(start)
        found = _finish(case, case.node, case.examiner.rules)
        holds = _spells(case, found, expected)
        case.judge(holds, "its reduction does not end in its β-normal form", found, expected)


def beta_simulation(case: LawCase) -> None:
    node = case.node
    contractions = [redex for redex in case.redexes if redex.rule.kind == Kind.BETA]
    is_stuck = isinstance(node, App) and isinstance(node.fun, Lam) and not case.redexes
    if not ((contractions or is_stuck) and _is_small_ground_term(node) and _is_plain(case, node)):
        return
    if is_stuck:
        case.held()
        case.refute("no rule contracts this β-redex", node, None)
        return
    start = _meaning(case, node)
    expected = textbook_for(start).contract(start)
    if expected is None:
        return
    for redex in contractions:
        found = _finish(case, redex.reduct, substitution_rules(case))
        message = "and then substitution alone do not reach the β-contraction"
        case.judge(_spells(case, found, expected), message, found, expected, redex.rule.name)


def _confluence(case: LawCase) -> None:
    """Two normal forms of one expression refute confluence, however they were reached."""
    if not case.redexes or case.node.size > _LARGEST:
        return
    rules, canonical = case.examiner.rules, case.examiner.calculus.canonical
    step, *rivals = successors(case.node, rules)[: _RIVALS + 1]
    # An ill-typed term may rightly reduce for ever.
    first = _finish(case, step.result, rules) if case.typing() else reduce_by(step.result, rules)
    for rival, strategy in [
        (step, "innermost"),
        (step, "random"),
        *((rival, "outermost") for rival in rivals),
    ]:
        other = reduce_by(rival.result, rules, strategy)
        holds = first == other or (canonical is not None and canonical(first) == canonical(other))
        message = f"{step.rule} and {rival.rule} lead to different normal forms"
        if rival is step:
            message = f"after {step.rule}, outermost and {strategy} reduction end differently"
        case.judge(holds, message, first, other)


def ground_confluence(case: LawCase) -> None:
    if not case.node.flags & GRAFTABLE:
        _confluence(case)


def graftable_confluence(case: LawCase) -> None:
    if case.node.flags & GRAFTABLE:
        _confluence(case)
