"""Where a repeated variable overlaps with another rule, which no critical pair shows.

The rule `g X X --> X` compares its two arguments up to η, but `f X --> b` rewrites `\\x. f x` and
leaves `f` alone. So `g (h f) (h (\\x. f x))` has two reducts that never meet.
"""

from __future__ import annotations

from collections.abc import Iterator

from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.rewriting.rules import RewriteRule, linear_form
from susptype.syntax.node import LOGICAL, Node
from susptype.syntax.shapes import apply, spine, split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, Const, Lam, Meta, Term, index
from susptype.syntax.types import Type, TypeCon
from susptype.syntax.walk import bind_metas, metas, nodes, transform
from susptype.typing.problem import typings


def may_overlap(outer: RewriteRule, inner: RewriteRule) -> bool:
    """Whether a variable that `outer` repeats may hold a redex of `inner` that η takes away."""
    if not outer.repeated or not (_ends_in_variable(inner) or _has_fragile_binder(inner)):
        return False
    signature = outer.signature
    types = [
        t.assumptions.logical[v] for t in typings(outer.pattern, signature) for v in outer.repeated
    ]
    types += [domain for t in signature.constants.values() for domain in split_arrows(t)[0]]
    return any(map(_may_be_function, types)) or _has_fragile_binder(inner)


def _may_be_function(type_: Type) -> bool:
    return not isinstance(type_, TypeCon)


def _ends_in_variable(rule: RewriteRule) -> bool:
    last = rule.pattern.arg if isinstance(rule.pattern, App) else None
    return isinstance(last, Meta) and last.name not in rule.repeated


def _has_fragile_binder(rule: RewriteRule) -> bool:
    """Whether an abstraction of the left side is an η-redex in some instance."""
    bodies = (node.body for node in nodes(rule.pattern) if isinstance(node, Lam))
    return any(
        isinstance(body, App) and (isinstance(spine(body)[0], Meta) or body.arg.flags & LOGICAL)
        for body in bodies
    )


def eta_terms(outer: RewriteRule, inner: RewriteRule) -> Iterator[Term]:
    """Some instances of `outer`'s left side, not all well typed, that may show such an overlap."""
    linear, copies = linear_form(outer.pattern)
    for redex in _fragile_redexes(inner):
        redex = replace_metas(redex, {m.name: Meta(f"{m.name}''") for m in metas(redex)})
        for long in _in_contexts(redex, outer.signature):
            short = normalize(long, eta=True)
            for name in dict.fromkeys(outer.repeated):
                values = {c: long if v == name else Meta(v) for c, v in copies.items()}
                yield _fill(linear, values | {name: short})


def _fragile_redexes(rule: RewriteRule) -> Iterator[Term]:
    if _ends_in_variable(rule):
        assert isinstance(rule.pattern, App) and isinstance(rule.pattern.arg, Meta)
        yield Lam(bind_metas(rule.pattern, [rule.pattern.arg.name]), "x")
    for node in nodes(rule.pattern):
        head, args = spine(node) if isinstance(node, App) else (node, [])
        for chosen in range(len(args)) if isinstance(head, Meta) else ():
            projection: Term = index(chosen + 1)
            for _ in args:
                projection = Lam(projection, "x")
            assert isinstance(head, Meta)
            yield normalize(replace_metas(rule.pattern, {head.name: projection}))


def _in_contexts(term: Term, signature: Signature) -> Iterator[Term]:
    """`term` alone, and as each argument of each constant."""
    yield term
    for name, type_ in signature.constants.items():
        places = range(len(split_arrows(type_)[0]))
        for place in places:
            yield apply(Const(name), [term if n == place else Meta(f"Z{n}''") for n in places])


def _fill(pattern: Term, values: dict[str, Term]) -> Term:
    """`pattern` with each closed value in place of its variable and that variable's arguments."""

    def drop_arguments(node: Node) -> Node:
        if isinstance(node, App) and isinstance(node.fun, Meta):
            is_filled = node.fun.name in values and not isinstance(values[node.fun.name], Meta)
            return node.fun if is_filled else node
        return node

    return replace_metas(transform(pattern, drop_arguments, LOGICAL), values)
