"""How terms, derivations, traces and modules look in Jupyter. Nothing here needs the network."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

from susptype.reduce.reduction import Trace
from susptype.render import latex as tex
from susptype.render.text import Style, derivation_lines
from susptype.support.errors import LimitExceeded, SusptypeError
from susptype.syntax.node import Node
from susptype.syntax.printer import brief, describe_result
from susptype.typing.derivation import Derivation

if TYPE_CHECKING:
    from susptype.formats.module import Module

_LENGTH = 200_000
_TOO_LARGE = "too large to display"


def _code(text: str, start: int = 0, end: int = 0) -> str:
    marked = f"<mark>{escape(text[start:end])}</mark>" if end else ""
    # The class keeps the notebook's mathematics renderer away from a `$` in a name.
    return f'<code class="tex2jax_ignore">{escape(text[:start])}{marked}{escape(text[end:])}</code>'


def _trace_html(trace: Trace, style: Style) -> str:
    cell = '<td style="text-align: left">{}</td>'
    rows = []
    for step in trace.steps:
        kept = describe_result(step.derivation.result) if step.derivation else ""
        rows.append(
            [_code(*style.marked(step.source, step.position)), _code(step.rule), _code(kept)]
        )
    final = describe_result(trace.typing.result) if trace.typing else ""
    rows.append([_code(style.show(trace.result)), "", _code(final)])
    body = "".join(f"<tr>{''.join(map(cell.format, row))}</tr>" for row in rows)
    return f"<table><tr><th>term</th><th>rule</th><th>type kept</th></tr>{body}</table>"


def html(value: Node | Derivation | Trace) -> str:
    style = Style(max_length=_LENGTH)
    try:
        if isinstance(value, Node):
            return _code(brief(value, _LENGTH))
        if isinstance(value, Derivation):
            return f"<pre>{escape(chr(10).join(derivation_lines(value, style)))}</pre>"
        return _trace_html(value, style)
    except LimitExceeded:
        return f"<em>{_TOO_LARGE}</em>"


def module_html(module: Module) -> str | None:
    """What `typeset` shows. For a module that it refuses, the notebook shows the `repr`."""
    from susptype.render.paper import html as paper
    from susptype.render.paper.language import whole_sheet

    try:
        return f"<style>{paper.style()}</style>{paper.language(whole_sheet(module)[0])}"
    except SusptypeError:
        return None


def latex(value: Node | Derivation | Trace) -> str:
    style = Style(max_length=_LENGTH)
    try:
        if isinstance(value, Node):
            body = tex.math(value, style)
        elif isinstance(value, Derivation):
            body = tex.derivation_math(value, style) or tex.aligned(
                tex.derivation_rows(value, style)
            )
        else:
            body = tex.aligned(tex.trace_rows(value.steps, value.result, style))
    except LimitExceeded:
        body = tex.word(_TOO_LARGE, "mathrm")
    return f"$\\displaystyle {body}$"
