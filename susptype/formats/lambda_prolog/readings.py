"""Reads a clause or a goal, and tells by their types what each `<=` in it means.

In Teyjus `M <= N` compares two numbers or strings. In Abella `G <= D` is `D => G`, and binds less
tightly. So the types must be known before the text can be grouped, and each reading is tried.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product, takewhile

from susptype.formats.lambda_prolog.builtins import OPERATORS, PROP
from susptype.formats.lambda_prolog.elaborate import Elaborator
from susptype.formats.lambda_prolog.raw import Raw, RawBuilder, walk
from susptype.formats.lambda_prolog.scope import Scope
from susptype.support.errors import IllTyped, ParseError, SusptypeError
from susptype.syntax.shapes import split_arrows
from susptype.syntax.terms import Term
from susptype.syntax.types import TypeVar

#: Up to this many `<=` between variables are tried in every combination; more, all alike.
_COMBINED = 4


def read_formula(
    scope: Scope, home: RawBuilder, raw: Raw, is_clause: bool = False
) -> tuple[Term, Elaborator]:
    """The term of the first reading that is well typed, and what has elaborated it."""
    readings = list(_readings(scope, raw)) if "<=" in home.text[raw.start : raw.end] else [set()]
    errors: list[SusptypeError] = []
    for comparisons in readings:
        elaborator = scope.elaborator(home)
        elaborator.comparisons = comparisons
        try:
            term = elaborator.clause(raw) if is_clause else elaborator.term(raw)
            if len(readings) > 1:
                scope.instances(term)
        except (IllTyped, ParseError) as error:
            errors.append(home.place(error))
        else:
            return term, elaborator
    raise home.foreign_negation(errors[0]) or errors[0]


def _readings(scope: Scope, raw: Raw) -> Iterator[set[int]]:
    """Sets of the offsets of the `<=` that compare. Teyjus's reading comes first."""
    certain: set[int] = set()
    doubtful: list[int] = []
    can_compare = {"<=", "=<"} <= scope.signature.interpreted
    for sequence in walk(raw) if can_compare else ():
        items = sequence.parts if sequence.form == "sequence" else ()
        for place, item in enumerate(items):
            if item.form == "word" and item.text == "<=":
                before = _operand(scope, (items[n] for n in range(place - 1, -1, -1)))[::-1]
                after = _operand(scope, (items[n] for n in range(place + 1, len(items))))
                is_formula = _is_formula(scope, before)
                is_formula = _is_formula(scope, after) if is_formula is None else is_formula
                if is_formula is None:
                    doubtful.append(item.start)
                elif not is_formula:
                    certain.add(item.start)
    if len(doubtful) > _COMBINED:
        yield from (certain | set(doubtful), certain)
        return
    for chosen in product((True, False), repeat=len(doubtful)):
        yield certain | {
            start for start, compares in zip(doubtful, chosen, strict=True) if compares
        }


def _operand(scope: Scope, items: Iterator[Raw]) -> list[Raw]:
    """As many of `items` as bind more tightly than a comparison."""

    def is_tight(item: Raw) -> bool:
        operator = scope.operators.get(item.text) if item.form == "word" else None
        return operator is None or operator.precedence > OPERATORS["=<"].precedence

    return list(takewhile(is_tight, items))


def _is_formula(scope: Scope, operand: Sequence[Raw]) -> bool | None:
    """Whether an operand has the type `o`, as far as the constant at its head tells."""
    if not operand:
        return None
    operators = [item for item in operand if item.form == "word" and item.text in scope.operators]
    head = min(
        operators, key=lambda item: scope.operators[item.text].precedence, default=operand[0]
    )
    if head.form in ("literal", "list"):
        return False
    if head.form != "word" or head.text not in scope.signature.constants:
        return None
    target = split_arrows(scope.signature.constants[head.text])[1]
    if isinstance(target, TypeVar) and head.text not in scope.signature.overloads:
        return None
    return target == PROP
