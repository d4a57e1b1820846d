"""Declarations that are made bit by bit, as at a prompt: from files, and typed in."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from susptype.formats.importer import identity
from susptype.formats.loader import Loader, load
from susptype.formats.module import Format, Module
from susptype.formats.susp import Statements, is_complete
from susptype.formats.susp_session import Name, Session
from susptype.rewriting.rules import RewriteRule
from susptype.support.errors import CheckFailed, Notice, SusptypeError
from susptype.support.source import Source
from susptype.syntax.names import unquote
from susptype.syntax.node import CONSTANT, Node
from susptype.syntax.signature import same_scheme
from susptype.syntax.terms import Const, Term
from susptype.syntax.walk import constants_of, transform
from susptype.typing.elaboration import define, saved_definitions

#: The statements that leave something behind.
_LASTING = ("kind", "type", "def", "function", "rule", "fixity", "import")


def _names(word: str, parts: list[Any]) -> list[Name]:
    """The constants that a statement declares."""
    return parts[0] if word == "type" else parts[:1] if word in ("def", "function") else []


class _Redefining(Session):
    """A statement replaces an earlier one for the same name. What used the old meaning keeps it."""

    def __init__(self, include: Sequence[str]) -> None:
        super().__init__(Module("<repl>", Format.SUSP), Loader(include))
        #: The lasting statements, in order, with those that have been set aside.
        self.history: list[tuple[str, list[Any]]] = []

    def action(self, word: str) -> Callable[..., None]:
        return partial(self.perform, word) if word in _LASTING else super().action(word)

    def perform(self, word: str, *parts: Any) -> None:
        """A statement is tried on a copy first, so that one that fails forgets nothing."""
        trial = _Redefining(self.loader.include)
        trial.include(self.module)
        trial.replace(word, list(parts))
        self.replace(word, list(parts))
        self.history.append((word, list(parts)))

    def replace(self, word: str, parts: list[Any]) -> None:
        module, signature = self.module, self.signature
        for name in (name.text for name in _names(word, parts)):
            known = None if name in signature.interpreted else signature.constants.get(name)
            is_repeat = word == "type" and known and same_scheme(known, parts[1])
            if known is not None and (name in signature.definitions or not is_repeat):
                parts = [self._without(name, p) if isinstance(p, Term) else p for p in parts]
                self._forget(name)
        if word == "rule":
            module.rules = [rule for rule in module.rules if rule.name != unquote(parts[0])]
        for operator in parts[1] if word == "fixity" else ():
            module.operators.pop(operator.text, None)
        super().action(word)(*parts)

    def _without(self, name: str, term: Term) -> Term:
        """`term` with the definition of `name` in the place of that name."""

        def unfolded(node: Node) -> Node:
            if not (isinstance(node, Const) and node.name == name):
                return node
            if (body := self.signature.unfold(node)) is None:
                raise CheckFailed(f"`{name}` is in use, and so cannot be declared again")
            return body

        return transform(term, unfolded, CONSTANT)

    def _forget(self, name: str) -> None:
        module, signature = self.module, self.signature
        for clause in module.clauses:
            for term in clause.terms():
                self._without(name, term)  # no clause has a defined constant, so a use raises
        users = {n: t for n, t in saved_definitions(signature).items() if name in constants_of([t])}
        for user, body in users.items():
            define(signature, user, self._without(name, body))
        sides = [
            (r.name, self._without(name, r.left), self._without(name, r.right))
            for r in module.rules
        ]
        signature.remove(name)
        module.rules = [RewriteRule(*rule, signature) for rule in sides]


class Workspace:
    """The declarations of some files, and then those that have been typed."""

    def __init__(self, include: Sequence[str]) -> None:
        self._include = include
        self._session = _Redefining(include)
        #: By its identity: each file's path, and its last version that was without fault.
        self._files: dict[str, tuple[str, Module | None]] = {}

    @property
    def module(self) -> Module:
        return self._session.module

    @property
    def paths(self) -> list[str]:
        return [path for path, _ in self._files.values()]

    @property
    def modules(self) -> list[Module]:
        return [module for _, module in self._files.values() if module is not None]

    def is_complete(self, text: str) -> bool:
        return is_complete(text, self._session)

    def run(self, text: str) -> Module:
        """Run some statements. The result has only their evaluations, warnings and errors."""
        session, module = self._session, self.module
        module.errors, module.warnings, module.evaluations = [], [], []
        session.loader, session.stopped, session.broken = Loader(self._include), False, set()
        Statements(Source(text, "<repl>"), session).run()
        return module

    def load(self, path: str) -> tuple[Module, list[SusptypeError]]:
        """Read a file, for the first time or again. Also gives what no longer fits beside it.

        If it is faulty this raises, and changes nothing but that `paths` now has it.
        """
        key = identity(path)
        try:
            module = load(path, self._include)
        except SusptypeError:
            if os.path.isfile(path):
                self._files.setdefault(key, (path, None))
            raise
        files, session = self._files | {key: (path, module)}, _Redefining(self._include)
        for loaded in filter(None, (module for _, module in files.values())):
            session.include(loaded)
        typed = self._session.history
        self._files, self._session = files, session
        return module, list({notice.message: notice for notice in self._replay(typed)}.values())

    def _replay(self, typed: list[tuple[str, list[Any]]]) -> Iterator[SusptypeError]:
        session = self._session
        from_files = session.signature.constants.keys() - session.signature.interpreted
        for word, parts in typed:
            names = _names(word, parts)
            for name in (name for name in names if name.text in from_files):
                yield Notice(f"the file's `{name.text}` replaces the one that was typed")
            names = [name for name in names if name.text not in from_files]
            if names or not _names(word, parts):
                parts = [names, *parts[1:]] if word == "type" else parts
                try:
                    for part in (part for part in parts if isinstance(part, Node)):
                        session.signature.admit(part)
                    session.perform(word, *parts)
                except SusptypeError as error:
                    session.history.append((word, parts))  # it may fit again after an edit
                    what = f"`{names[0].text}`" if names else f"a `{word}` statement"
                    yield Notice(f"{what} is set aside until the next reload: {error.message}")
