"""Lemmas as lines that can be pasted into a file, and stuck cases as text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import reduce
from itertools import count
from typing import NamedTuple

from susptype.judgments.type_passing import TYPE_PREFIX
from susptype.proofs.induction.advice import OpenCase
from susptype.proofs.induction.wording import Wording, listed
from susptype.proofs.kernel.sequents import Hypothesis, InBlock, Local
from susptype.proofs.kernel.terms import Expr, Role, Var, apply, leaf, parts, substitute, variables
from susptype.proofs.kernel.theory import (
    AND,
    ENTRY,
    IMPLIES,
    OR,
    SIGMA,
    TRUE,
    Rule,
    Statement,
    Theory,
    conjuncts,
    disjuncts,
    is_implication,
    own_names,
    sides_of,
)
from susptype.proofs.results import StuckCase

#: How many of the cases that have no proof are shown, and how many hypotheses of each.
_SHOWN, _HYPOTHESES = 2, 12


class Written(NamedTuple):
    """A statement's parts, as they stand in a file."""

    declared: tuple[str, ...]
    given: str | None
    then: str

    def line(self, word: str, name: str) -> str:
        sides = " ==> ".join(filter(None, [self.given, self.then]))
        return f"%! {' '.join([word, name, *self.declared])}: {sides}."


def _opened(formula: Expr, new: Callable[[], Expr]) -> Expr:
    """`formula` with a `new` variable for each one that a statement can leave implicit."""
    head, args = formula
    if head == SIGMA:
        return _opened(apply(args[0], [new()]), new)
    if head in (AND, OR):  # both group to the left as they are written
        apart = conjuncts if head == AND else disjuncts
        sides = [own for side in args for own in apart(_opened(side, new))]
        return reduce(lambda left, right: (head, (left, right)), sides)
    if is_implication(formula):
        sides = sides_of(formula, [new() for _ in own_names(formula)])
        return (IMPLIES, (sides[0], _opened(sides[1], new)))
    return formula


def _places(formulas: Sequence[Expr]) -> Iterator[tuple[object, Var]]:
    """Each variable that is an argument, with the constant and the position at which it stands."""
    for head, args in (part for formula in formulas for part in parts(formula)):
        for position, (inner, _) in enumerate(args if isinstance(head, str) else ()):
            if isinstance(inner, Var):
                yield (head, position), inner


def written(theory: Theory, statement: Statement, words: Wording) -> Written:
    """A variable is named as the clauses mostly name those that stand in its place."""
    numbers = count(len(statement.variables))

    def new() -> Expr:
        return leaf(Var(next(numbers), "", Role.UNIVERSAL))

    premises = [
        _opened(p, new) if is_implication(p) else p for p in statement.premises if p != TRUE
    ]
    whole = [*premises, _opened(statement.conclusion, new)]
    clauses = [side for rules in theory.rules.values() for rule in rules for side in rule[1:3]]
    usual = Counter(
        (place, variable.name.rstrip("0123456789'")) for place, variable in _places(clauses)
    )
    uses = Counter(head for formula in whole for head, _ in parts(formula))
    own = [v for v in variables(*whole) if not v.name.startswith(TYPE_PREFIX)]
    declared = [v for v in own if v in statement.variables and v not in variables(*premises)]
    renamed = {}
    for variable in own:
        places = {place for place, other in _places(whole) if other == variable}
        names = (
            name
            for (place, name), _ in usual.most_common()
            if place in places and name[:1].isupper()
        )
        renamed[variable] = leaf(variable._replace(name=next(names, "X")))
        if uses[variable] == 1 and variable not in declared:
            words.blank(variables(renamed[variable])[0])
    *given, then = [substitute(formula, renamed) for formula in whole]
    shown = ", ".join(map(words.premise, given))
    return Written(tuple(words.show(renamed[v]) for v in declared), shown or None, words.show(then))


def _connected(known: Sequence[Hypothesis], goal: Expr) -> set[int]:
    """The numbers of the hypotheses that variables link to the goal. All do, if it has none."""
    held = {h.number: set(variables(h.formula, *h.assumed)) - set(h.names) for h in known}
    reached, found = set(variables(goal)) or set().union(*held.values()), set[int]()
    while near := {number for number in held.keys() - found if held[number] & reached}:
        found |= near
        reached = reached.union(*(held[number] for number in near))
    return found


def stuck_case(case: OpenCase, name: str, words: Wording) -> StuckCase:
    """`name` is that of the statement whose case it is."""
    member, source, state = case.member, case.case.source, case.at.state
    sequent, statement, first = state.sequent, member.claim.statement, member.first
    words.statement(statement)  # its variables have the first choice of names
    on = None
    if isinstance(first, int | Var):
        on = words.show(leaf(first) if isinstance(first, Var) else statement.premises[first])
    at, text = None, ""
    if isinstance(source, Rule) and (at := source.location) is not None:
        text = at.text[at.column - 1 :].strip()[:200]
    elif isinstance(source, InBlock | Local):
        text = "an assumption"
    elif isinstance(source, str):
        text = f"the constructor `{source}`"
    every = [known for known in sequent.hypotheses.values() if known.formula[0] != ENTRY]
    every.sort(key=lambda known: known.size == (first, True))  # of two alike, the smaller is kept
    every = sorted({known[1:4]: known for known in every}.values(), key=lambda known: known.number)
    near = _connected([known for known in every if known.number not in state.opened], sequent.goal)
    near = set(sorted(near)[:_HYPOTHESES])

    def lines(chosen: Collection[int]) -> list[str]:
        return [
            words.hypothesis(known) + ("  (smaller)" if known.size == (first, True) else "")
            for known in every
            if known.number in chosen
        ]

    hypotheses = [*lines(near), *(words.equation(*equation) for equation in sequent.equations)]
    goal = words.show(sequent.goal)
    return StuckCase(name, on, text, at, hypotheses, lines(sequent.hypotheses.keys() - near), goal)


def stuck_lines(
    cases: Sequence[OpenCase], stuck: Sequence[StuckCase], name: str, shows_all: bool
) -> Iterator[str]:
    """The report on the theorem `name`. `stuck` has the text of each of the `cases`."""
    member = cases[0].member
    own = [text for case, text in zip(cases, stuck, strict=True) if case.member is member]
    if own[0].statement != name:
        yield f"it was tried together with `{own[0].statement}`, which is stuck:"
    if own[0].induction is not None:
        total = len(member.proofs)
        yield f"induction on `{own[0].induction}` proves {total - len(own)} of {total} cases"
    shown = own if shows_all else own[:_SHOWN]
    for case in shown:
        if case.location is not None:
            yield f"in the case of {case.location.file}:{case.location.line}:  {case.case}"
        elif case.case:
            yield f"in the case of {case.case}:"
        yield from (f"  {line}" for line in (*case.hypotheses, *(case.others if shows_all else ())))
        yield f"  cannot derive: {case.goal}"
    if others := [f"line {c.location.line}" if c.location else c.case for c in own[len(shown) :]]:
        yield f"it is also stuck at {listed(others)}"
