"""Turns one accepted proof into Abella's tactics."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from susptype.proofs.abella.branch import Branch, hinted, solved
from susptype.proofs.abella.goals import (
    atoms_with_unknowns,
    in_patterns,
    require_patterns,
    unwrapped,
)
from susptype.proofs.abella.notation import Notation, capital, quantified
from susptype.proofs.abella.phrases import Opening, Phrase, Untyped
from susptype.proofs.abella.strengthening import Strengthening
from susptype.proofs.abella.worlds import World, Worlds
from susptype.proofs.kernel.checker import Goal, left_to_show
from susptype.proofs.kernel.sequents import (
    Extension,
    Hypothesis,
    Sequent,
    Size,
    before_start,
    extensions,
)
from susptype.proofs.kernel.terms import Expr, Role, Var, substitute, variables
from susptype.proofs.kernel.theory import (
    OR,
    TRUE,
    Claim,
    Rule,
    Shape,
    Theory,
    disjuncts,
    predicate_of,
    shape_of,
)
from susptype.proofs.kernel.trees import Apply, By, Derivation, Done, Proof, Same, Split, Start
from susptype.proofs.kernel.unification import Equation
from susptype.support.errors import Unsupported
from susptype.syntax.shapes import split_arrows

#: How many clauses deep Abella's `search` goes, unless it is told otherwise.
_SEARCH_DEPTH = 5
#: The cases of a step multiply with each disjunction that it uses.
_MOST_CASES = 2_000
_NO_PATTERN = "a theorem has an equation that is not a pattern"
_PLAIN = Hypothesis(0, (), (), TRUE, Size.UNKNOWN)
#: Hypotheses, each with the name that Abella gives it.
_Labelled = list[tuple[str, Hypothesis]]


class Heading(NamedTuple):
    """A theorem as Abella has it."""

    name: str
    #: Its type parameters, and whether the types of its variables have them all.
    parameters: list[str]
    is_inferred: bool
    text: str
    premises: list[Opening]

    def instance(self) -> str:
        return f"{self.name}[{', '.join(self.parameters)}]" if self.parameters else self.name


class Setting(NamedTuple):
    theory: Theory
    notation: Notation
    worlds: Worlds
    strengthening: Strengthening
    #: States and proves a lemma in a world, if that has not been done.
    lemma: Callable[[Claim, World], Heading]


def rule_names(rule: Rule) -> dict[Var, str]:
    return {old: f"{capital(old.name)}_v{number}" for number, old in enumerate(rule.variables, 1)}


def statement_names(claim: Claim) -> dict[Var, str]:
    old = claim.statement.variables
    return {variable: f"{capital(variable.name)}'{n}" for n, variable in enumerate(old, 1)}


def _is_kept(formula: Expr) -> bool:
    """Whether Abella has a hypothesis for this one of the checker's."""
    return formula[0] == OR or bool(predicate_of(formula))


def _labelled(hint: str, added: Extension) -> _Labelled:
    kept = (known for known in added.added if _is_kept(known.formula))
    return list(zip(hinted(hint), kept, strict=False))


def _is_as_it_stands(known: Hypothesis, terms: Sequence[Expr], goal: Goal) -> bool:
    """Whether `known` at `terms` only has other names, and no assumption that `goal` lacks."""
    values = dict(zip(known.names, terms, strict=True))
    heads = [values[old][0] for old in variables(known.formula, *known.assumed) if old in values]
    is_renaming = len(set(heads) & set(goal.names)) == len(heads)
    return is_renaming and all(substitute(own, values) in goal.context for own in known.assumed)


def _use(lemma: str, premises: Sequence[str], values: Sequence[str]) -> str:
    use = f"apply {lemma} to {' '.join(premises)}"
    return f"{use} with {', '.join(values)}." if values else f"{use}."


