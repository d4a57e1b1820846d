"""The signature, the module and the script that replay some theorems."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from typing import NamedTuple

from susptype.judgments.program import Program
from susptype.proofs.abella.branch import hinted
from susptype.proofs.abella.closing import Closing
from susptype.proofs.abella.drafts import Drafts, Undecided
from susptype.proofs.abella.flows import Flows
from susptype.proofs.abella.guarding import Unguarded
from susptype.proofs.abella.guards import Guard, Guards, types_of
from susptype.proofs.abella.headings import Heading, heading_of
from susptype.proofs.abella.notation import Notation, Spelling
from susptype.proofs.abella.phrases import clause_text
from susptype.proofs.abella.strengthening import Strengthening
from susptype.proofs.abella.tactics import Recursion, Tactics
from susptype.proofs.abella.worlds import Worlds
from susptype.proofs.abella.writing import Setting, Writer
from susptype.proofs.induction.attempts import lemmas_of
from susptype.proofs.induction.prover import Prover
from susptype.proofs.induction.worlds import world_of
from susptype.proofs.kernel.terms import Expr, Var
from susptype.proofs.kernel.theory import COMPARISONS, IS, NOT, OPAQUE, Claim, World, is_implication
from susptype.proofs.kernel.trees import Have, Member, Part, Rank, Strengthen
from susptype.proofs.kernel.types import kind_of
from susptype.support.errors import Unsupported

_LEFT_OUT = frozenset([NOT, OPAQUE, IS, *COMPARISONS])
_RELAXED = """\
% Cuts, negations and arithmetic are left out of these clauses. That only lets the premises of the
% theorems hold more often, since no conclusion depends on them."""
_FORGOTTEN = """\
% Here and in the theorems, an assumption is left out where the goal under it cannot reach its
% predicate. That changes nothing of what can be derived."""
_REWRITTEN = """\
% Abella's clauses have only atoms as conditions. So each equation has been solved in its clause,
% the variable of a `sigma` is one of the clause's own, and each disjunction is a predicate."""


class Export(NamedTuple):
    #: The three files by their names, or none if no theorem can be written.
    files: dict[str, str]
    #: The theorems that Abella cannot replay, by name, each with the reason.
    left_out: dict[str, Unsupported]


def _formulas(claim: Claim) -> list[Expr]:
    atoms = [atom for block in claim.world for atom in block.facts]
    return [*claim.statement.premises, claim.statement.conclusion, *atoms]


def _strengthens(member: Member) -> bool:
    return any(isinstance(step, Strengthen) for step in member.proof.steps())


