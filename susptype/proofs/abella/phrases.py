"""Terms and formulas in Abella's notation, with the types that Abella cannot infer."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from susptype.proofs.abella.goals import Clause, in_patterns, unwrapped
from susptype.proofs.abella.notation import Notation, bare, capital, quantified
from susptype.proofs.kernel.terms import (
    LAMBDA,
    Expr,
    Role,
    Var,
    abstract,
    apply,
    leaf,
    raised,
    variables,
)
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    EQUALS,
    FAIL,
    IF,
    OR,
    PI,
    SIGMA,
    TRUE,
    conjuncts,
    disjuncts,
    hint_of,
    is_implication,
    own_names,
    predicate_of,
    sides_of,
)
from susptype.support.errors import Unsupported
from susptype.syntax.types import Arrow, Type, TypeCon
from susptype.syntax.walk import type_variables
from susptype.typing.solver import Hole, Namer, Solver, holes, instantiate

Names = Mapping[Var, str]
FORMULA = TypeCon("o")


class Untyped(Unsupported):
    """Abella could not infer the types in a phrase."""


@dataclass
class Opening:
    """What Abella's `case` makes of a formula, as far as the disjunctions and implications in it.

    In each list of names, None stands for one that Abella does not have.
    """

    #: The names of the existential variables.
    binders: list[str | None] = field(default_factory=list)
    #: For each disjunction, what `case` makes of its sides.
    disjunctions: list[list[Opening]] = field(default_factory=list)
    #: For each implication, what `case` makes of its premise, and there, the names of its `own`.
    implications: list[Opening] = field(default_factory=list)
    own: list[str | None] = field(default_factory=list)
    #: For a premise that an induction is on, the names of its binders.
    nablas: list[str | None] = field(default_factory=list)


class _Site(NamedTuple):
    """A binder or a constant whose type Abella infers. `typed` is a template for it with a type."""

    plain: str
    typed: str
    type: Type


class Phrase:
    """One text, which Abella types apart from any other. It knows the types of the `variables`.

    The methods give drafts, in which `#N` stands for a site. One of the last three finishes them.
    """

    def __init__(self, notation: Notation, variables: Names, nominals: Names | None = None) -> None:
        self._notation, self._goals, self._solver = notation, notation.goals, Solver(Namer())
        self._variables, self._nominals = variables, nominals or {}
        self._bound: dict[Var, str] = {}
        self._depth = 0
        self._types: dict[Var, Type] = {}
        self._sites: list[_Site] = []
        #: The type of each constant where it was last written.
        self._constants: dict[str, Type] = {}
        #: The types that Abella knows before it reads the text.
        self._known = [self.type_of(variable) for variable in variables]

    def type_of(self, variable: Var) -> Type:
        return self._types.setdefault(variable, Hole())

    def _site(self, plain: str, type_: Type, typed: str = "") -> str:
        self._sites.append(_Site(plain, typed or f"({plain} : {{}})", type_))
        return f"#{len(self._sites) - 1}"

    def require(self, found: Type, expected: Type) -> None:
        if not self._solver.attempt(found, expected):
            raise Untyped("the proof has a term whose type Abella could not infer")

    def _abstraction(self, function: Expr, domain: Type, result: Type, name: Var) -> str:
        self._depth += 1
        text = self._bound[name] = f"x{self._depth}"
        self.require(self.type_of(name), domain)
        binder = self._site(text, domain, f"{text}:({{}})")
        body = self.term(apply(function, [leaf(name)]), result)
        self._depth -= 1
        return f"{binder}\\ {body}"

    def _head(self, head: str | int | Var) -> tuple[str, Type]:
        if isinstance(head, Var):
            type_ = self.type_of(head)
            if name := self._bound.get(head) or self._variables.get(head):
                return name, type_
            if head in self._variables:
                raise Unsupported("the proof has a variable that only Abella's unifier could name")
            # A variable that nothing has settled may be any constant.
            return self._site(self._nominals.get(head) or f"n{1000 + head.number}", type_), type_
        if head == TRUE[0]:  # it stands for any term in the use of an assumed clause
            return self._site("n999", type_ := Hole()), type_
        scheme = self._notation.type_of(str(head))
        name, type_ = self._notation.constant(str(head)), instantiate(scheme, {})
        self._constants[str(head)] = type_
        return name if type_ is scheme or name == "::" else self._site(name, type_), type_

    def argument(self, term: Expr, type_: Type) -> str:
        return f"({self.term(term, type_)})" if term[1] else self.term(term, type_)

    def term(self, term: Expr, type_: Type = FORMULA) -> str:
        """A term, or a condition or an assumption as `Goals` gives it."""
        head, args = term
        if head == PI:
            return "pi " + self._abstraction(args[0], Hole(), FORMULA, self._goals.name())
        if head == LAMBDA:
            domain, result = Hole(), Hole()
            self.require(Arrow(domain, result), type_)
            return self._abstraction(term, domain, result, self._goals.name())
        if head in (ASSUME, IF):
            sides = [*conjuncts(args[0]), args[1]]
            return " => ".join([self.argument(side, FORMULA) for side in sides])
        function, own = self._head(head)
        texts = []
        for arg in args:
            domain, result = Hole(), Hole()
            self.require(own, Arrow(domain, result))
            texts.append(self.argument(arg, domain))
            own = result
        self.require(own, type_)
        if function != "::":
            return " ".join([function, *texts])
        if len(texts) != 2:
            raise Unsupported("Abella has no `::` without its two arguments")
        return " :: ".join(texts)

    def value(self, term: Expr, is_expected: bool = True) -> str:
        """A term in a tactic. If it `is_expected`, Abella knows its type."""
        type_ = Hole()
        self._known += [type_] if is_expected else []
        return self.argument(term, type_)

    def bind(self, variable: Var) -> str:
        """The binder of a quantifier. The rest of the phrase has `variable` under this new name."""
        is_name = variable.role is Role.LOCAL
        text = self._notation.fresh("y") if is_name else self._notation.variable(variable.name)
        self._bound[variable] = text
        return self._site(text, self.type_of(variable))

    def name_of(self, variable: Var) -> str:
        return self._bound[variable]

    def equation(self, left: Expr, right: Expr) -> str:
        type_ = Hole()
        return f"{self.argument(left, type_)} = {self.argument(right, type_)}"

    def tag(self, name: str, types: Sequence[Type], args: Sequence[Expr]) -> str:
        """One of the script's own constants, which takes arguments of these `types`."""
        return " ".join([name, *map(self.argument, args, types)])

    def type_of_predicate(self, goal: Expr, predicate: str) -> Type:
        """That of the atom with which `goal` ends."""
        self.term(goal)
        return self._constants[predicate]

    def settled(self, type_: Type) -> Type | None:
        """`type_`, unless it has a variable or a part that the phrase leaves open."""
        found = None if holes(type_) else self._solver.resolve(type_)
        return None if found is None or type_variables(found) else found

    def judgment(self, goal: Expr, context: Sequence[str]) -> str:
        if context:
            return f"{{{', '.join(context)} |- {self.term(goal)}}}"
        return f"{{{self.term(goal)}}}"

    def formula(
        self,
        formula: Expr,
        context: Sequence[str],
        opening: Opening,
        bound: tuple[Var, ...] = (),
        assumed: tuple[Expr, ...] = (),
    ) -> str:
        """A formula of the reasoning logic, for which this fills in `opening`.

        Each `pi` and each assumption moves inwards, as far as the atoms.
        """
        head, args = formula
        if head == AND:
            texts = [self.formula(side, context, opening, bound, assumed) for side in args]
            return "(" + " /\\ ".join(texts) + ")"
        if head == OR:
            opening.disjunctions.append([])
            texts = []
            for side in disjuncts(formula):
                opening.disjunctions[-1].append(own := Opening([], []))
                text = self.formula(side, context, own, bound, assumed)
                # Abella would split a disjunction that is a side together with the outer one.
                texts.append(f"({text} /\\ true)" if unwrapped(side)[1][0] == OR else text)
            return "(" + " \\/ ".join(texts) + ")"
        if is_implication(formula):
            return self._implication(formula, context, opening)
        if head == PI:
            name = self._goals.name()
            body = apply(args[0], [leaf(name)])
            return self.formula(body, context, opening, (*bound, name), assumed)
        if head == SIGMA:
            new = self._goals.name(Role.UNIVERSAL, hint_of(formula))
            body = apply(args[0], [raised(new, bound)])
            if new not in variables(body):  # Abella could not infer its type
                opening.binders.append(None)
                return self.formula(body, context, opening, bound, assumed)
            binder = self.bind(new)
            opening.binders.append(self.name_of(new))
            self._raise(new, bound)
            return f"(exists {binder}, {self.formula(body, context, opening, bound, assumed)})"
        if head == ASSUME:
            return self.formula(args[1], context, opening, bound, (*assumed, args[0]))
        if head == EQUALS:
            used = [name for name in bound if name in variables(*args)]
            return self.equation(*(abstract(used, side) for side in args))
        if not predicate_of(formula):
            return "false" if formula == FAIL else "true"
        return self.judgment(self._goals.condition(bound, assumed, formula), context)

    def _bind_used(self, own: Sequence[Var], names: list[str | None], *terms: Expr) -> list[str]:
        """The binders of those of `own` that occur in `terms`. `names` gains the names of all."""
        binders = [self.bind(variable) for variable in own if variable in variables(*terms)]
        names += map(self._bound.get, own)
        return binders

    def _implication(self, formula: Expr, context: Sequence[str], opening: Opening) -> str:
        own = [self._goals.name(Role.UNIVERSAL, name) for name in own_names(formula)]
        premise, conclusion = sides_of(formula, map(leaf, own))
        opening.implications.append(inner := Opening())
        binders = self._bind_used(own, inner.own, premise, conclusion)
        texts = self.formula(premise, context, inner), self.formula(conclusion, context, Opening())
        return f"({quantified('forall', binders, ' -> '.join(texts))})"

    def under_nabla(
        self, premise: Expr, context: Sequence[str], opening: Opening, binders: list[str]
    ) -> str:
        """An atom under binders and assumptions. `binders` gains its names, for a `nabla`."""
        names, assumed = [], []
        while premise[0] in (PI, ASSUME):
            *clause, premise = premise[1]
            assumed += clause
            if not clause:
                names.append(self._goals.name())
                premise = apply(premise, [leaf(names[-1])])
        goal = self._goals.condition((), assumed, premise)
        binders += self._bind_used(names, opening.nablas, goal)
        return self.judgment(goal, context)

    def _raise(self, variable: Var, bound: Sequence[Var]) -> None:
        type_: Type = Hole()
        for name in reversed(bound):
            type_ = Arrow(self.type_of(name), type_)
        self.require(self.type_of(variable), type_)

    def _open_sites(self) -> list[int]:
        known = holes(*self._known)
        return [
            number
            for number, site in enumerate(self._sites)
            if any(all(hole is not other for other in known) for hole in holes(site.type))
        ]

    def _met(self) -> dict[Type, None]:
        """The types of all the variables. Each part that is open becomes a type variable."""
        return dict.fromkeys(map(self._solver.resolve, self._types.values()))

    def _filled(self, draft: str, typed: Sequence[int], parameters: dict[str, str]) -> str:
        def text(mark: re.Match[str]) -> str:
            site = self._sites[int(mark[1])]
            if int(mark[1]) not in typed:
                return site.plain
            type_ = self._solver.resolve(site.type)
            return site.typed.format(self._notation.type(type_, parameters))

        settled = map(self.settled, self._types.values())
        self._notation.met |= {type_: None for type_ in settled if type_ is not None}
        return bare(re.sub(r"#(\d+)", text, draft))

    def finished(self, draft: str, hints: Sequence[Expr] = ()) -> str:
        """The text for a tactic. The atoms in `hints` may settle types that it leaves open."""
        typed = self._open_sites()
        for hint in hints:
            self.term(hint)
        if holes(*(self._sites[number].type for number in typed)):
            raise Untyped("the proof has a term whose type Abella could not infer")
        return self._filled(draft, typed, {})

    def plain(self, draft: str) -> str:
        """The text for a definition, whose declared type settles all others."""
        return self._filled(draft, [], {})

    def clause(self, head: Expr, conditions: Sequence[Expr]) -> str:
        draft = self.term(head)
        self._known = [site.type for site in self._sites[:1] if draft.startswith("#")]
        if conditions:
            draft += " :- " + ", ".join([self.argument(goal, FORMULA) for goal in conditions])
        for variable in variables(head, *conditions):
            self._site("", self.type_of(variable))
        if self._open_sites():
            raise Unsupported("a clause has a type that its head leaves open")
        self._notation.met_in_clauses |= self._met()
        return self.plain(draft)

    def statement(self, draft: str, first: Sequence[str]) -> tuple[str, list[str], bool]:
        """The text under its quantifier, which binds the names in `first` too.

        Each type that is open becomes a parameter. Also gives the parameters, and whether the types
        of the variables have them all.
        """
        is_inferred = not self._open_sites()
        parameters: dict[str, str] = {}
        binders = [self._site(name, self.type_of(old)) for old, name in self._variables.items()]
        draft = quantified("forall", [*first, *binders], draft)
        typed = [number for number, site in enumerate(self._sites) if holes(site.type)]
        text = self._filled(draft, typed, parameters)
        self._notation.met |= self._met()
        return text, list(parameters.values()), is_inferred


def unmatched_names(clause: Clause) -> dict[Var, str]:
    """The names of those of a rule's own variables that matching its head does not settle."""
    own = [v for v in clause.variables if v.number >= 0 and v not in in_patterns([clause.head])]
    return {variable: f"{capital(variable.name)}_k{variable.number}_" for variable in own}


def clause_text(notation: Notation, clause: Clause) -> str:
    names = {old: f"{capital(old.name)}_v{n}" for n, old in enumerate(clause.variables, 1)}
    return Phrase(notation, names | unmatched_names(clause)).clause(*clause) + "."
