"""Head-normal views, for `match`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from susptype.hoas import types
from susptype.hoas.agreement import constants_in
from susptype.hoas.heaps import Heap, merge
from susptype.hoas.inference import domains_of, saturate
from susptype.hoas.opening import opened, reader
from susptype.hoas.term import LOCK, Term, literal_value, make, of_variable, raw_of, require_usable
from susptype.hoas.typings import Draft, plain_typing
from susptype.hoas.variables import Rivals, Variable, variable_named
from susptype.reduce.equality import open_with
from susptype.reduce.machine import Machine
from susptype.reduce.readback import normal_form
from susptype.reduce.values import Value, arguments, delay
from susptype.syntax import terms as core
from susptype.syntax.signature import Signature
from susptype.syntax.types import Arrow, Type
from susptype.typing.solver import Hole, follow, holes


@dataclass(frozen=True)
class View:
    """A term as its `binders`, which are fresh variables, and a `head` applied to `args`.

    The head is a variable, or else the constant `name`.
    """

    binders: tuple[Term[Any], ...]
    head: Term[Any]
    args: tuple[Term[Any], ...]
    #: The head's name, if it is a constant.
    name: str | None

    @property
    def value(self) -> int | str | None:
        """The Python value of the head, if that is an integer or a string literal."""
        return (
            None
            if self.name is None
            else literal_value(core.Const(self.name), self.head.language.signature)
        )


def view(term: Term[Any]) -> View:
    """The `View` of the head normal form of `term`, with definitions unfolded.

    Its arguments stay suspended until they are used. Raises `EscapedVariable`.
    """
    return take_apart(term, expand=False)


def _older(
    free: Callable[[], list[Variable]], binders: list[Variable], count: int
) -> list[Variable]:
    return [*free(), *binders[:count]]


def _size(argument: tuple[Value, Type]) -> int:
    return argument[0].term.size


def _is_overloaded(part: core.Term, signature: Signature) -> bool:
    return bool(signature.overloads) and not signature.overloads.keys().isdisjoint(
        constants_in(part)
    )


def _quickly(term: Term[Any]) -> View | None:
    """The commonest view, which has no binder, and in which the head gives the arguments' types."""
    language, plain = term.language, term._plain
    if plain is None or not plain.is_settled:
        return None
    with LOCK:
        stuck = Machine(signature=language.signature).whnf(term._value or delay(raw_of(term))).stuck
    if stuck is None:
        return None
    symbol, values = stuck.head.term, arguments(stuck)
    if isinstance(symbol, core.Meta):
        name, head = None, of_variable(language, variable_named(symbol.name))
    elif (
        isinstance(symbol, core.Const)
        and not symbol.type_args
        and symbol.name in language._constants
    ):
        name, head = symbol.name, language._constants[symbol.name]
    else:
        return None
    domains = None if head._plain is None else head._plain.arguments(len(values), plain)
    if domains is None:
        return None
    whole = term._whole if isinstance(term._whole, Term) else term
    args = []
    for value, domain in zip(values, domains, strict=True):
        args.append(arg := make(language, value, domain.typing, term._bound, term._free))
        arg._whole = whole
        arg._hinted |= term._hinted
    return View((), head, tuple(args), name)


def take_apart(term: Term[Any], expand: bool) -> View:
    """`view`; with `expand`, each argument that the term's type takes gets a plain binder."""
    require_usable(term)
    if not expand and (shape := _quickly(term)) is not None:
        return shape
    language, signature, free = term.language, term.language.signature, term._free
    machine, draft = Machine(signature=signature), Draft()
    type_ = draft.use(term._typing)
    binders: list[Variable] = []

    def type_of(name: str) -> Type:
        return draft.type_of(variable_named(name))

    with LOCK:
        value = machine.whnf(term._value or delay(raw_of(term)))
        while value.stuck is None or (expand and isinstance(follow(type_), Arrow)):
            result = Hole()
            [domain] = domains_of(type_, 1, result)
            binder = value.term if value.stuck is None else None
            binders.append(opened(binder, domain))
            if expand:
                binders[-1].annotation = None
            if len(binders) == 1:
                free_in_term = reader(term, binder, value.env, binders[0])
            binders[-1].uses = binders[0].uses
            binders[-1].rivals = Rivals(
                partial(_older, free_in_term, binders, len(binders) - 1), (signature.constants,)
            )
            draft.introduce(binders[-1], domain)
            type_, free = result, merge(free, Heap(binders[-1]))
            value = machine.whnf(open_with(value, delay(binders[-1].node)))
        symbol, values = value.stuck.head.term, arguments(value.stuck)
        assert isinstance(symbol, core.Const | core.Meta)
        head: Term[Any] | None = None
        unsettled: list[tuple[core.Term, Type]] = []
        if isinstance(symbol, core.Meta):
            head_type = type_of(symbol.name)
        elif symbol.name in signature.overloads and not symbol.type_args:
            head_type = Hole()
            unsettled.append((symbol, head_type))
        else:
            head = language.constant(symbol.name, *symbol.type_args)
            head_type = types.instance(head._typing.type)
        domains = domains_of(head_type, len(values), type_)
        # In `app f x` the result does not say what `x` is: the arguments themselves must.
        # The smallest are asked first, so that the body of a `let` need not be read.
        for argument, domain in sorted(zip(values, domains, strict=True), key=_size):
            if holes(domain):
                unsettled.append((normal_form(machine, argument), domain))
                # An overloaded constant is settled last, once all that surrounds it is known.
                if not any(_is_overloaded(part, signature) for part, _ in unsettled):
                    saturate(signature, [unsettled.pop()], type_of)
    if unsettled:
        saturate(signature, unsettled, type_of)
    if isinstance(symbol, core.Meta):
        head = of_variable(language, variable_named(symbol.name), draft)
    elif head is None:
        head = make(language, symbol, plain_typing(head_type))
    args = [
        make(language, argument, draft.finish(domain), term._bound, free)
        for argument, domain in zip(values, domains, strict=True)
    ]
    for arg in args:
        arg._whole = term._whole if isinstance(term._whole, Term) else term
        arg._hinted |= term._hinted
    return View(
        tuple(of_variable(language, binder, draft) for binder in binders),
        head,
        tuple(args),
        symbol.name if isinstance(symbol, core.Const) else None,
    )
