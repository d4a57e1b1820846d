"""A run of a language's own relation, as one self-contained page in the language's notation."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from susptype.questions.stepping import Ending, Rules, State, Stepper
from susptype.render.page import stepping_page
from susptype.render.paper import html
from susptype.render.paper.notation import Notation
from susptype.render.paper.prose import lines_of
from susptype.render.runs import RunView, abridged
from susptype.render.text import Style
from susptype.support.errors import Location
from susptype.support.excerpts import printable
from susptype.support.limits import MAX_TYPESET
from susptype.syntax.shapes import spine, with_children
from susptype.syntax.terms import Lam, Term


def _changed_part(before: Term, after: Term) -> list[int] | None:
    """The way to the one argument or body in which two terms differ, if there is just one."""
    if isinstance(before, Lam) and isinstance(after, Lam):
        return [0]
    (head, olds), (other, news) = spine(before), spine(after)
    if head != other or len(olds) != len(news):
        return None
    # Comparing whole terms at every level would take quadratic time.
    changed = [
        n for n, (old, new) in enumerate(zip(olds, news, strict=True)) if hash(old) != hash(new)
    ]
    if len(changed) != 1 or isinstance(olds[changed[0]], Lam) != isinstance(news[changed[0]], Lam):
        return None
    return [0] * (len(olds) - 1 - changed[0]) + [1]


def _changed_position(before: Term, after: Term, rules: Rules) -> list[int]:
    """That of the redex, or failing that, of the least subterm that holds all that has changed."""
    position: list[int] = []
    while not {before.size, after.size} <= rules.sizes or isinstance(before, Lam):
        way = _changed_part(before, after)
        if way is None:
            break
        for slot in way:
            old, new = before.children()[slot], after.children()[slot]
            assert isinstance(old, Term) and isinstance(new, Term)
            before, after = old, new
        position += way
    return position


def _singled_out(term: Term, position: Sequence[int]) -> tuple[Term, Term]:
    """`term`, and its part at `position`, which is now an object that it has nowhere else."""
    path: list[Any] = [term]
    for slot in position:
        path.append(path[-1].children()[slot])
    shared = path.pop()
    part: Any = with_children(shared, shared.children())
    whole = part
    for parent, slot in zip(reversed(path), reversed(position), strict=True):
        children = list(parent.children())
        children[slot] = whole
        whole = with_children(parent, children)
    return whole, part


class _Page:
    def __init__(self, notation: Notation, style: Style) -> None:
        self._notation, self._style = notation, style
        #: The figures of each rule that is used, and its number among them.
        self.figures: list[str] = []
        self._numbers: dict[Location, int] = {}

    def term(self, term: Term, position: Sequence[int] | None = None) -> str:
        if term.size > MAX_TYPESET:
            return f"This term has {term.size:,} nodes, and is too large to show."
        whole, part = (term, None) if position is None else _singled_out(term, position)
        return self._style.counted(html.formula(self._notation.formula(whole, part)))

    def _figure(self, place: Location | None, count: int) -> tuple[int | None, str]:
        """The number of a rule's figure, and its caption."""
        if place is None:
            return None, f"{count:,} more"
        if place not in self._numbers:
            self._numbers[place] = len(self.figures)
            self.figures.append(" ".join(map(html.figure, self._notation.figures(place))))
        caption = f"line {place.line}" if count == 1 else f"line {place.line}, {count:,} times"
        return self._numbers[place], caption

    def step(self, before: Term, after: State) -> dict[str, Any]:
        assert after.rules is not None
        axiom, position = after.rules.axiom, _changed_position(before, after.term, after.rules)
        return {
            "before": self.term(before, position),
            "after": self.term(after.term, position),
            "rule": "no clause" if axiom is None else printable(self._notation.rule(axiom)),
            "chain": [self._figure(*part) for part in abridged(after.rules.clauses)],
        }


def run_page(notation: Notation, states: Sequence[State], stepper: Stepper, style: Style) -> str:
    """`states` are those of the run that `stepper` has ended."""
    page, finding = _Page(notation, style), stepper.finding
    frames = [page.step(before.term, after) for before, after in pairwise(states)]
    frames.append({"before": page.term(states[-1].term)})
    if finding.error is None:
        words = [RunView(notation.module.judgments(), style).verdict(len(states) - 1, stepper)]
    else:
        words = [finding.error.message, *finding.error.notes]
    data = {
        "frames": frames,
        "figures": page.figures,
        "type": "" if stepper.type is None else page.term(stepper.type),
        "checked": stepper.checked,
        "lost": finding.ending is Ending.LOST,
        "verdict": [html.spans(line.spans) for line in lines_of(words, notation)],
        "failed": finding.error is not None,
    }
    return stepping_page("run", data, html.style())
