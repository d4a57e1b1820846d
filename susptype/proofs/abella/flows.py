"""Lemmas that carry guards from some arguments of a judgment to others.

A proof may split a term that has come out of a derivation, such as the `N` of `shift C M N`. Then
its guard comes from the lemma `{shift C M N} -> wf_tm M -> wf_tm N`. To find what follows from some
inputs, this assumes that every other argument does, and drops those that some clause does not give.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

from susptype.proofs.abella.branch import hinted
from susptype.proofs.abella.goals import Clause
from susptype.proofs.abella.guards import Guards
from susptype.proofs.abella.instances import Instance, Instances
from susptype.proofs.abella.notation import Notation, quantified
from susptype.proofs.abella.worlds import Worlds
from susptype.proofs.kernel.terms import Expr, parts
from susptype.proofs.kernel.theory import Theory, World, predicate_of
from susptype.syntax.types import Type

#: Terms that have guards, each with the guard's shape.
Known = Collection[tuple[Expr, Type]]


class Mode(NamedTuple):
    """A predicate in the contexts of a world, and which of its arguments have guards."""

    instance: Instance
    world: World
    inputs: tuple[int, ...]


class _Rule(NamedTuple):
    """A clause, and by their numbers, those of its conditions that may give guards."""

    clause: Clause
    atoms: dict[int, Instance]


class Flows:
    """Adds each lemma to the script when it is first asked for."""

    def __init__(self, theory: Theory, notation: Notation, worlds: Worlds, guards: Guards) -> None:
        self._notation, self._worlds, self._guards = notation, worlds, guards
        self.instances, self._rules = Instances(theory, notation), cache(self._rules_of)
        self._outputs: dict[Mode, list[int]] = {}
        self._names: dict[Mode, str] = {}

    def _rules_of(self, head: Instance) -> list[_Rule]:
        rules = []
        for clause in self._notation.goals.clauses_of(head.predicate):
            called = enumerate(self.instances.in_clause(clause, head))
            atoms = {n: own for n, own in called if own and predicate_of(clause.conditions[n])}
            rules.append(_Rule(clause, atoms))
        return rules

    def _positions(self, instance: Instance) -> list[int]:
        return [n for n, domain in enumerate(instance.domains) if self._guards.is_guarded(domain)]

    def _leaves(
        self, atom: Expr, instance: Instance, positions: Collection[int]
    ) -> set[tuple[Expr, Type]]:
        shapes = instance.domains
        return {own for n in positions for own in self._guards.leaves(atom[1][n], shapes[n])}

    def mode(self, atom: Expr, instance: Instance, world: World, known: Known) -> Mode:
        positions = self._positions(instance)
        inputs = (n for n in positions if self._leaves(atom, instance, [n]).issubset(known))
        return Mode(instance, world, tuple(inputs))

    def _assumed(self, mode: Mode) -> list[int]:
        """An atom that may be an assumption gives nothing, since the world has no guards."""
        if mode not in self._outputs:
            heads = {atom[0] for block in mode.world for atom in block.assumed}
            own = [] if mode.instance.predicate in heads else self._positions(mode.instance)
            self._outputs[mode] = [n for n in own if n not in mode.inputs]
        return self._outputs[mode]

    def _through(self, rule: _Rule, mode: Mode) -> tuple[Known, list[tuple[int, Mode]]]:
        """What has a guard in `rule`, and the conditions that give guards, in order."""
        known, uses = self._leaves(rule.clause.head, mode.instance, mode.inputs), []
        while True:
            before = len(known)
            for number, instance in rule.atoms.items():
                atom = rule.clause.conditions[number]
                own = self.mode(atom, instance, mode.world, known)
                if more := self._leaves(atom, instance, self._assumed(own)) - known:
                    known |= more
                    uses.append((number, own))
            if len(known) == before:
                return known, uses

    def outputs(self, mode: Mode) -> list[int]:
        settled = set(self._outputs)
        self._assumed(mode)
        before = None
        while mode not in settled and before != self._outputs:
            before = dict(self._outputs)
            for own in (own for own in before if own not in settled and before[own]):
                for rule in self._rules(own.instance):
                    known, _ = self._through(rule, own)
                    given = self.mode(rule.clause.head, own.instance, own.world, known).inputs
                    self._outputs[own] = [n for n in self._outputs[own] if n in given]
        return self._outputs[mode]

    def lemma(self, mode: Mode) -> str:
        if mode in self._names:
            return self._names[mode]
        modes = [mode]
        for own in modes:
            for rule in self._rules(own.instance):
                used = dict.fromkeys(other for _, other in self._through(rule, own)[1])
                modes += [other for other in used if other not in (*modes, *self._names)]
        names = [self._notation.fresh("keeps") for _ in modes]
        lemmas = self._names | dict(zip(modes, hinted("IH"), strict=False))
        statements = [self._statement(own) for own in modes]
        proof = [line for own in modes for line in self._proof(own, lemmas)]
        self._worlds.state_together(names, statements, 2 if mode.world else 1, proof)
        self._names |= zip(modes, names, strict=True)
        return names[0]

    def _statement(self, mode: Mode) -> str:
        instance, world, _ = mode
        inputs, outputs = (
            [f"{self._guards.name(instance.domains[n])} {instance.variables[n]}" for n in positions]
            for positions in (mode.inputs, self._outputs[mode])
        )
        atom, binders = self.instances.atom(instance), self.instances.binders(instance)
        premises = [f"{{{atom}}}"]
        if world:
            premises = [f"{self._worlds.name(world)} L E", f"{{L |- {atom}}}"]
            binders = ["L", "E", *binders]
        body = " -> ".join([*premises, *inputs, " /\\ ".join(outputs)])
        return quantified("forall", binders, body)

    def _opened(self, name: str, term: Expr, shape: Type) -> Iterator[str]:
        """The tactics that take apart `name`, which is the guard of `term`."""
        names: dict[tuple[int, ...], str] = {}
        for part, own, path in self._guards.pieces(term, shape):
            if self._guards.is_built(part, own):
                names[path] = self._notation.hint()
                guard = f"{names[path[:-1]]}{path[-1] or ''}" if path else name
                yield f"{names[path]}: case {guard}."

    def _proof(self, mode: Mode, lemmas: dict[Mode, str]) -> Iterator[str]:
        inputs = {position: self._notation.hint() for position in mode.inputs}
        hint, first = self._notation.hint(), ["h0"] if mode.world else []
        yield f"intros {' '.join([*first, 'h1', *inputs.values()])}. {hint}: case h1."
        for rule in self._rules(mode.instance):
            head, conditions = rule.clause
            depth = max(len(parts(atom)) for atom in (head, *conditions)) + 1
            tactics: list[str] = []
            for position, name in inputs.items():
                tactics += self._opened(name, head[1][position], mode.instance.domains[position])
            for number, own in self._through(rule, mode)[1]:
                premises = [*first, f"{hint}{number or ''}", *("_" for _ in own.inputs)]
                result, args = self._notation.hint(), conditions[number][1]
                tactics.append(f"{result}: apply {depth} {lemmas[own]} to {' '.join(premises)}.")
                for name, position in zip(hinted(result), self._outputs[own], strict=False):
                    tactics += self._opened(name, args[position], own.instance.domains[position])
            yield "  " + " ".join([*tactics, f"search {depth}."])
        if mode.world:
            yield "  " + " ".join(self._worlds.unassumed(mode.world, hint, f"{hint}1", 0))
