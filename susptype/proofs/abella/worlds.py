"""Abella's definition of a world, and the lemmas about it that a script needs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from susptype.proofs.abella.notation import Notation, quantified
from susptype.proofs.kernel.theory import Shape
from susptype.support.errors import Unsupported
from susptype.syntax.walk import type_variables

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
        if type_variables(self._notation.type_of(shape.predicate)):
            raise Unsupported("a lemma about assumptions would have to be polymorphic")
        args = (f"X_{new}" if new else f"{other}{n}" for n, new in enumerate(shape.new, 1))
        return " ".join([self._notation.constant(shape.predicate), *args])

    def _variables(self, shape: Shape, other: str = "Y_") -> list[str]:
        return list(dict.fromkeys(self.atom(shape, other).split()[1:]))

    def _conditions(self, shape: Shape) -> list[str]:
        return [f"is_name {name}" for name in self._variables(shape) if name[0] == "X"]

    def _absent(self, shape: Shape) -> list[str]:
        if not (self.are_unique and any(shape.new)):
            return []
        others = [name for name in self._variables(shape, "Z_") if name[0] == "Z"]
        denial = f"member ({self.atom(shape, 'Z_')}) L -> false"
        return [f"({quantified('forall', others, denial)})"]

    def _rest(self, shape: Shape, hint: str) -> str:
        """The hypothesis about the rest of the list, after `hint: case` at a clause for `shape`."""
        return hint + str(len(self._conditions(shape) + self._absent(shape)) or "")

    def name(self, world: World) -> str:
        if world not in self._names:
            if not self._names:
                self._script += [_NAME, _PRUNE] if self.are_unique else [_NAME]
            name = self._names[world] = f"world{len(self._names) + 1}"
            clauses = [f"{name} nil"]
            for shape in sorted(world):
                body = [*self._conditions(shape), *self._absent(shape), f"{name} L"]
                clauses.append(f"{name} ({self.atom(shape)} :: L) := " + " /\\ ".join(body))
            self._script.append(
                f"Define {name} : olist -> prop by\n  " + ";\n  ".join(clauses) + "."
            )
        return self._names[world]

    def state(self, name: str, statement: str, proof: Iterable[str]) -> str:
        """Add a lemma to the script, unless it is there, and give its name."""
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
            facts = " /\\ ".join([f"F = {self.atom(shape)}", *self._conditions(shape)])
            forms.append(f"({quantified('exists', self._variables(shape), facts)})")
        name = self.name(world)
        statement = f"forall L F, {name} L -> member F L -> " + " \\/ ".join([*forms, "false"])
        return self.state(f"{name}_members", statement, proof())

    def _for_each_list(self, world: World, suffix: str, conclusion: str) -> str:
        """The lemma that `conclusion` holds of each list `L` in `world`, by a plain induction."""
        name, proof = self.name(world), ["induction on 1. intros h1. h2_: case h1. search."]
        proof += (f"apply IH to {self._rest(shape, 'h2_')}. search." for shape in sorted(world))
        return self.state(f"{name}_{suffix}", f"forall L, {name} L -> {conclusion}", proof)

    def widening(self, small: World, large: World) -> str:
        return self._for_each_list(small, self.name(large), f"{self.name(large)} L")

    def reflexivity(self, world: World, relation: str) -> str:
        return self._for_each_list(world, relation, f"{relation} L L")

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
        return self.state(f"{name}_unique{number}", f"{statement} -> {first} = {second}", proof())
