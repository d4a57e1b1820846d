"""Tests `given => then` on instances that the judgments themselves generate."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain
from random import Random

from susptype.judgments.clauses import Clause, conjunction_of
from susptype.judgments.interface import Theorem
from susptype.judgments.program import Program
from susptype.proofs.counterexamples.coverage import Coverage
from susptype.proofs.counterexamples.deciding import Translated
from susptype.proofs.counterexamples.generators import Generator, Task, thinned
from susptype.proofs.counterexamples.implications import hints
from susptype.proofs.counterexamples.instances import Goals
from susptype.proofs.counterexamples.result import Falsification, Instance, size_of
from susptype.proofs.counterexamples.rota import Team, next_team
from susptype.proofs.counterexamples.shrinking import smaller, weight, with_holes
from susptype.proofs.counterexamples.steering import Steering
from susptype.proofs.counterexamples.trying import Tester
from susptype.proofs.counterexamples.vacuity import has_no_instance
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.tuning import TUNING
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.support.errors import Location, Undecided
from susptype.support.shrinking import shrunk
from susptype.syntax.terms import Const, Meta, Term
from susptype.syntax.walk import constants_of, metas

TOO_LATE = "the time limit was reached first"


class Falsifier:
    """All its work is charged to `budget`, whose deadline it keeps.

    Its searches must be called from the budget's `run`. It is number `part` of several processes.
    """

    def __init__(
        self,
        program: Program,
        theorem: Theorem,
        seed: int,
        budget: Budget,
        translated: Translated | None = None,
        part: int = 0,
        parts: int = 1,
    ) -> None:
        self._random, self.budget, self._theorem = Random(seed), budget, theorem
        self._part, self._parts = part, parts
        self.tester = Tester(program, theorem, self._random, budget, translated)
        self.program, self._instances = self.tester.program, self.tester.instances
        self._literals: list[Term] = [Const(name) for name in self.tester.filler.literals]
        self._plain = Generator(self._task(self._instances.given, {}))
        #: Why a branch of the search for instances was given up, if one was.
        self._obstacle = ""
        #: For how many turns in a row there has been no new instance, since all proofs were found.
        self._barren = 0
        self.progress: Callable[[], None] = lambda: None

    @property
    def spent(self) -> int:
        return int(self.budget.used)

    def failing(self, counterexample: Instance) -> Goals:
        return self.tester.failing[tuple(counterexample.values())]

    # Taking turns.

    def _task(self, goal: Term, fixed: Instance) -> Task:
        goal = self.program.runnable(normalize(replace_metas(goal, fixed)))
        return Task(self.tester.decider.menu, goal, self._literals, fixed)

    def _follow(
        self, generator: Generator, steps: float, proofs: float = math.inf
    ) -> Instance | None:
        """Take the generator's turns, for so many `steps` or `proofs`."""
        found, end = None, self.spent + steps
        while found is None and self.spent < end and generator.proofs < proofs:
            before = generator.inferences
            proof = next(generator.turns, False)
            self.budget.charge(TUNING.inference_cost * (generator.inferences - before + 1))
            if isinstance(proof, Steering):
                found = self.tester.counterexample(generator, proof)
            self._obstacle = self._obstacle or generator.obstacle
            generator.is_over = proof is False
            if generator.is_over or self.budget.is_late:
                break
        return found

    # The search among all instances.

    @cached_property
    def coverage(self) -> Coverage:
        instances = self._instances
        both = self.program.runnable(conjunction_of([instances.given, instances.then]))
        return Coverage(self._plain.task, both)

    @cached_property
    def _aimed(self) -> dict[Clause, list[Generator]]:
        """For each clause that can be reached, the searches by cost for the proofs that use it."""
        coverage = self.coverage
        clauses = coverage.clauses[self._part :: self._parts]
        return {clause: list(map(Generator, coverage.tasks(clause))) for clause in clauses}

    @cached_property
    def _teams(self) -> list[Team]:
        """The last is for the clauses that are still unused."""
        plain, random = self._plain, self._random
        aimed = [generator for own in self._aimed.values() for generator in own]
        drawn = [Generator(generator.task).by_chance(random) for generator in aimed]
        members = [
            [] if self._part else [plain],
            [generator for generator in aimed if not generator.task.concludes],
            [Generator(plain.task).by_chance(random)],
            [generator for generator in drawn if not generator.task.concludes],
            [Generator(plain.task).with_fewer_clauses(random)],
            [*drawn, *aimed],
        ]
        return [Team(*pair) for pair in zip(TUNING.shares, members, strict=True)]

    def _is_idle(self, team: Team) -> bool:
        """Whether the team has no more use for its first generator."""
        generator, record = team.first, self.tester.record
        aim = generator.task.aim
        if generator.is_over or aim is None:
            return generator.is_over
        if aim.location in record.excused:
            return True
        return team is self._teams[-1] and record.has_used(aim.location)

    def _take_stock(self, generator: Generator) -> None:
        """Note what follows from the turns that `generator` has had."""
        record, aim = self.tester.record, generator.task.aim
        if generator is self._plain:
            record.exhausted, record.is_complete = generator.exhausted, generator.is_complete
            self.tester.has_all_proofs = generator.is_over
            record.is_exhaustive = record.is_complete and not self.tester.has_sampled
        elif aim is not None and generator.is_complete and not generator.proofs:
            clauses = self.coverage.at(aim.location)
            # The plain search, which has proofs, stands in for those of another process.
            searches = (own for clause in clauses for own in self._aimed.get(clause, [self._plain]))
            is_marked = all(map(self.coverage.is_marked, clauses))
            if is_marked and all(own.is_complete and not own.proofs for own in searches):
                record.excused.add(aim.location)

    @property
    def is_over(self) -> bool:
        record = self.tester.record
        return record.is_exhaustive or self._barren > TUNING.refills or self.budget.is_late

    def search(self, steps: float, pause: float = math.inf) -> Instance | None:
        """Go on for so many `steps`, or until the time `pause`."""
        end, found = self.spent + steps, None
        while found is None and self.spent < end and not self.is_over and time.monotonic() < pause:
            team = next_team(self._teams)
            assert team is not None  # the random searches have no end
            if self._is_idle(team):
                team.dismiss()
                continue
            generator, before, known = team.first, self.spent, len(self.tester.seen)
            found = self._follow(generator, TUNING.slice_steps, generator.proofs + 1)
            team.charge(self.spent - before + 1)
            self._take_stock(generator)
            is_barren = self._plain.is_over and len(self.tester.seen) == known
            self._barren = self._barren + 1 if is_barren and not self._teams[-1] else 0
            self.progress()
        return found

    def round_off(self, steps: float) -> Instance | None:
        """Try the instances that the implications suggest, and if there is none, a long proof."""
        found = None
        for copies in (1, 2) if self._instances.implications and not self._part else ():
            goals = [self._instances.given, *hints(self._instances.implications, copies)]
            generator = Generator(self._task(conjunction_of(goals), {}))
            found = found or self._follow(generator, TUNING.hinted_share * steps / 2)
        if found is None and not (self.tester.record.tried or self.is_over):
            generator = Generator(self._plain.task).depth_first()
            return self._follow(generator, TUNING.plunge_steps, TUNING.plunge_proofs)
        return found

    def sample(self, steps: int) -> Instance | None:
        """A short search, in which the engine alone decides."""
        self.tester.decider.only_runs = True
        found = self.search_within({}, steps)
        return self.round_off(steps) if found is None else found

    def _within(self, fixed: Instance) -> Task:
        return self._task(self._instances.given, fixed)._replace(is_sparing=bool(fixed))

    def search_within(self, fixed: Instance, steps: int) -> Instance | None:
        """Look among the instances of `fixed`."""
        task = self._within(fixed)
        found = self._follow(Generator(task), steps * 2 / 3)
        if found is None:
            return self._follow(Generator(task).by_chance(self._random), steps / 3)
        return found

    def focus(self, shapes: Sequence[Instance]) -> None:
        """From now on, `search` gives a part of its budget to the instances of these."""
        tasks = list(map(self._within, shapes))
        members = [
            [Generator(task) for task in tasks],
            [Generator(thinned(task)) for task in tasks],
            [Generator(task).by_chance(self._random) for task in tasks],
        ]
        self._teams[:0] = (Team(*pair) for pair in zip(TUNING.focused_shares, members, strict=True))

    # The result.

    def _why_none(self) -> str:
        tester = self.tester
        if tester.filler.lacking is not None:
            type_ = self.program.notation.show(tester.filler.lacking)
            return f"no closed term of the type `{type_}` was found"
        if tester.seen and self._instances.implications:
            return "none was found at which the implications hold, and the other premises too"
        if tester.seen or self._plain.proofs:
            return "the premises were not found to hold once their proofs were filled in with terms"
        is_complete, hides = tester.record.is_complete, bool(self.program.hidden)
        if (is_complete and not hides) or self.budget.run(
            lambda: has_no_instance(*tester.decider.translated, self.budget)
        ):
            return "the premises have no proof"
        if is_complete:
            return "the premises have no proof, unless a variable holds a hidden constant"
        return self._obstacle or "no proof of the premises was found within the budget"

    def shrink(self, instance: Instance) -> Instance:
        """Fix one variable at a smaller value, and solve for the others again.

        The smallest proofs are then tried, which may have a counterexample of another form.
        """
        tester = self.tester

        def candidates(found: Instance) -> Iterator[Instance]:
            best.append(found)
            tester.largest = size_of(found)
            parts = (
                {n: less} for n, value in found.items() for less in smaller(value, tester.filler)
            )
            outlines = ({n: o} for n, value in list(found.items())[:1] for o in with_holes(value))
            unknowns: Instance = {name: Meta(name) for name in found}
            for fixed in chain(parts, outlines):
                if self.budget.is_late:
                    return
                is_closed = not any(value.scope for value in fixed.values())
                if is_closed and self._instances.typing(unknowns | fixed):
                    yield fixed

        def retry(fixed: Instance) -> Instance | None:
            tester.start_anew()
            generator = Generator(self._task(self._instances.given, fixed))
            has_holes = any(map(metas, fixed.values()))
            tester.largest -= has_holes
            found = self._follow(
                generator, TUNING.refill_steps if has_holes else TUNING.retry_steps
            )
            tester.largest += has_holes
            return found

        def improve() -> None:
            best.append(shrunk(instance, candidates, retry, weight, TUNING.shrinking_attempts))
            tester.start_anew()
            tester.largest = size_of(best[-1]) - 1
            other = self._follow(Generator(self._plain.task), TUNING.smallest_steps)
            if other is not None:
                best.append(shrunk(other, candidates, retry, weight, TUNING.shrinking_attempts))

        best = [instance]
        with suppress(Undecided):  # as at a built-in that only a smaller instance reaches
            self.budget.run(improve)
        return best[-1]

    def unused(self) -> list[Location]:
        """The clauses that no instance has used, although one might."""
        record = self.tester.record
        if record.is_exhaustive or not record.tried:
            return []
        clauses = self.budget.run(lambda: self.coverage.clauses)
        reached = {clause.location for clause in clauses or ()}
        return [
            location
            for location in dict.fromkeys(self.program.locations)
            if clauses is None or location in reached
            if not (record.has_used(location) or location in record.excused)
        ]

    def _is_too_little_tested(self) -> bool:
        untested, tried = self.tester.record.untested, self.tester.record.tried
        share = len(untested) / max(1, len(untested) + len(tried))
        is_harmless = all(each.is_harmless for each in untested.values())
        return share >= TUNING.untested_share or not is_harmless

    def finish(self, found: Instance | None) -> Falsification:
        """The result of the searches, which have `found` a counterexample or none."""
        record, was_late = self.tester.record, self.budget.is_late
        self.budget.deadline += TUNING.afterwards
        result = Falsification(instances=len(record.tried), existential=self._theorem.witnesses)
        result.clauses = {location: record.uses[location] for location in self.program.locations}
        result.undecided = [instance for instance, _ in record.undecided.values()]
        result.reason = next((reason for _, reason in record.undecided.values()), "")
        if not self._instances.implications:  # a proof of the other premises may have no instance
            result.exhausted = record.exhausted
        tried = list(record.tried)
        if found is not None:
            found = result.counterexample = self.shrink(found)
            tried = [tuple(found.values())]
            result.reason = self._types_of(found)
        elif self._is_too_little_tested():
            untested = sorted(record.untested.values(), key=lambda each: each.is_harmless)
            result.untested = [each.instance for each in untested]
            result.reason = result.reason or untested[0].reason
        elif not tried:
            result.reason = TOO_LATE if was_late else self._why_none()
        else:
            result.unused = self.unused()
        constants = self.tester.filler.constants
        names = constants_of(v for values in tried for v in values) if constants else ()
        result.constants = {name: t for name, t in constants.items() if name in names}
        return result

    def _types_of(self, counterexample: Instance) -> str:
        """Says at which types it fails, if the theorem leaves some open that clauses select by."""
        failing, key = self.tester.failing, tuple(counterexample.values())
        if self._instances.has_types and key not in failing:
            self.budget.run(lambda: self.tester.refutes(counterexample))  # another search found it
        show, types = self.program.notation.show, failing[key].types if key in failing else {}
        typed = ", ".join(f"{name} : {show(type_)}" for name, type_ in types.items())
        return f"where {typed}" if typed else ""
