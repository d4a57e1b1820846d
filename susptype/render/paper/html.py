"""A language and its proofs in HTML, with the styles of `paper.css`. Nothing needs a script."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterable, Iterator
from html import escape
from importlib.resources import files

from susptype.hoas.printing import Role
from susptype.render.paper.language import Sheet
from susptype.render.paper.names import WORD, variable_of
from susptype.render.paper.notation import Figure
from susptype.render.paper.prose import Code, RuleName, Span
from susptype.render.paper.setting import Formula, Token
from susptype.support.errors import Location
from susptype.support.excerpts import printable

_GREEK = re.compile(r"([\u0370-\u03ff]+)")


def text(words: str) -> str:
    return escape(printable(words))


def style() -> str:
    """The rules of `paper.css` apply inside an element of the class `susp`."""
    return files("susptype.render.paper").joinpath("paper.css").read_text("utf-8")


def _tagged(words: str, pattern: re.Pattern[str], tag: str) -> str:
    """Each match of `pattern`, which is one group, gets the `tag`."""
    pieces = map(text, pattern.split(words))  # every other one is a match
    return "".join(f"<{tag}>{piece}</{tag}>" if n % 2 else piece for n, piece in enumerate(pieces))


def _name(name: str) -> str:
    """Greek letters are kept out of the small capitals, in which `β` would pass for `B`."""
    return f'<span class="name">{_tagged(name, _GREEK, "i")}</span>'


def _token(token: Token) -> str:
    if token.role is Role.SYNTAX:
        return _tagged(token.text, WORD, "b")
    if token.role is Role.CONSTANT:
        return f"<b>{text(token.text)}</b>"
    stem, subscript, primes = variable_of(token.text, token.is_verbatim)
    lowered = f"<sub>{text(subscript)}</sub>" if subscript else ""
    return f"<var>{text(stem)}</var>{lowered}{'′' * primes}"


def formula(shown: Formula) -> str:
    pieces = list(map(_token, shown.tokens))
    if shown.marked:
        pieces.insert(shown.marked.stop, "</mark>")
        pieces.insert(shown.marked.start, "<mark>")
    return f'<span class="math">{"".join(pieces)}</span>'


def figure(rule: Figure, anchor: str = "") -> str:
    """`anchor` is its `id`, if something links to it."""
    name = _name(rule.name) if rule.name else ""
    own = f' id="{anchor}"' if anchor else ""
    return (
        f'<span class="rule"{own}><span class="inference">'
        f'<span class="premises">{" ".join(map(formula, rule.premises))}</span> '
        f'<span class="conclusion">{formula(rule.conclusion)}</span></span> {name}</span>'
    )


def span(part: Span) -> str:
    if isinstance(part, Formula):
        return formula(part)
    if isinstance(part, Code):
        return f"<code>{text(part.text)}</code>"
    if isinstance(part, RuleName):
        return _name(part.name)
    if isinstance(part, str):
        return text(part)
    return span(Code(part.name) if part.text.startswith("`") else part.text)


def spans(parts: Iterable[Span]) -> str:
    return "".join(map(span, parts))


def anchor_of(location: Location) -> str:
    """The `id` of the figure of the clause at `location`."""
    file = zlib.crc32(location.file.encode(errors="replace"))
    return f"rule-{file:x}-{location.line}-{location.column}"


def _figures(rules: Iterable[Figure], anchors: set[str]) -> str:
    """A statement that stands for several clauses has its anchor at the first, so this adds it."""
    shown = []
    for rule in rules:
        anchor = anchor_of(rule.location) if rule.name and rule.location else ""
        shown.append(figure(rule, "" if anchor in anchors else anchor))
        anchors.add(anchor)
    return "\n".join(shown) or "This judgment has no rules."


def _language(sheet: Sheet) -> Iterator[str]:
    if sheet.grammar or sheet.empty_kinds:
        yield '<h2>Syntax</h2><div class="grammar">'
        for kind, alternatives in sheet.grammar:
            listed = ' <span class="or">|</span> '.join(map(formula, alternatives))
            yield f"{formula(kind)} <span>::=</span> <div>{listed}</div>"
        yield "</div>"
    if sheet.empty_kinds:
        yield f"<p>{spans(sheet.empty_kinds)}</p>"
    if sheet.judgments:
        yield "<h2>Rules</h2>"
    anchors: set[str] = set()
    for form, rules in sheet.judgments:
        if form is not None:
            yield f'<h3 class="judgment">{formula(form)}</h3>'
        yield f'<div class="rules">{_figures(rules, anchors)}</div>'
    if sheet.claims:
        yield "<h2>Theorems</h2>"
    for claim in sheet.claims:
        heading = f"{claim.word} ({text(claim.name)})."
        yield f"<p><strong>{heading}</strong> {spans(claim.statement)}</p>"


def language(sheet: Sheet) -> str:
    # The second class keeps a notebook's mathematics renderer away from a `$` in a name.
    return (
        '<div class="susp tex2jax_ignore mathjax_ignore">' + "\n".join(_language(sheet)) + "</div>"
    )
