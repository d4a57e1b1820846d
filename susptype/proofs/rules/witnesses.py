"""Turns the solver's numbers into real nodes, and runs a rule on them.

That gives a counterexample where an obligation fails. Where none does, it holds the reading of a
function to the function itself.
"""

from __future__ import annotations

import shlex
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product
from random import Random
from typing import Any

from susptype.proofs.results import Refutation
from susptype.proofs.rules.formulas import Formula
from susptype.proofs.rules.paths import Path
from susptype.proofs.rules.pieces import Opaque, Piece, fields_of
from susptype.reduce.place import Place
from susptype.reduce.rule import Rule, RuleSet
from susptype.reduce.step import own_result, redexes_at, take
from susptype.support.errors import (
    IllFormed,
    LimitExceeded,
    RuleFault,
    StepViolation,
    SusptypeError,
)
from susptype.support.limits import MAX_REPLAYED
from susptype.syntax.node import Node
from susptype.syntax.printer import brief_context, describe_result
from susptype.syntax.sample import default_signature
from susptype.syntax.shapes import with_children
from susptype.syntax.terms import NIL, Cons, Const, Env, Index, Lam, Merge, Meta, Susp, Term, index
from susptype.syntax.types import Type, TypeVar
from susptype.syntax.walk import Recursion, nodes, run
from susptype.typing.derivation import Derivation
from susptype.typing.problem import Problem, Typing

#: How many instances of each kind are tried.
_TRIED = 100
#: The value of each number, by its formula; and of each variable.
Numbers = dict[Formula, int]
Filling = dict[Piece, Node]


@dataclass(frozen=True)
class Replay:
    """How a command names the rules, and how it reads and writes the calculus's expressions."""

    #: None if the rules have no file, so that no command can name them.
    flags: Sequence[str] | None
    show: Callable[[Node], str] = str
    #: None if every expression reads back as itself.
    parse: Callable[[str], Node] | None = None

    def reads_back(self, node: Node) -> bool:
        """λσ has no index 2, for one, and reads that text as another term."""
        try:
            return self.parse is None or self.parse(self.show(node)) == node
        except SusptypeError:
            return False

    def command(self, law: str, node: Node) -> str:
        if self.flags is None:
            return ""
        if node == NIL and not self.reads_back(node):  # alone, `nil` is taken for a constant
            node = Susp(index(1), 0, 0, NIL)
        words = ["susptype", "validate", *self.flags, "--law", law]
        text = self.show(node)
        return shlex.join([*words, *([f"--term={text}"] if text[0] == "-" else ["--term", text])])


def numbers_of(*roots: Piece | None) -> list[Formula]:
    """The numbers that it takes to build these sides."""
    found: list[Any] = []
    for piece in (piece for root in roots if root for piece in root.walk()):
        found += piece.values() if piece.form else piece.measures or ()
    return [number for number in dict.fromkeys(found) if isinstance(number, Formula)]


def instance(root: Piece, numbers: Numbers, filling: Filling) -> Node:
    """Each binder of the left side gets a name and an annotation of its own. Raises `IllFormed`."""

    def visit(piece: Piece) -> Recursion[Node]:
        if piece in filling:
            return filling[piece]
        parts: list[Any] = []
        for value in piece.values():
            if isinstance(value, Opaque):
                name = f"of {value.owner.name}"
                parts.append(name if value.field == "name" else TypeVar(name))
            elif isinstance(value, Piece):
                parts.append((yield visit(value)))
            else:
                parts.append(numbers[value] if isinstance(value, Formula) else value)
        node: Node = piece.form(*parts)
        return node

    return run(visit(root))


def instances(path: Path, numbers: Numbers) -> Iterator[tuple[Node, Filling]]:
    """Some nodes of the left side. Raises `LimitExceeded` if the numbers are too large for that."""
    assert path.left is not None
    for filling in _fillings(path.left, path.classes, numbers):
        try:
            node = instance(path.left, numbers, filling)
        except Exception:  # a form's `check` has refused it
            continue
        yield node, filling


def _fillings(left: Piece, classes: tuple[type, ...], numbers: Numbers) -> Iterator[Filling]:
    """Values for the variables: plain ones first, then the most general, and then mixtures."""
    leaves = [piece for piece in left.walk() if piece.form in (None, Const, Meta)]
    pools = [_values(p, _label(p, n), classes, numbers) for n, p in enumerate(leaves)]
    if not all(plain for plain, _ in pools):
        return
    count = _TRIED if max([0, *numbers.values()]) < MAX_REPLAYED else 2
    for kind in (0, 1):
        for values in islice(product(*(pool[kind] for pool in pools)), count):
            yield dict(zip(leaves, values, strict=True))
    random = Random(0)
    for _ in range(count if leaves[1:] else 0):
        yield {p: random.choice(a + b) for p, (a, b) in zip(leaves, pools, strict=True)}


def _label(piece: Piece, place: int) -> str:
    name = piece.name
    return name.upper() if name.isascii() and name.islower() and name.isalnum() else f"X_{place}"


