"""The type variables that belong to one assumed clause, which are new at each use of it.

In `(pi x\\ q x) => (q 1, q "a")`, nothing outside the assumption says what type `x` has. So the
assumption holds at every type, as it would at the top level of a module.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from susptype.judgments.clauses import under_one
from susptype.reduce.conversion import normalize
from susptype.syntax.node import CONSTANT, Node
from susptype.syntax.shapes import spine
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


def _assumptions(formula: Term, is_clause: bool) -> Iterator[Term]:
    """The clauses that a normal formula assumes, each before those inside it.

    In a clause, `G => H` assumes nothing: it is another way to write `H :- G`.
    """
    todo = [(formula, is_clause)]
    while todo:
        term, is_clause = todo.pop()
        head, args = spine(term)
        name = head.name if isinstance(head, Const) else ""
        if isinstance(head, Lam):
            todo.append((head.body, is_clause))
        elif name in ("=>", ":-") and len(args) == 2:
            condition, conclusion = args if name == "=>" else args[::-1]
            if name == "=>" and not is_clause:
                yield condition
            todo += [(condition, not is_clause), (conclusion, is_clause)]
        else:
            todo += [(arg, is_clause and name in (",", "&", "pi")) for arg in args]


def with_run_time_types(typing: Typing, signature: Signature, is_clause: bool = False) -> Term:
    """The typed formula with all its type arguments, and its assumptions' own variables marked."""
    term = with_type_arguments(typing.derivation, signature)
    has_arrow = any(_assumption(node) for node in nodes(term, CONSTANT))
    if not has_arrow or not type_variables(TypeCon("", *written_types(term))):
        return term
    normal = normalize(term)
    shared = type_variables(TypeCon("", *typing.assumptions.logical.values()))
    everywhere = _uses(normal)
    renaming: dict[str, Type] = {}
    for assumed in _assumptions(normal, is_clause):  # an inner one takes over what is its own
        for name, count in _uses(assumed).items():
            if count == everywhere[name] and name not in shared and not is_own(name):
                renaming[name] = TypeVar(name + _mark(assumed))
    return map_types(term, lambda type_: substitute_types(type_, renaming))


def _has_own(term: Term) -> bool:
    return any(is_own(meta.name) for meta in metas(term))


def quantify_own(term: Term) -> Term:
    """In a formula whose type variables are meta variables, bind each assumption's own by `pi`."""

    def change(node: Node) -> Node:
        assumed = _assumption(node)
        if assumed is None or not _has_own(assumed):
            return node
        for name in [m.name for m in metas(assumed) if m.name.endswith(_mark(assumed))]:
            assumed = App(Const("pi"), Lam(bind_metas(under_one(assumed), [name])))
        return App(Const("=>"), assumed)

    return transform(normalize(term), change, CONSTANT) if _has_own(term) else term
