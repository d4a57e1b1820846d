"""Huet's procedure: breadth-first search by imitation and projection.

For `F a = g a a`, imitation gives `F := \\x. g (H1 x) (H2 x)`, which leaves `H1 a = a` and
`H2 a = a`. Each is solved by imitating `a` or by projecting `x`: four unifiers.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from susptype.reduce.machine import Machine
from susptype.support.arguments import checked
from susptype.support.errors import Limit, LimitExceeded, Undecided, Unsupported, exceeded
from susptype.support.limits import MAX_HUET_DEPTH, MAX_HUET_NODES, MAX_STEPS
from susptype.syntax.shapes import apply, spine, split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Lam, Meta, Term, index
from susptype.syntax.types import Type, TypeVar
from susptype.syntax.walk import metas
from susptype.unify.hiding import is_open
from susptype.unify.naming import Naming
from susptype.unify.solve import Equations, NoUnifier, Progress, Task


@dataclass(frozen=True)
class PreUnifier:
    """`substitution` reduces the problem to `constraints`, which have unknowns at both heads.

    Those always have a solution. `unifier` is the instance that takes the trivial one, and is
    `substitution` itself where there are no constraints.
    """

    substitution: dict[str, Term]
    constraints: Equations
    unifier: dict[str, Term]


def partial_binding(arity: int, head: Term, unknowns: Sequence[str]) -> Term:
    """`\\x1 ... xn. head (H1 x1 ... xn) ... (Hm x1 ... xn)`."""
    variables = [index(arity - place) for place in range(arity)]
    term = apply(head, [apply(Meta(name), variables) for name in unknowns])
    for _ in range(arity):
        term = Lam(term, "x")
    return term


def _head(term: Term) -> tuple[Term, list[Term]]:
    while isinstance(term, Lam):
        term = term.body
    return spine(term)


def _is_flexible(term: Term) -> bool:
    return isinstance(_head(term)[0], Meta)


def _excess(term: Term) -> int:
    """How many more arguments than binders a head normal form has. η keeps this number."""
    binders = 0
    while isinstance(term, Lam):
        binders, term = binders + 1, term.body
    return len(spine(term)[1]) - binders


def _size(state: Progress) -> int:
    sides = [side for pair in state.equations for side in pair]
    return sum(term.size for term in (*state.outcome.substitution.values(), *sides))


class _Branching(NamedTuple):
    """The ways to solve one flexible-rigid equation."""

    unknown: str
    binders: int
    #: Each head that the unknown's value may have, with its number of arguments.
    heads: list[tuple[Term, int]]
    #: Why there may be solutions with some other head, if there may.
    doubt: str | None


class _ProblemTree:
    def __init__(self, task: Task) -> None:
        self.task = task
        #: Why the search is not exhaustive, if it is not.
        self.gap: Undecided | None = None

    def types(self, state: Progress) -> tuple[dict[str, Type], Naming]:
        types = self.task.types(self.task.lenient(state.outcome.substitution))
        assert types is not None
        taken = [meta.name for pair in state.equations for side in pair for meta in metas(side)]
        return types, Naming(Machine(), [*types, *taken])

    def lacking(self, head: Term, given: int) -> int | None:
        """How many more arguments a rigid head takes, unless that depends on its instance."""
        task = self.task
        if not isinstance(head, Const):
            return None
        if task.signature is None:
            return len(split_arrows(task.assumed.constants[head.name])[0]) - given
        scheme = task.signature.type_of(head.name)
        assert scheme is not None
        domains, target = split_arrows(scheme)
        is_fixed = not isinstance(target, TypeVar) or head.name in task.signature.overloads
        return len(domains) - given if is_fixed else None

    def branching(self, flexible: Term, rigid: Term, types: dict[str, Type]) -> _Branching:
        """Imitation and the projections, for two sides with an unknown at the head of the first.

        The unknown's type says how many binders its value has, and how many arguments each of them
        takes. Where that type is open, solutions of other arities exist that are not tried.
        """
        (unknown, given), (head, wanted) = _head(flexible), _head(rigid)
        assert isinstance(unknown, Meta)
        known, target = split_arrows(types[unknown.name])
        domains: list[Type | None] = [*known]
        may_grow = is_open(target, self.task.rigid)
        if may_grow:
            lacking = self.lacking(head, len(wanted))
            domains += [None] * (len(given) + (lacking or 0) - len(domains))
            may_grow = lacking is None
        # Imitation gives the head this many arguments. So must a projection that leads to it.
        count = len(wanted) + len(domains) - len(given)
        heads: list[tuple[Term, int]] = []
        doubt = None
        for place, domain in enumerate(domains):
            inner, result = ([], None) if domain is None else split_arrows(domain)
            counts = {len(inner), *(range(len(inner)) if may_grow else ())}
            if result is None or is_open(result, self.task.rigid):
                doubt = f"an argument of `{unknown.name}` has a polymorphic type"
                counts.add(count - _excess(given[place]) if place < len(given) else count)
            elif may_grow and inner:
                doubt = f"the result of `{unknown.name}` has a polymorphic type"
            heads += [(index(len(domains) - place), n) for n in sorted(counts) if n >= 0]
        if isinstance(head, Const) and count >= 0:
            heads.append((head, count))
        return _Branching(unknown.name, len(domains), heads, doubt)

    def bindings(self, state: Progress) -> list[dict[str, Term]] | None:
        """The ways on from a flexible-rigid equation, or None if there is no such equation."""
        pairs = [(a, b) if _is_flexible(a) else (b, a) for a, b in state.equations]
        pairs = [(flexible, rigid) for flexible, rigid in pairs if not _is_flexible(rigid)]
        if not pairs:
            return None
        types, naming = self.types(state)
        # One equation with no solution settles the problem, so those that leave no doubt go first.
        options = (self.branching(flexible, rigid, types) for flexible, rigid in pairs)
        chosen = next((option for option in options if option.doubt is None), None)
        if chosen is None:
            chosen = self.branching(*pairs[0], types)
            self.gap = Unsupported(f"{chosen.doubt}, which leaves infinitely many ways to try")
        if not state.exact:
            self.gap = Unsupported("an unknown is needed at two types, which a constant hides")
        fresh = [naming.fresh("H") for _ in range(max([0, *(n for _, n in chosen.heads)]))]
        return [
            {chosen.unknown: partial_binding(chosen.binders, head, fresh[:count])}
            for head, count in chosen.heads
        ]

    def refine(self, state: Progress, binding: dict[str, Term]) -> Progress | None:
        task = self.task
        if task.types(task.lenient(state.outcome.substitution), task.lenient(binding)) is None:
            return None
        try:
            refined = task.advance(state, binding)
        except LimitExceeded:
            self.gap = LimitExceeded("on some branch of the search, the terms grew too large")
            return None
        except Undecided as error:
            self.gap = error
            return None
        return None if isinstance(refined, NoUnifier) else refined

    def close(self, state: Progress) -> PreUnifier | None:
        """Solve flexible-flexible equations by making each head a constant function."""
        types, naming = self.types(state)
        targets: dict[Type, Term] = {}
        binding: dict[str, Term] = {}
        for head, _ in (_head(side) for pair in state.equations for side in pair):
            assert isinstance(head, Meta)
            domains, target = split_arrows(types[head.name])
            if target not in targets:
                targets[target] = Meta(naming.fresh("H"))
            binding[head.name] = partial_binding(len(domains), targets[target], [])
        closed = self.refine(state, binding)
        if closed is not None and not closed.equations:
            solution = closed.outcome.substitution
            return PreUnifier(state.outcome.substitution, state.equations, solution)
        self.gap = Unsupported("some equations between unknowns have no trivial solution")
        return None

    def run(self, max_depth: int, max_nodes: int) -> Iterator[PreUnifier]:
        task = self.task
        first = task.start()
        queue = deque([] if isinstance(first, NoUnifier) else [(first, 0)])
        # Terms can double at each step, so a problem that has grown counts as several.
        unit = 100 + sum(_size(state) for state, _ in queue)
        task.max_size, task.max_steps = 20 * unit, min(task.max_steps, 1000 * unit)
        spent = 0
        while queue and spent < max_nodes:
            state, depth = queue.popleft()
            spent += 1 + _size(state) // unit
            if not state.equations:
                yield PreUnifier(state.outcome.substitution, [], state.outcome.substitution)
            elif (bindings := self.bindings(state)) is None:
                if answer := self.close(state):
                    yield answer
            elif depth >= max_depth:
                self.gap = exceeded(Limit.DEPTH, f"the search reached depth {max_depth}")
            else:
                refined = (self.refine(state, binding) for binding in bindings)
                queue.extend((child, depth + 1) for child in refined if child is not None)
        if queue:
            raise exceeded(Limit.NODES, f"the search reached {max_nodes:,} problems")
        if self.gap is not None:
            raise self.gap


@checked
def preunifiers(
    left: Term,
    right: Term,
    signature: Signature | None = None,
    context: Iterable[Type] | None = None,
    *,
    types: Mapping[str, Type] | None = None,
    max_depth: int = MAX_HUET_DEPTH,
    max_nodes: int = MAX_HUET_NODES,
    max_steps: int = MAX_STEPS,
) -> Iterator[PreUnifier]:
    """A lazy, fair stream of each `PreUnifier` of `left` and `right`, smallest first.

    `signature`, `context`, `types` and `max_steps` are as for `unify`, and so is `IllTyped`. If the
    stream simply ends, it was complete. If there may be more, as beyond `max_depth` steps on a
    branch or `max_nodes` problems in all, it ends by raising `Undecided`.
    """
    return _ProblemTree(Task(left, right, signature, context, types, max_steps)).run(
        max_depth, max_nodes
    )
