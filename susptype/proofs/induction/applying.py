"""Finds the uses of a lemma, an induction hypothesis or an implication that would add something."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from susptype.proofs.induction.measures import Anchor, Induction
from susptype.proofs.induction.worlds import context_for
from susptype.proofs.kernel.checker import proper_parts
from susptype.proofs.kernel.derivations import Goal
from susptype.proofs.kernel.sequents import Hypothesis
from susptype.proofs.kernel.terms import Expr, Role, Var, apply, leaf, substitute, variables
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    EQUALS,
    FAIL,
    OR,
    PI,
    SIGMA,
    Claim,
    Statement,
    conjuncts,
    is_implication,
    own_names,
    predicate_of,
    sides_of,
    subgoals,
)
from susptype.proofs.kernel.trees import Apply, By, Derivation, Detach, Entry
from susptype.proofs.kernel.unification import NOTHING, Solution
from susptype.proofs.logic.deriving import Deriver, final, finished, is_closed
from susptype.proofs.logic.resolving import BY_FORM, Found, conjoined
from susptype.proofs.logic.tuning import TUNING


def _has_constructor(formula: Expr) -> bool:
    atoms = filter(predicate_of, subgoals(formula))
    return any(predicate_of(arg) for atom in atoms for arg in atom[1])


class Source:
    """A `claim` that a proof may use. It is recursive if it is among those that are being proved.

    One that stands for an implication has that `hypothesis`.
    """

    def __init__(
        self, claim: Claim, is_recursive: bool = False, hypothesis: Hypothesis | None = None
    ) -> None:
        self.claim, self.statement = claim, claim.statement
        self.is_recursive, self.hypothesis = is_recursive, hypothesis

    @staticmethod
    def of_implication(known: Hypothesis) -> Source:
        names = own_names(known.formula)
        own = tuple(Var(-2 - n, name, Role.UNIVERSAL) for n, name in enumerate(names))
        premise, conclusion = sides_of(known.formula, map(leaf, own))
        return Source(
            Claim(Statement("", own, tuple(conjuncts(premise)), conclusion)), False, known
        )

    @cached_property
    def needs(self) -> set[object]:
        """The predicates and connectives of its premises."""
        return {head for premise in self.statement.premises for head, _ in subgoals(premise)}

    @cached_property
    def gives(self) -> set[object]:
        return {head for head, _ in subgoals(self.statement.conclusion)}

    @property
    def has_cases(self) -> bool:
        return OR in self.gives

    @property
    def narrows(self) -> bool:
        """Whether it says what no derivation of a goal would ask for, such as an equation."""
        return bool(self.gives & {EQUALS, FAIL[0], OR})

    @property
    def only_narrows(self) -> bool:
        """Whether it adds no hypothesis, and so can be used without end."""
        return self.gives <= {AND, EQUALS, FAIL[0]}

    @cached_property
    def takes_apart(self) -> bool:
        """Whether it says what exists, or tells of the parts of its premises, as an inversion does.

        Such a lemma is used forwards. One that builds terms, or chains its own results, is not.
        """
        statement = self.statement
        if SIGMA in self.gives:
            return True
        is_new = not any(predicate_of(leaf(str(head))) for head in self.gives & self.needs)
        builds = _has_constructor(statement.conclusion)
        return not builds and (is_new or any(map(_has_constructor, statement.premises)))

    @cached_property
    def is_loose(self) -> bool:
        """Whether some variable is in no atom of the premises, so that a goal must settle it."""
        premises = self.statement.premises
        fixed = variables(*(p for p in premises if p[0] != EQUALS and not is_implication(p)))
        return not set(self.statement.variables) <= set(fixed)

    @cached_property
    def is_fixed_in_place(self) -> bool:
        """An implication holds only in the context in which it is stated."""
        return self.hypothesis is not None or any(map(is_implication, self.statement.premises))


class Use(NamedTuple):
    """A `source` at some values, in some context. Its `step` has no derivations yet."""

    source: Source
    step: Apply

    def at(self, formula: Expr) -> Goal:
        step = self.step
        values = dict(zip(self.source.statement.variables, step.values, strict=True))
        return Goal(substitute(formula, values), step.names, step.assumed)

    @property
    def conclusion(self) -> Goal:
        return self.at(self.source.statement.conclusion)

    def goals(self) -> list[Goal]:
        """The premises, and then the facts of the entries."""
        found = list(map(self.at, self.source.statement.premises))
        place = Goal(FAIL, self.step.bare)
        for entry in self.step.entries:
            found += map(place.then, entry.at(entry.block.facts))
            place = Goal(
                FAIL, place.names + entry.names, place.context + entry.at(entry.block.assumed)
            )
        return found

    @property
    def terms(self) -> tuple[Expr, ...]:
        return (*self.step.values, *(term for entry in self.step.entries for term in entry.values))

    def with_terms(self, terms: Sequence[Expr]) -> Use:
        rest = iter(terms)
        values = tuple(islice(rest, len(self.step.values)))
        entries = [e._replace(values=tuple(islice(rest, len(e.values)))) for e in self.step.entries]
        return Use(self.source, self.step._replace(values=values, entries=tuple(entries)))

    def derived(self, derivations: Sequence[Derivation], solution: Solution) -> Apply:
        """The step, where `derivations` are those of the `goals`."""
        step = self.with_terms([final(term, solution) for term in self.terms]).step
        rest = (finished(derivation, solution) for derivation in derivations)
        premises = tuple(islice(rest, len(self.source.statement.premises)))
        entries: list[Entry] = [
            entry._replace(facts=tuple(islice(rest, len(entry.block.facts))))
            for entry in step.entries
        ]
        return step._replace(premises=premises, entries=tuple(entries))


def step_of(source: Source, step: Apply) -> Apply | Detach:
    """The step as the checker takes it."""
    if source.hypothesis is None:
        return step
    premise = sides_of(source.hypothesis.formula, step.values)[0]
    return Detach(source.hypothesis.number, step.values, conjoined(premise, iter(step.premises)))


def _binders(premise: Expr) -> tuple[int, int]:
    """How many names and how many assumptions a premise's atom stands under."""
    heads = [head for head, _ in subgoals(premise)]
    return heads.count(PI), heads.count(ASSUME)


