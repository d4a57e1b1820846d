"""`susptype graph`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from susptype.cli import options
from susptype.cli.console import Console, write_file
from susptype.reduce.graph import reduction_graph
from susptype.render.dot import dot, svg
from susptype.support.errors import Limit, exceeded
from susptype.support.limits import MAX_GRAPH

EXAMPLES = [r"'(\x. x) ((\y. y) a)'", r"--no-merge '(\. (\. ?X) a) b'"]


def configure(parser: ArgumentParser) -> None:
    options.add_term(parser)
    options.add_rule_selection(parser)
    options.add_number(parser, "--max-nodes", MAX_GRAPH, "the most terms to draw", 1)
    parser.add_argument(
        "--svg", metavar="FILE", help="write SVG, by Graphviz, instead of printing DOT"
    )
    options.add_output(parser)


def run(args: Namespace, console: Console) -> int:
    given = options.Input(args, console)
    start = given.expression(args.term)
    if given.signature is not None or given.context is not None:
        given.typing(start)
    graph = reduction_graph(start, given.rules(args), args.max_nodes)
    if args.svg:
        write_file(args.svg, svg(dot(graph, console.style.show)) + "\n", args.force)
    elif not console.json:
        console.print(dot(graph, console.style.show))
    record = {
        "nodes": [console.style.show(node) for node in graph.nodes] if console.json else [],
        "edges": [{"from": a, "rule": rule, "to": b} for a, rule, b in graph.edges],
        "normal": graph.normal,
        "cut": graph.cut,
    }
    if graph.cut:
        message = f"the graph is cut at the limit of {args.max_nodes:,} terms"
        return console.fail(exceeded(Limit.NODES, message), **record)
    return console.finish(0, **record)
