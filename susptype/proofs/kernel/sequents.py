"""What is known and what is to be shown at a point of a proof, and the cases that a step leaves."""

from __future__ import annotations

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from susptype.proofs.kernel.terms import Expr, Role, Var, abstract, apply, leaf, raised, substitute
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    EQUALS,
    FAIL,
    IS,
    NOT,
    OPAQUE,
    OR,
    PI,
    SIGMA,
    TRUE,
    Claim,
    Rule,
    Shape,
    Theory,
    disjuncts,
    predicate_of,
)
from susptype.proofs.kernel.trees import Apply, Same, Split, Start, Step
from susptype.proofs.kernel.unification import Equation, Solution, unify


class Size(IntEnum):
    """The height of a hypothesis's derivation, beside that of the premise of the induction."""

    UNKNOWN = 0
    EQUAL = 1
    SMALLER = 2


class Hypothesis(NamedTuple):
    """For new `names`, and with the clauses `assumed`, `formula` has a derivation."""

    number: int
    names: tuple[Var, ...]
    assumed: tuple[Expr, ...]
    formula: Expr
    size: Size
    #: If the formula is itself among the assumptions of the world: its shape there.
    shape: Shape | None = None

    @property
    def is_plain(self) -> bool:
        return not (self.names or self.assumed)


class Sequent(NamedTuple):
    hypotheses: dict[int, Hypothesis]
    #: The equations that hold, and that the unifier cannot solve.
    equations: tuple[Equation, ...]
    goal: Expr
    #: What the statement's variables have become.
    values: tuple[Expr, ...]
    #: No variable or hypothesis has this number yet, or a higher one.
    fresh: int


class Case(NamedTuple):
    """`sequent` comes from `source`, by `solution`. A number is that of an alternative."""

    source: Rule | Shape | int | None
    sequent: Sequent
    solution: Solution


def before_start(claim: Claim) -> Sequent:
    statement = claim.statement
    fresh = 1 + max((variable.number for variable in statement.variables), default=-1)
    return Sequent({}, (), statement.conclusion, tuple(map(leaf, statement.variables)), fresh)


class Extension:
    """A sequent, while formulas are being added to it."""

    def __init__(self, theory: Theory, sequent: Sequent, fresh: int) -> None:
        self.theory, self.sequent, self.fresh = theory, sequent, fresh
        self.source: Rule | Shape | int | None = None
        self.added: list[Hypothesis] = []
        self.equations: list[Equation] = []
        #: The variables that have been made, in order.
        self.made: list[Var] = []

    def variable(self, name: str, role: Role = Role.UNIVERSAL) -> Var:
        self.fresh += 1
        self.made.append(Var(self.fresh - 1, name, role))
        return self.made[-1]

    def add(self, known: Hypothesis) -> None:
        """Take `known` apart, down to atoms, disjunctions, negations and arithmetic."""
        names, (head, args) = known.names, known.formula
        if head == AND:
            for part in args:
                self.add(known._replace(formula=part))
        elif head == PI:
            name = self.variable("x", Role.LOCAL)
            self.add(known._replace(names=(*names, name), formula=apply(args[0], [leaf(name)])))
        elif head == SIGMA:
            witness = raised(self.variable(str(args[1][0])), names)
            self.add(known._replace(formula=apply(args[0], [witness])))
        elif head == ASSUME:
            self.add(known._replace(assumed=(*known.assumed, args[0]), formula=args[1]))
        elif head == EQUALS or known.formula == FAIL:
            left, right = args or (TRUE, FAIL)
            self.equations.append((abstract(names, left), abstract(names, right)))
        elif head not in (TRUE[0], OPAQUE) and (head != NOT or self.theory.is_exact(args[0])):
            assumed = self.theory.relevant(known.assumed, known.formula)
            self.added.append(known._replace(number=self.fresh, assumed=assumed))
            self.fresh += 1

    def case(self) -> Case | None:
        """The sequent with its equations solved, unless they cannot hold."""
        old = self.sequent
        solution = unify([*self.equations, *old.equations], Role.UNIVERSAL)
        if solution is None:
            return None
        of = solution.of
        hypotheses = {
            number: Hypothesis(number, names, tuple(map(of, assumed)), of(formula), size, shape)
            for number, names, assumed, formula, size, shape in (
                *old.hypotheses.values(),
                *self.added,
            )
        }
        for known in hypotheses.values():
            if (result := self.theory.computed(known.formula)) not in (None, TRUE):
                left, right = (
                    abstract(known.names, s) for s in (result or FAIL)[1] or (TRUE, FAIL)
                )
                if left != right and (left, right) not in self.equations:
                    self.equations.append((left, right))
                    return self.case()
        values = tuple(map(of, old.values))
        sequent = Sequent(hypotheses, solution.stuck, of(old.goal), values, self.fresh)
        return Case(self.source, sequent, solution)


