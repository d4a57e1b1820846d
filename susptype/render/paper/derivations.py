"""The derivation of a goal as a tree in LaTeX. What would not fit is cut off, and set below it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from susptype.hoas.printing import Role
from susptype.judgments.answers import Answer, ProofStep
from susptype.render.paper import latex
from susptype.render.paper.notation import Figure, Notation
from susptype.render.paper.prose import answer_of
from susptype.render.paper.setting import Formula, Token
from susptype.support.errors import Location

#: The characters in a line of a page, the rows of one tree, and the gap between two premises.
_WIDTH, _HEIGHT, _GAP = 92, 12, 4


class _Tree:
    """Its `width` is in characters. It is too wide only if all its premises have been cut off."""

    def __init__(self, goal: Formula, label: str, premises: list[_Tree]) -> None:
        self.goal, self.label, self.premises = goal, label, premises
        self.is_cut_off = False
        room = _WIDTH - len(label) - 1
        above = sum(premise.width + _GAP for premise in premises) - _GAP
        for premise in sorted(premises, key=lambda premise: -premise.width):
            if max(above, len(str(goal))) > room or premise.height >= _HEIGHT:
                premise.is_cut_off = True
                above -= premise.width - len("D1")
        self.width: int = max(above, len(str(goal))) + len(label) + 1
        self.height: int = 1 + max((p.height for p in premises if not p.is_cut_off), default=0)


class _Derivations:
    """A clause without a name gets a number, under which `key` shows it."""

    def __init__(self, notation: Notation) -> None:
        self._notation = notation
        self._numbers: dict[Location, str] = {}
        #: The trees that have been cut off, with their names, and how many of them have been set.
        self._parts: list[tuple[Formula, _Tree]] = []
        self._done = 0

    def _label(self, by: Location | str) -> str:
        if isinstance(by, str):
            return by
        name = self._notation.name(by)
        return name or self._numbers.setdefault(by, f"({len(self._numbers) + 1})")

    def _name(self, tree: _Tree) -> Formula:
        name = Formula([Token(f"𝒟{len(self._parts) + 1}", Role.VARIABLE)])
        self._parts.append((name, tree))
        return name

    def _inference(self, tree: _Tree) -> str:
        """This recurses no deeper than `_HEIGHT`."""
        above = r"\qquad ".join(
            latex.math(self._name(premise)) if premise.is_cut_off else self._inference(premise)
            for premise in tree.premises
        )
        return f"\\suspinfer{{{latex.text(tree.label)}}}{{{above}}}\n{{{latex.math(tree.goal)}}}"

    def _set(self, tree: _Tree) -> str:
        if tree.width > _WIDTH:  # a rule's figure can break, and a tree cannot
            return latex.figures([Figure(tree.label, [*map(self._name, tree.premises)], tree.goal)])
        return f"\\susptree{{{self._inference(tree)}}}"

    def trees(self, steps: Sequence[ProofStep]) -> Iterator[str]:
        """There is a tree for each step at depth 0."""
        labels = [self._label(step.by) for step in steps]
        roots: list[tuple[int, _Tree]] = []
        for step, label in zip(reversed(steps), reversed(labels), strict=True):
            premises = []
            while roots and roots[-1][0] > step.depth:
                premises.append(roots.pop()[1])
            roots.append((step.depth, _Tree(self._notation.formula(step.goal), label, premises)))
        yield from (self._set(tree) for _, tree in reversed(roots))
        while self._done < len(self._parts):
            name, tree = self._parts[self._done]
            self._done += 1
            yield rf"\suspline{{0}}{{{latex.inline(name)} is}}\nobreak"
            yield self._set(tree)

    def key(self) -> Iterator[str]:
        if self._numbers:
            yield r"\suspclaim{The numbered rules.}{}\nobreak"
            yield latex.figures(
                figure._replace(name=number)
                for location, number in self._numbers.items()
                for figure in self._notation.figures(location)
            )


def body_of(answers: Iterable[Answer], notation: Notation) -> Iterator[str]:
    derivations = _Derivations(notation)
    for answer in answers:
        yield rf"\suspclaim{{Answer.}}{{{latex.spans(answer_of(answer, notation))}.}}\nobreak"
        yield from derivations.trees(answer.proof)
    yield from derivations.key()
