"""Huet's procedure: breadth-first search by imitation and projection.

For `F a = g a a`, imitation gives `F := \\x. g (H1 x) (H2 x)`, which leaves `H1 a = a` and
`H2 a = a`. Each is solved by imitating `a` or by projecting `x`: four unifiers.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from susptype.reduce.machine import Machine
from susptype.syntax.errors import LimitExceeded, Undecided, Unsupported
from susptype.syntax.limits import MAX_HUET_DEPTH, MAX_HUET_NODES, MAX_STEPS
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Lam, Meta, Term, apply, index, spine
from susptype.syntax.types import Type, TypeVar, split_arrows
from susptype.unify.naming import Naming
from susptype.unify.solve import Equations, NoUnifier, Postponed, Solved, Task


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


def _head(term: Term) -> tuple[Term, int]:
    while isinstance(term, Lam):
        term = term.body
    head, args = spine(term)
    return head, len(args)


def _size(state: Solved | Postponed) -> int:
    equations = state.equations if isinstance(state, Postponed) else []
    sides = [side for pair in equations for side in pair]
    return sum(term.size for term in (*state.substitution.values(), *sides))


class _Search:
    def __init__(self, task: Task) -> None:
        self.task = task
        #: Why the search is not exhaustive, if it is not.
        self.gap: Undecided | None = None

    def types(self, state: Postponed) -> tuple[dict[str, Type], Naming]:
        typing = self.task.typing(state.substitution, state.equations)
        assert typing is not None
        types = typing.assumptions.logical
        return types, Naming(Machine(), types)

    def bindings(self, state: Postponed) -> list[dict[str, Term]] | None:
        """The ways on from the first flexible-rigid equation, or None if there is none."""
        for pair in state.equations:
            (flexible, given), (rigid, wanted) = sorted(
                map(_head, pair), key=lambda side: not isinstance(side[0], Meta)
            )
            if isinstance(flexible, Meta) and not isinstance(rigid, Meta):
                break
        else:
            return None
        types, naming = self.types(state)
        domains = split_arrows(types[flexible.name])[0]
        heads: list[tuple[Term, int]] = []
        for place, domain in enumerate(domains):
            inner, target = split_arrows(domain)
            heads.append((index(len(domains) - place), len(inner)))
            if isinstance(target, TypeVar) and target.name not in self.task.rigid:
                self.gap = Unsupported(
                    f"an argument of `{flexible.name}` has a polymorphic type, which leaves"
                    " infinitely many projections; only those at its present arity were tried"
                )
        if isinstance(rigid, Const):
            heads.append((rigid, wanted + len(domains) - given))
        fresh = [naming.fresh("H") for _ in range(max([0, *(count for _, count in heads)]))]
        return [
            {flexible.name: partial_binding(len(domains), head, fresh[:count])}
            for head, count in heads
        ]

    def refine(self, state: Postponed, binding: dict[str, Term]) -> Solved | Postponed | None:
        task = self.task
        if task.typing({**state.substitution, **binding}, state.equations) is None:
            return None
        equations = [(Meta(name), value) for name, value in binding.items()]
        try:
            outcome = task.simplify(state.substitution, [*equations, *state.equations])
        except LimitExceeded:
            self.gap = LimitExceeded("on some branch of the search, the terms grew too large")
            return None
        except Undecided as error:
            self.gap = error
            return None
        return None if isinstance(outcome, NoUnifier) else outcome

    def close(self, state: Postponed) -> PreUnifier | None:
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
        if isinstance(closed, Solved):
            return PreUnifier(state.substitution, state.equations, closed.substitution)
        self.gap = Unsupported("some equations between unknowns have no trivial solution")
        return None

    def run(self, max_depth: int, max_nodes: int) -> Iterator[PreUnifier]:
        task = self.task
        first = task.simplify({}, [(task.left, task.right)])
        queue = deque([] if isinstance(first, NoUnifier) else [(first, 0)])
        # Terms can double at each step, so a problem that has grown counts as several.
        unit = 100 + sum(_size(state) for state, _ in queue)
        task.max_size, task.max_steps = 20 * unit, min(task.max_steps, 1000 * unit)
        spent = 0
        while queue and spent < max_nodes:
            state, depth = queue.popleft()
            spent += 1 + _size(state) // unit
            if isinstance(state, Solved):
                yield PreUnifier(state.substitution, [], state.substitution)
            elif (bindings := self.bindings(state)) is None:
                if answer := self.close(state):
                    yield answer
            elif depth >= max_depth:
                self.gap = LimitExceeded(f"the search reached depth {max_depth} (max_depth)")
            else:
                refined = (self.refine(state, binding) for binding in bindings)
                queue.extend((child, depth + 1) for child in refined if child is not None)
        if queue:
            raise LimitExceeded(f"the search reached {max_nodes:,} problems (max_nodes)")
        if self.gap is not None:
            raise self.gap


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
    """A lazy, fair stream of pre-unifiers, smallest first.

    If it simply ends, it was complete. If there may be more, it ends by raising `Undecided`.
    """
    return _Search(Task(left, right, signature, context, types, max_steps)).run(
        max_depth, max_nodes
    )
