"""What is known of one text in the editor. Places are offsets, or susptype's own locations."""

from __future__ import annotations

import os
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from susptype.editor.scopes import binder_of
from susptype.editor.snapshot import Snapshot
from susptype.editor.tokens import (
    MARKED,
    PROLOG,
    SUSP,
    THF,
    Token,
    declarations,
    dialect_of,
    tokens_of,
)
from susptype.editor.variables import marked_variable_type, variable_type
from susptype.formats.lambda_prolog.scope import Scope
from susptype.formats.lambda_prolog_files import search_path
from susptype.formats.loader import Loader
from susptype.formats.module import Format
from susptype.support.errors import LimitExceeded, Location, SusptypeError
from susptype.syntax.names import is_capitalised, spell_constant, unquote
from susptype.syntax.printer import brief
from susptype.syntax.types import Type

#: While the user types, an `eval` or an `assert` gets only this many steps, nodes and rewrites.
_STEPS, _SIZE, _REWRITES = 200_000, 20_000, 500
#: The statements that name another file.
_LINKS = ("import", "include", "accumulate", "accum_sig", "use_sig")


class Analysis:
    """`unsaved` has the text of each open file by its real path, and that of `path` among them."""

    def __init__(
        self,
        path: str,
        unsaved: Mapping[str, str],
        include: Sequence[str],
        lone_variables: bool = False,
    ) -> None:
        loader = Loader(include)
        loader.finds_all_lone = lone_variables
        loader.unsaved, loader.proves, loader.verdicts_only = dict(unsaved), False, True
        loader.max_steps, loader.max_size, loader.max_rewrites = _STEPS, _SIZE, _REWRITES
        loader.sources = []
        self.module = loader.check(path)
        #: This text, and then those of the files that it brings in.
        self.sources = loader.sources
        self.source = self.sources[0]
        self.dialect = dialect_of(self.source)
        #: Whether it may have something to prove.
        self.has_claims = bool(self.module.schemas or self.module.marked_comments)
        # A file that appears in one of these folders may be one that was missing, or hide another.
        folders = [f for s in self.sources for f in search_path.folders(s.name, loader)]
        is_watchful = self.has_claims or bool(self.module.errors)
        self.disk = Snapshot(self.sources, folders if is_watchful else [])

    def agrees_with(self, other: Analysis) -> bool:
        """Whether both have read the same files, which have not been written in between."""
        errors = [list(map(str, analysis.module.errors)) for analysis in (self, other)]
        return self.disk.files == other.disk.files and errors[0] == errors[1]

    def depends_on(self, real_path: str) -> bool:
        return any(os.path.realpath(source.name) == real_path for source in self.sources)

    def problems(self) -> Iterator[tuple[Location, SusptypeError]]:
        """Each error and warning, with a place in this text. Of other files, only the errors."""
        module = self.module
        for problem in (*module.errors, *self._theorem_problems(), *module.warnings):
            where = problem.location
            if where is not None and where.file == self.source.name:
                is_hasty = isinstance(problem, LimitExceeded) and problem.limit is not None
                if not is_hasty:  # `check`, whose limits are higher, may well finish it
                    yield where, problem
            elif problem.status:
                yield self._link_to(where), problem

    def _theorem_problems(self) -> list[SusptypeError]:
        if not self.module.marked_comments or self.module.errors:
            return []
        judgments = self.module.judgments()
        found: list[SusptypeError] = []
        try:
            judgments.theorems()
        except SusptypeError as error:
            found.append(error)
        found += [unread.warning() for unread in judgments.unread]
        return [*found, *judgments.warnings]

    def _link_to(self, where: Location | None) -> Location:
        links = [t for t in self.tokens if t.keyword in _LINKS and t.group in ("name", "string")]
        stem = os.path.splitext(os.path.basename(where.file))[0] if where else "\0"
        token = next(
            (t for t in links if t.start != t.opening and stem in t.text),
            links[0] if links else None,
        )
        return self.source.locate(token.start, token.end) if token else self.source.locate(0, 1)

    @cached_property
    def tokens(self) -> list[Token]:
        return tokens_of(self.source, self.module)

    def word_at(self, offset: int) -> Token | None:
        number = bisect_right(self.tokens, offset, key=lambda token: token.start)
        near = reversed(self.tokens[max(0, number - 2) : number])
        return next((t for t in near if offset <= t.end and t.group in ("name", "string")), None)

    def _name(self, token: Token) -> str:
        try:
            return token.text if self.dialect is PROLOG else unquote(token.text)
        except SusptypeError:
            return token.text

    @cached_property
    def _statements(self) -> dict[int, list[Token]]:
        found: dict[int, list[Token]] = {}
        for token in self.tokens:
            if token.group != "comment":
                found.setdefault(token.opening, []).append(token)
        return found

    def _statement(self, token: Token) -> list[Token]:
        return self._statements.get(token.opening, [])

    def _say(self, type_: Type) -> str:
        if self.module.format == Format.THF:
            from susptype.formats.thf.printer import brief as in_thf

            return in_thf(type_)
        return (
            self.module.details.say(type_)
            if isinstance(self.module.details, Scope)
            else brief(type_)
        )

    def _kind(self, name: str) -> str:
        word, arrow = ("$tType", " > ") if self.dialect is THF else ("type", " -> ")
        return arrow.join([word] * (self.module.signature.kinds[name] + 1))

    def _is_type(self, token: Token) -> bool:
        """A name may be both a type and a constant. Then it is a type where types are written."""
        signature, name = self.module.signature, self._name(token)
        if name not in signature.kinds or name not in signature.constants:
            return name in signature.kinds
        before = [other.text for other in self._statement(token) if other.start < token.start]
        if token.keyword == MARKED and ":" in before:
            before.remove(":")  # the first one only ends the statement's name
        if token.keyword == "type":
            return before[-1] != "," and len(before) > 1
        marks = [text for text in before if text in (":", "=", ".", "\\")]
        return token.keyword == "kind" or marks[-1:] == [":"]

    def _binder(self, token: Token) -> Token | None:
        return binder_of(token, self._statement(token), self.dialect)

    def hover(self, token: Token) -> str | None:
        name, signature = self._name(token), self.module.signature
        binder = self._binder(token)
        if binder is None and self._is_type(token):
            return f"{token.text} : {self._kind(name)}"
        if binder is None and not is_capitalised(token.text):
            type_ = (
                signature.type_of(name)
                if token.start != token.opening or not token.keyword
                else None
            )
            return None if type_ is None else f"{token.text} : {self._say(type_)}"
        words = self._statement(token)
        if self.dialect is THF:
            text = binder and self._annotation(binder, words)
        elif token.keyword == MARKED:
            text = marked_variable_type(self.module, words, token)
        else:
            statement = self.source.text[token.opening : words[-1].end]
            text = variable_type(self.module, statement, name, token.end - token.opening)
        return f"{token.text} : {text}" if text else None

    def _annotation(self, binder: Token, words: list[Token]) -> str:
        colon, *rest = (word for word in words if word.start > binder.start)
        end = next((word.start for word in rest if word.text in ",]"), colon.end)
        return " ".join(self.source.text[colon.end : end].split())

    def definition(self, token: Token) -> Location | None:
        if token.keyword in _LINKS and token.start != token.opening:
            stem = os.path.basename(token.text.strip("'\""))
            files = (
                s
                for s in self.sources[1:]
                if stem in (base := os.path.basename(s.name), base.rpartition(".")[0])
            )
            return next((source.locate(0, 0) for source in files), None)
        own = self._binder(token)
        if own is None and is_capitalised(token.text):
            own = next(word for word in self._statement(token) if word.text == token.text)
        if own is not None:
            return self.source.locate(own.start, own.end)
        name, is_type = self._name(token), self._is_type(token)
        for source in self.sources:
            words = self.tokens if source is self.source else tokens_of(source, self.module)
            for word, declares_type in declarations(source, words):
                if self._name(word) == name and declares_type == is_type:
                    return source.locate(word.start, word.end)
        return None

    def completions(self, offset: int) -> Iterator[tuple[str, str, str]]:
        """Each word that may be meant there, with its role and its type."""
        signature = self.module.signature
        spell = spell_constant if self.dialect is SUSP else str
        yield from ((word, "keyword", "") for word in sorted(self.dialect.keywords))
        yield from ((spell(name), "type", self._kind(name)) for name in signature.kinds)
        for name, type_ in signature.constants.items():
            if name not in signature.interpreted or name.lstrip("$").isidentifier():
                yield spell(name), "function", self._say(type_)
        number = bisect_right(self.tokens, offset, key=lambda token: token.start)
        words = self._statement(self.tokens[number - 1]) if number else []
        own = (
            w.text for w in words if self._role(w) == "variable" and not w.start <= offset <= w.end
        )
        yield from ((name, "variable", "") for name in dict.fromkeys(own))

    def _role(self, token: Token) -> str:
        if token.group != "name":
            return {"mark": "", "label": "function"}.get(token.group, token.group)
        if token.start == token.opening and token.keyword:
            return "keyword"
        if self._is_type(token):
            return "type"
        if self._name(token) in self.module.signature.constants:
            return "function" if token.text[-1].isalnum() or token.text[-1] in "_'" else "operator"
        if token.text in {SUSP: ("type", "fun", "let", "in"), PROLOG: ("type",)}.get(
            self.dialect, ()
        ):
            return "keyword"
        is_variable = is_capitalised(token.text) or (
            token.text[0].isalpha() and self.dialect is not THF
        )
        return "variable" if is_variable else ""

    def highlights(self) -> Iterator[tuple[Token, str]]:
        """Each word that has a role, which is one of the protocol's types of token."""
        return ((token, role) for token in self.tokens if (role := self._role(token)))
