"""Reduction graphs for Graphviz."""

from __future__ import annotations

import shutil
import subprocess
import textwrap

from susptype.reduce.graph import Graph
from susptype.render.text import Style
from susptype.support.errors import LimitExceeded, UsageError
from susptype.support.excerpts import printable

_SECONDS = 60


def _label(text: str) -> str:
    if len(text) > 2000:
        text = text[:2000] + "..."
    lines = textwrap.wrap(printable(text), 60)
    escaped = (x.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for x in lines)
    return '"' + "\\n".join(escaped) + '"'


def dot(graph: Graph, style: Style) -> str:
    """Normal forms have a double border. Terms with reducts beyond the bound are dashed."""
    lines = [
        "digraph reductions {",
        '  node [shape=box, style=rounded, fontname="monospace", fontsize=11];',
        '  edge [fontname="sans-serif", fontsize=10];',
    ]
    marks = dict.fromkeys(graph.cut, ', style="rounded,dashed"')
    marks |= dict.fromkeys(graph.normal, ', peripheries=2, color="darkgreen"')
    for number, node in enumerate(graph.nodes):
        lines.append(f"  n{number} [label={_label(style.show(node))}{marks.get(number, '')}];")
    lines += [f"  n{a} -> n{b} [label={_label(rule)}];" for a, rule, b in graph.edges]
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
