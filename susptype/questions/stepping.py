"""Reduces a term by a language's own relation, and gives the verdict on each state.

Two kinds of unknown are held rigid. Those of the first state's type are *generic*: a state has that
type if it has it at new constants, and has lost it if it also lacks some closed instance. All
others are *open*: those of the term and of the predicates, and those that a step makes. They may
stand for anything, so an answer counts only if it is the same whatever they are. Otherwise it is
undecided.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import islice
from typing import NamedTuple

from susptype.formats.module import worst
from susptype.judgments.answers import used
from susptype.judgments.chains import Chains
from susptype.judgments.engine import Search
from susptype.judgments.inquiry import Inquiry, leaves_open
from susptype.judgments.phrases import Phrase, Shown, phrase
from susptype.questions.relations import NEXT, TYPE, Relations
from susptype.reduce.graph import Graph, explored
from susptype.reduce.metas import replace_metas
from susptype.reduce.values import of_atom
from susptype.support.collector import PausedCollector
from susptype.support.errors import CheckFailed, Limit, Location, SusptypeError, Undecided, exceeded
from susptype.support.words import Word, plural
from susptype.syntax.shapes import spine
from susptype.syntax.terms import App, Const, Meta, Term
from susptype.syntax.walk import erase_types, metas, nodes
from susptype.unify.naming import Naming
from susptype.unify.patterns import unknown

#: The inferences for which depth-first search runs alone, and how many more for each node.
_HEAD_START, _PER_NODE = 2_000, 10
_UNHURRIED = 2**62
#: The inferences that are spent on what only explains a verdict.
_EXPLAINING = 10_000
#: A graph looks at so many more proofs of a step from one state than it may have states.
_SPARE_PROOFS = 500


class Ending(Word):
    VALUE = "value"
    NORMAL = "normal"
    UNTYPED = "untyped"
    LOST = "lost"
    STUCK = "stuck"
    UNDECIDED = "undecided"


class _Wanted(Enum):
    """Which proofs of a goal matter."""

    ANY = auto()
    FIRST = auto()
    ALL = auto()


class Finding(NamedTuple):
    """Why a run ends at some state. There is an `error` unless all is well."""

    ending: Ending
    error: SusptypeError | None = None


@dataclass(frozen=True)
class Rules:
    """The `clauses` by which a step is made, from the outermost congruence to the axiom.

    Steps between the same states by the same `axiom` count as one.
    """

    axiom: Location | None
    clauses: tuple[Location, ...] = field(compare=False)
    #: The sizes of the arguments at which the axiom is used. They tell the redex from its context.
    sizes: frozenset[int] = field(compare=False)


class State(NamedTuple):
    term: Term
    #: The rules of the step that has led to it, unless it is the first.
    rules: Rules | None


class Reductions(NamedTuple):
    """A `graph`, the `findings` at some of its states, and the `errors`, of which a no is first."""

    graph: Graph[Term, Rules]
    findings: dict[int, Finding]
    errors: list[SusptypeError]

    @property
    def status(self) -> int:
        return worst(error.status for error in self.errors)


def _head_start(goal: Term) -> int:
    return _HEAD_START + _PER_NODE * goal.size


def _depends_on(unknowns: Sequence[str]) -> Undecided:
    names = ", ".join(f"`{name}`" for name in unknowns[:5])
    return Undecided(f"that may depend on the value of {names}")


@contextmanager
def _asking(question: str) -> Iterator[None]:
    """Says which question it is that has been left undecided."""
    try:
        with PausedCollector():
            yield
    except Undecided as error:
        error.message = phrase("{}: {}", question, error.message)
        raise


class Stepper:
    """Makes one run, or one graph. `max_size` bounds the nodes of all the states together."""

    def __init__(self, relations: Relations, max_inferences: int, max_size: int) -> None:
        self._relations, self._program = relations, relations.program
        self._max_inferences, self._max_size = max_inferences, max_size
        self._chains = Chains(self._program)
        self._unknowns = relations.new_unknowns()
        self._size = 0
        #: The first state's type, once it has been found; its generic unknowns; and words for it.
        self._type: Term | None = None
        self._generic: set[str] = set()
        self._the_type = ""
        #: How many of the run's states have passed the check of their type.
        self.checked = 0
        #: How the run has ended, once it has.
        self.finding = Finding(Ending.UNDECIDED, Undecided("the run has not ended"))

    @property
    def type(self) -> Term | None:
        return None if self._type is None else self._plain(self._type)

    def run(self, max_steps: int) -> Iterator[State]:
        """Each state as it is reached, by the first step that the search finds."""
        try:
            self.finding = yield from self._states(max_steps)
        except Undecided as error:
            self.finding = Finding(Ending.UNDECIDED, error)

    def _states(self, max_steps: int) -> Generator[State, None, Finding]:
        state, rules, number = self._relations.start, None, 0
        while True:
            yield State(self._plain(state), rules)
            if (fault := self._type_fault(state, number, rules)) is not None:
                return fault
            self.checked += 1
            with _asking(f"whether state {number} can step"):
                step = next(self._steps(state), None)
            if step is None:
                return self._at_rest(state, number)
            if number == max_steps:
                limit = f"the limit of {plural(max_steps, 'step')}"
                raise exceeded(Limit.STEPS, f"the run has no end within {limit}")
            (rules, state), number = step, number + 1
            self._count(state)

    def reductions(self, max_nodes: int) -> Reductions:
        """All steps, breadth first. None is taken from a state whose type is undecided."""
        findings: list[Finding | None] = []
        #: The rules by which each state was first reached from one that has the type.
        blamed: dict[Term, Rules] = {}

        def steps_from(state: Term) -> list[tuple[Rules, Term]]:
            number, steps, fault = len(findings), [], None
            try:
                self._count(state)
                fault = self._type_fault(state, number, blamed.get(state))
                if fault is None or fault.ending is Ending.LOST:
                    with _asking(f"what else state {number} steps to"):
                        for rules, result in self._steps(state, max_nodes + _SPARE_PROOFS):
                            steps.append((rules, self._canonical(result)))
                if fault is None and not steps:
                    fault = self._at_rest(state, number)
            except Undecided as error:
                fault = fault or Finding(Ending.UNDECIDED, error)
            for rules, result in steps if fault is None else ():
                blamed.setdefault(result, rules)
            findings.append(fault)
            return steps

        graph = explored(self._relations.start, steps_from, max_nodes)
        found = {number: finding for number, finding in enumerate(findings) if finding is not None}
        graph.nodes = list(map(self._plain, graph.nodes))
        graph.normal = [number for number, finding in found.items() if finding.error is None]
        errors = [finding.error for finding in found.values() if finding.error is not None]
        if graph.cut:
            message = f"the graph is cut at the limit of {plural(max_nodes, 'state')}"
            errors.append(exceeded(Limit.NODES, message))
        return Reductions(graph, found, sorted(errors, key=lambda error: error.status))

    def _count(self, state: Term) -> None:
        self._size += state.size
        if self._size > self._max_size:
            limit = f"the limit of {self._max_size:,} nodes"
            raise exceeded(Limit.SIZE, f"together, the states have more than {limit}")

    def _plain(self, term: Term) -> Term:
        return self._program.types.plain(term)

    def _say(self, template: str, term: Term) -> str:
        """`template` with `term` in it, which a view may set in the language's notation."""
        term = self._plain(term)
        return phrase(template, Shown(self._relations.judgments.say(term), term))

    def _canonical(self, state: Term) -> Term:
        """`state`, with the unknowns that steps have made named in the order of their places."""
        made = (meta.name for meta in metas(state) if meta.name not in self._relations.unknowns)
        return replace_metas(state, dict(zip(made, self._relations.new_unknowns(), strict=False)))

    def _read(self, search: Search, result: Meta, unknowns: Iterator[Meta]) -> Term:
        """The value of `result`. What the search has left unknown in it is named `unknowns`."""
        value = search.machine.metas.get(result.name) or of_atom(unknown(0))
        naming = Naming(search.machine, (), "made ")
        naming.max_size = self._max_size
        term = erase_types(naming.term(value))
        made = (meta.name for meta in metas(term) if meta.name.startswith(("made ", result.name)))
        return replace_metas(term, dict(zip(made, unknowns, strict=False)))

    def _inquiry(self, goal: Term, free: Sequence[str] = (), most: int = _UNHURRIED) -> Inquiry:
        """All unknowns are rigid, but for the result and those that are `free`."""
        rigid = {meta.name for meta in metas(goal)} - {NEXT.name, TYPE.name, *free}
        return Inquiry(self._program, goal, rigid, min(most, self._max_inferences))

    def _proofs(self, goal: Term, wanted: _Wanted = _Wanted.ANY) -> Iterator[Search]:
        """The proofs that hold whatever the open unknowns are.

        If this ends, no instance has any other. Unless any will do, the first is the one that
        `query` would give first at every instance, if it gives one.
        """
        in_order = wanted is not _Wanted.ANY
        head_start = _UNHURRIED if in_order else _head_start(goal)
        unknowns = [meta.name for meta in metas(goal) if meta not in (NEXT, TYPE)]
        open_ = [name for name in unknowns if name not in self._generic]
        if open_ and in_order:
            self._require_open(goal, open_, wanted)
        inquiry, is_general = self._inquiry(goal), not unknowns
        for search in inquiry.proofs(head_start, keeps_proofs=in_order, in_order=in_order):
            if open_ and inquiry.is_impure:
                raise _depends_on(open_)
            if not is_general and (inquiry.is_impure or self._program.has_cuts):
                self._require_general(goal, unknowns, may_test=not open_)
                is_general = True
            yield search
        if open_ and not in_order:
            self._require_open(goal, open_, _Wanted.ALL)

    def _require_open(self, goal: Term, names: Sequence[str], wanted: _Wanted) -> None:
        """The `wanted` proofs must leave these unknowns open, though they may bind them."""
        inquiry = self._inquiry(goal, names)
        proofs: Iterator[Search]
        if wanted is _Wanted.FIRST:
            proofs = islice(inquiry.proofs(_UNHURRIED, in_order=True), 1)
        else:
            proofs = inquiry.proofs(_head_start(goal))
        if not all(leaves_open(search, names) for search in proofs) or inquiry.is_impure:
            raise _depends_on(names)

    def _require_general(self, goal: Term, unknowns: Sequence[str], may_test: bool) -> None:
        """A rigid unknown gets past `not (A = nat)`, and past a cut that an instance would meet.

        So some proof must leave the `unknowns` open even where it is free to bind them. If a test
        has had a say in that, the search must not have looked at them at all.
        """
        inquiry = self._inquiry(goal, unknowns)
        proofs = inquiry.proofs(_head_start(goal))
        is_open = any(leaves_open(search, unknowns) for search in proofs)
        if not is_open or (inquiry.is_impure and not (may_test and inquiry.ignores(unknowns))):
            raise _depends_on(unknowns)

    def _steps(self, state: Term, most: int = 1) -> Iterator[tuple[Rules, Term]]:
        goal = self._relations.goal("step", state)
        wanted = _Wanted.FIRST if most == 1 else _Wanted.ALL
        for number, search in enumerate(self._proofs(goal, wanted)):
            if number == most:
                raise exceeded(Limit.NODES, f"there are more than {most:,} proofs of a step")
            yield self._rules(search), self._read(search, NEXT, self._unknowns)

    def _rules(self, search: Search) -> Rules:
        chain = self._chains.chain(used(search))
        clauses = tuple(clause.location for clause, _ in chain if clause.location is not None)
        if not clauses:
            return Rules(None, (), frozenset())
        redex = self._plain(Naming(search.machine, ()).term(chain[-1][1].goal))
        return Rules(clauses[-1], clauses, frozenset(arg.size for arg in spine(redex)[1]))

    def _type_fault(self, state: Term, number: int, rules: Rules | None) -> Finding | None:
        """None if `state` has the first state's type. `rules` are to blame if it has not."""
        if "typing" not in self._relations:
            return None
        if self._type is None:
            with _asking("whether the term has a type"):
                return self._find_type(state)
        with _asking(Phrase(f"whether state {number} has ", self._the_type)):
            if self._holds("typing", state, self._type):
                return None
            self._require_lacking_instance(state, self._type)
        message = Phrase(f"state {number} does not have ", self._the_type)
        location = None if rules is None else rules.axiom
        return Finding(Ending.LOST, CheckFailed(message, location, self._own_type(state)))

    def _fails_purely(self, goal: Term, free: Sequence[str] = ()) -> bool:
        """Whether `goal` has no proof at any value of its result and of the `free` unknowns."""
        inquiry = self._inquiry(goal, free)
        return next(inquiry.proofs(_head_start(goal)), None) is None and not inquiry.is_impure

    def _require_lacking_instance(self, state: Term, type_: Term) -> None:
        """By `of error T :- wf T`, a state may have every closed type and yet not a new one."""
        if not self._generic:
            return
        goal = self._relations.goal("typing", state, type_)
        for values in self._relations.samples(goal, self._generic):
            with suppress(Undecided):
                if not self._holds("typing", state, replace_metas(type_, values)):
                    return
        if not self._fails_purely(goal, sorted(self._generic)):
            raise Undecided("no instance was found that it lacks, and no one proof covers them all")

    def _require_no_instance(self, goal: Term) -> None:
        """A `not`, a cut or a mode may fail at an unknown type, and succeed at a given one."""
        for values in self._relations.samples(goal, [TYPE.name]):
            if next(self._proofs(replace_metas(goal, values)), None) is not None:
                words = "no search finds one, but it passes a check of the type `{}`"
                raise Undecided(self._say(words, values[TYPE.name]))
        calls = (spine(node) for node in nodes(goal) if isinstance(node, App))
        is_input = any(
            arg == TYPE and is_matched
            for head, args in calls
            if isinstance(head, Const)
            for arg, is_matched in zip(args, self._program.modes.get(head.name, ()), strict=False)
        )
        if is_input or self._inquiry(goal).negates(TYPE.name):
            raise Undecided("the clauses test a type before it is known, so they cannot find one")

    def _find_type(self, state: Term) -> Finding | None:
        goal = self._relations.goal("typing", state)
        search = next(self._proofs(goal, _Wanted.FIRST), None)
        if search is None:
            message = "the term has no type"
            if not self._fails_purely(goal):
                self._require_no_instance(goal)
                message = "the clauses find no type for the term"
            error = CheckFailed(message, self._relations.location, self._why_not(goal))
            return Finding(Ending.UNTYPED, error)
        type_ = self._read(search, TYPE, self._relations.new_unknowns(is_for_type=True))
        self._generic = {meta.name for meta in metas(type_)} - self._relations.unknowns
        if (search.impure or self._program.modes) and not self._holds("typing", state, type_):
            raise Undecided(
                self._say("it is given the type `{}`, but fails a check of that", type_)
            )
        self._type, self._the_type = type_, self._say("the type `{}`", type_)
        return None

    def _holds(self, name: str, state: Term, type_: Term = TYPE) -> bool:
        return next(self._proofs(self._relations.goal(name, state, type_)), None) is not None

    def _own_type(self, state: Term) -> list[str]:
        """A note on the type that `state` has instead, or on why it has none."""
        goal = self._relations.goal("typing", state)
        with suppress(Undecided):
            inquiry = self._inquiry(goal, most=_EXPLAINING)
            search = next(inquiry.proofs(_HEAD_START), None)
            if search is None:
                is_closed = metas(goal) in ([], [TYPE])  # or else some instance may have a type
                return ["it has no type", *self._why_not(goal)] if is_closed else []
            unknowns = self._relations.new_unknowns(is_for_type=True)
            unused = (meta for meta in unknowns if meta.name not in self._generic)
            return [self._say("it has the type `{}`", self._read(search, TYPE, unused))]
        return []

    def _why_not(self, goal: Term) -> list[str]:
        """A note on a goal that has no proof."""
        with suppress(Undecided):
            inquiry = self._inquiry(goal, most=_EXPLAINING)
            has_failed = next(inquiry.proofs(_UNHURRIED), None) is None
            if has_failed and (why := inquiry.deepest_failure()) is not None:
                why = replace_metas(why, {TYPE.name: Meta("_")})
                judgments = self._relations.judgments
                return [phrase("the deepest goal that failed: {}", Shown(judgments.say(why), why))]
        return []

    def _at_rest(self, state: Term, number: int) -> Finding:
        """The finding at a state that has no step."""
        if "value" not in self._relations:
            return Finding(Ending.NORMAL)
        with _asking(f"whether state {number} is a value"):
            if self._holds("value", state):
                return Finding(Ending.VALUE)
        message = f"state {number} is stuck: it is no value, and no rule applies"
        return Finding(Ending.STUCK, CheckFailed(message))
