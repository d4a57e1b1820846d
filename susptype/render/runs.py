"""A language's own reductions, for the terminal, for JSON and for Graphviz."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from functools import cache
from itertools import groupby
from typing import TYPE_CHECKING, TypeVar

from susptype.formats.lambda_prolog.goals import ModuleJudgments
from susptype.judgments.phrases import Phrase, Shown, phrase
from susptype.questions.stepping import Ending, Reductions, Rules, State, Stepper
from susptype.render.dot import Remark, dot
from susptype.render.records import Record
from susptype.render.text import Style
from susptype.support.errors import Location, SusptypeError
from susptype.support.excerpts import printable
from susptype.support.words import plural
from susptype.syntax.terms import Term

if TYPE_CHECKING:
    from susptype.render.paper.notation import Notation

T = TypeVar("T")

#: How many rules are shown at each end of a long chain.
_SHOWN = 4
_REMARKS = {
    Ending.UNTYPED: Remark("has no type", "red3"),
    Ending.LOST: Remark("does not have the type", "red3"),
    Ending.STUCK: Remark("is stuck", "red3"),
    Ending.UNDECIDED: Remark("is undecided", "darkorange3"),
}


def abridged(chain: Sequence[T]) -> list[tuple[T | None, int]]:
    """Each rule with how often it comes in a row. None stands for the middle of a long chain."""
    parts: list[tuple[T | None, int]] = [(rule, len(list(row))) for rule, row in groupby(chain)]
    if len(parts) > 2 * _SHOWN + 1:
        parts[_SHOWN:-_SHOWN] = [(None, sum(count for _, count in parts[_SHOWN:-_SHOWN]))]
    return parts


class RunView:
    """Prints terms and clauses in λProlog, unless it is given the file's `notation`."""

    def __init__(
        self, judgments: ModuleJudgments, style: Style, notation: Notation | None = None
    ) -> None:
        self._judgments, self._style, self._notation = judgments, style, notation
        self._name = judgments.rule_name
        self._cite = cache(judgments.cite if notation is None else notation.rule)

    def show(self, term: Term) -> str:
        if self._notation is not None:
            return self._style.counted(self._notation.text(term))
        return self._style.counted(self._judgments.show(term, self._style.max_length))

    def chain(self, rules: Rules) -> str:
        """The rules that have names, and then the axiom, which is its clause if it has none."""
        if rules.axiom is None:
            return "no clause"
        last = self._cite(rules.axiom)
        if self._name(rules.axiom) is None:
            last += f"  (line {rules.axiom.line})"
        names = [name for name in map(self._name, rules.clauses[:-1]) if name is not None]
        parts = []
        for name, count in abridged([*names, last]):
            if name is None:
                parts.append(f"({count:,} more)")
            else:
                parts.append(name if count == 1 else f"{name} ({count:,} times)")
        return " > ".join(parts)

    def lines(self, number: int, state: State) -> list[str]:
        """The rule that has led to a state, and then that state."""
        lines = [f"{number:>4}  {printable(self.show(state.term))}"]
        if state.rules is None:
            return lines
        return [
            f"        by {self._style.paint(printable(self.chain(state.rules)), 'rule')}",
            *lines,
        ]

    def verdict(self, steps: int, stepper: Stepper) -> str:
        """Of a run that has ended well."""
        end = "a value" if stepper.finding.ending is Ending.VALUE else "a normal form"
        kept = "types not checked"
        if (type_ := stepper.type) is not None:
            kept = phrase("each state has the type {}", Shown(self.show(type_), type_))
        return Phrase(f"{plural(steps, 'step')} to {end}; ", kept)

    def worded(self, error: SusptypeError) -> SusptypeError:
        """`error`, with its terms printed as the states are."""
        if self._notation is None:
            return error
        error = copy(error)
        error.message, *error.notes = map(self._notation.line, [error.message, *error.notes])
        return error

    def _clause_record(self, place: Location) -> Record:
        return {"name": self._name(place), "file": place.file, "line": place.line}

    def _rules_record(self, rules: Rules) -> Record:
        axiom = None if rules.axiom is None else self._cite(rules.axiom)
        return {"rule": axiom, "rules": list(map(self._clause_record, rules.clauses))}

    def state_record(self, state: State) -> Record:
        rules = {} if state.rules is None else self._rules_record(state.rules)
        return {**rules, "term": self.show(state.term)}

    def graph_record(self, reductions: Reductions) -> Record:
        graph, findings = reductions.graph, reductions.findings
        edges = [{"from": a, **self._rules_record(rules), "to": b} for a, rules, b in graph.edges]
        record: Record = {"nodes": list(map(self.show, graph.nodes)), "edges": edges}
        record |= {"normal": graph.normal, "cut": graph.cut}
        for ending in _REMARKS:
            record[ending] = [n for n, finding in findings.items() if finding.ending is ending]
        return record

    def dot(self, reductions: Reductions) -> str:
        """A state at fault has its number, by which the errors know it."""
        remarks = {}
        for number, (ending, error) in reductions.findings.items():
            if error is not None:
                text, colour = _REMARKS[ending]
                remarks[number] = Remark(f"state {number} {text}", colour)
        return dot(reductions.graph, self.show, self.chain, remarks)