def may_match(atom: Expr, other: Expr) -> bool:
    """False if two atoms differ in a constant at the head of an argument."""
    for (first, _), (second, _) in zip(atom[1], other[1], strict=False):
        if first != second and isinstance(first, str) and isinstance(second, str):
            return first.startswith(" ") or second.startswith(" ")
    return True


def _splits(
    theory: Theory, claim: Claim, sequent: Sequent, known: Hypothesis, fresh: int
) -> Iterator[Extension]:
    formula, predicate = known.formula, predicate_of(known.formula)
    for side, part in enumerate(disjuncts(formula) if formula[0] == OR else ()):
        case = Extension(theory, sequent, fresh)
        case.source = side
        case.add(known._replace(formula=part))
        yield case
    for rule in theory.rules.get(predicate, ()):
        if may_match(rule.head, formula):
            case = Extension(theory, sequent, fresh)
            case.source = rule
            renaming = {old: leaf(case.variable(old.name)) for old in rule.variables}
            case.equations.append((substitute(rule.head, renaming), formula))
            size = Size.SMALLER if known.size else Size.UNKNOWN
            case.add(Hypothesis(0, (), (), substitute(rule.body, renaming), size))
            yield case
    for shape in sorted(shape for shape in claim.world if shape.predicate == predicate):
        if len(shape.new) == len(formula[1]):
            case = Extension(theory, sequent, fresh)
            case.source = shape
            new = {n: leaf(case.variable("p", Role.PARAMETER)) for n in sorted({*shape.new} - {0})}
            case.equations += [(a, new[n]) for a, n in zip(formula[1], shape.new, strict=True) if n]
            case.add(Hypothesis(0, (), (), formula, Size.UNKNOWN, shape))
            yield case


def extensions(
    theory: Theory, claim: Claim, sequent: Sequent, step: Step, fresh: int
) -> list[Extension]:
    """What each case of `step` adds, in a proof of `claim`, if the step is allowed."""
    if isinstance(step, Split):
        return list(_splits(theory, claim, sequent, sequent.hypotheses[step.hypothesis], fresh))
    case = Extension(theory, sequent, fresh)
    if isinstance(step, Start):
        for number, premise in enumerate(claim.statement.premises):
            size = Size.EQUAL if number == step.induction else Size.UNKNOWN
            case.add(Hypothesis(0, (), (), premise, size))
    elif isinstance(step, Apply):
        statement = (step.lemma or claim).statement
        values = dict(zip(statement.variables, step.values, strict=True))
        conclusion = substitute(statement.conclusion, values)
        case.add(Hypothesis(0, step.names, step.assumed, conclusion, Size.UNKNOWN))
    elif isinstance(step, Same):
        first, second = (sequent.hypotheses[number].formula for number in step)
        case.equations.append((first, second))
    else:
        return []
    return [case]


def cases(theory: Theory, claim: Claim, sequent: Sequent, step: Step, fresh: int) -> list[Case]:
    found = (case.case() for case in extensions(theory, claim, sequent, step, fresh))
    return [case for case in found if case is not None]


def are_same(first: Hypothesis, second: Hypothesis) -> bool:
    """Whether two hypotheses must be one formula."""
    if first.formula[0] == second.formula[0] == IS:
        return first.is_plain and second.is_plain and first.formula[1][1] == second.formula[1][1]
    shape = first.shape
    if shape is None or shape != second.shape or not any(shape.new):
        return False
    return shape.key(first.formula) == shape.key(second.formula)
