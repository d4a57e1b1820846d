"""Lemmas of well-known shapes, which no stuck case would spell out by itself."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations, count

from susptype.proofs.induction.generalising import exists, statement_of
from susptype.proofs.induction.measures import callees
from susptype.proofs.kernel.sequents import Case, Hypothesis, Sequent, cases
from susptype.proofs.kernel.terms import (
    Expr,
    Role,
    Var,
    abstract,
    apply,
    leaf,
    substitute,
    variables,
)
from susptype.proofs.kernel.theory import (
    EQUALS,
    FAIL,
    FORALL,
    IMPLIES,
    OR,
    SIGMA,
    TRUE,
    Claim,
    Rule,
    Statement,
    Theory,
    conjunction,
    conjuncts,
    hint_of,
    predicate_of,
    subgoals,
    under,
)
from susptype.proofs.kernel.trees import Split
from susptype.proofs.kernel.types import typing
from susptype.proofs.kernel.unification import unify
from susptype.proofs.logic.tuning import TUNING


def disjunction(formulas: Sequence[Expr]) -> Expr:
    return reduce(lambda right, left: (OR, (left, right)), formulas[::-1]) if formulas else FAIL


def _variables(arity: int, start: int = 0) -> list[Expr]:
    return [leaf(Var(start + number, "", Role.UNIVERSAL)) for number in range(arity)]


def _argument_types(theory: Theory, atom: Expr) -> list[Expr]:
    args = _variables(len(atom[1]))
    types = typing(theory.kinds, [(atom[0], tuple(args))], {}) or {}
    return list(types.values())


# Inversion.


def _is_loose(rule: Rule) -> bool:
    """Whether it fits whatever the constructors are, as subsumption and transitivity do."""
    return all(isinstance(head, Var) for head, _ in rule.head[1])


def _said_by(case: Case, own: Sequence[Var]) -> Expr:
    """What a case of a split says of the variables `own`."""
    values = dict(zip(own, case.sequent.values, strict=True))
    back = {v[0]: leaf(old) for old, v in values.items() if isinstance(v[0], Var) and not v[1]}
    known = [under(*h[1:4]) for h in case.sequent.hypotheses.values() if h.number]
    equations: list[Expr] = [
        (EQUALS, (leaf(old), substitute(v, back))) for old, v in values.items()
    ]
    formulas = [*((EQUALS, pair) for pair in case.sequent.equations), *known]
    formulas = [*equations, *(substitute(formula, back) for formula in formulas)]
    said = conjunction([f for f in formulas if f[0] != EQUALS or f[1][0] != f[1][1]])
    return exists([variable for variable in variables(said) if variable not in own], said)


def _cases_of(theory: Theory, atom: Expr, own: Sequence[Var]) -> list[tuple[Rule, Expr]]:
    """Each clause that fits `atom`, with what it says of the variables `own`."""
    fresh = 2 + max((variable.number for variable in (*own, *variables(atom))), default=0)
    alone = Sequent({0: Hypothesis(0, (), (), atom)}, (), FAIL, tuple(map(leaf, own)), fresh)
    found = cases(theory, Claim(statement_of([], FAIL)), alone, Split(0), fresh)
    return [(c.source, _said_by(c, own)) for c in found if isinstance(c.source, Rule)]


def inversion(theory: Theory, atom: Expr) -> Iterator[Statement]:
    """That `atom` follows by one of the clauses for its constructors, although others fit too."""
    rules = theory.rules.get(predicate_of(atom), ())
    if any(_is_loose(rule) and atom[0] in theory.reach(rule.body) for rule in rules):
        [atom] = (whole := statement_of([atom], FAIL)).premises
        own = [
            said for rule, said in _cases_of(theory, atom, whole.variables) if not _is_loose(rule)
        ]
        if len(own) <= 2 and len(own) < len(rules) - sum(map(_is_loose, rules)):
            yield statement_of([atom], disjunction(own))


def unfolded(theory: Theory, goal: Expr) -> Expr:
    """`goal`, with the conditions of an atom's clauses in its place, if few fit and none recurs."""
    own = variables(goal)
    fresh = count(1 + max((variable.number for variable in own), default=0))
    sides: list[Expr] = []
    todo: list[tuple[tuple[Var, ...], Expr]] = [((), goal)]
    while todo:
        witnesses, formula = todo.pop()
        head, args = formula
        if head == SIGMA:
            new = Var(next(fresh), hint_of(formula), Role.UNIVERSAL)
            todo.append(((*witnesses, new), apply(args[0], [leaf(new)])))
        elif head == OR:
            todo += [(witnesses, side) for side in args[::-1]]
        elif head != EQUALS or unify([(args[0], args[1])], Role.UNIVERSAL) is not None:
            is_few = (
                predicate_of(formula)
                and len(theory.fitting(formula, Role.UNIVERSAL)) <= TUNING.unfolded_cases
            )
            said = [s for _, s in _cases_of(theory, formula, own)] if is_few else [formula]
            recurs = any(part[0] == head for side in said for part in subgoals(side))
            sides += [exists(witnesses, formula)] if recurs else said
    return disjunction(sides)


