"""Tests guessed lemmas at small random instances, many times faster than the falsifier can.

It is rough. A goal that it cannot derive quickly counts against a guess, and it may miss a
counterexample. Neither can make a verdict wrong, since a guess is used only once it is proved.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from random import Random
from typing import NamedTuple

from susptype.proofs.kernel.derivations import Goal
from susptype.proofs.kernel.sequents import Sequent
from susptype.proofs.kernel.terms import (
    Expr,
    Role,
    Var,
    abstract,
    apply,
    leaf,
    parts,
    substitute,
    variables,
)
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    EQUALS,
    FAIL,
    NOT,
    OR,
    PI,
    SIGMA,
    TRUE,
    Statement,
    Theory,
    conjuncts,
    is_implication,
    predicate_of,
    subgoals,
)
from susptype.proofs.kernel.types import domains_of, kind_of, typing
from susptype.proofs.kernel.unification import NOTHING, Solution, has_role, unify
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.deriving import Deriver, is_closed
from susptype.proofs.logic.resolving import BY_FORM, COMPOUND, Found
from susptype.proofs.logic.tuning import TUNING

Instance = dict[Var, Expr]
Types = Mapping[Var, Expr]
#: What stands for a term of a type whose constructors are not known.
_NUMBERS, _OTHERS = ("0", "1", "2"), ('"a"', '"a"', '"b"', '"b"', '"c"')


def types_of(theory: Theory, statement: Statement) -> Types | None:
    return typing(theory.kinds, [*statement.premises, statement.conclusion], {})


def _applied(atom: Expr) -> Expr | None:
    """An argument that applies an unknown to more than names. Any clause would seem to fit it.

    So its atom waits, and if nothing else settles the unknown, that becomes a constant function.
    """
    unknowns = (arg for arg in atom[1] if has_role(arg[0], Role.UNKNOWN))
    return next((u for u in unknowns if not all(has_role(a[0], Role.LOCAL) for a in u[1])), None)


class _Runner(Deriver):
    """Derives goals from the clauses alone. A `not` holds if no derivation is found."""

    def __init__(self, theory: Theory, budget: Budget) -> None:
        super().__init__(theory, Sequent({}, (), FAIL, (), 10**6), budget)

    def solve(self, goal: Goal, depth: int, solution: Solution) -> Found:
        if goal.formula[0] != NOT:
            yield from super().solve(goal, depth, solution)
        elif not any(self.solve(goal.then(goal.formula[1][0]), TUNING.denied_depth, solution)):
            yield BY_FORM, solution

    def first_of(self, goals: Sequence[Goal], solution: Solution) -> int:
        """Clauses are written to run from left to right, but the parts of a guess may not be."""
        for place, goal in enumerate(goals):
            head, args = formula = solution.of(goal.formula)
            is_bare = all(has_role(arg[0], Role.UNKNOWN) for arg in args)
            if is_closed(formula) or (head != NOT and not is_bare):
                return place
        return 0

    def decide(self, goal: Goal) -> bool | None:
        """None if the goal takes too long."""
        with self.budget.at_most(TUNING.testing_a_goal):
            return any(self.deepening([goal], NOTHING, TUNING.depths[-1]))
        return None


class _Task(NamedTuple):
    """A goal of a random derivation, which may grow freely for `room` more steps."""

    goal: Goal
    room: int

    def at(self, solution: Solution) -> _Task:
        formula, names, context = self.goal
        return _Task(Goal(solution.of(formula), names, tuple(map(solution.of, context))), self.room)


class Sampler:
    """Its instances depend only on what it is asked, and in what order."""

    def __init__(self, theory: Theory, budget: Budget) -> None:
        self._theory, self._budget, self._random = theory, budget, Random(0)
        self._runner = _Runner(theory, budget)
        #: For some premises at some types: the instances so far, and the misses less the hits.
        self._found: dict[object, list[Instance]] = {}
        self._misses: Counter[object] = Counter()
        self._verdicts: dict[Statement, bool] = {}
        self._weights: dict[str, list[int]] = {}

    # Random terms.

    def term(self, type_: Expr, room: int = 2, names: Types | None = None) -> Expr:
        """A random term of `type_`, which may hold the `names`."""
        domains, target = domains_of(type_)
        own = {self._runner.variable("x", Role.LOCAL): domain for domain in domains}
        names, kinds = {**(names or {}), **own}, self._theory.kinds
        fitting = [name for name in names if names[name] == target]
        if fitting and self._random.random() < 0.5:
            return abstract(list(own), leaf(self._random.choice(fitting)))
        schemes = [(c, kinds.scheme(c)) for c in kinds.constructors.get(kind_of(target), ())]
        ways = [(c, *domains_of(scheme)) for c, scheme in schemes if scheme is not None]
        if room <= 0:
            fewest = min((len(way[1]) for way in ways), default=0)
            ways = [way for way in ways if len(way[1]) == fewest and room > -TUNING.overdraft]
        if not ways:
            constants = _NUMBERS if kind_of(target) == "int" else _OTHERS
            return abstract(list(own), leaf(self._random.choice(constants)))
        name, needs, made = self._random.choice(ways)
        at = unify([(made, target)], Role.UNKNOWN) or NOTHING
        args = tuple(self.term(at.of(need), room - 1, names) for need in needs)
        return abstract(list(own), (name, args))

    # Random derivations.

    def _urgency(self, task: _Task) -> float:
        """The goal that leaves the least choice comes first."""
        formula = task.goal.formula
        if formula[0] in COMPOUND or formula[0] == EQUALS:
            return 0.5 if formula[0] == OR else -2
        if is_closed(formula):
            return -1
        if predicate_of(formula) and _applied(formula) is not None:
            return 1.5
        if not (rules := self._theory.rules.get(predicate_of(formula))):
            return 1 if predicate_of(formula) else 2
        count = len(self._theory.fitting(formula, Role.UNKNOWN))
        return count - 1 if count <= 1 else 0.6 * count / len(rules) + 0.3 * self._random.random()

    def _conditions(self, predicate: str) -> list[int]:
        """How many atoms each clause has as conditions."""
        if predicate not in self._weights:
            bodies = (rule.body for rule in self._theory.rules.get(predicate, ()))
            self._weights[predicate] = [
                sum(1 for goal in subgoals(body) if predicate_of(goal)) for body in bodies
            ]
        return self._weights[predicate]

    def _by_clauses(self, task: _Task) -> Iterator[tuple[Expr, list[_Task]]]:
        """The head and the conditions of each clause. Without room, the simplest come first."""
        (goal, room), runner, random = task, self._runner, self._random.random
        predicate = predicate_of(goal.formula)
        weights = self._conditions(predicate)
        fitting = list(self._theory.fitting(goal.formula, Role.UNKNOWN))
        choices = [*fitting, *range(-len(goal.context), 0)]

        def order(number: int) -> float:
            weight = weights[number] if number >= 0 else 0
            return random() + (weight if room <= 0 else -0.3 * bool(weight))

        for number in sorted(choices, key=order):
            if number < 0:
                _, head, needs = runner.assumption(number, goal)
            else:
                rule = self._theory.rules[predicate][number]
                values = {old: runner.unknown("", goal.names) for old in rule.variables}
                head, body = substitute(rule.head, values), substitute(rule.body, values)
                needs = [goal.then(part) for part in conjuncts(body) if part != TRUE]
            yield head, [_Task(need, room - 1) for need in needs]

    def _by_form(self, task: _Task) -> Iterator[list[_Task]]:
        (goal, room), runner = task, self._runner
        head, args = goal.formula
        if head == AND:
            yield [_Task(goal.then(part), room) for part in args]
        elif head == OR:
            yield from ([_Task(goal.then(side), room)] for side in self._random.sample(args, 2))
        elif head == PI:
            name = runner.variable("x", Role.LOCAL)
            body = apply(args[0], [leaf(name)])
            yield [_Task(Goal(body, (*goal.names, name), goal.context), room)]
        elif head == SIGMA:
            yield [_Task(goal.then(apply(args[0], [runner.unknown("", goal.names)])), room)]
        elif head == ASSUME:
            yield [_Task(goal.inside(), room)]

    def _derived(self, tasks: list[_Task], at: Solution) -> Iterator[tuple[list[_Task], Solution]]:
        """Derive the atoms among `tasks`. The tests that still have unknowns are left over."""
        scores = list(map(self._urgency, tasks))
        if not tasks or min(scores) >= 2:
            yield tasks, at
            return
        place = scores.index(min(scores))
        task, others = tasks[place], tasks[:place] + tasks[place + 1 :]
        head, args = formula = task.goal.formula
        if head in COMPOUND:
            for needs in self._by_form(task):
                yield from self._derived(needs + others, at)
        elif is_closed(formula, *task.goal.context):
            if self._runner.decide(task.goal):
                yield from self._derived(others, at)
        elif predicate_of(formula) and (function := _applied(formula)) is not None:
            names = [self._runner.variable("x", Role.LOCAL) for _ in function[1]]
            constant = abstract(names, self._runner.unknown("", ()))
            if (found := self._runner.unified(leaf(function[0]), constant, at)) is not None:
                yield from self._derived([own.at(found) for own in tasks], found)
        elif task.room > -TUNING.overdraft:
            ways = [((head, (args[0], args[0])), [])] if head == EQUALS else self._by_clauses(task)
            for shown, needs in ways:
                if (found := self._runner.unified(shown, formula, at)) is not None:
                    yield from self._derived([t.at(found) for t in needs + others], found)

    def _grounded(
        self, values: Instance, types: Types, tests: list[_Task], at: Solution
    ) -> Instance | None:
        """Fill in what a derivation has left open, in such a way that the `tests` hold."""
        values = {variable: at.of(value) for variable, value in values.items()}
        pending = [*(task.goal for task in tests), *(Goal((EQUALS, pair)) for pair in at.stuck)]
        if not pending and is_closed(*values.values()):
            return values
        self._budget.spend(len(values))
        equations: list[Expr] = [(EQUALS, (leaf(old), value)) for old, value in values.items()]
        found = typing(self._theory.kinds, [*equations, *(g.formula for g in pending)], types)
        unknowns = [variable for variable in found or () if variable.role is Role.UNKNOWN]
        for _ in range(TUNING.fillings if found else 0):
            filling = {u: self.term((found or {})[u], self._random.randint(0, 2)) for u in unknowns}
            goals = (_Task(goal, 0).at(Solution(filling, ())).goal for goal in pending)
            if all(map(self._runner.decide, goals)):
                return {variable: substitute(value, filling) for variable, value in values.items()}
        return None

    def _instance(self, premises: Sequence[Expr], types: Types, misses: int) -> Instance | None:
        """The more tries have missed, the smaller an instance it seeks, and the longer."""
        room = (
            self._random.randint(0, 2)
            if misses > TUNING.misses // 2
            else self._random.randint(1, 3)
        )
        steps = TUNING.sampling_a_premise * (1 + len(premises)) * (1 + max(0, misses) / 3)
        values = {old: self._runner.unknown("", ()) for old in variables(*premises) if old in types}
        tasks = [_Task(Goal(substitute(premise, values)), room) for premise in premises]
        with self._budget.at_most(steps):
            for tests, solution in self._derived(tasks, NOTHING):
                if (instance := self._grounded(values, types, tests, solution)) is not None:
                    return instance
        return None

    def instances(self, premises: Sequence[Expr], types: Types) -> Iterator[Instance]:
        """Distinct ground values at which the `premises` hold. It gives up after some misses."""
        key = tuple(premises), tuple(types.get(variable) for variable in variables(*premises))
        found = self._found.setdefault(key, [])
        yield from list(found)
        while self._misses[key] < TUNING.misses:
            instance = self._instance(premises, types, self._misses[key])
            if instance is None or instance in found:
                self._misses[key] += 1
            else:
                self._misses[key] -= 1
                found.append(instance)
                yield instance

    # Verdicts.

    def holds(self, formula: Expr, instance: Instance, types: Types) -> bool | None:
        """Whether `formula` holds at `instance`, with random terms for the variables it lacks."""
        lacking = (old for old in variables(formula) if old in types and old not in instance)
        values = instance | {v: self.term(types[v], self._random.randint(0, 2)) for v in lacking}
        self._budget.spend()
        return self._runner.decide(Goal(substitute(formula, values)))

    def holds_at(self, formula: Expr, instances: Iterator[Instance], types: Types) -> bool:
        """Whether it fails at none of the `instances`, and is left open at few small ones."""
        held = unknown = 0
        for instance in instances:
            verdict = self.holds(formula, instance, types)
            size = sum(len(parts(instance[own])) for own in variables(formula) if own in instance)
            held += bool(verdict)
            unknown += verdict is None and size <= TUNING.small_instance
            if verdict is False or unknown > 1 + held // TUNING.held_for_each_open:
                return False
        return held > 0 or (formula == FAIL and not unknown)

    def enough(self, premises: Sequence[Expr], types: Types) -> Iterator[Instance]:
        """It goes on while tests are cheap. If the premises have few instances, they come again,
        since the conclusion may have variables of its own.
        """
        found: list[Instance] = []
        new, start = self.instances(premises, types), self._budget.used
        for number in range(TUNING.most_tests):
            if number >= TUNING.tests and self._budget.used - start > TUNING.testing_a_guess:
                return
            found += islice(new, 1)
            if found:
                yield found[number % len(found)]

    def survives(self, guess: Statement) -> bool:
        """Whether `guess` is well typed, and the instances bear it out."""
        if guess not in self._verdicts:
            self._budget.spend(2 + len(guess.premises))
            types = types_of(self._theory, guess)
            self._verdicts[guess] = types is not None and (
                any(map(is_implication, guess.premises))  # which it has no way to test
                or self.holds_at(guess.conclusion, self.enough(guess.premises, types), types)
            )
        return self._verdicts[guess]
