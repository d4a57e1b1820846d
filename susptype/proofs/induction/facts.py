"""What seems to hold at the point where a case is stuck, and would help if it could be derived."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, combinations, islice

from susptype.proofs.induction.generalising import exists, without_hints
from susptype.proofs.induction.sampling import Instance, Sampler
from susptype.proofs.induction.search import CaseSearch, Open
from susptype.proofs.induction.shapes import disjunction, unfolded
from susptype.proofs.induction.splitting import deciding_terms
from susptype.proofs.kernel.derivations import Goal
from susptype.proofs.kernel.sequents import Extension, Hypothesis, types_in
from susptype.proofs.kernel.terms import Expr, Role, Var, leaf, parts, substitute, variables
from susptype.proofs.kernel.theory import (
    EQUALS,
    FAIL,
    NOT,
    conjunction,
    disjuncts,
    is_implication,
    predicate_of,
    subgoals,
    under,
)
from susptype.proofs.kernel.trees import Proof
from susptype.proofs.kernel.types import kind_of
from susptype.proofs.kernel.unification import unify
from susptype.proofs.logic.deriving import Deriver, is_closed, may_unify
from susptype.proofs.logic.tuning import TUNING


def _formula_of(known: Hypothesis) -> Expr:
    used = variables(known.formula, *known.assumed)
    return under([name for name in known.names if name in used], known.assumed, known.formula)


def _closure(goal: Goal) -> Expr:
    """A goal that was sought, as a formula in which its unknowns are existential."""
    formula = under(goal.names, goal.context, goal.formula)
    return exists([v for v in variables(formula) if v.role is Role.UNKNOWN], formula)


def _has_form(variable: Var, constructor: str, count: int) -> Expr:
    args = [Var(-2 - number, "", Role.UNKNOWN) for number in range(count)]
    return exists(args, (EQUALS, (leaf(variable), (constructor, tuple(map(leaf, args))))))


class Impasse:
    """The point `at` which `search` could not go on."""

    def __init__(self, search: CaseSearch, at: Open, sampler: Sampler) -> None:
        self.search, self.at, self.sampler = search, at, sampler
        self._theory, self._sequent = search.theory, at.state.sequent
        self._types = types_in(self._theory, self._sequent)
        #: The hypotheses that may be premises of a lemma, by their formulas.
        self.known = {
            _formula_of(known): known
            for known in sorted(self._sequent.hypotheses.values(), key=lambda h: h.size is not None)
            if known.number not in at.state.opened
            and (predicate_of(known.formula) or known.formula[0] == NOT)
        }
        self._hypotheses = [*self.known, *((EQUALS, pair) for pair in self._sequent.equations)]

    # Instances of the hypotheses.

    @cached_property
    def _models(self) -> list[Instance]:
        found: list[Instance] = []
        with self.search.budget.at_most(TUNING.modelling):
            found += islice(self.sampler.instances(self._hypotheses, self._types), TUNING.models)
        return found

    def _is_true(self, formula: Expr) -> bool:
        return not self._models or self.sampler.holds_at(formula, iter(self._models), self._types)

    def is_false(self) -> bool:
        """Whether the goal fails at some values at which all the hypotheses hold."""
        with self.search.budget.at_most(TUNING.modelling):
            models = self.sampler.enough(self._hypotheses, self._types)
            return False in (self.sampler.holds(self._sequent.goal, m, self._types) for m in models)
        return False

    def constrained(self, fact: Expr) -> set[Var]:
        """The variables of the hypotheses that `fact` does not hold at all values of.

        What is put for a bound variable is taken to be one, since few instances would show that.
        """

        def matters(variable: Var, model: Instance) -> bool:
            others = {own: value for own, value in model.items() if own != variable}
            verdict = self.sampler.holds(fact, others, self._types)
            return not verdict and bool(self.sampler.holds(fact, model, self._types))

        known, models = variables(*self.known), self._models[: TUNING.models // 2]
        put = variables(*(a for head, args in parts(fact) if isinstance(head, Var) for a in args))
        own = (variable for variable in variables(fact) if variable in known)
        return {v for v in own if v in put or any(matters(v, model) for model in models)}

    # Facts that might be needed.

    def _observed(self) -> Iterator[Expr]:
        """That two variables are equal, or that one has one of a few constructors."""
        models, types = self._models, self._types
        own = [v for v in models[0] if v.role is Role.UNIVERSAL] if models[2:] else []
        for first, second in combinations(own, 2):
            if types[first] == types[second] and all(m[first] == m[second] for m in models):
                yield (EQUALS, (leaf(first), leaf(second)))
        sought = [goal.formula for goal in self.at.sought]
        deciding = deciding_terms(self._theory, sought, self.search.claim.statement.premises)
        for variable in sorted(own, key=lambda variable: variable not in deciding):
            forms = sorted({(predicate_of(m[variable]), len(m[variable][1])) for m in models})
            every = self._theory.kinds.constructors.get(kind_of(types[variable]), ())
            if len(forms) <= min(TUNING.observed_forms, len(models) // 3, len(every) - 1):
                yield disjunction([_has_form(variable, *form) for form in forms])

    def _for_lemmas(self) -> Iterator[Goal]:
        """The premises of each lemma that concludes the goal, if no plan could have used it."""
        for source in (s for s in self.search.sources if s.has_cases and not s.is_recursive):
            statement = source.statement
            values = {v: leaf(v._replace(role=Role.UNKNOWN)) for v in statement.variables}
            pair = substitute(statement.conclusion, values), self._sequent.goal
            pair = without_hints(pair[0]), without_hints(pair[1])
            if (found := unify([pair], Role.UNKNOWN)) is not None and not found.stuck:
                premises = (p for p in statement.premises if not is_implication(p))
                yield Goal(found.of(substitute(conjunction(list(premises)), values)))

    def _is_new(self, formula: Expr) -> bool:
        deriver = Deriver(self._theory, self._sequent, self.search.budget)
        return not deriver.first(Goal(formula), TUNING.deriving_a_fact)

    @cached_property
    def _sought(self) -> list[Expr]:
        """The goals that have no derivation, from the smallest.

        One that is only a weaker form of another, as subsumption gives, is left out.
        """
        atoms = [goal for goal in self.at.sought if predicate_of(goal.formula)]
        exact = [goal.formula for goal in atoms if is_closed(goal.formula)]
        kept = (
            goal
            for goal in atoms
            if is_closed(goal.formula) or not any(may_unify(goal.formula, atom) for atom in exact)
        )
        formulas = dict.fromkeys(map(_closure, chain(self._for_lemmas(), kept)))
        own = [f for f in formulas if variables(f) and set(variables(f)) <= self._types.keys()]
        own = sorted((f for f in own if f != self._sequent.goal), key=lambda f: len(parts(f)))
        return list(filter(self._is_new, own[: TUNING.sought_facts]))

    def _alternatives(self) -> Iterator[Expr]:
        """That one of two goals about the same variables holds, although neither always does."""
        for pair in combinations(filter(predicate_of, self._sought) if self._models else (), 2):
            is_alike = set(variables(pair[0])) == set(variables(pair[1]))
            if is_alike and self._is_true(disjunction(pair)) and not any(map(self._is_true, pair)):
                yield disjunction(pair)

    def _given(self, fact: Expr) -> Extension:
        extension = Extension(self._theory, self._sequent, self._sequent.fresh)
        extension.add_plain(fact)
        return extension

    def _after(self, fact: Expr) -> list[Open]:
        """What is left to prove if `fact` is given too."""
        state, left = self.at.state, []
        for case in filter(None, (self._given(side).case() for side in disjuncts(fact))):
            ages = dict.fromkeys(case.sequent.hypotheses, 0) | state.ages
            result: Proof | Open = self.at
            with self.search.budget.at_most(TUNING.trying_a_fact):
                result = self.search.settle(state._replace(sequent=case.sequent, ages=ages))
            left += [result] if isinstance(result, Open) else []
        return left

    def _extended(self, fact: Expr, left: Open) -> Iterator[Expr]:
        """A fact that says something exists, with a goal that is then sought about that thing."""
        extension = self._given(fact)
        said = list(map(_formula_of, extension.added))
        new = [variable for variable in extension.made if variable.role is Role.UNIVERSAL]
        for goal in left.sought:
            own = set(variables(more := _closure(goal)))
            if predicate_of(goal.formula) and own & set(new) and own <= {*new, *self._types}:
                yield exists(new, conjunction([*said, more]))

    def _goals(self) -> list[Expr]:
        """The cases of an atom are harder to read than the atom, but tell what terms to split."""
        goal, known = self._sequent.goal, self._sequent.hypotheses.values()
        inner = unfolded(self._theory, goal)
        is_on_terms = all(own.size is None for own in known)
        is_first = is_on_terms or all(head != EQUALS for head, _ in subgoals(inner))
        return list(dict.fromkeys([inner, goal] if is_first else [goal, inner]))

    def facts(self) -> Iterator[Expr]:
        """The facts that seem to hold here. Those that would finish the case come first."""
        kinds = self._observed(), filter(self._is_true, self._sought), self._alternatives()
        partial: list[tuple[Expr, list[Open]]] = []
        for fact in chain.from_iterable(islice(own, TUNING.true_facts) for own in kinds):
            if not (left := self._after(fact)):
                yield fact
            elif fact in self._sought:
                partial.append((fact, left))
        if not self._models:
            yield FAIL
        yield from self._goals()
        for fact, left in partial:
            longer = islice(self._extended(fact, left[0]), TUNING.true_facts)
            yield from (own for own in longer if self._is_true(own) and not self._after(own))
        yield from (fact for fact, _ in partial)
