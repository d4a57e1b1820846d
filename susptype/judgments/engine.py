"""Proof search for hereditary Harrop clauses, on the machine and the pattern unifier.

A clause is never copied: matching its head makes an environment for its variables, under which its
conditions are suspended. Goals and choice points live on the heap.
"""

from __future__ import annotations

from typing import Any, Final

from susptype.judgments.arithmetic import NeedsValue
from susptype.judgments.clause_index import ClauseIndex, fits, key_of
from susptype.judgments.clauses import Clause, Origin, has_cut, split, under_one
from susptype.judgments.goals import Assumption, Choice, Goal, Scope, Used
from susptype.judgments.heads import Matcher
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
from susptype.syntax.terms import App, Const, Index, Lam, Term, index
from susptype.syntax.walk import metas
from susptype.unify.patterns import Unifier, same_atom, unknown

_UNBOUNDED: Final = 1 << 40
#: Machine steps allowed for each inference that is allowed.
_STEPS: Final = 200


class Search:
    """A depth-first search for proofs of one goal. Each `solve` gives the next."""

    def __init__(self, program: Program, max_inferences: int) -> None:
        self.program: Final = program
        self.max_inferences: Final = max_inferences
        self.machine: Final = Machine(_STEPS * (max_inferences + 1000))
        self._hidden: Final = dict.fromkeys(program.hidden, 1)
        self.machine.hide(self._hidden)
        self.machine.has_wildcards = program.has_wildcards
        self.unifier: Final = Unifier(self.machine)
        self.primitives: Final = Primitives(program, self.unifier)
        self._builtin: Final[dict[str, str]] = program.builtin
        self._index: Final[ClauseIndex] = program.index
        self._imported: Final[dict[Origin, ClauseIndex]] = program.imported
        self._modes: Final[dict[str, list[bool]]] = program.modes
        self._passes_cuts: Final[bool] = program.passes_cuts
        self._matcher: Final = Matcher(self.unifier)
        #: Wildcards and modes need each variable of a clause to start as an unknown.
        self._is_plain: Final[bool] = not (program.has_wildcards or program.modes)
        #: Bounds on a proof's depth and on its `cost`, which is its number of clauses. One is free
        #: if it takes a term apart without adding to it, or builds nothing and is not recursive.
        #: Only a search with a `strategy` may have a bound on its cost.
        self.max_depth = self.max_cost = _UNBOUNDED
        self.cost = self.inferences = 0
        #: `solve` gives False after this many inferences, and can be called again to go on.
        self.pause_at = _UNBOUNDED
        self.is_paused = False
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
        self._choices: list[Choice] = []
        self._goal: Goal | None = None
        self._epoch = 0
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
        while self._choices and self.failures != self.stop_at:
            going = self._resume(self._choices.pop())
            while going:
                goal = self._goal
                if goal is not None and self.strategy is not None:
                    goal = self.strategy.select(goal)
                if goal is None:
                    return True
                if self.inferences >= self.pause_at:
                    self._later(goal)
                    self.is_paused = True
                    return False
                going = self._step(goal)
        return False

    def _later(self, goal: Goal | None) -> Choice:
        """Leave a choice point that goes on with `goal`."""
        unifier = self.unifier
        choice = Choice(
            len(unifier.trail), unifier.postponed, self.proof, self.cost, self.negations
        )
        choice.goal = goal
        self._choices.append(choice)
        return choice

    def _resume(self, choice: Choice) -> bool:
        self.unifier.undo(choice.mark)
        self.unifier.postponed, self.proof = choice.postponed, choice.proof
        self.cost, self.negations = choice.cost, choice.negations
        goal = choice.goal
        if choice.options is None or choice.args is None or goal is None:
            self._goal = goal
            return True
        if self._imported:
            self.enter(goal.scope)
        return self._try(goal, choice.args, choice.options, choice.next)

    def _hidden_in(self, assumed: Assumption | None) -> dict[str, int]:
        return self._hidden if assumed is None or assumed.hidden is None else assumed.hidden

    def enter(self, scope: Scope) -> None:
        """Get ready to evaluate a goal of `scope`, in a program that imports clauses."""
        hidden = self._hidden_in(scope.assumptions)
        if hidden is not self.machine.hidden:
            self.machine.hide(hidden)

    def _import(self, origin: Origin, rest: Assumption | None, level: int) -> Assumption:
        """`rest`, and the clauses that `origin` imports. Their hidden constants get `level`."""
        assumption = Assumption(unknown(0), delay(NOTHING), None, rest)
        library = assumption.library = self._imported[origin]
        assumption.libraries = (*assumption.libraries, library)
        known = self._hidden_in(rest)
        new = {name: level for name in self.program.brought[origin] if known[name] == 1}
        assumption.hidden = known | new
        return assumption

    def _failed(self, goal: Goal) -> bool:
        if not self.negations:
            self.failures += 1
            if self.deepest is None or goal.scope.depth > self.deepest.scope.depth:
                self.deepest, self.deepest_number = goal, self.failures
        return False

    def _give_up(self, keep: int) -> bool:
        self.incomplete = True
        del self._choices[keep:]
        return False

    def _step(self, goal: Goal) -> bool:
        scope = goal.scope
        if goal.value is None:
            if self.unifier.postponed is not None:
                return self._give_up(scope.guard)
            del self._choices[scope.barrier :]
            self.negations -= 1
            return goal.rest is not None and self._failed(goal.rest)
        if self._imported:
            self.enter(scope)
        machine, call = self.machine, goal.call
        machine.spend()
        head: Atom | None = None
        if call is not None and goal.value.stuck is None:
            name, env = call.predicate, goal.value.env
            args = [
                look_up(env, part.index) if isinstance(part, Index) else Value(part, env, None)
                for part in call.args
            ]
        else:
            stuck = machine.whnf(goal.value).stuck
            if stuck is None or stuck.head.kind == FLEXIBLE:
                raise Undecided("a goal is an unknown, and nothing says what to prove")
            head, name, args = stuck.head, key_of(stuck.head), arguments(stuck)
        does = self._builtin.get(name)
        if does is not None:
            return self._connective(goal, goal.value, does, args)
        self.inferences += 1
        if self.inferences > self.max_inferences:
            raise exceeded(
                Limit.INFERENCES, f"no end within the limit of {self.max_inferences:,} inferences"
            )
        for number, arg in enumerate(args):
            if arg.stuck is None or arg.stuck.head.binding is not None:
                args[number] = machine.whnf(arg)
        options = self._index.candidates(name, args)
        if scope.assumptions is not None:
            options = self._with_assumed(options, head, name, args, scope.assumptions)
        if self.strategy is not None:
            options = self.strategy.options(name, options)
        first = _fitting(options, args, 0)
        if scope.depth >= self.max_depth and first < len(options):
            self.bounded = True
            return self._give_up(scope.guard)
        return self._try(goal, args, options, first) or self._failed(goal)

    def _rigid_head(self, value: Value) -> Atom | None:
        stuck = self.machine.whnf(value).stuck
        return None if stuck is None or stuck.head.kind == FLEXIBLE else stuck.head

    def _with_assumed(
        self, clauses: list[Any], head: Atom | None, name: str, args: list[Value], last: Assumption
    ) -> list[Any]:
        """`head` is needed only where the predicate is no constant, and so has no `name`."""
        first = self._rigid_head(args[0]) if args else None
        options: list[Any] = []
        assumption: Assumption | None = last
        while assumption is not None:
            self._scanned += 1
            known = assumption.first
            if assumption.library is not None:
                options.extend(assumption.library.candidates(name, args))
            elif (first is None or known is None or first is known or _same(first, known)) and (
                assumption.predicate is head if name == " " else assumption.name == name
            ):
                options.append(assumption)
            assumption = assumption.rest
        return options + clauses if options else clauses

    def _try(self, goal: Goal, args: list[Value], options: list[Any], number: int) -> bool:
        """Take the first option from `number` on whose head unifies, and leave the others."""
        unifier, scope, value = self.unifier, goal.scope, goal.value
        assert value is not None
        mark, postponed = len(unifier.trail), unifier.postponed
        while number < len(options):
            option, matcher = options[number], self._matcher
            number = _fitting(options, args, number + 1)
            clause: Clause | None = (
                option if isinstance(option, Clause) else _assumed(option).clause
            )
            env: Frame | None = None
            if clause is not None and clause is option and self._is_plain:
                is_match = matcher.match(clause.prepared().head, clause.variables, args)
                is_test = not (matcher.has_built or clause.prepared().is_recursive)
                cost = 0 if is_test or (matcher.has_read and not matcher.has_grown) else 1
                if is_match and self.cost + cost <= self.max_cost:
                    env = matcher.environment(scope.level)
            else:
                fact = None if clause is option else _assumed(option).fact
                env, cost = self._unified(clause, fact, value, args, scope.level), 1
                is_match = env is not None
            if is_match and self.cost + cost > self.max_cost:
                self.bounded = self.incomplete = True
            elif env is not None:
                barrier = len(self._choices)
                if number < len(options):
                    choice = Choice(mark, postponed, self.proof, self.cost, self.negations)
                    choice.goal, choice.args, choice.options, choice.next = (
                        goal,
                        args,
                        options,
                        number,
                    )
                    self._choices.append(choice)
                self.cost += cost
                self._note(
                    value,
                    scope,
                    clause if clause is not None and clause is option else "assumption",
                )
                self._goal = goal.rest if clause is None else self._body(clause, env, goal, barrier)
                return True
            unifier.undo(mark)
            unifier.postponed = postponed
        return False

    def _note(self, goal: Value, scope: Scope, by: Clause | str) -> None:
        if self.keeps_proof:
            self.proof = Used(goal, scope.depth, by, self.proof)

    def _unified(
        self, clause: Clause | None, fact: Value | None, goal: Value, args: list[Value], level: int
    ) -> Frame | None:
        """Unify `goal` with an assumed `fact`, or with the whole head of `clause` under it."""
        if fact is not None and clause is None and not self._modes:
            return ROOT if self._matcher.match_fact(fact, args) else None
        head, env = (goal, ROOT) if fact is None else (fact, fact.env)
        if clause is not None:
            self._epoch += 1
            self.unifier.epoch = self._epoch
            for _ in range(clause.variables):
                atom = unknown(level)
                atom.epoch = self._epoch
                env = push(of_atom(atom), env)
            head = Value(clause.head, env, None)
        holds = self._match(head, goal) if self._modes else self.unifier.unify(head, goal)
        return env if holds else None

    def _match(self, head: Value, goal: Value) -> bool:
        """Unify a clause's head with a goal from left to right, but only match its inputs."""
        unifier = self.unifier
        mine, theirs = self.machine.whnf(head).stuck, self.machine.whnf(goal).stuck
        assert mine is not None and theirs is not None
        mode = self._modes.get(key_of(theirs.head))
        patterns, args = arguments(mine), arguments(theirs)
        if mode is None or len(patterns) != len(args):
            return unifier.unify(head, goal)
        carried = len(self.program.types.carried.get(key_of(theirs.head), []))
        for number, arg in enumerate(args):
            unifier.matching = 0 <= number - carried < len(mode) and mode[number - carried]
            if not unifier.unify(patterns[number], arg):
                return False
        return True

    def _body(self, clause: Clause, env: Frame, goal: Goal, barrier: int) -> Goal | None:
        rest, outer = goal.rest, goal.scope
        if clause.conditions:
            is_guarded = (clause.cuts or self._passes_cuts) and self.strategy is None
            guard = min(barrier, outer.guard) if is_guarded else outer.guard
            assumed, level = outer.assumptions, outer.level
            library = self._imported.get(clause.origin) if self._imported else None
            if library is not None and (assumed is None or library not in assumed.libraries):
                level += 1  # what the library hides is new here, as the variable of a `pi` is
                assumed = self._import(clause.origin, assumed, level)
            scope = Scope(assumed, level, outer.depth + 1, barrier, guard)
            for call in clause.prepared().calls:
                value = Value(call.term, drop(env, call.hidden) if call.hidden else env, None)
                rest = Goal(value, scope, rest, call if call.predicate and self._is_plain else None)
        return rest

    def _connective(self, goal: Goal, value: Value, name: str, args: list[Value]) -> bool:
        scope, rest = goal.scope, goal.rest
        holds = True
        if name == "," or name == "&":
            rest = Goal(args[0], scope, Goal(args[1], scope, rest))
        elif name == "pi" or name == "sigma":
            rest = self._quantified(name == "pi", args[-1], goal)
        elif name == "=>" or name == ":-":
            assumed = self._assume(args[0 if name == "=>" else 1], scope.assumptions)
            inner = Scope(assumed, scope.level, scope.depth, scope.barrier, scope.guard)
            call = None if goal.call is None or name == ":-" else goal.call.inner()
            rest = Goal(args[1 if name == "=>" else 0], inner, rest, call)
        elif name == ";":
            # A disjunction is like a predicate with two clauses: a cut goes no further.
            height = len(self._choices)
            inner = Scope(scope.assumptions, scope.level, scope.depth, height, scope.guard)
            self._later(Goal(args[1], inner, rest))
            rest = Goal(args[0], inner, rest)
        elif name == "!":
            self.impure = True
            self.incomplete = self.incomplete or self.unifier.postponed is not None
            del self._choices[scope.barrier :]
        elif name == "not":
            rest = self._negation(goal, value, args[0])
        elif name == "solve":
            rest = Goal(args[0], scope, rest)
        elif name != "true":
            holds = self._test(goal, name, args)
            if holds:
                self._note(value, scope, "built-in")
        self._goal = rest
        return holds or self._failed(goal)

    def _quantified(self, universal: bool, body: Value, goal: Goal) -> Goal:
        scope, call = goal.scope, goal.call
        body = self.machine.whnf(body)
        if not universal:
            atom = unknown(scope.level)
        else:
            hint = body.term.name if body.stuck is None and isinstance(body.term, Lam) else None
            written = self._hints.get(hint)
            if written is None:
                written = self._hints[hint] = Const(hint or "x")
            atom = Atom(LOCAL, written, None, scope.level + 1)
            scope = Scope(
                scope.assumptions, scope.level + 1, scope.depth, scope.barrier, scope.guard
            )
        term = body.term
        if call is not None and isinstance(term, Lam) and term is call.args[-1]:
            value = Value(term.body, push(of_atom(atom), body.env), None)
            return Goal(value, scope, goal.rest, call.inner())
        return Goal(self.machine.apply(body, [of_atom(atom)]), scope, goal.rest)

    def _negation(self, goal: Goal, value: Value, negated: Value) -> Goal:
        """Search for `negated`. If that fails, the choice point made here goes on.

        This is like the clauses `not G :- G, !, fail.` and `not _.`, so a cut in `negated` removes
        that choice point too. So does a bound that stops the search, which has then not failed.
        """
        scope, height = goal.scope, len(self._choices)
        self.impure = True
        before = self.proof
        self._note(value, scope, "built-in")
        self._later(goal.rest)
        self.proof = before
        self.negations += 1
        inner = Scope(scope.assumptions, scope.level, scope.depth, height, min(height, scope.guard))
        return Goal(negated, inner, Goal(None, inner, goal))

    def _test(self, goal: Goal, name: str, args: list[Value]) -> bool:
        if name == "=":
            return self.unifier.attempt(args[-2], args[-1])
        if name == "fail":
            return False
        self.impure = True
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

    def _assume(self, formula: Value, rest: Assumption | None) -> Assumption | None:
        term, env = formula.term, formula.env
        may_be_wild = self.machine.has_wildcards and formula.stuck is None and term.flags & LOGICAL
        if may_be_wild and isinstance(spine(term)[0], Const):
            # Each use of the assumption has wildcards of its own, so it must stay unevaluated.
            return self._assume_clauses(under_one(term), 1, env, rest)
        value = self.machine.whnf(formula)
        stuck = value.stuck
        if stuck is None or stuck.head.kind == FLEXIBLE:
            raise Undecided("an assumption is an unknown, and nothing says what to assume")
        if key_of(stuck.head) not in self._builtin:
            fact = Assumption(stuck.head, value, None, rest)
            while stuck.fun is not None and stuck.fun.fun is not None:
                stuck = stuck.fun
            fact.first = None if stuck.arg is None else self._rigid_head(stuck.arg)
            return fact
        term, env = self.unifier.capture(value)
        return self._assume_clauses(term, 0, env, rest)

    def _assume_clauses(
        self, term: Term, variables: int, env: Frame, rest: Assumption | None
    ) -> Assumption | None:
        try:
            clauses = split(
                normalize(term) if term.flags & REDEX else term, variables, self._builtin
            )
        except NotAClause as error:
            raise Unsupported(f"in an assumption, {error.message}") from None
        for clause in reversed(clauses):
            padded = env
            for _ in range(clause.variables):  # these do not occur in the predicate
                padded = push(delay(NOTHING), padded)
            predicate = self._rigid_head(Value(clause.symbol, padded, None))
            if predicate is None or key_of(predicate) in self._builtin:
                raise Undecided("an assumption's head is an unknown")
            rest = Assumption(predicate, Value(term, env, None), clause, rest)
        return rest


def _assumed(option: Any) -> Assumption:
    assert isinstance(option, Assumption)
    return option


def _same(a: Atom, b: Atom) -> bool:
    return a.kind == b.kind == RIGID and same_atom(a, b)


def _fitting(options: list[Any], args: list[Value], number: int) -> int:
    """The number of the first option from `number` on that may fit."""
    while number < len(options):
        option = options[number]
        if not isinstance(option, Clause) or fits(option, args):
            break
        number += 1
    return number