def _values(
    piece: Piece, label: str, classes: tuple[type, ...], numbers: Numbers
) -> tuple[list[Node], list[Node]]:
    """The plain values of a variable, and those that show more of its context."""
    if piece.measures is not None:
        length, level = (numbers[measure] for measure in piece.measures)
        if length > MAX_REPLAYED // 3:
            raise LimitExceeded("its environment would be too long")
        entries: list[Term] = [Meta(f"{label}_{n}", True) for n in range(1, length + 1)]
        plain = _environment([index(1)] * length, level, None)
        return [plain], [_environment(entries, level, Meta(label, True))]
    if piece.form is Meta:
        return [Meta(label, piece["graftable"])], [Meta(label, piece["graftable"])]
    found = [node for form in piece.classes for node in _examples(form, label, classes, 2)]
    indices: list[Node] = [node for node in found if isinstance(node, Index)]
    graftable: list[Node] = [node for node in found if node == Meta(label, True)]
    return indices or found, graftable or found


def _environment(entries: list[Term], level: int, hidden: Term | None) -> Env:
    """An empty one has a level, or depends on its context, only if it is a merge."""
    if not entries and hidden is not None:
        return Merge(NIL, level + 1, 1, Cons(hidden, 0, NIL))
    env: Env = Merge(NIL, level, 0, NIL) if level and not entries else NIL
    for term in reversed(entries):
        env = Cons(term, level, env)
    return env


def _examples(form: type, label: str, classes: tuple[type, ...], depth: int) -> list[Node]:
    """A few small nodes of one class."""
    if form is Index:
        return [index(1), index(2), index(3)]
    if form is Const:
        return list(map(Const, default_signature().constants))
    if form is Meta:
        return [Meta(label, True), Meta(label)]
    choices: list[Sequence[object]] = []
    for name, sort, least in fields_of(form):
        inner = f"{label}_{len(choices)}"
        if sort is int:
            choices.append(range(least, least + 2))
        elif sort is Term:
            choices.append([Meta(inner, True), index(1)])
        elif name not in ("name", "annotation") or form is not Lam:
            below = [c for c in classes if depth and issubclass(c, sort)]
            found = [node for c in below for node in _examples(c, inner, classes, depth - 1)]
            choices.append(sorted(found, key=lambda node: node.size)[:2])
    built = []
    for values in islice(product(*choices), _TRIED):
        with suppress(Exception):  # a form's `check` may refuse it
            built.append(form(*values))
    return built[:3]


def refutation(
    rule: Rule, redexes: Iterator[Node], position: tuple[int, ...], replay: Replay
) -> Refutation | None:
    """One of these expressions whose checked step fails. A well-typed one is preferred."""
    untyped = None
    for node in redexes:
        for variant in _annotations(node):
            found = failure(rule, variant, position, replay)
            if found is not None and (found.context is not None or node.scope > MAX_REPLAYED):
                return found
            untyped = untyped or found
    return untyped


def _annotations(node: Node) -> Iterator[Node]:
    """`node` with bare binders, and then with a name and a type written on each."""

    def bare(part: Node) -> Recursion[Node]:
        below = []
        for child in part.children():
            below.append((yield bare(child)))
        if isinstance(part, Lam):
            return Lam(below[0])
        return with_children(part, below) if below else part

    def annotated(d: Derivation) -> Recursion[Node]:
        below = []
        for premise in d.premises:
            below.append((yield annotated(premise)))
        if isinstance(d.subject, Lam):
            domain: Type = d.premises[0].context.top
            return Lam(below[0], "x", domain)
        return with_children(d.subject, below) if below else d.subject

    yield (node := run(bare(node)))
    if any(isinstance(part, Lam) for part in nodes(node)):
        typing = Problem(node, default_signature(), keep=True).attempt()
        if typing is not None:
            yield run(annotated(typing.derivation))


def failure(rule: Rule, node: Node, position: tuple[int, ...], replay: Replay) -> Refutation | None:
    """What goes wrong in the ordinary checked step at `position` in `node`, if anything does."""
    try:
        typing = Problem(node, default_signature(), keep=True).attempt()
    except LimitExceeded:  # its context would be too long, but the step may fail without types
        if found := _failure(rule, node, None, position, replay):
            return found
        raise
    return _failure(rule, node, typing, position, replay)


def _failure(
    rule: Rule, node: Node, typing: Typing | None, position: tuple[int, ...], replay: Replay
) -> Refutation | None:
    place = Place(node, typing.derivation if typing else None).follow(position)
    old, law, reduct = place.node, "well-formedness", None
    try:
        redexes = redexes_at(place, RuleSet([rule]))
        if not redexes:
            return None
        reduct = redexes[0].reduct
        take(redexes[0], typing).after.root()
        if not (isinstance(old, Env) and isinstance(reduct, Env) and reduct.level > old.level):
            return None
        problem = f"raises an environment's level from {old.level} to {reduct.level}"
    except RuleFault as fault:
        problem = fault.problem
    except StepViolation:
        law, problem = "subject-reduction", "gives a reduct that does not have the redex's type"
    except IllFormed as error:
        problem = f"leaves the term ill-formed: {error.message}"
    if not (node == NIL or replay.reads_back(node)):
        return None
    found = Refutation(problem, replay.command(law, node), term=node)
    found.reduct = None if position else reduct
    if typing is not None:
        found.context = brief_context(typing.context)
        found.term_type = describe_result(typing.result)
        if reduct is not None and not position and law == "subject-reduction":
            found.reduct_type = own_result(reduct, typing.derivation, typing)[1]
    return found
