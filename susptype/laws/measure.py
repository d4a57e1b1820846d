"""The paper's termination measure (its section 3.1), as printed and mended."""

from __future__ import annotations

from typing import TypeAlias

from susptype.syntax.node import Node
from susptype.syntax.terms import App, Cons, Env, Lam, Merge, Susp
from susptype.syntax.walk import Recursion, run

#: A function symbol: `s_i` is `i`, and the others are negative.
_STAR, _LAM, _APP, _CONS = -1, -2, -3, -4
_Essence: TypeAlias = tuple[int, tuple[int, ...]]


class Measure:
    """As printed, `η_i(λ s) = η_i(s) + 1`, and r6 over `nil` does not lower the order."""

    def __init__(self, as_printed: bool = False) -> None:
        self.as_printed = as_printed
        self._mu: dict[Node, int] = {}
        self._eta: dict[tuple[Node, int], int] = {}
        # The first-order terms, numbered so that equal ones have one number.
        self._essences: list[_Essence] = []
        self._numbers: dict[_Essence, int] = {}
        self._greater: dict[tuple[int, int], bool] = {}

    def mu(self, node: Node) -> Recursion[int]:
        if node not in self._mu:
            below = [0]
            for child in node.children():
                below.append((yield self.mu(child)))
            self._mu[node] = sum(below) + 1 if isinstance(node, Susp | Merge) else max(below)
        return self._mu[node]

    def eta(self, node: Node, i: int) -> Recursion[int]:
        if (node, i) in self._eta:
            return self._eta[node, i]
        children = node.children()
        if isinstance(node, Susp | Merge):
            value = yield self.eta(children[0], i + 1)
            value += (yield self.eta(children[1], i + 1 + (yield self.mu(children[0])))) + 1
        else:
            value = 0
            for child in children:
                value = max(value, (yield self.eta(child, i)))
            if not isinstance(node, Env):
                value += 1 if self.as_printed or not isinstance(node, Lam) else i + 1
        self._eta[node, i] = value
        return int(value)

    def essence(self, node: Node) -> Recursion[int]:
        symbol = {App: _APP, Lam: _LAM, Cons: _CONS}.get(type(node), _STAR)
        if isinstance(node, Susp | Merge):
            symbol = yield self.eta(node, 0)
        arguments = []
        for child in node.children():
            arguments.append((yield self.essence(child)))
        essence = (symbol, tuple(arguments))
        if essence not in self._numbers:
            self._numbers[essence] = len(self._essences)
            self._essences.append(essence)
        return self._numbers[essence]

    def greater(self, s: int, t: int) -> Recursion[bool]:
        """The recursive path order."""
        if (s, t) not in self._greater:
            self._greater[s, t] = s != t and (yield self._compare(s, t))
        return self._greater[s, t]

    def _compare(self, s: int, t: int) -> Recursion[bool]:
        (f, left), (g, right) = self._essences[s], self._essences[t]
        for argument in left:
            if argument == t or (yield self.greater(argument, t)):
                return True
        if f == g:
            a, b = next(pair for pair in zip(left, right, strict=True) if pair[0] != pair[1])
            if not (yield self.greater(a, b)):
                return False
        elif f < 0 or f < g:
            return False
        for argument in right:
            if not (yield self.greater(s, argument)):
                return False
        return True

    def falls(self, before: Node, after: Node) -> bool:
        """Whether `before` is above `after` in the order."""
        return run(self.greater(run(self.essence(before)), run(self.essence(after))))

    def never_rises(self, before: Node, after: Node) -> bool:
        """Whether `μ` and the first few `η_i` do not rise: what lifts `falls` to every context."""
        return run(self.mu(before)) >= run(self.mu(after)) and all(
            run(self.eta(before, i)) >= run(self.eta(after, i)) for i in (0, 1, 2, 9)
        )
