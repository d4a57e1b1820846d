"""The engine's quick ways give what its general ones give."""

from itertools import product

import pytest

import susptype as st
from susptype import hoas
from susptype.judgments import primitives
from susptype.judgments.answers import answer_of
from susptype.judgments.engine import Search
from susptype.support.source import Source

from helpers import sampled
from programs import MOST_ANSWERS, PREDICATES, write_program


class Passive:
    """A strategy that changes nothing, but that every goal has to be a value for."""

    def select(self, goal):
        assert goal.call is None
        return goal

    def options(self, predicate, options):
        return options

    def fillings(self):
        return []


def run(program, goal, strategy):
    search, answers = Search(program, 10_000), []
    search.strategy, search.keeps_proof = strategy, True
    search.start(goal)
    while len(answers) < MOST_ANSWERS and search.solve():
        answers.append((answer_of(search, goal, with_proof=True), search.cost))
    return answers, search.inferences, search.failures, search.impure


@pytest.mark.parametrize("plain", [True, False])
@pytest.mark.parametrize("seed", sampled(range(100), 25))
def test_calls_run_as_values_do(tmp_path, seed, plain):
    write_program(tmp_path, seed, plain)
    judgments = st.load(tmp_path / "main.mod").judgments()
    for number in range(PREDICATES):
        [goal] = judgments.goals(Source(f"p{number} X"))
        program = judgments.program([goal])
        assert run(program, goal, None) == run(program, goal, Passive())


def test_a_language_keeps_its_own_ampersand():
    constants = {"&": "o -> o -> o", "yes": "o", "no": "o", "near": "o", "far": "o"}
    L = hoas.Language({}, constants, clauses=["yes."])
    G, H = L.meta("G", "o"), L.meta("H", "o")
    L.clause(L["&"](G, H), G)
    L.clause(L.near, L["&"](L.yes, L.no))
    L.clause(L.far, L["not"](L["not"](L["&"](L.yes, L.no))))
    assert any(st.query(L, L.near)) and any(st.query(L, L.far))


def outcome(language, goal):
    try:
        return [str(answer.bindings["X"]) for answer in st.query(language, goal)]
    except st.Undecided as error:
        return error.message


@pytest.mark.parametrize("operator", ["+", "-", "*", "div", "mod", "<", ">", "=<", ">="])
def test_short_integers_behave_as_any_others(operator, monkeypatch):
    language, general = hoas.Language(), []
    evaluate = primitives.evaluate
    monkeypatch.setattr(primitives, "evaluate", lambda *args: general.append(1) or evaluate(*args))
    form = "X is {} {} {}" if operator[0] in "+-*dm" else "{} {} {}, X = 1"
    for left, right in product(["0", "3", "7", "(0 - 7)", "9" * 18], repeat=2):
        quick = outcome(language, form.format(left, operator, right))
        assert not general or operator in ("div", "mod")
        # No quick way knows of `~`.
        assert quick == outcome(language, form.format(f"(~ (~ {left}))", operator, right))
        assert general
        general.clear()
