"""What the statements of a `.susp` file do."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from susptype.formats.importer import Importer
from susptype.formats.module import Evaluation, Module
from susptype.reduce.conversion import convertible, normalize
from susptype.support.errors import (
    CheckFailed,
    IllTyped,
    InvalidDerivation,
    Location,
    SusptypeError,
)
from susptype.support.limits import PROOF_SECONDS
from susptype.support.source import Source
from susptype.syntax.context import EMPTY
from susptype.syntax.names import unquote
from susptype.syntax.node import Node
from susptype.syntax.operators import Fixity, require_operator_name
from susptype.syntax.printer import brief
from susptype.syntax.terms import App, Const, Lam, Meta, Term
from susptype.syntax.types import Type, TypeCon, TypeVar
from susptype.syntax.walk import metas, nodes
from susptype.typing.elaboration import define
from susptype.typing.problem import Problem, Typing

if TYPE_CHECKING:
    from susptype.proofs.schemas.schema import Schema


class Name(NamedTuple):
    text: str
    location: Location


class Session:
    """The statements' meaning. A file is one session; so is the REPL."""

    def __init__(self, module: Module, loader: Importer) -> None:
        self.module = module
        self.signature = module.signature
        self.loader = loader
        self.location = Source("").locate(0, 0)
        #: Names whose declarations failed. A statement that uses one would only repeat the error.
        self.broken: set[str] = set()
        self.stopped = False

    def action(self, word: str) -> Callable[..., None]:
        """What a statement does with its parts."""
        action: Callable[..., None] = getattr(self, f"{word}_statement")
        return action

    def schema(self, source: Source, offset: int) -> int:
        """Read the schema that starts at `offset`, and perhaps prove it. Gives where it ends."""
        from susptype.proofs.schemas.reading import read_schema
        from susptype.proofs.schemas.schema import Schema

        module, written = self.module, read_schema(source, offset)
        module.statements += 1
        try:
            self.add_schema(schema := Schema(written))
        except CheckFailed as error:
            module.errors.append(error.at(written.location))
            return written.end
        if self.loader.proves and not self.stopped:
            from susptype.proofs.schemas.verdicts import prove_schema

            if not (result := prove_schema(schema, PROOF_SECONDS)):
                module.unproved.append(result.as_error())
                module.errors.append(module.unproved[-1])
        return written.end

    def add_schema(self, schema: Schema) -> None:
        known = next((other for other in self.module.schemas if other.name == schema.name), None)
        if known is None:
            self.module.schemas.append(schema)
        elif known is not schema:
            raise CheckFailed(f"there is a schema named `{schema.name}` already")

    def follows_from_an_error(self, parts: list[Any]) -> bool:
        trees = [part for part in parts if isinstance(part, Node)] if self.broken else []
        leaves = (
            n
            for tree in trees
            for n in nodes(tree)
            if isinstance(n, Const | Meta | TypeCon | TypeVar)
        )
        return self.stopped or any(leaf.name in self.broken for leaf in leaves)

    def note_failures(self, names: list[str]) -> None:
        """A statement has tried to declare these."""
        for name in names:
            if name in self.signature.constants or name in self.signature.kinds:
                self.broken.discard(name)
            else:
                self.broken.add(name)

    def typing(self, term: Term, expected: Type | None = None) -> Typing:
        return Problem(term, self.signature, context=EMPTY, expected=expected, keep=True).solve()

    def kind_statement(self, names: list[Name], arity: int) -> None:
        for name in names:
            try:
                self.signature.declare_kind(name.text, arity)
            except IllTyped as error:
                raise error.at(name.location) from None

    def type_statement(self, names: list[Name], type_: Type) -> None:
        self.signature.check_kinds(type_)
        for name in names:
            if name.text in self.signature.definitions:
                raise IllTyped(f"`{name.text}` is already defined", name.location)
            try:
                self.signature.declare(name.text, type_)
            except IllTyped as error:
                raise error.at(name.location) from None

    def fixity_statement(self, word: str, names: list[Name], precedence: int) -> None:
        for name in names:
            try:
                require_operator_name(name.text)
                self.add_operator(name.text, Fixity(word, precedence))
            except SusptypeError as error:
                raise error.at(name.location) from None

    def add_operator(self, name: str, fixity: Fixity) -> None:
        known = self.module.operators.setdefault(name, fixity)
        if known != fixity:
            raise CheckFailed(
                f"`{name}` is already {known.word}, with precedence {known.precedence}"
            )

    def function_statement(self, name: Name, typed: Term, parameters: int) -> None:
        """`typed` has some binders, and then an ascription, which the definition does without."""
        binders, body = list[Lam](), typed
        while len(binders) < parameters and isinstance(body, Lam):
            binders.append(body)
            body = body.body
        assert isinstance(body, App)
        body = body.arg
        for binder in reversed(binders):
            body = Lam(body, binder.name, binder.annotation)
        self.def_statement(name, body, self.typing(typed).type)

    def def_statement(self, name: Name, body: Term, expected: Type | None = None) -> None:
        if name.text in self.signature.constants and name.text not in self.signature.interpreted:
            raise IllTyped(f"`{name.text}` is already declared", name.location)
        for meta in metas(body):
            error = IllTyped(f"a definition is closed, but this one has the meta variable `{meta}`")
            error.path = (meta,)
            raise error
        type_ = self.typing(body, expected).type
        self.signature.pin(body)
        self.signature.declare(name.text, type_)
        define(self.signature, name.text, body)

    def check_statement(self, term: Term, type_: Type | None = None) -> None:
        self.typing(term, type_)

    def reject_statement(self, term: Term) -> None:
        # A misspelt name would pass for an ill-typed term, so it is an error of its own.
        for node in nodes(term):
            if isinstance(node, Const):
                self.typing(node)
        try:
            type_ = self.typing(term).type
        except IllTyped as error:
            if error.path and isinstance(error.path[-1], Type):
                raise
            return
        raise CheckFailed(f"this term should have no type, but has the type `{brief(type_)}`")

    def eval_statement(self, term: Term) -> None:
        typing, loader = self.typing(term), self.loader
        limits = {"max_steps": loader.max_steps, "max_size": loader.max_size}
        if self.module.rules:
            from susptype.rewriting.rules import rewrite

            limits["max_rewrites"] = loader.max_rewrites
            result = rewrite(term, self.module.rules, self.signature, **limits)
        else:
            result = normalize(term, self.signature, beta=True, eta=False, **limits)
        if not typing.admits(result):
            raise InvalidDerivation(f"the normal form `{brief(result)}` has lost the term's type")
        self.module.evaluations.append(Evaluation(self.location, result, typing.type))

    def assert_statement(self, left: Term, right: Term) -> None:
        from susptype.reduce.metas import tie

        types = [brief(self.typing(side).type) for side in (left, right)]
        if Problem(tie(left, right), self.signature).attempt() is None:
            raise IllTyped(f"the two sides have different types: `{types[0]}` and `{types[1]}`")
        steps = self.loader.max_steps
        if not convertible(left, right, self.signature, eta=True, max_steps=steps):
            failure = CheckFailed("the two sides are not βη-equal")
            for label, side in (("left: ", left), ("right:", right)):
                try:
                    normal = normalize(side, self.signature, max_steps=10**5, max_size=10**4)
                except SusptypeError:
                    continue
                failure.notes.append(f"{label} {brief(normal)}")
            if self.module.rules:
                failure.notes.append("`assert` does not use rewrite rules; `eval` does")
            raise failure

    def rule_statement(self, name: str, left: Term, right: Term) -> None:
        from susptype.rewriting.preservation import check_rule
        from susptype.rewriting.rules import RewriteRule

        name = unquote(name)
        if any(rule.name == name for rule in self.module.rules):
            raise CheckFailed(f"there is a rule named `{name}` already")
        self.typing(left)
        rule = RewriteRule(name, left, right, self.signature)
        check_rule(rule)
        self.module.rules.append(rule)

    def import_statement(self, quoted: str) -> None:
        try:
            path = self.loader.find(quoted[1:-1], self.module.path)
            self.include(self.loader.check(path, keep=True))
        except SusptypeError:
            self.stopped = True
            raise

    def include(self, other: Module) -> None:
        module = self.module
        module.add_findings(other)
        self.stopped = self.stopped or len(other.errors) > len(other.unproved)
        for schema in other.schemas:
            self.add_schema(schema)
        self.signature.include(other.signature)
        module.add_clauses(other.clauses)
        module.add_paper_lines(other)
        for name, fixity in other.operators.items():
            self.add_operator(name, fixity)
        for rule in other.rules:
            mine = next((mine for mine in module.rules if mine.name == rule.name), None)
            if mine is None:
                module.rules.append(rule.under(self.signature))
            elif (mine.left, mine.right) != (rule.left, rule.right):
                raise CheckFailed(f"this brings in a second rule named `{rule.name}`")
