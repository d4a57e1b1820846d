"""One attempt at a group of statements: an induction, and the proofs that its cases have so far."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from susptype.proofs.induction.measures import Induction, Order, orders_for
from susptype.proofs.induction.search import CaseSearch, Link, State
from susptype.proofs.kernel.checker import closed_by
from susptype.proofs.kernel.sequents import Case, Sequent, before_start
from susptype.proofs.kernel.terms import Var
from susptype.proofs.kernel.theory import Claim, Statement, Theory, World
from susptype.proofs.kernel.trees import Apply, Destruct, Member, Part, Proof, Split, Start
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.tuning import TUNING, Effort

Group = tuple[Statement, ...]


class Stuck(NamedTuple):
    """A `case` of the induction that has no proof, and the `sequent` at which its search ended."""

    case: Case
    sequent: Sequent
    #: The lemmas that its search had, and what that could cost.
    lemmas: frozenset[Claim]
    allowance: int


class Cases:
    """The proof of one claim, which starts with a split of `first`, case by case."""

    def __init__(self, search: CaseSearch, first: Part | None) -> None:
        self.search, self.claim, self.first = search, search.claim, first
        self.links: list[Link] = [link := search.link(before_start(self.claim), Start())]
        self.states = [
            State(case.sequent, frozenset(), dict.fromkeys(case.sequent.hypotheses, 0))
            for case in link.cases
        ]
        if self.states and (step := self._first_step(self.states[0].sequent)) is not None:
            [start] = self.states
            self.links.append(link := search.link(start.sequent, step))
            self.states = [search.after(start, link, case) for case in link.cases]
        self.proofs: list[Proof | None] = [None] * len(self.states)
        self.stuck: dict[int, Stuck] = {}

    def _first_step(self, start: Sequent) -> Split | Destruct | None:
        if isinstance(self.first, Var):
            head, args = start.values[self.claim.statement.variables.index(self.first)]
            if not isinstance(head, Var) or args:
                return None
            return Destruct(head) if closed_by(self.search.theory, start, Destruct(head)) else None
        known = start.hypotheses.values()
        return next((Split(h.number) for h in known if h.size == (self.first, False)), None)

    def work(self, number: int) -> bool:
        search, state = self.search, self.states[number]
        passed, proof = len(search.crossroads), None
        with search.budget.at_most(search.effort.allowance):
            proof = search.prove(state)
        if proof is None or not (orders := search.orders_for(proof)):
            self.stuck[number] = Stuck(
                self.links[-1].cases[number],
                search.stuck or state.sequent,
                frozenset(search.closed),
                search.effort.allowance,
            )
            return False
        self.proofs[number], search.induction.orders = proof, orders
        self.stuck.pop(number, None)
        del search.crossroads[passed:]
        return True

    def proof(self) -> Proof | None:
        proofs = [proof for proof in self.proofs if proof is not None]
        if len(proofs) < len(self.proofs):
            return None
        for last in reversed(self.links):
            proofs = [Proof(last.step, last.fresh, tuple(proofs))]
        return proofs[0]


class Recipe(NamedTuple):
    """How to go about a group: what to split `first` in each member, if anything, in which `world`.

    Terms of the `kinds` may be split.
    """

    first: tuple[Part, ...]
    world: World = ()
    kinds: frozenset[str] = frozenset()


class Attempt:
    """The proof of a group by one `recipe`. `terms` has each member's variables that have cases."""

    def __init__(
        self,
        theory: Theory,
        group: Group,
        recipe: Recipe,
        terms: Sequence[Sequence[Var]],
        budget: Budget,
    ) -> None:
        self.recipe, self.rounds = recipe, 0
        claims = [Claim(statement, recipe.world) for statement in group]
        orders: list[Order] = [((),) * len(group)]
        if recipe.first:
            orders = orders_for(theory, group, recipe.first, terms)
        self.induction = Induction(claims, orders)
        self.members = [
            Cases(CaseSearch(theory, claim, self.induction, budget), first)
            for claim, first in zip(claims, recipe.first or [None] * len(group), strict=True)
        ]
        for member in self.members:
            member.search.splitter.kinds = recipe.kinds

    @property
    def left(self) -> int:
        return sum(member.proofs.count(None) for member in self.members)

    @property
    def failures(self) -> int:
        return sum(len(member.stuck) for member in self.members)

    @property
    def share(self) -> float:
        """The part of the cases that has been proved, counting one more that has not."""
        count = sum(len(member.proofs) for member in self.members)
        return (count - self.left) / (count + 1)

    def _try(self, effort: Effort, patience: int) -> None:
        """Try the cases that are left, until `patience` of them have failed."""
        for member in self.members:
            member.search.effort = effort
            for number, proof in enumerate(member.proofs):
                if proof is None and patience and not member.work(number):
                    patience -= 1

    def sweep(self, steps: int) -> None:
        """Share some `steps` among the cases that have not been tried."""
        effort, share = TUNING.effort(0), steps // max(1, self.left - self.failures)
        for member in self.members:
            allowance = min(effort.allowance, max(TUNING.probe_steps, share))
            member.search.effort = effort._replace(allowance=allowance)
            for number, proof in enumerate(member.proofs):
                if proof is None and number not in member.stuck:
                    member.work(number)

    def probe(self) -> None:
        """Prove the easy cases, whose number tells a promising attempt from the others."""
        self._try(TUNING.effort(0)._replace(allowance=TUNING.probe_steps), TUNING.probe_patience)

    def work(self) -> None:
        """Each time it works a little harder."""
        effort = TUNING.effort(self.rounds)
        if not self.recipe.first:
            effort = effort._replace(allowance=effort.allowance // 3)
        self.induction.is_lexicographic = self.rounds > 0
        self.rounds += 1
        self._try(effort, patience=2 if self.rounds <= 2 else 1)

    def proved(self) -> list[Member]:
        """The members whose cases are all proved, and which use no other members than those."""
        proofs = (member.proof() for member in self.members)
        triples = zip(self.induction.claims, self.induction.orders[0], proofs, strict=True)
        done = [Member(claim, measure, proof) for claim, measure, proof in triples if proof]
        while True:
            lacking = set(self.induction.claims) - {member.claim for member in done}
            kept = [member for member in done if not lacking & set(used_by(member.proof))]
            if len(kept) == len(done):
                return done
            done = kept


def used_by(proof: Proof) -> Iterator[Claim]:
    return (step.claim for step in proof.steps() if isinstance(step, Apply))


def lemmas_of(proof: Proof, proofs: Mapping[Claim, Member]) -> list[Claim]:
    """The claims that `proof` rests on, directly or not: any that have none of the `proofs`, and
    then the others, in the order in which they were proved.
    """
    needed: dict[Claim, None] = {}
    todo = [proof]
    while todo:
        new = dict.fromkeys(used for used in used_by(todo.pop()) if used not in needed)
        todo += (proofs[used].proof for used in new if used in proofs)
        needed |= new
    return [c for c in needed if c not in proofs] + [c for c in proofs if c in needed]
