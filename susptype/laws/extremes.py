"""What small expressions never show: large numbers, long lists, written types and odd names."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from random import Random
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from susptype.laws.editing import edit, repaired
from susptype.laws.generation import Generator, Types
from susptype.support.errors import IllFormed
from susptype.syntax.node import Node
from susptype.syntax.shapes import apply, arrows
from susptype.syntax.terms import App, Cons, Const, Env, Index, Lam, Meta, Susp, Term, index
from susptype.syntax.types import Type
from susptype.syntax.walk import nodes, transform

#: Where numbers outgrow a digit, a byte or a machine word.
NUMBERS = (8, 10, 16, 32, 64, 100, 128, 256, 1000, 2**16, 2**31, 2**32, 2**63)
_NAMES = ("x", "x", "y", "x1", "X", "", "nil", "c", "a b", "λ", "'", "_")
#: The most entries, arguments or binders that are put in a row.
_LONGEST = 300


class Constants(NamedTuple):
    """The numbers and the short strings that some rule's code mentions."""

    numbers: list[int]
    names: list[str]


def constants_in(function: object) -> Constants:
    """Looks in a function's code and defaults, and in the variables and helpers that it names."""
    found: dict[int, Any] = {}
    todo = [function]
    home = None
    while todo and len(found) < 2000:
        item = todo.pop()
        if id(item) in found:
            continue
        found[id(item)] = item
        if (
            isinstance(item, FunctionType)
            and (home := home or item.__globals__) is item.__globals__
        ):
            cells = [cell.cell_contents for cell in item.__closure__ or () if _is_filled(cell)]
            todo += [item.__code__, item.__defaults__, item.__kwdefaults__, *cells]
        elif isinstance(item, CodeType):
            todo += [*item.co_consts, *((home or {}).get(name) for name in item.co_names)]
        elif isinstance(item, tuple | list | set | frozenset):
            todo += list(item)[:100]
        elif isinstance(item, dict):
            todo += list(item.items())[:100]
        elif isinstance(item, range):
            todo += [item.start, item.stop]
        elif isinstance(item, partial):
            todo += [item.func, item.args, item.keywords]
        elif callable(item) and not isinstance(item, type | FunctionType):
            todo += [
                getattr(item, name, None) for name in ("function", "figure", "numerals", "__func__")
            ]
    numbers = {abs(item) for item in found.values() if type(item) is int and 2 < abs(item) < 10**99}
    names = {item for item in found.values() if isinstance(item, str) and len(item) <= 20}
    return Constants(sorted(numbers)[:40], sorted(names)[:40])


def _is_filled(cell: Any) -> bool:
    with suppress(ValueError):
        return cell.cell_contents is not None
    return False


class WideGenerator(Generator):
    """Well-typed terms with many binders, arguments or entries in a row, and with written types."""

    #: More numbers of binders and of arguments, and more names, to draw from.
    counts: Sequence[int] = ()
    more_names: Sequence[str] = ()
    annotated = 0.0

    def count(self) -> int:
        near = [n + change for n in self.counts if n <= 20 for change in (0, 1)]
        return self.random.choice([1, 2, 2, 2, 3, 3, 3, 4, 5, 8, *near])

    def name(self) -> str:
        return self.random.choice([*_NAMES, *self.more_names])

    def abstraction(self, domain: Type, body: Term) -> Term:
        is_annotated = self.random.random() < self.annotated
        return Lam(body, self.random.choice((None, self.name())), domain if is_annotated else None)

    def instance(self, name: str, values: dict[str, Type]) -> Term:
        parameters = self.signature.parameters_of(name)
        if self.random.random() >= self.annotated:
            return Const(name)
        return Const(name, *(values.get(parameter) or self.type(0) for parameter in parameters))

    def binders(self, context: Types, domains: list[Type], target: Type) -> Term:
        inner = (*reversed(domains), *context)
        body = self.term(inner, target, self.random.choice((1, 1, 1, 3, 5)))
        for domain in reversed(domains):
            body = self.abstraction(domain, body)
        return body

    def wide(self) -> Term:
        random, context = self.random, self.start()
        self.annotated = random.choice((0.0, 0.5, 1.0, 1.0))
        layers: list[tuple[int, Env]] = []
        if self.suspensions and random.random() < 0.6:
            for _ in range(random.choice((1, 1, 1, 2, self.count()))):
                nl = self.gap(len(context))
                env, context = self.env(context, nl, random.choice((0, 0, 3, 6, 20)), self.type())
                layers.append((nl, env))
        domains = [self.type(1) for _ in range(self.count())]
        target = random.choice((*domains, self.type()))
        form = random.choice(("binders", "redex", "redex", "spine", "any"))
        if form == "any":
            term = self.term(context, target, random.randint(1, 6))
        elif form == "spine":
            term = self.leaf(context, arrows(domains, target))
        else:
            term = self.binders(context, domains, target)
        if form in ("redex", "spine"):
            given = domains[: random.choice((len(domains), random.randint(1, len(domains))))]
            term = apply(term, [self.term(context, domain, 1) for domain in given])
        for nl, env in reversed(layers):
            term = Susp(term, env.length, nl, env)
        return self.renamed(term) if random.random() < 0.3 else term

    def renamed(self, term: Term) -> Term:
        """`term` with an odd name for one of its meta variables or constants."""
        named = [node for node in nodes(term) if isinstance(node, Meta | Const)]
        old, name = self.random.choice(named or [None]), self.name()
        new = Meta(name, old.graftable) if isinstance(old, Meta) else Const(name)
        return transform(term, lambda node: new if node == old else node)


def stretched(root: Node, number: int, random: Random, indices: bool) -> Iterator[Node]:
    """Variants of `root` in which something is `number`, or near it. Some are ill typed."""
    inside = list(nodes(root))[:12]
    near = number + random.choice((-1, 1, 1, 2, 5))
    slots = [
        (node, slot)
        for node in inside
        for slot, part in enumerate(node.parts())
        if type(part) is int and (indices or not isinstance(node, Index))
    ]
    for node, slot in random.sample(slots, min(4, len(slots))):
        for value in (number, near, number + sum(p for p in root.parts() if type(p) is int)):
            with suppress(IllFormed):
                parts = node.parts()
                yield edit(root, node, repaired(node, [*parts[:slot], value, *parts[slot + 1 :]]))
    for floor in range(3) if slots else ():  # levels that must stay equal go up together
        with suppress(IllFormed):
            yield edit(root, None, None, floor, number)
    environments = [node for node in inside if isinstance(node, Env) and number <= _LONGEST]
    for env in random.sample(environments, min(1, len(environments))):
        longer: Env = env
        for _ in range(max(number + 1, near) - env.length):
            longer = Cons(index(random.randint(1, 3)), env.level, longer)
        grown = edit(root, env, longer)
        yield grown
        for old in (node for node in inside[:3] if isinstance(node, Index)):
            for at in (number, longer.length + 1, longer.length + 2):
                yield edit(grown, old, index(at))
    if isinstance(root, App) and number <= _LONGEST // 4:
        distinct = 3 if indices else 1
        yield apply(root, [index(1 + n % distinct) for n in range(number)])