# Composition.


def _chains(types: Sequence[Expr]) -> Iterator[list[tuple[int, int]]]:
    """The ways to take the arguments as states before and after. A state has one part or two."""
    pairs = [(a, b) for a, b in combinations(range(len(types)), 2) if types[a] == types[b]]
    for first, second in combinations(pairs, 2):
        if len({*first, *second}) == 4:
            yield [first, second]
    yield from ([pair] for pair in pairs)


def _halves(
    theory: Theory, atom: Expr, known: Sequence[Expr]
) -> Iterator[tuple[list[Expr], list[Expr], Expr]]:
    """Two atoms of a judgment that chain to a third, each time after what joins them, if anything.

    That is a relation which is `known` to give an argument of `atom`, such as the code that runs.
    """
    predicate, types = predicate_of(atom), _argument_types(theory, atom)
    facts = [rule.head[1] for rule in theory.rules.get(predicate, ()) if rule.body == TRUE]
    # It must be a closure: some clause gives the empty run, and some other is recursive.
    empty = [
        (c, args) for c in _chains(types) for args in facts if all(args[a] == args[b] for a, b in c)
    ]
    for chain, args in empty[:1] if predicate in callees(theory, predicate) else ():
        whole = _variables(len(types))
        first, second = list(whole), list(whole)
        for (before, after), middle in zip(chain, _variables(2, len(types)), strict=False):
            first[after] = second[before] = middle
        result = (predicate, tuple(whole))
        if not any(map(predicate_of, args)):
            yield [], [(predicate, tuple(first)), (predicate, tuple(second))], result
        for place in sorted(set(range(len(types))).difference(*chain)):
            joins = (k[0] for k in known if len(k[1]) == 3 and k[1][2] == atom[1][place])
            for join in dict.fromkeys(joins):
                left, right = list(first), list(second)
                left[place], right[place] = _variables(2, len(types) + 2)
                joined = (join, (left[place], right[place], whole[place]))
                yield [joined], [(predicate, tuple(left)), (predicate, tuple(right))], result


def compositions(theory: Theory, goal: Expr, known: Sequence[Expr]) -> Iterator[Statement]:
    """That the judgment of `goal` is transitive."""
    for joined, halves, whole in _halves(theory, goal, known):
        yield statement_of([*joined, *halves], whole)


def splittings(theory: Theory, atom: Expr, known: Sequence[Expr]) -> Iterator[Statement]:
    """That a run of two pieces that have been joined passes through a state between them."""
    for joined, halves, whole in _halves(theory, atom, known):
        if joined:
            middle = [v for v in variables(*halves) if v not in variables(whole, *joined)]
            yield statement_of([*joined, whole], exists(middle, conjunction(halves)))


# Contexts.


def _lookups(theory: Theory, predicate: str, place: int) -> Iterator[tuple[Expr, int]]:
    """The atoms in which a judgment looks something up in the argument at `place`.

    That is a context if no clause takes it apart, and some clause adds to it.
    """
    rules = theory.rules.get(predicate, ())
    calls = [(rule.head[1][place], atom) for rule in rules for atom in conjuncts(rule.body)]
    inner = ((context, atom[1][place]) for context, atom in calls if atom[0] == predicate)
    if all(not predicate_of(c) for c, _ in calls) and any(c in more[1] for c, more in inner):
        for context, atom in calls:
            is_lookup = predicate_of(atom) and predicate not in theory.reach(atom)
            if is_lookup and context in atom[1] and atom[1][1:]:
                yield atom, atom[1].index(context)


def weakenings(theory: Theory, goal: Expr, known: Sequence[Expr]) -> Iterator[Statement]:
    """That a judgment holds in any context in which all that was looked up can be found again.

    It is offered if `goal` differs from an atom that is `known` in only one argument.
    """
    predicate, arity = predicate_of(goal), len(goal[1])
    for atom in (atom for atom in known if atom[0] == predicate and len(atom[1]) == arity):
        differing = [n for n in range(arity) if atom[1][n] != goal[1][n]]
        for place in differing if len(differing) == 1 else ():
            for lookup, position in _lookups(theory, predicate, place):
                before, [new] = _variables(arity), _variables(1, arity)
                after = [*before[:place], new, *before[place + 1 :]]
                own = _variables(len(lookup[1]), arity + 1)
                sides = tuple(
                    (lookup[0], (*own[:position], context, *own[position + 1 :]))
                    for context in (before[place], new)
                )
                implication: Expr = (IMPLIES, sides)
                for variable in variables(*own[:position], *own[position + 1 :])[::-1]:
                    implication = (FORALL, (abstract([variable], implication), leaf(" X")))
                premises = [(predicate, tuple(before)), implication]
                yield statement_of(premises, (predicate, tuple(after)))
