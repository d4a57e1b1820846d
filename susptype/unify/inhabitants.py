"""What can fill a hole of a type, and closed terms for meta variables, the smallest first.

A hole is filled with a `Head`, which leaves a hole for each of its arguments. `ground_instances`
does that best first, inside a given term. The generators of `hoas` take the same step depth first.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from susptype.reduce.conversion import normalize
from susptype.reduce.machine import Machine
from susptype.reduce.metas import replace_metas
from susptype.syntax.shapes import split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Term, index
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import metas, type_variables
from susptype.typing.problem import Problem
from susptype.typing.solver import follow
from susptype.unify.huet import partial_binding
from susptype.unify.naming import Naming


class Samples(NamedTuple):
    """The literals that stand for all of one type, in the order in which each search tries them."""

    #: For `constructors`, and so for the instances of a rewrite rule.
    instances: list[str]
    #: For the generators of `hoas`.
    generated: list[str]
    #: For the falsifier, which tries a program's own literals too.
    falsifying: list[str]


#: The sample literals, by the name of their type.
SAMPLES = {
    "int": Samples(["0", "1"], ["0", "1", "-1"], ["0", "1", "-1", "2", "-2", "3", "4", "7"]),
    "string": Samples(['"a"', '"b"'], ['""', '"a"'], ['"a"', '"b"', '""', '"c"', '"d"']),
    "real": Samples(["0.0"], ["0.0", "1.5"], ["0.0", "1.0", "-1.5"]),
}


class Head(NamedTuple):
    """A constant or a variable, which may fill a hole."""

    term: Term
    type: Type
    #: The name of the sort that it gives, or "" if that may be any.
    sort: str
    arity: int
    #: Whether its arguments have types that its result does not determine.
    guesses: bool = False
    #: Whether it gives its sort at any indices.
    is_general: bool = False

    def may_give(self, sort: str) -> bool:
        return self.sort == sort or not (self.sort and sort)


def unfold(type_: Type) -> tuple[list[Type], Type]:
    """The types of the arguments and of the result, as far as they are known."""
    domains = []
    while isinstance(type_ := follow(type_), Arrow):
        domains.append(type_.domain)
        type_ = type_.codomain
    return domains, type_


def sort_of(type_: Type) -> str:
    return type_.name if isinstance(type_, TypeCon) else ""


def constant_head(name: str, type_: Type) -> Head:
    domains, target = split_arrows(type_)
    guesses = len(type_variables(type_)) > len(type_variables(target))
    indices = target.children()
    variables = {part for part in indices if isinstance(part, TypeVar)}
    is_general = isinstance(target, TypeCon) and len(variables) == len(indices)
    return Head(Const(name), type_, sort_of(target), len(domains), guesses, is_general)


def candidates(
    constants: list[Head], scope: Sequence[Type], target: Type, outermost_first: bool = False
) -> list[Head]:
    """The variables of `scope` and the `constants` that give the sort of `target`.

    `scope` has the types of the variables, the innermost first.
    """
    variables = []
    for number, type_ in enumerate(scope, 1):
        domains, result = unfold(type_)
        variables.append(Head(index(number), type_, sort_of(result), len(domains)))
    if outermost_first:
        variables.reverse()
    sort = sort_of(target)
    return [head for head in (*variables, *constants) if head.may_give(sort)]


def data_constants(signature: Signature, built_in: Container[str] = ()) -> list[str]:
    """The declared constants that data is built from, and those of `built_in`. None is defined."""
    return [
        name
        for name in signature.constants
        if name not in signature.definitions
        and (name not in signature.interpreted or name in built_in)
    ]


def constructors(signature: Signature) -> list[tuple[str, Type]]:
    """The `data_constants` and some literals, with their types."""
    found = [(name, signature.constants[name]) for name in data_constants(signature)]
    for type_ in signature.literals.values():
        if isinstance(type_, TypeCon) and type_.name in SAMPLES:
            found += [(name, type_) for name in SAMPLES[type_.name].instances]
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
        constant_head(name, type_)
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
        for head in candidates(heads, domains[::-1], target, outermost_first=True):
            naming = Naming(Machine(), types)
            holes = [naming.fresh("H") for _ in range(head.arity)]
            binding = partial_binding(len(domains), head.term, holes)
            instance = normalize(replace_metas(current, {unknowns[0].name: binding}))
            heapq.heappush(
                queue, (instance.size + 2 * len(metas(instance)), next(serial), instance)
            )
