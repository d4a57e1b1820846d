"""The laws of the paper's section 3, and preservation of meaning."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, cast

from susptype.calculi.calculus import Calculus
from susptype.calculi.registry import SUSP
from susptype.calculi.translation import to_suspensions
from susptype.calculi.triples import Triple, probed
from susptype.laws.case import LawCase
from susptype.laws.measure import Measure
from susptype.laws.textbook import textbook_for
from susptype.laws.verdicts import Verdict
from susptype.reduce.conversion import canonical
from susptype.reduce.equality import same_constant
from susptype.reduce.eta import eta_contract
from susptype.reduce.figure1 import RULES
from susptype.reduce.kinds import Kind
from susptype.reduce.place import Place
from susptype.reduce.reduction import Reduction
from susptype.reduce.rule import Rule, RuleSet
from susptype.reduce.step import Step, all_redexes
from susptype.reduce.tracing import successors
from susptype.support.errors import IllFormed, LimitExceeded
from susptype.syntax.node import ANNOTATION, FOREIGN, GRAFTABLE, REDEX, SUSPENSION, Node
from susptype.syntax.terms import NIL, App, Cons, Const, Env, Lam, Merge, Susp, Term, monus
from susptype.syntax.walk import erase_types, nodes, preorder, side_by_side

#: Bounds on the reductions that a law runs, in steps and in nodes.
_STEPS = 600
_SIZE = 5_000
_BETA_BUDGET = 3_000


def as_term(node: Node, level: int = 0, calculus: Calculus = SUSP) -> Term:
    """A suspension term that shows all that `node` does: an environment is applied to a probe."""
    if isinstance(node, Env):
        return probed(Triple(node.length, max(level, node.level), node))
    return probed(to_suspensions(node, calculus)) if node.flags & FOREIGN else cast(Term, node)


def same_meaning(
    a: Node, b: Node, up_to_beta: bool, budget: int, calculus: Calculus = SUSP, eta: bool = False
) -> bool:
    """Raises `LimitExceeded` where that cannot be decided within `budget`."""
    level = max(a.level, b.level) if isinstance(a, Env) and isinstance(b, Env) else 0
    first, second = as_term(a, level, calculus), as_term(b, level, calculus)
    book = textbook_for(first, second)
    first, second = book.meaning(first), book.meaning(second)
    if _alike(first, second) or not up_to_beta:
        return _alike(first, second)
    book.budget = budget
    if book.contract(first) == second or (eta and eta_contract(first) == eta_contract(second)):
        return True
    first, second = book.normal_form(first), book.normal_form(second)
    return _alike(eta_contract(first), eta_contract(second)) if eta else _alike(first, second)


def _alike(first: Term, second: Term) -> bool:
    """Equality, for which type arguments count only where both constants have them."""
    if first == second or not (first.flags | second.flags) & ANNOTATION:
        return first == second
    constants = (
        (a, b)
        for a, b in side_by_side(first, second)
        if isinstance(a, Const) and isinstance(b, Const)
    )
    return erase_types(first) == erase_types(second) and all(
        same_constant(a, b) for a, b in constants
    )


def is_among(rule: Rule, rules: RuleSet) -> bool:
    return any(rule.name == other.name and rule.function == other.function for other in rules)


def is_builtin(case: LawCase, rule: Rule) -> bool:
    return is_among(rule, case.examiner.calculus.rules)


def substitution_rules(case: LawCase) -> RuleSet:
    """The rules without β and η. One of no stated kind counts wherever it contracts no redex."""
    examiner = case.examiner

    def restricted(rule: Rule) -> Rule:
        def function(node: Node) -> Any:
            reduct = None if isinstance(node, App) and isinstance(node.fun, Lam) else rule(node)
            if not isinstance(reduct, Node) or not node.flags & REDEX:
                return reduct
            return reduct if same_meaning(node, reduct, False, 0, examiner.calculus) else None

        return Rule(rule.name, function, head=rule.head, reach=rule.reach)

    if "substitution" not in examiner.memo:
        rules = examiner.rules.without(Kind.BETA, Kind.ETA)
        examiner.memo["substitution"] = RuleSet(r if r.kind else restricted(r) for r in rules)
    return cast(RuleSet, examiner.memo["substitution"])


def reduce_by(node: Node, rules: RuleSet, strategy: str = "outermost", seed: int = 0) -> Node:
    reduction = Reduction(node, None, rules, strategy, seed, _STEPS)
    for step in reduction:
        if step.reduct.size > _SIZE:
            raise LimitExceeded("too large")
    return reduction.current


def agree(case: LawCase, a: Node, b: Node, exactly: bool) -> bool:
    """Whether two normal forms are equal; unless `exactly`, up to renumbering."""
    if a == b or exactly:
        return a == b
    level = max(a.level, b.level) if isinstance(a, Env) and isinstance(b, Env) else 0
    if not (isinstance(a, Env) or a.flags & GRAFTABLE):
        return False
    if any(isinstance(part, Merge) for side in (a, b) for part in nodes(side)):
        return False
    return canonical(as_term(a, level), beta=False) == canonical(as_term(b, level), beta=False)


def _only_builtin(case: LawCase) -> bool:
    return all(is_builtin(case, rule) for rule in case.examiner.rules)


def meaning(case: LawCase) -> None:
    for redex in case.redexes:
        rule = redex.rule
        exact = rule.kind in (Kind.READ, Kind.MERGE)
        holds = same_meaning(
            case.node,
            redex.reduct,
            not exact,
            _BETA_BUDGET,
            case.examiner.calculus,
            rule.kind == Kind.ETA,
        )
        case.judge(holds, "changes what the expression means", case.node, redex.reduct, rule.name)


def normal_forms(case: LawCase) -> None:
    """Where figure 1 can read or merge, so can the rules: no suspension is left stuck."""
    node = case.node
    applicable = [r for r in RULES.at(node) if r.kind != Kind.BETA and r.function(node) is not None]
    if applicable:
        case.held()
        if not case.redexes and not all_redexes(Place(node, None), substitution_rules(case)):
            case.refute(
                "does not apply here, and no other rule does", node, None, applicable[0].name
            )


def termination(case: LawCase) -> None:
    rules = substitution_rules(case)
    names = {rule.name for rule in rules}
    for redex in case.redexes:
        rule, measure = redex.rule, Measure(case.examiner.as_printed)
        if rule.name not in names or rules[rule.name](case.node) is None:
            continue
        case.held()
        if measure.falls(case.node, redex.reduct) and measure.never_rises(case.node, redex.reduct):
            continue
        if is_builtin(case, rule):
            case.refute(
                "does not lower the termination measure", case.node, redex.reduct, rule.name
            )
            continue
        remark = case.report(Verdict.REMARK, rule.name, "is not shown to terminate")
        remark.left, remark.right = case.node, redex.reduct
        known = any(
            k[0] == Verdict.COUNTEREXAMPLE and k[2] == rule.name for k in case.examiner.findings
        )
        if not known and (rule.kind or not case.node.flags & REDEX):
            _look_for_a_loop(case, rule, redex.reduct, rules)


def _look_for_a_loop(case: LawCase, rule: Rule, reduct: Node, rules: RuleSet) -> None:
    """An expression that reduces to one that contains it reduces for ever."""
    attempts = case.examiner.memo
    tried = attempts[f"loop {rule.name}"] = cast(int, attempts.get(f"loop {rule.name}", 0)) + 1
    if case.node.size > 25 or tried > 12:
        return
    eager = RuleSet(sorted(rules, key=lambda other: other.name != rule.name))
    endless = False
    for strategy in ("outermost", "innermost", "random"):
        seen: set[Node] = {case.node}
        current = reduct
        reduction = Reduction(reduct, None, eager, strategy, 0, _STEPS + 1)
        while reduction.count < _STEPS and current.size < _SIZE:
            if reduction.count < 60 and (
                again := next((n for n in nodes(current) if n in seen), None)
            ):
                case.refute(
                    "loops: the left side comes back inside its own reduct",
                    again,
                    current,
                    rule.name,
                )
                return
            seen.add(current)
            if reduction.advance() is None:
                break
            current = reduction.current
        else:
            endless = True
    if endless:
        message = f"may loop: reading and merging passed {_STEPS} steps or {_SIZE:,} nodes"
        case.report(Verdict.UNDECIDED, rule.name, message).left = case.node


def _diverging(case: LawCase, rules: RuleSet) -> list[Step]:
    """The steps at the root, and a few others that compete with them."""
    steps = successors(case.node, rules) if case.redexes else []
    return steps[:4] if len(steps) > 1 and not steps[0].position else []


def confluence(case: LawCase) -> None:
    rules = substitution_rules(case)
    steps = _diverging(case, rules)
    first = reduce_by(steps[0].result, rules) if steps else case.node
    for step in steps[1:]:
        other = reduce_by(step.result, rules)
        holds = agree(case, first, other, _only_builtin(case))
        message = f"{steps[0].rule} and {step.rule} lead to different normal forms"
        case.judge(holds, message, first, other)


def associativity(case: LawCase) -> None:
    match case.node:
        case Susp(Susp(Susp(_, _, nl1, e1), ol2, nl2, e2), ol3, _, e3):
            left = Merge(Merge(e1, nl1, ol2, e2), nl2 + monus(nl1, ol2), ol3, e3)
            right = Merge(e1, nl1, ol2 + monus(ol3, nl2), Merge(e2, nl2, ol3, e3))
            a, b = (reduce_by(side, substitution_rules(case)) for side in (left, right))
            message = "the two ways to merge its three environments do not meet"
            case.judge(agree(case, a, b, _only_builtin(case)), message, a, b)


def _similar(root: Node) -> Iterator[tuple[Node, Node]]:
    """Pairs made by moving renumbering between an entry's level and the suspension in it."""
    for place in preorder(Place(root, None), lambda place: place.children()[::-1]):
        entry = place.node
        if not isinstance(entry, Cons):
            continue
        s = entry.term
        s = s if isinstance(s, Susp) and s.nl <= entry.level else Susp(s, 0, 0, NIL)
        for change in (1, -1):
            with suppress(IllFormed):
                a, b = (
                    Cons(Susp(s.term, s.ol, s.nl + k, s.env), entry.level + k, entry.rest)
                    for k in (0, change)
                )
                wholes = [Place(e, None, place.parent, place.slot).root().node for e in (a, b)]
                yield wholes[0], wholes[1]


