"""Searches for the proof of one case. It only proposes: the checker has the last word.

No step loses anything, so the search first takes every step that leaves one case at most. Then it
tries each split, and goes on with those that leave the fewest cases open.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from susptype.proofs.induction.applying import Applier, Source, Use, step_of
from susptype.proofs.induction.measures import Induction, Order
from susptype.proofs.induction.planning import Library, Planner, has_witness
from susptype.proofs.induction.splitting import Kind, Option, Splitter
from susptype.proofs.kernel.checker import Closed, is_typed
from susptype.proofs.kernel.derivations import Goal
from susptype.proofs.kernel.sequents import Case, Hypothesis, Sequent, are_same, cases
from susptype.proofs.kernel.terms import Expr, leaf, parts
from susptype.proofs.kernel.theory import (
    EQUALS,
    NOT,
    OR,
    SIGMA,
    Claim,
    Theory,
    is_implication,
    predicate_of,
)
from susptype.proofs.kernel.trees import (
    Absurd,
    Apply,
    Destruct,
    Detach,
    Done,
    Have,
    Proof,
    Same,
    Split,
    Step,
    Strengthen,
    cited,
)
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.deriving import Deriver
from susptype.proofs.logic.tuning import TUNING, Effort


class State(NamedTuple):
    sequent: Sequent
    #: The hypotheses that have been split.
    opened: frozenset[int]
    ages: dict[int, int]
    #: Each lemma, with each hypothesis from which it has been tried.
    tried: frozenset[tuple[int, Hypothesis]] = frozenset()


class Link(NamedTuple):
    """A step that has been taken, and the `cases` that it has left open.

    Those that were proved at once are in `proved`, by their places among all the cases.
    """

    before: Sequent
    step: Step
    fresh: int
    cases: list[Case]
    proved: tuple[tuple[int, Proof], ...] = ()

    def with_proofs(self, proofs: Sequence[Proof | None]) -> Link:
        """`proofs` has an entry for each case."""
        pairs = list(enumerate(proofs))
        left = [self.cases[place] for place, proof in pairs if proof is None]
        return self._replace(cases=left, proved=tuple((n, proof) for n, proof in pairs if proof))

    def _is_needed(self, case: Case, proof: Proof) -> bool:
        if any(variable.number < self.fresh for variable in case.solution.bindings):
            return True
        if case.sequent.equations != self.before.equations:
            return True
        added = case.sequent.hypotheses.keys() - self.before.hypotheses.keys()
        for step in proof.steps():
            if isinstance(step, Destruct | Strengthen) and step.variable.number >= self.fresh:
                return True
            if added.intersection(cited(step)):
                return True
        return False

    def joined(self, proofs: Sequence[Proof]) -> Proof:
        """The proof by this step, unless that of some case does not need it."""
        for case, proof in zip(self.cases, proofs, strict=True):
            if not self._is_needed(case, proof):
                return proof
        every = list(proofs)
        for place, proof in self.proved:
            every.insert(place, proof)
        return Proof(self.step, self.fresh, tuple(every))


class Open(NamedTuple):
    """Where the steps that leave one case each have led, and the goals that were sought there."""

    links: list[Link]
    state: State
    sought: list[Goal]
    #: Whether a dearer plan might yet lead on from there.
    may_plan: bool


class _Choice(NamedTuple):
    link: Link
    results: list[Proof | Open]
    rank: tuple[int, ...]


def _closed(links: Sequence[Link], proof: Proof) -> Proof:
    for link in reversed(links):
        proof = link.joined([proof])
    return proof


class _Finished(Exception):
    """A step has left no case."""

    def __init__(self, proof: Proof) -> None:
        self.proof = proof


class CaseSearch:
    """Proves the cases of `claim`, which is one of those of `induction`."""

    def __init__(self, theory: Theory, claim: Claim, induction: Induction, budget: Budget) -> None:
        self.theory, self.claim, self.induction, self.budget = theory, claim, induction, budget
        self.effort: Effort = TUNING.effort(0)
        self.splitter = Splitter(theory, claim, budget)
        self.sources: list[Source] = []
        self.library = Library([])
        #: What each lemma takes to be closed.
        self.closed: dict[Claim, Closed] = {}
        #: The sequents at which the search has had to choose a split.
        self.crossroads: list[Sequent] = []
        #: Where the latest case was stuck, as far as splitting it was informative.
        self.stuck: Sequent | None = None
        #: Each use of the induction hypothesis, by its identity, and the orders that allow it.
        self._permits: dict[int, tuple[Apply, list[Order]]] = {}
        self._is_inside_implication = False

    def set_lemmas(self, lemmas: dict[Claim, Closed]) -> None:
        self.closed = lemmas
        own = self.induction.claims if self.induction.orders[0][0] else []
        self.sources = [
            *(Source(claim, is_recursive=True) for claim in own),
            *map(Source, reversed(lemmas)),
        ]
        self.library = Library(self.sources)

    def orders_for(self, proof: Proof) -> list[Order]:
        """The orders that allow all the uses of the induction hypothesis in `proof`."""
        permits = [
            self._permits[id(step)][1] for step in proof.steps() if id(step) in self._permits
        ]
        return [order for order in self.induction.orders if all(order in own for own in permits)]

    def link(self, sequent: Sequent, step: Step, fresh: int = 0) -> Link:
        fresh = max(fresh, sequent.fresh)
        found = cases(self.theory, self.claim, sequent, step, fresh)
        self.budget.spend(1 + len(found) * (1 + len(sequent.hypotheses) // 4))
        if isinstance(step, Apply) and step.claim in self.induction.claims:
            self._permits[id(step)] = step, self.induction.permitting(self.claim, sequent, step)
        return Link(sequent, step, fresh, found)

    def after(self, state: State, link: Link, case: Case) -> State:
        step, old = link.step, state.sequent.hypotheses
        sources = list(cited(step))
        age = 1 + max((state.ages[number] for number in sources), default=0)
        added = [known for number, known in case.sequent.hypotheses.items() if number not in old]
        if isinstance(step, Apply) and step.claim not in self.induction.claims:
            largest = max((len(parts(old[number].formula)) for number in sources), default=0)
            if any(len(parts(new.formula)) > largest for new in added):
                age += 1
        elif isinstance(step, Apply) and step.claim.statement.conclusion[0] == SIGMA:
            age += 1
        opened = state.opened.union(sources if isinstance(step, Split) else ())
        ages = state.ages | {new.number: age for new in added}
        return State(case.sequent, opened, ages, state.tried)

    def settle(self, state: State, is_thorough: bool = False) -> Proof | Open:
        """Take the steps that leave at most one case, until the goal follows or none is left.

        Unless it `is_thorough`, it makes only cheap plans.
        """
        branch = _Branch(self, state)
        try:
            for _ in range(3 * self.effort.age):
                if not branch.advance(is_thorough):
                    break
        except _Finished as finished:
            return _closed(branch.links, finished.proof)
        return Open(
            branch.links, branch.state, branch.sought, branch.is_cut_short and not is_thorough
        )

    def implication(self, state: State, formula: Expr, fresh: int) -> Link | None:
        """The step that has `formula`, if that can be proved by splits alone."""
        if self._is_inside_implication:
            return None
        link, proof = self.link(state.sequent, Have(formula), fresh), None
        if len(link.cases) == 1:  # its premise cannot hold
            return link
        kept = self.sources, self.library, self.effort, len(self.crossroads)
        self.sources, self.library, self.effort = [], Library([]), self.effort._replace(splits=3)
        self._is_inside_implication = True
        try:
            with self.budget.at_most(self.effort.steps):
                inner = self.after(state, link, link.cases[0])
                old = frozenset(state.sequent.hypotheses)
                result = self.settle(inner._replace(opened=old))
                proof = result if isinstance(result, Proof) else self._continue(result, 3, None)
        finally:
            self.sources, self.library, self.effort, passed = kept
            del self.crossroads[passed:]
            self._is_inside_implication = False
        return proof and link.with_proofs([proof, None])

    def options(self, at: Open) -> list[Option]:
        """The splits that may be tried, from the most promising."""
        state, oldest = at.state, self.effort.age + self.effort.splits
        allowed = {number for number, age in state.ages.items() if age <= oldest}
        options = self.splitter.options(state.sequent, state.opened, allowed, at.sought)
        return sorted(options, key=lambda option: self._priority(state, option))

    def _choices(self, at: Open) -> list[_Choice]:
        """The best splits, each with what `settle` makes of its cases."""
        best: list[_Choice] = []
        state, width = at.state, self.effort.width
        for option in self.options(at):
            kind, step = option.kind, option.step
            link = self.link(state.sequent, step)
            results: list[Proof | Open] = []
            left = 0
            for case in link.cases:
                results.append(self.settle(self.after(state, link, case)))
                left += isinstance(results[-1], Open)
                if len(best) == width and left >= best[-1].rank[1] and not best[-1].rank[0]:
                    break
            else:
                is_idle = left == len(link.cases) and kind is not Kind.UNBLOCKS
                rank = (
                    is_idle,
                    kind if is_idle else left,
                    kind,
                    left,
                    self._priority(state, option)[-1],
                )
                best = sorted([*best, _Choice(link, results, rank)], key=lambda c: c.rank)[:width]
                is_sure = kind is Kind.UNBLOCKS or (kind is Kind.DISJUNCTION and left == 1)
                if not left or (width == 1 and is_sure):
                    return best[:1]
        return best

    def _priority(self, state: State, option: Option) -> tuple[int, ...]:
        age = state.ages[option.step.hypothesis] if isinstance(option.step, Split) else 0
        return option.kind, option.cases, age

    def _continue(self, at: Open, splits: int, split: frozenset[object] | None) -> Proof | None:
        """`split` has the predicates that have been split on the way, while that is informative."""
        sequent = at.state.sequent
        self.crossroads.append(sequent)
        if split is not None:
            self.stuck = sequent
        choices = self._choices(at) if splits else []
        if at.may_plan and all(choice.rank[0] for choice in choices):  # no split gets anywhere
            result = self.settle(at.state, is_thorough=True)
            if isinstance(result, Proof):
                return _closed(at.links, result)
        for link, results, rank in choices:
            step = link.step
            head = sequent.hypotheses[step.hypothesis].formula[0] if isinstance(step, Split) else OR
            is_narrowed = sum(isinstance(result, Open) for result in results) == 1 < len(results)
            is_news = split is not None and (head == OR or (is_narrowed and head not in split))
            inner = (split or frozenset()) | {head} if is_news and not rank[0] else None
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

    def finishes(self, at: Open) -> bool:
        """Whether some more splits would make a proof."""
        return self._continue(at, self.effort.splits, None) is not None

    def prove(self, state: State) -> Proof | None:
        self.stuck = state.sequent
        result = self.settle(state, is_thorough=True)
        if isinstance(result, Proof):
            return result
        return self._continue(result, self.effort.splits, frozenset())


class _Branch:
    """The steps that leave one case each, from some `state` on. Raises `_Finished` at a proof."""

    def __init__(self, search: CaseSearch, state: State) -> None:
        self._search, self.state = search, state
        self.links: list[Link] = []
        self.sought: list[Goal] = []
        #: No later step may take a number below this, which a search for uses has given out.
        self._fresh = 0
        #: Whether the last plan was given up for want of steps.
        self.is_cut_short = False

    def _follow(self, link: Link) -> bool:
        """Says whether the step has left the old variables as they were."""
        if not link.cases:
            raise _Finished(link.joined([]))
        self.links.append(link)
        self.state = self._search.after(self.state, link, link.cases[0])
        return all(variable.number >= link.fresh for variable in link.cases[0].solution.bindings)

    def _take(self, step: Step, fresh: int = 0) -> bool:
        return self._follow(self._search.link(self.state.sequent, step, fresh))

    def _applier(self) -> Applier:
        search = self._search
        deriver = Deriver(search.theory, self.state.sequent, search.budget)
        deriver.fresh = max(deriver.fresh, self._fresh)
        return Applier(deriver, search.claim, search.induction, search.effort.steps // 2)

    def refute(self) -> Applier:
        """End the branch if some hypothesis has no case, or denies what follows from the others."""
        if step := self._inversion(0):
            self._take(step)
        applier, steps = self._applier(), self._search.effort.steps
        deriver = applier.deriver
        for known in deriver.by_head.get(NOT, ()):
            if known.is_plain and (found := deriver.first(Goal(known.formula[1][0]), steps)):
                raise _Finished(Proof(Absurd(known.number, found), deriver.fresh))
        return applier

    def _end(self, deriver: Deriver) -> None:
        steps = self._search.effort.steps
        deriver.missed.clear()
        deriver.sought.clear()
        if found := deriver.first(Goal(deriver.sequent.goal), steps):
            raise _Finished(Proof(Done(found), deriver.fresh))

    def _inversion(self, most: int) -> Step | None:
        search, state = self._search, self.state
        young = {number for number, age in state.ages.items() if age <= search.effort.age}
        step = search.splitter.inversion(state.sequent, state.opened, young if most else set())
        if step is not None or not most or state.sequent.equations:
            return step
        for first, second in combinations(state.sequent.hypotheses.values(), 2):
            if first.formula != second.formula and are_same(search.claim, first, second):
                return Same(first.number, second.number)
        return None

    def _is_typed(self, source: Source, use: Apply) -> bool:
        """The search unifies without types, which only term splits and implications need."""
        search, sequent = self._search, self.state.sequent
        own = Closed(split=search.splitter.kinds) if source.is_recursive else Closed()
        closed = search.closed.get(use.claim, own)
        known = (h.formula for h in sequent.hypotheses.values())
        if not (search.splitter.kinds or closed.kinds or any(map(is_implication, known))):
            return True
        return is_typed(search.theory, sequent, step_of(source, use), closed)

    def _narrowing(self) -> Link | None:
        """A split that leaves one case at most, once those with an impossible atom are gone."""
        search, state = self._search, self.state
        young = {number for number, age in state.ages.items() if age <= search.effort.age}
        for step in search.splitter.narrowing(state.sequent, state.opened, young):
            link = search.link(state.sequent, step)
            ends = (
                search.splitter.inversion(case.sequent, state.opened, ()) for case in link.cases
            )
            proofs = [
                None if end is None else Proof(end, case.sequent.fresh)
                for case, end in zip(link.cases, ends, strict=True)
            ]
            if proofs.count(None) <= 1:
                return link.with_proofs(proofs)
        return None

    def _take_all(self, applier: Applier, source: Source, uses: Iterable[Apply]) -> bool:
        """Says whether all have been taken. One that settles a variable outdates the others."""
        seen = set()
        for use in uses:
            if use[:-1] not in seen and self._is_typed(source, use):
                seen.add(use[:-1])
                is_same = self._take(step_of(source, use), applier.deriver.fresh)
                # Later numbers must clear those of this step, which the deriver does not see.
                applier.deriver.fresh = self.state.sequent.fresh
                if not is_same:
                    return False
        return True

    def _forward(
        self, applier: Applier, sources: Sequence[Source], is_choosy: bool = False
    ) -> bool:
        """If it `is_choosy`, it makes a use only if its hypothesis allows no other."""
        known, ages, oldest = (
            self.state.sequent.hypotheses,
            self.state.ages,
            self._search.effort.age,
        )
        young, before = {number for number in known if ages[number] <= oldest}, len(self.links)
        for source in sources:
            usable = (known[n] for n in (known if source.only_narrows else young))
            anchors = {(id(source), h) for h in usable if h.formula[0] in source.needs}
            if not source.is_recursive and source.hypothesis is None:
                anchors -= self.state.tried  # it has nothing new to say, unless a premise is new
            uses = (
                use
                for found in applier.forward(source, {anchor.number for _, anchor in anchors})
                if len(found) == 1 or not is_choosy
                for use in found
                if source.narrows or young.issuperset(cited(use))
            )
            if not self._take_all(applier, source, uses):
                break
            self.state = self.state._replace(tried=self.state.tried | anchors)
        return len(self.links) > before

    def _deny(self) -> bool:
        """Have a negation that is sought, if what it denies is at once absurd."""
        search, state = self._search, self.state
        for option in search.splitter.decisions(state.sequent, self.sought):
            link = search.link(state.sequent, option.step)
            if len(link.cases) == 2:
                try:
                    _Branch(search, search.after(state, link, link.cases[0])).refute()
                except _Finished as finished:
                    self._follow(link.with_proofs([finished.proof, None]))
                    return True
        return False

    def _make(self, use: Use) -> bool:
        """Make a planned use. Says whether the rest of the plan still stands."""
        search = self._search
        had = {known.formula for known in self.state.sequent.hypotheses.values()}
        for goal in use.goals():
            if is_implication(goal.formula) and goal.formula not in had:
                link = search.implication(self.state, goal.formula, self._fresh)
                if link is None:
                    return False
                self._follow(link)
        applier = self._applier()
        step = applier.at_values(use)
        return (
            step is None
            or not self._is_typed(use.source, step)
            or self._take(step_of(use.source, step), applier.deriver.fresh)
        )

    def _plan(self, implications: Sequence[Source], steps: int) -> bool:
        search, state = self._search, self.state
        library = Library([*implications, *search.sources]) if implications else search.library
        if not library.outcomes.keys() & search.theory.reach(state.sequent.goal):
            return False
        verdicts = {known.formula: True for known in state.sequent.hypotheses.values()}

        def holds(formula: Expr) -> bool:
            if formula not in verdicts:
                verdicts[formula] = bool(search.implication(state, formula, planner.fresh))
            return verdicts[formula]

        planner = Planner(search.theory, state.sequent, search.budget, library, holds)
        spent, before = search.budget.used, len(self.links)
        plan = planner.plan(Goal(state.sequent.goal), search.claim, search.induction, steps)
        self._fresh = planner.fresh
        self.is_cut_short = search.budget.used - spent >= steps
        further = (g for g in (*planner.missed, *planner.sought) if not has_witness(g.formula))
        self.sought = list(dict.fromkeys([*self.sought, *further]))
        for use in plan:
            if not has_witness(*use.terms) and not self._make(use):
                break
        return any(isinstance(link.step, Apply | Detach) for link in self.links[before:])

    def _towards(self, applier: Applier, sources: Sequence[Source]) -> bool:
        known = self.state.sequent.hypotheses.values()
        given = [Goal(h.formula) for h in known if h.is_plain and predicate_of(h.formula)]
        before = len(self.links)
        for source in (s for s in sources if s.has_cases or (s.narrows and s.is_loose)):
            for goals in (given, self.sought) if source.is_loose else (self.sought,):
                fitting = [aim for aim in goals if aim.formula[0] in source.gives]
                uses = applier.towards(source, fitting[: TUNING.aimed_goals])
                if not self._take_all(applier, source, uses) or len(self.links) > before:
                    return True
        return False

    def _is_apt(self, source: Source) -> bool:
        """A lemma's cases would only multiply the work, if the goal has nothing to do with them."""
        search = self._search
        if source.is_recursive or not source.has_cases or search.effort.is_eager:
            return True
        wanted = search.theory.reach(self.state.sequent.goal) | {EQUALS}
        return any(
            head in wanted
            for head in source.gives
            if head == EQUALS or predicate_of(leaf(str(head)))
        )

    def advance(self, is_thorough: bool) -> bool:
        """Take the next steps of the most useful sort. Says whether there were any."""
        search = self._search
        applier = self.refute()
        self._end(applier.deriver)
        self.sought = [*list(applier.deriver.missed)[::-1], *applier.deriver.sought]
        before = len(self.links)
        while step := self._inversion(1):
            self._take(step)
        if len(self.links) == before and (link := self._narrowing()):
            self._follow(link)
        if len(self.links) > before:
            return True
        known = self.state.sequent.hypotheses.values()
        implications = [Source.of_implication(h) for h in known if is_implication(h.formula)]
        sources = [*implications, *search.sources]
        narrowing = [source for source in sources if source.narrows and self._is_apt(source)]
        recursive = [source for source in sources if source.is_recursive and not source.narrows]
        others = [
            source
            for source in sources
            if not (source.narrows or source.is_recursive)
            and (source.takes_apart or search.effort.is_eager)
        ]
        return (
            self._forward(applier, narrowing)
            or self._forward(applier, recursive, is_choosy=True)
            or self._plan(implications, search.effort.planning // 5)
            or self._deny()
            or self._towards(self._applier(), sources)
            or self._forward(self._applier(), [*recursive, *others], not search.effort.is_eager)
            or (
                is_thorough
                and self.is_cut_short
                and self._plan(implications, search.effort.planning)
            )
        )
