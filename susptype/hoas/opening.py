"""Goes under a binder without copying its body, and finds the variables that it must not capture.

The body stays suspended, with the new variable in its environment. So a walk that opens each binder
in turn takes linear time. It still does if it reads each variable's name, as long as few variables
are free in each abstraction: one pass notes what all the nested abstractions use.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

from susptype.hoas import types
from susptype.hoas.heaps import Heap, merge
from susptype.hoas.hints import has_hint
from susptype.hoas.term import LOCK, Term, brief_term, make, occurring, of_variable, raw_of
from susptype.hoas.typings import Draft
from susptype.hoas.variables import Role, Variable, living
from susptype.reduce.machine import Machine
from susptype.reduce.readback import normal_form
from susptype.reduce.values import ROOT, Frame, delay, look_up, push
from susptype.support.errors import IllTyped
from susptype.syntax import terms as core
from susptype.syntax.names import plain_prefix
from susptype.syntax.node import LOGICAL
from susptype.syntax.types import Type
from susptype.syntax.walk import Recursion, metas, run

#: The free indices and the names of the meta variables in a term, or None if there are many.
_Used: TypeAlias = frozenset[int | str] | None
#: What some terms use, by their identity. The term is kept, so that no other takes that identity.
Uses: TypeAlias = dict[int, tuple[core.Term, _Used]]
#: To note more than this for each part of a term could take quadratic space.
_FEW = 32


def opened(abstraction: core.Term | None, domain: Type, name: str | None = None) -> Variable:
    """A fresh variable for a function's argument. It remembers what the binder says, if any."""
    binder = abstraction if isinstance(abstraction, core.Lam) else None
    variable = Variable(plain_prefix(name or (binder and binder.name) or "x"), domain, Role.FRESH)
    if binder is not None:
        variable.annotation = binder.annotation
        variable.is_declared = has_hint(binder) and not variable.loose
    return variable


def _used(node: core.Term, known: Uses) -> Recursion[_Used]:
    if isinstance(node, core.Index | core.Meta):
        return frozenset([node.index if isinstance(node, core.Index) else node.name])
    if not (node.scope or node.flags & LOGICAL):
        return frozenset()
    if id(node) not in known:
        used: _Used = None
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


def reader(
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
    """A fresh variable, the body that has it, and a `reader` of the abstraction's variables."""
    language, draft = abstraction.language, Draft()
    arrow = types.as_function(draft.use(abstraction._typing))
    if arrow is None:
        raise IllTyped(f"`{brief_term(abstraction)}` is not a function")
    binder, env = _closure(abstraction)
    variable = opened(binder, arrow.domain, name)
    free_in_abstraction = reader(abstraction, binder, env, variable)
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
