"""Verifies a proof. It does no search, and it shares no code with the engine that runs queries.

A claim says that for every context of its world, and all terms for its variables, its conclusion
has a derivation in that context if its premises do. The terms may hold the context's names, and
constants that the signature does not have, unless the proof has taken their kinds to be closed.
A type that has no closed term is taken to have such a constant, so no type is empty.

Most proofs hold of all terms, well typed or not, and the checker does not type them. But a step on
a term holds only of well-typed terms and derivations, which are all that `query` builds, and an
implication is given only for values of its own variables' types. So a proof that has such a step
must be well typed, and so must every proof that it rests on, or that rests on it. The same goes for
a proof whose conclusion may have only an ill-typed derivation. `anchors` says which those are, and
when it is enough to type each step.

A world is a set of blocks. A block has some new names, the assumptions that are made together about
them, such as `term x, copy x x`, and facts that hold of those. So a split has a case for each
assumption of a block, and the induction hypothesis may be used under a binder that adds one. The
empty context belongs to every world, which gives the theorem as the user stated it.

There is one rule of induction. A group of claims is proved together, and each has a measure, which
is a tuple of heights of premises, sizes of terms and fixed ranks. A member may be used wherever its
measure is lexicographically smaller.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from itertools import count
from typing import Final, NamedTuple

from susptype.proofs.kernel.anchors import are_anchored, can_apply
from susptype.proofs.kernel.derivations import (
    Goal,
    Refused,
    instance,
    instances_in,
    require,
    require_derived,
    require_formed,
    require_scoped,
    values_for,
)
from susptype.proofs.kernel.sequents import (
    Hypothesis,
    Sequent,
    are_same,
    before_start,
    cases,
    types_in,
    typing_of,
)
from susptype.proofs.kernel.terms import Expr, Role, Var, leaf, parts, substitute, variables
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
    Block,
    Claim,
    Statement,
    Theory,
    is_implication,
    outline,
    own_names,
    predicate_of,
    sides_of,
    subgoals,
)
from susptype.proofs.kernel.trees import (
    Absurd,
    Apply,
    By,
    Decide,
    Derivation,
    Destruct,
    Detach,
    Done,
    Have,
    Member,
    Part,
    Rank,
    Same,
    Split,
    Start,
    Step,
    Strengthen,
    cited,
)
from susptype.proofs.kernel.types import ARROW, domains_of, kind_of, typing

#: How many arguments each connective of a goal has.
_ARITIES: Final[dict[object, int]] = {
    **dict.fromkeys([TRUE[0], FAIL[0]], 0),
    **dict.fromkeys([PI, NOT], 1),
    **dict.fromkeys([AND, OR, SIGMA, ASSUME, EQUALS, IS, *COMPARISONS], 2),
}


class IllTyped(Refused):
    """A proof that must be well typed is not."""


class Closed(NamedTuple):
    """The kinds of which a proof takes the signature to have all the constructors.

    The proof has `split` terms of some. The others are what the results of the functions that it
    has `strengthened` can have inside. It holds only in contexts whose names are no functions, and
    are of no kind that it splits.
    """

    split: frozenset[str] = frozenset()
    strengthened: frozenset[str] = frozenset()

    @property
    def kinds(self) -> frozenset[str]:
        return self.split | self.strengthened

    def joined(self, other: Closed) -> Closed:
        return Closed(self.split | other.split, self.strengthened | other.strengthened)


# What may be claimed.


def _require_goal(theory: Theory, formula: Expr) -> None:
    """No goal or assumption may be a variable, since nobody could tell what its values reach."""
    todo = [formula]
    while todo:
        for goal in subgoals(todo.pop()):
            head, args = goal
            is_goal = predicate_of(goal) or head == OPAQUE or _ARITIES.get(head) == len(args)
            require(is_goal, "a formula stands where it has no meaning")
            if head == ASSUME:
                predicate, conditions = outline(args[0])
                require(predicate, "what is assumed is no clause")
                todo += conditions
    require(theory.knows(formula), "a formula assumes a clause that the theory does not know")


def _require_premise(theory: Theory, formula: Expr) -> None:
    require_formed(formula)
    if not is_implication(formula):
        _require_goal(theory, formula)
        return
    head, sides = next(part for part in subgoals(formula) if part[0] != FORALL)
    require(head == IMPLIES and len(sides) == 2, "a premise binds variables, but implies nothing")
    for side in sides:
        _require_goal(theory, side)


def _require_bound(own: tuple[Var, ...], role: Role) -> None:
    is_right = len(set(own)) == len(own) and all(variable.role is role for variable in own)
    require(is_right, "the claim binds something twice, or in the wrong role")


def _require_statement(theory: Theory, statement: Statement) -> None:
    """A variable that a statement does not bind could be confused with one that a step makes."""
    used = variables(*statement.premises, statement.conclusion)
    require(set(statement.variables).issuperset(used), "the claim is not closed")
    _require_bound(statement.variables, Role.UNIVERSAL)
    require_formed(statement.conclusion)
    _require_goal(theory, statement.conclusion)
    for premise in statement.premises:
        _require_premise(theory, premise)


def _require_block(theory: Theory, block: Block) -> None:
    """A fact is derived before its block is added. It lasts, if it cannot reach a `not`."""
    _require_bound(block.names, Role.LOCAL)
    _require_bound(block.variables, Role.UNIVERSAL)
    for atom in (*block.assumed, *block.facts):
        require_formed(atom)
        require(predicate_of(atom), "a block has more than atoms")
    is_closed = {*block.names, *block.variables}.issuperset(variables(*block.assumed))
    is_closed = is_closed and set(block.variables).issuperset(variables(*block.facts))
    require(is_closed, "a block is not closed")
    require(NOT not in theory.reach(*block.facts), "a block's fact can reach a `not`")


def covers(theory: Theory, lemma: Claim, claim: Claim) -> bool:
    """Whether `lemma` holds in every context of the world of `claim`.

    An entry can be left out of a context, if nothing in question can reach its assumptions. Its
    names then stay, as bare ones. The facts of the lemma's blocks are in question too, since they
    must still follow from the entries that are left.
    """
    facts = [fact for block in lemma.world for fact in block.facts]
    reach = theory.reach(*lemma.statement.premises, lemma.statement.conclusion, *facts)
    return all(
        block in lemma.world or not any(atom[0] in reach for atom in block.assumed)
        for block in claim.world
    )


# Induction.


class Relation(Enum):
    """How one part of a measure at a use compares with that of the claim that is being proved."""

    SMALLER = "<"
    NO_LARGER = "<="
    UNKNOWN = "?"


def has_height(premise: Expr) -> bool:
    """Whether a premise is an atom, perhaps under `pi` and `=>`."""
    return all(goal[0] in (PI, ASSUME) or predicate_of(goal) for goal in subgoals(premise))


def proper_parts(term: Expr) -> Iterator[Expr]:
    """The parts that are smaller in every instance of `term`: those that only constants enclose."""
    todo = [term]
    while todo:
        term = todo.pop()
        if predicate_of(term):
            yield from term[1]
            todo += term[1]


def _compare_heights(sequent: Sequent, premise: int, derivation: Derivation) -> Relation:
    """A derivation keeps its height when terms are put for its names, and when assumptions are
    added. It does not when one of its assumptions is replaced by a derivation.
    """
    while derivation.by is By.FORM and len(derivation.parts) == 1:
        derivation = derivation.parts[0]
    is_direct = all(part.by is By.ASSUMPTION and not part.parts for part in derivation.parts)
    if derivation.by is not By.HYPOTHESIS or not is_direct:
        return Relation.UNKNOWN
    size = sequent.hypotheses[derivation.choice].size
    if size is None or size.premise != premise:
        return Relation.UNKNOWN
    return Relation.SMALLER if size.is_smaller else Relation.NO_LARGER


def compare(statement: Statement, own: Part, sequent: Sequent, use: Apply, its: Part) -> Relation:
    """The part `its` of the claim that is used, beside the part `own` of `statement`."""
    if isinstance(own, int) and isinstance(its, int):
        return _compare_heights(sequent, own, use.premises[its])
    if isinstance(own, Rank) and isinstance(its, Rank) and its <= own:
        return Relation.SMALLER if its < own else Relation.NO_LARGER
    if not (isinstance(own, Var) and isinstance(its, Var)):
        return Relation.UNKNOWN
    before = sequent.values[statement.variables.index(own)]
    after = use.values[use.claim.statement.variables.index(its)]
    if after in proper_parts(before):
        return Relation.SMALLER
    return Relation.NO_LARGER if after == before else Relation.UNKNOWN


def descends(relations: Iterable[Relation]) -> bool:
    """Each part is a natural number, and such tuples of one length are well ordered."""
    for relation in relations:
        if relation is not Relation.NO_LARGER:
            return relation is Relation.SMALLER
    return False


def _require_measure(member: Member, length: int) -> None:
    statement = member.claim.statement
    heights = [number for number, premise in enumerate(statement.premises) if has_height(premise)]
    require(len(member.measure) == length, "the measures of a group differ in length")
    for part in member.measure:
        if isinstance(part, Rank):
            require(part.value >= 0, "a rank is negative")
        else:
            is_known = part in (heights if isinstance(part, int) else statement.variables)
            require(is_known, "the induction is on neither an atom nor a variable")


# Types.


def closed_by(theory: Theory, sequent: Sequent, step: Destruct | Strengthen) -> Closed | None:
    """What `step` takes to be closed, or None if the type of its variable does not allow it."""
    type_ = types_in(theory, sequent).get(step.variable)
    if type_ is None or step.variable.role is not Role.UNIVERSAL:
        return None
    if isinstance(step, Destruct):
        has_cases = kind_of(type_) in theory.kinds.constructors
        return Closed(split=frozenset([kind_of(type_)])) if has_cases else None
    # An argument that is a function could take the one in question to a place where it fits.
    domains, target = domains_of(type_)
    if not (0 <= step.position < len(domains) and all(map(kind_of, domains))):
        return None
    if theory.kinds.may_hold(target, kind_of(domains[step.position])):
        return None
    inside = (theory.kinds.inside[kind] for kind in map(kind_of, parts(target)) if kind)
    return Closed(strengthened=frozenset().union(*inside))


def _to_derive(sequent: Sequent, step: Step) -> Iterator[tuple[Goal, Derivation]]:
    """Each derivation of `step`, with the goal that it must derive."""
    if isinstance(step, Done):
        yield Goal(sequent.goal), step.derivation
    elif isinstance(step, Absurd):
        yield Goal(sequent.hypotheses[step.hypothesis].formula[1][0]), step.derivation
    elif isinstance(step, Detach):
        premise, _ = sides_of(sequent.hypotheses[step.hypothesis].formula, step.values)
        yield Goal(premise), step.premise
    elif isinstance(step, Apply):
        place = Goal(TRUE, step.bare)
        for entry in step.entries:
            yield from zip(map(place.then, entry.at(entry.block.facts)), entry.facts, strict=True)
            assumed = entry.at(entry.block.assumed)
            place = Goal(TRUE, place.names + entry.names, place.context + assumed)
        statement = step.claim.statement
        values = values_for(statement.variables, step.values)
        for premise, derivation in zip(statement.premises, step.premises, strict=True):
            yield place.then(substitute(premise, values)), derivation


def _brought_in(sequent: Sequent, step: Step, apart: Iterator[Expr]) -> list[Expr]:
    """The terms that `step` adds to the sequent's own. `apart` gives variables that are new."""
    if isinstance(step, Have | Decide):
        return [step.formula]
    if isinstance(step, Detach):
        formula = sequent.hypotheses[step.hypothesis].formula
        own = [next(apart) for _ in step.values]
        return [*sides_of(formula, own), *((EQUALS, p) for p in zip(own, step.values, strict=True))]
    if not isinstance(step, Apply):
        return []
    statement = step.claim.statement
    formulas = (*statement.premises, statement.conclusion)
    terms = instance(statement.variables, step.values, formulas, apart)
    for block, names, values, _ in step.entries:
        values = (*map(leaf, names), *values)
        terms += instance(block.names + block.variables, values, block.assumed + block.facts, apart)
    return terms


