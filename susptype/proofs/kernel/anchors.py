r"""Whether a derivation that passes the checker's typing stands for one that is really well typed.

The checker's terms have no type arguments, so a value can erase what fixed the type of a variable.
Take `ok : A -> list A -> o`, `two : list unit -> o`, and these clauses:

    two L :- pol L.
    pol L :- ok X L, ok Y L, not (X = Y).

Nothing in `pol nil` says that its list is one of units. So it can be derived at `X := tt` and
`Y := ff`, and each goal on the way has a typing, although no two units differ.

A variable is anchored if the checker holds its value to one type, and is loose otherwise:

- A variable of a rule is anchored if its type in the rule has no type variable. Each use of a rule
  is typed as the rule is written, together with the values of its variables.
- A bound variable is anchored if it stands bare in an atom, at a place to which the constants
  around it give such a type. No substitution changes that place, and every goal is typed.

The variables of a claim and of an implication need no anchor. They are not chosen by a derivation,
but by a step, which types them, and the claim holds at whatever types they then have.

All this rests on how types are carried, in `judgments/type_passing.py`: a predicate that carries
none is parametric, and one that is assumed carries all of its own. It also rests on `query` leaving
a `not` undecided where that meets an equation which is no pattern.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from susptype.proofs.kernel.terms import Expr, Role, Var, apply, leaf, substitute, variables
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    COMPARISONS,
    FORALL,
    IMPLIES,
    IS,
    NOT,
    OR,
    PI,
    SIGMA,
    Rule,
    Theory,
    opened,
)
from susptype.proofs.kernel.types import Kinds, kind_of, typing

#: A predicate, and the position of one of its arguments.
_Place = tuple[object, int]


def _places(atom: Expr) -> Iterator[tuple[_Place, Expr]]:
    return (((atom[0], position), arg) for position, arg in enumerate(atom[1]))


def _flexible_parts(term: Expr) -> Iterator[tuple[Var, Expr]]:
    """The outermost parts that start with a variable which is no name, each with that variable."""
    head, args = term
    if isinstance(head, Var) and head.role is not Role.LOCAL:
        yield head, term
    else:
        for arg in args:
            yield from _flexible_parts(arg)


def _is_pattern(variable: Var, args: Sequence[Expr]) -> bool:
    """Whether `args` are distinct names that `variable` cannot hold, because they are newer."""

    def is_newer(name: str | int | Var) -> bool:
        if isinstance(name, Var):
            return name.role is Role.LOCAL and name.number > variable.number
        return isinstance(name, int)

    return len(set(args)) == len(args) and all(is_newer(name) and not rest for name, rest in args)


def _anchored_in(kinds: Kinds, atom: Expr) -> Iterator[Expr]:
    """The parts of `atom` that start with a variable, and whose type its constants alone fix."""
    blanks: dict[Var, Expr] = {}

    def blanked(term: Expr) -> Expr:
        head, args = term
        if not isinstance(head, Var):
            return (head, tuple(map(blanked, args)))
        blank = head._replace(number=len(blanks))
        blanks[blank] = term
        return leaf(blank)

    types = typing(kinds, [blanked(atom)], {}) or {}
    return (blanks[blank] for blank, type_ in types.items() if not variables(type_))


class _Survey:
    """Opens the binders of one rule or statement, and notes what is done with each variable.

    The variable of a `pi` in a goal becomes a name, and every other that is bound an unknown.
    """

    def __init__(self, can_deny: bool) -> None:
        self._can_deny = can_deny
        self._made: list[Var] = []
        #: The unknowns of a rule, and those of implications.
        self._own: list[Var] = []
        self._given: list[Expr] = []
        self.atoms: list[Expr] = []
        #: For a variable of a clause, the places of its head whose terms have its value as a part.
        self.sources: dict[Var, set[_Place]] = {}
        #: A variable is tested if its value matters to more than the unification of patterns: to
        #: an application that is no pattern, or else to a `not` or to arithmetic.
        self.applied: set[Var] = set()
        self.compared: set[Var] = set()

    def _new(self, role: Role) -> Expr:
        self._made.append(Var(len(self._made), " bound", role))
        return leaf(self._made[-1])

    def _atom(self, atom: Expr) -> None:
        self.atoms.append(atom)
        for variable, part in _flexible_parts(atom):
            if not _is_pattern(variable, part[1]):
                self.applied.update(variables(part))

    def _clause(self, own: Sequence[Var], head: Expr, conditions: Iterable[Expr]) -> None:
        self._atom(head)
        for place, arg in _places(head):
            for variable, part in _flexible_parts(arg):
                if variable in own and _is_pattern(variable, part[1]):
                    self.sources.setdefault(variable, set()).add(place)
        for condition in conditions:
            self.goal(condition)

    def rule(self, rule: Rule) -> None:
        values = {old: self._new(Role.UNKNOWN) for old in rule.variables}
        self._own = list(self._made)
        self._clause(self._own, substitute(rule.head, values), [substitute(rule.body, values)])

    def goal(self, goal: Expr) -> None:
        head, args = goal
        if head in (NOT, IS, *COMPARISONS):
            self.compared.update(variables(goal))
        if head in (PI, SIGMA, FORALL):
            bound = self._new(Role.LOCAL if head == PI else Role.UNKNOWN)
            if head == FORALL:
                self._given.append(bound)
            self.goal(apply(args[0], [bound]))
        elif head == ASSUME:
            if self._can_deny:  # a `not` tests the assumptions around it too
                self.compared.update(variables(args[0]))
            before = len(self._made)
            atom, conditions = opened(args[0], (self._new(Role.UNKNOWN) for _ in count()))
            self._clause(self._made[before:], atom, conditions)
            self.goal(args[1])
        elif head in (AND, OR, NOT, IMPLIES):
            for part in args:
                self.goal(part)
        else:
            self._atom(goal)

    def chosen(self) -> set[Var]:
        """The variables to which a derivation gives values."""
        return {v for v in self._made if v.role is Role.UNKNOWN and leaf(v) not in self._given}

    def loose(self, kinds: Kinds) -> dict[Var, str]:
        """The names and unknowns that have no anchor, each with the kind of its type, or ""."""
        types = typing(kinds, self.atoms, {}) or {}
        anchored = {leaf(v) for v in self._own if v in types and not variables(types[v])}
        anchored.update(*(_anchored_in(kinds, atom) for atom in self.atoms))
        loose = (variable for variable in self._made if leaf(variable) not in anchored)
        return {variable: kind_of(types.get(variable, leaf(variable))) for variable in loose}

    def has_stray_name(self, loose: dict[Var, str]) -> bool:
        """Whether a `loose` name can make even the value of an anchored variable ill typed.

        It may stand there at a type that is not its own. Any term of that type can take its place,
        unless a `not` tells them apart. But a name that may be a function can also stand in its
        rightful place, with arguments of the wrong types.
        """
        kinds = (kind for variable, kind in loose.items() if variable.role is Role.LOCAL)
        return any(self._can_deny or not kind for kind in kinds)


def _surveys(theory: Theory, statements: Sequence[Sequence[Expr]]) -> Iterator[_Survey]:
    reach = theory.reach(*(formula for formulas in statements for formula in formulas))
    for predicate in sorted(reach):
        for rule in theory.rules.get(predicate, ()):
            survey = _Survey(NOT in reach)
            survey.rule(rule)
            yield survey
    for formulas in statements:
        survey = _Survey(NOT in reach)
        for formula in formulas:
            survey.goal(formula)
        yield survey


def _doubtful(suspects: dict[_Survey, set[Var]]) -> dict[_Survey, set[Var]]:
    """Those of the `suspects` whose values need not come from the goal.

    A suspect is doubtful if all its sources are, and so if it has none. A place is doubtful if some
    atom has a doubtful variable there. The value of any other suspect is a part of an argument that
    is well typed. Such a part has the type that its clause gives it, because a constant carries any
    type that its result does not show.
    """
    places: set[_Place] = set()
    found: dict[_Survey, set[Var]] = {}
    before = -1
    while len(places) > before:
        before = len(places)
        for survey, own in suspects.items():
            doubtful = found[survey] = {v for v in own if survey.sources.get(v, set()) <= places}
            for atom in survey.atoms:
                places.update(at for at, arg in _places(atom) if doubtful & set(variables(arg)))
    return found


def can_apply(theory: Theory, goal: Expr) -> bool:
    """Whether a derivation of `goal` may choose a part of an application that is no pattern.

    Then it may have a derivation, but none that is well typed: `F X = a, F Y = b` holds where `F`
    is the identity, and so not where its argument and its result have different types.
    """
    suspects = {survey: survey.chosen() for survey in _surveys(theory, [[goal]])}
    return any(doubtful & survey.applied for survey, doubtful in _doubtful(suspects).items())


def are_anchored(theory: Theory, statements: Sequence[Sequence[Expr]]) -> bool:
    """Whether enough is anchored in the `statements`, and in the rules that they reach.

    A well-typed goal whose derivation passes the typing then has a well-typed derivation, by the
    same rules and so of the same height. So it makes no difference, either, at which of its typings
    a hypothesis holds.

    Unless there is a stray name, only loose variables are suspects. None that is doubtful may be
    tested, so the values that are tested are well typed. Keep them. What the derivation asks of the
    others is a well-typed problem about patterns, which has a solution. Then it has a most general
    one, which is well typed, and no type is empty.

    An argument of an application may be doubtful if it is no function. The function's value is
    kept, and it only puts that argument into some places of a term, which is then a pattern.
    """
    loose = {survey: survey.loose(theory.kinds) for survey in _surveys(theory, statements)}
    suspects = {survey: survey.chosen() for survey in loose}
    if not any(survey.has_stray_name(own) for survey, own in loose.items()):
        suspects = {survey: own & loose[survey].keys() for survey, own in suspects.items()}
    for survey, doubtful in _doubtful(suspects).items():
        functions = {variable for variable in survey.applied if not loose[survey].get(variable)}
        if doubtful & (functions | survey.compared):
            return False
    return True
