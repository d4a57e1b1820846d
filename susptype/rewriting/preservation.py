"""Decides whether a rewrite rule preserves types.

Let `l` have the most general typing `Θ ⊢ l : A`, where `Θ` types its meta variables. The rule
`l --> r` passes if `Θ ⊢ r : A` with all type variables rigid. To see that this is sound, let a term
of type `B` in a context `Γ` match `l` by a substitution `σ`.

1. β and η-contraction keep types, so the term's normal form has type `B` too. It has the same
   constants and binders as `l`, with a subterm in place of each `X x1 … xn`.
2. The `xi` are distinct bound variables, so `σ(X)` is that subterm abstracted over them, and has a
   type in `Γ`. Replacing each subterm's derivation by the axiom for `X` gives a derivation of
   `Θ' ⊢ l : B`, in which `Θ'` holds the types of the `σ(X)`.
3. `Θ ⊢ l : A` is most general, so `Θ' = Θθ` and `B = Aθ` for some substitution of types `θ`.
4. Typing is closed under `θ`, so `Θ' ⊢ r : B`. Substituting `σ` gives `Γ ⊢ rσ : B`.

Terms carry no types, so matching must assume no more than the typing did. Four measures see to it.

- The left side is typed without its annotations, which matching does not look at.
- It is η-contracted first, and the term is never η-expanded to fit it: the term might be no
  function.
- Step 2 needs one type for each variable, but a polymorphic term can match a repeated variable at
  two. So a rule with a repeated variable fires only where the reduct has the redex's principal
  typing.
- A left side with an overloaded constant, such as λProlog's `+`, has one most general typing for
  each overload. The right side must have them all, so `'+' X Y --> half X` is refused if `half`
  takes an `int`.

Conversely, if the check fails, `l` itself changes type, with its meta variables taken as free
variables. A closed example is then sought among the signature's small terms.
"""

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
