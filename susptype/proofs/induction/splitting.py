"""The steps that divide a sequent into cases, and how promising each of them looks."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from susptype.proofs.induction.measures import callees
from susptype.proofs.kernel.checker import closed_by
from susptype.proofs.kernel.derivations import Goal
from susptype.proofs.kernel.sequents import Hypothesis, Sequent, extensions, types_in
from susptype.proofs.kernel.terms import LAMBDA, Expr, Role, Var, leaf, parts, variables
from susptype.proofs.kernel.theory import EQUALS, NOT, OR, Claim, Theory, predicate_of
from susptype.proofs.kernel.trees import Decide, Destruct, Split, Step, Strengthen
from susptype.proofs.kernel.types import kind_of
from susptype.proofs.kernel.unification import has_role
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.deriving import is_closed
from susptype.proofs.logic.tuning import TUNING


class Kind(IntEnum):
    """What a split is of, from the most promising."""

    #: An atom about a function that is applied elsewhere, as an evaluation frame is.
    UNBLOCKS = 0
    #: A disjunction, or a goal whose negation some clause asks for.
    DISJUNCTION = 1
    #: An atom whose predicate is only a name for a few cases, since it is not recursive.
    DEFINITION = 2
    #: An atom with a constructor at the head of some argument.
    GUIDED = 3
    #: A term at which the clauses for a goal differ.
    TERM = 4
    BARE = 5


class Option(NamedTuple):
    kind: Kind
    cases: int
    step: Step


def _blocking(sequent: Sequent) -> set[Expr]:
    """The variables that are applied to something other than local names."""
    terms = [known.formula for known in sequent.hypotheses.values()]
    terms += [side for equation in sequent.equations for side in equation]
    return {
        leaf(head)
        for term in terms
        for head, args in parts(term)
        if isinstance(head, Var) and not all(has_role(arg[0], Role.LOCAL) for arg in args)
    }


def _is_guided(atom: Expr) -> bool:
    heads = (head for head, _ in atom[1])
    return any(head != LAMBDA and not has_role(head, Role.UNIVERSAL) for head in heads)


def _facing(term: Expr, pattern: Expr) -> Iterator[Var]:
    """The variables of `term` that stand where `pattern` has a constructor."""
    todo = [(term, pattern)]
    while todo:
        (head, args), pattern = todo.pop()
        if isinstance(head, Var) and head.role is Role.UNIVERSAL and not args:
            yield from [head] if predicate_of(pattern) else []
        elif head == pattern[0]:
            todo += list(zip(args, pattern[1], strict=False))[::-1]


def deciding_terms(
    theory: Theory, goals: Sequence[Expr], patterns: Sequence[Expr] = ()
) -> list[Var]:
    """The variables whose constructors decide which clauses or `patterns` fit the `goals`."""
    found: list[Var] = []
    for goal in goals:
        if goal[0] == EQUALS:
            found += (*_facing(*goal[1]), *_facing(*goal[1][::-1]))
        for head in (*(rule.head for rule in theory.rules.get(predicate_of(goal), ())), *patterns):
            found += _facing(goal, head)
    return list(dict.fromkeys(found))


class Splitter:
    """Finds the splits in proofs of `claim`. It splits only terms of the `kinds` it is given."""

    def __init__(self, theory: Theory, claim: Claim, budget: Budget) -> None:
        self._theory, self._claim, self._budget = theory, claim, budget
        self.kinds: frozenset[str] = frozenset()
        self._counts: dict[object, int] = {}
        self._recursive: dict[str, bool] = {}
        self._refused: set[object] = set()
        self._examined: set[Var] = set()

    def _count(self, known: Hypothesis, fresh: int) -> int:
        """How many cases a split of `known` has. If that is a great many, it is only estimated."""
        key = known[1:4]
        if key not in self._counts:
            count = len(self._theory.fitting(known.formula, Role.UNIVERSAL))
            if count <= TUNING.counted_cases:
                alone = Sequent({known.number: known}, (), known.formula, (), fresh)
                found = extensions(self._theory, self._claim, alone, Split(known.number), fresh)
                self._budget.spend(len(found))
                count = sum(case.case() is not None for case in found)
            self._counts[key] = count
        return self._counts[key]

    def _splittable(self, sequent: Sequent, opened: frozenset[int]) -> list[tuple[int, Hypothesis]]:
        """The hypotheses that are worth splitting, each with its number of cases."""
        every = sequent.hypotheses
        seen = {every[number][1:5] for number in opened}
        assumed = {known.formula for known in every.values() if known.is_assumed}
        found = []
        for known in every.values():
            has_cases = known.formula[0] == OR or predicate_of(known.formula)
            is_assumed = known.formula in assumed or known.formula in known.assumed
            if has_cases and not is_assumed and known[1:5] not in seen:
                seen.add(known[1:5])
                found.append((self._count(known, sequent.fresh), known))
        return found

    def _is_recursive(self, atom: Expr) -> bool:
        predicate = predicate_of(atom)
        if predicate not in self._recursive:
            self._recursive[predicate] = predicate in callees(self._theory, predicate)
        return self._recursive[predicate]

    def _is_endless(self, atom: Expr) -> bool:
        """Whether inversion could go on for ever, with no constructor in the atom to guide it."""
        return self._is_recursive(atom) and not _is_guided(atom)

    def _strengthening(self, sequent: Sequent) -> Strengthen | None:
        """A split under a binder lets each new variable hold its names, though not all can."""
        bound = (known for known in sequent.hypotheses.values() if known.names and known.size)
        for known in (known for known in bound if known.size and known.size.is_smaller):
            for head, args in (
                part for atom in (known.formula, *known.assumed) for part in parts(atom)
            ):
                if isinstance(head, Var) and args and head not in self._examined:
                    self._budget.spend(len(sequent.hypotheses))
                    for position in range(len(args)):
                        if closed_by(self._theory, sequent, step := Strengthen(head, position)):
                            return step
                    self._examined.add(head)
        return None

    def inversion(
        self, sequent: Sequent, opened: frozenset[int], due: Container[int]
    ) -> Step | None:
        """A split that leaves no case, or else a step on a `due` hypothesis that leaves one."""
        for count, known in sorted(self._splittable(sequent, opened), key=lambda pair: pair[0]):
            is_due = count == 1 and known.number in due and not self._is_endless(known.formula)
            if count == 0 or is_due:
                return Split(known.number)
        is_under_binder = any(sequent.hypotheses[number].names for number in opened)
        return self._strengthening(sequent) if due and is_under_binder else None

    def narrowing(
        self, sequent: Sequent, opened: frozenset[int], due: Container[int]
    ) -> Iterator[Split]:
        """The splits that may turn out to leave one case. Each is offered until it is refused."""
        for count, known in self._splittable(sequent, opened):
            is_due = known.number in due and count <= TUNING.narrowed_cases
            is_atom = predicate_of(known.formula) and _is_guided(known.formula)
            if is_due and is_atom and known[1:4] not in self._refused:
                yield Split(known.number)
                self._refused.add(known[1:4])

    def decisions(self, sequent: Sequent, sought: Sequence[Goal]) -> list[Option]:
        known = {h.formula for h in sequent.hypotheses.values()}
        denied = [
            goal.formula[1][0]
            for goal in sought
            if goal.formula[0] == NOT and goal.formula not in known and is_closed(goal.formula)
        ]
        return [
            Option(Kind.DISJUNCTION, 2, Decide(formula))
            for formula in dict.fromkeys(denied)
            if (predicate_of(formula) or formula[0] == EQUALS)
            and not any(variable.role is Role.LOCAL for variable in variables(formula))
            and self._theory.is_exact(formula)
            and formula not in known
            and not (formula[0] == EQUALS and formula[1][0] == formula[1][1])
        ][: TUNING.split_goals]

    def _destructions(self, sequent: Sequent, sought: Sequence[Goal]) -> list[Option]:
        wanted = deciding_terms(self._theory, [goal.formula for goal in sought])
        if not wanted:
            return []
        self._budget.spend(len(sequent.hypotheses) + 1)
        types, constructors = types_in(self._theory, sequent), self._theory.kinds.constructors
        kinds = {variable: kind_of(types[variable]) for variable in wanted if variable in types}
        return [
            Option(Kind.TERM, len(constructors[kind]), Destruct(variable))
            for variable, kind in kinds.items()
            if kind in self.kinds
        ][: TUNING.split_goals]

    def options(
        self, sequent: Sequent, opened: frozenset[int], due: Container[int], sought: Sequence[Goal]
    ) -> list[Option]:
        """The splits of the `due` hypotheses, and those that the `sought` goals call for."""
        blocking = _blocking(sequent)
        found = []
        for count, known in self._splittable(sequent, opened):
            if known.formula[0] == OR:
                kind = Kind.DISJUNCTION
            elif blocking.intersection(known.formula[1]):
                kind = Kind.UNBLOCKS
            elif count <= 3 and not self._is_recursive(known.formula):
                kind = Kind.DEFINITION
            else:
                kind = Kind.GUIDED if _is_guided(known.formula) else Kind.BARE
            if known.number in due and (known.is_plain or not self._is_endless(known.formula)):
                found.append(Option(kind, count, Split(known.number)))
        found += self.decisions(sequent, sought)
        return found + self._destructions(sequent, sought) if self.kinds else found
