"""Finds where a rule uses a polymorphic constant at a narrower type than its text would suggest.

The clause `poly (X : int)` is not about every type. Its annotation is gone once it has been read,
but its constants have their instances.
"""

from __future__ import annotations

from collections.abc import Sequence

from susptype.formats.lambda_prolog.scope import Scope
from susptype.judgments.clauses import conjunction_of, reduced
from susptype.judgments.unfolding import ascribed
from susptype.reduce.metas import replace_metas
from susptype.support.errors import SusptypeError
from susptype.syntax.names import letters
from susptype.syntax.node import ANNOTATION
from susptype.syntax.terms import Const, Meta, Term
from susptype.syntax.types import Type, TypeCon, TypeVar
from susptype.syntax.walk import erase_types, metas, side_by_side, substitute_types, type_variables
from susptype.typing.problem import Problem


def with_letters(type_: Type, first: Sequence[str] = ()) -> Type:
    """`type_` with the variables `A`, `B` and so on. The `first` ones are renamed first."""
    names = dict.fromkeys([*first, *type_variables(type_)])
    return substitute_types(type_, {name: TypeVar(letters(n)) for n, name in enumerate(names)})


def _instance(constant: Const, scope: Scope) -> Type:
    scheme = scope.signature.constants[constant.name]
    values = dict(zip(type_variables(scheme), constant.type_args, strict=False))
    return with_letters(substitute_types(scheme, values))


def _variables(goal: Term, scope: Scope) -> dict[str, Type]:
    """The type of each variable, with one lettering for them all."""
    types = Problem(goal, scope.unrestricted()).solve().assumptions.logical
    names = [meta.name for meta in metas(goal)]
    order = type_variables(TypeCon("", *(types[name] for name in names)))
    return {name: with_letters(types[name], order) for name in names}


def narrowed(goals: Sequence[Term], scope: Scope) -> list[tuple[Meta | Const, Type]]:
    """The variables of these β-normal goals whose types would not be inferred, with those types.

    Constants follow where no variable tells, as in `poly (nil : list int)`.
    """
    whole = conjunction_of(goals)
    if not whole.flags & ANNOTATION:
        return []
    try:
        general = scope.instances(erase_types(whole))
        own, inferred = _variables(whole, scope), _variables(general, scope)
        told = {
            name: type_
            for name, type_ in own.items()
            if own != inferred and (type_ != inferred[name] or type_variables(type_))
        }
        if told:
            typed = {name: ascribed(Meta(name), type_) for name, type_ in told.items()}
            general = reduced(scope.instances(replace_metas(erase_types(whole), typed)))
    except SusptypeError:  # it has a constant that another module hides
        return []
    constants = (
        (one, _instance(one, scope))
        for one, other in side_by_side(whole, general)
        if isinstance(one, Const) and isinstance(other, Const) and one.type_args
        if _instance(one, scope) != _instance(other, scope)
    )
    return [*((Meta(name), type_) for name, type_ in told.items()), *constants]
