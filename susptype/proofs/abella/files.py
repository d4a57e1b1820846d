"""The signature, the module and the script that replay some theorems."""

from __future__ import annotations

from collections.abc import Mapping

from susptype.judgments.program import Program
from susptype.proofs.abella.notation import Notation, Spelling, kept
from susptype.proofs.abella.tactics import Setting, Tactics, rule_names, statement_names
from susptype.proofs.abella.worlds import World, Worlds
from susptype.proofs.induction.explanation import lemmas_of
from susptype.proofs.induction.wording import as_term
from susptype.proofs.kernel.terms import Expr
from susptype.proofs.kernel.theory import (
    COMPARISONS,
    IS,
    NOT,
    OPAQUE,
    Claim,
    Rule,
    Statement,
    Theory,
    conjunction,
)
from susptype.proofs.kernel.trees import Proof, Same
from susptype.support.errors import Unsupported
from susptype.syntax.shapes import split_arrows
from susptype.syntax.terms import Meta
from susptype.syntax.types import Type, TypeCon
from susptype.syntax.walk import nodes
from susptype.typing.problem import Problem

_LEFT_OUT = frozenset([NOT, OPAQUE, IS, *COMPARISONS])
_RELAXED = """\
% Cuts, negations and arithmetic are left out of these clauses. That only lets the premises of the
% theorems hold more often, since no conclusion depends on them."""


class _Export:
    def __init__(self, program: Program, theory: Theory, proofs: Mapping[Claim, Proof]) -> None:
        self._program, self._theory, self._proofs = program, theory, proofs
        self.notation, self._spelling = Notation(program.builtin, program.signature), Spelling({})
        self.script: list[str] = []
        steps = (step for proof in proofs.values() for step in proof.steps())
        self._worlds = Worlds(self.notation, self.script, any(isinstance(s, Same) for s in steps))
        self._stated: dict[tuple[Claim, World], str] = {}

    def _heading(
        self, name: str, claim: Claim, world: World
    ) -> tuple[str, list[list[str]], list[str]]:
        """The statement, the names of each premise's existentials, and the premises."""
        statement, names, base = claim.statement, statement_names(claim), ["L"] * bool(world)
        binders: list[list[str]] = [[] for _ in statement.premises]
        premises = [
            self.notation.formula(premise, names, base, own)
            for premise, own in zip(statement.premises, binders, strict=True)
        ]
        variables: dict[str, str] = {}
        types = {n: self.notation.type(t, variables) for n, t in self._types(claim).items()}
        bound = base + [f"({n} : {types[n]})" if variables else n for n in names.values()]
        texts = [f"{self._worlds.name(world)} L"] if world else []
        texts += (premise if premise[0] == "{" else f"({premise})" for premise in premises)
        texts.append(self.notation.formula(statement.conclusion, names, base))
        name += f"[{', '.join(variables.values())}]" * bool(variables)
        quantifier = f"forall {' '.join(bound)}, " * bool(bound)
        return f"Theorem {name} : {quantifier}{' -> '.join(texts)}.", binders, premises

    def _types(self, claim: Claim) -> dict[str, Type]:
        whole = conjunction([*reversed(claim.statement.premises), claim.statement.conclusion])
        names = statement_names(claim)
        typing = Problem(
            as_term(whole, lambda v: Meta(names[v])), self._program.signature
        ).attempt()
        return dict(typing.assumptions.logical) if typing else {}

    def lemma(self, claim: Claim, world: World) -> str:
        if (claim, world) not in self._stated:
            if self._theory.reach(claim.statement.conclusion) & _LEFT_OUT:
                raise Unsupported("a conclusion depends on `not` or on arithmetic")
            stem = claim.statement.name.replace(" ", "_") or "lemma"
            name = self._spelling(f"{stem}{'_open' * bool(world)} {len(self._stated)}")
            self._stated[claim, world] = name
            tactics = Tactics(
                Setting(self._theory, self.notation, self._worlds, self.lemma), claim, world
            )
            heading, binders, premises = self._heading(name, claim, world)
            tactics.write(self._proofs[claim], binders, premises)
            self.script.append("\n".join([heading, *tactics.lines]))
        return self._stated[claim, world]

    def theorem(self, claim: Claim) -> None:
        """Whatever its world, it is stated at last without assumptions."""
        general = self.lemma(claim, claim.world)
        if claim.world:
            name = self._spelling(claim.statement.name.replace(" ", "_"))
            heading, _, premises = self._heading(name, claim, frozenset())
            own = " ".join(f"h{number}" for number in range(1, len(premises) + 1))
            empty = f"h0: assert 0 {self._worlds.name(claim.world)} nil. search."
            self.script.append(
                f"{heading}\nintros {own}. {empty} apply {general} to h0 {own}. search."
            )

    def clause(self, rule: Rule) -> str:
        names = rule_names(rule)
        try:
            conditions = [self.notation.argument(goal, names) for goal in kept(rule.body)]
        except Unsupported as error:
            raise Unsupported(error.message, rule.location) from None
        head = self.notation.term(rule.head, names)
        return f"{head} :- {', '.join(conditions)}." if conditions else f"{head}."

    def signature(self) -> list[str]:
        """The declarations of the constants that have been written."""
        signature, lines = self._program.signature, []
        for name, spelt in self.notation.constant.given.items():
            type_ = signature.type_of(name)
            if type_ is None or name in self._program.types.carried:
                what = (
                    "is local to another module"
                    if type_ is None
                    else "has types that matter when it runs"
                )
                raise Unsupported(f"`{name.partition(' ')[0]}` {what}")
            if any(part == TypeCon("o") for arg in split_arrows(type_)[0] for part in nodes(arg)):
                raise Unsupported(f"`{name}` takes a formula as an argument")
            lines.append(f"type {spelt} {self.notation.type(type_, {})}.")
        kinds = self.notation.kind.given.items()
        return [
            *(f"kind {new} {'type -> ' * signature.kinds[old]}type." for old, new in kinds),
            *lines,
        ]


def _formulas(statement: Statement) -> list[Expr]:
    return [*statement.premises, statement.conclusion]


def abella_files(
    program: Program, theory: Theory, proofs: Mapping[Claim, Proof], claims: list[Claim], name: str
) -> dict[str, str]:
    """The three files, by their names. Raises `Unsupported` for what Abella cannot express."""
    needed = [own for claim in claims for own in (*lemmas_of(proofs[claim], proofs), claim)]
    export = _Export(program, theory, {claim: proofs[claim] for claim in needed})
    formulas = [formula for claim in needed for formula in _formulas(claim.statement)]
    reach = theory.reach(*formulas)
    rules = [
        rule for predicate in theory.rules if predicate in reach for rule in theory.rules[predicate]
    ]
    clauses = [*[_RELAXED] * bool(reach & _LEFT_OUT), *map(export.clause, rules)]
    for claim in claims:
        export.theorem(claim)
    name = Spelling({})(name)
    return {
        f"{name}.sig": "\n".join([f"sig {name}.", *export.signature(), ""]),
        f"{name}.mod": "\n".join([f"module {name}.", *clauses, ""]),
        f"{name}.thm": "\n\n".join([f'Specification "{name}".', *export.script]) + "\n",
    }
