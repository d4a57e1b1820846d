"""Terms as the goals and clauses of judgments, and the judgments' answers as terms."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Any, TypeAlias

from susptype.formats.lambda_prolog.scope import Scope
from susptype.formats.module import Format, Module
from susptype.hoas.agreement import constant_difference, constants_in
from susptype.hoas.arguments import wrong_argument
from susptype.hoas.hints import TypedHint
from susptype.hoas.inference import saturate
from susptype.hoas.language import Language
from susptype.hoas.term import Term, cores, from_core, names_for, of_variable, raw_of, variables_in
from susptype.hoas.typings import Draft
from susptype.hoas.variables import Role, Variable
from susptype.judgments.answers import Answer, ProofStep
from susptype.judgments.program import is_private
from susptype.judgments.unfolding import ascribed, unfolded
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.support.errors import IllTyped, Unsupported, UsageError
from susptype.support.source import Source
from susptype.syntax import terms as core
from susptype.syntax.names import plain_prefix
from susptype.syntax.node import CONSTANT, VARIABLE, Node
from susptype.syntax.shapes import apply
from susptype.syntax.types import Type
from susptype.syntax.walk import erase_types, transform
from susptype.typing.solver import Hole

#: A term of the type `o`, or several that must all hold; and that, or λProlog text.
TermGoal: TypeAlias = Term[Any] | list[Term[Any]] | tuple[Term[Any], ...]
Goal: TypeAlias = str | TermGoal

#: Starts the name under which a constant that no signature has is typed, as a variable.
_NEW = "new "
#: The path of a language that is no longer, or never was, that of a file.
_NO_FILE = "<language>"


def kept(module: Module) -> Module:
    """A loaded module, for its `Language` to keep. What is declared later is not local to it."""
    if isinstance(scope := module.details, Scope):
        scope.declared_local, scope.interface = scope.local(), None
    return module


def module_of(language: Language) -> Module:
    """The language's clauses, under all that it declares by now."""
    module = copy(language._module) if language._module else Module(_NO_FILE, Format.LAMBDA_PROLOG)
    module.signature = language.signature
    for name in (",", ":-"):
        if name in language.signature.constants and name not in language.signature.interpreted:
            raise UsageError(f"a language that declares `{name}` for itself cannot have judgments")
    if isinstance(module.details, Scope):
        scope = module.details = copy(module.details)
        scope.signature = language.signature
    return module


def add_clause(language: Language, head: str | Term[Any], conditions: Sequence[Term[Any]]) -> None:
    module, formula = module_of(language), None
    if not isinstance(head, str):
        goals: dict[str, Goal] = {"conditions": list(conditions)} if conditions else {}
        atom, *rest = Goals(language, {"head": head} | goals).terms
        formula = apply(core.Const(":-"), [atom, *rest]) if conditions else atom
    elif conditions:
        raise TypeError("a clause in text has its conditions in that text")
    judgments = module.judgments()
    text = head if isinstance(head, str) else judgments.show(normalize(formula or atom)) + "."
    source = Source(text, f"<clause {len(module.clauses) + 1}>")
    clauses = judgments.read_clauses(source, formula)
    for term in (term for clause in clauses for term in clause.terms()):
        language.signature.pin(term)
    module.clauses = [*module.clauses, *clauses]
    module.path, language._module = _NO_FILE, module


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
    whole = goals[0]
    for goal in goals[1:]:
        whole = apply(core.Const(","), [whole, goal])
    return whole


class Values(dict[str, Term[Any]]):
    """Terms by the names of meta variables. Such a variable itself serves as a key too."""

    names: Mapping[Term[Any], str] = {}

    def __missing__(self, key: Any) -> Term[Any]:
        return self[self.names[key]]


class Goals:
    """Some goals that share their meta variables, as `module` takes them."""

    def __init__(self, source: Module | Language, goals: Mapping[str, Goal]) -> None:
        if not isinstance(source, Module | Language):
            raise wrong_argument(source, "what has the clauses", "a Module or a Language")
        self.module = source if isinstance(source, Module) else module_of(source)
        groups = {n: _conjuncts(n, goal) for n, goal in goals.items() if not isinstance(goal, str)}
        parts = [part for group in groups.values() for part in group]
        self._own = source if isinstance(source, Language) else parts[0].language if parts else None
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
        if reason := constant_difference(raw, term.language.signature, self.module.signature):
            raise IllTyped(f"this goal belongs to another language than the clauses: {reason}")
        typed: dict[str, core.Term] = {
            name: ascribed(core.Meta(name), variable.type) for name, variable in self._metas.items()
        }
        return replace_metas(raw, typed)

    @cached_property
    def _whole_language(self) -> Language:
        """One that has whatever an answer may hold, such as λProlog's lists."""
        language = Language()
        language.signature = self.module.judgments().scope.signature
        return language

    def _language_of(self, raws: Sequence[core.Term]) -> Language:
        whole, own = self._whole_language, self._own
        names = {name for raw in raws for name in constants_in(raw)}
        known = [core.Const(name) for name in names if whole.signature.type_of(name) is not None]
        if own is None or any(
            constant_difference(c, whole.signature, own.signature) for c in known
        ):
            return whole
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
