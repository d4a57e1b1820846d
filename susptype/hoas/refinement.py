"""Makes well-typed terms by filling their holes from left to right, and backtracking.

A hole of the type `tm nat` may take `succ`, which leaves a hole of the type `tm nat`; or `app`,
which leaves one of the type `tm (arr A nat)` and one of `tm A`, for an `A` that filling the first
will settle. A hole of a function type gets its binders at once, so every term is η-long.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from susptype.hoas import types
from susptype.syntax.shapes import apply, split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Lam, Meta, Term, index
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import type_variables
from susptype.typing.solver import follow, holes

#: The literals that stand for all, by a member of their family.
_SAMPLES = {"0": ["0", "1", "-1"], '"a"': ['""', '"a"'], "0.0": ["0.0", "1.5"]}
_NAMES = "xyzuvw"


class Plan(NamedTuple):
    """A wish for a hole: this `head` if it fits, and these wishes for its arguments."""

    head: Head
    parts: tuple[Plan | None, ...] = ()


class Gap(NamedTuple):
    """A hole, and the `rest` of them."""

    type: Type
    #: The types of the variables in scope, the innermost first.
    scope: tuple[Type, ...] = ()
    plan: Plan | None = None
    #: How far it lies below the nearest hole that had a plan.
    depth: int = 0
    rest: Gap | None = None


class Head(NamedTuple):
    term: Term
    type: Type
    #: The name of the sort that it gives, or "" if that may be any.
    sort: str
    arity: int
    #: Whether its arguments have types that its result does not determine.
    guesses: bool = False
    #: Whether it gives its sort at any indices.
    is_general: bool = False
    #: The plans for its arguments.
    plans: tuple[Plan | None, ...] = ()

    def may_give(self, sort: str) -> bool:
        return self.sort == sort or not (self.sort and sort)


#: Gives the heads to try in a hole, from those that fit it.
Order: TypeAlias = Callable[[Gap, list[Head]], Iterable[Head]]


def unfold(type_: Type) -> tuple[list[Type], Type]:
    """The types of the arguments and of the result, as far as they are known."""
    domains = []
    while isinstance(type_ := follow(type_), Arrow):
        domains.append(type_.domain)
        type_ = type_.codomain
    return domains, type_


def sort_of(type_: Type) -> str:
    return type_.name if isinstance(type_, TypeCon) else ""


@contextmanager
def placed(head: Head, target: Type) -> Iterator[list[Type] | None]:
    """The types of the arguments while `head` gives `target`, or None if it cannot."""
    domains, result = unfold(types.instance(head.type))
    unknowns = holes(result, target)
    yield domains if types.equate(result, target) else None
    for hole in unknowns:
        hole.value = None


def _fits(head: Head, target: Type) -> bool:
    with placed(head, target) as domains:
        return domains is not None


def fitting(heads: list[Head], target: Type) -> list[Head]:
    """Those of some `candidates` that can give `target`."""
    if isinstance(target, TypeCon) and target.size == 1:
        return heads
    sort = sort_of(target)
    return [
        head for head in heads if (head.is_general and head.sort == sort) or _fits(head, target)
    ]


def candidates(constants: list[Head], scope: Sequence[Type], target: Type) -> list[Head]:
    """The variables of `scope` and the `constants` that give the sort of `target`."""
    variables = []
    for number, type_ in enumerate(scope, 1):
        domains, result = unfold(type_)
        variables.append(Head(index(number), type_, sort_of(result), len(domains)))
    sort = sort_of(target)
    return [head for head in (*variables, *constants) if head.may_give(sort)]


def heads_of(signature: Signature, hidden: set[str]) -> list[Head]:
    """The literals, and the constants that are neither defined nor built in. Lists count too."""
    names = [name for name in signature.constants if name not in signature.definitions]
    names = [name for name in names if name not in signature.interpreted or name in ("nil", "::")]
    for member, samples in _SAMPLES.items():
        names += samples * (member not in signature.constants)
    heads = []
    for name in dict.fromkeys(names):
        if name not in hidden and (type_ := signature.type_of(name)) is not None:
            domains, target = split_arrows(type_)
            guesses = len(type_variables(type_)) > len(type_variables(target))
            indices = target.children()
            is_general = isinstance(target, TypeCon) and len(
                {i for i in indices if isinstance(i, TypeVar)}
            ) == len(indices)
            sort, scheme = sort_of(target), types.scheme(type_)
            heads.append(Head(Const(name), scheme, sort, len(domains), guesses, is_general))
    return heads


class Refiner:
    """A term whose first holes have been filled with some of these `heads`."""

    def __init__(self, heads: list[Head]) -> None:
        self._heads = heads
        #: For each hole that has been filled, in order: its binders, its head, and its arity.
        self._filled: list[tuple[list[str], Term, int]] = []
        #: The size of the term if each hole were filled with a leaf.
        self.size = 1
        #: Whether some head has been passed over because the term would have grown too large.
        self.was_cut = False

    def term(self, gap: Gap | None = None) -> Term:
        """The term so far. Each hole from `gap` on is a meta variable, applied to its scope."""
        open_: list[Term] = []
        while gap is not None:
            variables = [index(n + 1) for n in range(len(gap.scope))]
            open_.append(apply(Meta(f" {len(open_)}"), variables))
            gap = gap.rest
        done = open_[::-1]
        for binders, head, arity in reversed(self._filled):
            term = apply(head, [done.pop() for _ in range(arity)])
            for name in binders:
                term = Lam(term, name)
            done.append(term)
        return done[0]

    def fillings(self, gap: Gap, largest: int, order: Order) -> Iterator[Gap | None]:
        """Fill `gap` in each way in turn, and give the holes that are then left."""
        bound, target = unfold(gap.type)
        scope = (*bound[::-1], *gap.scope)
        names = [_NAMES[depth % len(_NAMES)] for depth in range(len(gap.scope), len(scope))][::-1]
        for head in order(gap, fitting(candidates(self._heads, scope, target), target)):
            domains, result = unfold(types.instance(head.type))
            unknowns = holes(result, target)
            if not types.equate(result, target):
                continue
            if self.size + len(domains) > largest:
                self.was_cut = True
            else:
                rest, depth = gap.rest, 1 if gap.plan else gap.depth + 1
                for domain, plan in [*zip_longest(domains, head.plans[: len(domains)])][::-1]:
                    rest = Gap(domain, scope, plan, depth, rest)
                self._filled.append((names, head.term, len(domains)))
                self.size += len(domains)
                yield rest
                self.size -= len(domains)
                self._filled.pop()
            for hole in unknowns:
                hole.value = None

    def terms(
        self, root: Gap, largest: int, order: Order, goes_on: Callable[[Gap | None], bool]
    ) -> Iterator[Term]:
        """The terms of up to the `largest` size. `goes_on` is asked after each filling."""
        choices = [self.fillings(root, largest, order)]
        while choices:
            for gap in choices[-1]:
                if not goes_on(gap):
                    continue
                if gap is None:
                    yield self.term()
                else:
                    choices.append(self.fillings(gap, largest, order))
                    break
            else:
                choices.pop()