class Tactics:
    """The script of a proof of `claim`, stated for `world`, which has at least the claim's own."""

    def __init__(self, setting: Setting, claim: Claim, world: World) -> None:
        self._setting, self._claim, self._world = setting, claim, world
        self._theory, self._notation, self._worlds = setting[:3]
        self._goals, self._base = self._notation.goals, ["L"] if world else []
        self._depth = 0
        #: How many atoms in this step of the proof could not be asserted, for want of their types.
        self._unasserted = 0
        self.lines: list[str] = []

    def _say(self, *tactics: str) -> None:
        self.lines += ["  " * self._depth + " ".join(tactics)] if tactics else []

    def _hint(self) -> str:
        return self._notation.fresh("h") + "_"

    def _search(self) -> str:
        depth = self._unasserted + 1
        return f"search {depth}." if depth > _SEARCH_DEPTH else "search."

    def _assert(self, formula: str, *proof: str) -> str:
        name = self._hint()
        self._say(f"{name}: assert 0 {formula}.", *(proof or [self._search()]))
        return name

    def _open(self, name: str, keep: bool = False) -> str:
        hint = self._hint()
        self._say(f"{hint}: case {name} (keep)." if keep else f"{hint}: case {name}.")
        return hint

    def _parts(self, name: str, formula: Expr) -> Iterator[str]:
        """Take the hypothesis `name` apart as the checker does, and give the names of its parts."""
        return hinted(name if _is_kept(unwrapped(formula)[1]) else self._open(name))

    def _added(self, formula: Expr, fresh: int, place: Hypothesis = _PLAIN) -> Extension:
        """The parts of `formula`, under the names and the assumptions of `place`."""
        added = Extension(self._theory, before_start(self._claim), fresh)
        added.add(place._replace(formula=formula))
        return added

    def _state(self, heading: Heading, induction: int | None) -> list[str]:
        """Gives the names of the premises."""
        self._say(f"Theorem {heading.instance()} : {heading.text}.")
        if induction is not None:
            self._say(f"induction on {induction + 1 + len(self._base)}.")
        hints = [self._hint() for _ in heading.premises]
        self._say(f"intros {' '.join(['h0', *hints] if self._world else hints)}.")
        return hints

    def write(self, proof: Proof, heading: Heading) -> None:
        assert isinstance(proof.step, Start)
        hints = self._state(heading, proof.step.induction)
        labels: list[str] = []
        equations: list[Equation] = []
        fresh = proof.fresh
        for hint, premise in zip(hints, self._claim.statement.premises, strict=True):
            part, names = self._added(premise, fresh), self._parts(hint, premise)
            labels += [next(names) for known in part.added if _is_kept(known.formula)]
            equations, fresh = equations + part.equations, part.fresh
            if solved(equations) is None:
                return
        start = before_start(self._claim)
        [whole] = extensions(self._theory, self._claim, start, proof.step, proof.fresh)
        opening = Opening(
            [binder for own in heading.premises for binder in own.binders],
            [sides for own in heading.premises for sides in own.disjunctions],
        )
        branch = Branch(statement_names(self._claim))
        self._enter(branch, whole, iter(labels), opening, iter(proof.cases))

    def specialise(self, general: Heading, heading: Heading) -> None:
        """Prove `heading`, which has no assumptions, from the same claim in its world."""
        hints = self._state(heading, None)
        empty = self._assert(f"{self._worlds.name(self._claim.world)} nil")
        values = [f"{name} = {name}" for name in statement_names(self._claim).values()]
        self._say(_use(general.instance(), [empty, *hints], values))
        conclusion = self._added(self._claim.statement.conclusion, before_start(self._claim).fresh)
        if solved(conclusion.equations) is not None:
            self._say("search.")

    def _enter(
        self,
        branch: Branch,
        added: Extension,
        labels: Iterator[str],
        opening: Opening,
        proofs: Iterator[Proof],
        equations: Sequence[Equation] | None = None,
    ) -> None:
        """Go through one of Abella's cases."""
        solution = solved(added.equations if equations is None else equations)
        if solution is None:
            return
        branch, case, sides = branch.copy(), added.case(), iter(opening.disjunctions)
        new = [variable for variable in added.made if variable.role is Role.UNIVERSAL]
        branch.variables |= {v: name for v, name in zip(new, opening.binders, strict=False) if name}
        if solution.stuck and not isinstance(added.source, Rule):
            raise Unsupported(_NO_PATTERN)
        branch.equations |= {next(labels): equation for equation in solution.stuck[::-1]}
        for known in added.added:
            if _is_kept(known.formula):
                branch.name(known, next(labels), solution)
            if known.formula[0] == OR:
                branch.sides[known.number] = next(sides)
        lines: list[str] = []
        branch.follow(case, solution, new, self._notation, lines)
        self._say(*lines)
        if case is not None:
            if any(self._theory.computed(h.formula) for h in case.sequent.hypotheses.values()):
                raise Unsupported("the proof computes with numbers")
            self._step(branch, case.sequent, next(proofs))

    def _step(self, branch: Branch, sequent: Sequent, proof: Proof) -> None:
        step, proofs, self._unasserted = proof.step, iter(proof.cases), 0
        every = extensions(self._theory, self._claim, sequent, step, proof.fresh)
        if isinstance(step, Done):
            self._establish_all(branch, sequent, Goal(sequent.goal), step.derivation)
            used = self._disjunctions(branch, sequent, step.derivation)
            self._say(*self._by_cases(used, [], proof.fresh))
        elif isinstance(step, Apply):
            self._apply(branch, sequent, step, every[0], proofs)
        elif isinstance(step, Same) and (shape := sequent.hypotheses[step.first].shape):
            members = " ".join(branch.memberships[number] for number in step)
            self._say(f"apply {self._worlds.uniqueness(self._world, shape)} to h0 {members}.")
            self._enter(branch, every[0], iter(()), Opening([], []), proofs)
        elif not isinstance(step, Split):
            raise Unsupported("the proof reasons about `not` or about arithmetic")
        else:
            hint = self._open(branch.hypotheses[step.hypothesis], keep=True)
            self._depth += 1
            for added in every:
                if isinstance(added.source, Rule):
                    self._enter(branch, added, hinted(hint), self._opening(added.source), proofs)
                elif isinstance(added.source, int):
                    opening = branch.sides[step.hypothesis][added.source]
                    self._enter(branch, added, hinted(hint), opening, proofs)
            if self._world and step.hypothesis not in branch.sides:
                self._assumptions(branch, step, hint, every, proofs)
            self._depth -= 1

    def _opening(self, rule: Rule) -> Opening:
        written = variables(rule.head, *self._goals.conditions(rule.body))
        return Opening([name if v in written else None for v, name in rule_names(rule).items()], [])

    def _assumptions(
        self,
        branch: Branch,
        step: Split,
        hint: str,
        every: list[Extension],
        proofs: Iterator[Proof],
    ) -> None:
        """The last case of a split, in which the atom is in the context."""
        forms = self._hint()
        self._say(f"{forms}: apply {self._worlds.members(self._world)} to h0 {hint}1.")
        are_names = self._open(forms)
        for shape in sorted(self._world):
            self._say(f"case {hint}.")
            for added in (added for added in every if added.source == shape):
                own, [known] = branch.copy(), added.added
                names = {name: arg for arg, name in added.equations}
                own.memberships[known.number] = f"{hint}1"
                own.parameters |= zip(hinted(are_names), names.values(), strict=False)
                same = [(right, left) for left, right in added.equations]
                label = iter([branch.hypotheses[step.hypothesis]])
                self._enter(own, added, label, Opening([], []), proofs, same)

    def _phrase(self, branch: Branch, names: Sequence[Var] = ()) -> Phrase:
        nominals = {name: f"n{number}" for number, name in enumerate(names, 100)}
        return Phrase(self._notation, branch.variables, nominals)

    def _value(self, branch: Branch, names: Sequence[Var], term: Expr, is_expected: bool) -> str:
        phrase = self._phrase(branch, names)
        return f"({phrase.finished(phrase.value(term, is_expected))})"

    def _establish_all(self, branch: Branch, sequent: Sequent, goal: Goal, last: Derivation) -> str:
        """As `_establish`, for a goal that Abella's search must then prove as a whole."""
        atoms, unknowns = atoms_with_unknowns(self._goals, goal.formula, last)
        require_patterns(unknowns, TRUE, atoms)
        return self._establish(branch, sequent, goal, last)

    def _disjunctions(self, branch: Branch, sequent: Sequent, derivation: Derivation) -> _Labelled:
        """Those that `derivation` uses as they stand."""
        used = (part.choice for part in derivation.walk() if part.by is By.HYPOTHESIS)
        numbers = [number for number in dict.fromkeys(used) if number in branch.sides]
        return [(branch.hypotheses[number], sequent.hypotheses[number]) for number in numbers]

    def _by_cases(
        self, known: _Labelled, equations: list[Equation], fresh: int, assumed: Sequence[Expr] = ()
    ) -> list[str]:
        """Tactics that split each disjunction in `known`, and then search for the goal.

        Abella's search uses a disjunction only where the goal has the very same one. Each atom has
        the atoms `assumed` in its context, and loses those that it cannot reach.
        """
        solution = solved(equations)
        if solution is None:
            return []
        if solution.stuck:
            raise Unsupported(_NO_PATTERN)
        tactics = []
        for name, atom in (pair for pair in known if pair[1].formula[0] != OR):
            if len(self._theory.relevant(assumed, atom.formula)) < len(assumed):
                every, strengthening = [*assumed, *atom.assumed], self._setting.strengthening
                tactics.append(strengthening.tactics(name, atom.formula, every, self._world))
        disjunctions = [pair for pair in known if pair[1].formula[0] == OR]
        if not disjunctions:
            return [*tactics, self._search()]
        (name, first), hint = disjunctions[0], self._hint()
        tactics.append(f"{hint}: case {name} (keep).")
        for side in disjuncts(first.formula):
            part = self._added(side, fresh, first)
            more = _labelled(hint, part) + disjunctions[1:]
            tactics += self._by_cases(more, equations + part.equations, part.fresh, assumed)
        if len(tactics) > _MOST_CASES:
            raise Unsupported(f"a step of the proof would take more than {_MOST_CASES:,} cases")
        return tactics

    def _establish(self, branch: Branch, sequent: Sequent, goal: Goal, last: Derivation) -> str:
        """Make a hypothesis of each atom that `last` derives.

        Gives that of `goal`, or else `_`, which leaves the goal to Abella's search.
        """
        needs = list(zip(left_to_show(self._theory, sequent, goal, last), last.parts, strict=True))
        if last.by is By.HYPOTHESIS:
            known = sequent.hypotheses[last.choice]
            if not predicate_of(goal.formula):
                if not _is_as_it_stands(known, last.terms, goal):
                    raise Unsupported("the proof substitutes in a disjunction")
                return "_"
            name = self._instance(branch, known, goal.names, last.terms)
            for need, part in dict(needs).items():
                if need.formula not in goal.context:
                    premise = self._establish(branch, sequent, need, part)
                    if premise == "_":
                        raise Unsupported("the proof discharges an assumption that is not an atom")
                    old, name = name, self._hint()
                    self._say(f"{name}: cut {old} with {premise}.")
            return name
        if last.by is By.RULE:
            rule = self._theory.rules[predicate_of(goal.formula)][last.choice]
            require_patterns(rule.variables, rule.head, self._goals.conditions(rule.body))
        for need, part in needs:
            self._establish(branch, sequent, need, part)
        if not predicate_of(goal.formula):
            return "_"
        phrase, assumed = self._phrase(branch, goal.names), goal.context
        try:
            context = [phrase.term(c) for c in self._goals.assumptions(assumed, goal.formula)]
            text = phrase.finished(phrase.judgment(goal.formula, [*self._base, *context]))
        except Untyped:
            self._unasserted += 1
            return "_"
        return self._assert(text)

    def _instance(
        self, branch: Branch, known: Hypothesis, names: Sequence[Var], terms: Sequence[Expr]
    ) -> str:
        """The name of a hypothesis that is `known`, with `terms` for its own names."""
        name, nominals = branch.hypotheses[known.number], branch.nominals[known.number]
        parts = [known.formula, *known.assumed]
        if len(known.names) > 1 and known.size is not Size.SMALLER:
            # Abella may have numbered the names while one was in use that no longer is.
            phrase = self._phrase(branch)
            goal = self._goals.condition(known.names, known.assumed, known.formula)
            name = self._assert(phrase.finished(phrase.judgment(goal, self._base)))
            used = (old for old in known.names if old in variables(*parts))
            nominals = {old: f"n{number}" for number, old in enumerate(used, 1)}
        values = []
        for old, term in zip(known.names, terms, strict=True):
            if old in variables(*parts):
                values.append(f"{nominals[old]} = {self._value(branch, names, term, True)}")
                parts = [substitute(part, {old: term}) for part in parts]
        if not values:
            return name
        hint = self._hint()
        self._say(f"{hint}: inst {name} with {', '.join(values)}.")
        return hint

    def _absent(self, atom: Expr, shape: Shape, step: Apply, context: list[str]) -> None:
        """Assert that the list `context` has no other assumption about the names of `atom`."""
        args = [
            f"n{100 + step.names.index(head)}" if new and isinstance(head, Var) else f"Z_{position}"
            for position, ((head, _), new) in enumerate(zip(atom[1], shape.new, strict=True))
        ]
        others = [arg for arg, new in zip(args, shape.new, strict=True) if not new]
        member = f"member ({' '.join([self._notation.constant(shape.predicate), *args])})"
        first = shape.new.index(1)
        types, _ = split_arrows(self._notation.type_of(shape.predicate))
        type_ = self._notation.type(types[first], {})
        last = f"apply prune[{type_}] to h1 with x1 = {args[first]}." if self._base else "case h1."
        self._assert(
            quantified("forall", others, f"{member} ({' :: '.join(context)}) -> false"),
            *["intros h1.", *["h1: case h1."] * (len(context) - 1), last],
        )

    def _in_world(self, branch: Branch, step: Apply, assumed: Sequence[Expr], world: World) -> str:
        """A hypothesis that the context, with the atoms `assumed`, belongs to `world`."""
        name = self._worlds.name(world)
        if self._world and world != self._world:
            self._say(f"apply {self._worlds.widening(self._world, world)} to h0.")
        context = [*self._base] or ["nil"]
        for atom in assumed:
            shape, phrase = shape_of(atom, step.names), self._phrase(branch, step.names)
            if self._worlds.are_unique and any(shape.new):
                self._absent(atom, shape, step, context)
            context.insert(0, phrase.finished(phrase.term(atom)))
        return self._assert(f"{name} ({' :: '.join(context)})", f"search {len(context) + 4}.")

    def _apply(
        self,
        branch: Branch,
        sequent: Sequent,
        step: Apply,
        added: Extension,
        proofs: Iterator[Proof],
    ) -> None:
        claim = step.lemma or self._claim
        statement, world = claim.statement, claim.world | self._world
        lemma = None if step.lemma is None else self._setting.lemma(claim, world)
        if lemma is not None and not lemma.is_inferred:
            raise Unsupported("the proof uses a lemma that has a type which nothing settles")
        values = dict(zip(statement.variables, step.values, strict=True))
        assumed = self._theory.relevant(step.assumed, *statement.premises, statement.conclusion)
        premises = [self._in_world(branch, step, assumed, world)] if world else []
        matched = []
        for premise, last in zip(statement.premises, step.premises, strict=True):
            goal = Goal(substitute(premise, values), step.names, step.assumed)
            name = self._establish_all(branch, sequent, goal, last)
            if used := self._disjunctions(branch, sequent, last):
                phrase = self._phrase(branch, step.names)
                draft = phrase.formula(goal.formula, self._base, Opening([], []), (), assumed)
                name = self._assert(phrase.finished(draft), *self._by_cases(used, [], added.fresh))
            elif not predicate_of(premise):
                name = "_"
            elif name != "_":
                matched.append(premise)
            premises.append(name)
        is_expected, given = lemma is None or not lemma.parameters, []
        for old, name in statement_names(claim).items():
            try:
                value = self._value(branch, step.names, values[old], is_expected)
                given.append(f"{name} = {value}")
            except Untyped:  # Abella may still find it in a hypothesis
                if old not in in_patterns(matched):
                    raise
        use = _use("IH" if lemma is None else lemma.name, premises, given)
        if solved(added.equations) is None:
            self._say(use)
            return
        conclusion, opening = substitute(statement.conclusion, values), Opening([], [])
        phrase = self._phrase(branch)
        draft = phrase.formula(conclusion, self._base, opening, step.names, assumed)
        proof = [use, "search."]
        if step.names or assumed:
            hint = self._hint()
            results = _labelled(hint, added)
            proof = [
                f"{hint}: {use}",
                *self._by_cases(results, added.equations, added.fresh, assumed),
            ]
        hint = self._assert(phrase.finished(draft, assumed), *proof)
        self._enter(branch, added, self._parts(hint, conclusion), opening, proofs)
