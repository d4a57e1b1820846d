"""What is known and what is to be shown at a point of a proof, and the cases that a step leaves."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from susptype.proofs.kernel.terms import Expr, Role, Var, abstract, apply, leaf, raised, substitute
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    ENTRY,
    EQUALS,
    FAIL,
    IS,
    NOT,
    OPAQUE,
    OR,
    PI,
    SIGMA,
    TRUE,
    Block,
    Claim,
    Rule,
    Theory,
    conjunction,
    disjuncts,
    hint_of,
    opened,
    own_names,
    predicate_of,
    sides_of,
    under,
)
from susptype.proofs.kernel.trees import (
    Apply,
    Decide,
    Destruct,
    Detach,
    Have,
    Same,
    Split,
    Start,
    Step,
    Strengthen,
)
from susptype.proofs.kernel.types import domains_of, kind_of, typing
from susptype.proofs.kernel.unification import Equation, Solution, unify


class Size(NamedTuple):
    """A derivation is no higher than that of the `premise` of this number, or is even lower."""

    premise: int
    is_smaller: bool


class Hypothesis(NamedTuple):
    """For new `names`, and with the clauses `assumed`, `formula` has a derivation."""

    number: int
    names: tuple[Var, ...]
    assumed: tuple[Expr, ...]
    formula: Expr
    size: Size | None = None
    #: Whether the formula is itself among the assumptions of the context.
    is_assumed: bool = False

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


class InBlock(NamedTuple):
    """The assumption of this `number` in a `block` of the world."""

    block: Block
    number: int


class Local(NamedTuple):
    """The assumption of this `number` among those that a hypothesis stands under."""

    number: int


#: Where a case comes from. A number is that of an alternative, and a name is a constructor's.
Source = Rule | InBlock | Local | int | str | None


class Case(NamedTuple):
    """`sequent` comes from `source`, by `solution`."""

    source: Source
    sequent: Sequent
    solution: Solution


def before_start(claim: Claim) -> Sequent:
    statement = claim.statement
    fresh = 1 + max((variable.number for variable in statement.variables), default=-1)
    return Sequent({}, (), statement.conclusion, tuple(map(leaf, statement.variables)), fresh)


def typing_of(theory: Theory, sequent: Sequent) -> dict[Var, Expr] | None:
    """Types for the sequent's variables, of which their real types are an instance.

    There are none if it stands for no real case, or if the type of a constant is not known.
    """
    formulas: list[Expr] = []
    for known in sequent.hypotheses.values():
        if known.formula[0] == ENTRY:
            formulas += known.formula[1][1:]
        else:
            formulas.append(under(known.names, known.assumed, known.formula))
    formulas += [(EQUALS, equation) for equation in sequent.equations]
    return typing(theory.kinds, [*formulas, sequent.goal, *sequent.values], {})


def types_in(theory: Theory, sequent: Sequent) -> dict[Var, Expr]:
    return typing_of(theory, sequent) or {}


class Extension:
    """A sequent, while formulas are being added to it."""

    def __init__(self, theory: Theory, sequent: Sequent, fresh: int, source: Source = None) -> None:
        self.theory, self.sequent, self.fresh, self.source = theory, sequent, fresh, source
        self.added: list[Hypothesis] = []
        self.equations: list[Equation] = []
        #: The variables that have been made, in order.
        self.made: list[Var] = []

    def variable(self, name: str, role: Role = Role.UNIVERSAL) -> Var:
        self.fresh += 1
        self.made.append(Var(self.fresh - 1, name, role))
        return self.made[-1]

    def equate(self, names: tuple[Var, ...], left: Expr, right: Expr) -> None:
        self.equations.append((abstract(names, left), abstract(names, right)))

    def add_plain(self, formula: Expr) -> None:
        self.add(Hypothesis(0, (), (), formula))

    def add(self, known: Hypothesis) -> None:
        """Take `known` apart into atoms, disjunctions, negations, implications and arithmetic."""
        names, (head, args) = known.names, known.formula
        if head == AND:
            for part in args:
                self.add(known._replace(formula=part))
        elif head == PI:
            name = self.variable("x", Role.LOCAL)
            self.add(known._replace(names=(*names, name), formula=apply(args[0], [leaf(name)])))
        elif head == SIGMA:
            witness = raised(self.variable(hint_of(known.formula)), names)
            self.add(known._replace(formula=apply(args[0], [witness])))
        elif head == ASSUME:
            self.add(known._replace(assumed=(*known.assumed, args[0]), formula=args[1]))
        elif head == EQUALS or known.formula == FAIL:
            self.equate(names, *(args or (TRUE, FAIL)))
        elif head not in (TRUE[0], OPAQUE) and (head != NOT or self.theory.is_exact(args[0])):
            assumed = self.theory.relevant(known.assumed, known.formula)
            self.added.append(known._replace(number=self.fresh, assumed=assumed))
            self.fresh += 1

    def case(self) -> Case | None:
        """The sequent with its equations solved, unless they cannot hold."""
        old = self.sequent
        solution = unify([*self.equations, *old.equations], Role.UNIVERSAL, new=self.variable)
        if solution is None:
            return None
        of = solution.of
        hypotheses = {
            number: Hypothesis(number, names, tuple(map(of, assumed)), of(formula), size, is_in)
            for number, names, assumed, formula, size, is_in in (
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


class _Splitting:
    """The ways in which the atom of a hypothesis can have been derived.

    The last step of its derivation uses a rule, one of the hypothesis's own assumptions, or an
    assumption of the context. The variables of the first two may hold the hypothesis's names, so
    each is a function of them. The context was made before those names, and cannot hold them.
    """

    def __init__(self, theory: Theory, sequent: Sequent, known: Hypothesis, fresh: int) -> None:
        self._theory, self._sequent, self._known, self._fresh = theory, sequent, known, fresh

    def _case(self, source: Source) -> Extension:
        return Extension(self._theory, self._sequent, self._fresh, source)

    def _finish(self, case: Extension, head: Expr, body: Expr) -> Extension:
        """The derivations of a clause's conditions are lower than that of its head."""
        known = self._known
        case.equate(known.names, head, known.formula)
        size = None if known.size is None else known.size._replace(is_smaller=True)
        case.add(Hypothesis(0, known.names, known.assumed, body, size))
        return case

    def by_rule(self, rule: Rule) -> Extension:
        case = self._case(rule)
        values = {old: raised(case.variable(old.name), self._known.names) for old in rule.variables}
        return self._finish(case, substitute(rule.head, values), substitute(rule.body, values))

    def by_local(self, number: int) -> Extension:
        case = self._case(Local(number))
        values = (raised(case.variable("X"), self._known.names) for _ in count())
        head, conditions = opened(self._known.assumed[number], values)
        return self._finish(case, head, conjunction(conditions))

    def by_block(self, world: tuple[Block, ...], place: int, number: int) -> Extension:
        """The other assumptions of the block are in the context too, and its facts hold."""
        block = world[place]
        case = self._case(InBlock(block, number))
        values = {old: leaf(case.variable("p", Role.PARAMETER)) for old in block.names}
        values |= {old: leaf(case.variable(old.name)) for old in block.variables}
        case.equate(
            self._known.names, substitute(block.assumed[number], values), self._known.formula
        )
        case.add_plain((ENTRY, (leaf(str(place)), *values.values())))
        for atom in block.assumed:
            case.add(Hypothesis(0, (), (), substitute(atom, values), is_assumed=True))
        for fact in block.facts:
            case.add_plain(substitute(fact, values))
        return case


