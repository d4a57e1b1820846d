"""Decides whether a rewrite rule preserves types. `docs/languages.md` has the argument."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice, product
from typing import Any

from susptype.languages.inhabitants import ground_instances
from susptype.languages.rewriting import RewriteRule
from susptype.reduce.conversion import normalize
from susptype.reduce.machine import Machine
from susptype.syntax.context import EMPTY
from susptype.syntax.errors import IllTyped, Unsupported
from susptype.syntax.node import LOGICAL, Node
from susptype.syntax.printer import brief
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Meta, Term
from susptype.syntax.walk import Recursion, erase_types, rebuild, run
from susptype.typing.problem import Problem, Typing, infer

_WITNESS_BUDGET = 1_500
_CHOICES = 4_096


class UnsoundRule(IllTyped):
    """A rewrite rule does not preserve types."""

    #: A well-typed term and its reduct, which does not have the term's type; if one was found.
    witness: tuple[Term, Term] | None = None


def _rename_occurrences(term: Term, rename: Callable[[str], str]) -> Term:
    """Rename each occurrence of a meta variable, from left to right."""

    def visit(node: Node) -> Recursion[Node]:
        if isinstance(node, Meta):
            return Meta(rename(node.name))
        children: list[Any] = []
        for child in node.children():
            children.append((yield visit(child)) if child.flags & LOGICAL else child)
        return rebuild(node, children)

    result = run(visit(term))
    assert isinstance(result, Term)
    return result


def _holds_linearly(rule: RewriteRule, right: Term) -> bool:
    """Type the occurrences of a repeated variable apart: one term may have several types.

    Each occurrence on the right may then take the type of any one on the left.
    """
    copies: dict[str, list[str]] = {}

    def copy(name: str) -> str:
        copies.setdefault(name, []).append(f"{name} {len(copies.get(name, []))}")
        return copies[name][-1]

    typing = infer(_rename_occurrences(rule.pattern, copy), rule.signature, [])
    types = typing.assumptions.logical
    options: list[list[str]] = []

    def collect(name: str) -> str:
        options.append(list({types[other]: other for other in copies[name]}.values()))
        return name

    _rename_occurrences(right, collect)
    for choice in islice(product(*options), _CHOICES):
        names = iter(choice)
        if typing.admits(_rename_occurrences(right, lambda _: next(names))):  # noqa: B023
            return True
    return False


def _find_witness(rule: RewriteRule) -> tuple[Term, Term] | None:
    signature = rule.signature

    def reduct(term: Term) -> Term:
        return rule.apply(term, Machine(definitions=signature.definitions)) or term

    def changes_type(term: Term) -> bool:
        return not infer(term, signature, []).admits(reduct(term))

    # With a repeated variable the change of type appears only once that variable is filled in.
    guide = changes_type if changes_type(rule.pattern) else lambda _: True
    for term in ground_instances(rule.pattern, signature, _WITNESS_BUDGET, guide):
        if changes_type(term):
            return term, reduct(term)
    return None


def _type_of(term: Term, signature: Signature, beside: Typing) -> tuple[Any, str]:
    """The type of `term` under the assumptions of `beside`, and that in words."""
    problem = Problem(term, signature)
    problem.context, problem.assumed, problem.avoid = EMPTY, beside.assumptions, beside.variables()
    try:
        type_ = problem.solve().type
    except IllTyped as error:
        return None, f"no type ({error.message})"
    return type_, f"type `{brief(type_)}`"


def check_rule(rule: RewriteRule) -> Typing:
    """The left side's most general typing, if the right side has it too.

    Raises `UnsoundRule` if not, and `IllTyped` if the left side has no type at all.
    """
    signature = rule.signature
    infer(rule.left, signature, [])
    typing = infer(rule.pattern, signature, [])
    try:
        infer(rule.right, signature, [])
    except IllTyped as error:
        if error.expected is None:  # an unknown name, not a clash of types
            raise
    right = erase_types(rule.right, keep_ground=True)
    if _holds_linearly(rule, right) or _holds_linearly(rule, normalize(right, signature)):
        return typing
    witness = _find_witness(rule)
    if witness is None and typing.admits(right):
        raise Unsupported(
            f"rule `{rule.name}` preserves types only if the occurrences of a repeated variable"
            " have one type, and its left side does not force that"
        )
    found, words = _type_of(right, signature, typing)
    unsound = UnsoundRule(
        f"rule `{rule.name}` does not preserve types:"
        f" the left side has type `{brief(typing.type)}`, but the right side has {words}"
    )
    if typing.admits(right):
        unsound.message = (
            f"rule `{rule.name}` does not preserve types:"
            " one term can match a repeated variable at two types"
        )
    unsound.expected, unsound.found, unsound.path = typing.type, found, (rule.right,)
    unsound.witness = witness
    if rule.variables:
        types = typing.assumptions.logical
        unsound.notes.append(
            "where " + ", ".join(f"{Meta(name)} : {brief(types[name])}" for name in rule.variables)
        )
    if witness is not None:
        before = infer(witness[0], signature, [])
        after = _type_of(witness[1], signature, before)[1]
        unsound.notes += [
            f"for example, `{brief(witness[0])}` has type `{brief(before.type)}`,",
            f"but its reduct `{brief(witness[1])}` has {after}",
        ]
    raise unsound
