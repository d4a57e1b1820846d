"""A language as tables of text, which is how a generated module holds it.

Generated modules import `language_of_tables`, so its name, place and parameters must stay.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from susptype.hoas.language import Language
from susptype.syntax.printer import show
from susptype.syntax.signature import Signature
from susptype.syntax.text import parse, parse_type
from susptype.typing.elaboration import define, saved_definitions

if TYPE_CHECKING:
    from susptype.rewriting.rules import RewriteRule

#: The tables that `Language` itself takes. The others come with λProlog and THF files.
PLAIN = ("kinds", "constants", "definitions", "rules")


def tables_of(signature: Signature, rules: Sequence[RewriteRule]) -> dict[str, dict[str, Any]]:
    """All that the signature and rules hold, by title. An empty table is left out."""
    tables: dict[str, dict[str, Any]] = {
        "kinds": dict(signature.kinds),
        "constants": {name: show(type_) for name, type_ in signature.constants.items()},
        "definitions": {name: show(body) for name, body in saved_definitions(signature).items()},
        "rules": {rule.name: (show(rule.left), show(rule.right)) for rule in rules},
        "parameters": dict(signature.parameters),
        "overloads": {name: list(map(show, types)) for name, types in signature.overloads.items()},
        "literals": {pattern: show(type_) for pattern, type_ in signature.literals.items()},
        # Each built-in constant, with whether a definition or rule has pinned it.
        "built_in": {name: name in signature.pinned for name in sorted(signature.interpreted)},
    }
    return {title: table for title, table in tables.items() if table}


def language_of_tables(**tables: Mapping[str, Any]) -> Language:
    """The inverse of `tables_of`. What the tables hold was checked when its file was read."""
    from susptype.rewriting.rules import RewriteRule

    def rows(title: str) -> list[tuple[str, Any]]:
        return list(tables.get(title, {}).items())

    language = Language(tables.get("kinds"))
    signature = language.signature
    parameters = dict(rows("parameters"))
    overloads = {name: list(map(parse_type, texts)) for name, texts in rows("overloads")}
    for name, text in rows("constants"):
        signature.enter(name, parse_type(text), parameters.get(name), overloads.get(name))
    for pattern, text in rows("literals"):
        signature.declare_literals(pattern, parse_type(text))
    built_in = dict(rows("built_in"))
    signature.interpret(built_in, [name for name, is_pinned in built_in.items() if is_pinned])
    for name, text in rows("definitions"):
        define(signature, name, parse(text))
    language.rules = [
        RewriteRule(name, parse(left), parse(right), signature)
        for name, (left, right) in rows("rules")
    ]
    return language