def _splits(
    theory: Theory, claim: Claim, sequent: Sequent, known: Hypothesis, fresh: int
) -> Iterator[Extension]:
    formula, predicate = known.formula, predicate_of(known.formula)
    if formula[0] == OR:
        for side, part in enumerate(disjuncts(formula)):
            case = Extension(theory, sequent, fresh, side)
            case.add(known._replace(formula=part))
            yield case
        return
    ways = _Splitting(theory, sequent, known, fresh)
    for number in theory.fitting(formula, Role.UNIVERSAL):
        yield ways.by_rule(theory.rules[predicate][number])
    for number in range(len(known.assumed)):
        yield ways.by_local(number)
    for place, block in enumerate(claim.world):
        for number, atom in enumerate(block.assumed):
            if atom[0] == predicate:
                yield ways.by_block(claim.world, place, number)


def _constructors(theory: Theory, sequent: Sequent, term: Var, fresh: int) -> Iterator[Extension]:
    for name in theory.kinds.constructors[kind_of(types_in(theory, sequent)[term])]:
        case, scheme = Extension(theory, sequent, fresh, name), theory.kinds.scheme(name)
        assert scheme is not None
        args = [leaf(case.variable(term.name)) for _ in domains_of(scheme)[0]]
        case.equations.append((leaf(term), (name, tuple(args))))
        yield case


