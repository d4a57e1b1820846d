"""The notation of a form, such as `$term[$sub]`, taken apart for the printer and the grammar."""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple

_FIELD = re.compile(r"\$(?:\{([A-Za-z]\w*)\}|([A-Za-z][A-Za-z0-9]*))")
#: A word of a notation. The reader takes it for a keyword.
WORD = re.compile(r"[^\W\d]\w*")


class Piece(NamedTuple):
    """Some literal text, or else the name of a field."""

    text: str
    is_field: bool


@cache
def pieces_of(template: str) -> tuple[Piece, ...]:
    """`$name` and `${name}` stand for fields. All else is literal."""
    pieces, position = [], 0
    for match in _FIELD.finditer(template):
        pieces += [
            Piece(template[position : match.start()], False),
            Piece(match[1] or match[2], True),
        ]
        position = match.end()
    return tuple(piece for piece in [*pieces, Piece(template[position:], False)] if piece.text)
