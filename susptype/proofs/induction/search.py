"""Searches for the proof of one case. It only proposes: `checker` has the last word.

No step loses anything, so the search first takes every step that leaves one case at most. Then it
tries each split, and goes on with those that leave the fewest cases open.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import combinations
from typing import NamedTuple

from susptype.proofs.induction.applying import Applier
from susptype.proofs.kernel.checker import Goal
from susptype.proofs.kernel.sequents import Case, Hypothesis, Sequent, are_same, cases, extensions
from susptype.proofs.kernel.terms import Expr, Role, Var, leaf, parts
from susptype.proofs.kernel.theory import NOT, OR, Claim, Theory, predicate_of
from susptype.proofs.kernel.trees import Absurd, Apply, Done, Proof, Same, Split, Step, cited
from susptype.proofs.kernel.unification import has_role
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.deriving import Deriver
from susptype.proofs.logic.tuning import Effort


class State(NamedTuple):
    sequent: Sequent
    #: The hypotheses that have been split.
    opened: frozenset[int]
    ages: dict[int, int]


class Link(NamedTuple):
    """A step that has been taken, and the cases that it left."""

    before: Sequent
    step: Step
    fresh: int
    cases: list[Case]

    def joined(self, proofs: Sequence[Proof]) -> Proof:
        """The proof by this step, unless that of some case does not need it."""
        for case, proof in zip(self.cases, proofs, strict=True):
            is_same = all(variable.number >= self.fresh for variable in case.solution.bindings)
            if is_same and case.sequent.equations == self.before.equations:
                added = case.sequent.hypotheses.keys() - self.before.hypotheses.keys()
                if not any(added.intersection(cited(step)) for step in proof.steps()):
                    return proof
        return Proof(self.step, self.fresh, tuple(proofs))


class Open(NamedTuple):
    """Where the steps that leave one case each have led."""

    links: list[Link]
    state: State


class _Kind(IntEnum):
    """What a split is of, from the most promising."""

    #: An atom about a function that is applied elsewhere, as an evaluation frame is.
    UNBLOCKS = 0
    DISJUNCTION = 1
    #: An atom with a constructor at the head of some argument, or one with none.
    GUIDED = 2
    BARE = 3


#: A disjunction that leaves one case open is taken without a look at other splits.
_SURE = (_Kind.DISJUNCTION, 1)


def _blocking(sequent: Sequent) -> set[Expr]:
    """The variables that are applied to something other than local names."""
    terms = [known.formula for known in sequent.hypotheses.values()]
    terms += [side for equation in sequent.equations for side in equation]
    return {
        leaf(head)
        for term in terms
        for head, args in parts(term)
        if isinstance(head, Var) and not all(has_role(arg[0], Role.LOCAL) for arg in args)
    }


def _kind(formula: Expr, blocking: set[Expr]) -> _Kind:
    if formula[0] == OR:
        return _Kind.DISJUNCTION
    if blocking.intersection(formula[1]):
        return _Kind.UNBLOCKS
    return _Kind.GUIDED if any(map(predicate_of, formula[1])) else _Kind.BARE


class _Choice(NamedTuple):
    link: Link
    results: list[Proof | Open]
    rank: tuple[int, ...]


def _closed(links: Sequence[Link], proof: Proof) -> Proof:
    for link in reversed(links):
        proof = link.joined([proof])
    return proof


def _size(term: Expr) -> int:
    return sum(1 for _ in parts(term))


class CaseSearch:
    def __init__(
        self, theory: Theory, claim: Claim, induction: int | None, budget: Budget, effort: Effort
    ) -> None:
        self.theory, self.claim, self.induction = theory, claim, induction
        self.budget, self.effort = budget, effort
        self.lemmas: list[Claim] = []
        #: The sequents at which the search has had to choose a split.
        self.crossroads: list[Sequent] = []
        #: Where the latest case was stuck, as far as splitting it was informative.
        self.stuck: Sequent | None = None
        self._counts: dict[Expr, int] = {}

    def link(self, sequent: Sequent, step: Step, fresh: int = 0) -> Link:
        fresh = max(fresh, sequent.fresh)
        found = cases(self.theory, self.claim, sequent, step, fresh)
        self.budget.spend(1 + len(found) * (1 + len(sequent.hypotheses) // 4))
        return Link(sequent, step, fresh, found)

    def after(self, state: State, link: Link, case: Case) -> State:
        step, old = link.step, state.sequent.hypotheses
        sources = list(cited(step))
        age = 1 + max((state.ages[number] for number in sources), default=0)
        added = [known for number, known in case.sequent.hypotheses.items() if number not in old]
        if isinstance(step, Apply) and step.lemma is not None:
            largest = max((_size(old[number].formula) for number in sources), default=0)
            age += 2 * any(_size(new.formula) > largest for new in added)
        opened = state.opened.union(sources if isinstance(step, Split) else ())
        return State(case.sequent, opened, state.ages | {new.number: age for new in added})

    def _count(self, known: Hypothesis, fresh: int) -> int:
        """How many cases a split of `known` has."""
        if known.formula not in self._counts:
            alone = Sequent({known.number: known}, (), known.formula, (), fresh)
            found = extensions(self.theory, self.claim, alone, Split(known.number), fresh)
            self.budget.spend(len(found))
            self._counts[known.formula] = sum(case.case() is not None for case in found)
        return self._counts[known.formula]

    def _splittable(self, state: State) -> list[tuple[int, Hypothesis]]:
        """The hypotheses that are worth splitting, each with its number of cases."""
        every = state.sequent.hypotheses
        seen = {every[number][1:] for number in state.opened}
        seen |= {known._replace(shape=None)[1:] for known in every.values() if known.shape}
        found = []
        for known in every.values():
            has_cases = known.formula[0] == OR or (predicate_of(known.formula) and known.is_plain)
            if has_cases and not known.shape and known[1:] not in seen:
                seen.add(known[1:])
                found.append((self._count(known, state.sequent.fresh), known))
        return found

    def _ends(self, deriver: Deriver) -> Proof | None:
        sequent, steps = deriver.sequent, self.effort.steps
        for known in deriver.by_head.get(NOT, ()):
            if known.is_plain and (found := deriver.first(Goal(known.formula[1][0]), steps)):
                return Proof(Absurd(known.number, found), deriver.fresh)
        found = deriver.first(Goal(sequent.goal), steps)
        return None if found is None else Proof(Done(found), deriver.fresh)

    def _is_endless(self, atom: Expr) -> bool:
        """Whether inversion could go on for ever, with no constructor in the atom to guide it."""
        bodies = (rule.body for rule in self.theory.rules.get(predicate_of(atom), ()))
        return _kind(atom, set()) is _Kind.BARE and atom[0] in self.theory.reach(*bodies)

    def _inversion(self, state: State, most: int) -> Step | None:
        for count, known in sorted(self._splittable(state), key=lambda pair: pair[0]):
            is_due = count <= most and state.ages[known.number] <= self.effort.age
            if count == 0 or (is_due and not self._is_endless(known.formula)):
                return Split(known.number)
        for first, second in combinations(state.sequent.hypotheses.values(), 2) if most else ():
            is_new = first.formula != second.formula and not state.sequent.equations
            if is_new and are_same(first, second):
                return Same(first.number, second.number)
        return None

    def _uses(self, state: State, deriver: Deriver) -> Iterator[Apply]:
        missed, sought = list(deriver.missed)[::-1], list(deriver.sought)
        known = state.sequent.hypotheses.values()
        anchors = [h for h in known if state.ages[h.number] <= self.effort.age]
        own = [] if self.induction is None else [None]
        appliers = [
            Applier(deriver, self.claim, lemma, self.induction, self.effort.steps // 2)
            for lemma in (*own, *self.lemmas[::-1])
        ]
        for applier in appliers:
            yield from applier.forward(anchors)
        for applier in appliers:
            yield from applier.backward([*missed, *sought] if applier.is_loose else missed)

    def settle(self, state: State) -> Proof | Open:
        """Take the steps that leave at most one case, until the goal follows or none is left."""
        links: list[Link] = []

        def take(step: Step, fresh: int = 0) -> Proof | None:
            nonlocal state
            link = self.link(state.sequent, step, fresh)
            if not link.cases:
                return _closed(links, Proof(step, link.fresh))
            links.append(link)
            state = self.after(state, link, link.cases[0])
            return None

        for _ in range(2 * self.effort.age):
            if (step := self._inversion(state, 0)) and (proof := take(step)):
                return proof
            deriver = Deriver(self.theory, state.sequent, self.budget)
            if proof := self._ends(deriver):
                return _closed(links, proof)
            before = len(links)
            while step := self._inversion(state, 1):
                if proof := take(step):
                    return proof
            if len(links) > before:
                continue
            seen = set()
            for use in self._uses(state, deriver):
                if use[:-1] not in seen:
                    seen.add(use[:-1])
                    # Later numbers must clear those of this step, which `deriver` does not see.
                    if proof := take(use, deriver.fresh):
                        return proof
                    deriver.fresh = state.sequent.fresh
                    if links[-1].cases[0].solution.bindings:
                        break  # the other uses speak of variables that are gone
            if len(links) == before:
                break
        return Open(links, state)

    def _choices(self, state: State) -> list[_Choice]:
        """The best splits, each with what `settle` makes of its cases."""
        best: list[_Choice] = []
        width = self.effort.width
        blocking = _blocking(state.sequent)
        options = [
            (_kind(known.formula, blocking), count, state.ages[known.number], known.number)
            for count, known in self._splittable(state)
            if state.ages[known.number] <= self.effort.age + self.effort.splits
        ]
        for kind, count, age, number in sorted(options):
            link = self.link(state.sequent, Split(number))
            results: list[Proof | Open] = []
            left = 0
            for case in link.cases:
                results.append(self.settle(self.after(state, link, case)))
                left += isinstance(results[-1], Open)
                if len(best) == width and left >= best[-1].rank[1] and not best[-1].rank[0]:
                    break
            else:
                is_idle = left == count and kind is not _Kind.UNBLOCKS
                rank = (is_idle, kind if is_idle else left, kind, left, age)
                best = sorted([*best, _Choice(link, results, rank)], key=lambda c: c.rank)[:width]
                if not left or (width == 1 and (kind is _Kind.UNBLOCKS or (kind, left) == _SURE)):
                    return best[:1]
        return best

    def _continue(self, at: Open, splits: int, split: frozenset[object] | None) -> Proof | None:
        """`split` has the predicates that have been split on the way, while that is informative."""
        sequent = at.state.sequent
        self.crossroads.append(sequent)
        if split is not None:
            self.stuck = sequent
        for link, results, rank in self._choices(at.state) if splits else ():
            assert isinstance(link.step, Split)
            head = sequent.hypotheses[link.step.hypothesis].formula[0]
            is_narrowed = sum(isinstance(result, Open) for result in results) == 1 < len(results)
            is_news = split is not None and (head == OR or (is_narrowed and head not in split))
            is_news = is_news and not rank[0]
            inner = (split or frozenset()) | {head} if is_news else None
            proofs = []
            for result in results:
                proof = (
                    result
                    if isinstance(result, Proof)
                    else self._continue(result, splits - 1, inner)
                )
                if proof is None:
                    break
                proofs.append(proof)
            else:
                return _closed(at.links, link.joined(proofs))
            split = None
        return None

    def prove(self, state: State) -> Proof | None:
        self.stuck = state.sequent
        result = self.settle(state)
        if isinstance(result, Proof):
            return result
        return self._continue(result, self.effort.splits, frozenset())
