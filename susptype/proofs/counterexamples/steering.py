"""Steers the engine when it runs clauses backwards, from a goal that is nearly all unknowns.

λProlog's order is for goals whose inputs are known. Take `look G N T` with the clause
`look (bind M _ G) N T :- not (M = N), look G N T`. With `M` unknown the `not` fails, although the
clause holds at most instances. So here a test waits until its unknowns have values, a cut does
nothing, and of the other goals, the one that leaves the least choice comes first.

The proofs that are found in this way cover all that `query` would find at ground instances, unless
`has_lost` is set. They may have instances that `query` rejects, unless `is_certain` holds.
"""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from random import Random
from typing import Any, Final

from susptype.judgments.arithmetic import COMPARISONS
from susptype.judgments.clause_index import ClauseIndex
from susptype.judgments.clauses import Clause
from susptype.judgments.engine import Search
from susptype.judgments.goals import Goal
from susptype.judgments.program import Program
from susptype.proofs.logic.tuning import TUNING
from susptype.reduce.equality import open_with
from susptype.reduce.values import (
    FLEXIBLE,
    LOCAL,
    NOTHING,
    ROOT,
    Atom,
    Stuck,
    Value,
    arguments,
    delay,
    of_atom,
    push,
)
from susptype.support.errors import Undecided
from susptype.syntax.terms import Const, Lam, Term, index
from susptype.unify.patterns import unknown

#: It ends the name of a predicate that `coverage` has marked. No text can spell such a name.
MARK: Final = " marked"
#: The built-ins that leave no choice, and mean the same whenever they run.
_AT_ONCE: Final = frozenset([",", "&", "pi", "sigma", "=>", ":-", "solve", "=", "true", "fail"])
_TESTS: Final = frozenset(["not", *COMPARISONS])
#: The built-ins whose input is their last argument but one. That of any other is its last.
_CONVERSIONS: Final = frozenset(["term_to_string", "string_to_term"])
#: A call that no clause fits.
_FAIL: Final = delay(Const(" fail"))
_SOME_NAME: Final = of_atom(Atom(LOCAL, NOTHING, None, 0))
_TEST_INFERENCES: Final[int] = TUNING.test_inferences
_AWAITED: Final[int] = TUNING.awaited_unknowns

# The goal of the lowest rank comes first. That of a call is otherwise the part of its predicate's
# clauses that fit it.
_FORCED: Final = -1.0
#: A marked call, which lays the path to the clause that is aimed at.
_MARKED: Final = 0.0
#: A call whose clauses make up no term, such as that of a transitive closure.
_UNFOLDING: Final = 0.5
_DISJUNCTION: Final = 0.7
#: A call with an argument that is no pattern, which any clause would seem to fit.
_BLURRED: Final = 2.0
#: A built-in such as `print` or `halt`, which `query` reaches only if the goals before it hold.
_EFFECT: Final = 2.5
#: A built-in whose inputs are not known, or a goal that is itself an unknown.
_UNREADY: Final = 3.0


class Options:
    """The clauses that may fit the calls of one shape. The simplest come first."""

    def __init__(self, every: list[Clause], keys: list[str]) -> None:
        fitting = [clause for clause in every if _fits(clause, keys)]
        self.clauses: Final[list[Any]] = sorted(fitting, key=_complexity)
        self.has_detours: Final[bool] = any([is_detour(clause) for clause in fitting])
        #: Whether there is a choice of what to make of some unknown.
        self.is_open: Final[bool] = len(fitting) > 1 and any(
            [own and not key for c in fitting for own, key in zip(c.keys, keys, strict=True)]
        )
        #: Whether the call says so little that most of its predicate's clauses fit it.
        self.is_wide: Final[bool] = 2 * len(fitting) > len(every)
        # Of two calls that all their clauses fit, one with a known argument says more about the
        # others, and so does one of a predicate with many clauses.
        share = (len(fitting) + 0.01) / max(1, len(every)) * (0.95 if any(keys) else 1)
        self.rank: Final[float] = (
            _FORCED if len(fitting) <= 1 else share if self.is_open else min(share, _UNFOLDING)
        )


