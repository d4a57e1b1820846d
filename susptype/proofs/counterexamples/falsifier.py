"""Tests `given => then` on instances that the judgments themselves generate."""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from random import Random

from susptype.judgments.answers import answer_of, used
from susptype.judgments.clauses import Clause
from susptype.judgments.engine import Search
from susptype.judgments.interface import existentials
from susptype.judgments.program import Program
from susptype.proofs.counterexamples.coverage import has_no_instance, unused_clauses
from susptype.proofs.counterexamples.deciding import Decider
from susptype.proofs.counterexamples.filling import Filler
from susptype.proofs.counterexamples.generators import Generator, conjunction, conjuncts
from susptype.proofs.counterexamples.result import Falsification, Instance, size_of
from susptype.proofs.counterexamples.shrinking import smaller, weight, with_holes
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.support.collector import PausedCollector
from susptype.support.errors import Location
from susptype.support.shrinking import shrunk
from susptype.syntax.context import EMPTY
from susptype.syntax.shapes import spine
from susptype.syntax.terms import Const, Meta, Term
from susptype.syntax.walk import constants_of, erase_types, metas
from susptype.typing.problem import Problem

#: The shares of the budget: for all proofs in order, for those aimed at a clause, for random ones,
#: and for those that do without some clauses.
_SHARES = (3, 12, 1, 3)
#: How many of the engine's inferences take as long as a unit of the budget.
_CHEAPER = 4
#: After this many uses, a clause of the first conjunct is aimed at no more.
_ENOUGH = 30
#: How many smaller values are tried, what each may spend, and what one with holes may.
_SHRINKING, _RETRY, _REFILL = 400, 150, 400


_PRUNED = "none was found, though a `not` or a cut may have run before its arguments were known"


