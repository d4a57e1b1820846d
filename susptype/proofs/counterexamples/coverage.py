"""The clauses that a theorem can reach, and goals whose proofs must use a given one of them.

A *marked* call is one whose proof must use the clause that is aimed at. For `p :- q, r` the marked
clauses are `p' :- q', r` and `p' :- q, r'`. The clause that is aimed at, say `r :- s`, gives
`r' :- s`. So `p'` has a proof exactly when `p` has one in which that clause occurs.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import copy
from functools import cache, reduce
from typing import NamedTuple

from susptype.judgments.clause_index import ClauseIndex
from susptype.judgments.clauses import Clause, body_of, conjunction_of, conjuncts_of, split
from susptype.judgments.interface import NO_PREMISES, Theorem
from susptype.judgments.program import Program
from susptype.proofs.counterexamples.generators import Task
from susptype.proofs.counterexamples.steering import MARK, Menu, Sieve
from susptype.support.errors import Location
from susptype.syntax.shapes import apply, spine
from susptype.syntax.terms import Const, Lam, Term
from susptype.syntax.walk import Recursion, constants_of, run


class _Marked(NamedTuple):
    """A `goal` in which one call, of `predicate`, is marked."""

    predicate: str
    goal: Term


class _Ways(NamedTuple):
    """The marked goals that may lead to some predicate, and a sieve for the clauses that may."""

    premises: list[Term]
    #: Each of these has the premises too, without a mark.
    conclusions: list[Term]
    sieve: Sieve


def _mark(atom: Term) -> Term:
    head, args = spine(atom)
    assert isinstance(head, Const)
    return apply(Const(head.name + MARK), args)


class Coverage:
    """`plain` is the task of the premises, and `both` is their conjunction with the conclusion."""

    def __init__(self, plain: Task, both: Term) -> None:
        program = self._program = plain.menu.actual
        #: For each predicate, those that its clauses call, and those that they may pass on.
        self._calls: dict[str, set[str]] = {}
        self._passed: dict[str, set[str]] = {}
        self._callees: dict[Clause, str] = {}
        *premises, conclusion = spine(both)[1]
        self._premises = self._marked(plain.goal, " given")
        self._conclusions = [
            own._replace(goal=conjunction_of([*premises, own.goal]))
            for own in self._marked(conclusion, " then")
        ]
        todo = [" given", " then"]
        for caller in todo:  # this sees those that it adds
            for clause in self._clauses_of(caller):
                self._add(clause)
            todo += sorted(self._next(caller).difference(todo))
        self._plain = plain._replace(menu=Menu(program, list(self._callees)), is_sparing=True)
        self._callers: dict[str, set[str]] = {}
        for caller, callees in self._calls.items():
            for callee in callees:
                self._callers.setdefault(callee, set()).add(caller)
        self._leading_to = cache(self._ways_to)
        #: The clauses that a proof of the premises or of the conclusion may use.
        self.clauses = [c for name in todo for c in self._clauses_of(name) if c.location]
        unseen = {name for names in self._passed.values() for name in names}
        unseen |= {c.predicate for library in program.imported.values() for c in library.clauses()}
        #: The predicates that may be called in a way that no mark follows.
        self._unmarked = _closure(unseen, {name: self._next(name) for name in todo})

    def _clauses_of(self, predicate: str) -> list[Clause]:
        indexes = [self._program.index, *self._program.imported.values()]
        return [clause for index in indexes for clause in index.of(predicate)]

    def _next(self, caller: str) -> set[str]:
        return self._calls.get(caller, set()) | self._passed.get(caller, set())

    def _add(self, clause: Clause) -> None:
        self._pass(clause.predicate, spine(clause.head)[1])
        for number, (condition, count) in enumerate(clause.conditions):
            for own in self._marked(condition, clause.predicate):
                conditions = list(clause.conditions)
                conditions[number] = own.goal, count
                self._callees[_with(clause, conditions)] = own.predicate

    def _pass(self, caller: str, data: Iterable[Term]) -> None:
        names = filter(self._clauses_of, constants_of(data))
        self._passed.setdefault(caller, set()).update(names)

    def _marked(self, whole: Term, caller: str) -> list[_Marked]:
        """One for each call in a goal. The proof of what a `not` denies is no part of its own."""
        builtin = self._program.builtin

        def visit(goal: Term) -> Recursion[list[_Marked]]:
            head, args = spine(goal)
            does = builtin.get(head.name) if isinstance(head, Const) else ""
            found: list[_Marked] = []
            if does in (",", "&"):
                parts = conjuncts_of(goal)
                for number, part in enumerate(parts):
                    for name, own in (yield visit(part)):
                        others = [*parts[:number], *parts[number + 1 :]]
                        found.append(_Marked(name, conjunction_of([own, *others])))
            elif does in (";", "solve"):
                for part in args:
                    found += yield visit(part)
            elif does in ("pi", "sigma"):
                for name, own in (yield visit(body_of(args[-1]))):
                    hint = args[-1].name if isinstance(args[-1], Lam) else None
                    found.append(_Marked(name, apply(head, [*args[:-1], Lam(own, hint)])))
            elif does in ("=>", ":-"):
                assumed, inner = args if does == "=>" else args[::-1]
                self._pass_assumed(caller, assumed)
                for name, own in (yield visit(inner)):
                    sides = [assumed, own] if does == "=>" else [own, assumed]
                    found.append(_Marked(name, apply(head, sides)))
            elif does != "not":
                self._pass(caller, args)
                if does is None and isinstance(head, Const):
                    self._calls.setdefault(caller, set()).add(head.name)
                    found.append(_Marked(head.name, _mark(goal)))
            return found

        return run(visit(whole))

    def _pass_assumed(self, caller: str, formula: Term) -> None:
        for clause in split(formula, 0, self._program.builtin):
            self._pass(caller, [*spine(clause.head)[1], *clause.terms()[1:]])

    def _ways_to(self, predicate: str) -> _Ways:
        callers = _closure([predicate], self._callers)
        premises, conclusions = (
            [own.goal for own in side if own.predicate in callers]
            for side in (self._premises, self._conclusions)
        )
        callees = self._callees
        sieve = Sieve(lambda clause: clause not in callees or callees[clause] in callers)
        return _Ways(premises, conclusions, sieve)

    def tasks(self, clause: Clause) -> Iterator[Task]:
        """For the proofs that use `clause`: those of the premises, and those of the conclusion."""
        ways = self._leading_to(clause.predicate)
        task = self._plain._replace(aim=_with(clause, clause.conditions), sieve=ways.sieve)
        if ways.premises:
            yield task._replace(goal=_disjunction(ways.premises))
        if ways.conclusions:
            yield task._replace(goal=_disjunction(ways.conclusions), concludes=True)

    def uses_of(self, location: Location) -> tuple[Program, list[Theorem]] | None:
        """Theorems whose premises hold wherever the clause at `location` is used, or else None.

        Their conclusions mean nothing.
        """
        clauses = self.at(location)
        if self._program.types.carried or not all(map(self.is_marked, clauses)):
            return None
        ways = [self._leading_to(clause.predicate) for clause in clauses]
        marked = [c for c in self._callees if any(own.sieve.admits(c) for own in ways)]
        marked += (_with(clause, clause.conditions) for clause in clauses)
        program = copy(self._program)
        program.index = ClauseIndex([*program.index.clauses(), *marked])
        program.signature = program.signature.copy()
        for name in self._calls.keys() | self._callers.keys():
            if (type_ := program.signature.type_of(name)) is not None:
                program.signature.enter(name + MARK, type_)
        goals = (goal for own in ways for goal in (*own.premises, *own.conclusions))
        return program, [Theorem("unused", goal, NO_PREMISES, "", None) for goal in goals]

    def at(self, location: Location | None) -> list[Clause]:
        """One clause as it is written may be several."""
        return [clause for clause in self.clauses if clause.location == location]

    def is_marked(self, clause: Clause) -> bool:
        """Whether its `tasks` cover every proof that uses it."""
        return clause.predicate not in self._unmarked


def _with(clause: Clause, conditions: list[tuple[Term, int]]) -> Clause:
    head = _mark(clause.head)
    return Clause(clause.variables, head, conditions, clause.location, clause.origin, clause.names)


def _disjunction(goals: list[Term]) -> Term:
    return reduce(lambda a, b: apply(Const(";"), [a, b]), goals)


def _closure(start: Iterable[str], edges: dict[str, set[str]]) -> set[str]:
    found = set(start)
    todo = list(found)
    while todo:
        new = edges.get(todo.pop(), set()) - found
        found |= new
        todo += new
    return found
