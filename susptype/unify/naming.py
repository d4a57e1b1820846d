"""Writes the values that unification leaves behind as terms."""

from __future__ import annotations

from collections.abc import Iterable

from susptype.reduce.machine import Machine
from susptype.reduce.readback import normal_form
from susptype.reduce.values import FLEXIBLE, UNNAMED, Atom, Value, entries, variable
from susptype.support.limits import MAX_SIZE
from susptype.syntax.terms import Const, Meta, Term
from susptype.unify.patterns import Equation, lambdas


class Naming:
    """Gives each unnamed unknown, and each local variable, one name that is not among `taken`."""

    def __init__(self, machine: Machine, taken: Iterable[str], stem: str = "H") -> None:
        self.machine = machine
        self.taken = set(taken)
        self.stem = stem
        self.max_size = MAX_SIZE
        self._names: dict[int, tuple[Atom, Term]] = {}
        self._counts: dict[str, int] = {}

    def fresh(self, stem: str) -> str:
        name = stem
        while name in self.taken:
            self._counts[stem] = self._counts.get(stem, 0) + 1
            name = f"{stem}{self._counts[stem]}"
        self.taken.add(name)
        return name

    def name(self, atom: Atom) -> Term:
        if atom.kind == FLEXIBLE and atom.term is not UNNAMED:
            return atom.term
        if id(atom) not in self._names:
            term: Term
            if isinstance(atom.term, Const):
                term = Const(self.fresh(atom.term.name or "x"))
            else:
                term = Meta(self.fresh(self.stem))
            self._names[id(atom)] = (atom, term)
        return self._names[id(atom)][1]

    def term(self, value: Value, depth: int = 0) -> Term:
        return normal_form(self.machine, value, depth, self.max_size, self.name)

    def equations(self, equation: Equation | None) -> list[tuple[Term, Term]]:
        """Postponed equations, oldest first, each side abstracted over the equation's binders."""
        pairs: list[tuple[Term, Term]] = []
        while equation is not None:
            values = entries(equation.binders)[0]
            atoms = [value.stuck.head for value in reversed(values) if value.stuck is not None]
            for level, atom in enumerate(atoms):
                atom.binding = variable(level + 1)
            left = lambdas(self.term(equation.left, len(atoms)), atoms)
            right = lambdas(self.term(equation.right, len(atoms)), atoms)
            for atom in atoms:
                atom.binding = None
            pairs.append((left, right))
            equation = equation.rest
        pairs.reverse()
        return pairs
