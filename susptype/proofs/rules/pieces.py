"""Nodes that are only partly known, and the classes of which a calculus builds its nodes."""

from __future__ import annotations

import inspect
import linecache
from collections.abc import Iterator
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any

from susptype.proofs.rules.formulas import Formula
from susptype.support.errors import Location
from susptype.syntax import templates
from susptype.syntax.forms import Field, Form, Substitution, TermForm, form_fields
from susptype.syntax.terms import App, Cons, Const, Env, Index, Lam, Merge, Meta, Nil, Susp, Term
from susptype.syntax.types import Type
from susptype.syntax.walk import Recursion, preorder, run

#: The classes that every calculus has, and those that the suspension calculus adds.
COMMON = (Index, Const, Meta, App, Lam)
SUSPENSIONS = (Susp, Nil, Cons, Merge)
_FIELDS: dict[type, tuple[Field, ...]] = {
    Index: (Field("index", int, 1),),
    Const: (Field("name", str),),
    Meta: (Field("name", str), Field("graftable", bool)),
    App: (Field("fun", Term), Field("arg", Term)),
    Lam: (Field("body", Term), Field("name", str), Field("annotation", Type)),
    Susp: (Field("term", Term), Field("ol", int), Field("nl", int), Field("env", Env)),
    Nil: (),
    Cons: (Field("term", Term), Field("level", int), Field("rest", Env)),
    Merge: (Field("inner", Env), Field("nl", int), Field("ol", int), Field("outer", Env)),
}
_TEMPLATES: dict[type, str] = {
    Index: "#$index",
    App: "$fun $arg",
    Lam: "\\. $body",
    Susp: "[[$term, $ol, $nl, $env]]",
    Nil: "nil",
    Cons: "($term, $level) :: $rest",
    Merge: "{{$inner, $nl, $ol, $outer}}",
}
#: What a form may define anew. The first are read, the second are only for printing and for
#: `validate`, and Python itself sets the last.
_OVERRIDABLE = {
    *("typing", "check", "sort"),
    *("meaning", "notation", "spellings", "keywords", "latex", "precedence", "head_children"),
    *("stays", "is_bare", "__str__", "__repr__"),
    *("__module__", "__doc__", "__dict__", "__weakref__", "__match_args__", "__annotations__"),
    *("__annotate_func__", "__annotations_cache__", "__firstlineno__", "__static_attributes__"),
}
_LIBRARY = {*TermForm.__mro__, *Substitution.__mro__}
#: What the library's own classes give every form, and what its constructor stores beside fields.
_INHERITED = {*dir(TermForm), *dir(Substitution), "_children", "_numbers"}


class Unreadable(Exception):
    """The prover does not know what the code does here. `what` names the thing at fault."""

    def __init__(self, what: str, location: Location | None = None) -> None:
        super().__init__(what)
        self.location = location

    @property
    def reason(self) -> str:
        return f"the prover cannot read {self}"


class Faulty(Unreadable):
    """The code does what it must not. `what` is a sentence that says so."""

    @property
    def reason(self) -> str:
        return str(self)


@dataclass(eq=False)
class Piece:
    """A term, an environment or a substitution. Until it is open, it is a variable."""

    name: str
    #: The classes of which it may be.
    classes: tuple[type, ...]
    #: Once it is open, it has one class, and these fields by their names.
    fields: dict[str, Any] | None = None
    #: An environment's length and level.
    measures: tuple[Formula, Formula] | None = None
    #: How many nodes the right side has built into it.
    size: int = field(default=1, repr=False)

    @property
    def form(self) -> Any:
        """Its class if it is open, and otherwise None."""
        return None if self.fields is None else self.classes[0]

    def __getitem__(self, name: str) -> Any:
        assert self.fields is not None
        return self.fields[name]

    def values(self) -> list[Any]:
        return list((self.fields or {}).values())

    def walk(self) -> Iterator[Piece]:
        return preorder(self, lambda piece: [v for v in piece.values() if isinstance(v, Piece)])

    def __str__(self) -> str:
        return run(_spelled(self))


@dataclass(frozen=True)
class Opaque:
    """The field `field` of `owner`, which code may pass on, and may not look at."""

    owner: Piece
    field: str


