"""Proof search for hereditary Harrop clauses, on the machine and the pattern unifier.

A clause is never copied: using it makes an environment of new unknowns, under which its head and
conditions are suspended. Goals and choice points live on the heap.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from susptype.judgments.clause_index import ClauseIndex
from susptype.judgments.clauses import Clause, NotAClause, Origin, has_cut, split, under_one
from susptype.judgments.primitives import Primitives
from susptype.judgments.program import Program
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
    Stuck,
    Value,
    arguments,
    delay,
    drop,
    of_atom,
    push,
)
from susptype.support.errors import LimitExceeded, Undecided, Unsupported
from susptype.syntax.node import LOGICAL, REDEX
from susptype.syntax.shapes import spine
from susptype.syntax.terms import Const, Lam, Term
from susptype.syntax.walk import metas
from susptype.unify.patterns import Equation, Unifier, same_atom, unknown

_UNBOUNDED: Final = 1 << 40
#: Machine steps allowed for each inference that is allowed.
_STEPS: Final = 200


class Assumption:
    """A clause added by `=>`: an atomic `fact`, or else `clause` under the fact's environment.

    With `library` set, it is all the clauses that some module imports.
    """

    def __init__(
        self, predicate: Atom, fact: Value, clause: Clause | None, rest: Assumption | None
    ) -> None:
        self.predicate: Final = predicate
        self.fact: Final = fact
        self.clause: Final = clause
        self.rest: Final = rest
        #: The rigid head of a fact's first argument, if it has one.
        self.first: Atom | None = None
        self.library: ClauseIndex | None = None
        #: The libraries that this assumption and those before it hold.
        self.libraries: tuple[ClauseIndex, ...] = () if rest is None else rest.libraries
        #: The levels of the hidden constants, if some library has added to them.
        self.hidden: dict[str, int] | None = None if rest is None else rest.hidden


class Scope:
    """What the conditions of one clause share."""

    def __init__(
        self, assumptions: Assumption | None, level: int, depth: int, barrier: int, guard: int
    ) -> None:
        self.assumptions: Final = assumptions
        #: How many `pi` enclose the goal, and how many clauses.
        self.level: Final = level
        self.depth: Final = depth
        #: How many choice points a cut leaves.
        self.barrier: Final = barrier
        #: How many are safe to keep when a bound stops the goal short of a cut or a `not`.
        self.guard: Final = guard


class Goal:
    """Prove `value`, and then `rest`. With no value, it refutes the `not` that `rest` is."""

    def __init__(self, value: Value | None, scope: Scope, rest: Goal | None) -> None:
        self.value: Final = value
        self.scope: Final = scope
        self.rest: Final = rest


class Used:
    """A proof so far, last goal first. `by` is a clause, "assumption" or "built-in"."""

    def __init__(self, goal: Value, depth: int, by: Clause | str, before: Used | None) -> None:
        self.goal: Final = goal
        self.depth: Final = depth
        self.by: Final = by
        self.before: Final = before
        self.cost: Final[int] = (0 if before is None else before.cost) + (by != "built-in")


class _Choice:
    """Go on with `goal`: by its `options` from `next` on if it has any, and otherwise as it is."""

    def __init__(
        self, search: Search, goal: Goal | None, options: list[Clause | Assumption] | None
    ) -> None:
        self.mark: Final = len(search.unifier.trail)
        self.postponed: Final[Equation | None] = search.unifier.postponed
        self.proof: Used | None = search.proof
        self.negations: Final[int] = search.negations
        self.goal: Final = goal
        self.options: Final = options
        self.next = 0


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
        #: Bounds on a proof's depth, and on its number of clauses.
        self.max_depth = self.max_cost = _UNBOUNDED
        self.shuffle: Callable[[list[Clause | Assumption]], None] | None = None
        self.inferences = 0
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
        self._choices: list[_Choice] = []
        self._goal: Goal | None = None
        self._epoch = 0

    def start(self, goal: Term) -> None:
        """The goal's meta variables become the unknowns in `machine.metas`."""
        goal = self.program.runnable(goal)
        for meta in metas(goal):
            if not meta.name.startswith(WILDCARD):
                self.machine.metas[meta.name] = of_atom(unknown(0, meta))
        # Everything but the goal's own unknowns may hold the module's hidden constants.
        level = 1 if self.program.hidden else 0
        scope = Scope(None, level, 0, 0, 0 if self._passes_cuts or has_cut(goal) else _UNBOUNDED)
        self._choices.append(_Choice(self, Goal(delay(goal), scope, None), None))

    def solve(self) -> bool:
        """Find the next proof. It holds provided that `unifier.postponed` can be solved."""
        while self._choices and self.failures != self.stop_at:
            going = self._resume(self._choices.pop())
            while going:
                if self._goal is None:
                    return True
                going = self._step(self._goal)
        return False

    def _resume(self, choice: _Choice) -> bool:
        self.unifier.undo(choice.mark)
        self.unifier.postponed, self.proof = choice.postponed, choice.proof
        self.negations = choice.negations
        if choice.options is None or choice.goal is None:
            self._goal = choice.goal
            return True
        if self._imported:
            self._enter(choice.goal.scope)
        return self._try(choice, choice.goal, choice.options)

    def _hidden_in(self, assumed: Assumption | None) -> dict[str, int]:
        return self._hidden if assumed is None or assumed.hidden is None else assumed.hidden

    def _enter(self, scope: Scope) -> None:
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
                return self._give_up(min(scope.barrier, scope.guard))
            del self._choices[scope.barrier :]
            self.negations -= 1
            return goal.rest is not None and self._failed(goal.rest)
        if self._imported:
            self._enter(scope)
        self.machine.spend()
        value = self.machine.whnf(goal.value)
        stuck = value.stuck
        if stuck is None or stuck.head.kind == FLEXIBLE:
            raise Undecided("a goal is an unknown, and nothing says what to prove")
        head = stuck.head.term
        name = head.name if stuck.head.kind == RIGID and isinstance(head, Const) else ""
        if name in self._builtin:
            return self._connective(goal, value, self._builtin[name], arguments(stuck))
        self.inferences += 1
        if self.inferences > self.max_inferences:
            raise LimitExceeded(
                f"no end within the limit of {self.max_inferences:,} inferences (max_inferences)"
            )
        options = self._options(stuck, name, scope.assumptions)
        cost = 0 if self.proof is None else self.proof.cost
        if options and (scope.depth >= self.max_depth or cost >= self.max_cost):
            self.bounded = True
            return self._give_up(scope.guard)
        if self.shuffle is not None:
            self.shuffle(options)
        return self._try(_Choice(self, goal, options), goal, options) or self._failed(goal)

    def _rigid_head(self, value: Value) -> Atom | None:
        stuck = self.machine.whnf(value).stuck
        return None if stuck is None or stuck.head.kind == FLEXIBLE else stuck.head

    def _options(
        self, stuck: Stuck, name: str, assumption: Assumption | None
    ) -> list[Clause | Assumption]:
        heads = [self._rigid_head(arg) for arg in arguments(stuck)]
        first = heads[0] if heads else None
        keys = [_key(head) for head in heads]
        options: list[Clause | Assumption] = []
        while assumption is not None:
            known = assumption.first
            if assumption.library is not None:
                options.extend(assumption.library.candidates(name, keys))
            elif (first is None or known is None or same_atom(first, known)) and same_atom(
                assumption.predicate, stuck.head
            ):
                options.append(assumption)
            assumption = assumption.rest
        if name:
            options.extend(self._index.candidates(name, keys))
        return options

    def _try(self, choice: _Choice, goal: Goal, options: list[Clause | Assumption]) -> bool:
        """Take the next option whose head unifies, leaving a choice point for the others."""
        unifier, scope, value = self.unifier, goal.scope, goal.value
        assert value is not None
        while choice.next < len(options):
            option = options[choice.next]
            choice.next += 1
            if isinstance(option, Clause):
                clause: Clause | None = option
                head, env = value, ROOT
            else:
                clause, head, env = option.clause, option.fact, option.fact.env
            if clause is not None:
                self._epoch += 1
                unifier.epoch = self._epoch
                for _ in range(clause.variables):
                    atom = unknown(scope.level)
                    atom.epoch = self._epoch
                    env = push(of_atom(atom), env)
                head = Value(clause.head, env, None)
            if self._match(head, value) if self._modes else unifier.unify(head, value):
                barrier = len(self._choices)
                if choice.next < len(options):
                    self._choices.append(choice)
                by = option if isinstance(option, Clause) else "assumption"
                self.proof = Used(value, scope.depth, by, self.proof)
                self._goal = goal.rest if clause is None else self._body(clause, env, goal, barrier)
                return True
            unifier.undo(choice.mark)
            unifier.postponed = choice.postponed
        return False

    def _match(self, head: Value, goal: Value) -> bool:
        """Unify a clause's head with a goal from left to right, but only match its inputs."""
        unifier = self.unifier
        mine, theirs = self.machine.whnf(head).stuck, self.machine.whnf(goal).stuck
        assert mine is not None and theirs is not None
        mode = self._modes.get(_key(theirs.head))
        patterns, args = arguments(mine), arguments(theirs)
        if mode is None or len(patterns) != len(args):
            return unifier.unify(head, goal)
        carried = len(self.program.types.carried.get(_key(theirs.head), []))
        for number, arg in enumerate(args):
            unifier.matching = 0 <= number - carried < len(mode) and mode[number - carried]
            if not unifier.unify(patterns[number], arg):
                return False
        return True

    def _body(self, clause: Clause, env: Frame, goal: Goal, barrier: int) -> Goal | None:
        rest, outer = goal.rest, goal.scope
        if clause.conditions:
            guard = min(barrier, outer.guard) if clause.cuts or self._passes_cuts else outer.guard
            assumed, level = outer.assumptions, outer.level
            library = self._imported.get(clause.origin) if self._imported else None
            if library is not None and (assumed is None or library not in assumed.libraries):
                level += 1  # what the library hides is new here, as the variable of a `pi` is
                assumed = self._import(clause.origin, assumed, level)
            scope = Scope(assumed, level, outer.depth + 1, barrier, guard)
            for condition, variables in reversed(clause.conditions):
                value = Value(condition, drop(env, clause.variables - variables), None)
                rest = Goal(value, scope, rest)
        return rest

    def _connective(self, goal: Goal, value: Value, name: str, args: list[Value]) -> bool:
        scope, rest = goal.scope, goal.rest
        holds = True
        if name == "," or name == "&":
            rest = Goal(args[0], scope, Goal(args[1], scope, rest))
        elif name == "pi" or name == "sigma":
            rest = self._quantified(name == "pi", args[-1], scope, rest)
        elif name == "=>" or name == ":-":
            assumed = self._assume(args[0 if name == "=>" else 1], scope.assumptions)
            inner = Scope(assumed, scope.level, scope.depth, scope.barrier, scope.guard)
            rest = Goal(args[1 if name == "=>" else 0], inner, rest)
        elif name == ";":
            # A disjunction is like a predicate with two clauses: a cut goes no further.
            height = len(self._choices)
            inner = Scope(scope.assumptions, scope.level, scope.depth, height, scope.guard)
            self._choices.append(_Choice(self, Goal(args[1], inner, rest), None))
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
            holds = self._test(name, args, scope.level)
            if holds:
                self.proof = Used(value, scope.depth, "built-in", self.proof)
        self._goal = rest
        return holds or self._failed(goal)

    def _quantified(self, universal: bool, body: Value, scope: Scope, rest: Goal | None) -> Goal:
        body = self.machine.whnf(body)
        atom = unknown(scope.level)
        if universal:
            hint = body.term.name if body.stuck is None and isinstance(body.term, Lam) else None
            atom = Atom(LOCAL, Const(hint or "x"), None, scope.level + 1)
            scope = Scope(
                scope.assumptions, scope.level + 1, scope.depth, scope.barrier, scope.guard
            )
        return Goal(self.machine.apply(body, [of_atom(atom)]), scope, rest)

    def _negation(self, goal: Goal, value: Value, negated: Value) -> Goal:
        """Search for `negated`. If that fails, the choice point made here goes on."""
        scope, height = goal.scope, len(self._choices)
        self.impure = True
        choice = _Choice(self, goal.rest, None)
        choice.proof = Used(value, scope.depth, "built-in", self.proof)
        self._choices.append(choice)
        self.negations += 1
        end = Scope(scope.assumptions, scope.level, scope.depth, height, scope.guard)
        inner = Scope(
            scope.assumptions, scope.level, scope.depth, height + 1, min(height, scope.guard)
        )
        return Goal(negated, inner, Goal(None, end, goal))

    def _test(self, name: str, args: list[Value], level: int) -> bool:
        if name == "=":
            return self.unifier.attempt(args[-2], args[-1])
        if name == "fail":
            return False
        self.impure = True
        return self.primitives.holds(name, args, level)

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
        if _key(stuck.head) not in self._builtin:
            fact = Assumption(stuck.head, value, None, rest)
            args = arguments(stuck)
            fact.first = self._rigid_head(args[0]) if args else None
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
            if predicate is None or _key(predicate) in self._builtin:
                raise Undecided("an assumption's head is an unknown")
            rest = Assumption(predicate, Value(term, env, None), clause, rest)
        return rest


def _key(head: Atom | None) -> str:
    if head is None:
        return ""
    return head.term.name if head.kind == RIGID and isinstance(head.term, Const) else " "
