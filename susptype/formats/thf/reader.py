"""Reads a THF problem: checks each formula as it is read, and follows its includes."""

from __future__ import annotations

import os
import re
from functools import cache
from typing import Any, NamedTuple

from susptype.formats.loader import Loader
from susptype.formats.module import Module
from susptype.formats.thf import builtins
from susptype.formats.thf.builtins import BOOL, KIND, spell
from susptype.formats.thf.definitions import definitions
from susptype.formats.thf.formulas import Formulas, Scheme
from susptype.formats.thf.printer import brief
from susptype.syntax.context import EMPTY
from susptype.syntax.errors import (
    CheckFailed,
    IllTyped,
    ParseError,
    SusptypeError,
    Undecided,
    Unsupported,
    UsageError,
    did_you_mean,
)
from susptype.syntax.lalr import Parser
from susptype.syntax.node import Node
from susptype.syntax.signature import same_scheme
from susptype.syntax.source import Source
from susptype.syntax.terms import App, Const, Term, apply, spine
from susptype.syntax.types import Arrow, Type, TypeVar, arrows, split_arrows
from susptype.syntax.walk import erase_types, transform
from susptype.typing.problem import Problem

_ROLES = [
    "axiom",
    "hypothesis",
    "definition",
    "assumption",
    "lemma",
    "theorem",
    "corollary",
    "conjecture",
    "negated_conjecture",
    "plain",
    "type",
    "interpretation",
    "unknown",
    "fi_domain",
    "fi_functors",
    "fi_predicates",
    "question",
]
_OTHER_LANGUAGES = ("tff", "tcf", "fof", "cnf", "tpi")
#: The end of an input, outside quotations and comments; or the start of the next, on a new line.
_BOUNDARY = re.compile(
    r"""%[^\n]*|/\*(?s:.*?)\*/|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|"""
    r"(?P<end>\)\s*\.|\n(?=(?:thf|tff|tcf|fof|cnf|include)\())"
)


class Formula(NamedTuple):
    """An annotated formula. That of a declaration is the declared name."""

    name: str
    role: str
    content: Term | str


class _Unselected(SusptypeError):
    """Leaves a formula that an include's selection does not name."""


@cache
def _grammar() -> Parser:
    return Parser((os.path.join(os.path.dirname(__file__), "thf.lark"),), ("file",), "LOWER")


