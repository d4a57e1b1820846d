"""Smaller values to try for a variable of a counterexample."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice

from susptype.proofs.counterexamples.filling import INTEGER, Filler
from susptype.proofs.counterexamples.result import Instance, size_of
from susptype.proofs.logic.tuning import TUNING
from susptype.reduce.place import Place
from susptype.syntax.node import Node
from susptype.syntax.shapes import spine
from susptype.syntax.terms import App, Const, Lam, Meta, Term, index
from susptype.syntax.types import TypeCon
from susptype.syntax.walk import nodes, preorder, transform


def _number(node: Node) -> int | None:
    return int(node.name) if isinstance(node, Const) and INTEGER.fullmatch(node.name) else None


def weight(instance: Instance) -> tuple[int, int]:
    numbers = (_number(node) or 0 for value in instance.values() for node in nodes(value))
    return size_of(instance), sum(2 * abs(number) + (number < 0) for number in numbers)


def _simpler(node: Node, leaves: list[Term]) -> Iterator[Node]:
    if number := _number(node):
        nearer = (0, abs(number), int(number / 2), number - number // abs(number))
        yield from (Const(str(other)) for other in nearer if other != number)
    elif isinstance(node, App):
        closed = [part for part in islice(nodes(node), TUNING.subterms) if not part.scope]
        parts = [*spine(node)[1], *closed, *leaves]
        if node.scope:
            parts.append(index(1))
        yield from (part for part in parts if part.size < node.size)


def smaller(value: Term, filler: Filler) -> list[Term]:
    """`value` with a part replaced by a simpler one, in one place or wherever it occurs."""
    kinds = [TypeCon(name) for name, arity in filler.signature.kinds.items() if not arity]
    leaves = [leaf for kind in kinds if kind.name != "o" for leaf in filler.inhabitants(kind)[:4]]
    results: dict[Node, None] = {}
    seen: set[Node] = set()
    places = [Place(value, None)]
    for place in islice(places, TUNING.places):
        node = place.node
        places += [place.down(slot) for slot in range(len(node.children()))]
        if place.parent and isinstance(place.parent.node, App) and not place.slot:
            continue
        for part in dict.fromkeys(_simpler(node, leaves)):
            results[Place(part, None, place.parent, place.slot).root().node] = None
            if node in seen and not node.scope and value.size <= 4 * TUNING.places:
                results[_everywhere(value, node, part)] = None
        seen.add(node)
    terms = (term for term in results if isinstance(term, Term))
    return sorted(terms, key=lambda term: term.size)


def _everywhere(value: Term, old: Node, new: Node) -> Term:
    return transform(value, lambda node: new if node == old else node)


def _arguments(term: Term) -> list[Term]:
    while isinstance(term, Lam):
        term = term.body
    return spine(term)[1]


def with_holes(value: Term) -> list[Term]:
    """`value`, or one of its arguments, with one or two of its parts left to be found again.

    That changes a term and the type that is written for it together.
    """
    results: dict[Term, None] = {}
    for whole in (value, *(arg for arg in _arguments(value) if not arg.scope and _arguments(arg))):
        below = islice(preorder(whole, _arguments), 1, TUNING.places)
        parts = list(dict.fromkeys(part for part in below if not part.scope and _arguments(part)))
        for chosen in (
            *combinations(parts[: TUNING.holes], 2),
            *combinations(parts[: TUNING.holes], 1),
        ):
            result = whole
            for number, part in enumerate(sorted(chosen, key=lambda part: -part.size)):
                result = _everywhere(result, part, Meta(str(number)))
            results[result] = None
    return sorted(results, key=lambda term: term.size)[: TUNING.holes**2]
