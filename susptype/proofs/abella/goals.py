"""What Abella's logic keeps of a goal, and which goals its search can prove.

A condition of an Abella clause is an atom under binders and assumptions. The checker forgets an
assumption that the atom cannot reach, and Abella never does, so such an assumption is left out.
So is a binder that nothing uses, because Abella could not infer its type.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count

from susptype.proofs.kernel.terms import Expr, Role, Var, apply, leaf, parts, raised, variables
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    EQUALS,
    FAIL,
    IF,
    OR,
    PI,
    SIGMA,
    Theory,
    conjunction,
    conjuncts,
    predicate_of,
    under,
)
from susptype.proofs.kernel.trees import By, Derivation
from susptype.proofs.kernel.unification import has_role
from susptype.support.errors import Unsupported


def unwrapped(goal: Expr) -> tuple[list[Expr], Expr]:
    """The assumptions at the start of `goal`, and what stands under them and under its binders."""
    assumed: list[Expr] = []
    while goal[0] in (PI, ASSUME):
        *clause, inner = goal[1]
        assumed += clause
        goal = apply(inner, [leaf(Var(-1, "x", Role.LOCAL))]) if goal[0] == PI else inner
    return assumed, goal


def _outside_arguments(terms: Iterable[Expr]) -> list[Expr]:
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


def in_patterns(terms: Iterable[Expr]) -> set[Var]:
    """The variables that Abella finds when it unifies `terms` with terms that it knows."""
    patterns = filter(is_pattern, _outside_arguments(terms))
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


class Goals:
    def __init__(self, theory: Theory) -> None:
        self._theory, self._numbers = theory, count(-1_000_000, -1)
        #: Whether some assumption has been left out.
        self.has_forgotten = False

    def name(self, role: Role = Role.LOCAL) -> Var:
        return Var(next(self._numbers), "x", role)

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
        conditions, rest = self.conditions(args[0], is_assumed=True), self._assumption(args[1])
        return (IF, (conjunction(conditions), rest)) if conditions else rest

    def _bound(self, names: Sequence[Var], goal: Expr, is_assumed: bool) -> Expr:
        """An assumption is compared as it stands, so no substitution may leave a binder idle."""
        heads = {head for head, _ in parts(goal)}
        used = [name for name in names if name in heads]
        if is_assumed and set(used) - {head for head, _ in _outside_arguments([goal])}:
            raise Unsupported("an assumed clause has a variable that is only a function's argument")
        return under(used, (), goal)

    def condition(
        self, names: Sequence[Var], assumed: Sequence[Expr], atom: Expr, is_assumed: bool = False
    ) -> Expr:
        return self._bound(names, under((), self.assumptions(assumed, atom), atom), is_assumed)

    def conditions(
        self,
        goal: Expr,
        names: tuple[Var, ...] = (),
        assumed: tuple[Expr, ...] = (),
        is_assumed: bool = False,
    ) -> list[Expr]:
        """The conditions that `goal` comes to in a clause. One that is not logical is left out."""
        found = []
        for part in conjuncts(goal):
            head, args = part
            if head == PI:
                name = self.name()
                body = apply(args[0], [leaf(name)])
                found += self.conditions(body, (*names, name), assumed, is_assumed)
            elif head == ASSUME:
                found += self.conditions(args[1], names, (*assumed, args[0]), is_assumed)
            elif predicate_of(part):
                found.append(self.condition(names, assumed, part, is_assumed))
            elif head in (OR, SIGMA, EQUALS) or part == FAIL:
                raise Unsupported(f"Abella has no `{str(head).strip()}` in a clause")
        return found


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
