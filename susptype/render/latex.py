"""LaTeX views. They need `amsmath` and `amssymb` at most, so MathJax shows them too."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from susptype.reduce.step import Step
from susptype.render.symbols import symbol
from susptype.render.text import Style, judgments_of
from susptype.syntax.context import Context
from susptype.syntax.node import Node
from susptype.syntax.printer import Spelling, pieces
from susptype.typing.derivation import Derivation
from susptype.typing.inference import least_level

#: The printer's punctuation.
_MARKS = {
    "[[": r"[\![", "]]": r"]\!]", "{{": r"\{\!\!\{", "}}": r"\}\!\!\}", " -> ": r"\,\to \,",
    "\\": r"\lambda ", " ": r"\,", "<": r"\langle ", ">": r"\rangle ", ":": "{:}", "#": r"\#",
    ", ": r",\,", ". ": r".\,", ", %d, %d, ": r",\,%d,\,%d,\,", ", %d) :: ": r",\,%d)\,::\,",
}  # fmt: skip

#: TeX cannot set a box much wider than this many characters, or nest much deeper than this.
_LINE = 90
_TREE_JUDGMENTS = 60
_TREE_WIDTH = 600


def word(text: str, font: str = "mathit") -> str:
    """A name, with every character inert."""
    return rf"\{font}{{{''.join(map(symbol, text))}}}"


class _Mathematics(Spelling):
    def name(self, text: str) -> str:
        return word(text)

    def mark(self, text: str) -> str:
        return _MARKS.get(text, text)

    def form(self, node: Any) -> list[str | tuple[int, bool]]:
        plain = [word(p) if isinstance(p, str) else p for p in node.layout()]
        own = node.layout(node.latex) if node.latex else plain
        # A piece of LaTeX must stand for each piece of text, so that their widths are known.
        return own if list(map(type, own)) == list(map(type, plain)) else plain


class _Formula(NamedTuple):
    """Pieces of mathematics, each with its plain text. Those in `marked` are underlined."""

    pieces: list[tuple[str, str]]
    marked: range = range(0)

    @property
    def width(self) -> int:
        return sum(len(plain) for _, plain in self.pieces)

    def __str__(self) -> str:
        return "".join(piece for piece, _ in self.pieces)


def _formula(node: Node, style: Style, position: Sequence[int] | None = None) -> _Formula:
    style.marked(node, position)  # counts the text against the limit on output
    operators = style.spelling.operators
    plain, start, end = pieces(node, position, style.names, Spelling(None, operators))
    typeset = pieces(node, position, style.names, _Mathematics(None, operators))[0]
    return _Formula(list(zip(typeset, plain, strict=True)), range(start, end))


def _entries(context: Context, style: Style) -> list[tuple[str, str]]:
    listed = [
        piece for entry in context for piece in [(r",\,", ", "), *_formula(entry, style).pieces]
    ]
    return listed[1:]


def _result(value: Node | Context, style: Style) -> list[tuple[str, str]]:
    if isinstance(value, Context):
        return [("[", "["), *_entries(value, style), ("]", "]")]
    return _formula(value, style).pieces


def math(value: Node | Context, style: Style) -> str:
    """A term, type or context, as mathematics."""
    return str(_Formula(_result(value, style)))


def _rows(formula: _Formula) -> list[str]:
    """`formula`, broken into lines at its spaces."""
    rows, row, width = [], "", 0
    for number, (piece, plain) in enumerate(formula.pieces):
        if number in formula.marked[:1]:
            row += r"\underline{"
        row += piece
        if number in formula.marked[-1:]:
            row += "}"
        width += len(plain)
        if width > _LINE and plain.endswith(" "):
            if number in formula.marked[:-1]:  # the underline goes on in the next row
                rows.append(row + "}")
                row = r"\qquad \underline{"
            else:
                rows.append(row)
                row = r"\qquad "
            width = 0
    return [*rows, row]


def _judgment(d: Derivation, style: Style) -> _Formula:
    level = "" if least_level(d.subject) is None else d.level
    relation = rf"\triangleright_{{{level}}}" if isinstance(d.result, Context) else "{:}"
    return _Formula(
        [
            *_entries(d.context, style),
            (r" \vdash ", " |- "),
            *_formula(d.subject, style).pieces,
            (rf" \mathrel{{{relation}}} ", " : "),
            *_result(d.result, style),
        ]
    )


def derivation_math(derivation: Derivation, style: Style) -> str | None:
    """A derivation as nested fractions, or None if it is too large to set that way."""
    if derivation.subject.size > _TREE_JUDGMENTS:
        return None
    done: list[tuple[str, int]] = []
    for _, d in reversed(list(judgments_of(derivation))):
        premises = [done.pop() for _ in d.premises]
        above = r" \quad ".join(text for text, _ in premises)
        judgment = _judgment(d, style)
        width = max(judgment.width, sum(w + 2 for _, w in premises)) + 6
        done.append((rf"\dfrac{{{above}}}{{{judgment}}}\,{word(d.rule, 'mathsf')}", width))
    return done[0][0] if done[0][1] <= _TREE_WIDTH else None


def derivation_rows(derivation: Derivation, style: Style) -> list[tuple[str, str]]:
    """A derivation as a list: each judgment's depth and rule, and the judgment."""
    rows = []
    for depth, d in judgments_of(derivation):
        label = rf"{depth}\ {word(d.rule, 'mathsf')}"
        rows += [
            (label if n == 0 else "", line) for n, line in enumerate(_rows(_judgment(d, style)))
        ]
    return rows


def trace_rows(steps: Sequence[Step], result: Node, style: Style) -> list[tuple[str, str]]:
    """Each term with its redex underlined, and before it the rule that gave it."""
    rows, arrow = [], ""
    for step in [*steps, None]:
        marked = _formula(step.source, style, step.position) if step else _formula(result, style)
        rows += [(arrow if n == 0 else "", line) for n, line in enumerate(_rows(marked))]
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
    """One paragraph a row, so that pages break and TeX holds little in memory.

    The `caption` is LaTeX already.
    """
    lines = [
        rf"\makebox[9em][r]{{${{{label}}}$\quad}}${line}$\par\smallskip" for label, line in rows
    ]
    return _document("\n".join([*lines, rf"\medskip ${caption}$"] if caption else lines))


def derivation_document(derivation: Derivation, style: Style) -> str:
    fractions = derivation_math(derivation, style)
    if fractions is None:
        return rows_document(derivation_rows(derivation, style))
    fit = r"\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi"
    return _document(f"\\sbox0{{${fractions}$}}\n{fit}")
