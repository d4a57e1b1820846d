"""Simple typing for the other calculi: each rule once for inference, and once for the checker.

A substitution is typed as an environment is, but with no level: `G |- s |> D`.

    a[s] : A       if  G |- s |> D  and  D |- a : A
    ↑ |> G         in  A.G                      id |> G
    a/ |> A.G      if  a : A                    a · s |> A.D   if  a : A  and  s |> D
    ⇑(s) |> A.D    in  A.G, if  G |- s |> D     s ∘ t |> D     if  t |> H  and  H |- s |> D
    a σ^i b : A    in  G1.G2 with |G1| = i - 1,  if  G2 |- b : B  and  G1.B.G2 |- a : A
    φ^i_k a : A    in  G1.H.G2 with |G1| = k and |H| = i - 1,  if  G1.G2 |- a : A
"""

from __future__ import annotations

from susptype.calculi.nodes import Closure, Compose, Dot, Id, Lift, Phi, Shift, Sigma, Slash
from susptype.syntax.context import Context
from susptype.syntax.types import Type
from susptype.typing import checker, inference
from susptype.typing.checker import gives, has
from susptype.typing.derivation import Derivation
from susptype.typing.inference import Goal, Inference


def _advance(run: Inference, goal: Goal) -> Goal | None:
    node, context, left, right = goal.subject, goal.context, goal.left, goal.right
    match node:
        case Closure() | Compose():
            first, second = node.children()
            if right is None:
                return goal.ask_right(context, second)
            if left is None:
                return goal.ask_left(right.gives(), first)
            goal.result = left.result
        case Id():
            goal.result = context
        case Shift() if run.need(goal, 1):
            goal.result = context.drop(1)
        case Slash(term):
            if left is None:
                return goal.ask_left(context, term)
            goal.result = context.push(left.type())
        case Dot(term, rest):
            if left is None:
                return goal.ask_left(context, term)
            if right is None:
                return goal.ask_right(context, rest)
            goal.result = right.gives().push(left.type())
        case Lift(sub) if run.need(goal, 1):
            if left is None:
                return goal.ask_left(context.drop(1), sub)
            goal.result = left.gives().push(context.top)
        case Sigma(term, i, arg) if run.need(goal, i - 1):
            if right is None:
                return goal.ask_right(context.drop(i - 1), arg)
            if left is None:
                inner = right.context.push(right.type()).extend(context.take(i - 1))
                return goal.ask_left(inner, term)
            goal.result = left.result
        case Phi(k, i, term) if run.need(goal, k + i - 1):
            if left is None:
                return goal.ask_left(context.drop(k + i - 1).extend(context.take(k)), term)
            goal.result = left.result
    return None


def _follows(d: Derivation) -> bool:
    context, result = d.context, d.result
    if isinstance(result, Type):
        return _term_follows(d, context, result)
    if d.level != 0:
        return False
    match d.subject, d.premises:
        case Id(), ():
            return result.same(context)
        case Shift(), ():
            return context.rest is not None and result.same(context.rest)
        case Compose(), (first, second):
            return _gives(second, context, first.context) and _gives(first, first.context, result)
    if result.rest is None:
        return False
    match d.subject, d.premises:
        case Slash(), (term,):
            return has(term, context, result.top) and result.rest.same(context)
        case Dot(), (term, rest):
            return has(term, context, result.top) and _gives(rest, context, result.rest)
        case Lift(), (sub,) if context.rest is not None:
            return result.top == context.top and _gives(sub, context.rest, result.rest)
    return False


def _term_follows(d: Derivation, context: Context, type_: Type) -> bool:
    match d.subject, d.premises:
        case Closure(), (term, sub):
            return _gives(sub, context, term.context) and has(term, term.context, type_)
        case Sigma(_, i, _), (term, arg) if i - 1 <= context.length and isinstance(
            arg.result, Type
        ):
            outer = context.drop(i - 1)
            inner = outer.push(arg.result).extend(context.take(i - 1))
            return has(arg, outer, arg.result) and has(term, inner, type_)
        case Phi(k, i, _), (term,) if k + i - 1 <= context.length:
            return has(term, context.drop(k + i - 1).extend(context.take(k)), type_)
    return False


def _gives(d: Derivation, context: Context, result: Context) -> bool:
    """`gives`, for a substitution. Its own rule sees to it that its level is 0."""
    return gives(d, context, d.level, result)


def register() -> None:
    for cls in (Closure, Shift, Slash, Lift, Id, Dot, Compose, Sigma, Phi):
        inference.OTHER_RULES[cls] = _advance
        checker.OTHER_RULES[cls] = _follows
