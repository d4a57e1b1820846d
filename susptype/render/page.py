"""A trace as one self-contained page."""

from __future__ import annotations

import json
from collections.abc import Sequence
from importlib.resources import files
from inspect import cleandoc, isroutine
from itertools import islice
from typing import Any

from susptype.reduce.rule import Rule, RuleSet
from susptype.reduce.step import Step
from susptype.render.layout import broken
from susptype.render.text import Style, judgments_of, tree
from susptype.syntax.node import Node
from susptype.syntax.printer import brief, brief_context, describe_result
from susptype.syntax.types import Type
from susptype.typing.derivation import Derivation

#: How many judgments of each step's derivation the page holds.
_JUDGMENTS = 40
#: The characters in a line of a term.
_WIDTH = 60


def _pieces(node: Node, position: Sequence[int] | None, style: Style) -> list[str]:
    text, start, end = style.marked(node, position)
    return broken(text, [start, end], _WIDTH)


def statement_of(rule: Rule) -> str:
    """The `statement` of the rule's function, or else its docstring, which by custom states it."""
    docstring = rule.function.__doc__ if isroutine(rule.function) else None
    return str(getattr(rule.function, "statement", None) or cleandoc(docstring or "")).replace(
        "\n\n", "   "
    )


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
    rules: RuleSet,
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
    statements = {rule.name: statement_of(rule) for rule in rules}
    data = {"frames": frames, "statements": statements, "outcome": outcome, "failed": failed}
    return stepping_page("trace", data)


def stepping_page(view: str, data: dict[str, Any], style: str = "") -> str:
    """A page that steps through the `frames` of `data`.

    The file that is named after `view` has the elements of a frame, and two functions: `draw` shows
    a frame, and `conclude` says how it all ends.
    """
    page, shared, elements = (
        files("susptype.render").joinpath(name).read_text("utf-8")
        for name in ("page.html", "page.css", f"{view}.html")
    )
    # With `<` escaped, no text in the data can end its script, or pass for a mark below.
    inert = json.dumps({"title": f"susptype {view}", **data}).replace("<", "\\u003c")
    page = page.replace("/*STYLE*/\n", shared).replace("/*DATA*/", inert)
    return page.replace("<!--VIEW-->\n", elements.replace("/*STYLE*/\n", style))