def _fits(clause: Clause, keys: list[str]) -> bool:
    if len(clause.keys) != len(keys):
        return False
    return all(
        [not (own and key) or own == key for own, key in zip(clause.keys, keys, strict=True)]
    )


def is_detour(clause: Clause) -> bool:
    """Whether it is like subsumption or transitivity, which fit any call and start with another."""
    calls = clause.prepared().calls
    return bool(calls) and calls[-1].predicate == clause.predicate and not any(clause.keys)


def _complexity(clause: Clause) -> tuple[int, int]:
    prepared = clause.prepared()
    return len(prepared.calls) + 2 * prepared.is_recursive, clause.keys.count("")


class Menu:
    """The `Options` of a program's calls, which the searches share.

    `actual` is the program as `query` runs it. `program` has `more` clauses, and no modes, since a
    mode may reject an unknown whose instances would pass.
    """

    def __init__(self, actual: Program, more: list[Clause]) -> None:
        self.actual: Final = actual
        self.program: Final = copy(actual)
        self.program.modes = {}
        if more:
            self.program.index = ClauseIndex([*actual.index.clauses(), *more])
        self._known: Final[dict[str, Options]] = {}

    def options(self, predicate: str, keys: list[str]) -> Options:
        shape = predicate + "\n" + "\n".join(keys)
        found = self._known.get(shape)
        if found is None:
            found = self._known[shape] = Options(self.program.index.of(predicate), keys)
        return found


class Sieve:
    """Keeps the clauses that it `admits`. If it is `gentle`, it heeds only wide calls."""

    def __init__(self, admits: Callable[[Clause], bool], gentle: bool = False) -> None:
        self.admits: Final = admits
        self._is_gentle: Final = gentle
        self._known: Final[dict[Options, list[Any]]] = {}

    def sift(self, options: Options) -> list[Any]:
        if self._is_gentle and not options.is_wide:
            return options.clauses
        if options not in self._known:
            self._known[options] = [clause for clause in options.clauses if self.admits(clause)]
        return self._known[options]


