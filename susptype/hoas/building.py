"""Makes terms from terms and from Python functions, checking each step.

A `Builder` makes any term, and `apply` uses one for any call. `call` is the short cut that the
commonest calls take.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from functools import partial
from types import FunctionType, MethodType
from typing import Any

from susptype.hoas import types
from susptype.hoas.arguments import hidden_constant
from susptype.hoas.closing import merge, without
from susptype.hoas.signatures import constant_difference, kind_difference, same_signature
from susptype.hoas.stated_types import hinting
from susptype.hoas.term import (
    INDICES,
    TYPES,
    Term,
    TermLanguage,
    Variables,
    brief_term,
    make,
    occurring,
    of_variable,
    raw_of,
    require_scope,
    require_usable,
    unconverted,
)
from susptype.hoas.typings import Draft, Plain, plain_typing
from susptype.hoas.variables import Attempt, Role, Variable, refine
from susptype.reduce.values import ROOT, Value, delay, push
from susptype.support.errors import IllTyped
from susptype.syntax import terms as core
from susptype.syntax.literals import name_of
from susptype.syntax.names import plain_prefix
from susptype.syntax.node import LOGICAL
from susptype.syntax.printer import brief
from susptype.syntax.terms import App, index
from susptype.syntax.types import Type
from susptype.syntax.walk import written_types
from susptype.typing.solver import Hole, follow

#: Says in words where a value was given. It is called only for an error message.
Place = Callable[[], str]
_CALL = App(index(2), index(1))
_new = object.__new__


def require_member(language: TermLanguage, term: Term[Any], place: Place) -> None:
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

    def __init__(self, language: TermLanguage) -> None:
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
    language: TermLanguage, value: object, expected: Type, place: Place, declares: bool = False
) -> Term[Any]:
    """A term of the `expected` type, from a term or from a Python function that gives its body."""
    builder = Builder(language)
    builder.declares = declares
    term = builder.finish(builder.fit(value, expected, place), expected)
    term._variable = value._variable if isinstance(value, Term) else None
    return term


def _argument(number: int, fun: Term[Any]) -> str:
    return f"argument {number} of `{brief_term(fun)}`"


def apply(fun: Term[Any], args: Sequence[object]) -> Term[Any]:
    """Any call. `call` takes the commonest ones without coming here."""
    require_usable(fun)
    builder = Builder(fun.language)
    raw, type_ = builder.take(fun)
    with Attempt():
        for number, value in enumerate(args, 1):
            arrow = types.as_function(type_)
            if arrow is None:
                takes = "takes 1 argument" if number == 2 else f"takes {number - 1} arguments"
                raise IllTyped(f"`{brief_term(fun)}` {takes}, but is given {len(args)}")
            arg = builder.fit(value, arrow.domain, partial(_argument, number, fun))
            raw, type_ = core.App(raw, arg), arrow.codomain
        refine(builder.draft.open)
    if builder.hinted and (fun._hinted or not fun._typing.is_settled):
        builder.pending |= TYPES
    return builder.finish(raw, type_)


def call(fun: Term[Any], args: Sequence[Any]) -> Term[Any] | None:
    """The commonest calls, in which no variable has an unknown type and all is well.

    Each line here runs for every application that a program builds, so little is left to functions.
    For whatever is unusual, and for every error, it gives None, which leaves the call to `apply`.
    No function among `args` has then been run.
    """
    language, plain, era = fun.language, fun._plain, fun._era
    if plain is None or era != len(language._replaced):
        return None
    pending, defined, bound, free = fun._pending, fun._defined, fun._bound, fun._free
    is_unchecked = fun._whole is not False or not plain.is_settled
    # Whether the types that are stated in an argument may drop out of the call's own type.
    hinted = fun._hinted
    may_forget = not plain.is_settled
    if hinted and fun._value is None:
        may_forget = True
        if type(fun._raw) is App:
            pending |= TYPES
    if bound is not None:
        require_scope(fun)
    for arg in args:
        if type(arg) is not Term or arg.language is not language or arg._era != era:
            is_last = type(arg) is FunctionType and arg is args[-1] and args.count(arg) == 1
            return _binding(fun, args, plain) if is_last else None
        own = arg._plain
        plain = own and (plain.results.get(own) or plain.applied_to(own))
        if own is None or plain is None:
            return None
        if arg._whole is not False or not own.is_settled:
            is_unchecked = True
        pending |= arg._pending  # read first: another thread may be converting the term
        defined |= arg._defined
        if may_forget and arg._hinted:
            hinted, pending = True, pending | TYPES
        if arg._bound is not None:
            youngest = arg._bound.top
            if youngest.escaped or youngest.stack is None or youngest.stack.shared:
                require_scope(arg)
            bound = arg._bound if bound is None else merge(bound, arg._bound)
        if arg._free is not None:
            free = arg._free if free is None else merge(free, arg._free)
    term: Term[Any] = _new(Term)
    if fun._raw is None and not pending and _can_wait(args):
        term._raw, term._value = None, _suspended(fun, args)
        term._call = (*(fun._call or [fun]), *args)
    else:
        raw = fun._raw or unconverted(fun)
        for arg in args:
            raw = App(raw, arg._raw or unconverted(arg))
        term._raw, term._value, term._call = raw, None, ()
    term.language, term._era = language, era
    term._plain, term._typing, term._whole = plain, plain.typing, is_unchecked
    term._bound, term._free = bound, free
    term._pending, term._defined, term._hinted = pending, defined, hinted
    term._normal = term._variable = term._inside = None
    return term


def _binding(fun: Term[Any], args: Sequence[Any], rest: Plain) -> Term[Any] | None:
    """A call that ends in a function of one variable. `rest` is its type before that argument."""
    *before, function = args
    code, language = function.__code__, fun.language
    if rest.binder is None or code.co_argcount != 1 or function.__defaults__ or vars(function):
        return None
    variable = Variable(plain_prefix(code.co_varnames[0]), rest.binder.domain, Role.BOUND)
    with Attempt() as variable.stack:
        builder = Builder(language)
        try:
            body = function(of_variable(language, variable))
            raw = builder.fit(body, rest.binder.codomain, partial(_body, len(args), fun))
        finally:
            variable.escaped = True
        done = (*before, builder.finish(builder.bind(variable, raw)[0], rest.binder))
        return call(fun, done) or apply(fun, done)


def _body(number: int, fun: Term[Any]) -> str:
    return f"the body of {_argument(number, fun)}"


def _can_wait(args: Sequence[Term[Any]]) -> bool:
    """Whether the call's term could later be written out without a deep recursion."""
    return not any(arg._call and arg._raw is None for arg in args)


def _suspended(fun: Term[Any], args: Sequence[Term[Any]]) -> Value:
    """With this, a pass that opens each binder in turn does not copy what lies below each."""
    value = fun._value
    assert value is not None
    for arg in args:
        operand = arg._value or delay(unconverted(arg))
        value = Value(_CALL, push(operand, push(value, ROOT)), None)
    return value
