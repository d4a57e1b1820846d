"""Breaks a printed term into lines by its brackets.

A bracket whose contents fit on the line stays whole. Any other is broken at its loosest joints:
its commas, or else its `::`, or else its spaces. Its parts line up, one under the other.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from susptype.syntax.walk import Recursion, run

#: Quotations and binders, which are never broken; brackets; and joints. Levels stay together.
_TOKEN = (
    r"""(?<![\w'])'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\\[^.]{0,200}\. |, [0-9]+(?=\))"""
    r"|\[\[|\{\{|[(\[{)\]}]|, (?:[0-9]+, )*| :: | "
)
_LOOSENESS = {",": 3, " :": 2, " ": 1}


@dataclass
class _Group:
    """The text after an opening bracket, up to the end of its closing one."""

    start: int
    end: int
    inner: list[_Group] = field(default_factory=list)
    #: Each joint's looseness, and the offset at which a new line would start.
    joints: list[tuple[int, int]] = field(default_factory=list)


def _grouped(text: str) -> _Group:
    groups = [_Group(0, len(text))]  # one that `[[` has opened stands here twice
    for token in re.finditer(_TOKEN, text):
        word, group = token[0], groups[-1]
        if word[0] in "([{":
            group.inner.append(_Group(token.end(), len(text)))
            groups += group.inner[-1:] * len(word)
        elif word in ")]}" and groups[1:]:
            groups.pop().end = token.end()
        elif word[0] in ", " and word[-1] == " ":
            group.joints.append((_LOOSENESS[word[:2] if word[0] == " " else ","], token.end()))
    return groups[0]


class _Layout:
    def __init__(self, width: int) -> None:
        self._width = width
        #: Each break's offset, with the indentation after it.
        self.breaks = [(0, 0)]

    def _column(self, offset: int) -> int:
        start, indent = self.breaks[-1]
        return indent + offset - start

    def lay_out(self, group: _Group) -> Recursion[None]:
        """Where the margin has grown too wide, a part gets half the width all the same."""
        column = self._column(group.start)
        if group.end - group.start <= max(self._width - column, self._width // 2):
            return
        loosest = max((looseness for looseness, _ in group.joints), default=0)
        cuts = [at for looseness, at in group.joints if looseness == loosest]
        if not cuts or (loosest == 1 and len(cuts) == 1 and cuts[0] - group.start <= 4):
            for inner in group.inner:  # a short head stays beside its one argument
                yield self.lay_out(inner)
            return
        indent = min(column, 2 * self._width)
        if loosest == 1:
            indent += 2
        for part in _parts(group, cuts):
            if part.start > group.start:
                self.breaks.append((part.start, indent))
            yield self.lay_out(part)


def _parts(group: _Group, cuts: list[int]) -> list[_Group]:
    parts = [_Group(start, end) for start, end in pairwise([group.start, *cuts, group.end])]
    for inner in group.inner:
        parts[bisect_left(cuts, inner.start)].inner.append(inner)
    for joint in group.joints:
        part = parts[bisect_left(cuts, joint[1])]
        if joint[1] < part.end:
            part.joints.append(joint)
    return parts


def broken(text: str, cuts: Sequence[int], width: int) -> list[str]:
    """`text` in lines of about `width`, and cut into pieces at the offsets `cuts`."""
    layout = _Layout(width)
    run(layout.lay_out(_grouped(text)))
    inserts = [(at, f"\n{' ' * indent}") for at, indent in layout.breaks[1:]]
    pieces: list[list[str]] = [[]]
    done = 0
    for at, insert in sorted(
        [*inserts, *((cut, "") for cut in cuts)], key=lambda i: (i[0], not i[1])
    ):
        pieces[-1].append(text[done:at].rstrip(" ") + insert if insert else text[done:at])
        pieces += [] if insert else [[]]
        done = at
    pieces[-1].append(text[done:])
    return list(map("".join, pieces))
