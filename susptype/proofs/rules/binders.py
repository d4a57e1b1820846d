"""Guesses the types of the binders on a rule's right side.

No proof trusts this. The solver is asked whether the right side is typed with these very choices.
"""

from __future__ import annotations

from susptype.proofs.rules import formulas as f
from susptype.proofs.rules.formulas import Script, Ty
from susptype.syntax.walk import Recursion, run

#: The most pairs of types that are unified. Any guess that is made by then will do.
_MOST_PAIRS = 10_000


def choose_types(script: Script, equations: list[tuple[Ty, Ty]]) -> list[tuple[Ty, Ty]]:
    """A type for each hole, found by unifying the two sides of each equation as far as it goes.

    A type can double in size with each hole, so none is ever written out in full.
    """
    solved: dict[Ty, Ty] = {}
    spelled: dict[Ty, Ty] = {}

    def head(type_: Ty) -> Ty:
        while type_ in solved:
            type_ = solved[type_]
        return type_

    def can_fill(hole: Ty, value: Ty) -> bool:
        if hole not in script.holes:
            return False
        parts, seen = [value], set()
        while parts:
            part = head(parts.pop())
            if part.sides:
                parts += () if part in seen else part.sides
                seen.add(part)
            elif part == hole or (part not in script.holes and script.depends_on_a_hole(part.smt)):
                return False
        return True

    def resolved(type_: Ty) -> Recursion[Ty]:
        type_ = head(type_)
        if type_.sides and type_ not in spelled:
            domain = yield resolved(type_.sides[0])
            codomain = yield resolved(type_.sides[1])
            spelled[type_] = script.abbreviated(f.arrow(domain, codomain))
        return spelled.get(type_, type_)

    todo = equations[::-1] if script.holes else []
    met: set[tuple[Ty, Ty]] = set()
    while todo and len(met) < _MOST_PAIRS:
        a, b = map(head, todo.pop())
        if a == b or (a, b) in met:
            continue
        met.add((a, b))
        if can_fill(a, b):
            solved[a] = b
        elif can_fill(b, a):
            solved[b] = a
        elif (a.sides or b.sides) and not script.holes & {a, b}:
            todo += zip(f.sides(a), f.sides(b), strict=True)
    holes = sorted(script.holes, key=lambda hole: hole.smt)
    solved |= {hole: script.type("any type") for hole in holes if hole not in solved}
    return [(hole, run(resolved(hole))) for hole in holes]
