"""The checker's terms as ordinary terms, and as text in the module's own notation."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Callable, Container, Sequence
from itertools import count

from susptype.judgments.clauses import conjunction_of
from susptype.judgments.interface import Judgments
from susptype.judgments.phrases import ENTAILS, Cited, Phrase, Reference, Shown, listed, phrase
from susptype.judgments.program import Program
from susptype.judgments.type_passing import TYPE_PREFIX
from susptype.proofs.kernel.sequents import Hypothesis
from susptype.proofs.kernel.terms import (
    LAMBDA,
    Expr,
    Role,
    Var,
    apply,
    leaf,
    parts,
    shifted,
    variables,
)
from susptype.proofs.kernel.theory import (
    ASSUME,
    EQUALS,
    IF,
    OPAQUE,
    OR,
    PI,
    SIGMA,
    Block,
    Statement,
    conjunction,
    hint_of,
    is_implication,
    own_names,
    sides_of,
    under,
)
from susptype.support.errors import Location
from susptype.syntax import shapes
from susptype.syntax.node import CONSTANT, Node
from susptype.syntax.terms import App, Const, Lam, Meta, Term, index
from susptype.syntax.walk import bind_metas, transform


def as_term(term: Expr, variable: Callable[[Var], Term], hint: str | None = None) -> Term:
    head, args = term
    if head == LAMBDA:
        return Lam(as_term(args[0], variable), name=hint)
    if head in (PI, SIGMA):
        body = args[0]
        if body[0] != LAMBDA:  # it is η-short, but is written with its variable
            inner, operands = shifted(body, 1)
            body = (LAMBDA, ((inner, (*operands, leaf(0))),))
        hint = hint_of(term).partition(" ")[0] if args[1:] else None
        return App(Const(str(head).strip()), as_term(body, variable, hint))
    if head == OPAQUE:  # all that is known of a goal without a translation is that it is true
        return as_term(args[0], variable)
    function: Term
    if isinstance(head, str):
        function = Const(head.removeprefix(" "))
    else:
        function = index(head + 1) if isinstance(head, int) else variable(head)
    return shapes.apply(
        function, [as_term(arg, variable) for arg in (args[::-1] if head == IF else args)]
    )


def _with_blanks(formula: Expr) -> Expr:
    """`formula`, with `_` for each outermost existential that was written so, if that is the same.

    It is not the same if there are two occurrences, nor if Elpi's `_` could see a binder.
    """
    body, blanks = formula, list[Var]()
    while body[0] == SIGMA and hint_of(body).startswith("_"):
        blanks.append(Var(len(blanks), "_", Role.UNKNOWN))
        body = apply(body[1][0], [leaf(blanks[-1])])
    uses = Counter(head for head, _ in parts(body))
    enclosed = variables(*(part for part in parts(body) if part[0] in (LAMBDA, PI, SIGMA, ASSUME)))
    return formula if any(uses[blank] > 1 or blank in enclosed for blank in blanks) else body


def unused(wish: str, taken: Container[str]) -> str:
    stem = wish.rstrip("0123456789'")
    names = (f"{stem}{number}" if number else wish for number in count())
    return next(name for name in names if name not in taken)


class Wording:
    """Names variables and numbers hypotheses as they come up, along one branch of a proof."""

    def __init__(self, judgments: Judgments, program: Program, path: str) -> None:
        self._judgments, self._program, self._path = judgments, program, path
        self._names: dict[Var, str] = {}
        self._blanks: set[Var] = set()
        self._labels: dict[int, str] = {}

    def branch(self) -> Wording:
        copy = Wording(self._judgments, self._program, self._path)
        copy._names, copy._labels = dict(self._names), dict(self._labels)
        copy._blanks = set(self._blanks)
        return copy

    def blank(self, variable: Var) -> None:
        """Have `variable`, which occurs only once, written as `_`."""
        self._blanks.add(variable)

    def _variable(self, variable: Var) -> Term:
        if variable.name.startswith(TYPE_PREFIX) or variable.role is Role.UNKNOWN:
            return Meta(f"{variable.name} {variable.number}")
        if variable in self._blanks:
            return Meta(f"_ {variable.number}")
        is_name = variable.role in (Role.LOCAL, Role.PARAMETER)
        if variable not in self._names:
            wish = variable.name if re.fullmatch(r"[A-Z][\w']*", variable.name) else "X"
            taken = {*self._names.values(), *self._program.names}
            self._names[variable] = unused("x" if is_name else wish, taken)
        return (Const if is_name else Meta)(self._names[variable])

    def _term(self, term: Expr) -> Term:
        written = self._program.as_written(as_term(_with_blanks(term), self._variable))
        return transform(written, self._distinct, CONSTANT)

    def show(self, term: Expr) -> Phrase:
        written = self._term(term)
        return Phrase(Shown(self._judgments.show(written), written))

    def quoted(self, term: Expr) -> Phrase:
        return phrase("`{}`", self.show(term))

    def _distinct(self, node: Node) -> Node:
        """Another module's hidden constant must not look like one of this module's."""
        name = node.name.partition(" ")[0] if isinstance(node, Const) else ""
        is_hidden = (
            isinstance(node, Const) and name != node.name and node.name in self._program.hidden
        )
        is_taken = is_hidden and name in self._program.signature.constants
        return Const(unused(name, self._program.names)) if is_taken else node

    def equation(self, left: Expr, right: Expr) -> Phrase:
        return self.show((EQUALS, (left, right)))

    def statement(self, statement: Statement) -> Phrase:
        """The variables that the user has named keep their names."""
        for variable in sorted(statement.variables, key=lambda v: v.name.startswith("_")):
            self._variable(variable)
        premises = [self.premise(premise) for premise in statement.premises]
        return _entailment(premises, self.show(statement.conclusion))

    def premise(self, premise: Expr) -> Phrase:
        text = self.formula(premise)
        if premise[0] in (PI, SIGMA, OR) or is_implication(premise):
            return Phrase(Shown(f"({text})", _term_of(text)))
        return text

    def formula(self, formula: Expr) -> Phrase:
        """A goal, or an implication, whose own variables get names that nothing else has."""
        if not is_implication(formula):
            return self.show(formula)
        first = -1 - len(self._names)
        own = [Var(first - n, name, Role.UNIVERSAL) for n, name in enumerate(own_names(formula))]
        premise, conclusion = sides_of(formula, map(leaf, own))
        whole = _entailment([self.show(premise)], self.show(conclusion))
        names = [self._names[variable] for variable in own if variable in self._names]
        term = bind_metas(_term_of(whole), names)
        for name in reversed(names):  # on paper, these quantifiers are written
            term = App(Const(PI.strip()), Lam(term, name))
        return Phrase(Shown(str(whole), term))

    def block(self, block: Block) -> Phrase:
        """Its variables stand for any values, so they get names that nothing else has."""
        words = self.branch()
        for number, variable in enumerate(block.variables):
            if variable in words._names:
                words._names[Var(-1 - number, "", Role.UNKNOWN)] = words._names.pop(variable)
        text = words.quoted(conjunction(block.assumed))
        if block.names:
            names = listed([words.quoted(leaf(name)) for name in block.names])
            text = phrase(
                "{}, for {} {}", text, "new names" if block.names[1:] else "a new name", names
            )
        if block.facts:
            text = phrase("{}, where {}", text, words.quoted(conjunction(block.facts)))
        return text

    def hypothesis(self, known: Hypothesis) -> Phrase:
        label = self._labels.setdefault(known.number, f"({len(self._labels) + 1})")
        formula = self.formula(under(known.names, known.assumed, known.formula))
        remark = "  (an assumption)" if known.is_assumed else ""
        return phrase("{} {}{}", Reference(label, label, is_origin=True), formula, remark)

    def label(self, number: int) -> Phrase:
        """The label of a hypothesis that has been shown."""
        return Phrase(Reference(self._labels[number], self._labels[number]))

    def place(self, location: Location | None) -> str:
        if location is None:
            return "no line"
        if location.file == self._path:
            return f"line {location.line}"
        return f"line {location.line} of {os.path.basename(location.file)}"

    def rule_name(self, location: Location | None) -> str | None:
        return location and self._judgments.rule_name(location)

    def clause_text(self, location: Location) -> str:
        return self._judgments.clause_text(location)

    def rule(self, location: Location | None, is_case: bool = False) -> str:
        """The name of a clause, or else the clause. If it `is_case`, that is with its line."""
        if location is None:
            return "a built-in clause"
        text = self.rule_name(location)
        if text is None:
            text = f"`{self.clause_text(location)}`"
            if is_case:
                text = f"the clause at {self.place(location)} ({text})"
        return Phrase(Cited(text, location, is_case))


def _term_of(formula: Phrase) -> Term:
    [shown] = formula.parts
    assert isinstance(shown, Shown)
    return shown.term


def _entailment(premises: Sequence[Phrase], conclusion: Phrase) -> Phrase:
    term = _term_of(conclusion)
    if premises:
        term = shapes.apply(ENTAILS, [conjunction_of(list(map(_term_of, premises))), term])
    return Phrase(Shown(f"{', '.join(premises)} ==> {conclusion}", term))
