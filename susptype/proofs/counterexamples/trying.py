"""Tests a theorem at the instances of one proof of its premises, and keeps the record of that.

If the conclusion holds whatever the proof has left open, that is one instance. Otherwise the
unknowns are filled with distinct terms, with equal ones and with random ones, in such a way that
the waiting tests hold. Where the order of goals could matter, the instance is run as `query` would.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import nullcontext
from random import Random
from typing import NamedTuple

from susptype.judgments.answers import Answer, answer_of
from susptype.judgments.interface import Theorem
from susptype.judgments.program import Program
from susptype.proofs.counterexamples.deciding import Decider, Translated, new_constants
from susptype.proofs.counterexamples.filling import Filler, unknowns_of
from susptype.proofs.counterexamples.generators import Generator, clauses_in
from susptype.proofs.counterexamples.implications import Implications
from susptype.proofs.counterexamples.instances import Goals, Instances
from susptype.proofs.counterexamples.labelling import Labeller
from susptype.proofs.counterexamples.result import Instance, size_of
from susptype.proofs.counterexamples.steering import Steering
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.tuning import TUNING
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.support.errors import LimitExceeded, Location
from susptype.support.limits import MAX_INSTANCE
from susptype.syntax.terms import Meta, Term
from susptype.syntax.types import Type

Key = tuple[Term, ...]


class Untested(NamedTuple):
    """An instance at which an implication was left open."""

    instance: Instance
    reason: str
    #: Whether the conclusion holds there, so that it can be no counterexample.
    is_harmless: bool


class Record:
    """What the tests have shown so far."""

    def __init__(self) -> None:
        #: The instances at which the premises hold. One with unknowns stands for all its own.
        self.tried: set[Key] = set()
        self.untested: dict[Key, Untested] = {}
        #: The instances at which the conclusion was left open, each with the reason.
        self.undecided: dict[Key, tuple[Instance, str]] = {}
        #: How often each clause was used in the proofs of the premises.
        self.uses: Counter[Location | None] = Counter()
        #: The clauses that some proof of the conclusion has used, and those that no proof can.
        self.concluding: set[Location | None] = set()
        self.excused: set[Location | None] = set()
        #: The size up to which every proof of the premises has been tested.
        self.exhausted = 0
        #: Whether every proof has been found, and whether all their instances have been tested.
        self.is_complete = self.is_exhaustive = False

    def has_used(self, location: Location | None) -> bool:
        return location in self.uses or location in self.concluding

    def add(self, other: Record) -> None:
        self.tried |= other.tried
        self.untested |= other.untested
        self.undecided |= other.undecided
        self.uses += other.uses
        self.concluding |= other.concluding
        self.excused |= other.excused
        self.exhausted = max(self.exhausted, other.exhausted)
        self.is_complete |= other.is_complete
        self.is_exhaustive |= other.is_exhaustive


class Tester:
    """All its work is charged to `budget`."""

    def __init__(
        self,
        program: Program,
        theorem: Theorem,
        random: Random,
        budget: Budget,
        translated: Translated | None,
    ) -> None:
        self._budget, self._random = budget, random
        self.filler = Filler(program, theorem.goals, random)
        self.program = self.filler.program
        self.instances = Instances(self.program, theorem, self.filler.types)
        self.decider = Decider(self.program, theorem, budget, translated)
        self._implications = Implications(self.decider, self.filler, budget)
        #: Whether a cut, a mode or the scope of an import may keep `query` from a proof.
        self._may_differ = bool(program.has_cuts or program.modes or program.imported)
        self.record = Record()
        self.decider.used = self.record.concluding
        #: The ground instances that have been looked at.
        self.seen: set[Key] = set()
        #: The types of the unknowns of each answer that has been filled.
        self._typings: dict[Key, list[dict[str, Type]]] = {}
        #: The goals at each counterexample that has been found.
        self.failing: dict[Key, Goals] = {}
        #: Larger instances are passed over.
        self.largest = math.inf
        #: The size of the largest answer that a search by cost has given.
        self._modest = 0
        #: How often the conclusion has held in general, and how often that was not shown.
        self._outcomes: Counter[bool] = Counter()
        #: Whether no new proof is to come, so that the budget can go into filling those there are.
        self.has_all_proofs = False

    @property
    def has_sampled(self) -> bool:
        """Whether some proof has had instances that were not tested."""
        return any(types for typings in self._typings.values() for types in typings)

    def start_anew(self) -> None:
        self.record, self.seen, self._typings = Record(), set(), {}
        self.decider.used = self.record.concluding

    def refutes(self, instance: Instance, is_certain: bool = False) -> bool:
        """Test the theorem at `instance`. If it `is_certain`, the premises are known to hold."""
        key, decide, record = tuple(instance.values()), self.decider.decide, self.record
        for goals in self.instances.goals(instance):
            is_given, reason = is_certain or decide(goals.given), self.decider.reason
            applies = is_given is not False and self._implications.decide(goals.implications)
            if applies is None:
                self._leave_untested(instance, goals)
            if not applies:
                continue
            with self.decider.noting() if is_given else nullcontext():
                holds = decide(goals.then)
            is_endless = self.decider.has_used_tables
            if holds is False and is_certain:  # a counterexample rests on the decider alone
                is_given, reason = decide(goals.given), self.decider.reason
            if is_given is False or (holds and not is_given):
                continue
            record.tried.add(key)
            if holds is None:
                record.undecided.setdefault(key, (instance, self.decider.reason))
            elif not is_given:
                why = f"it fails there, but the premises were not settled: {reason}"
                record.undecided.setdefault(key, (instance, why))
            elif not holds and self.instances.typing(instance):
                self.failing[key] = goals._replace(is_endless=is_endless)
                return True
        return False

    def _leave_untested(self, instance: Instance, goals: Goals) -> None:
        key, untested = tuple(instance.values()), self.record.untested
        if key not in untested or untested[key].is_harmless:
            is_harmless = bool(self.decider.decide(goals.then))
            untested[key] = Untested(instance, self._implications.reason, is_harmless)

    def _values(self, answer: Answer, fixed: Instance) -> Instance:
        values = {name: fixed.get(name) or Meta(name) for name in self.instances.variables}
        # A variable that the goal lacks must not be taken for the answer's unknown of that name.
        bindings = {name: Meta(f"open {name}") for name in values} | answer.bindings
        if not fixed:
            return {name: bindings[name] for name in values}
        return {name: normalize(replace_metas(v, bindings)) for name, v in values.items()}

    def _may_generalise(self, values: Instance) -> bool:
        return not self.instances.implications and bool(unknowns_of(values))

    def _holds_in_general(self, values: Instance) -> bool:
        new = new_constants(unknowns_of(values))
        frozen = {name: replace_metas(value, new) for name, value in values.items()}
        with self.decider.noting():
            holds = self.decider.has_pure_proof(self.instances.conclusion(frozen))
        self._outcomes[holds] += 1
        return holds

    def _groundings(
        self, values: Instance, labeller: Labeller | None, is_suspect: bool
    ) -> Iterator[tuple[Instance, bool]]:
        """Some ground instances, each with whether the proof is known to hold there."""
        key = tuple(values.values())
        is_new = key not in self._typings
        if is_new:
            self._typings[key] = self.filler.typings(self.instances, values)
            self._budget.charge(2 + size_of(values) // 8)
        has_time = len(self.seen) < TUNING.early_instances or self.has_all_proofs
        has_time &= self.largest == math.inf  # while shrinking, a random term is mostly too large
        is_drawn = not is_new or self._random.random() < TUNING.drawn_share
        draws = TUNING.early_draws if has_time or is_suspect else int(is_drawn)
        for types in self._typings[key]:
            choices = {name: self.filler.inhabitants(type_) for name, type_ in types.items()}
            for filling in self.filler.fillings(types, draws, is_new):
                self._budget.charge(1 + len(filling) / 2)
                found = labeller.mended(filling, choices) if labeller else (filling, True)
                if found is not None:
                    filled = {n: normalize(replace_metas(v, found[0])) for n, v in values.items()}
                    yield filled, found[1]

    def counterexample(self, generator: Generator, proof: Steering) -> Instance | None:
        """One among the instances of a `proof`. If none of them is tested, the proof is lost."""
        search, record = proof.search, self.record
        try:
            answer = answer_of(search, generator.task.goal, max_size=MAX_INSTANCE)
        except LimitExceeded:
            self._budget.charge(MAX_INSTANCE // 12)
            generator.obstacle = f"its terms have more than {MAX_INSTANCE:,} nodes"
            generator.has_lost = True
            return None
        values = self._values(answer, generator.task.fixed)
        self._budget.charge(2 + size_of(values) // 12)
        clauses = [clause.location for clause in clauses_in(search)]
        # A type that the search has left open may rule the proof out.
        is_certain = proof.is_certain and not (self._may_differ or self.instances.has_types)
        key, is_routine = tuple(values.values()), all(map(record.has_used, clauses))
        if not generator.is_random:
            self._modest = max(self._modest, size_of(values))
        elif self.decider.has_looped and size_of(values) > self._modest * (1 if is_routine else 2):
            return None  # it would cost as much as many small ones, and might not be settled
        is_suspect = False
        if is_certain and is_routine and record.tried:
            if key in record.tried:
                return None
            if key not in self._typings and self._may_generalise(values):
                if self._holds_in_general(values):
                    record.tried.add(key)
                    self._count(generator, clauses, is_new=True)
                    return None
                # The conclusion depends on what the unknowns are. That is a sign, if it is rare.
                is_suspect = self._outcomes[False] < TUNING.suspect_share * self._outcomes[True]
        needs_labels = proof.waiting or answer.constraints
        labeller = Labeller(proof, answer.bindings) if needs_labels else None
        # Whether `query` may use other clauses, and that matters to the coverage or to a claim.
        is_claimed = self._may_differ and not (generator.has_lost or generator.is_random)
        is_doubtful = is_claimed or not (is_routine or is_certain)
        is_tested, end = False, self._budget.used + TUNING.filling_a_proof
        for instance, is_proved in self._groundings(values, labeller, is_suspect):
            key = tuple(instance.values())
            is_new, is_wrong = key not in self.seen, False
            if is_new and not (self._budget.is_late or size_of(instance) > self.largest):
                self.seen.add(key)
                self._budget.charge(3 + size_of(instance) // 8)
                is_wrong = self.refutes(instance, is_certain)
            if is_proved and key in record.tried:
                is_checked = is_doubtful and not is_tested
                ran = self._as_run(generator, instance, clauses) if is_checked else clauses
                self._count(generator, ran, is_new)
                is_tested |= ran == clauses
            if is_wrong:
                return instance
            if self._budget.used > end:  # the next would cost as much
                break
        generator.has_lost |= not is_tested
        return None

    def _as_run(
        self, generator: Generator, instance: Instance, clauses: list[Location | None]
    ) -> list[Location | None]:
        """Those of the `clauses` that `query` uses too.

        Where its search has no end, they all count, unless a cut or the like may be in their way.
        """
        run: set[Location | None] = set()
        for goals in self.instances.goals(instance):
            for goal in [goals.given, goals.then] if generator.task.concludes else [goals.given]:
                found, has_ended = self.decider.clauses_run(goal)
                run |= found if has_ended or self._may_differ else set(clauses)
        return [clause for clause in clauses if clause in run]

    def _count(self, generator: Generator, clauses: list[Location | None], is_new: bool) -> None:
        """An instance that is not new may yet have been reached by other clauses."""
        uses = self.record.uses
        if generator.task.concludes:
            self.record.concluding.update(clauses)
        else:
            uses.update(clauses if is_new else set(clauses).difference(uses))
