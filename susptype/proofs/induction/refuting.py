"""Looks for a ground counterexample to a theorem, first in the cases that have no proof."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property

from susptype.judgments.interface import Judgments, Theorem
from susptype.judgments.phrases import Phrase, Shown
from susptype.judgments.program import Program
from susptype.proofs.counterexamples.deciding import Translated
from susptype.proofs.counterexamples.falsifier import Falsifier
from susptype.proofs.counterexamples.result import Instance
from susptype.proofs.induction.wording import as_term
from susptype.proofs.kernel.terms import Expr, Var
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.tuning import TUNING
from susptype.proofs.results import Refutation
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.support.collector import PausedCollector
from susptype.support.errors import IllTyped, Undecided
from susptype.syntax.terms import Meta
from susptype.syntax.walk import constants_of, metas


def shape_of(program: Program, variables: Sequence[Var], values: Sequence[Expr]) -> Instance | None:
    """What a case says of a theorem's variables, unless that names a hidden constant."""
    numbers: dict[Var, int] = {}

    def unknown(variable: Var) -> Meta:
        return Meta(str(numbers.setdefault(variable, len(numbers))))

    shape = {
        variable.name: program.types.plain(as_term(value, unknown))
        for variable, value in zip(variables, values, strict=True)
        if " " not in variable.name
    }
    return None if constants_of(shape.values()) & program.hidden else shape


class Refuter:
    """Each search says whether a counterexample has been found. None goes on after `deadline`."""

    def __init__(self, program: Callable[[], Program], theorem: Theorem, deadline: float) -> None:
        self._whole_program, self._theorem = program, theorem
        self.budget = Budget(deadline=deadline)
        self._tried: set[tuple[Expr, ...]] = set()
        self._longest = 0
        self.found: Instance | None = None
        #: The prover's translation of the theorem, once it has one.
        self.translated: Translated | None = None

    @cached_property
    def _program(self) -> Program:
        return self._whole_program().as_seen_by(self._theorem.given, self._theorem.then)

    def _new_falsifier(self) -> Falsifier:
        return Falsifier(self._program, self._theorem, 0, self.budget, self.translated)

    @cached_property
    def _aiming(self) -> Falsifier:
        return self._new_falsifier()

    @cached_property
    def _roaming(self) -> Falsifier:
        """It has a falsifier of its own, so that it takes the steps that `falsify` starts with."""
        return self._new_falsifier()

    def _look(
        self, search: Callable[[], Instance | None], falsifier: Callable[[], Falsifier]
    ) -> bool:
        with suppress(Undecided, IllTyped), PausedCollector():
            self.found = self.budget.run(search)
            if self.found is not None:
                self._falsifier = falsifier()
                self._result = self._falsifier.finish(self.found)
                self.found = self._result.counterexample
        return self.found is not None

    def aim(self, variables: Sequence[Var], cases: Sequence[tuple[Expr, ...]]) -> bool:
        """Each of `cases` has what the statement's `variables` have become in it."""

        def search() -> Instance | None:
            for values in cases:
                if values in self._tried or len(self._tried) >= TUNING.aimed_cases:
                    continue
                self._tried.add(values)
                shape = shape_of(self._program, variables, values)
                if shape is not None:
                    found = self._aiming.search_within(shape, TUNING.aimed_steps)
                    if found is not None:
                        return found
            return None

        return self._look(search, lambda: self._aiming)

    def anywhere(self, steps: int) -> bool:
        """Go on with the search among all instances, until it has had so many `steps` in all."""
        more, self._longest = steps - self._longest, max(steps, self._longest)

        def search() -> Instance | None:
            found = self._roaming.search(more)
            return self._roaming.round_off(more) if found is None else found

        return more > 0 and self._look(search, lambda: self._roaming)

    def sample(self) -> bool:
        """Run the theorem on the engine alone, at a small and fixed sample of its instances."""
        return self._look(lambda: self._aiming.sample(TUNING.sample_steps), lambda: self._aiming)

    def refutation(self, judgments: Judgments, path: str) -> Refutation:
        """In the goal that replays it, a `pi` stands for each new constant."""
        assert self.found is not None
        falsifier, instance = self._falsifier, self.found
        then = falsifier.program.runnable(normalize(falsifier.failing(instance).then))
        then, new = falsifier.program.as_written(then), self._result.constants
        goal, problem = judgments.show(then), "the premises hold here, and the conclusion fails"
        if new:
            own = {meta.name: Meta(f"X{n}'") for n, meta in enumerate(metas(then))}
            binders = [
                *(f"pi {name}\\" for name in new),
                *(f"sigma {m.name}\\" for m in own.values()),
            ]
            goal = f"{' '.join(binders)} ({judgments.show(replace_metas(then, own))})"
            names = ", ".join(f"{name} : {judgments.show(type_)}" for name, type_ in new.items())
            problem += f", with the new {'constants' if len(new) > 1 else 'constant'} {names}"
        if self._result.reason:
            problem += f", {self._result.reason}"
        if falsifier.failing(instance).is_endless:
            problem += "; it has no derivation, but `query` may search for one without end"
        return Refutation(
            problem,
            shlex.join(["susptype", "query", path, f" {goal}" if goal.startswith("-") else goal]),
            values=instance,
            texts={name: Phrase(Shown(judgments.show(v), v)) for name, v in instance.items()},
        )
