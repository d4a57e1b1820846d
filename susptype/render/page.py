"""A trace as one self-contained page."""

from __future__ import annotations

import json
from collections.abc import Sequence
from importlib.resources import files
from itertools import islice
from typing import Any

from susptype.reduce.step import Step
from susptype.render.text import Style, judgments_of, tree
from susptype.syntax.node import Node
from susptype.syntax.printer import brief, brief_context, describe_result
from susptype.syntax.types import Type
from susptype.typing.derivation import Derivation

#: How many judgments of each step's derivation the page holds.
_JUDGMENTS = 40


def _pieces(node: Node, position: Sequence[int] | None, style: Style) -> list[str]:
    text, start, end = style.marked(node, position)
    return [text[:start], text[start:end], text[end:]]


def _typing(derivation: Derivation | None) -> dict[str, Any]:
    if derivation is None:
        return {}
    rows = []
    for depth, d in islice(judgments_of(derivation), _JUDGMENTS):
        relation = ":" if isinstance(d.result, Type) else f"▷{d.level}"
        judgment = f"{brief_context(d.context)} ⊢ {brief(d.subject, 70)} {relation}"
        rows.append((depth, f"{judgment} {describe_result(d.result)}   ({d.rule})"))
    more = derivation.subject.size - len(rows)
    return {
        "context": brief_context(derivation.context),
        "gives": not isinstance(derivation.result, Type),
        "type": describe_result(derivation.result),
        "derivation": "\n".join([*tree(rows), *([f"... and {more:,} more"] if more else [])]),
    }


def trace_page(
    steps: Sequence[Step],
    result: Node,
    derivation: Derivation | None,
    outcome: str,
    failed: bool,
    style: Style,
) -> str:
    """`derivation` is that of the first term; `outcome` says how the reduction ended."""
    frames: list[dict[str, Any]] = [
        {
            "before": _pieces(step.source, step.position, style),
            "after": _pieces(step.result, step.position, style),
            "rule": step.rule,
            "place": step.before.describe(),
            **_typing(step.before.derivation),
        }
        for step in steps
    ]
    final = steps[-1].after.root().derivation if steps else derivation
    frames.append({"before": _pieces(result, None, style), **_typing(final)})
    data = json.dumps({"frames": frames, "outcome": outcome, "failed": failed})
    template = files("susptype.render").joinpath("page.html").read_text(encoding="utf-8")
    return template.replace("/*DATA*/", data.replace("<", "\\u003c"))
