"""The graph of all reductions from one expression."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from susptype.reduce.rule import RuleSet
from susptype.reduce.tracing import successors
from susptype.support.limits import MAX_GRAPH
from susptype.syntax.node import Node

N = TypeVar("N", bound=Node)
#: What says by which rule a step is made.
R = TypeVar("R", bound=Hashable)


@dataclass
class Graph(Generic[N, R]):
    """Nodes are numbered from 0, the start. An edge is (from, rule, to)."""

    nodes: list[N]
    edges: list[tuple[int, R, int]]
    normal: list[int]
    #: The nodes with a reduct that the bound has left out.
    cut: list[int]


def explored(
    start: N, steps_from: Callable[[N], Sequence[tuple[R, N]]], max_nodes: int
) -> Graph[N, R]:
    """Explore breadth first, up to `max_nodes` expressions. A step is a rule and its result."""
    graph = Graph[N, R]([start], [], [], [])
    numbers = {start: 0}
    for number, node in enumerate(graph.nodes):
        steps = steps_from(node)
        edges: dict[tuple[int, R, int], None] = {}
        for rule, result in steps:
            if result not in numbers and len(numbers) < max_nodes:
                numbers[result] = len(numbers)
                graph.nodes.append(result)
            if result in numbers:
                edges[number, rule, numbers[result]] = None
            elif number not in graph.cut[-1:]:
                graph.cut.append(number)
        graph.edges += edges
        if not steps:
            graph.normal.append(number)
    return graph


def reduction_graph(start: Node, rules: RuleSet, max_nodes: int = MAX_GRAPH) -> Graph[Node, str]:
    def steps_from(node: Node) -> list[tuple[str, Node]]:
        return [(step.rule, step.result) for step in successors(node, rules)]

    return explored(start, steps_from, max_nodes)
