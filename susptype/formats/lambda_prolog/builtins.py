"""Teyjus's built-in kinds, constants and operators, with Abella's `<=`."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from susptype.syntax.signature import Signature
from susptype.syntax.text import parse_type
from susptype.syntax.types import Type, TypeCon

PROP, INT, REAL, STRING = (TypeCon(name) for name in ("o", "int", "real", "string"))
LITERALS: dict[str, Type] = {
    r"-?[0-9]+": INT,
    r"-?[0-9]+\.[0-9]+(?:e[-+][0-9]+)?": REAL,
    r'(?s)".*"': STRING,
}

#: These keep their meaning. Any other built-in gives way to a declaration of its name.
RESERVED = frozenset([",", ";", ":-", "=>", "&", "=", "!", "pi", "sigma"])

_TYPES = {
    "true fail ! halt stop": "o",
    ", ; & :- => <=": "o -> o -> o",
    "not solve": "o -> o",
    "pi sigma": "(A -> o) -> o",
    "= is < > =< >=": "A -> A -> o",
    "nil": "list A",
    "::": "A -> list A -> list A",
    "+ - *": "A -> A -> A",
    "~ abs": "A -> A",
    "div mod": "int -> int -> int",
    "/": "real -> real -> real",
    "sqrt sin cos arctan ln rabs": "real -> real",
    "int_to_real": "int -> real",
    "floor ceil truncate": "real -> int",
    "^": "string -> string -> string",
    "size string_to_int": "string -> int",
    "chr int_to_string": "int -> string",
    "real_to_string": "real -> string",
    "substring": "string -> int -> int -> string",
    "std_in": "in_stream",
    "std_out std_err": "out_stream",
    "open_in open_string": "string -> in_stream -> o",
    "open_out open_append": "string -> out_stream -> o",
    "close_in eof": "in_stream -> o",
    "close_out flush": "out_stream -> o",
    "input": "in_stream -> int -> string -> o",
    "input_line lookahead": "in_stream -> string -> o",
    "output": "out_stream -> string -> o",
    "print": "string -> o",
    "read": "A -> o",
    "printterm": "out_stream -> A -> o",
    "readterm": "in_stream -> A -> o",
    "term_to_string": "A -> string -> o",
    "string_to_term": "string -> A -> o",
    "getenv": "string -> string -> o",
    "open_socket": "string -> int -> in_stream -> out_stream -> o",
    "time": "int -> int -> o",
    "system": "string -> int -> o",
}


class Operator(NamedTuple):
    fixity: str
    precedence: int


def operators(*rows: tuple[str, str, int]) -> dict[str, Operator]:
    """A table from rows of names, their fixity and their precedence."""
    return {name: Operator(row[1], row[2]) for row in rows for name in row[0].split()}


OPERATORS = operators(
    (":-", "infixl", 0),
    (";", "infixl", 100),
    (",", "infixl", 110),
    ("<=", "infixl", 115),
    ("&", "infixr", 120),
    ("=>", "infixr", 130),
    ("= is < > =< >=", "infix", 130),
    ("::", "infixr", 140),
    ("+ - ^", "infixl", 150),
    ("* / div mod", "infixl", 160),
    ("~", "prefix", 256),
)
#: Above every operator.
APPLICATION = Operator("infixl", 257)


@cache
def signature() -> Signature:
    result = Signature()
    for name in ("o", "int", "real", "string", "list", "in_stream", "out_stream"):
        result.declare_kind(name, int(name == "list"))
    for pattern, type_ in LITERALS.items():
        result.declare_literals(pattern, type_)
    overloads = {name: [INT, REAL] for name in ("+", "-", "*", "~", "abs")}
    overloads |= {name: [INT, REAL, STRING] for name in ("<", ">", "=<", ">=")}
    for names, text in _TYPES.items():
        type_ = parse_type(text)
        for name in names.split():
            result.enter(name, type_, ["A"] if name in overloads else None, overloads.get(name))
    result.interpret(result.constants)
    return result
