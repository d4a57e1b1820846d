"""Elpi's notation and built-ins, as far as its plain part goes, and the names of all the rest."""

from __future__ import annotations

import os
import re
from functools import cache
from typing import Any

from susptype.formats.lambda_prolog import raw
from susptype.formats.lambda_prolog.builtins import PROP, REAL, Operator, operators
from susptype.formats.lambda_prolog.elaborate import Abbreviation
from susptype.formats.lambda_prolog.raw import Raw, RawBuilder
from susptype.formats.lambda_prolog.scope import Scope
from susptype.support.errors import ParseError, SusptypeError, Unsupported
from susptype.support.grammars import Grammar, text_of
from susptype.support.lalr import Parser
from susptype.support.source import Source

#: The built-ins that mean in Elpi what they mean in Teyjus.
_SHARED = """true fail ! , ; & :- => not pi sigma = is < > =< >= nil :: + - * / ~ abs div mod ^ sqrt
sin cos arctan ln int_to_real floor ceil truncate size chr int_to_string substring"""
#: The rest of the library of Elpi 1.16, apart from what is in a namespace.
_LIBRARY = """uvar as declare_constraint print_constraints halt stop calc iabs rabs max min rhc
string_to_int real_to_string lt_ gt_ le_ ge_ tt ff pr fst snd none some eq lt gt ok
error std_in std_out std_err open_in open_out open_append close_in close_out output
flush input input_line eof gettimeofday getenv system term_to_string open_string
lookahead string_to_term readterm printterm read dprint print counter quote_syntax
rex_match rex_replace rex_split ctype var prune distinct_names same_var same_term ==
==> =!=> cmp_term name constant names occurs closed_term ground_term is_cdata
primitive? new_int findall_solutions new_safe stash_in_safe open_safe if if2"""
_TYPED_OPERATORS = [sort + mark for sort in "irs" for mark in (*"+-*~<>", "=<", ">=")]
_KINDS = "bool pair option cmp diagnostic in_stream out_stream loc ctyp safe any variadic ctype"
LIBRARY = frozenset([*_LIBRARY.split(), *_TYPED_OPERATORS])
LIBRARY_KINDS = frozenset(_KINDS.split())

_OPERATORS = operators(
    (":-", "infixl", 0),
    (";", "infixr", 100),
    (", &", "infixr", 110),
    ("->", "infixr", 115),
    ("=>", "infixr", 129),
    ("= == is < > =< >=", "infix", 130),
    ("::", "infixr", 140),
    ("+ - ^", "infixl", 150),
    ("* / div mod", "infixl", 160),
    ("~", "prefix", 220),
)
#: Any other name that starts with one of these is an operator too.
_FAMILIES = operators(
    ("< >", "infix", 130),
    ("'", "infix", 145),
    ("+ ^", "infixl", 150),
    ("*", "infixl", 160),
    ("--", "infixr", 170),
    ("`", "infix", 175),
    ("==", "infixr", 180),
    ("&&", "infixr", 200),
    ("#", "infixl", 210),
    ("~", "prefix", 220),
    ("?", "postfix", 230),
)

_START = r"(?:\A|(?<=\.))\s*"
#: What lies outside the plain part, each with a pattern that finds it outside strings and comments.
_FEATURES = {
    "namespaces": rf"{_START}(?P<at>namespace|shorten)\s",
    "constraints": rf"{_START}(?P<at>constraint)\s",
    "macros": rf"{_START}(?P<at>macro)\s|(?<!{raw.NAME_PART})@\w",
    "fixity declarations": rf"{_START}(?P<at>(?:in|pre|post)fix[lr]?)\s+\S+\s+\d",
    "operators that start with `||`": r"\|\|",
    "quotations": r"\{\{",
    "blocks": rf"{_START}(?P<at>\{{)",
    "spilling": r"\{",
    "external declarations": rf"{_START}(?P<at>external)\s",
    "primitive types, as in `ctype`": rf'(?<!{raw.NAME_PART})(?P<at>ctype)\s*"',
    "names in quotes": rf"(?<!{raw.NAME_PART})(['`])\w+\1(?!{raw.NAME_PART})",
    "lists with nothing before the `|`": r"\[\s*\|",
    "modes without commas between them": (
        rf"{_START}pred\s+[^\s.]+\s+[io]\s*:[^.]*?[\w)]\s+(?P<at>[io]\s*:)"
    ),
    "attributes that move or switch clauses": rf"{_START}(?P<at>:[a-z]+)",
    "functional and higher-order modes": (
        rf"{_START}(?P<at>func\s|mode\s*\([^().]*\(|pred\s+[^\s.]+\s+(?![io]\s*:)[^\s.])"
        r"|\(\s*(?:pred|func)\b"
    ),
}
_QUALIFIED = re.compile(
    rf"(?<!{raw.NAME_PART})[a-z]{raw.NAME_PART}*(?:\.[A-Za-z]{raw.NAME_PART}*)+"
)
_STRING = r'"(?:[^"\\]|\\(?s:.))*"'
_ESCAPE = re.compile(r'""|\\[btnr"\\]')
_ESCAPED = {"b": "\b", "t": "\t", "n": "\n", "r": "\r", '"': '"', "\\": "\\"}
#: Attributes that only name a clause, or say how to index it.
_HARMLESS = re.compile(rf":name\s*{_STRING}|:index\s*\([^()]*\)(?:\s*{_STRING})?")
_DIRECTIVE = re.compile(r"%\s*elpi:(?:if|skip)")


