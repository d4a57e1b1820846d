"""Looks for a ground counterexample to a theorem, first in the cases that have no proof."""

from __future__ import annotations

from collections.abc import Sequence

from susptype.judgments.falsification import Falsifier, Instance
from susptype.judgments.interface import Theorem
from susptype.judgments.program import Program
from susptype.proofs.theorems.terms import Expr
from susptype.proofs.theorems.theory import Statement
from susptype.proofs.theorems.wording import as_term
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.support.errors import IllTyped, Undecided
from susptype.syntax.terms import Meta
from susptype.syntax.walk import constants_of

#: The inferences for one case, and how many cases are aimed at.
_AIMED, _AIMS = 2_500, 8


class Refuter:
    def __init__(
        self, program: Program, theorem: Theorem, statement: Statement, deadline: float
    ) -> None:
        self._deadline = deadline
        self._program, self._theorem, self._statement = program, theorem, statement
        self._tried: set[tuple[Expr, ...]] = set()
        self.found: Instance | None = None

    def _search(self, shapes: Instance, budget: int) -> bool:
        program, theorem = self._program, self._theorem
        whole = Falsifier(program, theorem.given, theorem.then, 0, self._deadline)
        given, then = (normalize(replace_metas(g, shapes)) for g in (whole.given, whole.then))
        try:
            inner = Falsifier(program, given, then, 0, self._deadline).run(budget).counterexample
            if inner is not None and shapes:
                values = {name: normalize(replace_metas(v, inner)) for name, v in shapes.items()}
                holds = whole.decide(whole.given, values), whole.decide(whole.then, values)
                inner = whole.shrink(values) if holds == (True, False) else None
        except (Undecided, IllTyped):
            return False
        self.found = inner
        return inner is not None

    def aim(self, cases: Sequence[tuple[Expr, ...]]) -> bool:
        """Each of `cases` has what the statement's variables have become in it."""
        for values in cases:
            if values in self._tried or len(self._tried) >= _AIMS:
                continue
            self._tried.add(values)
            shapes = {
                variable.name: self._program.types.plain(
                    as_term(value, lambda v: Meta(f"{v.number}"))
                )
                for variable, value in zip(self._statement.variables, values, strict=True)
                if " " not in variable.name
            }
            is_hidden = constants_of(shapes.values()) & self._program.hidden
            if not is_hidden and self._search(shapes, _AIMED):
                return True
        return False

    def anywhere(self, budget: int) -> bool:
        return self._search({}, budget)
