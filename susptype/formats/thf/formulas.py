"""The actions of `thf.lark` that build types and terms, in one pass."""

from __future__ import annotations

import re
from typing import Any, Final

from mypy_extensions import mypyc_attr

from susptype.formats.thf.builtins import (
    BINDERS,
    INT,
    INTEGER_QUOTIENT,
    KIND,
    TYPE_BINDERS,
    TYPE_NAMES,
    name_of,
    spell,
)
from susptype.support.errors import IllTyped, SusptypeError, Unsupported
from susptype.support.source import Source
from susptype.syntax.builder import Builder
from susptype.syntax.context import EMPTY, Context
from susptype.syntax.node import VARIABLE, Node
from susptype.syntax.shapes import split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, Const, Index, Lam, Meta, Term
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar

IDENTITY: Final = "`==`, which belongs to non-classical logics, is not supported"
_TYPE_LAMBDA: Final = "`^` over a type is not supported, except to define a polymorphic constant"
#: Keeps the constants that `$let` binds apart from variables.
_LET: Final = "let "
#: The connectives of the non-classical logics, and the words for their interpretations.
_MODAL: Final = re.compile(
    r"\$(?:(?:box|dia)(?:_\w+)?|necessary|possible|obligatory|permissible|forbidden|common"
    r"|knows|canKnow|believes|canBelieve|future|past|henceforth|hitherto"
    r"|world|local_world|accessible_world|in_world)"
)


class Pending:
    """A type constructor, or a polymorphic constant, that still lacks `missing` type arguments."""

    def __init__(
        self, name: str, is_type: bool, missing: int, args: list[Type], at: tuple[int, int]
    ) -> None:
        self.name: Final = name
        self.is_type: Final = is_type
        self.missing: Final = missing
        self.args: Final = args
        self.at: Final = at


class Scheme:
    """`!> [A: $tType, ...] : type`."""

    def __init__(self, parameters: list[str], type_: Type) -> None:
        self.parameters: Final = parameters
        self.type: Final = type_


class Generic:
    """`^ [A: $tType, ...] : body`, which may only define a polymorphic constant."""

    def __init__(self, variables: list[Type], body: Term) -> None:
        self.variables: Final = variables
        self.body: Final = body


def _is_type(value: object) -> bool:
    """Whether this is a type or a type constructor."""
    return isinstance(value, Type) or (isinstance(value, Pending) and value.is_type)


