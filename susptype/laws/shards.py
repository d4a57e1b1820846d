"""The units of a search. Each is independent and deterministic, so any executor may run it."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from random import Random
from typing import Any, Protocol

from susptype.calculi.calculus import Calculus
from susptype.calculi.translation import from_suspensions, has_foreign_index
from susptype.laws.case import Examiner, Finding
from susptype.laws.catalogue import laws_of
from susptype.laws.editing import opened, vary
from susptype.laws.enumeration import enumerator
from susptype.laws.generation import Generator
from susptype.laws.patience import ends_within
from susptype.reduce.place import Place
from susptype.reduce.reduction import Reduction
from susptype.reduce.rule import RuleSet
from susptype.reduce.step import fire
from susptype.support.collector import PausedCollector
from susptype.support.errors import LimitExceeded, RuleFault
from susptype.support.limits import MAX_CONTEXT
from susptype.syntax.node import Node
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Term
from susptype.syntax.walk import nodes

#: Draws that aiming may spend on each redex that it wants.
_DRAWS = 12
_WALK = 25
_LARGEST = 60


@dataclass(frozen=True)
class Setting:
    calculus: Calculus
    rules: RuleSet
    signature: Signature
    laws: tuple[str, ...]
    as_printed: bool
    #: Whether the costly laws may skip some of the larger expressions.
    sparing: bool
    everywhere: bool

    def examiner(self) -> Examiner:
        laws = laws_of(self.calculus, self.laws)
        examiner = Examiner(self.calculus, self.rules, self.signature, laws, self.as_printed)
        examiner.sparing = self.sparing
        return examiner


@dataclass
class Tally:
    expressions: int = 0
    checks: Counter[str] = field(default_factory=Counter)
    fired: Counter[str] = field(default_factory=Counter)
    typed: Counter[str] = field(default_factory=Counter)
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True)
class Exhaustive:
    leaves: tuple[Term, ...]
    shapes: list[Any]
    #: The size to count these under, if they are terms of the main enumeration.
    counted: int | None

    def run(self, setting: Setting, examiner: Examiner) -> None:
        source = enumerator(setting.calculus, self.leaves)
        for shape in self.shapes:
            examiner.examine_all(source.stream(shape), setting.everywhere)


def _generator(seed: str, setting: Setting) -> Generator:
    return Generator(Random(seed), setting.signature, setting.calculus.embeds_suspensions)


def redexes_met(start: Node, setting: Setting, seed: int) -> list[Node]:
    """The redexes met on a random reduction: the shapes that only reduction builds."""
    redexes = []
    with suppress(RuleFault, LimitExceeded):
        try:
            for step in islice(Reduction(start, None, setting.rules, "random", seed), _WALK):
                if step.redex.size > 5 * _LARGEST:
                    break
                redexes.append(step.redex)
        except RuleFault as fault:
            redexes.append(fault.redex)
    return redexes


def rules_at(node: Node, rules: RuleSet) -> list[str]:
    """The names of the rules that apply at the root of `node`, or that go wrong there."""
    try:
        return [rule.name for rule in rules.at(node) if fire(rule, Place(node, None))]
    except RuleFault as fault:
        return [fault.rule]


@dataclass(frozen=True)
class Large:
    """Large well-typed terms, with every step in each checked."""

    seed: str
    count: int

    def run(self, setting: Setting, examiner: Examiner) -> None:
        generator = _generator(self.seed, setting)
        for _ in range(self.count):
            term = generator.sample(generator.random.randint(10, _LARGEST))
            examiner.examine(from_suspensions(term, setting.calculus), True)


@dataclass(frozen=True)
class Aimed:
    """Up to `count` redexes of each rule, so that no rule is starved by the commoner ones."""

    seed: str
    count: int

    def run(self, setting: Setting, examiner: Examiner) -> None:
        generator = _generator(self.seed, setting)
        wanted = Counter({rule.name: self.count for rule in setting.rules})
        seen: set[Node] = set()
        hits: dict[str, list[Node]] = {}
        for draw in range(_DRAWS * self.count * 4):
            start = from_suspensions(generator.aimed(), setting.calculus)
            candidates = [start] if setting.calculus.has_suspensions else list(nodes(start))[:8]
            if draw % 6 == 0 or not setting.calculus.has_suspensions:
                candidates += redexes_met(start, setting, draw)
            # A rule that is hard to hit is hit again most easily by varying one of its redexes.
            if starved := [name for name in hits if wanted[name] > 0]:
                redex = generator.random.choice(hits[max(starved, key=wanted.__getitem__)])
                varied = vary(redex, start, generator.random)
                candidates += [] if has_foreign_index(varied, setting.calculus) else [varied]
            for node in candidates:
                if node in seen or node.size > _LARGEST:
                    continue
                seen.add(node)
                names = rules_at(node, setting.rules)
                # A draw that fires no rule is examined too: some rule may be missing a case.
                if any(wanted[name] > 0 for name in names) or (not names and node is start):
                    wanted.subtract(names)
                    for name in names:
                        hits.setdefault(name, []).append(node)
                    examiner.examine(node)
                    if "graftable-confluence" in setting.laws:
                        examiner.examine(opened(node))
            if all(count <= 0 for count in wanted.values()):
                break


@dataclass(frozen=True)
class Given:
    """One expression, and each of its parts."""

    node: Node

    def run(self, setting: Setting, examiner: Examiner) -> None:
        parts = list(nodes(self.node))
        work = partial(examiner.examine_all, parts, False)
        numbers = (n for node in parts for n in node.parts() if isinstance(n, int))
        if max(numbers, default=0) <= MAX_CONTEXT:
            work()
        elif not ends_within(MAX_CONTEXT, work):
            raise LimitExceeded(
                f"the calculus's own code has run {MAX_CONTEXT:,} lines on this term"
            )


class Shard(Protocol):
    def run(self, setting: Setting, examiner: Examiner) -> None: ...


def run_shard(setting: Setting, shard: Shard) -> Tally:
    examiner = setting.examiner()
    with PausedCollector():
        shard.run(setting, examiner)
    return tally_of(examiner)


def tally_of(examiner: Examiner) -> Tally:
    counts = (Counter(table) for table in (examiner.checks, examiner.fired, examiner.typed))
    checks, fired, typed = counts
    return Tally(examiner.expressions, checks, fired, typed, list(examiner.findings.values()))
