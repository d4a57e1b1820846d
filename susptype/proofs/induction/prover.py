"""Proves groups of statements. It chooses the induction, the world, the lemmas and the effort."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from functools import cached_property
from itertools import islice, product

from susptype.proofs.induction.applying import Source
from susptype.proofs.induction.attempts import Attempt, Cases, Group, Recipe
from susptype.proofs.induction.conjectures import guesses, is_plausible, is_stated
from susptype.proofs.induction.measures import callees, derivations_of, judgment_of
from susptype.proofs.induction.search import CaseSearch
from susptype.proofs.induction.splitting import deciding_terms
from susptype.proofs.induction.worlds import repaired, with_facts, world_of, worlds_for
from susptype.proofs.kernel.checker import Checker, Closed, IllTyped, covers
from susptype.proofs.kernel.sequents import Sequent, types_in
from susptype.proofs.kernel.terms import Var
from susptype.proofs.kernel.theory import (
    ASSUME,
    PI,
    Claim,
    Statement,
    Theory,
    World,
    predicate_of,
    subgoals,
)
from susptype.proofs.kernel.trees import Member, Part
from susptype.proofs.kernel.types import domains_of, kind_of
from susptype.proofs.logic.budget import Budget, uncounted
from susptype.proofs.logic.tuning import TUNING


class _Credulous(Checker):
    """Takes proofs as they come, in a search from statements that are only supposed.

    No verdict rests on it. All that such a search can show is what a theorem would follow from.
    """

    def accept(self, group: Sequence[Member]) -> None:
        self.accepted |= {member.claim: Closed() for member in group}


class Prover:
    """`firsts` has what the user wants the induction to be on, for some statements."""

    def __init__(self, theory: Theory, firsts: Mapping[Statement, Part] | None = None) -> None:
        self.theory, self.checker, self.firsts = theory, Checker(theory), firsts or {}
        #: The members that the checker has accepted, in order, each with all those of its group.
        self.proofs: dict[Claim, Member] = {}
        self.groups: dict[Claim, list[Member]] = {}
        self.recipes: dict[Statement, tuple[Group, Recipe]] = {}
        #: The statements that later proofs may use, and those that they may use without a proof.
        self.lemmas: list[Statement] = []
        self.supposed: list[Statement] = []
        self._tried: set[object] = set()
        #: What has been spent in vain on guesses, from each budget.
        self._wasted: dict[Budget, float] = {}

    def knowing(self, lemmas: Iterable[Statement]) -> Prover:
        """A prover that may use only these `lemmas`. The proofs that it finds are kept here too."""
        other = copy(self)
        other.lemmas, other._tried, other._wasted = list(lemmas), set(), {}
        return other

    def apart(self) -> Prover:
        """A prover that knows what this one does, and keeps what it finds to itself."""
        other = self.knowing(self.lemmas)
        other.proofs, other.groups = dict(self.proofs), dict(self.groups)
        other.recipes, other.supposed = dict(self.recipes), list(self.supposed)
        other.checker = self.checker.copy()
        return other

    def supposing(self, statements: Iterable[Statement]) -> Prover:
        """A prover `apart`, which may use the `statements` in any world, and checks nothing."""
        other = self.apart()
        other.checker = _Credulous(self.theory)
        other.checker.accepted |= self.checker.accepted
        other.supposed += statements
        return other

    def claim_of(self, statement: Statement) -> Claim | None:
        return next((claim for claim in self.proofs if claim.statement == statement), None)

    def lemmas_for(self, claim: Claim) -> dict[Claim, Closed]:
        """The lemmas that hold in the world of `claim`, each in the largest world of its own."""
        held: dict[Statement, Claim] = {}
        for other in sorted(self.proofs, key=lambda other: len(other.world)):
            if other.statement in self.lemmas and covers(self.theory, other, claim):
                held[other.statement] = other
        own = (held[lemma] for lemma in self.lemmas if lemma in held and lemma != claim.statement)
        supposed = (Claim(s, claim.world) for s in self.supposed if s != claim.statement)
        return {lemma: self.checker.accepted[lemma] for lemma in own} | dict.fromkeys(
            supposed, Closed()
        )

    def widen(self, search: CaseSearch, budget: Budget) -> None:
        """Try once to prove each lemma that the search's world leaves out, as it was proved before.

        A lemma is passed over if its premises speak of what the search has not come upon.
        """
        claim = search.claim
        held = {lemma.statement for lemma in self.lemmas_for(claim)}
        known = [h.formula for sequent in search.crossroads for h in sequent.hypotheses.values()]
        met = self.theory.reach(claim.statement.conclusion) | {str(head) for head, _ in known}
        for lemma in list(self.lemmas):
            if not {judgment_of(lemma.premises[n]) for n in derivations_of(lemma)} <= met:
                continue
            if not {predicate_of(goal) for goal in subgoals(lemma.conclusion)} <= met | {""}:
                continue
            group, recipe = self.recipes[lemma]
            if lemma in held or (group, claim.world) in self._tried:
                continue
            self._tried.add((group, claim.world))
            lemmas, self.lemmas = self.lemmas, self.lemmas[: self.lemmas.index(lemma)]
            try:
                with budget.at_most(TUNING.proving_again):
                    campaign = Campaign(self, group, budget)
                    campaign.again(recipe, claim.world)
            finally:
                self.lemmas = lemmas + [guess for guess in self.lemmas if guess not in lemmas]

    def guess(self, search: CaseSearch, budget: Budget) -> None:
        """Prove what can be proved of the guesses that a search's failures suggest."""
        sequents, search.crossroads = search.crossroads, []
        own = [claim.statement for claim in search.induction.claims]
        for guess in guesses(sequents):
            if guess in self._tried or is_stated(guess, [*own, *self.lemmas]):
                continue
            wasted, before = self._wasted.get(budget, 0), budget.used
            if wasted > TUNING.guessing_share * before:
                return
            self._tried.add(guess)
            if self._proves(guess, budget):
                self.lemmas.append(guess)
            else:
                self._wasted[budget] = wasted + budget.used - before

    def _proves(self, guess: Statement, budget: Budget) -> bool:
        if is_plausible(self.theory, guess, budget):
            with budget.at_most(TUNING.proving_a_guess):
                campaign = Campaign(self, (guess,), budget, is_modest=True)
                return any(campaign.round(number) for number in range(TUNING.quick_rounds))
        return False

    def adopt(self, members: Sequence[Member], group: Group, recipe: Recipe) -> None:
        """Have the checker accept those of the `members` that are new. `recipe` has proved them."""
        new = [member for member in members if member.claim not in self.proofs]
        if new:
            with uncounted():  # its work depends on which lemmas it has had to type before
                self.checker.accept(new)
        for member in new:
            self.proofs[member.claim], self.groups[member.claim] = member, new
            self.recipes.setdefault(member.claim.statement, (group, recipe))

    def accept(self, group: Group, attempt: Attempt) -> bool:
        """Adopt what `attempt` has proved. True if the first member is in it."""
        with suppress(IllTyped):  # the search types only some of its steps
            self.adopt(attempt.proved(), group, attempt.recipe)
        return attempt.induction.claims[0] in self.proofs


