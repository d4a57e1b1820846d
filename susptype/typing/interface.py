"""The public ways into typing: `infer` finds a typing, and `verify` checks a derivation."""

from __future__ import annotations

from collections.abc import Iterable

from susptype.syntax.arguments import checked
from susptype.syntax.context import context_of
from susptype.syntax.node import Node
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Env, natural
from susptype.syntax.types import Type
from susptype.typing.checker import Checker
from susptype.typing.derivation import Assumptions, Derivation
from susptype.typing.problem import Problem, Typing


@checked
def infer(
    expression: Node,
    signature: Signature | None = None,
    context: Iterable[Type] | None = None,
    *,
    expected: Type | None = None,
    level: int | None = None,
) -> Typing:
    """The principal typing of a term or environment. Raises `IllTyped` if it has none.

    With no `context` the least one is inferred. With no `signature` each constant is given one
    type, which the result's `assumptions` record. Type variables in `context`, in `expected` and
    in annotations are rigid. An environment is read at `level`, by default its own.
    """
    if isinstance(expression, Type):
        raise TypeError("infer takes a term or an environment")
    if isinstance(expression, Env) and expected is not None:
        raise TypeError("an environment has no type to expect")
    problem = Problem(expression, signature)
    problem.context = None if context is None else context_of(context)
    problem.expected = expected
    if level is not None and isinstance(expression, Env):
        problem.level = natural(level, "the level")
    return problem.solve()


@checked
def verify(
    derivation: Derivation,
    signature: Signature | None = None,
    assumptions: Assumptions | None = None,
) -> None:
    """Re-check a derivation with the trusted checker. Raises `InvalidDerivation`."""
    Checker(signature, assumptions or Assumptions()).verify(derivation)
