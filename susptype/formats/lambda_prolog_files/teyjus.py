"""Reads a `.sig` or `.mod` file, with those that it names."""

from __future__ import annotations

import os
import re
from functools import partial

from susptype.formats.importer import Importer, extension_of, identity
from susptype.formats.lambda_prolog import builtins
from susptype.formats.lambda_prolog.builtins import PROP
from susptype.formats.lambda_prolog.raw import KEYWORDS, Raw, RawBuilder, RawStatement
from susptype.formats.lambda_prolog.scope import Scope
from susptype.formats.lambda_prolog_files import search_path
from susptype.formats.lambda_prolog_files.declarations import Declarations
from susptype.formats.lambda_prolog_files.linking import Hiding, hidden_name
from susptype.formats.module import Module
from susptype.judgments.clauses import Clause
from susptype.support.errors import CheckFailed, IllTyped, ParseError
from susptype.support.source import Source
from susptype.syntax.shapes import split_arrows

#: In the order in which Teyjus takes them: the first to declare a name decides its fixity.
_LINKS = ("accum_sig", "use_sig", "accumulate", "import")
_ATTRIBUTES = ("local", "closed", "exportdef", "useonly")


class _Reader(Declarations):
    def __init__(self, source: Source, loader: Importer) -> None:
        super().__init__(source.name, Scope(), loader)
        self.source = source
        self.builder = RawBuilder(source)
        header = re.match(r"\s*(sig|module)\s", self.builder.text)
        self.is_signature = header[1] == "sig" if header else extension_of(source.name) == ".sig"
        #: The constants that have a declaration other than by `exportdef` or `useonly`.
        self.plainly_declared: set[str] = set()
        #: The clauses that each `accumulate` or `import` brings, by the place of the module's name.
        self.brought: dict[str, dict[int, list[Clause]]] = {"accumulate": {}, "import": {}}

    def run(self, interface: str | None) -> Module:
        """`interface` is the path of the module's own signature, if it has one."""
        module, builder, scope = self.module, self.builder, self.scope
        if interface is not None:
            own = scope.interface = self.take(interface).details_as(Scope)
            scope.merge(own)
            scope.use_only |= own.use_only
        builder.demoted |= KEYWORDS.intersection(scope.declared()) - {"sig", "module"}
        module.errors += builder.read()
        self.statements, module.statements = builder.statements, len(builder.statements)
        module.marked_comments += builder.marked_comments()
        self.builders.append(builder)
        scope.broken |= builder.unread
        for word in _LINKS:
            links = [(s, name) for s in self.statements if s.word == word for name in s.names]
            for statement, name in reversed(links):
                if not self.attempt(
                    partial(self.link, word, name), statement, name.start, name.end
                ):
                    scope.is_incomplete = True
        if scope.is_incomplete:
            return self.finish()  # every use of a missing declaration would be an error too
        self.declare_all(["type", *_ATTRIBUTES])
        self.each(_ATTRIBUTES, self.attribute)
        accumulated, imported = (dict(sorted(found.items())) for found in self.brought.values())
        for clauses in accumulated.values():
            module.add_clauses(clauses)
        origin = scope.origin([clause for clauses in imported.values() for clause in clauses])
        self.whole(
            ["clause"], self.refuse_clause if self.is_signature else partial(self.clause, origin)
        )
        return self.finish()

    def take(self, path: str) -> Module:
        other = self.loader.check(path, keep=True)
        self.module.add_findings(other)
        if not isinstance(other.details, Scope):
            raise CheckFailed(f"{path} is not λProlog")
        hidden = {name: hidden_name(name, identity(other.path)) for name in other.details.local()}
        self.module.add_paper_lines(other, hidden)
        if extension_of(path) == ".sig":  # a theorem there must not pass for one that is proved
            known = set(self.module.marked_comments)
            self.module.marked_comments += [c for c in other.marked_comments if c not in known]
        return other

    def link(self, word: str, name: Raw) -> None:
        if word in ("accum_sig", "use_sig"):
            path = search_path.find([f"{name.text}.sig"], self.source.name, self.loader)
            self.include(self.take(path).details_as(Scope), word)
            return
        if self.is_signature:
            raise ParseError(f"`{word}` belongs in a module; a signature has `accum_sig`")
        other = self.take(search_path.find([f"{name.text}.mod"], self.source.name, self.loader))
        scope = other.details_as(Scope)
        self.include(scope.interface or scope, word)
        self.brought[word][name.start] = _exported_clauses(other, self.loader)

    def include(self, other: Scope, word: str) -> None:
        """Take another signature's declarations. A name that is here already keeps its status."""
        scope = self.scope
        new = set(other.declared()) - set(scope.declared())
        scope.merge(other)
        if self.is_signature:
            scope.use_only |= new & other.use_only
            (scope.use_only if word == "use_sig" else scope.exported).update(new & other.exported)
            scope.sealed |= new & other.sealed
        else:
            scope.use_only |= new & other.sealed
            if word == "accumulate":
                self.defined_elsewhere |= other.exported

    def attribute(self, statement: RawStatement, name: str) -> None:
        scope, word = self.scope, statement.word
        if name in scope.broken:
            return
        target, own = split_arrows(scope.type_of(name))[1], scope.interface or Scope()
        if word in ("local", "closed"):
            if self.is_signature:
                raise ParseError(f"`{word}` belongs in a module, not in a signature")
            if word == "local" and name in own.declared():
                raise CheckFailed(f"`{name}` is declared as local, but the signature has it")
            if word == "local":
                scope.declared_local.add(name)
            return
        if target != PROP:
            raise IllTyped(f"`{name}` is declared as {word} without target type `o`")
        if not self.is_signature:
            if name not in (own.exported if word == "exportdef" else own.use_only):
                raise CheckFailed(
                    f"`{name}` is declared as {word}"
                    " without a corresponding declaration in the signature"
                )
            return
        names, others = scope.exported, scope.use_only
        names, others = (names, others) if word == "exportdef" else (others, names)
        if name in others:
            raise CheckFailed(f"`{name}` is declared as both exportdef and useonly")
        names.add(name)
        if name not in self.plainly_declared:
            scope.sealed.add(name)

    def declare_all(self, typed: list[str]) -> None:
        plain = (name.text for s in self.statements if s.word == "type" for name in s.names)
        self.plainly_declared = {*self.scope.declared(), *plain}
        super().declare_all(typed)

    def refuse_clause(self, statement: RawStatement) -> None:
        raise ParseError("a signature has declarations only, and this is a clause")


