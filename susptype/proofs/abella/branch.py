"""What Abella calls the variables and hypotheses on one branch of a proof.

Abella's `case` does less than a split of ours: it does not return to an equation that was stuck,
and it does not know a parameter from a variable. `Branch.follow` makes up the difference.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from susptype.proofs.abella.goals import is_pattern
from susptype.proofs.abella.notation import Notation, capital
from susptype.proofs.abella.phrases import Opening
from susptype.proofs.kernel.sequents import Case, Hypothesis
from susptype.proofs.kernel.terms import LAMBDA, Expr, Role, Var, apply, leaf, substitute, variables
from susptype.proofs.kernel.unification import NOTHING, Equation, Solution, has_role, unify
from susptype.support.errors import Unsupported


def hinted(hint: str) -> Iterator[str]:
    """The names that Abella gives to the hypotheses that a tactic adds."""
    return (f"{hint}{number or ''}" for number in count())


def _twin(variable: Var) -> Var:
    return variable._replace(role=Role.UNIVERSAL) if variable.role is Role.PARAMETER else variable


def _plain(term: Expr) -> Expr:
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


def solved(equations: Iterable[Equation], start: Solution = NOTHING) -> Solution | None:
    """As Abella solves them: in one pass, from left to right."""
    todo = [(_plain(left), _plain(right)) for left, right in equations][::-1]
    solution = Solution(start.bindings, ())
    stuck: list[Equation] = []
    while todo:
        left, right = map(solution.of, todo.pop())
        if isinstance(left[0], str) and left[0] == right[0] != LAMBDA:
            todo += list(zip(left[1], right[1], strict=False))[::-1]
            continue
        found = unify([(left, right)], Role.UNIVERSAL, solution)
        if found is None:
            return None
        solution = Solution(found.bindings, ())
        stuck += found.stuck
    if any(map(_is_pruned, stuck)):
        raise Unsupported("Abella would solve an equation in another way")
    return Solution(solution.bindings, tuple(stuck))


@dataclass
class Branch:
    variables: dict[Var, str] = field(default_factory=dict)
    hypotheses: dict[int, str] = field(default_factory=dict)
    #: For each hypothesis, the nominal constants that stand for its names.
    nominals: dict[int, dict[Var, str]] = field(default_factory=dict)
    #: For a disjunction, what `case` makes of its sides.
    sides: dict[int, list[Opening]] = field(default_factory=dict)
    #: For an assumption of the world, the hypothesis that says that it is one.
    memberships: dict[int, str] = field(default_factory=dict)
    #: The hypotheses that are stuck equations, and those that say that a term is a name.
    equations: dict[str, Equation] = field(default_factory=dict)
    parameters: dict[str, Expr] = field(default_factory=dict)

    def copy(self) -> Branch:
        return replace(self, **{key: dict(value) for key, value in vars(self).items()})

    def name(self, known: Hypothesis, name: str, solution: Solution) -> None:
        self.hypotheses[known.number] = name
        used = variables(*map(solution.of, (known.formula, *known.assumed)))
        names = (name for name in known.names if name in used)
        self.nominals[known.number] = {name: f"n{number}" for number, name in enumerate(names, 1)}

    def _settled(self, solution: Solution, notation: Notation, lines: list[str]) -> Solution | None:
        """Go back to the stuck equations, and to what should be names, until nothing changes."""
        while True:
            for name, (left, right) in self.equations.items():
                now = (solution.of(_plain(left)), solution.of(_plain(right)))
                found = solved([now], solution)
                if found is None or found.stuck != (now,):
                    hint = notation.fresh("h") + "_"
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
            if not has_role(solution.of(_plain(term))[0], Role.UNIVERSAL):
                lines.append(f"case {name}.")
                return None
        return solution

    def follow(
        self,
        case: Case | None,
        solution: Solution,
        new: Sequence[Var],
        notation: Notation,
        lines: list[str],
    ) -> None:
        """Bring Abella, which has found `solution`, to `case`, or close the branch if that is None.

        The `new` variables have the names under which they came in, and get lasting ones.
        """
        found = self._settled(solution, notation, lines)
        if (found is None) != (case is None):
            raise Unsupported("a case is closed by arithmetic, or by equations that Abella keeps")
        if found is None or case is None:
            return
        sequent, of = case.sequent, case.solution.of
        terms = [
            t for known in sequent.hypotheses.values() for t in (known.formula, *known.assumed)
        ]
        terms += [sequent.goal, *(side for equation in sequent.equations for side in equation)]
        names = {_twin(variable): name for variable, name in self.variables.items()}
        self.variables = {}
        for variable in (v for v in variables(*terms) if v.role is not Role.LOCAL):
            theirs, args = found.of(leaf(_twin(variable)))
            if args or not isinstance(theirs, Var):
                raise Unsupported("Abella would solve an equation in another way")
            if theirs in names:
                self.variables[variable] = names[theirs]
            if theirs in names and theirs in new:
                self.variables[variable] = notation.fresh(capital(variable.name))
                lines.append(f"rename {names[theirs]} to {self.variables[variable]}.")
        self.equations = {name: (of(a), of(b)) for name, (a, b) in self.equations.items()}
        self.parameters = {name: of(term) for name, term in self.parameters.items()}
