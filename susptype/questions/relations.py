"""Reads the term and the predicates that `run` is given, and checks that their types agree."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from copy import copy
from functools import partial
from itertools import chain, count
from random import Random
from string import ascii_uppercase

from susptype.formats.lambda_prolog.builtins import PROP
from susptype.formats.lambda_prolog.goals import ModuleJudgments, place_of
from susptype.judgments.clauses import conjunction_of, equation_of, reduced
from susptype.judgments.type_passing import TYPE_PREFIX
from susptype.reduce.metas import replace_metas
from susptype.support.errors import IllTyped
from susptype.support.source import Source
from susptype.support.words import plural
from susptype.syntax.shapes import apply, spine, split_arrows
from susptype.syntax.terms import Const, Meta, Term
from susptype.syntax.walk import erase_types, metas, substitute_types, type_variables
from susptype.typing.problem import Problem

#: The places in the goals for a state, for the one after it, and for its type.
STATE, NEXT, TYPE = Meta("the state"), Meta("the next state"), Meta("the type")
#: What the predicate of each parameter is applied to.
_ARGUMENTS = {"step": [STATE, NEXT], "typing": [STATE, TYPE], "value": [STATE]}
_MEANINGS = {"step": "a state and the next", "typing": "a state and its type", "value": "a state"}

#: How many random values are drawn for the unknowns of a type.
_SAMPLES = 40

_Given = Source | Term
_About = tuple[_Given, Callable[[Term], Term]]


class Relations:
    """A term, and the goals for its step, its type and its being a value, all ready to run.

    `given` has the "term" and the "step", and may have a "typing" and a "value".
    """

    def __init__(self, judgments: ModuleJudgments, given: dict[str, _Given]) -> None:
        self.judgments, self._given = judgments, given
        self.location = place_of(given["term"])
        names = [name for name in _ARGUMENTS if name in given]
        try:
            goals = self._goals(names)
        except IllTyped as error:
            raise self._diagnosed(names) or error from None
        program = self.program = copy(judgments.program(goals))
        # A state may hold local constants. Those of an import exist only while its clauses do.
        program.hidden = program.hidden & set(chain.from_iterable(program.brought.values()))
        goals = [erase_types(reduced(program.types.goal(goal))) for goal in goals]
        unknowns = [meta.name for meta in metas(conjunction_of(goals))]
        #: The names that no new unknown may take.
        self._taken = set(unknowns)
        places = (STATE.name, NEXT.name, TYPE.name)
        blanks = (n for n in unknowns if " " in n and not n.startswith((TYPE_PREFIX, *places)))
        named: dict[str, Term] = dict(zip(blanks, self.new_unknowns(), strict=False))
        first, _, *others = (replace_metas(goal, named) for goal in goals)
        self.start = spine(first)[1][-1]
        self._goal = dict(zip(names, others, strict=True))
        for name, goal in self._goal.items():
            if isinstance(spine(goal)[0], Meta):
                message = f"`{name}` takes a predicate, but a capitalised name is a variable"
                raise IllTyped(message, place_of(given[name]))
        #: The unknowns of the term and of the predicates.
        self.unknowns = {meta.name for meta in metas(conjunction_of([first, *others]))} - {*places}
        self._taken |= self.unknowns

    def __contains__(self, name: str) -> bool:
        return name in self._goal

    def goal(self, name: str, state: Term, type_: Term = TYPE) -> Term:
        return replace_metas(self._goal[name], {STATE.name: state, TYPE.name: type_})

    def new_unknowns(self, is_for_type: bool = False) -> Iterator[Meta]:
        """Those of a type are `A`, `B`, ..., and those of a state are `X`, `X1`, ...."""
        letters = ascii_uppercase[:20] if is_for_type else "X"
        for number in count():
            for name in (f"{letter}{number or ''}" for letter in letters):
                if name not in self._taken and name not in self.program.names:
                    yield Meta(name)

    def samples(self, goal: Term, names: Collection[str]) -> list[dict[str, Term]]:
        """Some closed values for these unknowns of `goal`, in the form in which they run."""
        from susptype.proofs.counterexamples.filling import Filler

        program = self.program
        typing = Problem(program.types.plain(goal), program.signature).attempt()
        if typing is None:
            return []
        filler = Filler(program, [goal], Random(0))
        types = {
            name: substitute_types(type_, dict.fromkeys(type_variables(type_), filler.types[0]))
            for name, type_ in typing.assumptions.logical.items()
            if name in names
        }

        def runnable(value: Term) -> Term:
            return spine(filler.program.runnable(equation_of(value, value)))[1][-1]

        fillings = filler.fillings(types, _SAMPLES, is_new=True) if types else []
        return [{name: runnable(value) for name, value in own.items()} for own in fillings]

    def _source(self, name: str) -> _Given:
        """An operator cannot be written without its operands, but here it may be."""
        given = self._given[name]
        if isinstance(given, Source) and given.text.strip() in self.judgments.scope.operators:
            return Const(given.text.strip())
        return given

    def _goals(self, names: list[str]) -> list[Term]:
        """The first two goals are never run. They give both states the type of the term."""
        term: _About = (self._given["term"], partial(equation_of, STATE))
        about = [(self._source(name), partial(apply, args=_ARGUMENTS[name])) for name in names]
        return self.judgments.goals_about(term, (NEXT, partial(equation_of, STATE)), *about)

    def _diagnosed(self, names: list[str]) -> IllTyped | None:
        """The error of the first predicate that does not fit. One inside a text is raised."""
        say, types = self.judgments.say, {}
        for name in ("term", *names):
            [goal] = self.judgments.goals_about((self._source(name), partial(equation_of, STATE)))
            types[name] = self.judgments.scope.typed(spine(goal)[1][-1], None)[1]
        for name in names:
            domains, target = split_arrows(types[name])
            arity, notes = len(_ARGUMENTS[name]), []
            has = f"this has the type `{say(types[name])}`"
            if len(domains) != arity or target != PROP:
                wanted = f"{plural(arity, 'argument')}, {_MEANINGS[name]}"
                message = f"`{name}` takes a predicate of {wanted}, but {has}"
                if len(domains) > arity and target == PROP:
                    notes = [
                        "apply it to its other arguments, or put the parts of a state in one term"
                    ]
                return IllTyped(message, place_of(self._given[name]), notes)
            try:
                self._goals([name])
            except IllTyped:
                states = f"the states have the type `{say(types['term'])}`"
                message = f"`{name}` takes a predicate of {_MEANINGS[name]}; {states}, but {has}"
                return IllTyped(message, place_of(self._given[name]))
        return None
