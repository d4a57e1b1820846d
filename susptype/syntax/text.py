"""The public ways between text and expressions."""

from __future__ import annotations

from susptype.support.arguments import checked
from susptype.support.limits import MAX_LENGTH
from susptype.support.source import Source
from susptype.syntax import printer
from susptype.syntax.node import Node
from susptype.syntax.notation import TermBuilder, grammar
from susptype.syntax.terms import Env, Term
from susptype.syntax.types import Type


@checked
def parse(text: str) -> Term:
    """The term that `text` spells. Raises `ParseError`, and `IllFormed` for wrong levels."""
    term: Term = grammar().parse(TermBuilder(Source(text)), "term")
    return term


@checked
def parse_env(text: str) -> Env:
    """The environment that `text` spells. Raises `ParseError`, and `IllFormed` for wrong levels."""
    env: Env = grammar().parse(TermBuilder(Source(text)), "env")
    return env


@checked
def parse_type(text: str) -> Type:
    """The type that `text` spells. Raises `ParseError`."""
    type_: Type = grammar().parse(TermBuilder(Source(text)), "type")
    return type_


@checked
def show(node: Node, *, names: bool | None = None, max_length: int = MAX_LENGTH) -> str:
    """The text of `node`, which is a term, an environment or a type. It reads back as an equal one.

    If `names` is True every binder gets a name, and if it is False none does. By default those that
    have a name keep it. Raises `LimitExceeded` beyond `max_length` characters.
    """
    return printer.show_marked(node, None, names, max_length)[0]
