"""Decides whether a rewrite rule preserves types. `docs/signatures.md` has the argument."""

from __future__ import annotations

from typing import Any

from susptype.reduce.conversion import normalize
from susptype.reduce.machine import Machine
from susptype.rewriting.rules import RewriteRule
from susptype.support.arguments import checked
from susptype.support.errors import IllTyped
from susptype.syntax.context import EMPTY
from susptype.syntax.printer import brief
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Meta, Term
from susptype.syntax.walk import erase_types
from susptype.typing.interface import infer
from susptype.typing.problem import Problem, Typing, typings
from susptype.unify.inhabitants import ground_instances

_WITNESS_BUDGET = 1_500


class UnsoundRule(IllTyped):
    """A rewrite rule does not preserve types.

    `witness` is a well-typed term with its reduct, which lacks that type; or None if none was
    found.
    """

    #: A well-typed term and its reduct, which does not have the term's type; if one was found.
    witness: tuple[Term, Term] | None = None


def _find_witness(rule: RewriteRule) -> tuple[Term, Term, Typing] | None:
    """A closed instance of the left side, its reduct, and a typing that the reduct lacks."""
    signature = rule.signature

    def reduct(term: Term) -> Term:
        return rule.match(term, Machine(signature=signature)) or term

    def lost(term: Term) -> Typing | None:
        after = reduct(term)
        return next((t for t in typings(term, signature) if not t.admits(after)), None)

    for term in ground_instances(rule.pattern, signature, _WITNESS_BUDGET, lambda t: bool(lost(t))):
        if (typing := lost(term)) is not None:
            return term, reduct(term), typing
    return None


def _type_of(term: Term, signature: Signature, beside: Typing) -> tuple[Any, str]:
    """The type of `term` under the assumptions of `beside`, and that in words."""
    problem = Problem(
        term, signature, context=EMPTY, assumed=beside.assumptions, avoid=beside.variables()
    )
    try:
        type_ = problem.solve().type
    except IllTyped as error:
        return None, f"no type ({error.message})"
    return type_, f"type `{brief(type_)}`"


@checked
def check_rule(rule: RewriteRule) -> Typing:
    """The most general `Typing` of the left side of `rule`, if the right side has it too.

    That must hold at every overload. Raises `UnsoundRule` if not, and `IllTyped` if the left side
    has no type at all.
    """
    signature = rule.signature
    infer(rule.left, signature, [])
    every = typings(rule.pattern, signature)
    right = erase_types(rule.right, keep_ground=True)
    lost = [typing for typing in every if not typing.admits(right)]
    if not lost:
        return every[0]
    try:
        infer(rule.right, signature, [])
    except IllTyped as error:
        if error.expected is None:  # an unknown name, not a clash of types
            raise
        raise _unsound(rule, lost[0], None, False) from None
    normal = normalize(right, signature)  # which is what the rule gives
    for typing in lost:
        if not typing.admits(normal):
            raise _unsound(rule, typing, _find_witness(rule), typing is not every[0])
    return every[0]


def _unsound(
    rule: RewriteRule, typing: Typing, witness: tuple[Term, Term, Typing] | None, overloaded: bool
) -> UnsoundRule:
    found, words = _type_of(erase_types(rule.right, keep_ground=True), rule.signature, typing)
    unsound = UnsoundRule(
        f"rule `{rule.name}` does not preserve types:"
        f" the left side has type `{brief(typing.type)}`, but the right side has {words}"
    )
    unsound.expected, unsound.found, unsound.path = typing.type, found, (rule.right,)
    if rule.variables:
        types = typing.assumptions.logical
        unsound.notes.append(
            "where " + ", ".join(f"{Meta(name)} : {brief(types[name])}" for name in rule.variables)
        )
    if overloaded:
        unsound.notes.append("a rule matches an overloaded constant at each of its types")
    if witness is not None:
        term, reduct, before = witness
        unsound.witness = (term, reduct)
        unsound.notes += [
            f"for example, `{brief(term)}` has type `{brief(before.type)}`,",
            f"but its reduct `{brief(reduct)}` has {_type_of(reduct, rule.signature, before)[1]}",
        ]
    return unsound