def _template(piece: Piece) -> tuple[templates.Piece, ...]:
    if piece.form in (None, Const, Meta):
        return ()
    return templates.pieces_of(_TEMPLATES.get(piece.form) or piece.form.spellings[0])


def _spelled(piece: Piece) -> Recursion[str]:
    template, texts = _template(piece), []
    for place, (text, is_field) in enumerate(template):
        value = (piece.fields or {}).get(text) if is_field else None
        is_at_an_end = place in (0, len(template) - 1)
        if isinstance(value, Piece):
            text, inner = (yield _spelled(value)), _template(value)
            is_loose = value.form is not Index and any(p.is_field for p in inner[-1:])
            is_bare = piece.form in (Lam, Cons) or (piece.form is value.form is App and not place)
            texts.append(f"({text})" if is_at_an_end and is_loose and not is_bare else text)
        elif isinstance(value, Formula):
            is_tight = piece.form is Index or piece.form not in _TEMPLATES
            texts.append(value.operand if is_tight else value.text)
        else:
            texts.append(text)
    return "".join(texts) or piece.name


def classes_of(forms: tuple[type, ...]) -> tuple[type, ...]:
    """The classes of all the nodes of a calculus with these forms."""
    return tuple(dict.fromkeys([*COMMON, *forms, *(SUSPENSIONS if Susp in forms else ())]))


def fields_of(form: type) -> tuple[Field, ...]:
    return _FIELDS[form] if form in _FIELDS else form_fields(form)


def children_of(form: type) -> list[Field]:
    return [own for own in fields_of(form) if own.sort not in (int, bool, str, Type)]


def sort_of(form: Any) -> type:
    """What a node of this class may be replaced by."""
    return (Term if issubclass(form, Term) else Env) if form in _FIELDS else form.sort


def own_attributes(form: type) -> dict[str, Any]:
    """What a form and its ancestors define, apart from the library's own classes."""
    owners = [owner for owner in reversed(form.__mro__) if owner not in _LIBRARY]
    return {name: value for owner in owners for name, value in vars(owner).items()}


def require_plain(form: Any) -> None:
    """Raise `Unreadable` unless nodes of this class are built, matched and compared as usual."""
    if form in _FIELDS:
        return
    name = form.__name__
    # A metaclass can change what calling the class does, and what `isinstance` says.
    if type(form) is not type or not issubclass(form, Form):
        raise Unreadable(f"`{name}`, which is not a plain class of forms")
    sort = Term if issubclass(form, TermForm) else Substitution
    is_both = issubclass(form, TermForm) and issubclass(form, Substitution)
    is_sort = type(form.sort) is type and issubclass(form.sort, sort)
    if is_both or not (is_sort and issubclass(form, form.sort)):
        raise Unreadable(f"the sort of `{name}`")
    if not {"typing", "typing_at"} & own_attributes(form).keys():
        raise Faulty(f"the form `{name}` has no `typing` method")
    fields = {own.name for own in form_fields(form)}
    for attribute, value in own_attributes(form).items():
        # A special method, or a method of the library, could change construction, equality, truth
        # or typing. A property with a field's name would hide the field.
        is_special = attribute.startswith("__") or attribute in _INHERITED
        hides_a_field = attribute in fields and type(value) is not int
        if (is_special and attribute not in _OVERRIDABLE) or hides_a_field:
            what = f"the form `{name}`, which has its own `{attribute}`"
            raise Unreadable(what, definition_of(value))


def definition_of(value: object) -> Location | None:
    """The line that defines a function, a property, or what a call of an object runs."""
    inner = [getattr(value, name, None) for name in ("fget", "func", "__func__", "__wrapped__")]
    choices = [value, *inner, inspect.getattr_static(type(value), "__call__", None)]
    function = next((one for one in choices if type(one) is FunctionType), None)
    if function is None:
        return None
    path, line = function.__code__.co_filename, function.__code__.co_firstlineno
    while linecache.getline(path, line).lstrip().startswith("@"):
        line += 1
    return Location(path, line, 1, 1, linecache.getline(path, line).rstrip())
