"""Reads `.lam` files: untyped terms, one a line unless a line leaves its term unfinished."""

from __future__ import annotations

import os
import re
from functools import cache
from typing import Any

from susptype.formats.loader import Loader
from susptype.formats.module import Module
from susptype.syntax.errors import IllTyped
from susptype.syntax.lalr import Parser, summarise
from susptype.syntax.notation import TermBuilder
from susptype.syntax.source import Source
from susptype.syntax.terms import App, Const, Lam, Meta, Term
from susptype.typing.problem import Problem

_LET = re.compile(r"(?<![\w'])let(?![\w'])")
_IN = re.compile(r"(?<![\w'])in(?![\w'])")
_UNFINISHED = re.compile(r"(?:[.=;\\]|(?<![\w'])in)\Z")


@cache
def _grammar() -> Parser:
    return Parser((os.path.join(os.path.dirname(__file__), "lam.lark"),), ("file",), "")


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


def read(source: Source, loader: Loader) -> Module:
    """The terms need no types, unless a verdict on the file is all that is asked for."""
    builder, module = _Terms(source), Module(source.name, "lam")
    builder.text = _mark_breaks(source.text)
    module.details = _grammar().parse(builder, "file")
    module.statements = len(module.details)
    for term in module.details if loader.verdicts_only else ():
        try:
            problem = Problem(term, None)
            problem.keep = True
            problem.solve()
        except IllTyped as error:
            module.errors.append(builder.place(error))
    return module
