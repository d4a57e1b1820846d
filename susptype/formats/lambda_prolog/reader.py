"""Reads a `.sig` or `.mod` file, with those that it names."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable
from functools import partial

from susptype.formats.lambda_prolog.builtins import PROP, Operator
from susptype.formats.lambda_prolog.elaborate import Abbreviation, is_variable
from susptype.formats.lambda_prolog.raw import KEYWORDS, RawBuilder, Statement
from susptype.formats.lambda_prolog.scope import Scope
from susptype.formats.loader import Loader
from susptype.formats.module import Module
from susptype.languages.clauses import Clause, clauses_of
from susptype.syntax.errors import CheckFailed, IllTyped, ParseError, SusptypeError
from susptype.syntax.node import CONSTANT, Node
from susptype.syntax.source import Source
from susptype.syntax.terms import Const
from susptype.syntax.types import TypeVar, split_arrows
from susptype.syntax.walk import transform

_LINKS = ("accumulate", "import", "accum_sig", "use_sig")
_ATTRIBUTES = ("local", "closed", "exportdef", "useonly")
_FIXITIES = ("infix", "infixl", "infixr", "prefix", "prefixr", "postfix", "postfixl")


class _Reader:
    """Declarations hold for the whole file, wherever they stand, so they are taken kind by kind."""

    def __init__(self, source: Source, loader: Loader) -> None:
        self.source, self.loader = source, loader
        self.builder = RawBuilder(source)
        self.is_signature = bool(re.match(r"\s*sig\b", self.builder.text))
        self.module = Module(source.name, "lambda-prolog")
        self.scope = self.module.details = Scope()
        self.module.signature = self.scope.signature
        #: The module's own signature, if it has one.
        self.interface: Scope | None = None
        self.incomplete = False

    def run(self) -> Module:
        module, builder = self.module, self.builder
        stem, extension = os.path.splitext(self.source.name)
        own = stem + (".SIG" if extension.isupper() else ".sig")
        if not self.is_signature and own != self.source.name and os.path.isfile(own):
            self.interface = self.take(own).details
            if self.interface is not None:
                self.scope.merge(self.interface)
                self.scope.use_only |= self.interface.use_only
        builder.demoted |= KEYWORDS.intersection(self.scope.declared()) - {"sig", "module"}
        unreadable = builder.read()
        module.statements = len(builder.statements)
        self.each(_LINKS, self.link)
        module.errors += unreadable
        if self.incomplete:  # with declarations missing, every use of them would be an error too
            return module
        self.each(["kind"], self.kind)
        self.whole(["typeabbrev"], self.abbreviation)
        self.whole(["type", *_ATTRIBUTES], self.types)
        self.each(_FIXITIES, self.fixity)
        self.each(_ATTRIBUTES, self.attribute)
        self.whole(["clause"], self.clause)
        module.errors.sort(
            key=lambda e: (e.location.file, e.location.line) if e.location else ("", 0)
        )
        return module

    def attempt(self, action: Callable[[], None], start: int, end: int) -> None:
        try:
            action()
        except SusptypeError as error:
            self.module.errors.append(self.builder.place(error).at(self.source.locate(start, end)))

    def whole(self, words: Iterable[str], action: Callable[[Statement], None]) -> None:
        for statement in self.builder.statements:
            if statement.word in words:
                self.attempt(partial(action, statement), statement.start, statement.end)
                self.builder.forget_marks()

    def each(self, words: Iterable[str], action: Callable[[Statement, str], None]) -> None:
        for statement in self.builder.statements:
            for name in statement.names if statement.word in words else ():
                self.attempt(partial(action, statement, name.text), name.start, name.end)

    def take(self, path: str) -> Module:
        other = self.loader.check(path, keep=True)
        self.module.errors += [error for error in other.errors if error not in self.module.errors]
        if any(isinstance(e, ParseError | CheckFailed) or e.status != 1 for e in other.errors):
            self.incomplete = self.incomplete or path.endswith(".sig")
        if not isinstance(other.details, Scope):
            raise CheckFailed(f"{path} is not λProlog")
        return other

    def link(self, statement: Statement, name: str) -> None:
        was, self.incomplete = self.incomplete, True
        if statement.word in ("accum_sig", "use_sig"):
            other = self.loader.find(f"{name}.sig", self.source.name)
            self.incomplete = was
            scope = self.take(other).details
            self.scope.merge(scope)
            used = statement.word == "use_sig"
            (self.scope.use_only if used else self.scope.exported).update(scope.exported)
            self.scope.use_only |= scope.use_only if self.is_signature else set()
            return
        if self.is_signature:
            raise ParseError(f"`{statement.word}` belongs in a module; a signature has `accum_sig`")
        module = self.take(self.loader.find(f"{name}.mod", self.source.name))
        own = os.path.splitext(module.path)[0] + ".sig"
        self.incomplete = was
        scope = self.take(own).details if os.path.isfile(own) else module.details
        self.scope.merge(scope)
        self.scope.use_only |= scope.exported
        hidden = set(module.details.declared()) - set(scope.declared())
        self.module.add_clauses(_hide(module, hidden, self.loader))

    def kind(self, statement: Statement, name: str) -> None:
        if statement.value is not None:
            self.scope.declare_kind(name, statement.value)
        elif name not in self.scope.signature.kinds and not any(
            other.word == "kind"
            and other.value is not None
            and name in (n.text for n in other.names)
            for other in self.builder.statements
        ):
            raise IllTyped(f"`{name}` is not declared with a kind")

    def abbreviation(self, statement: Statement) -> None:
        name, *parameters = (word.text for word in statement.names)
        type_ = self.scope.elaborator(self.builder).type(statement.value, parameters)
        self.scope.abbreviate(name, Abbreviation(parameters, type_))

    def types(self, statement: Statement) -> None:
        if statement.value is None:
            return
        try:
            type_ = self.scope.elaborator(self.builder).type(statement.value)
        except IllTyped:
            for name in statement.names:  # any type will do, so that its uses add no errors
                self.scope.signature.constants.setdefault(name.text, TypeVar("A"))
            raise
        for name in statement.names:
            if is_variable(name.text):
                raise ParseError(f"`{name.text}` is a variable, and cannot be declared")
            self.attempt(partial(self.scope.declare, name.text, type_), name.start, name.end)

    def fixity(self, statement: Statement, name: str) -> None:
        self.scope.fix(name, Operator(statement.word, statement.value))

    def attribute(self, statement: Statement, name: str) -> None:
        word, target = statement.word, split_arrows(self.scope.type_of(name))[1]
        if word in ("local", "closed"):
            if self.is_signature:
                raise ParseError(f"`{word}` belongs in a module, not in a signature")
            return
        if target != PROP:
            raise IllTyped(f"`{name}` is declared as {word} without target type `o`")
        scope = self.scope if self.is_signature else self.interface or Scope()
        names = scope.exported if word == "exportdef" else scope.use_only
        if self.is_signature:
            names.add(name)
        elif name not in names:
            raise CheckFailed(
                f"`{name}` is declared as {word}"
                " without a corresponding declaration in the signature"
            )

    def clause(self, statement: Statement) -> None:
        if self.is_signature:
            raise ParseError("a signature has declarations only, and this is a clause")
        term = self.scope.elaborator(self.builder).clause(statement.value)
        self.scope.check(term)
        location = self.source.locate(statement.start, statement.end)
        for clause in clauses_of(term, self.scope.signature.interpreted, location):
            if clause.predicate in self.scope.use_only:
                raise CheckFailed(
                    f"clauses for `{clause.predicate}` are prohibited in this module:"
                    " it is useonly here"
                )
            self.module.clauses.append(clause)


def _hide(module: Module, hidden: set[str], loader: Loader) -> list[Clause]:
    """A module's clauses, with its local constants renamed apart from everyone else's."""
    key = ("hidden", os.path.realpath(module.path))

    def rename(node: Node) -> Node:
        is_hidden = isinstance(node, Const) and node.name in hidden
        return Const(f"{node.name} {key[1]}") if is_hidden and isinstance(node, Const) else node

    if key not in loader.cache:
        loader.cache[key] = [
            c.map(lambda t: transform(t, rename, CONSTANT)) for c in module.clauses
        ]
    clauses: list[Clause] = loader.cache[key]
    return clauses


def read(source: Source, loader: Loader) -> Module:
    return _Reader(source, loader).run()
