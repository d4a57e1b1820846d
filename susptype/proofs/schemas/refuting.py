"""Turns the numbers at which an obligation fails into a step that really goes wrong."""

from __future__ import annotations

import shlex
from collections.abc import Iterator
from itertools import islice, product
from typing import Any

from susptype.proofs.results import Refutation
from susptype.proofs.schemas.parts import Shape, Sort
from susptype.proofs.schemas.schema import Schema, evaluate
from susptype.reduce.place import Place
from susptype.reduce.rule import RuleSet
from susptype.reduce.step import own_result, redexes_at, take
from susptype.support.errors import LimitExceeded, RuleFault, StepViolation
from susptype.support.limits import MAX_REPLAYED
from susptype.syntax.node import Node
from susptype.syntax.printer import brief_context, describe_result
from susptype.syntax.sample import default_signature
from susptype.syntax.terms import NIL, Cons, Const, Env, Merge, Meta, Term, index
from susptype.typing.problem import Problem

#: How many instances with indices are tried, before one with graftable variables.
_PLAIN = 200


def refutation(schema: Schema, numbers: dict[str, int]) -> Refutation | None:
    """A redex with these numbers whose checked step fails, if there is one among those tried.

    Raises `LimitExceeded` if the numbers are too large for that.
    """
    if any(n > MAX_REPLAYED // 3 for text, n in numbers.items() if text.startswith("len(")):
        raise LimitExceeded("its environment would be too long")
    untyped = None
    for values in _instances(schema, numbers):
        found = _failure(schema, evaluate(schema.left, numbers | values))
        if found is not None and found.context is not None:
            return found
        untyped = untyped or found
    return untyped


def _instances(schema: Schema, numbers: dict[str, int]) -> Iterator[dict[str, Any]]:
    """Values for the terms and environments: plain ones first, and then the most general."""
    tests = {c.parts[0].text: c.shape for c in schema.conditions if c.shape is not Shape.COMPARISON}
    plain: dict[str, list[Any]] = {}
    general: dict[str, list[Any]] = {}
    for place, (name, sort) in enumerate(schema.sorts.items()):
        label = (
            name.upper() if name.isascii() and name.islower() and name.isalnum() else f"X_{place}"
        )
        if sort is Sort.ENV:
            length, level = numbers[f"len({name})"], numbers[f"lev({name})"]
            plain[name] = [_environment([index(1)] * length, level, None)]
            entries: list[Term] = [Meta(f"{label}_{n}", True) for n in range(1, length + 1)]
            general[name] = [_environment(entries, level, Meta(label, True))]
        elif tests.get(name) is Shape.CONSTANT:
            plain[name] = general[name] = list(map(Const, default_signature().constants))
        elif name in tests:
            plain[name] = general[name] = [Meta(label)]
        elif sort is Sort.TERM:
            plain[name], general[name] = [index(1), index(2), index(3)], [Meta(label, True)]
    small = max([0, *numbers.values()]) < MAX_REPLAYED
    for choices in (plain, general):
        for values in islice(product(*choices.values()), _PLAIN if small else 2):
            yield dict(zip(choices, values, strict=True))


def _environment(entries: list[Term], level: int, hidden: Term | None) -> Env:
    """An empty one has a level, or depends on its context, only if it is a merge."""
    if not entries and hidden is not None:
        return Merge(NIL, level + 1, 1, Cons(hidden, 0, NIL))
    env: Env = Merge(NIL, level, 0, NIL) if level and not entries else NIL
    for term in reversed(entries):
        env = Cons(term, level, env)
    return env


def _failure(schema: Schema, node: Node) -> Refutation | None:
    """What goes wrong in the ordinary checked step at the root of `node`, if anything does."""
    typing = Problem(node, default_signature(), keep=True).attempt()
    place, law, reduct = Place(node, typing.derivation if typing else None), "well-formedness", None
    try:
        [redex] = redexes_at(place, RuleSet([schema.as_rule()]))
        reduct = redex.reduct
        take(redex, typing)
        if not (isinstance(node, Env) and isinstance(reduct, Env) and reduct.level > node.level):
            return None
        problem = f"raises an environment's level from {node.level} to {reduct.level}"
    except RuleFault as fault:
        problem = fault.problem
    except StepViolation:
        law, problem = "subject-reduction", "gives a reduct that does not have the redex's type"
    words = ["susptype", "validate", "--rules", schema.location.file, "--law", law]
    found = Refutation(problem, shlex.join([*words, "--term", str(node)]), term=node, reduct=reduct)
    if typing is not None:
        found.context, found.term_type = (
            brief_context(typing.context),
            describe_result(typing.result),
        )
        if reduct is not None and law == "subject-reduction":
            found.reduct_type = own_result(reduct, typing.derivation, typing)[1]
    return found
