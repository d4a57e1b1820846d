"""Terms as the clauses and goals of judgments, and the module in which a language keeps clauses.

This imports the readers and the engine, so a `Language` imports it only once it has a clause.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any, TypeAlias

from susptype.formats.lambda_prolog.scope import Scope
from susptype.formats.module import Format, Module
from susptype.hoas.arguments import wrong_argument
from susptype.hoas.signatures import constant_difference, constants_in
from susptype.hoas.stated_types import TypedHint
from susptype.hoas.term import Term, cores, names_for, raw_of
from susptype.judgments.program import is_private
from susptype.judgments.unfolding import ascribed, unfolded
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.support.errors import IllTyped, Unsupported, UsageError
from susptype.support.source import Source
from susptype.syntax import terms as core
from susptype.syntax.node import VARIABLE, Node
from susptype.syntax.shapes import apply
from susptype.syntax.signature import Signature
from susptype.syntax.walk import transform

#: A term of the type `o`, or several that must all hold; and that, or λProlog text.
TermGoal: TypeAlias = Term[Any] | list[Term[Any]] | tuple[Term[Any], ...]
Goal: TypeAlias = str | TermGoal

#: The path of a language that is no longer, or never was, that of a file.
_NO_FILE = "<language>"


def _conjuncts(name: str, goal: object) -> list[Term[Any]]:
    parts: list[Any] = list(goal) if isinstance(goal, list | tuple) else [goal]
    if not parts:
        raise UsageError(f"`{name}` is an empty list; it needs at least one goal")
    for part in parts:
        if isinstance(part, str):
            raise TypeError(f"`{name}` is a list, and so takes terms alone, and no text")
        if not isinstance(part, Term):
            raise wrong_argument(
                part, f"`{name}`", "text, a term of susptype.hoas or a list of terms"
            )
    return parts


def _annotated(node: Node) -> Node:
    if isinstance(node, core.Lam) and isinstance(node.name, TypedHint) and node.annotation is None:
        return core.Lam(node.body, node.name, node.name.type)
    return node


def _conjunction(goals: Sequence[core.Term]) -> core.Term:
    """Grouped to the left, as λProlog reads `a, b, c`, so that it prints with no parentheses."""
    whole = goals[0]
    for goal in goals[1:]:
        whole = apply(core.Const(","), [whole, goal])
    return whole


class Formulas:
    """Some goals that share their meta variables, as `module` takes them."""

    def __init__(self, module: Module, goals: Mapping[str, Goal]) -> None:
        self.module = module
        groups = {n: _conjuncts(n, goal) for n, goal in goals.items() if not isinstance(goal, str)}
        parts = [part for group in groups.values() for part in group]
        #: The language of the first goal that is a term.
        self._language = parts[0].language if parts else None
        self._names = names_for([raw_of(part) for part in parts])
        #: The goals' meta variables whose types the judgments cannot refine, by name.
        self._metas = {n: v for v, n in self._names.items() if not v.type.flags & VARIABLE}
        ready = map(self._prepared, parts, cores(parts))
        made = {name: _conjunction([next(ready) for _ in group]) for name, group in groups.items()}
        self.terms = list(made.values())
        self.goals: list[Source | core.Term] = [
            Source(goal, f"<{name}>") if isinstance(goal, str) else made[name]
            for name, goal in goals.items()
        ]

    def _prepared(self, term: Term[Any], raw: core.Term) -> core.Term:
        """Without definitions, and with the types of its meta variables and binders written in."""
        raw = transform(unfolded(raw, term.language.signature), _annotated)
        for name in filter(is_private, constants_in(raw)):
            raise Unsupported(f"a goal or a clause cannot have a name with a space, as `{name}` is")
        own, theirs = term.language.signature, self.module.signature
        if own is not theirs and (reason := constant_difference(raw, own, theirs)):
            raise IllTyped(f"this goal belongs to another language than the clauses: {reason}")
        typed: dict[str, core.Term] = {
            name: ascribed(core.Meta(name), variable.type) for name, variable in self._metas.items()
        }
        return replace_metas(raw, typed)


def kept(module: Module) -> Module:
    """A loaded module, for its `Language` to keep. What is declared later is not local to it."""
    if isinstance(scope := module.details, Scope):
        scope.declared_local, scope.interface = scope.local(), None
    return module


def require_connectives(signature: Signature) -> None:
    for name in (",", ":-"):
        if name in signature.constants and name not in signature.interpreted:
            raise UsageError(f"a language that declares `{name}` for itself cannot have judgments")


def module_of(held: Module | None, signature: Signature) -> Module:
    """The clauses that a language has `held`, under all that its `signature` declares by now."""
    module = copy(held) if held else Module(_NO_FILE, Format.LAMBDA_PROLOG)
    module.signature = signature
    if isinstance(module.details, Scope):
        scope = module.details = copy(module.details)
        scope.signature = signature
    return module


def with_clause(
    held: Module | None,
    signature: Signature,
    head: str | Term[Any],
    conditions: Sequence[Term[Any]],
) -> Module:
    """A new module, with one more clause than those that a language has `held`."""
    require_connectives(signature)
    module, formula = module_of(held, signature), None
    if not isinstance(head, str):
        goals: dict[str, Goal] = {"conditions": list(conditions)} if conditions else {}
        atom, *rest = Formulas(module, {"head": head} | goals).terms
        formula = apply(core.Const(":-"), [atom, *rest]) if conditions else atom
    elif conditions:
        raise TypeError("a clause in text has its conditions in that text")
    judgments = module.judgments()
    text = head if isinstance(head, str) else judgments.show(normalize(formula or atom)) + "."
    source = Source(text, f"<clause {len(module.clauses) + 1}>")
    clauses = judgments.read_clauses(source, formula)
    for term in (term for clause in clauses for term in clause.terms()):
        signature.pin(term)
    module.clauses = [*module.clauses, *clauses]
    module.path = _NO_FILE
    return module
