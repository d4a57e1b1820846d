"""Reads the notation: the actions of `notation.lark` that build terms and types."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cache
from typing import Any, Final

from mypy_extensions import mypyc_attr

from susptype import syntax
from susptype.support.errors import LimitExceeded, Location, ParseError, SusptypeError
from susptype.support.grammars import Grammar, text_of
from susptype.support.hooks import hook
from susptype.support.lalr import Parser, summarise
from susptype.support.limits import MAX_DIGITS
from susptype.support.source import Source
from susptype.syntax.builder import Builder
from susptype.syntax.context import EMPTY, Context
from susptype.syntax.literals import read_string
from susptype.syntax.lookahead import DOUBTFUL, keyword_at, operator_at, symbol_at
from susptype.syntax.names import is_capitalised, unquote
from susptype.syntax.node import Node
from susptype.syntax.operators import Fixity, grouped
from susptype.syntax.shapes import child_scope
from susptype.syntax.terms import App, Cons, Const, Env, Index, Lam, Merge, Meta, Nil, Susp, Term
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import Recursion, rebuild, run

# A compiled module does not know its own path while it is being imported.
GRAMMAR: Final = os.path.join(os.path.dirname(syntax.__file__), "notation.lark")

_NAMES: Final = {"NAME", "QUOTED", "VARIABLE"}
_PHRASES: Final[list[tuple[str, str, set[str]]]] = [
    ("`eval`", "a statement (kind, type, def, check, reject, eval, assert, rule, schema, infix,"
     " import)",
     {"`kind`", "`type`", "`def`", "`check`", "`reject`", "`assert`", "`rule`", "`import`",
      "`schema`", "`infix`", "`infixl`", "`infixr`",
      "the end"}),
    ("INDEX", "a term", _NAMES | {"GRAFTABLE", "`(`", "`[[`", "`⟦`", "`\\`", "`λ`", "`<`",
                                   "NUMBER", "NEGATIVE", "STRING", "_FUN", "_LET"}),
    ("`nil`", "an environment", {"`(`", "`@`", "`{{`", "`⦃`"}),
    ("VARIABLE", "a type", _NAMES | {"`(`"}),
    ("NAME", "a name", _NAMES),
    ("_IN", "`in`", set()),
    ("NUMBER", "a number", set()),
    ("STRING", "a file name in double quotes", set()),
]  # fmt: skip
#: Other spellings, and what only some files have.
_UNLISTED: Final = {"`→`", "`⟶`", "`⟧`", "`⦄`", "_BARE_LAMBDA", "_FAT_ARROW", "OPERATOR", "SYMBOL"}


@cache
def grammar() -> Parser:
    return Parser(Grammar(text_of(GRAMMAR), ("term", "env", "type", "context", "file"), "NAME"))


@mypyc_attr(allow_interpreted_subclasses=True)
class TermBuilder(Builder):
    """Builds terms in one pass: a binder is in scope from the moment that its `.` is read."""

    def __init__(self, source: Source, operators: Mapping[str, Fixity] | None = None) -> None:
        super().__init__(source)
        self.operators: Mapping[str, Fixity] = {} if operators is None else operators
        self.doubtful.update(DOUBTFUL)
        self.doubts_all = len(self.operators) > 0
        # How many `let` still wait for their `in`.
        self._lets = 0
        self._bound: dict[str, list[int]] = {}
        self._depth = 0
        # The binder depth at each open suspension, and the indices that name a binder outside one.
        self._suspensions: list[int] = []
        self._crossing: dict[int, tuple[int, str]] = {}

    def reset(self) -> None:
        self._bound, self._depth, self._suspensions, self._crossing = {}, 0, [], {}
        self._lets = 0

    def readings(self, token: str, start: int, is_stuck: bool) -> list[tuple[str, int]]:
        text, end = self.text, start + len(token)
        if is_stuck:
            marks = symbol_at(text, start)
            arrow = [("_FAT_ARROW", start + 2)] if marks.startswith("=>") else []
            return [*arrow, ("SYMBOL", start + len(marks))] if marks else []
        if token == "in" and self._lets > 0:
            return [("_IN", end)]
        found = [(keyword_at(text, token, end), end)] if token in self.doubtful else []
        if self.doubts_all:
            is_word = token in self.operators and not (
                self._bound.get(token) or symbol_at(token, 0)
            )
            operator = operator_at(text, start, token, self.operators)
            if not operator and is_word:
                operator = token
            found += [("OPERATOR", start + len(operator))] if operator else []
        return found

    def unexpected(self, token: str, start: int, expected: str) -> SusptypeError:
        error = super().unexpected(token, start, expected)
        error.notes += hook("syntax.hints", "spelling_hints")(self.text, start)
        return error

    def describe(self, terminals: list[str]) -> list[str]:
        return summarise([t for t in terminals if t not in _UNLISTED], _PHRASES)

    def bind(self, binders: list[Any]) -> list[Any]:
        for binder in binders:
            self._depth += 1
            if binder[0] is not None:
                self._bound.setdefault(binder[0], []).append(self._depth)
        return binders

    def bind_one(self, v: list[Any]) -> list[Any]:
        return self.bind([v])

    def bind_nameless(self, v: list[Any]) -> list[Any]:
        return self.bind([[None, *v]])

    def lam(self, v: list[Any]) -> Term:
        term: Term = v[1]
        for binder in reversed(v[0]):
            self._depth -= 1
            if binder[0] is not None:
                self._bound[binder[0]].pop()
            term = Lam(term, *binder)
        if self._crossing and not self._depth:
            term = run(self._renumber(term, EMPTY, 0, []))  # type: ignore[assignment]
            self._crossing = {}
        return term

    def ascription(self, v: list[Any]) -> Term:
        """`(t : T)` is the identity on `T`, applied to `t`."""
        return App(Lam(Index(1), None, v[1]), v[0])

    def function(self, parameters: list[Any], result: list[Any], body: Term) -> Term:
        """Close the scope of some `parameters`. `result` has the type of the body, or is empty."""
        return self.lam([parameters, self.ascription([body, result[0]]) if result else body])

    def open_let(self, v: list[Any]) -> list[Any]:
        self._lets += 1
        self.bind(v[1])
        return v

    def close_let(self, v: list[Any]) -> list[Any]:
        self._lets -= 1
        name, parameters, result = v[0]
        value = self.function(parameters, result, v[1]) if parameters else v[1]
        return [self.bind([[name] if parameters else [name, *result]]), value]

    def let(self, v: list[Any]) -> Term:
        function = self.lam([v[0][0], v[1]])
        self.mark(function, self.start, self.end)
        return App(function, v[0][1])

    def symbol(self, v: list[Any]) -> Term:
        return Const(v[0])

    def infix(self, v: list[Any]) -> Term:
        operands, between = [*[pair[0] for pair in v[:-1]], v[-1]], [pair[1] for pair in v[:-1]]
        return grouped(operands, between, self.operators, self._joined, self._place_of)

    def _place_of(self, node: Node) -> Location | None:
        return self.locate([node])

    def _joined(self, operator: Const, left: Term, right: Term) -> Term:
        term, first, last = App(App(operator, left), right), self.extent(left), self.extent(right)
        if first is not None and last is not None:
            self.mark(term, first[0], last[1])
        return term

    def app(self, v: list[Any]) -> Term:
        return App(v[0], v[1])

    def name(self, v: list[Any]) -> Term:
        name: str = v[0]
        depths = self._bound.get(name)
        if not depths:
            return Meta(name) if is_capitalised(name) else Const(name)
        variable = Index(self._depth - depths[-1] + 1)
        if self._suspensions and depths[-1] <= self._suspensions[-1]:
            self._crossing[id(variable)] = (depths[-1], name)
        return variable

    def constant(self, v: list[Any]) -> Term:
        if (v[0] in self._bound and self._bound[v[0]]) or is_capitalised(v[0]):
            raise ParseError(f"`{v[0]}` is a variable, and only a constant takes type arguments")
        return Const(unquote(v[0]), *v[1:])

    def logical(self, v: list[Any]) -> Term:
        return Meta(unquote(v[0][1:]))

    def graftable(self, v: list[Any]) -> Term:
        return Meta(unquote(v[0][1:]), True)

    def number(self, v: list[Any]) -> int:
        if len(v[0]) > MAX_DIGITS:
            raise LimitExceeded(f"this number has more than the limit of {MAX_DIGITS:,} digits")
        return int(v[0])

    def index(self, v: list[Any]) -> Term:
        return Index(self.number([v[0][1:]]))

    def integer(self, v: list[Any]) -> Term:
        digits = self.number([v[0].lstrip("-")])
        return Const(str(-digits if v[0].startswith("-") else digits))

    def string(self, v: list[Any]) -> Term:
        return Const(read_string(v[0]))

    def open_suspension(self, v: list[Any]) -> None:
        self._suspensions.append(self._depth)

    def susp(self, v: list[Any]) -> Term:
        self._suspensions.pop()
        return Susp(v[1], v[2], v[3], v[4])

    def nil(self, v: list[Any]) -> Env:
        return Nil()

    def cons(self, v: list[Any]) -> Env:
        return Cons(v[0], v[1], v[2])

    def dummy(self, v: list[Any]) -> Env:
        """The original calculus's `@n`, which means `(#1, n + 1)`."""
        return Cons(Index(1), v[0] + 1, v[1])

    def merge(self, v: list[Any]) -> Env:
        return Merge(v[0], v[1], v[2], v[3])

    def arrow(self, v: list[Any]) -> Type:
        return Arrow(v[0], v[1])

    def type_name(self, v: list[Any]) -> Type:
        if not is_capitalised(v[0]):
            return TypeCon(unquote(v[0]), *v[1:])
        if len(v) > 1:
            raise ParseError(f"`{v[0]}` is a type variable, and takes no arguments")
        return TypeVar(v[0])

    def type_variable(self, v: list[Any]) -> Type:
        return TypeVar(unquote(v[0][1:]))

    def _renumber(
        self, node: Node, scope: Context, level: int, binders: list[Context]
    ) -> Recursion[Node]:
        """Make each name that crosses a suspension the index that reaches its binder from there.

        `scope` follows the typing rules, with a stand-in for every type.
        """
        children: list[Any] = []
        if id(node) in self._crossing:
            depth, name = self._crossing[id(node)]
            binder = binders[depth - 1]
            distance = scope.length - binder.length
            if distance < 0 or scope.drop(distance) is not binder:
                message = f"`{name}` is out of reach here: the suspension's level skips its binder"
                raise ParseError(message, self.locate([node]))
            result: Node = Index(distance + 1)
        else:
            for slot, child in enumerate(node.children()):
                dropped, pushed, inner_level = child_scope(node, slot, level)
                inner = scope.drop(min(dropped, scope.length)).extend([EMPTY.top] * pushed)
                if isinstance(node, Lam):
                    binders.append(inner)
                children.append((yield self._renumber(child, inner, inner_level, binders)))
            if isinstance(node, Lam):
                binders.pop()
            result = rebuild(node, children)
        self.alias(result, node)
        return result


def read_expression(
    builder: Builder, parser: Parser, starts: tuple[str, ...] = ("term", "env")
) -> Node:
    """Read a term or, failing that, an environment. The error is that of the longer attempt."""
    errors: list[SusptypeError] = []
    for start in starts:
        try:
            node: Node = parser.parse(builder, start)
            return node
        except ParseError as error:
            errors.append(error)
            builder.reset()
    raise max(errors, key=lambda error: (error.line or 0, error.column or 0))
