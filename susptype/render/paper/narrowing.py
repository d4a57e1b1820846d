"""Finds where a rule uses a polymorphic constant at a narrower type than its text would suggest.

The clause `poly (X : int)` is not about every type. Its annotation is gone once it has been read,
but its constants have their instances.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from susptype.formats.lambda_prolog.scope import Scope
from susptype.judgments.clauses import conjunction_of
from susptype.support.errors import SusptypeError
from susptype.syntax.names import letters
from susptype.syntax.node import ANNOTATION
from susptype.syntax.terms import Const, Term
from susptype.syntax.types import Type, TypeVar
from susptype.syntax.walk import erase_types, side_by_side, substitute_types, type_variables


def with_letters(type_: Type, first: Sequence[str] = ()) -> Type:
    """`type_` with the variables `A`, `B` and so on. The `first` ones are renamed first."""
    names = dict.fromkeys([*first, *type_variables(type_)])
    return substitute_types(type_, {name: TypeVar(letters(n)) for n, name in enumerate(names)})


def _instance(constant: Const, scope: Scope) -> Type:
    scheme = scope.signature.constants[constant.name]
    values = dict(zip(type_variables(scheme), constant.type_args, strict=False))
    return with_letters(substitute_types(scheme, values))


def narrowed(goals: Sequence[Term], scope: Scope) -> Iterator[tuple[str, Type]]:
    """Each constant of these β-normal goals whose type would not be inferred, with that type."""
    whole = conjunction_of(goals)
    if not whole.flags & ANNOTATION:
        return
    try:
        general = scope.instances(erase_types(whole))
    except SusptypeError:  # it has a constant that another module hides
        return
    for own, inferred in side_by_side(whole, general):
        if isinstance(own, Const) and isinstance(inferred, Const) and own.type_args:
            type_ = _instance(own, scope)
            if type_ != _instance(inferred, scope):
                yield own.name, type_
