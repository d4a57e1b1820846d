"""What `prove` gives: a verdict on each rule or theorem."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, fields
from functools import partial
from typing import TYPE_CHECKING, Any

from susptype.judgments.phrases import Phrase, Shown, phrase
from susptype.support.errors import CheckFailed, Location, SusptypeError, Undecided, UsageError
from susptype.support.excerpts import printable
from susptype.support.suggestions import did_you_mean
from susptype.support.words import Word
from susptype.syntax.node import Node
from susptype.syntax.terms import Meta


class Outcome(Word):
    PROVED = "proved"
    REFUTED = "refuted"
    UNDECIDED = "undecided"


@dataclass
class Refutation:
    """A counterexample that has been confirmed by running it.

    `problem` says what goes wrong, and `replay` is a command that shows it again, if one can.
    """

    problem: str
    replay: str
    #: For a rule: the redex, and its reduct unless that is ill-formed.
    term: Node | None = None
    reduct: Node | None = None
    #: The redex's context and the two types, as text, where there are such.
    context: str | None = None
    term_type: str | None = None
    reduct_type: str | None = None
    #: For a theorem: a ground term for each variable of its premises, and each one's text.
    values: dict[str, Any] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)

    def lines(self) -> list[str]:
        rows = [
            phrase("{} = {}", Shown(name, Meta(name)), text)
            if isinstance(text, Phrase)
            else f"{name} = {text}"
            for name, text in self.texts.items()
        ]
        for name, side, type_ in (
            ("term:   ", self.term, self.term_type),
            ("reduct: ", self.reduct, self.reduct_type),
        ):
            rows += [f"{name} {side}" + (f"  :  {type_}" if type_ else "")] if side else []
        rows += [f"context: {self.context}"] if self.context else []
        if self.replay:
            rows.append(f"replay:  {self.replay}")
        return [self.problem, *rows]


@dataclass(frozen=True)
class Lemma:
    """A statement that `prove` has guessed, as a `line` that can be pasted into the file."""

    name: str
    line: str
    #: False if it is only a suggestion, which has survived testing.
    is_proved: bool
    #: Whether it is proved together with the theorem, and so goes below that, and not above it.
    is_companion: bool = False


@dataclass(frozen=True)
class StuckCase:
    """A case that has no proof, of the `induction` on some premise or term of a `statement`."""

    statement: str
    induction: str | None
    #: The text of the clause at `location`, or else what the case is of.
    case: str
    location: Location | None
    #: What is known that is connected to the `goal`.
    hypotheses: list[str]
    #: What else is known.
    others: list[str]
    goal: str
    #: The name of the clause, if a `%! rule` line gives it one.
    rule: str | None = None


@dataclass
class ProofResult:
    """The verdict on the rule or theorem `name`, whose `statement` stands at `location`.

    It is true only if it was proved.
    """

    name: str
    statement: str
    location: Location | None
    #: "proved", "refuted" or "undecided".
    verdict: Outcome = Outcome.UNDECIDED
    #: Unless it was proved: what could not be shown, and more lines about that.
    reason: str = ""
    notes: list[str] = field(default_factory=list)
    #: If it was refuted, why.
    counterexample: Refutation | None = None
    #: The proof, or the attempt at one, as lines for a person to read.
    explanation: list[str] = field(default_factory=list, repr=False)
    #: A rule's obligations in SMT-LIB, by the end of a file name.
    files: dict[str, str] = field(default_factory=dict, repr=False)
    #: The kinds that the proof takes to have no constructors but those that are declared.
    closed: Sequence[str] = ()
    #: The lemmas that were found for it, and if it is undecided, those that it would follow from.
    lemmas: Sequence[Lemma] = ()
    #: If it is undecided, the cases that have no proof.
    stuck: Sequence[StuckCase] = field(default=(), repr=False)
    #: The names of the undecided statements above it from which it follows, if it does.
    assumed: Sequence[str] = ()

    @property
    def status(self) -> int:
        """0 if it was proved, 1 if it was refuted, and 3 if it is undecided."""
        return {Outcome.PROVED: 0, Outcome.REFUTED: 1, Outcome.UNDECIDED: 3}[self.verdict]

    def __bool__(self) -> bool:
        return self.status == 0

    def details(self) -> list[str]:
        found = self.counterexample.lines() if self.counterexample else []
        proved = [lemma for lemma in self.lemmas if lemma.is_proved]
        for is_below, where in ((False, "above it"), (True, "below it and its hint")):
            if lines := [f"  {lemma.line}" for lemma in proved if lemma.is_companion == is_below]:
                what = "these lemmas" if lines[1:] else "this lemma"
                found += [f"it found {what}, which you can paste {where}:", *lines]
        return [*filter(None, [self.reason]), *self.notes, *found]

    def as_error(self) -> SusptypeError:
        """For one that was not proved."""
        kind = CheckFailed if self.verdict is Outcome.REFUTED else Undecided
        words = "is refuted" if self.verdict is Outcome.REFUTED else "is not proved"
        return kind(f"`{self.name}` {words}", self.location, self.details())

    def __str__(self) -> str:
        lines = [f"{self.name}: {self.verdict}", *(f"  {line}" for line in self.details())]
        return printable("\n".join(lines))

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """Python asks this only for a field that `defer` has taken away."""
            make = vars(self).get("_deferred", {}).get(name)
            if make is None:
                raise AttributeError(f"'ProofResult' object has no attribute {name!r}")
            return vars(self).setdefault(name, make())

    def __getstate__(self) -> dict[str, Any]:
        return {own.name: getattr(self, own.name) for own in fields(self)}


def defer(result: ProofResult, **makers: Callable[[], object]) -> None:
    """Have each of these fields of `result` made by its function, when it is first asked for."""
    for name in makers:
        delattr(result, name)
    vars(result)["_deferred"] = makers


def with_plain_text(result: ProofResult) -> ProofResult:
    """`result`, changed to hold no `Phrase`, since some libraries refuse a subclass of `str`."""
    result.notes, result.stuck = deepcopy((result.notes, result.stuck))
    if result.counterexample is not None:
        result.counterexample.texts = deepcopy(result.counterexample.texts)
    makers = vars(result).get("_deferred", {})
    for name, make in makers.items():
        makers[name] = partial(_plain, make)
    return result


def _plain(make: Callable[[], object]) -> object:
    return deepcopy(make())


@dataclass
class ProofReport:
    """The `results` of `prove`, in order. It is true only if all of them were proved.

    Iterating gives each `ProofResult`, and so does indexing by a name or a position. For rules,
    `groundwork` has the verdicts on the lemmas that all their proofs rest on.
    """

    results: list[ProofResult]
    groundwork: Sequence[ProofResult] = ()

    @property
    def status(self) -> int:
        """0 if all were proved, 1 if one was refuted, and otherwise 3."""
        statuses = {result.status for result in self.results}
        return 1 if 1 in statuses else 0 if statuses == {0} else 3

    def __bool__(self) -> bool:
        return self.status == 0

    def __iter__(self) -> Iterator[ProofResult]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __getitem__(self, key: str | int) -> ProofResult:
        if not isinstance(key, str):
            return self.results[key]
        by_name = {result.name: result for result in self.results}
        if key not in by_name:
            raise UsageError(f"there is no result for `{key}`{did_you_mean(key, by_name)}")
        return by_name[key]

    def summary(self) -> str:
        counts = {o: sum(result.verdict is o for result in self.results) for o in Outcome}
        return ", ".join(f"{count:,} {outcome}" for outcome, count in counts.items() if count)

    def __str__(self) -> str:
        return "\n".join([*map(str, self.results), self.summary()])

    __repr__ = __str__
