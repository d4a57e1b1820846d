"""A node as a flat list of rows, which is how it is pickled and how `repr` writes it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from susptype.syntax.node import Node


def flatten(root: Node) -> list[tuple[Any, list[Any], list[int]]]:
    """Rows of (class, arguments, which arguments are numbers of earlier rows)."""
    rows: list[tuple[Any, list[Any], list[int]]] = []
    numbers: dict[int, int] = {}
    todo = [root]
    while todo:
        node = todo[-1]
        parts = node.parts()
        missing = [p for p in parts if isinstance(p, Node) and id(p) not in numbers]
        if missing:
            todo.extend(missing)
            continue
        todo.pop()
        if id(node) not in numbers:
            numbers[id(node)] = len(rows)
            links = [i for i, part in enumerate(parts) if isinstance(part, Node)]
            arguments: list[Any] = [numbers[id(p)] if isinstance(p, Node) else p for p in parts]
            rows.append((type(node), arguments, links))
    return rows


def unflatten(rows: list[tuple[Callable[..., Node], list[Any], list[int]]]) -> Node:
    nodes: list[Node] = []
    for build, parts, links in rows:
        nodes.append(build(*[nodes[p] if i in links else p for i, p in enumerate(parts)]))
    return nodes[-1]


def as_python(root: Node) -> str:
    if root.size > 1000:
        return f"<{type(root).__name__} of {root.size} nodes>"
    texts: list[str] = []
    for cls, parts, links in flatten(root):
        shown = [texts[p] if i in links else repr(p) for i, p in enumerate(parts)]
        while shown and shown[-1] in ("None", "False"):
            shown.pop()
        texts.append(f"{cls.__name__}({', '.join(shown)})")
    return texts[-1]
