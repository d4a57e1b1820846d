"""A claim as Abella's theorem states it.

Besides its own premises, the theorem may have one for its world, a guard for each variable that its
proof splits, and one for each rank in its measure. An induction can only be on a premise.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from susptype.proofs.abella.guards import Guard
from susptype.proofs.abella.notation import capital, quantified
from susptype.proofs.abella.phrases import Opening, Phrase
from susptype.proofs.abella.writing import Setting
from susptype.proofs.kernel.terms import Var, leaf
from susptype.proofs.kernel.theory import Claim, World
from susptype.proofs.kernel.trees import Part, Rank
from susptype.support.errors import Unsupported


class Heading(NamedTuple):
    name: str
    claim: Claim
    world: World
    measure: tuple[Part, ...]
    guards: tuple[Guard, ...]
    #: Its type parameters, and whether the types of its variables have them all.
    parameters: list[str]
    is_inferred: bool
    text: str
    premises: list[Opening]

    def instance(self) -> str:
        return f"{self.name}[{', '.join(self.parameters)}]" if self.parameters else self.name

    @property
    def ranks(self) -> dict[int, int]:
        """The value of each rank, by its place in the measure."""
        return {n: part.value for n, part in enumerate(self.measure) if isinstance(part, Rank)}

    def guard_of(self, variable: Var) -> int:
        """The first guard of a variable is the one that an induction is on."""
        return [guard.variable for guard in self.guards].index(variable)

    def position(self, place: int) -> int:
        """The number of the premise that stands for the part at this `place` in the measure."""
        part, first = self.measure[place], 2 if self.world else 1
        if isinstance(part, int):
            return first + part
        if isinstance(part, Var):
            return first + len(self.premises) + self.guard_of(part)
        return first + len(self.premises) + len(self.guards) + list(self.ranks).index(place)

    def comment(self) -> list[str]:
        names = statement_names(self.claim)
        guarded = ", ".join(dict.fromkeys(names[guard.variable] for guard in self.guards))
        if not guarded:
            return []
        return [f"% The proof splits terms, so this theorem has a premise more about: {guarded}."]


def statement_names(claim: Claim) -> dict[Var, str]:
    old = claim.statement.variables
    return {variable: f"{capital(variable.name)}'{n}" for n, variable in enumerate(old, 1)}


def heading_of(
    setting: Setting,
    name: str,
    claim: Claim,
    world: World,
    measure: tuple[Part, ...],
    guards: Sequence[Guard],
) -> Heading:
    """The names of a premise that an induction is on are bound by `nabla`, outside it."""
    own = [(type(part), part) for part in measure if not isinstance(part, Rank)]
    if len(set(own)) < len(own):
        raise Unsupported("an induction is on one thing twice")
    statement, phrase = claim.statement, Phrase(setting.notation, statement_names(claim))
    base, texts = (["L"], [f"{setting.worlds.name(world)} L E"]) if world else ([], [])
    openings = [Opening() for _ in statement.premises]
    nablas: list[str] = []
    for number, (premise, opening) in enumerate(zip(statement.premises, openings, strict=True)):
        if (int, number) in own:
            texts.append(phrase.under_nabla(premise, base, opening, nablas))
        else:
            texts.append(phrase.formula(premise, base, opening))
    texts += (setting.guards.formula(phrase, leaf(g.variable), g.shape) for g in guards)
    texts += (setting.guards.rank(part.value) for part in measure if isinstance(part, Rank))
    texts.append(phrase.formula(statement.conclusion, base, Opening()))
    draft = quantified("nabla", nablas, " -> ".join(texts))
    text, parameters, is_inferred = phrase.statement(draft, ["L", "E"] if world else [])
    return Heading(
        name, claim, world, measure, tuple(guards), parameters, is_inferred, text, openings
    )
