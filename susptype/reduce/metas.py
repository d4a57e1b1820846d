"""Filling in meta variables, and the paper's way from logical ones to graftable ones."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from susptype.support.arguments import checked
from susptype.support.errors import IllTyped, UsageError
from susptype.support.suggestions import did_you_mean
from susptype.syntax.context import context_of
from susptype.syntax.node import GRAFTABLE, LOGICAL, Node
from susptype.syntax.printer import brief
from susptype.syntax.shapes import apply, child_scope, is_closed
from susptype.syntax.signature import Signature
from susptype.syntax.terms import NIL, App, Lam, Meta, Susp, Term, index
from susptype.syntax.types import Type
from susptype.syntax.walk import Recursion, metas, rebuild, run, transform
from susptype.typing.interface import infer
from susptype.typing.problem import Problem


def replace_metas(term: Term, values: Mapping[str, Term], graftable: bool = False) -> Term:
    """Put the values in as they are: no renumbering, and no check."""

    def change(node: Node) -> Node:
        return values.get(node.name, node) if isinstance(node, Meta) else node

    return transform(term, change, GRAFTABLE if graftable else LOGICAL)


@checked
def instantiate(
    term: Term,
    values: Mapping[str, Term],
    signature: Signature | None = None,
    context: Iterable[Type] | None = None,
) -> Term:
    """`term` with the closed terms of `values` for its logical meta variables, by name.

    The result is type checked under `signature` and `context`, and each variable must keep one
    type. Raises `IllTyped` if not, and `UsageError` for a name that the term does not have.
    """
    for name, value in values.items():
        if not is_closed(value):
            raise IllTyped(f"`{name}` stands for a closed term, and `{brief(value)}` is not one")
    return _fill(term, values, False, signature, context)


@checked
def graft(
    term: Term,
    values: Mapping[str, Term],
    signature: Signature | None = None,
    context: Iterable[Type] | None = None,
) -> Term:
    """`term` with the terms of `values` for its graftable meta variables, by name.

    The binders around a variable capture the indices of its value. Under `signature` and `context`,
    each value must have its variable's type in its variable's context. Raises `IllTyped` if not,
    and `UsageError` for a name that the term does not have.
    """
    return _fill(term, values, True, signature, context)


def _fill(
    term: Term,
    values: Mapping[str, Term],
    graftable: bool,
    signature: Signature | None,
    context: Iterable[Type] | None,
) -> Term:
    values = {name.removeprefix("?") if graftable else name: v for name, v in values.items()}
    present = [meta.name for meta in metas(term) if meta.graftable == graftable]
    for name in values:
        if name not in present:
            kind = "graftable" if graftable else "logical"
            hint = did_you_mean(name, present)
            raise UsageError(f"the term has no {kind} meta variable `{name}`{hint}")
    given = None if context is None else context_of(context)
    infer(term, signature, given)
    # Tying each copy of a value to the old variable gives all copies one type and one context.
    tied = {name: tie(Meta(f"{name} (before)", graftable), value) for name, value in values.items()}
    result = replace_metas(term, values, graftable)
    infer(result, signature, given)
    problem = Problem(replace_metas(term, tied, graftable), signature, context=given)
    if problem.attempt() is None:
        raise IllTyped("a meta variable has one type, but its value would be needed at several")
    return result


def tie(old: Term, new: Term) -> Term:
    """A term that has a type exactly when `old` and `new` both have it."""
    first = Lam(Lam(index(2)))
    both = Lam(Lam(Lam(apply(first, [App(index(1), index(3)), App(index(1), index(2))]))))
    return apply(both, [old, new, Lam(index(1))])


@checked
def to_graftable(term: Term) -> Term:
    """`term` with `[[?X, 0, n, nil]]` for each logical `X`, where `n` lifts it over its context.

    Grafting a closed term on `?X` then does what instantiating `X` did (the paper's section 2.4).
    `?X` sits in the context that lies beyond the term's free indices. It gets a new name if the
    term has a `?X` already.
    """
    found = metas(term)
    taken = {meta.name for meta in found}
    names: dict[str, str] = {}
    for meta in found:
        if not meta.graftable:
            name = meta.name
            while Meta(meta.name, True) in found and name in taken:
                name += "'"
            taken.add(name)
            names[meta.name] = name

    def lift(node: Node, length: int, level: int) -> Recursion[Node]:
        """`length` is that of the node's context, and `level` that at which it is read."""
        if not node.flags & LOGICAL:
            return node
        if isinstance(node, Meta):
            lifted = Meta(names[node.name], True)
            return Susp(lifted, 0, length, NIL) if length else lifted
        children: list[Any] = []
        for slot, child in enumerate(node.children()):
            dropped, pushed, inner_level = child_scope(node, slot, level)
            children.append((yield lift(child, length - dropped + pushed, inner_level)))
        return rebuild(node, children)

    result = run(lift(term, term.scope, 0))
    assert isinstance(result, Term)
    return result
