"""No condition in a trusted file of the prover can be changed without that file's table noticing."""

from functools import cache
from importlib import import_module
from typing import NamedTuple
from unittest.mock import patch

import pytest

import susptype as st
from susptype.proofs.induction.refuting import Refuter

from conditions import Endless, Idioms, Meter, check_survivors, mutants
from helpers import THOROUGH, sampled
from trusted.false_theorems import FALSE, MISTYPED, WEAKENINGS
from trusted.files import KERNEL, LOGIC, checker, derivations
from trusted.notation import Row
from trusted.scripts import is_accepted

IDIOMS = Idioms(
    demands=("require",),
    wrappers={
        **dict.fromkeys(["apply", "substitute", "shifted", "_abstraction", "of", "relevant"], 0),
        **dict.fromkeys(["normalize", "runnable", "goal", "_goal", "abs"], 0),
        **dict.fromkeys(["abstract", "filter"], 1),
    },
    slips={
        "all": "any",
        "any": "all",
        "Relation.UNKNOWN": "Relation.NO_LARGER",
        "Relation.NO_LARGER": "Relation.SMALLER",
        "Role.LOCAL": "Role.UNIVERSAL",
        "Role.UNIVERSAL": "Role.LOCAL",
        "Role.PARAMETER": "Role.LOCAL",
        **dict.fromkeys(["solution.stuck", "known.names", "step.names", "step.assumed"], "()"),
        **dict.fromkeys(["self._known.names", "known.assumed", "step.bare"], "()"),
    },
)
MUTATED = {m.__name__.rpartition(".")[2]: m for m in (*KERNEL, *LOGIC)}
#: The rows of these files take longest, so fewer of their mutants are in a sample.
SLOW = ("checker", "kinds")
PATHS = {module.__file__ for module in (*KERNEL, *LOGIC)}
#: What a row answers if it raises an exception, or runs far longer than it should.
FAILED = object()
#: So many more lines are allowed that a mutant which only loses a fast path is never stopped.
SLACK = 5000


class Measured(NamedTuple):
    row: Row
    #: What the row ran before anything was changed.
    meter: Meter

    def exposes(self, mutant, module):
        """A mutant that weakens the checker must let a wrong proof through, if there can be one."""
        if not any((module.__file__, line) in self.meter.lines for line in mutant.lines):
            return False
        try:
            with Meter(PATHS, limit=SLACK + 10 * self.meter.steps):
                answer = self.row.run()
        except (Exception, Endless):
            answer = FAILED
        if mutant.weakens and module in (checker, derivations) and not self.row.is_malformed:
            return answer is True and not self.row.right
        return answer != self.row.right


def table(name):
    return import_module(f"trusted.{name}_table")


@cache
def mutants_of(name):
    return mutants(MUTATED[name].__name__, IDIOMS)


@cache
def measured(name):
    found = []
    for row in table(name).ROWS:
        assert row.run() == row.right, row.name
        with Meter(PATHS) as meter:
            row.run()
        found.append(Measured(row, meter))
    return sorted(found, key=lambda one: one.meter.steps)


def survives(mutant, module, rows):
    """The row that exposes a mutant moves to the front, since it may well expose the next."""
    with mutant.applied(module):
        for position, row in enumerate(rows):
            if row.exposes(mutant, module):
                rows.insert(0, rows.pop(position))
                return False
    return True


@pytest.mark.parametrize("name", MUTATED)
def test_a_file_agrees_with_its_table(name):
    answers = ((row, row.run()) for row in table(name).ROWS)
    assert [(row.name, answer) for row, answer in answers if answer != row.right] == []


@pytest.mark.parametrize("name", MUTATED)
def test_only_harmless_mutants_survive(name):
    module, rows = MUTATED[name], measured(name)
    tried = sampled(mutants_of(name), 12 if name in SLOW else 4)
    assert tried
    survivors = [mutant for mutant in tried if survives(mutant, module, rows)]
    check_survivors(survivors, table(name).HARMLESS, f"trusted/{name}_table.py", not THOROUGH)


@pytest.mark.parametrize("weakening", WEAKENINGS)
def test_a_weakening_is_a_mutant_that_lets_a_false_theorem_through(weakening):
    name, _, change = weakening.partition(".")
    replay = WEAKENINGS[weakening].replay()
    assert not is_accepted(replay)
    mutant = next(mutant for mutant in mutants_of(name) if mutant.name == change)
    with mutant.applied(MUTATED[name]):
        assert is_accepted(replay)


@pytest.mark.parametrize("name", FALSE)
def test_a_false_theorem_is_refuted(name, write, unguarded):
    assert st.prove(write("m.mod", FALSE[name]), budget=3000)["t"].verdict == "refuted"


@pytest.mark.parametrize("text", MISTYPED, ids=lambda text: text.split("t: ")[-1].strip())
def test_a_theorem_that_needs_an_ill_typed_step_is_not_proved(text, write, unguarded):
    with patch.object(Refuter, "anywhere", return_value=False):  # That search only takes time.
        assert not st.prove(write("m.mod", text), budget=100)["t"]