def _two_cases(
    theory: Theory, sequent: Sequent, step: Have | Decide, fresh: int
) -> list[Extension]:
    first, second = (Extension(theory, sequent, fresh, side) for side in (0, 1))
    if isinstance(step, Decide):
        first.add_plain(step.formula)
        second.add_plain((NOT, (step.formula,)))
    else:
        own = [leaf(first.variable(name)) for name in own_names(step.formula)]
        premise, conclusion = sides_of(step.formula, own)
        first.sequent = sequent._replace(goal=conclusion)
        first.add_plain(premise)
        second.add_plain(step.formula)
    return [first, second]


def extensions(
    theory: Theory, claim: Claim, sequent: Sequent, step: Step, fresh: int
) -> list[Extension]:
    """What each case of `step` adds, in a proof of `claim`, if the step is allowed."""
    if isinstance(step, Split):
        return list(_splits(theory, claim, sequent, sequent.hypotheses[step.hypothesis], fresh))
    if isinstance(step, Destruct):
        return list(_constructors(theory, sequent, step.variable, fresh))
    if isinstance(step, Have | Decide):
        return _two_cases(theory, sequent, step, fresh)
    case = Extension(theory, sequent, fresh)
    if isinstance(step, Start):
        for number, premise in enumerate(claim.statement.premises):
            case.add(Hypothesis(0, (), (), premise, Size(number, is_smaller=False)))
    elif isinstance(step, Apply):
        statement = step.claim.statement
        values = dict(zip(statement.variables, step.values, strict=True))
        case.add(Hypothesis(0, step.names, step.assumed, substitute(statement.conclusion, values)))
    elif isinstance(step, Detach):
        case.add_plain(sides_of(sequent.hypotheses[step.hypothesis].formula, step.values)[1])
    elif isinstance(step, Strengthen):
        names = [case.variable("x", Role.LOCAL) for _ in range(step.position + 1)]
        body = raised(case.variable(step.variable.name), names[:-1])
        case.equations.append((leaf(step.variable), abstract(names, body)))
    elif isinstance(step, Same):
        first, second = (sequent.hypotheses[number].formula for number in step)
        case.equations.append((first, second))
    else:
        return []
    return [case]


def cases(theory: Theory, claim: Claim, sequent: Sequent, step: Step, fresh: int) -> list[Case]:
    found = (case.case() for case in extensions(theory, claim, sequent, step, fresh))
    return [case for case in found if case is not None]


def _new_names(claim: Claim, entry: Expr) -> set[Expr]:
    place, *args = entry[1]
    return set(args[: len(claim.world[int(str(place[0]))].names)])


def are_same(claim: Claim, first: Hypothesis, second: Hypothesis) -> bool:
    """Whether two hypotheses must be one formula.

    An expression has one value. A name is new in only one entry of the context.
    """
    if first.formula[0] == second.formula[0] == IS:
        return first.is_plain and second.is_plain and first.formula[1][1] == second.formula[1][1]
    if first.formula[0] == second.formula[0] == ENTRY:
        return bool(_new_names(claim, first.formula) & _new_names(claim, second.formula))
    return False
