"""Cuts any text into words, however unfinished it is, and finds the declarations among them."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from itertools import pairwise
from typing import NamedTuple

from susptype.formats.lambda_prolog import raw
from susptype.formats.lambda_prolog.entailments import ARROW
from susptype.formats.lambda_prolog.theorem_lines import passages
from susptype.formats.loader import format_of
from susptype.formats.module import Format, Module
from susptype.formats.susp import KEYWORDS
from susptype.support.source import Source


class Token(NamedTuple):
    """`group` is "comment", "string", "number", "name" or "mark". In a statement in `%!` comments
    it may also be "label", for the statement's name, or `ENTAILS`.
    """

    group: str
    text: str
    start: int
    end: int
    #: The offset of its statement's first word; and that word if it is a keyword, or `MARKED`.
    opening: int
    keyword: str


class Dialect(NamedTuple):
    comment: str
    name: str
    #: The words that start a statement.
    keywords: frozenset[str]


#: What starts each line of a statement that a λProlog file makes in comments, such as a theorem.
MARKED = "%!"
#: The group of a `==>` that parts premises from their conclusion there.
ENTAILS = "operator"
#: All such statements start alike: a word, a name, perhaps variables, and a colon.
_OUTLINE = re.compile(r"%!\s*(?P<word>[a-z]+)\s+(?P<label>[\w'-]+)(?:\s+[A-Z_][\w']*)*\s*:")
_BLOCK = r"%[^\n]*|/\*(?s:.*?)(?:\*/|\Z)"
_QUOTED = r"'(?:[^'\\\n]|\\.)*'"
SUSP = Dialect(
    r"%[^\n]*", rf"[^\W\dλ](?:[^\Wλ]|')*|{_QUOTED}|[-+*/^<>=&|!~@]+", frozenset(KEYWORDS)
)
PROLOG = Dialect(
    _BLOCK,
    rf"::|(?!\d){raw.NAME_PART}+",
    frozenset(
        {*raw.KEYWORDS, "kind", "type", "accumulate", "accum_sig", "use_sig", "pred", "mode"}
    ),
)
THF = Dialect(
    _BLOCK, rf"\$*[A-Za-z]\w*|{_QUOTED}", frozenset({"thf", "tff", "fof", "cnf", "include"})
)


def dialect_of(source: Source) -> Dialect:
    return {Format.THF: THF, Format.LAMBDA_PROLOG: PROLOG}.get(format_of(source), SUSP)


def _pattern(comment: str, name: str) -> re.Pattern[str]:
    return re.compile(
        rf'(?P<comment>{comment})|(?P<string>"(?:[^"\\\n]|\\.)*"?)'
        rf"|(?P<number>#?[0-9]+(?:\.[0-9]+)?)|(?P<name>{name})|(?P<mark>\S)"
    )


def tokens_of(source: Source, module: Module) -> list[Token]:
    """`source` is the text of `module`, or of a file that it brings in."""
    dialect = dialect_of(source)
    tokens: list[Token] = []
    opening, keyword, has_stopped, is_binding = 0, "", True, False
    for match in _pattern(dialect.comment, dialect.name).finditer(source.text):
        group, text = str(match.lastgroup), match[0]
        if group != "comment":
            starts_line = source.text[match.start() - 1 : match.start()] == "\n"
            if has_stopped or (starts_line and text in dialect.keywords):
                opening, is_binding = match.start(), False
                keyword = text if text in dialect.keywords else ""
            has_stopped = text == "." and not is_binding
            # In susptype's own notation, a full stop also ends the variables of an abstraction.
            is_binding = dialect is SUSP and (text in "\\λ" or (is_binding and text != "."))
            is_binding &= not _ends_binders(tokens, group, text)
        tokens.append(Token(group, text, match.start(), match.end(), opening, keyword))
    if dialect is not PROLOG:
        return tokens
    constants = module.signature.constants
    own = [comment for comment in module.marked_comments if comment.file == source.name]
    remarks = {source.offset(p.first) for p in passages(own, source.name, constants) if p.is_remark}
    return list(_with_marked_words(source.text, tokens, remarks, ARROW in constants))


def _with_marked_words(
    text: str, tokens: list[Token], remarks: Container[int], has_own_arrow: bool
) -> Iterator[Token]:
    """`tokens`, with the words of each statement in the place of the comments that hold it.

    A statement goes on in the `%!` comments of the lines that follow, up to its full stop. None
    starts at the offset of one of the `remarks`. In parentheses, a module's own `==>` is a name.
    """
    pattern = _pattern(_BLOCK, rf"::|{ARROW}|(?!\d)(?:(?!{ARROW}){raw.NAME_PART})+")
    opening, reached, depth = -1, 0, 0
    for comment in tokens:
        if not comment.text.startswith(MARKED):
            yield comment
            continue
        if text.count("\n", reached, comment.start) != 1:
            opening = -1
        words, reached = [("comment", comment.start, comment.start + len(MARKED))], comment.end
        may_start = opening < 0 and comment.start not in remarks
        if may_start and (outline := _OUTLINE.match(text, comment.start, comment.end)):
            words += [("name", *outline.span("word")), ("label", *outline.span("label"))]
            opening, depth = outline.start("word"), 0
        if opening < 0:
            yield comment
            continue
        for group, start, end in words:
            yield Token(group, text[start:end], start, end, opening, MARKED)
        for match in pattern.finditer(text, words[-1][2], comment.end):
            depth += {"(": 1, ")": -1}.get(match[0], 0)
            entails = match[0] == ARROW and not (has_own_arrow and depth > 0)
            group = ENTAILS if entails else str(match.lastgroup)
            yield Token(group, match[0], *match.span(), opening, MARKED)
            if match[0] == ".":
                if rest := text[match.end() : comment.end].lstrip():
                    yield comment._replace(text=rest, start=comment.end - len(rest))
                opening = -1
                break


def _ends_binders(before: list[Token], group: str, text: str) -> bool:
    """`λ #1` and `\\x -> t` have no full stop. An arrow may also be part of a type."""
    if group == "number" or text in ("=>", "["):
        return True
    if text not in ("->", "→"):
        return False
    recent = (token.text for token in reversed(before[-200:]))
    return next((mark for mark in recent if mark in (":", "\\", "λ")), "") != ":"


def declarations(source: Source, tokens: list[Token]) -> Iterator[tuple[Token, bool]]:
    """Each name where it is declared, and whether it is that of a type."""
    code = [token for token in tokens if token.group != "comment" and token.keyword != MARKED]
    is_thf, is_listing = dialect_of(source) is THF, False
    for number, (before, token) in enumerate(pairwise(code), 1):
        if is_thf:
            earlier = [
                other.text for other in code[max(0, number - 8) : number] if other.text != "("
            ]
            if earlier[-3:] == [",", "type", ","] and token.group == "name":
                rest = code[number + 1 : number + 60]
                names = [
                    other.text
                    for other in rest
                    if other.opening == token.opening and other.group == "name"
                ]
                yield token, names[-1:] == ["$tType"]
            continue
        is_first = before.start == token.opening and token.keyword in _DECLARING
        if token.group == "name" and (is_first or (is_listing and before.text == ",")):
            is_listing = True
            yield token, _DECLARING[token.keyword]
        else:
            is_listing &= token.text == ","


#: The statements that declare names, and whether those are types.
_DECLARING = dict.fromkeys(["type", "def", "pred", "local", "exportdef", "useonly"], False)
_DECLARING |= dict.fromkeys(["kind", "localkind", "typeabbrev"], True)
