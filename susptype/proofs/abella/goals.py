"""What Abella's logic keeps of a goal, and which goals its search can prove.

A condition of an Abella clause is an atom under binders and assumptions. The checker forgets an
assumption that the atom cannot reach, and Abella never does, so such an assumption is left out.
So is a binder that nothing uses, because Abella could not infer its type.

A clause's equations are solved in it, the variable of a `sigma` becomes one of the clause's own,
and a disjunction becomes an atom of a helper predicate, which has a clause for each side.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

from susptype.proofs.kernel.terms import (
    Expr,
    Role,
    Var,
    abstract,
    apply,
    leaf,
    parts,
    raised,
    substitute,
    variables,
)
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    EQUALS,
    FAIL,
    IF,
    OR,
    PI,
    SIGMA,
    TRUE,
    Rule,
    Theory,
    conjunction,
    disjuncts,
    hint_of,
    predicate_of,
    under,
)
from susptype.proofs.kernel.trees import By, Derivation
from susptype.proofs.kernel.types import arrow, typing
from susptype.proofs.kernel.unification import Equation, has_role, unify
from susptype.support.errors import Unsupported


def unwrapped(goal: Expr) -> tuple[list[Expr], Expr]:
    """The assumptions at the start of `goal`, and what stands under them and under its binders."""
    assumed: list[Expr] = []
    while goal[0] in (PI, ASSUME):
        *clause, inner = goal[1]
        assumed += clause
        goal = apply(inner, [leaf(Var(-1, "x", Role.LOCAL))]) if goal[0] == PI else inner
    return assumed, goal


def outside_arguments(terms: Iterable[Expr]) -> list[Expr]:
    """The parts of `terms` that are not inside the arguments of a variable."""
    found, todo = [], list(terms)
    while todo:
        found.append(term := todo.pop())
        if not isinstance(term[0], Var):
            todo += term[1]
    return found


def is_pattern(term: Expr) -> bool:
    """Whether the arguments of `term` are distinct bound variables."""
    heads = {head for head, args in term[1] if not args}
    bound = [head for head in heads if isinstance(head, int) or has_role(head, Role.LOCAL)]
    return len(bound) == len(term[1])


def has_only_patterns(*terms: Expr) -> bool:
    return all(is_pattern(term) for term in outside_arguments(terms) if isinstance(term[0], Var))


def in_patterns(terms: Iterable[Expr]) -> set[Var]:
    """The variables that Abella finds when it unifies `terms` with terms that it knows."""
    patterns = filter(is_pattern, outside_arguments(terms))
    return {head for head, _ in patterns if isinstance(head, Var)}


def require_patterns(unknowns: Iterable[Var], head: Expr, goals: Sequence[Expr]) -> None:
    """Abella's search finds an unknown only if it is a pattern in the first goal that has it.

    An equation with the `head` of a clause may wait until the goals have been proved.
    """
    left = set(unknowns) - in_patterns([head])
    for goal in [*goals, head]:
        left -= in_patterns([goal])
        if left.intersection(variables(goal)):
            raise Unsupported("Abella's search would meet an equation that is not a pattern")


class Clause(NamedTuple):
    head: Expr
    conditions: list[Expr]

    @property
    def variables(self) -> list[Var]:
        return variables(self.head, *self.conditions)


class _Part(NamedTuple):
    """A part of a goal, under some `names` and with some clauses `assumed`."""

    names: tuple[Var, ...]
    assumed: tuple[Expr, ...]
    goal: Expr


class Goals:
    def __init__(self, theory: Theory) -> None:
        self._theory, self._numbers = theory, count(-1_000_000, -1)
        #: Whether some assumption has been left out, and whether a clause had more than atoms.
        self.has_forgotten = self.has_rewritten = False
        #: The type of each predicate that stands for a disjunction.
        self.helpers: dict[str, Expr] = {}
        self._owners: dict[str, str] = {}
        self._clauses: dict[Rule, list[Clause]] = {}

    def name(self, role: Role = Role.LOCAL, hint: str = "x") -> Var:
        return Var(next(self._numbers), hint, role)

    def assumptions(self, assumed: Sequence[Expr], atom: Expr) -> list[Expr]:
        relevant = self._theory.relevant(assumed, atom)
        self.has_forgotten |= len(relevant) < len(assumed)
        return [self._assumption(clause) for clause in relevant]

    def _assumption(self, clause: Expr) -> Expr:
        head, args = clause
        if head == PI:
            name = self.name()
            return self._bound([name], self._assumption(apply(args[0], [leaf(name)])), True)
        if head != IF:
            return clause
        own, equations = self._parts(args[0], may_choose=False)
        if equations or any(part.goal[0] == OR for part in own):
            raise Unsupported("Abella has no `;`, `=` or `fail` in an assumed clause")
        conditions = [self.condition(*part, is_assumed=True) for part in own]
        rest = self._assumption(args[1])
        return (IF, (conjunction(conditions), rest)) if conditions else rest

    def _bound(self, names: Sequence[Var], goal: Expr, is_assumed: bool) -> Expr:
        """An assumption is compared as it stands, so no substitution may leave a binder idle."""
        heads = {head for head, _ in parts(goal)}
        used = [name for name in names if name in heads]
        if is_assumed and set(used) - {head for head, _ in outside_arguments([goal])}:
            raise Unsupported("an assumed clause has a variable that is only a function's argument")
        return under(used, (), goal)

    def condition(
        self, names: Sequence[Var], assumed: Sequence[Expr], atom: Expr, is_assumed: bool = False
    ) -> Expr:
        return self._bound(names, under((), self.assumptions(assumed, atom), atom), is_assumed)

    def _parts(self, goal: Expr, may_choose: bool = True) -> tuple[list[_Part], list[Equation]]:
        """The atoms and disjunctions of `goal`, and its equations. Nothing else is logical."""
        found, equations, todo = [], [], [_Part((), (), goal)]
        while todo:
            names, assumed, (head, args) = part = todo.pop()
            if head == AND:
                todo += [part._replace(goal=side) for side in args[::-1]]
            elif head == PI:
                name = self.name()
                todo.append(_Part((*names, name), assumed, apply(args[0], [leaf(name)])))
            elif head == ASSUME:
                todo.append(_Part(names, (*assumed, args[0]), args[1]))
            elif head == SIGMA:
                if not may_choose:
                    raise Unsupported("Abella has no `sigma` in an assumed clause")
                witness = raised(self.name(Role.UNIVERSAL, hint_of(part.goal)), names)
                todo.append(part._replace(goal=apply(args[0], [witness])))
            elif head == EQUALS or part.goal == FAIL:
                left, right = args or (TRUE, FAIL)
                equations.append((abstract(names, left), abstract(names, right)))
            elif head == OR or predicate_of(part.goal):
                found.append(part)
            self.has_rewritten |= head in (SIGMA, EQUALS, OR, FAIL[0])
        return found, equations

    def _helper(self, owner: str, disjunction: Expr) -> tuple[Expr, list[Clause]]:
        """An atom that stands for `disjunction`, and the clauses that it needs."""
        own, name = variables(disjunction), f"either{len(self.helpers) + 1} helper"
        types, type_ = typing(self._theory.kinds, [disjunction], {}), leaf("o")
        if types is None:
            raise Unsupported("a disjunction has a constant whose type is not known")
        for variable in reversed(own):
            type_ = arrow(types[variable], type_)
        self.helpers[name], self._owners[name] = type_, owner
        new = {old: leaf(self.name(Role.UNIVERSAL, old.name)) for old in own}
        head, sides = (name, tuple(new.values())), disjuncts(substitute(disjunction, new))
        clauses = [clause for side in sides for clause in self._written(owner, head, side)]
        return (name, tuple(map(leaf, own))), clauses

    def _written(self, owner: str, head: Expr, body: Expr) -> list[Clause]:
        own, equations = self._parts(body)
        solution = unify(equations, Role.UNIVERSAL, new=lambda hint, role: self.name(role, hint))
        if solution is None:
            return []
        if solution.stuck:
            raise Unsupported("a clause has an equation that is not a pattern")
        conditions, others = [], []
        for names, assumed, goal in own:
            context = self.assumptions([solution.of(clause) for clause in assumed], goal)
            if goal[0] == OR:
                goal, clauses = self._helper(owner, goal)
                others += clauses
            conditions.append(self._bound(names, under((), context, solution.of(goal)), False))
        return [Clause(solution.of(head), conditions), *others]

    def clauses_for(self, rule: Rule) -> list[Clause]:
        """The clause for `rule`, unless its equations cannot hold, and those of its helpers."""
        if rule not in self._clauses:
            self._clauses[rule] = self._written(predicate_of(rule.head), rule.head, rule.body)
        return self._clauses[rule]

    def clauses_of(self, predicate: str) -> list[Clause]:
        rules = self._theory.rules.get(self._owners.get(predicate, predicate), ())
        return [own for rule in rules for own in self.clauses_for(rule) if own.head[0] == predicate]


def atoms_with_unknowns(goals: Goals, goal: Expr, last: Derivation) -> tuple[list[Expr], list[Var]]:
    """The atoms and equations that `last` derives for `goal`, and unknowns for their witnesses."""
    atoms, unknowns = [], []
    todo: list[tuple[Expr, Derivation, tuple[Var, ...]]] = [(goal, last, ())]
    while todo:
        goal, last, names = todo.pop()
        head, args = goal
        if last.by is not By.FORM or not last.parts:
            atoms.append(goal)
        elif head == PI:
            name = goals.name()
            todo.append((apply(args[0], [leaf(name)]), last.parts[0], (*names, name)))
        elif head == SIGMA:
            unknowns.append(goals.name(Role.UNIVERSAL))
            todo.append((apply(args[0], [raised(unknowns[-1], names)]), last.parts[0], names))
        else:
            inner = args if head == AND else [args[last.choice if head == OR else 1]]
            todo += [(g, part, names) for g, part in zip(inner, last.parts, strict=True)][::-1]
    return atoms, unknowns
