"""A search stops at its budget, whatever its terms are, and failing that at its deadline."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import susptype as st
from susptype.proofs.induction import verdicts
from susptype.support.deadlines import finishes_by

from helpers import ROOT

INPUTS = ROOT / "tests/proofs/inputs"
MODULE = """module m. kind i type. type a i. type s i -> i. type c i -> i -> i.
type p, q i -> o. type f (i -> i) -> o. q a.
"""


def for_ever():
    while True:
        try:
            sum(range(100))
        except Exception:
            continue


def test_a_deadline_interrupts_any_loop_in_any_thread():
    assert not finishes_by(time.monotonic() + 0.05, for_ever)
    with ThreadPoolExecutor(1) as pool:
        assert not pool.submit(finishes_by, time.monotonic() + 0.05, for_ever).result()
    assert finishes_by(time.monotonic() + 1e12, lambda: None)


@pytest.mark.parametrize("phase", ["translate", "doubt_about"])
def test_the_time_limit_holds_before_the_search(phase, write, monkeypatch):
    monkeypatch.setattr(verdicts, phase, lambda *_: for_ever())
    [result] = st.prove(write("m.mod", MODULE), "q X", "X = a", seconds=0.2)
    assert result.verdict == "undecided" and "time limit of 0.2 s" in result.reason


def chain(link, count):
    return ", ".join(link.format(n, n + 1) for n in range(count))


GROWING = {
    "sharing": f"p X0 :- {chain('X{0} = c X{1} X{1}', 40)}, X40 = a.",
    "sharing through a function": f"p X :- F = (x\\ c x x), X = {'(F ' * 40}a{')' * 40}.",
    "depth": f"p X0 :- {chain('X{0} = s (s (s X{1}))', 400)}, X400 = a.",
}


@pytest.mark.parametrize("name", GROWING)
def test_a_term_that_grows_is_stopped_by_its_size_and_not_by_the_clock(name, write):
    path = write("m.mod", MODULE + GROWING[name])
    [result] = st.prove(path, "p X", "q X ; q a", budget=300, seconds=10**6)
    assert result.verdict == "undecided" and "grew too deep, or to more than" in result.reason


def test_tables_that_grow_are_stopped_by_the_budget():
    judgments = st.load(INPUTS / "tabled.mod")
    found = st.falsify(judgments, "true", "r E E", budget=300, seconds=10**6)
    assert found.status == 3 and found.undecided == [{}]


def test_a_statement_that_reduces_to_a_huge_term_is_refused(cli, write):
    twice = r"(g\ x\ g (g x))"
    huge = f"{twice} {twice} {twice} {twice} {twice} s a"
    done = cli("prove", write("m.mod", f"{MODULE}%! theorem t: q ({huge}) ==> fail."))
    assert done.status == 3 and "m.mod:3:" in done.err and "200,000 nodes" in done.err
