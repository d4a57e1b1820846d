"""Tells which of the variables that a clause uses only once look like slips.

Rules as papers write them have many such variables, as `N` in `step (if tt M N) M`. But when one
of two uses of a variable is mistyped, it leaves a pair of them, with the same type.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations

from susptype.formats.lambda_prolog.builtins import PROP
from susptype.formats.lambda_prolog.scope import Scope
from susptype.judgments.clauses import split
from susptype.reduce.conversion import normalize
from susptype.syntax.shapes import spine
from susptype.syntax.slips import stem
from susptype.syntax.terms import Term
from susptype.syntax.types import Type
from susptype.syntax.walk import metas
from susptype.typing.problem import Problem
from susptype.typing.solver import Namer, Solver, instantiate


class Variables:
    """The variables of a clause that is well typed. It is typed again only if that is needed."""

    def __init__(self, clause: Term, scope: Scope) -> None:
        self._clause, self._scope = clause, scope

    @cached_property
    def _types(self) -> dict[str, Type]:
        problem = Problem(self._clause, self._scope.unrestricted(), expected=PROP, flexible=True)
        return problem.solve().assumptions.logical

    def fits(self, name: str, other: Type) -> bool:
        """Whether something of the type `other` could stand in the place of the variable `name`."""
        own = self._types[name]
        return Solver(Namer()).attempt(instantiate(own, {}), instantiate(other, {}))

    def _parts(self) -> Iterator[tuple[bool, Term]]:
        """Each argument of the head, and each condition, after whether it is of the head."""
        for clause in split(normalize(self._clause), 0, self._scope.signature.interpreted):
            yield from ((True, argument) for argument in spine(clause.head)[1])
            yield from ((False, call.term) for call in clause.prepared().calls)

    def pairs(self, lone: Sequence[str]) -> Iterator[tuple[str, str]]:
        """The pairs among `lone` that were probably meant to be one variable.

        One is in the head and the other in a condition; or they are named alike, as `M` and `M1`
        are. Two that stand side by side, as in `value (pair V1 V2)`, are meant to differ.
        """
        if len(lone) < 2:
            return
        places = {
            meta.name: (is_head, number)
            for number, (is_head, part) in enumerate(self._parts())
            for meta in metas(part)
        }
        for a, b in combinations([name for name in lone if name in places], 2):
            is_across = places[a][0] != places[b][0]
            is_alike = places[a] != places[b] and stem(a) == stem(b)
            if (is_across or is_alike) and self.fits(a, self._types[b]):
                yield a, b
