"""LaTeX views. They need `amsmath` and `amssymb` at most, so MathJax shows them too."""

from __future__ import annotations

import re
from collections.abc import Sequence

from susptype.reduce.step import Step
from susptype.render.text import Style, judgment_parts, preorder
from susptype.syntax.node import Node
from susptype.typing.derivation import Derivation

_TOKEN = re.compile(
    r"(sigma|phi)\^(\d+)(?:_(\d+))?|[$?]?'(?:[^'\\]|\\.)*'|[^\W\d][\w']*|\[\[|\]\]|\{\{|\}\}|::|->|\|>\d*|#?\d+|."
)
_SYMBOLS = {
    "[[": r"[\![", "]]": r"]\!]", "{{": r"\{\!\!\{", "}}": r"\}\!\!\}", "::": "::", "->": r"\to ",
    "\\": r"\lambda ", " ": r"\,", "^": r"{\uparrow}", "?": "{?}", "<": r"\langle ",
    ">": r"\rangle ", ":": "{:}",
}  # fmt: skip
_ESCAPES = {
    "_": r"\_", "#": r"\#", "$": r"\$", "%": r"\%", "&": r"\&", "{": r"\{", "}": r"\}", " ": r"\ ",
    "\\": r"\backslash ", "^": r"\hat{\ }", "~": r"{\sim}", "'": "{}'", "`": r"\grave{\ }",
    '"': "{}''", "<": r"{<}", ">": r"{>}",
}  # fmt: skip

#: TeX cannot set a box much wider than this many characters, or nest much deeper than this.
_LINE = 90
_TREE_JUDGMENTS = 60
_TREE_WIDTH = 600


def word(text: str, font: str = "mathit") -> str:
    """A name, with every character inert. One outside ASCII is written as its code point."""
    inert = (
        _ESCAPES.get(c, c) if " " <= c <= "~" else rf"\langle U{{+}}{ord(c):04X}\rangle "
        for c in text
    )
    return rf"\{font}{{{''.join(inert)}}}"


def _token(match: re.Match[str]) -> str:
    text = match[0]
    if match[1]:
        return (
            rf"\sigma^{{{match[2]}}}"
            if match[1] == "sigma"
            else rf"\varphi^{{{match[2]}}}_{{{match[3]}}}"
        )
    if text.startswith("|>"):
        return rf"\triangleright_{{{text[2:]}}}"
    if text in _SYMBOLS:
        return _SYMBOLS[text]
    return text if text in "(),.[]/" or (text.isdecimal() and text.isascii()) else word(text)


def math(text: str) -> str:
    """The notation, as mathematics."""
    return _TOKEN.sub(_token, text)


def _rows(text: str, start: int = 0, end: int = 0) -> list[str]:
    """`text` as lines of mathematics, with `text[start:end]` underlined."""
    rows, row, width, inside = [], "", 0, False
    for match in _TOKEN.finditer(text):
        if inside and match.start() >= end:
            row, inside = row + "}", False
        if width > _LINE and match[0] == " ":
            rows.append(row + "}" * inside)
            row, width = r"\qquad " + r"\underline{" * inside, 0
        if not inside and start <= match.start() < end:
            row, inside = row + r"\underline{", True
        row, width = row + _token(match), width + len(match[0])
    return [*rows, row + "}" * inside]


def _judgment(d: Derivation, style: Style) -> str:
    context, subject, relation, result = judgment_parts(d, style)
    return rf"{math(context)} \vdash {math(subject)} \mathrel{{{math(relation)}}} {math(result)}"


def derivation_math(derivation: Derivation, style: Style) -> str | None:
    """A derivation as nested fractions, or None if it is too large to set that way."""
    if derivation.subject.size > _TREE_JUDGMENTS:
        return None
    done: list[tuple[str, int]] = []
    for _, d in reversed(list(preorder(derivation))):
        premises = [done.pop() for _ in d.premises]
        above = r" \quad ".join(text for text, _ in premises)
        width = max(len("".join(judgment_parts(d, style))), sum(w + 2 for _, w in premises)) + 6
        done.append(
            (rf"\dfrac{{{above}}}{{{_judgment(d, style)}}}\,{word(d.rule, 'mathsf')}", width)
        )
    return done[0][0] if done[0][1] <= _TREE_WIDTH else None


def derivation_rows(derivation: Derivation, style: Style) -> list[tuple[str, str]]:
    """A derivation as a list: each judgment's depth and rule, and the judgment."""
    rows = []
    for depth, d in preorder(derivation):
        context, subject, relation, result = judgment_parts(d, style)
        lines = _rows(context)
        lines[-1] += r" \vdash "
        rest = _rows(f"{subject} {relation} {result}")
        if len(context) + len(subject) + len(result) < _LINE:
            rest[0] = lines.pop() + rest[0]
        label = rf"{depth}\ {word(d.rule, 'mathsf')}"
        rows += [(label if n == 0 else "", line) for n, line in enumerate(lines + rest)]
    return rows


def trace_rows(steps: Sequence[Step], result: Node, style: Style) -> list[tuple[str, str]]:
    """Each term with its redex underlined, and before it the rule that gave it."""
    rows, arrow = [], ""
    for step in [*steps, None]:
        marked = style.marked(step.source, step.position) if step else style.marked(result, None)
        rows += [(arrow if n == 0 else "", line) for n, line in enumerate(_rows(*marked))]
        arrow = rf"\to_{{{word(step.rule, 'mathsf')}}}" if step else ""
    return rows


def aligned(rows: Sequence[tuple[str, str]]) -> str:
    lines = " \\\\\n".join(rf"{{{label}}}\; & {line}" for label, line in rows)
    return f"\\begin{{aligned}}\n{lines}\n\\end{{aligned}}"


def _document(body: str) -> str:
    return (
        "\\documentclass{article}\n\\usepackage{amsmath,amssymb,graphicx}\n"
        "\\usepackage[landscape,margin=15mm]{geometry}\n\\pagestyle{empty}\n"
        f"\\setlength{{\\parindent}}{{0pt}}\n\\begin{{document}}\n{body}\n\\end{{document}}"
    )


def rows_document(rows: Sequence[tuple[str, str]], caption: str = "") -> str:
    """One paragraph a row, so that pages break and TeX holds little in memory."""
    lines = [
        rf"\makebox[9em][r]{{${{{label}}}$\quad}}${line}$\par\smallskip" for label, line in rows
    ]
    return _document("\n".join([*lines, rf"\medskip ${math(caption)}$"] if caption else lines))


def derivation_document(derivation: Derivation, style: Style) -> str:
    fractions = derivation_math(derivation, style)
    if fractions is None:
        return rows_document(derivation_rows(derivation, style))
    fit = r"\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi"
    return _document(f"\\sbox0{{${fractions}$}}\n{fit}")