class _Script:
    """The script for some theorems, which rest on the proofs of the `members`."""

    def __init__(self, program: Program, drafts: Drafts, members: list[Member]) -> None:
        self._drafts, self._theory, self._proofs = drafts, drafts.theory, drafts.proofs
        self._notation, self._spelling = Notation(program, drafts.theory), Spelling({})
        self._script: list[str] = []
        split = {kind for member in members for kind in drafts.split_by(member)}
        ranks = [0]
        for member in members:
            ranks += (part.value for part in member.measure if isinstance(part, Rank))
            for part in (part for part in member.measure if isinstance(part, Var)):
                split.add(kind_of(types_of(self._theory, member.claim)[part]))
        worlds = Worlds(self._notation, self._script)
        guards = Guards(self._theory, self._notation, self._script, split, max(ranks))
        self._setting = Setting(
            self._theory,
            self._notation,
            worlds,
            Strengthening(self._theory, self._notation, worlds, self._script),
            guards,
            Flows(self._theory, self._notation, worlds, guards),
            Closing(self._theory, self._notation, self._script),
        )
        self._stated: dict[tuple[Claim, World], Heading] = {}
        self._clauses: dict[str, list[str]] = {}
        self._reach: set[str] = set()

    def _write_clauses(self, formulas: Iterable[Expr]) -> None:
        reach = self._theory.reach(*formulas)
        self._reach |= reach
        for predicate, rules in self._theory.rules.items():
            if predicate in reach and predicate not in self._clauses:
                self._clauses[predicate] = []
                for rule in rules:
                    try:
                        clauses = self._notation.goals.clauses_for(rule)
                        self._clauses[predicate] += [
                            clause_text(self._notation, c) for c in clauses
                        ]
                    except Unsupported as error:
                        raise Unsupported(error.message, rule.location) from None

    def _require_faithful(self, member: Member) -> None:
        """What the clauses leave out may only make a theorem's premises hold more often."""
        statement = member.claim.statement
        implications = [premise for premise in statement.premises if is_implication(premise)]
        implications += (s.formula for s in member.proof.steps() if isinstance(s, Have))
        if self._theory.reach(statement.conclusion, *implications) & _LEFT_OUT:
            raise Unsupported(
                "a conclusion depends on `not`, on arithmetic or on a goal such as a cut"
            )
        self._write_clauses([*_formulas(member.claim), *implications])

    def _circle(self, claim: Claim) -> list[Claim]:
        """The claims whose proofs rest on that of `claim`, as it does on theirs."""
        used = lemmas_of(self._proofs[claim].proof, self._proofs)
        if claim not in used:
            return []
        return [own for own in used if claim in lemmas_of(self._proofs[own].proof, self._proofs)]

    def _members(self, claim: Claim, world: World) -> list[Member]:
        """The proofs to write together. One with gaps is written only in its own world.

        It keeps its induction even if no case uses that, since an open case may need it.
        """
        if (group := self._drafts.groups.get(claim)) is not None:
            return group if world == claim.world else [self._drafts.assumed(claim)]
        circle = self._circle(claim)
        if world_of([*world, *(block for own in circle for block in own.world)]) != world:
            raise Unsupported("statements that are proved together have different worlds")
        return [self._proofs[own] for own in circle] or [self._proofs[claim]._replace(measure=())]

    def lemma(self, claim: Claim, world: World) -> Heading:
        if (claim, world) not in self._stated:
            self._prove(self._members(claim, world), world)
        return self._stated[claim, world]

    def _name(self, claim: Claim, suffix: str) -> str:
        stem = claim.statement.name.replace(" ", "_") or "lemma"
        return self._spelling(f"{stem}{suffix} {len(self._spelling.given)}")

    def _prove(self, members: list[Member], world: World) -> None:
        """Each time that a proof turns out to need another guard, they are all written again."""
        names, guards = {}, {}
        for member in members:
            self._require_faithful(member)
            if _strengthens(member):
                self._setting.worlds.pruning()  # it is polymorphic, so it cannot come later
                self._setting.closing.start()
            is_ranked = any(isinstance(part, Rank) for part in member.measure)
            suffix = "_open" if world else "_ranked" if is_ranked else ""
            names[member.claim] = self._name(member.claim, suffix)
            guards[member.claim] = self._first_guards(member.claim, member.measure)
        while True:
            headings = [
                heading_of(self._setting, names[claim], claim, world, measure, guards[claim])
                for claim, measure, _ in members
            ]
            try:
                lines = self._induction(members, headings, world)
                break
            except Unguarded as lack:
                guards[lack.claim].append(lack.guard)
        self._script.append("\n".join(lines))
        self._stated |= {(heading.claim, world): heading for heading in headings}

    def _first_guards(self, claim: Claim, measure: Iterable[Part]) -> list[Guard]:
        terms = [part for part in measure if isinstance(part, Var)]
        every = self._setting.guards.guards_for(claim) if terms else []
        guards = [guard for guard in every if guard.variable in terms]
        if len(guards) < len(set(terms)):
            raise Unsupported("an induction is on a term that has no cases")
        return guards

    def _induction(self, members: list[Member], headings: list[Heading], world: World) -> list[str]:
        writer, first = Writer(self._setting, world), headings[0]
        for heading in headings:
            writer.lines += heading.comment()
        if len(headings) == 1:
            writer.say(f"Theorem {first.instance()} : {first.text}.")
        elif any(heading.parameters for heading in headings):
            raise Unsupported("statements that are proved together would have to be polymorphic")
        else:
            whole = self._notation.fresh("group")
            writer.say(f"Theorem {whole} :")
            writer.say("  " + " /\\\n  ".join(f"({heading.text})" for heading in headings) + ".")
        group = {heading.claim: Recursion(heading, []) for heading in headings}
        for place in range(len(first.measure)):
            hint, positions = writer.hint(), (str(own.position(place)) for own in headings)
            writer.say(f"{hint}: induction on {' '.join(positions)}.")
            for recursion, name in zip(group.values(), hinted(hint), strict=False):
                recursion.hypotheses.append(name)
        if len(headings) > 1:
            writer.say("split.")
        for member, heading in zip(members, headings, strict=True):
            Tactics(writer, heading, group, self.lemma).write(member.proof)
        if len(headings) > 1:
            writer.say(f"Split {whole} as {', '.join(heading.name for heading in headings)}.")
        return writer.lines

    def theorem(self, claim: Claim) -> None:
        """Whatever its world and its measure, it is stated at last without assumptions or ranks."""
        general = self.lemma(claim, claim.world)
        if claim.world or general.ranks:
            sized = tuple(part for part in general.measure if isinstance(part, int))
            name, writer = self._name(claim, ""), Writer(self._setting, ())
            heading = heading_of(self._setting, name, claim, (), sized, general.guards)
            writer.lines += heading.comment()
            writer.say(f"Theorem {heading.instance()} : {heading.text}.")
            Tactics(writer, heading, {}, self.lemma).specialise(general)
            self._script.append("\n".join(writer.lines))
        self._setting.closing.finish()

    def files(self, name: str) -> dict[str, str]:
        goals = self._notation.goals
        notes = [_RELAXED] if self._reach & _LEFT_OUT else []
        if goals.has_forgotten:
            notes.append(_FORGOTTEN)
        if goals.has_rewritten:
            notes.append(_REWRITTEN)
        clauses = [text for own in self._theory.rules for text in self._clauses.get(own, ())]
        script = [f'Specification "{name}".', *self._script]
        return {
            f"{name}.sig": "\n".join([f"sig {name}.", *self._notation.declarations(), ""]),
            f"{name}.mod": "\n".join([f"module {name}.", *notes, *clauses, ""]),
            f"{name}.thm": "\n\n".join(script) + "\n",
        }


def abella_files(
    program: Program,
    prover: Prover,
    proved: Mapping[str, Claim],
    undecided: Undecided,
    wanted: Container[str],
    stem: str,
) -> Export:
    """The files for the theorems whose names are `wanted`. The `proved` ones come first.

    A theorem that cannot be written is left out, and the script is then started again.
    """
    left_out: dict[str, Unsupported] = {}
    while True:
        drafts = Drafts(prover, undecided, left_out)
        claims = {**proved, **drafts.claims}
        shown = (name for name in claims if name in wanted and name not in left_out)
        needs = {name: drafts.needed_by(claims[name]) for name in shown}
        if not needs:
            return Export({}, left_out)
        members = {member.claim: member for own in needs.values() for member in own}
        script = _Script(program, drafts, list(members.values()))
        # `Close` holds for the rest of a script, so the theorems that need it come last.
        for name in sorted(needs, key=lambda name: any(map(_strengthens, needs[name]))):
            try:
                script.theorem(claims[name])
            except Unsupported as error:
                left_out[name] = error
                break
        else:
            return Export(script.files(Spelling({})(stem)), left_out)
