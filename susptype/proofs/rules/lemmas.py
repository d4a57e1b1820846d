"""What a proof needs beside the steps at the root: two lemmas, and the steps inside expressions.

Each is an induction on an expression, with a case for each class of node. In a case, the children
are variables, and what `obligations.py` takes to hold of a variable is the induction hypothesis.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from susptype.proofs.rules import formulas as f
from susptype.proofs.rules.formulas import ZERO
from susptype.proofs.rules.obligations import Encoding, Judgment
from susptype.proofs.rules.paths import Impossible, Path
from susptype.proofs.rules.pieces import Piece, children_of, own_attributes, require_plain, sort_of
from susptype.proofs.rules.reader import Reader
from susptype.proofs.rules.sources import Sources
from susptype.syntax.forms import Field, Form
from susptype.syntax.terms import Env


class Lemma(NamedTuple):
    name: str
    statement: str
    #: States the facts and the obligations of one of its cases.
    follow: Callable[[Path], None]


def lemmas(classes: tuple[type, ...], sources: Sources) -> Iterator[Lemma]:
    if any(issubclass(form, Env) for form in classes):
        statement = "for n >= lev(e), G |- e |>(n + k) D exactly if drop(k, G) |- e |>n D"
        yield Lemma("the shift lemma", statement, _shift)
        statement = "if G |- e |>n D, then D is len(e) types followed by drop(n, G)"
        yield Lemma("the shape lemma", statement, _shape)
    statement = "if a step keeps a child's judgment, it keeps that of the node"
    yield Lemma("congruence", statement, partial(_congruence, sources))
    if checked_places(classes):
        statement = "a step inside a child keeps what the `check` of the node asks"
        yield Lemma("congruence for checks", statement, partial(_deeper_step, sources))


def _environment(path: Path) -> Piece:
    """`nil`, an entry before a variable, or the merge of two variables."""
    path.left = path.variable(Env, "e")
    path.open(path.left)
    return path.left


def _shift(path: Path) -> None:
    env, encoding = _environment(path), Encoding(path)
    context, level, count = encoding.unknown_context("G"), path.natural("n"), path.natural("k")
    assert env.measures is not None
    with path.assuming():
        path.relate(env.measures[1], "<=", level, "it is read at or above its level", True)
    readings = [(context, f.plus(level, count)), (path.script.drop(count, context), level)]
    given, wanted = readings if path.choose(2) == 0 else readings[::-1]
    path.conditions.append(f"it is read at {given[1].text}, and is to be read at {wanted[1].text}")
    encoding.require(env, Judgment(*wanted, encoding.assume(env, *given).result))


def _shape(path: Path) -> None:
    env, encoding = _environment(path), Encoding(path)
    context, level, result = encoding.assume(env)
    assert env.measures is not None
    length, drop = env.measures[0], path.script.drop
    for measure in env.measures:
        path.relate(ZERO, "<=", measure, "its length and its level are natural numbers")
    path.relate(length, "<=", result.length, "it gives a type for each entry", True)
    encoding.same(drop(length, result), drop(level, context), "the rest of the context follows")


def _place(path: Path, places: list[tuple[type, Field]]) -> tuple[Piece, Field]:
    form, child = places[path.choose(len(places))]
    return path.variable(form, "node", is_exact=True), child


def _places(classes: tuple[type, ...]) -> list[tuple[type, Field]]:
    return [(form, child) for form in classes for child in children_of(form)]


def checked_places(classes: tuple[type, ...]) -> list[tuple[type, Field]]:
    """Each child of each form that has a `check`."""
    return _places(
        tuple(c for c in classes if issubclass(c, Form) and "check" in own_attributes(c))
    )


def replaced(path: Path, parent: Piece, name: str, child: Piece) -> Piece:
    """`parent` with another child. It states that the result is well-formed."""
    return path.build(parent.form, list(((parent.fields or {}) | {name: child}).values()))


def _reduct(path: Path, old: Piece, sort: type) -> Piece:
    """Anything that the induction hypothesis allows `old` to step to."""
    new = path.variable(sort, f"new {old.name}")
    if old.measures and new.measures:
        with path.assuming():
            path.relate(new.measures[0], "=", old.measures[0], "a step keeps the length")
            path.relate(new.measures[1], "<=", old.measures[1], "a step does not raise the level")
    return new


def _congruence(sources: Sources, path: Path) -> None:
    """The step is in one child of any form. What a form's `check` asks is proved apart."""
    for form in path.classes:
        require_plain(form)
    encoding = Encoding(path, Reader(path, sources, heeds_checks=False).typing)
    parent, (name, sort, _) = _place(path, _places(path.classes))
    path.left = parent
    path.open(parent)
    old = parent[name]
    if not all(issubclass(sort_of(form), sort) for form in old.classes):
        path.fail(f"a step leaves `{old}` of the sort that `{parent}` takes")
    new = _reduct(path, old, sort)
    path.right = replaced(path, parent, name, new)
    encoding.require_fit(parent, path.right)
    judgment = encoding.assume(parent)
    encoding.homes[new] = encoding.homes[old]
    encoding.require(path.right, judgment)


def _deeper_step(sources: Sources, path: Path) -> None:
    """The step is below a child of a form that has a `check`.

    So that child keeps its class and its numbers, and by the induction hypothesis it stays
    well-formed. A step at the child itself is a part of each rule's proof, in `checked_parent`.
    """
    Reader(path, sources)
    parent, (name, _, _) = _place(path, checked_places(path.classes))
    path.left = parent
    path.open(parent)
    child = parent[name]
    inner = children_of(path.open(child))
    below, sort, _ = inner[path.choose(len(inner))]
    with path.assuming():
        changed = replaced(path, child, below, _reduct(path, child[below], sort))
    path.right = replaced(path, parent, name, changed)


def checked_parent(path: Path, redex: Piece, reduct: Piece) -> None:
    """Put the redex directly under a form with a `check`, and state that the reduct passes it."""
    parent, child = _place(path, checked_places(path.classes))
    if not issubclass(redex.form, child.sort):
        raise Impossible
    path.left, path.right = parent, None
    path.position = (children_of(parent.classes[0]).index(child),)
    path.open(parent, {child.name: redex})
    path.right = replaced(path, parent, child.name, reduct)
