"""Unification of terms with Python binders. Meta variables come from `Language.meta`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from susptype import unify as core_unify
from susptype.hoas import types
from susptype.hoas.building import coerce, require_member
from susptype.hoas.term import (
    Term,
    from_core,
    occurring,
    of_variable,
    raw_of,
    require_usable,
    variables_in,
)
from susptype.hoas.typings import Draft, new_metas, saturate
from susptype.hoas.variables import Attempt, Role
from susptype.reduce.metas import replace_metas
from susptype.support.errors import IllTyped, Undecided, Unsupported
from susptype.syntax import terms as core
from susptype.syntax.node import CONSTANT, LOGICAL, Node
from susptype.syntax.types import Type
from susptype.syntax.walk import nodes, transform
from susptype.typing.solver import Hole

T = TypeVar("T")
Substitution = dict[Term[Any], Term[Any]]


class _Problem:
    """Two terms as the core takes them. A variable that is no meta variable is a constant there."""

    def __init__(self, left: Term[Any], right: Term[Any]) -> None:
        require_usable(left)
        self.language = left.language
        if not isinstance(right, Term):
            expected = types.instance(left._typing.type)
            right = coerce(self.language, right, expected, lambda: "the right side")
        require_member(self.language, right, lambda: "the right side")
        self.variables = {v.node.name: v for side in (left, right) for v in occurring(side)}
        self.typings = (left._typing, right._typing)
        self.signature = self.language.signature.copy()
        self.types: dict[str, Type] = {}
        self.constants: dict[str, core.Term] = {}
        draft = self._draft()
        self.is_typed = draft is not None
        if draft is not None:
            self._declare_variables(draft)
        self.left, self.right = (replace_metas(raw_of(s), self.constants) for s in (left, right))

    def _draft(self) -> Draft | None:
        """What the two sides demand when they have one type, or None if they cannot have."""
        draft = Draft()
        try:
            return draft if types.equate(*map(draft.use, self.typings)) else None
        except IllTyped:
            return None

    def _declare_variables(self, draft: Draft) -> None:
        for name, variable in self.variables.items():
            general = types.generalise(draft.type_of(variable))
            if variable.kind == Role.META:
                if not types.is_generic(general):
                    self.types[name] = general
                continue
            # A constant is polymorphic, so type arguments pin down the variables that are rigid.
            rigid = types.rigid_variables(general)
            self.signature.enter(name, types.readable(general)[0], list(rigid))
            self.constants[name] = core.Const(name, *rigid.values())

    def substitution(self, answer: Mapping[str, core.Term]) -> Substitution | None:
        """The core's answer in terms, or None if neither it nor any instance is well typed.

        The core is not told the types that have unknowns, so its answer may not respect them.
        Raises `Unsupported` if it does not, but an instance of it might.
        """

        def as_variable(node: Node) -> Node:
            if isinstance(node, core.Const) and node.name in self.constants:
                return core.Meta(node.name)
            return node

        draft = self._draft()
        if draft is None:
            return None
        new: dict[str, Type] = defaultdict(Hole)

        def type_of(name: str) -> Type:
            return draft.type_of(self.variables[name]) if name in self.variables else new[name]

        values = {name: transform(value, as_variable, CONSTANT) for name, value in answer.items()}
        try:
            saturate(self.signature, [(v, type_of(name)) for name, v in values.items()], type_of)
        except IllTyped:
            if any(map(_may_discard, answer.values())):
                message = "a solution is ill-typed, but an instance of it may not be"
                raise Unsupported(message) from None
            return None
        variables = new_metas(new, draft)
        renaming: dict[str, core.Term] = {name: v.node for name, v in variables.items()}
        result: Substitution = {}
        for name, value in values.items():
            raw = replace_metas(value, renaming)
            typing = draft.finish(type_of(name), variables_in(raw))
            key = of_variable(self.language, self.variables[name], draft)
            result[key] = from_core(self.language, raw, typing)
        return result

    def search(self) -> Iterator[Substitution]:
        if not self.is_typed:
            return
        gap: Unsupported | None = None
        answers = core_unify.preunifiers(
            self.left, self.right, self.signature, (), types=self.types
        )
        for answer in answers:
            try:
                found = self.substitution(answer.unifier)
            except Unsupported as error:
                found, gap = None, error
            if found is not None:
                yield found
            elif answer.constraints:
                gap = Unsupported("some equations between unknowns have no trivial solution")
        if gap is not None:
            raise gap


def _may_discard(value: core.Term) -> bool:
    """Whether a meta variable has arguments, which an instance of it need not use."""
    applications = (node for node in nodes(value, LOGICAL) if isinstance(node, core.App))
    return any(isinstance(node.fun, core.Meta) for node in applications)


def unify(left: Term[T], right: Term[T]) -> Substitution | None:
    """The most general unifier of `left` and `right`, as a dictionary from their meta variables.

    Gives None if there is no unifier, as when the types clash. Raises `Undecided` outside the
    pattern fragment, where `unifiers` searches.
    """
    with Attempt():
        problem = _Problem(left, right)
        if not problem.is_typed:
            return None
        outcome = core_unify.unify(
            problem.left, problem.right, problem.signature, (), types=problem.types
        )
        if isinstance(outcome, core_unify.Postponed):
            raise Undecided("this problem is outside the pattern fragment; `unifiers` searches it")
        if isinstance(outcome, core_unify.Solved):
            return problem.substitution(outcome.substitution)
        return None


def unifiers(left: Term[T], right: Term[T]) -> Iterator[Substitution]:
    """The unifiers of `left` and `right`, found lazily by Huet's procedure.

    If there may be more than it gives, the stream ends by raising `Undecided`.
    """
    return _Problem(left, right).search()