@mypyc_attr(allow_interpreted_subclasses=True)
class Formulas(Builder):
    def __init__(self, source: Source, signature: Signature) -> None:
        super().__init__(source)
        self.signature: Final = signature
        # A bound name's stack of meanings: a type variable, or a term variable's depth.
        self._bound: dict[str, list[TypeVar | int]] = {}
        self._context: Context = EMPTY
        self._lets: list[dict[str, Type]] = []
        self._in_let = False
        #: The type variables that the statement has bound.
        self.type_variables: set[str] = set()
        #: Whether it has a polymorphic or overloaded built-in, other than an infix one.
        self.omits_types = False
        #: Whether it was given up at what may be the definition of a type.
        self.equates_types = False

    def reset(self) -> None:
        self._bound, self._context, self._lets = {}, EMPTY, []

    def begin_statement(self) -> None:
        self.forget_marks()
        self.type_variables = set()
        self.omits_types = self.equates_types = False

    def unknown(self, name: str) -> SusptypeError:
        """The error for a name that has no meaning."""
        raise NotImplementedError

    def fail(self, message: str, culprit: object) -> SusptypeError:
        if isinstance(culprit, Pending):
            return IllTyped(message, self.source.locate(culprit.at[0], culprit.at[1]))
        return IllTyped(message, self.locate([culprit]) if isinstance(culprit, Node) else None)

    def as_term(self, value: object) -> Term:
        if isinstance(value, Term):
            if self.omits_types and isinstance(value, Const) and not value.type_args:
                self._refuse_bare_equality(value)
            return value
        if isinstance(value, Generic):
            raise Unsupported(_TYPE_LAMBDA)
        if isinstance(value, Pending) and not value.is_type:
            count = value.missing + len(value.args)
            noun = "arguments" if count > 1 else "argument"
            raise self.fail(f"`{spell(value.name)}` needs {count} type {noun} first", value)
        raise self.fail("expected a term, found a type", value)

    def _refuse_bare_equality(self, constant: Const) -> None:
        """The TPTP takes the type of an equality from its first operand only."""
        if constant.name == "=" or constant.name == "!=":
            error = self.fail(f"`({constant.name})` needs its first operand", constant)
            error.notes.append("the equality of a type, say `$i`, is `@= @ $i`")
            raise error

    def _named_type(self, value: object) -> Type | None:
        """A name may be a type's and a constant's. It is read as the constant until it matters."""
        if isinstance(value, Const):
            name, args = value.name, list(value.type_args)
        elif isinstance(value, Pending):
            name, args = value.name, value.args
        else:
            return None
        return TypeCon(name, *args) if self.signature.kinds.get(name) == len(args) else None

    def as_type(self, value: object) -> Type:
        if isinstance(value, Type):
            return value
        if isinstance(value, Scheme):
            raise Unsupported(
                "polymorphism of higher rank is not supported: TH1 has `!>` outermost only"
            )
        named = self._named_type(value)
        if named is not None:
            return named
        if isinstance(value, Pending) and value.is_type:
            count = value.missing + len(value.args)
            noun = "arguments" if count > 1 else "argument"
            raise self.fail(f"`{spell(value.name)}` takes {count} {noun}", value)
        raise self.fail("expected a type, found a term", value)

    def plain_type(self, value: object) -> Type:
        """A type that terms can have."""
        type_ = self.as_type(value)
        domains, target = split_arrows(type_)
        if target == KIND or KIND in domains:
            raise Unsupported("`$tType` inside a type is not supported: that is a dependent type")
        return type_

    def nothing(self, v: list[Any]) -> None:
        return None

    def quoted(self, v: list[Any]) -> str:
        return name_of(v[0])

    def declared(self, v: list[Any]) -> tuple[str, int, int]:
        return v[0], self.start, self.end

    def constant(self, v: list[Any]) -> object:
        name: str = v[0]
        signature = self.signature
        if self._in_let and self._bound.get(_LET + name):
            return self.variable([_LET + name])
        if name in signature.constants:
            if name not in signature.parameters:
                return Const(name)
            return Pending(name, False, len(signature.parameters[name]), [], (self.start, self.end))
        arity = signature.kinds.get(name)
        if arity is not None:
            return (
                Pending(name, True, arity, [], (self.start, self.end)) if arity else TypeCon(name)
            )
        raise self.unknown(name)

    def defined(self, v: list[Any]) -> object:
        name: str = v[0]
        if name == "$quotient" or name == "$distinct":
            self.omits_types = True
            return Meta(f"{name} {self.start}")  # for `choose_variants` to replace
        if name in self.signature.interpreted:
            if self.signature.constants[name].flags & VARIABLE:
                self.omits_types = True
            return Const(name)
        if name in TYPE_NAMES:
            return TypeCon(TYPE_NAMES[name].name)
        if name in self.signature.constants or name in self.signature.kinds:
            return self.constant(v)
        if name.startswith("$$"):
            raise Unsupported(f"the system symbol `{name}` is not supported")
        if _MODAL.fullmatch(name):
            self.modal(v)
        raise self.unknown(name)

    def number(self, v: list[Any]) -> Term:
        return Const(v[0])

    def variable(self, v: list[Any]) -> Node:
        meanings = self._bound.get(v[0])
        if not meanings:
            error = IllTyped(f"the variable `{v[0]}` is not bound")
            if meanings is not None:
                error.notes.append(
                    "a binder reaches over one operand only: put its body in parentheses"
                )
            raise error
        meaning = meanings[-1]
        if isinstance(meaning, TypeVar):
            return TypeVar(meaning.name)
        return Index(self._context.length - meaning + 1)

    def _enter(self, name: str, type_: Type) -> None:
        self._context = self._context.push(type_)
        self._bound.setdefault(name, []).append(self._context.length)

    def _leave(self, name: str, body: Term, type_: Type) -> Term:
        self._bound[name].pop()
        self._context = self._context.drop(1)
        return Lam(body, name.removeprefix(_LET), type_)

    def bind(self, v: list[Any]) -> tuple[str, Type, bool]:
        """Gives the name, its type or else its type variable, and which of the two."""
        name: str = v[0]
        if isinstance(v[1], TypeCon) and v[1].name == KIND.name:
            meanings = self._bound.setdefault(name, [])
            variable = TypeVar(f"{name}'{len(meanings)}" if meanings else name)  # it hides others
            self.type_variables.add(variable.name)
            meanings.append(variable)
            return name, variable, True
        type_ = self.plain_type(v[1])
        self._enter(name, type_)
        return name, type_, False

    def quantified(self, v: list[Any]) -> object:
        quantifier: str = v[0][0]
        variables: list[tuple[str, Type, bool]] = v[0][1:]
        if quantifier == "!>":
            return self._scheme(variables, v[1])
        if quantifier == "?*":
            raise Unsupported("dependent types (`?*`) are not supported")
        if quantifier == "#":
            raise Unsupported("epsilon terms (`#`) are not supported; `@+` is THF's choice")
        if quantifier == "^" and _is_type(v[1]):
            self.equates_types = True
            raise Unsupported("dependent types, and functions that give types, are not supported")
        generic: list[Type] = list(v[1].variables) if isinstance(v[1], Generic) else []
        body = v[1].body if generic else self.as_term(v[1])
        for name, type_, is_type in reversed(variables):
            if is_type and quantifier == "^":
                self._bound[name].pop()
                generic.insert(0, type_)
            elif generic:
                raise Unsupported(_TYPE_LAMBDA)
            elif is_type:
                if quantifier not in TYPE_BINDERS:
                    raise Unsupported(
                        f"`{quantifier}` over a type variable is not supported: TH1 has none"
                    )
                self._bound[name].pop()
                body = App(Const(TYPE_BINDERS[quantifier], type_), body)
            else:
                body = self._leave(name, body, type_)
                if quantifier != "^":
                    self.mark(body, self.start, self.end)
                    body = App(Const(BINDERS[quantifier], type_), body)
        return Generic(generic, body) if generic else body

    def _scheme(self, variables: list[tuple[str, Type, bool]], body: object) -> Scheme:
        names: list[str] = []
        for name, variable, is_type in variables:
            if not (is_type and isinstance(variable, TypeVar)):
                raise Unsupported("dependent types (`!>` over a term) are not supported")
            self._bound[name].pop()
            names.append(variable.name)
        if isinstance(body, Scheme):
            return Scheme(names + body.parameters, body.type)
        return Scheme(names, self.as_type(body))

    def arrow(self, v: list[Any]) -> Type:
        domain = self.as_type(v[0])
        if isinstance(domain, Arrow):
            self.plain_type(domain)
        return Arrow(domain, self.as_type(v[1]))

    def _infix(self, name: str, left: object, right: object) -> Term:
        if name == "=" and isinstance(left, Pending) and isinstance(right, Generic):
            # `c = ^ [A: $tType] : t` says that `! [A: $tType] : (c @ A) = t`.
            result = self._infix(name, self.call([left, *right.variables]), right.body)
            for variable in reversed(right.variables):
                result = App(Const(TYPE_BINDERS["!"], variable), result)
            return result
        if name == "=" and isinstance(left, (Type, Pending)) and not isinstance(right, Term):
            self.equates_types = _is_type(left)
            raise Unsupported("equations between types, or between type schemes, are not supported")
        return App(App(Const(name), self.as_term(left)), self.as_term(right))

    def binary(self, v: list[Any]) -> Term:
        return self._infix(v[1], v[0], v[2])

    def either(self, v: list[Any]) -> Term:
        return self._infix("|", v[0], v[1])

    def both(self, v: list[Any]) -> Term:
        return self._infix("&", v[0], v[1])

    def negation(self, v: list[Any]) -> Term:
        return App(Const("~"), self.as_term(v[0]))

    def apply(self, v: list[Any]) -> object:
        fun, arg = v[0], v[1]
        if isinstance(fun, Pending):
            return self._apply_to_type(fun, arg)
        if isinstance(fun, Type):
            raise self.fail("this type takes no more arguments", fun)
        head = fun if isinstance(fun, Term) else self.as_term(fun)
        if isinstance(arg, Type):
            return self._instance(head, arg)
        return App(head, self.as_term(arg))

    def _apply_to_type(self, fun: Pending, arg: object) -> object:
        if isinstance(arg, Term) and self._named_type(arg) is None:
            raise self.fail(f"`{spell(fun.name)}` takes a type here, not a term", arg)
        args = [*fun.args, self.plain_type(arg)]
        if fun.missing > 1:
            return Pending(fun.name, fun.is_type, fun.missing - 1, args, (self.start, self.end))
        return TypeCon(fun.name, *args) if fun.is_type else Const(fun.name, *args)

    def _instance(self, fun: Term, type_: Type) -> object:
        """A term applied to a type: a built-in, or a name that is also a type constructor's."""
        signature = self.signature
        if isinstance(fun, Meta) and fun.name.startswith("$quotient"):
            if type_ == INT:
                return Const(INTEGER_QUOTIENT)
            fun = Const("$quotient")
        if isinstance(fun, Const):
            name, args = fun.name, list(fun.type_args)
            if name in signature.interpreted and signature.constants[name].flags & VARIABLE:
                if not args:
                    return Const(name, self.plain_type(type_))
            elif (missing := signature.kinds.get(name, 0) - len(args)) > 0:
                pending = Pending(name, True, missing, args, (self.start, self.end))
                return self._apply_to_type(pending, type_)
        raise self.fail("expected a term, found a type", type_)

    def call(self, v: list[Any]) -> object:
        result = v[0]
        for arg in v[1:]:
            result = self.apply([result, arg])
        return result

    def let_types(self, typings: list[Any]) -> None:
        if any([isinstance(typing[1], Scheme) for typing in typings]):
            raise Unsupported("a polymorphic `$let` is not supported")
        types: dict[str, Type] = {}
        for typing in typings:
            name, type_ = typing[0][0], self.plain_type(typing[1])
            if types.setdefault(name, type_) != type_:
                raise IllTyped(f"this `$let` gives `{spell(name)}` two types")
        self._lets.append(types)

    def let_argument(self, v: list[Any]) -> list[str]:
        pattern: list[str] = v[0]
        pattern.append(v[1])
        return pattern

    def let_head(self, v: list[Any]) -> list[str]:
        pattern: list[str] = v[0]
        if pattern[0] not in self._lets[-1]:
            raise IllTyped(f"this `$let` gives `{spell(pattern[0])}` no type")
        domains = split_arrows(self._lets[-1][pattern[0]])[0]
        if len(pattern) - 1 > len(domains) or len(set(pattern[1:])) < len(pattern) - 1:
            raise IllTyped(f"`{spell(pattern[0])}` takes at most {len(domains)} distinct variables")
        for number, name in enumerate(pattern[1:]):
            self._enter(name, domains[number])
        return pattern

    def let_definition(self, v: list[Any]) -> tuple[str, Term]:
        body = self.as_term(v[1])
        for name in reversed(v[0][1:]):
            body = self._leave(name, body, self._context.top)
        self.mark(body, self.start, self.end)
        return v[0][0], body

    def open_let(self, v: list[Any]) -> list[tuple[str, Term]]:
        definitions: list[tuple[str, Term]] = v[1]
        types, self._in_let = self._lets.pop(), True
        if sorted(types) != sorted([name for name, _ in definitions]):
            raise IllTyped("a `$let` must define each name that it gives a type, once")
        for name, _ in definitions:
            self._enter(_LET + name, types[name])
        return definitions

    def let(self, v: list[Any]) -> Term:
        """`$let(f: t, f := a, b)` is `(^ [f: t] : b) @ a`."""
        body = self.as_term(v[1])
        for name, _ in reversed(v[0]):
            body = self._leave(_LET + name, body, self._context.top)
        for _, value in v[0]:
            body = App(body, value)
        return body

    def modal(self, v: list[Any]) -> None:
        raise Unsupported("non-classical logics are not supported")

    def tuple_term(self, v: list[Any]) -> None:
        raise Unsupported("tuples are not supported")

    def product_type(self, v: list[Any]) -> None:
        raise Unsupported("product types are not supported")

    def union_type(self, v: list[Any]) -> None:
        raise Unsupported("union types are not supported")

    def subtype(self, v: list[Any]) -> None:
        raise Unsupported("subtypes are not supported")

    def sequent(self, v: list[Any]) -> None:
        raise Unsupported("sequents are not supported")

    def identity(self, v: list[Any]) -> None:
        raise Unsupported(IDENTITY)
