"""Abella's definition of a world, and the lemmas about it that a script needs."""

from __future__ import annotations

from collections.abc import Iterator

from susptype.proofs.abella.notation import Notation
from susptype.proofs.kernel.theory import Shape
from susptype.support.errors import Unsupported

World = frozenset[Shape]

_NAME = "Define is_name : A -> prop by nabla x1, is_name x1."
_PRUNE = """Theorem prune[A] : forall (L : olist) (E : A -> o), nabla (x1 : A),
  member (E x1) L -> exists F, E = x2\\ F.
induction on 1. intros h1. h2: case h1. search. apply IH to h2. search."""


class Worlds:
    """Adds each definition and lemma to `script` when it is first asked for.

    If `are_unique`, a world also says that no name has two assumptions of one shape.
    """

    def __init__(self, notation: Notation, script: list[str], are_unique: bool) -> None:
        self._notation, self._script, self.are_unique = notation, script, are_unique
        self._names: dict[World, str] = {}
        self._stated: set[str] = set()

    def atom(self, shape: Shape, other: str = "Y_") -> str:
        args = (f"X_{new}" if new else f"{other}{n}" for n, new in enumerate(shape.new, 1))
        return " ".join([self._notation.constant(shape.predicate), *args])

    def _variables(self, shape: Shape, other: str = "Y_") -> list[str]:
        return list(dict.fromkeys(self.atom(shape, other).split()[1:]))

    def _conditions(self, shape: Shape) -> list[str]:
        return [f"is_name {name}" for name in self._variables(shape) if name[0] == "X"]

    def _absent(self, shape: Shape) -> list[str]:
        if not (self.are_unique and any(shape.new)):
            return []
        others = " ".join(name for name in self._variables(shape, "Z_") if name[0] == "Z")
        return [
            f"({f'forall {others}, ' * bool(others)}member ({self.atom(shape, 'Z_')}) L -> false)"
        ]

    def _rest(self, shape: Shape, hint: str) -> str:
        """The hypothesis about the rest of the list, after `hint: case` at a clause for `shape`."""
        return hint + str(len(self._conditions(shape) + self._absent(shape)) or "")

    def name(self, world: World) -> str:
        if world not in self._names:
            self._script += [] if self._names else [_NAME, *[_PRUNE] * self.are_unique]
            name = self._names[world] = f"world{len(self._names) + 1}"
            clauses = [f"{name} nil"]
            for shape in sorted(world):
                body = [*self._conditions(shape), *self._absent(shape), f"{name} L"]
                clauses.append(f"{name} ({self.atom(shape)} :: L) := " + " /\\ ".join(body))
            self._script.append(
                f"Define {name} : olist -> prop by\n  " + ";\n  ".join(clauses) + "."
            )
        return self._names[world]

    def _lemma(self, name: str, statement: str, proof: Iterator[str]) -> str:
        if name not in self._stated:
            self._stated.add(name)
            self._script.append("\n".join([f"Theorem {name} : {statement}.", *proof]))
        return name

    def members(self, world: World) -> str:
        """The lemma that every assumption has one of the shapes."""

        def proof() -> Iterator[str]:
            yield "induction on 1. intros h1 h2. h3_: case h1. case h2."
            for shape in sorted(world):
                yield f"h4: case h2. search. apply IH to {self._rest(shape, 'h3_')} h4. search."

        forms = []
        for shape in sorted(world):
            names = " ".join(self._variables(shape))
            facts = " /\\ ".join([f"F = {self.atom(shape)}", *self._conditions(shape)])
            forms.append(f"({f'exists {names}, ' * bool(names)}{facts})")
        name = self.name(world)
        statement = f"forall L F, {name} L -> member F L -> " + " \\/ ".join([*forms, "false"])
        return self._lemma(f"{name}_members", statement, proof())

    def widening(self, small: World, large: World) -> str:
        def proof() -> Iterator[str]:
            yield "induction on 1. intros h1. h2_: case h1. search."
            yield from (
                f"apply IH to {self._rest(shape, 'h2_')}. search." for shape in sorted(small)
            )

        first, second = self.name(small), self.name(large)
        return self._lemma(f"{first}_{second}", f"forall L, {first} L -> {second} L", proof())

    def uniqueness(self, world: World, shape: Shape) -> str:
        if sum(other.predicate == shape.predicate for other in world) > 1:
            raise Unsupported("the proof equates assumptions that have two shapes")

        def proof() -> Iterator[str]:
            yield "induction on 1. intros h1 h2 h3. h4_: case h1. case h2."
            for other in sorted(world):
                absent = f"h4_{len(self._conditions(other))}"
                if other == shape:
                    yield f"h5: case h2. h6: case h3. search. apply {absent} to h6."
                    yield f"h6: case h3. apply {absent} to h5."
                else:
                    yield "h5: case h2. h6: case h3."
                yield f"apply IH to {self._rest(other, 'h4_')} h5 h6. search."

        name, first, second = self.name(world), self.atom(shape), self.atom(shape, "Z_")
        names = " ".join(dict.fromkeys([*self._variables(shape), *self._variables(shape, "Z_")]))
        statement = f"forall L {names}, {name} L -> member ({first}) L -> member ({second}) L"
        number = sorted(world).index(shape) + 1
        return self._lemma(f"{name}_unique{number}", f"{statement} -> {first} = {second}", proof())
