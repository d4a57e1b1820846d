"""`susptype unify`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from itertools import islice
from typing import Any

from susptype.cli import options
from susptype.cli.console import Console
from susptype.render.text import Style
from susptype.support import limits
from susptype.support.errors import Undecided
from susptype.support.words import plural
from susptype.syntax.terms import Meta, Term
from susptype.unify import NoUnifier, Solved, preunifiers, unify

EXAMPLES = [
    r"'all (\x. or (P x) Q)' 'all (\x. or (p x) r)'",
    "'F a' 'g a a'",
    "--patterns-only 'F a' 'g a a'",
]


def configure(parser: ArgumentParser) -> None:
    options.add_term(parser, "left", "right")
    parser.add_argument(
        "--patterns-only", action="store_true", help="postpone what is not a pattern; do not search"
    )
    options.add_number(parser, "--max-answers", 10, "the most unifiers to list", 1)
    options.add_number(parser, "--max-depth", limits.MAX_HUET_DEPTH, "the depth of Huet's search")
    options.add_number(
        parser, "--max-nodes", limits.MAX_HUET_NODES, "the most problems to search", 1
    )
    options.add_number(parser, "--max-steps", limits.MAX_STEPS, "the most machine steps")


def _record(substitution: Mapping[str, Term], style: Style) -> dict[str, str]:
    return {str(Meta(name)): style.show(value) for name, value in substitution.items()}


def _bindings(record: Mapping[str, str]) -> list[str]:
    return [f"{name} := {value}" for name, value in record.items()] or ["the terms are equal"]


def run(args: Namespace, console: Console) -> int:
    given, style = options.Input(args, console), console.style
    left, right = given.term(args.left, "<left>"), given.term(args.right, "<right>")
    problem = (left, right, given.signature, given.context)
    with given.located():
        outcome = unify(*problem, max_steps=args.max_steps)
    if isinstance(outcome, NoUnifier):
        console.print(f"no unifier: {outcome.reason}")
        return console.finish(1, unifiers=[], complete=True, reason=outcome.reason)
    solved = _record(outcome.substitution, style)
    if isinstance(outcome, Solved):
        console.print(*_bindings(solved))
        return console.finish(0, unifiers=[solved], complete=True)
    if args.patterns_only:
        equations = [[style.show(side) for side in pair] for pair in outcome.equations]
        console.print(*(_bindings(solved) if solved else []))
        console.print(*(f"undecided: {a} = {b}" for a, b in equations))
        return console.finish(3, unifiers=[], complete=False, partial=solved, postponed=equations)
    bounds: dict[str, Any] = {n: getattr(args, n) for n in ("max_depth", "max_nodes", "max_steps")}
    unifiers, complete = [], True
    try:
        for answer in islice(preunifiers(*problem, **bounds), args.max_answers):
            unifiers.append(_record(answer.unifier, style))
            console.print(f"{len(unifiers)}. " + ",  ".join(_bindings(unifiers[-1])))
            for a, b in answer.constraints:
                console.print(f"   one of the solutions of {style.show(a)} = {style.show(b)}")
            complete = complete and not answer.constraints and len(unifiers) < args.max_answers
    except Undecided:
        if not unifiers:
            raise
        complete = False
    ending = "and there are no others" if complete else "and there may be more"
    console.print(f"{plural(len(unifiers), 'unifier')}, {ending}" if unifiers else "no unifier")
    return console.finish(0 if unifiers else 1, unifiers=unifiers, complete=complete)
