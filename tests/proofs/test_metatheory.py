"""One small true statement for each means of proof, and false ones that its misuse would prove.

The false ones fail only at large terms, so that no search for a counterexample gets there first.
"""

from pathlib import Path

import pytest

import susptype as st

from helpers import EXAMPLES, THOROUGH, thorough

INPUTS = Path(__file__).parent / "inputs"
SMALL, TRAPS = (sorted(INPUTS.glob(f"{folder}/*.mod")) for folder in ("small", "traps"))
WITNESSES = dict(
    line.split("\t") for line in (INPUTS / "traps/witnesses.tsv").read_text().splitlines()[1:]
)


@pytest.mark.parametrize("path", SMALL, ids=lambda path: path.stem)
def test_a_small_statement_is_proved(path, unguarded):
    report = st.prove(path)
    assert report, str(report)


@pytest.mark.parametrize("path", TRAPS, ids=lambda path: path.stem)
def test_a_trap_is_not_proved(path, unguarded):
    assert not st.prove(path, budget=3000 if THOROUGH else 150)["wrong"]


@pytest.mark.parametrize("name", WITNESSES)
def test_a_trap_is_false(name, cli):
    assert cli("query", INPUTS / "traps" / name, WITNESSES[name]).status == 0


@thorough
@pytest.mark.parametrize("name", ["church_rosser", "cut_elimination", "poplmark_1a", "poplmark_2a"])
def test_a_classic_is_proved(name):
    report = st.prove(EXAMPLES / f"{name}.mod", seconds=600)
    assert report, str(report)


def test_a_variable_that_only_an_inexact_premise_has_is_not_split(write):
    clauses = r"s (f b) X :- (pi k\ r k (f a) :- p a) => r X X."
    declarations = "kind t type. type a, b t. type f t -> t. type p t -> o. type r, s t -> t -> o."
    theorem = "%! theorem t: not (s X X => not (s X X)) ==> fail."
    path = write("m.mod", f"module m.\n{declarations}\n{clauses}\n{theorem}\n")
    assert "checker refused" not in st.prove(path, budget=600)["t"].reason
