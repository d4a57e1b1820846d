"""From a program's clauses and theorems to the checker's rules and statements.

Only what is known to run as logic says is translated. All else becomes `OPAQUE`, which counts as
true. So whatever `query` can prove has a derivation by the rules. `reliability` decides whether the
converse holds for a conclusion.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import count

from susptype.judgments.clauses import Clause, conjuncts_of
from susptype.judgments.interface import NO_PREMISES, Theorem
from susptype.judgments.program import Program
from susptype.proofs.kernel.terms import (
    Expr,
    Role,
    Var,
    abstract,
    apply,
    leaf,
    substitute,
    variables,
)
from susptype.proofs.kernel.theory import (
    AND,
    COMPARISONS,
    EQUALS,
    FAIL,
    FORALL,
    IF,
    IMPLIES,
    IS,
    NOT,
    OPAQUE,
    OR,
    PI,
    SIGMA,
    TRUE,
    Rule,
    Statement,
    Theory,
    conjunction,
    predicate_of,
    under,
)
from susptype.proofs.logic.kinds import kinds_of
from susptype.reduce.conversion import normalize
from susptype.reduce.values import WILDCARD
from susptype.support.limits import MAX_CLAUSE_DEPTH, MAX_PROOF_TERM
from susptype.syntax.node import GRAFTABLE
from susptype.syntax.shapes import spine
from susptype.syntax.terms import Const, Index, Lam, Meta, Term
from susptype.syntax.walk import constants_of

_BINARY = {",": AND, "&": AND, ";": OR}
_TESTS = {head.strip(): head for head in (EQUALS, IS, *COMPARISONS)}


class _Illogical(Exception):
    """Its argument names what has no logical reading."""


def _opaque(what: object, goal: Expr = TRUE) -> Expr:
    return (OPAQUE, (goal, leaf(f" {what}")))


class _Formulas:
    """Translates the parts of one clause or theorem."""

    def __init__(self, program: Program) -> None:
        self._builtin = program.builtin
        self._numbers = count()
        #: Each meta variable's variable, and the name that each abstraction gives to its own.
        self.metas: dict[str, Var] = {}
        self._hints: dict[Expr, str] = {}
        self._wildcards: set[str] = set()

    def variable(self, name: str, role: Role = Role.UNIVERSAL) -> Var:
        return Var(next(self._numbers), name, role)

    def _note_wildcard(self, name: str, scope: Sequence[Var]) -> None:
        """The engine makes a new unknown each time that it meets one of Elpi's wildcards.

        So a wildcard is like a variable only where it is met once: not under a binder, not in an
        assumption, and not where reduction has made a copy of it.
        """
        if any(variable.role is Role.LOCAL for variable in scope):
            raise _Illogical("one of Elpi's wildcards, under a binder")
        if name in self._wildcards:
            raise _Illogical("one of Elpi's wildcards, which reduction has copied")
        self._wildcards.add(name)

    def term(self, term: Term, scope: Sequence[Var], depth: int = 0) -> Expr:
        if depth > MAX_CLAUSE_DEPTH:
            raise _Illogical(f"a term that is nested more than {MAX_CLAUSE_DEPTH} deep")
        if term.size > MAX_PROOF_TERM // 2:
            raise _Illogical(f"a term of more than {MAX_PROOF_TERM // 2:,} nodes")
        head, args = spine(term)
        if isinstance(head, Lam) and not args:
            name = self.variable("x", Role.LOCAL)
            function = abstract([name], self.term(head.body, [*scope, name], depth + 1))
            self._hints[function] = head.name or "X"
            return function
        symbol: str | Var
        if isinstance(head, Index):
            symbol = scope[-head.index]
        elif isinstance(head, Meta) and not head.flags & GRAFTABLE:
            if head.name.startswith(WILDCARD):
                self._note_wildcard(head.name, scope)
            if head.name not in self.metas:
                self.metas[head.name] = self.variable(head.name)
            symbol = self.metas[head.name]
        elif isinstance(head, Const) and not head.name.startswith(" "):
            symbol = head.name
        else:
            raise _Illogical("a term that λProlog cannot spell")
        return (symbol, tuple([self.term(arg, scope, depth + 1) for arg in args]))

    def formula(self, term: Term, scope: Sequence[Var]) -> Expr:
        try:
            return self._goal(self.term(term, scope))
        except _Illogical as error:
            return _opaque(error)

    def conditions(self, term: Term, scope: Sequence[Var]) -> list[Expr]:
        """The conjuncts of a goal. One that has no translation takes no other with it."""
        return [self.formula(part, scope) for part in conjuncts_of(term)]

    def _does(self, formula: Expr) -> str:
        return self._builtin.get(formula[0], "") if isinstance(formula[0], str) else ""

    def _goal(self, goal: Expr) -> Expr:
        does, args = self._does(goal), goal[1]
        if not does:
            return goal if predicate_of(goal) else _opaque("a goal that is a variable", goal)
        if does in _BINARY:
            return (_BINARY[does], tuple(map(self._goal, args)))
        if does in _TESTS:
            return (_TESTS[does], args[-2:])
        if does in ("pi", "sigma"):
            name = self.variable("x", Role.LOCAL)
            body = abstract([name], self._goal(apply(args[-1], [leaf(name)])))
            hint = leaf(" " + self._hints.get(args[-1], "X"))
            return (PI, (body,)) if does == "pi" else (SIGMA, (body, hint))
        if does in ("=>", ":-"):
            assumed, conclusion = args if does == "=>" else args[::-1]
            if any(variable.name.startswith(WILDCARD) for variable in variables(assumed)):
                return _opaque("one of Elpi's wildcards, in an assumption")
            try:
                clauses = self._clauses(assumed)
            except _Illogical as error:
                return _opaque(error, goal)
            return under((), clauses, self._goal(conclusion))
        if does == "not":
            return (NOT, (self._goal(args[0]),))
        if does == "solve":
            return self._goal(args[0])
        if does in ("true", "fail"):
            return TRUE if does == "true" else FAIL
        return _opaque("a cut" if does == "!" else f"`{does}`", goal)

    def _clauses(self, formula: Expr) -> list[Expr]:
        does, args = self._does(formula), formula[1]
        if does in (",", "&"):
            return [clause for part in args for clause in self._clauses(part)]
        if does in ("=>", ":-"):
            condition, head = args if does == "=>" else args[::-1]
            return [(IF, (self._goal(condition), clause)) for clause in self._clauses(head)]
        if does == "pi":
            name = self.variable("x", Role.LOCAL)
            inner = self._clauses(apply(args[-1], [leaf(name)]))
            return [(PI, (abstract([name], clause),)) for clause in inner]
        if does or not predicate_of(formula):
            raise _Illogical("an assumption whose head is a variable")
        return [formula]


def _anything(clause: Clause, why: object) -> Rule:
    """A rule that derives all that `clause` might."""
    args = tuple(Var(number, "X", Role.UNIVERSAL) for number in range(len(clause.keys)))
    return Rule(args, (clause.predicate, tuple(map(leaf, args))), _opaque(why), clause.location)


def _rule(program: Program, clause: Clause) -> Rule:
    formulas = _Formulas(program)
    names = [*clause.names, *["X"] * clause.variables][: clause.variables]
    scope = [formulas.variable(name) for name in names]
    try:
        head = formulas.term(clause.head, scope)
    except _Illogical as error:
        return _anything(clause, error)
    body = [
        condition
        for goal, visible in clause.conditions
        for condition in formulas.conditions(goal, scope[:visible])
    ]
    if not all(name.startswith(WILDCARD) for name in formulas.metas):
        return _anything(clause, "a variable that its clause does not bind")
    return Rule((*scope, *formulas.metas.values()), head, conjunction(body), clause.location)


def _quantified(head: str, names: Sequence[str], formulas: _Formulas, formula: Expr) -> Expr:
    for name in reversed(names):
        if name in formulas.metas:
            formula = (head, (abstract([formulas.metas[name]], formula), leaf(f" {name}")))
    return formula


def _statement(program: Program, theorem: Theorem) -> Statement:
    """The theorem says which variables are existential. All others are universal, types too."""
    formulas = _Formulas(program)

    def formula(goal: Term) -> Expr:
        return formulas.formula(program.types.goal(normalize(goal)), [])

    premises = []
    if theorem.given is not NO_PREMISES:
        premises += formulas.conditions(program.types.goal(normalize(theorem.given)), [])
    for implication in theorem.implications:
        given, then = formula(implication.given), formula(implication.then)
        then = _quantified(SIGMA, implication.existential, formulas, then)
        premises.append(
            _quantified(FORALL, implication.universal, formulas, (IMPLIES, (given, then)))
        )
    conclusion = _quantified(SIGMA, theorem.existential, formulas, formula(theorem.then))
    universal = variables(*premises, conclusion)
    return Statement(theorem.name, tuple(universal), tuple(premises or [TRUE]), conclusion)


def goal_of(program: Program, goal: Term) -> Expr:
    """A goal whose variables are all existential."""
    formulas = _Formulas(program)
    formula = conjunction(formulas.conditions(program.runnable(normalize(goal)), []))
    return substitute(
        formula, {v: leaf(v._replace(role=Role.UNKNOWN)) for v in formulas.metas.values()}
    )


def translate(program: Program, theorems: Sequence[Theorem]) -> tuple[Theory, list[Statement]]:
    """The theorems' statements, and the rules of every predicate that they can reach."""
    rules: dict[str, list[Rule]] = {}
    todo = constants_of(goal for theorem in theorems for goal in theorem.goals)
    while todo:
        predicate = todo.pop()
        own = program.index.of(predicate)
        rules[predicate] = [_rule(program, clause) for clause in own]
        for library in program.imported.values():
            why = "a clause that is imported, and not accumulated"
            rules[predicate] += [_anything(clause, why) for clause in library.of(predicate)]
        todo |= constants_of(term for clause in own for term in clause.terms()) - rules.keys()
    statements = [_statement(program, theorem) for theorem in theorems]
    matching = (predicate for predicate, inputs in program.modes.items() if any(inputs))
    kinds = partial(kinds_of, program)
    theory = Theory(dict(sorted(rules.items())), statements, program.builtin, kinds, matching)
    return theory, statements
