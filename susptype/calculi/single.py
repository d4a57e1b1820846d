"""The suspensions that do one thing only, which are all that λυ and λs can express."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from susptype.calculi.translation import NoImage
from susptype.syntax.node import Node
from susptype.syntax.printer import brief
from susptype.syntax.terms import NIL, Cons, Env, Merge, Susp, Term, index
from susptype.syntax.walk import fold, nodes, rebuild


class Single(NamedTuple):
    """Under `lifts` binders, substitute `argument`; or if there is none, renumber by `shift`."""

    lifts: int
    argument: Term | None
    shift: int


def single_substitutions(
    root: Term, title: str, build: Callable[[Term, Single], Term | None]
) -> Node:
    """`root` with what `build` gives for each suspension. Raises `NoImage` if it gives nothing."""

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
        if substitutes or env == NIL:
            built = build(term, Single(lifts, entries[0] if substitutes else None, nl))
            if built is not None:
                return built
        if any(isinstance(part, Merge) for part in nodes(node.env)):
            why = "cannot compose substitutions"
        elif env == NIL:
            why = f"renumbers by exactly 1 at a time, and this renumbers by {nl}"
        elif isinstance(env, Cons) and env.rest == NIL and nl == 0:
            why = "substitutes only terms that stand outside the binders that it has passed"
        else:
            why = "substitutes one term at a time, and never while it renumbers"
        raise NoImage(f"`{brief(node)}` has no image in {title}, which {why}")

    result: Node = fold(root, image)
    return result
