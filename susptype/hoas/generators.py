"""The well-typed terms of a type: all of them by size, or random ones for Hypothesis."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import TYPE_CHECKING, Any

from susptype.hoas.language import Language
from susptype.hoas.refinement import Gap, Refiner, Space
from susptype.hoas.term import Term
from susptype.support.errors import Limit, exceeded
from susptype.support.limits import MAX_REFINEMENTS
from susptype.syntax import terms as core
from susptype.syntax.types import Type

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

    from susptype.hoas.clauses import Goal


def enumerate_terms(
    language: Language,
    type_: str | Type,
    *,
    where: Callable[[Term[Any]], Goal] | None = None,
    max_size: int | None = None,
    max_steps: int = MAX_REFINEMENTS,
) -> Iterator[Term[Any]]:
    """The closed, β-normal, η-long terms of `language` that have `type_`, the smallest first.

    A term's size is the number of its constants and variables, and is at most `max_size`. `where`
    takes a term and gives a goal about it, which the language's clauses must prove. Iterating
    raises `LimitExceeded` if `max_steps` holes are filled without a new term, and `Undecided` if
    `where` is not settled.
    """
    largest = None if max_size is None else core.natural(max_size, "`max_size`")
    return _by_size(Space(language, type_, where), largest, core.natural(max_steps, "`max_steps`"))


def _by_size(space: Space, largest: int | None, max_steps: int) -> Iterator[Term[Any]]:
    refiner, steps = Refiner(space.heads), 0

    def goes_on(gap: Gap | None) -> bool:
        nonlocal steps
        steps += 1
        if steps > max_steps:
            raise exceeded(Limit.STEPS, f"no further term within the limit of {max_steps:,} steps")
        return space.may_finish(refiner, gap)

    for size in count(1) if largest is None else range(1, largest + 1):
        refiner.was_cut = False
        for raw in refiner.terms(Gap(space.type), size, lambda gap, heads: heads, goes_on):
            if refiner.size == size and space.holds(raw):
                steps = 0
                yield space.finished(raw)
        if not refiner.was_cut:
            return


def strategy(
    language: Language,
    type_: str | Type,
    *,
    where: Callable[[Term[Any]], Goal] | None = None,
    max_size: int = 40,
) -> SearchStrategy[Term[Any]]:
    """A Hypothesis strategy for the terms of `language` that have `type_`, up to `max_size`.

    They are those of `enumerate_terms`, with any literals in them. Whatever a failing example
    shrinks to has the type too, and satisfies `where`. A term for which `where` is not settled is
    not drawn. Raises `ImportError` if Hypothesis is not installed.
    """
    from susptype.hoas.random_terms import strategy_for

    return strategy_for(Space(language, type_, where), core.natural(max_size, "`max_size`", 1))
