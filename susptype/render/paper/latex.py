"""A language, its proofs and its derivations in LaTeX, by the macros of `macros.tex`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from itertools import groupby

from susptype.hoas.printing import Role
from susptype.judgments.phrases import Reference
from susptype.proofs.results import Outcome
from susptype.render.latex import word
from susptype.render.paper.language import Sheet
from susptype.render.paper.names import WORD, variable_of
from susptype.render.paper.notation import Figure
from susptype.render.paper.prose import Claim, Code, Line, RuleName, Span
from susptype.render.paper.setting import Formula, Token
from susptype.render.symbols import INFIX, accented, symbol

#: A line may break after this many characters that have no space among them.
_RUN = 24
#: A rule with more characters or premises than these may not fit on a page, so it is set as text.
_FIGURE, _PREMISES = 1200, 24
#: The deepest line of a proof is indented by this many ems.
_INDENT = 12
#: Symbols as people type them in ASCII.
_TYPED = {
    "->": "→", "-->": "⟶", "=>": "⇒", "==>": "⟹", "<-": "←", "|->": "↦", "~>": "⇝", "|-": "⊢",
    "-o": "⊸", "/\\": "∧", "\\/": "∨",
}  # fmt: skip
#: Where the typewriter font has the quotes that a shell takes.
_UPRIGHT = {"'": 13, "`": 18}
_INFIX = {mark: mark for mark in ":=<>+-*"} | INFIX
#: In a template: a word, a run of marks with a space on each side, some spaces, or one character.
_SYNTAX = re.compile(
    rf"(?P<word>{WORD.pattern})| +(?P<infix>-o|[^\w\s()\[\]{{}}⟨⟩⟦⟧]{{1,4}}[*+]?) +|(?P<space>\s+)"
    r"|-->|->|.",
    re.DOTALL,
)


def _chunks(text: str) -> list[str]:
    return [text[start : start + _RUN] for start in range(0, len(text), _RUN)]


def _name(text: str, font: str) -> str:
    chunks = (word(chunk, font).replace("-", r"\mbox{-}") for chunk in _chunks(text))
    return "\\allowbreak\n".join(chunks)


def _symbols(text: str) -> str:
    """TeX adds no space of its own to these, since a template says where the spaces are."""
    marks = _TYPED.get(text, text)
    return "".join(f"{{{c}}}" if c in ":=+-*,;!?" else symbol(c) for c in marks)


def _infix(mark: str) -> str:
    """A star or a plus after an arrow, as in `⟶*`, is raised."""
    if usual := _INFIX.get(_TYPED.get(mark, mark)):
        return usual.strip()
    if mark[-1] in "*+" and (arrow := INFIX.get(_TYPED.get(mark[:-1], mark[:-1]))):
        return f"{arrow.strip()}^{{{mark[-1]}}}"
    return rf"\mathrel{{{_symbols(mark)}}}"


def _syntax(piece: re.Match[str]) -> str:
    if piece["word"]:
        return _name(piece["word"], "mathsf")
    if piece["infix"]:
        return f" {_infix(piece['infix'])} "
    return "~" if piece["space"] else _symbols(piece[0])


def _identifier(token: Token) -> str:
    text, role, is_verbatim = token
    if text.startswith('"'):
        return "\\allowbreak\n".join(rf"\mbox{{{code(chunk)}}}" for chunk in _chunks(text))
    if role is Role.CONSTANT:
        return (
            text
            if text.isascii() and text.isdigit() and len(text) <= _RUN
            else _name(text, "mathsf")
        )
    if text == "_":
        return r"\underline{\ \,}"
    stem, subscript, primes = variable_of(text, is_verbatim)
    shown = (
        symbol(stem).strip()
        if len(stem) == 1 and unicodedata.category(stem) != "Lm"
        else _name(stem, "mathit")
    )
    if subscript:
        shown += f"_{{{subscript if subscript.isascii() else word(subscript)}}}"
    shown += "'" * primes
    return shown + " " if shown[-1].isalpha() and len(shown) > 1 else shown


def _pieces(formula: Formula) -> Iterator[tuple[str, str]]:
    """Each is some text, and its LaTeX."""
    for token in formula.tokens:
        text = unicodedata.normalize("NFC", token.text)
        if token.role is Role.SYNTAX:
            yield from ((piece[0], _syntax(piece)) for piece in _SYNTAX.finditer(text))
        else:
            yield text, _identifier(token._replace(text=text))


def math(formula: Formula) -> str:
    pieces, run, width = [], 0, 0
    for text, typeset in _pieces(formula):
        run = 0 if text.startswith(" ") else run + len(text)
        if run > _RUN:
            pieces.append(r"\allowbreak ")
            run = len(text)
        if width > 200:  # TeX reads its input by the line
            pieces.append("%\n")
            width = 0
        pieces.append(typeset)
        width += len(text)
    return "".join(pieces)


def _character(character: str) -> str:
    if character.isascii() and (character.isalnum() or character in " .,;:()[]!?/'-+=*@"):
        return character
    return accented(character) or rf"\ensuremath{{{symbol(character)}}}"


def text(words: str) -> str:
    """Plain words. A long one may break anywhere."""
    pieces = re.split(r"(\s+)", unicodedata.normalize("NFC", words))
    return "".join(
        " " if piece.isspace() else "\\allowbreak\n".join(map(_inert, _chunks(piece)))
        for piece in pieces
    )


def _inert(words: str) -> str:
    return re.sub(r"-(?=-)", "-{}", "".join(map(_character, words)))


def code(words: str) -> str:
    """The typewriter font has every character of ASCII, at its own code."""

    def typed(c: str) -> str:
        if c in _UPRIGHT:
            return rf"\symbol{{{_UPRIGHT[c]}}}"
        return rf"\symbol{{{ord(c)}}}" if c in '\\{}_^~#$%&<>|"' else _character(c)

    pieces = (_chunks(piece) for piece in unicodedata.normalize("NFC", words).split(" "))
    runs = ("\\allowbreak\n".join("".join(map(typed, c)) for c in chunks) for chunks in pieces)
    return "\\texttt{" + "\\ ".join(runs) + "}"


def inline(formula: Formula) -> str:
    return rf"\suspmath{{{math(formula)}}}"


def _span(span: Span) -> str:
    if isinstance(span, Formula):
        return inline(span)
    if isinstance(span, Code):
        return code(span.text)
    if isinstance(span, RuleName):
        return rf"\textsc{{{text(span.name)}}}"
    if isinstance(span, Reference):
        return code(span.name) if span.text.startswith("`") else text(span.text)
    return text(span)


def spans(parts: Sequence[Span]) -> str:
    """A hypothesis stays on the line of its number."""
    shown = list(map(_span, parts))
    if isinstance(parts[0] if parts else None, Reference) and shown[1:2] == [" "]:
        shown[1] = "~"
    return "".join(shown)


def _fits(figure: Figure) -> bool:
    length = sum(len(str(formula)) for formula in (*figure.premises, figure.conclusion))
    return length + 3 * len(figure.name or "") <= _FIGURE and len(figure.premises) <= _PREMISES


def _figure(figure: Figure) -> str:
    name = text(figure.name or "")
    if _fits(figure):
        above = "\n   \\suspand ".join(map(math, figure.premises))
        return f"$\\susprule{{{name}}}\n  {{{above}}}\n  {{{math(figure.conclusion)}}}$"
    first = (rf"\textsc{{{name}}}: " if name else "") + inline(figure.conclusion)
    lines = [rf"\suspline{{0}}{{{first}{', if:' if figure.premises else ''}}}"]
    return "\n".join([*lines, *(rf"\suspline{{2}}{{{inline(p)}}}" for p in figure.premises)])


def figures(rules: Iterable[Figure]) -> str:
    return "\\suspfigures{%\n" + "\\suspgap\n".join(map(_figure, rules)) + "}"


def _is_fact(line: Line) -> bool:
    """Whether it only states an equation or a hypothesis."""
    return bool(line.spans) and isinstance(line.spans[0], Formula | Reference)


def _lines(lines: Iterable[Line]) -> Iterator[str]:
    """Facts that follow one another share a paragraph."""
    for (depth, are_facts), group in groupby(lines, lambda line: (line.depth, _is_fact(line))):
        indent = min(depth + 1, _INDENT)
        if are_facts:
            facts = ",\\quad\n  ".join(spans(line.spans) for line in group)
            yield rf"\suspline{{{indent}}}{{{facts}}}"
            continue
        for line in group:
            if line.figures:
                yield r"\medskip"
            yield rf"\suspline{{{indent}}}{{{spans(line.spans)}}}"
            for figure in line.figures:
                yield f"\\suspcase{{{indent + 2}}}{{{_figure(figure)}}}"


def claims(stated: Iterable[Claim]) -> Iterator[str]:
    """Only what has been proved is called a theorem and given a proof, once there is a verdict."""
    for claim in stated:
        name = text(claim.name)
        if claim.verdict in (None, Outcome.PROVED):
            heading = f"{claim.word} ({name})."
        else:
            heading = f"{claim.verdict.capitalize()} ({name})."
        yield rf"\suspclaim{{{heading}}}{{{spans(claim.statement)}}}"
        if claim.verdict is Outcome.PROVED:
            yield r"\nobreak\smallskip\suspline{0}{\emph{Proof.}}\nobreak"
        yield from _lines(claim.lines)
        if claim.verdict is Outcome.PROVED:
            yield r"\nobreak\suspline{0}{\hfill$\square$}"
        yield ""


def language(sheet: Sheet) -> Iterator[str]:
    if sheet.grammar or sheet.empty_kinds:
        yield r"\subsection*{Syntax}"
    for kind, alternatives in sheet.grammar:
        listed = "\n  \\suspor ".join(map(math, alternatives))
        yield rf"\suspkind{{{math(kind)}}}{{{listed}}}"
    if sheet.empty_kinds:
        yield rf"\suspline{{0}}{{{spans(sheet.empty_kinds)}}}"
    if sheet.judgments:
        yield "\n\\subsection*{Rules}"
    for form, rules in sheet.judgments:
        if form is not None:
            yield rf"\suspjudgment{{{math(form)}}}"
        yield figures(rules) if rules else r"\suspfigures{This judgment has no rules.}"
        yield ""
    if sheet.claims:
        yield r"\subsection*{Theorems}"
    yield from claims(sheet.claims)


def document(title: str, body: Iterable[str], is_fragment: bool) -> str:
    """A fragment is the macros and the `body`, for `\\input`."""
    macros = files("susptype.render.paper").joinpath("macros.tex").read_text("utf-8")
    if is_fragment:
        return "\n".join([macros, *body]).rstrip()
    start = [
        r"\documentclass{article}",
        r"\usepackage{amsmath,amssymb,graphicx}",
        r"\usepackage[margin=22mm]{geometry}",
        macros,
        r"\begin{document}",
        rf"\section*{{\raggedright {text(title)}}}",
    ]
    return "\n".join([*start, *body, r"\end{document}"])
