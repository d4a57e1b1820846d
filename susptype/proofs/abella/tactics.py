"""Turns one accepted proof into Abella's tactics."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from susptype.proofs.abella.branch import Branch, hinted, solved
from susptype.proofs.abella.notation import Names, Notation, capital
from susptype.proofs.abella.worlds import World, Worlds
from susptype.proofs.kernel.checker import Goal, left_to_show
from susptype.proofs.kernel.sequents import Extension, Sequent, before_start, extensions
from susptype.proofs.kernel.terms import Expr, Role, Var, leaf, substitute, variables
from susptype.proofs.kernel.theory import (
    OR,
    Claim,
    Rule,
    Shape,
    Theory,
    disjuncts,
    predicate_of,
    shape_of,
    under,
)
from susptype.proofs.kernel.trees import Apply, By, Derivation, Done, Proof, Same, Split, Start
from susptype.proofs.kernel.unification import Equation
from susptype.support.errors import Unsupported


class Setting(NamedTuple):
    theory: Theory
    notation: Notation
    worlds: Worlds
    #: States and proves a lemma in a world, if that has not been done, and gives its name.
    lemma: Callable[[Claim, World], str]


def rule_names(rule: Rule) -> dict[Var, str]:
    return {old: f"{capital(old.name)}_v{number}" for number, old in enumerate(rule.variables, 1)}


def statement_names(claim: Claim) -> dict[Var, str]:
    old = claim.statement.variables
    return {variable: f"{capital(variable.name)}'{n}" for n, variable in enumerate(old, 1)}


def _needs_case(text: str, formula: Expr) -> bool:
    """Whether Abella must be told to take a hypothesis apart."""
    return formula[0] != OR and not (text[0] == "{" and text.count("{") == 1 and text[-1] == "}")


class Tactics:
    """The script of a proof of `claim`, stated for `world`, which has at least the claim's own."""

    def __init__(self, setting: Setting, claim: Claim, world: World) -> None:
        self._setting, self._claim, self._world = setting, claim, world
        self._theory, self._notation, self._worlds = setting[:3]
        self._base = ["L"] if world else []
        self._induction: int | None = None
        self._depth = 0
        self.lines: list[str] = []

    def _say(self, *tactics: str) -> None:
        self.lines += ["  " * self._depth + " ".join(tactics)] if tactics else []

    def _hint(self) -> str:
        return self._notation.fresh("h") + "_"

    def _assert(self, formula: str, *proof: str) -> str:
        name = self._hint()
        self._say(f"{name}: assert 0 {formula}.", *(proof or ["search."]))
        return name

    def write(self, proof: Proof, binders: Sequence[list[str]], premises: Sequence[str]) -> None:
        """`premises` are as the statement has them, each with the `binders` of its existentials."""
        assert isinstance(proof.step, Start)
        self._induction, start = proof.step.induction, before_start(self._claim)
        if self._induction is not None:
            self._say(f"induction on {self._induction + 1 + len(self._base)}.")
        hints = [self._hint() for _ in premises]
        self._say(f"intros {' '.join(['h0'] * len(self._base) + hints)}.")
        [whole] = extensions(self._theory, self._claim, start, proof.step, proof.fresh)
        if whole.case() is None:
            raise Unsupported("its premises contradict each other as they stand")
        labels = []
        for hint, text, premise in zip(
            hints, premises, self._claim.statement.premises, strict=True
        ):
            own = self._claim._replace(
                statement=self._claim.statement._replace(premises=(premise,))
            )
            [part] = extensions(self._theory, own, start, Start(None), proof.fresh)
            names = hinted(self._open(hint) if _needs_case(text, premise) else hint)
            labels += [next(names) for known in part.added if self._is_kept(known.formula)]
        branch = Branch(statement_names(self._claim))
        self._enter(
            branch, whole, iter(labels), [b for own in binders for b in own], iter(proof.cases)
        )

    def _is_kept(self, formula: Expr) -> bool:
        return formula[0] == OR or bool(predicate_of(formula))

    def _open(self, name: str, keep: bool = False) -> str:
        hint = self._hint()
        self._say(f"{hint}: case {name}{' (keep)' * keep}.")
        return hint

    def _enter(
        self,
        branch: Branch,
        added: Extension,
        labels: Iterator[str],
        names: Sequence[str],
        proofs: Iterator[Proof],
        equations: Sequence[Equation] | None = None,
    ) -> None:
        """Go through one of Abella's cases, in which the new variables have these `names`."""
        solution = solved(added.equations if equations is None else equations)
        if solution is None:
            return
        branch, case = branch.copy(), added.case()
        new = [variable for variable in added.made if variable.role is Role.UNIVERSAL]
        branch.variables |= zip(new, names, strict=False)
        if solution.stuck and not isinstance(added.source, Rule):
            raise Unsupported("a lemma gives an equation that is not a pattern")
        branch.equations |= {next(labels): equation for equation in solution.stuck[::-1]}
        for known in added.added:
            if self._is_kept(known.formula):
                branch.name(known, next(labels), solution)
        lines: list[str] = []
        branch.follow(case, solution, new, self._notation, lines)
        self._say(*lines)
        if case is not None:
            if any(self._theory.computed(h.formula) for h in case.sequent.hypotheses.values()):
                raise Unsupported("the proof computes with numbers")
            self._step(branch, case.sequent, next(proofs))

    def _step(self, branch: Branch, sequent: Sequent, proof: Proof) -> None:
        step, proofs = proof.step, iter(proof.cases)
        every = extensions(self._theory, self._claim, sequent, step, proof.fresh)
        if isinstance(step, Done):
            self._establish(branch, sequent, Goal(sequent.goal), step.derivation)
            self._say("search.")
        elif isinstance(step, Apply):
            self._apply(branch, sequent, step, every[0], proofs)
        elif isinstance(step, Same) and (shape := sequent.hypotheses[step.first].shape):
            members = " ".join(branch.memberships[number] for number in step)
            self._say(f"apply {self._worlds.uniqueness(self._world, shape)} to h0 {members}.")
            self._enter(branch, every[0], iter(()), [], proofs)
        elif not isinstance(step, Split):
            raise Unsupported("the proof reasons about `not` or about arithmetic")
        elif (known := sequent.hypotheses[step.hypothesis]).formula[0] == OR:
            sides = [under(known.names, known.assumed, side) for side in disjuncts(known.formula)]
            binders: list[list[str]] = [[] for _ in sides]
            texts = (
                f"({self._notation.formula(side, branch.variables, self._base, own)})"
                for side, own in zip(sides, binders, strict=True)
            )
            hint = self._open(self._assert(" \\/ ".join(texts)))
            for added, own in zip(every, binders, strict=True):
                self._indented(self._enter, branch, added, hinted(hint), own, proofs)
        else:
            hint = self._open(branch.hypotheses[step.hypothesis], keep=True)
            for added in every:
                if isinstance(added.source, Rule):
                    names = list(rule_names(added.source).values())
                    self._indented(self._enter, branch, added, hinted(hint), names, proofs)
            if self._world:
                self._indented(self._assumptions, branch, step, hint, every, proofs)

    def _indented(self, write: Callable[..., None], *args: object) -> None:
        self._depth += 1
        write(*args)
        self._depth -= 1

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
                assert isinstance(added.source, Shape)
                own, [known] = branch.copy(), added.added
                names = {name: arg for arg, name in added.equations}
                own.memberships[known.number] = f"{hint}1"
                own.parameters |= zip(hinted(are_names), names.values(), strict=False)
                same = [(right, left) for left, right in added.equations]
                self._enter(
                    own, added, iter([branch.hypotheses[step.hypothesis]]), [], proofs, same
                )

    def _names(self, branch: Branch, goal: Goal) -> Names:
        return branch.variables | {name: f"n{100 + n}" for n, name in enumerate(goal.names)}

    def _text(self, branch: Branch, goal: Goal) -> str:
        names = self._names(branch, goal)
        context = [*self._base, *(self._notation.term(clause, names) for clause in goal.context)]
        return self._notation.formula(goal.formula, names, context)

    def _establish(self, branch: Branch, sequent: Sequent, goal: Goal, last: Derivation) -> str:
        """Make a hypothesis of each atom that `last` derives. Gives that of an atomic `goal`."""
        needs = list(zip(left_to_show(self._theory, sequent, goal, last), last.parts, strict=True))
        if last.by is not By.HYPOTHESIS:
            for need, part in needs:
                self._establish(branch, sequent, need, part)
            return self._assert(self._text(branch, goal)) if predicate_of(goal.formula) else ""
        known, name = sequent.hypotheses[last.choice], branch.hypotheses.get(last.choice, "")
        if not predicate_of(goal.formula):
            return ""
        names, nominals = self._names(branch, goal), branch.nominals[known.number]
        used = variables(known.formula, *known.assumed)
        values = [
            f"{nominals[old]} = {self._notation.argument(term, names)}"
            for old, term in zip(known.names, last.terms, strict=True)
            if old in nominals and old in used
        ]
        if values:
            old, name = name, self._hint()
            self._say(f"{name}: inst {old} with {', '.join(values)}.")
        for need, part in needs:
            if need.formula not in goal.context:
                if not predicate_of(need.formula):
                    raise Unsupported("the proof discharges an assumption that is not an atom")
                premise = self._establish(branch, sequent, need, part)
                old, name = name, self._hint()
                self._say(f"{name}: cut {old} with {premise}.")
        return name

    def _absent(self, atom: Expr, shape: Shape, names: Names, context: list[str]) -> None:
        """Assert that the list `context` has no other assumption about the names of `atom`."""
        args = [
            self._notation.term(arg, names) if new else f"Z_{position}"
            for position, (arg, new) in enumerate(zip(atom[1], shape.new, strict=True))
        ]
        others = " ".join(arg for arg, new in zip(args, shape.new, strict=True) if not new)
        member = f"member ({' '.join([self._notation.constant(shape.predicate), *args])})"
        first = shape.new.index(1)
        type_ = self._notation.argument_type(shape.predicate, first)
        last = f"apply prune[{type_}] to h1 with x1 = {args[first]}." if self._base else "case h1."
        self._assert(
            f"forall {others}, " * bool(others) + f"{member} ({' :: '.join(context)}) -> false",
            *["intros h1.", *["h1: case h1."] * (len(context) - 1), last],
        )

    def _in_world(self, branch: Branch, step: Apply, world: World) -> str:
        """A hypothesis that the context of `step` belongs to `world`."""
        name, names = self._worlds.name(world), self._names(branch, Goal(leaf(""), step.names))
        if self._world and world != self._world:
            self._say(f"apply {self._worlds.widening(self._world, world)} to h0.")
        context = [*self._base] or ["nil"]
        for atom in step.assumed:
            shape = shape_of(atom, step.names)
            if self._worlds.are_unique and any(shape.new):
                self._absent(atom, shape, names, context)
            context.insert(0, self._notation.term(atom, names))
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
        values = dict(zip(statement.variables, step.values, strict=True))
        premises = [self._in_world(branch, step, world)] if world else []
        for number, (premise, last) in enumerate(
            zip(statement.premises, step.premises, strict=True)
        ):
            goal = Goal(substitute(premise, values), step.names, step.assumed)
            name = self._establish(branch, sequent, goal, last)
            is_smaller = step.lemma is None and number == self._induction
            premises.append(name if is_smaller else self._assert(self._text(branch, goal)))
        names = self._names(branch, Goal(leaf(""), step.names))
        given = ", ".join(
            f"{name} = {self._notation.argument(values[old], names)}"
            for old, name in statement_names(claim).items()
        )
        lemma = "IH" if step.lemma is None else self._setting.lemma(claim, world)
        use = f"apply {lemma} to {' '.join(premises)}{' with ' * bool(given)}{given}."
        conclusion = substitute(statement.conclusion, values)
        binders: list[str] = []
        whole = under(step.names, step.assumed, conclusion)
        text = self._notation.formula(whole, branch.variables, self._base, binders)
        if solved(added.equations) is None:
            self._say(use)
            return
        hint = self._assert(text, use, "search.")
        hint = self._open(hint) if _needs_case(text, conclusion) else hint
        self._enter(branch, added, hinted(hint), binders, proofs)
