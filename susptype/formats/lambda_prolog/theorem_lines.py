"""Finds the theorems that a module states in comments, as in `%! theorem name: P ==> C.`

An old file may hold any text after `%!`, so a line is a statement only if it has a statement's
outline, and a hint only if it starts `by induction` or `by using`. Every other line is reported,
because it may be a statement with a slip in it, unless it has the outline of a `rule` or a
`notation` line. Those are read in `paper_lines.py`.
"""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from susptype.formats.lambda_prolog.entailments import HIDING, outer_arrows, part
from susptype.formats.lambda_prolog.hints import HINT, HINT_FORM, LABEL, HintLine, hint_line
from susptype.formats.lambda_prolog.raw import NAME_PART
from susptype.judgments.interface import Unread
from susptype.support.errors import Location, ParseError
from susptype.support.source import Source
from susptype.support.suggestions import did_you_mean

_OPENING = ("theorem", "lemma")
_JOINING = "and"
_WORDS = (*_OPENING, _JOINING)
#: A word, a name, perhaps some variables, and a colon.
_OUTLINE = re.compile(
    rf"\s*(?P<word>\w+)\s+(?P<name>{LABEL})(?P<variables>(?:\s+[A-Z_][\w']*)*)\s*:"
)
#: A string, a comment, the arrow, or the full stop that ends a theorem or a hint.
_MARKS = re.compile(rf"{HIDING}|==>|\.(?=\s|%|$)")
_FURTHER = re.compile(r"\s*%!")
_NAMES = re.compile(rf"{HIDING}|(?P<name>[^\W\d]{NAME_PART}*)(?P<binds>\s*\\)?")
_RULE = re.compile(r"\s*rule\s+(?!\S*==>)(?P<name>[^\s%]*[^\s%.])(?P<stop>\.?)\s*(?:%(?!!).*)?")
_NOTATION = re.compile(r'\s*notation\s[^"]*=\s*["{]|\s*notation\s[^"=]*"[^"]*\{')
NOTATION_FORM = 'a notation is written `%! notation app M N = "{M} {N}" left 2.`'
_RULE_FORM = "a rule's name is one word, as in `%! rule T-App`"
_FORM = "a theorem is written `%! theorem name: premises ==> conclusion.`"


class _Comments(Source):
    """The text of some comments, one to a line. Errors in it cite their places in the file."""

    def __init__(self, text: str, comments: Sequence[Location]) -> None:
        super().__init__(text, comments[0].file)
        self._comments = comments

    def locate(self, start: int, end: int) -> Location:
        found = super().locate(start, end)
        comment = self._comments[found.line - 1]
        return Location(self.name, comment.line, found.column, found.width, comment.text)

    def offset(self, location: Location | None) -> int:
        lines = [comment.line for comment in self._comments]
        if location is None or location.line not in lines:
            return 0
        return self._line_starts[lines.index(location.line)] + location.column - 1


class TheoremLine(NamedTuple):
    name: str
    #: The variables before the colon, with their places.
    variables: dict[str, Location]
    #: None if there is no arrow.
    given: Source | None
    then: Source
    location: Location
    #: Whether it starts with `and`.
    is_joined: bool
    #: Whether it starts with `lemma`.
    is_lemma: bool


def _text(comment: Location) -> str:
    """The comment's line, with spaces up to the end of its `%!`."""
    return " " * (comment.column + 1) + comment.text[comment.column + 1 :]


def _full_stop(text: str) -> re.Match[str] | None:
    return next((mark for mark in _MARKS.finditer(text) if mark[0] == "."), None)


def _first_word(comment: Location) -> str:
    return re.split(r"[\s:]", _text(comment).strip(), maxsplit=1)[0]


def _starts_a_statement(comment: Location) -> bool:
    return _first_word(comment) in _WORDS and _OUTLINE.match(_text(comment)) is not None


def _apart(comment: Location) -> Iterator[Location]:
    """The comment, and each further `%!` comment that follows a full stop on its line."""
    while True:
        yield comment
        text = _text(comment)
        stop = _full_stop(text)
        later = stop and _FURTHER.match(text, stop.end())
        if not later:
            return
        width = len(text) - later.end() + 2
        comment = Location(comment.file, comment.line, later.end() - 1, width, comment.text)


