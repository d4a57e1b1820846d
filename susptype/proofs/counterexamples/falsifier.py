"""Tests `given => then` on instances that the judgments themselves generate."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from random import Random
from typing import NamedTuple

from susptype.judgments.answers import answer_of, used
from susptype.judgments.clauses import Clause, conjunction_of, conjuncts_of
from susptype.judgments.engine import Search
from susptype.judgments.interface import Theorem
from susptype.judgments.program import Program
from susptype.proofs.counterexamples.coverage import has_no_instance, unused_clauses
from susptype.proofs.counterexamples.deciding import Decider, Translated
from susptype.proofs.counterexamples.filling import Filler
from susptype.proofs.counterexamples.generators import Generator
from susptype.proofs.counterexamples.implications import Implications, hints
from susptype.proofs.counterexamples.instances import Goals, Instances
from susptype.proofs.counterexamples.result import Falsification, Instance, size_of
from susptype.proofs.counterexamples.shrinking import smaller, weight, with_holes
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.tuning import TUNING
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.support.collector import PausedCollector
from susptype.support.errors import LimitExceeded, Location, Undecided
from susptype.support.limits import MAX_INSTANCE
from susptype.support.shrinking import shrunk
from susptype.syntax.shapes import spine
from susptype.syntax.terms import Const, Meta, Term
from susptype.syntax.walk import constants_of, metas

TOO_LATE = "the time limit was reached first"
_PRUNED = "none was found, though a `not` or a cut may have run before its arguments were known"


class Untested(NamedTuple):
    """An instance at which an implication was left open."""

    instance: Instance
    reason: str
    #: Whether the conclusion holds there, so that it can be no counterexample.
    is_harmless: bool


class Falsifier:
    """All its work is charged to `budget`, whose deadline it keeps."""

    def __init__(
        self,
        program: Program,
        theorem: Theorem,
        seed: int,
        budget: Budget,
        translated: Translated | None = None,
    ) -> None:
        self.random, self.budget, self._theorem = Random(seed), budget, theorem
        self.filler = Filler(program, theorem.goals, self.random)
        self.program = self.filler.program
        self.instances = Instances(self.program, theorem, self.filler.types)
        self.given = self.instances.given
        self.decider = Decider(self.program, theorem, budget, translated)
        self._implications = Implications(self.decider, self.filler, budget)
        self._literals: list[Term] = [Const(name) for name in self.filler.literals]
        self.result = Falsification()
        self.uses: Counter[Location | None] = Counter()
        #: The instances that have been looked at, and those at which `given` holds.
        self._seen: set[tuple[Term, ...]] = set()
        self.tried: set[tuple[Term, ...]] = set()
        self.untested: dict[tuple[Term, ...], Untested] = {}
        #: The goals at each counterexample that has been found.
        self._failing: dict[tuple[Term, ...], Goals] = {}
        #: Why a branch of the search for instances was given up, if one was.
        self._obstacle = ""
        #: While shrinking, larger instances are passed over.
        self._largest = math.inf
        self.is_complete = False
        self.progress: Callable[[int, int], None] = lambda done, total: None

    @property
    def spent(self) -> int:
        return int(self.budget.used)

    def failing(self, counterexample: Instance) -> Goals:
        return self._failing[tuple(counterexample.values())]

    def _refutes(self, instance: Instance, clauses: list[Clause], is_certain: bool) -> bool:
        """Test the theorem at `instance`, for which a proof of the premises has used `clauses`."""
        key, decide, undecided = (
            tuple(instance.values()),
            self.decider.decide,
            self.result.undecided,
        )
        is_counted = False
        for goals in self.instances.goals(instance):
            if not (is_certain or decide(goals.given)):
                continue
            applies = self._implications.decide(goals.implications)
            if applies is None:
                self._leave_untested(instance, goals)
            if not applies:
                continue
            holds = decide(goals.then)
            is_endless = self.decider.has_used_tables
            if not is_counted:
                self.tried.add(key)
                self.uses.update(clause.location for clause in clauses)
                is_counted = True
            if holds is None and undecided[-1:] != [instance]:
                self.result.reason = self.result.reason or self.decider.reason
                undecided.append(instance)
            elif holds is False and decide(goals.given) and self.instances.typing(instance):
                self._failing[key] = goals._replace(is_endless=is_endless)
                return True
        return False

    def _leave_untested(self, instance: Instance, goals: Goals) -> None:
        key = tuple(instance.values())
        if key not in self.untested or self.untested[key].is_harmless:
            is_harmless = bool(self.decider.decide(goals.then))
            self.untested[key] = Untested(instance, self._implications.reason, is_harmless)

    def _refuting(self, generator: Generator, search: Search, fixed: Instance) -> Instance | None:
        """Try the ground instances of one proof of `given`."""
        try:
            answer = answer_of(search, generator.goal, max_size=MAX_INSTANCE)
        except LimitExceeded:
            self.budget.charge(MAX_INSTANCE // 12)
            generator.obstacle = f"its terms have more than {MAX_INSTANCE:,} nodes"
            search.incomplete = True
            return None
        values = {name: fixed.get(name) or Meta(name) for name in self.instances.variables}
        # A variable that the goal lacks must not be taken for the answer's unknown of that name.
        bindings = {name: Meta(f"open {name}") for name in values} | answer.bindings
        values = {name: replace_metas(value, bindings) for name, value in values.items()}
        values = {name: normalize(value) for name, value in values.items()} if fixed else values
        self.budget.charge(2 + size_of(values) // 12)
        clauses = [step.by for step in used(search) if isinstance(step.by, Clause)]
        # A cut that this search has passed over might have removed the proof, and so might a type.
        has_types = self.instances.has_types
        is_certain = not (search.impure or answer.constraints or self.program.has_cuts or has_types)
        draws = 12 if len(self._seen) < 200 else self.random.random() < 0.5
        for instance in self.filler.groundings(self.instances, values, draws, search.impure):
            key = tuple(instance.values())
            if key in self.tried:  # it may have been reached by other clauses
                self.uses.update({c.location for c in clauses if not self.uses[c.location]})
            if key in self._seen or self.budget.is_late or size_of(instance) > self._largest:
                continue
            self._seen.add(key)
            self.budget.charge(3 + size_of(instance) // 8)
            if self._refutes(instance, clauses, is_certain):
                return instance
        return None

    def _turn(self, generator: Generator, fixed: Instance) -> tuple[Instance | None, bool]:
        """Also says whether the generator has more to give."""
        before = generator.inferences
        search = next(generator.turns, False)
        self.budget.charge(TUNING.inference_cost * (generator.inferences - before + 1))
        found = self._refuting(generator, search, fixed) if isinstance(search, Search) else None
        return found, search is not False

    def _follow(
        self, generator: Generator, fixed: Instance, steps: int, proofs: float = math.inf
    ) -> Instance | None:
        """Take the generator's turns, for so many `steps` or `proofs`."""
        found, has_more, end = None, True, self.spent + steps
        while found is None and has_more and self.spent < end and generator.proofs < proofs:
            found, has_more = self._turn(generator, fixed)
        return found

    def _plunge(self) -> Instance | None:
        """Try the first answers that `query` would give to the premises."""
        generator = Generator(self.program, self.given, self._literals).depth_first()
        return self._follow(generator, {}, TUNING.plunge_steps, TUNING.plunge_proofs)

    def _follow_hints(self, fixed: Instance, steps: int) -> Instance | None:
        """Try the instances at which both sides of each implication have a proof, or two."""
        found = None
        for copies in (1, 2):
            goals = [self.given, *hints(self.instances.implications, copies)]
            goal = normalize(replace_metas(conjunction_of(goals), fixed))
            if found is None and not self.budget.is_late:
                generator = Generator(self.program, goal, self._literals)
                found = self._follow(generator, fixed, steps // 2)
        return found

    def sample(self, steps: int) -> Instance | None:
        """A short search, in which the engine alone decides."""
        self.decider.only_runs, self.filler.is_hasty = True, True
        return self.search(steps, {})

    def _generators(self, fixed: Instance) -> list[list[Generator]]:
        """One list for each of the shares."""
        parts = conjuncts_of(normalize(replace_metas(self.given, fixed)))
        program, literals = self.program, self._literals
        # Either end of the conjunction may be the one that narrows the search most.
        orders = list(dict.fromkeys([conjunction_of(parts), conjunction_of(parts[::-1])]))
        aimed = []
        for number, part in enumerate(parts):
            head = spine(part)[0]
            goal = conjunction_of([part, *parts[:number], *parts[number + 1 :]])
            for clause in program.index.of(head.name) if isinstance(head, Const) else ():
                may_defer = number > 0 and bool(clause.conditions) and not clause.cuts
                aim = partial(Generator, program, goal, literals, clause)
                if may_defer:
                    aimed.append(aim(defers=True))
                aimed += [aim(), aim(random=self.random)]
        return [
            [Generator(program, goal, literals) for goal in orders],
            aimed,
            [Generator(program, goal, literals, random=self.random) for goal in orders],
            [Generator(program, orders[0], literals).with_fewer_clauses(self.random)],
        ]

    def search(self, steps: int, fixed: Instance, part: int = 0, parts: int = 1) -> Instance | None:
        """Look among the instances of `fixed`. Of several processes, this is number `part`.

        It must be called from the budget's `run`.
        """
        groups = self._generators(fixed)
        plain, every = groups[0], [generator for group in groups for generator in group]
        groups = [plain[part::parts], groups[1][part::parts], *groups[2:]]
        shares, own = [0] * len(groups), dict.fromkeys(every, 0)
        start, found = self.spent, None
        has_hints = bool(self.instances.implications) and not part
        kept = steps * TUNING.hinted_share if has_hints else 0
        try:
            while found is None and self.spent - start < steps - kept and not self._is_over:
                number = min(
                    (n for n, g in enumerate(groups) if g),
                    key=lambda n: shares[n] / TUNING.shares[n],
                )
                generator = min(groups[number], key=lambda g: own[g] * self._staleness(g))
                before, known, has_more = self.spent, len(self.uses), True
                while found is None and has_more and self.spent - before < TUNING.slice_steps:
                    found, has_more = self._turn(generator, fixed)
                shares[number] += self.spent - before + 1
                own[generator] += self.spent - before + 1
                if len(self.uses) > known:  # what has reached a new clause may reach more
                    own[generator] //= 2
                self.progress(min(steps, self.spent - start), steps)
                if not has_more or self._is_redundant(generator, plain[0]):
                    groups[number].remove(generator)
                # A cut or a `not` that ran on an unknown may have removed proofs.
                self.is_complete = any(g.is_complete and not g.is_impure for g in plain)
        finally:
            self._take_stock(plain, every)
            self.is_complete &= not fixed
        if found is None and has_hints:
            found = self._follow_hints(fixed, start + steps - self.spent)
        if found is None and not (self.tried or fixed or self._is_over):
            return self._plunge()
        return found

    @property
    def _is_over(self) -> bool:
        return self.is_complete or self.budget.is_late

    def _take_stock(self, plain: list[Generator], every: list[Generator]) -> None:
        self.result.exhausted = max(g.exhausted for g in plain if g is plain[0] or not g.is_impure)
        if any(generator.is_impure for generator in plain):
            plain[0].obstacle = plain[0].obstacle or _PRUNED
        self._obstacle = next((g.obstacle for g in every if g.obstacle), "")

    def _is_redundant(self, generator: Generator, plain: Generator) -> bool:
        """Chance serves only to reach a clause, and `plain` covers those of the first conjunct."""
        uses = 0 if generator.aim is None else self.uses[generator.aim.location]
        return (
            uses > 0
            if generator.is_random
            else uses > TUNING.enough_uses and generator.goal == plain.goal
        )

    def _staleness(self, generator: Generator) -> float:
        """Turns go to the clauses that are still unused, and to the generators that are fertile."""
        if generator.aim is None or not self.uses[generator.aim.location]:
            return 1 if generator.aim is None else 0.2
        return 8 * 3.0**generator.repeats / math.sqrt(1 + generator.proofs)

    def _why_none(self) -> str:
        if self.filler.lacking is not None:
            type_ = self.program.notation.show(self.filler.lacking)
            return f"no closed term of the type `{type_}` was found"
        if self._seen and self.instances.implications:
            return "none was found at which the implications hold, and the other premises too"
        if self._seen:
            return "the premises failed once their proofs were filled in with closed terms"
        is_complete, hides = self.is_complete, bool(self.program.hidden)
        if (is_complete and not hides) or self.budget.run(
            lambda: has_no_instance(*self.decider.translated, self.budget)
        ):
            return "the premises have no proof"
        if is_complete:
            return "the premises have no proof, unless a variable holds a hidden constant"
        return self._obstacle or "no proof of the premises was found within the budget"

    def shrink(self, instance: Instance) -> Instance:
        """Fix one variable at a smaller value, and solve for the others again."""

        def candidates(found: Instance) -> Iterator[Instance]:
            best.append(found)
            self._largest = size_of(found)
            parts = (
                {n: less} for n, value in found.items() for less in smaller(value, self.filler)
            )
            outlines = ({n: o} for n, value in list(found.items())[:1] for o in with_holes(value))
            unknowns: Instance = {name: Meta(name) for name in found}
            for fixed in chain(parts, outlines):
                if self.budget.is_late:
                    return
                is_closed = not any(value.scope for value in fixed.values())
                if is_closed and self.instances.typing(unknowns | fixed):
                    yield fixed

        def retry(fixed: Instance) -> Instance | None:
            self._seen.clear()
            generator = Generator(self.program, replace_metas(self.given, fixed), self._literals)
            has_holes = any(map(metas, fixed.values()))
            self._largest -= has_holes
            found = self._follow(
                generator, fixed, TUNING.refill_steps if has_holes else TUNING.retry_steps
            )
            self._largest += has_holes
            return found

        best = [instance]
        kept = self.tried.copy(), self.uses.copy(), list(self.result.undecided), self.result.reason
        with suppress(Undecided):  # as at a built-in that only a smaller instance reaches
            self.budget.run(
                lambda: best.append(
                    shrunk(instance, candidates, retry, weight, TUNING.shrinking_attempts)
                )
            )
        self.tried, self.uses, self.result.undecided, self.result.reason = kept
        return best[-1]

    def _unused(self) -> list[Location]:
        seen = {location for location, number in self.uses.items() if number}
        translated = self.budget.run(lambda: self.decider.translated)
        if translated is None:
            return [location for location in self.program.locations if location not in seen]
        return unused_clauses(*translated, seen, self.budget)

    def _is_too_little_tested(self) -> bool:
        share = len(self.untested) / max(1, len(self.untested) + len(self.tried))
        is_harmless = all(each.is_harmless for each in self.untested.values())
        return share >= TUNING.untested_share or not is_harmless

    def finish(self, found: Instance | None) -> Falsification:
        """The result of the searches, which have `found` a counterexample or none."""
        result, tried = self.result, list(self.tried)
        was_late = self.budget.is_late
        self.budget.deadline += TUNING.afterwards
        if found is not None:
            found = result.counterexample = self.shrink(found)
            tried = [tuple(found.values())]
            result.reason = self._types_of(found)
        elif self._is_too_little_tested():
            untested = sorted(self.untested.values(), key=lambda each: each.is_harmless)
            result.untested = [each.instance for each in untested]
            result.reason = result.reason or untested[0].reason
        elif not tried:
            result.reason = TOO_LATE if was_late else self._why_none()
        elif not self.is_complete:
            result.unused = self._unused()
        result.instances = len(self.tried)
        if self.instances.implications:  # a proof of the other premises may have had no instance
            result.exhausted = 0
        result.clauses = {location: self.uses[location] for location in self.program.locations}
        names = constants_of(v for values in tried for v in values) if self.filler.constants else ()
        result.constants = {name: t for name, t in self.filler.constants.items() if name in names}
        result.existential = self._theorem.witnesses
        return result

    def _types_of(self, counterexample: Instance) -> str:
        """Says at which types it fails, if the theorem leaves some open that clauses select by."""
        if self.instances.has_types and tuple(counterexample.values()) not in self._failing:
            self.budget.run(lambda: self._refutes(counterexample, [], False))  # another process's
        goals = self._failing.get(tuple(counterexample.values()))
        show, types = self.program.notation.show, goals.types if goals else {}
        typed = ", ".join(f"{name} : {show(type_)}" for name, type_ in types.items())
        return f"where {typed}" if typed else ""

    def run(self, steps: int, part: int = 0, parts: int = 1) -> Instance | None:
        with PausedCollector():
            return self.budget.run(lambda: self.search(steps, {}, part, parts))
