"""Reads a hint, as in `%! by induction on step M N using canonical, lookup.`"""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Sequence
from typing import NamedTuple

from susptype.formats.lambda_prolog.elaborate import is_variable
from susptype.formats.lambda_prolog.entailments import HIDING, arrows_in, part
from susptype.formats.lambda_prolog.raw import NAME_PART
from susptype.judgments.clauses import body_of, conjuncts_of
from susptype.judgments.interface import NO_PREMISES, Hint, Theorem, joined_to
from susptype.reduce.conversion import normalize
from susptype.support.errors import Location, ParseError
from susptype.support.source import Source
from susptype.support.suggestions import did_you_mean
from susptype.syntax.node import Node
from susptype.syntax.shapes import spine
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Meta, Term
from susptype.syntax.walk import erase_types, transform

#: The name of a statement.
LABEL = r"[\w'-]+"
#: How a hint starts.
HINT = re.compile(r"\s*by\s+(?=(?:induction|using)(?![\w'-]))")
HINT_FORM = "a hint is written `%! by induction on PREMISE using LEMMA, LEMMA.`"
_WORDS = re.compile(rf"{HIDING}|{NAME_PART}+|\S")
_ATOMS_ONLY = "an induction is on a premise that is an atom, perhaps under `pi` and `=>`"


class HintLine(NamedTuple):
    #: What follows `on`, if there is that half, and its place.
    subject: tuple[Source, Location] | None
    #: The names after `using`, with their places, if there is that half.
    using: dict[str, Location] | None
    location: Location


def _words(text: str) -> list[re.Match[str]]:
    return [word for word in _WORDS.finditer(text) if not word[0].startswith(("%", "/*"))]


def _length_of_subject(words: Sequence[re.Match[str]]) -> int:
    """It ends at a `using` that is in no parentheses. Its first word may be a predicate `using`."""
    depth = 0
    for number, word in enumerate(words):
        depth += {"(": 1, ")": -1}.get(word[0], 0)
        if number and depth <= 0 and word[0] == "using":
            return number
    return len(words)


def hint_line(source: Source, stop: int, location: Location) -> HintLine:
    """The hint in `source`, whose full stop is at the offset `stop`."""

    def lack(what: str, words: Sequence[re.Match[str]]) -> ParseError:
        place = source.locate(*words[0].span()) if words else source.locate(stop, stop + 1)
        return ParseError(f"expected {what} here; {HINT_FORM}", place)

    _, *words = _words(source.text[:stop])
    subject = None
    if words[0][0] == "induction":
        words = words[1:]
        if words and words[0][0] != "using":
            if words[0][0] != "on":
                raise lack("`on`", words)
            length = _length_of_subject(words[1:])
            if not length:
                raise lack("a premise or a variable", [])
            start, end = words[1].start(), words[length].end()
            subject, words = (
                (part(source, start, end), source.locate(start, end)),
                words[length + 1 :],
            )
    using: dict[str, Location] = {}
    while words:
        if words[0][0] != ("," if using else "using"):
            raise lack("a comma or the full stop" if using else "`induction` or `using`", words)
        if not (words[1:] and re.fullmatch(LABEL, words[1][0])):
            raise lack("the name of a lemma", words[1:])
        using.setdefault(words[1][0], source.locate(*words[1].span()))
        words = words[2:]
    return HintLine(subject, using or None, location)


def _predicate(premise: Term, built_in: Container[str]) -> str | None:
    """That of a premise which is an atom, perhaps under `pi` and `=>`."""
    while True:
        head, args = spine(premise)
        if not isinstance(head, Const):
            return None
        if head.name not in built_in:
            return head.name
        if head.name == "pi" and args:
            premise = body_of(args[-1])
        elif head.name in ("=>", ":-") and len(args) == 2:
            premise = args[1] if head.name == "=>" else args[0]
        else:
            return None


def _shape(goal: Term) -> Term:
    """A normal goal without its types, and with one variable for every `_`."""

    def change(node: Node) -> Node:
        return Meta("_") if isinstance(node, Meta) and node.name.startswith("_ ") else node

    return transform(erase_types(goal), change)


class Hints:
    """Finds what hints refer to. `read` reads a goal, and `say` shows one in a message."""

    def __init__(
        self, signature: Signature, read: Callable[[Source], Term], say: Callable[[Node], str]
    ) -> None:
        self._signature, self._read, self._say = signature, read, say

    def hint(self, line: HintLine, theorems: Sequence[Theorem], number: int) -> Hint:
        """What `line` says of the statement of this `number` among all the file's `theorems`."""
        hint = Hint() if line.subject is None else self._subject(theorems[number], *line.subject)
        if line.using is None:
            return hint
        end = joined_to(theorems, number).stop
        own, names = theorems[number].name, [theorem.name for theorem in theorems]
        usable = [name for name in names[:end] if name != own]
        for name, place in line.using.items():
            if name == own:
                raise ParseError(f"`{name}` cannot be a lemma for itself", place)
            if name in names[end:]:
                advice = f"move it above `{own}`, or join the two with `and`"
                raise ParseError(f"`{name}` is stated later; {advice}", place)
            if name not in usable:
                raise ParseError(f"unknown lemma `{name}`{did_you_mean(name, usable)}", place)
        return hint._replace(using=tuple(line.using))

    def _subject(self, theorem: Theorem, source: Source, place: Location) -> Hint:
        constants = self._signature.constants
        if arrows_in(source.text, constants):
            raise ParseError(f"{_ATOMS_ONLY}, and this is an implication", place)
        premises = [] if theorem.given is NO_PREMISES else conjuncts_of(normalize(theorem.given))
        predicates = [_predicate(premise, self._signature.interpreted) for premise in premises]
        atoms = [f"`{self._say(p)}`" for p, own in zip(premises, predicates, strict=True) if own]
        choices = [f"an induction can be on {', '.join(atoms)}"] if atoms else []
        words = [word[0] for word in _words(source.text)]
        while words[0] == "(" and words[-1] == ")" and words[2:]:
            words = words[1:-1]
        name = words[0] if len(words) == 1 and re.fullmatch(f"{NAME_PART}+", words[0]) else None
        if name is None:
            shapes, wanted = list(map(_shape, premises)), _shape(normalize(self._read(source)))
            if wanted not in shapes:
                raise ParseError(f"this is no premise of `{theorem.name}`", place, choices)
            if predicates[shapes.index(wanted)] is None:
                raise ParseError(_ATOMS_ONLY, place, choices)
            return Hint(premise=shapes.index(wanted))
        if is_variable(name) and name not in constants:
            if name not in theorem.universal:
                advice = did_you_mean(name, [own for own in theorem.universal if " " not in own])
                message = f"`{name}` is no universal variable of `{theorem.name}`{advice}"
                raise ParseError(message, place, choices)
            return Hint(variable=name)
        if name not in predicates:
            message = f"no premise of `{theorem.name}` is an atom of `{name}`"
            raise ParseError(message + did_you_mean(name, filter(None, predicates)), place, choices)
        if predicates.count(name) > 1:
            message = f"several premises of `{theorem.name}` have `{name}`; write one out in full"
            raise ParseError(message, place, choices)
        return Hint(premise=predicates.index(name))
