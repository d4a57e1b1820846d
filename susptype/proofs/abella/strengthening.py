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
from susptype.proofs.abella.instances import Instance, Instances
from susptype.proofs.abella.notation import Notation, quantified
from susptype.proofs.abella.worlds import POLYMORPHIC, Worlds
from susptype.proofs.kernel.sequents import Sequent
from susptype.proofs.kernel.terms import Expr
from susptype.proofs.kernel.theory import Theory, World, predicate_of
from susptype.support.errors import Unsupported


class _Relation(NamedTuple):
    """It holds of two lists of atoms, of which the second may lack those about `dropped`."""

    name: str
    dropped: list[str]
    kept: list[str]


#: What a condition of a clause assumes, and the predicate that it calls.
_Condition = tuple[list[Expr], Instance]


def _settled(instance: Instance | None) -> Instance:
    if instance is None:
        raise Unsupported(POLYMORPHIC)
    return instance


class Strengthening:
    """Adds each definition and lemma to `script` when it is first asked for."""

    def __init__(
        self, theory: Theory, notation: Notation, worlds: Worlds, script: list[str]
    ) -> None:
        self._theory, self._notation, self._worlds, self._script = theory, notation, worlds, script
        self._instances = Instances(theory, notation)
        self._bodies: dict[Instance, list[list[_Condition]]] = {}
        self._lemmas: dict[tuple[object, ...], tuple[str, list[Instance]]] = {}

    def tactics(
        self, hypothesis: str, atom: Expr, assumed: Sequence[Expr], sequent: Sequent, world: World
    ) -> str:
        """Those that add `hypothesis` again, without what `atom` cannot reach among `assumed`."""
        called = [first := _settled(self._instances.in_sequent(atom, sequent))]
        every = list(assumed)
        for own in called:
            for clauses, other in (pair for body in self._bodies_of(own) for pair in body):
                every += clauses
                called += [other] if other not in called else []
        if not all(map(predicate_of, every)):
            raise Unsupported("the proof forgets an assumption beside one that is not an atom")
        found, reach = set(map(predicate_of, every)), self._theory.reach(atom)
        in_world = {predicate_of(own) for block in world for own in block.assumed}
        dropped, kept = sorted(found - reach), sorted(found & reach | in_world)
        key = frozenset(called), tuple(dropped), tuple(kept)
        if key not in self._lemmas:
            self._lemmas[key] = f"fewer{len(self._lemmas) + 1}", called
            self._state(_Relation(self._lemmas[key][0], dropped, kept), called)
        name, called = self._lemmas[key]
        use = f"apply {len(every) + 5} {name}_{called.index(first) + 1} to {hypothesis} _."
        return f"apply {self._worlds.reflexivity(world, name)} to h0. {use}" if world else use

    def _bodies_of(self, head: Instance) -> list[list[_Condition]]:
        if head not in self._bodies:
            bodies = []
            for clause in self._notation.goals.clauses_of(head.predicate):
                require_patterns(clause.variables, *clause)
                own = zip(clause.conditions, self._instances.in_clause(clause, head), strict=True)
                bodies.append([(unwrapped(goal)[0], _settled(found)) for goal, found in own])
            self._bodies[head] = bodies
        return self._bodies[head]

    def _state(self, relation: _Relation, predicates: list[Instance]) -> None:
        name = relation.name
        clauses, forms = [f"{name} nil nil"], []
        for number, predicate in enumerate([*relation.dropped, *relation.kept]):
            instance = _settled(self._instances.only(predicate))
            atom, names = self._instances.atom(instance), instance.variables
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
        parts = []
        for own in predicates:
            atom, binders = self._instances.atom(own), ["L", "K", *self._instances.binders(own)]
            body = f"{{L |- {atom}}} -> {name} L K -> {{K |- {atom}}}"
            parts.append(quantified("forall", binders, body))
        names = [f"{name}_{number}" for number in range(1, len(parts) + 1)]
        self._worlds.state_together(names, parts, 1, self._induction(relation, predicates))

    def _induction(self, relation: _Relation, predicates: list[Instance]) -> Iterator[str]:
        hypotheses = dict(zip(predicates, hinted("IH"), strict=False))
        for predicate in predicates:
            yield "intros h1 h2. h3_: case h1."
            for conditions in self._bodies_of(predicate):
                uses = [
                    f"apply {len(assumed) + 5} {hypotheses[called]} to {name} _."
                    for (assumed, called), name in zip(conditions, hinted("h3_"), strict=False)
                ]
                yield "  " + " ".join([*uses, "search."])
            yield f"  h4: apply {relation.name}_members to h2 h3_1. case h4."
            for other in [*relation.dropped, *relation.kept]:
                yield "  case h3_. search." if other == predicate.predicate else "  case h3_."
