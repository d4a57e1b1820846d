"""Common ways to build types and terms, and to take them apart."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from susptype.syntax.node import GRAFTABLE, Node
from susptype.syntax.terms import App, Cons, Lam, Merge, Susp, Term, monus
from susptype.syntax.types import Arrow, Type


def arrows(domains: Sequence[Type], target: Type) -> Type:
    """`d1 -> ... -> dn -> target`."""
    for domain in reversed(domains):
        target = Arrow(domain, target)
    return target


def split_arrows(type_: Type) -> tuple[list[Type], Type]:
    """The inverse of `arrows`, for a target that is no arrow."""
    domains: list[Type] = []
    while isinstance(type_, Arrow):
        domains.append(type_.domain)
        type_ = type_.codomain
    return domains, type_


def apply(head: Term, args: Sequence[Term]) -> Term:
    for arg in args:
        head = App(head, arg)
    return head


def spine(term: Term) -> tuple[Term, list[Term]]:
    """The inverse of `apply`, for a head that is no application."""
    args: list[Term] = []
    while isinstance(term, App):
        args.append(term.arg)
        term = term.fun
    args.reverse()
    return term, args


def is_closed(term: Node) -> bool:
    """Whether no substitution can affect `term`."""
    return term.scope == 0 and not term.flags & GRAFTABLE


def child_scope(node: Node, slot: int, level: int) -> tuple[int, int, int]:
    """How a child's context comes from its parent's, by the typing rules.

    Gives the number of entries dropped, the number then pushed, and the level at which the child
    is read if it is an environment. `level` is that at which `node` is read.
    """
    if isinstance(node, Lam):
        return 0, 1, 0
    if isinstance(node, Susp):
        return (node.nl, node.ol, 0) if slot == 0 else (0, 0, node.nl)
    if isinstance(node, Cons):
        return level - node.level, 0, node.level
    if isinstance(node, Merge):
        outer = level - monus(node.nl, node.ol)
        return (outer, node.ol, node.nl) if slot == 0 else (0, 0, outer)
    return 0, 0, 0


def child_names(node: Node) -> list[str]:
    """The names of the fields that hold a term's or an environment's children."""
    fields: tuple[str, ...] = getattr(type(node), "__match_args__", ())
    names = [name for name in fields if isinstance(getattr(node, name), Node)]
    return names[: len(node.children())]


def with_children(node: Node, children: Sequence[Any]) -> Node:
    """A node like this one, with other children."""
    if isinstance(node, App):
        return App(children[0], children[1])
    if isinstance(node, Lam):
        return Lam(children[0], node.name, node.annotation)
    if isinstance(node, Susp):
        return Susp(children[0], node.ol, node.nl, children[1])
    if isinstance(node, Cons):
        return Cons(children[0], node.level, children[1])
    if isinstance(node, Merge):
        return Merge(children[0], node.nl, node.ol, children[1])
    if isinstance(node, Arrow):
        return Arrow(children[0], children[1])
    rest = iter(children)
    build: Any = type(node)
    rebuilt: Node = build(*[next(rest) if isinstance(p, Node) else p for p in node.parts()])
    return rebuilt