def scope() -> Scope:
    result = Scope()
    for name in result.signature.interpreted - set(_SHARED.split()):
        result.signature.hide(name)
    for name in ("in_stream", "out_stream"):
        result.signature.remove_kind(name)
    result.abbreviations |= {"prop": Abbreviation([], PROP), "float": Abbreviation([], REAL)}
    result.operators, result.is_elpi = dict(_OPERATORS), True
    return result


def family_of(name: str) -> Operator | None:
    return _FAMILIES.get(name[:2]) or _FAMILIES.get(name[:1])


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


@cache
def grammar() -> Parser:
    path = os.path.join(os.path.dirname(__file__), "elpi.lark")
    return Parser(Grammar(text_of(raw.GRAMMAR, path), raw.STARTS, "NAME"))


class ElpiBuilder(RawBuilder):
    string_pattern = _STRING

    def __init__(self, source: Source) -> None:
        super().__init__(source, stops_at_end=False)
        self.text = _HARMLESS.sub(_blank, self.text)
        self.demoted.add("end")

    def parser(self) -> Parser:
        return grammar()

    def unsupported(self) -> list[SusptypeError]:
        """The first use of each feature that lies outside the plain part."""
        code = re.sub(_STRING, lambda match: '"' * len(match[0]), self.text)
        found: dict[int, tuple[int, str]] = {}
        for feature, pattern in _FEATURES.items():
            if feature == "spilling" and found:
                continue  # a brace may belong to one of the features before
            if match := re.search(pattern, code):
                start, end = match.span("at" if match.groupdict().get("at") else 0)
                found.setdefault(start, (end, f"Elpi's {feature}"))
        if match := _QUALIFIED.search(code):
            what = "library" if match[0].startswith("std.") else "namespaces"
            found.setdefault(match.start(), (match.end(), f"Elpi's {what}, as in `{match[0]}`"))
        if match := _DIRECTIVE.search(self.source.text):
            found[match.start()] = (match.end(), "Elpi's conditional comments")
        return [
            Unsupported(f"susptype does not support {what}", self.source.locate(start, end))
            for start, (end, what) in sorted(found.items())
        ]

    def string(self, v: list[Any]) -> Raw:
        """Elpi has few escapes, and keeps any other backslash."""
        text = _ESCAPE.sub(lambda match: _ESCAPED[match[0][1]], v[0][1:-1])
        return self.raw("literal", f'"{text}"')

    def quoted_word(self, v: list[Any]) -> Raw:
        return self.raw("word", v[0][1:-1])

    def declare_predicate(self, v: list[Any]) -> None:
        name, *arguments = v
        type_ = self.raw("word", "prop")
        for _, domain in reversed(arguments):
            type_ = self.raw("arrow", "", [domain, type_])
        self.add("type", [name], type_)
        self.declare_mode([name, *(mode for mode, _ in arguments)])

    def declare_mode(self, v: list[Any]) -> None:
        if not set(v[1:]) <= {"i", "o"}:
            raise ParseError("a mode is `i`, for an input, or `o`, for an output")
        self.add("mode", v[:1], [mode == "i" for mode in v[1:]])

    def sequence(self, v: list[Any]) -> Raw:
        """`pi x y\\ g` is `pi x\\ pi y\\ g`, and `false` is `fail`."""
        items = [
            item._replace(text="fail") if item[::3] == ("word", "false") else item for item in v
        ]
        first = len(items) - 1
        while first and items[first - 1].form == "word" and items[first - 1].text[0].isalpha():
            first -= 1
            if items[first].text in ("pi", "sigma") and items[-1].form == "lambda":
                for binder in reversed(items[first + 1 : -1]):
                    body = Raw("sequence", binder.end, self.end, "", [items[first], items[-1]])
                    items[-1] = Raw("lambda", binder.start, self.end, binder.text, [body])
                del items[first + 1 : -1]
                break
        return super().sequence(items)

    def bracket(self, v: list[Any]) -> Raw:
        """A list may end in a comma."""
        if len(v) == 1 and len(v[0].parts) > 1 and v[0].parts[-1][::3] == ("word", ","):
            v = [v[0]._replace(parts=v[0].parts[:-1])]
        return super().bracket(v)
