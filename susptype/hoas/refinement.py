"""Finds the terms of a type that satisfy a judgment. Both generators start from here.

A `Refiner` fills a term's holes from left to right, and backtracks. A hole of the type `tm nat` may
take `succ`, which leaves a hole of the type `tm nat`; or `app`, which leaves one of the type
`tm (arr A nat)` and one of `tm A`, for an `A` that filling the first will settle. A hole of a
function type gets its binders at once, so every term is η-long. A `Condition` says when an
unfinished term can no longer satisfy the judgment.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from susptype.hoas import types
from susptype.hoas.arguments import require_function, wrong_argument
from susptype.hoas.language import Language
from susptype.hoas.term import Term, from_core
from susptype.hoas.typings import plain_typing
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.support.errors import Undecided, UsageError
from susptype.syntax import terms as core
from susptype.syntax.shapes import apply
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Lam, Meta, index
from susptype.syntax.types import Type, TypeCon
from susptype.syntax.walk import erase_types, metas
from susptype.typing.solver import holes
from susptype.unify.inhabitants import (
    SAMPLES,
    Head,
    candidates,
    constant_head,
    data_constants,
    sort_of,
    unfold,
)

if TYPE_CHECKING:
    from susptype.hoas.clauses import Goal

_NAMES = "xyzuvw"
#: The inferences, for each node of an unfinished term, in which its goal may fail.
_INFERENCES = 6
#: The name by which a judgment speaks of the generated term.
_SUBJECT = "Generated"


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


#: Gives the heads to try in a hole, from those that fit it. A `Plan` brings wishes along.
Order: TypeAlias = Callable[[Gap, list[Head]], Iterable[Head | Plan]]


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


def heads_of(signature: Signature, hidden: set[str]) -> list[Head]:
    """The literals, and the constants that are neither defined nor built in. Lists count too."""
    names = data_constants(signature, built_in=("nil", "::"))
    for samples in SAMPLES.values():
        if samples.instances[0] not in signature.constants:
            names += samples.generated
    return [
        constant_head(name, types.scheme(type_))
        for name in dict.fromkeys(names)
        if name not in hidden and (type_ := signature.type_of(name)) is not None
    ]


class Refiner:
    """A term whose first holes have been filled with some of these `heads`."""

    def __init__(self, heads: list[Head]) -> None:
        self._heads = heads
        #: For each hole that has been filled, in order: its binders, its head, and its arity.
        self._filled: list[tuple[list[str], core.Term, int]] = []
        #: The size of the term if each hole were filled with a leaf.
        self.size = 1
        #: Whether some head has been passed over because the term would have grown too large.
        self.was_cut = False

    def term(self, gap: Gap | None = None) -> core.Term:
        """The term so far. Each hole from `gap` on is a meta variable, applied to its scope."""
        open_: list[core.Term] = []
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
        for choice in order(gap, fitting(candidates(self._heads, scope, target), target)):
            head, plans = choice if isinstance(choice, Plan) else (choice, ())
            domains, result = unfold(types.instance(head.type))
            unknowns = holes(result, target)
            if not types.equate(result, target):
                continue
            if self.size + len(domains) > largest:
                self.was_cut = True
            else:
                rest, depth = gap.rest, 1 if gap.plan else gap.depth + 1
                for domain, plan in [*zip_longest(domains, plans[: len(domains)])][::-1]:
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
    ) -> Iterator[core.Term]:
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


class Condition:
    """A judgment that generated terms must satisfy.

    `goal` speaks of the term by the meta variable `name`. Its other ones are existential.
    """

    def __init__(self, language: Language, goal: Goal, name: str) -> None:
        # Only a generator that has a judgment imports the engine and the falsifier.
        from susptype.hoas.goals import Goals
        from susptype.judgments.engine import Search
        from susptype.judgments.interface import NO_PREMISES, Theorem
        from susptype.proofs.counterexamples.deciding import Decider
        from susptype.proofs.logic.budget import Budget

        posed = Goals(language, {"where": goal})
        judgments = posed.module.judgments()
        [typed] = judgments.goals(*posed.goals)
        self._goal, self._name = normalize(erase_types(typed, keep_ground=True)), name
        if Meta(name) not in metas(self._goal):
            raise UsageError("the goal that `where` gives must have the term that it was given")
        self._program = judgments.program([typed])
        self._decider = Decider(self._program, Theorem("", NO_PREMISES, typed, "", None), Budget())
        self._new_search = partial(Search, self._program)
        #: The constants that the module keeps to itself.
        self.hidden = set(self._program.hidden)
        #: Hypothesis draws many terms that begin alike, above all while it shrinks one.
        self.outlook = lru_cache(maxsize=2048)(self._outlook)

    def _about(self, term: core.Term) -> core.Term:
        return normalize(replace_metas(self._goal, {self._name: term}))

    def _outlook(self, unfinished: core.Term, size: int) -> bool | None:
        """False only if the goal holds of no instance of `unfinished`.

        None if it has failed, but by way of a built-in or a cut, which an instance may yet pass.
        """
        if self._program.modes:  # an unknown input fails where a known one need not
            return True
        search = self._new_search(_INFERENCES * (size + 2))
        try:
            search.start(self._about(unfinished))
            if search.solve() or search.incomplete:
                return True
            return None if search.impure else False
        except Undecided:
            return True

    def holds(self, term: core.Term) -> bool:
        """Raises `Undecided` if that is left open."""
        answer = self._decider.decide(self._about(term))
        if answer is None:
            text = self._program.notation.show(term)
            raise Undecided(f"`where` is not settled for `{text}`: {self._decider.reason}")
        return answer


class Space:
    """The terms of a type that satisfy `where`, and the `heads` that they are made of."""

    def __init__(
        self, language: Language, type_: str | Type, where: Callable[[Term[Any]], Goal] | None
    ) -> None:
        if not isinstance(language, Language):
            raise wrong_argument(language, "`language`", "a Language")
        self.language, self.type = language, language._rigid_type(type_)
        self.condition: Condition | None = None
        if where is not None:
            require_function(where, "`where`")
            subject = Language.meta(language, _SUBJECT, self.type)
            self.condition = Condition(language, where(subject), _SUBJECT)
        self.heads = heads_of(
            language.signature, self.condition.hidden if self.condition else set()
        )

    def may_finish(self, refiner: Refiner, gap: Gap | None) -> bool:
        return (
            gap is None
            or not self.condition
            or self.condition.outlook(refiner.term(gap), refiner.size) is not False
        )

    def holds(self, raw: core.Term) -> bool:
        return self.condition is None or self.condition.holds(raw)

    def finished(self, raw: core.Term) -> Term[Any]:
        return from_core(self.language, raw, plain_typing(self.type))
