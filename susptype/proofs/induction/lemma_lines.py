"""Guessed lemmas as lines that can be pasted into the file."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from functools import partial, reduce
from itertools import count
from typing import NamedTuple

from susptype.judgments.interface import Judgments, Theorem
from susptype.judgments.program import is_private
from susptype.judgments.type_passing import TYPE_PREFIX
from susptype.proofs.induction.prover import Prover
from susptype.proofs.induction.refuting import Refuter
from susptype.proofs.induction.wording import Wording
from susptype.proofs.kernel.terms import Expr, Role, Var, apply, leaf, parts, substitute, variables
from susptype.proofs.kernel.theory import (
    AND,
    IMPLIES,
    OR,
    SIGMA,
    TRUE,
    Claim,
    Statement,
    Theory,
    conjuncts,
    disjuncts,
    is_implication,
    own_names,
    sides_of,
)
from susptype.proofs.kernel.trees import Member
from susptype.proofs.logic.reliability import doubt_about
from susptype.proofs.results import Lemma
from susptype.support.errors import SusptypeError
from susptype.support.source import Source


class _Written(NamedTuple):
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
        premise, conclusion = sides_of(formula, [new() for _ in own_names(formula)])
        return (IMPLIES, (premise, _opened(conclusion, new)))
    return formula


def _places(formulas: Sequence[Expr]) -> Iterator[tuple[object, Var]]:
    """Each variable that is an argument, with the constant and the position at which it stands."""
    for head, args in (part for formula in formulas for part in parts(formula)):
        for position, (inner, _) in enumerate(args if isinstance(head, str) else ()):
            if isinstance(inner, Var):
                yield (head, position), inner


def _usual_names(theory: Theory) -> list[tuple[object, str]]:
    """Each place with each name that the clauses give to a variable there, the commonest first."""
    clauses = [
        side for rules in theory.rules.values() for rule in rules for side in (rule.head, rule.body)
    ]
    found = Counter((place, own.name.rstrip("0123456789'")) for place, own in _places(clauses))
    return [(place, name) for (place, name), _ in found.most_common() if name[:1].isupper()]


def _written(usual: Sequence[tuple[object, str]], statement: Statement, words: Wording) -> _Written:
    """A variable is named as the clauses mostly name those that stand in its place."""
    numbers = count(len(statement.variables))

    def new() -> Expr:
        return leaf(Var(next(numbers), "", Role.UNIVERSAL))

    premises = [
        _opened(p, new) if is_implication(p) else p for p in statement.premises if p != TRUE
    ]
    whole = [*premises, _opened(statement.conclusion, new)]
    uses = Counter(head for formula in whole for head, _ in parts(formula))
    own = [v for v in variables(*whole) if not v.name.startswith(TYPE_PREFIX)]
    declared = [v for v in own if v in statement.variables and v not in variables(*premises)]
    renamed = {}
    for variable in own:
        places = {place for place, other in _places(whole) if other == variable}
        names = (name for place, name in usual if place in places)
        renamed[variable] = leaf(variable._replace(name=next(names, "X")))
        if uses[variable] == 1 and variable not in declared:
            words.blank(variables(renamed[variable])[0])
    *given, then = [substitute(formula, renamed) for formula in whole]
    shown = ", ".join(map(words.premise, given))
    return _Written(
        tuple(words.show(renamed[v]) for v in declared), shown or None, words.show(then)
    )


class LemmaLines:
    """Names the guesses of one file's theorems. The names of those theorems are `taken`.

    The module has the `hidden` constants.
    """

    def __init__(
        self,
        judgments: Judgments,
        prover: Prover,
        words: Callable[[], Wording],
        taken: Iterable[str],
        hidden: Set[str],
    ) -> None:
        self._judgments, self._prover, self._words = judgments, prover, words
        self._taken, self._names = set(taken), dict[Statement, str]()
        self._listed: set[Statement] = set()
        self._hidden, self._usual = hidden, _usual_names(prover.theory)

    def can_be_stated(self, guess: Statement) -> bool:
        """False if it speaks of derivations that `query` may not find, as where it reaches a cut.

        Such a guess may serve in a proof, but as a statement of the file it would say more.
        """
        return doubt_about(self._prover.theory, guess, self._hidden) is None

    def name_of(self, statement: Statement, theorem: str) -> str:
        """A guess is named after the first `theorem` that needs it."""
        if not statement.name and statement not in self._names:
            stem = theorem if re.fullmatch(r"\S+", theorem) else "lemma"
            names = (f"{stem}_{number}" for number in count(1))
            self._names[statement] = next(name for name in names if name not in self._taken)
            self._taken.add(self._names[statement])
        return statement.name or self._names[statement]

    def _lemma(
        self, guess: Statement, word: str, theorem: str, is_proved: bool, is_companion: bool
    ) -> Lemma:
        name, text = (
            self.name_of(guess, theorem),
            _written(self._usual, guess, self._words()),
        )
        return Lemma(
            name, text.line("and" if is_companion else word, name), is_proved, is_companion
        )

    def found(self, claims: Iterable[Claim], theorem: str) -> list[Lemma]:
        """The guesses among some proved `claims`. One that has been listed before is left out."""
        lemmas: list[Lemma] = []
        last: list[Member] = []
        for claim in claims:
            is_new = not claim.statement.name and claim.statement not in self._listed
            if is_new and self.can_be_stated(claim.statement) and self._read(claim.statement):
                self._listed.add(claim.statement)
                group = self._prover.groups[claim]
                is_companion = any(member.claim.statement.name for member in group)
                word = "and" if group is last else "lemma"
                lemmas.append(self._lemma(claim.statement, word, theorem, True, is_companion))
                last = group
        return lemmas

    def suggested(self, guess: Statement, theorem: str, is_companion: bool = False) -> Lemma:
        return self._lemma(guess, "lemma", theorem, False, is_companion)

    def _read(self, guess: Statement) -> Theorem | None:
        """What the line for `guess` reads as. None if it cannot be read in the file."""
        judgments, text = self._judgments, _written(self._usual, guess, self._words())
        warnings = list(judgments.warnings)
        try:
            given = None if text.given is None else Source(text.given)
            theorem = judgments.theorem("", given, Source(text.then), text.declared)
        except SusptypeError:
            return None
        finally:
            judgments.warnings[:] = warnings
        heads = (head for f in (*guess.premises, guess.conclusion) for head, _ in parts(f))
        return (
            None
            if any(head in self._hidden and is_private(str(head)) for head in heads)
            else theorem
        )

    def is_credible(self, guess: Statement, steps: int, deadline: float) -> bool:
        """Whether `guess` can be pasted, and the falsifier finds no counterexample to its line."""
        theorem = self._read(guess) if self.can_be_stated(guess) else None
        if theorem is None:
            return False
        program = partial(self._judgments.program, theorem.goals)
        return not Refuter(program, theorem, deadline).anywhere(steps)
