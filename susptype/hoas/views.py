"""Takes terms apart: goes under a binder, and gives head-normal views for `match`.

Neither copies what lies below. A body stays suspended, with the new variable in its environment. So
a walk that opens each binder in turn takes linear time. It still does if it reads each variable's
name, as long as few variables are free in each abstraction: one pass notes what all the nested
abstractions use.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from susptype.hoas import types
from susptype.hoas.closing import Heap, merge
from susptype.hoas.signatures import constants_in
from susptype.hoas.stated_types import has_hint
from susptype.hoas.term import (
    LOCK,
    Term,
    brief_term,
    literal_value,
    make,
    occurring,
    of_variable,
    raw_of,
    require_usable,
)
from susptype.hoas.typings import Draft, domains_of, plain_typing, saturate
from susptype.hoas.variables import Rivals, Role, Used, Uses, Variable, living, variable_named
from susptype.reduce.equality import open_with
from susptype.reduce.machine import Machine
from susptype.reduce.readback import normal_form
from susptype.reduce.values import ROOT, Frame, Value, arguments, delay, look_up, push
from susptype.support.errors import IllTyped
from susptype.syntax import terms as core
from susptype.syntax.names import plain_prefix
from susptype.syntax.node import LOGICAL
from susptype.syntax.signature import Signature
from susptype.syntax.types import Arrow, Type
from susptype.syntax.walk import Recursion, metas, run
from susptype.typing.solver import Hole, follow, holes

#: To note more than this for each part of a term could take quadratic space.
_FEW = 32


# Going under one binder, and finding the variables that it must not capture.


def _opened(abstraction: core.Term | None, domain: Type, name: str | None = None) -> Variable:
    """A fresh variable for a function's argument. It remembers what the binder says, if any."""
    binder = abstraction if isinstance(abstraction, core.Lam) else None
    variable = Variable(plain_prefix(name or (binder and binder.name) or "x"), domain, Role.FRESH)
    if binder is not None:
        variable.annotation = binder.annotation
        variable.is_declared = has_hint(binder) and not variable.loose
    return variable


def _used(node: core.Term, known: Uses) -> Recursion[Used]:
    if isinstance(node, core.Index | core.Meta):
        return frozenset([node.index if isinstance(node, core.Index) else node.name])
    if not (node.scope or node.flags & LOGICAL):
        return frozenset()
    if id(node) not in known:
        used: Used = None
        if isinstance(node, core.App):
            fun, arg = (yield _used(node.fun, known)), (yield _used(node.arg, known))
            if fun is not None and arg is not None and len(fun | arg) <= _FEW:
                used = fun | arg
        elif isinstance(node, core.Lam) and (body := (yield _used(node.body, known))) is not None:
            used = frozenset(item - 1 if isinstance(item, int) else item for item in body - {1})
        known[id(node)] = node, used
    return known[id(node)][1]


def _free(term: Term[Any], binder: core.Lam, env: Frame, known: Uses) -> list[Variable]:
    used = run(_used(binder, known))
    if used is None:
        return occurring(term)
    names = [name for name in used if isinstance(name, str)]
    with LOCK:
        machine = Machine(signature=term.language.signature)
        for number in used:
            if isinstance(number, int):
                names += (meta.name for meta in metas(normal_form(machine, look_up(env, number))))
    return sorted(living(names), key=lambda variable: variable.serial)


def _reader(
    term: Term[Any], binder: core.Term | None, env: Frame, variable: Variable
) -> Callable[[], list[Variable]]:
    """What gives the free variables of `term`, which is `binder` under `env`, when called.

    `variable` is the one for that binder. It shares its notes with that of the enclosing binder.
    """
    if not isinstance(binder, core.Lam):
        return partial(occurring, term)
    last = None if env.value is None else env.value.term
    enclosing = living([last.name] if isinstance(last, core.Meta) else [])
    known = enclosing[0].uses if enclosing else None
    variable.uses = {} if known is None else known
    return partial(_free, term, binder, env, variable.uses)


def _closure(term: Term[Any]) -> tuple[core.Term | None, Frame]:
    """What `term` has at its root, under which environment. None is for an application."""
    if term._inside is not None:
        return term._inside
    if term._value is None:
        return raw_of(term), ROOT
    if term._call:
        return None, ROOT
    with LOCK:
        value = Machine(signature=term.language.signature).whnf(term._value)
    return (value.term if value.stuck is None else None), value.env


def enter(
    abstraction: Term[Any], name: str | None
) -> tuple[Variable, Term[Any], Callable[[], list[Variable]]]:
    """A fresh variable, the body that has it, and a `_reader` of the abstraction's variables."""
    language, draft = abstraction.language, Draft()
    arrow = types.as_function(draft.use(abstraction._typing))
    if arrow is None:
        raise IllTyped(f"`{brief_term(abstraction)}` is not a function")
    binder, env = _closure(abstraction)
    variable = _opened(binder, arrow.domain, name)
    free_in_abstraction = _reader(abstraction, binder, env, variable)
    if not isinstance(binder, core.Lam):
        return variable, abstraction(of_variable(language, variable)), free_in_abstraction
    draft.introduce(variable, arrow.domain)
    inside = binder.body, push(delay(variable.node), env)
    free = merge(abstraction._free, Heap(variable))
    body = make(language, delay(*inside), draft.finish(arrow.codomain), abstraction._bound, free)
    if abstraction._value is None or abstraction._inside is not None:
        body._inside, body._defined = inside, abstraction._defined
    body._hinted |= abstraction._hinted
    body._whole = abstraction._whole if isinstance(abstraction._whole, Term) else abstraction
    return variable, body, free_in_abstraction


# Views.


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
            binders.append(_opened(binder, domain))
            if expand:
                binders[-1].annotation = None
            if len(binders) == 1:
                free_in_term = _reader(term, binder, value.env, binders[0])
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