def _exported_clauses(module: Module, loader: Importer) -> list[Clause]:
    """A module's clauses, with its local constants renamed apart from everyone else's."""
    key, scope = ("exported", identity(module.path)), module.details_as(Scope)
    if key not in loader.cache:
        visible = scope.interface or scope
        kinds = scope.signature.kinds.keys() - visible.signature.kinds.keys()
        hiding = Hiding(scope.local(), kinds - builtins.signature().kinds.keys(), key[1])
        loader.cache[key] = hiding.clauses(module.clauses)
    clauses: list[Clause] = loader.cache[key]
    return clauses


def read(source: Source, loader: Importer) -> Module:
    reader = _Reader(source, loader)
    stem, extension = os.path.splitext(os.path.basename(source.name))
    name = stem + (".SIG" if extension.isupper() else ".sig")
    if reader.is_signature or name == stem + extension:
        return reader.run(None)
    module = reader.run(own := search_path.on_path(name, source.name, loader))
    if own is not None or not reader.unknown:
        return module
    # The module does not stand by itself, so its signature is sought further afield.
    candidates = search_path.in_tree(name, loader)
    if len(candidates) == 1:
        return _Reader(source, loader).run(candidates[0])
    first, *others = (error for error in module.errors if error in reader.unknown.values())
    if others:
        module.errors = [error for error in module.errors if error not in others]
        first.notes.append(f"{len(others):,} more name{'s are' if others[1:] else ' is'} unknown")
        first.notes += [f"its signature could be {path}" for path in candidates[:20]] or [
            f"the module's signature, {name}, was not found; -I or TJPATH adds a folder"
        ]
    return module
