"""Whether `query` can fail at a conclusion that has a derivation.

A search that unifies, and that tries every clause, finds a derivation at least as general as any
that there is, or runs for ever. That argument covers atoms, `,`, `;`, `pi`, `sigma`, `=>`, `=`,
`true` and `fail`, and these under conditions:

- a `not` whose goal is ground and exact, as are the assumptions that it can see;
- arithmetic whose arguments are ground;
- an existential variable, if no clause can put a hidden constant into it.

About anything else, such as a cut or a mode, there is doubt.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import count, repeat
from typing import NamedTuple

from susptype.judgments.type_passing import TYPE_PREFIX
from susptype.proofs.kernel.terms import Expr, Role, Var, apply, leaf, parts, variables
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    COMPARISONS,
    EQUALS,
    FAIL,
    FORALL,
    IMPLIES,
    IS,
    NOT,
    OPAQUE,
    OR,
    PI,
    SIGMA,
    TRUE,
    Rule,
    Statement,
    Theory,
    conjunction,
    is_implication,
    opened,
    outline,
    own_names,
    predicate_of,
    sides_of,
    subgoals,
)
from susptype.support.errors import Location

#: What is safe whatever its arguments are.
_LOGICAL = frozenset([AND, OR, PI, SIGMA, ASSUME, EQUALS, TRUE[0], FAIL[0]])

_Known = frozenset[Var]
#: A predicate, and which of its arguments are ground when it is called.
_Call = tuple[str, tuple[bool, ...]]


class Doubt(NamedTuple):
    """A `goal` can reach `what`, in the clause at `location`."""

    what: str
    location: Location | None
    goal: str = "the conclusion"


class _Unsafe(Exception):
    def __init__(self, doubt: Doubt) -> None:
        self.doubt = doubt


def _is_ground(term: Expr, known: _Known) -> bool:
    return all(v.role is Role.LOCAL or v in known for v in variables(term))


def _is_pattern(variable: Var, args: Sequence[Expr]) -> bool:
    """Whether `args` are distinct names that `variable` cannot hold, because they are newer.

    A rule's own variables are numbered from 0 up, and those that are made here from -2 down.
    """

    def is_newer(name: object) -> bool:
        if isinstance(name, Var):
            return name.role is Role.LOCAL and name.number < variable.number
        return isinstance(name, int)

    return len(set(args)) == len(args) and all(is_newer(name) and not rest for name, rest in args)


def _determined(terms: Iterable[Expr]) -> _Known:
    """The variables that are ground once `terms` have been unified with ground terms."""
    found, todo = set(), list(terms)
    while todo:
        head, args = todo.pop()
        if not isinstance(head, Var) or head.role is Role.LOCAL:
            todo += args
        elif _is_pattern(head, args):
            found.add(head)
    return frozenset(found)


def _reached(theory: Theory, goal: Expr) -> list[Rule]:
    return [rule for name in sorted(theory.reach(goal)) for rule in theory.rules.get(name, ())]


class _Groundness:
    """Follows a goal from left to right, and notes which variables are certain to be ground."""

    def __init__(self, theory: Theory, conclusion: Expr) -> None:
        self._theory = theory
        self._numbers = count(-2, -1)
        #: For each call: which arguments are ground when it succeeds, as far as has been seen.
        self._results: dict[_Call, tuple[bool, ...]] = {}
        self._rules = {predicate: list(rules) for predicate, rules in theory.rules.items()}
        todo = [Rule((), TRUE, conclusion, None), *_reached(theory, conclusion)]
        for rule in todo:
            for clause in self._assumed_in(rule.body):
                head, conditions = opened(clause, self._fresh(Role.UNIVERSAL))
                todo.append(Rule((), head, conjunction(conditions[::-1]), rule.location))
                self._rules.setdefault(predicate_of(head), []).append(todo[-1])
        negations = (goal for rule in todo for goal in subgoals(rule.body) if goal[0] == NOT)
        #: The predicates that may be called inside some `not`.
        self._denied = theory.reach(*negations)

    def _fresh(self, role: Role) -> Iterator[Expr]:
        return (leaf(Var(number, "x", role)) for number in self._numbers)

    def _inside(self, goal: Expr) -> Expr:
        role = Role.LOCAL if goal[0] == PI else Role.UNIVERSAL
        return apply(goal[1][0], [next(self._fresh(role))])

    def _assumed_in(self, goal: Expr) -> list[Expr]:
        head, args = goal
        if head in (PI, SIGMA):
            return self._assumed_in(self._inside(goal))
        if head == ASSUME:
            return [args[0], *self._assumed_in(args[1])]
        if head in (AND, OR, NOT):
            return [clause for part in args for clause in self._assumed_in(part)]
        return []

    def settle(self, goal: Expr, known: _Known) -> None:
        """Each call starts with the best result, which worsens until all clauses bear it out."""
        before = None
        while before != self._results:
            before = dict(self._results)
            self._after(goal, known, None)
            for call in list(self._results):
                for rule in self._rules.get(call[0], ()):
                    self._run(rule, call)

    def _run(self, rule: Rule, call: _Call) -> None:
        args = rule.head[1]
        if len(args) == len(call[1]):
            known = _determined(arg for arg, ground in zip(args, call[1], strict=True) if ground)
            known = self._after(rule.body, known, rule.location)
            self._results[call] = tuple(
                so_far and (ground or _is_ground(arg, known))
                for arg, ground, so_far in zip(args, call[1], self._results[call], strict=True)
            )

    def _after(self, goal: Expr, known: _Known, location: Location | None) -> _Known:
        """What is ground once `goal` has succeeded. Raises `_Unsafe` if it may fail wrongly."""
        head, args = goal
        if head == AND:
            for part in args:
                known = self._after(part, known, location)
            return known
        if head == OR:
            return self._after(args[0], known, location) & self._after(args[1], known, location)
        if head in (PI, SIGMA):
            return self._after(self._inside(goal), known, location)
        if problem := self._problem(goal, known):
            raise _Unsafe(Doubt(problem, location))
        if head == ASSUME:
            return self._after(args[1], known, location)
        ground = tuple(_is_ground(arg, known) for arg in args)
        if head in (EQUALS, IS) and any(ground):
            return known | _determined(args)
        if not predicate_of(goal):
            return known
        result = self._results.setdefault((str(head), ground), (True,) * len(args))
        return known | _determined(arg for arg, found in zip(args, result, strict=True) if found)

    def _problem(self, goal: Expr, known: _Known) -> str:
        """What may go wrong at the first step of `goal`, or "" if that step is surely safe."""
        head, args = goal
        if head in self._theory.matching:
            return f"`{head}`, which only matches its inputs"
        if predicate_of(goal) or head == EQUALS or goal in (TRUE, FAIL):
            return ""
        if head == ASSUME:
            is_seen = outline(args[0])[0] in self._denied and NOT in self._theory.reach(args[1])
            if is_seen and not _is_ground(args[0], known):
                return "a `not` that may run under an assumption whose arguments are not known"
            return ""
        if head == NOT:
            if not self._theory.is_exact(args[0]):
                return "a `not` over a cut, a mode or another `not`"
            if not _is_ground(args[0], known):
                return "a `not` that may run before its arguments are known"
            return ""
        if head == IS or head in COMPARISONS:
            if not all(_is_ground(arg, known) for arg in (args[1:] if head == IS else args)):
                return "arithmetic that may run before its arguments are known"
            return ""
        return str(args[-1][0]).strip() if head == OPAQUE else "a goal of an unknown form"


def _data(goal: Expr) -> Iterator[Expr]:
    """The arguments of the atoms and equations in `goal`, and in the clauses that it assumes."""
    for head, args in subgoals(goal):
        if head == ASSUME:
            atom, conditions = opened(args[0], repeat(TRUE))
            yield from (term for part in (atom, *conditions) for term in _data(part))
        elif head not in (AND, OR, NOT, PI, SIGMA, FORALL, IMPLIES):
            yield from args


def _data_of(rule: Rule) -> list[Expr]:
    return [*rule.head[1], *_data(rule.body)]


def _is_type(head: object) -> bool:
    name = head.name if isinstance(head, Var) else head
    return isinstance(name, str) and name.startswith(TYPE_PREFIX)


def _known_at_first(theory: Theory, statement: Statement) -> _Known:
    """The variables that are ground at every instance, in the form in which it runs.

    An instance need not determine the types that its constants carry. If some constructor carries
    one, then any value may have an unknown type inside it. A proof may learn of such a constructor
    from the premises as well as from the conclusion.
    """
    whole = conjunction([*statement.premises, statement.conclusion])
    rules = _reached(theory, whole)
    data = [*_data(whole), *(term for rule in rules for term in _data_of(rule))]
    if any(_is_type(head) for term in data if not _is_type(term[0]) for head, _ in parts(term)):
        return frozenset()
    return frozenset(variable for variable in statement.variables if not _is_type(variable))


def _named(conclusion: Expr) -> set[object]:
    """The constants that every instance of `conclusion` has. A function may drop its argument."""
    found, todo = set[object](), [conclusion]
    while todo:
        head, args = todo.pop()
        found.add(head)
        if not isinstance(head, Var):
            todo += args[:1] if head == SIGMA else args
    return found


def _hidden_witness(theory: Theory, conclusion: Expr, hidden: Set[str]) -> Doubt | None:
    """The most general answer has no constants but those of the goal, and of the clauses' data."""
    hidden = hidden - _named(conclusion)
    for rule in _reached(theory, conclusion):
        for head, _ in (part for term in _data_of(rule) for part in parts(term)):
            if isinstance(head, str) and head in hidden:
                name = head.partition(" ")[0]
                return Doubt(f"`{name}`, which is hidden and cannot be a witness", rule.location)
    return None


