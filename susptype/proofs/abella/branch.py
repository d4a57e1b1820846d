"""What Abella calls the variables and hypotheses on one branch of a proof.

Abella's `case` does less than a split of ours: it does not return to an equation that was stuck,
and it does not know a parameter from a variable. `Branch.follow` makes up the difference.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

from susptype.proofs.abella.goals import is_pattern
from susptype.proofs.abella.notation import Notation
from susptype.proofs.abella.phrases import Opening
from susptype.proofs.kernel.sequents import Case, Hypothesis, Sequent
from susptype.proofs.kernel.terms import LAMBDA, Expr, Role, Var, apply, leaf, substitute, variables
from susptype.proofs.kernel.unification import NOTHING, Equation, Solution, has_role, unify
from susptype.support.errors import Unsupported

_ANOTHER_WAY = "Abella would solve an equation in another way"
#: The numbers of the variables that pruning makes here. They are never written.
_PRUNED = count(10**9)


def hinted(hint: str) -> Iterator[str]:
    """The names that Abella gives to the hypotheses that a tactic adds."""
    return (f"{hint}{number or ''}" for number in count())


def _twin(variable: Var) -> Var:
    return variable._replace(role=Role.UNIVERSAL) if variable.role is Role.PARAMETER else variable


def without_parameters(term: Expr) -> Expr:
    return substitute(term, {variable: leaf(_twin(variable)) for variable in variables(term)})


def _is_pruned(equation: Equation) -> bool:
    """Whether Abella may solve an equation that is stuck here, by making a new variable."""
    left, right = equation
    names: list[Expr] = []
    while LAMBDA in (left[0], right[0]):
        names.append(leaf(Var(-1 - len(names), "x", Role.LOCAL)))
        left, right = apply(left, names[-1:]), apply(right, names[-1:])
    return bool(names) and any(
        has_role(side[0], Role.UNIVERSAL) and is_pattern(side) for side in (left, right)
    )


def _arguments(left: Expr, right: Expr) -> list[Equation] | None:
    """The equations between the arguments, if the sides have one constant under their binders."""
    if left[0] == right[0] == LAMBDA:
        inner = _arguments(left[1][0], right[1][0])
        return inner and [(_closed(one), _closed(other)) for one, other in inner]
    if isinstance(left[0], str) and left[0] == right[0]:
        return list(zip(left[1], right[1], strict=False))
    return None


def _closed(body: Expr) -> Expr:
    return (LAMBDA, (body,))


def solved(equations: Iterable[Equation], start: Solution = NOTHING) -> Solution | None:
    """As Abella solves them: in one pass, from left to right."""
    todo = [(without_parameters(left), without_parameters(right)) for left, right in equations]
    todo.reverse()
    solution = Solution(start.bindings, ())
    stuck: list[Equation] = []
    while todo:
        left, right = (substitute(side, solution.bindings, True) for side in todo.pop())
        if (inner := _arguments(left, right)) is not None:
            todo += inner[::-1]
            continue
        found = unify(
            [(left, right)], Role.UNIVERSAL, solution, lambda *own: Var(next(_PRUNED), *own)
        )
        if found is None:
            return None
        solution = Solution(found.bindings, ())
        stuck += found.stuck
    if any(map(_is_pruned, stuck)):
        raise Unsupported(_ANOTHER_WAY)
    return Solution(solution.bindings, tuple(stuck))


def _unknowns_in(sequent: Sequent) -> list[Var]:
    """The variables and parameters of `sequent`."""
    terms = [term for h in sequent.hypotheses.values() for term in (h.formula, *h.assumed)]
    terms += [sequent.goal, *sequent.values, *(side for pair in sequent.equations for side in pair)]
    return [variable for variable in variables(*terms) if variable.role is not Role.LOCAL]


class Held(NamedTuple):
    """A hypothesis as Abella has it."""

    name: str
    #: The nominal constants that stand for its names. None if Abella's choice is not known.
    nominals: Mapping[Var, str] | None
    #: Its assumptions. Abella keeps those that the atom cannot reach, which the checker forgets.
    context: tuple[Expr, ...]
    #: The checker's names, of which Abella has only those that occur.
    names: tuple[Var, ...]


def numbered(known: Hypothesis, used: Iterable[Var], outer: Mapping[Var, str]) -> dict[Var, str]:
    """Abella gives each `used` name the first nominal constant that the hypothesis lacks."""
    names = [name for name in known.names if name in set(used)]
    nominals = {name: outer[name] for name in names if name in outer}
    free = (f"n{number}" for number in count(1) if f"n{number}" not in nominals.values())
    for name in names:
        if name not in nominals:
            nominals[name] = next(free)
    return nominals


@dataclass
class Branch:
    #: A name stays good when Abella has given its variable a value. A variable that Abella has, but
    #: under a name that is not known, has "".
    variables: dict[Var, str] = field(default_factory=dict)
    hypotheses: dict[int, Held] = field(default_factory=dict)
    #: For a disjunction of the reasoning logic, what `case` makes of its sides.
    sides: dict[int, list[Opening]] = field(default_factory=dict)
    #: For an implication, the names of its own variables.
    binders: dict[int, list[str | None]] = field(default_factory=dict)
    #: The hypotheses that are stuck equations, and those that say that a term is a name.
    equations: dict[str, Equation] = field(default_factory=dict)
    parameters: dict[str, Expr] = field(default_factory=dict)
    #: The names of clauses' variables that Abella may have in use.
    taken: set[str] = field(default_factory=set)

    def copy(self) -> Branch:
        return replace(self, **{key: value.copy() for key, value in vars(self).items()})

    def in_full(self, sequent: Sequent) -> Sequent:
        """`sequent`, with the assumptions that the checker has forgotten, which settle types."""
        own = {
            number: sequent.hypotheses[number]._replace(assumed=held.context)
            for number, held in self.hypotheses.items()
        }
        return sequent._replace(hypotheses=sequent.hypotheses | own)

    def require_named(self, *terms: Expr) -> None:
        """Abella must have each variable of `terms` as a variable, and not as some constant."""
        lacking = (v for v in variables(*terms) if v not in self.variables)
        if any(variable.role is not Role.LOCAL for variable in lacking):
            raise Unsupported("the proof takes cases on a term that nothing has settled")

    def _settled(self, solution: Solution, notation: Notation, lines: list[str]) -> Solution | None:
        """Go back to the stuck equations, and to what should be names, until nothing changes."""
        while True:
            for name, (left, right) in self.equations.items():
                now = (
                    solution.of(without_parameters(left)),
                    solution.of(without_parameters(right)),
                )
                found = solved([now], solution)
                if found is None or found.stuck != (now,):
                    hint = notation.hint()
                    lines.append(f"{hint}: case {name}.")
                    if found is None:
                        return None
                    del self.equations[name]
                    self.equations |= zip(hinted(hint), found.stuck[::-1], strict=False)
                    solution = found
                    break
            else:
                break
        for name, term in self.parameters.items():
            if not has_role(solution.of(without_parameters(term))[0], Role.UNIVERSAL):
                lines.append(f"case {name}.")
                return None
        return solution

    def follow(self, case: Case | None, solution: Solution, notation: Notation) -> list[str]:
        """The tactics that bring Abella from its `solution` to `case`, or close the branch."""
        lines: list[str] = []
        found = self._settled(solution, notation, lines)
        if (found is None) != (case is None):
            raise Unsupported("a case is closed by arithmetic, or by equations that Abella keeps")
        if found is None or case is None:
            return lines
        for variable in _unknowns_in(case.sequent):
            theirs = found.of(leaf(_twin(variable)))
            while theirs[0] == LAMBDA:
                theirs = theirs[1][0]
            if not (isinstance(theirs[0], Var) and is_pattern(theirs)):
                raise Unsupported(_ANOTHER_WAY)
        of = case.solution.of
        twins = {_twin(v): leaf(v) for v in self.variables if v.role is Role.PARAMETER}
        self.equations = {
            name: (of(substitute(left, twins)), of(substitute(right, twins)))
            for name, (left, right) in self.equations.items()
        }
        if any(left == right for left, right in self.equations.values()):
            raise Unsupported(_ANOTHER_WAY)
        self.parameters = {name: of(term) for name, term in self.parameters.items()}
        for number, held in self.hypotheses.items():
            if held.context:
                context = tuple(dict.fromkeys(map(of, held.context)))
                self.hypotheses[number] = held._replace(context=context)
        return lines
