"""Typed unification of terms: the pattern fragment, with everything else postponed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from susptype.reduce.machine import Machine
from susptype.reduce.metas import tie
from susptype.reduce.values import BOUND, Atom, delay, of_atom
from susptype.syntax.context import context_of
from susptype.syntax.errors import IllTyped, Unsupported
from susptype.syntax.limits import MAX_SIZE, MAX_STEPS
from susptype.syntax.node import GRAFTABLE
from susptype.syntax.printer import brief
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, Index, Lam, Meta, Term, apply, index
from susptype.syntax.types import Type
from susptype.syntax.walk import metas, nodes
from susptype.typing.derivation import Assumptions
from susptype.typing.problem import Problem, Typing
from susptype.unify.naming import Naming
from susptype.unify.patterns import INNERMOST, Unifier, unknown

Equations: TypeAlias = list[tuple[Term, Term]]


@dataclass(frozen=True)
class Solved:
    """The most general unifier. A meta variable that it leaves alone is not listed."""

    substitution: dict[str, Term]


@dataclass(frozen=True)
class NoUnifier:
    """No well-typed substitution makes the two sides equal."""

    reason: str

    def __bool__(self) -> bool:
        return False


@dataclass(frozen=True)
class Postponed:
    """Undecided: every unifier is an instance of `substitution` that solves `equations`."""

    substitution: dict[str, Term]
    equations: Equations

    def __bool__(self) -> bool:
        raise TypeError("a postponed problem is neither solved nor unsolvable; match on it")


Outcome: TypeAlias = Solved | NoUnifier | Postponed


class Task:
    """One unification problem, type checked, and what is needed to type its partial solutions."""

    def __init__(
        self,
        left: Term,
        right: Term,
        signature: Signature | None,
        context: Iterable[Type] | None,
        types: Mapping[str, Type] | None,
        max_steps: int,
    ) -> None:
        if (left.flags | right.flags) & GRAFTABLE:
            raise Unsupported("unification takes logical meta variables, not graftable ones")
        self.left, self.right, self.signature, self.max_steps = left, right, signature, max_steps
        self.context = None if context is None else context_of(context)
        self.max_size = MAX_SIZE
        self.assumed = Assumptions()
        self.assumed.logical.update(types or {})
        self.names = [meta.name for meta in metas(App(left, right))]
        sides = [self._problem(side).solve() for side in (left, right)]
        typing = self._problem(tie(left, right)).attempt()
        if typing is None:
            first, second = (brief(side.type) for side in sides)
            raise IllTyped(
                f"the two sides cannot have one type: they have `{first}` and `{second}`"
            )
        # What was inferred for undeclared constants and free indices is rigid from here on.
        self.assumed.constants = typing.assumptions.constants
        self.context = typing.context
        self.rigid = self._problem(Index(1)).rigid_variables()

    def _problem(self, term: Term) -> Problem:
        problem = Problem(term, self.signature)
        problem.context, problem.assumed = self.context, self.assumed
        return problem

    def typing(self, substitution: Mapping[str, Term], equations: Equations) -> Typing | None:
        """The typing of the problem together with a partial solution, if that is well typed."""
        parts = [tie(self.left, self.right)]
        parts += [tie(Meta(name), value) for name, value in substitution.items()]
        parts += [tie(left, right) for left, right in equations]
        return self._problem(together(parts)).attempt()

    def simplify(self, substitution: Mapping[str, Term], equations: Equations) -> Outcome:
        """Solve the pattern part of `equations`, and compose the result with `substitution`."""
        definitions = self.signature.definitions if self.signature else None
        machine = Machine(self.max_steps, True, definitions)
        current = {name: substitution.get(name, Meta(name)) for name in self.names}
        sides = [side for equation in equations for side in equation]
        for meta in metas(apply(index(1), [*current.values(), *sides])):
            machine.metas[meta.name] = of_atom(unknown(-INNERMOST, meta))
        unifier = Unifier(machine)
        naming = Naming(machine, [*self.names, *self.assumed.logical, *machine.metas])
        naming.max_size = self.max_size
        for left, right in equations:
            if not unifier.unify(delay(left), delay(right)):
                return NoUnifier(_reason(unifier, naming))
        values = {name: naming.term(delay(value)) for name, value in current.items()}
        result = {name: value for name, value in values.items() if value != Meta(name)}
        remaining = naming.equations(unifier.postponed)
        if self.typing(result, remaining) is None:
            # Types flow only through what survives: an unknown's arguments may yet be discarded.
            terms = apply(index(1), [*result.values(), *(t for pair in remaining for t in pair)])
            if any(isinstance(n, App) and isinstance(n.fun, Meta) for n in nodes(terms)):
                raise Unsupported(
                    "the most general solution is ill-typed, but an instance may not be"
                )
            return NoUnifier("the only candidate is ill-typed")
        return Postponed(result, remaining) if remaining else Solved(result)


def together(parts: Sequence[Term]) -> Term:
    """A term that has a type exactly when all `parts` do."""
    result: Term = Lam(index(1))
    for part in parts:
        result = apply(Lam(Lam(index(2))), [result, part])
    return result


def _reason(unifier: Unifier, naming: Naming) -> str:
    def say(atom: Atom) -> str:
        return f"`#{1 - atom.level}`" if atom.kind == BOUND else f"`{brief(name(atom))}`"

    def name(atom: Atom) -> Term:
        return naming.name(atom) if atom.kind else atom.term

    assert unifier.culprits is not None
    first, second = (say(atom) for atom in unifier.culprits)
    if unifier.reason == "occurs":
        return f"{first} would have to contain itself"
    if unifier.reason == "scope":
        return f"{first} cannot depend on the variable {second}"
    if first == second:
        return f"{first} has different numbers of arguments on the two sides"
    return f"{first} and {second} differ"


def unify(
    left: Term,
    right: Term,
    signature: Signature | None = None,
    context: Iterable[Type] | None = None,
    *,
    types: Mapping[str, Type] | None = None,
    max_steps: int = MAX_STEPS,
) -> Outcome:
    """Unify two terms of one type, modulo βη. Logical meta variables are the unknowns.

    `types` fixes the types of some of them. Raises `IllTyped` and `Undecided`.
    """
    return Task(left, right, signature, context, types, max_steps).simplify({}, [(left, right)])