def _has_settled_types(
    theory: Theory, used: Hypothesis, known: dict[Var, Expr], apart: Iterator[Expr]
) -> bool:
    """Whether the `known` types settle those of the variables that a hypothesis binds.

    Otherwise it may hold at some type that its text does not show, and at no other. That is so of
    an implication. It is so of a name if it is a function, or if a `not` can tell it from a term.
    """
    own = [next(apart) for _ in own_names(used.formula)]
    terms = sides_of(used.formula, own) if own else (*map(leaf, used.names), used.formula)
    types = typing(theory.kinds, [*terms, *used.assumed], known)
    if types is None:
        return False
    can_deny = NOT in theory.reach(used.formula)
    bound = [types[variable] for variable in variables(*own) if variable in types]
    bound += [types[name] for name in used.names if can_deny or types[name][0] == ARROW]
    return set(variables(*bound)) <= set(variables(*known.values()))


def is_typed(theory: Theory, sequent: Sequent, step: Step, closed: Closed) -> bool:
    """Whether `step` and its derivations are well typed, at the types that the sequent has.

    If it uses a claim that takes some kinds to be `closed`, its new names must suit that claim.
    """
    known = typing_of(theory, sequent)
    if known is None:
        return False
    apart = (leaf(Var(number, "", Role.UNKNOWN)) for number in count())
    for number in cited(step):
        if not _has_settled_types(theory, sequent.hypotheses[number], known, apart):
            return False
    terms = _brought_in(sequent, step, apart)
    for goal, derivation in _to_derive(sequent, step):
        terms += instances_in(theory, sequent, goal, derivation, apart)
    types = typing(theory.kinds, terms, known)
    if types is None:
        return False
    names = step.names if isinstance(step, Apply) and closed.kinds else ()
    kinds = {kind_of(types[name]) if name in types else "" for name in names}
    return "" not in kinds and not kinds & closed.split


