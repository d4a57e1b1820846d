"""A language and its proofs in HTML, with the styles of `paper.css`. Nothing needs a script."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from html import escape
from importlib.resources import files

from susptype.hoas.printing import Role
from susptype.render.paper.language import Sheet
from susptype.render.paper.names import WORD, variable_of
from susptype.render.paper.notation import Figure, Formula, Token
from susptype.render.paper.prose import Claim, Code, RuleName, Span
from susptype.support.excerpts import printable


def text(words: str) -> str:
    return escape(printable(words))


def style() -> str:
    """The rules of `paper.css` apply inside an element of the class `susp`."""
    return files("susptype.render.paper").joinpath("paper.css").read_text("utf-8")


def _token(token: Token) -> str:
    if token.role is Role.SYNTAX:
        pieces = WORD.split(token.text)  # every other one is a word
        return "".join(f"<b>{text(p)}</b>" if n % 2 else text(p) for n, p in enumerate(pieces))
    if token.role is Role.CONSTANT:
        return f"<b>{text(token.text)}</b>"
    stem, subscript, primes = variable_of(token.text)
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
    name = f'<span class="name">{text(rule.name)}</span>' if rule.name else ""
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
        return f'<span class="name">{text(part.name)}</span>'
    if isinstance(part, str):
        return text(part)
    return span(Code(part.name) if part.text.startswith("`") else part.text)


def statement(claim: Claim) -> str:
    return "".join(map(span, claim.statement))


def anchor_of(name: str) -> str:
    """The `id` of the figure of the rule that is called `name`."""
    return f"rule-{name.encode(errors='replace').hex()}"


def _figures(rules: Iterable[Figure]) -> str:
    shown, names = [], set[str | None]([None])
    for rule in rules:
        shown.append(figure(rule, "" if rule.name in names else anchor_of(rule.name or "")))
        names.add(rule.name)
    return "\n".join(shown) or "This judgment has no rules."


def _language(sheet: Sheet) -> Iterator[str]:
    if sheet.grammar:
        yield '<h2>Syntax</h2><div class="grammar">'
        for kind, alternatives in sheet.grammar:
            listed = ' <span class="or">|</span> '.join(map(formula, alternatives))
            yield f"{formula(kind)} <span>::=</span> <div>{listed or '(no constructors)'}</div>"
        yield "</div>"
    if sheet.judgments:
        yield "<h2>Rules</h2>"
    for form, rules in sheet.judgments:
        if form is not None:
            yield f'<h3 class="judgment">{formula(form)}</h3>'
        yield f'<div class="rules">{_figures(rules)}</div>'
    if sheet.claims:
        yield "<h2>Theorems</h2>"
    for claim in sheet.claims:
        yield f"<p><strong>{claim.word} ({text(claim.name)}).</strong> {statement(claim)}</p>"


def language(sheet: Sheet) -> str:
    # The second class keeps a notebook's mathematics renderer away from a `$` in a name.
    return (
        '<div class="susp tex2jax_ignore mathjax_ignore">' + "\n".join(_language(sheet)) + "</div>"
    )
