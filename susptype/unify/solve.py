"""Typed unification of terms: the pattern fragment, with everything else postponed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from susptype.reduce.machine import Machine
from susptype.reduce.metas import tie
from susptype.reduce.values import BOUND, Atom, delay, of_atom
from susptype.support.arguments import checked
from susptype.support.errors import IllTyped, Unsupported
from susptype.support.limits import MAX_SIZE, MAX_STEPS
from susptype.syntax.context import context_of
from susptype.syntax.node import ANNOTATION, GRAFTABLE
from susptype.syntax.printer import brief
from susptype.syntax.shapes import apply
from susptype.syntax.signature import Signature, same_scheme
from susptype.syntax.terms import App, Lam, Meta, Term, index
from susptype.syntax.types import Type, TypeCon, TypeVar
from susptype.syntax.walk import metas
from susptype.typing.derivation import Assumptions
from susptype.typing.problem import Problem
from susptype.unify.hiding import Outline, barest, hides_types
from susptype.unify.naming import Naming
from susptype.unify.patterns import INNERMOST, Obstacle, Unifier, unknown

Equations: TypeAlias = list[tuple[Term, Term]]


@dataclass(frozen=True)
class Solved:
    """The most general unifier. Its `substitution` omits the variables that it leaves alone."""

    substitution: dict[str, Term]


@dataclass(frozen=True)
class NoUnifier:
    """No well-typed substitution makes the two sides equal, for this `reason`. It is false."""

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


class Progress(NamedTuple):
    """A well-typed partial solution."""

    outcome: Solved | Postponed
    #: Whether every solution that extends it gives its unknowns instances of their present types.
    #: Only where a constant hides types can that fail.
    exact: bool

    @property
    def equations(self) -> Equations:
        return self.outcome.equations if isinstance(self.outcome, Postponed) else []


class _Candidate(NamedTuple):
    """What one round of pattern unification gave, before any check of its types."""

    #: The values of the problem's own unknowns.
    substitution: dict[str, Term]
    equations: Equations
    #: The values that this round gave to unknowns, and the names that are now in use.
    assigned: dict[str, Term]
    taken: set[str]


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
        self.rigid = self._problem(tie(left, right)).rigid_variables()
        self.hides = hides_types(App(left, right), signature)
        bodies = signature.definitions.values() if signature else ()
        self.annotated = any(term.flags & ANNOTATION for term in (left, right, *bodies))

    def _problem(self, term: Term) -> Problem:
        return Problem(term, self.signature, context=self.context, assumed=self.assumed)

    def types(self, *substitutions: Mapping[str, Term]) -> dict[str, Type] | None:
        """The unknowns' types, if these partial solutions are together well typed."""
        parts = [tie(self.left, self.right)]
        for substitution in substitutions:
            parts += [tie(Meta(name), value) for name, value in substitution.items()]
        typing = self._problem(together(parts)).attempt()
        return None if typing is None else typing.assumptions.logical

    def lenient(self, substitution: Mapping[str, Term]) -> dict[str, Term]:
        """`substitution`, in the form that asks the least of the types."""
        if not (self.hides or self.annotated):
            return dict(substitution)
        return {name: barest(value) for name, value in substitution.items()}

    def start(self) -> Progress | NoUnifier:
        return self.advance(Progress(Postponed({}, [(self.left, self.right)]), True), {})

    def advance(self, state: Progress, binding: Mapping[str, Term]) -> Progress | NoUnifier:
        """Add `binding` to a partial solution, and solve the pattern part of what is left.

        The first try keeps the annotations of the terms that it copies into the solution. If they
        stand in its way, the second starts from the problem itself and drops them. Raises
        `Unsupported` if the one candidate is ill typed, but some instance of it may not be.
        """
        before, remaining = state.outcome.substitution, state.equations
        bound = [(Meta(name), value) for name, value in binding.items()]
        found = self._simplify(before, [*bound, *remaining], erases=False)
        if isinstance(found, _Candidate) and self.types(found.substitution) is not None:
            return self._progress(state, binding, found)
        if self.annotated:
            known = [(Meta(name), value) for name, value in before.items()]
            found = self._simplify({}, [*known, *bound, (self.left, self.right)], erases=True)
        if isinstance(found, NoUnifier):
            return found
        found = found._replace(substitution=self.lenient(found.substitution))
        if self.types(found.substitution) is not None:
            return self._progress(state, binding, found)
        types, outline = self._outlined(state, binding, found)
        if types is None or (
            self.signature and outline.needs_the_impossible(types, self.rigid, self.signature)
        ):
            return NoUnifier("the only candidate is ill-typed")
        raise Unsupported("the most general solution is ill-typed, but an instance may not be")

    def _outlined(
        self, state: Progress, binding: Mapping[str, Term], found: _Candidate
    ) -> tuple[dict[str, Type] | None, Outline]:
        """The types that every solution which is an instance of `found` must respect."""
        outline = Outline(Naming(Machine(), found.taken))
        parts = {name: outline.of(value) for name, value in found.assigned.items()}
        known = [self.lenient(values) for values in (state.outcome.substitution, binding)]
        return self.types(*known, parts), outline

    def _progress(
        self, state: Progress, binding: Mapping[str, Term], found: _Candidate
    ) -> Progress:
        if not found.equations:
            return Progress(Solved(found.substitution), state.exact)
        exact = state.exact
        if exact and self.hides:
            known = [self.lenient(values) for values in (state.outcome.substitution, binding)]
            asked = self.types(*known, self.lenient(found.assigned))
            needed = self._outlined(state, binding, found)[0]
            exact = asked is not None and needed is not None and self._same_types(asked, needed)
        return Progress(Postponed(found.substitution, found.equations), exact)

    def _same_types(self, first: dict[str, Type], second: dict[str, Type]) -> bool:
        names = sorted(first.keys() & second.keys())
        rigid = [TypeVar(name) for name in sorted(self.rigid)]
        a, b = (TypeCon("", *rigid, *(types[name] for name in names)) for types in (first, second))
        return same_scheme(a, b)

    def _simplify(
        self, substitution: Mapping[str, Term], equations: Equations, erases: bool
    ) -> _Candidate | NoUnifier:
        """Solve the pattern part of `equations` with no regard to types."""
        machine = Machine(self.max_steps, True, self.signature)
        current = {name: substitution.get(name, Meta(name)) for name in self.names}
        sides = [side for equation in equations for side in equation]
        unknowns = metas(apply(index(1), [*current.values(), *sides]))
        for meta in unknowns:
            machine.metas[meta.name] = of_atom(unknown(-INNERMOST, meta))
        unifier = Unifier(machine)
        unifier.erases = erases
        naming = Naming(machine, [*self.names, *self.assumed.logical, *machine.metas])
        naming.max_size = self.max_size
        for left, right in equations:
            if not unifier.unify(delay(left), delay(right)):
                return NoUnifier(_reason(unifier, naming))

        def changed(values: Mapping[str, Term]) -> dict[str, Term]:
            normal = {name: naming.term(delay(value)) for name, value in values.items()}
            return {name: value for name, value in normal.items() if value != Meta(name)}

        composed, remaining = changed(current), naming.equations(unifier.postponed)
        assigned = changed({meta.name: meta for meta in unknowns})
        return _Candidate(composed, remaining, assigned, naming.taken)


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
    if unifier.reason is Obstacle.OCCURS:
        return f"{first} would have to contain itself"
    if unifier.reason is Obstacle.SCOPE:
        return f"{first} cannot depend on the variable {second}"
    if first == second:
        return f"{first} has different numbers of arguments on the two sides"
    return f"{first} and {second} differ"


@checked
def unify(
    left: Term,
    right: Term,
    signature: Signature | None = None,
    context: Iterable[Type] | None = None,
    *,
    types: Mapping[str, Type] | None = None,
    max_steps: int = MAX_STEPS,
) -> Outcome:
    """Unify the terms `left` and `right` modulo βη. Their logical meta variables are the unknowns.

    Both are typed under `signature` and `context`, and `types` fixes the types of some unknowns.
    Gives `Solved`, `NoUnifier`, or outside the pattern fragment `Postponed`. Raises `IllTyped` if
    the sides cannot have one type, `LimitExceeded` after `max_steps` machine steps, and `Undecided`
    where polymorphism leaves the problem open.
    """
    found = Task(left, right, signature, context, types, max_steps).start()
    return found if isinstance(found, NoUnifier) else found.outcome
