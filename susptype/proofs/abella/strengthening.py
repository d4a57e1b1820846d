"""Lemmas with which Abella forgets the assumptions that an atom cannot reach.

The induction hypothesis gives its conclusion under all the assumptions that its premises needed.
Say that these are `var x` and `of x T`, and that the conclusion `of N U` cannot reach `var`. Then
`fewer1 L K` is defined to hold if `K` is the list `L` without some assumptions about `var`. One
induction, over all the predicates that `of` reaches, carries a derivation from `L` over to `K`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from susptype.proofs.abella.branch import hinted
from susptype.proofs.abella.goals import require_patterns, unwrapped
from susptype.proofs.abella.notation import Notation, quantified
from susptype.proofs.abella.worlds import World, Worlds
from susptype.proofs.kernel.terms import Expr, leaf
from susptype.proofs.kernel.theory import Shape, Theory, predicate_of
from susptype.support.errors import Unsupported
from susptype.syntax.shapes import split_arrows


class _Relation(NamedTuple):
    """It holds of two lists of atoms, of which the second may lack those about `dropped`."""

    name: str
    dropped: list[str]
    kept: list[str]


class Strengthening:
    """Adds each definition and lemma to `script` when it is first asked for."""

    def __init__(
        self, theory: Theory, notation: Notation, worlds: Worlds, script: list[str]
    ) -> None:
        self._theory, self._notation, self._worlds, self._script = theory, notation, worlds, script
        self._names: dict[tuple[tuple[str, ...], ...], str] = {}

    def tactics(self, hypothesis: str, atom: Expr, assumed: Sequence[Expr], world: World) -> str:
        """Those that add `hypothesis` again, without what `atom` cannot reach among `assumed`."""
        predicates = sorted(head for head in self._theory.reach(atom) if predicate_of(leaf(head)))
        conditions = (goal for own in predicates for goals in self._bodies(own) for goal in goals)
        every = [*assumed, *(clause for goal in conditions for clause in unwrapped(goal)[0])]
        if not all(map(predicate_of, every)):
            raise Unsupported("the proof forgets an assumption beside one that is not an atom")
        found = set(map(predicate_of, every))
        dropped = sorted(found - set(predicates))
        kept = sorted(found & set(predicates) | {shape.predicate for shape in world})
        key = tuple(map(tuple, (predicates, dropped, kept)))
        if key not in self._names:
            self._names[key] = f"fewer{len(self._names) + 1}"
            self._state(_Relation(self._names[key], dropped, kept), predicates)
        name, number = self._names[key], predicates.index(predicate_of(atom)) + 1
        use = f"apply {len(every) + 5} {name}_{number} to {hypothesis} _."
        return f"apply {self._worlds.reflexivity(world, name)} to h0. {use}" if world else use

    def _bodies(self, predicate: str) -> Iterator[list[Expr]]:
        for rule in self._theory.rules.get(predicate, ()):
            conditions = self._notation.goals.conditions(rule.body)
            require_patterns(rule.variables, rule.head, conditions)
            yield conditions

    def _atom(self, predicate: str) -> tuple[str, list[str]]:
        """The predicate at variables, and those variables."""
        arguments, _ = split_arrows(self._notation.type_of(predicate))
        atom = self._worlds.atom(Shape(predicate, (0,) * len(arguments)))
        return atom, atom.split()[1:]

    def _state(self, relation: _Relation, predicates: list[str]) -> None:
        name = relation.name
        clauses, forms = [f"{name} nil nil"], []
        for number, predicate in enumerate([*relation.dropped, *relation.kept]):
            atom, names = self._atom(predicate)
            rest, fact = "K", "true"
            if number >= len(relation.dropped):
                rest, fact = f"({atom} :: K)", "member F K"
            clauses.append(f"{name} ({atom} :: L) {rest} := {name} L K")
            forms.append("(" + quantified("exists", names, f"F = {atom} /\\ {fact}") + ")")
        self._script.append(
            f"Define {name} : olist -> olist -> prop by\n  " + ";\n  ".join(clauses) + "."
        )
        sides = " \\/ ".join([*forms, "false"])
        searches = " ".join(["search."] * len(forms))
        step = f"h4: case h2. search. h5: apply IH to h3 h4. case h5. {searches}"
        self._worlds.state(
            f"{name}_members",
            f"forall L K F, {name} L K -> member F L -> {sides}",
            ["induction on 1. intros h1 h2. h3: case h1. case h2.", *[step] * len(forms)],
        )
        parts = [
            f"(forall {' '.join(['L', 'K', *names])}, "
            f"{{L |- {atom}}} -> {name} L K -> {{K |- {atom}}})"
            for atom, names in map(self._atom, predicates)
        ]
        names = [f"{name}_{number}" for number in range(1, len(parts) + 1)]
        if len(parts) == 1:
            self._worlds.state(names[0], parts[0], self._induction(relation, predicates))
        else:
            self._worlds.state(
                f"{name}_all", " /\\ ".join(parts), self._induction(relation, predicates)
            )
            self._script.append(f"Split {name}_all as {', '.join(names)}.")

    def _induction(self, relation: _Relation, predicates: list[str]) -> Iterator[str]:
        yield f"induction on {' '.join('1' for _ in predicates)}."
        if len(predicates) > 1:
            yield "split."
        hypotheses = dict(zip(predicates, hinted("IH"), strict=False))
        for predicate in predicates:
            yield "intros h1 h2. h3_: case h1."
            for conditions in self._bodies(predicate):
                uses = [
                    f"apply {len(assumed) + 5} {hypotheses[predicate_of(atom)]} to {name} _."
                    for (assumed, atom), name in zip(
                        map(unwrapped, conditions), hinted("h3_"), strict=False
                    )
                ]
                yield "  " + " ".join([*uses, "search."])
            yield f"  h4: apply {relation.name}_members to h2 h3_1. case h4."
            for other in [*relation.dropped, *relation.kept]:
                yield "  case h3_. search." if other == predicate else "  case h3_."
