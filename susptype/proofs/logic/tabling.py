"""Decides goals at which a depth-first search would repeat itself for ever, as under subsumption.

Each call gets a table of answers, and the tables are filled again until none grows. Whatever cannot
be followed exactly is taken to succeed: a cut, a mode, a `not`, an equation that is no pattern, a
very deep term. So "no derivation" is certain, and "a derivation" is certain if none of those was
met.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from susptype.proofs.kernel.derivations import Goal
from susptype.proofs.kernel.terms import LAMBDA, Expr, Role, Var, leaf, substitute, variables
from susptype.proofs.kernel.theory import EQUALS, FAIL, TRUE, Theory, predicate_of
from susptype.proofs.kernel.unification import NOTHING, Solution, has_role
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.deriving import renamed
from susptype.proofs.logic.resolving import BY_FORM, COMPOUND, Found, Resolver
from susptype.proofs.logic.tuning import TUNING

#: The head of a call: an atom, and then the assumptions that matter to it.
_CALL = " call"


def height(term: Expr) -> int:
    return 1 + max(map(height, term[1]), default=0)


class Tables(Resolver):
    """Spends at most `steps` of the `budget`, and follows terms to a height of `deepest`.

    Of what an answer puts for an unknown it keeps no more than the height `detail`. The lower that
    is, the fewer answers there are. It keeps no derivations of atoms, and has no bound on depth.
    """

    def __init__(
        self, theory: Theory, budget: Budget, steps: int, deepest: int, detail: int | None = None
    ) -> None:
        super().__init__(theory, budget, fresh=1_000_000, price=TUNING.tabled_cost)
        self._steps, self._deepest, self._detail = steps, deepest, detail or deepest
        self._answers: dict[Expr, list[Expr]] = {}
        self._visited: set[Expr] = set()
        self._has_grown = self._is_rough = False

    def decide(self, goal: Expr) -> bool | None:
        """Whether `goal` has a derivation, or None if that is left open."""
        with self.budget.at_most(self._steps):
            while True:
                self._visited, self._has_grown = set(), False
                for _, solution in self.solve(Goal(goal), 0, NOTHING):
                    return None if self._is_rough or solution.stuck else True
                if not self._has_grown:
                    return False
        return None

    def first_of(self, goals: Sequence[Goal], solution: Solution) -> int:
        """The first that has an argument which is no unknown, since that has fewer answers."""
        for place, goal in enumerate(goals):
            formula = solution.of(goal.formula)
            is_bare = all(has_role(arg[0], Role.UNKNOWN) for arg in formula[1])
            if not (predicate_of(formula) and is_bare):
                return place
        return 0

    def solve(self, goal: Goal, depth: int, solution: Solution) -> Found:
        formula = solution.of(goal.formula)
        head, args = formula = self.theory.computed(formula) or formula
        if predicate_of(formula) in self.theory.rules:  # an instance may name any other predicate
            self._is_rough |= head in self.theory.matching
            yield from self._call(goal.then(formula), solution)
        elif head in COMPOUND:
            yield from self.by_form(goal.then(formula), depth, solution)
        elif head == EQUALS:
            if (found := self.unified(args[0], args[1], solution)) is not None:
                yield BY_FORM, found
        elif formula != FAIL:
            self._is_rough |= formula != TRUE
            yield BY_FORM, solution

    def _pruned(self, term: Expr, room: int, names: tuple[Var, ...]) -> Expr:
        """`term`, with unknowns for the parts that lie too deep."""
        if height(term) <= room:
            return term
        if room <= 1 or term[0] == LAMBDA or isinstance(term[0], Var):
            self._is_rough = True
            return self.unknown("", names)
        return (term[0], tuple(self._pruned(arg, room - 1, names) for arg in term[1]))

    def _coarse(self, asked: Expr, found: Expr, names: tuple[Var, ...]) -> Expr:
        """`found`, which is an instance of `asked`, with less detail where that has an unknown."""
        if has_role(asked[0], Role.UNKNOWN):
            return self._pruned(found, self._detail, names)
        if asked == found or not (asked[0] == _CALL or predicate_of(asked)):
            return found
        pairs = zip(asked[1], found[1], strict=True)
        return (found[0], tuple(self._coarse(own, other, names) for own, other in pairs))

    def _general(self, call: Expr, names: tuple[Var, ...]) -> Expr:
        """A call or an answer as a table has it. An assumed rule is kept whole."""
        parts = (self._pruned(p, self._deepest, names) if predicate_of(p) else p for p in call[1])
        return renamed((_CALL, tuple(parts)), Role.UNKNOWN)

    def _call(self, goal: Goal, solution: Solution) -> Found:
        context = self.theory.relevant(list(map(solution.of, goal.context)), goal.formula)
        call = (_CALL, (goal.formula, *dict.fromkeys(context)))
        used = [variable for variable in variables(call) if variable.role is Role.LOCAL]
        names = tuple(Var(number, "x", Role.LOCAL) for number in range(len(used)))
        key = self._general(substitute(call, dict(zip(used, map(leaf, names), strict=True))), names)
        if key not in self._visited:
            self._visited.add(key)
            self._fill(key, names)
        for answer in self._answers[key]:  # this sees the answers that are added meanwhile
            own = (variable for variable in variables(answer) if variable.role is Role.UNKNOWN)
            values = {old: self.unknown("", ()) for old in own}
            values |= zip(names, map(leaf, used), strict=True)
            if (found := self.unified(substitute(answer, values), call, solution)) is not None:
                yield BY_FORM, found

    def _by_assumption(self, number: int, goal: Goal) -> Found:
        last, head, needs = self.assumption(number, goal)
        if (found := self.unified(head, goal.formula)) is not None:
            yield from self.by_step(last, needs, 0, found)

    def _fill(self, key: Expr, names: tuple[Var, ...]) -> None:
        answers = self._answers.setdefault(key, [])
        atom, *context = key[1]
        goal = Goal(atom, names, tuple(context))
        if key in answers:  # no answer is more general than the call itself
            return
        assumed = (self._by_assumption(number, goal) for number in range(len(context)))
        fitting = self.theory.fitting(atom, Role.UNKNOWN)
        ruled = (self.by_rule(number, goal, 0, NOTHING) for number in fitting)
        for _, solution in chain.from_iterable(chain(assumed, ruled)):
            self._is_rough |= bool(solution.stuck)
            self._add(answers, self._general(self._coarse(key, solution.of(key), names), names))
            if key in answers:
                return

    def _add(self, answers: list[Expr], answer: Expr) -> None:
        if answer in answers:
            return
        frozen = renamed(answer, Role.UNIVERSAL)
        general = (old for old in answers if any(v.role is Role.UNKNOWN for v in variables(old)))
        matches = (self.unified(old, frozen) for old in general)
        if not any(match is not None and not match.stuck for match in matches):
            answers.append(answer)
            self._has_grown = True
