"""Finds where a name is bound from a statement's words alone, so that half-typed text will do."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from susptype.editor.tokens import ENTAILS, PROLOG, SUSP, Dialect, Token
from susptype.syntax.names import is_capitalised

#: For each word that starts a list of variables, the marks that end it.
_ENDS = {
    "\\": (".", "->", "→", "=>"),
    "λ": (".", "->", "→", "=>"),
    "fun": ("=>", "->", "→"),
    "let": ("=",),
    "def": ("=",),
}


class _Level(NamedTuple):
    """The variables that are bound since a bracket opened, or since a `let` began to define one."""

    variables: list[Token]
    defined: Token | None = None


def _variables(words: Sequence[Token], start: int) -> tuple[list[Token], int]:
    """The variables after the word at `start`, if it starts a list, and where that ends."""
    found: list[Token] = []
    depth, type_depth = 0, None
    for number in range(start + 1, len(words)):
        word = words[number]
        is_arrow = word.text in ("->", "→")
        if word.text in _ENDS[words[start].text] and not (is_arrow and type_depth is not None):
            return found, number
        if word.text in ("(", ")"):
            depth += 1 if word.text == "(" else -1
            type_depth = None if type_depth is not None and depth < type_depth else type_depth
        elif word.text == ":":
            type_depth = depth
        elif word.group != "name" or depth < 0:
            break
        elif type_depth is None:
            found.append(word)
    return [], start


def binder_of(token: Token, words: Sequence[Token], dialect: Dialect) -> Token | None:
    """The word of `token`'s statement that binds it, which may be `token` itself."""
    levels, number = [_Level([])], 0
    opening, closing = ("([{⟦⦃", ")]}⟧⦄") if dialect is SUSP else ("(", ")")
    while words[number].start < token.start or _binds(words, number, dialect):
        word = words[number]
        if _binds(words, number, dialect):
            if word == token:
                return word
            levels[-1].variables.append(word)
        elif dialect is SUSP and word.text in _ENDS and (word.text != "def" or not number):
            variables, number = _variables(words, number)
            if word.text in ("let", "def") and variables:
                levels.append(_Level([], variables.pop(0) if word.text == "let" else None))
                variables = variables[word.text == "def" :]
            if words[number].start >= token.start:
                return token if token in (*variables, levels[-1].defined) else None
            levels[-1].variables.extend(variables)
        elif word.group == "mark" and word.text in opening:
            levels.append(_Level([]))
        elif word.group == "mark" and word.text in closing and levels[1:]:
            levels.pop()
        elif word.text == "in" and (defined := levels[-1].defined):
            levels.pop()
            levels[-1].variables.append(defined)
        elif word.group == ENTAILS or (dialect is SUSP and word.text in (",", "==", "-->", ":")):
            levels[-1].variables.clear()
        number += 1
    visible = (variable for level in reversed(levels) for variable in reversed(level.variables))
    return next((variable for variable in visible if variable.text == token.text), None)


def _binds(words: Sequence[Token], number: int, dialect: Dialect) -> bool:
    """In λProlog and THF, the next word shows that this one is a binder."""
    after = words[number + 1].text if number + 1 < len(words) else ""
    if dialect is PROLOG:
        return after == "\\"
    return dialect is not SUSP and after == ":" and is_capitalised(words[number].text)
