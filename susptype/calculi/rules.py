"""The rules of λυ, λs, λs_e and λσ, in the order of the paper's figures.

The paper leaves constants out of these calculi. Each has one more rule here, `Const`, by which a
substitution passes over a constant or a logical meta variable, as in r1 and r7.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from susptype.calculi.nodes import (
    ID,
    SHIFT,
    Closure,
    Compose,
    Dot,
    Id,
    Lift,
    Phi,
    Shift,
    Sigma,
    Slash,
)
from susptype.reduce.rule import Rule, RuleSet
from susptype.syntax.node import Node
from susptype.syntax.terms import App, Const, Index, Lam, Meta, index

#: What a figure's function gives where a rule applies: that rule's name, and the reduct.
Match = tuple[str, Node] | None


def _constant(node: Node) -> Match:
    match node:
        case Closure(c, _) | Sigma(c, _, _) | Phi(_, _, c):
            if isinstance(c, Const) or (isinstance(c, Meta) and not c.graftable):
                return "Const", c
    return None


def _upsilon(node: Node) -> Match:
    match node:
        case App(Lam(a), b):
            return "B", Closure(a, Slash(b))
        case Closure(App(a, b), s):
            return "App", App(Closure(a, s), Closure(b, s))
        case Closure(Lam(a, name, annotation), s):
            return "Lambda", Lam(Closure(a, Lift(s)), name, annotation)
        case Closure(Index(1), Slash(a)):
            return "FVar", a
        case Closure(Index(n), Slash()):
            return "RVar", index(n - 1)
        case Closure(Index(n), Shift()):
            return "VarShift", index(n + 1)
        case Closure(Index(1), Lift()):
            return "FVarLift", index(1)
        case Closure(Index(n), Lift(s)):
            return "RVarLift", Closure(Closure(index(n - 1), s), SHIFT)
    return _constant(node)


def _s(node: Node) -> Match:
    match node:
        case App(Lam(a), b):
            return "sigma-generation", Sigma(a, 1, b)
        case Sigma(Lam(a, name, annotation), i, b):
            return "sigma-lambda-transition", Lam(Sigma(a, i + 1, b), name, annotation)
        case Sigma(App(a1, a2), i, b):
            return "sigma-app-transition", App(Sigma(a1, i, b), Sigma(a2, i, b))
        case Sigma(Index(n), i, b):
            return "sigma-destruction", Phi(0, i, b) if n == i else index(n - 1 if n > i else n)
        case Phi(k, i, Lam(a, name, annotation)):
            return "phi-lambda-transition", Lam(Phi(k + 1, i, a), name, annotation)
        case Phi(k, i, App(a1, a2)):
            return "phi-app-transition", App(Phi(k, i, a1), Phi(k, i, a2))
        case Phi(k, i, Index(n)):
            return "phi-destruction", index(n + i - 1 if n > k else n)
    return _constant(node)


def _se(node: Node) -> Match:
    match node:
        case Sigma(Sigma(a, i, b), j, c) if i <= j:
            return "sigma-sigma-transition", Sigma(Sigma(a, j + 1, c), i, Sigma(b, j - i + 1, c))
        case Sigma(Phi(k, i, a), j, b) if k < j < k + i:
            return "sigma-phi-transition-1", Phi(k, i - 1, a)
        case Sigma(Phi(k, i, a), j, b) if k + i <= j:
            return "sigma-phi-transition-2", Phi(k, i, Sigma(a, j - i + 1, b))
        case Phi(k, i, Sigma(a, j, b)) if j <= k + 1:
            return "phi-sigma-transition", Sigma(Phi(k + 1, i, a), j, Phi(k + 1 - j, i, b))
        case Phi(k, i, Phi(m, j, a)) if m + j <= k:
            return "phi-phi-transition-1", Phi(m, j, Phi(k + 1 - j, i, a))
        case Phi(k, i, Phi(m, j, a)) if m <= k < m + j:
            return "phi-phi-transition-2", Phi(m, j + i - 1, a)
    return _s(node)


def _sigma(node: Node) -> Match:
    match node:
        case App(Lam(a), b):
            return "Beta", Closure(a, Dot(b, ID))
        case Closure(App(a, b), s):
            return "App", App(Closure(a, s), Closure(b, s))
        case Closure(Lam(a, name, annotation), s):
            return "Abs", Lam(Closure(a, Dot(index(1), Compose(s, SHIFT))), name, annotation)
        case Closure(Index(1), Id()):
            return "VarId", index(1)
        case Closure(Index(1), Dot(a, _)):
            return "VarCons", a
        case Closure(Closure(a, s), t):
            return "Clos", Closure(a, Compose(s, t))
        case Compose(Dot(a, s), t):
            return "Map", Dot(Closure(a, t), Compose(s, t))
        case Compose(Compose(s, t), u):
            return "Ass", Compose(s, Compose(t, u))
        case Compose(Id(), s):
            return "IdL", s
        case Compose(Shift(), Id()):
            return "ShiftId", SHIFT
        case Compose(Shift(), Dot(_, s)):
            return "ShiftCons", s
    return _constant(node)


_FIGURES = {"upsilon": _upsilon, "s": _s, "se": _se, "sigma": _sigma}


@dataclass(frozen=True)
class _Case:
    """One rule of a figure. No two rules of a figure apply at the same node."""

    figure: str
    name: str

    def __call__(self, node: Node) -> Node | None:
        found = _match(self.figure, id(node), node)
        return found[1] if found is not None and found[0] == self.name else None


@lru_cache(maxsize=1)
def _match(figure: str, identity: int, node: Node) -> Match:
    """Matches once for all the rules tried at a node. `==` ignores names, hence `identity`."""
    return _FIGURES[figure](node)


def _rules(figure: str, *groups: tuple[str, type | None, str]) -> RuleSet:
    return RuleSet(
        Rule(name, _Case(figure, name), kind=kind, head=head, reach=1)
        for kind, head, names in groups
        for name in names.split()
    )


UPSILON = _rules(
    "upsilon",
    ("beta", App, "B"),
    ("read", Closure, "App Lambda FVar RVar VarShift FVarLift RVarLift Const"),
)
_S = (
    ("beta", App, "sigma-generation"),
    ("read", Sigma, "sigma-lambda-transition sigma-app-transition sigma-destruction"),
    ("read", Phi, "phi-lambda-transition phi-app-transition phi-destruction"),
    ("read", None, "Const"),
)
S = _rules("s", *_S)
SE = _rules(
    "se",
    *_S,
    ("merge", Sigma, "sigma-sigma-transition sigma-phi-transition-1 sigma-phi-transition-2"),
    ("merge", Phi, "phi-sigma-transition phi-phi-transition-1 phi-phi-transition-2"),
)
SIGMA = _rules(
    "sigma",
    ("beta", App, "Beta"),
    ("read", Closure, "App Abs VarId VarCons Const"),
    ("merge", Closure, "Clos"),
    ("merge", Compose, "Map Ass IdL ShiftId ShiftCons"),
)