class _Reader(Formulas):
    def __init__(
        self, source: Source, module: Module, loader: Loader, selected: set[str] | None
    ) -> None:
        super().__init__(source, module.signature)
        self.module, self.loader, self.selected = module, loader, selected
        self.seen: set[str] = set()
        #: The includes so far, while nothing else has been declared.
        self.prefix: tuple[object, ...] | None = None
        self.undeclared: set[object] = set()

    def run(self) -> None:
        offset = 0
        while len(self.module.errors) < 1000:
            try:
                _grammar().parse(self, "file", offset)
                return
            except (Undecided, UsageError):
                raise
            except SusptypeError as error:
                self.record(error)
                back = error.message.startswith("unexpected")  # the token may begin the next input
                same_file = error.location is not None and error.location.file == self.source.name
                offset = max(
                    offset + 1, self.source.offset(error.location) if same_file else self.start
                )
            ends = (m for m in _BOUNDARY.finditer(self.text, offset - back) if m["end"])
            if (end := next(ends, None)) is None:
                return
            offset = max(offset, end.end())
            self.reset()

    def record(self, error: SusptypeError) -> None:
        """An undeclared name is reported once."""
        name = error.found if isinstance(error, IllTyped) else None
        if not isinstance(error, _Unselected) and not (
            isinstance(name, str) and name in self.undeclared
        ):
            self.module.errors.append(error)
        if isinstance(name, str):
            self.undeclared.add(name)

    def head(self, v: list[Any]) -> list[Any]:
        language, name, role = v
        self.forget_marks()
        self.seen.add(name)
        if self.selected is not None and name not in self.selected:
            raise _Unselected("")
        if language in _OTHER_LANGUAGES and role != "logic":
            raise Unsupported(f"the TPTP language {language.upper()} is not supported, only THF")
        if role == "logic":
            self.modal(v)
        if language != "thf":
            raise ParseError(f"expected `thf` or `include`, found `{language}`")
        if role not in _ROLES:
            raise ParseError(f"`{role}` is not a role{did_you_mean(role, _ROLES)}")
        self.module.statements += 1
        return v

    def formula(self, v: list[Any]) -> None:
        (_, name, role), term = v[0], self.as_term(v[1])
        try:
            if role == "type":
                raise ParseError("the role `type` needs a declaration, `name: type`")
            text = self.text
            if text.find("$distinct", self.start, self.end) >= 0:
                term = self.count_distinct(term)
            problem = Problem(term, self.signature)
            problem.context, problem.expected, problem.say, problem.keep = EMPTY, BOOL, brief, True
            problem.kinded = text.find("$tType", self.start, self.end) < 0
            problem.solve()
            self.module.details.append(Formula(name, role, term))
        except (IllTyped, ParseError) as error:
            self.module.errors.append(self.place(error).at(self.here()))
        self.prefix = None

    def count_distinct(self, term: Term) -> Term:
        def change(node: Node) -> Node:
            result = node
            if isinstance(node, App):
                head, args = spine(node)
                if isinstance(head, Const) and head.name.startswith("$distinct"):
                    result = apply(self.distinct(len(args)), args)
            return result

        return transform(term, change)

    def declaration(self, v: list[Any]) -> None:
        (_, label, role), ((name, start, end), value) = v[0], v[1]
        self.prefix = None
        try:
            if role != "type":
                raise ParseError(f"a declaration has the role `type`, not `{role}`")
            if name in self.signature.interpreted or name in builtins.TYPE_NAMES:
                raise IllTyped(f"`{name}` is built in, and cannot be declared")
            if self.declare(name, value):
                self.module.details.append(Formula(label, role, name))
        except (IllTyped, ParseError) as error:
            self.module.errors.append(error.at(self.source.locate(start, end)))

    def declare(self, name: str, value: object) -> bool:
        """Whether the declaration is new."""
        signature = self.signature
        parameters = value.parameters if isinstance(value, Scheme) else []
        type_ = value.type if isinstance(value, Scheme) else self.as_type(value)
        domains, target = split_arrows(type_)
        if target == KIND:
            if parameters or any(domain != KIND for domain in domains):
                raise Unsupported("dependent types are not supported")
            new = name not in signature.kinds
            signature.declare_kind(name, len(domains))
            return new
        self.plain_type(type_)
        known = signature.constants.get(name)
        if known is None:
            signature.constants[name] = type_
            if parameters:
                signature.parameters[name] = parameters
        elif not same_scheme(
            _whole(known, signature.parameters.get(name, [])), _whole(type_, parameters)
        ):
            error = IllTyped(
                f"`{spell(name)}` is declared at two types:"
                f" `{brief(known)}`, and now `{brief(type_)}`"
            )
            error.expected, error.found = known, type_
            raise error
        return known is None

    def include(self, v: list[Any]) -> None:
        root = os.environ.get("TPTP")
        name = v[0][1:-1] if v[0].startswith("'") else v[0]
        folders = [os.path.dirname(self.module.path), *([root] if root else [])]
        path = self.loader.find(name, self.source.name, folders)
        wanted = None if v[1] is None else set(v[1])
        selected = wanted if self.selected is None else self.selected & (wanted or self.selected)
        module, cache_ = self.module, self.loader.cache
        # What an included file means depends on all that precedes it, so that is the cache's key.
        key = self.prefix and (*self.prefix, os.path.realpath(path), tuple(sorted(wanted or ())))
        if key in cache_:
            signature, formulas = cache_[key]
            self.signature.include(signature)
            module.details[:] = formulas
        else:
            statements = module.statements
            reader = _Reader(Source.read(path), module, self.loader, selected)
            with self.loader.reading(path):
                reader.run()
            module.statements = statements
            self.seen |= reader.seen
            for missing in sorted((wanted or set()) - reader.seen):
                hint = did_you_mean(missing, reader.seen)
                module.errors.append(
                    CheckFailed(f"{path} has no formula `{missing}`{hint}", self.here())
                )
            if key and not module.errors:
                cache_[key] = (self.signature.copy(), list(module.details))
        self.prefix = key


def _whole(type_: Type, parameters: list[str]) -> Type:
    return arrows([TypeVar(name) for name in parameters], Arrow(KIND, type_))


def read(source: Source, loader: Loader) -> Module:
    module = Module(source.name, "thf")
    module.signature, module.details = builtins.signature().copy(), []
    reader = _Reader(source, module, loader, None)
    reader.prefix = ("thf",)
    try:
        reader.run()
    except Unsupported as error:
        module.errors = [error]  # the others may only be this one's shadow
    except SusptypeError as error:
        module.errors.append(error)
    for found in definitions(module.details) if loader.wants_definitions() else ():
        body = erase_types(found.body, keep_ground=True) if found.constant.type_args else found.body
        module.signature.define(found.constant.name, body)
    return module
