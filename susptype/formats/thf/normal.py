"""A THF problem with its definitions unfolded, and every formula in β-normal form."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from susptype.formats.module import Module
from susptype.formats.thf.builtins import BOOL, TYPE_BINDERS, given_name, spell
from susptype.formats.thf.definitions import Definition, definitions
from susptype.formats.thf.findings import Contents, Declaration, Formula
from susptype.formats.thf.instances import pin_all
from susptype.formats.thf.lifting import Lifting
from susptype.formats.thf.printer import show
from susptype.reduce.conversion import normalize
from susptype.support.collector import PausedCollector
from susptype.support.errors import LimitExceeded
from susptype.syntax.context import EMPTY
from susptype.syntax.names import BinderNames
from susptype.syntax.node import ANNOTATION, CONSTANT, REDEX, Node
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Term
from susptype.syntax.types import Type, TypeVar
from susptype.syntax.walk import nodes, substitute_types, transform
from susptype.typing.interface import infer
from susptype.typing.problem import Problem


class _Normaliser:
    def __init__(self, signature: Signature, defined: list[Definition], polymorphic: bool) -> None:
        """`polymorphic` says whether any formula of the problem has a type variable."""
        self.signature = signature
        self.lifting = Lifting({found.constant.name for found in defined}) if polymorphic else None
        self.bodies: dict[str, Term] = {}
        for found in defined:
            body = found.body
            if self.lifting:
                body = self.lifting.lift(self._pinned(body, found.type), found.parameters)
            # Each use would reduce a whole chain of definitions anew. But a normal form may be
            # huge and never needed, so it is found here only if that is quick.
            budget = 4 * body.size + 100
            body = transform(body, self._unfold, CONSTANT)
            with suppress(LimitExceeded):
                body = normalize(body, max_steps=budget, max_size=budget)
            self.bodies[found.constant.name] = body

    def _unfold(self, node: Node) -> Node:
        return self.bodies.get(node.name, node) if isinstance(node, Const) else node

    def _pinned(self, term: Term, type_: Type) -> Term:
        problem = Problem(term, self.signature, context=EMPTY, expected=type_, keep=True)
        return pin_all(problem.solve().derivation, self.signature)

    def normal_form(self, formula: Term, max_steps: int, max_size: int) -> Term:
        """A formula that changes is typed again."""
        term = transform(formula, self._unfold, CONSTANT)
        if term is formula and not term.flags & REDEX and not _hides_a_type_variable(term):
            return normalize(term, max_steps=max_steps, max_size=max_size)
        if self.lifting:
            lifted = self.lifting.lift(self._pinned(formula, BOOL))
            term = transform(lifted, self._unfold, CONSTANT)
        term = normalize(term, max_steps=max_steps, max_size=max_size)
        if self.lifting:
            return self._pinned(self.lifting.lower(term), BOOL)
        infer(term, self.signature, [], expected=BOOL)
        return term


def _bound_type_variables(term: Term) -> Iterator[str]:
    for node in nodes(term, ANNOTATION):
        if isinstance(node, Const) and node.name in TYPE_BINDERS.values():
            yield from (v.name for v in node.type_args if isinstance(v, TypeVar))


def _hides_a_type_variable(term: Term) -> bool:
    """If it does, the inner variable's name is not one that THF can spell."""
    return any(name != given_name(name) for name in _bound_type_variables(term))


def _declared(declaration: Declaration, max_length: int) -> str:
    symbol, type_ = spell(declaration.symbol), declaration.type
    if isinstance(type_, int):
        return f"{symbol}: " + " > ".join(["$tType"] * (type_ + 1))
    if not declaration.parameters:
        return f"{symbol}: {show(type_, max_length)}"
    names = BinderNames(set(), set(declaration.parameters))
    renaming = {name: TypeVar(names.enter(given_name(name))) for name in declaration.parameters}
    variables = ", ".join(f"{variable.name}: $tType" for variable in renaming.values())
    return f"{symbol}: !> [{variables}] : {show(substitute_types(type_, renaming), max_length)}"


def _distinct_names(names: Sequence[str]) -> list[str]:
    """The names, with a suffix on each that repeats, and a letter before each that is a number.

    cvc5 1.0.3 crashes on a formula that is named by a number.
    """
    given, counts, result = set(names), dict[str, int](), []
    used: set[str] = set()
    for name in names:
        number = re.fullmatch(r"[+-]?([0-9]+)", name)
        stem = f"n{number[1]}" if number else name
        candidate = stem
        while candidate in used or (candidate != name and candidate in given):
            count = counts[stem] = counts.get(stem, 1) + 1
            candidate = f"{stem[:-1]}_{count}'" if stem[0] == "'" else f"{stem}_{count}"
        used.add(candidate)
        result.append(spell(candidate))
    return result


def normal_problem(module: Module, max_steps: int, max_size: int, max_length: int) -> list[str]:
    """One line a formula. A defined constant goes, with its declaration and its definition."""
    statements = module.details_as(Contents)
    declarations = [found for found in statements if isinstance(found, Declaration)]
    formulas = [found for found in statements if isinstance(found, Formula)]
    # A subrole, such as that of a datatype's constructor, says more than the definition does.
    special = {d.symbol for d in declarations if d.subrole and isinstance(d.type, Type)}
    defined = [d for d in definitions(formulas, module.signature) if d.constant.name not in special]
    gone = {found.constant.name for found in defined}
    spent = {id(found.formula) for found in defined}

    # Declarations come first: unfolding may bring a constant into a formula above its own.
    rows: dict[object, tuple[str, str, str]] = {}
    for declaration in declarations:
        is_type = isinstance(declaration.type, int)  # a name may be a type's and a constant's
        key = (declaration.symbol, is_type, declaration.subrole)
        if key not in rows and (is_type or declaration.symbol not in gone):
            text = _declared(declaration, max_length)
            rows[key] = (declaration.name, "type" + declaration.subrole, text)
            max_length -= len(text)
    with PausedCollector():
        polymorphic = any(any(_bound_type_variables(formula.term)) for formula in formulas)
        normaliser = _Normaliser(module.signature, defined, polymorphic)
        for formula in formulas:
            if id(formula) not in spent:
                text = show(normaliser.normal_form(formula.term, max_steps, max_size), max_length)
                rows[id(formula)] = (formula.name, formula.role + formula.subrole, text)
                max_length -= len(text)
    names = _distinct_names([name for name, _, _ in rows.values()])
    return [
        f"thf({name}, {role}, {text})."
        for name, (_, role, text) in zip(names, rows.values(), strict=True)
    ]
