"""What a search found, as data and as text."""

from __future__ import annotations

import shlex
from dataclasses import dataclass, field

from susptype.laws.case import Finding, keeps
from susptype.laws.verdicts import Standing
from susptype.reduce.place import Place
from susptype.reduce.step import own_result, same_sort
from susptype.support.errors import CheckFailed, LimitExceeded, Undecided
from susptype.support.excerpts import printable
from susptype.support.words import plural
from susptype.syntax.node import Node
from susptype.syntax.printer import brief_context, describe_result
from susptype.syntax.signature import Signature
from susptype.typing.problem import typings

_PROVE = "`susptype prove`, with the same --calculus and --rules, proves subject reduction"


@dataclass
class Counterexample:
    """A shrunk finding. `left` and `right` are a redex and its reduct, or two unequal results."""

    law: str
    rule: str | None
    message: str
    term: Node
    position: tuple[int, ...]
    left: Node | None
    right: Node | None
    #: The most general context at the position, and each side's type there, as text.
    context: str | None
    left_type: str | None
    right_type: str | None
    replay: str

    def headline(self) -> str:
        return printable(f"{self.law}: {self.rule + ' ' if self.rule else ''}{self.message}")

    def details(self) -> list[str]:
        rows = {
            "term": str(self.term),
            "context": self.context,
            "rule": self.rule,
            "position": Place(self.term, None).follow(self.position).describe()
            if self.rule
            else None,
        }
        for name, side, type_ in (
            ("left", self.left, self.left_type),
            ("right", self.right, self.right_type),
        ):
            rows[name] = None if side is None else f"{side}" + (f"  :  {type_}" if type_ else "")
        rows["replay"] = self.replay
        return [printable(f"  {name + ':':<10}{text}") for name, text in rows.items() if text]

    def __str__(self) -> str:
        return "\n".join([self.headline(), *self.details()])


def describe(finding: Finding, signature: Signature, flags: list[str]) -> Counterexample:
    """Add the types, and the command that replays a finding."""
    context = None
    texts: list[str | None] = [None, None]
    try:
        every = typings(finding.subject, signature)
    except LimitExceeded:  # its numbers are too large for a context
        every = []
    if finding.law == "subject-reduction" and finding.right is not None:
        # The step may lose the type at one overload only.
        every = [t for t in every if not keeps(t, finding.position, finding.right)] or every
    for typing in every[:1]:
        old = Place(finding.subject, typing.derivation).follow(finding.position).derivation
        assert old is not None
        context = brief_context(old.context)
        for slot, side in enumerate((finding.left, finding.right)):
            if side is None or not same_sort(old.subject, side):
                continue
            if typing.derive(side, old.context, old.level, old.result):
                texts[slot] = describe_result(old.result)
            else:
                texts[slot] = own_result(side, old, typing)[1]
    words = ["susptype", "validate", *flags, "--law", finding.law, "--term", str(finding.subject)]
    return Counterexample(
        finding.law,
        finding.rule or None,
        finding.message,
        finding.subject,
        finding.position,
        finding.left,
        finding.right,
        context,
        texts[0],
        texts[1],
        shlex.join(words),
    )


@dataclass
class Report:
    """True exactly when every law held and every rule was exercised, so `assert report` works."""

    #: For each law: "holds", "fails", "undecided", or "stopped" once a basic law has failed.
    laws: dict[str, Standing] = field(default_factory=dict)
    #: How many instances of each law were checked.
    checks: dict[str, int] = field(default_factory=dict)
    #: How many steps each rule fired in, and how many of those were checked against a type.
    fired: dict[str, int] = field(default_factory=dict)
    typed: dict[str, int] = field(default_factory=dict)
    #: How many terms of each size the exhaustive search took, and how many expressions in all.
    enumerated: dict[int, int] = field(default_factory=dict)
    expressions: int = 0
    counterexamples: list[Counterexample] = field(default_factory=list)
    #: Rules that are not shown to terminate. They fail nothing.
    remarks: list[Counterexample] = field(default_factory=list)
    #: Why there is no verdict, where there is none.
    doubts: list[str] = field(default_factory=list)
    #: What the verdict does not cover.
    left_out: list[str] = field(default_factory=list)

    @property
    def status(self) -> int:
        """0 if all held, 1 for a counterexample, 3 if undecided."""
        return 1 if self.counterexamples else 3 if self.doubts else 0

    def __bool__(self) -> bool:
        return self.status == 0

    def require(self) -> None:
        """Raise `CheckFailed` or `Undecided`, with the whole report, unless all held."""
        if self.status:
            raise (CheckFailed if self.status == 1 else Undecided)(str(self))

    def summary(self) -> str:
        if self.counterexamples:
            found = plural(len(self.counterexamples), "counterexample")
            return f"{found}, in {self.expressions:,} expressions"
        verdict = "undecided, with no counterexample" if self.doubts else "no counterexample"
        tried = f"{verdict} in {plural(self.expressions, 'expression')}"
        return tried if self.doubts else f"{tried}: tested, not proved\n{_PROVE}"

    def __str__(self) -> str:
        found = map(str, self.counterexamples)
        return "\n".join([*found, *self.doubts, *self.left_out, self.summary()])

    __repr__ = __str__