class Falsifier:
    """No new instance is tried once `time.monotonic` has passed the `deadline`."""

    def __init__(
        self, program: Program, given: Term, then: Term, seed: int, deadline: float = math.inf
    ) -> None:
        # Each instance is typed afresh, and may settle the type variables in its own way.
        self.given, self.then = (normalize(erase_types(g, keep_ground=True)) for g in (given, then))
        self.random, self.deadline = Random(seed), deadline
        self.filler = Filler(program, [given, then], self.random)
        self.program = self.filler.program
        self.decider = Decider(self.program, given, then)
        self._literals: list[Term] = [Const(name) for name in self.filler.literals]
        self._variables = [meta.name for meta in metas(self.given) if " " not in meta.name]
        self.result = Falsification()
        self.uses: Counter[Location | None] = Counter()
        #: The instances that have been looked at, and those at which `given` holds.
        self._seen: set[tuple[Term, ...]] = set()
        self.tried: set[tuple[Term, ...]] = set()
        self._work = 0
        #: While shrinking, larger instances are passed over.
        self._largest = math.inf
        self.is_complete = False
        self.progress: Callable[[int, int], None] = lambda done, total: None

    @property
    def is_late(self) -> bool:
        return time.monotonic() > self.deadline

    @property
    def spent(self) -> int:
        return (self._work + self.decider.spent) // _CHEAPER

    def _holds(self, goal: Term, instance: Instance) -> bool | None:
        return self.decider.decide(replace_metas(goal, instance))

    def _refuting(self, generator: Generator, search: Search, fixed: Instance) -> Instance | None:
        """Try the ground instances of one proof of `given`."""
        answer = answer_of(search, generator.goal)
        values = {name: fixed.get(name) or Meta(name) for name in self._variables}
        values = {name: replace_metas(value, answer.bindings) for name, value in values.items()}
        values = {name: normalize(value) for name, value in values.items()} if fixed else values
        self._work += _CHEAPER * (2 + size_of(values) // 12)
        clauses = [step.by for step in used(search) if isinstance(step.by, Clause)]
        # A cut that this search has passed over might have removed the proof.
        is_certain = not (search.impure or answer.constraints or self.program.has_cuts)
        draws = 12 if len(self._seen) < 200 else self.random.random() < 0.5
        for instance in self.filler.groundings(self.given, values, draws, search.impure):
            key = tuple(instance.values())
            if key in self.tried:  # it may have been reached by other clauses
                self.uses.update({c.location for c in clauses if not self.uses[c.location]})
            if key in self._seen or self.is_late or size_of(instance) > self._largest:
                continue
            self._seen.add(key)
            self._work += _CHEAPER * (3 + size_of(instance) // 8)
            if not (is_certain or self._holds(self.given, instance)):
                continue
            self.tried.add(key)
            self.uses.update(clause.location for clause in clauses)
            holds = self._holds(self.then, instance)
            if holds is None:
                self.result.reason = self.result.reason or self.decider.reason
                self.result.undecided.append(instance)
            elif not holds and self._holds(self.given, instance):
                return instance
        return None

    def _turn(self, generator: Generator, fixed: Instance) -> tuple[Instance | None, bool]:
        """Also says whether the generator has more to give."""
        before = generator.inferences
        search = next(generator.turns, False)
        self._work += generator.inferences - before + 1
        found = self._refuting(generator, search, fixed) if isinstance(search, Search) else None
        return found, search is not False

    def _generators(self, fixed: Instance) -> list[list[Generator]]:
        """One list for each of the shares."""
        parts = conjuncts(normalize(replace_metas(self.given, fixed)))
        program, literals = self.program, self._literals
        # Either end of the conjunction may be the one that narrows the search most.
        orders = list(dict.fromkeys([conjunction(parts), conjunction(parts[::-1])]))
        aimed = []
        for number, part in enumerate(parts):
            head = spine(part)[0]
            goal = conjunction([part, *parts[:number], *parts[number + 1 :]])
            for clause in program.index.of(head.name) if isinstance(head, Const) else ():
                may_defer = number > 0 and bool(clause.conditions) and not clause.cuts
                aim = partial(Generator, program, goal, literals, clause)
                aimed += [*[aim(defers=True)] * may_defer, aim(), aim(random=self.random)]
        return [
            [Generator(program, goal, literals) for goal in orders],
            aimed,
            [Generator(program, goal, literals, random=self.random) for goal in orders],
            [Generator(program, orders[0], literals).with_fewer_clauses(self.random)],
        ]

    def search(
        self, budget: int, fixed: Instance, part: int = 0, parts: int = 1
    ) -> Instance | None:
        """Look among the instances of `fixed`. Of several processes, this is number `part`."""
        groups = self._generators(fixed)
        plain, obstacles = groups[0], [generator for group in groups for generator in group]
        groups = [plain[part::parts], groups[1][part::parts], *groups[2:]]
        shares, own = [0] * len(groups), dict.fromkeys(obstacles, 0)
        start, found = self.spent, None
        while (
            found is None and self.spent - start < budget and not (self.is_late or self.is_complete)
        ):
            number = min(
                (n for n, g in enumerate(groups) if g), key=lambda n: shares[n] / _SHARES[n]
            )
            generator = min(groups[number], key=lambda g: own[g] * self._staleness(g))
            before, known, has_more = self.spent, len(self.uses), True
            while found is None and has_more and self.spent - before < 40 and not self.is_late:
                found, has_more = self._turn(generator, fixed)
            shares[number] += self.spent - before + 1
            own[generator] += self.spent - before + 1
            if len(self.uses) > known:  # what has reached a new clause may reach more
                own[generator] //= 2
            self.progress(min(budget, self.spent - start), budget)
            if not has_more or self._is_redundant(generator, plain[0]):
                groups[number].remove(generator)
            # A cut or a `not` that ran on an unknown may have removed proofs.
            self.is_complete = any(g.is_complete and not g.is_impure for g in plain)
        self.result.exhausted = max(g.exhausted for g in plain if g is plain[0] or not g.is_impure)
        if any(generator.is_impure for generator in plain):
            plain[0].obstacle = plain[0].obstacle or _PRUNED
        if not self.tried:
            self.result.reason = self._why_none(
                next((g.obstacle for g in obstacles if g.obstacle), "")
            )
        self.is_complete &= not fixed
        return found

    def _is_redundant(self, generator: Generator, plain: Generator) -> bool:
        """Chance serves only to reach a clause, and `plain` covers those of the first conjunct."""
        uses = 0 if generator.aim is None else self.uses[generator.aim.location]
        return uses > 0 if generator.is_random else uses > _ENOUGH and generator.goal == plain.goal

    def _staleness(self, generator: Generator) -> float:
        """Turns go to the clauses that are still unused, and to the generators that are fertile."""
        if generator.aim is None or not self.uses[generator.aim.location]:
            return 1 if generator.aim is None else 0.2
        return 8 * 3.0**generator.repeats / math.sqrt(1 + generator.proofs)

    def _why_none(self, obstacle: str) -> str:
        if self.filler.lacking is not None:
            type_ = self.program.notation.show(self.filler.lacking)
            return f"no closed term of the type `{type_}` was found"
        if self._seen:
            return "the premises failed once their proofs were filled in with closed terms"
        theory, statement = self.decider.translated
        if self.is_complete or has_no_instance(theory, statement):
            return "the premises have no proof"
        return obstacle or "no proof of the premises was found within the bounds"

    def shrink(self, instance: Instance) -> Instance:
        """Fix one variable at a smaller value, and solve for the others again."""

        def candidates(found: Instance) -> Iterator[Instance]:
            self._largest = size_of(found)
            parts = (
                {n: less} for n, value in found.items() for less in smaller(value, self.filler)
            )
            outlines = ({n: o} for n, value in list(found.items())[:1] for o in with_holes(value))
            for fixed in chain(parts, outlines):
                if self.is_late:
                    return
                goal = replace_metas(self.given, fixed)
                if Problem(goal, self.filler.signature, context=EMPTY).attempt():
                    yield fixed

        def retry(fixed: Instance) -> Instance | None:
            self._seen.clear()
            generator = Generator(self.program, replace_metas(self.given, fixed), self._literals)
            found, has_more, before = None, True, self.spent
            has_holes = any(map(metas, fixed.values()))
            self._largest -= has_holes
            while found is None and has_more and self.spent - before < (_RETRY, _REFILL)[has_holes]:
                found, has_more = self._turn(generator, fixed)
            self._largest += has_holes
            return found

        kept = self.tried.copy(), self.uses.copy(), list(self.result.undecided), self.result.reason
        instance = shrunk(instance, candidates, retry, weight, _SHRINKING)
        self.tried, self.uses, self.result.undecided, self.result.reason = kept
        return instance

    def finish(self, found: Instance | None) -> Falsification:
        result = self.result
        self.deadline += 1  # a counterexample deserves to be shrunk
        result.counterexample = None if found is None else self.shrink(found)
        result.instances = len(self.tried)
        result.clauses = {location: self.uses[location] for location in self.program.locations}
        shown = self.tried if result.counterexample is None else [result.counterexample.values()]
        names = constants_of(v for values in shown for v in values) if self.filler.constants else ()
        result.constants = {name: t for name, t in self.filler.constants.items() if name in names}
        result.existential = existentials(self.given, self.then)
        if found is None and self.tried and not self.is_complete:
            seen = {location for location, number in self.uses.items() if number}
            result.unused = list(dict.fromkeys(unused_clauses(*self.decider.translated, seen)))
        return result

    def run(self, budget: int) -> Falsification:
        with PausedCollector():
            return self.finish(self.search(budget, {}))
