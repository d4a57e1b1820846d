"""Verifies that a goal follows from a sequent's hypotheses by the rules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from susptype.proofs.kernel.sequents import Sequent
from susptype.proofs.kernel.terms import (
    LAMBDA,
    Expr,
    Role,
    Var,
    abstract,
    apply,
    substitute,
    variables,
)
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    ENTRY,
    EQUALS,
    IF,
    NOT,
    OR,
    PI,
    SIGMA,
    TRUE,
    Theory,
    conjuncts,
    is_implication,
    opened,
    predicate_of,
)
from susptype.proofs.kernel.trees import By, Derivation
from susptype.proofs.kernel.unification import unify


class Refused(Exception):
    """A proof is wrong."""


def require(holds: object, problem: str) -> None:
    if not holds:
        raise Refused(problem)


class Goal(NamedTuple):
    """A formula to derive, under the `names` and the `context` of the goals around it."""

    formula: Expr
    names: tuple[Var, ...] = ()
    context: tuple[Expr, ...] = ()

    def then(self, formula: Expr) -> Goal:
        return Goal(formula, self.names, self.context)

    def inside(self) -> Goal:
        """The conclusion of an implication. Of a clause's conditions, only atoms are assumed.

        A clause is a goal where a hypothesis assumes it. Each use of that assumption can be
        replaced by the clause's derivation, with those of its conditions put into that.
        """
        head, (left, right) = self.formula
        added = [left] if head == ASSUME else filter(predicate_of, conjuncts(left))
        return Goal(right, self.names, (*self.context, *added))


def is_evident(theory: Theory, sequent: Sequent, goal: Goal) -> bool:
    """Whether an equation, its negation or some arithmetic holds as it stands."""
    head, args = formula = theory.computed(goal.formula) or goal.formula
    is_denied = head == NOT
    head, args = args[0] if is_denied else formula
    if head != EQUALS:
        return formula == TRUE
    left, right = (abstract(goal.names, side) for side in args)
    if is_denied:
        return unify([(left, right)], Role.UNIVERSAL) is None
    return left == right or bool({(left, right), (right, left)} & set(sequent.equations))


def may_use(theory: Theory, used: Goal, terms: tuple[Expr, ...], goal: Goal) -> bool:
    """Whether a hypothesis, which is `used` at `terms`, carries over to the place of `goal`.

    Where a `not` can be reached, a derivation survives neither substitution nor new assumptions.
    An implication survives no change of context, since its premise may then hold more often.
    """
    if is_implication(goal.formula):
        return not (goal.names or goal.context)
    if NOT not in theory.reach(goal.formula):
        return True
    is_renaming = len({head for head, args in terms if head in goal.names and not args})
    context = theory.relevant(goal.context, goal.formula)
    return is_renaming == len(terms) and set(used.context) == set(context)


def left_to_show(theory: Theory, sequent: Sequent, goal: Goal, last: Derivation) -> list[Goal]:
    """The goals from which `goal` follows by the `last` step of a derivation."""
    (head, args), terms = goal.formula, last.terms
    if last.by is By.FORM:
        if head in (PI, SIGMA):
            require(len(terms) == 1, "a quantifier takes one term")
            inner = goal.then(apply(args[0], terms))
            if head == SIGMA:
                return [inner]
            name, rest = terms[0]
            if (
                not isinstance(name, Var)
                or name.role is not Role.LOCAL
                or rest
                or name in goal.names
            ):
                raise Refused("the name for a `pi` is not new")
            return [inner._replace(names=(*goal.names, name))]
        if head in (AND, OR):
            require(last.choice in (0, 1), "there is no such side")
            return [goal.then(part) for part in (args if head == AND else [args[last.choice]])]
        if head in (ASSUME, IF):
            return [goal.inside()]
        require(is_evident(theory, sequent, goal), "the goal is not evident")
        return []
    if last.by is By.RULE:
        rules = theory.rules.get(predicate_of(goal.formula), [])
        require(0 <= last.choice < len(rules), "there is no such rule")
        rule = rules[last.choice]
        values = values_for(rule.variables, terms)
        shown, needs = substitute(rule.head, values), [substitute(rule.body, values)]
    elif last.by is By.HYPOTHESIS:
        require(last.choice in sequent.hypotheses, "there is no such hypothesis")
        known = sequent.hypotheses[last.choice]
        values = values_for(known.names, terms)
        shown, *needs = (substitute(part, values) for part in (known.formula, *known.assumed))
        allowed = may_use(theory, Goal(shown, (), tuple(needs)), terms, goal)
        require(
            allowed, "an implication, or a hypothesis that can reach a `not`, is used as a clause"
        )
    else:
        require(0 <= last.choice < len(goal.context), "there is no such assumption")
        shown, needs = goal.context[last.choice], []
        if shown != goal.formula:
            require(len(terms) == _count_variables(shown), "the terms do not fit the clause")
            shown, needs = opened(shown, iter(terms))
    require(shown == goal.formula, "what is derived is not the goal")
    return [goal.then(need) for need in needs]


def _count_variables(clause: Expr) -> int:
    head, args = clause
    if head == PI:
        return 1 + _count_variables(apply(args[0], [TRUE]))
    return _count_variables(args[1]) if head == IF else 0


def values_for(own: tuple[Var, ...], terms: tuple[Expr, ...]) -> dict[Var, Expr]:
    require(len(own) == len(terms), "the number of terms is wrong")
    return dict(zip(own, terms, strict=True))


def require_formed(term: Expr, depth: int = 0) -> None:
    head, args = term
    is_formed = 0 <= head < depth if isinstance(head, int) else head != LAMBDA or len(args) == 1
    require(is_formed, "a term is ill-formed")
    for arg in args:
        require_formed(arg, depth + (head == LAMBDA))


def require_scoped(term: Expr, sequent: Sequent, names: tuple[Var, ...], fresh: int) -> None:
    """A variable that the sequent lacks stands for any term, and every type has one.

    A parameter stands for a name of the context, which has one only if it has an entry.
    """
    require_formed(term)
    for variable in variables(term):
        if variable.role is Role.LOCAL:
            require(variable in names, "a term has a name from outside its scope")
        elif variable.role is Role.PARAMETER:
            assumed = (h.formula for h in sequent.hypotheses.values() if h.formula[0] == ENTRY)
            require(variable in variables(*assumed), "nothing has introduced a parameter")
        else:
            is_known = variable.role is Role.UNIVERSAL and variable.number < fresh
            require(is_known, "a variable is not known")


def require_derived(
    theory: Theory, sequent: Sequent, goal: Goal, derivation: Derivation, fresh: int
) -> None:
    todo = [(goal, derivation)]
    while todo:
        goal, last = todo.pop()
        if last.by is not By.FORM or goal.formula[0] != PI:
            for term in last.terms:
                require_scoped(term, sequent, goal.names, fresh)
        needs = left_to_show(theory, sequent, goal, last)
        require(len(needs) == len(last.parts), "a goal has no derivation")
        todo += zip(needs, last.parts, strict=True)


def instance(
    own: Sequence[Var], values: Sequence[Expr], formulas: Iterable[Expr], apart: Iterator[Expr]
) -> list[Expr]:
    """Terms that are well typed only if the `values` have types that suit the `formulas`."""
    renamed = {old: next(apart) for old in own}
    equations = [(EQUALS, pair) for pair in zip(renamed.values(), values, strict=True)]
    return [*(substitute(formula, renamed) for formula in formulas), *equations]


def instances_in(
    theory: Theory, sequent: Sequent, goal: Goal, derivation: Derivation, apart: Iterator[Expr]
) -> Iterator[Expr]:
    """What must be well typed, beside `goal`, for a derivation's terms to suit their places.

    A rule or a hypothesis is typed as it is written, since one value can erase another's place.
    Two `pi`s may use one name at two types, so each gets the next of `apart` in its place.
    """
    todo: list[tuple[Goal, Derivation, dict[Var, Expr]]] = [(goal, derivation, {})]
    while todo:
        goal, last, renamed = todo.pop()
        values = [substitute(term, renamed) for term in last.terms]
        if last.by is By.RULE:
            rule = theory.rules[predicate_of(goal.formula)][last.choice]
            yield from instance(rule.variables, values, (rule.head, rule.body), apart)
        elif last.by is By.HYPOTHESIS:
            known = sequent.hypotheses[last.choice]
            yield from instance(known.names, values, (known.formula, *known.assumed), apart)
        for need, part in zip(left_to_show(theory, sequent, goal, last), last.parts, strict=True):
            inner = renamed | {name: next(apart) for name in need.names[len(goal.names) :]}
            if last.terms:
                yield substitute(need.formula, inner)
            todo.append((need, part, inner))
