"""`Term`, which carries its object type for mypy and at run time, and the ways in and out of one.

After the class come the functions that make a term from checked parts, read its core term, check
that it may still be used, name its variables, and unpickle it. `building.py` checks calls.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from threading import RLock
from typing import TYPE_CHECKING, Any, Generic, Never, Protocol, Self, TypeAlias, TypeVar, overload

from typing_extensions import override

from susptype.hoas import types
from susptype.hoas.arguments import wrong_argument
from susptype.hoas.closing import Heap, heap_of, members, with_indices
from susptype.hoas.literals import IntLiteral, StrLiteral
from susptype.hoas.signatures import constant_difference, constants_in
from susptype.hoas.stated_types import has_hint, with_types
from susptype.hoas.typings import Draft, Plain, Typing, certify, plain_of, plain_typing, saturate
from susptype.hoas.variables import (
    EscapedVariable,
    Rivals,
    Role,
    Variable,
    restore_variable,
    variable_named,
)
from susptype.reduce.conversion import normalize
from susptype.reduce.machine import Machine
from susptype.reduce.metas import replace_metas
from susptype.reduce.readback import normal_form
from susptype.reduce.values import Frame, Value, delay
from susptype.support.errors import IllTyped, UsageError
from susptype.support.hooks import hook
from susptype.syntax import terms as core
from susptype.syntax.literals import value_of
from susptype.syntax.names import BinderNames
from susptype.syntax.node import REDEX
from susptype.syntax.printer import brief, names_in
from susptype.syntax.shapes import apply
from susptype.syntax.signature import Signature
from susptype.syntax.types import Type
from susptype.syntax.walk import metas, nodes, preorder

if TYPE_CHECKING:
    from susptype.rewriting.rules import RewriteRule

T = TypeVar("T")
A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")
D = TypeVar("D")
#: The variables that may occur in a term.
Variables: TypeAlias = "Heap[Variable] | None"
#: Held while suspended arguments, which terms share, are evaluated. No user code runs under it.
LOCK = RLock()
#: Some binders' variables are not indices yet; some binders' types may have to be written in.
INDICES, TYPES = 1, 2
_LEAVES = (core.Const, core.Meta)


class Fn(Generic[A, B]):
    """The object type of functions from `A` to `B`, for `Term[Fn[A, B]]`."""


class _Unchecked:
    """The object type of no term."""


_Argument: TypeAlias = "Term[Any] | int | str | Callable[..., _Argument]"


class TermLanguage(Protocol):
    """What terms need of their `Language`, which is built on them and so is not imported here."""

    signature: Signature
    rules: list[RewriteRule]
    _constants: dict[str, Term[Any]]
    _replaced: tuple[str, ...]

    def constant(self, name: str, *type_args: str | Type) -> Term[Any]: ...
    def __getitem__(self, name: str) -> Term[Any]: ...
    def __getattr__(self, name: str) -> Term[Any]: ...
    def _call(self, fun: Term[Any], args: Sequence[Any], /) -> Term[Any] | None: ...
    def _apply(self, fun: Term[Any], args: Sequence[object], /) -> Term[Any]: ...


class Term(Generic[T]):
    """An immutable, well-typed term of object type `T`.

    Terms come from a `Language`, and from calling other terms. `==` is equality up to the names
    of binders, β and definitions.
    """

    __slots__ = (
        "_bound", "_call", "_defined", "_era", "_free", "_hinted", "_inside", "_normal", "_pending",
        "_plain", "_raw", "_typing", "_value", "_variable", "_whole", "language",
    )  # fmt: skip

    language: TermLanguage
    #: An argument that a view has left suspended has a value, and no term until one is needed.
    _raw: core.Term | None
    _value: Value | None
    #: A call of such an argument stays suspended too. This has what was called, and on what.
    _call: tuple[Term[Any], ...]
    #: So does the body of an opened binder. If its redexes and defined constants are to stay as
    #: they are, this has the body, and the variables that its indices stand for.
    _inside: tuple[core.Term, Frame] | None
    _typing: Typing
    #: The same typing, if it has no loose variable.
    _plain: Plain | None
    #: The bound variables that may occur, and the others that may.
    _bound: Variables
    _free: Variables
    #: What is still to be done to `_raw`: `INDICES`, `TYPES`, both or nothing.
    _pending: int
    #: Whether a binder's stated type may be known only from this term's typing. See `TypedHint`.
    _hinted: bool
    #: Whether `_raw` may hold a defined constant.
    _defined: bool
    #: What `==` compares, once it has been needed.
    _normal: core.Term | None
    #: How many built-in constants the language had replaced when this term was made.
    _era: int
    #: The variable that this term is, if it is one.
    _variable: Variable | None
    #: What the trusted checker has still to accept: this term (True), the term that this one is a
    #: part of, or nothing (False).
    _whole: Term[Any] | bool

    def __init__(self, *args: Never, **options: Never) -> None:
        raise TypeError("terms come from a Language, and from calling other terms")

    @overload
    def __call__(self: Term[Fn[A, B]], a: Given[A], /) -> Term[B]: ...
    @overload
    def __call__(self: Term[Fn[Fn[A, B], C]], a: Callable[[Term[A]], Given[B]], /) -> Term[C]: ...
    @overload
    def __call__(self: Term[Fn[A, Fn[B, C]]], a: Given[A], b: Given[B], /) -> Term[C]: ...
    @overload
    def __call__(
        self: Term[Fn[A, Fn[B, Fn[C, D]]]], a: Given[A], b: Given[B], c: Given[C], /
    ) -> Term[D]: ...
    @overload  # only a `Term[Any]` passes for this, and it is checked at run time alone
    def __call__(self: Term[_Unchecked], *args: _Argument) -> Term[Any]: ...
    @overload  # what is left for a term that is no function, so that it passes for none
    def __call__(self, *, this_term_is_not_a_function: Never) -> Never: ...
    def __call__(self, *args: Any) -> Any:  # type: ignore[misc]
        return self.language._call(self, args) or self.language._apply(self, args)

    @property
    def type(self) -> Type:
        """The most general type, which the trusted checker has accepted."""
        require_certified(self)
        variable = self._variable
        if variable is not None and variable.kind == Role.BOUND:
            return types.readable(variable.known)[0]
        return types.readable(self._typing.type)[0]

    @property
    def core(self) -> core.Term:
        """This term as `susptype` itself takes it. It may have meta variables, but no others."""
        return cores([self])[0]

    @property
    def name(self) -> str:
        """The name of this variable. Raises `UsageError` for any other term.

        A variable from `open_binder` or `view` is not named as a constant is, nor as a free
        variable of the term that was opened.
        """
        return variable_of(self).settle_name()

    @property
    def value(self) -> int | str | None:
        """The Python value of an integer or a string literal, and None for any other term."""
        require_usable(self)
        with LOCK:
            machine = Machine(signature=self.language.signature)
            stuck = machine.whnf(self._value or delay(raw_of(self))).stuck
        return None if stuck is None else literal_value(stuck.head.term, self.language.signature)

    @override
    def __eq__(self, other: object) -> bool:
        if self is other or not isinstance(other, Term):
            return self is other
        if self._era != other._era and _replaced_in(self) != _replaced_in(other):
            return False
        if self.language is other.language:
            return raw_of(self) == raw_of(other) or _normal(self) == _normal(other)
        signatures = self.language.signature, other.language.signature
        return _normal(self) == _normal(other) and not constant_difference(
            _normal(self), *signatures
        )

    @override
    def __hash__(self) -> int:
        return hash(_normal(self))

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    @override
    def __reduce__(self) -> tuple[Any, ...]:
        variables = occurring(self)
        typing = self._typing.restricted(set(variables))
        return _restore, (self.language, raw_of(self), tuple(typing), variables, self._era)

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """Only the first release pickled a term as the contents of its slots."""
        term = _upgraded(state[1])
        for slot in Term.__slots__:
            setattr(self, slot, getattr(term, slot))

    def __str__(self) -> str:
        return str(_shown(self))

    def __repr__(self) -> str:
        return f"<Term {brief_term(self)} : {brief(self.type)}>"

    def _repr_html_(self) -> str:
        return str(hook("render.notebook", "html")(_shown(self)))

    def _repr_latex_(self) -> str:
        return str(hook("render.notebook", "latex")(_shown(self)))


#: What may be passed where a term of the object type `T` is wanted.
Given: TypeAlias = Term[T] | IntLiteral[T] | StrLiteral[T]


# Making a term from its parts.


def make(
    language: TermLanguage,
    body: core.Term | Value,
    typing: Typing,
    bound: Variables = None,
    free: Variables = None,
    pending: int = 0,
    defined: bool = False,
    hinted: bool = False,
) -> Term[Any]:
    """A term from its parts, which the caller has checked. `Term` says what each one is."""
    term: Term[Any] = object.__new__(Term)
    term.language, term._typing, term._era = language, typing, len(language._replaced)
    term._raw, term._value = (body, None) if isinstance(body, core.Term) else (None, body)
    term._bound, term._free, term._pending, term._defined = bound, free, pending, defined
    term._normal = term._variable = term._inside = None
    term._hinted = hinted or has_hint(body if isinstance(body, core.Term) else body.term)
    term._plain = None if typing.linked or typing.apart else plain_of(typing.type)
    term._call, term._whole = (), not isinstance(body, _LEAVES)
    return term


def from_core(language: TermLanguage, raw: core.Term, typing: Typing) -> Term[Any]:
    """A term whose variables, and whose use of definitions, are read off `raw`."""
    variables = variables_in(raw)
    bound = heap_of(variable for variable in variables if variable.kind == Role.BOUND)
    free = heap_of(variable for variable in variables if variable.kind != Role.BOUND)
    definitions = language.signature.definitions
    defined = bool(definitions) and any(name in definitions for name in constants_in(raw))
    typing, hinted = typing.restricted(set(variables)), any(map(has_hint, nodes(raw)))
    term = make(language, raw, typing, bound, free, 0, defined, hinted)
    term._variable = variables[0] if isinstance(raw, core.Meta) else None
    return term


def of_variable(
    language: TermLanguage, variable: Variable, draft: Draft | None = None
) -> Term[Any]:
    """A variable as a term: of its own type, or of the type that it has in `draft`."""
    if draft is not None and variable.loose:
        typing = draft.finish(draft.type_of(variable), [variable])
    else:
        typing = Typing(variable.type, {variable: variable.type} if variable.loose else {}, {})
    heaps = (Heap(variable), None) if variable.kind == Role.BOUND else (None, Heap(variable))
    term = make(language, variable.node, typing, *heaps)
    term._variable = variable
    return term


# Reading a term.


def unconverted(term: Term[Any]) -> core.Term:
    """The core term, in which binders may still be pending."""
    if term._raw is None and term._call:
        fun, *args = map(unconverted, term._call)  # none of these has a `_call`
        term._raw = apply(fun, args)
    if term._raw is None:
        assert term._value is not None
        with LOCK:
            if term._inside is None:
                raw = normal_form(Machine(signature=term.language.signature), term._value)
            else:
                raw = normal_form(Machine(beta=False), delay(*term._inside))
        if term._typing.linked or term._typing.apart:  # they are those of the whole viewed term
            term._typing = term._typing.restricted(set(variables_in(raw)))
        term._raw = raw
    return term._raw


def raw_of(term: Term[Any]) -> core.Term:
    """The core term, in which each free variable is a meta variable with a name of its own."""
    if pending := term._pending:
        raw = with_indices(unconverted(term)) if pending & INDICES else unconverted(term)
        if pending & TYPES:
            raw, term._hinted = with_types(raw, term._typing, term.language.signature)
        term._raw = raw
        term._pending = 0
    return unconverted(term)


def _normal(term: Term[Any]) -> core.Term:
    if term._normal is None:
        raw = raw_of(term)
        reducible = term._defined or raw.flags & REDEX
        term._normal = normalize(raw, term.language.signature) if reducible else raw
    return term._normal


def literal_value(symbol: core.Term, signature: Signature) -> int | str | None:
    if isinstance(symbol, core.Const) and symbol.name not in signature.constants:
        return value_of(symbol.name)
    return None


def variable_of(term: Term[Any]) -> Variable:
    if isinstance(term, Term):
        require_usable(term)
        if isinstance(raw := raw_of(term), core.Meta):
            return variable_named(raw.name)
    raise UsageError(f"expected a variable, found {term!r}")


def variables_in(raw: core.Term) -> list[Variable]:
    return [variable_named(meta.name) for meta in metas(raw)]


def occurring(term: Term[Any]) -> list[Variable]:
    """The free variables, in order of first appearance."""
    return variables_in(raw_of(term))


# Checking a term before it is used.


def require_certified(term: Term[Any]) -> None:
    """Put a term to the trusted checker, unless that has been done.

    A part of a view answers with the whole that was viewed, so that asking for the type of every
    part takes linear time.
    """
    whole = term._whole if isinstance(term._whole, Term) else term
    if whole._whole is True and not _replaced_in(whole):
        certify(raw_of(whole), whole._typing, occurring(whole), whole.language.signature)
        whole._whole = False


def require_scope(term: Term[Any]) -> None:
    """Raise `EscapedVariable` if the function of some variable of the term has returned.

    In one thread, functions return in the reverse of the order in which they were called, so the
    youngest bound variable escapes first. `_bound` may hold too much, so a suspicion is confirmed
    before it is raised.
    """
    if term._bound is None:
        return
    youngest = term._bound.top
    if youngest.stack is None or youngest.stack.shared:
        term._bound = heap_of(members(term._bound))  # drops the repeats, which would add up
        suspect = any(variable.escaped for variable in members(term._bound))
    else:
        suspect = youngest.escaped
    if suspect:
        bound = [variable for variable in occurring(term) if variable.kind == "bound"]
        for variable in bound:
            if variable.escaped:
                raise EscapedVariable(
                    f"the variable `{variable.hint}` is used outside the function that binds it"
                )
        term._bound = heap_of(bound)


def _replaced_in(term: Term[Any]) -> list[str]:
    """The built-in constants of a term whose names have been declared afresh since it was made."""
    replaced = term.language._replaced[term._era :]
    return [name for name in constants_in(raw_of(term)) if name in replaced] if replaced else []


def require_usable(term: Term[Any]) -> None:
    """Raise unless this is a term whose variables and constants still mean what they did."""
    if not isinstance(term, Term):
        raise TypeError(f"expected a term of susptype.hoas, not {type(term).__name__}")
    require_scope(term)
    if term._era != len(term.language._replaced):
        for name in _replaced_in(term):
            raise IllTyped(f"`{brief_term(term)}` uses the built-in `{name}`, which was replaced")


# Naming its variables.


def rivals(
    language: TermLanguage,
    avoid: Iterable[str | Term[Any]],
    free: Callable[[], list[Variable]] = list,
) -> Rivals:
    """The constants, the names and the terms' variables in `avoid`, and what `free` gives."""
    items = [avoid] if isinstance(avoid, str | Term) else list(avoid)
    for item in items:
        if not isinstance(item, str | Term):
            raise wrong_argument(item, "what a name avoids", "a str or a term")
    names = {item for item in items if isinstance(item, str)}
    others = [item for item in items if isinstance(item, Term)]
    return Rivals(
        lambda: [*free(), *(v for t in others for v in occurring(t))],
        (names, language.signature.constants),
    )


