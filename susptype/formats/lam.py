"""Reads `.lam` files: untyped terms, one a line unless a line leaves its term unfinished."""

from __future__ import annotations

import os
import re
from functools import cache
from typing import Any

from susptype.formats.importer import Importer
from susptype.formats.module import Format, Module
from susptype.support.errors import IllTyped
from susptype.support.grammars import Grammar, text_of
from susptype.support.lalr import Parser, summarise
from susptype.support.source import Source
from susptype.syntax.notation import TermBuilder
from susptype.syntax.terms import App, Const, Lam, Meta, Term
from susptype.typing.problem import Problem

_LET = re.compile(r"(?<![\w'])let(?![\w'])")
_IN = re.compile(r"(?<![\w'])in(?![\w'])")
_UNFINISHED = re.compile(r"(?:[.=;\\]|(?<![\w'])in)\Z")


@cache
def grammar() -> Parser:
    return Parser(
        Grammar(text_of(os.path.join(os.path.dirname(__file__), "lam.lark")), ("file",), "")
    )


def _mark_breaks(text: str) -> str:
    """Replace each line break that ends a term by the grammar's BREAK."""
    pieces = []
    parentheses = lets = 0
    for line in text.replace("\x1e", " ").split("\n"):
        code = line.partition("--")[0].rstrip()
        parentheses += code.count("(") - code.count(")")
        lets += len(_LET.findall(code)) - len(_IN.findall(code))
        ends = code and parentheses <= 0 and lets <= 0 and not _UNFINISHED.search(code[-4:])
        pieces += [line, "\x1e" if ends else "\n"]
    return "".join(pieces[:-1])


class _Terms(TermBuilder):
    def describe(self, terminals: list[str]) -> list[str]:
        term = ("`let`", "a term", {"NAME", "`(`", "`\\`", "`λ`"})
        return summarise(
            terminals, [term, ("NAME", "a name", set()), ("_BREAK", "a new line", set())]
        )

    def binder(self, v: list[Any]) -> list[Any]:
        return self.bind([v])

    def variable(self, v: list[Any]) -> Term:
        term = self.name(v)
        return Const(term.name) if isinstance(term, Meta) else term

    def binding(self, v: list[Any]) -> list[Any]:
        self.bind([v[:1]])
        return v

    def append(self, v: list[Any]) -> list[Any]:
        bindings: list[Any] = v[0]
        bindings.append(v[1])
        return bindings

    def let(self, v: list[Any]) -> Term:
        term: Term = v[1]
        for name, value in reversed(v[0]):
            abstraction = self.lam([[[name]], term])
            assert isinstance(abstraction, Lam)
            term = App(abstraction, value)
        return term


class Terms(list[Term]):
    """What a `.lam` file holds: the `details` of its module."""


def read(source: Source, loader: Importer) -> Module:
    """The terms need no types, unless a verdict on the file is all that is asked for."""
    builder, module = _Terms(source), Module(source.name, Format.LAM)
    builder.text = _mark_breaks(source.text)
    terms = module.details = Terms(grammar().parse(builder, "file"))
    module.statements = len(terms)
    for term in terms if loader.verdicts_only else ():
        try:
            Problem(term, None, keep=True).solve()
        except IllTyped as error:
            module.errors.append(builder.place(error))
    return module
