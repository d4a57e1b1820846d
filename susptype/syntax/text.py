"""The public ways between text and expressions."""

from __future__ import annotations

from susptype.syntax import printer
from susptype.syntax.arguments import checked
from susptype.syntax.limits import MAX_LENGTH
from susptype.syntax.node import Node
from susptype.syntax.notation import TermBuilder, grammar
from susptype.syntax.source import Source
from susptype.syntax.terms import Env, Term
from susptype.syntax.types import Type


@checked
def parse(text: str) -> Term:
    """Read a term."""
    term: Term = grammar().parse(TermBuilder(Source(text)), "term")
    return term


@checked
def parse_env(text: str) -> Env:
    """Read an environment."""
    env: Env = grammar().parse(TermBuilder(Source(text)), "env")
    return env


@checked
def parse_type(text: str) -> Type:
    """Read a type."""
    type_: Type = grammar().parse(TermBuilder(Source(text)), "type")
    return type_


@checked
def show(node: Node, *, names: bool | None = None, max_length: int = MAX_LENGTH) -> str:
    """Print a term, environment or type.

    `names=True` names every binder and `names=False` none; by default those that have a name
    keep it. Raises `LimitExceeded` beyond `max_length` characters.
    """
    return printer.show_marked(node, None, names, max_length)[0]
