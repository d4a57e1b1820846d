"""What both dialects' readers share: turning statements into declarations and clauses."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from susptype.formats.importer import Importer
from susptype.formats.lambda_prolog.builtins import Operator
from susptype.formats.lambda_prolog.elaborate import Abbreviation, Elaborator, is_variable
from susptype.formats.lambda_prolog.raw import (
    FIXITIES,
    INEQUALITIES,
    RawBuilder,
    RawStatement,
    not_in_prolog,
)
from susptype.formats.lambda_prolog.readings import read_formula
from susptype.formats.lambda_prolog.scope import Scope
from susptype.formats.lambda_prolog_files.lone_variables import Variables
from susptype.formats.module import Format, Module
from susptype.judgments.clauses import Clause, Origin, clauses_of
from susptype.judgments.roles import Role, atoms_of
from susptype.support.errors import (
    CheckFailed,
    IllTyped,
    NotAClause,
    Notice,
    ParseError,
    SusptypeError,
)
from susptype.syntax.signature import Signature
from susptype.syntax.slips import Lookalikes, first_uses, lone_variables, mistaken
from susptype.syntax.terms import Const, Term
from susptype.syntax.types import TypeCon, TypeVar
from susptype.syntax.walk import constants_of

_ON_PAPER = re.compile(r"%!\s*(rule|notation)\b")


def _unknown_name(node: object, signature: Signature) -> str:
    """The name of a constant or a type constructor that is not declared; otherwise nothing."""
    if isinstance(node, Const):
        return node.name if signature.type_of(node.name) is None else ""
    return node.name if isinstance(node, TypeCon) and node.name not in signature.kinds else ""


def _named(uses: list[tuple[str, int]]) -> Iterator[tuple[str, int, int]]:
    """The first uses of the variables that may be slips, which `_X` never is."""
    return first_uses([use for use in uses if use[0][0] != "_"])


class Declarations:
    """Declarations hold for the whole file, wherever they stand, so they are taken kind by kind.

    One cause gives one error. A name whose declaration has failed, or that has been reported as
    unknown, is `broken`, and a statement that fails while it mentions one is passed over.
    """

    def __init__(self, path: str, scope: Scope, loader: Importer) -> None:
        self.loader = loader
        self._constants = Lookalikes(scope.signature.constants)
        self._kinds = Lookalikes(scope.signature.kinds)
        self.module = Module(path, Format.LAMBDA_PROLOG)
        self.scope = self.module.details = scope
        self.module.signature = scope.signature
        self.statements: list[RawStatement] = []
        #: What has read each file that the statements are from. Each follows those that it names.
        self.builders: list[RawBuilder] = []
        #: The error that was reported for each name that is not declared.
        self.unknown: dict[str, SusptypeError] = {}
        #: The predicates that an accumulated module exports. Teyjus's compiler may let a clause
        #: for one pass, but its linker does not.
        self.defined_elsewhere: set[str] = set()

    def declare_all(self, typed: list[str]) -> None:
        """`typed` lists the keywords of the statements that may give a constant its type."""
        self.each(["kind"], self.kind)
        self.whole(["typeabbrev"], self.abbreviation)
        self.whole(typed, self.types)
        self.each(FIXITIES, self.fixity)

    def attempt(
        self, action: Callable[[], None], statement: RawStatement, start: int, end: int
    ) -> bool:
        try:
            action()
        except SusptypeError as error:
            self.report(error, statement, start, end)
            return False
        return True

    def report(self, error: SusptypeError, statement: RawStatement, start: int, end: int) -> None:
        home, signature = statement.home, self.scope.signature
        culprit = error.path[-1] if isinstance(error, IllTyped) and error.path else None
        unknown = _unknown_name(culprit, signature)
        is_echo = statement.word == "clause" and not self.scope.broken.isdisjoint(statement.words())
        if unknown in self.unknown or unknown in self.scope.broken or (is_echo and not unknown):
            return
        error = home.place(error).at(home.source.locate(start, end))
        error, lacks_stop = home.explained(error, statement.start, statement.end)
        for word in sorted(INEQUALITIES.intersection(statement.words())):
            if word not in signature.constants:
                error.notes.append(not_in_prolog(word))
        self.module.errors.append(error)
        if lacks_stop:  # it has swallowed another statement, which may declare any of these
            self.scope.broken.update(statement.words())
        elif unknown:
            self.unknown[unknown] = error

    def whole(self, words: Iterable[str], action: Callable[[RawStatement], None]) -> None:
        for statement in self.statements:
            if statement.word in words:
                done = self.attempt(
                    partial(action, statement), statement, statement.start, statement.end
                )
                if not done:
                    self.scope.broken.update(name.text for name in statement.names)
                statement.home.forget_marks()

    def each(self, words: Iterable[str], action: Callable[[RawStatement, str], None]) -> None:
        for statement in self.statements:
            for name in statement.names if statement.word in words else ():
                act = partial(action, statement, name.text)
                done = self.attempt(act, statement, name.start, name.end)
                if not done and statement.word in FIXITIES:
                    self.scope.broken.add(name.text)

    def kind(self, statement: RawStatement, name: str) -> None:
        if statement.value is not None:
            self.scope.declare_kind(name, statement.value)
        elif name not in self.scope.signature.kinds and not any(
            other.word == "kind"
            and other.value is not None
            and name in (n.text for n in other.names)
            for other in self.statements
        ):
            raise IllTyped(f"`{name}` is not declared with a kind")

    def abbreviation(self, statement: RawStatement) -> None:
        name, *parameters = (word.text for word in statement.names)
        type_ = self.scope.elaborator(statement.home).type(statement.value, parameters)
        self.scope.abbreviate(name, Abbreviation(parameters, type_))

    def types(self, statement: RawStatement) -> None:
        if statement.value is None:
            return
        try:
            type_ = (elaborator := self.scope.elaborator(statement.home)).type(statement.value)
        except SusptypeError:
            for name in statement.names:  # any type will do, so that its uses add no errors
                if name.text not in self.scope.signature.constants:
                    self.scope.signature.enter(name.text, TypeVar("A"))
            raise
        if self.loader.finds_slips:
            self.note_type_slips(elaborator)
        for name in statement.names:
            if is_variable(name.text):
                raise ParseError(f"`{name.text}` is a variable, and cannot be declared")
            declare = partial(self.scope.declare, name.text, type_)
            if not self.attempt(declare, statement, name.start, name.end):
                self.scope.broken.add(name.text)

    def fixity(self, statement: RawStatement, name: str) -> None:
        if name not in self.scope.broken:
            self.scope.fix(name, Operator(statement.word, statement.value))

    def clause(self, origin: Origin, statement: RawStatement) -> None:
        home = statement.home
        term, elaborator = read_formula(self.scope, home, statement.value, is_clause=True)
        self.module.warnings += elaborator.warnings
        self.add_clauses(term, origin, statement, elaborator)

    def note_type_slips(self, elaborator: Elaborator) -> None:
        """Warn of the type variables of a statement that has been accepted."""
        for name, start, count in _named(elaborator.type_variables):
            if (meant := self._kinds.of(name, count)) is not None:
                where = elaborator.builder.source.locate(start, start + len(name))
                self.module.warnings.append(mistaken(name, meant, "a type variable", where))

    def note_slips(self, clause: Term, elaborator: Elaborator) -> None:
        """Warn of the variables of a clause that has been accepted."""
        source, variables = elaborator.builder.source, Variables(clause, self.scope)
        constants, found, others = self.scope.signature.constants, [], []
        for name, start, count in _named(elaborator.variables):
            meant = self._constants.of(name, count)
            # `S`, or an `Hd` that is used twice, is taken for a constant only where that would fit.
            is_odd = len(name) > 1 and count == 1
            if meant is not None and (is_odd or variables.fits(name, constants[meant])):
                where = source.locate(start, start + len(name))
                found.append(mistaken(name, meant, "a variable", where))
            else:
                others.append((name, start, count))
        found += lone_variables(others, source, variables.pairs, "_", self.loader.finds_all_lone)
        self.module.warnings += sorted(found, key=lambda notice: (notice.line, notice.column))
        self.note_type_slips(elaborator)

    def add_clauses(
        self, term: Term, origin: Origin, statement: RawStatement, elaborator: Elaborator
    ) -> None:
        location = statement.home.source.locate(statement.start, statement.end)
        clauses = clauses_of(self.scope.instances(term, is_clause=True), origin, location)
        for clause in clauses:
            self.require_definable(clause.symbol)
            self.check_assumptions(clause)
            if clause.predicate in self.defined_elsewhere:
                self.defined_elsewhere.remove(clause.predicate)
                message = f"`{clause.predicate}` is exportdef in an accumulated module"
                notice = Notice(f"{message}, so Teyjus cannot link more clauses for it", location)
                self.module.warnings.append(notice)
        self.module.clauses += clauses
        if self.loader.finds_slips:
            self.note_slips(term, elaborator)

    def check_assumptions(self, clause: Clause) -> None:
        """What `=>` assumes must be a clause that could stand at the top level."""
        for goal, _ in clause.conditions:
            if constants_of([goal]).isdisjoint(("=>", ":-")):
                continue
            try:
                atoms = list(atoms_of(goal, clause.origin.builtin))
                for atom in (atom for atom in atoms if atom.role is Role.ASSUMED):
                    if atom.is_flexible and not self.scope.is_elpi:
                        raise NotAClause("the head of a clause must be a constant, not a variable")
                    self.require_definable(atom.head)
            except NotAClause as error:
                raise NotAClause(f"in an assumption, {error.message}") from None

    def require_definable(self, predicate: Term) -> None:
        if isinstance(predicate, Const) and predicate.name in self.scope.use_only:
            raise CheckFailed(
                f"clauses for `{predicate.name}` are prohibited in this module: it is useonly here"
            )

    def finish(self) -> Module:
        module = self.module
        for builder in () if module.errors else self.builders:
            if any(_ON_PAPER.search(comment.text) for comment in builder.marked_comments()):
                module.warnings += module.paper_lines().read(builder, self.scope)
        for found in (self.module.errors, self.module.warnings):
            found.sort(key=lambda e: (e.location.file, e.location.line) if e.location else ("", 0))
        return self.module