class Campaign:
    """The attempts at one `group`. A modest one has no worlds, and splits no terms."""

    def __init__(
        self, prover: Prover, group: Group, budget: Budget, is_modest: bool = False
    ) -> None:
        self.prover, self._theory, self.budget = prover, prover.theory, budget
        self.group, self._is_modest = group, is_modest
        self.attempts: list[Attempt] = []
        self._seen: set[Recipe] = set()

    @cached_property
    def _worlds(self) -> list[World]:
        known = [block for claim in self.prover.proofs for block in claim.world]
        return [] if self._is_modest else worlds_for(self._theory, self.group, known)

    @cached_property
    def _kinds(self) -> frozenset[str]:
        """Those that have cases. A kind that a clause binds names of has more than its own."""
        theory = self._theory
        reach = theory.reach(*(goal for s in self.group for goal in (*s.premises, s.conclusion)))
        bodies = [rule.body for name in reach for rule in theory.rules.get(name, ())]
        bound = set()
        for body in (body for body in bodies if any(head == PI for head, _ in subgoals(body))):
            types = types_in(theory, Sequent({}, (), body, (), 0)).values()
            bound |= {kind_of(domain) for type_ in types for domain in domains_of(type_)[0]}
        return frozenset(theory.kinds.constructors.keys() - bound)

    @property
    def _lemmas(self) -> list[Statement]:
        return self.prover.lemmas + self.prover.supposed

    def _terms(self, statement: Statement) -> list[Var]:
        """The variables at which the clauses of the statement's atoms differ."""
        formulas = (statement.conclusion, *statement.premises)
        goals = [goal for formula in formulas for goal in subgoals(formula)]
        patterns = [premise for lemma in self._lemmas for premise in lemma.premises]
        whole = Sequent({}, (), formulas[0], formulas[1:], 0)
        types = types_in(self._theory, whole)
        return [
            variable
            for variable in deciding_terms(self._theory, goals, patterns)
            if variable in statement.variables and variable in types
            if kind_of(types[variable]) in self._kinds
        ]

    def _firsts(self, statement: Statement, is_term: bool) -> Sequence[Part]:
        """What an induction may start from: the hint, or else each term or each premise."""
        hinted = self.prover.firsts.get(statement)
        if hinted is not None:
            return [hinted] if is_term or isinstance(hinted, int) else []
        return self._terms(statement) if is_term else derivations_of(statement)

    @cached_property
    def _on_derivations(self) -> list[tuple[Part, ...]]:
        """In a group, the members' judgments must be able to call each other."""

        def judgments(first: tuple[Part, ...]) -> set[str]:
            pairs = zip(self.group, first, strict=True)
            return {judgment_of(s.premises[n]) for s, n in pairs if isinstance(n, int)}

        def is_mutual(first: tuple[Part, ...]) -> bool:
            return all(judgments(first) <= callees(self._theory, name) for name in judgments(first))

        choices = (self._firsts(statement, is_term=False) for statement in self.group)
        every = list(islice(product(*choices), TUNING.combinations))
        mutual = sorted(filter(is_mutual, every), key=lambda first: -len(judgments(first)))
        others = [first for first in every if first not in mutual]
        return (
            [*mutual, *others] if len(self.group) == 1 else [*(mutual or others)[: TUNING.recipes]]
        )

    def _recipes(self, number: int) -> Iterator[Recipe]:
        """Those that are worth a first try in this round. Splitting a term is the last resort."""
        firsts = self._on_derivations
        is_hinted = any(statement in self.prover.firsts for statement in self.group)
        without: list[tuple[Part, ...]] = [] if is_hinted else [()]
        if number == 0:
            if len(self.group) == 1 and (self._lemmas or not firsts) and not self._is_modest:
                yield from map(Recipe, without)
            yield from map(Recipe, firsts or without)
            for world, first in product(self._worlds, firsts):
                if self._passes_binders(first):
                    yield Recipe(first, world)
        if number == (2 if firsts else 0) and not self._is_modest and self._kinds:
            choices = (self._firsts(statement, is_term=True) for statement in self.group)
            terms = list(islice(product(*choices), TUNING.recipes))
            best = [attempt.recipe for attempt in self._ranked()[:1]] if firsts else []
            yield from (recipe._replace(kinds=self._kinds) for recipe in best)
            yield from (Recipe(first, (), self._kinds) for first in (*terms, *without))

    def _passes_binders(self, first: tuple[Part, ...]) -> bool:
        pairs = zip(self.group, first, strict=True)
        names = [judgment_of(s.premises[part]) for s, part in pairs if isinstance(part, int)]
        rules = [rule for n in names for rule in self._theory.rules.get(n, ())]
        return any(head in (PI, ASSUME) for rule in rules for head, _ in subgoals(rule.body))

    def _ranked(self) -> list[Attempt]:
        return sorted(self.attempts, key=lambda attempt: (-attempt.share, attempt.failures))

    def _is_distinct(self, attempt: Attempt) -> bool:
        """A world is of no use to an attempt that is stuck only where it would be without one."""
        if not attempt.recipe.first:  # an induction can do all that this can, at a little more cost
            return attempt.rounds < 2 or all(not other.recipe.first for other in self.attempts)
        if not attempt.recipe.world:
            return True
        plain = [a for a in self.attempts if a.recipe == attempt.recipe._replace(world=())]
        for own, other in zip(attempt.members, plain[0].members if plain else (), strict=False):
            if any(own.proofs[number] for number in other.stuck):
                return True
        stuck = (case for member in attempt.members for case in member.stuck.values())
        known = (h for case in stuck for h in case.case.sequent.hypotheses.values())
        return not plain or any(h.names or h.assumed or h.is_assumed for h in known)

    def _start(self, recipe: Recipe) -> Attempt | None:
        if recipe in self._seen:
            return None
        self.attempts.append(self.attempt_by(recipe))
        self._seen.add(recipe)
        return self.attempts[-1]

    def attempt_by(self, recipe: Recipe) -> Attempt:
        terms = [self._terms(s) if recipe.kinds else [] for s in self.group]
        attempt = Attempt(self._theory, self.group, recipe, terms, self.budget)
        for member in attempt.members:
            member.search.set_lemmas(self.prover.lemmas_for(member.claim))
        return attempt

    @cached_property
    def _rounds_without_guesses(self) -> int:
        """Guessed lemmas are equations and exclusions. A user may well have stated those
        that a theorem needs, unless it is such a statement itself.
        """
        is_alike = any(Source(Claim(statement)).only_narrows for statement in self.group)
        return 1 if is_alike or not any(lemma.name for lemma in self.prover.lemmas) else 2

    def _work(self, attempt: Attempt) -> bool:
        """If it is stuck at an assumption, an attempt in a mended world follows at once."""
        prover = self.prover
        for member in attempt.members:
            if attempt.rounds and attempt.recipe.world:
                prover.widen(member.search, self.budget)
            if attempt.rounds >= self._rounds_without_guesses:
                prover.guess(member.search, self.budget)
            member.search.set_lemmas(prover.lemmas_for(member.claim))
        attempt.work()
        if prover.accept(self.group, attempt):
            return True
        stuck = [case.sequent for member in attempt.members for case in member.stuck.values()]
        own = attempt.recipe.world
        worlds = [repaired(self._theory, own, sequent) for sequent in stuck]
        worlds.append(with_facts(own, [block for claim in prover.proofs for block in claim.world]))
        world = next((world for world in worlds if world and world != own), None)
        if world is None or len(self._seen) > TUNING.attempts:
            return False
        mended = self._start(attempt.recipe._replace(world=world))
        return mended is not None and self._work(mended)

    def _press(self, attempt: Attempt) -> bool:
        """Work at an attempt, and go on while it gains ground and is ahead of the others."""
        while True:
            left = attempt.left
            if self._work(attempt):
                return True
            if attempt.left == left or attempt is not self._ranked()[0]:
                return False

    def round(self, number: int) -> bool:
        """Work at the attempts once more. Says whether the first statement has been proved."""
        recipes = list(self._recipes(number))
        if len(recipes) > TUNING.unprobed:
            for new in filter(None, map(self._start, recipes)):
                new.probe()
                if self.prover.accept(self.group, new):
                    return True
        for attempt in list(filter(self._is_distinct, self._ranked()))[: TUNING.continued]:
            behind = self._ranked()[0].share - attempt.share
            if attempt.rounds + TUNING.lag * behind < number + 1 and self._press(attempt):
                return True
        return any(map(self._work, filter(None, map(self._start, recipes))))

    def promising(self) -> list[Attempt]:
        """The inductions, from the one that has come furthest, and then a proof without one."""
        for recipe in self._recipes(0):
            if not recipe.world:
                self._start(recipe)
        attempts = list(filter(self._is_distinct, self._ranked()))[: TUNING.continued]
        for attempt in attempts:
            attempt.sweep(TUNING.sweeping)
        return sorted(attempts, key=lambda a: (not a.recipe.first, not a.share, a.left, -a.share))

    def retry(self, attempt: Attempt, member: Cases, number: int, round_: int) -> bool:
        """Work at one case as in that round, unless that has been done with the same lemmas."""
        search, effort, stuck = member.search, TUNING.effort(round_), member.stuck.get(number)
        if attempt.recipe.world:
            self.prover.widen(search, self.budget)
        search.set_lemmas(self.prover.lemmas_for(member.claim))
        if stuck and stuck.lemmas == search.closed.keys() and stuck.allowance >= effort.allowance:
            return False
        search.effort = effort
        return member.work(number)

    def again(self, recipe: Recipe, world: World) -> None:
        """Follow a recipe that has worked, in a world that has the blocks of `world` too."""
        own = [recipe.world] if recipe.world else self._worlds[:1]
        firsts = [recipe.first] if recipe.first else [(), *self._on_derivations]
        for blocks, first in product(((), *own), firsts):
            attempt = self._start(Recipe(first, world_of([*world, *blocks]), recipe.kinds))
            if attempt is not None and any(self._work(attempt) for _ in range(TUNING.quick_rounds)):
                return
