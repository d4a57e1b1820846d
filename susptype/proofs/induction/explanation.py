"""A proof in words, case by case."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping

from susptype.judgments.type_passing import TYPE_PREFIX
from susptype.proofs.induction.applying import Source, Use
from susptype.proofs.induction.attempts import lemmas_of, used_by
from susptype.proofs.induction.lemma_lines import LemmaLines
from susptype.proofs.induction.prover import Prover
from susptype.proofs.induction.wording import Wording, listed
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


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"  {line}" for line in lines)


def _part(statement: Statement, part: Part, words: Wording) -> str:
    if isinstance(part, Rank):
        return "the order of the statements"
    if isinstance(part, Var):
        return f"the term `{words.show(leaf(part))}`"
    return f"the derivation of `{words.show(statement.premises[part])}`"


class _Explainer:
    """`names` says how to cite each claim that the proof of `member` uses."""

    def __init__(self, theory: Theory, member: Member, names: Mapping[Claim, str]) -> None:
        self._theory, self._claim, self._member, self._names = theory, member.claim, member, names

    def lines(self, companions: Mapping[Claim, str], words: Wording) -> Iterator[str]:
        statement, proof = self._claim.statement, self._member.proof
        words.statement(statement)  # its variables have the first choice of names
        if self._claim.world:
            yield "We show this under any number of assumptions of these forms:"
            yield from _indented(map(words.block, self._claim.world))
        if set(companions) & set(used_by(proof)):
            parts = ", and then on ".join(_part(statement, p, words) for p in self._member.measure)
            others = [name for claim, name in companions.items() if claim != self._claim]
            together = f", together with {listed(others)}" if others else ""
            yield f"By induction on {parts}{together}."
        yield from self._proof(before_start(self._claim), proof, words)

    def _proof(self, sequent: Sequent, proof: Proof, words: Wording) -> Iterator[str]:
        while True:
            step = proof.step
            found = cases(self._theory, self._claim, sequent, step, proof.fresh)
            if isinstance(step, Done | Absurd):
                yield self._last(sequent, step, words)
            elif isinstance(step, Have):
                yield f"We first show that `{words.formula(step.formula)}`."
                if len(found) == 1:
                    yield "  Its premise cannot hold."
                else:
                    yield from _indented(
                        self._case(sequent, found[0], proof.cases[0], words.branch())
                    )
                yield "So we have:"
                yield from _indented(self._news(sequent, found[-1], words))
                sequent, proof = found[-1].sequent, proof.cases[-1]
                continue
            elif not found:
                yield f"{self._lead(sequent, step, words)}, this case cannot arise."
            elif len(found) == 1:
                yield self._only(sequent, step, found[0], words)
                yield from _indented(self._news(sequent, found[0], words))
                sequent, proof = found[0].sequent, proof.cases[0]
                continue
            else:
                yield f"{self._lead(sequent, step, words)}, there are {len(found)} cases."
                for case, rest in zip(found, proof.cases, strict=True):
                    own = words.branch()
                    yield f"Case of {self._source(step, case, own)}:"
                    yield from _indented(self._case(sequent, case, rest, own))
            return

    def _case(self, before: Sequent, case: Case, proof: Proof, words: Wording) -> Iterator[str]:
        yield from _indented(self._news(before, case, words))
        yield from self._proof(case.sequent, proof, words)

    def _last(self, sequent: Sequent, step: Done | Absurd, words: Wording) -> str:
        if isinstance(step, Done):
            reasons = self._reasons(sequent, [(Goal(sequent.goal), step.derivation)], words)
            return f"The goal follows {reasons}." if reasons else "The goal holds as it stands."
        denied = Goal(sequent.hypotheses[step.hypothesis].formula[1][0])
        reasons = self._reasons(sequent, [(denied, step.derivation)], words)
        label = words.labels[step.hypothesis]
        return (
            f"What {label} denies follows {reasons}."
            if reasons
            else f"What {label} denies is evident."
        )

    def _only(self, sequent: Sequent, step: Step, case: Case, words: Wording) -> str:
        if isinstance(step, Start) and not case.sequent.hypotheses:
            return "At first:"
        lead = self._lead(sequent, step, words)
        if case.source is None or isinstance(case.source, int):
            return f"{lead}:"
        return f"{lead}, only {self._source(step, case, words)} fits:"

    def _lead(self, sequent: Sequent, step: Step, words: Wording) -> str:
        if isinstance(step, Split):
            label = words.labels[step.hypothesis]
            is_atom = sequent.hypotheses[step.hypothesis].formula[0] != OR
            return f"By inversion of {label}" if is_atom else f"By {label}"
        if isinstance(step, Same):
            if sequent.hypotheses[step.first].formula[0] == ENTRY:
                return "Since the assumptions about one name are made only once"
            return f"Since {listed([words.labels[number] for number in step])} must agree"
        if isinstance(step, Decide):
            return f"As `{words.show(step.formula)}` holds or does not"
        if isinstance(step, Destruct):
            return f"By the form of `{words.show(leaf(step.variable))}`"
        if isinstance(step, Strengthen):
            name = words.show(leaf(step.variable))
            return f"Since the result of `{name}` has no place for its argument {step.position + 1}"
        if isinstance(step, Detach):
            premise = sides_of(sequent.hypotheses[step.hypothesis].formula, step.values)[0]
            name, goals = words.labels[step.hypothesis], [Goal(premise)]
        elif isinstance(step, Apply):
            name, goals = self._names[step.claim], Use(Source(step.claim), step).goals()
            goals = [*goals[len(step.premises) :], *goals[: len(step.premises)]]
        else:
            return "By the premises"
        reasons = self._reasons(sequent, list(zip(goals, derivations_in(step), strict=True)), words)
        return f"By {name}, whose premises follow {reasons}" if reasons else f"By {name}"

    def _source(self, step: Step, case: Case, words: Wording) -> str:
        source = case.source
        if isinstance(source, Rule):
            return f"the clause at {words.place(source.location)}"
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
            yield f"To show: {words.show(case.sequent.goal)}"

    def _reasons(
        self, sequent: Sequent, todo: list[tuple[Goal, Derivation]], words: Wording
    ) -> str:
        known, places = [], []
        while todo:
            goal, last = todo.pop(0)
            if last.by is By.RULE:
                rule = self._theory.rules[predicate_of(goal.formula)][last.choice]
                places.append(words.place(rule.location))
            elif last.by is By.HYPOTHESIS:
                terms = [f"`{words.show(t)}`" for t in last.terms if t[0] not in goal.names or t[1]]
                label = words.labels[last.choice]
                known.append(f"{label} at {listed(terms)}" if terms else label)
            needs = left_to_show(self._theory, sequent, goal, last)
            todo[:0] = zip(needs, last.parts, strict=True)
        parts = (
            f"{word} {listed(items)}" for word, items in (("from", known), ("by", places)) if items
        )
        return ", ".join(parts)


def explanation_of(
    prover: Prover, claim: Claim, words: Callable[[], Wording], guesses: LemmaLines
) -> list[str]:
    """The proof of `claim`, after those of the guessed lemmas that it rests on."""
    lemmas = [
        lemma for lemma in lemmas_of(prover.proofs[claim].proof, prover.proofs) if lemma != claim
    ]
    guessed = [lemma for lemma in lemmas if not lemma.statement.name]
    names = {
        lemma: f"`{guesses.name_of(lemma.statement, claim.statement.name)}`"
        for lemma in (claim, *lemmas)
    }

    def lines(own: Claim) -> Iterator[str]:
        group = {m.claim: names[m.claim] for m in prover.groups[own] if m.claim in names}
        cited = {c: f"the induction hypothesis for {name}" for c, name in group.items()}
        cited[own] = "the induction hypothesis"
        return _Explainer(prover.theory, prover.proofs[own], names | cited).lines(group, words())

    found = []
    for lemma in guessed:
        caveat = "" if guesses.can_be_stated(lemma.statement) else _OF_DERIVATIONS
        found.append(f"First, {names[lemma]}{caveat}: {words().statement(lemma.statement)}")
        found += _indented(lines(lemma))
    return [*found, *lines(claim)]


def is_vacuous(proof: Proof) -> bool:
    """Whether every case is closed by a contradiction."""
    return not any(isinstance(step, Done) for step in proof.steps())
