"""The smaller expressions to try in place of a counterexample to a law."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from susptype.laws.case import Finding
from susptype.laws.editing import edit, repaired
from susptype.reduce.step import same_sort
from susptype.support.errors import IllFormed
from susptype.support.shrinking import shrunk
from susptype.syntax.node import Node
from susptype.syntax.terms import NIL, Env, Index, Meta, Term, index
from susptype.syntax.walk import fold, metas, nodes, transform

_ATTEMPTS = 3_000


def _simpler(node: Node) -> Iterator[Node]:
    """What might stand in for `node`."""
    yield from [index(1), index(2)] if isinstance(node, Term) else [NIL] * isinstance(node, Env)
    yield from (child for child in node.children() if same_sort(node, child))
    parts = node.parts()
    for slot, part in enumerate(parts):
        if type(part) is int and part:
            with suppress(IllFormed):
                yield repaired(node, [*parts[:slot], part - 1, *parts[slot + 1 :]])


def _candidates(root: Node) -> Iterator[Node]:
    inside = list(nodes(root))
    yield from sorted(inside[1:], key=lambda node: node.size)
    for old in inside:
        yield from (edit(root, old, new) for new in _simpler(old))
    for floor in range(1, 8):  # levels that must stay equal come down together
        with suppress(IllFormed):
            yield edit(root, None, None, floor)


def _weight(root: Node) -> tuple[int, int]:
    def total(node: Node, below: list[int]) -> int:
        numbers = sum(part for part in node.parts() if type(part) is int)
        return sum(below) + numbers + (2 if not below and not isinstance(node, Index) else 0)

    return root.size, fold(root, total)


def _tidy(root: Node) -> Node:
    names = {meta: "XYZ"[n] if n < 3 else f"X{n}" for n, meta in enumerate(metas(root))}
    return transform(root, lambda n: Meta(names[n], n.graftable) if isinstance(n, Meta) else n)


def shrink(finding: Finding, retry: Callable[[Node], Finding | None]) -> Finding:
    """`retry` gives the same law's finding on another expression, if there is one."""

    def lighter(found: Finding) -> Iterator[Node]:
        weight = _weight(found.subject)
        return (node for node in _candidates(found.subject) if _weight(node) < weight)

    finding = shrunk(finding, lighter, retry, lambda found: _weight(found.subject), _ATTEMPTS)
    return retry(_tidy(finding.subject)) or finding
