"""No condition in a trusted file of the prover can be changed without that file's table noticing."""

from functools import cache
from importlib import import_module
from typing import NamedTuple

import pytest

import susptype as st

from conditions import Endless, Idioms, Meter, check_survivors, mutants
from helpers import THOROUGH, sampled
from trusted.checker_table import is_accepted
from trusted.false_theorems import FALSE, WEAKENINGS
from trusted.files import KERNEL, LOGIC, checker, trees
from trusted.notation import Row

IDIOMS = Idioms(
    demands=("_require",),
    wrappers={
        **dict.fromkeys(["apply", "substitute", "shifted", "_abstraction", "of", "relevant"], 0),
        **dict.fromkeys(["normalize", "runnable", "goal", "_goal", "abs"], 0),
        **dict.fromkeys(["abstract", "filter"], 1),
    },
    slips={
        "all": "any",
        "any": "all",
        "Size.UNKNOWN": "Size.SMALLER",
        "Size.EQUAL": "Size.SMALLER",
        "Role.LOCAL": "Role.UNIVERSAL",
        "Role.UNIVERSAL": "Role.LOCAL",
        "Role.PARAMETER": "Role.LOCAL",
        **dict.fromkeys(["solution.stuck", "known.names", "step.names", "step.assumed"], "()"),
    },
)
#: The checker uses only the records of `trees`, so that file has no condition to change.
MUTATED = {m.__name__.rpartition(".")[2]: m for m in (*KERNEL, *LOGIC) if m is not trees}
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
        if mutant.weakens and module is checker and not self.row.is_malformed:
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
    tried = sampled(mutants_of(name), 3)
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


def test_the_checker_runs_no_function_of_trees():
    assert {path for row in measured("checker") for path, _ in row.meter.lines} == {
        module.__file__ for module in KERNEL if module is not trees
    }
