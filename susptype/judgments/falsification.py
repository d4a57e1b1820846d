"""Tests `given => then` on instances that the judgments themselves generate."""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, islice
from random import Random

from susptype.judgments.answers import Answer, Answers, answer_of, used
from susptype.judgments.clauses import Clause
from susptype.judgments.engine import Search
from susptype.judgments.program import Program
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.reduce.place import Place
from susptype.support.collector import PausedCollector
from susptype.support.errors import Location, Undecided, Unsupported
from susptype.support.shrinking import shrunk
from susptype.syntax.context import EMPTY
from susptype.syntax.node import Node
from susptype.syntax.shapes import apply, spine
from susptype.syntax.terms import App, Const, Meta, Term, index
from susptype.syntax.types import Type, TypeCon
from susptype.syntax.walk import (
    erase_types,
    metas,
    nodes,
    preorder,
    substitute_types,
    type_variables,
)
from susptype.typing.problem import Problem
from susptype.unify.inhabitants import ground_instances

Instance = dict[str, Term]

#: Inferences for deciding one goal, for one random attempt, and for all shrinking.
_DECIDING = 5_000
_ATTEMPT = 150
_SHRINKING = 1_000
_INHABITANTS = 40


@dataclass
class Falsification:
    """True exactly when instances were tried and the conclusion held of them all."""

    #: Ground values for the variables of `given`, at which it holds and `then` finitely fails.
    counterexample: Instance | None = None
    #: How many distinct ground instances of `given` were tried.
    instances: int = 0
    #: The instances at which the conclusion only hit a bound.
    undecided: list[Instance] = field(default_factory=list)
    #: The search took every proof of `given` with up to this many clauses.
    exhausted: int = 0
    #: How often each of the program's clauses was used in the proofs of `given`.
    clauses: dict[Location, int] = field(default_factory=dict)

    @property
    def status(self) -> int:
        """0 if the property held, 1 for a counterexample, 3 if undecided."""
        if self.counterexample is not None:
            return 1
        return 3 if self.undecided or not self.instances else 0

    def __bool__(self) -> bool:
        return self.status == 0


def _conjuncts(goal: Term) -> list[Term]:
    def sides(term: Term) -> list[Term]:
        head, args = spine(term)
        return args if head in (Const(","), Const("&")) and len(args) == 2 else []

    return [term for term in preorder(goal, sides) if not sides(term)]


def _size(instance: Instance) -> int:
    return sum(value.size for value in instance.values())


