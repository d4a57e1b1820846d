"""Plain-text and terminal views."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from susptype.reduce.step import Step
from susptype.support.errors import Limit, Notice, SusptypeError, Undecided, exceeded
from susptype.support.excerpts import details, printable
from susptype.support.limits import MAX_LENGTH
from susptype.syntax.context import Context
from susptype.syntax.node import Node
from susptype.syntax.printer import Spelling, brief_context, describe_result, show, show_marked
from susptype.syntax.terms import Const, Meta
from susptype.syntax.types import Type
from susptype.syntax.walk import preorder
from susptype.typing.derivation import Derivation
from susptype.typing.inference import least_level
from susptype.typing.problem import Typing

_CODES = {"bold": "1", "dim": "2", "red": "1;31", "green": "32", "yellow": "1;33", "rule": "36"}


class Style:
    """Colours text, or leaves it alone. Also counts what is printed against `max_length`."""

    def __init__(
        self, colour: bool = False, names: bool | None = None, max_length: int = MAX_LENGTH
    ) -> None:
        self.colour = colour
        self.names = names
        self.max_length = max_length
        self.spelling = Spelling()
        self._printed = 0

    def paint(self, text: str, role: str) -> str:
        return f"\x1b[{_CODES[role]}m{text}\x1b[0m" if self.colour else text

    def marked(self, node: Node, position: Sequence[int] | None) -> tuple[str, int, int]:
        text, start, end = show_marked(node, position, self.names, self.max_length, self.spelling)
        return self.counted(text), start, end

    def counted(self, text: str) -> str:
        """`text`, which is about to be printed."""
        self._printed += len(text)
        if self._printed > self.max_length:
            raise exceeded(
                Limit.LENGTH, f"the output has passed the limit of {self.max_length:,} characters"
            )
        return text

    def show(self, value: Node | Context) -> str:
        if isinstance(value, Context):
            return "[" + ", ".join(self.show(entry) for entry in value) + "]"
        return self.marked(value, None)[0]


def error_text(error: SusptypeError, style: Style) -> str:
    """`file:line:col: error: message`, the line with its carets, and the notes."""
    word, role = ("undecided", "yellow") if isinstance(error, Undecided) else ("error", "red")
    word, role = ("warning", "yellow") if isinstance(error, Notice) else (word, role)
    place = style.paint(printable(f"{error.location or 'susptype'}:"), "bold")
    lines = [
        style.paint(line, role) if line.strip() and not line.strip(" ^") else line
        for line in details(error)
    ]
    return "\n".join(
        [f"{place} {style.paint(word + ':', role)} {printable(error.message)}", *lines]
    )


def assumptions(typing: Typing, style: Style) -> dict[str, str]:
    """The types given to undeclared constants and to meta variables, by their spelling."""
    assumed = typing.assumptions
    found = {show(Const(name)): style.show(type_) for name, type_ in assumed.constants.items()}
    found |= {show(Meta(name)): style.show(type_) for name, type_ in assumed.logical.items()}
    for name, (context, type_) in assumed.graftable.items():
        found[show(Meta(name, True))] = f"{style.show(context)} |- {style.show(type_)}"
    return found


def typing_notes(typing: Typing, style: Style, with_context: bool) -> list[str]:
    lines = [f"context: {style.show(typing.context)}"] if with_context and typing.context else []
    return lines + [
        f"assuming {name} : {text}" for name, text in assumptions(typing, style).items()
    ]


def judgment_parts(d: Derivation, style: Style) -> tuple[str, str, str, str]:
    """A judgment's context, subject, relation (`:`, `|>` or `|>level`) and result."""
    context = ", ".join(style.show(entry) for entry in d.context)
    level = "" if least_level(d.subject) is None else d.level
    relation = ":" if isinstance(d.result, Type) else f"|>{level}"
    return context, style.show(d.subject), relation, style.show(d.result)


def tree(rows: Sequence[tuple[int, str]]) -> Iterator[str]:
    """Draw a tree that is given as (depth, text), parents first."""
    continues: list[bool] = []
    open_at: set[int] = set()
    for depth, _ in reversed(rows):
        continues.append(depth in open_at)
        open_at = {other for other in open_at if other < depth} | {depth}
    rails: list[str] = []
    for (depth, text), more in zip(rows, reversed(continues), strict=True):
        if depth:
            rails[depth - 1 :] = ["├─ " if more else "└─ "]
        yield "".join(rails[:depth]) + text
        if depth:
            rails[-1] = "│  " if more else "   "


def judgments_of(derivation: Derivation) -> Iterator[tuple[int, Derivation]]:
    """Each judgment with its depth, the conclusion first."""
    return preorder((0, derivation), lambda row: [(row[0] + 1, d) for d in row[1].premises])


def derivation_lines(derivation: Derivation, style: Style) -> list[str]:
    rows = []
    for depth, d in judgments_of(derivation):
        context, subject, relation, result = judgment_parts(d, style)
        judgment = f"{context} |- {subject} {relation} {result}".lstrip()
        rows.append((depth, f"{judgment}   {style.paint(f'({d.rule})', 'rule')}"))
    return list(tree(rows))


def step_lines(number: int, step: Step, style: Style) -> list[str]:
    """The term with its redex marked, and then the rule with what was checked."""
    text, start, end = style.marked(step.source, step.position)
    rule = style.paint(printable(step.rule), "rule")
    if step.derivation is not None:
        d = step.derivation
        where = f" in {brief_context(d.context)}" if d.context else ""
        keeps = "keeps type" if isinstance(d.result, Type) else "keeps giving"
        rule += style.paint(f"  {keeps} {describe_result(d.result)}{where}", "dim")
    if style.colour:
        line = text[:start] + style.paint(text[start:end], "yellow") + text[end:]
        return [f"{number:>4}  {line}", f"      {rule}"]
    return [f"{number:>4}  {text}", f"      {' ' * start}{'^' * (end - start)} {rule}"]


def table(rows: Sequence[Sequence[str]], right: Sequence[int] = ()) -> list[str]:
    """Align columns; those listed in `right`, to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.rjust(width) if column in right else cell.ljust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]