def _only_atom(premise: Expr) -> Expr | None:
    inside = [goal for goal in subgoals(premise) if goal[0] not in (PI, ASSUME)]
    return inside[0] if len(inside) == 1 and predicate_of(inside[0]) else None


class Applier:
    """Uses statements in a proof of `claim`, with `deriver` for their premises."""

    def __init__(self, deriver: Deriver, claim: Claim, induction: Induction, steps: int) -> None:
        self.deriver, self.claim, self.induction, self.steps = deriver, claim, induction, steps

    def use(self, source: Source, names: Sequence[Var] = (), atoms: Sequence[Expr] = ()) -> Use:
        """`source` at unknowns, under `names`, and under as many of `atoms` as its world has."""
        deriver, statement = self.deriver, source.statement
        atoms = deriver.theory.relevant(atoms, *statement.premises, statement.conclusion)
        bare, entries = context_for(source.claim.world, names, atoms, deriver)
        step = Apply(source.claim, bare, entries, (), ())
        values = tuple(deriver.unknown(old.name, step.names) for old in statement.variables)
        return Use(source, step._replace(values=values))

    def is_permitted(self, source: Source, step: Apply) -> bool:
        sequent = self.deriver.sequent
        return not source.is_recursive or self.induction.allows(self.claim, sequent, step)

    # Deriving the premises.

    def _from_hypothesis(
        self, known: Hypothesis, goal: Goal, solution: Solution, at: Sequence[Var] | None
    ) -> Found:
        """Derive a premise from `known` alone. If there are names `at`, the premise's own names
        stand for the first names of the hypothesis, and those for the others.
        """
        deriver, count = self.deriver, len(goal.names)
        steps = []
        while goal.formula[0] in (PI, ASSUME):
            if goal.formula[0] == PI:
                name = deriver.variable("x", Role.LOCAL)
                inner = apply(goal.formula[1][0], [leaf(name)])
                goal = Goal(inner, (*goal.names, name), goal.context)
                steps.append(Derivation(By.FORM, 0, (leaf(name),)))
            else:
                goal = goal.inside()
                steps.append(BY_FORM)
        goal = Goal(solution.of(goal.formula), goal.names, tuple(map(solution.of, goal.context)))
        names = () if at is None else (*goal.names[count:], *at)
        for derivation, found in deriver.by_hypothesis(known, goal, 0, solution, names):
            for step in reversed(steps):
                derivation = step._replace(parts=(derivation,))
            yield derivation, found

    def _hypotheses_at(self, source: Source, anchor: Anchor) -> list[Hypothesis]:
        assert isinstance(anchor.its, int)
        atom = _only_atom(source.statement.premises[anchor.its])
        return [
            known
            for known in self.deriver.by_head.get(atom and atom[0], ())
            if known.size is not None
            and known.size.premise == anchor.own
            and (known.size.is_smaller or anchor.may_equal)
        ]

    def _terms_at(self, use: Use, anchor: Anchor, solution: Solution) -> Iterator[Solution]:
        """Make a variable of the use a part of what the caller's variable has become."""
        assert isinstance(anchor.own, Var) and isinstance(anchor.its, Var)
        whole = self.deriver.sequent.values[self.claim.statement.variables.index(anchor.own)]
        value = use.step.values[use.source.statement.variables.index(anchor.its)]
        for part in dict.fromkeys([*proper_parts(whole), *([whole] if anchor.may_equal else [])]):
            if (found := self.deriver.unified(value, part, solution)) is not None:
                yield found

    def starts(
        self, use: Use, solution: Solution
    ) -> Iterator[tuple[dict[int, Derivation], Solution]]:
        """The ways to make a recursive use smaller, each with any premise that it derives."""
        if not use.source.is_recursive:
            yield {}, solution
            return
        for anchor in self.induction.anchors(self.claim, use.source.claim):
            if isinstance(anchor.its, int) and isinstance(anchor.own, int):
                premise = use.at(use.source.statement.premises[anchor.its])
                for known in self._hypotheses_at(use.source, anchor):
                    for derivation, found in self._from_hypothesis(known, premise, solution, None):
                        yield {anchor.its: derivation}, found
            elif isinstance(anchor.its, Var) and isinstance(anchor.own, Var):
                yield from (({}, found) for found in self._terms_at(use, anchor, solution))

    def _completed(
        self, use: Use, given: dict[int, Derivation], start: Solution, depth: int
    ) -> Iterator[Apply]:
        """The steps that derive the other goals of `use`, and that add something new."""
        goals = use.goals()
        others = [goal for number, goal in enumerate(goals) if number not in given]
        for derivations, solution in self.deriver.deepening(others, start, depth):
            rest = iter(derivations)
            every = [given.get(number) or next(rest) for number in range(len(goals))]
            solution = self._with_defaults(use, solution)
            conclusion = use.conclusion
            conclusion = Goal(
                solution.of(conclusion.formula),
                conclusion.names,
                tuple(map(solution.of, conclusion.context)),
            )
            if is_closed(conclusion.formula) and not self.is_known(conclusion):
                step = use.derived(every, solution)
                if self.is_permitted(use.source, step):
                    yield step

    def is_known(self, conclusion: Goal) -> bool:
        return any(self.deriver.deepening([conclusion], NOTHING, 0))

    def _with_defaults(self, use: Use, solution: Solution) -> Solution:
        """A variable of the induction hypothesis that nothing has settled stays what it is."""
        if use.source.claim == self.claim and use.source.is_loose:
            for value, own in zip(use.step.values, self.deriver.sequent.values, strict=True):
                if solution.of(value)[0] == value[0]:
                    solution = self.deriver.unified(value, own, solution) or solution
        return solution

    def _some(self, steps: Iterator[Apply], count: int = TUNING.uses) -> list[Apply]:
        found: list[Apply] = []
        with self.deriver.budget.at_most(self.steps):
            found += islice(steps, count)
        return found

    def at_values(self, use: Use) -> Apply | None:
        """The step for a use whose values are settled."""
        steps = (s for start in self.starts(use, NOTHING) for s in self._completed(use, *start, 9))
        return next(iter(self._some(steps, 1)), None)

    # Forwards, from the hypotheses.

    def _places(
        self, source: Source, number: int, known: Hypothesis
    ) -> Iterator[tuple[Use, list[Var]]]:
        """The uses at which `known` may be premise `number`, each with its new names."""
        own, assumptions = _binders(source.statement.premises[number])
        extra = known.names[own:]
        is_plain = not extra and len(known.assumed) <= assumptions
        if is_plain or not source.is_recursive:
            yield self.use(source), []
        if is_plain or source.is_fixed_in_place:
            return
        names = [self.deriver.variable("x", Role.LOCAL) for _ in extra]
        others = self.deriver.sequent.hypotheses.values()
        contexts: dict[tuple[Expr, ...], None] = {}
        for other in (known, *(h for h in others if len(h.names) == len(names) and h.assumed)):
            both = [(known.assumed[assumptions:], extra)]
            both += [(other.assumed, other.names)] if other is not known else []
            atoms = (
                substitute(clause, dict(zip(old, map(leaf, names), strict=True)))
                for clauses, old in both
                for clause in clauses
                if not set(known.names[:own]).intersection(variables(clause))
            )
            contexts[tuple(dict.fromkeys(atoms))] = None
        yield from ((self.use(source, names, context), names) for context in contexts)

    def _from_premise(
        self, use: Use, number: int, known: Hypothesis, at: list[Var]
    ) -> Iterator[Apply]:
        goals = use.goals()
        for first, start in self._from_hypothesis(known, goals[number], NOTHING, at):
            # Clauses would fill a lemma's unknowns with whatever comes first.
            is_open = not is_closed(*(start.of(goal.formula) for goal in goals))
            depth = 0 if is_open and not use.source.is_recursive else 6
            yield from self._completed(use, {number: first}, start, depth)

    def forward(self, source: Source, allowed: Container[int]) -> Iterator[list[Apply]]:
        """For each `allowed` hypothesis, the uses of which it is a premise; and for each smaller
        term, those of which it is a value.
        """
        pairs: list[tuple[int, Hypothesis]] = []
        if source.is_recursive:
            for anchor in self.induction.anchors(self.claim, source.claim):
                if isinstance(anchor.its, int) and isinstance(anchor.own, int):
                    pairs += ((anchor.its, known) for known in self._hypotheses_at(source, anchor))
                elif isinstance(anchor.its, Var) and isinstance(anchor.own, Var):
                    use = self.use(source)
                    for start in self._terms_at(use, anchor, NOTHING):
                        yield self._some(self._completed(use, {}, start, 0))
        else:
            premises = source.statement.premises
            # A premise under `pi` fits any hypothesis if it ignores its name, which tells nothing.
            names = max((_binders(premise)[0] for premise in premises), default=0)
            for number, premise in enumerate(premises):
                if (atom := _only_atom(premise)) is not None and _binders(premise)[0] == names:
                    fitting = self.deriver.by_head.get(atom[0], ())
                    pairs += ((number, known) for known in fitting if len(known.names) >= names)
        for number, known in pairs:
            for use, at in self._places(source, number, known) if known.number in allowed else ():
                yield self._some(self._from_premise(use, number, known, at))

    # Towards a goal.

    def _outcomes(self, formula: Expr, names: tuple[Var, ...]) -> Iterator[Expr]:
        """The atoms of a conclusion, in any of its cases."""
        head, args = formula
        if head == SIGMA:
            yield from self._outcomes(apply(args[0], [self.deriver.unknown("X", names)]), names)
        elif head in (AND, OR):
            yield from (atom for part in args for atom in self._outcomes(part, names))
        elif predicate_of(formula):
            yield formula

    def towards(self, source: Source, aims: Sequence[Goal]) -> Iterator[Apply]:
        """The uses whose conclusion has one of `aims`, at least in one of its cases."""
        for aim in (aim for aim in aims if predicate_of(aim.formula)):
            if not (source.is_fixed_in_place and (aim.names or aim.context)):
                yield from self._some(
                    self._towards(self.use(source, aim.names, aim.context), aim), 1
                )

    def _towards(self, use: Use, aim: Goal) -> Iterator[Apply]:
        for atom in self._outcomes(use.conclusion.formula, aim.names):
            if atom[0] == aim.formula[0] and (found := self.deriver.unified(atom, aim.formula)):
                for start in self.starts(use, found):
                    yield from self._completed(use, *start, 3)
