"""Decides whether a rewrite rule preserves types. `docs/languages.md` has the argument."""

from __future__ import annotations

from typing import Any

from susptype.languages.inhabitants import ground_instances
from susptype.languages.rewriting import RewriteRule
from susptype.reduce.conversion import normalize
from susptype.reduce.machine import Machine
from susptype.syntax.context import EMPTY
from susptype.syntax.errors import IllTyped
from susptype.syntax.printer import brief
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Meta, Term
from susptype.syntax.walk import erase_types
from susptype.typing.problem import Problem, Typing, infer

_WITNESS_BUDGET = 1_500


class UnsoundRule(IllTyped):
    """A rewrite rule does not preserve types."""

    #: A well-typed term and its reduct, which does not have the term's type; if one was found.
    witness: tuple[Term, Term] | None = None


def _find_witness(rule: RewriteRule) -> tuple[Term, Term] | None:
    signature = rule.signature

    def reduct(term: Term) -> Term:
        return rule.match(term, Machine(definitions=signature.definitions)) or term

    def changes_type(term: Term) -> bool:
        return not infer(term, signature, []).admits(reduct(term))

    for term in ground_instances(rule.pattern, signature, _WITNESS_BUDGET, changes_type):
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
    right = erase_types(rule.right, keep_ground=True)
    if typing.admits(right):
        return typing
    try:
        infer(rule.right, signature, [])
    except IllTyped as error:
        if error.expected is None:  # an unknown name, not a clash of types
            raise
        witness = None
    else:
        if typing.admits(normalize(right, signature)):  # which is what the rule gives
            return typing
        witness = _find_witness(rule)
    found, words = _type_of(right, signature, typing)
    unsound = UnsoundRule(
        f"rule `{rule.name}` does not preserve types:"
        f" the left side has type `{brief(typing.type)}`, but the right side has {words}"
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
