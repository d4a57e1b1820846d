"""The signature, the module and the script that replay some theorems."""

from __future__ import annotations

from collections.abc import Mapping

from susptype.judgments.program import Program
from susptype.proofs.abella.notation import Notation, Spelling
from susptype.proofs.abella.phrases import Opening, Phrase
from susptype.proofs.abella.strengthening import Strengthening
from susptype.proofs.abella.tactics import Heading, Setting, Tactics, rule_names, statement_names
from susptype.proofs.abella.worlds import World, Worlds
from susptype.proofs.induction.explanation import lemmas_of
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
)
from susptype.proofs.kernel.trees import Proof, Same
from susptype.support.errors import Unsupported

_LEFT_OUT = frozenset([NOT, OPAQUE, IS, *COMPARISONS])
_RELAXED = """\
% Cuts, negations and arithmetic are left out of these clauses. That only lets the premises of the
% theorems hold more often, since no conclusion depends on them."""
_FORGOTTEN = """\
% Here and in the theorems, an assumption is left out where the goal under it cannot reach its
% predicate. That changes nothing of what can be derived."""


class _Export:
    def __init__(self, program: Program, theory: Theory, proofs: Mapping[Claim, Proof]) -> None:
        self._theory, self._proofs = theory, proofs
        self.notation, self._spelling = Notation(program, theory), Spelling({})
        self.script: list[str] = []
        steps = (step for proof in proofs.values() for step in proof.steps())
        self._worlds = Worlds(self.notation, self.script, any(isinstance(s, Same) for s in steps))
        strengthening = Strengthening(theory, self.notation, self._worlds, self.script)
        self._setting = Setting(theory, self.notation, self._worlds, strengthening, self.lemma)
        self._stated: dict[tuple[Claim, World], Heading] = {}

    def _heading(self, name: str, claim: Claim, world: World) -> Heading:
        statement, phrase = claim.statement, Phrase(self.notation, statement_names(claim))
        base, texts = (["L"], [f"{self._worlds.name(world)} L"]) if world else ([], [])
        openings = [Opening([], []) for _ in statement.premises]
        for premise, opening in zip(statement.premises, openings, strict=True):
            texts.append(phrase.formula(premise, base, opening))
        texts.append(phrase.formula(statement.conclusion, base, Opening([], [])))
        text, parameters, is_inferred = phrase.statement(" -> ".join(texts), base)
        return Heading(name, parameters, is_inferred, text, openings)

    def lemma(self, claim: Claim, world: World) -> Heading:
        if (claim, world) not in self._stated:
            if self._theory.reach(claim.statement.conclusion) & _LEFT_OUT:
                raise Unsupported("a conclusion depends on `not` or on arithmetic")
            stem = claim.statement.name.replace(" ", "_") or "lemma"
            name = self._spelling(f"{stem}{'_open' if world else ''} {len(self._stated)}")
            heading = self._stated[claim, world] = self._heading(name, claim, world)
            tactics = Tactics(self._setting, claim, world)
            tactics.write(self._proofs[claim], heading)
            self.script.append("\n".join(tactics.lines))
        return self._stated[claim, world]

    def theorem(self, claim: Claim) -> None:
        """Whatever its world, it is stated at last without assumptions."""
        general = self.lemma(claim, claim.world)
        if claim.world:
            name = self._spelling(claim.statement.name.replace(" ", "_"))
            tactics = Tactics(self._setting, claim, frozenset())
            tactics.specialise(general, self._heading(name, claim, frozenset()))
            self.script.append("\n".join(tactics.lines))

    def clause(self, rule: Rule) -> str:
        try:
            conditions = self.notation.goals.conditions(rule.body)
            return Phrase(self.notation, rule_names(rule)).clause(rule.head, conditions) + "."
        except Unsupported as error:
            raise Unsupported(error.message, rule.location) from None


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
    clauses = [export.clause(rule) for rule in rules]
    for claim in claims:
        export.theorem(claim)
    notes = [_RELAXED] if reach & _LEFT_OUT else []
    if export.notation.goals.has_forgotten:
        notes.append(_FORGOTTEN)
    name = Spelling({})(name)
    return {
        f"{name}.sig": "\n".join([f"sig {name}.", *export.notation.declarations(), ""]),
        f"{name}.mod": "\n".join([f"module {name}.", *notes, *clauses, ""]),
        f"{name}.thm": "\n\n".join([f'Specification "{name}".', *export.script]) + "\n",
    }
