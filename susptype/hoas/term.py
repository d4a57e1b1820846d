"""Terms that carry their object type, for mypy and at run time."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from functools import partial
from types import FunctionType
from typing import TYPE_CHECKING, Any, Generic, Never, TypeVar, overload

from typing_extensions import override

from susptype.hoas import types
from susptype.hoas.variables import (
    EscapedVariable,
    Heap,
    Variable,
    heap_of,
    members,
    merge,
    with_indices,
    without,
)
from susptype.reduce.machine import Machine
from susptype.reduce.readback import normal_form
from susptype.reduce.values import Value
from susptype.syntax import terms as core
from susptype.syntax.display import display
from susptype.syntax.errors import IllTyped, UsageError
from susptype.syntax.names import BinderNames, plain_prefix
from susptype.syntax.node import LOGICAL, Node
from susptype.syntax.printer import brief, names_in
from susptype.syntax.types import Arrow, Type
from susptype.syntax.walk import metas, transform
from susptype.typing.solver import Hole

if TYPE_CHECKING:
    from susptype.hoas.language import Language

T = TypeVar("T")
A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")
D = TypeVar("D")


class Fn(Generic[A, B]):
    """The object type of functions from `A` to `B`, for `Term[Fn[A, B]]`."""


class Term(Generic[T]):
    """An immutable, well-typed term of object type `T`. `==` is equality up to renaming.

    Terms come from a `Language`, and from calling other terms.
    """

    __slots__ = ("_free", "_pending", "_raw", "_type", "_value", "_variable", "language")

    def __init__(
        self,
        language: Language,
        body: core.Term | Value,
        type_: Type,
        free: Heap | None,
        pending: bool = False,
    ) -> None:
        self.language = language
        # An argument that a view has left suspended has a value, and no term until one is needed.
        self._raw = body if isinstance(body, core.Term) else None
        self._value = None if isinstance(body, core.Term) else body
        # What has no variables is polymorphic in whatever its type leaves open.
        self._type = types.generalise(type_) if free is None else type_
        self._free = free
        self._pending = pending
        self._variable: Variable | None = None

    @overload
    def __call__(self: Term[Fn[A, B]], a: Term[A], /) -> Term[B]: ...
    @overload
    def __call__(self: Term[Fn[Fn[A, B], C]], a: Callable[[Term[A]], Term[B]], /) -> Term[C]: ...
    @overload
    def __call__(self: Term[Fn[A, Fn[B, C]]], a: Term[A], b: Term[B], /) -> Term[C]: ...
    @overload
    def __call__(
        self: Term[Fn[A, Fn[B, Fn[C, D]]]], a: Term[A], b: Term[B], c: Term[C], /
    ) -> Term[D]: ...
    @overload  # what is left for a term that is no function, so that it passes for none
    def __call__(self, *, this_term_is_not_a_function: Never) -> Never: ...
    def __call__(self, *args: Any) -> Any:  # type: ignore[misc]
        return apply(self, args)

    @property
    def type(self) -> Type:
        return types.readable(self._type)[0]

    @property
    def core(self) -> core.Term:
        """This term as `susptype` itself takes it. It may have meta variables, but no others."""
        variables = variables_of(self)
        if any(variable.kind != "meta" for variable in variables):
            raise UsageError(f"`{self}` has free variables; close them first")
        return _named(self, variables)

    @override
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and (self is other or raw_of(self) == raw_of(other))

    @override
    def __hash__(self) -> int:
        return hash(raw_of(self))

    def __str__(self) -> str:
        return str(_named(self, variables_of(self)))

    def __repr__(self) -> str:
        return f"<Term {_brief(self)} : {brief(self.type)}>"

    def _repr_html_(self) -> str:
        return display(_named(self, variables_of(self)), "html")

    def _repr_latex_(self) -> str:
        return display(_named(self, variables_of(self)), "latex")


def _unconverted(term: Term[Any]) -> core.Term:
    if term._raw is None:
        assert term._value is not None
        with types.LOCK:
            term._raw = normal_form(
                Machine(definitions=term.language.signature.definitions), term._value
            )
    return term._raw


def raw_of(term: Term[Any]) -> core.Term:
    """The core term, in which each free variable is a meta variable with a name of its own."""
    if term._pending:
        term._raw = with_indices(_unconverted(term))
        term._pending = False
    return _unconverted(term)


def _occurring(term: Term[Any]) -> list[Variable]:
    known = {variable.node.name: variable for variable in members(term._free)}
    return [known[meta.name] for meta in metas(raw_of(term))] if known else []


def variables_of(term: Term[Any]) -> list[Variable]:
    """The free variables, in order of first appearance. Raises `EscapedVariable`."""
    found = _occurring(term)
    for variable in found:
        if variable.escaped:
            raise EscapedVariable(
                f"the variable `{variable.hint}` is used outside the function that binds it"
            )
    return found


def require_scope(term: Term[Any]) -> None:
    """`_free` may hold too much, so a suspicion is confirmed before it is raised."""
    if term._free is not None and term._free.top.escaped:
        term._free = heap_of(iter(variables_of(term)))


def _named(term: Term[Any], variables: Sequence[Variable]) -> core.Term:
    if not variables:
        return raw_of(term)
    names = BinderNames(names_in(raw_of(term))[0], {variable.hint for variable in variables})
    table: dict[Node, Node] = {
        v.node: (core.Meta if v.kind == "meta" else core.Const)(names.enter(v.hint))
        for v in variables
    }
    return transform(raw_of(term), lambda n: table[n] if isinstance(n, core.Meta) else n, LOGICAL)


def _brief(term: Term[Any]) -> str:
    return brief(_named(term, _occurring(term)), 80)


def of_variable(language: Language, variable: Variable) -> Term[Any]:
    term: Term[Any] = Term(language, variable.node, variable.type, Heap(variable))
    term._variable = variable
    return term


def new_variable(language: Language, hint: str, type_: Type, kind: str) -> Term[Any]:
    return of_variable(language, Variable(plain_prefix(hint), type_, kind))


def type_for_use(term: Term[Any]) -> Type:
    return types.fresh_instance(term._type)


def mismatch(message: str, expected: Type, found: Type) -> IllTyped:
    expected, found = types.readable(expected, found)
    error = IllTyped(f"{message}: expected `{brief(expected)}`, found `{brief(found)}`")
    error.expected, error.found = expected, found
    return error


def as_function(type_: Type) -> Arrow | None:
    arrow = types.walk(type_)
    if isinstance(arrow, Hole):
        types.equate(arrow, Arrow(Hole(), Hole()))
        arrow = types.walk(arrow)
    return arrow if isinstance(arrow, Arrow) else None


def abstract(variable: Variable, body: Term[Any], body_type: Type) -> Term[Any]:
    raw = _unconverted(body)
    lam = core.Lam(raw, variable.node.name if raw.flags & LOGICAL else variable.hint)
    free = without(body._free, variable)
    return Term(
        body.language, lam, Arrow(variable.type, body_type), free, bool(raw.flags & LOGICAL)
    )


def _parameters(function: Callable[..., Any]) -> list[str]:
    """The names of the parameters that have no default."""
    if isinstance(function, FunctionType) and not hasattr(function, "__wrapped__"):
        code = function.__code__
        names = list(code.co_varnames[: code.co_argcount - len(function.__defaults__ or ())])
    else:
        parameters = inspect.signature(function).parameters.values()
        positional = (
            p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)
        )
        names = [p.name for p in positional if p.default is p.empty]
    return names or ["x"]


def coerce(
    language: Language, value: object, expected: Type, place: Callable[[], str]
) -> Term[Any]:
    """A term of the `expected` type, from a term or from a Python function that gives its body."""
    if isinstance(value, Term):
        if value.language is not language:
            raise IllTyped(f"{place()} belongs to another language")
        require_scope(value)
        found = type_for_use(value)
        if not types.equate(expected, found):
            raise mismatch(f"{place()} is `{_brief(value)}`", expected, found)
        return value
    if not callable(value):
        raise IllTyped(f"{place()} must be a term or a function, not {type(value).__name__}")
    variables, rest = [], expected
    for name in _parameters(value):
        arrow = as_function(rest)
        if arrow is None:
            wanted = brief(types.readable(expected)[0])
            raise IllTyped(f"{place()}: expected `{wanted}`, found a function that binds `{name}`")
        variables.append(new_variable(language, name, arrow.domain, "bound"))
        rest = arrow.codomain
    try:
        term = coerce(language, value(*variables), rest, lambda: f"the body of {place()}")
    finally:
        for variable in variables:
            variable_of(variable).escaped = True
    for variable in reversed(variables):
        term = abstract(variable_of(variable), term, rest)
        rest = Arrow(variable_of(variable).type, rest)
    return term


def variable_of(term: Term[Any]) -> Variable:
    if not isinstance(term, Term) or term._variable is None:
        raise UsageError(f"expected a variable, found {term!r}")
    return term._variable


def _argument(number: int, fun: Term[Any]) -> str:
    return f"argument {number} of `{_brief(fun)}`"


def apply(fun: Term[Any], args: Sequence[object]) -> Term[Any]:
    require_scope(fun)
    pending = fun._pending  # read first: another thread may be converting the term
    type_, raw, free = type_for_use(fun), _unconverted(fun), fun._free
    for number, value in enumerate(args, 1):
        arrow = as_function(type_)
        if arrow is None:
            takes = f"takes {number - 1} argument{'s' * (number != 2)}"
            raise IllTyped(f"`{_brief(fun)}` {takes}, but is given {len(args)}")
        arg = coerce(fun.language, value, arrow.domain, partial(_argument, number, fun))
        pending = pending or arg._pending
        type_, raw, free = arrow.codomain, core.App(raw, _unconverted(arg)), merge(free, arg._free)
    return Term(fun.language, raw, type_, free, pending)
