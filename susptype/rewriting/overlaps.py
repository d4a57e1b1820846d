"""Where two rewrite rules overlap: the most general terms to which both apply.

The rule `f (g X) --> X` overlaps with `g c --> c` in its part `g X`. Unifying that part with the
second left side gives the term `f (g c)`, and its two reducts are a critical pair.
"""

from __future__ import annotations

from collections.abc import Iterator

from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.reduce.place import Place
from susptype.rewriting.rules import RewriteRule
from susptype.support.errors import IllTyped, Undecided
from susptype.syntax.node import LOGICAL, Node
from susptype.syntax.shapes import apply, spine
from susptype.syntax.terms import NIL, App, Const, Lam, Meta, Susp, Term, index
from susptype.syntax.walk import Recursion, metas, preorder, rebuild, run
from susptype.unify.solve import NoUnifier, Solved, unify


def critical_terms(outer: RewriteRule, inner: RewriteRule, at_root: bool) -> Iterator[Term]:
    """The terms that `outer` rewrites at the root, and `inner` at a part of `outer`'s pattern.

    That part may be the whole only with `at_root`, since such an overlap is the same both ways.
    Raises `Undecided` where the types leave it open whether the two overlap.
    """
    for place, binders in _places(outer.pattern, inner):
        if place.parent is None and not at_root:
            continue
        assert isinstance(place.node, Term)
        # Matching is modulo η, so `g` overlaps with a rule for `g X` as `\x. g x` does.
        missing = inner.arity - len(spine(place.node)[1])
        part = _raised(inner, binders + missing, set(outer.variables))
        for _ in range(missing):
            part = Lam(part, "x")
        other = Place(part, None, place.parent, place.slot).root().node
        assert isinstance(other, Term)
        try:
            outcome = unify(outer.pattern, other, outer.signature)
        except IllTyped:
            continue
        if isinstance(outcome, Solved):
            sides = [replace_metas(side, outcome.substitution) for side in (outer.pattern, other)]
            yield _tidy(run(_longer(*map(normalize, sides))))
        elif not isinstance(outcome, NoUnifier):
            raise Undecided("their left sides give an equation that is not a pattern")


def _places(pattern: Term, inner: RewriteRule) -> Iterator[tuple[Place, int]]:
    """The parts of `pattern` that `inner` might match, each with the number of binders above it."""

    def parts(item: tuple[Place, int]) -> list[tuple[Place, int]]:
        return [(child, item[1] + isinstance(item[0].node, Lam)) for child in item[0].children()]

    for place, binders in preorder((Place(pattern, None), 0), parts):
        node = place.node
        assert isinstance(node, Term)
        is_whole = place.parent is not None and not (
            isinstance(place.parent.node, App) and place.slot == 0
        )
        if inner.heads(node):
            yield place, binders
        elif is_whole:
            head, args = spine(node)
            if head == Const(inner.head) and len(args) < inner.arity:
                yield place, binders


def _raised(rule: RewriteRule, binders: int, taken: set[str]) -> Term:
    """A left side as it may stand under `binders` binders, with variables not among `taken`."""
    names: dict[str, str] = {}
    for variable in rule.variables:
        name = variable
        while name in taken:
            name += "'"
        taken.add(name)
        names[variable] = name

    def visit(node: Node, depth: int) -> Recursion[Node]:
        if isinstance(node, Meta):
            return apply(Meta(names[node.name]), [index(depth + n + 1) for n in range(binders)])
        children = []
        for child in node.children() if node.flags & LOGICAL else ():
            children.append((yield visit(child, depth + isinstance(node, Lam))))
        return rebuild(node, children) if children else node

    result = run(visit(rule.pattern, 0))
    assert isinstance(result, Term)
    return result


def _longer(a: Term, b: Term) -> Recursion[Term]:
    """Of two η-equal normal forms, the one with every abstraction that either has.

    A term is never η-expanded to fit a pattern, so it takes that for both rules to match.
    """
    if isinstance(a, Lam) or isinstance(b, Lam):
        name = next(side.name for side in (a, b) if isinstance(side, Lam))
        return Lam((yield _longer(_body(a), _body(b))), name)
    if isinstance(a, App) and isinstance(b, App):
        fun = yield _longer(a.fun, b.fun)
        return App(fun, (yield _longer(a.arg, b.arg)))
    return a


def _body(term: Term) -> Term:
    return term.body if isinstance(term, Lam) else normalize(App(Susp(term, 0, 1, NIL), index(1)))


def _tidy(term: Term) -> Term:
    """Take the primes off the variables that no longer need them."""
    taken = {meta.name for meta in metas(term)}
    names: dict[str, Term] = {}
    for meta in metas(term):
        if (plain := meta.name.rstrip("'")) and plain not in taken:
            taken.add(plain)
            names[meta.name] = Meta(plain)
    return replace_metas(term, names)
