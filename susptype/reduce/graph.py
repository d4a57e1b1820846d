"""The graph of all reductions from one expression."""

from __future__ import annotations

from dataclasses import dataclass

from susptype.reduce.rule import RuleSet
from susptype.reduce.tracing import successors
from susptype.support.limits import MAX_GRAPH
from susptype.syntax.node import Node


@dataclass
class Graph:
    """Nodes are numbered from 0, the start. An edge is (from, rule, to)."""

    nodes: list[Node]
    edges: list[tuple[int, str, int]]
    normal: list[int]
    #: The nodes with a reduct that the bound has left out.
    cut: list[int]


def reduction_graph(start: Node, rules: RuleSet, max_nodes: int = MAX_GRAPH) -> Graph:
    """Explore breadth first, up to `max_nodes` expressions."""
    graph = Graph([start], [], [], [])
    numbers = {start: 0}
    for number, node in enumerate(graph.nodes):
        steps = successors(node, rules)
        edges: dict[tuple[int, str, int], None] = {}
        for step in steps:
            result = step.result
            if result not in numbers and len(numbers) < max_nodes:
                numbers[result] = len(numbers)
                graph.nodes.append(result)
            if result in numbers:
                edges[number, step.rule, numbers[result]] = None
            elif number not in graph.cut[-1:]:
                graph.cut.append(number)
        graph.edges += edges
        if not steps:
            graph.normal.append(number)
    return graph
