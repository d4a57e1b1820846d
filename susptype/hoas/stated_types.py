r"""The types that users state for binders, as with `Language.lam` or `fresh`.

Such a type goes with the binder's name, and so neither prints nor counts in a comparison. It is
written into the term only where it would otherwise be lost. Under `all : (A -> o) -> o`, nothing
says what `x` is in `all (\x. eq x x)`, and that becomes `all (\x:nat. eq x x)`.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import count

from susptype.hoas import types
from susptype.hoas.typings import Draft, Typing, saturate
from susptype.hoas.variables import variable_named
from susptype.support.errors import IllTyped
from susptype.support.limits import MAX_SIZE
from susptype.syntax.node import Node
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, Lam, Meta, Term
from susptype.syntax.types import Arrow, Type
from susptype.syntax.walk import Recursion, metas, run
from susptype.typing.solver import Hole, holes


class TypedHint(str):
    """The name of a binder, with the type that was stated for its variable."""

    type: Type


def hinting(name: str, type_: Type | None) -> str:
    if type_ is None:
        return name
    hint = TypedHint(name)
    hint.type = type_
    return hint


def has_hint(node: Node) -> bool:
    """Whether this is a binder whose type is stated, but not written."""
    return isinstance(node, Lam) and isinstance(node.name, TypedHint) and node.annotation is None


def _at_hints(raw: Term, change: Callable[[int, Lam, Type], Term]) -> Term:
    """`raw` with a `change` to each such binder, which is given its number from the left.

    The binders of a redex are passed over, since what is written on them is lost to β.
    """
    numbers = count()

    def visit(node: Term, args: int) -> Recursion[Term]:
        if isinstance(node, App):
            fun, arg = (yield visit(node.fun, args + 1)), (yield visit(node.arg, 0))
            return node if fun is node.fun and arg is node.arg else App(fun, arg)
        if not isinstance(node, Lam):
            return node
        number, name = next(numbers), node.name
        body = yield visit(node.body, max(0, args - 1))
        binder = node if body is node.body else Lam(body, name, node.annotation)
        if isinstance(name, TypedHint) and node.annotation is None and not args:
            return change(number, binder, name.type)
        return binder

    return run(visit(raw, 0))


def with_types(raw: Term, typing: Typing, signature: Signature) -> tuple[Term, bool]:
    """`raw` with each stated type written in that neither the rest of it nor `typing` implies.

    Also gives whether only `typing` may imply one, so that a larger term could still lose it.
    """
    stated: dict[int, tuple[Type, Type]] = {}
    assumed: dict[str, Type] = {}

    def probed(number: int, binder: Lam, type_: Type) -> Term:
        """The binder under an identity function, whose type then shows that of the variable."""
        function = Arrow(Hole(), Hole())
        stated[number] = function.domain, type_
        assumed[f" {number}"] = Arrow(function, function)
        return App(Meta(f" {number}"), binder)

    if raw.size > MAX_SIZE:  # it shares its parts, and can be neither printed nor read back
        return raw, True
    with_probes = _at_hints(raw, probed)
    if not stated:
        return raw, False
    variables, own = [variable_named(meta.name) for meta in metas(raw)], Hole()
    assumed.update({v.node.name: Hole() if v.loose else v.type for v in variables})
    try:
        saturate(signature, [(with_probes, own)], assumed.__getitem__)
    except IllTyped:  # it has a built-in constant that has been replaced, and is of no further use
        return raw, True
    is_exposed = bool(holes(*(found for found, _ in stated.values())))
    draft = Draft()
    known = types.generalise_together([draft.use(typing), *map(draft.type_of, variables)])
    for found, type_ in zip([own, *(assumed[v.node.name] for v in variables)], known, strict=True):
        types.equate(found, type_)
    # The outermost come first, since one type that is written may settle those inside it.
    lost = {n for n in sorted(stated) if holes(stated[n][0]) and types.equate(*stated[n])}

    def written(number: int, binder: Lam, type_: Type) -> Term:
        return Lam(binder.body, binder.name, type_) if number in lost else binder

    return _at_hints(raw, written) if lost else raw, is_exposed