# Steps.


class Checker:
    """Keeps the claims that it has accepted, which later proofs may use."""

    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        #: Each claim that has been accepted, and what its proof takes to be closed.
        self.accepted: dict[Claim, Closed] = {}
        self._groups: dict[Claim, _Group] = {}

    def copy(self) -> Checker:
        """A checker that has accepted the same claims, and goes on by itself."""
        other = type(self)(self.theory)
        other.accepted, other._groups = dict(self.accepted), dict(self._groups)
        return other

    def accept(self, group: Sequence[Member]) -> None:
        """Raises `Refused` unless the members' proofs, which may use each other, prove them all."""
        require(len({member.claim for member in group}) == len(group), "a claim is made twice")
        for member in group:
            _require_statement(self.theory, member.claim.statement)
            _require_measure(member, len(group[0].measure))
            for block in member.claim.world:
                _require_block(self.theory, block)
        verified = _Group(self.theory, group, self._groups)
        verified.verify()
        for member in group:
            self.accepted[member.claim], self._groups[member.claim] = verified.closed, verified


class _Group:
    """Verifies the proofs of one group. `accepted` has the group of each claim that is proved."""

    def __init__(
        self, theory: Theory, members: Sequence[Member], accepted: dict[Claim, _Group]
    ) -> None:
        self._theory, self._members, self._accepted = theory, members, accepted
        self._measures = {member.claim: member.measure for member in members}
        self.closed = Closed()
        #: Whether its claims hold only of what is well typed.
        self._needs_types = False
        #: The groups of the lemmas that it uses.
        self._lemmas: dict[Claim, _Group] = {}
        #: The steps that have not been typed.
        self._untyped: list[tuple[Sequent, Step]] = []
        #: The formulas of each claim and block, and each formula that a step brings in.
        self._formulas: list[tuple[Expr, ...]] = []

    def verify(self) -> None:
        for member in self._members:
            self._verify(member)
        todo = [self] if self._needs_types else []
        for group in todo:
            group._require_typed()
            todo += [lemma for lemma in dict.fromkeys(group._lemmas.values()) if lemma not in todo]
        if todo and not are_anchored(self._theory, [f for group in todo for f in group._formulas]):
            raise IllTyped("a derivation may have a value whose type nothing shows")

    def _require_typed(self) -> None:
        for sequent, step in self._untyped:
            closed = self.closed
            if isinstance(step, Apply) and step.claim in self._lemmas:
                closed = self._lemmas[step.claim].closed
            if not is_typed(self._theory, sequent, step, closed):
                raise IllTyped("a step is ill typed, or is under a name of a closed kind")
        self._untyped = []

    def _verify(self, member: Member) -> None:
        statement, world = member.claim
        self._formulas.append((*statement.premises, statement.conclusion))
        self._formulas += [block.facts for block in world]
        self._needs_types |= can_apply(self._theory, statement.conclusion)
        todo = [(before_start(member.claim), member.proof)]
        while todo:
            sequent, node = todo.pop()
            require(isinstance(node.step, Start) == (node is member.proof), "a proof starts once")
            require(node.fresh >= sequent.fresh, "a number is not fresh")
            self._step(member, sequent, node.step, node.fresh)
            left = cases(self._theory, member.claim, sequent, node.step, node.fresh)
            require(len(left) == len(node.cases), "a case has no proof")
            todo += zip((case.sequent for case in left), node.cases, strict=True)
            if isinstance(node.step, Done | Absurd | Apply | Detach | Have | Decide):
                self._untyped.append((sequent, node.step))
            if isinstance(node.step, Have | Decide):
                self._formulas.append((node.step.formula,))

    def _step(self, member: Member, sequent: Sequent, step: Step, fresh: int) -> None:
        theory, known = self._theory, sequent.hypotheses
        if isinstance(step, Same):
            require(known.keys() >= set(step), "there is no such hypothesis")
            holds = are_same(member.claim, known[step.first], known[step.second])
            require(holds, "the two may differ")
        elif isinstance(step, Split | Absurd | Detach):
            require(step.hypothesis in known, "there is no such hypothesis")
            self._about_hypothesis(sequent, step, fresh)
        elif isinstance(step, Have):
            require(is_implication(step.formula), "what is had is no implication")
            require_scoped(step.formula, sequent, (), fresh)
            _require_premise(theory, step.formula)
        elif isinstance(step, Decide):
            # A goal has a derivation or has none. `not` says the latter only if the goal is exact.
            is_simple = predicate_of(step.formula) or step.formula[0] == EQUALS
            require(is_simple and theory.is_exact(step.formula), "this goal cannot be decided")
            require_scoped(step.formula, sequent, (), fresh)
        elif isinstance(step, Destruct | Strengthen):
            closed = closed_by(theory, sequent, step)
            if closed is None:
                raise Refused("the type of the variable does not allow this step")
            self.closed, self._needs_types = self.closed.joined(closed), True
        elif isinstance(step, Apply):
            self._applies(member, sequent, step, fresh)
        for goal, derivation in _to_derive(sequent, step):
            require_derived(theory, sequent, goal, derivation, fresh)
        if isinstance(step, Apply) and step.claim in self._measures:
            measures = zip(member.measure, self._measures[step.claim], strict=True)
            relations = (compare(member.claim.statement, a, sequent, step, b) for a, b in measures)
            holds = descends(relations)
            require(holds, "the induction hypothesis is used at a measure that may not be smaller")

    def _about_hypothesis(
        self, sequent: Sequent, step: Split | Absurd | Detach, fresh: int
    ) -> None:
        known = sequent.hypotheses[step.hypothesis]
        formula = known.formula
        if isinstance(step, Split):
            require(formula[0] == OR or predicate_of(formula), "this hypothesis has no cases")
        elif isinstance(step, Absurd):
            require(formula[0] == NOT and known.is_plain, "this hypothesis denies nothing here")
        else:
            require(is_implication(formula), "this hypothesis is no implication")
            for term in step.values:
                require_scoped(term, sequent, (), fresh)
            require(len(step.values) == len(own_names(formula)), "the number of terms is wrong")
            self._needs_types = True

    def _extends(self, sequent: Sequent, step: Apply, fresh: int) -> None:
        """The context of `step` must be in the world of the claim that it uses."""
        new = {name for name in step.names if name.role is Role.LOCAL and 0 <= name.number < fresh}
        require(len(new) == len(step.names), "the names are not new")
        names = step.bare
        for entry in step.entries:
            block = entry.block
            require(block in step.claim.world, "a statement is used outside its world")
            counts = (len(entry.names), len(entry.values), len(entry.facts))
            wanted = (len(block.names), len(block.variables), len(block.facts))
            require(counts == wanted, "an entry does not fit its block")
            for term in entry.values:
                require_scoped(term, sequent, names, fresh)
            names += entry.names

    def _applies(self, member: Member, sequent: Sequent, step: Apply, fresh: int) -> None:
        used = step.claim
        require(used in self._measures or used in self._accepted, "a lemma has not been proved")
        holds = covers(self._theory, used, member.claim)
        require(holds, "a statement is used under assumptions for which it is not claimed")
        self._extends(sequent, step, fresh)
        for term in step.values:
            require_scoped(term, sequent, step.names, fresh)
        require(len(step.premises) == len(used.statement.premises), "a premise is not derived")
        if used not in self._measures:
            lemma = self._lemmas[used] = self._accepted[used]
            self.closed = self.closed.joined(lemma.closed)
            self._needs_types |= lemma._needs_types
