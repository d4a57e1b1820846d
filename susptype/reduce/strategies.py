"""Strategies: which redex comes next. They work for any calculus and any rule set."""

from __future__ import annotations

from typing import Any, Final

from susptype.reduce.kinds import Kind
from susptype.reduce.place import Place
from susptype.reduce.rule import RuleSet
from susptype.reduce.step import Redex, first_redex, redexes_at
from susptype.support.errors import UsageError
from susptype.support.hooks import allow_interrupt
from susptype.support.suggestions import did_you_mean
from susptype.syntax.node import Node
from susptype.syntax.terms import App, Lam, Merge, Susp

STRATEGIES: Final = ("outermost", "innermost", "head", "weak-head", "merge-first", "random")


class Strategy:
    """Finds the next redex, given the place of the last reduct (at first, the root)."""

    def __init__(self, rules: RuleSet) -> None:
        self.rules: Final = rules
        #: Once no redex is left: the root of the final expression.
        self.final: Place | None = None

    def next(self, place: Place) -> Redex | None:
        raise NotImplementedError


class Outermost(Strategy):
    """Leftmost-outermost. All that lies to the left of the last step is normal, and stays so."""

    def width(self, node: Node) -> int:
        """How many children of `node` are searched."""
        return len(node.children())

    def next(self, place: Place) -> Redex | None:
        # The step may have turned an ancestor into a redex, but only one within the rules' reach.
        chain = [place]
        while chain[-1].parent is not None and len(chain) - 1 != self.rules.reach:
            chain.append(chain[-1].up())
        place = chain.pop()
        while chain:
            redex = first_redex(place, self.rules)
            if redex is not None:
                return redex
            place = place.down(chain.pop().slot)
        count = 0
        while True:
            redex = first_redex(place, self.rules)
            if redex is not None:
                return redex
            slot = 0
            while slot >= self.width(place.node):
                if place.parent is None:
                    self.final = place
                    return None
                slot, place = place.slot + 1, place.up()
            place = place.down(slot)
            count += 1
            if not count & 0xFFFF:
                allow_interrupt()


def _head_children(node: Node) -> int:
    """How many of a node's first children head reduction may enter."""
    if isinstance(node, (App, Lam)):
        return 1
    if isinstance(node, (Susp, Merge)):
        return 2
    count: int = getattr(node, "head_children", 0)
    return count


class Head(Outermost):
    """Outermost, but never inside an argument or an environment's entry."""

    def width(self, node: Node) -> int:
        return _head_children(node)


class WeakHead(Outermost):
    """Like `Head`, and never under an abstraction."""

    def width(self, node: Node) -> int:
        return 0 if isinstance(node, Lam) else _head_children(node)


class Innermost(Strategy):
    """Leftmost-innermost."""

    def __init__(self, rules: RuleSet) -> None:
        super().__init__(rules)
        self._normal: dict[int, Node] = {}

    def next(self, place: Place) -> Redex | None:
        slot = 0
        while True:
            node = place.node
            if id(node) not in self._normal:
                if slot < len(node.children()):
                    slot, place = 0, place.down(slot)
                    continue
                redex = first_redex(place, self.rules)
                if redex is not None:
                    return redex
                self._normal[id(node)] = node
            if place.parent is None:
                self.final = place
                return None
            slot, place = place.slot + 1, place.up()


class Census:
    """Counts the redexes below each node, remembering the counts from step to step."""

    def __init__(self, rules: RuleSet) -> None:
        self.rules: Final = rules
        self._counts: dict[int, tuple[Node, int]] = {}
        self._purge_at = 100_000

    def count(self, root: Place) -> int:
        purged = len(self._counts) > self._purge_at
        if purged:
            self._counts = {}
        counts = self._counts
        todo = [root]
        while todo:
            place = todo[-1]
            if id(place.node) not in counts:
                children = place.node.children()
                missing = [i for i, child in enumerate(children) if id(child) not in counts]
                if missing:
                    todo.extend([place.down(slot) for slot in missing])
                    continue
                below = sum([counts[id(child)][1] for child in children])
                counts[id(place.node)] = (place.node, below + len(redexes_at(place, self.rules)))
            todo.pop()
        if purged:
            self._purge_at = 100_000 + 4 * len(counts)
        return counts[id(root.node)][1]

    def select(self, place: Place, number: int) -> Redex:
        """The redex with this number, from 0, in leftmost-outermost order. Call `count` first."""
        while True:
            here = redexes_at(place, self.rules)
            if number < len(here):
                return here[number]
            number -= len(here)
            for slot, child in enumerate(place.node.children()):
                below = self._counts[id(child)][1]
                if number < below:
                    place = place.down(slot)
                    break
                number -= below
            else:
                raise UsageError("a rule gives different answers for the same node")


class MergeFirst(Strategy):
    """The leftmost-outermost merging redex; if there is none, the leftmost-outermost redex."""

    def __init__(self, rules: RuleSet) -> None:
        super().__init__(rules)
        self._merging = Census(RuleSet([rule for rule in rules.rules if rule.kind == Kind.MERGE]))
        self._others = Census(rules.without(Kind.MERGE))

    def next(self, place: Place) -> Redex | None:
        root = place.root()
        for census in (self._merging, self._others):
            if census.count(root):
                return census.select(root, 0)
        self.final = root
        return None


class Uniform(Strategy):
    """A redex drawn uniformly from all that there are."""

    def __init__(self, rules: RuleSet, seed: int) -> None:
        from random import Random

        super().__init__(rules)
        self._census = Census(rules)
        self._random: Any = Random(seed)

    def next(self, place: Place) -> Redex | None:
        root = place.root()
        count = self._census.count(root)
        if count:
            return self._census.select(root, self._random.randrange(count))
        self.final = root
        return None


def strategy_named(name: str, rules: RuleSet, seed: int) -> Strategy:
    if name in ("outermost", "leftmost-outermost"):
        return Outermost(rules)
    if name in ("innermost", "leftmost-innermost"):
        return Innermost(rules)
    if name == "head":
        return Head(rules)
    if name == "weak-head":
        return WeakHead(rules)
    if name == "merge-first":
        return MergeFirst(rules)
    if name == "random":
        return Uniform(rules, seed)
    raise UsageError(f"there is no strategy `{name}`{did_you_mean(name, STRATEGIES)}")