def names_for(
    raws: Sequence[core.Term], reserved: Iterable[str] = (), taken: Iterable[str] = ()
) -> dict[Variable, str]:
    """One name for each variable of these terms, which no other variable has.

    It is the variable's own name or else a numbered variant of that, which avoids `reserved` too.
    Neither is one of those `taken`.
    """
    variables = list(dict.fromkeys(variable for raw in raws for variable in variables_in(raw)))
    used = {name for raw in raws for name in names_in(raw)[0]} if variables else set()
    own = {variable: variable.settle_name() for variable in variables}
    names = BinderNames(used.union(taken), {*reserved, *own.values()})
    return {variable: names.enter(name) for variable, name in own.items()}


def named(
    raws: Sequence[core.Term], reserved: Iterable[str] = (), taken: Iterable[str] = ()
) -> list[core.Term]:
    table: dict[str, core.Term] = {
        v.node.name: (core.Meta if v.kind == Role.META else core.Const)(name)
        for v, name in names_for(raws, reserved, taken).items()
    }
    return [replace_metas(raw, table) for raw in raws] if table else list(raws)


def cores(terms: Sequence[Term[Any]], reserved: Iterable[str] = ()) -> list[core.Term]:
    """These terms as `susptype` itself takes them, with their meta variables named together."""
    for term in terms:
        require_scope(term)
        term._whole = bool(term._whole)  # a part that leaves is checked by itself
        require_certified(term)
        if any(variable.kind != Role.META for variable in occurring(term)):
            raise UsageError(f"`{brief_term(term)}` has free variables; close them first")
    return named([raw_of(term) for term in terms], reserved)