def doubt_about(theory: Theory, statement: Statement, hidden: Set[str]) -> Doubt | None:
    """Why a derivation of the conclusion would not show that it holds, if there is a reason.

    `hidden` has the constants that are hidden from a goal which does not name them. A proof uses an
    implication by deriving its premise, so that premise must be as reliable as a conclusion.
    """
    for implication in filter(is_implication, statement.premises):
        own = [Var(n, f" {name}", Role.UNIVERSAL) for n, name in enumerate(own_names(implication))]
        premise = sides_of(implication, map(leaf, own))[0]
        inner = Statement("", (*statement.variables, *own), statement.premises, premise)
        if (doubt := _doubt_about_goal(theory, inner, hidden)) is not None:
            return doubt._replace(goal="the premise of an implication")
    return _doubt_about_goal(theory, statement, hidden)


def _doubt_about_goal(theory: Theory, statement: Statement, hidden: Set[str]) -> Doubt | None:
    conclusion = statement.conclusion
    special = {head for head in theory.reach(conclusion) if not predicate_of(leaf(head))}
    if not special <= _LOGICAL:
        try:
            _Groundness(theory, conclusion).settle(conclusion, _known_at_first(theory, statement))
        except _Unsafe as unsafe:
            return unsafe.doubt
    return _hidden_witness(theory, conclusion, hidden) if conclusion[0] == SIGMA else None
