"""Guesses the lemmas that a stuck case needs.

A stuck case is nearly the lemma. Say that `nth E N _` is sought, from `envof E G`, `nth G N T` and
ten other hypotheses. Random instances of the hypotheses show that the goal is true here, and a try
shows that it would finish the case. Then the fewest hypotheses from which it still follows at all
instances are the lemma's premises, and each term that need not be what it is becomes a variable.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, combinations, islice
from typing import NamedTuple

from susptype.proofs.induction.conjectures import agreements
from susptype.proofs.induction.generalising import (
    exists,
    generalised,
    has_grown_from,
    is_instance,
    is_variant,
    statement_of,
)
from susptype.proofs.induction.measures import judgment_of
from susptype.proofs.induction.sampling import Instance, Sampler
from susptype.proofs.induction.search import CaseSearch, Open
from susptype.proofs.induction.shapes import (
    compositions,
    disjunction,
    inversion,
    unfolded,
    weakenings,
)
from susptype.proofs.induction.splitting import deciding_terms
from susptype.proofs.kernel.checker import Closed
from susptype.proofs.kernel.derivations import Goal
from susptype.proofs.kernel.sequents import Extension, Hypothesis, types_in
from susptype.proofs.kernel.terms import Expr, Role, Var, leaf, parts, variables
from susptype.proofs.kernel.theory import (
    EQUALS,
    FAIL,
    NOT,
    TRUE,
    Claim,
    Statement,
    conjunction,
    disjuncts,
    predicate_of,
    subgoals,
    under,
)
from susptype.proofs.kernel.trees import Proof
from susptype.proofs.kernel.types import kind_of
from susptype.proofs.logic.deriving import Deriver, is_closed, may_unify
from susptype.proofs.logic.tuning import TUNING


class Guess(NamedTuple):
    statement: Statement
    #: The judgments of those of its premises that were smaller derivations in the stuck case.
    smaller: frozenset[str] = frozenset()


class Context(NamedTuple):
    """What a guess must not be: an instance of a statement that is `known` or is being proved, a
    variant of one that has `failed`, or as general as one that is `refuted`.
    """

    known: Sequence[Statement]
    proving: Sequence[Statement]
    failed: Sequence[Statement]
    refuted: Sequence[Statement]

    def is_refuted(self, guess: Statement) -> bool:
        return any(is_instance(statement, guess) for statement in self.refuted)

    def is_circular(self, guess: Statement) -> bool:
        """An instance without premises is allowed, since it may take another induction on terms."""
        is_same = is_variant if guess.premises == (TRUE,) else is_instance
        return any(is_same(guess, statement) for statement in self.proving)

    def is_endless(self, guess: Statement) -> bool:
        grown = sum(has_grown_from(guess, statement) for statement in self.proving)
        return grown > (guess.premises == (TRUE,))

    def has_failed(self, guess: Statement) -> bool:
        return any(is_variant(guess, statement) for statement in self.failed)

    def allows(self, guess: Statement) -> bool:
        is_known = any(is_instance(guess, lemma) for lemma in self.known)
        return not (
            is_known or self.is_circular(guess) or self.is_endless(guess) or self.has_failed(guess)
        )


def _formula_of(known: Hypothesis) -> Expr:
    return under(known.names, known.assumed, known.formula)


def _closure(goal: Goal) -> Expr:
    """A goal that was sought, as a formula in which its unknowns are existential."""
    formula = under(goal.names, goal.context, goal.formula)
    return exists([v for v in variables(formula) if v.role is Role.UNKNOWN], formula)


def _are_connected(premises: Sequence[set[Var]], reached: set[Var]) -> bool:
    left = list(premises)
    while near := [own for own in left if own & reached]:
        reached = reached.union(*near)
        left = [own for own in left if own not in near]
    return not left


class _Impasse:
    """The point `at` which `search` could not go on."""

    def __init__(self, search: CaseSearch, at: Open, sampler: Sampler, context: Context) -> None:
        self._search, self._at, self._sampler, self._context = search, at, sampler, context
        self._theory, self._sequent = search.theory, at.state.sequent
        self._types = types_in(self._theory, self._sequent)
        usable = (
            known
            for known in self._sequent.hypotheses.values()
            if known.number not in at.state.opened
            and (predicate_of(known.formula) or known.formula[0] == NOT)
        )
        #: What may be a premise. A smaller derivation has mostly been used already, and comes last.
        self._pool = {
            _formula_of(known): known
            for known in sorted(usable, key=lambda known: known.size is not None)
        }
        self._hypotheses = [*self._pool, *((EQUALS, pair) for pair in self._sequent.equations)]
        order = search.induction.orders[0][search.induction.claims.index(search.claim)]
        #: The number of the premise that the induction is on, if it is on one.
        self._first = next((part for part in order if isinstance(part, int)), -1)
        self._atoms = list(filter(predicate_of, self._pool))

    @cached_property
    def models(self) -> list[Instance]:
        """Some values at which all the hypotheses hold."""
        found: list[Instance] = []
        with self._search.budget.at_most(TUNING.modelling):
            found += islice(self._sampler.instances(self._hypotheses, self._types), TUNING.models)
        return found

    def _is_true(self, formula: Expr) -> bool:
        return not self.models or self._sampler.holds_at(formula, iter(self.models), self._types)

    def _is_new(self, formula: Expr) -> bool:
        deriver = Deriver(self._theory, self._sequent, self._search.budget)
        return bool(variables(formula)) and not deriver.first(
            Goal(formula), TUNING.testing_a_goal // 3
        )

    def _after(self, formula: Expr) -> list[Open]:
        """What is left to prove if `formula` is given too."""
        search, state = self._search, self._at.state
        left = []
        for side in disjuncts(formula):
            extension = Extension(self._theory, self._sequent, self._sequent.fresh)
            extension.add_plain(side)
            if (case := extension.case()) is not None:
                ages = dict.fromkeys(case.sequent.hypotheses, 0) | state.ages
                result: Proof | Open = self._at
                with search.budget.at_most(TUNING.trying_a_fact):
                    result = search.settle(state._replace(sequent=case.sequent, ages=ages))
                left += [result] if isinstance(result, Open) else []
        return left

    # What might be concluded.

    def _observed(self) -> Iterator[Expr]:
        """That two variables are equal, or that one has one of a few constructors."""
        models = self.models
        own = [v for v in models[0] if v.role is Role.UNIVERSAL] if len(models) > 2 else []
        pairs = (p for p in combinations(own, 2) if self._types[p[0]] == self._types[p[1]])
        for first, second in pairs:
            if all(model[first] == model[second] for model in models):
                yield (EQUALS, (leaf(first), leaf(second)))
        sought = [goal.formula for goal in self._at.sought]
        deciding = deciding_terms(self._theory, sought, self._search.claim.statement.premises)
        for variable in sorted(own, key=lambda variable: variable not in deciding):
            forms = sorted({(str(m[variable][0]), len(m[variable][1])) for m in models})
            every = self._theory.kinds.constructors.get(kind_of(self._types[variable]), ())
            is_few = len(forms) <= min(TUNING.observed_forms, len(models) // 3, len(every) - 1)
            if is_few and all(predicate_of(leaf(name)) for name, _ in forms):
                sides = []
                for name, count in forms:
                    args = [Var(-2 - n, "", Role.UNKNOWN) for n in range(count)]
                    sides.append(
                        exists(args, (EQUALS, (leaf(variable), (name, tuple(map(leaf, args))))))
                    )
                yield disjunction(sides)

    def _extended(self, formula: Expr, left: Open) -> Iterator[Expr]:
        """A fact that says something exists, with a goal that is then sought about that thing."""
        fresh = self._sequent.fresh
        extension = Extension(self._theory, self._sequent, fresh)
        extension.add_plain(formula)
        said = [*map(_formula_of, extension.added), *((EQUALS, e) for e in extension.equations)]
        new = [variable for variable in extension.made if variable.role is Role.UNIVERSAL]
        for goal in left.sought:
            own = set(variables(more := _closure(goal)))
            if predicate_of(goal.formula) and own & set(new) and own <= {*new, *self._types}:
                yield exists(new, conjunction([*said, more]))

    def _sought(self) -> list[Goal]:
        """The atoms that were sought, except a weaker form of another, as subsumption gives."""
        atoms = [goal for goal in self._at.sought if predicate_of(goal.formula)]
        exact = [goal.formula for goal in atoms if is_closed(goal.formula)]
        return [
            goal
            for goal in atoms
            if is_closed(goal.formula) or not any(may_unify(goal.formula, atom) for atom in exact)
        ]

    def conclusions(self) -> Iterator[Expr]:
        """The facts that seem to hold here. Those that would finish the case come first."""
        goal = self._sequent.goal
        sought = sorted(
            dict.fromkeys(map(_closure, self._sought())), key=lambda formula: len(parts(formula))
        )
        sought = [f for f in sought if f != goal and set(variables(f)) <= self._types.keys()]
        true = (f for f in sought[: TUNING.sought_facts] if self._is_new(f) and self._is_true(f))
        partial: list[tuple[Expr, list[Open]]] = []
        for fact in chain(*(islice(own, TUNING.true_facts) for own in (self._observed(), true))):
            if left := self._after(fact):
                partial.append((fact, left))
            else:
                yield fact
        if not self.models:
            yield FAIL
        # The cases of an atom are harder to read than the atom, but tell what terms to split.
        inner = unfolded(self._theory, goal)
        is_plainer = self._first < 0 or all(head != EQUALS for head, _ in subgoals(inner))
        yield from dict.fromkeys([inner, goal] if is_plainer else [goal, inner])
        partial = [(fact, left) for fact, left in partial if fact in sought]
        for fact, left in partial:
            longer = islice(
                self._extended(fact, left[0]), TUNING.true_facts if len(left) == 1 else 0
            )
            yield from (f for f in longer if self._is_true(f) and not self._after(f))
        yield from (fact for fact, _ in partial)

    # What it would follow from.

    def _constrained(self, conclusion: Expr) -> set[Var]:
        """The variables that `conclusion` does not hold at all values of.

        What is put for a bound variable is taken to be one, since few instances would show that.
        """

        def matters(variable: Var, model: Instance) -> bool:
            others = {own: value for own, value in model.items() if own != variable}
            verdict = self._sampler.holds(conclusion, others, self._types)
            return not verdict and bool(self._sampler.holds(conclusion, model, self._types))

        known = set(variables(*self._pool))
        put = variables(
            *(a for head, args in parts(conclusion) if isinstance(head, Var) for a in args)
        )
        models = self.models[: TUNING.models // 2]
        own = known.intersection(variables(conclusion))
        return {
            v
            for v in variables(conclusion)
            if v in own and (v in put or any(matters(v, m) for m in models))
        }

    def _premises(self, conclusion: Expr) -> Iterator[tuple[Expr, ...]]:
        """The sets of hypotheses that might give `conclusion`, the smallest first."""
        own, needed = set(variables(conclusion)), self._constrained(conclusion)
        held = {formula: set(variables(formula)) for formula in self._pool if formula != conclusion}
        used = {formula for formula, known in self._pool.items() if self._is_spent(known)}
        found = []
        for size in range(TUNING.guessed_premises + 1):
            for premises in islice(combinations(held, size), TUNING.combinations):
                sets = [held[premise] for premise in premises]
                start = own or set().union(*sets[:1])
                if needed <= set().union(*sets) and _are_connected(sets, start):
                    lone = sum(sum(v in s for s in (own, *sets)) == 1 for v in set().union(*sets))
                    spent = len(used.intersection(premises))
                    found.append(((size + spent, spent, lone), premises))
            if len(found) > 4 * TUNING.premise_sets:
                break
        self._search.budget.spend(1 + len(found) // 4)
        return (premises for _, premises in sorted(found, key=lambda pair: pair[0]))

    def _is_spent(self, known: Hypothesis) -> bool:
        """Whether the induction hypothesis has told of it. What that gave is the better premise."""
        statement = self._search.claim.statement
        return self._is_smaller(known) and known.formula[0] == judgment_of(
            statement.premises[self._first]
        )

    def _is_smaller(self, known: Hypothesis) -> bool:
        return known.size == (self._first, True)

    def _lemmas(self, conclusion: Expr) -> Iterator[Guess]:
        context, enough = self._context, list[set[Expr]]()

        def is_good(guess: Statement) -> bool:
            is_idle = context.is_circular(guess) or context.is_refuted(guess)
            return not (is_idle or context.has_failed(guess)) and self._sampler.survives(guess)

        for premises in islice(self._premises(conclusion), TUNING.premise_sets):
            guess = statement_of(premises, conclusion)
            if any(fewer <= set(premises) for fewer in enough) or not is_good(guess):
                continue
            enough.append(set(premises))
            sized = (self._pool[premise] for premise in premises)
            smaller = (predicate_of(h.formula) for h in sized if self._is_smaller(h))
            judgments = frozenset(smaller)
            general = generalised(guess, is_good)
            while is_good(guess) and context.allows(general):
                yield Guess(general, judgments)
                is_refuted, general = context.is_refuted(general), generalised(guess, is_good)
                if general == guess and not is_refuted:  # what is less general is no easier
                    break
            if len(enough) == TUNING.alternatives:
                return

    def _allowed(self, statements: Iterator[Statement]) -> Iterator[Guess]:
        for statement in dict.fromkeys(statements):
            if self._context.allows(statement) and self._sampler.survives(statement):
                yield Guess(statement)

    def shapes(self) -> Iterator[Guess]:
        """The lemmas of well-known shapes that the hypotheses and the sought goals call for."""
        theory, atoms = self._theory, self._atoms
        sought = [own.formula for own in self._at.sought if predicate_of(own.formula)]
        yield from self._allowed(s for atom in atoms for s in inversion(theory, atom))
        yield from self._allowed(agreements(atoms))
        yield from self._allowed(s for goal in sought for s in weakenings(theory, goal, atoms))

    def compositions(self) -> list[Guess]:
        goal = self._sequent.goal
        if not predicate_of(goal):
            return []
        return list(self._allowed(compositions(self._theory, goal, self._atoms)))

    def is_finished_by(self, lemma: Statement) -> bool:
        search, lemmas = self._search, self._search.closed
        search.set_lemmas(lemmas | {Claim(lemma, search.claim.world): Closed()})
        try:
            with search.budget.at_most(search.effort.allowance):
                return isinstance(search.settle(self._at.state, is_thorough=True), Proof)
        finally:
            search.set_lemmas(lemmas)
        return False

    def cuts(self) -> Iterator[Guess]:
        return (guess for fact in self.conclusions() for guess in self._lemmas(fact))

    def is_false(self) -> bool:
        """Whether the goal fails at some values at which all the hypotheses hold."""
        goal = self._sequent.goal
        with self._search.budget.at_most(TUNING.modelling):
            models = self._sampler.enough(self._hypotheses, self._types)
            return any(self._sampler.holds(goal, model, self._types) is False for model in models)
        return False


class Refuted(Exception):
    """A stuck case has a counterexample."""


def guesses_at(search: CaseSearch, trail: Sequence[Open], context: Context) -> Iterator[Guess]:
    """The guesses for a case, the likeliest first. Its search has passed the points of `trail`."""
    sampler = Sampler(search.theory, search.budget)
    may_be_false = not search.claim.statement.name and not search.claim.world
    ends = [trail[-1], *trail[:-1][:1]] if trail else []
    for impasse in (_Impasse(search, at, sampler, context) for at in ends):
        if may_be_false and impasse.is_false():
            raise Refuted
        yield from impasse.shapes()
        shapes = impasse.compositions()
        helpful = [guess for guess in shapes if impasse.is_finished_by(guess.statement)]
        yield from helpful
        yield from impasse.cuts()
        yield from (guess for guess in shapes if guess not in helpful)
