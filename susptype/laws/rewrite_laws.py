"""The laws that make sense for an object language's rewrite rules: typing, and confluence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice, takewhile
from typing import cast

from susptype.calculi.registry import SUSP
from susptype.laws.case import Examiner, Law, LawCase, subject_reduction
from susptype.laws.shards import Tally, tally_of
from susptype.laws.verdicts import Verdict
from susptype.reduce.conversion import normalize
from susptype.reduce.graph import reduction_graph
from susptype.reduce.rule import Rule, RuleSet
from susptype.reduce.step import Step
from susptype.reduce.tracing import successors
from susptype.rewriting.eta_overlaps import eta_terms, may_overlap
from susptype.rewriting.overlaps import critical_terms
from susptype.rewriting.rules import RewriteRule, as_rules, rewrite
from susptype.support.errors import LimitExceeded, Undecided
from susptype.support.words import plural
from susptype.syntax.node import GRAFTABLE, Node
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, Lam, Term
from susptype.syntax.walk import erase_types, nodes
from susptype.unify.inhabitants import ground_instances

CONFLUENCE = ("confluence", "full-confluence")
#: Bounds on following one side of a critical pair: rewrites, nodes, and terms of its graph.
_REWRITES = 2_000
_SIZE = 20_000
_GRAPH = 60
#: Refinements spent on closed instances of one left side.
_REFINEMENTS = 150


class RewriteLaws:
    """Puts rewrite rules to those of the chosen `laws` that apply to them."""

    def __init__(
        self, rules: Sequence[RewriteRule], signature: Signature, laws: Sequence[str], own: RuleSet
    ) -> None:
        self.rules = [rule.under(signature) for rule in rules]
        self.signature = signature
        self.steps = RuleSet(as_rules(self.rules, own))
        self.typed = "subject-reduction" in laws
        self.confluence = [law for law in CONFLUENCE if law in laws]
        self.pairs = 0
        self.refuted = False

    def run(self, term: Node | None, samples: int) -> Tally:
        """Examine `term`; or else instances of each left side, and every critical pair."""
        examiner = Examiner(SUSP, self.steps, self.signature, [], False)
        if term is not None and term.flags & GRAFTABLE:
            return Tally()  # rules are not matched against graftable variables
        if self.typed:
            examiner.laws[:] = [Law("subject-reduction", "", subject_reduction)]
            examiner.examine_all(self._instances(samples) if term is None else nodes(term), False)
        for law in self.confluence[:1]:
            examiner.laws[:] = [Law(law, "", self._joins)]
            examiner.examine_all(self._peaks(examiner, law) if term is None else [term], False)
        return tally_of(examiner)

    def _instances(self, samples: int) -> Iterator[Term]:
        """Each left side as it stands, which covers all its instances, and some closed ones."""
        for rule in self.rules:
            yield rule.pattern
            yield from islice(ground_instances(rule.pattern, self.signature, _REFINEMENTS), samples)

    def _peaks(self, examiner: Examiner, law: str) -> Iterator[Term]:
        for number, (outer, step) in enumerate(zip(self.rules, self.steps, strict=True)):
            for other, inner in enumerate(self.rules):
                try:
                    terms = list(critical_terms(outer, inner, number < other))
                except Undecided as error:
                    case = LawCase(examiner, outer.pattern, False)
                    message = f"may overlap with {inner.name}: {error.message}"
                    case.report(Verdict.UNDECIDED, step.name, message, law)
                    continue
                self.pairs += len(terms)
                yield from terms
            fragile = [inner for inner in self.rules if may_overlap(outer, inner)]
            for inner in fragile:
                yield from takewhile(lambda _: not self.refuted, eta_terms(outer, inner))
            if fragile and not self.refuted:
                message = (
                    f"compares the parts that `{outer.repeated[0]}` matches up to η,"
                    f" and η can take away a redex of {fragile[0].name}"
                )
                LawCase(examiner, outer.pattern, False).report(
                    Verdict.UNDECIDED, step.name, message, law
                )

    def _joins(self, case: LawCase) -> None:
        """Every way to rewrite the term must lead to one normal form."""
        if not isinstance(case.node, Term) or case.typing() is None:
            return
        steps = successors(normalize(case.node, self.signature), self.steps)
        ends = [(step, self._normal_form(step)) for step in steps] if len(steps) > 1 else []
        for (first, left), (other, right) in combinations(ends, 2):
            case.held()
            if left is not None and right is not None:
                if _shape(left) != _shape(right):
                    message = f"and {other.rule} lead to different normal forms"
                    self.refuted = True
                    case.refute(message, left, right, first.rule)
            elif not self._reachable(first) & self._reachable(other):
                message = f"and {other.rule} lead to terms that were not seen to meet"
                finding = case.report(Verdict.UNDECIDED, first.rule, message)
                finding.left, finding.right = first.result, other.result

    def _normal_form(self, step: Step) -> Term | None:
        assert isinstance(step.result, Term)
        try:
            return rewrite(step.result, self.rules, max_rewrites=_REWRITES, max_size=_SIZE)
        except LimitExceeded:
            return None

    def _reachable(self, step: Step) -> set[Term]:
        """Some of the terms that a reduct rewrites to, nearest first."""

        def beta(node: Node) -> Term | None:
            is_redex = isinstance(node, App) and isinstance(node.fun, Lam)
            return normalize(cast(Term, node), max_size=_SIZE) if is_redex else None

        found = [step.result]
        with suppress(LimitExceeded):
            rules = RuleSet([Rule("beta_s", beta), *self.steps])
            found = reduction_graph(step.result, rules, _GRAPH).nodes
        return {_shape(node) for node in found if isinstance(node, Term)}

    def notes(self, laws: Sequence[str], alone: bool) -> list[str]:
        """What the search did with the rules, and what it left out."""
        notes = []
        if self.confluence and not alone:
            notes.append(
                f"the rewrite rules have {plural(self.pairs, 'critical pair')};"
                " pairs that meet show confluence only if the rules terminate, which is not checked"
            )
        others = [law for law in laws if law not in ("subject-reduction", *CONFLUENCE)]
        if others:
            notes.append(f"the rewrite rules are left out of these laws: {', '.join(others)}")
        return notes


def _shape(term: Term) -> Term:
    """What rules can see of a term: they match modulo η, and ignore annotations."""
    return erase_types(normalize(term, eta=True))
