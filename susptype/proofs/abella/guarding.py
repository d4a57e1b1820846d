"""Derives the guard of a term at some point of a proof, from those of the theorem's variables."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from susptype.proofs.abella.branch import Branch
from susptype.proofs.abella.flows import Mode
from susptype.proofs.abella.guards import Guard, Piece
from susptype.proofs.abella.headings import Heading
from susptype.proofs.abella.writing import Writer, use
from susptype.proofs.kernel.sequents import Hypothesis, Sequent
from susptype.proofs.kernel.terms import Expr, Var, leaf, parts, variables
from susptype.proofs.kernel.theory import Claim, predicate_of
from susptype.support.errors import Unsupported
from susptype.syntax.types import Type


class Unguarded(Exception):
    """The theorem for `claim` needs one more `guard`."""

    def __init__(self, claim: Claim, guard: Guard) -> None:
        super().__init__()
        self.claim, self.guard = claim, guard


class _Output(NamedTuple):
    """The guard of this `number` among those that a hypothesis gives in a `mode`."""

    known: Hypothesis
    mode: Mode
    number: int


#: For each term that has a guard of some shape, the larger guard that it is a piece of.
_Sources = dict[tuple[Expr, Type], tuple[Guard | _Output, Piece]]


class Guarding:
    def __init__(self, writer: Writer, heading: Heading) -> None:
        self._writer, self._heading = writer, heading
        self._guards, self._flows = writer.setting.guards, writer.setting.flows
        #: The names of the hypotheses for the heading's guards.
        self.premises = [writer.hint() for _ in heading.guards]

    def _value(self, sequent: Sequent, variable: Var) -> Expr:
        return sequent.values[self._heading.claim.statement.variables.index(variable)]

    def _sources(
        self, sequent: Sequent, guards: Sequence[Guard], is_enough: Callable[[_Sources], bool]
    ) -> _Sources | None:
        """Follow the `guards` through the hypotheses, until that `is_enough`."""
        found: _Sources = {}
        for guard in guards:
            leaves = self._guards.leaves(self._value(sequent, guard.variable), guard.shape)
            found = {key: (guard, piece) for key, piece in leaves.items()} | found
        atoms = [
            h for h in sequent.hypotheses.values() if predicate_of(h.formula) and not h.assumed
        ]
        before = -1
        while not is_enough(found):
            if len(found) == before:
                return None
            before = len(found)
            for known in atoms:
                if (instance := self._flows.instances.in_sequent(known.formula, sequent)) is None:
                    continue
                mode = self._flows.mode(known.formula, instance, self._writer.world, found)
                for number, position in enumerate(self._flows.outputs(mode)):
                    shape = instance.domains[position]
                    leaves = self._guards.leaves(known.formula[1][position], shape)
                    output = _Output(known, mode, number)
                    for key, piece in leaves.items():
                        if set(known.names).isdisjoint(variables(piece.term)):
                            found.setdefault(key, (output, piece))
        return found

    def _enough(
        self,
        sequent: Sequent,
        term: Expr,
        shape: Type | None,
        is_enough: Callable[[_Sources], bool],
    ) -> _Sources:
        """Raises `Unguarded` if more guards would do. It prefers those that hold `term`."""
        claim, own = self._heading.claim, self._heading.guards
        if (found := self._sources(sequent, own, is_enough)) is not None:
            return found
        more = self._guards.guards_for(claim)
        if shape is not None:  # a polymorphic lemma has a guard of its own for each instance
            more += (Guard(v, shape) for v, _ in list(more) if self._value(sequent, v) == term)
        more = [guard for guard in dict.fromkeys(more) if guard not in own]
        if self._sources(sequent, [*own, *more], is_enough) is None:
            raise Unsupported("the proof splits a term that no premise in Abella could guard")

        def is_near(guard: Guard) -> bool:
            return not set(variables(term)).isdisjoint(
                variables(self._value(sequent, guard.variable))
            )

        for guard in sorted(more, key=is_near):
            rest = [other for other in more if other != guard]
            if self._sources(sequent, [*own, *rest], is_enough) is not None:
                more = rest
        raise Unguarded(claim, more[0])

    def _down(self, name: str, piece: Piece) -> str:
        for number in piece.path:
            name = f"{self._writer.open(name, keep=True)}{number or ''}"
        return name

    def _built(self, branch: Branch, sources: _Sources, term: Expr, shape: Type) -> str:
        writer = self._writer
        if self._guards.is_built(term, shape):
            for own in self._guards.leaves(term, shape):
                self._built(branch, sources, *own)
            phrase = writer.phrase(branch)
            text = phrase.finished(self._guards.formula(phrase, term, shape))
            return writer.claim(text, f"search {len(parts(term))}.")
        source, piece = sources[term, shape]
        if isinstance(source, Guard):
            return self._down(self.premises[self._heading.guards.index(source)], piece)
        known, mode, number = source
        shapes = mode.instance.domains
        inputs = [self._built(branch, sources, known.formula[1][n], shapes[n]) for n in mode.inputs]
        premises = [*(["h0"] if mode.world else []), writer.exact(branch, known).name, *inputs]
        hint = writer.hint()
        writer.say(f"{hint}: {use(self._flows.lemma(mode), premises, [])}")
        return self._down(f"{hint}{number or ''}", piece)

    def for_cases(self, branch: Branch, sequent: Sequent, variable: Var) -> str:
        """A guard of any shape, since they all have a case for each constructor."""
        term = leaf(variable)
        sources = self._enough(sequent, term, None, lambda s: any(t == term for t, _ in s))
        return self._built(branch, sources, *next(key for key in sources if key[0] == term))

    def derive(self, branch: Branch, sequent: Sequent, term: Expr, shape: Type) -> str:
        leaves = self._guards.leaves(term, shape).keys()
        sources = self._enough(sequent, term, shape, lambda found: leaves <= found.keys())
        return self._built(branch, sources, term, shape)

    def within(self, sequent: Sequent, term: Expr, shape: Type, bound: Var) -> str:
        """The guard of a part of the variable `bound`, with the mark of the induction on it."""
        number = self._heading.guard_of(bound)
        whole = self._heading.guards[number].shape
        for piece in self._guards.pieces(self._value(sequent, bound), whole):
            if piece[:2] == (term, shape) and shape in self._guards.defined_with(whole):
                return self._down(self.premises[number], piece)
        raise Unsupported("an induction goes from a term to a part that cannot hold its like")
