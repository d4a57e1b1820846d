"""Gives names to the variables that Abella's `case` has made.

Which variables Abella keeps, what it calls them, and of which names it makes them functions, all
depend on the workings of its unifier. So a script seldom uses Abella's own names. If `M` has become
`app A B`, it asserts `exists A B, M = app A B` and opens that. A variable that is no part of an old
one is renamed, if it is sure to have its name from the clause. Otherwise it is found by applying a
trivial lemma to a hypothesis that has it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from susptype.proofs.abella.branch import Branch, Held
from susptype.proofs.abella.goals import is_pattern
from susptype.proofs.abella.notation import quantified
from susptype.proofs.abella.phrases import Phrase, Untyped, unmatched_names
from susptype.proofs.abella.writing import Writer, use
from susptype.proofs.kernel.sequents import Case, Extension, Hypothesis
from susptype.proofs.kernel.terms import Expr, Role, Var, leaf, substitute, variables
from susptype.proofs.kernel.theory import EQUALS, Rule, predicate_of
from susptype.proofs.kernel.unification import Solution


def _matched(terms: Sequence[Expr], lacking: Iterable[Var]) -> list[Var]:
    """The `lacking` variables of `terms`, if each is a pattern where it first occurs."""
    found: list[Var] = []
    left, todo = set(lacking), list(terms)[::-1]
    while todo:
        head, args = term = todo.pop()
        if not isinstance(head, Var) or head.role is Role.LOCAL:
            todo += args[::-1]
        elif head in left and is_pattern(term):
            found.append(head)
            left.remove(head)
        elif left.intersection(variables(term)):
            return []
    return found


class _Naming:
    def __init__(self, writer: Writer, branch: Branch, lacking: list[Var]) -> None:
        self._writer, self._branch, self.lacking = writer, branch, lacking
        self._notation = writer.setting.notation

    def _note(self, names: dict[Var, str]) -> None:
        self._branch.variables |= names
        self.lacking = [variable for variable in self.lacking if variable not in names]

    def from_values(self, values: dict[Var, Expr]) -> None:
        """`values` has what the old variables have become."""
        found: list[Var] = []
        used: list[Var] = []
        for old in [*values, *values]:
            if more := _matched([values[old]], set(self.lacking) - set(found)):
                found, used = found + more, [*used, old]
        if not found:
            return
        phrase = self._writer.phrase(self._branch)
        binders = [phrase.bind(variable) for variable in found]
        body = " /\\ ".join([phrase.equation(leaf(old), values[old]) for old in used])
        text = phrase.finished(quantified("exists", binders, body))
        name = self._writer.hint()
        self._writer.say(f"{name}: assert 0 {text}. search. case {name}.")
        self._note({variable: phrase.name_of(variable) for variable in found})

    def _match(
        self, phrase: Phrase, draft: str, found: list[Var], premises: list[str], given: list[str]
    ) -> None:
        """`draft` starts a lemma about the variables `found`, whose conclusion gives them names."""
        names = {variable: self._notation.variable(variable.name) for variable in found}
        same = " /\\ ".join([f"{new} = {phrase.name_of(old)}" for old, new in names.items()])
        try:
            text = phrase.finished(f"{draft} -> {quantified('exists', list(names.values()), same)}")
        except Untyped:
            return
        name = self._writer.hint()
        self._writer.say(f"{name}: assert 0 {text}. intros. search.", use(name, premises, given))
        self._note(names)

    def from_hypothesis(self, known: Hypothesis, held: Held) -> None:
        if not (predicate_of(known.formula) and held.nominals is not None):
            return
        context = held.context[::-1]
        if not set(variables(*context)) & set(self.lacking) - set(variables(known.formula)):
            context = ()
        terms = [known.formula, *context]
        found = _matched(terms, self.lacking)
        if not found or not all(map(predicate_of, context)):
            return
        phrase = self._writer.phrase(self._branch)
        names = [name for name in known.names if name in variables(*terms)]
        binders, nablas = ([phrase.bind(own) for own in group] for group in (found, names))
        own = " ".join(["K", *map(phrase.name_of, names)])
        body = phrase.judgment(known.formula, [own])
        if context:
            binders.append("J")
            body += f" -> {own} = ({' :: '.join([*map(phrase.term, context), 'J'])})"
        draft = quantified("forall", ["K", *binders], quantified("nabla", nablas, body))
        given = [f"{phrase.name_of(name)} = {held.nominals[name]}" for name in names]
        self._match(phrase, draft, found, [held.name, "_"] if context else [held.name], given)

    def from_equation(self, left: Expr, right: Expr) -> None:
        """The one equation that Abella could not solve, which it may have turned round."""
        if found := _matched([(EQUALS, (left, right))], self.lacking):
            phrase = self._writer.phrase(self._branch)
            binders = [phrase.bind(variable) for variable in found]
            body = f"{phrase.equation(left, right)} \\/ {phrase.equation(right, left)}"
            self._match(phrase, quantified("forall", binders, body), found, ["_"], [])


def rename_unmatched(
    writer: Writer, branch: Branch, rule: Rule, added: Extension, solution: Solution, is_plain: bool
) -> None:
    """Name the variables that keep their clause's names, in the case of `rule` in a split.

    Unless the atom `is_plain`, which is to be under no names, they are functions of those names.
    """
    notation = writer.setting.notation
    clause = notation.goals.clauses_for(rule)[0]
    new = dict(zip(rule.variables, added.made, strict=False))
    values = {old: leaf(variable) for old, variable in new.items()}
    left: list[Var] = []
    if is_plain and len(added.equations) == 1:
        terms = (substitute(term, values) for term in (clause.head, *clause.conditions))
        left = variables(*map(solution.of, terms))
    for old, name in unmatched_names(clause).items():
        # Of two variables that are equated, Abella may keep either.
        is_kept = new[old] in left and leaf(new[old]) not in solution.bindings.values()
        if is_kept and name not in branch.taken:
            branch.variables[new[old]] = notation.variable(old.name)
            writer.say(f"rename {name} to {branch.variables[new[old]]}.")
        else:
            branch.taken.add(name)


def name_variables(
    writer: Writer, branch: Branch, case: Case, new: Sequence[int], made: Sequence[Var]
) -> None:
    """Bring `branch` up to `case`, which has the `new` hypotheses and the variables `made`."""
    sequent, bindings = case.sequent, case.solution.bindings
    values = {old: case.solution.of(leaf(old)) for old in branch.variables if old in bindings}
    # A variable that is only in what Abella leaves out, such as arithmetic, is not Abella's at all.
    terms = [t for n in new for t in (sequent.hypotheses[n].formula, *branch.hypotheses[n].context)]
    terms += [*values.values(), *(side for pair in branch.equations.values() for side in pair)]
    lacking = [
        variable
        for variable in variables(*terms)
        if variable.role is not Role.LOCAL and not branch.variables.get(variable)
        if variable in made or variable in branch.variables
    ]
    naming = _Naming(writer, branch, lacking)
    naming.from_values({old: value for old, value in values.items() if branch.variables[old]})
    for number in [*new, *new]:
        if naming.lacking:
            naming.from_hypothesis(sequent.hypotheses[number], branch.hypotheses[number])
    if naming.lacking and len(branch.equations) == 1:
        naming.from_equation(*next(iter(branch.equations.values())))
    branch.variables |= dict.fromkeys(naming.lacking, "")
    for old in values:
        del branch.variables[old]
