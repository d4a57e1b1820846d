"""A calculus's rules, written as one `match` in the order of its figure."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from susptype.reduce.rule import Rule
from susptype.support.errors import UsageError
from susptype.syntax.node import Node
from susptype.syntax.terms import Const, Meta

#: What a figure's function gives where a rule applies: that rule's name, and the reduct.
Match: TypeAlias = tuple[str, Node] | None


def is_constant(node: Node) -> bool:
    """Whether `node` is a constant or a logical meta variable, which no substitution affects."""
    if not isinstance(node, Node):
        raise TypeError("is_constant takes a node")
    return isinstance(node, Const) or (isinstance(node, Meta) and not node.graftable)


class _Figure:
    """Matches once for all the rules that are tried at a node."""

    def __init__(self, function: Callable[[Any], Match], names: set[str]) -> None:
        self.function, self.names = function, names
        self._last: tuple[Node | None, Match] = (None, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Figure, (self.function, self.names)

    def at(self, node: Node) -> Match:
        last, found = self._last
        if last is not node:
            found = self.function(node)
            if found is not None and found[0] not in self.names:
                raise UsageError(
                    f"the rule `{found[0]}` is not among those that `figure` was given"
                )
            self._last = (node, found)
        return found


class _FigureRule:
    """One rule of a figure."""

    def __init__(self, figure: _Figure, name: str) -> None:
        self.figure, self.name = figure, name

    def __call__(self, node: Node) -> Node | None:
        found = self.figure.at(node)
        return found[1] if found is not None and found[0] == self.name else None

    @property
    def statement(self) -> str:
        rows = (line.split(None, 1) for line in (self.figure.function.__doc__ or "").splitlines())
        return "\n".join(row[1] for row in rows if row[1:] and row[0] == self.name)

    def __eq__(self, other: object) -> bool:
        theirs = (other.name, other.figure.function) if isinstance(other, _FigureRule) else None
        return theirs == (self.name, self.figure.function)

    def __hash__(self) -> int:
        return hash(self.name)


#: The name by which released pickles know that class.
_Case = _FigureRule


def figure_of(function: object) -> tuple[Callable[[Any], Match], set[str], str] | None:
    """For a rule that `figure` made: the figure's function, all its names, and the rule's own."""
    if type(function) is not _FigureRule:
        return None
    return function.figure.function, function.figure.names, function.name


def figure(
    function: Callable[[Any], Match],
    groups: Iterable[tuple[str, type | None, str]],
    *,
    reach: int | None = None,
) -> list[Rule]:
    """The rules that one function states.

    `function` takes a node, and gives None or the name of the rule that applies there with its
    reduct. Rules that apply at the same node belong in different functions. Each of `groups` is a
    kind of rule, the class of node that its rules apply to or None, and their names with spaces
    between. `reach` is as for `Rule`. A rule that gives a name outside `groups` is reported as
    faulty when it fires. A line of the function's docstring that starts with a rule's name states
    that rule, and `trace --html` shows it.
    """
    try:
        rows = [(kind, head, name) for kind, head, names in groups for name in str.split(names)]
    except ValueError:
        raise TypeError("a group of rules is a kind, a class or None, and their names") from None
    if not callable(function):
        raise TypeError("a figure is a function")
    shared = _Figure(function, {name for _, _, name in rows})
    return [
        Rule(name, _FigureRule(shared, name), kind=kind, head=head, reach=reach)
        for kind, head, name in rows
    ]
