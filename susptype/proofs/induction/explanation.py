"""A proof in words, case by case."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from susptype.judgments.phrases import Phrase, Reference, indented, joined, listed, phrase
from susptype.judgments.type_passing import TYPE_PREFIX
from susptype.proofs.induction.applying import Source, Use
from susptype.proofs.induction.attempts import lemmas_of, used_by
from susptype.proofs.induction.lemma_lines import LemmaLines
from susptype.proofs.induction.prover import Prover
from susptype.proofs.induction.wording import Wording
from susptype.proofs.kernel.derivations import Goal, left_to_show
from susptype.proofs.kernel.sequents import Case, InBlock, Local, Sequent, before_start, cases
from susptype.proofs.kernel.terms import Var, leaf, variables
from susptype.proofs.kernel.theory import (
    ENTRY,
    OR,
    Claim,
    Rule,
    Statement,
    Theory,
    predicate_of,
    sides_of,
)
from susptype.proofs.kernel.trees import (
    Absurd,
    Apply,
    By,
    Decide,
    Derivation,
    Destruct,
    Detach,
    Done,
    Have,
    Member,
    Part,
    Proof,
    Rank,
    Same,
    Split,
    Start,
    Step,
    Strengthen,
    derivations_in,
)

_OF_DERIVATIONS = ", which holds of derivations, although `query` may not find them"


def _part(statement: Statement, part: Part, words: Wording) -> str:
    if isinstance(part, Rank):
        return "the order of the statements"
    if isinstance(part, Var):
        return phrase("the term {}", words.quoted(leaf(part)))
    return phrase("the derivation of {}", words.quoted(statement.premises[part]))


class _Explainer:
    """`names` says how to cite each claim that the proof of `member` uses."""

    def __init__(self, theory: Theory, member: Member, names: Mapping[Claim, str]) -> None:
        self._theory, self._claim, self._member, self._names = theory, member.claim, member, names

    def lines(self, companions: Mapping[Claim, str], words: Wording) -> Iterator[str]:
        statement, proof = self._claim.statement, self._member.proof
        words.statement(statement)  # its variables have the first choice of names
        if self._claim.world:
            yield "We show this under any number of assumptions of these forms:"
            yield from indented(map(words.block, self._claim.world))
        if set(companions) & set(used_by(proof)):
            parts = [_part(statement, part, words) for part in self._member.measure]
            others = [name for claim, name in companions.items() if claim != self._claim]
            together = phrase(", together with {}", listed(others)) if others else ""
            yield phrase("By induction on {}{}.", joined(", and then on ", parts), together)
        yield from self._proof(before_start(self._claim), proof, words)

    def _proof(self, sequent: Sequent, proof: Proof, words: Wording) -> Iterator[str]:
        while True:
            step = proof.step
            found = cases(self._theory, self._claim, sequent, step, proof.fresh)
            if isinstance(step, Done | Absurd):
                yield self._last(sequent, step, words)
            elif isinstance(step, Have):
                yield phrase("We first show that `{}`.", words.formula(step.formula))
                if len(found) == 1:
                    yield "  Its premise cannot hold."
                else:
                    yield from indented(
                        self._case(sequent, found[0], proof.cases[0], words.branch())
                    )
                yield "So we have:"
                yield from indented(self._news(sequent, found[-1], words))
                sequent, proof = found[-1].sequent, proof.cases[-1]
                continue
            elif not found:
                yield phrase("{}, this case cannot arise.", self._lead(sequent, step, words))
            elif len(found) == 1:
                yield self._only(sequent, step, found[0], words)
                yield from indented(self._news(sequent, found[0], words))
                sequent, proof = found[0].sequent, proof.cases[0]
                continue
            else:
                yield Phrase(self._lead(sequent, step, words), f", there are {len(found)} cases.")
                for case, rest in zip(found, proof.cases, strict=True):
                    own = words.branch()
                    yield phrase("Case of {}:", self._source(step, case, own))
                    yield from indented(self._case(sequent, case, rest, own))
            return

    def _case(self, before: Sequent, case: Case, proof: Proof, words: Wording) -> Iterator[str]:
        yield from indented(self._news(before, case, words))
        yield from self._proof(case.sequent, proof, words)

    def _last(self, sequent: Sequent, step: Done | Absurd, words: Wording) -> str:
        if isinstance(step, Done):
            reasons = self._reasons(sequent, [(Goal(sequent.goal), step.derivation)], words)
            if not reasons:
                return "The goal holds as it stands."
            return phrase("The goal follows {}.", reasons)
        denied = Goal(sequent.hypotheses[step.hypothesis].formula[1][0])
        reasons = self._reasons(sequent, [(denied, step.derivation)], words)
        label = words.label(step.hypothesis)
        if not reasons:
            return phrase("What {} denies is evident.", label)
        return phrase("What {} denies follows {}.", label, reasons)

    def _only(self, sequent: Sequent, step: Step, case: Case, words: Wording) -> str:
        if isinstance(step, Start) and not case.sequent.hypotheses:
            return "At first:"
        lead = self._lead(sequent, step, words)
        if case.source is None or isinstance(case.source, int):
            return phrase("{}:", lead)
        if isinstance(case.source, Rule):
            return phrase("{}, only {} fits:", lead, words.rule(case.source.location))
        return phrase("{}, only {} fits:", lead, self._source(step, case, words))

    def _lead(self, sequent: Sequent, step: Step, words: Wording) -> str:
        if isinstance(step, Split):
            label = words.label(step.hypothesis)
            is_atom = sequent.hypotheses[step.hypothesis].formula[0] != OR
            return phrase("By inversion of {}" if is_atom else "By {}", label)
        if isinstance(step, Same):
            if sequent.hypotheses[step.first].formula[0] == ENTRY:
                return "Since the assumptions about one name are made only once"
            return phrase("Since {} must agree", listed([words.label(number) for number in step]))
        if isinstance(step, Decide):
            return phrase("As {} holds or does not", words.quoted(step.formula))
        if isinstance(step, Destruct):
            return phrase("By the form of {}", words.quoted(leaf(step.variable)))
        if isinstance(step, Strengthen):
            function, number = words.quoted(leaf(step.variable)), str(step.position + 1)
            return phrase(
                "Since the result of {} has no place for its argument {}", function, number
            )
        name: str
        if isinstance(step, Detach):
            premise = sides_of(sequent.hypotheses[step.hypothesis].formula, step.values)[0]
            name, goals = words.label(step.hypothesis), [Goal(premise)]
        elif isinstance(step, Apply):
            name, goals = self._names[step.claim], Use(Source(step.claim), step).goals()
            goals = [*goals[len(step.premises) :], *goals[: len(step.premises)]]
        else:
            return "By the premises"
        reasons = self._reasons(sequent, list(zip(goals, derivations_in(step), strict=True)), words)
        if not reasons:
            return phrase("By {}", name)
        return phrase("By {}, whose premises follow {}", name, reasons)

    def _source(self, step: Step, case: Case, words: Wording) -> str:
        source = case.source
        if isinstance(source, Rule):
            return words.rule(source.location, is_case=True)
        if isinstance(source, InBlock | Local):
            return "an assumption" if isinstance(source, InBlock) else "its own assumption"
        if isinstance(source, str):
            return f"the constructor `{source}`"
        if isinstance(step, Decide):
            return "its negation" if source else "its holding"
        return f"alternative {(source or 0) + 1}"

    def _news(self, before: Sequent, case: Case, words: Wording) -> Iterator[str]:
        old = [before.goal, *(known.formula for known in before.hypotheses.values())]
        is_first = not before.hypotheses and case.source is None
        for variable in () if is_first else variables(*old):
            if variable in case.solution.bindings and not variable.name.startswith(TYPE_PREFIX):
                yield words.equation(leaf(variable), case.solution.of(leaf(variable)))
        for number, known in case.sequent.hypotheses.items():
            if number not in before.hypotheses and known.formula[0] != ENTRY:
                yield words.hypothesis(known)
        for equation in case.sequent.equations:
            if equation not in before.equations:
                yield words.equation(*equation)
        if case.sequent.goal != before.goal or is_first:
            yield phrase("To show: {}", words.show(case.sequent.goal))

    def _reasons(
        self, sequent: Sequent, todo: list[tuple[Goal, Derivation]], words: Wording
    ) -> str:
        known, rules = [], []
        while todo:
            goal, last = todo.pop(0)
            if last.by is By.RULE:
                rule = self._theory.rules[predicate_of(goal.formula)][last.choice]
                rules.append(words.rule(rule.location))
            elif last.by is By.HYPOTHESIS:
                terms = [words.quoted(t) for t in last.terms if t[0] not in goal.names or t[1]]
                label = words.label(last.choice)
                known.append(phrase("{} at {}", label, listed(terms)) if terms else label)
            needs = left_to_show(self._theory, sequent, goal, last)
            todo[:0] = zip(needs, last.parts, strict=True)
        parts = (("from {}", known), ("by {}", rules))
        return joined(", ", (phrase(template, listed(items)) for template, items in parts if items))


def explanation_of(
    prover: Prover, claim: Claim, words: Callable[[], Wording], guesses: LemmaLines
) -> list[str]:
    """The proof of `claim`, after those of the guessed lemmas that it rests on."""
    lemmas = [
        lemma for lemma in lemmas_of(prover.proofs[claim].proof, prover.proofs) if lemma != claim
    ]
    guessed = [lemma for lemma in lemmas if not lemma.statement.name]
    called = {
        lemma: guesses.name_of(lemma.statement, claim.statement.name) for lemma in (claim, *lemmas)
    }
    names: dict[Claim, str] = {
        lemma: Phrase(Reference(f"`{name}`", name)) for lemma, name in called.items()
    }

    def lines(own: Claim) -> Iterator[str]:
        group = {m.claim: names[m.claim] for m in prover.groups[own] if m.claim in names}
        cited = {c: phrase("the induction hypothesis for {}", name) for c, name in group.items()}
        cited[own] = Phrase(Reference("the induction hypothesis", called[own]))
        return _Explainer(prover.theory, prover.proofs[own], names | cited).lines(group, words())

    found: list[str] = []
    for lemma in guessed:
        caveat = "" if guesses.can_be_stated(lemma.statement) else _OF_DERIVATIONS
        name = Reference(names[lemma], called[lemma], is_origin=True)
        found.append(phrase("First, {}{}: {}", name, caveat, words().statement(lemma.statement)))
        found += indented(lines(lemma))
    return [*found, *lines(claim)]


def is_vacuous(proof: Proof) -> bool:
    """Whether every case is closed by a contradiction."""
    return not any(isinstance(step, Done) for step in proof.steps())
