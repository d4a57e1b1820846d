"""Checks the statements of one THF file as they are parsed, and goes on after an error."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from functools import cached_property
from typing import Any

from susptype.formats.thf import syntax
from susptype.formats.thf.builtins import BOOL, INDIVIDUAL, KIND, TYPE_NAMES, name_of, spell
from susptype.formats.thf.findings import Declaration, Findings, Formula
from susptype.formats.thf.formulas import IDENTITY, Formulas, Scheme
from susptype.formats.thf.instances import choose_variants, pin_partial, undetermined
from susptype.formats.thf.printer import brief
from susptype.formats.thf.syntax import OTHER_LANGUAGES, Pause, Skimmed, has_sign
from susptype.support.errors import IllTyped, ParseError, SusptypeError, Unsupported
from susptype.support.source import Source
from susptype.support.suggestions import did_you_mean
from susptype.syntax.context import EMPTY
from susptype.syntax.node import LOGICAL
from susptype.syntax.shapes import arrows, split_arrows
from susptype.syntax.signature import Signature, same_scheme
from susptype.syntax.terms import Const, Term
from susptype.syntax.types import Arrow, Type, TypeVar
from susptype.typing.problem import Problem

_ROLES = [
    "axiom",
    "hypothesis",
    "definition",
    "assumption",
    "lemma",
    "theorem",
    "corollary",
    "conjecture",
    "negated_conjecture",
    "plain",
    "type",
    "interpretation",
    "unknown",
    "fi_domain",
    "fi_functors",
    "fi_predicates",
    "question",
]
_DECLARATION = re.compile(r"type\s*(?:-\s*\w+\s*)?,[\s(]*+(\w+|'(?:[^'\\\n]|\\.)++')\s*:")


class _Skipped(SusptypeError):
    """Leaves a statement about which there is nothing new to say."""


class _Shadowed(Unsupported):
    """Leaves a statement that leans on an unsupported one, which has been reported."""


class Statements(Formulas):
    def __init__(self, source: Source, findings: Findings, counted: bool = False) -> None:
        super().__init__(source, findings.module.signature)
        self.findings = findings
        #: Whether these are the problem's own statements, which its module counts.
        self.counted = counted
        #: Where the next statement is to be sought.
        self._offset = 0
        self._taken: Container[int] = ()
        self._one_only = False

    def read_all(self, taken: Container[int] = ()) -> Iterator[Skimmed]:
        """Read the statements but those that start at `taken`. The caller follows each include."""
        self._taken = taken
        while not self.findings.stopped:
            try:
                syntax.grammar().parse(self, "file", self._offset)
                return
            except Pause:
                include = syntax.skim(self.source, self._offset)
                self._offset = include.end
            except SusptypeError as error:
                self._recover(error)
                continue
            yield include

    def read_one(self, start: int) -> None:
        """Read the annotated formula that starts here."""
        self._offset, self._one_only = start, True
        try:
            syntax.grammar().parse(self, "file", start)
        except Pause:
            pass
        except SusptypeError as error:
            self._recover(error)

    def _recover(self, error: SusptypeError) -> None:
        """Deal with the error that cut a statement short, and move past that statement."""
        if error.status != 1 and not isinstance(error, Unsupported):
            raise error
        statement = syntax.skim(self.source, self._offset)
        self._offset = statement.end
        if isinstance(error, IllTyped) and not statement.error and has_sign(statement.text, "=="):
            error = Unsupported(IDENTITY, statement.location)  # its sides need no types
        if isinstance(error, Unsupported):
            self._pass_over(statement, error)
        elif not isinstance(error, _Skipped):
            self.findings.report(error)
        elif statement.error:
            self.findings.report(statement.error)
        self.reset()

    def _pass_over(self, statement: Skimmed, error: Unsupported) -> None:
        """Report an unsupported statement, and allow for what it may mean to the others."""
        findings = self.findings
        if statement.error or not isinstance(error, _Shadowed):
            findings.report(statement.error or error)
        foreign = statement.language != "thf"
        if foreign and statement.end > self._last_of_interest:
            self._offset = len(self.text)
        text = self.text[statement.start : self._offset]
        if statement.role == "logic":
            findings.stop_at_logic()
        elif self.equates_types or has_sign(text, "<<") or has_sign(text, "=="):
            findings.stop_at_relation(text)
        elif foreign or statement.role == "type":
            findings.skip(text)

    @cached_property
    def _last_of_interest(self) -> int:
        """After this offset the file has only other languages, which are skipped all at once."""
        return max(self.text.rfind("thf"), self.text.rfind("include"))

    @cached_property
    def _declarations(self) -> dict[str, int]:
        """Where each name is last declared in this file."""
        return {
            name_of(match[1]) if match[1][0] == "'" else match[1]: match.end()
            for match in _DECLARATION.finditer(self.text)
        }

    def describe(self, terminals: list[str]) -> list[str]:
        return syntax.describe(terminals)

    def unexpected(self, token: str, start: int, expected: str) -> SusptypeError:
        error = super().unexpected(token, start, expected)
        return syntax.reword(error, self.text, token, start, expected)

    def untyped(self, v: list[Any]) -> None:
        raise syntax.untyped(v[0])

    def quoted_formula(self, v: list[Any]) -> None:
        syntax.check_quoted_formula(self.source, v[0], self.start, self.end)

    def unknown(self, name: str) -> SusptypeError:
        findings, signature = self.findings, self.signature
        if not name.startswith("$") and findings.was_skipped(name):
            return _Shadowed("")
        if name in findings.undeclared:
            return _Skipped("")
        findings.undeclared.add(name)
        if name.startswith("$"):
            hint = did_you_mean(name, signature.interpreted, TYPE_NAMES, ["$distinct"], say=spell)
            error = IllTyped(f"`{name}` is not a defined word of THF{hint}")
        elif (later := self._declarations.get(name, 0)) > self.end:
            line = self.source.locate(later, later).line
            error = IllTyped(f"`{spell(name)}` is used before its declaration, on line {line}")
        else:
            hint = did_you_mean(name, signature.constants, signature.kinds, say=spell)
            error = IllTyped(f"`{spell(name)}` is not declared{hint}")
        error.found = name
        return error

    def distinct_object(self, v: list[Any]) -> object:
        if v[0] in self.signature.constants:
            return self.constant(v)
        if self.findings.was_skipped(v[0]):
            raise _Shadowed("")
        self.findings.objects[v[0]] = None
        return Const(v[0])

    def no_subrole(self, v: list[Any]) -> str:
        return ""

    def subrole(self, v: list[Any]) -> str:
        return syntax.on_one_line(self.text[self.start : self.end])

    def name_space(self, v: list[Any]) -> None:
        """The include is skimmed once it has ended, and that finds its name space."""

    def include(self, v: list[Any]) -> None:
        raise Pause

    def head(self, v: list[Any]) -> list[Any]:
        language, _, role, _ = v
        self.begin_statement()
        if self.start in self._taken:
            raise _Skipped("")
        if language != "thf" and language not in OTHER_LANGUAGES:
            raise syntax.unknown_language(language)
        if role == "logic":
            self.modal(v)
        if language != "thf":
            raise Unsupported(f"the TPTP language {language.upper()} is not supported, only THF")
        if role not in _ROLES:
            raise ParseError(f"`{role}` is not a role{did_you_mean(role, _ROLES)}")
        self.findings.module.statements += self.counted
        return v

    def _end_statement(self) -> None:
        self._offset = self.end
        if self._one_only:
            raise Pause

    def formula(self, v: list[Any]) -> None:
        (_, name, role, subrole), term = v[0], self.as_term(v[1])
        if role == "type":
            raise ParseError("the role `type` needs a declaration, `name: type`")
        term = self._checked(term)
        if self.findings.keeps_formulas:
            self.findings.statements.append(Formula(name, role, subrole, term))
        self._end_statement()

    def _checked(self, term: Term) -> Term:
        """The formula, once checked, with no type left to its surroundings to decide."""
        if term.flags & LOGICAL:
            term = choose_variants(term, self.signature, self.alias)
        typing = Problem(
            term,
            self.signature,
            context=EMPTY,
            expected=BOOL,
            say=brief,
            keep=True,
            kinded=not self.type_variables,
        ).solve()
        if not self.omits_types:
            return term
        if unknowns := typing.variables() - self.type_variables:
            constant = undetermined(typing.derivation, unknowns)
            raise self.fail(f"nothing says at which type `{brief(constant)}` is used", constant)
        if not self.findings.keeps_formulas:
            return term
        return pin_partial(typing.derivation, self.signature)

    def declaration(self, v: list[Any]) -> None:
        (_, name, role, subrole), ((symbol, start, end), value) = v[0], v[1]
        try:
            if role != "type":
                raise ParseError(f"a declaration has the role `type`, not `{role}`")
            declaration = Declaration(name, subrole, symbol, *self._declared_type(value))
            if symbol[0] in '$"':
                self._check_special_name(declaration)
            declare(self.signature, declaration)
        except (IllTyped, ParseError) as error:
            raise error.at(self.source.locate(start, end)) from None
        self.findings.statements.append(declaration)
        self._end_statement()

    def _declared_type(self, value: object) -> tuple[Type | int, list[str]]:
        parameters = value.parameters if isinstance(value, Scheme) else []
        type_ = value.type if isinstance(value, Scheme) else self.as_type(value)
        domains, target = split_arrows(type_)
        if target != KIND:
            return self.plain_type(type_), parameters
        if parameters or any(domain != KIND for domain in domains):
            raise Unsupported("dependent types are not supported")
        return len(domains), []

    def _check_special_name(self, declaration: Declaration) -> None:
        symbol = declaration.symbol
        if symbol.startswith('"'):
            if isinstance(declaration.type, int):
                raise IllTyped("a distinct object cannot be a type")
            plain = declaration.type == INDIVIDUAL and not declaration.parameters
            if symbol in self.findings.objects and not plain:
                raise IllTyped(f"`{symbol}` has been used at the type `$i`, which it must keep")
        elif not symbol.startswith("$$"):
            raise IllTyped(f"`{symbol}` cannot be declared: words with one `$` are the TPTP's own")


def declare(signature: Signature, declaration: Declaration) -> None:
    """Add a declaration. To repeat one is harmless, but to contradict one raises `IllTyped`."""
    _, _, symbol, type_, parameters = declaration
    known = signature.constants.get(symbol)
    if isinstance(type_, int):
        signature.declare_kind(symbol, type_)
    elif known is None:
        signature.enter(symbol, type_, parameters or None)
    elif not same_scheme(
        _whole(known, signature.parameters.get(symbol, [])), _whole(type_, parameters)
    ):
        error = IllTyped(
            f"`{spell(symbol)}` is declared at two types:"
            f" `{brief(known)}`, and now `{brief(type_)}`"
        )
        error.expected, error.found = known, type_
        raise error


def _whole(type_: Type, parameters: list[str]) -> Type:
    return arrows([TypeVar(name) for name in parameters], Arrow(KIND, type_))
