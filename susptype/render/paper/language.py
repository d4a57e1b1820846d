"""What `typeset` shows of a module: its grammar, the rules of its judgments, and its theorems."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from susptype.formats.lambda_prolog.builtins import PROP
from susptype.formats.lambda_prolog.builtins import signature as built_in
from susptype.formats.module import Format, Module
from susptype.judgments.clauses import Clause
from susptype.judgments.interface import Theorem
from susptype.render.paper.connectives import REWRITES
from susptype.render.paper.functions import kind_of
from susptype.render.paper.narrowing import with_letters
from susptype.render.paper.notation import Figure, Notation
from susptype.render.paper.prose import Claim, Span, claims_of, series
from susptype.render.paper.setting import KIND, Formula
from susptype.support.errors import Notice, UsageError
from susptype.syntax.names import letters
from susptype.syntax.node import Node
from susptype.syntax.shapes import apply, spine, split_arrows
from susptype.syntax.terms import Const, Lam, Meta, Term
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import fold, type_variables


class Production(NamedTuple):
    kind: Formula
    alternatives: list[Formula]


class Judgment(NamedTuple):
    """Its `form` has a kind in the place of each argument. Rewrite rules have none."""

    form: Formula | None
    figures: list[Figure]


class Sheet(NamedTuple):
    grammar: list[Production]
    #: A sentence that names the kinds without constructors, if there are any.
    empty_kinds: list[Span]
    judgments: list[Judgment]
    claims: list[Claim]


class _Grammar:
    def __init__(self, notation: Notation) -> None:
        self._notation, signature = notation, notation.signature
        self.constants = {
            # `tm A` and `tm B` are one row, so the variables of a target are named first.
            name: with_letters(type_, type_variables(split_arrows(type_)[1]))
            for name, type_ in signature.constants.items()
            if name not in signature.interpreted and name not in signature.definitions
        }

    def _stand_in(self, type_: Type) -> Term:
        """A term that shows `type_`: its kind's name, under a binder for each argument."""

        def combine(node: Node, parts: list[Term]) -> Term:
            if isinstance(node, Arrow):
                return Lam(parts[1], self._notation.variables.get(kind_of(node.domain), "x"))
            assert isinstance(node, TypeCon | TypeVar)
            return apply(Const(node.name + KIND), parts) if parts else Meta(node.name + KIND)

        return fold(type_, combine)

    def form(self, name: str) -> Formula:
        domains = split_arrows(self.constants[name])[0]
        return self._notation.formula(apply(Const(name), list(map(self._stand_in, domains))))

    def productions(self) -> Iterator[Production]:
        formula = self._notation.formula
        kinds = self._notation.signature.kinds
        rows: dict[Type, list[Formula]] = {}
        for name, variable in self._notation.variables.items():
            if name in kinds:
                parameters = (TypeVar(letters(n)) for n in range(kinds[name]))
                rows[TypeCon(name, *parameters)] = [formula(Meta(variable))]
        for name, type_ in self.constants.items():
            if (target := split_arrows(type_)[1]) != PROP:
                rows.setdefault(target, []).append(self.form(name))
        ranks = {name: rank for rank, name in enumerate(kinds)}
        for kind in sorted(rows, key=lambda kind: ranks.get(kind_of(kind), len(ranks))):
            yield Production(formula(self._stand_in(kind)), rows[kind])

    def empty_kinds(self) -> list[Span]:
        targets = (split_arrows(type_)[1] for type_ in self.constants.values())
        shown = {*built_in().kinds, *map(kind_of, targets), *self._notation.variables}
        names = [name for name in self._notation.signature.kinds if name not in shown]
        kinds = series([[self._notation.formula(Meta(name + KIND))] for name in names], "and")
        if not kinds:
            return []
        if names[1:]:
            return ["The kinds ", *kinds, " have no constructors."]
        return ["The kind ", *kinds, " has no constructors."]


def _judgments(
    notation: Notation, grammar: _Grammar, clauses: Mapping[str, Sequence[Clause]]
) -> Iterator[Judgment]:
    declared = (name for name, type_ in grammar.constants.items() if split_arrows(type_)[1] == PROP)
    for name in dict.fromkeys([*clauses, *declared]):
        if name in grammar.constants:
            form = grammar.form(name)
        else:  # another module hides it, and its type with it
            blanks = [Meta("_")] * len(spine(clauses[name][0].head)[1])
            form = notation.formula(apply(Const(name), blanks))
        yield Judgment(form, list(map(notation.figure, clauses.get(name, ()))))
    figures = []
    for rule in notation.module.rules:
        [conclusion], sides = notation.formulas([apply(REWRITES, [rule.left, rule.right])])
        figures.append(Figure(rule.name, sides, conclusion))
    if figures:
        yield Judgment(None, figures)


def sheet_of(notation: Notation, theorems: Sequence[Theorem] = ()) -> Sheet:
    """The judgments are in the order of their first clauses."""
    clauses: dict[str, list[Clause]] = {}
    for clause in notation.clauses():
        clauses.setdefault(clause.predicate, []).append(clause)
    grammar = _Grammar(notation)
    return Sheet(
        list(grammar.productions()),
        grammar.empty_kinds(),
        list(_judgments(notation, grammar, clauses)),
        list(claims_of(theorems, notation)),
    )


def whole_sheet(module: Module) -> tuple[Sheet, list[Notice]]:
    """The sheet with the module's theorems, and the warnings about those.

    Raises the module's first error, or that of a theorem.
    """
    module.require_read()
    if module.format == Format.SUSP:
        return sheet_of(Notation(module)), []
    if module.format != Format.LAMBDA_PROLOG:
        raise UsageError(f"{module.path} is neither a λProlog module nor a .susp file")
    judgments = module.judgments()
    sheet = sheet_of(Notation(module), judgments.theorems())
    unread = [lines.warning() for lines in judgments.unread]
    return sheet, [*judgments.warnings, *unread]
