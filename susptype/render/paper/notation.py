"""A module's terms, goals and clauses in the notation that its `%! notation` lines give."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, count, pairwise
from typing import NamedTuple

from susptype.formats.lambda_prolog.builtins import PROP
from susptype.formats.lambda_prolog.goals import ModuleJudgments
from susptype.formats.lambda_prolog.printer import show, spell
from susptype.formats.lambda_prolog.scope import Scope
from susptype.formats.module import Module
from susptype.hoas import printing
from susptype.hoas.printing import ANYWHERE, APPLICATION, Form, Level, Role, Slot
from susptype.judgments.clauses import Clause, equation_of, opened, reduced
from susptype.judgments.phrases import ENTAILS, Cited, Part, Shown, parts_of
from susptype.reduce.metas import replace_metas
from susptype.render.paper.connectives import (
    IN_SENTENCE,
    Forms,
    Goals,
    built_in_forms,
    operator_form,
)
from susptype.render.paper.functions import Functions, kind_of, variable_names, with_binders
from susptype.render.paper.names import lookalikes
from susptype.render.paper.narrowing import narrowed
from susptype.render.paper.setting import Formula, Setting, Token
from susptype.support.errors import Limit, LimitExceeded, Location, exceeded
from susptype.support.limits import MAX_LENGTH, MAX_TYPESET
from susptype.syntax.names import BinderNames
from susptype.syntax.printer import names_in
from susptype.syntax.shapes import split_arrows
from susptype.syntax.terms import Const, Meta, Term
from susptype.syntax.types import Type
from susptype.syntax.walk import metas, run

_CONNECTIVES = {",": 2, "&": 2, ";": 2, "=>": 2, ":-": 2, "=": 2, "not": 1, "pi": 1, "sigma": 1}


class Figure(NamedTuple):
    """An inference rule."""

    name: str | None
    premises: list[Formula]
    conclusion: Formula
    location: Location | None = None


class _Beside(Level):
    """A place that only a space parts from another. `f (s z)` must not look like `(f s) z`."""

    def takes(self, text: Level) -> bool:
        return text != APPLICATION and super().takes(text)


def _kept_apart(form: Form) -> Form:
    pieces = list(form.pieces)
    solid = [n for n, piece in enumerate(pieces) if isinstance(piece, Slot) or piece.strip()]
    for pair in pairwise(solid):
        slots = {n: p for n in pair if isinstance(p := pieces[n], Slot) and p.binder is None}
        if len(slots) == 2:
            for n, slot in slots.items():
                pieces[n] = slot._replace(place=_Beside(*slot.place))
    return form._replace(pieces=pieces)


class Notation:
    """A term may take `max_length` characters."""

    def __init__(self, module: Module, max_length: int = MAX_LENGTH) -> None:
        self.module, self._max_length = module, max_length
        scope = module.details if isinstance(module.details, Scope) else Scope(module.signature)
        self._scope, self.signature = scope, scope.signature
        lines = module.paper_lines().notations
        own = {key: printing.form_of(line.pattern, "", line.entry) for key, line in lines.items()}
        forms: Forms = {}
        for name, (fixity, precedence) in (*scope.operators.items(), *module.operators.items()):
            form = operator_form(name, fixity, precedence)
            forms[name, len(form.binders)] = form
        texts = (piece for form in own.values() for piece in form.pieces if isinstance(piece, str))
        has_turnstile = any("⊢" in text or "|-" in text for text in texts)
        forms |= built_in_forms(self.signature.interpreted, "⊩" if has_turnstile else "⊢")
        self._forms = forms | {key: _kept_apart(form) for key, form in own.items()}
        self._keywords = printing.keywords_of(self._forms.values()) | set(self.signature.constants)
        self._verbatim: set[str] = set()
        #: A proof or a derivation cites the same few rules again and again.
        self._figures: dict[tuple[Location, Level], list[Figure]] = {}
        usual = {
            name: arity
            for name, arity in _CONNECTIVES.items()
            if name in self.signature.interpreted and (name, arity) not in own
        }
        self.goals = Goals(usual | {ENTAILS.name: 2})

    @cached_property
    def _judgments(self) -> ModuleJudgments:
        return self.module.judgments()

    @cached_property
    def variables(self) -> dict[str, str]:
        """What the variables of each kind are called, if some constant binds them."""
        return variable_names(self.signature, self._forms, self.module.clauses, self._keywords)

    def binders(self, name: str, arity: int) -> Sequence[Sequence[str]]:
        """What the variables of each of so many arguments of a declared constant are called."""
        if form := self._forms.get((name, arity)):
            return form.binders
        domains = split_arrows(self.signature.constants[name])[0]
        bound = [split_arrows(domain)[0] for domain in domains] + [[]] * arity
        return [[self.variables.get(kind_of(k), "x") for k in kinds] for kinds in bound[:arity]]

    def tell_apart(self, terms: Iterable[Term]) -> None:
        """From now on, no two variables of `terms` look alike, as `M1` and `M_1` would."""
        self._verbatim |= lookalikes(spell(meta.name) for term in terms for meta in metas(term))
        self._figures.clear()

    def _tokens(self, tokens: Iterable[Token], verbatim: Container[str]) -> list[Token]:
        return [
            token._replace(is_verbatim=True)
            if token.text in verbatim or token.text in self._verbatim
            else token
            for token in tokens
        ]

    def _binder_names(self, terms: Iterable[Term], more_hints: Iterable[str] = ()) -> BinderNames:
        taken, hints = set(self._keywords), set(more_hints)
        for free, own in map(names_in, terms):
            taken.update(map(spell, free))
            hints |= own
        return BinderNames(taken, hints)

    def formula(self, term: Term, part: Term | None = None) -> Formula:
        """A term or a goal that stands by itself. One that is too long is left in λProlog.

        The very object `part` is marked, and so must not stand at two places in `term`.
        """
        try:
            return self._formula(_checked(term), part)
        except LimitExceeded:
            return Formula([Token(show(term, self._scope, self._max_length), Role.CONSTANT)])

    def _formula(self, term: Term, part: Term | None) -> Formula:
        functions = Functions([term], None, self.signature, self.binders)
        names, limit = self._binder_names([term]), min(self._max_length, MAX_TYPESET)
        setting = Setting(self._forms, names, self.signature.constants, functions, None, limit)
        setting.part = part
        run(setting.any(self.goals(term, is_premise=True), [], ANYWHERE))
        return Formula(self._tokens(setting.tokens, _lookalikes(setting.tokens)), setting.marked)

    def spare_names(self, terms: Iterable[Term]) -> Iterator[Meta]:
        """Variables that `terms` do not have."""
        taken = self._keywords | {meta.name for term in terms for meta in metas(term)}
        wishes = chain("XYZ", (f"X{number}" for number in count(1)))
        return (Meta(name) for name in wishes if name not in taken)

    def _analysed(
        self, goals: list[Term]
    ) -> tuple[list[Term], Functions, list[tuple[Meta | Const, Type]]]:
        """`goals`, what they do with their functions, and their narrowed types.

        A side condition has to name its variable, so a `_` that needs one gets a name first.
        """
        functions = Functions(goals, PROP, self.signature, self.binders)
        types = narrowed(goals, self._scope)
        typed = {what.name for what, _ in types}
        blanks = (meta.name for goal in goals for meta in metas(goal) if spell(meta.name) == "_")
        needy = [name for name in blanks if name in typed or functions.needs_condition(name)]
        if not needy:
            return goals, functions, types
        named = dict(zip(needy, self.spare_names(goals), strict=False))
        return self._analysed([replace_metas(goal, named) for goal in goals])

    def formulas(
        self, goals: Sequence[Term], place: Level = ANYWHERE, is_rule: bool = True
    ) -> tuple[list[Formula], list[Formula]]:
        """The parts of one rule or statement, which share their variables; and its side conditions.

        Each part has the parentheses that it needs at `place`.
        """
        goals = [with_binders(_checked(goal), self._forms) for goal in goals]
        goals, functions, types = self._analysed(goals)
        arguments = functions.arguments(self._keywords)
        names = self._binder_names(goals, chain.from_iterable(arguments.values()))
        setting = Setting(self._forms, names, self.signature.constants, functions, arguments)
        parts = []
        for goal in goals:
            setting.tokens = []
            run(setting.any(self.goals(goal, is_premise=is_rule), [], place))
            parts.append(setting.tokens)
        parts += (_condition(name, bound) for name, bound in setting.absent.items() if bound)
        for what, type_ in dict.fromkeys(types):
            typed = Token(f" : {self._scope.say(type_)}", Role.SYNTAX)
            parts.append([Token(spell(what.name), setting.role(what)), typed])
        verbatim = _lookalikes(chain.from_iterable(parts))
        formulas = [Formula(self._tokens(tokens, verbatim)) for tokens in parts]
        return formulas[: len(goals)], formulas[len(goals) :]

    def equation(self, left: Term, right: Term) -> Formula:
        return self.formula(equation_of(left, right))

    def text(self, term: Term) -> str:
        return str(self.formula(term))

    def name(self, location: Location | None) -> str | None:
        return location and self.module.paper_lines().names.get(location)

    def figure(self, clause: Clause, place: Level = ANYWHERE) -> Figure:
        head, conditions = opened(clause)
        (conclusion, *premises), sides = self.formulas([head, *conditions], place)
        return Figure(self.name(clause.location), [*premises, *sides], conclusion, clause.location)

    def clauses(self) -> list[Clause]:
        """The module's, and then those of the modules that it imports."""
        if self.module.errors or not self.module.clauses:  # then it cannot be asked
            return self.module.clauses
        return list(chain.from_iterable(self._judgments.prepared.clauses_at.values()))

    def figures(self, location: Location, place: Level = ANYWHERE) -> list[Figure]:
        """One for each clause that the statement at `location` stands for."""
        if (location, place) not in self._figures:
            clauses = self._judgments.prepared.clauses_at.get(location, [])
            self._figures[location, place] = [self.figure(clause, place) for clause in clauses]
        return self._figures[location, place]

    def in_line(self, location: Location) -> Formula:
        """The statement at `location`, for use in a sentence."""
        tokens: list[Token] = []
        for figure in self.figures(location, IN_SENTENCE):
            tokens += [Token("; ", Role.SYNTAX), *figure.conclusion.tokens]
            for number, premise in enumerate(figure.premises):
                tokens += [Token(" ∧ " if number else " ⟸ ", Role.SYNTAX), *premise.tokens]
        return Formula(tokens[1:])

    def rule(self, location: Location) -> str:
        """The name of the clause at `location`, or else the clause."""
        return self.name(location) or str(self.in_line(location))

    def line(self, text: str) -> str:
        """`text` for a terminal. If it is a `Phrase`, its terms are in this notation."""
        return "".join(map(self._part, parts_of(text)))

    def _part(self, part: Part) -> str:
        if isinstance(part, Shown):
            return self.text(part.term)
        if isinstance(part, Cited) and not self.name(part.location):
            clause = self._judgments.clause_text(part.location)
            before, _, after = part.text.rpartition(clause)
            return before + self.rule(part.location) + after
        return part if isinstance(part, str) else part.text


def _lookalikes(tokens: Iterable[Token]) -> set[str]:
    return lookalikes(token.text for token in tokens if token.role is Role.VARIABLE)


def _condition(name: str, absent: Iterable[str]) -> list[Token]:
    """`x, y ∉ fv(M)`."""
    comma = Token(", ", Role.SYNTAX)
    bound = [token for each in absent for token in (comma, Token(each, Role.VARIABLE))][1:]
    variable = Token(spell(name), Role.VARIABLE)
    return [*bound, Token(" ∉ fv(", Role.SYNTAX), variable, Token(")", Role.SYNTAX)]


def _checked(term: Term) -> Term:
    term = reduced(term)
    if term.size > MAX_TYPESET:
        message = f"a rule or statement of more than {MAX_TYPESET:,} nodes cannot be set"
        raise exceeded(Limit.LENGTH, message)
    return term
