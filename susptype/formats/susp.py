"""Reads the statements of a `.susp` file, and goes on after one that has failed."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

from susptype.formats.importer import Importer
from susptype.formats.module import Format, Module
from susptype.formats.susp_session import Name, Session
from susptype.support.errors import Notice, ParseError, SusptypeError
from susptype.support.hooks import hook
from susptype.support.source import Source
from susptype.syntax.names import is_capitalised, unquote
from susptype.syntax.node import Node
from susptype.syntax.notation import TermBuilder, grammar
from susptype.syntax.slips import Lookalikes, first_uses, lone_variables, mistaken
from susptype.syntax.terms import Meta, Term
from susptype.syntax.types import Type, TypeVar
from susptype.syntax.walk import nodes

KEYWORDS = (
    "kind", "type", "def", "check", "reject", "eval", "assert", "rule", "schema", "import",
    "infix", "infixl", "infixr",
)  # fmt: skip
#: Where reading resumes after a syntax error: a statement's first word, after a full stop.
_RESUME = rf"(?m)%[^\n]*|(?:\.(?:\s|%[^\n]*)++|^)(?=(?P<word>{'|'.join(KEYWORDS)})\s)"
_BLANK = r"(?:\s|%[^\n]*)*+"
_DECLARATION = r"(?:kind|type|def)\s+([\w']+(?:\s*,\s*[\w']+)*)"
_MAX_ERRORS = 1000


class Statements(TermBuilder):
    """Runs each statement in `session` as soon as it has been read."""

    def __init__(self, source: Source, session: Session) -> None:
        super().__init__(source, session.module.operators)
        self.session = session
        #: Where the last statement ended.
        self._reached = 0
        #: The statement's meta variables and its type variables, each with its offset.
        self._uses: tuple[list[tuple[str, int]], list[tuple[str, int]]] = ([], [])
        self._lookalikes = (
            Lookalikes(session.signature.constants),
            Lookalikes(session.signature.kinds),
        )

    def run(self) -> None:
        offset: int | None = 0
        while offset is not None and len(self.session.module.errors) <= _MAX_ERRORS:
            self._reached, self._uses = offset, ([], [])
            self.reset()
            try:
                offset = grammar().parse(self, "file", offset)
                if not self.is_done:
                    return
            except SusptypeError as error:
                offset = self._recover(error, offset or 0)

    def _failed(self, error: SusptypeError, end: int) -> int | None:
        """Record an error. If its cause is a missing full stop, give the place of that."""
        blank = re.compile(_BLANK).match(self.text, self._reached)
        start, signature = blank.end() if blank else 0, self.session.signature
        unused = {*KEYWORDS} - signature.constants.keys() - signature.kinds.keys()
        error, resume = hook("syntax.hints", "missing_stop")(
            self.source, self.text, start, end, unused, error
        )
        self.session.module.errors.append(error)
        if declaration := re.compile(_DECLARATION).match(self.text, start):
            self.session.note_failures(
                [word.strip("'") for word in re.findall(r"[\w']+", declaration[1])]
            )
        return None if resume is None else int(resume)

    def _recover(self, error: SusptypeError, offset: int) -> int | None:
        where = error.location
        fault = max(offset + 1, self.source.offset(where))
        if (resume := self._failed(error, fault + (where.width if where else 0))) is not None:
            return resume
        matches = re.compile(_RESUME).finditer(self.text, fault)
        return next((match.end() for match in matches if match["word"]), None)

    def statement(self, word: str, v: list[Any]) -> int | None:
        """If this gives an offset, reading stops, and starts again there."""
        session, resume = self.session, None
        session.module.statements += 1
        session.location = self.here()
        if not session.follows_from_an_error(v):
            try:
                session.action(word)(*v)
                if session.loader.finds_slips and (self._uses[0] or self._uses[1]):
                    self._warn(word, v)
            except SusptypeError as error:
                path: tuple[Node, ...] = getattr(error, "path", ())
                resume = self._failed(error.at(self.locate(path)).at(self.here()), self.end)
        names = v[0] if isinstance(v[0], list) else v[:1]
        session.note_failures([name.text for name in names if isinstance(name, Name)])
        self.forget_marks()
        self._reached, self._uses, self.doubts_all = self.end, ([], []), bool(self.operators)
        self.is_done = resume is not None
        return resume

    def _warn(self, word: str, v: list[Any]) -> None:
        found, in_rule = [], []
        for uses, lookalikes, what in zip(
            self._uses, self._lookalikes, ("a variable", "a type variable"), strict=True
        ):
            for name, start, count in first_uses(uses):
                is_meta = uses is self._uses[0]
                if (meant := lookalikes.of(name, count)) is not None:
                    found.append(
                        mistaken(name, meant, what, self.source.locate(start, start + len(name)))
                    )
                elif is_meta and word == "rule":
                    in_rule.append((name, start))
                elif is_meta and word in ("check", "eval"):
                    message = f"`{name}` is a meta variable, which takes any type that fits"
                    note = f"if that is meant, write it as `$'{name}'`"
                    found.append(
                        Notice(message, self.source.locate(start, start + len(name)), [note])
                    )
        if in_rule:
            found += self._lone_in_rule(in_rule, v[1:])
        self.session.module.warnings += sorted(
            found, key=lambda notice: (notice.line, notice.column)
        )

    def _lone_in_rule(self, named: list[tuple[str, int]], sides: list[Term]) -> list[Notice]:
        """A variable that only the right side has is an error, so the sides leave no pairs."""
        counts = Counter(n.name for side in sides for n in nodes(side) if isinstance(n, Meta))
        uses = [(name, start, counts[name]) for name, start in named]
        every = self.session.loader.finds_all_lone
        return lone_variables(uses, self.source, lambda lone: (), "$'{}'", every)

    def __getattr__(self, name: str) -> Callable[[list[Any]], int | None]:
        if not name.endswith("_statement"):
            raise AttributeError(name)
        return partial(self.statement, name.removesuffix("_statement"))

    def open_definition(self, v: list[Any]) -> list[Any]:
        self.bind(v[1])
        return v

    def definition(self, v: list[Any]) -> int | None:
        """With parameters, a type is that of the result, so only a copy of the body can say it."""
        (name, parameters, result), body = v
        if not (parameters and result):
            return self.statement("def", [name, self.function(parameters, [], body), *result])
        typed = self.function(parameters, result, body)
        return self.statement("function", [name, typed, len(parameters)])

    def schema_follows(self, v: list[Any]) -> int:
        """A schema has a grammar of its own, so reading stops here. Gives where it goes on."""
        self.is_done = True
        return self.session.schema(self.source, self.end)

    def declared_name(self, v: list[Any]) -> Name:
        if is_capitalised(v[0]):
            raise ParseError(f"a capitalised name is a variable; write `'{v[0]}'` to declare it")
        return Name(unquote(v[0]), self.here())

    def name(self, v: list[Any]) -> Term:
        term = super().name(v)
        if isinstance(term, Meta):
            self._uses[0].append((term.name, self.start))
        return term

    def type_name(self, v: list[Any]) -> Type:
        type_ = super().type_name(v)
        if isinstance(type_, TypeVar):
            self._uses[1].append((type_.name, self.start))
        else:
            self.session.signature.admit_family(unquote(v[0]))
        return type_

    def integer(self, v: list[Any]) -> Term:
        self.session.signature.admit(literal := super().integer(v))
        return literal

    def string(self, v: list[Any]) -> Term:
        self.session.signature.admit(literal := super().string(v))
        return literal

    def kind_type(self, v: list[Any]) -> int:
        return 0

    def kind_arrow(self, v: list[Any]) -> int:
        return int(v[0]) + 1


def is_complete(text: str, session: Session) -> bool:
    """False if `text` is fine as far as it goes, but stops in the middle of a statement."""
    trial = Session(Module("", Format.SUSP), session.loader)
    trial.module.operators.update(session.module.operators)
    trial.stopped = True
    Statements(Source(text), trial).run()
    return not any(isinstance(e, ParseError) and e.is_unfinished for e in trial.module.errors)


def read(source: Source, loader: Importer) -> Module:
    module = Module(source.name, Format.SUSP)
    Statements(source, Session(module, loader)).run()
    marked = re.finditer(r"(?m)^[ \t]*(%!.*)", source.text) if "%!" in source.text else ()
    module.marked_comments = [source.locate(*comment.span(1)) for comment in marked]
    return module
