"""Makes terms from terms and from Python functions, checking each step."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from functools import partial
from types import FunctionType, MethodType
from typing import TYPE_CHECKING, Any

from susptype.hoas import types
from susptype.hoas.agreement import constant_difference, kind_difference, same_signature
from susptype.hoas.attempts import Attempt, refine
from susptype.hoas.heaps import merge, without
from susptype.hoas.hints import hinting
from susptype.hoas.methods import hidden_constant
from susptype.hoas.term import (
    INDICES,
    TYPES,
    Term,
    Variables,
    brief_term,
    make,
    occurring,
    of_variable,
    raw_of,
    require_usable,
    unconverted,
)
from susptype.hoas.typings import Draft, plain_typing
from susptype.hoas.variables import Role, Variable
from susptype.support.errors import IllTyped
from susptype.syntax import terms as core
from susptype.syntax.literals import name_of
from susptype.syntax.names import plain_prefix
from susptype.syntax.node import LOGICAL
from susptype.syntax.printer import brief
from susptype.syntax.types import Type
from susptype.syntax.walk import written_types
from susptype.typing.solver import Hole, follow

if TYPE_CHECKING:
    from susptype.hoas.language import Language

#: Says in words where a value was given. It is called only for an error message.
Place = Callable[[], str]


def require_member(language: Language, term: Term[Any], place: Place) -> None:
    """Raise unless `term` is usable, and all that it uses means the same in `language`."""
    require_usable(term)
    source, target = term.language.signature, language.signature
    if source is target:
        return
    # The cheaper of two comparisons, so that mixing the terms of two copies takes linear time.
    if unconverted(term).size > len(source.constants) and same_signature(source, target):
        return
    raw, typing = raw_of(term), term._typing
    used = [typing.type, *written_types(raw), *(variable.type for variable in occurring(term))]
    used += [*typing.linked.values(), *(group[v] for v, group in typing.apart.items())]
    reason = constant_difference(raw, source, target) or kind_difference(used, target)
    if reason is not None:
        raise IllTyped(f"{place()} belongs to another language: {reason}")


def _parameters(function: Callable[..., Any]) -> list[str]:
    """The names of the parameters that have no default."""
    if isinstance(function, FunctionType) and not hasattr(function, "__wrapped__"):
        code = function.__code__
        names = list(code.co_varnames[: code.co_argcount - len(function.__defaults__ or ())])
    else:
        try:
            parameters = inspect.signature(function).parameters.values()
        except ValueError:  # some built-in functions do not say
            return ["x"]
        positional = (
            p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)
        )
        names = [p.name for p in positional if p.default is p.empty]
    return names or ["x"]


class Builder:
    """Gathers what one new term takes from its parts, and changes none of them."""

    __slots__ = ("bound", "declares", "defined", "draft", "free", "hinted", "language", "pending")

    def __init__(self, language: Language) -> None:
        self.language = language
        self.draft = Draft()
        self.bound: Variables = None
        self.free: Variables = None
        self.pending = 0
        self.defined = self.hinted = False
        #: Whether the user has stated the type of the next variable that is bound.
        self.declares = False

    def take(self, term: Term[Any]) -> tuple[core.Term, Type]:
        """Make a usable term of this language a part of the new one. Gives its body and type."""
        self.pending |= term._pending  # read first: another thread may be converting the term
        self.defined |= term._defined
        self.hinted |= term._hinted
        raw = unconverted(term)
        if term._bound is not None:
            self.bound = merge(self.bound, term._bound)
        if term._free is not None:
            self.free = merge(self.free, term._free)
        return raw, self.draft.use(term._typing)

    def fit(self, value: object, expected: Type, place: Place) -> core.Term:
        """A part of the `expected` type, from a term or from a function that gives its body."""
        if isinstance(value, (int, str)) and not isinstance(value, bool):
            value = self._literal(value, expected)
        if isinstance(value, Term):
            require_member(self.language, value, place)
            raw, found = self.take(value)
            if not types.equate(expected, found):
                raise types.mismatch(f"{place()} is `{brief_term(value)}`", expected, found)
            return raw
        if not callable(value):
            raise IllTyped(f"{place()} must be a term or a function, not {type(value).__name__}")
        if isinstance(value, MethodType) and value.__self__ is self.language:
            hint = hidden_constant(self.language.signature, value.__name__)
            raise IllTyped(f"{place()} is a method, and no term", notes=filter(None, [hint]))
        variables, rest = self._variables(_parameters(value), expected, place)
        with Attempt() as stack:
            for variable in variables:
                variable.stack = stack
            try:
                body = value(*[of_variable(self.language, variable) for variable in variables])
                raw = self.fit(body, rest, lambda: f"the body of {place()}")
            finally:
                for variable in variables:
                    variable.escaped = True
            for variable in reversed(variables):
                if variable.loose:
                    self.draft.require(variable, types.instance(variable.known))
                raw = self.bind(variable, raw)[0]
        return raw

    def _literal(self, value: int | str, expected: Type) -> object:
        """The term for a Python value, or that value itself if the language has no such literal."""
        signature, literal = self.language.signature, core.Const(name_of(value))
        if isinstance(follow(expected), Hole):
            signature.admit(literal)
        type_ = None if literal.name in signature.constants else signature.type_of(literal.name)
        return value if type_ is None else make(self.language, literal, plain_typing(type_))

    def _variables(
        self, names: list[str], expected: Type, place: Place
    ) -> tuple[list[Variable], Type]:
        """The bound variables for a function of the `expected` type, and the type of its body."""
        variables, rest = [], expected
        for name in names:
            arrow = types.as_function(rest)
            if arrow is None:
                wanted = brief(types.readable(expected)[0])
                raise IllTyped(
                    f"{place()}: expected `{wanted}`, found a function that binds `{name}`"
                )
            variables.append(Variable(plain_prefix(name), arrow.domain, Role.BOUND))
            variables[-1].is_declared, self.declares = self.declares, False
            self.draft.introduce(variables[-1], arrow.domain)
            rest = arrow.codomain
        return variables, rest

    def release(self, variable: Variable) -> Type:
        """Note that a variable is no longer free in the parts taken so far, and give its type."""
        self.bound, self.free = without(self.bound, variable), without(self.free, variable)
        return self.draft.release(variable)

    def bind(self, variable: Variable, body: core.Term) -> tuple[core.Term, Type]:
        """The abstraction of `body` over a variable, and the type of that variable."""
        may_occur = bool(body.flags & LOGICAL)
        if may_occur:
            self.pending |= INDICES
        self.hinted |= variable.is_declared
        name = variable.node.name if may_occur else variable.written
        name = hinting(name, variable.type) if variable.is_declared else name
        return core.Lam(body, name, variable.annotation), self.release(variable)

    def finish(self, raw: core.Term, type_: Type) -> Term[Any]:
        typing, flags = self.draft.finish(type_), (self.pending, self.defined, self.hinted)
        return make(self.language, raw, typing, self.bound, self.free, *flags)


def coerce(
    language: Language, value: object, expected: Type, place: Place, declares: bool = False
) -> Term[Any]:
    """A term of the `expected` type, from a term or from a Python function that gives its body."""
    builder = Builder(language)
    builder.declares = declares
    term = builder.finish(builder.fit(value, expected, place), expected)
    term._variable = value._variable if isinstance(value, Term) else None
    return term


def argument(number: int, fun: Term[Any]) -> str:
    return f"argument {number} of `{brief_term(fun)}`"


def apply(fun: Term[Any], args: Sequence[object]) -> Term[Any]:
    """Any call. `quick_calls.call` takes the commonest ones without coming here."""
    require_usable(fun)
    builder = Builder(fun.language)
    raw, type_ = builder.take(fun)
    with Attempt():
        for number, value in enumerate(args, 1):
            arrow = types.as_function(type_)
            if arrow is None:
                takes = f"takes {number - 1} argument{'s' * (number != 2)}"
                raise IllTyped(f"`{brief_term(fun)}` {takes}, but is given {len(args)}")
            arg = builder.fit(value, arrow.domain, partial(argument, number, fun))
            raw, type_ = core.App(raw, arg), arrow.codomain
        refine(builder.draft.open)
    if builder.hinted and (fun._hinted or not fun._typing.is_settled):
        builder.pending |= TYPES
    return builder.finish(raw, type_)
