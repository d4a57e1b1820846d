"""Looks for a ground counterexample to a theorem, first in the cases that have no proof."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from functools import cached_property

from susptype.judgments.interface import Judgments, Theorem
from susptype.judgments.program import Program
from susptype.proofs.counterexamples.falsifier import Falsifier
from susptype.proofs.counterexamples.result import Instance
from susptype.proofs.results import Refutation
from susptype.proofs.theorems.terms import Expr, Var
from susptype.proofs.theorems.wording import as_term
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.support.collector import PausedCollector
from susptype.support.errors import IllTyped, Undecided
from susptype.syntax.terms import Meta
from susptype.syntax.walk import constants_of, metas

#: The budget for one case, and how many cases are aimed at.
_AIMED, _AIMS = 2_500, 8


class Refuter:
    def __init__(
        self, program: Program, theorem: Theorem, variables: Sequence[Var], deadline: float
    ) -> None:
        self._program, self._theorem, self._variables = program, theorem, variables
        self._deadline = deadline
        self._tried: set[tuple[Expr, ...]] = set()
        self.found: Instance | None = None

    @cached_property
    def _falsifier(self) -> Falsifier:
        return Falsifier(self._program, self._theorem.given, self._theorem.then, 0, self._deadline)

    def _search(self, shapes: Instance, budget: int) -> bool:
        try:
            with PausedCollector():
                found = self._falsifier.search(budget, shapes)
                self.found = None if found is None else self._falsifier.finish(found).counterexample
        except (Undecided, IllTyped):
            return False
        return self.found is not None

    def aim(self, cases: Sequence[tuple[Expr, ...]]) -> bool:
        """Each of `cases` has what the statement's variables have become in it."""
        for values in cases:
            if values in self._tried or len(self._tried) >= _AIMS:
                continue
            self._tried.add(values)
            terms = (as_term(value, lambda v: Meta(str(v.number))) for value in values)
            shapes = {
                variable.name: self._program.types.plain(term)
                for variable, term in zip(self._variables, terms, strict=True)
                if " " not in variable.name
            }
            is_hidden = constants_of(shapes.values()) & self._program.hidden
            if not is_hidden and self._search(shapes, _AIMED):
                return True
        return False

    def anywhere(self, budget: int) -> bool:
        return self._search({}, budget)

    def refutation(self, judgments: Judgments, path: str) -> Refutation:
        """In the goal that replays it, a `pi` stands for each new constant."""
        instance, new = self.found or {}, self._falsifier.result.constants
        then = normalize(replace_metas(self._falsifier.then, instance))
        goal = judgments.show(then)
        if new:
            own = {meta.name: Meta(f"X{n}'") for n, meta in enumerate(metas(then))}
            binders = [
                *(f"pi {name}\\" for name in new),
                *(f"sigma {m.name}\\" for m in own.values()),
            ]
            goal = f"{' '.join(binders)} ({judgments.show(replace_metas(then, own))})"
        names = (f"{name} : {judgments.show(type_)}" for name, type_ in new.items())
        where = f", with the new constant{'s' * (len(new) > 1)} {', '.join(names)}" * bool(new)
        return Refutation(
            f"the premises hold here, and the conclusion fails{where}",
            shlex.join(["susptype", "query", path, " " * goal.startswith("-") + goal]),
            values=instance,
            texts={name: judgments.show(value) for name, value in instance.items()},
        )
