"""The commonest calls, in which no variable has an unknown type and all is well.

Each line here runs for every application that a program builds, so little is left to functions.
Whatever is unusual, and every error, is left to `building.apply`.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from types import FunctionType
from typing import Any

from susptype.hoas.attempts import Attempt
from susptype.hoas.building import Builder, apply, argument
from susptype.hoas.heaps import merge
from susptype.hoas.plain import Plain
from susptype.hoas.term import TYPES, Term, of_variable, require_scope, unconverted
from susptype.hoas.variables import Role, Variable
from susptype.reduce.values import ROOT, Value, delay, push
from susptype.syntax.names import plain_prefix
from susptype.syntax.terms import App, index

_CALL = App(index(2), index(1))
_new = object.__new__


def call(fun: Term[Any], args: Sequence[Any]) -> Term[Any] | None:
    """None leaves the call to `apply`. No function among `args` has then been run."""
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
    return f"the body of {argument(number, fun)}"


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
