"""Reduction graphs for Graphviz."""

from __future__ import annotations

import shutil
import subprocess
import textwrap
from collections.abc import Callable, Mapping
from typing import NamedTuple

from susptype.reduce.graph import Graph, N, R
from susptype.support.errors import LimitExceeded, UsageError
from susptype.support.excerpts import printable

_SECONDS = 60


class Remark(NamedTuple):
    """A `text` below a term, and the `colour` of both."""

    text: str
    colour: str


def _label(*texts: str) -> str:
    short = (text[:2000] + "..." if len(text) > 2000 else text for text in texts)
    lines = [line for text in short for line in textwrap.wrap(printable(text), 60)]
    escaped = (x.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for x in lines)
    return '"' + "\\n".join(escaped) + '"'


def dot(
    graph: Graph[N, R],
    show: Callable[[N], str],
    name: Callable[[R], str] = str,
    remarks: Mapping[int, Remark] | None = None,
) -> str:
    """Normal forms have a double border. Terms with reducts beyond the bound are dashed."""
    lines = [
        "digraph reductions {",
        '  node [shape=box, style=rounded, fontname="monospace", fontsize=11];',
        '  edge [fontname="sans-serif", fontsize=10];',
    ]
    marks = dict.fromkeys(graph.cut, ', style="rounded,dashed"')
    marks |= dict.fromkeys(graph.normal, ', peripheries=2, color="darkgreen"')
    for number, node in enumerate(graph.nodes):
        texts, mark = [show(node)], marks.get(number, "")
        if remarks and number in remarks:
            text, colour = remarks[number]
            texts.append(text)
            mark += f', penwidth=2, color="{colour}", fontcolor="{colour}"'
        lines.append(f"  n{number} [label={_label(*texts)}{mark}];")
    lines += [f"  n{a} -> n{b} [label={_label(name(rule))}];" for a, rule, b in graph.edges]
    return "\n".join([*lines, "}"])


def svg(source: str) -> str:
    program = shutil.which("dot")
    if program is None:
        raise UsageError("SVG needs Graphviz, and `dot` is not on the PATH")
    try:
        done = subprocess.run(
            [program, "-Tsvg"],
            input=source,
            capture_output=True,
            encoding="utf-8",
            timeout=_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise LimitExceeded(f"Graphviz took over {_SECONDS} seconds; lower --max-nodes") from None
    if done.returncode:
        raise UsageError(f"Graphviz failed: {done.stderr.strip()}")
    return done.stdout.rstrip("\n")
