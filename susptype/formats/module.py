"""What every reader gives: a file's declarations, and the verdict on it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from susptype.reduce.rule import Rule, RuleSet
from susptype.support.arguments import checked
from susptype.support.errors import CheckFailed, Location, Notice, SusptypeError, UsageError
from susptype.support.hooks import hook
from susptype.support.source import Source
from susptype.support.words import Word
from susptype.syntax.node import Node
from susptype.syntax.notation import TermBuilder, grammar
from susptype.syntax.operators import Fixity
from susptype.syntax.printer import Spelling, show_marked
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Term
from susptype.syntax.types import Type

if TYPE_CHECKING:
    from susptype.formats.lambda_prolog.goals import ModuleJudgments
    from susptype.formats.lambda_prolog.paper_lines import PaperLines
    from susptype.formats.lambda_prolog.preparation import Preparation
    from susptype.judgments.clauses import Clause
    from susptype.proofs.schemas.schema import Schema
    from susptype.rewriting.rules import RewriteRule


D = TypeVar("D")


class Format(Word):
    SUSP = "susp"
    LAMBDA_PROLOG = "lambda-prolog"
    THF = "thf"
    LAM = "lam"
    UNKNOWN = "unknown"


class Evaluation(NamedTuple):
    """The normal `term` and the `type` that the `eval` statement at `location` gave."""

    location: Location
    term: Term
    type: Type


def worst(statuses: Iterable[int]) -> int:
    """A missing file outranks a "no", and a "no" outranks "undecided"."""
    return max(statuses, key=(0, 3, 1, 2).index, default=0)


class Module:
    """A checked file, as `check` and `load` give it: its `path`, and its `format`.

    It has a `signature`, rewrite `rules`, the `evaluations` of its `eval` statements, `errors` and
    `warnings`. If there are errors, the rest is what could be read despite them.
    """

    #: What the last question has worked out. It is left out of copies and pickles.
    _prepared: Preparation | None = None
    #: What its `%! rule` and `%! notation` lines say. `paper_lines` makes it when it is needed.
    _paper: PaperLines | None = None

    def __init__(self, path: str, format_: str) -> None:
        self.path = path
        self.format = Format(format_) if format_ in list(Format) else format_
        self.signature = Signature()
        #: The infix operators that a `.susp` file declares or imports.
        self.operators: dict[str, Fixity] = {}
        self.rules: list[RewriteRule] = []
        self.schemas: list[Schema] = []
        self.clauses: list[Clause] = []
        #: The comments that start with `%!` in the file, where they may state theorems, and in its
        #: signatures.
        self.marked_comments: list[Location] = []
        self.evaluations: list[Evaluation] = []
        self.errors: list[SusptypeError] = []
        #: Those errors that only say that a schema is refuted or not proved.
        self.unproved: list[SusptypeError] = []
        self.warnings: list[Notice] = []
        #: How many statements, clauses or formulas of the file itself were read.
        self.statements = 0
        #: What else the reader knows: operators for λProlog, formulas for THF.
        self.details: object = None
        self._imported: set[object] = set()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_prepared"}

    @property
    def status(self) -> int:
        """The exit status of `susptype check` on this file."""
        return worst(error.status for error in self.errors)

    @checked
    def parse(self, text: str) -> Term:
        """The term that `text` spells, with this file's infix operators. Raises `ParseError`."""
        term: Term = grammar().parse(TermBuilder(Source(text), self.operators), "term")
        return term

    @checked
    def show(self, node: Node) -> str:
        """The text of `node`, with this file's infix operators."""
        return show_marked(node, None, spelling=Spelling(None, self.operators))[0]

    def details_as(self, kind: type[D]) -> D:
        """`details`, for a caller that knows the file's format, and so their class."""
        if not isinstance(self.details, kind):
            raise CheckFailed(f"{self.path} is not in the format that is needed here")
        return self.details

    def require_read(self) -> None:
        """Raise its first error, but for those that only say that a schema is not proved."""
        for error in self.errors:
            if error not in self.unproved:
                raise error

    def judgments(self) -> ModuleJudgments:
        """This file's clauses, with the notation in which goals are put to them."""
        from susptype.formats.lambda_prolog.goals import ModuleJudgments
        from susptype.formats.lambda_prolog.preparation import Preparation
        from susptype.formats.lambda_prolog.scope import Scope

        if self.errors:
            raise self.errors[0]
        is_prolog = self.format == Format.LAMBDA_PROLOG
        if not is_prolog and not self.clauses:
            raise UsageError(f"{self.path} has no clauses; judgments are written in a .mod file")
        declarations = self.details if isinstance(self.details, Scope) else self.signature
        prepared = self._prepared
        if prepared is None or not prepared.is_for(self.clauses, declarations):
            prepared = self._prepared = Preparation(self.clauses, declarations)
        path, names = self.path if is_prolog else None, self._paper.names if self._paper else {}
        return ModuleJudgments(prepared, self.marked_comments, path, names)

    def paper_lines(self) -> PaperLines:
        """The names of its clauses and the notation of its constants."""
        from susptype.formats.lambda_prolog.paper_lines import PaperLines

        self._paper = self._paper or PaperLines()
        return self._paper

    def add_paper_lines(self, other: Module, renamed: Mapping[str, str] | None = None) -> None:
        """Take over those of an imported file, whose local constants are `renamed`."""
        if other._paper is not None:
            self.paper_lines().take(other._paper, renamed or {})

    def add_clauses(self, clauses: Iterable[Clause]) -> None:
        """Add imported clauses; one that comes by two ways counts once."""
        keyed = [((c.location, c.head, *c.conditions), c) for c in clauses]
        self.clauses += [clause for key, clause in keyed if key not in self._imported]
        self._imported.update(key for key, _ in keyed)

    def add_findings(self, other: Module) -> None:
        """Take over the errors and warnings of an imported file, each once."""
        if other.errors or other.warnings:
            self.errors = list(dict.fromkeys([*self.errors, *other.errors]))
            self.unproved = list(dict.fromkeys([*self.unproved, *other.unproved]))
            self.warnings = list(dict.fromkeys([*self.warnings, *other.warnings]))

    def _repr_html_(self) -> str | None:
        page: str | None = hook("render.notebook", "module_html")(self)
        return page

    def rewrite_rules(self, beside: RuleSet) -> list[Rule]:
        """This file's rewrite rules, renamed where one of `beside` has the same name."""
        if not self.rules:
            return []
        from susptype.rewriting.rules import as_rules

        return as_rules(self.rules, beside)

    def extend(self, rules: RuleSet) -> RuleSet:
        """`rules`, with this file's rewrite rules and the unfolding of its definitions."""
        from susptype.reduce.derived import unfolding

        definitions = [unfolding(self.signature)] if self.signature.definitions else []
        return RuleSet([*rules, *self.rewrite_rules(rules), *definitions])

    def __repr__(self) -> str:
        return f"<Module {self.path}: {self.statements} statements, {len(self.errors)} errors>"
