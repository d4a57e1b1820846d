"""Which of the clauses in the proof of a step are its rules: the congruences, and then the axiom.

Nothing marks a premise as a step, so this goes by its form. It only explains, and decides nothing.
In `step (app V N) (app V N') :- value V, step N N'` the chain goes on at the second premise, which
has the conclusion's predicate. A premise with another predicate must give a result, and that
predicate must call this one, or have its type, or be all that a one-clause wrapper stands for.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

from susptype.judgments.clauses import Clause
from susptype.judgments.goals import Used
from susptype.judgments.program import Program
from susptype.syntax.shapes import spine, split_arrows
from susptype.syntax.terms import Const, Index, Lam, Term
from susptype.syntax.types import Type
from susptype.syntax.walk import constants_of, preorder


def _parts(term: Term, binders: int) -> Iterator[tuple[Term, int]]:
    """Each subterm, with the number of binders around it."""

    def inside(part: tuple[Term, int]) -> list[tuple[Term, int]]:
        term, binders = part
        if isinstance(term, Lam):
            return [(term.body, binders + 1)]
        return [(child, binders) for child in term.children() if isinstance(child, Term)]

    return preorder((term, binders), inside)


def _variables(terms: Sequence[Term], binders: int) -> set[int]:
    """The variables that `terms` take from their `binders`, numbered from the outermost."""
    parts = (part for term in terms for part in _parts(term, binders))
    levels = (around - term.index for term, around in parts if isinstance(term, Index))
    return {level for level in levels if level < binders}


def _producers(clause: Clause) -> set[str]:
    """The constants in the premises that are given a variable which the inputs do not have."""
    args = spine(clause.head)[1]
    inputs = _variables(args[: (len(args) + 1) // 2], clause.variables)
    found = set()
    for condition, count in clause.conditions:
        for term, binders in _parts(condition, count):
            head, args = spine(term)
            if isinstance(head, Const) and _variables(args[1:], binders) - inputs:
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
        chain = [uses[first]]
        for clause, use in uses[first + 1 :]:
            outer, depth = chain[-1][0], chain[-1][1].depth
            if use.depth <= depth:
                break
            if use.depth == depth + 1 and self._leads_on(outer, clause.predicate):
                chain.append((clause, use))
        return chain

    def _clauses(self, predicate: str) -> list[Clause]:
        indexes = [self._program.index, *self._program.imported.values()]
        return [clause for index in indexes for clause in index.of(predicate)]

    def _domains(self, predicate: str) -> list[Type]:
        type_ = self._program.signature.type_of(predicate)
        return [] if type_ is None else split_arrows(type_)[0]

    def _is_transition(self, predicate: str) -> bool:
        """Whether its last arguments have the types of those before them."""
        domains = self._domains(predicate)
        halves = range(1, len(domains) // 2 + 1)
        return any(domains[-half:] == domains[-2 * half : -half] for half in halves)

    def _calls(self, caller: str, predicate: str) -> bool:
        reached, todo = {caller}, [caller]
        while todo and predicate not in reached:
            clauses = self._clauses(todo.pop())
            new = constants_of(goal for c in clauses for goal, _ in c.conditions) - reached
            reached |= new
            todo += new
        return predicate in reached

    def _is_step_of(self, clause: Clause, premise: str) -> bool:
        """Whether a premise of `clause` with this predicate is a step, and no side condition."""
        if premise == clause.predicate:
            return True
        if premise not in _producers(clause):
            return False
        own, theirs = self._domains(clause.predicate), self._domains(premise)
        if self._is_transition(premise):
            is_wrapper = len(self._clauses(clause.predicate)) == 1
            if is_wrapper or theirs == own or (len(theirs) == 2 and theirs[0] in own):
                return True
        return self._calls(premise, clause.predicate)
