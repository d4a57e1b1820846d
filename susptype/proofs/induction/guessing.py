"""Guesses the lemmas that a stuck case needs.

A stuck case is nearly the lemma. Say that `nth E N _` is sought, from `envof E G`, `nth G N T` and
ten other hypotheses. Random instances of the hypotheses show that the goal is true here, and a try
shows that it would finish the case. Then the fewest hypotheses from which it still follows at all
instances are the lemma's premises, and each term that need not be what it is becomes a variable.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, combinations, islice
from typing import NamedTuple

from susptype.proofs.induction.conjectures import agreements
from susptype.proofs.induction.diagnosis import with_all_lemmas
from susptype.proofs.induction.facts import Impasse
from susptype.proofs.induction.generalising import (
    generalised,
    has_grown_from,
    is_instance,
    is_variant,
    linked,
    statement_of,
)
from susptype.proofs.induction.measures import judgment_of
from susptype.proofs.induction.sampling import Sampler
from susptype.proofs.induction.search import CaseSearch, Open
from susptype.proofs.induction.shapes import compositions, inversion, splittings, weakenings
from susptype.proofs.kernel.terms import Expr, Var, variables
from susptype.proofs.kernel.theory import TRUE, Statement, predicate_of, subgoals
from susptype.proofs.logic.tuning import TUNING


class Guess(NamedTuple):
    statement: Statement
    #: The judgments of its premises of which the stuck case has a smaller derivation.
    smaller: frozenset[str]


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


class Refuted(Exception):
    """A stuck case has a counterexample."""


class _Guesser:
    def __init__(self, impasse: Impasse, context: Context) -> None:
        self._impasse, self._context, search = impasse, context, impasse.search
        order = search.induction.orders[0][search.induction.claims.index(search.claim)]
        firsts = [part for part in order if isinstance(part, int)][:1]
        self._smaller = {
            f: h for f, h in impasse.known.items() if h.size in [(n, True) for n in firsts]
        }
        own = [judgment_of(search.claim.statement.premises[number]) for number in firsts]
        #: What the induction hypothesis has told of. What that gave is the better premise.
        self._spent = {formula for formula, h in self._smaller.items() if h.formula[0] in own}

    def _guess(self, statement: Statement) -> Guess:
        own = {predicate_of(goal) for premise in statement.premises for goal in subgoals(premise)}
        return Guess(
            statement, frozenset(own & {str(h.formula[0]) for h in self._smaller.values()})
        )

    def _is_good(self, guess: Statement) -> bool:
        context = self._context
        is_idle = (
            context.is_circular(guess) or context.is_refuted(guess) or context.has_failed(guess)
        )
        return not is_idle and self._impasse.sampler.survives(guess)

    def shapes(self) -> Iterator[Guess]:
        """The lemmas of well-known shapes that the hypotheses and the goals call for."""
        impasse, theory = self._impasse, self._impasse.search.theory
        known = list(filter(predicate_of, impasse.known))
        sought = [goal.formula for goal in impasse.at.sought if predicate_of(goal.formula)]
        wanted = [goal for goal in subgoals(impasse.at.state.sequent.goal) if predicate_of(goal)]
        statements = chain(
            (statement for atom in known for statement in inversion(theory, atom)),
            agreements(known),
            (statement for goal in sought for statement in weakenings(theory, goal, known)),
            (statement for goal in wanted for statement in compositions(theory, goal, known)),
            (statement for atom in known for statement in splittings(theory, atom, known)),
        )
        for statement in dict.fromkeys(statements):
            if self._context.allows(statement) and self._is_good(statement):
                yield self._guess(statement)

    def _is_wasteful(self, premises: Sequence[Expr]) -> bool:
        """Whether they have a smaller derivation, and nothing that has been learnt from it.

        A lemma with such premises is mostly as hard as the theorem.
        """
        spent = set(variables(*self._spent.intersection(premises)))
        known = self._impasse.known.items()
        learnt = {f for f, h in known if h.size is None and spent.intersection(variables(f))}
        return bool(learnt) and learnt.isdisjoint(premises)

    def _premises(self, fact: Expr, needed: set[Var]) -> list[tuple[Expr, ...]]:
        """The sets of hypotheses with the `needed` variables of `fact`, the likeliest first.

        A lemma has few premises, and few variables that occur only once.
        """
        own = set(variables(fact))
        held = {formula: set(variables(formula)) for formula in self._impasse.known}
        costs: dict[tuple[Expr, ...], tuple[float, int]] = {}
        for size in range(TUNING.guessed_premises + 1):
            for premises in islice(combinations(held, size), TUNING.combinations):
                sets = [held[premise] for premise in premises]
                every = set().union(*sets)
                if needed <= every and len(linked(sets, own or set().union(*sets[:1]))) == size:
                    lone = sum(sum(variable in s for s in (own, *sets)) == 1 for variable in every)
                    spent = len(self._spent.intersection(premises))
                    if self._is_wasteful(premises):
                        spent += TUNING.wasteful_premises
                    costs[premises] = size + spent + lone * TUNING.lone_variable, spent
        self._impasse.search.budget.spend(1 + len(costs) // 4)
        return sorted(costs, key=costs.__getitem__)[: TUNING.premise_sets]

    def _fewest(self, premises: tuple[Expr, ...], fact: Expr, needed: set[Var]) -> tuple[Expr, ...]:
        for premise in premises:
            others = tuple(other for other in premises if other != premise)
            is_enough = (
                others and needed <= set(variables(*others)) and not self._is_wasteful(others)
            )
            if is_enough and self._is_good(statement_of(others, fact)):
                premises = others
        return premises

    def _lemmas(self, fact: Expr) -> Iterator[Statement]:
        context, enough = self._context, list[set[Expr]]()
        needed = self._impasse.constrained(fact)
        for premises in self._premises(fact, needed):
            is_new = not any(fewer <= set(premises) for fewer in enough)
            if (
                len(enough) < TUNING.alternatives
                and is_new
                and self._is_good(statement_of(premises, fact))
            ):
                enough.append(set(fewest := self._fewest(premises, fact, needed)))
                guess = statement_of(fewest, fact)
                general = generalised(guess, self._is_good)
                while self._is_good(guess) and context.allows(general):
                    yield general
                    is_refuted, general = (
                        context.is_refuted(general),
                        generalised(guess, self._is_good),
                    )
                    if general == guess and not is_refuted:  # what is less general is no easier
                        break
                if context.is_refuted(guess):  # it needs more premises after all
                    enough.pop()

    def cuts(self) -> Iterator[Guess]:
        """The lemmas that are made of the case itself."""
        return (self._guess(own) for fact in self._impasse.facts() for own in self._lemmas(fact))


def guesses_at(search: CaseSearch, trail: Sequence[Open], context: Context) -> Iterator[Guess]:
    """The guesses for a case, the likeliest first. Its search has passed the points of `trail`.

    Raises `Refuted` if the case belongs to a guess, and is false.
    """
    sampler, claim = Sampler(search.theory, search.budget), search.claim
    ends = [Impasse(search, at, sampler) for at in (*trail[-1:], *trail[:-1][:1])]
    if not (claim.statement.name or claim.world) and any(end.is_false() for end in ends[:1]):
        raise Refuted
    guessers = [_Guesser(end, context) for end in ends]
    yield from (guess for guesser in guessers for guess in guesser.shapes())
    yield from (guess for guesser in guessers for guess in guesser.cuts())
    if trail and (richer := with_all_lemmas(search, trail[-1])) is not None:
        yield from _Guesser(Impasse(search, richer, sampler), context).cuts()
