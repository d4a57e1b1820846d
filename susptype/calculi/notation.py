"""Reads the notation of the other calculi."""

from __future__ import annotations

import os
from functools import cache
from typing import Any, TypeVar

from susptype.calculi.nodes import (
    ID,
    SHIFT,
    Closure,
    Compose,
    Dot,
    Id,
    Lift,
    Phi,
    Shift,
    Sigma,
    Slash,
    Substitution,
)
from susptype.syntax.errors import LimitExceeded, ParseError
from susptype.syntax.lalr import Parser
from susptype.syntax.limits import MAX_CONTEXT
from susptype.syntax.node import Node
from susptype.syntax.notation import GRAMMAR, TermBuilder
from susptype.syntax.source import Source
from susptype.syntax.terms import Index, Term

N = TypeVar("N", bound=Node)


@cache
def grammar() -> Parser:
    path = os.path.join(os.path.dirname(__file__), "calculi.lark")
    return Parser((GRAMMAR, path), ("term", "sub"), "NAME")


def require_unary(count: int) -> None:
    if count > MAX_CONTEXT:
        raise LimitExceeded(
            f"this needs {count:,} nodes to count with; the limit is {MAX_CONTEXT:,}"
        )


def shifts(count: int) -> Substitution:
    """`↑^count`, that is `↑ ∘ (↑ ∘ ...)`; `id` for 0."""
    require_unary(count)
    result: Substitution = SHIFT if count else ID
    for _ in range(count - 1):
        result = Compose(SHIFT, result)
    return result


def sigma_index(number: int) -> Term:
    """λσ has the index 1 alone, and writes the others as `1[↑^n]`."""
    return Index(1) if number == 1 else Closure(Index(1), shifts(number - 1))


class CalculusBuilder(TermBuilder):
    def __init__(self, source: Source, title: str, forms: tuple[type, ...]) -> None:
        super().__init__(source)
        self.title = title
        self.forms = forms

    def allow(self, node: N, what: str) -> N:
        if type(node) not in self.forms:
            raise ParseError(f"{self.title} has no {what}")
        return node

    def variable(self, term: Term) -> Term:
        return sigma_index(term.index) if isinstance(term, Index) and Id in self.forms else term

    def name(self, v: list[Any]) -> Term:
        return self.variable(super().name(v))

    def index(self, v: list[Any]) -> Term:
        return self.variable(super().index(v))

    def bare_index(self, v: list[Any]) -> Term:
        return self.variable(Index(self.number(v)))

    def closure(self, v: list[Any]) -> Term:
        return self.allow(Closure(v[0], v[1]), "closures `a[s]`")

    def sigma(self, v: list[Any]) -> Term:
        return self.allow(Sigma(v[0], self.number(v[1].split("^")[1:]), v[2]), "`sigma^i`")

    def phi(self, v: list[Any]) -> Term:
        i, k = (self.number([digits]) for digits in v[0].split("^")[1].split("_"))
        return self.allow(Phi(k, i, v[1]), "`phi^i_k`")

    def dot(self, v: list[Any]) -> Substitution:
        return self.allow(Dot(v[0], v[1]), "cons `a . s`")

    def slash(self, v: list[Any]) -> Substitution:
        return self.allow(Slash(v[0]), "slash `a/`")

    def compose(self, v: list[Any]) -> Substitution:
        return self.allow(Compose(v[0], v[1]), "composition `s o t`")

    def identity(self, v: list[Any]) -> Substitution:
        return self.allow(Id(), "`id`")

    def shift(self, v: list[Any]) -> Substitution:
        return self.allow(Shift(), "shift `^`")

    def shifts(self, v: list[Any]) -> Substitution:
        return self.allow(shifts(v[0]), "powers of the shift")

    def lift(self, v: list[Any]) -> Substitution:
        return self.allow(Lift(v[0]), "`lift`")
