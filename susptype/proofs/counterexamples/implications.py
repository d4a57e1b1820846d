"""Whether a premise that is an implication holds, once the theorem's variables have values.

Take `look X G A ==> look X H A`, with lists for `G` and `H`. Running `look X G A` does not give all
the `X` at which it holds, if a clause says `not (X = Y)` while `X` is unknown. So it is run as if
every `not` succeeded and no cut did anything. That gives candidates, which cover every true
instance. The implication holds if that search ends, and the conclusion holds at each candidate.

It is also enough that the premises have no derivation, or that the conclusion holds whatever they
say. An instance counts only if the implication is certainly true there, in the empty context.
"""

from __future__ import annotations

import copy
from collections.abc import Iterator
from itertools import islice, product

from susptype.judgments.answers import answer_of
from susptype.judgments.clauses import conjunction_of, conjuncts_of
from susptype.judgments.engine import Search
from susptype.judgments.interface import Implication
from susptype.judgments.program import Program, is_private
from susptype.proofs.counterexamples.deciding import Decider, new_constants, next_proof
from susptype.proofs.counterexamples.filling import Filler
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.tuning import TUNING
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.reduce.values import WILDCARD
from susptype.support.errors import LimitExceeded, Undecided
from susptype.support.limits import MAX_INSTANCE
from susptype.syntax.terms import App, Meta, Term
from susptype.syntax.walk import constants_of, metas, substitute_types, type_variables
from susptype.typing.problem import Problem

#: The built-ins that may fail, or cut a proof off, at an unknown but not at its instances.
_UNSTEADY = ("not", "!", "term_to_string")


def _relaxed(program: Program) -> Program:
    """One in which a goal's answers cover all the instances of it that `program` proves."""
    relaxed = copy.copy(program)
    relaxed.builtin = {
        name: "true" if does in _UNSTEADY else does for name, does in program.builtin.items()
    }
    relaxed.modes, relaxed.passes_cuts = {}, False
    # A proof may use the implication at a hidden constant, unless an import keeps that to itself.
    relaxed.hidden = {name for names in program.brought.values() for name in names}
    return relaxed


def _at(implication: Implication, values: dict[str, Term]) -> Implication:
    given, then = (normalize(replace_metas(side, values)) for side in implication[:2])
    return implication._replace(given=given, then=then)


def _renamed(implication: Implication) -> Implication:
    """An answer has no value for a `_`, and its unknowns may take any name that has no space."""
    names = {name: f"some {name}" for name in implication.existential}
    names |= {name: f"Own{number}" for number, name in enumerate(implication.universal)}
    return _at(implication, {o: Meta(n) for o, n in names.items() if not o.startswith(WILDCARD)})


def _unknowns(case: Implication) -> list[str]:
    """The variables that an answer has left open."""
    return [meta.name for meta in metas(App(case.given, case.then)) if " " not in meta.name]


def hints(implications: tuple[Implication, ...], copies: int) -> list[Term]:
    """Goals whose proofs suggest values at which the implications hold, and not just vacuously."""
    goals: list[Term] = []
    for each, number in product(implications, range(copies)):
        own = (name for name in (*each.universal, *each.existential) if " " not in name)
        goals += _at(each, {name: Meta(f"{name} {number}") for name in own})[:2]
    return goals


class Implications:
    """Decides implications in which only their own variables are left, in the empty context."""

    def __init__(self, decider: Decider, filler: Filler, budget: Budget) -> None:
        self._decider, self._filler, self._budget = decider, filler, budget
        self._program, self._relaxed = decider.program, _relaxed(decider.program)
        self._known: dict[Implication, tuple[bool | None, str]] = {}
        #: Why the last implication that was left open was so.
        self.reason = ""

    def decide(self, implications: tuple[Implication, ...]) -> bool | None:
        """Whether all of them hold, or None if that is left open."""
        answer: bool | None = True
        for implication in implications:
            if implication not in self._known:
                self._known[implication] = self._decide(_renamed(implication))
            holds, reason = self._known[implication]
            if holds is False:
                return False
            if holds is None:
                answer, self.reason = None, reason
        return answer

    def _decide(self, implication: Implication) -> tuple[bool | None, str]:
        if set(conjuncts_of(implication.then)) <= set(conjuncts_of(implication.given)):
            return True, ""
        reason = ""
        try:
            for case in self._candidates(implication):
                holds = self._holds(case)
                if holds is False:
                    return False, ""
                if holds is None:
                    reason = "its conclusion was not settled at an answer to its premises"
        except Undecided as error:
            if self._holds_in_general(implication) or self._decider.has_no_proof(implication.given):
                return True, ""
            reason = f"not all the answers to its premises were found: {error.message}"
        return (None if reason else True), reason

    def _candidates(self, implication: Implication) -> Iterator[Implication]:
        """Instances that cover all those whose premises hold. Raises `Undecided` if some lack."""
        search = Search(self._relaxed, TUNING.candidate_inferences)
        try:
            search.start(implication.given)
            for _ in range(TUNING.candidates):
                if not next_proof(search):
                    break
                # To pass over an answer's constraints only makes it more general.
                values = answer_of(search, implication.given, max_size=MAX_INSTANCE).bindings
                names = constants_of(values.values())
                carried = self._program.types.carried
                if carried and any(name in carried or is_private(name) for name in names):
                    raise Undecided("an answer does not show the types that clauses select by")
                self._budget.charge(2 + sum(value.size for value in values.values()) // 12)
                yield _at(implication, values)
            else:
                raise Undecided(f"the search stopped after {TUNING.candidates} of them")
        except LimitExceeded:
            raise Undecided("the search for them had no end") from None
        finally:
            self._budget.charge(TUNING.inference_cost * search.work)
        if search.incomplete:
            raise Undecided("a branch of the search was given up")

    def _holds(self, case: Implication) -> bool | None:
        unknowns = _unknowns(case)
        if not unknowns:
            return self._holds_at(case)
        if self._holds_in_general(case):
            return True
        if any(self._holds_at(ground) is False for ground in self._groundings(case, unknowns)):
            return False
        return None

    def _holds_at(self, ground: Implication) -> bool | None:
        then = self._decider.decide(ground.then)
        if then:
            return True
        given = self._decider.decide(ground.given)
        if given is False:
            return True
        return False if given and then is False else None

    def _holds_in_general(self, case: Implication) -> bool:
        then = replace_metas(case.then, new_constants(_unknowns(case)))
        if then == case.then:
            return bool(self._decider.decide(then))
        return not self._program.types.carried and self._decider.has_pure_proof(then)

    def _groundings(self, case: Implication, unknowns: list[str]) -> Iterator[Implication]:
        filler = self._filler
        typing = Problem(conjunction_of(case[:2]), filler.signature).attempt()
        if typing is None:
            return
        choices = []
        for name in unknowns:
            type_ = typing.assumptions.logical[name]
            settled = substitute_types(type_, dict.fromkeys(type_variables(type_), filler.types[0]))
            choices.append(filler.inhabitants(settled)[:3])
        for picked in islice(product(*choices), TUNING.candidate_groundings):
            yield _at(case, dict(zip(unknowns, picked, strict=True)))
