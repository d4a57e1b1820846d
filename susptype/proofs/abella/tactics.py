"""Turns one proof into Abella's tactics, with `skip` at each of its gaps."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from susptype.proofs.abella.branch import Branch, Held, hinted, numbered, solved, without_parameters
from susptype.proofs.abella.drafts import Gap
from susptype.proofs.abella.goals import has_only_patterns, in_patterns, unwrapped
from susptype.proofs.abella.guarding import Guarding
from susptype.proofs.abella.headings import Heading, statement_names
from susptype.proofs.abella.instances import typed_phrase
from susptype.proofs.abella.naming import name_variables, rename_unmatched
from susptype.proofs.abella.phrases import Opening, Untyped
from susptype.proofs.abella.writing import NO_PATTERN, Writer, is_kept, labelled, use
from susptype.proofs.induction.worlds import world_of
from susptype.proofs.kernel.checker import Relation, compare
from susptype.proofs.kernel.derivations import Goal, left_to_show
from susptype.proofs.kernel.sequents import (
    Case,
    Extension,
    Hypothesis,
    InBlock,
    Local,
    Sequent,
    before_start,
    extensions,
)
from susptype.proofs.kernel.terms import Expr, Role, Var, leaf, substitute, variables
from susptype.proofs.kernel.theory import (
    ASSUME,
    ENTRY,
    OR,
    PI,
    TRUE,
    Block,
    Claim,
    Rule,
    World,
    is_implication,
    predicate_of,
    sides_of,
    subgoals,
)
from susptype.proofs.kernel.trees import (
    Apply,
    By,
    Derivation,
    Destruct,
    Detach,
    Done,
    Entry,
    Have,
    Proof,
    Same,
    Split,
    Strengthen,
    cited,
)
from susptype.proofs.kernel.unification import Equation
from susptype.support.errors import Unsupported


class Recursion(NamedTuple):
    """A member of the group, and its induction hypothesis for each part of the measure."""

    heading: Heading
    hypotheses: list[str]


class _Way(NamedTuple):
    """What a case of a step adds. If its equations can hold, it has a sequent and a proof."""

    added: Extension
    case: Case | None = None
    proof: Proof | None = None


class Tactics:
    """The script of the proof of one `heading`, whose world has at least its claim's own blocks.

    `lemma` states and proves a lemma in a world, if that has not been done.
    """

    def __init__(
        self,
        writer: Writer,
        heading: Heading,
        group: Mapping[Claim, Recursion],
        lemma: Callable[[Claim, World], Heading],
    ) -> None:
        self._writer, self._heading, self._group, self._lemma = writer, heading, group, lemma
        self._theory, self._notation, self._worlds = writer.setting[:3]
        self._claim, self._world = heading.claim, heading.world
        self._premises = [writer.hint() for _ in heading.premises]
        self._guarding = Guarding(writer, heading)
        #: For each place of a rank in the measure, the hypotheses for that rank and the lower ones.
        self._ranks = {place: {value: writer.hint()} for place, value in heading.ranks.items()}

    def _introduce(self) -> None:
        ranks = [name for own in self._ranks.values() for name in own.values()]
        names = [*self._premises, *self._guarding.premises, *ranks]
        self._writer.say(" ".join(["intros", *(["h0", *names] if self._world else names)]) + ".")

    def _parts(self, name: str, formula: Expr) -> Iterator[str]:
        """Take the hypothesis `name` apart as the checker does, and give the names of its parts."""
        return hinted(name if is_kept(unwrapped(formula)[1]) else self._writer.open(name))

    def _ways(self, sequent: Sequent, proof: Proof) -> list[_Way]:
        every = extensions(self._theory, self._claim, sequent, proof.step, proof.fresh)
        proofs, cases = iter(proof.cases), [added.case() for added in every]
        return [_Way(a, case, case and next(proofs)) for a, case in zip(every, cases, strict=True)]

    def _skip(self, gap: Gap) -> None:
        for line in (*gap.comment, "skip."):
            self._writer.say(line)

    def write(self, proof: Proof) -> None:
        if isinstance(proof, Gap):
            self._skip(proof)
            return
        self._introduce()
        for own in self._ranks.values():
            for value in range(max(own), 0, -1):
                own[value - 1] = self._writer.open(own[value], keep=True)
        labels: list[str] = []
        equations: list[Equation] = []
        fresh = proof.fresh
        for hint, premise in zip(self._premises, self._claim.statement.premises, strict=True):
            part, names = self._writer.parts_of(premise, fresh), self._parts(hint, premise)
            labels += [next(names) for known in part.added if is_kept(known.formula)]
            equations, fresh = equations + part.equations, part.fresh
            if solved(equations) is None:
                return
        [way] = self._ways(before_start(self._claim), proof)
        premises, branch = self._heading.premises, Branch(statement_names(self._claim))
        opening = Opening(
            [binder for own in premises for binder in own.binders],
            [sides for own in premises for sides in own.disjunctions],
            [inner for own in premises for inner in own.implications],
        )
        nominals = self._nablas()
        for known in way.added.added:
            if known.size and (texts := premises[known.size.premise].nablas):
                pairs = zip(known.names, texts, strict=True)
                named = {name: nominals[text] for name, text in pairs if text}
                held = Held(self._premises[known.size.premise], named, known.assumed, known.names)
                branch.hypotheses[known.number] = held
        self._enter(branch, way, iter(labels), opening)

    def _nablas(self) -> dict[str, str]:
        """The nominal constant that `intros` puts for each name of the heading's `nabla`."""
        names = (name for opening in self._heading.premises for name in opening.nablas if name)
        return {name: f"n{number}" for number, name in enumerate(names, 1)}

    def specialise(self, general: Heading) -> None:
        """Prove the heading, which has no world and no ranks, from the `general` one."""
        writer, statement = self._writer, self._claim.statement
        self._introduce()
        premises = [*self._premises, *self._guarding.premises]
        values = [f"{name} = {name}" for name in statement_names(self._claim).values()]
        if general.world:
            premises.insert(0, writer.claim(f"{self._worlds.name(general.world)} nil nil"))
            values.append("L = nil")
        premises += (self._rank(value) for value in general.ranks.values())
        theirs = (name for opening in general.premises for name in opening.nablas if name)
        values += (f"{a} = {b}" for a, b in zip(theirs, self._nablas().values(), strict=True))
        writer.say(use(general.instance(), premises, values))
        conclusion = writer.parts_of(statement.conclusion, before_start(self._claim).fresh)
        if solved(conclusion.equations) is not None:
            writer.say("search.")

    def _rank(self, value: int) -> str:
        return self._writer.claim(self._writer.setting.guards.rank(value), f"search {value + 1}.")

    def _enter(
        self,
        branch: Branch,
        way: _Way,
        labels: Iterator[str],
        opening: Opening,
        outer: Held | None = None,
    ) -> None:
        """Go through one of Abella's cases, which comes from the atom `outer` or from a formula."""
        added, case, proof = way
        # A clause's own equations have been solved in it, before its head meets an atom.
        is_rule = isinstance(added.source, Rule)
        equations = [*added.equations[1:], added.equations[0]] if is_rule else added.equations
        solution = solved(equations)
        if solution is None:
            return
        if solution.stuck and not (
            is_rule and len(equations) == 1 and outer and not outer.nominals
        ):
            raise Unsupported(NO_PATTERN)
        is_closed = self._writer.setting.closing.has_started
        if solution.stuck and is_closed:
            raise Unsupported(NO_PATTERN)
        if is_closed and self._heading.parameters and any(known.names for known in added.added):
            raise Unsupported("a polymorphic proof goes under a binder, where types are closed")
        branch, sides = branch.copy(), iter(opening.disjunctions)
        implications = iter(opening.implications)
        branch.variables |= {
            variable: name
            for variable, name in zip(
                (v for v in added.made if v.role is not Role.LOCAL), opening.binders, strict=False
            )
            if name
        }
        if isinstance(added.source, Rule):
            is_plain = outer is not None and not outer.names
            rename_unmatched(self._writer, branch, added.source, added, solution, is_plain)
        branch.equations |= {next(labels): equation for equation in solution.stuck[::-1]}
        new = [known for known in added.added if is_kept(known.formula)]
        for known in new:
            label = next(labels)
            if known.number not in branch.hypotheses:
                branch.hypotheses[known.number] = _held(known, label, solution.of, outer)
            if known.formula[0] == OR and outer is None:
                branch.sides[known.number] = next(sides)
            elif is_implication(known.formula):
                branch.binders[known.number] = next(implications).own
        self._writer.say(*branch.follow(case, solution, self._notation))
        if case is None or proof is None:
            return
        if isinstance(proof, Gap):
            self._skip(proof)
            return
        known_now = case.sequent.hypotheses
        if any(self._theory.computed(h.formula) for h in known_now.values()):
            raise Unsupported("the proof computes with numbers")
        numbers = [known.number for known in new]
        if isinstance(added.source, Rule | Local | int) and outer is not None:
            self._require_raised(branch, way, numbers, outer)
        name_variables(self._writer, branch, case, numbers, added.made)
        self._step(branch, case.sequent, proof)

    def _require_raised(self, branch: Branch, way: _Way, new: list[int], outer: Held) -> None:
        """Abella makes a new variable a function only of the names that the atom really has.

        A hypothesis that may differ from the checker's for that reason must not be used.
        """
        added, case, proof = way
        assert case is not None and proof is not None
        for number in new:
            known, held = case.sequent.hypotheses[number], branch.hypotheses[number]
            terms, closing = [known.formula, *held.context], self._writer.setting.closing
            old = [name for name in known.names if name not in added.made]
            differs = bool(set(old) & set(variables(*terms)) - set(outer.nominals or ()))
            if len(known.names) > max(len(old), 1) and closing.has_started:
                differs |= bool(closing.seen(branch.in_full(case.sequent), known.names, terms)[1])
            if differs:
                if any(number in cited(step) for step in proof.steps()):
                    raise Unsupported("Abella would drop a name that a split in the proof keeps")
                branch.hypotheses[number] = held._replace(nominals=None)

    def _step(self, branch: Branch, sequent: Sequent, proof: Proof) -> None:
        step, ways, writer = proof.step, self._ways(sequent, proof), self._writer
        writer.next_step(sequent)
        if isinstance(step, Done):
            writer.conclude(branch, step.derivation)
        elif isinstance(step, Split):
            self._split(branch, sequent, proof, sequent.hypotheses[step.hypothesis], ways)
        elif isinstance(step, Apply):
            self._apply(branch, sequent, step, ways[0])
        elif isinstance(step, Detach):
            self._detach(branch, sequent, step, ways[0])
        elif isinstance(step, Have):
            self._have(branch, step, *ways)
        elif isinstance(step, Destruct):
            writer.open(self._guarding.for_cases(branch, sequent, step.variable), keep=True)
            with writer.indented():
                for way in ways:
                    self._enter(branch, way, iter(()), Opening())
        elif isinstance(step, Strengthen):
            writer.strengthen(branch, step)
            self._enter(branch, ways[0], iter(()), Opening())
        elif isinstance(step, Same) and sequent.hypotheses[step.first].formula[0] == ENTRY:
            entries = [sequent.hypotheses[number].formula for number in step]
            lemma = self._worlds.uniqueness(self._world, *map(self._entry, entries))
            writer.say(use(lemma, ["h0", *(branch.hypotheses[n].name for n in step)], []))
            self._enter(branch, ways[0], iter(()), Opening())
        else:
            raise Unsupported("the proof reasons about `not` or about arithmetic")

    def _entry(self, formula: Expr) -> tuple[Block, Sequence[Expr]]:
        place, *args = formula[1]
        return self._claim.world[int(str(place[0]))], args

    # Splits.

    def _split(
        self, branch: Branch, sequent: Sequent, proof: Proof, known: Hypothesis, ways: list[_Way]
    ) -> None:
        writer, held = self._writer, branch.hypotheses[known.number]
        branch.require_named(known.formula, *known.assumed)
        if known.number in branch.sides:
            hint = writer.open(held.name, keep=True)
            with writer.indented():
                for way, opening in zip(ways, branch.sides[known.number], strict=True):
                    self._enter(branch, way, hinted(hint), opening)
            return
        if held.nominals is None:
            held = writer.restated(branch, known)
        used = variables(known.formula, *held.context)
        nominals = {name: text for name, text in (held.nominals or {}).items() if name in used}
        held, hint = held._replace(nominals=nominals), writer.open(held.name, keep=True)
        if known.formula[0] == OR:
            clauses = ways
            if not all(has_only_patterns(*pair) for way in ways for pair in way.added.equations):
                raise Unsupported(NO_PATTERN)
        else:
            clauses = self._by_rules(sequent, proof, known, ways)
        with writer.indented():
            for way in clauses:
                self._enter(branch, way, hinted(hint), Opening(), held)
            if self._world or held.context:
                member = self._locals(branch, known, held, hint, ways)
                if self._world:
                    self._blocks(branch, known, held, hint, member, ways)
                else:
                    writer.say(f"case {member}.")

    def _by_rules(
        self, sequent: Sequent, proof: Proof, known: Hypothesis, ways: list[_Way]
    ) -> list[_Way]:
        """Abella also has a case for each rule that only a parameter keeps from fitting."""
        own = [way for way in ways if isinstance(way.added.source, Rule)]
        formula = without_parameters(known.formula)
        if formula == known.formula:
            return own
        loose = sequent._replace(hypotheses={known.number: known._replace(formula=formula)})
        every = extensions(self._theory, self._claim, loose, proof.step, proof.fresh)
        found = []
        for added in (added for added in every if isinstance(added.source, Rule)):
            is_next = own and own[0].added.source is added.source
            found.append(own.pop(0) if is_next else _Way(added))
        return found

    def _locals(
        self, branch: Branch, known: Hypothesis, held: Held, focus: str, ways: list[_Way]
    ) -> str:
        """The cases in which the atom comes from one of its own assumptions, the newest first.

        The hypothesis `focus` says that it follows from some clause, and the next that this clause
        is in the context. Gives the one that says that it is in the rest of the context.
        """
        writer, member = self._writer, f"{focus}1"
        for assumption in reversed(held.context):
            member, hint = writer.open(member), writer.open(focus)
            for way in ways:
                source = way.added.source
                if isinstance(source, Local) and known.assumed[source.number] == assumption:
                    self._enter(branch, way, hinted(hint), Opening(), held)
                    break
        return member

    def _blocks(
        self,
        branch: Branch,
        known: Hypothesis,
        held: Held,
        focus: str,
        member: str,
        ways: list[_Way],
    ) -> None:
        """The cases in which the atom is an assumption of the world, which lacks its names."""
        writer, forms = self._writer, self._writer.hint()
        writer.say(*self._worlds.assumed(self._world, member, forms, len(held.nominals or ())))
        hint = writer.open(forms)
        by_source = {way.added.source: way for way in ways if isinstance(way.added.source, InBlock)}
        for block in self._world:
            for number, atom in enumerate(block.assumed):
                way = by_source.get(InBlock(block, number))
                if way is None and atom[0] == known.formula[0]:
                    raise Unsupported("a lemma is needed under assumptions that it can reach")
                if way is None or solved(way.added.equations) is None:
                    writer.say(f"case {focus}.")
                    continue
                own = [*block.names, *block.variables]
                names = [self._notation.variable(variable.name) for variable in own]
                pairs = zip(self._worlds.variables(block).values(), names, strict=True)
                writer.say(*(f"rename {old} to {new}." for old, new in pairs), f"case {focus}.")
                inner, labels = branch.copy(), hinted(hint)
                parameters = map(leaf, way.added.made[: len(block.names)])
                inner.parameters |= {next(labels): parameter for parameter in parameters}
                self._enter(inner, way, labels, Opening([*names]))

    # Implications and lemmas.

    def _have(self, branch: Branch, step: Have, first: _Way, second: _Way) -> None:
        writer, opening = self._writer, Opening()
        branch.require_named(step.formula)
        phrase, hint = writer.phrase(branch), writer.hint()
        text = phrase.finished(phrase.formula(step.formula, writer.base, opening))
        name, [inner] = writer.claim(text, f"intros {hint}."), opening.implications
        premise, _ = sides_of(step.formula, map(leaf, first.added.made))
        with writer.indented():
            own = Opening([*inner.own, *inner.binders], inner.disjunctions)
            self._enter(branch, first, self._parts(hint, premise), own)
        self._enter(branch, second, hinted(name), opening)

    def _detach(self, branch: Branch, sequent: Sequent, step: Detach, way: _Way) -> None:
        writer = self._writer
        premise, conclusion = sides_of(sequent.hypotheses[step.hypothesis].formula, step.values)
        name = writer.premise(branch, Goal(premise), step.premise)
        given = [
            f"{binder} = {writer.value(branch, (), value, True)}"
            for binder, value in zip(branch.binders[step.hypothesis], step.values, strict=True)
            if binder
        ]
        tactic = use(branch.hypotheses[step.hypothesis].name, [name], given)
        self._obtain(branch, way, tactic, Goal(conclusion))

    def _obtain(self, branch: Branch, way: _Way, tactic: str, goal: Goal) -> None:
        """Go on with the conclusion `goal`, which `tactic` gives."""
        writer, added = self._writer, way.added
        if solved(added.equations) is None:
            writer.say(tactic)
            return
        if added.equations or any(variable.role is not Role.LOCAL for variable in added.made):
            branch.require_named(goal.formula, *goal.context)
        phrase, opening = writer.phrase(branch), Opening()
        draft = phrase.formula(goal.formula, writer.base, opening, goal.names, goal.context)
        proof = [tactic, "search."]
        if goal.names or goal.context:
            hint = writer.hint()
            results = labelled(hint, added, goal.context)
            cases = writer.by_cases(results, added.equations)
            proof = [f"{hint}: {tactic}", *cases]
        hint = writer.claim(phrase.finished(draft, goal.context), *proof)
        self._enter(branch, way, self._parts(hint, goal.formula), opening)

    def _in_world(
        self, branch: Branch, step: Apply, entries: Sequence[Entry], world: World
    ) -> tuple[str, str]:
        """A hypothesis that the context with the `entries` belongs to `world`, and that context."""
        writer, name = self._writer, self._worlds.name(world)
        if self._world and world != self._world:
            writer.say(f"apply {self._worlds.widening(self._world, world)} to h0.")
        place = Goal(TRUE, step.bare)
        for entry in step.entries:
            for fact, last in zip(entry.at(entry.block.facts), entry.facts, strict=True):
                if entry in entries:
                    writer.establish(branch, place.then(fact), last)
            assumed = place.context + entry.at(entry.block.assumed)
            place = Goal(TRUE, place.names + entry.names, assumed)
        phrase = writer.phrase(branch, step.names)
        context, tags = (["L"], ["E"]) if self._world else (["nil"], ["nil"])
        for entry in entries:
            context += (phrase.term(atom) for atom in entry.at(entry.block.assumed))
            args = [*map(leaf, entry.names), *entry.values]
            tags.append(self._worlds.entry(phrase, entry.block, args))
        lists = [phrase.finished(" :: ".join(drafts[::-1])) for drafts in (context, tags)]
        depth = len(entries) + 5
        return writer.claim(f"{name} ({lists[0]}) ({lists[1]})", f"search {depth}."), lists[0]

    def _descent(self, sequent: Sequent, step: Apply) -> int:
        """The place in the measure at which a use of the induction hypothesis is smaller."""
        pairs = zip(self._heading.measure, self._group[step.claim].heading.measure, strict=True)
        relations = [compare(self._claim.statement, a, sequent, step, b) for a, b in pairs]
        return relations.index(Relation.SMALLER)

    def _under_binders(
        self, sequent: Sequent, goal: Goal, last: Derivation
    ) -> tuple[Goal, Derivation]:
        while goal.formula[0] in (PI, ASSUME):
            if last.by is not By.FORM:
                raise Unsupported("the proof has a premise as an assumption that is not an atom")
            [goal], [last] = left_to_show(self._theory, sequent, goal, last), last.parts
        return goal, last

    def _require_typed(self, branch: Branch, sequent: Sequent, step: Apply) -> None:
        """The checker lets a proof use a statement at any types, and Abella does not."""
        statement, instances = step.claim.statement, self._writer.setting.flows.instances
        formulas = [*statement.premises, statement.conclusion]
        heads = {str(head) for formula in formulas for head, _ in subgoals(formula)}
        is_simple = all(instances.only(head) for head in heads if predicate_of(leaf(head)))
        if is_simple and not self._heading.parameters:
            return
        phrase = typed_phrase(self._theory, self._notation, branch.in_full(sequent))
        values = dict(zip(statement.variables, step.values, strict=True))
        try:
            for formula in formulas:
                phrase.formula(substitute(formula, values), (), Opening())
            if step.claim == self._claim:
                for pair in zip(step.values, sequent.values, strict=True):
                    phrase.equation(*pair)
        except Untyped:
            raise Unsupported("the proof uses a statement at types that it does not have") from None

    def _apply(self, branch: Branch, sequent: Sequent, step: Apply, way: _Way) -> None:
        writer, statement = self._writer, step.claim.statement
        if step.claim in self._group:
            heading, hypotheses = self._group[step.claim]
            sized = self._descent(sequent, step) + 1
            lemma = hypotheses[sized - 1]
        else:
            heading = self._lemma(step.claim, world_of([*step.claim.world, *self._world]))
            lemma, sized = heading.name, 0
            if not heading.is_inferred:
                raise Unsupported("the proof uses a lemma that has a type which nothing settles")
        self._require_typed(branch, sequent, step)
        #: The premises whose marks must show that they are no larger, each with what bounds it.
        bounds = {heading.position(place): place for place in range(sized)}
        facts = [fact for block in heading.world for fact in block.facts]
        reach = self._theory.reach(*statement.premises, statement.conclusion, *facts)
        entries = [e for e in step.entries if any(atom[0] in reach for atom in e.block.assumed)]
        values = dict(zip(statement.variables, step.values, strict=True))
        premises: list[str] = []
        given: list[str] = []
        if heading.world:
            name, context = self._in_world(branch, step, entries, heading.world)
            premises, given = [name], [f"L = ({context})"]
        is_expected, matched = bool(sized) or not heading.parameters, []
        triples = zip(statement.premises, step.premises, heading.premises, strict=True)
        for premise, last, opening in triples:
            goal = Goal(substitute(premise, values), step.names, step.assumed)
            is_sized = len(premises) + 1 in bounds
            if opening.nablas or is_sized:
                goal, last = self._under_binders(sequent, goal, last)
            premises.append(writer.premise(branch, goal, last, is_sized))
            own = goal.names[len(step.names) :]
            given += (
                f"{binder} = {writer.nominal(name)}"
                for binder, name in zip(opening.nablas, own, strict=True)
                if binder
            )
            writer.forget_nominals(own)
            if predicate_of(premise) and premises[-1] != "_":
                matched.append(premise)
        for variable, shape in heading.guards:
            if (place := bounds.get(len(premises) + 1)) is None:
                premises.append(self._guarding.derive(branch, sequent, values[variable], shape))
            else:
                bound = self._heading.measure[place]
                assert isinstance(bound, Var)
                premises.append(self._guarding.within(sequent, values[variable], shape, bound))
        for place, value in heading.ranks.items():
            premises.append(self._ranks[place][value] if place < sized else self._rank(value))
        for old, name in statement_names(step.claim).items():
            try:
                given.append(
                    f"{name} = {writer.value(branch, step.names, values[old], is_expected)}"
                )
            except Untyped:  # Abella may still find it in a hypothesis
                if old not in in_patterns(matched):
                    raise
        assumed = tuple(atom for entry in entries for atom in entry.at(entry.block.assumed))
        conclusion = Goal(substitute(statement.conclusion, values), step.names, assumed)
        self._obtain(branch, way, use(lemma, premises, given), conclusion)


def _held(known: Hypothesis, name: str, of: Callable[[Expr], Expr], outer: Held | None) -> Held:
    """A new hypothesis, which comes from a split of the atom `outer`, or else from a formula."""
    context = (*(outer.context if outer else ()), *known.assumed)
    if outer is None and len(known.names) > 1:
        # Abella may have numbered the names while one was in use that no longer is.
        return Held(name, None, context, known.names)
    used = variables(*(of(without_parameters(term)) for term in (known.formula, *context)))
    return Held(name, numbered(known, used, (outer and outer.nominals) or {}), context, known.names)
