"""How names are spelled in the notation, and how binders are named without capture."""

from __future__ import annotations

import re
from typing import Final

from susptype.support.errors import ParseError

_PLAIN: Final = re.compile(r"[^\W\dλ](?:[^\Wλ]|')*")
_ESCAPE: Final = re.compile(r"\\(?:u\{([0-9a-fA-F]{1,6})\}|(.))")


def is_capitalised(name: str) -> bool:
    return name[:1].isupper()


def quote(name: str) -> str:
    pieces = [
        "\\" + c if c in "'\\" else c if c.isprintable() else f"\\u{{{ord(c):x}}}" for c in name
    ]
    return "'" + "".join(pieces) + "'"


def _unescape(match: re.Match[str]) -> str:
    if match[1] and int(match[1], 16) <= 0x10FFFF:
        return chr(int(match[1], 16))
    if match[2] in ("'", "\\"):
        return str(match[2])
    raise ParseError(f"unknown escape `{match[0]}`; there are `\\'`, `\\\\` and `\\u{{hex}}`")


def unquote(text: str) -> str:
    """The name that `text` spells, whether it is quoted or not."""
    return _ESCAPE.sub(_unescape, text[1:-1]) if text.startswith("'") else text


def spell_constant(name: str) -> str:
    return name if _PLAIN.fullmatch(name) and not is_capitalised(name) else quote(name)


def spell_variable(name: str) -> str:
    """A logical meta variable or a type variable."""
    return name if _PLAIN.fullmatch(name) and is_capitalised(name) else "$" + quote(name)


def spell_graftable(name: str) -> str:
    return "?" + (name if _PLAIN.fullmatch(name) else quote(name))


def plain_prefix(hint: str) -> str:
    """The longest start of `hint` that can name a binder."""
    if hint.isascii() and hint.isidentifier():
        return hint
    match = _PLAIN.match(hint)
    return match[0] if match else "x"


def letters(number: int) -> str:
    """`A` to `Z`, then `A1` and so on."""
    letter = chr(65 + number % 26)
    return letter if number < 26 else letter + str(number // 26)


class BinderNames:
    """Names binders so that none hides a free name or an enclosing binder.

    The first binder to ask for a hint gets it, unless a constant or meta variable has that name.
    Those nested in it get numbered variants that occur nowhere else in the term.
    """

    def __init__(self, free: set[str], hints: set[str]) -> None:
        self._free = free
        self._taken = free | hints
        self._variants: dict[str, list[str]] = {}
        self._open: dict[str, int] = {}
        self._suffix: dict[str, int] = {}

    def enter(self, hint: str) -> str:
        variants = self._variants.get(hint)
        if variants is None:
            variants = self._variants[hint] = [] if hint in self._free else [hint]
        depth = self._open.get(hint, 0)
        self._open[hint] = depth + 1
        while depth == len(variants):
            stem = hint.rstrip("0123456789")
            suffix = self._suffix[stem] = self._suffix.get(stem, 0) + 1
            if stem + str(suffix) not in self._taken:
                variants.append(stem + str(suffix))
        return variants[depth]

    def leave(self, hint: str) -> None:
        self._open[hint] -= 1
