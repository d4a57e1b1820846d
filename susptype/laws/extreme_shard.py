"""The stage of a search that tries extreme expressions."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from functools import partial
from itertools import islice
from random import Random

from susptype.calculi.registry import CALCULI
from susptype.calculi.translation import from_suspensions
from susptype.laws.calculus_laws import is_among
from susptype.laws.case import Examiner
from susptype.laws.catalogue import BASIC
from susptype.laws.extremes import NUMBERS, WideGenerator, constants_in, stretched
from susptype.laws.patience import ends_within
from susptype.laws.shards import Setting, redexes_met, rules_at
from susptype.reduce.rule import RuleSet
from susptype.support.limits import MAX_CONTEXT
from susptype.syntax.node import Node
from susptype.syntax.terms import Index
from susptype.syntax.walk import nodes

#: The longest context that is typed, with the law `meaning` and without it. That law needs no
#: context, and notices a wrong number at a small part of the cost.
_CONTEXT, _CONTEXT_ALONE = 40, 300
#: The largest expression that is stretched.
_SMALL = 12
#: A user's code may count up to this number. Above it, one stretching may run so many of its lines.
_COUNTED, _LINES = 1_000, 30_000


@dataclass(frozen=True)
class Extreme:
    """Wide and annotated redexes of each rule, and those again with large numbers in them.

    Only the basic laws are put to these, since the others count in unary or reduce to the end.
    """

    seed: str
    count: int

    def run(self, setting: Setting, examiner: Examiner) -> None:
        examiner.laws[:] = [law for law in examiner.laws if law in BASIC]
        examiner.longest_context = _CONTEXT if "meaning" in setting.laws else _CONTEXT_ALONE
        if examiner.laws:
            _Draws(setting, examiner, Random(self.seed), self.count).run()


class _Draws:
    """A user's own rules get most of the effort, because the built-in ones are known to hold."""

    def __init__(self, setting: Setting, examiner: Examiner, random: Random, count: int) -> None:
        self.setting, self.examiner, self.random, self.count = setting, examiner, random, count
        calculus = setting.calculus
        built_in = calculus.rules if CALCULI.get(calculus.name) is calculus else RuleSet([])
        self.own = RuleSet(rule for rule in setting.rules if not is_among(rule, built_in))
        #: No number from this one up is tried. A form's `meaning` may make a list of that length,
        #: which nothing could interrupt.
        self.too_large = math.inf if built_in else MAX_CONTEXT
        found = [constants_in(rule.function) for rule in self.own]
        self.numbers = sorted({number for constants in found for number in constants.numbers})
        self.generator = WideGenerator(
            random, setting.signature, setting.calculus.embeds_suspensions
        )
        self.generator.counts = self.numbers
        self.generator.more_names = [name for constants in found for name in constants.names]
        #: How many more redexes of each rule are to be examined, and how many to be stretched.
        self.wanted = Counter({rule.name: count // 4 + 1 for rule in setting.rules})
        self.wanted.update({rule.name: 2 * count for rule in self.own})
        self.to_stretch = Counter({rule.name: 1 for rule in setting.rules})
        self.to_stretch.update({rule.name: 3 for rule in self.own})

    def run(self) -> None:
        for draw in range(self.count * (6 if self.own else 2)):
            drawn = self.generator.wide() if draw % 3 else self.generator.aimed()
            start = from_suspensions(drawn, self.setting.calculus)
            met = [] if draw % 10 else redexes_met(start, self.setting, draw)[:6]
            for node in (*islice(nodes(start), _SMALL), *met):
                self.consider(node)
            # A rule may fire only at some large number, so other expressions are stretched too.
            if self.numbers and start.size <= _SMALL:
                self.stretch(start, self.random.choice(self.numbers), self.own, 4)

    def consider(self, node: Node) -> None:
        names = rules_at(node, self.setting.rules)
        if any(self.wanted[name] > 0 for name in names):
            self.wanted.subtract(names)
            self.examiner.examine(node)
        if node.size <= _SMALL and any(self.to_stretch[name] > 0 for name in names):
            self.to_stretch.subtract(names)
            if not rules_at(node, self.own):
                self.stretch(node, self.random.choice(NUMBERS), self.setting.rules, 3)
                return
            mentioned = self.random.sample(self.numbers, min(3, len(self.numbers)))
            for number in mentioned + self.random.sample(NUMBERS, 2):
                self.stretch(node, number, self.own, 6)

    def stretch(self, node: Node, number: int, rules: RuleSet, most: int) -> None:
        """Examine at most so many variants of `node` at which one of `rules` applies."""
        work = partial(self._stretch, node, number, rules, most)
        if number <= _COUNTED or not self.own:
            work()
        elif number < self.too_large and not ends_within(_LINES, work):
            self.too_large = number

    def _stretch(self, node: Node, number: int, rules: RuleSet, most: int) -> None:
        has_indices = self.setting.calculus.write_index(2) == Index(2)
        variants = list(stretched(node, number, self.random, has_indices))
        self.random.shuffle(variants)
        self.examiner.examine_all(islice((v for v in variants if rules_at(v, rules)), most), False)
