"""Reads the plain part of an Elpi file. There, `accumulate` includes a file's text."""

from __future__ import annotations

import os
from functools import partial

from susptype.formats.importer import Importer, extension_of, identity
from susptype.formats.lambda_prolog import builtins, elpi_dialect
from susptype.formats.lambda_prolog.elaborate import Elaborator, is_variable
from susptype.formats.lambda_prolog.elpi_dialect import LIBRARY_KINDS, ElpiBuilder
from susptype.formats.lambda_prolog.raw import Raw, RawBuilder, RawStatement, walk
from susptype.formats.lambda_prolog.undeclared import infer_undeclared
from susptype.formats.lambda_prolog_files import search_path
from susptype.formats.lambda_prolog_files.declarations import Declarations
from susptype.formats.module import Module
from susptype.judgments.clauses import Clause
from susptype.support.errors import NotAClause, Notice, Unsupported
from susptype.support.source import Source
from susptype.support.suggestions import did_you_mean
from susptype.syntax.signature import same_scheme
from susptype.syntax.terms import Term

_TYPED = ["type", "local", "closed", "exportdef", "useonly"]


class _Reader(Declarations):
    def __init__(self, path: str, loader: Importer) -> None:
        super().__init__(path, elpi_dialect.scope(), loader)
        self.included = {identity(path)}
        self.undeclared_kinds: set[str] = set()

    def run(self, source: Source) -> Module:
        module, scope = self.module, self.scope
        module.statements = self.collect(source)
        if not scope.is_incomplete:
            self.declare_all(_TYPED)
        if scope.is_incomplete or any(isinstance(e, Unsupported) for e in module.errors):
            return self.finish()  # whatever else is wrong may only follow from that
        self.each(["mode"], self.mode)
        formulas: list[tuple[Term, RawStatement, Elaborator]] = []
        for statement in (s for s in self.statements if s.word == "clause"):
            elaborate = partial(self.elaborate, statement, formulas)
            self.attempt(elaborate, statement, statement.start, statement.end)
        try:
            module.warnings += infer_undeclared(scope, [(t, s.home) for t, s, _ in formulas])
        except Unsupported as error:
            module.errors.append(error)
            return self.finish()
        origin = scope.origin([])
        for term, statement, elaborator in formulas:
            add = partial(self.add_clauses, term, origin, statement, elaborator)
            self.attempt(add, statement, statement.start, statement.end)
        return self.finish()

    def collect(self, source: Source) -> int:
        """Gather a file's statements, with those of the files that it names. Counts its own."""
        is_elpi = extension_of(source.name) not in (".mod", ".sig")
        builder = ElpiBuilder(source) if is_elpi else RawBuilder(source)
        if isinstance(builder, ElpiBuilder) and (unsupported := builder.unsupported()):
            self.module.errors += unsupported
            self.scope.is_incomplete = True
            return 0
        self.module.errors += builder.read()
        if source.name == self.module.path or extension_of(source.name) == ".sig":
            self.module.marked_comments += builder.marked_comments()
        self.scope.broken |= builder.unread
        for statement in builder.statements:
            for word in statement.words():
                if operator := elpi_dialect.family_of(word):
                    self.scope.operators.setdefault(word, operator)
            if statement.word not in ("accumulate", "import", "accum_sig", "use_sig"):
                self.statements.append(statement)
                continue
            for name in statement.names:
                include = partial(self.include, statement, name.text)
                if not self.attempt(include, statement, name.start, name.end):
                    self.scope.is_incomplete = True
        self.builders.append(builder)
        return len(builder.statements)

    def include(self, statement: RawStatement, name: str) -> None:
        """This recurses once for each file in a chain, and such chains are limited."""
        suffixes = [".sig"] if statement.word.endswith("sig") else [".elpi", ".mod"]
        path = search_path.find(
            [name + s for s in suffixes], statement.home.source.name, self.loader
        )
        own = os.path.splitext(path)[0] + ".sig"
        for file in [own, path] if path.endswith(".mod") and os.path.isfile(own) else [path]:
            if identity(file) not in self.included:
                self.included.add(identity(file))
                with self.loader.reading(file):
                    self.collect(self.loader.source(file))

    def types(self, statement: RawStatement) -> None:
        if statement.value is None:
            return
        self.declare_kinds_of(statement.value, statement)
        type_ = self.scope.elaborator(statement.home).type(statement.value)
        signature = self.scope.signature
        for name in (name.text for name in statement.names):
            known = None if name in signature.interpreted else signature.constants.get(name)
            if known is not None and not same_scheme(known, type_):
                raise Unsupported(f"susptype does not support Elpi's overloading, as of `{name}`")
        operators = dict(self.scope.operators)
        super().types(statement)
        self.scope.operators |= operators  # in Elpi a name's spelling decides its fixity

    def abbreviation(self, statement: RawStatement) -> None:
        if statement.names[0].text in self.undeclared_kinds:
            raise Unsupported("susptype does not support a type's use before its abbreviation")
        self.declare_kinds_of(statement.value, statement)
        super().abbreviation(statement)

    def declare_kinds_of(self, type_: Raw, statement: RawStatement) -> None:
        """Elpi does not ask that a type constructor be declared."""
        scope = self.scope
        for part in (part for part in walk(type_) if part.form in ("word", "applied")):
            name = part.text
            if is_variable(name) or name in scope.signature.kinds or name in scope.abbreviations:
                continue
            place = statement.home.source.locate(part.start, part.start + len(name))
            if name in LIBRARY_KINDS:
                raise Unsupported(
                    f"susptype does not support Elpi's library, as in `{name}`", place
                )
            hint = did_you_mean(name, scope.signature.kinds, built_in=builtins.signature().kinds)
            self.module.warnings.append(Notice(f"the type `{name}` is not declared{hint}", place))
            scope.declare_kind(name, len(part.parts))
            self.undeclared_kinds.add(name)

    def mode(self, statement: RawStatement, name: str) -> None:
        if any(statement.value):
            self.scope.modes[name] = statement.value

    def elaborate(
        self, statement: RawStatement, formulas: list[tuple[Term, RawStatement, Elaborator]]
    ) -> None:
        elaborator = self.scope.elaborator(statement.home)
        formulas.append((elaborator.clause(statement.value), statement, elaborator))

    def check_assumptions(self, clause: Clause) -> None:
        try:
            super().check_assumptions(clause)
        except NotAClause as error:  # Elpi does not look at an assumption until it is used
            raise Unsupported(error.message) from None


def read(source: Source, loader: Importer) -> Module:
    return _Reader(source.name, loader).run(source)
