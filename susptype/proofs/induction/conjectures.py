"""Guesses lemmas from pairs of hypotheses: that they exclude each other, or that they agree."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, count

from susptype.proofs.kernel.derivations import Goal
from susptype.proofs.kernel.sequents import Sequent
from susptype.proofs.kernel.terms import Expr, Role, Var, leaf, substitute, variables
from susptype.proofs.kernel.theory import EQUALS, FAIL, Statement, Theory, conjunction, predicate_of
from susptype.proofs.kernel.unification import NOTHING
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.deriving import Deriver
from susptype.proofs.logic.tuning import TUNING


def _generalised(first: Expr, second: Expr) -> Statement | None:
    """The guess about two atoms, with a variable for each argument."""
    if first[0] == second[0]:  # arguments are compared in their places
        keys = [list(enumerate(atom[1])) for atom in (first, second)]
    else:
        keys = [[(0, arg) for arg in atom[1]] for atom in (first, second)]
    names = {key: n for n, key in enumerate(dict.fromkeys([*keys[0], *keys[1]]))}
    if not set(keys[0]) & set(keys[1]) or first == second:
        return None
    left, right = (
        tuple(leaf(Var(names[key], "XYZUVW"[names[key] % 6], Role.UNIVERSAL)) for key in own)
        for own in keys
    )
    premises = ((first[0], left), (second[0], right))
    conclusion = FAIL
    if first[0] == second[0]:
        equations: list[Expr] = [(EQUALS, p) for p in zip(left, right, strict=True) if p[0] != p[1]]
        conclusion = conjunction(equations)
    return Statement("", tuple(variables(*premises)), premises, conclusion)


def agreements(atoms: Sequence[Expr]) -> Iterator[Statement]:
    """That a judgment which two `atoms` have is a function of the arguments that they share."""
    pairs = (pair for pair in combinations(atoms, 2) if pair[0][0] == pair[1][0])
    return filter(None, (_generalised(*pair) for pair in pairs))


def guesses(sequents: Iterable[Sequent]) -> Iterator[Statement]:
    for sequent in sequents:
        atoms = [h.formula for h in sequent.hypotheses.values() if predicate_of(h.formula)]
        for first, second in combinations(sorted(atoms, key=predicate_of), 2):
            if (guess := _generalised(first, second)) is not None:
                yield guess


def is_plausible(theory: Theory, guess: Statement, budget: Budget) -> bool:
    """Whether the smallest instances of the premises bear the guess out."""
    deriver = Deriver(theory, Sequent({}, (), FAIL, (), len(guess.variables)), budget)
    values = {old: deriver.unknown(old.name, ()) for old in guess.variables}
    goals = [Goal(substitute(premise, values)) for premise in guess.premises]
    with budget.at_most(TUNING.testing_a_pair):
        for depth in range(1, 4):
            for _, solution in deriver.each(goals, depth, NOTHING):
                conclusion = solution.of(substitute(guess.conclusion, values))
                frozen = {v: leaf(v._replace(role=Role.UNIVERSAL)) for v in variables(conclusion)}
                goal = Goal(substitute(conclusion, frozen))
                if not solution.stuck and not any(deriver.solve(goal, 0, NOTHING)):
                    return False
    return True


def is_stated(guess: Statement, statements: Sequence[Statement]) -> bool:
    """Whether one of `statements` has the premises of `guess`, and a conclusion of its form."""

    def outline(premises: Sequence[Expr], conclusion: Expr) -> object:
        numbers: dict[Expr, int] = {}
        counter = count()
        atoms = [(h, [numbers.setdefault(a, next(counter)) for a in args]) for h, args in premises]
        return atoms, conclusion[0]

    own = outline(guess.premises, guess.conclusion)
    return any(
        own == outline(premises, other.conclusion)
        for other in statements
        for premises in (other.premises, other.premises[::-1])
    )