def similarity(case: LawCase) -> None:
    if isinstance(case.node, Susp) and case.node.ol:
        for pair in islice(_similar(case.node), 2):
            a, b = (reduce_by(side, substitution_rules(case)) for side in pair)
            message = f"`{pair[0]}` and `{pair[1]}` are similar, but their normal forms differ"
            case.judge(agree(case, a, b, case.examiner.as_printed), message, a, b)


def full_confluence(case: LawCase) -> None:
    if not (case.node.flags & REDEX and isinstance(case.node, Term) and case.typing()):
        return
    rules = case.examiner.rules
    first = reduce_by(case.node, rules)
    for strategy in ("innermost", "random"):
        other = reduce_by(case.node, rules, strategy)
        holds = agree(case, first, other, case.examiner.as_printed)
        if not holds and any(rule.kind == Kind.ETA for rule in rules):
            # A rule for η sees only the redexes that stand in the form that it expects.
            holds = same_meaning(first, other, True, _BETA_BUDGET, eta=True)
        case.judge(
            holds, f"outermost and {strategy} reduction end in different terms", first, other
        )


def simulation(case: LawCase) -> None:
    """A β-step on de Bruijn terms is a contraction, and then reading and merging."""
    node = case.node
    if not isinstance(node, App) or node.flags & (SUSPENSION | GRAFTABLE):
        return
    book = textbook_for(node)
    expected = book.contract(book.meaning(node))
    if expected is not None:
        results = [reduce_by(redex.reduct, substitution_rules(case)) for redex in case.redexes]
        plain = [
            book.meaning(r) for r in results if isinstance(r, Term) and not r.flags & SUSPENSION
        ]
        message = "its β-contraction is not reached by one step at the root, reading and merging"
        case.judge(expected in plain, message, expected, results[0] if results else node)
