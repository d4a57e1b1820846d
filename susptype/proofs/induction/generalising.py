"""Makes statements of formulas, compares them, and makes them more general."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations

from susptype.proofs.kernel.terms import (
    LAMBDA,
    Expr,
    Role,
    Var,
    abstract,
    leaf,
    parts,
    substitute,
    variables,
)
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    EQUALS,
    NOT,
    OR,
    PI,
    SIGMA,
    TRUE,
    Statement,
    is_implication,
    predicate_of,
    subgoals,
)
from susptype.proofs.kernel.unification import NOTHING, Solution, unify
from susptype.proofs.logic.tuning import TUNING

#: The numbers of the arguments that lead from a formula to one of its parts.
Path = tuple[int, ...]
_WHOLE = " statement"


def statement_of(premises: Iterable[Expr], conclusion: Expr) -> Statement:
    """A statement without a name, all of whose variables are universal."""
    premises = tuple(dict.fromkeys(premises)) or (TRUE,)
    old = variables(*premises, conclusion)
    new = {v: Var(number, v.name, Role.UNIVERSAL) for number, v in enumerate(old)}
    values = {v: leaf(renamed) for v, renamed in new.items()}
    premises = tuple(substitute(premise, values) for premise in premises)
    return Statement("", tuple(new.values()), premises, substitute(conclusion, values))


def exists(witnesses: Sequence[Var], formula: Expr) -> Expr:
    own = set(variables(formula))
    for witness in reversed([witness for witness in witnesses if witness in own]):
        formula = (SIGMA, (abstract([witness], formula), leaf(f" {witness.name or 'X'}")))
    return formula


def linked(held: Sequence[set[Var]], start: set[Var]) -> set[int]:
    """The positions of those sets of variables that a chain of shared ones links to `start`."""
    reached, found = start, set[int]()
    while near := {n for n, own in enumerate(held) if n not in found and own & reached}:
        found |= near
        reached = reached.union(*(held[n] for n in near))
    return found


def without_hints(term: Expr) -> Expr:
    head, args = term
    return (head, tuple(map(without_hints, args[:1] if head == SIGMA else args)))


def _bare(statement: Statement) -> list[Expr]:
    """Without its names. Unification could not tell that it is itself, if it has no pattern."""
    values = {old: leaf(old._replace(name="")) for old in statement.variables}
    return [
        without_hints(substitute(f, values)) for f in (statement.conclusion, *statement.premises)
    ]


def is_instance(special: Statement, general: Statement) -> bool:
    """Whether `special` is `general` at some values, perhaps with more premises."""
    unknowns = {old: leaf(old._replace(role=Role.UNKNOWN)) for old in general.variables}
    conclusion, *needs = (
        without_hints(substitute(formula, unknowns))
        for formula in (general.conclusion, *general.premises)
        if formula != TRUE or formula is general.conclusion
    )
    given = list(map(without_hints, special.premises))

    def match(pattern: Expr, formula: Expr, start: Solution) -> Solution | None:
        return unify([(pattern, formula)], Role.UNKNOWN, start)

    def meets(needs: list[Expr], at: Solution | None) -> bool:
        if at is None or not needs:
            return at is not None and not at.stuck
        return any(meets(needs[1:], match(needs[0], premise, at)) for premise in given)

    return _bare(special) == _bare(general) or meets(
        needs, match(conclusion, without_hints(special.conclusion), NOTHING)
    )


def is_variant(first: Statement, second: Statement) -> bool:
    """Whether they differ only in names, and in the order of their premises."""
    return is_instance(first, second) and is_instance(second, first)


def _atoms(statement: Statement) -> tuple[Counter[str], set[str]]:
    premises = (predicate_of(goal) for premise in statement.premises for goal in subgoals(premise))
    return Counter(filter(None, premises)), set(map(predicate_of, subgoals(statement.conclusion)))


def has_grown_from(guess: Statement, earlier: Statement) -> bool:
    """Whether `guess` is about the same judgments as `earlier`, but at larger terms.

    An induction that needs a more general statement gives such guesses without end.
    """
    (premises, concluded), (before, wanted) = _atoms(guess), _atoms(earlier)
    size, old = (sum(map(len, map(parts, (*s.premises, s.conclusion)))) for s in (guess, earlier))
    return before <= premises and concluded - {""} == wanted - {""} and size > old


def _terms_in(formula: Expr, path: Path, is_term: bool = False) -> Iterator[tuple[Path, Expr]]:
    """The terms in `formula` that a variable could replace, each before those inside it."""
    head, args = formula
    is_bound = any(isinstance(inner, int) for inner, _ in parts(formula))
    if is_term and not is_bound:
        yield path, formula
    is_inside = is_term or head == EQUALS or bool(predicate_of(formula))
    if is_inside or head in (_WHOLE, AND, OR, PI, SIGMA, ASSUME, NOT, LAMBDA):
        for number, arg in enumerate(args):
            yield from _terms_in(arg, (*path, number), is_inside)


def _replaced(term: Expr, path: Path, new: Expr) -> Expr:
    if not path:
        return new
    head, args = term
    place = path[0]
    return (head, (*args[:place], _replaced(args[place], path[1:], new), *args[place + 1 :]))


def _sizes(term: Expr, paths: list[Path]) -> range:
    """In how many of its places a term may become a new variable, from the most.

    A variable is parted from itself only if one premise has it twice.
    """
    count = len(paths)
    is_few = not term[1] and count <= TUNING.separated_places
    if term[1] or not isinstance(term[0], Var):
        return range(count, 0 if is_few else count - 1, -1)
    premises = [path[0] for path in paths if path[0]]
    return range(count - 1, 0, -1) if is_few and len(set(premises)) < len(premises) else range(0)


def _more_general(
    statement: Statement, hopeless: set[object]
) -> Iterator[tuple[object, Statement]]:
    """Each statement that has a new variable for a term: in all its places, or else in some."""
    whole: Expr = (_WHOLE, (statement.conclusion, *statement.premises))
    places: dict[Expr, list[Path]] = {}
    for path, term in _terms_in(whole, ()):
        places.setdefault(term, []).append(path)
    new = leaf(Var(-1, "", Role.UNIVERSAL))
    for term, paths in places.items():
        for size in _sizes(term, paths):
            # An induction most needs the places that lie inside other terms to be general.
            for chosen in combinations(sorted(paths, key=len, reverse=True), size):
                if chosen not in hopeless:
                    changed = whole
                    for path in chosen:
                        changed = _replaced(changed, path, new)
                    conclusion, *premises = changed[1]
                    lost = set(variables(*statement.premises)) - set(variables(*premises))
                    if len(set(premises)) == len(premises) and lost.isdisjoint(
                        variables(conclusion)
                    ):
                        yield chosen, statement_of(premises, conclusion)


def generalised(statement: Statement, is_good: Callable[[Statement], bool]) -> Statement:
    """Make variables of its terms, for as long as the result `is_good`."""
    hopeless: set[object] = set()
    while not any(map(is_implication, statement.premises)):
        for places, general in _more_general(statement, hopeless):
            if is_good(general):
                statement = general
                break
            hopeless.add(places)
        else:
            break
    return statement
