"""The paper's translations (its section 4). Constants and meta variables go to themselves."""

from __future__ import annotations

from typing import Any, NamedTuple

from susptype.calculi.calculus import calculus_named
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
    Substitution,
)
from susptype.calculi.notation import require_unary, sigma_index
from susptype.syntax.arguments import checked
from susptype.syntax.errors import SusptypeError, UsageError
from susptype.syntax.node import Node
from susptype.syntax.printer import brief
from susptype.syntax.terms import (
    NIL,
    App,
    Cons,
    Const,
    Env,
    Index,
    Lam,
    Merge,
    Meta,
    Susp,
    Term,
    index,
    monus,
)
from susptype.syntax.walk import Recursion, fold, nodes, rebuild, run


class NoImage(SusptypeError):
    """A term corresponds to no term of the other calculus."""


class Triple(NamedTuple):
    """What a substitution translates to: an environment needs its levels to mean anything."""

    ol: int
    nl: int
    env: Env


def _dummies(highest: int, count: int, rest: Env) -> Env:
    """`(#1, highest) :: (#1, highest - 1) :: ...`, `count` entries, then `rest`."""
    require_unary(count)
    for level in range(highest - count + 1, highest + 1):
        rest = Cons(index(1), level, rest)
    return rest


def _power(sub: Substitution) -> int | None:
    """`n`, if `sub` is `↑^n`."""
    count = 0
    while isinstance(sub, Compose) and isinstance(sub.first, Shift):
        count, sub = count + 1, sub.second
    if isinstance(sub, Shift):
        return count + 1
    return 0 if isinstance(sub, Id) and not count else None


def to_suspensions(root: Node, calculus: str, as_printed: bool = False) -> Term | Triple:
    """The maps `T` and `E`. As printed, `1[id]` is the index 1, and `T(S(t)) = t` fails."""

    def image(node: Node, below: list[Any]) -> Node | Triple:
        match node, below:
            case Closure(a, s), [term, Triple(ol, nl, env)]:
                n = _power(s) if calculus == "sigma" and a == index(1) else None
                return index(n + 1) if n or (n == 0 and as_printed) else Susp(term, ol, nl, env)
            case Slash(), [term]:
                return Triple(1, 0, Cons(term, 0, NIL))
            case Shift(), []:
                return Triple(0, 1, NIL)
            case Lift(), [Triple(ol, nl, env)]:
                return Triple(ol + 1, nl + 1, Cons(index(1), nl + 1, env))
            case Id(), []:
                return Triple(0, 0, NIL)
            case Dot(), [term, Triple(ol, nl, env)]:
                return Triple(ol + 1, nl, Cons(term, nl, env))
            case Compose(_, Shift()), [Triple(ol, nl, env), _]:
                return Triple(ol, nl + 1, env)
            case Compose(), [Triple(ol1, nl1, e1), Triple(ol2, nl2, e2)]:
                merged = Merge(e1, nl1, ol2, e2)
                return Triple(ol1 + monus(ol2, nl1), nl2 + monus(nl1, ol2), merged)
            case Sigma(_, i, _), [a, b]:
                return Susp(a, i, i - 1, _dummies(i - 1, i - 1, Cons(b, 0, NIL)))
            case Phi(k, i, _), [a]:
                return Susp(a, k, k + i - 1, _dummies(k + i - 1, k, NIL))
        return rebuild(node, below)

    result = fold(root, image)
    assert isinstance(result, Term | Triple)
    return result


def to_sigma(root: Node, level: int = 0) -> Node:
    """The map `S`; for an environment, `R(root, level)`."""
    done: dict[tuple[int, int], Node] = {}

    def shifted(sub: Substitution, count: int) -> Substitution:
        require_unary(count)
        for _ in range(count):
            sub = Compose(sub, SHIFT)
        return sub

    def visit(node: Node, i: int = 0) -> Recursion[Node]:
        if (id(node), i) not in done:
            done[id(node), i] = yield image(node, i)
        return done[id(node), i]

    def image(node: Node, i: int) -> Recursion[Node]:
        match node:
            case Index(n):
                return sigma_index(n)
            case Susp(t, _, nl, e):
                return Closure((yield visit(t)), (yield visit(e, nl)))
            case Cons(t, n, e):
                return shifted(Dot((yield visit(t)), (yield visit(e, n))), i - n)
            case Merge(e1, nl1, ol2, e2):
                return Compose((yield visit(e1, nl1)), (yield visit(e2, i - monus(nl1, ol2))))
            case Env():
                return shifted(ID, i)
        children = []
        for child in node.children():
            children.append((yield visit(child)))
        return rebuild(node, children)

    return run(visit(root, level))


def _from_suspensions(root: Term, target: str) -> Node:
    """The inverse of `T` for λυ or λs, where there is one."""

    def image(node: Node, below: list[Any]) -> Any:
        if isinstance(node, Env):
            return below
        if not isinstance(node, Susp):
            return rebuild(node, below)
        term, entries = below
        env, lifts = node.env, 0
        last = 1 if node.ol == node.nl + 1 else 0
        while isinstance(env, Cons) and env.length > last and env.term == index(1):
            if env.level != node.nl - lifts:
                break
            env, entries, lifts = env.rest, entries[1], lifts + 1
        nl = node.nl - lifts
        substitutes = isinstance(env, Cons) and env.rest == NIL and nl == env.level == 0
        if target != "upsilon" and (substitutes or env == NIL):
            return Sigma(term, lifts + 1, entries[0]) if substitutes else Phi(lifts, nl + 1, term)
        if substitutes or (env == NIL and nl == 1):
            sub: Substitution = Slash(entries[0]) if substitutes else SHIFT
            for _ in range(lifts):
                sub = Lift(sub)
            return Closure(term, sub)
        if any(isinstance(part, Merge) for part in nodes(node.env)):
            why = "cannot compose substitutions"
        elif env == NIL:
            why = f"renumbers by exactly 1 at a time, and this renumbers by {nl}"
        elif isinstance(env, Cons) and env.rest == NIL and nl == 0:
            why = "substitutes only terms that stand outside the binders that it has passed"
        else:
            why = "substitutes one term at a time, and never while it renumbers"
        title = calculus_named(target).title
        raise NoImage(f"`{brief(node)}` has no image in {title}, which {why}")

    result: Node = fold(root, image)
    return result


@checked
def translate(term: Node, source: str, target: str) -> Term:
    """Translate between `susp`, `upsilon`, `s`, `se` and `sigma`, by way of suspensions.

    The paper defines the maps into suspensions, and that from them into λσ. Towards λυ and λs
    this is the inverse of the paper's map, and raises `NoImage` where there is none.
    """
    origin = calculus_named(source)
    calculus_named(target)
    if not isinstance(term, Term):
        raise NoImage("only terms are translated: an environment means nothing without its levels")
    for node in nodes(term):
        if type(node) not in (Const, Meta, Index, App, Lam, *origin.forms):
            raise UsageError(f"`{brief(node)}` is not in {origin.title}")
    if source == target or {source, target} == {"s", "se"}:
        return term
    middle = term if source == "susp" else to_suspensions(term, source)
    assert isinstance(middle, Term)
    if target == "susp":
        return middle
    result = to_sigma(middle) if target == "sigma" else _from_suspensions(middle, target)
    assert isinstance(result, Term)
    return result
