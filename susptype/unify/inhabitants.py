"""Closed terms for meta variables, smallest first, found by type-directed refinement."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Container, Iterable, Iterator
from itertools import count

from susptype.reduce.conversion import normalize
from susptype.reduce.machine import Machine
from susptype.reduce.metas import replace_metas
from susptype.syntax.shapes import split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Term, index
from susptype.syntax.types import Type, TypeCon
from susptype.syntax.walk import metas
from susptype.typing.problem import Problem
from susptype.unify.huet import partial_binding
from susptype.unify.naming import Naming

#: A member of each family of literals, by the name of its type.
_LITERALS = {"int": ["0", "1"], "string": ['"a"', '"b"'], "real": ["0.0"]}


def constructors(signature: Signature) -> list[tuple[str, Type]]:
    """The constants that data is built from: neither defined nor overloaded, nor built in."""
    found = [
        (name, type_)
        for name, type_ in signature.constants.items()
        if name not in signature.definitions and name not in signature.interpreted
    ]
    for type_ in signature.literals.values():
        if isinstance(type_, TypeCon):
            found += [(name, type_) for name in _LITERALS.get(type_.name, [])]
    return found


def ground_instances(
    term: Term,
    signature: Signature,
    budget: int,
    worthwhile: Callable[[Term], bool] = lambda _: True,
    expected: Type | None = None,
    without: Container[str] = (),
    besides: Iterable[tuple[str, Type]] = (),
) -> Iterator[Term]:
    """Well-typed instances of `term` without meta variables, within `budget` refinements.

    An instance that is not `worthwhile` is dropped, along with all of its own instances. The
    constants named in `without` are not used, and those given `besides` the constructors are.
    """
    heads = [
        (Const(name), *split_arrows(type_))
        for name, type_ in dict([*constructors(signature), *besides]).items()
        if name not in without
    ]
    serial = count()
    queue = [(0, 0, term)]
    while queue and budget > 0:
        budget -= 1
        current = heapq.heappop(queue)[2]
        typing = Problem(current, signature, expected=expected).attempt()
        if typing is None or not worthwhile(current):
            continue
        unknowns = metas(current)
        if not unknowns:
            yield current
            continue
        types = typing.assumptions.logical
        domains, target = split_arrows(types[unknowns[0].name])
        bound = [(index(len(domains) - n), *split_arrows(d)) for n, d in enumerate(domains)]
        for head, arguments, result in [*bound, *heads]:
            clash = isinstance(result, TypeCon) and isinstance(target, TypeCon)
            if clash and result.label() != target.label():
                continue
            naming = Naming(Machine(), types)
            binding = partial_binding(len(domains), head, [naming.fresh("H") for _ in arguments])
            instance = normalize(replace_metas(current, {unknowns[0].name: binding}))
            heapq.heappush(
                queue, (instance.size + 2 * len(metas(instance)), next(serial), instance)
            )
