"""Chooses values for the unknowns of a proof in such a way that its waiting tests hold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from susptype.judgments.type_passing import TYPE_PREFIX
from susptype.proofs.counterexamples.steering import Steering
from susptype.proofs.logic.tuning import TUNING
from susptype.reduce.values import ROOT, Value, delay, of_atom, push
from susptype.syntax.terms import Meta, Term
from susptype.syntax.walk import bind_metas, metas
from susptype.unify.patterns import Equation, unknown


class Labeller:
    """For the last proof of `steering`, whose answer has the `bindings`.

    It works on the search's own unknowns. The search takes all that back when it goes on.
    """

    def __init__(self, steering: Steering, bindings: Mapping[str, Term]) -> None:
        self._steering, self._search = steering, steering.search
        self._unifier = self._search.unifier
        self._unknowns: dict[str, Value] = defaultdict(lambda: of_atom(unknown(0)))
        own = self._search.machine.metas
        self._is_linked = all(
            self._unifier.unify(own[name], self._value(term)) for name, term in bindings.items()
        )
        self._awaited = steering.awaited()
        self._start = self._state()

    def _value(self, term: Term) -> Value:
        term, env = self._search.program.runnable(term), ROOT
        names = [meta.name for meta in metas(term)]
        for name in names:
            is_type = name.startswith(TYPE_PREFIX)
            env = push(of_atom(unknown(0)) if is_type else self._unknowns[name], env)
        return delay(bind_metas(term, names), env)

    def _state(self) -> tuple[int, Equation | None]:
        return len(self._unifier.trail), self._unifier.postponed

    def _return_to(self, state: tuple[int, Equation | None]) -> None:
        self._unifier.undo(state[0])
        self._unifier.postponed = state[1]

    def _set(self, name: str, term: Term) -> bool:
        return self._unifier.unify(self._value(Meta(name)), self._value(term))

    def _is_awaited(self, name: str) -> bool:
        stuck = self._search.machine.whnf(self._unknowns[name]).stuck
        return stuck is None or stuck.head in self._awaited

    def _tries(self, name: str, terms: Sequence[Term]) -> Iterator[Term]:
        """Each term that no test rules out, which the unknown has until the next is asked for."""
        before = self._state()
        for term in terms:
            if self._set(name, term) and self._steering.allows(is_final=False) is not False:
                yield term
            self._return_to(before)

    def mended(
        self, filling: dict[str, Term], choices: Mapping[str, Sequence[Term]]
    ) -> tuple[dict[str, Term], bool] | None:
        """`filling`, with other `choices` where a test needs them, or None if none is found.

        Also says whether all the tests and postponed equations are known to hold there.
        """
        if not self._is_linked:
            return filling, False
        self._return_to(self._start)
        names, filling = list(filter(self._is_awaited, filling)), dict(filling)
        wanted = {
            name: list(dict.fromkeys(chain([filling[name]], choices[name]))) for name in names
        }
        stack: list[Iterator[Term]] = []
        is_placed = True
        for _ in range(TUNING.labellings):
            if is_placed and len(stack) == len(names):
                if (holds := self._holds(filling)) is not False:
                    return filling, bool(holds)
            elif is_placed:
                stack.append(self._tries(names[len(stack)], wanted[names[len(stack)]]))
            if not stack:
                break
            term = next(stack[-1], None)
            is_placed = term is not None
            if term is None:
                stack.pop()
            else:
                filling[names[len(stack) - 1]] = term
        return None

    def _holds(self, filling: dict[str, Term]) -> bool | None:
        if not all(self._set(name, term) for name, term in filling.items()):
            return False
        holds = self._steering.allows(is_final=True)
        return None if holds and self._unifier.postponed is not None else holds
