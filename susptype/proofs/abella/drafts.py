"""The proofs that a script is written from, with a gap wherever an undecided theorem has none.

The checker has not seen a proof with gaps, and no verdict rests on one.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Set
from copy import copy
from typing import NamedTuple

from susptype.proofs.induction.attempts import Attempt, Cases, used_by
from susptype.proofs.induction.prover import Prover
from susptype.proofs.induction.reports import marked
from susptype.proofs.induction.wording import Wording
from susptype.proofs.kernel.checker import closed_by
from susptype.proofs.kernel.sequents import Case, InBlock, Local, before_start, cases
from susptype.proofs.kernel.theory import ENTRY, TRUE, Claim, Rule, Statement
from susptype.proofs.kernel.trees import By, Derivation, Destruct, Done, Member, Part, Proof
from susptype.proofs.logic.reliability import doubt_about
from susptype.support.excerpts import printable


class Gap(Proof):
    """Stands for a proof that is missing. Its step is a placeholder, which is never written."""

    #: The lines of the comment that says what is missing.
    comment: list[str]


def _gap(lines: Iterable[str]) -> Gap:
    """A comment ends with its line, so no line break may stay in a user's text."""
    gap = Gap(Done(Derivation(By.FORM)), 0)
    gap.comment = ["% " + printable(line).replace("\n", "\\n") for line in lines]
    return gap


class Undecided(NamedTuple):
    """The undecided theorems of a file, and what it takes to describe their gaps."""

    #: Each statement in the file's order, with the attempt that came furthest, if there was one.
    attempts: Mapping[Statement, Attempt | None]
    #: The names of the file's theorems that are neither proved nor undecided. None is ever written.
    barred: Set[str]
    #: The constants that the module hides.
    hidden: Set[str]
    words: Callable[[], Wording]


def _case_lines(case: Case, member: Cases, new_words: Callable[[], Wording]) -> Iterator[str]:
    source, sequent, words = case.source, case.sequent, new_words()
    words.statement(member.claim.statement)  # its variables have the first choice of names
    if isinstance(source, Rule):
        own = new_words()
        clause: str = own.show(source.head)
        if source.body != TRUE:
            clause += f" :- {own.show(source.body)}"
        name = words.rule_name(source.location) or f"the clause at {words.place(source.location)}"
        yield f"Open case of {name}:  {clause}."
    elif isinstance(source, InBlock | Local):
        yield "Open case of an assumption:"
    elif isinstance(source, str):
        yield f"Open case of the constructor `{source}`:"
    else:
        yield "Open case:"
    for known in sequent.hypotheses.values():
        if known.formula[0] != ENTRY:
            yield f"  {marked(known, member.first, words)}"
    yield from (f"  {words.equation(*equation)}" for equation in sequent.equations)
    yield f"  To show: {words.show(sequent.goal)}"


class Drafts:
    """The accepted proofs, and one with gaps for each claim that an undecided theorem needs.

    A claim has the first proof that it is given, so only members of one group use each other. The
    attempts at the `declined` theorems cannot be written, and a proof that uses one assumes it.
    """

    def __init__(self, prover: Prover, undecided: Undecided, declined: Container[str]) -> None:
        self.theory, self._accepted = prover.theory, prover.checker.accepted
        self._undecided = undecided
        self.proofs = dict(prover.proofs)
        #: For each claim that is not proved, the members with which it is written.
        self.groups: dict[Claim, list[Member]] = {}
        #: The claim of each undecided theorem, by name.
        self.claims: dict[str, Claim] = {}
        for statement, attempt in undecided.attempts.items():
            if statement.name in declined or statement.name in self.claims:
                continue
            if attempt is not None:
                self._add_attempt(attempt)
            if statement.name not in self.claims:
                self._add([Member(Claim(statement), (), _gap(self._untried(statement)))])
                self.claims[statement.name] = Claim(statement)

    def _add(self, members: list[Member]) -> None:
        for member in members:
            self.proofs[member.claim], self.groups[member.claim] = member, members

    def _add_attempt(self, attempt: Attempt) -> None:
        """A companion that has a proof already, with gaps or without, is a lemma to the others."""
        members = []
        for own, measure in zip(attempt.members, attempt.induction.orders[0], strict=True):
            if own.claim.statement in self._undecided.attempts:
                self.claims.setdefault(own.claim.statement.name, own.claim)
            if own.claim not in self.proofs and not self._is_barred(own.claim):
                members.append(self._member(own, measure))
        if any(member.measure for member in members):
            self._add(members)
        else:
            for member in members:
                self._add([member])
        for claim in (claim for member in members for claim in used_by(member.proof)):
            if claim not in self.proofs:
                self._add([self.assumed(claim)])

    def _is_barred(self, claim: Claim) -> bool:
        return claim.statement.name in self._undecided.barred

    def _member(self, own: Cases, measure: tuple[Part, ...]) -> Member:
        """A case that rests on a refuted companion is open too."""
        filled = copy(own)
        filled.proofs = [
            _gap(_case_lines(case, own, self._undecided.words))
            if proof is None or any(map(self._is_barred, used_by(proof)))
            else proof
            for case, proof in zip(own.links[-1].cases, own.proofs, strict=True)
        ]
        whole = filled.proof()
        assert whole is not None
        return Member(own.claim, measure, whole)

    def _untried(self, statement: Statement) -> Iterator[str]:
        yield f"No proof was tried of:  {self._undecided.words().statement(statement)}"
        if (doubt := doubt_about(self.theory, statement, self._undecided.hidden)) is not None:
            yield f"One here would not settle it, since {doubt.goal} reaches {doubt.what}."

    def assumed(self, claim: Claim) -> Member:
        """`claim`, with nothing but a gap for its proof."""
        text = self._undecided.words().statement(claim.statement)
        return Member(claim, (), _gap([f"This is assumed, and not proved:  {text}"]))

    def needed_by(self, claim: Claim) -> list[Member]:
        """The proofs that are written if that of `claim` is."""
        needed, todo = dict[Claim, Member](), [claim]
        while todo:
            if (own := todo.pop()) not in needed:
                needed[own] = self.proofs[own]
                todo += used_by(needed[own].proof)
                todo += (member.claim for member in self.groups.get(own, ()))
        return list(needed.values())

    def split_by(self, member: Member) -> set[str]:
        """The kinds whose terms the proof of `member` splits."""
        if member.claim not in self.groups:
            return set(self._accepted[member.claim].split)
        kinds: set[str] = set()
        todo = [(before_start(member.claim), member.proof)]
        while todo:
            sequent, proof = todo.pop()
            step = proof.step
            if isinstance(step, Destruct) and (closed := closed_by(self.theory, sequent, step)):
                kinds |= closed.split
            if proof.cases:
                left = cases(self.theory, member.claim, sequent, step, proof.fresh)
                todo += zip((case.sequent for case in left), proof.cases, strict=True)
        return kinds
