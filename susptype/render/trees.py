"""Self-contained pages: a language, and proofs and derivations as trees that fold."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from itertools import count

from susptype.judgments.answers import Answer
from susptype.judgments.phrases import Reference
from susptype.render.paper import html
from susptype.render.paper.language import Sheet
from susptype.render.paper.notation import Notation
from susptype.render.paper.prose import Claim, Line, RuleName, Span, answer_of, derivation_of

#: A tree with more lines than this starts folded. Deeper lines are indented no further.
_UNFOLDED, _INDENT = 40, 30


class _Links:
    """Gives each statement and hypothesis an `id`, and links a reference to the latest one."""

    def __init__(self, claims: Sequence[Claim], sheet: Sheet | None) -> None:
        self._numbers = count(1)
        self.targets = {claim.name: f"at-{next(self._numbers)}" for claim in claims}
        judgments = sheet.judgments if sheet else ()
        self._rules = {rule.location for _, rules in judgments for rule in rules}

    def span(self, part: Span) -> str:
        shown = html.span(part)
        if isinstance(part, Reference) and part.is_origin:
            self.targets[part.name] = f"at-{next(self._numbers)}"
            return f'<span id="{self.targets[part.name]}">{shown}</span>'
        if isinstance(part, Reference) and part.name in self.targets:
            return f'<a href="#{self.targets[part.name]}">{shown}</a>'
        if isinstance(part, RuleName) and part.location in self._rules:
            return f'<a href="#{html.anchor_of(part.location)}">{shown}</a>'
        return shown


def _rows(lines: Sequence[Line], links: _Links) -> Iterator[str]:
    """The rows are siblings, since a browser nests elements less deeply than a derivation may."""
    for number, line in enumerate(lines):
        toggle = ""
        if number + 1 < len(lines) and lines[number + 1].depth > line.depth:
            is_open = len(lines) <= _UNFOLDED or number == 0
            toggle = f'<button aria-label="Fold" aria-expanded="{str(is_open).lower()}"></button>'
        words = "".join(map(links.span, line.spans))
        if line.note:
            words += f"<small>{''.join(map(links.span, line.note))}</small>"
        if line.figures:
            words += f'<div class="figures">{" ".join(map(html.figure, line.figures))}</div>'
        place = f'data-depth="{line.depth}" style="--depth: {min(line.depth, _INDENT)}"'
        yield f'<div class="row" {place}>{toggle}{words}</div>'


def _page(title: str, body: Iterable[str], has_trees: bool) -> str:
    folder = files("susptype.render")
    page = folder.joinpath("trees.html").read_text("utf-8")
    start, end = page.split("<!--BODY-->")
    styles = folder.joinpath("page.css").read_text("utf-8") + html.style()
    start = start.replace("/*STYLE*/\n", styles).replace(
        "data-hidden", "" if has_trees else "hidden"
    )
    return start.replace("<!--TITLE-->", html.text(title)) + "\n".join(body) + end


def language_page(title: str, sheet: Sheet) -> str:
    return _page(title, [html.language(sheet)], has_trees=False)


def proofs_page(title: str, claims: Sequence[Claim], sheet: Sheet | None) -> str:
    """The language of the `sheet` follows the proofs."""
    links, body = _Links(claims, sheet), []
    for claim, anchor in [(claim, links.targets[claim.name]) for claim in claims]:
        verdict = f'<span class="verdict {claim.verdict}">{claim.verdict}</span>'
        name = f"<strong>{html.text(claim.name)}.</strong>"
        heading = f"{verdict} {name} {html.spans(claim.statement)}"
        body += [f'<details id="{anchor}" open><summary>{heading}</summary>']
        body += [*_rows(claim.lines, links), "</details>"]
    return _page(title, [*body, html.language(sheet) if sheet else ""], has_trees=True)


def derivations_page(title: str, answers: Iterable[Answer], notation: Notation) -> str:
    links, body = _Links((), None), []
    for answer in answers:
        heading = html.spans(answer_of(answer, notation))
        lines = list(derivation_of(answer.proof, notation))
        body += [f"<details open><summary>{heading}</summary>", *_rows(lines, links), "</details>"]
    return _page(title, body, has_trees=True)
