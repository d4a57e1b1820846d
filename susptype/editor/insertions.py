"""Where the lemmas that `prove` has found or suggested go in a file's text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from susptype.judgments.interface import Theorem
from susptype.proofs.results import Lemma


class Insertion(NamedTuple):
    """The `lines` go before the line of this `number`, from 0, or else at the end of the text."""

    number: int
    lines: list[str]


def _line_of(theorem: Theorem) -> int:
    return theorem.location.line - 1 if theorem.location else 0


def _places(lines: Sequence[str], theorems: Sequence[Theorem], name: str) -> tuple[int, int]:
    """Above all that `and` joins to the theorem, and below its own last line and its hint."""
    first = own = [theorem.name for theorem in theorems].index(name)
    while theorems[first].is_joined:
        first -= 1
    start = _line_of(theorems[own])
    end = _line_of(theorems[own + 1]) if theorems[own + 1 :] else len(lines)
    further = (number for number in range(start, end) if lines[number].lstrip().startswith("%!"))
    return _line_of(theorems[first]), 1 + max(further, default=start)


def _units(lemmas: Sequence[Lemma]) -> list[list[Lemma]]:
    """Lemmas that are proved together stay together."""
    units: list[list[Lemma]] = []
    for lemma in lemmas:
        if lemma.is_companion or not lemma.line.startswith("%! and "):
            units.append([])
        units[-1].append(lemma)
    return units


def offers(
    lines: Sequence[str], theorems: Sequence[Theorem], name: str, lemmas: Sequence[Lemma]
) -> Iterator[tuple[str, list[Insertion]]]:
    """A title and an edit for each of the `lemmas` of the theorem `name`, and for all at once."""
    places = _places(lines, theorems, name)

    def edit(chosen: Sequence[Lemma]) -> list[Insertion]:
        both = (
            [own.line for own in chosen if own.is_companion == below] for below in (False, True)
        )
        return [Insertion(*pair) for pair in zip(places, both, strict=True) if pair[1]]

    units = _units(lemmas)
    if units[1:]:
        yield f"Insert all the lemmas for {name}", edit(lemmas)
    for unit in units:
        kind = "found" if unit[0].is_proved else "suggested"
        yield f"Insert the {kind} lemma {unit[0].line.split(maxsplit=2)[2]}", edit(unit)
