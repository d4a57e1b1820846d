"""An object language: its declarations, and the way to its constants and variables."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, TypeVar

from susptype.hoas import types
from susptype.hoas.arguments import hiding, require_text, table, wrong_argument, yielding
from susptype.hoas.building import apply, call, coerce, require_member
from susptype.hoas.signatures import constants_in, same_declaration, with_built_ins
from susptype.hoas.term import (
    Fn,
    Term,
    cores,
    from_core,
    make,
    occurring,
    of_variable,
    rivals,
    variable_of,
)
from susptype.hoas.typings import Draft, new_metas, plain_typing, saturate
from susptype.hoas.variables import Role, Variable
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.support.errors import IllTyped, Unsupported, UsageError
from susptype.syntax import terms as core
from susptype.syntax.context import EMPTY
from susptype.syntax.literals import name_of, value_of
from susptype.syntax.names import plain_prefix
from susptype.syntax.node import GRAFTABLE, Node
from susptype.syntax.signature import Signature
from susptype.syntax.text import parse, parse_type
from susptype.syntax.types import Arrow, Type
from susptype.syntax.walk import metas, written_types
from susptype.typing.elaboration import define
from susptype.typing.interface import infer
from susptype.typing.solver import Hole

if TYPE_CHECKING:
    from susptype.formats.module import Module
    from susptype.rewriting.rules import RewriteRule

R = TypeVar("R")

#: A program gives the same few types to all its variables.
_parse_type = lru_cache(maxsize=256)(parse_type)


def _read(term: str | core.Term) -> core.Term:
    if not isinstance(term, str | core.Term):
        raise wrong_argument(term, "a term", "text in the notation or a term")
    return parse(term) if isinstance(term, str) else term


def _refuse_generic(type_: Type) -> None:
    if types.is_generic(type_):
        raise UsageError("the name of a type variable cannot start with a space here")


def _under(signature: Signature, rules: Iterable[RewriteRule]) -> list[RewriteRule]:
    """These rules, each able to type what it matches with all the constants of `signature`."""
    from susptype.rewriting.rules import RewriteRule

    return [
        rule
        if rule.signature is signature
        else RewriteRule(rule.name, rule.left, rule.right, signature)
        for rule in rules
    ]


class Language:
    """An object language: `kinds`, `constants`, `definitions` and `rules`, each a mapping by name.

    Types and terms are text in the notation, a rule is a pair of sides, and `clauses` are λProlog.
    More can be added one by one. The types `int`, `string` and `o` are built in, unless they are
    declared. `language["app"]` is a constant; so is `language.app`, unless a method has that name.
    A declaration, definition, rule or clause that is refused raises `IllTyped`, and leaves the
    language as it was.
    """

    #: The built-in constants and literals that a declaration has given another meaning, in order.
    _replaced: tuple[str, ...] = ()
    #: What holds the clauses, if there are any. It is replaced, and never changed.
    _module: Module | None = None
    #: The module that the last question was put to. It is left out of copies and pickles.
    _asked: Module | None = None
    #: What calling a term does. `term.py` lies below these two, and cannot import them.
    _call, _apply = staticmethod(call), staticmethod(apply)

    def __init__(
        self,
        kinds: Mapping[str, int] | None = None,
        constants: Mapping[str, str | Type] | None = None,
        definitions: Mapping[str, str] | None = None,
        rules: Mapping[str, tuple[str, str]] | None = None,
        clauses: Iterable[str] = (),
    ) -> None:
        self.signature: Signature = Signature()
        self.rules: list[RewriteRule] = []
        self._constants: dict[str, Term[Any]] = {}
        for name, arity in table(kinds, "`kinds`").items():
            self.kind(name, arity)
        declared, defined = table(constants, "`constants`"), table(definitions, "`definitions`")
        for name, type_ in declared.items():
            if name not in defined:
                self.declare(name, type_)
        for name, text in defined.items():
            self.define(name, text, declared.get(name))
        for name, sides in table(rules, "`rules`").items():
            if not isinstance(sides, tuple | list) or len(sides) != 2:
                raise TypeError(f"the rule {name!r} must be a pair of a left and a right side")
            self.rule(name, *sides)
        for text in [clauses] if isinstance(clauses, str) else clauses:
            Language.clause(self, text)

    @classmethod
    def load(cls, path: str | os.PathLike[str], include: Iterable[str] = ()) -> Language:
        """The language of a file in any format that susptype reads."""
        from susptype.formats.loader import load

        require_text(os.fspath(path), "a path")
        module, language = load(path, include), cls()
        language.signature = module.signature
        language.rules = _under(module.signature, module.rules)
        if module.clauses:
            from susptype.hoas.clauses import kept

            language._module = kept(module)
        return language

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_constants": {}, "_asked": None}

    def __copy__(self) -> Language:
        twin = object.__new__(type(self))
        vars(twin).update(self.__getstate__(), signature=self.signature.copy())
        twin.rules = _under(twin.signature, self.rules)
        return twin

    def _type(self, type_: str | Type) -> Type:
        if not isinstance(type_, str | Type):
            raise wrong_argument(type_, "a type", "text in the notation or a Type")
        result = _parse_type(type_) if isinstance(type_, str) else type_
        self._checked(result, lambda signature: signature.check_kinds(result))
        return result

    def _checked(self, node: Node, check: Callable[[Signature], R]) -> R:
        """Run `check`, with whatever built-in types `node` needs. They stay only if it passes."""
        try:
            return check(self.signature)
        except IllTyped:
            check(with_built_ins(self.signature.copy(), node))
            return check(with_built_ins(self.signature, node))

    def _rigid_type(self, type_: str | Type) -> Type:
        result = self._type(type_)
        _refuse_generic(result)
        return result

    def _cores(self, *sides: str | Term[Any]) -> list[core.Term]:
        """Texts and terms as core terms, in which one name is one meta variable throughout.

        A name in a text stands for the terms' meta variable of that name, if there is one.
        """
        terms = [side for side in sides if isinstance(side, Term)]
        for term in terms:
            require_member(self, term, lambda: "this term")
        texts = [_read(side) for side in sides if not isinstance(side, Term)]
        written = {meta.name for text in texts for meta in metas(text)}
        hints = Counter(v.hint for v in {v for term in terms for v in occurring(term)})
        for name in sorted(written):
            if hints[name] > 1:
                raise UsageError(f"`{name}` in the text could be any of several meta variables")
        named = cores(terms, written)
        return [(named if isinstance(side, Term) else texts).pop(0) for side in sides]

    @hiding
    def kind(self, name: str, arity: int = 0) -> None:
        """Declare a type constructor that takes `arity` arguments."""
        require_text(name, "a type constructor's name")
        self.signature.declare_kind(name, core.natural(arity, "an arity"))

    @hiding
    def declare(self, name: str, type_: str | Type) -> Term[Any]:
        """Declare a constant, and give it. It is polymorphic in the variables of its type."""
        require_text(name, "a constant's name")
        self._declare(name, self._type(type_))
        return self.constant(name)

    def _declare(self, name: str, type_: Type, definition: core.Term | None = None) -> None:
        signature = self.signature
        is_literal = name not in signature.constants and signature.type_of(name) is not None
        if is_literal:
            sides = [side for rule in self.rules for side in (rule.left, rule.right)]
            if any(name in constants_in(t) for t in (*signature.definitions.values(), *sides)):
                raise IllTyped(f"the literal `{name}` is in use, and cannot be declared")
        before = signature.copy() if is_literal or name in signature.interpreted else None
        signature.declare(name, type_)
        if definition is not None:
            define(signature, name, definition)
        if before is not None and not same_declaration(name, before, signature):
            self._replaced += (name,)
        self._constants.pop(name, None)

    @hiding
    def define(
        self, name: str, body: str | Term[Any], type_: str | Type | None = None
    ) -> Term[Any]:
        """A constant that stands for a closed term."""
        require_text(name, "a constant's name")
        [term] = self._cores(body)
        if name in self.signature.constants or metas(term):
            raise IllTyped(f"`{name}` must be a new name, and its definition a closed term")
        expected = None if type_ is None else self._type(type_)
        found = self._checked(term, partial(infer, term, context=EMPTY, expected=expected)).type
        if name in constants_in(term):
            raise IllTyped(f"the literal `{name}` cannot be defined by means of itself")
        self._declare(name, found, term)
        return self.constant(name)

    @hiding
    def rule(self, name: str, left: str | Term[Any], right: str | Term[Any]) -> None:
        """Add a rewrite rule. Raises `UnsoundRule` unless it preserves types."""
        from susptype.rewriting.preservation import check_rule
        from susptype.rewriting.rules import RewriteRule

        require_text(name, "a rule's name")
        first, second = self._cores(left, right)
        # A rule pins what it uses in its signature, so it is tried on a copy first.
        check_rule(RewriteRule(name, first, second, self.signature.copy()))
        self.rules.append(RewriteRule(name, first, second, self.signature))

    @yielding
    def clause(self, head: str | Term[Any], *conditions: Term[Any]) -> None:
        """Add the clause that `head` holds if the `conditions` do, or a whole clause in λProlog.

        Its meta variables are quantified. Raises `ParseError`, `IllTyped` and `CheckFailed`.
        """
        from susptype.hoas.clauses import with_clause

        self._module = with_clause(self._module, self.signature, head, conditions)
        self._asked = None

    @hiding
    def constant(self, name: str, *type_args: str | Type) -> Term[Any]:
        """A constant or literal. An overloaded one needs its type argument."""
        require_text(name, "a constant's name")
        if not type_args and name in self._constants:
            return self._constants[name]
        if name in self.signature.overloads and not type_args:
            raise UsageError(f"`{name}` is overloaded: write constant({name!r}, TYPE)")
        if name not in self.signature.constants and isinstance(value := value_of(name), int):
            name = name_of(value)  # 007 is 7
        raw = core.Const(name, *map(self._rigid_type, type_args))
        type_ = self._checked(raw, partial(infer, raw)).type
        typing = plain_typing(type_ if type_args else types.scheme(type_))
        term = make(self, raw, typing, defined=name in self.signature.definitions)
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

    @hiding
    def lam(self, domain: str | Type, body: Callable[..., Any]) -> Term[Fn[Any, Any]]:
        """A bare abstraction, whose first variable has the type `domain`."""
        expected = Arrow(self._rigid_type(domain), Hole())
        if isinstance(function := body, Term):
            own = function._typing.type
            if types.is_generic(own.domain if isinstance(own, Arrow) else own):
                # A polymorphic term gets a binder, which can keep the type.
                return Language.lam(self, domain, lambda x: function(x))
        return coerce(self, body, expected, lambda: "this abstraction", declares=True)

    @hiding
    def fresh(
        self, type_: str | Type, name: str = "x", *, avoid: Iterable[str | Term[Any]] | None = None
    ) -> Term[Any]:
        """A new variable, for `close`. With `avoid`, it is named as by `open_binder`."""
        variable = self._variable(name, type_, Role.FRESH)
        variable_of(variable).rivals = None if avoid is None else rivals(self, avoid)
        return variable

    @hiding
    def meta(self, name: str, type_: str | Type) -> Term[Any]:
        """A new meta variable, for `unify` and for rules."""
        return self._variable(name, type_, Role.META)

    def _variable(self, name: str, type_: str | Type, kind: str) -> Term[Any]:
        require_text(name, "a variable's name")
        variable = Variable(plain_prefix(name), self._rigid_type(type_), kind)
        variable.is_declared = True
        return of_variable(self, variable)

    @hiding
    def parse(self, term: str | core.Term) -> Term[Any]:
        """A closed term from the notation, or from `susptype`. Its meta variables are new ones."""
        if isinstance(term, Term):
            raise TypeError("`parse` takes text or a core term, such as this term's `.core`")
        raw = _read(term)
        self._checked(raw, partial(infer, raw, context=EMPTY))
        if raw.flags & GRAFTABLE:
            raise Unsupported("a term with Python binders cannot hold graftable meta variables")
        for written in written_types(raw):
            _refuse_generic(written)
        raw, type_, draft = normalize(raw, beta=False), Hole(), Draft()
        found: dict[str, Type] = defaultdict(Hole)
        saturate(self.signature, [(raw, type_)], found.__getitem__)
        variables = new_metas(found, draft)
        raw = replace_metas(raw, {name: variable.node for name, variable in variables.items()})
        return from_core(self, raw, draft.finish(type_))
