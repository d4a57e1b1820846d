"""Proves statements in order. It chooses the induction, the world, the lemmas and the effort."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from susptype.proofs.induction.conjectures import guesses, is_plausible
from susptype.proofs.induction.search import CaseSearch, State
from susptype.proofs.kernel.checker import Checker, covers
from susptype.proofs.kernel.sequents import Case, Extension, Hypothesis, Sequent, Size, before_start
from susptype.proofs.kernel.terms import Expr
from susptype.proofs.kernel.theory import Claim, Shape, Statement, Theory, predicate_of, shape_of
from susptype.proofs.kernel.trees import Proof, Split, Start
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.tuning import TUNING


class Stuck(NamedTuple):
    """A `case` of the induction that has no proof, and the `sequent` at which its search ended."""

    case: Case
    sequent: Sequent


class Attempt:
    """A proof of `claim` by induction on one premise, case by case."""

    def __init__(self, theory: Theory, claim: Claim, induction: int | None, budget: Budget) -> None:
        self.claim, self.induction = claim, induction
        search = self.search = CaseSearch(theory, claim, induction, budget, TUNING.effort(0))
        self.links = [link := search.link(before_start(claim), Start(induction))]
        states = [
            State(case.sequent, frozenset(), dict.fromkeys(case.sequent.hypotheses, 0))
            for case in link.cases
        ]
        if states and induction is not None:
            [start] = states
            [known] = (h for h in start.sequent.hypotheses.values() if h.size is Size.EQUAL)
            self.links.append(link := search.link(start.sequent, Split(known.number)))
            states = [search.after(start, link, case) for case in link.cases]
        self.states = states
        self.proofs: list[Proof | None] = [None] * len(states)
        self.stuck: dict[int, Stuck] = {}

    def work(self, round_: int, patience: int) -> None:
        """Try the cases that are left, until `patience` of them have failed."""
        search = self.search
        search.effort = TUNING.effort(round_)
        for number, state in enumerate(self.states):
            if self.proofs[number] is None and patience:
                passed = len(search.crossroads)
                with search.budget.at_most(search.effort.allowance):
                    self.proofs[number] = search.prove(state)
                self.stuck.pop(number, None)
                if self.proofs[number] is None:
                    patience -= 1
                    case = self.links[-1].cases[number]
                    self.stuck[number] = Stuck(case, search.stuck or state.sequent)
                else:
                    del search.crossroads[passed:]

    @property
    def share(self) -> float:
        """The part of the cases that has been proved, counting one more that has not."""
        return sum(proof is not None for proof in self.proofs) / (len(self.proofs) + 1)

    def proof(self) -> Proof | None:
        proofs = [proof for proof in self.proofs if proof is not None]
        if len(proofs) < len(self.proofs):
            return None
        for last in reversed(self.links):
            proofs = [Proof(last.step, last.fresh, tuple(proofs))]
        return proofs[0]


class Prover:
    def __init__(self, theory: Theory) -> None:
        self.theory, self._checker = theory, Checker(theory)
        #: The proofs that the checker has accepted, in order.
        self.proofs: dict[Claim, Proof] = {}
        #: The statements that later proofs may use.
        self.lemmas: list[Statement] = []
        self._tried: set[object] = set()

    def afresh(self) -> Prover:
        """A prover that knows no lemmas. The proofs that it finds are kept here too."""
        other = Prover(self.theory)
        other._checker, other.proofs = self._checker, self.proofs
        return other

    def _world(self, statement: Statement) -> frozenset[Shape]:
        """The shapes of the assumptions that derivations of the statement's formulas can make."""
        goals: list[Expr] = [*statement.premises, statement.conclusion]
        reach = self.theory.reach(*goals)
        goals += [rule.body for predicate in reach for rule in self.theory.rules.get(predicate, ())]
        parts = Extension(self.theory, before_start(Claim(statement, frozenset())), 0)
        for goal in goals:
            parts.add(Hypothesis(0, (), (), goal, Size.UNKNOWN))
        shapes = (shape_of(atom, known.names) for known in parts.added for atom in known.assumed)
        return frozenset(shape for shape in shapes if shape.predicate)

    def _lemmas_for(self, claim: Claim, budget: Budget, again: bool) -> list[Claim]:
        """The lemmas that hold in the world of `claim`. `again` proves them there if need be."""
        found = []
        for number, lemma in enumerate(list(self.lemmas)):
            if again:
                self._prove_again(number, lemma, claim, budget)
            held = [
                c for c in self.proofs if c.statement == lemma and covers(self.theory, c, claim, ())
            ]
            found += sorted(held, key=lambda c: len(c.world))[-1:]
        return found

    def _prove_again(self, number: int, lemma: Statement, claim: Claim, budget: Budget) -> None:
        """Try once to prove a lemma in the world of `claim`, from the lemmas before it."""
        reach = self.theory.reach(*lemma.premises, lemma.conclusion)
        world = frozenset(shape for shape in claim.world if shape.predicate in reach)
        wider = Claim(lemma, world | self._world(lemma))
        if not world or wider in self.proofs or wider in self._tried:
            return
        self._tried.add(wider)
        lemmas, self.lemmas = self.lemmas, self.lemmas[:number]
        try:
            with budget.at_most(TUNING.proving_again):
                self._proves_quickly(wider, budget)
        finally:
            self.lemmas = [*lemmas, *self.lemmas[number:]]

    def _attempts(self, claims: Sequence[Claim], budget: Budget) -> list[Attempt]:
        premises = claims[0].statement.premises
        atoms = [number for number, premise in enumerate(premises) if predicate_of(premise)]
        inductions: list[int | None] = [*atoms[::-1]] or [None]
        return [
            Attempt(self.theory, c, induction, budget) for c in claims for induction in inductions
        ]

    def attempts(self, statement: Statement, budget: Budget) -> list[Attempt]:
        worlds = dict.fromkeys([frozenset(), self._world(statement)])
        return self._attempts([Claim(statement, world) for world in worlds], budget)

    def _guess(self, attempt: Attempt, budget: Budget) -> None:
        """Prove what can be proved of the guesses that an attempt's failures suggest."""
        sequents, attempt.search.crossroads = attempt.search.crossroads, []
        own = attempt.claim.statement
        for guess in guesses(sequents):
            if guess in self._tried or _is_variant(guess, [own, *self.lemmas]):
                continue
            self._tried.add(guess)
            if is_plausible(self.theory, guess, budget):
                with budget.at_most(TUNING.proving_a_guess):
                    if self._proves_quickly(Claim(guess, frozenset()), budget):
                        self.lemmas.append(guess)

    def _proves_quickly(self, claim: Claim, budget: Budget) -> bool:
        attempts = self._attempts([claim], budget)
        return any(self.round(attempts, budget, number) for number in range(TUNING.quick_rounds))

    def round(self, attempts: list[Attempt], budget: Budget, number: int) -> Claim | None:
        """Work once at each of `attempts`, until the checker accepts the claim of one."""
        for attempt in sorted(attempts, key=lambda attempt: -attempt.share):
            self._guess(attempt, budget)
            attempt.search.lemmas = self._lemmas_for(attempt.claim, budget, number > 0)
            attempt.work(number, patience=4 if number == 1 else 1)
            if (proof := attempt.proof()) is not None:
                self._checker.accept(attempt.claim, proof)
                self.proofs[attempt.claim] = proof
                return attempt.claim
        return None


def _is_variant(guess: Statement, statements: Sequence[Statement]) -> bool:
    """Whether one of `statements` is `guess`, but for names and the order of the premises."""

    def outline(premises: Sequence[Expr], conclusion: Expr) -> object:
        numbers: dict[Expr, int] = {}
        counter = count()
        atoms = [(h, [numbers.setdefault(a, next(counter)) for a in args]) for h, args in premises]
        return atoms, conclusion[0]

    own = outline(guess.premises, guess.conclusion)
    return any(
        own == outline(premises, other.conclusion)
        for other in statements
        for premises in (other.premises, other.premises[::-1])
    )