def _shown(term: Term[Any]) -> core.Term:
    require_scope(term)
    return named([raw_of(term)])[0]


def brief_term(term: Term[Any]) -> str:
    return brief(named([raw_of(term)])[0], 80)


# Unpickling. Pickles name `_restore`, and `Variable` and `Heap` of `variables.py`.


def _restore(
    language: TermLanguage,
    raw: core.Term,
    typing: tuple[Any, ...],
    _alive: list[Variable],
    era: int,
) -> Term[Any]:
    """Unpickle a term. Its variables come along in `_alive`, so that their names lead to them."""
    term = from_core(language, raw, Typing(*typing))
    term._era = era
    return term


def _upgraded_variable(old: Variable) -> Variable:
    """These pickles do not say which process wrote them, so the type is part of the identity."""
    type_ = types.generalise(old.type)
    return restore_variable(old.hint, type_, old.kind, f"{old.node.name} {old.kind} {type_}", None)


def _upgraded(slots: dict[str, Any]) -> Term[Any]:
    """A term that the first release pickled, as the contents of its slots."""
    language, raw = slots["language"], slots["_raw"]
    if raw is None:
        raw = normal_form(Machine(signature=language.signature), slots["_value"])
    if slots["_pending"]:
        raw = with_indices(raw)
    if slots["_free"] is None:
        # This may be one of the language's own constants, which are read before the language is.
        return make(language, raw, plain_typing(slots["_type"]), defined=True)
    heaps = preorder(slots["_free"], lambda heap: list(filter(None, (heap.left, heap.right))))
    variables = {heap.top.node.name: _upgraded_variable(heap.top) for heap in heaps}
    renaming: dict[str, core.Term] = {name: v.node for name, v in variables.items()}
    raw = replace_metas(raw, renaming)
    # The solutions of unknowns were not pickled, so they are inferred again.
    draft, type_ = Draft(), types.instance(types.generalise(slots["_type"]))
    saturate(language.signature, [(raw, type_)], lambda name: draft.type_of(variable_named(name)))
    return from_core(language, raw, draft.finish(type_))