def _is_surely_a_rule(comment: Location) -> bool:
    """A line such as `rule below.` may just be the end of a sentence."""
    rule = _RULE.fullmatch(_text(comment))
    return rule is not None and not (rule["stop"] and is_plain_word(rule["name"]))


def is_plain_word(name: str) -> bool:
    return re.fullmatch("[a-z]+", name) is not None


def _starts_anew(comment: Location, first: Location, constants: Container[str]) -> bool:
    """Whether `comment` is no part of the passage that starts at `first`, even if that goes on."""
    if HINT.match(_text(comment)):  # a statement may go on with the module's own `by`
        return not ("by" in constants and _starts_a_statement(first))
    if _RULE.fullmatch(_text(first)):
        return True
    return _starts_a_statement(comment) or (
        (_first_word(comment) in (*_OPENING, "notation") or _is_surely_a_rule(comment))
        and _first_word(first) not in _OPENING
        and not _starts_a_statement(first)
        and not HINT.match(_text(first))
    )


def _groups(comments: Sequence[Location], constants: Container[str]) -> Iterator[list[Location]]:
    """Neighbouring lines belong together, up to a full stop or the start of a statement or hint."""
    group: list[Location] = []
    for comment in comments:
        if group:
            last = group[-1]
            follows = (last.file, last.line + 1) == (comment.file, comment.line)
            if not follows or _starts_anew(comment, group[0], constants) or _full_stop(_text(last)):
                yield group
                group = []
        if group or _text(comment).partition("%")[0].strip():
            group.append(comment)
    if group:
        yield group


def _end(source: _Comments, first: Location, what: str, form: str) -> int:
    """The offset of the full stop that ends a theorem or a hint. Only a comment may follow it."""
    stop = _full_stop(source.text)
    if stop is None:
        raise ParseError(f"this {what} has no full stop; {form}", first)
    rest = source.text[stop.end() :].partition("%")[0]
    if rest.strip():
        place = source.locate(stop.end() + len(rest) - len(rest.lstrip()), stop.end() + len(rest))
        raise ParseError(f"this text follows the full stop that ends the {what}", place)
    return stop.start()


def _theorem(source: _Comments, outline: re.Match[str], first: Location) -> TheoremLine:
    stop = _end(source, first, "theorem", _FORM)
    arrows = outer_arrows(source.text[:stop])
    if len(arrows) > 1:
        place = source.locate(arrows[1].start, arrows[1].end)
        message = "a theorem with premises has exactly one `==>` outside parentheses"
        raise ParseError(f"{message}; {_FORM}", place)
    words = re.compile(r"\S+").finditer(source.text, *outline.span("variables"))
    return TheoremLine(
        outline["name"],
        {word[0]: source.locate(*word.span()) for word in words},
        part(source, outline.end(), arrows[0].start) if arrows else None,
        part(source, arrows[0].end if arrows else outline.end(), stop),
        source.locate(*outline.span("name")),
        outline["word"] == _JOINING,
        outline["word"] == "lemma",
    )


def _is_prose(text: str, constants: Container[str]) -> bool:
    """Whether most of the words of `text` could not stand in a goal."""
    words = [word for word in _NAMES.finditer(text) if word["name"]]
    bound = {word["name"] for word in words if word["binds"]}
    names = [word["name"] for word in words]
    unknown = [n for n in names if n[0].islower() and n not in constants and n not in bound]
    return not names or 2 * len(unknown) > len(names)


def _is_remark_on_a_proof(text: str, constants: Container[str]) -> bool:
    """Whether what starts like a hint is a sentence, as `by induction on the first premise` is."""
    subject = re.sub(r"^\s*by\s+(induction(\s+on\b)?)?|\busing\b.*", " ", text, flags=re.DOTALL)
    return len(re.findall(r"\b[a-z]+\b", subject)) > 2 and _is_prose(subject, constants)


