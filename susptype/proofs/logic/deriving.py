"""Searches for the derivation of a goal from the hypotheses, whose variables are frozen."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from susptype.proofs.kernel.derivations import Goal, is_evident, may_use
from susptype.proofs.kernel.sequents import Hypothesis, Sequent
from susptype.proofs.kernel.terms import (
    LAMBDA,
    Expr,
    Role,
    Var,
    abstract,
    leaf,
    substitute,
    variables,
)
from susptype.proofs.kernel.theory import EQUALS, Theory, predicate_of
from susptype.proofs.kernel.trees import By, Derivation
from susptype.proofs.kernel.unification import NOTHING, Solution, has_role
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.resolving import BY_FORM, COMPOUND, Found, Resolver
from susptype.proofs.logic.tuning import TUNING

_GOAL = " goal"


def renamed(term: Expr, role: Role) -> Expr:
    """`term` with its unknowns numbered in order, and given `role`."""
    own = (variable for variable in variables(term) if variable.role is Role.UNKNOWN)
    return substitute(term, {old: leaf(Var(n, "", role)) for n, old in enumerate(own)})


def may_unify(first: Expr, second: Expr) -> bool:
    """False if the terms clash somewhere outside their unknowns, local names and abstractions."""
    todo = [(first, second)]
    while todo:
        (head, args), (other, others) = todo.pop()
        if head == other:
            if args and not has_role(head, Role.UNKNOWN):
                todo += zip(args, others, strict=False)
        elif not (_is_loose(head) or _is_loose(other)):
            return False
    return True


def _is_loose(head: object) -> bool:
    return (
        head.role >= Role.LOCAL
        if isinstance(head, Var)
        else head == LAMBDA or isinstance(head, int)
    )


def is_closed(*terms: Expr) -> bool:
    todo = list(terms)
    while todo:
        head, args = todo.pop()
        if isinstance(head, Var) and head.role is Role.UNKNOWN:
            return False
        todo += args
    return True


def final(term: Expr, solution: Solution) -> Expr:
    """`term` as a proof has it. An unknown that nothing has settled may be any term at all."""
    term = solution.of(term)
    left = (variable for variable in variables(term) if variable.role is Role.UNKNOWN)
    return substitute(term, {v: leaf(v._replace(role=Role.UNIVERSAL)) for v in left})


def finished(derivation: Derivation, solution: Solution) -> Derivation:
    return derivation._replace(
        terms=tuple(final(term, solution) for term in derivation.terms),
        parts=tuple(finished(part, solution) for part in derivation.parts),
    )


def _usefulness(known: Hypothesis) -> int:
    """Of two hypotheses that say the same, an induction may need the one with a size."""
    return 0 if known.size is None else -1 - known.size.is_smaller


class Deriver(Resolver):
    """It deepens its search step by step, and remembers the goals that have no unknowns."""

    def __init__(self, theory: Theory, sequent: Sequent, budget: Budget) -> None:
        super().__init__(theory, budget, sequent.fresh)
        self.sequent = sequent
        #: Whether the bound on depth has held the search back.
        self.was_cut = False
        #: For each goal without unknowns: its derivation, or the depth at which it has none.
        self._derived: dict[Goal, Derivation] = {}
        self.missed: dict[Goal, int] = {}
        #: The other goals that have been sought: atoms with unknowns, equations and negations.
        self.sought: list[Goal] = []
        self._open: set[tuple[Expr, frozenset[Expr]]] = set()
        #: The same for atoms with unknowns, up to the names of those.
        self._failed: dict[Expr, int] = {}
        self._active: Counter[Expr] = Counter()
        self.by_head: dict[object, list[Hypothesis]] = {}
        for known in sorted(sequent.hypotheses.values(), key=_usefulness):
            self.by_head.setdefault(known.formula[0], []).append(known)

    def settled(self, solution: Solution | None) -> Solution | None:
        """Guess a solution of the stuck equations: an unknown abstracts its arguments, or not."""
        if solution is None or not solution.stuck:
            return solution
        for (head, args), other in (solution.stuck[0], solution.stuck[0][::-1]):
            if isinstance(head, Var) and head.role is Role.UNKNOWN and head not in variables(other):
                names = [self.variable("x", Role.LOCAL) for _ in args]
                for body in (_replaced(other, dict(zip(args, names, strict=True))), other):
                    guess = self.unified(leaf(head), abstract(names, body), solution)
                    is_new = guess is not None and head in guess.bindings
                    if is_new and (found := self.settled(guess)) is not None:
                        return found
        return None

    def deepening(
        self, goals: Sequence[Goal], start: Solution, most: int
    ) -> Iterator[tuple[tuple[Derivation, ...], Solution]]:
        """The solutions of `goals`, at the least depth up to `most` that has any."""
        for depth in (depth for depth in TUNING.depths if depth <= most):
            self.was_cut = is_found = False
            self._active.clear()
            for derivations, solution in self.each(goals, depth, start):
                if (settled := self.settled(solution)) is not None:
                    is_found = True
                    yield derivations, settled
            if is_found or not self.was_cut:
                return

    def first(self, goal: Goal, steps: int, depth: int = TUNING.depths[-1]) -> Derivation | None:
        with self.budget.at_most(steps):
            for (derivation,), solution in self.deepening([goal], NOTHING, depth):
                return finished(derivation, solution)
        return None

    def clauses_for(self, atom: Expr) -> int:
        """How many clauses may fit `atom`."""
        return len(self.theory.fitting(atom, Role.UNKNOWN))

    def _breadth(self, atom: Expr, goal: Goal) -> tuple[int, int]:
        """How much choice the search for `atom` leaves. Having none at all is best."""
        known = [other.formula for other in self.by_head.get(atom[0], ())]
        known += (
            clause for clause in goal.context if clause[0] == atom[0] or not predicate_of(clause)
        )
        facts = sum(not predicate_of(other) or may_unify(other, atom) for other in known)
        clauses = self.clauses_for(atom)
        if not clauses:
            return -1, facts
        is_bare = all(has_role(head, Role.UNKNOWN) for head, _ in atom[1])
        return int(is_bare), (facts or 3) + 2 * clauses

    def first_of(self, goals: Sequence[Goal], solution: Solution) -> int:
        """An equation leaves no choice, and neither does a goal without unknowns."""
        scores: list[tuple[int, int]] = []
        for goal in goals:
            formula = solution.of(goal.formula)
            if formula[0] == EQUALS:
                return len(scores)
            if is_closed(formula):
                scores.append((-1, 1))
            elif predicate_of(formula):
                scores.append(self._breadth(formula, goal))
            else:
                scores.append((1 if formula[0] in COMPOUND else 2, 0))
        return scores.index(min(scores))

    def solve(self, goal: Goal, depth: int, solution: Solution) -> Found:
        goal = Goal(solution.of(goal.formula), goal.names, tuple(map(solution.of, goal.context)))
        if not predicate_of(goal.formula):
            yield from self._connective(goal, depth, solution)
        elif not is_closed(goal.formula, *goal.context):
            yield from self._unsettled(goal, depth, solution)
        elif (only := self._closed(goal, depth)) is not None:
            yield only, solution

    def _unsettled(self, goal: Goal, depth: int, solution: Solution) -> Found:
        """An atom with unknowns. It is not sought inside two searches for a variant of itself."""
        key = renamed((_GOAL, (goal.formula, *goal.context)), Role.UNKNOWN)
        if key not in self._failed and not self._active[key]:
            self.sought.append(goal)
        if key in self._failed and self._failed[key] >= depth:
            self.was_cut |= self._failed[key] <= TUNING.depths[-1]
            return
        if self._active[key] >= 2:
            return
        seen = set()
        was_cut, self.was_cut = self.was_cut, False
        self._active[key] += 1
        for derivation, found in self.by_clauses(goal, depth, solution):
            answer = (found.of(goal.formula), *map(found.of, goal.context), *found.stuck)
            if answer not in seen:
                seen.add(answer)
                self._active[key] -= 1
                yield derivation, found
                self._active[key] += 1
        self._active[key] -= 1
        if not (seen or solution.stuck or self._active[key]):
            self._failed[key] = depth if self.was_cut else TUNING.depths[-1] + 1
        self.was_cut |= was_cut

    def _closed(self, goal: Goal, depth: int) -> Derivation | None:
        """One derivation of a goal without unknowns is as good as another."""
        sequent = goal.formula, frozenset(goal.context)
        if goal in self._derived or sequent in self._open:
            return self._derived.get(goal)
        if goal in self.missed and self.missed[goal] >= depth:
            self.was_cut |= self.missed[goal] <= TUNING.depths[-1]
            return None
        was_cut, self.was_cut = self.was_cut, False
        self._open.add(sequent)
        try:
            for derivation, solution in self.by_clauses(goal, depth, NOTHING):
                if (settled := self.settled(solution)) is not None:
                    return self._derived.setdefault(goal, finished(derivation, settled))
            self.missed[goal] = depth if self.was_cut else TUNING.depths[-1] + 1
            return None
        finally:
            self._open.remove(sequent)
            self.was_cut |= was_cut

    def _connective(self, goal: Goal, depth: int, solution: Solution) -> Found:
        head, args = goal.formula
        for number, clause in enumerate(goal.context):
            if clause == goal.formula:
                yield Derivation(By.ASSUMPTION, number), solution
                return
        for known in self.by_head.get(head, ()):
            yield from self.by_hypothesis(known, goal, depth, solution)
        if head in COMPOUND:
            yield from self.by_form(goal, depth, solution)
        else:
            head, args = self.theory.computed(goal.formula) or goal.formula
            if is_closed(goal.formula) and is_evident(self.theory, self.sequent, goal):
                yield BY_FORM, solution
            elif head == EQUALS and (found := self.unified(args[0], args[1], solution)) is not None:
                yield BY_FORM, found
            else:
                self.sought.append(goal)

    def by_hypothesis(
        self, known: Hypothesis, goal: Goal, depth: int, solution: Solution, at: Sequence[Var] = ()
    ) -> Found:
        """`at` has the names at which to take the hypothesis, if those are settled."""
        if predicate_of(goal.formula) and not may_unify(known.formula, goal.formula):
            return
        values = {name: self.unknown("x", goal.names) for name in known.names}
        values |= zip(known.names, map(leaf, at), strict=False)
        found = self.unified(substitute(known.formula, values), goal.formula, solution)
        if found is None:
            return
        needs = [goal.then(substitute(clause, values)) for clause in known.assumed]
        last = Derivation(By.HYPOTHESIS, known.number, tuple(values.values()))
        if needs and depth < 0:
            self.was_cut = True
            return
        for derivation, later in self.by_step(last, needs, depth - 1, found):
            used = Goal(known.formula, (), tuple(later.of(need.formula) for need in needs))
            here = goal._replace(context=tuple(map(later.of, goal.context)))
            if may_use(self.theory, used, tuple(map(later.of, last.terms)), here):
                yield derivation, later

    def by_clauses(self, goal: Goal, depth: int, solution: Solution) -> Found:
        atom = goal.formula
        for number in reversed(range(len(goal.context))):
            last, head, needs = self.assumption(number, goal)
            if head[0] != atom[0] or (found := self.unified(head, atom, solution)) is None:
                continue
            self.was_cut |= bool(needs) and depth < 0
            if not needs or depth >= 0:
                yield from self.by_step(last, needs, depth - 1, found)
        for known in self.by_head.get(atom[0], ()):
            yield from self.by_hypothesis(known, goal, depth, solution)
        for number in self.theory.fitting(atom, Role.UNKNOWN):
            if depth <= 0:
                self.was_cut = True
                return
            yield from self.by_rule(number, goal, depth - 1, solution)


def _replaced(term: Expr, names: dict[Expr, Var]) -> Expr:
    if term in names:
        return leaf(names[term])
    return (term[0], tuple(_replaced(arg, names) for arg in term[1]))
