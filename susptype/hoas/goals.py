"""Puts goals to the judgments of a module or a language, and gives their answers as terms."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from susptype.formats.lambda_prolog.goals import ModuleJudgments
from susptype.formats.module import Module
from susptype.hoas.arguments import wrong_argument
from susptype.hoas.clauses import Formulas, Goal, module_of, require_connectives
from susptype.hoas.language import Language
from susptype.hoas.signatures import constant_difference
from susptype.hoas.term import Term, TermLanguage, from_core, of_variable, variables_in
from susptype.hoas.typings import Draft, saturate
from susptype.hoas.variables import Role, Variable
from susptype.judgments.answers import Answer, ProofStep
from susptype.reduce.metas import replace_metas
from susptype.support.errors import IllTyped, Unsupported
from susptype.syntax import terms as core
from susptype.syntax.names import plain_prefix
from susptype.syntax.node import CONSTANT, Node
from susptype.syntax.types import Type
from susptype.syntax.walk import constants_of, erase_types, transform
from susptype.typing.solver import Hole

#: Starts the name under which a constant that no signature has is typed, as a variable.
_NEW = "new "


class Values(dict[str, Term[Any]]):
    """Terms by the names of meta variables. Such a variable itself serves as a key too."""

    names: Mapping[Term[Any], str] = {}

    def __missing__(self, key: Any) -> Term[Any]:
        return self[self.names[key]]


def _module_for(language: Language) -> Module:
    """The same module each time, so that it keeps what it has worked out for earlier questions."""
    require_connectives(language.signature)
    if language._asked is None or language._asked.signature is not language.signature:
        language._asked = module_of(language._module, language.signature)
    return language._asked


class Goals(Formulas):
    """The goals of one question to a module or a language, and the way back from its answers."""

    def __init__(self, source: Module | Language, goals: Mapping[str, Goal]) -> None:
        if not isinstance(source, Module | Language):
            raise wrong_argument(source, "what has the clauses", "a Module or a Language")
        super().__init__(source if isinstance(source, Module) else _module_for(source), goals)
        self._own: TermLanguage | None = source if isinstance(source, Language) else self._language

    @cached_property
    def judgments(self) -> ModuleJudgments:
        return self.module.judgments()

    @cached_property
    def _whole_language(self) -> Language:
        """One that has whatever an answer may hold, such as λProlog's lists."""
        language, prepared = Language(), self.judgments.prepared
        language.signature = prepared.scope.signature
        prepared.watch(language.signature)  # whoever has the answer can declare more in it
        return language

    def _language_of(self, raws: Sequence[core.Term]) -> TermLanguage:
        own = self._own
        if own is None:
            return self._whole_language
        names, declared = constants_of(raws), own.signature.constants.keys()
        is_shared = own.signature is self.module.signature
        if is_shared and names <= declared and names.isdisjoint(own.signature.interpreted):
            return own  # judgments add only built-ins to the module's signature
        whole = self.judgments.scope.signature
        known = [core.Const(name) for name in names if whole.type_of(name) is not None]
        if any(constant_difference(constant, whole, own.signature) for constant in known):
            return self._whole_language
        return own

    def convert(self, answer: Answer) -> Answer[Term[Any]]:
        """The parts of one answer share their unknowns, and the constants that a `pi` has made."""
        sides = [side for equation in answer.constraints for side in equation]
        raws = [*answer.bindings.values(), *sides, *(step.goal for step in answer.proof)]
        terms = iter(self._terms(raws, list(answer.bindings)))
        bindings = Values((name, next(terms)) for name in answer.bindings)
        if self._own is not None:
            bindings.names = {of_variable(self._own, v): name for v, name in self._names.items()}
        constraints = [(next(terms), next(terms)) for _ in answer.constraints]
        proof = [ProofStep(step.depth, next(terms), step.by) for step in answer.proof]
        return Answer(bindings, constraints, proof)

    def _terms(self, raws: list[core.Term], names: list[str]) -> list[Term[Any]]:
        """The first of `raws` are the values of the variables that have these `names`."""
        if not raws:
            return []
        language, draft = self._language_of(raws), Draft()

        def as_variable(node: Node) -> Node:
            is_new = isinstance(node, core.Const) and language.signature.type_of(node.name) is None
            return core.Meta(_NEW + node.name) if is_new and isinstance(node, core.Const) else node

        raws = [transform(erase_types(raw), as_variable, CONSTANT) for raw in raws]
        found: dict[str, Type] = defaultdict(Hole, {n: v.type for n, v in self._metas.items()})
        types = [*(found[name] for name in names), *(Hole() for _ in raws[len(names) :])]
        try:
            saturate(language.signature, zip(raws, types, strict=True), found.__getitem__)
        except IllTyped:
            raise Unsupported("an answer has no type in this language; ask in text") from None
        variables = dict(self._metas)
        for name in found.keys() - variables.keys():
            role = Role.FRESH if name.startswith(_NEW) else Role.META
            variables[name] = Variable(plain_prefix(name.removeprefix(_NEW)), found[name], role)
            draft.introduce(variables[name], found[name])
        nodes: dict[str, core.Term] = {name: variable.node for name, variable in variables.items()}
        raws = [replace_metas(raw, nodes) for raw in raws]
        return [
            from_core(language, raw, draft.finish(type_, variables_in(raw)))
            for raw, type_ in zip(raws, types, strict=True)
        ]