class Falsifier:
    def __init__(
        self, program: Program, given: Term, then: Term, seed: int, deadline: float = math.inf
    ) -> None:
        """No new instance is tried once `time.monotonic` has passed the `deadline`."""
        self.deadline = deadline
        self.program, self.signature = program, program.signature
        # Each instance is typed afresh, and may settle the type variables in its own way.
        given, then = (erase_types(goal, keep_ground=True) for goal in (given, then))
        self.given, self.then = given, then
        self.random = Random(seed)
        self.result = Falsification()
        self.uses: Counter[Location | None] = Counter()
        self.seen: set[tuple[Term, ...]] = set()
        self.spent = 0
        self._inhabitants: dict[Type, list[Term]] = {}
        # Either end of the conjunction may be the one that narrows the search most.
        *others, backwards = _conjuncts(given)
        for conjunct in reversed(others):
            backwards = apply(Const(","), [backwards, conjunct])
        self.orders = [given, backwards] if others else [given]

    @property
    def is_late(self) -> bool:
        return time.monotonic() > self.deadline

    def decide(self, goal: Term, instance: Instance) -> bool | None:
        """Whether a goal has a proof, as `query` would say; None if that hits a bound."""
        goal = replace_metas(goal, instance)
        for deepening in (False, True):
            answers = Answers(self.program, goal, deepening=deepening, max_inferences=_DECIDING)
            try:
                conditional = False
                for answer in answers:
                    if not answer.constraints:
                        return True
                    conditional = True
                return None if conditional else False
            except Unsupported:
                raise
            except Undecided:
                continue
            finally:
                self.spent += answers.inferences
        return None

    def inhabitants(self, type_: Type) -> list[Term]:
        if type_ not in self._inhabitants:
            some = dict.fromkeys(type_variables(type_), TypeCon("int"))
            found = ground_instances(
                Meta("X"),
                self.signature,
                400,
                expected=substitute_types(type_, some),
                without=self.program.hidden,
            )
            self._inhabitants[type_] = list(islice(found, _INHABITANTS))
        return self._inhabitants[type_]

    def groundings(self, values: Instance) -> Iterator[Instance]:
        """Fill in what an answer left open: with distinct small terms, then with random ones."""
        goal = replace_metas(self.given, values)
        unknowns = [meta.name for meta in metas(apply(Const(""), list(values.values())))]
        typing = Problem(goal, self.signature).attempt() if unknowns else None
        if typing is None:
            yield from [] if unknowns else [values]
            return
        choices = [self.inhabitants(typing.assumptions.logical[name]) for name in unknowns]
        if all(choices):
            distinct = [terms[n % min(len(terms), 3)] for n, terms in enumerate(choices)]
            # The first answers are the smallest, and get the most fillings.
            drawn = (
                [self.random.choice(t) for t in choices]
                for _ in range(20 if len(self.seen) < 200 else 1)
            )
            for picked in (distinct, *drawn):
                filling = dict(zip(unknowns, picked, strict=True))
                yield {
                    name: normalize(replace_metas(value, filling)) for name, value in values.items()
                }

    def refuting(self, search: Search, answer: Answer, fixed: Instance) -> Instance | None:
        """Try the ground instances of one proof of `given`."""
        certain = not (search.impure or answer.constraints)
        order = [meta.name for meta in metas(self.given) if " " not in meta.name]
        for instance in self.groundings({name: (fixed | answer.bindings)[name] for name in order}):
            if self.is_late or tuple(instance.values()) in self.seen:
                continue
            self.seen.add(tuple(instance.values()))
            self.spent += 10 + _size(instance) // 2
            if not (certain or self.decide(self.given, instance)):
                continue
            self.result.instances += 1
            self.uses.update(
                step.by.location for step in used(search) if isinstance(step.by, Clause)
            )
            holds = self.decide(self.then, instance)
            if holds is None:
                self.result.undecided.append(instance)
            elif not holds and self.decide(self.given, instance):
                return instance
        return None

    def explore(
        self, search: Search, goal: Term, fixed: Instance, least: int, most: int
    ) -> Instance | None:
        """Try at most `most` proofs, of those with at least `least` clauses."""
        search.start(replace_metas(goal, fixed))
        before = self.spent
        try:
            while most and search.solve():
                if (search.proof.cost if search.proof else 0) >= least:
                    most -= 1
                    if (found := self.refuting(search, answer_of(search, goal), fixed)) is not None:
                        return found
                if self.is_late or self.spent - before > 4 * search.max_inferences:
                    raise Undecided("")
        except Unsupported:
            raise
        except Undecided:
            search.incomplete, search.bounded = True, False
        finally:
            self.spent += search.inferences + 1
        return None

    def by_size(self, budget: int) -> tuple[Instance | None, bool]:
        """Take the proofs of `given` by their number of clauses. Also says if none is left."""
        allowance = dict.fromkeys(self.orders, budget // len(self.orders))
        for size in count(1):
            for goal in list(allowance):
                search, before = Search(self.program, allowance[goal] // 2), self.spent
                search.max_cost = size
                if (found := self.explore(search, goal, {}, size * (size > 1), -1)) is not None:
                    return found, False
                allowance[goal] -= self.spent - before
                if (search.incomplete and not search.bounded) or allowance[goal] <= 0:
                    del allowance[goal]
                elif goal is self.given or not search.impure:
                    self.result.exhausted = size
                    if not search.incomplete:
                        return None, True
            if not allowance or size > 1000 or self.is_late:
                break
        return None, False

    def at_random(self, budget: int) -> Instance | None:
        while self.spent < budget and not self.is_late:
            search = Search(self.program, _ATTEMPT)
            search.max_depth, search.shuffle = self.random.randint(2, 7), self.random.shuffle
            if (
                found := self.explore(search, self.random.choice(self.orders), {}, 0, 2)
            ) is not None:
                return found
        return None

    def smaller(self, value: Term) -> list[Term]:
        """`value` with some part replaced by one of its own parts, or by a small term."""
        kinds = [TypeCon(name) for name, arity in self.signature.kinds.items() if not arity]
        leaves = [leaf for kind in kinds for leaf in self.inhabitants(kind)[:6]]
        results: dict[Node, None] = {}
        places = [Place(value, None)]
        for place in islice(places, _SHRINKING):
            node = place.node
            places += [place.down(slot) for slot in range(len(node.children()))]
            is_head = place.parent and isinstance(place.parent.node, App) and not place.slot
            if isinstance(node, App) and not is_head:
                closed = [part for part in islice(nodes(node), 60) if not part.scope]
                for part in (*spine(node)[1], *closed, *leaves, *[index(1)] * bool(node.scope)):
                    if part.size < node.size:
                        results[Place(part, None, place.parent, place.slot).root().node] = None
        return sorted((term for term in results if isinstance(term, Term)), key=lambda t: t.size)

    def shrink(self, instance: Instance) -> Instance:
        """Fix one variable at a smaller value, and solve for the others again."""
        self.seen.clear()

        def candidates(found: Instance) -> Iterator[Instance]:
            for name, value in found.items():
                for fixed in ({name: less} for less in self.smaller(value)):
                    goal = replace_metas(self.given, fixed)
                    if Problem(goal, self.signature, context=EMPTY).attempt():
                        yield fixed

        def retry(fixed: Instance) -> Instance | None:
            search = Search(self.program, 3 * _ATTEMPT)
            search.max_depth = 12
            return self.explore(search, self.given, fixed, 0, 4)

        return shrunk(instance, candidates, retry, _size, _SHRINKING)

    def run(self, budget: int) -> Falsification:
        result = self.result
        with PausedCollector():
            found, complete = self.by_size(budget // 2)
            if found is None and not complete:
                found = self.at_random(budget)
            tried, uses, undecided = result.instances, self.uses.copy(), list(result.undecided)
            result.counterexample = None if found is None else self.shrink(found)
        result.instances, result.undecided = tried, undecided
        result.clauses = {location: uses[location] for location in self.program.locations}
        return result
