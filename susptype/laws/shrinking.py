"""The smaller expressions to try in place of a counterexample to a law."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from susptype.laws.case import Finding
from susptype.laws.editing import edit, repaired
from susptype.reduce.step import same_sort
from susptype.support.errors import IllFormed, UsageError
from susptype.support.shrinking import shrunk
from susptype.syntax.node import Node
from susptype.syntax.terms import NIL, Const, Env, Index, Lam, Meta, Term, index
from susptype.syntax.walk import fold, metas, nodes, transform

_ATTEMPTS = 3_000
#: A variant may be ill-formed, or have numbers at which a form's own typing rule raises an error.
_UNBUILT = (IllFormed, UsageError)


def _simpler(node: Node) -> Iterator[Node]:
    """What might stand in for `node`."""
    if isinstance(node, Term):
        yield from (index(1), index(2))
    elif isinstance(node, Env):
        yield NIL
    yield from (child for child in node.children() if same_sort(node, child))
    if isinstance(node, Lam):
        yield from (Lam(node.body, node.name), Lam(node.body, None, node.annotation))
    if isinstance(node, Const):
        yield Const(node.name)
    parts = node.parts()
    for slot, part in enumerate(parts):
        if type(part) is not int:
            continue
        for step in _halves(part):
            with suppress(*_UNBUILT):
                yield repaired(node, [*parts[:slot], part - step, *parts[slot + 1 :]])


def _halves(number: int) -> list[int]:
    """What to take from a number: 1 from a small one, and first larger powers of 2 from others."""
    if number < 8:
        return [1] if number else []
    return [2**n for n in reversed(range(number.bit_length()))]


def _candidates(root: Node) -> Iterator[Node]:
    inside = list(nodes(root))
    yield from sorted(inside[1:], key=lambda node: node.size)
    for old in inside:
        for new in _simpler(old):
            with suppress(*_UNBUILT):
                yield edit(root, old, new)
    largest = max([0, *(part for node in inside for part in node.parts() if type(part) is int)])
    # Levels that must stay equal come down together.
    for floor, step in [
        *((n, n) for n in _halves(largest) if n > 1),
        *((n, 1) for n in range(1, 8)),
    ]:
        with suppress(*_UNBUILT):
            yield edit(root, None, None, floor, -step)


def _weight(root: Node) -> tuple[int, int]:
    def total(node: Node, below: list[int]) -> int:
        weight = sum(below) + sum(part for part in node.parts() if type(part) is int)
        if isinstance(node, Lam | Const):
            weight += sum(part is not None for part in node.parts()[1:])
        if not below and not isinstance(node, Index):
            weight += 2
        return weight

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
