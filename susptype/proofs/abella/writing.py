"""The lines of one proof, and the tactics that derive a goal from the hypotheses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

from susptype.proofs.abella.branch import Branch, Held, hinted, numbered, solved, without_parameters
from susptype.proofs.abella.closing import Closing
from susptype.proofs.abella.flows import Flows
from susptype.proofs.abella.goals import atoms_with_unknowns, has_only_patterns, require_patterns
from susptype.proofs.abella.guards import Guards
from susptype.proofs.abella.notation import Notation
from susptype.proofs.abella.phrases import Opening, Phrase, Untyped
from susptype.proofs.abella.strengthening import Strengthening
from susptype.proofs.abella.worlds import Worlds
from susptype.proofs.kernel.derivations import Goal, left_to_show
from susptype.proofs.kernel.sequents import Extension, Hypothesis, Sequent
from susptype.proofs.kernel.terms import Expr, Var, leaf, substitute, variables
from susptype.proofs.kernel.theory import (
    ENTRY,
    EQUALS,
    OR,
    TRUE,
    Theory,
    World,
    disjuncts,
    is_implication,
    predicate_of,
    subgoals,
)
from susptype.proofs.kernel.trees import By, Derivation, Strengthen
from susptype.proofs.kernel.unification import Equation, Solution
from susptype.support.errors import Unsupported

#: How many clauses deep Abella's `search` goes, unless it is told otherwise.
_SEARCH_DEPTH = 5
#: The cases of a step multiply with each disjunction that it uses.
_MOST_CASES = 2_000
NO_PATTERN = "a theorem has an equation that is not a pattern"
_PLAIN = Hypothesis(0, (), (), TRUE)
#: No variable of a proof has so high a number.
_FRESH = 10**8


class Labelled(NamedTuple):
    """A hypothesis, with the name and the assumptions that it has in Abella."""

    name: str
    known: Hypothesis
    context: tuple[Expr, ...]
    #: Whether it is a condition of a clause. Then a disjunction is an atom of a helper.
    is_condition: bool


class Setting(NamedTuple):
    """What all the proofs of one script share."""

    theory: Theory
    notation: Notation
    worlds: Worlds
    strengthening: Strengthening
    guards: Guards
    flows: Flows
    closing: Closing


def is_kept(formula: Expr) -> bool:
    """Whether Abella has a hypothesis for this one of the checker's."""
    return formula[0] in (OR, ENTRY) or is_implication(formula) or bool(predicate_of(formula))


def labelled(
    hint: str, added: Extension, outer: Sequence[Expr], is_condition: bool = False
) -> list[Labelled]:
    """The hypotheses that come under the name `hint`, and under the assumptions `outer`."""
    kept = (known for known in added.added if is_kept(known.formula))
    return [
        Labelled(name, known, tuple(dict.fromkeys([*outer, *known.assumed])), is_condition)
        for name, known in zip(hinted(hint), kept, strict=False)
    ]


def use(lemma: str, premises: Sequence[str], values: Sequence[str]) -> str:
    text = f"apply {lemma} to {' '.join(premises)}" if premises else f"apply {lemma}"
    return f"{text} with {', '.join(values)}." if values else f"{text}."


def _is_as_it_stands(known: Hypothesis, terms: Sequence[Expr], goal: Goal) -> bool:
    """Whether `known` at `terms` only has other names, and no assumption that `goal` lacks."""
    values = dict(zip(known.names, terms, strict=True))
    heads = [values[old][0] for old in variables(known.formula, *known.assumed) if old in values]
    is_renaming = len(set(heads) & set(goal.names)) == len(heads)
    return is_renaming and all(substitute(own, values) in goal.context for own in known.assumed)


