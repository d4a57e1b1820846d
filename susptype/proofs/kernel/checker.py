"""Verifies a proof. It does no search, and it shares no code with the engine that runs queries."""

from __future__ import annotations

from itertools import chain, repeat
from typing import NamedTuple

from susptype.proofs.kernel.sequents import Sequent, Size, are_same, before_start, cases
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
    EQUALS,
    IF,
    NOT,
    OR,
    PI,
    SIGMA,
    TRUE,
    Claim,
    Statement,
    Theory,
    conjuncts,
    opened,
    predicate_of,
    shape_of,
)
from susptype.proofs.kernel.trees import (
    Absurd,
    Apply,
    By,
    Derivation,
    Done,
    Proof,
    Same,
    Split,
    Start,
)
from susptype.proofs.kernel.unification import unify


class Refused(Exception):
    """A proof is wrong."""


def _require(holds: object, problem: str) -> None:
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
        """The conclusion of an implication. Of a clause's conditions, only atoms are assumed."""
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
    """
    if NOT not in theory.reach(goal.formula):
        return True
    is_renaming = len({head for head, args in terms if head in goal.names and not args})
    context = theory.relevant(goal.context, goal.formula)
    return is_renaming == len(terms) and set(used.context) == set(context)


def covers(
    theory: Theory, lemma: Claim, claim: Claim, names: tuple[Var, ...], *assumed: Expr
) -> bool:
    """Whether `lemma` holds in the world of `claim`, with `assumed` added for new `names`."""
    reach = theory.reach(*lemma.statement.premises, lemma.statement.conclusion)
    added = [(shape_of(atom, names), atom) for atom in assumed if predicate_of(atom) in reach]
    keys = [(shape, shape.key(atom)) for shape, atom in added if any(shape.new)]
    shapes = {shape for shape in claim.world if shape.predicate in reach} | dict(added).keys()
    return all(map(predicate_of, assumed)) and shapes <= lemma.world and len(set(keys)) == len(keys)


def left_to_show(theory: Theory, sequent: Sequent, goal: Goal, last: Derivation) -> list[Goal]:
    """The goals from which `goal` follows by the `last` step of a derivation."""
    (head, args), terms = goal.formula, last.terms
    if last.by is By.FORM:
        if head in (PI, SIGMA):
            _require(len(terms) == 1, "a quantifier takes one term")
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
            _require(last.choice in (0, 1), "there is no such side")
            return [goal.then(part) for part in (args if head == AND else [args[last.choice]])]
        if head in (ASSUME, IF):
            return [goal.inside()]
        _require(is_evident(theory, sequent, goal), "the goal is not evident")
        return []
    if last.by is By.RULE:
        rules = theory.rules.get(predicate_of(goal.formula), [])
        _require(0 <= last.choice < len(rules), "there is no such rule")
        rule = rules[last.choice]
        values = _values(rule.variables, terms)
        shown, needs = substitute(rule.head, values), [substitute(rule.body, values)]
    elif last.by is By.HYPOTHESIS:
        _require(last.choice in sequent.hypotheses, "there is no such hypothesis")
        known = sequent.hypotheses[last.choice]
        values = _values(known.names, terms)
        shown, *needs = (substitute(part, values) for part in (known.formula, *known.assumed))
        allowed = may_use(theory, Goal(shown, (), tuple(needs)), terms, goal)
        _require(allowed, "a hypothesis that can reach a `not` is used as a clause")
    else:
        _require(0 <= last.choice < len(goal.context), "there is no such assumption")
        shown, needs = goal.context[last.choice], []
        if shown != goal.formula:
            shown, needs = opened(shown, chain(terms, repeat(TRUE)))  # any term would do
    _require(shown == goal.formula, "what is derived is not the goal")
    return [goal.then(need) for need in needs]


def _values(own: tuple[Var, ...], terms: tuple[Expr, ...]) -> dict[Var, Expr]:
    _require(len(own) == len(terms), "the number of terms is wrong")
    return dict(zip(own, terms, strict=True))


def _require_formed(term: Expr, depth: int = 0) -> None:
    head, args = term
    is_formed = 0 <= head < depth if isinstance(head, int) else head != LAMBDA or len(args) == 1
    _require(is_formed, "a term is ill-formed")
    for arg in args:
        _require_formed(arg, depth + (head == LAMBDA))


def _require_closed(statement: Statement) -> None:
    """A variable that a statement does not bind could be confused with one that a step makes."""
    formulas, own = (*statement.premises, statement.conclusion), set(statement.variables)
    _require(own.issuperset(variables(*formulas)), "the claim is not closed")
    _require(all(v.role is Role.UNIVERSAL for v in own), "the claim binds more than variables")
    for formula in formulas:
        _require_formed(formula)


def _require_scoped(term: Expr, sequent: Sequent, names: tuple[Var, ...], fresh: int) -> None:
    """A variable that the sequent lacks may stand for any term. A parameter needs an assumption."""
    _require_formed(term)
    for variable in variables(term):
        if variable.role is Role.LOCAL:
            _require(variable in names, "a term has a name from outside its scope")
        elif variable.role is Role.PARAMETER:
            assumed = (known.formula for known in sequent.hypotheses.values() if known.shape)
            _require(variable in variables(*assumed), "nothing has introduced a parameter")
        else:
            is_known = variable.role is Role.UNIVERSAL and variable.number < fresh
            _require(is_known, "a variable is not known")


class Checker:
    """Keeps the claims that it has accepted, which later proofs may use."""

    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self._accepted: set[Claim] = set()

    def accept(self, claim: Claim, proof: Proof) -> None:
        """Raises `Refused` unless `proof` proves `claim`."""
        _require_closed(claim.statement)
        start, premises = proof.step, claim.statement.premises
        induction = start.induction if isinstance(start, Start) else None
        atoms = [number for number, premise in enumerate(premises) if predicate_of(premise)]
        _require(induction in (None, *atoms), "the induction is not on an atom")
        todo = [(before_start(claim), proof)]
        while todo:
            sequent, node = todo.pop()
            _require(isinstance(node.step, Start) == (node is proof), "a proof starts once")
            _require(node.fresh >= sequent.fresh, "a number is not fresh")
            self._step(claim, induction, sequent, node)
            left = cases(self.theory, claim, sequent, node.step, node.fresh)
            _require(len(left) == len(node.cases), "a case has no proof")
            todo += zip((case.sequent for case in left), node.cases, strict=True)
        self._accepted.add(claim)

    def _step(self, claim: Claim, induction: int | None, sequent: Sequent, node: Proof) -> None:
        step, known = node.step, sequent.hypotheses
        if isinstance(step, Done):
            self._derives(sequent, Goal(sequent.goal), step.derivation, node.fresh)
        elif isinstance(step, Same):
            _require(known.keys() >= set(step), "there is no such hypothesis")
            _require(are_same(known[step.first], known[step.second]), "the two may differ")
        elif isinstance(step, Split | Absurd):
            _require(step.hypothesis in known, "there is no such hypothesis")
            head, args = formula = known[step.hypothesis].formula
            is_plain = known[step.hypothesis].is_plain
            if isinstance(step, Split):
                _require(head == OR or predicate_of(formula), "this hypothesis has no cases")
                _require(head == OR or is_plain, "a split is under a binder or an assumption")
            else:
                _require(head == NOT and is_plain, "this hypothesis denies nothing here")
                self._derives(sequent, Goal(args[0]), step.derivation, node.fresh)
        elif isinstance(step, Apply):
            self._applies(claim, induction, sequent, step, node.fresh)

    def _applies(
        self, claim: Claim, induction: int | None, sequent: Sequent, step: Apply, fresh: int
    ) -> None:
        lemma, names = step.lemma or claim, step.names
        _require(step.lemma is None or lemma in self._accepted, "a lemma has not been proved")
        new = {name for name in names if name.role is Role.LOCAL and 0 <= name.number < fresh}
        _require(len(new) == len(names), "the names are not new")
        for term in (*step.assumed, *step.values):
            _require_scoped(term, sequent, names, fresh)
        holds = covers(self.theory, lemma, claim, names, *step.assumed)
        _require(holds, "a statement is used under assumptions for which it is not claimed")
        values = _values(lemma.statement.variables, step.values)
        _require(len(step.premises) == len(lemma.statement.premises), "a premise is not derived")
        for premise, derivation in zip(lemma.statement.premises, step.premises, strict=True):
            goal = Goal(substitute(premise, values), names, step.assumed)
            self._derives(sequent, goal, derivation, fresh)
        if step.lemma is None:
            _require(
                induction is not None and is_smaller(sequent, step.premises[induction]),
                "the induction hypothesis is used on a derivation that may not be smaller",
            )

    def _derives(self, sequent: Sequent, goal: Goal, derivation: Derivation, fresh: int) -> None:
        todo = [(goal, derivation)]
        while todo:
            goal, last = todo.pop()
            if last.by is not By.FORM or goal.formula[0] != PI:
                for term in last.terms:
                    _require_scoped(term, sequent, goal.names, fresh)
            needs = left_to_show(self.theory, sequent, goal, last)
            _require(len(needs) == len(last.parts), "a goal has no derivation")
            todo += zip(needs, last.parts, strict=True)


def is_smaller(sequent: Sequent, derivation: Derivation) -> bool:
    """A substitution keeps a derivation's height. To put one derivation into another does not."""
    if derivation.by is not By.HYPOTHESIS:
        return False
    is_direct = all(part.by is By.ASSUMPTION and not part.parts for part in derivation.parts)
    return is_direct and sequent.hypotheses[derivation.choice].size is Size.SMALLER
