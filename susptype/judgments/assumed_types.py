"""The type variables that belong to one assumed clause, which are new at each use of it.

In `(pi x\\ q x) => (q 1, q "a")`, nothing outside the assumption says what type `x` has. So the
assumption holds at every type, as it would at the top level of a module.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from susptype.judgments.clauses import under_one
from susptype.syntax.node import CONSTANT, Node
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, Const, Lam, Term
from susptype.syntax.types import Type, TypeCon, TypeVar
from susptype.syntax.walk import (
    bind_metas,
    map_types,
    metas,
    nodes,
    preorder,
    substitute_types,
    transform,
    type_variables,
    written_types,
)
from susptype.typing.elaboration import with_type_arguments
from susptype.typing.problem import Typing


def _assumption(node: Node) -> Term | None:
    """`D`, if `node` is the part `=> D` of an implication."""
    is_implication = isinstance(node, App) and node.fun == Const("=>")
    return node.arg if is_implication and isinstance(node, App) else None


def _mark(assumed: Term) -> str:
    """Ends the names of an assumption's own variables. No assumption inside it has the same."""
    return f" own {sum(_assumption(node) is not None for node in _occurrences(assumed))}"


def is_own(variable: str) -> bool:
    return " own " in variable


def _occurrences(term: Node) -> Iterator[Node]:
    return preorder(term, lambda node: node.children())


def _uses(term: Term) -> Counter[str]:
    constants = (node for node in _occurrences(term) if isinstance(node, Const))
    return Counter(name for c in constants for name in type_variables(TypeCon("", *c.type_args)))


def with_run_time_types(typing: Typing, signature: Signature) -> Term:
    """The typed formula with all its type arguments, and its assumptions' own variables marked."""
    term = with_type_arguments(typing.derivation, signature)
    assumptions = [found for node in nodes(term, CONSTANT) if (found := _assumption(node))]
    if not assumptions or not type_variables(TypeCon("", *written_types(term))):
        return term
    shared = type_variables(TypeCon("", *typing.assumptions.logical.values()))
    everywhere = _uses(term)
    renaming: dict[str, Type] = {}
    for assumed in assumptions:  # an inner one comes later, and takes over what is its own
        for name, count in _uses(assumed).items():
            if count == everywhere[name] and name not in shared and not is_own(name):
                renaming[name] = TypeVar(name + _mark(assumed))
    return map_types(term, lambda type_: substitute_types(type_, renaming))


def quantify_own(term: Term) -> Term:
    """In a formula whose type variables are meta variables, bind each assumption's own by `pi`."""

    def change(node: Node) -> Node:
        assumed = _assumption(node)
        if assumed is None or not any(is_own(meta.name) for meta in metas(assumed)):
            return node
        for name in [m.name for m in metas(assumed) if m.name.endswith(_mark(assumed))]:
            assumed = App(Const("pi"), Lam(bind_metas(under_one(assumed), [name])))
        return App(Const("=>"), assumed)

    return transform(term, change, CONSTANT)
