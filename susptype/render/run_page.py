"""A run of a language's own relation, as one self-contained page in the language's notation."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from susptype.questions.stepping import Ending, Rules, State, Stepper
from susptype.render.page import stepping_page
from susptype.render.paper import html
from susptype.render.paper.notation import Formula, Notation
from susptype.render.runs import RunView, abridged
from susptype.render.text import Style
from susptype.support.errors import Location
from susptype.support.excerpts import printable
from susptype.support.limits import MAX_TYPESET
from susptype.syntax.shapes import spine, with_children
from susptype.syntax.terms import Lam, Term


def _changed_part(before: Term, after: Term) -> list[int] | None:
    """The way to the one argument or body in which two terms differ, if there is just one."""
    if isinstance(before, Lam) and isinstance(after, Lam):
        return [0]
    (head, olds), (other, news) = spine(before), spine(after)
    if head != other or len(olds) != len(news):
        return None
    # Comparing whole terms at every level would take quadratic time.
    changed = [n for n, (old, new) in enumerate(zip(olds, news, strict=True)) if hash(old) != hash(new)]
    if len(changed) != 1 or isinstance(olds[changed[0]], Lam) != isinstance(news[changed[0]], Lam):
        return None
    return [0] * (len(olds) - 1 - changed[0]) + [1]


def changed_position(before: Term, after: Term, rules: Rules) -> list[int]:
    """That of the redex, or failing that, of the least subterm that holds all that has changed."""
    position: list[int] = []
    while not {before.size, after.size} <= rules.sizes or isinstance(before, Lam):
        way = _changed_part(before, after)
        if way is None:
            break
        for slot in way:
            old, new = before.children()[slot], after.children()[slot]
            assert isinstance(old, Term) and isinstance(new, Term)
            before, after = old, new
        position += way
    return position
