"""Warnings about text that reads, but probably not as it was meant."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from susptype.support.errors import Location, Notice
from susptype.support.source import Source
from susptype.support.suggestions import is_one_slip
from susptype.syntax.builder import Builder
from susptype.syntax.names import quote, spell_constant
from susptype.syntax.node import Node
from susptype.syntax.terms import App, Const, Index, Lam
from susptype.syntax.walk import Recursion, run

#: A larger term was not typed in by hand.
_TYPED_IN = 10_000
#: Nor was a statement with more variables, and comparing them in pairs would be slow.
_MOST_VARIABLES = 100
#: The letters that are taken for digits.
_ALIKE = str.maketrans("lo", "10")


class Lookalikes:
    """Finds the declared name that a variable's differs from only by case or quotes."""

    def __init__(self, declared: dict[str, Any]) -> None:
        self._declared, self._seen = declared, 0
        self._by_lower: dict[str, str] = {}

    def of(self, name: str, uses: int) -> str | None:
        """One letter that is used twice is meant as a variable, although `s` or `z` is declared."""
        if name in self._declared:
            return name
        if len(name) == 1 and uses > 1:
            return None
        new = islice(reversed(self._declared), max(0, len(self._declared) - self._seen))
        self._by_lower.update((other.lower(), other) for other in new)
        self._seen = len(self._declared)
        return self._by_lower.get(name.lower())


def first_uses(uses: Sequence[tuple[str, int]]) -> Iterator[tuple[str, int, int]]:
    """From names with their offsets: each name, its first offset, and how often it occurs."""
    counts = Counter(name for name, _ in uses)
    return ((name, start, count) for name, start in uses if (count := counts.pop(name, 0)))


def mistaken(name: str, declared: str, what: str, location: Location) -> Notice:
    meant = quote(declared) if declared == name else spell_constant(declared)
    message = f"`{name}` is {what}, because it starts with a capital; did you mean `{meant}`?"
    return Notice(message, location)


def stem(name: str) -> str:
    """A variable's name without the digits and primes that tell it from its fellows."""
    return name.rstrip("0123456789'_")


def _is_nearly(name: str, other: str) -> bool:
    """Whether one name looks like a misspelling of the other, and not like one of a series.

    `Evn` and `Env` do, and so do `Ty` and `TY`, or `Tl` and `T1`. `M1` and `M2` do not, nor `Xs`
    and `Ys`, `Term` and `Terms`, or `EnvA` and `EnvB`.
    """
    if name.lower().translate(_ALIKE) == other.lower().translate(_ALIKE):
        return True
    short, long = sorted((stem(name), stem(other)), key=len)
    if len(long) < 3 or name[len(stem(name)) :] != other[len(stem(other)) :]:
        return False
    small = [re.sub(r"[A-Z0-9'_]|s$", "", word) for word in (short, long)]
    return short[:1] == long[:1] and small[0] != small[1] and is_one_slip(short, long)


def lone_variables(
    uses: Sequence[tuple[str, int, int]],
    source: Source,
    pairs: Callable[[list[str]], Iterable[tuple[str, str]]],
    advice: str,
    every: bool,
) -> list[Notice]:
    """Warnings for the variables that are used once and look like slips, or for `every` one.

    `uses` are the `first_uses` of a statement's variables. Given the lone ones, `pairs` tells which
    were probably meant to be one variable. `advice` is a template for the spelling of a variable
    that is meant to be used once.
    """
    lone = {name: start for name, start, count in uses if count == 1}
    meant: dict[str, str] = {}
    if len(uses) <= _MOST_VARIABLES:
        for name in lone:
            for other, start, count in uses:
                if (count > 1 or start < lone[name]) and _is_nearly(name, other):
                    meant.setdefault(name, other)
        explained = {*meant, *meant.values()}
        for first, second in pairs([name for name in lone if name not in explained]):
            meant.setdefault(second, first)
    found = []
    for name, start in lone.items():
        message = f"the variable `{name}` is used only once"
        where, note = source.locate(start, start + len(name)), advice.format(name)
        if name not in meant:
            if every:
                found.append(Notice(f"{message}; if that is meant, write `{note}`", where))
            continue
        if meant[name] in lone:
            message += f", and so is `{meant[name]}`; are they meant to be the same?"
        else:
            message += f"; did you mean `{meant[name]}`?"
        found.append(Notice(message, where, [f"if it is meant as it stands, write `{note}`"]))
    return found


def run_together(root: Node, builder: Builder, declared: Container[str] | None) -> list[Notice]:
    """Warnings for `λx.xx`, `λxy.x` and `λ. 1`."""
    if root.size > _TYPED_IN:
        return []
    known = declared or ()
    found: dict[str, Notice] = {}
    binders: list[Lam] = []
    is_used: list[bool] = []
    constants: list[str] = []

    def warn(node: Node, message: str) -> None:
        found.setdefault(message, Notice(message, builder.locate([*binders, node])))

    def visit(node: Node) -> Recursion[None]:
        if isinstance(node, Index) and node.index <= len(binders):
            is_used[-node.index] = True
        elif isinstance(node, Const) and node.name.isdecimal():
            # With a signature, a number is often meant as an argument, and seldom as a whole body.
            is_nameless = binders and binders[-1].name is None
            if is_nameless and (declared is None or binders[-1].body is node):
                warn(node, f"`{node.name}` is an integer; an index is written `#{node.name}`")
        elif isinstance(node, Const) and node.name not in known:
            name = node.name
            constants.append(name)
            if 1 < len(name) <= 8 and set(name) <= {binder.name for binder in binders[-26:]}:
                warn(
                    node,
                    f"`{name}` is one name, and a constant; an application is `{' '.join(name)}`",
                )
        elif isinstance(node, App):
            yield visit(node.fun)
            yield visit(node.arg)
        elif isinstance(node, Lam):
            binders.append(node)
            is_used.append(False)
            before, name = len(constants), node.name or ""
            yield visit(node.body)
            binders.pop()
            is_letters = not is_used.pop() and 1 < len(set(name)) == len(name) <= 4
            if is_letters and any(
                set(other) <= set(name) for other in constants[before : before + 50]
            ):
                warn(
                    node, f"`{name}` is one variable; to bind several, write `\\{' '.join(name)}.`"
                )

    run(visit(root))
    return list(found.values())