def _is_notation(text: str, constants: Container[str]) -> bool:
    """Whether `text` has the outline of a `notation` line, and hides no claim and no other line."""
    if _NOTATION.match(text) is None:
        return False
    pattern, lines = text.partition('"')[0], text.split("\n")
    if "==>" in constants and '"' in lines[0] and not _OUTLINE.match(text):
        lines[0] = lines[0].removeprefix(pattern)  # the pattern may be of the module's own arrow
    marks = [mark for line in lines for mark in _MARKS.findall(line)]
    if "==>" in marks or any(mark.startswith("%!") for mark in marks):
        return False
    words = pattern.replace("notation", "", 1)
    return not (len(re.findall(r"\b[a-z]{2,}\b", words)) > 2 and _is_prose(words, constants))


class Passage:
    """Some neighbouring `%!` comments, which may be a theorem or a hint of the file at `path`."""

    def __init__(
        self, comments: Sequence[Location], path: str | None, constants: Container[str]
    ) -> None:
        self.first, self._word = comments[0], _first_word(comments[0])
        self.source = _Comments("\n".join(map(_text, comments)), comments)
        self._outline = _OUTLINE.match(self.source.text)
        self._is_own = self.first.file == path
        self._has_arrow = any("==>" in _MARKS.findall(_text(comment)) for comment in comments)
        self._is_hint = HINT.match(_text(self.first)) is not None
        self._is_hint &= not _is_remark_on_a_proof(self.source.text, constants)
        rule = _RULE.fullmatch(self.source.text)
        #: The name that it gives the next clause, if it is a `rule` line.
        self.rule_name = rule["name"] if rule else None
        self.is_notation = _is_notation(self.source.text, constants)
        #: Whether it has an outline only by chance, as `and then: it stops` does.
        self.is_remark = False
        outline = self._outline
        if outline and self._word == _JOINING and not (self._has_arrow or outline["variables"]):
            self.is_remark = _is_prose(self.source.text[outline.end() :], constants)
            self._outline = None if self.is_remark else outline

    def theorem(self) -> TheoremLine | None:
        """None if it is no statement. Raises `ParseError` if it is a faulty one."""
        if not self._is_own or self._word not in _WORDS:
            return None
        if self._outline is not None:
            return _theorem(self.source, self._outline, self.first)
        if self._word == "theorem" and self._has_arrow:
            raise ParseError(f"this theorem has no name and colon; {_FORM}", self.first)
        return None

    def hint(self) -> HintLine | None:
        """None if it is no hint. Raises `ParseError` if it is a faulty one."""
        if not (self._is_own and self._is_hint):
            return None
        return hint_line(self.source, _end(self.source, self.first, "hint", HINT_FORM), self.first)

    def unread(self) -> Unread:
        """What to tell the user, if it is not read."""
        word = self._word if self._outline is not None else ""
        if self._is_hint:
            why = "a hint counts only below a statement that is read"
        elif self._word == "by":
            why = HINT_FORM
        elif self._word in ("rule", "notation") and not self._has_arrow:
            why = _RULE_FORM if self._word == "rule" else NOTATION_FORM
        elif word in _WORDS:
            why = "a theorem is read only in the λProlog module that is being proved"
        elif hint := did_you_mean(word, _WORDS):
            why = f"`{word}` starts no statement{hint}"
        elif not self._has_arrow and (hint := did_you_mean(self._word, ("rule", "notation"))):
            why = f"`{self._word}` starts no line that is known{hint}"
        else:
            why = _FORM
        text, is_claim = " ".join(self.source.text.split()), self._has_arrow or word in _WORDS
        if self._word in ("rule", "notation"):  # such a line may have run into a statement
            is_claim |= "==>" in text.partition("%!")[2]
        return Unread(f"this `%!` line is not read: {why}", text, self.first, is_claim)


def passages(
    comments: Sequence[Location], path: str | None, constants: Container[str] = ()
) -> list[Passage]:
    """The `comments` start with `%!`. Only those in the file at `path` state anything.

    The module's `constants` tell a statement from a remark where its outline does not.
    """
    apart = [own for comment in comments for own in _apart(comment)]
    return [Passage(group, path, constants) for group in _groups(apart, constants)]
