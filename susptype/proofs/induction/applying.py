"""Finds the uses of a lemma, or of the induction hypothesis, that would add something new."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from susptype.proofs.kernel.checker import Goal, covers, is_smaller
from susptype.proofs.kernel.sequents import Hypothesis, Size
from susptype.proofs.kernel.terms import Expr, Role, Var, apply, leaf, substitute, variables
from susptype.proofs.kernel.theory import SIGMA, Claim, conjuncts, predicate_of
from susptype.proofs.kernel.trees import Apply, Derivation
from susptype.proofs.kernel.unification import NOTHING, Solution
from susptype.proofs.logic.deriving import Deriver, final, finished, is_closed
from susptype.proofs.logic.tuning import TUNING


class _Use(NamedTuple):
    """A statement, with unknowns for its variables."""

    step: Apply
    premises: list[Goal]
    conclusion: Goal


class Applier:
    """Uses `lemma` in a proof of `claim`. With no lemma, it uses the `induction` hypothesis."""

    def __init__(
        self, deriver: Deriver, claim: Claim, lemma: Claim | None, induction: int | None, steps: int
    ) -> None:
        self.deriver, self.claim, self.lemma, self.steps = deriver, claim, lemma, steps
        self.statement = (lemma or claim).statement
        self.induction = induction if lemma is None else None
        premises = self.statement.premises
        fixed = variables(*(premise for premise in premises if predicate_of(premise)))
        #: Whether some variable is in no atom of the premises, so that only a goal can settle it.
        self.is_loose = len(fixed) < len(self.statement.variables)

    def _use(self, names: tuple[Var, ...], assumed: tuple[Expr, ...]) -> _Use | None:
        deriver, statement = self.deriver, self.statement
        assumed = deriver.theory.relevant(assumed, *statement.premises, statement.conclusion)
        if not covers(deriver.theory, self.lemma or self.claim, self.claim, names, *assumed):
            return None
        values = {old: deriver.unknown(old.name, names) for old in statement.variables}
        conclusion, *premises = (
            Goal(substitute(formula, values), names, assumed)
            for formula in (statement.conclusion, *statement.premises)
        )
        return _Use(
            Apply(self.lemma, names, assumed, tuple(values.values()), ()), premises, conclusion
        )

    def _places(self, anchor: Hypothesis) -> Iterator[tuple[tuple[Var, ...], tuple[Expr, ...]]]:
        """The names and assumptions under which to use the statement at `anchor`."""
        names = tuple(self.deriver.variable(name.name, Role.LOCAL) for name in anchor.names)
        contexts: dict[tuple[Expr, ...], None] = {}
        others = () if anchor.is_plain else self.deriver.sequent.hypotheses.values()
        for other in (anchor, *(other for other in others if len(other.names) == len(names))):
            both = (
                substitute(clause, dict(zip(known.names, map(leaf, names), strict=True)))
                for known in (anchor, other)
                for clause in known.assumed
            )
            contexts[tuple(dict.fromkeys(both))] = None
        yield from ((names, context) for context in contexts)
        if self.lemma is not None and not anchor.is_plain:
            yield (), ()

    def forward(self, anchors: Sequence[Hypothesis]) -> Iterator[Apply]:
        """The uses in which one of `anchors` is a premise."""
        for number, premise in enumerate(self.statement.premises):
            if not predicate_of(premise) or (self.lemma is None and number != self.induction):
                continue
            for anchor in (known for known in anchors if known.formula[0] == premise[0]):
                if self.lemma is None and anchor.size is not Size.SMALLER:
                    continue
                for use in filter(None, (self._use(*place) for place in self._places(anchor))):
                    yield from self._some(self._from_anchor(use, number, anchor))

    def _some(self, steps: Iterator[Apply]) -> list[Apply]:
        found: list[Apply] = []
        with self.deriver.budget.at_most(self.steps):
            found += islice(steps, TUNING.uses)
        return found

    def _from_anchor(self, use: _Use, number: int, anchor: Hypothesis) -> Iterator[Apply]:
        deriver, others = self.deriver, [*use.premises[:number], *use.premises[number + 1 :]]
        goal = use.premises[number]
        for first, start in deriver.by_hypothesis(anchor, goal, 0, NOTHING, goal.names):
            # Clauses would fill a lemma's unknowns with whatever comes first.
            is_open = not is_closed(*(start.of(other.formula) for other in others))
            depth = 0 if self.lemma is not None and is_open else 6
            for rest, solution in deriver.deepening(others, start, depth):
                yield from self._if_new(use, (*rest[:number], first, *rest[number:]), solution)

    def backward(self, missed: Sequence[Goal]) -> Iterator[Apply]:
        """The uses whose conclusion gives one of the goals that could not be derived."""
        heads = {part[0] for part in self._conclusions(self.statement.conclusion, ())}
        for goal in [goal for goal in missed if goal.formula[0] in heads][: TUNING.aimed_goals]:
            if (use := self._use(goal.names, goal.context)) is not None:
                yield from self._some(self._towards(use, goal))[:1]

    def _conclusions(self, formula: Expr, names: tuple[Var, ...]) -> list[Expr]:
        while formula[0] == SIGMA:
            formula = apply(formula[1][0], [self.deriver.unknown("X", names)])
        return conjuncts(formula)

    def _towards(self, use: _Use, goal: Goal) -> Iterator[Apply]:
        for part in self._conclusions(use.conclusion.formula, goal.names):
            if (start := self.deriver.unified(part, goal.formula, NOTHING)) is not None:
                for premises, solution in self.deriver.deepening(use.premises, start, 4):
                    yield from self._if_new(use, premises, solution)

    def _if_new(
        self, use: _Use, premises: Sequence[Derivation], solution: Solution
    ) -> Iterator[Apply]:
        deriver = self.deriver
        conclusion = use.conclusion.then(solution.of(use.conclusion.formula))
        if self.induction is not None and not is_smaller(deriver.sequent, premises[self.induction]):
            return
        if is_closed(conclusion.formula) and not any(deriver.deepening([conclusion], NOTHING, 0)):
            yield use.step._replace(
                values=tuple(final(value, solution) for value in use.step.values),
                premises=tuple(finished(premise, solution) for premise in premises),
            )
