"""An object language: its declarations, and the way to its constants and variables."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from susptype.hoas import types
from susptype.hoas.term import Fn, Term, coerce, new_variable
from susptype.hoas.variables import Variable, heap_of
from susptype.hoas.views import saturate
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.syntax import terms as core
from susptype.syntax.context import EMPTY
from susptype.syntax.errors import IllTyped, Unsupported, UsageError
from susptype.syntax.node import GRAFTABLE
from susptype.syntax.signature import Signature
from susptype.syntax.text import parse, parse_type
from susptype.syntax.types import Arrow, Type
from susptype.syntax.walk import erase_types, metas
from susptype.typing.interface import infer
from susptype.typing.solver import Hole

if TYPE_CHECKING:
    from susptype.languages.rewriting import RewriteRule


class Language:
    """Declarations, given as text in the notation or added one by one.

    `language["app"]` is a constant; so is `language.app`, unless a method has that name.
    """

    def __init__(
        self,
        kinds: Mapping[str, int] | None = None,
        constants: Mapping[str, str | Type] | None = None,
        definitions: Mapping[str, str] | None = None,
        rules: Mapping[str, tuple[str, str]] | None = None,
    ) -> None:
        self.signature = Signature()
        self.rules: list[RewriteRule] = []
        self._constants: dict[str, Term[Any]] = {}
        for name, arity in (kinds or {}).items():
            self.kind(name, arity)
        declared = dict(constants or {})
        for name, type_ in declared.items():
            if name not in (definitions or {}):
                self.declare(name, type_)
        for name, text in (definitions or {}).items():
            self.define(name, text, declared.get(name))
        for name, (left, right) in (rules or {}).items():
            self.rule(name, left, right)

    @classmethod
    def load(cls, path: str | os.PathLike[str], include: Iterable[str] = ()) -> Language:
        """The language of a file in any format that susptype reads."""
        from susptype.formats.loader import load

        module, language = load(path, include), cls()
        language.signature, language.rules = module.signature, module.rules
        return language

    def _type(self, type_: str | Type) -> Type:
        result = parse_type(type_) if isinstance(type_, str) else type_
        self.signature.check_kinds(result)
        return result

    def _core(self, term: str | Term[Any]) -> core.Term:
        return parse(term) if isinstance(term, str) else term.core

    def kind(self, name: str, arity: int = 0) -> None:
        self.signature.declare_kind(name, arity)

    def declare(self, name: str, type_: str | Type) -> Term[Any]:
        self.signature.declare(name, self._type(type_))
        self._constants.pop(name, None)
        return self.constant(name)

    def define(
        self, name: str, body: str | Term[Any], type_: str | Type | None = None
    ) -> Term[Any]:
        """A constant that stands for a closed term."""
        term = self._core(body)
        if name in self.signature.constants or metas(term):
            raise IllTyped(f"`{name}` must be a new name, and its definition a closed term")
        expected = None if type_ is None else self._type(type_)
        constant = self.declare(name, infer(term, self.signature, EMPTY, expected=expected).type)
        self.signature.define(name, erase_types(term, keep_ground=True))
        return constant

    def rule(self, name: str, left: str | Term[Any], right: str | Term[Any]) -> None:
        """Add a rewrite rule. Raises `UnsoundRule` unless it preserves types."""
        from susptype.languages.preservation import check_rule
        from susptype.languages.rewriting import RewriteRule

        rule = RewriteRule(name, self._core(left), self._core(right), self.signature)
        check_rule(rule)
        self.rules.append(rule)

    def constant(self, name: str, *type_args: str | Type) -> Term[Any]:
        """A constant or literal. An overloaded one needs its type argument."""
        if not type_args and name in self._constants:
            return self._constants[name]
        if name in self.signature.overloads and not type_args:
            raise UsageError(f"`{name}` is overloaded: write constant({name!r}, TYPE)")
        raw = core.Const(name, *map(self._type, type_args))
        type_ = infer(raw, self.signature).type
        term: Term[Any] = Term(self, raw, type_ if type_args else types.scheme(type_), None)
        return term if type_args else self._constants.setdefault(name, term)

    def __getitem__(self, name: str) -> Term[Any]:
        return self.constant(name)

    def __getattr__(self, name: str) -> Term[Any]:
        if name.startswith("_") or "signature" not in vars(self):
            raise AttributeError(name)
        plain = name if name in self.signature.constants else name.removesuffix("_")
        try:
            return self.constant(plain)
        except IllTyped as error:
            raise AttributeError(error.message) from None

    def lam(self, domain: str | Type, body: Callable[..., Any]) -> Term[Fn[Any, Any]]:
        """A bare abstraction, whose first variable has the type `domain`."""
        return coerce(self, body, Arrow(self._type(domain), Hole()), lambda: "this abstraction")

    def fresh(self, type_: str | Type, name: str = "x") -> Term[Any]:
        """A new variable, for `close`."""
        return new_variable(self, name, self._type(type_), "fresh")

    def meta(self, name: str, type_: str | Type) -> Term[Any]:
        """A new meta variable, for `unify` and for rules."""
        return new_variable(self, name, self._type(type_), "meta")

    def parse(self, term: str | core.Term) -> Term[Any]:
        """A closed term from the notation, or from `susptype`. Its meta variables are new ones."""
        raw = parse(term) if isinstance(term, str) else term
        infer(raw, self.signature, EMPTY)
        return self._adopt(raw, {}, Hole())

    def _adopt(self, raw: core.Term, variables: dict[str, Variable], type_: Type) -> Term[Any]:
        """`variables` says what each meta variable is; one that it lacks is added to it."""
        if raw.flags & GRAFTABLE:
            raise Unsupported("a term with Python binders cannot hold graftable meta variables")
        raw = normalize(raw, beta=False)
        for meta in metas(raw):
            if meta.name not in variables:
                variables[meta.name] = Variable(meta.name, Hole(), "meta")
        own = {meta.name: variables[meta.name] for meta in metas(raw)}
        saturate(self, raw, type_, own)
        raw = replace_metas(raw, {name: variable.node for name, variable in own.items()})
        return Term(self, raw, type_, heap_of(iter(own.values())))
