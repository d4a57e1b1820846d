"""Proof search for hereditary Harrop clauses, on the machine and the pattern unifier.

A clause is never copied: matching its head fills a slot for each of its variables, and the
arguments of each condition are built from those when its turn comes. Wildcards, modes and a
strategy need every goal as a value instead, so the conditions are then suspended under an
environment. Goals and choice points live on the heap.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Final

from susptype.judgments.arithmetic import NeedsValue
from susptype.judgments.clause_index import ClauseIndex, fits
from susptype.judgments.clauses import Call, Clause, Origin, Prepared, has_cut, split, under_one
from susptype.judgments.goals import NO_SLOTS, Assumption, Choice, Goal, Scope, Used, reach_of
from susptype.judgments.heads import Matcher, fill, frames, suspended
from susptype.judgments.integers import on_integers
from susptype.judgments.primitives import Primitives
from susptype.judgments.program import Program
from susptype.judgments.strategy import Strategy
from susptype.reduce.conversion import normalize
from susptype.reduce.machine import Machine
from susptype.reduce.values import (
    FLEXIBLE,
    LOCAL,
    NOTHING,
    RIGID,
    ROOT,
    WILDCARD,
    Arguments,
    Atom,
    Frame,
    Value,
    arguments,
    delay,
    drop,
    look_up,
    of_atom,
    push,
)
from susptype.support.errors import Limit, NotAClause, Undecided, Unsupported, exceeded
from susptype.syntax.node import LOGICAL, REDEX
from susptype.syntax.shapes import spine
from susptype.syntax.terms import App, Const, Lam, Term, index
from susptype.syntax.walk import metas
from susptype.unify.patterns import Equation, Unifier, same_atom, unknown

_UNBOUNDED: Final = 1 << 40
#: Machine steps allowed for each inference that is allowed.
_STEPS: Final = 200
#: Stands for the arguments of a call, which are built only if they are needed.
_UNBUILT: Final[Arguments] = ()
_NONE_RAISED: Final[dict[str, int]] = {}


def _never() -> bool:
    return False


class Search:
    """A depth-first search for proofs of one goal. Each `solve` gives the next."""

    def __init__(self, program: Program, max_inferences: int) -> None:
        self.program: Final = program
        self.max_inferences: Final = max_inferences
        self.machine: Final = Machine(_STEPS * (max_inferences + 1000))
        self.machine.hide(program.hidden, _NONE_RAISED)
        self.machine.has_wildcards = program.has_wildcards
        self.unifier: Final = Unifier(self.machine)
        self.primitives: Final = Primitives(program, self.unifier)
        self._builtin: Final[dict[str, str]] = program.builtin
        self._index: Final[ClauseIndex] = program.index
        self._imported: Final[dict[Origin, ClauseIndex]] = program.imported
        self._has_imports: Final = bool(program.imported)
        self._modes: Final[dict[str, list[bool]]] = program.modes
        self._passes_cuts: Final[bool] = program.passes_cuts
        self._matcher: Final = Matcher(self.unifier)
        #: Wildcards and modes need each variable of a clause to start as an unknown.
        self._is_plain: Final[bool] = not (program.has_wildcards or program.modes)
        #: Whether goals may be calls, and need not be values.
        self._is_direct = False
        #: Bounds on a proof's depth and on its `cost`, which is its number of clauses. One is free
        #: if it takes a term apart without adding to it, or builds nothing and is not recursive.
        #: Only a search with a `strategy` may have a bound on its cost.
        self.max_depth = self.max_cost = _UNBOUNDED
        self.cost = self.inferences = 0
        #: `solve` gives False after this many inferences, and can be called again to go on.
        self.pause_at = _UNBOUNDED
        self.is_paused = False
        #: It is asked before each step from then on, and puts off the pause while it says yes.
        self.goes_on: Callable[[], bool] = _never
        self.strategy: Strategy | None = None
        self.keeps_proof = False
        self.proof: Used | None = None
        #: Whether some branch was given up without failing: "no more proofs" is then not certain.
        self.incomplete = False
        #: Whether a bound on depth or cost was the reason.
        self.bounded = False
        #: Whether a cut, a `not` or arithmetic has made the order of the search matter.
        self.impure = False
        self.negations = 0
        #: The deepest goal that has failed, and its number among the failures.
        self.deepest: Goal | None = None
        self.deepest_number = self.failures = 0
        #: If set, stop at the failure of this number, with all bindings in place.
        self.stop_at = -1
        self._choice: Choice | None = None
        self._goal: Goal | None = None
        self._epoch = 0
        #: The choice points that give up, if the search fails back to a cut that may not be due.
        self._doubts: Final[list[Choice]] = []
        #: Work that the machine does not count: assumptions looked at, and nodes of the goal.
        self._scanned = 0
        self._hints: Final[dict[str | None, Const]] = {}

    @property
    def work(self) -> int:
        """The inferences so far, with more for those that needed higher-order unification."""
        return self.inferences + 2 * self._matcher.unifications + self.surplus

    @property
    def surplus(self) -> int:
        """How many more inferences would take as long as huge terms or contexts have taken."""
        return max(0, (self.machine.steps + self._scanned) // 8 - 5 * self.inferences - 50)

    def start(self, goal: Term, is_runnable: bool = False) -> None:
        """The goal's meta variables become the unknowns in `machine.metas`."""
        goal = goal if is_runnable else self.program.runnable(goal)
        self._scanned += 3 * goal.size
        for meta in metas(goal):
            if not meta.name.startswith(WILDCARD):
                self.machine.metas[meta.name] = of_atom(unknown(0, meta))
        # Everything but the goal's own unknowns may hold the module's hidden constants.
        level = 1 if self.program.hidden else 0
        is_guarded = self.strategy is None and (self._passes_cuts or has_cut(goal))
        scope = Scope(None, level, 0, 0, 0 if is_guarded else _UNBOUNDED)
        self._later(Goal(delay(goal), scope, None))

    def start_within(self, value: Value, scope: Scope) -> None:
        """Take on a goal that another search has reached, with the assumptions of its `scope`."""
        self._later(Goal(value, Scope(scope.assumptions, scope.level, 0, 0, 0), None))

    def solve(self) -> bool:
        """Find the next proof. It holds provided that `unifier.postponed` can be solved."""
        self.is_paused = False
        self._matcher.watches_growth = self.max_cost != _UNBOUNDED
        self._is_direct = self._is_plain and self.strategy is None
        while (choice := self._choice) is not None and self.failures != self.stop_at:
            self._choice = choice.before
            going = self._resume(choice)
            while going:
                if self._doubts and self.unifier.postponed is None:
                    self._dispel_doubts()
                goal = self._goal
                if goal is not None and self.strategy is not None:
                    goal = self.strategy.select(goal)
                if goal is None:
                    return True
                if self.inferences >= self.pause_at and not self.goes_on():
                    self._later(goal)
                    self.is_paused = True
                    return False
                going = self._step(goal)
        return False

    def _later(self, goal: Goal | None) -> Choice:
        """Leave a choice point that goes on with `goal`."""
        return self._choose(goal, len(self.unifier.trail), self.unifier.postponed)

    def _choose(self, goal: Goal | None, mark: int, postponed: Equation | None) -> Choice:
        choice = Choice(self._choice, mark, postponed, self.proof, self.cost, self.negations)
        choice.goal = goal
        self._choice = choice
        return choice

    def _height(self) -> int:
        """How many choice points there are."""
        return 0 if self._choice is None else self._choice.height

    def _cut(self, keep: int) -> None:
        while self._choice is not None and self._choice.height > keep:
            self._choice = self._choice.before

    def _commit(self, scope: Scope) -> None:
        """Run a cut. While an equation is postponed, it may not be due.

        No `not` or other cut may then rely on a failure after it, until the equation is solved.
        """
        self.impure = True
        self._cut(scope.barrier)
        if self.unifier.postponed is None:
            return
        if self.strategy is None:
            self._doubts.append(self._later(Goal(None, scope, None)))
        else:
            self.incomplete = True

    def _dispel_doubts(self) -> None:
        for choice in self._doubts:
            choice.options, choice.args = [], ()
        self._doubts.clear()

    def _resume(self, choice: Choice) -> bool:
        self.unifier.undo(choice.mark)
        self.unifier.postponed, self.proof = choice.postponed, choice.proof
        self.cost, self.negations = choice.cost, choice.negations
        goal = choice.goal
        if choice.options is None or choice.args is None or goal is None:
            self._goal = goal
            return True
        if self._has_imports:
            self.enter(goal.scope)
        return self._try(goal, choice.args, choice.options, choice.next)

    def enter(self, scope: Scope) -> None:
        """Get ready to evaluate a goal of `scope`, in a program that imports clauses."""
        raised = _raised_by(scope.assumptions)
        if raised is not self.machine.raised:
            self.machine.hide(self.machine.hidden, raised)

    def _import(self, origin: Origin, rest: Assumption | None, level: int) -> Assumption:
        """`rest`, and the clauses that `origin` imports. Their hidden constants get `level`."""
        assumption = Assumption(unknown(0), delay(NOTHING), None, rest)
        library = assumption.library = self._imported[origin]
        assumption.libraries = (*assumption.libraries, library)
        assumption.raised = dict.fromkeys(self.program.brought[origin], level) | _raised_by(rest)
        return assumption

    def _failed(self, goal: Goal) -> bool:
        if not self.negations:
            self.failures += 1
            if self.deepest is None or goal.scope.depth > self.deepest.scope.depth:
                self.deepest, self.deepest_number = goal, self.failures
        return False

    def _give_up(self, keep: int) -> bool:
        self.incomplete = True
        self._cut(keep)
        return False

    def _step(self, goal: Goal) -> bool:
        scope, call, machine = goal.scope, goal.call, self.machine
        if call is None and goal.value is None:
            if self.unifier.postponed is not None:
                return self._give_up(scope.guard)
            self._cut(scope.barrier)
            self.negations -= 1
            return goal.rest is not None and self._failed(goal.rest)
        if self._has_imports:
            self.enter(scope)
        machine.spend()
        head: Atom | None = None
        if call is None:
            stuck = machine.whnf(goal.formula()).stuck
            if stuck is None or stuck.head.kind == FLEXIBLE:
                raise Undecided("a goal is an unknown, and nothing says what to prove")
            head, name, args = stuck.head, stuck.head.key, tuple(arguments(stuck))
        elif call.predicate:
            name, args = call.predicate, _UNBUILT
        else:
            self._goal = Goal(goal.formula(), scope, goal.following())
            return True
        does = self._builtin.get(name)
        if does is not None:
            return self._connective(goal, does, args)
        self.inferences += 1
        if self.inferences > self.max_inferences:
            raise exceeded(
                Limit.INFERENCES, f"no end within the limit of {self.max_inferences:,} inferences"
            )
        if call is None:
            args = tuple(machine.whnf(arg) for arg in args)
        else:
            args = self._arguments(call, goal.slots)
        options = self._index.candidates(name, args)
        if scope.assumptions is not None:
            options = self._with_assumed(options, head, name, args, scope.assumptions)
        if self.strategy is not None:
            options = self.strategy.options(name, options)
        if scope.depth >= self.max_depth and _fitting(options, args, 0) < len(options):
            self.bounded = True
            return self._give_up(scope.guard)
        first = 0 if len(options) == 1 else _fitting(options, args, 0)
        return self._try(goal, args, options, first) or self._failed(goal)

    def _arguments(self, call: Call, slots: list[Value]) -> Arguments:
        """They are evaluated."""
        machine, matcher = self.machine, self._matcher
        return tuple(machine.whnf(matcher.value_of(part, slots)) for part in call.patterns())

    def _rigid_head(self, value: Value) -> Atom | None:
        stuck = self.machine.whnf(value).stuck
        return None if stuck is None or stuck.head.kind == FLEXIBLE else stuck.head

    def _with_assumed(
        self, clauses: list[Any], head: Atom | None, name: str, args: Arguments, last: Assumption
    ) -> list[Any]:
        """`head` is needed only where the predicate is no constant, and so has no `name`."""
        first = self._rigid_head(args[0]) if args else None
        options: list[Any] = []
        self._scanned += last.length
        reach = 0 if first is None else reach_of(first)
        assumption: Assumption | None = last
        while assumption is not None and assumption.reach >= reach:
            known = assumption.first
            if assumption.library is not None:
                options.extend(assumption.library.candidates(name, args))
            elif (first is None or known is None or first is known or _same(first, known)) and (
                assumption.predicate is head if name == " " else assumption.name == name
            ):
                options.append(assumption)
            assumption = assumption.rest
        if not options:
            return clauses
        return options + clauses if clauses else options

    def _try(self, goal: Goal, args: Arguments, options: list[Any], number: int) -> bool:
        """Take the first option from `number` on whose head unifies, and leave the others."""
        unifier, matcher, level = self.unifier, self._matcher, goal.scope.level
        mark, postponed = len(unifier.trail), unifier.postponed
        while number < len(options):
            option = options[number]
            number = _fitting(options, args, number + 1)
            clause: Clause | None
            fact: Value | None = None
            if isinstance(option, Clause):
                clause = option
            else:
                clause, fact = _assumed(option).clause, _assumed(option).fact
            slots, env, cost = NO_SLOTS, ROOT, 1
            if clause is not None and (self._is_plain if fact is None else self._is_direct):
                prepared = clause.prepared()
                slots = prepared.slots_under(ROOT if fact is None else fact.env)
                is_match = matcher.match(prepared.head, slots, args)
                is_test = not (matcher.has_built or prepared.is_recursive)
                if fact is None and (is_test or (matcher.has_read and not matcher.has_grown)):
                    cost = 0
                if is_match and self.cost + cost <= self.max_cost:
                    is_match = matcher.complete(level, fact is None)
            else:
                unified = self._unified(clause, fact, goal, args)
                is_match, env = unified is not None, ROOT if unified is None else unified
            if is_match and self.cost + cost > self.max_cost:
                self.bounded = self.incomplete = True
            elif is_match:
                barrier = self._height()
                if number < len(options):
                    choice = self._choose(goal, mark, postponed)
                    choice.args, choice.options, choice.next = args, options, number
                self.cost += cost
                self._note(goal, "assumption" if clause is None or fact is not None else clause)
                self._goal = goal.following()
                if clause is not None and clause.conditions:
                    fill(slots, level)
                    self._add_body(clause, self._scope_of(clause, goal.scope, barrier), slots, env)
                return True
            unifier.undo(mark)
            unifier.postponed = postponed
        return False

    def _note(self, goal: Goal, by: Clause | str) -> None:
        if self.keeps_proof:
            self.proof = Used(goal.formula(), goal.scope.depth, by, self.proof)

    def _unified(
        self, clause: Clause | None, fact: Value | None, goal: Goal, args: Arguments
    ) -> Frame | None:
        """Unify `goal` with an assumed `fact`, or with the whole head of `clause` under it."""
        if fact is not None and clause is None and not self._modes:
            return ROOT if self._matcher.match_fact(fact, args) else None
        value = goal.formula()
        head, env = (value, ROOT) if fact is None else (fact, fact.env)
        if clause is not None:
            self._epoch += 1
            self.unifier.epoch = self._epoch
            for _ in range(clause.variables):
                atom = unknown(goal.scope.level)
                atom.epoch = self._epoch
                env = push(of_atom(atom), env)
            head = Value(clause.head, env, None)
        holds = self._match(head, value) if self._modes else self.unifier.unify(head, value)
        return env if holds else None

    def _match(self, head: Value, goal: Value) -> bool:
        """Unify a clause's head with a goal from left to right, but only match its inputs."""
        unifier = self.unifier
        mine, theirs = self.machine.whnf(head).stuck, self.machine.whnf(goal).stuck
        assert mine is not None and theirs is not None
        mode = self._modes.get(theirs.head.key)
        patterns, args = arguments(mine), arguments(theirs)
        if mode is None or len(patterns) != len(args):
            return unifier.unify(head, goal)
        carried = len(self.program.types.carried.get(theirs.head.key, []))
        for number, arg in enumerate(args):
            unifier.matching = 0 <= number - carried < len(mode) and mode[number - carried]
            if not unifier.unify(patterns[number], arg):
                return False
        return True

    def _scope_of(self, clause: Clause, outer: Scope, barrier: int) -> Scope:
        """That of the conditions of a clause that has been chosen in the `outer` one."""
        is_guarded = (clause.cuts or self._passes_cuts) and self.strategy is None
        guard = min(barrier, outer.guard) if is_guarded else outer.guard
        assumed, level = outer.assumptions, outer.level
        library = self._imported.get(clause.origin) if self._has_imports else None
        if library is not None and (assumed is None or library not in assumed.libraries):
            level += 1  # what the library hides is new here, as the variable of a `pi` is
            assumed = self._import(clause.origin, assumed, level)
        return Scope(assumed, level, outer.depth + 1, barrier, guard)

    def _add_body(self, clause: Clause, scope: Scope, slots: list[Value], env: Frame) -> None:
        """The clause's variables are in `env` if the `slots` have not been built."""
        prepared = clause.prepared()
        if self._is_direct:
            self._goal = Goal(None, scope, self._goal, prepared.first, slots)
            return
        if slots is not NO_SLOTS:
            env = frames(slots, 0, len(slots))
        for call in prepared.calls:
            value = Value(call.term, drop(env, prepared.variables - call.variables), None)
            self._goal = Goal(value, scope, self._goal)

    def _connective(self, goal: Goal, name: str, args: Arguments) -> bool:
        scope, rest = goal.scope, goal.following()
        holds = True
        if name == "pi" or name == "sigma":
            rest = self._quantified(name == "pi", goal, args, rest)
        elif name == "=>" or name == ":-":
            assumed = self._assume_part(goal, args, 0 if name == "=>" else 1)
            inner = Scope(assumed, scope.level, scope.depth, scope.barrier, scope.guard)
            rest = _part(goal, args, 1 if name == "=>" else 0, inner, rest)
        elif name == "!":
            self._commit(scope)
        elif name == "," or name == "&":
            rest = _part(goal, args, 0, scope, _part(goal, args, 1, scope, rest))
        elif name == ";":
            # A disjunction is like a predicate with two clauses: a cut goes no further.
            inner = Scope(scope.assumptions, scope.level, scope.depth, self._height(), scope.guard)
            self._later(_part(goal, args, 1, inner, rest))
            rest = _part(goal, args, 0, inner, rest)
        elif name == "not":
            rest = self._negation(goal, args, rest)
        elif name == "solve":
            rest = _part(goal, args, 0, scope, rest)
        elif name != "true":
            call = goal.call
            holds = self._test(
                goal, name, args if call is None else self._arguments(call, goal.slots)
            )
            if holds:
                self._note(goal, "built-in")
        self._goal = rest
        return holds or self._failed(goal)

    def _quantified(self, universal: bool, goal: Goal, args: Arguments, rest: Goal | None) -> Goal:
        scope, call = goal.scope, goal.call
        body: Value | None = None
        if call is not None and isinstance(written := call.args[-1], Lam):
            hint = written.name
        else:
            body = self.machine.whnf(
                (args if call is None else self._arguments(call, goal.slots))[-1]
            )
            hint = body.term.name if body.stuck is None and isinstance(body.term, Lam) else None
        if universal:
            name = self._hints.get(hint)
            if name is None:
                name = self._hints[hint] = Const(hint or "x")
            variable = of_atom(Atom(LOCAL, name, None, scope.level + 1))
            scope = Scope(
                scope.assumptions, scope.level + 1, scope.depth, scope.barrier, scope.guard
            )
        else:
            variable = of_atom(unknown(scope.level))
        if body is not None:
            return Goal(self.machine.apply(body, [variable]), scope, rest)
        assert call is not None
        slots = goal.slots[: call.variables]
        slots.append(variable)
        return Goal(None, scope, rest, call.part(-1), slots)

    def _negation(self, goal: Goal, args: Arguments, rest: Goal | None) -> Goal:
        """Search for what is denied. If that fails, the choice point made here goes on.

        This is like the clauses `not G :- G, !, fail.` and `not _.`, so a cut in `G` removes that
        choice point too. So does a bound that stops the search, which has then not failed.
        """
        scope, height = goal.scope, self._height()
        self.impure = True
        before = self.proof
        self._note(goal, "built-in")
        self._later(rest)
        self.proof = before
        self.negations += 1
        inner = Scope(scope.assumptions, scope.level, scope.depth, height, min(height, scope.guard))
        return _part(goal, args, 0, inner, Goal(None, inner, goal))

    def _test(self, goal: Goal, name: str, args: Arguments) -> bool:
        if name == "=":
            return self.unifier.attempt(args[-2], args[-1])
        if name == "fail":
            return False
        self.impure = True
        if (outcome := on_integers(name, args, self.unifier, self._builtin)) is not None:
            return outcome
        fillings = [] if self.strategy is None else self.strategy.fillings()
        if not fillings:
            return self.primitives.holds(name, args, goal.scope.level)
        try:
            return self.primitives.holds(name, args, goal.scope.level)
        except NeedsValue as need:
            self._fill(need.unknown, goal, fillings)
        except TypeError:  # a literal of another type has been filled in
            pass
        return False

    def _fill(self, wanted: Value, goal: Goal, fillings: list[Term]) -> None:
        """Leave a choice for each literal as the value that is `wanted`. Later ones cost more."""
        self.incomplete = True
        for number in range(len(fillings) - 1, -1, -1):
            cost = self.cost + (number + 1).bit_length() - 1
            if cost > self.max_cost:
                self.bounded = True
                continue
            equation = App(App(Const("="), index(1)), fillings[number])
            self._later(
                Goal(Value(equation, push(wanted, ROOT), None), goal.scope, goal)
            ).cost = cost

    def _assume_part(self, goal: Goal, args: Arguments, number: int) -> Assumption | None:
        """The assumptions of a goal's scope, and those that its argument `number` states."""
        call, rest = goal.call, goal.scope.assumptions
        if call is None:
            return self._assume(args[number], rest)
        pattern = call.patterns()[number]
        clauses = call.assumed(number, self._builtin) if pattern.key in self._builtin else None
        if clauses is not None:
            formula = suspended(pattern.term, goal.slots, call.variables)
            return self._assume_clauses(clauses, formula, rest)
        return self._assume(self._matcher.value_of(pattern, goal.slots), rest)

    def _assume(self, formula: Value, rest: Assumption | None) -> Assumption | None:
        term, env = formula.term, formula.env
        may_be_wild = self.machine.has_wildcards and formula.stuck is None and term.flags & LOGICAL
        if may_be_wild and isinstance(spine(term)[0], Const):
            # Each use of the assumption has wildcards of its own, so it must stay unevaluated.
            return self._assume_formula(under_one(term), 1, env, rest)
        value = self.machine.whnf(formula)
        stuck = value.stuck
        if stuck is None or stuck.head.kind == FLEXIBLE:
            raise Undecided("an assumption is an unknown, and nothing says what to assume")
        if stuck.head.key not in self._builtin:
            while stuck.fun is not None and stuck.fun.fun is not None:
                stuck = stuck.fun
            first = None if stuck.arg is None else self._rigid_head(stuck.arg)
            return Assumption(stuck.head, value, None, rest, first)
        term, env = self.unifier.capture(value)
        return self._assume_formula(term, 0, env, rest)

    def _assume_formula(
        self, term: Term, variables: int, env: Frame, rest: Assumption | None
    ) -> Assumption | None:
        try:
            clauses = split(
                normalize(term) if term.flags & REDEX else term, variables, self._builtin
            )
        except NotAClause as error:
            raise Unsupported(f"in an assumption, {error.message}") from None
        return self._assume_clauses(clauses, Value(term, env, None), rest)

    def _assume_clauses(
        self, clauses: list[Clause], formula: Value, rest: Assumption | None
    ) -> Assumption | None:
        for clause in reversed(clauses):
            padded = formula.env
            for _ in range(clause.variables):  # these do not occur in the predicate
                padded = push(delay(NOTHING), padded)
            predicate = self._rigid_head(Value(clause.symbol, padded, None))
            if predicate is None or predicate.key in self._builtin:
                raise Undecided("an assumption's head is an unknown")
            first = self._first_of(clause.prepared(), formula.env) if self._is_direct else None
            rest = Assumption(predicate, formula, clause, rest, first)
        return rest

    def _first_of(self, rule: Prepared, env: Frame) -> Atom | None:
        """The rigid head of an assumed rule's first argument, if that is a variable around it."""
        if not rule.head or not 0 <= rule.head[0].slot < rule.outer:
            return None
        return self._rigid_head(look_up(env, rule.outer - rule.head[0].slot))


def _part(goal: Goal, args: Arguments, number: int, scope: Scope, rest: Goal | None) -> Goal:
    """The goal that is the argument `number` of a connective."""
    if goal.call is None:
        return Goal(args[number], scope, rest)
    return Goal(None, scope, rest, goal.call.part(number), goal.slots)


def _raised_by(assumed: Assumption | None) -> dict[str, int]:
    return _NONE_RAISED if assumed is None or assumed.raised is None else assumed.raised


def _assumed(option: Any) -> Assumption:
    assert isinstance(option, Assumption)
    return option


def _same(a: Atom, b: Atom) -> bool:
    return a.kind == b.kind == RIGID and same_atom(a, b)


def _fitting(options: list[Any], args: Arguments, number: int) -> int:
    """The number of the first option from `number` on that may fit."""
    while number < len(options):
        option = options[number]
        if not isinstance(option, Clause) or fits(option, args):
            break
        number += 1
    return number
