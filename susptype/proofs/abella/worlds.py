"""Abella's definition of a world, and the lemmas about it that a script needs.

`world1 L E` says that the context `L` is made of the entries in the list `E`. An entry is a
constant for its block, applied to the block's names and to the values of its variables.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from susptype.proofs.abella.notation import Notation, quantified
from susptype.proofs.abella.phrases import Phrase
from susptype.proofs.kernel.terms import Expr, Var
from susptype.proofs.kernel.theory import Block, World
from susptype.support.errors import Unsupported
from susptype.syntax.types import Type

POLYMORPHIC = "a lemma about assumptions would have to be polymorphic"
_START = "Kind entry type.\nDefine is_name : A -> prop by nabla x1, is_name x1."
_PRUNE = "forall (L : list B) (E : A -> B), nabla (x1 : A), member (E x1) L -> exists F, E = x2\\ F"


class _Written(NamedTuple):
    """A block's constant, the types of its arguments, and its atoms at `Worlds.variables`."""

    tag: str
    types: list[Type]
    assumed: list[str]
    facts: list[str]


class Worlds:
    """Adds each definition and lemma to `script` when it is first asked for."""

    def __init__(self, notation: Notation, script: list[str]) -> None:
        self._notation, self._script = notation, script
        self._names: dict[World, str] = {}
        self._blocks: dict[Block, _Written] = {}
        self._stated: set[str] = set()

    def variables(self, block: Block, letter: str = "Y") -> dict[Var, str]:
        own = (*block.names, *block.variables)
        return {variable: f"{letter}{number}_" for number, variable in enumerate(own, 1)}

    def _written(self, block: Block) -> _Written:
        if block not in self._blocks:
            if not self._blocks:
                self._script.append(_START)
            names = self.variables(block)
            phrase, tag = Phrase(self._notation, names), f"block{len(self._blocks) + 1}"
            drafts = [list(map(phrase.term, atoms)) for atoms in (block.assumed, block.facts)]
            settled = (phrase.settled(phrase.type_of(variable)) for variable in names)
            types = [type_ for type_ in settled if type_ is not None]
            if len(types) < len(names):
                raise Unsupported(POLYMORPHIC)
            assumed, facts = (list(map(phrase.finished, own)) for own in drafts)
            self._blocks[block] = _Written(tag, types, assumed, facts)
            self._notation.own_types += types
            texts = [f"({self._notation.type(type_, {})})" for type_ in types]
            self._script.append(f"Type {tag} {' -> '.join([*texts, 'entry'])}.")
        return self._blocks[block]

    def tag(self, block: Block) -> str:
        return self._written(block).tag

    def entry(self, phrase: Phrase, block: Block, args: Sequence[Expr]) -> str:
        return phrase.tag(self.tag(block), self._written(block).types, args)

    def _entry(self, block: Block, args: Iterable[str] | None = None) -> str:
        return " ".join([self.tag(block), *(args or self.variables(block).values())])

    def _names_of(self, block: Block) -> list[str]:
        return list(self.variables(block).values())[: len(block.names)]

    def name(self, world: World) -> str:
        if world not in self._names:
            name = self._names[world] = f"world{len(self._names) + 1}"
            clauses = [f"{name} nil nil"]
            for block in world:
                _, _, assumed, facts = self._written(block)
                head = f"{name} ({' :: '.join([*assumed[::-1], 'L'])}) ({self._entry(block)} :: E)"
                body = " /\\ ".join([f"{name} L E", *(f"{{L |- {fact}}}" for fact in facts)])
                clauses.append(f"{quantified('nabla', self._names_of(block), head)} := {body}")
            self._script.append(
                f"Define {name} : olist -> list entry -> prop by\n  " + ";\n  ".join(clauses) + "."
            )
        return self._names[world]

    def state(self, name: str, statement: str, proof: Iterable[str]) -> str:
        """Add a lemma to the script, unless it is there, and give its name."""
        if name not in self._stated:
            self._stated.add(name)
            self._script.append("\n".join([f"Theorem {name} : {statement}.", *proof]))
        return name.partition("[")[0]

    def state_together(
        self, names: Sequence[str], statements: Sequence[str], premise: int, proof: Iterable[str]
    ) -> None:
        """Add lemmas that one induction proves. It is on the `premise` of this number in each."""
        induction = f"induction on {' '.join(str(premise) for _ in names)}."
        if len(names) == 1:
            self.state(names[0], statements[0], [induction, *proof])
            return
        whole = self._notation.fresh("group")
        conjunction = " /\\\n  ".join([f"({statement})" for statement in statements])
        self.state(whole, conjunction, [induction, "split.", *proof])
        self._script.append(f"Split {whole} as {', '.join(names)}.")

    def pruning(self) -> str:
        """The lemma that a member of a list has no name that the list lacks."""
        proof = "induction on 1. intros h1. h2: case h1. search. apply IH to h2. search."
        return self.state("prune[A, B]", _PRUNE, [proof])

    def members(self, world: World) -> str:
        """The lemma that every assumption comes from an entry, and what else that entry gives."""
        forms = []
        for block in world:
            _, _, assumed, facts = self._written(block)
            names = [f"is_name {name}" for name in self._names_of(block)]
            holds = [f"{{L |- {atom}}}" for atom in (*assumed, *facts)]
            for atom in assumed:
                body = [f"F = {atom}", *names, f"member ({self._entry(block)}) E", *holds]
                own = list(self.variables(block).values())
                forms.append("(" + quantified("exists", own, " /\\ ".join(body)) + ")")

        def proof() -> Iterator[str]:
            yield "induction on 1. intros h1 h2. h3_: case h1. case h2."
            for block in world:
                yield " ".join(["h2: case h2. search."] * len(block.assumed))
                yield " ".join(["h4: apply IH to h3_ h2. case h4.", *["search."] * len(forms)])

        name, sides = self.name(world), " \\/ ".join([*forms, "false"])
        statement = f"forall L E F, {name} L E -> member F L -> {sides}"
        return self.state(f"{name}_members", statement, proof())

    def unassumed(self, world: World, focus: str, member: str, names: int) -> list[str]:
        """The tactics for the case that an atom, which no block has, is a `member` of the context.

        `focus` says that the atom follows from that member. It has no more than so many `names`.
        """
        forms = self._notation.hint()
        return [
            *self.assumed(world, member, forms, names),
            f"case {forms}.",
            *(f"case {focus}." for block in world for _ in block.assumed),
        ]

    def assumed(self, world: World, member: str, forms: str, names: int) -> list[str]:
        """The tactics that add `forms`, which says from which blocks a `member` can come."""
        pruning = [f"apply {self.pruning()} to {member}." for _ in range(names)]
        return [*pruning, f"{forms}: apply {self.members(world)} to h0 {member}."]

    def _for_each_list(self, world: World, suffix: str, conclusion: str) -> str:
        """The lemma that `conclusion` holds of each list `L` in `world`, by a plain induction."""
        name, proof = self.name(world), ["induction on 1. intros h1. h2_: case h1. search."]
        proof += (f"apply IH to h2_. search {len(block.assumed) + 1}." for block in world)
        return self.state(f"{name}_{suffix}", f"forall L E, {name} L E -> {conclusion}", proof)

    def widening(self, small: World, large: World) -> str:
        return self._for_each_list(small, self.name(large), f"{self.name(large)} L E")

    def reflexivity(self, world: World, relation: str) -> str:
        return self._for_each_list(world, relation, f"{relation} L L")

    def uniqueness(
        self, world: World, one: tuple[Block, Sequence[Expr]], other: tuple[Block, Sequence[Expr]]
    ) -> str:
        """The lemma that two entries are the same, if they share a name as these two do."""
        (first, firsts), (second, seconds) = one, other
        shared = next(n for n in firsts[: len(first.names)] if n in seconds[: len(second.names)])
        mine, theirs = firsts.index(shared), seconds.index(shared)
        left, right = (list(self.variables(*own).values()) for own in ((first, "Y"), (second, "Z")))
        right[theirs] = left[mine]
        type_ = self._notation.type(self._written(first).types[mine], {})
        prune = f"apply {self.pruning()}[{type_}, entry] to"

        def proof() -> Iterator[str]:
            yield "induction on 1. intros h1 h2 h3. h4_: case h1. case h2."
            for block in world:
                yield "h5: case h2."
                if block == first:
                    is_same = block == second and mine == theirs
                    yield "  h6: case h3. search." if is_same else "  h6: case h3."
                    yield f"  {prune} h6 with x1 = n{mine + 1}."
                yield "  h6: case h3."
                if block == second:
                    yield f"  {prune} h5 with x1 = n{theirs + 1}."
                yield "  apply IH to h4_ h5 h6." + (" search." if first == second else "")

        name, entries = self.name(world), (self._entry(first, left), self._entry(second, right))
        premises = " -> ".join([f"{name} L E", *(f"member ({entry}) E" for entry in entries)])
        statement = f"forall L E {' '.join(dict.fromkeys(left + right))}, {premises} -> "
        suffix = f"{self.tag(first)}_{mine + 1}_{self.tag(second)}_{theirs + 1}"
        return self.state(f"{name}_{suffix}", statement + " = ".join(entries), proof())
