"""The calculi, as values. Stepping, tracing and searching are shared: these say what differs."""

from __future__ import annotations

from dataclasses import dataclass

from susptype.calculi import notation, rules, typing_rules
from susptype.calculi.nodes import Closure, Compose, Dot, Id, Lift, Phi, Shift, Sigma, Slash
from susptype.reduce.figure1 import RULES
from susptype.reduce.rule import RuleSet
from susptype.syntax.arguments import checked
from susptype.syntax.errors import UsageError, did_you_mean
from susptype.syntax.lalr import Builder
from susptype.syntax.node import Node
from susptype.syntax.notation import TermBuilder, grammar, read_expression
from susptype.syntax.source import Source
from susptype.syntax.terms import Cons, Merge, Nil, Susp

typing_rules.register()


@dataclass(frozen=True)
class Calculus:
    name: str
    title: str
    rules: RuleSet
    #: Its kinds of node, beside constants, variables, applications and abstractions.
    forms: tuple[type, ...]

    def read(self, source: Source, is_term: bool | None = None) -> tuple[Node, Builder]:
        """A term, environment or substitution, and what locates its parts.

        `is_term` says which reading to prefer for a text that has both, as `nil` and `id` do.
        """
        if self.name == "susp":
            builder = TermBuilder(source)
            starts = ("env", "term") if is_term is False else ("term", "env")
            return read_expression(builder, grammar(), starts), builder
        builder = notation.CalculusBuilder(source, self.title, self.forms)
        starts = ("term", "sub") if is_term else ("sub", "term")
        return read_expression(builder, notation.grammar(), starts), builder

    @checked
    def parse(self, text: str) -> Node:
        return self.read(Source(text))[0]


CALCULI = {
    calculus.name: calculus
    for calculus in (
        Calculus("susp", "the suspension calculus", RULES, (Susp, Nil, Cons, Merge)),
        Calculus("upsilon", "λυ", rules.UPSILON, (Closure, Slash, Lift, Shift)),
        Calculus("s", "λs", rules.S, (Sigma, Phi)),
        Calculus("se", "λs_e", rules.SE, (Sigma, Phi)),
        Calculus("sigma", "λσ", rules.SIGMA, (Closure, Id, Shift, Dot, Compose)),
    )
}


def calculus_named(name: str) -> Calculus:
    if name not in CALCULI:
        raise UsageError(f"there is no calculus `{name}`{did_you_mean(name, CALCULI)}")
    return CALCULI[name]