class Writer:
    """Writes a proof in `world`, whose context is `L`. The hypothesis `h0` says that it is one."""

    def __init__(self, setting: Setting, world: World) -> None:
        self.setting, self.world, self.base = setting, world, ["L"] if world else []
        self._theory, self._notation = setting.theory, setting.notation
        self._goals, self.hint = setting.notation.goals, setting.notation.hint
        self._depth = 0
        self.lines: list[str] = []
        self.next_step(Sequent({}, (), TRUE, (), 0))

    def next_step(self, sequent: Sequent) -> None:
        self._sequent = sequent
        #: How many clauses Abella's search has to find by itself in this step of the proof.
        self._unasserted = 0
        self._numbers = count(100)
        self._nominals: dict[Var, str] = {}

    def say(self, *tactics: str) -> None:
        self.lines += ["  " * self._depth + " ".join(tactics)] if tactics else []

    @contextmanager
    def indented(self) -> Iterator[None]:
        self._depth += 1
        yield
        self._depth -= 1

    def _search(self) -> str:
        depth = self._unasserted + 1
        return f"search {depth}." if depth > _SEARCH_DEPTH else "search."

    def claim(self, formula: str, *proof: str) -> str:
        """Assert `formula`, and give the name of the hypothesis."""
        name = self.hint()
        self.say(f"{name}: assert 0 {formula}.", *(proof or [self._search()]))
        return name

    def open(self, name: str, keep: bool = False) -> str:
        hint = self.hint()
        self.say(f"{hint}: case {name} (keep)." if keep else f"{hint}: case {name}.")
        return hint

    def parts_of(self, formula: Expr, fresh: int, place: Hypothesis = _PLAIN) -> Extension:
        """The parts of `formula`, under the names and the assumptions of `place`."""
        added = Extension(self._theory, Sequent({}, (), TRUE, (), fresh), fresh)
        added.add(place._replace(formula=formula))
        return added

    def nominal(self, name: Var) -> str:
        if name not in self._nominals:
            self._nominals[name] = f"n{next(self._numbers)}"
        return self._nominals[name]

    def forget_nominals(self, names: Iterable[Var]) -> None:
        """If one of `names` comes again, it is another name."""
        for name in names:
            self._nominals.pop(name, None)

    def phrase(self, branch: Branch, names: Sequence[Var] = ()) -> Phrase:
        nominals = {name: self.nominal(name) for name in names}
        return Phrase(self._notation, branch.variables, nominals)

    def value(self, branch: Branch, names: Sequence[Var], term: Expr, is_expected: bool) -> str:
        phrase = self.phrase(branch, names)
        return f"({phrase.finished(phrase.value(term, is_expected))})"

    def conclude(self, branch: Branch, last: Derivation) -> None:
        self._establish_all(branch, Goal(self._sequent.goal), last)
        self.say(*self.by_cases(self._disjunctions(branch, last)))

    def premise(self, branch: Branch, goal: Goal, last: Derivation, is_sized: bool = False) -> str:
        """The name of a hypothesis for `goal`, or else `_`, which leaves it to Abella's search.

        If it `is_sized`, the hypothesis must keep the mark that an induction has put on it.
        """
        if is_implication(goal.formula):
            return branch.hypotheses[last.choice].name
        if is_sized:
            return self._instance(branch, goal, last, is_sized)
        name = self._establish_all(branch, goal, last)
        if used := self._disjunctions(branch, last):
            phrase = self.phrase(branch, goal.names)
            draft = phrase.formula(goal.formula, self.base, Opening(), (), goal.context)
            return self.claim(phrase.finished(draft), *self.by_cases(used))
        return name if predicate_of(goal.formula) else "_"

    def _establish_all(self, branch: Branch, goal: Goal, last: Derivation) -> str:
        """As `establish`, for a goal that Abella's search must then prove as a whole."""
        atoms, unknowns = atoms_with_unknowns(self._goals, goal.formula, last)
        require_patterns(unknowns, TRUE, atoms)
        return self.establish(branch, goal, last)

    def _disjunctions(self, branch: Branch, *derivations: Derivation) -> list[Labelled]:
        """Those that the `derivations` use as they stand, other than to derive an atom."""
        found, todo = {}, list(derivations)[::-1]
        while todo:
            by, number, _, parts = todo.pop()
            todo += parts[::-1] if by is By.FORM else ()
            if by is By.HYPOTHESIS and (known := self._sequent.hypotheses[number]).formula[0] == OR:
                name, _, context, _ = branch.hypotheses[number]
                is_condition = number not in branch.sides
                found[number] = Labelled(name, known, context if is_condition else (), is_condition)
        return list(found.values())

    def by_cases(
        self, known: list[Labelled], equations: Sequence[Equation] = (), fresh: int = _FRESH
    ) -> list[str]:
        """Tactics that split each disjunction in `known`, and then search for the goal.

        Abella's search uses a disjunction only where the goal has the very same one. Each atom
        loses the assumptions that it cannot reach.
        """
        solution = solved(equations)
        if solution is None:
            return []
        if solution.stuck:
            raise Unsupported(NO_PATTERN)
        tactics = [
            self._strengthened(name, atom, context)
            for name, atom, context, _ in known
            if atom.formula[0] != OR
            if len(self._theory.relevant(context, atom.formula)) < len(context)
        ]
        disjunctions = [own for own in known if own.known.formula[0] == OR]
        if not disjunctions:
            return [*tactics, self._search()]
        (name, first, context, is_condition), hint = disjunctions[0], self.hint()
        tactics.append(f"{hint}: case {name} (keep).")
        for side in disjuncts(first.formula):
            part = self.parts_of(side, fresh, first)
            if is_condition and not all(has_only_patterns(*pair) for pair in part.equations):
                raise Unsupported(NO_PATTERN)
            more = labelled(hint, part, context, is_condition) + disjunctions[1:]
            tactics += self.by_cases(more, [*equations, *part.equations], part.fresh)
        if is_condition and (context or self.world):
            tactics += self._unassumed(hint, first, context, solution)
        if len(tactics) > _MOST_CASES:
            raise Unsupported(f"a step of the proof would take more than {_MOST_CASES:,} cases")
        return tactics

    def _unassumed(
        self, focus: str, known: Hypothesis, context: Sequence[Expr], solution: Solution
    ) -> list[str]:
        """The tactics for the cases in which the atom of a helper would be an assumption."""
        tactics, member = [], f"{focus}1"
        for _ in {solution.of(without_parameters(assumption)) for assumption in context}:
            old, member = member, self.hint()
            tactics += [f"{member}: case {old}.", f"case {focus}."]
        if not self.world:
            return [*tactics, f"case {member}."]
        return tactics + self.setting.worlds.unassumed(self.world, focus, member, len(known.names))

    def _strengthened(self, name: str, known: Hypothesis, context: Sequence[Expr]) -> str:
        strengthening = self.setting.strengthening
        return strengthening.tactics(name, known.formula, context, self._sequent, self.world)

    def establish(
        self, branch: Branch, goal: Goal, last: Derivation, in_clause: bool = False
    ) -> str:
        """Make a hypothesis of each atom that `last` derives.

        Gives that of `goal`, or else `_`, which leaves the goal to Abella's search.
        """
        goals = left_to_show(self._theory, self._sequent, goal, last)
        needs, (head, args) = list(zip(goals, last.parts, strict=True)), goal.formula
        if in_clause and head == OR:
            self._unasserted += sum(own == OR for own, _ in subgoals(goal.formula))
        if last.by is By.HYPOTHESIS:
            return self._by_hypothesis(branch, goal, last, dict(needs))
        if last.by is By.RULE:
            rule = self._theory.rules[predicate_of(goal.formula)][last.choice]
            for clause in self._goals.clauses_for(rule):
                require_patterns(clause.variables, *clause)
        if in_clause and head == EQUALS and args[0] != args[1]:
            raise Unsupported(NO_PATTERN)
        for need, part in needs:
            self.establish(branch, need, part, in_clause or last.by is By.RULE)
        if not predicate_of(goal.formula):
            return "_"
        phrase, assumed = self.phrase(branch, goal.names), goal.context
        used = self._disjunctions(branch, *last.parts)
        try:
            context = [phrase.term(c) for c in self._goals.assumptions(assumed, goal.formula)]
            text = phrase.finished(phrase.judgment(goal.formula, [*self.base, *context]))
        except Untyped:
            if used:
                raise
            self._unasserted += 1
            return "_"
        return self.claim(text, *self.by_cases(used))

    def _by_hypothesis(
        self, branch: Branch, goal: Goal, last: Derivation, needs: dict[Goal, Derivation]
    ) -> str:
        if not predicate_of(goal.formula):
            if not _is_as_it_stands(self._sequent.hypotheses[last.choice], last.terms, goal):
                raise Unsupported("the proof substitutes in a disjunction")
            return "_"
        name = self._instance(branch, goal, last, is_sized=False)
        for need, part in needs.items():
            if need.formula not in goal.context:
                premise = self.establish(branch, need, part)
                if premise == "_":
                    raise Unsupported("the proof discharges an assumption that is not an atom")
                old, name = name, self.hint()
                self.say(f"{name}: cut {old} with {premise}.")
        return name

    def strengthen(self, branch: Branch, step: Strengthen) -> None:
        branch.require_named(leaf(step.variable))
        sequent = branch.in_full(self._sequent)
        text = self.setting.closing.independence(self.phrase(branch), sequent, step)
        self.open(self.claim(text, "intros. search."))

    def _names_in(self, branch: Branch, known: Hypothesis) -> list[Var]:
        """The names that Abella has in `known`, once it has dropped all that it can."""
        terms = [known.formula, *known.assumed]
        seen, steps = self.setting.closing.seen(branch.in_full(self._sequent), known.names, terms)
        for step in steps:
            self.strengthen(branch, step)
        return seen

    def restated(self, branch: Branch, known: Hypothesis) -> Held:
        """`known`, asserted anew so that its nominal constants are known. It loses its size."""
        phrase, nominals = self.phrase(branch), numbered(known, self._names_in(branch, known), {})
        goal = self._goals.condition(known.names, known.assumed, known.formula)
        name = self.claim(phrase.finished(phrase.judgment(goal, self.base)))
        return Held(name, nominals, tuple(dict.fromkeys(known.assumed)), known.names)

    def exact(self, branch: Branch, known: Hypothesis) -> Held:
        """`known`, with no more assumptions than the checker has."""
        held = branch.hypotheses[known.number]
        if set(held.context) - set(known.assumed):
            self.say(self._strengthened(held.name, known, held.context))
        elif held.nominals is not None:
            return held
        return self.restated(branch, known)

    def _instance(self, branch: Branch, goal: Goal, last: Derivation, is_sized: bool) -> str:
        """The name of the hypothesis that `last` uses, with its terms for its own names."""
        known, names = self._sequent.hypotheses[last.choice], goal.names
        held = self.exact(branch, known)
        if is_sized and held is not branch.hypotheses[known.number]:
            raise Unsupported("the induction goes on under an assumption that it cannot reach")
        parts = [known.formula, *known.assumed]
        seen, values = self._names_in(branch, known), []
        for old, term in zip(known.names, last.terms, strict=True):
            if held.nominals and old in seen and old in variables(*parts):
                values.append(f"{held.nominals[old]} = {self.value(branch, names, term, True)}")
                parts = [substitute(part, {old: term}) for part in parts]
        if not values:
            return held.name
        hint = self.hint()
        self.say(f"{hint}: inst {held.name} with {', '.join(values)}.")
        return hint
