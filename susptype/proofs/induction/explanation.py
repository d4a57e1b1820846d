"""A proof in words, case by case, and the case at which a search was stuck."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from susptype.proofs.induction.prover import Attempt, Stuck
from susptype.proofs.induction.wording import Wording, listed
from susptype.proofs.kernel.checker import Goal, left_to_show
from susptype.proofs.kernel.sequents import Case, Sequent, Size, before_start, cases
from susptype.proofs.kernel.terms import leaf, substitute, variables
from susptype.proofs.kernel.theory import OR, Claim, Rule, Shape, Theory, predicate_of
from susptype.proofs.kernel.trees import (
    Absurd,
    Apply,
    By,
    Derivation,
    Done,
    Proof,
    Same,
    Split,
    Start,
    Step,
)

#: How many of the cases that have no proof are shown, and how many hypotheses of each.
_SHOWN, _HYPOTHESES = 3, 24


def lemmas_of(proof: Proof, proofs: Mapping[Claim, Proof]) -> list[Claim]:
    """The lemmas that `proof` rests on, directly or not, each after those that it uses."""
    needed: set[Claim] = set()
    todo = [proof]
    while todo:
        used = {step.lemma for step in todo.pop().steps() if isinstance(step, Apply) and step.lemma}
        todo += [proofs[lemma] for lemma in used - needed]
        needed |= used
    return [claim for claim in proofs if claim in needed]


def _indented(lines: Iterator[str] | list[str]) -> Iterator[str]:
    return (f"  {line}" for line in lines)


class Explainer:
    def __init__(self, theory: Theory, claim: Claim, lemma_names: Mapping[Claim, str]) -> None:
        self._theory, self._claim, self._lemma_names = theory, claim, lemma_names

    def lines(self, proof: Proof, words: Wording) -> Iterator[str]:
        statement, start = self._claim.statement, proof.step
        assert isinstance(start, Start)
        words.statement(statement)  # its variables have the first choice of names
        if self._claim.world:
            kinds = listed(
                [f"`{s.predicate.partition(' ')[0]}`" for s in sorted(self._claim.world)]
            )
            yield f"We show this under any assumptions about {kinds} that the clauses can make."
        is_inductive = any(isinstance(step, Apply) and not step.lemma for step in proof.steps())
        if start.induction is not None and is_inductive:
            premise = words.show(statement.premises[start.induction])
            yield f"By induction on the derivation of `{premise}`."
        yield from self._proof(before_start(self._claim), proof, words)

    def _proof(self, sequent: Sequent, proof: Proof, words: Wording) -> Iterator[str]:
        while True:
            step = proof.step
            found = cases(self._theory, self._claim, sequent, step, proof.fresh)
            if isinstance(step, Done):
                reasons = self._reasons(sequent, [(Goal(sequent.goal), step.derivation)], words)
                yield f"The goal follows {reasons}." if reasons else "The goal holds as it stands."
            elif isinstance(step, Absurd):
                denied = Goal(sequent.hypotheses[step.hypothesis].formula[1][0])
                reasons = self._reasons(sequent, [(denied, step.derivation)], words)
                label = words.labels[step.hypothesis]
                yield f"What {label} denies {f'follows {reasons}' if reasons else 'is evident'}."
            elif not found:
                yield f"{self._lead(sequent, step, words)}, this case cannot arise."
            elif len(found) == 1:
                source = found[0].source
                only = (
                    f", only {self._source(source, words)} fits"
                    if isinstance(source, Rule | Shape)
                    else ""
                )
                is_bare = isinstance(step, Start) and not found[0].sequent.hypotheses
                yield "At first:" if is_bare else f"{self._lead(sequent, step, words)}{only}:"
                yield from _indented(self._news(sequent, found[0], words))
                sequent, proof = found[0].sequent, proof.cases[0]
                continue
            else:
                yield f"{self._lead(sequent, step, words)}, there are {len(found)} cases."
                for case, rest in zip(found, proof.cases, strict=True):
                    own = words.branch()
                    yield f"Case of {self._source(case.source, own)}:"
                    yield from _indented(_indented(self._news(sequent, case, own)))
                    yield from _indented(self._proof(case.sequent, rest, own))
            return

    def _lead(self, sequent: Sequent, step: Step, words: Wording) -> str:
        if isinstance(step, Split):
            is_atom = sequent.hypotheses[step.hypothesis].formula[0] != OR
            label = words.labels[step.hypothesis]
            return f"By inversion of {label}" if is_atom else f"By {label}"
        if isinstance(step, Same):
            return f"Since {listed([words.labels[number] for number in step])} must agree"
        if not isinstance(step, Apply):
            return "By the premises"
        statement = (step.lemma or self._claim).statement
        values = dict(zip(statement.variables, step.values, strict=True))
        goals = (Goal(substitute(p, values), step.names, step.assumed) for p in statement.premises)
        reasons = self._reasons(sequent, list(zip(goals, step.premises, strict=True)), words)
        name = self._lemma_names[step.lemma] if step.lemma else "the induction hypothesis"
        return f"By {name}, whose premises follow {reasons}" if reasons else f"By {name}"

    def _source(self, source: Rule | Shape | int | None, words: Wording) -> str:
        if isinstance(source, Rule):
            return f"the clause at {words.place(source.location)}"
        return "an assumption" if isinstance(source, Shape) else f"alternative {(source or 0) + 1}"

    def _news(self, before: Sequent, case: Case, words: Wording) -> Iterator[str]:
        old = [before.goal, *(known.formula for known in before.hypotheses.values())]
        for variable in variables(*old) if before.hypotheses else ():
            if variable in case.solution.bindings and not variable.name.startswith("type "):
                yield words.equation(leaf(variable), case.solution.of(leaf(variable)))
        for number, known in case.sequent.hypotheses.items():
            if number not in before.hypotheses:
                yield words.hypothesis(known)
        for equation in case.sequent.equations:
            if equation not in before.equations:
                yield words.equation(*equation)
        if case.sequent.goal != before.goal or not before.hypotheses:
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
    theory: Theory, claim: Claim, proofs: Mapping[Claim, Proof], words: Callable[[], Wording]
) -> list[str]:
    """The proof of `claim`, after those of the guessed lemmas that it rests on."""
    lemmas = lemmas_of(proofs[claim], proofs)
    guessed = [lemma for lemma in lemmas if not lemma.statement.name]
    names = {lemma: f"`{lemma.statement.name}`" for lemma in lemmas}
    names |= {lemma: f"lemma {number}" for number, lemma in enumerate(guessed, 1)}
    lines = []
    for lemma in guessed:
        lines.append(f"First, {names[lemma]}: {words().statement(lemma.statement)}")
        lines += _indented(Explainer(theory, lemma, names).lines(proofs[lemma], words()))
    return [*lines, *Explainer(theory, claim, names).lines(proofs[claim], words())]


def _stuck_case(stuck: Stuck, words: Wording) -> Iterator[str]:
    source, sequent = stuck.case.source, stuck.sequent
    if isinstance(source, Rule) and (at := source.location) is not None:
        yield f"in the case of {at.file}:{at.line}:  {at.text[at.column - 1 :].strip()[:200]}"
    elif isinstance(source, Shape):
        yield "in the case of an assumption:"
    distinct = list({known[1:4]: known for known in sequent.hypotheses.values()}.values())
    for known in distinct[:_HYPOTHESES]:
        mark = "  (smaller)" if known.size is Size.SMALLER else ""
        yield f"  {words.hypothesis(known)}{mark}"
    if distinct[_HYPOTHESES:]:
        yield f"  and {len(distinct) - _HYPOTHESES:,} more"
    yield from (f"  {words.equation(*equation)}" for equation in sequent.equations)
    yield f"  cannot derive: {words.show(sequent.goal)}"


def stuck_lines(attempt: Attempt, words: Wording) -> Iterator[str]:
    """Where the most promising attempt ended."""
    statement = attempt.claim.statement
    words.statement(statement)
    if attempt.induction is not None:
        done = sum(proof is not None for proof in attempt.proofs)
        premise = words.show(statement.premises[attempt.induction])
        yield f"induction on `{premise}` proves {done} of {len(attempt.proofs)} cases"
    stuck = [attempt.stuck[number] for number in sorted(attempt.stuck)]
    for case in stuck[:_SHOWN]:
        yield from _stuck_case(case, words.branch())
    sources = (case.case.source for case in stuck[_SHOWN:])
    if others := [words.place(source.location) for source in sources if isinstance(source, Rule)]:
        yield f"it is also stuck at {listed(others)}"


def is_vacuous(proof: Proof) -> bool:
    """Whether every case is closed by a contradiction."""
    return not any(isinstance(step, Done) for step in proof.steps())
