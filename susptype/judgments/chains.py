"""Which of the clauses in the proof of a step are its rules: the congruences, and then the axiom.

Nothing marks a premise as a step, so this goes by its form. It only explains, and decides nothing.
In `step (app V N) (app V N') :- value V, step N N'` the chain goes on at the second premise, which
has the conclusion's predicate and gives a result. Any other predicate must also call this one, or
have its type, or be all that a one-clause wrapper stands for. The chain ends at a rule that takes
two steps at once, since neither is the whole of it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from susptype.judgments.clauses import Clause
from susptype.judgments.goals import Used
from susptype.judgments.program import Program
from susptype.syntax.shapes import spine, split_arrows
from susptype.syntax.terms import Const, Index, Lam, Term
from susptype.syntax.types import Type
from susptype.syntax.walk import preorder


def _parts(term: Term, binders: int) -> Iterator[tuple[Term, int]]:
    """Each subterm, with the number of binders around it."""

    def inside(part: tuple[Term, int]) -> list[tuple[Term, int]]:
        term, binders = part
        if isinstance(term, Lam):
            return [(term.body, binders + 1)]
        return [(child, binders) for child in term.children() if isinstance(child, Term)]

    return preorder((term, binders), inside)


def _levels(term: Term, binders: int) -> Iterator[int]:
    """The binder of each occurrence of a variable, numbered from the outermost."""
    parts = _parts(term, binders)
    return (around - part.index for part, around in parts if isinstance(part, Index))


def _variables(terms: Sequence[Term], binders: int) -> set[int]:
    """The variables that `terms` take from their `binders`."""
    return {level for term in terms for level in _levels(term, binders) if level < binders}


def _producers(clause: Clause) -> set[str]:
    """The constants in the premises that give a variable its value, for use somewhere else."""
    args = spine(clause.head)[1]
    inputs = _variables(args[: (len(args) + 1) // 2], clause.variables)
    everywhere = [(clause.head, clause.variables), *clause.conditions]
    counts = Counter(level for term, count in everywhere for level in _levels(term, count))
    shared = {level for level, count in counts.items() if count > 1} - inputs
    found = set()
    for condition, count in clause.conditions:
        for term, binders in _parts(condition, count):
            head, args = spine(term)
            if isinstance(head, Const) and _variables(args[1:], binders) & shared:
                found.add(head.name)
    return found


class Chains:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._leads_on = cache(self._is_step_of)

    def chain(self, proof: Sequence[Used]) -> list[tuple[Clause, Used]]:
        """The rules of a step, from the outermost, each with its use in the `proof`."""
        uses = [(use.by, use) for use in proof if isinstance(use.by, Clause)]
        roots = [number for number, (_, use) in enumerate(uses) if use.depth == 0]
        if not roots:
            return []
        first = next((n for n in roots if self._is_transition(uses[n][0].predicate)), roots[-1])
        premises: dict[int, list[int]] = {}
        path = [first]
        for number in range(first + 1, len(uses)):
            while path and uses[path[-1]][1].depth >= uses[number][1].depth:
                path.pop()
            if not path:
                break
            premises.setdefault(path[-1], []).append(number)
            path.append(number)
        chain = [first]
        while True:
            outer = uses[chain[-1]][0]
            steps = [
                n
                for n in premises.get(chain[-1], ())
                if self._leads_on(outer, uses[n][0].predicate)
            ]
            if not steps or uses[steps[0]][0].predicate in (
                uses[n][0].predicate for n in steps[1:]
            ):
                return [uses[number] for number in chain]
            chain.append(steps[0])

    def _domains(self, predicate: str) -> list[Type]:
        type_ = self._program.signature.type_of(predicate)
        return [] if type_ is None else split_arrows(type_)[0]

    def _is_transition(self, predicate: str) -> bool:
        """Whether its last arguments have the types of those before them."""
        domains = self._domains(predicate)
        halves = range(1, len(domains) // 2 + 1)
        return any(domains[-half:] == domains[-2 * half : -half] for half in halves)

    def _is_step_of(self, clause: Clause, premise: str) -> bool:
        """Whether a premise of `clause` with this predicate is a step, and no side condition."""
        if premise not in _producers(clause):
            return False
        if premise == clause.predicate:
            return True
        own, theirs = self._domains(clause.predicate), self._domains(premise)
        if self._is_transition(premise):
            is_wrapper = len(self._program.clauses_for(clause.predicate)) == 1
            if is_wrapper or theirs == own or (len(theirs) == 2 and theirs[0] in own):
                return True
        return clause.predicate in self._program.reached_from([premise])
