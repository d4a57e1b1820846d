"""A judgment that generated terms must satisfy."""

from __future__ import annotations

from functools import lru_cache

from susptype.hoas.goals import Goal, Goals
from susptype.hoas.language import Language
from susptype.judgments.engine import Search
from susptype.judgments.interface import NO_PREMISES, Theorem
from susptype.proofs.counterexamples.deciding import Decider
from susptype.proofs.logic.budget import Budget
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.support.errors import Undecided, UsageError
from susptype.syntax.terms import Meta, Term
from susptype.syntax.walk import erase_types, metas

#: The inferences, for each node of an unfinished term, in which its goal may fail.
_INFERENCES = 6


class Condition:
    """`goal` speaks of the term by the meta variable `name`. Its other ones are existential."""

    def __init__(self, language: Language, goal: Goal, name: str) -> None:
        posed = Goals(language, {"where": goal})
        judgments = posed.module.judgments()
        [typed] = judgments.goals(*posed.goals)
        self._goal, self._name = normalize(erase_types(typed, keep_ground=True)), name
        if Meta(name) not in metas(self._goal):
            raise UsageError("the goal that `where` gives must have the term that it was given")
        self._program = judgments.program([typed])
        self._decider = Decider(self._program, Theorem("", NO_PREMISES, typed, "", None), Budget())
        #: The constants that the module keeps to itself.
        self.hidden = self._program.hidden
        #: Hypothesis draws many terms that begin alike, above all while it shrinks one.
        self.outlook = lru_cache(maxsize=2048)(self._outlook)

    def _about(self, term: Term) -> Term:
        return normalize(replace_metas(self._goal, {self._name: term}))

    def _outlook(self, unfinished: Term, size: int) -> bool | None:
        """False only if the goal holds of no instance of `unfinished`.

        None if it has failed, but by way of a built-in or a cut, which an instance may yet pass.
        """
        if self._program.modes:  # an unknown input fails where a known one need not
            return True
        search = Search(self._program, _INFERENCES * (size + 2))
        try:
            search.start(self._about(unfinished))
            if search.solve() or search.incomplete:
                return True
            return None if search.impure else False
        except Undecided:
            return True

    def holds(self, term: Term) -> bool:
        """Raises `Undecided` if that is left open."""
        answer = self._decider.decide(self._about(term))
        if answer is None:
            text = self._program.notation.show(term)
            raise Undecided(f"`where` is not settled for `{text}`: {self._decider.reason}")
        return answer
