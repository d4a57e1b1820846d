"""Guesses the types of the binders on a rule's right side.

No proof trusts this. The solver is asked whether the right side is typed with these very choices.
"""

from __future__ import annotations

from susptype.proofs.rules import formulas as f
from susptype.proofs.rules.formulas import Script, Ty


def choose_types(script: Script, equations: list[tuple[Ty, Ty]]) -> list[tuple[Ty, Ty]]:
    """A type for each hole, found by unifying the two sides of each equation as far as it goes."""
    solved: dict[Ty, Ty] = {}

    def resolved(type_: Ty) -> Ty:
        while type_ in solved:
            type_ = solved[type_]
        return f.arrow(*map(resolved, type_.sides)) if type_.sides else type_

    def leaves(type_: Ty) -> list[Ty]:
        return [leaf for side in type_.sides for leaf in leaves(side)] if type_.sides else [type_]

    def can_fill(hole: Ty, value: Ty) -> bool:
        others = script.holes - {hole}
        return hole in script.holes and all(
            leaf in others or not script.depends_on_a_hole(leaf.smt) for leaf in leaves(value)
        )

    todo = equations[::-1] if script.holes else []
    while todo:
        a, b = map(resolved, todo.pop())
        if can_fill(a, b):
            solved[a] = b
        elif can_fill(b, a):
            solved[b] = a
        elif (a.sides or b.sides) and not script.holes & {a, b}:
            todo += zip(f.sides(a), f.sides(b), strict=True)
    holes = sorted(script.holes, key=lambda hole: hole.smt)
    solved |= {hole: script.type("any type") for hole in holes if hole not in solved}
    return [(hole, resolved(hole)) for hole in holes]