class Steering:
    """The strategy of a `search` of its own, which may take `max_inferences`."""

    def __init__(self, menu: Menu, literals: list[Term], max_inferences: int) -> None:
        self.search: Final = Search(menu.program, max_inferences)
        self.search.strategy = self
        self._menu: Final = menu
        self._machine: Final = self.search.machine
        self._literals: Final = literals
        self._builtin: Final[dict[str, str]] = menu.program.builtin
        self._has_imports: Final[bool] = bool(menu.program.imported)
        #: A clause to try first, which is not in the program, and a sieve for the others.
        self.also: Clause | None = None
        self.sieve: Sieve | None = None
        #: If this is set, clauses are tried in a random order. Proofs grow to a depth of `room`.
        self.random: Random | None = None
        self.room = 0
        #: A bound on the uses of rules such as subsumption, which mostly prove the same again.
        self.detours: int | None = None
        #: Whether the goals that leave a choice are taken as they are written.
        self.keeps_order = False
        #: Whether it goes on past a `not` that fails here, but might hold where `query` runs it.
        self.is_lenient = False
        #: The tests that are still waiting at the end of the last proof.
        self.waiting: list[Goal] = []
        #: Whether a branch that might hold an instance has been given up, other than at a bound.
        self.has_lost = False
        #: Whether no goal has been met whose outcome depends on when it runs.
        self._is_pure: bool = not menu.actual.modes
        #: Its own work, in inferences.
        self.work = 0.0
        #: This is bound while the proof touches a bound. Backtracking undoes that.
        self._edge: Final = unknown(0)
        # What is known of the goal in hand.
        self._options: Options | None = None
        self._depth = 0

    @property
    def is_certain(self) -> bool:
        """Whether the last proof holds at all its instances, whatever the order of its goals."""
        return self._is_pure and self.search.unifier.postponed is None

    @property
    def is_derivation(self) -> bool:
        """Whether the last proof holds in logic, because its tests ran at known arguments."""
        is_open = self.waiting or self.search.unifier.postponed is not None
        return not (is_open or self.has_lost or self._menu.actual.modes)

    @property
    def touches_bound(self) -> bool:
        """Whether the last proof would have been missed if both bounds were lower by one."""
        return self._edge.binding is not None or self.search.cost == self.search.max_cost

    def fillings(self) -> list[Term]:
        return self._literals

    def options(self, predicate: str, options: list[Any]) -> list[Any]:
        own = self._options
        if own is None:
            return options
        chosen = own.clauses if self.sieve is None else self.sieve.sift(own)
        if own.has_detours and self.detours is not None and self._detours() >= self.detours:
            self.search.bounded = self.search.incomplete = True
            chosen = [clause for clause in chosen if not is_detour(clause)]
        if self._has_imports:  # the clauses of a library stand among the assumptions
            every = self._menu.program.index.of(predicate)
            chosen = [*[each for each in options if each not in every], *chosen]
        elif options and not isinstance(options[0], Clause):
            chosen = [*[each for each in options if not isinstance(each, Clause)], *chosen]
        if self.also is not None and self.also.predicate == predicate:
            chosen = [self.also, *chosen]
        if self.random is not None and len(chosen) > 1:
            return self._shuffled(chosen, self.random)
        return chosen

    def _detours(self) -> int:
        """How many the proof has taken so far."""
        count, step = 0, self.search.proof
        while step is not None:
            count += isinstance(step.by, Clause) and is_detour(step.by)
            step = step.before
        return count

    def _has_gone_round(self, pending: Goal | None) -> bool:
        """Whether the last clause, such as `sub T T`, has made a detour need what it proves."""
        last = step = self.search.proof
        if (
            last is None
            or not isinstance(last.by, Clause)
            or last.by.conditions
            or any(last.by.keys)
        ):
            return False
        needs: list[Value] = []
        while step is not None and step.depth != last.depth - 1:
            if step.depth == last.depth:
                needs.append(step.goal)
            step = step.before
        if step is None or not (isinstance(step.by, Clause) and is_detour(step.by)):
            return False
        while pending is not None:
            if pending.value is not None and pending.scope.depth == last.depth:
                needs.append(pending.value)
            pending = pending.rest
        return any([self._is_same(need, step.goal) for need in needs])

    def _is_same(self, first: Value, second: Value) -> bool | None:
        """Whether two values are equal at every instance. None if they are so only at some."""
        unifier = self.search.unifier
        mark, postponed = len(unifier.trail), unifier.postponed
        unifies = unifier.unify(first, second)
        is_same = len(unifier.trail) == mark and unifier.postponed is postponed
        unifier.undo(mark)
        unifier.postponed = postponed
        return (True if is_same else None) if unifies else False

    def _shuffled(self, options: list[Any], random: Random) -> list[Any]:
        """While there is room, a clause with conditions tends to come first, and then last."""
        self.work += len(options) / 8
        places = []
        for number, option in enumerate(options):
            calls, blanks = _complexity(option) if isinstance(option, Clause) else (0, 0)
            if self._depth < self.room:
                bias = -0.6 if option is self.also else -0.3 if calls else 0.0
            else:
                bias = -9.0 if option is self.also else calls + blanks / 2
            places.append((random.random() + bias, number))
        places.sort()
        return [options[number] for _, number in places]

    def select(self, goal: Goal) -> Goal | None:
        """It also fails a proof whose open calls, at one clause each, would cost too much."""
        if self.detours is not None and self._has_gone_round(goal):
            self.search.bounded = self.search.incomplete = True
            return self._failure(goal)
        goals: list[Goal] = []
        best, lowest, open_calls = -1, _UNREADY + 1, 0
        chosen: Options | None = None
        rest: Goal | None = goal
        while rest is not None and lowest > _FORCED:
            here, rest = rest, rest.rest
            call = self._call(here)
            does = None if call is None else self._builtin.get(call.head.key)
            options: Options | None = None
            if call is None:
                rank = _UNREADY
            elif does is None:
                options = self._options_for(call)
                rank = _BLURRED if options.clauses and self._blur(call) else options.rank
                open_calls += options.is_open
                if _MARKED < rank < _BLURRED and call.head.key.endswith(MARK):
                    rank = _MARKED
            elif does == "!" or does in _TESTS:
                self._is_pure = False
                holds = True if does == "!" else self._outcome(here, call, does)
                if holds is None:
                    goals.append(here)
                elif not holds:
                    return self._failure(here)
                continue
            else:
                rank = self._rank_of_built_in(does, call)
            if self.keeps_order and _MARKED < rank < _BLURRED:
                rank = _UNFOLDING
            if rank < lowest:
                best, lowest, chosen = len(goals), rank, options
            goals.append(here)
        self.work += len(goals) / 4
        if best < 0:
            self.waiting = goals
            return None
        first = goals.pop(best)
        if not self._is_within_bounds(open_calls, first.scope.depth):
            return self._failure(first)
        self.has_lost = self.has_lost or lowest == _UNREADY
        self._options, self._depth, self.waiting = chosen, first.scope.depth, []
        if lowest == _BLURRED and self.random is not None:
            self._guess_function(first, self.random)
        goals.insert(0, first)
        for each in reversed(goals):
            rest = each if each.rest is rest else Goal(each.value, each.scope, rest, each.call)
        return rest

    def _failure(self, goal: Goal) -> Goal:
        self._options = None
        return Goal(_FAIL, goal.scope, None)

    def _is_within_bounds(self, open_calls: int, depth: int) -> bool:
        search = self.search
        cost = search.cost + open_calls
        if cost > search.max_cost or depth >= search.max_depth:
            search.bounded = search.incomplete = True
            return False
        is_at_edge = cost == search.max_cost or depth + 1 == search.max_depth
        if is_at_edge and self._edge.binding is None:
            search.unifier.bind(self._edge, _FAIL)
        return True

    def _call(self, goal: Goal) -> Stuck | None:
        """The goal evaluated, or None if it is an unknown."""
        assert goal.value is not None
        if self._has_imports:
            self.search.enter(goal.scope)
        stuck = self._machine.whnf(goal.value).stuck
        return None if stuck is None or stuck.head.kind == FLEXIBLE else stuck

    def _options_for(self, call: Stuck) -> Options:
        keys: list[str] = []
        while call.fun is not None and call.arg is not None:
            stuck = self._machine.whnf(call.arg).stuck
            keys.append("" if stuck is None or stuck.head.kind == FLEXIBLE else stuck.head.key)
            call = call.fun
        keys.reverse()
        return self._menu.options(call.head.key, keys)

    def _blur(self, call: Stuck) -> Stuck | None:
        """An argument that applies an unknown to more than distinct names, if there is one."""
        while call.fun is not None and call.arg is not None:
            stuck = self._machine.whnf(call.arg).stuck
            is_applied = stuck is not None and stuck.fun is not None and stuck.head.kind == FLEXIBLE
            if is_applied and stuck is not None and self.search.unifier.pattern(stuck) is None:
                return stuck
            call = call.fun
        return None

    def _guess_function(self, goal: Goal, random: Random) -> None:
        """Often make the unknown of a blurred call a constant function, or one of its arguments."""
        call = self._call(goal)
        stuck = None if call is None else self._blur(call)
        if stuck is not None and random.random() < 0.8:
            count = len(arguments(stuck))
            body: Term = index(random.randint(1, count + 1))
            for _ in range(count):
                body = Lam(body, "x")
            env = push(of_atom(unknown(stuck.head.level)), ROOT)
            self.search.unifier.bind(stuck.head, delay(body, env))
            self._is_pure = False  # since the guess may be ill typed
            self._options = None if call is None else self._options_for(call)

    def _rank_of_built_in(self, does: str, call: Stuck) -> float:
        if does in _AT_ONCE:
            return _FORCED
        if does == ";":
            return _DISJUNCTION
        self._is_pure = False
        # The text of a term depends on how much of it is known when `query` gets there.
        self.has_lost = self.has_lost or does == "term_to_string"
        if does in _CONVERSIONS and call.fun is not None:
            call = call.fun
        if call.arg is not None and self._unknowns(call.arg, 1):
            return _UNREADY
        return _FORCED if does == "is" or does in _CONVERSIONS else _EFFECT

    def _unknowns(self, value: Value, most: int) -> list[Atom]:
        """The first few in `value`."""
        found: list[Atom] = []
        todo = [value]
        while todo and len(found) < most:
            self._machine.spend()
            value = self._machine.whnf(todo.pop())
            stuck = value.stuck
            if stuck is None:
                todo.append(open_with(value, _SOME_NAME))
            elif stuck.head.kind == FLEXIBLE:
                found.append(stuck.head)
            while stuck is not None and stuck.arg is not None:
                todo.append(stuck.arg)
                stuck = stuck.fun
        return found

    def _outcome(self, test: Goal, call: Stuck, does: str) -> bool | None:
        """That of a `not` or a comparison at every instance, or None if it has to wait."""
        assert test.value is not None and call.arg is not None
        denied = self._machine.whnf(call.arg).stuck if does == "not" else None
        if denied is not None and self._builtin.get(denied.head.key) == "=":
            assert denied.fun is not None and denied.fun.arg is not None and denied.arg is not None
            is_same = self._is_same(denied.fun.arg, denied.arg)
            return None if is_same is None else not is_same
        if self._unknowns(test.value, 1):
            return None
        assumed = test.scope.assumptions if does == "not" else None
        while assumed is not None:
            if assumed.clause is not None or self._unknowns(assumed.fact, 1):
                return None
            assumed = assumed.rest
        return self._run(test)

    def _run(self, test: Goal) -> bool | None:
        """What `query` makes of a test as it stands, or None if it gives no answer soon."""
        assert test.value is not None
        call = self._call(test)
        is_denial = call is not None and self._builtin.get(call.head.key) == "not"
        goal = call.arg if is_denial and call is not None and call.arg is not None else test.value
        inner = Search(self._menu.actual, _TEST_INFERENCES)
        inner.machine.metas = self._machine.metas
        inner.start_within(goal, test.scope)
        try:
            is_found = inner.solve()
        except Undecided:
            return None
        except TypeError:  # `is` has been given a literal of another type
            return False
        finally:
            inner.unifier.undo(0)
            self.work += 4 + inner.work
        if inner.incomplete or (is_found and inner.unifier.postponed is not None):
            return None
        # `query` may run the test sooner, at unknowns. A pure goal that has a proof here has one
        # there too, unless a cut or a mode stands in the way. But `not (not (p X))` may hold there,
        # and fail at the value that `X` gets.
        actual = self._menu.actual
        if is_denial and is_found and (inner.impure or actual.has_cuts or actual.modes):
            if self.is_lenient:
                return None
            self.has_lost = True
        return is_found != is_denial

    def awaited(self) -> list[Atom]:
        """The unknowns of the `waiting` tests."""
        values = [test.value for test in self.waiting if test.value is not None]
        return [atom for value in values for atom in self._unknowns(value, _AWAITED)]

    def allows(self, is_final: bool) -> bool | None:
        """Whether the `waiting` tests hold, now that some unknowns have been given values.

        If that `is_final`, the unknowns that are left would be unknown to `query` too.
        """
        answer: bool | None = True
        self.work += len(self.waiting) / 2
        for test in self.waiting:
            call = self._call(test)
            assert call is not None
            holds = self._outcome(test, call, self._builtin[call.head.key])
            if holds is None and is_final:
                holds = self._run(test)
            if holds is False:
                return False
            if holds is None:
                answer = None
        return answer
