"""What a module keeps from one question to the next must never show in an answer."""

import copy
import gc
import pickle
from itertools import islice, product
from random import Random

import pytest

import susptype as st
from susptype import hoas
from susptype.judgments.clause_index import ClauseIndex
from susptype.judgments.program import Linked

from helpers import THOROUGH

SHARED = """
kind i type. type a, b i. type f i -> i. type box A -> i. type p, q i -> o. type call o -> o.
type mem A -> list A -> o. type any, tag A -> o. type via A -> o. type two i -> o.
"""
CLAUSES = """
type secret i.
mem X (X :: _).
mem X (_ :: L) :- mem X L.
any _.
via X :- any X.
p a.
p secret.
two X :- call (p X).
two b.
call G :- G.
"""
#: Each of these needs something of the program that some of the others must not get.
GOALS = [
    "p X", "p X, X = secret", "two X", "two X, !", "call (p X, !) ; X = b", "call !, p X",
    "via X", "any 1 => via X", '(tag 1 => tag "s")', "tag 1 => tag X", "X = box nil",
    "box (nil : list int) = box (nil : list string)", "call (mem X (1 :: nil))",
    "mem X (a :: b :: nil)", "q _ => (q a, q b)", "X = f _", "X is 1 + 2", "X is a + b",
    "new X => new a", "new 1 => new X", "X = new", "pi x\\ q x => q X", "p 1",
]  # fmt: skip


def outcome(source, goal):
    try:
        answers = st.query(source, goal, proofs=True)
        program = answers.program
        facts = [program.has_cuts, program.passes_cuts, program.has_wildcards]
        facts += [program.overloads_freely, program.hidden, program.types.carried, program.names]
        found = [(a.bindings, a.constraints, a.proof) for a in islice(answers, 5)]
        return copy.deepcopy(facts), repr(found), answers.inferences
    except st.SusptypeError as error:
        return type(error), error.message


@pytest.fixture(params=["m.mod", "m.elpi", "m.susp"])
def path(request, write):
    write("m.sig", "sig m." + SHARED)
    texts = {"m.mod": "module m." + CLAUSES, "m.elpi": SHARED + CLAUSES}
    texts["m.susp"] = 'import "m.mod".'
    return {name: write(name, text) for name, text in texts.items()}[request.param]


@pytest.mark.parametrize("load", [st.load, hoas.Language.load])
def test_a_goal_has_the_answers_that_it_has_when_it_comes_first(path, load):
    source = load(path)
    alone = {goal: outcome(copy.copy(source), goal) for goal in GOALS}
    assert len(set(map(repr, alone.values()))) > 15
    for seed in range(8 if THOROUGH else 1):
        for goal in Random(seed).sample(GOALS, len(GOALS)):
            assert outcome(source, goal) == alone[goal], goal


def values(source, goal):
    return [str(answer.bindings["X"]) for answer in st.query(source, goal)]


def test_the_clauses_are_linked_once_for_all_goals_and_never_for_a_copy(path):
    module = st.load(path)
    first, second = (st.query(module, goal).program for goal in ("p X", "mem a nil, !"))
    assert first.index is second.index
    assert st.query(copy.copy(module), "p X").program.index is not first.index
    language = hoas.Language.load(path)
    first, second = (st.query(language, goal).program for goal in ("p X", language.p(language.a)))
    assert first.index is second.index


def test_a_change_to_a_module_is_seen(path):
    module = st.load(path)
    assert values(module, "mem X (a :: b :: nil)") == ["a", "b"]
    module.clauses[:2] = module.clauses[1::-1]
    assert values(module, "mem X (a :: b :: nil)") == ["b", "a"]
    del module.clauses[0]
    assert values(module, "mem X (a :: b :: nil)") == ["a"]
    assert values(module, "X = f _") == ["f X1"]
    module.signature.declare("X1", st.parse_type("i"))
    assert values(module, "X = f _") == ["f X2"]
    module.signature.remove("X1")
    module.signature.declare("X2", st.parse_type("i"))
    assert values(module, "X = f _") == ["f X1"]
    assert values(module, "X = a, true") == ["a"]
    module.signature.declare("true", st.parse_type("o"))
    assert values(module, "X = a, true") == []


def test_a_change_to_a_language_is_seen_by_it_alone():
    L = hoas.Language({"i": 0}, {"a": "i", "p": "i -> o"}, clauses=["p a."])
    assert values(L, "p X") == ["a"]
    twin = copy.copy(L)
    L.declare("b", "i")
    assert values(L, "X = b") == ["b"]
    L.clause(L.p(L.b))
    assert values(L, "p X") == values(L, L.p(L.meta("X", "i"))) == ["a", "b"]
    L.define("c", "b")
    assert values(L, "X = c") == ["b"]
    L.kind("j")
    assert values(L, "X = a, sigma Y\\ Y = (Y : j)") == ["a"]
    assert values(twin, "p X") == ["a"]
    L.declare(":-", "i")
    with pytest.raises(st.UsageError):
        st.query(L, "p X")


def test_what_is_declared_in_the_language_of_an_answer_stays_there():
    L = hoas.Language({"i": 0}, {"a": "i"})
    next(st.query(L, "X = a :: nil")).bindings["X"].language.declare("b", "i")
    with pytest.raises(st.IllTyped):
        st.query(L, "X = b")


def test_what_has_been_asked_pickles_as_it_did_before(path):
    for source in (st.load(path), hoas.Language.load(path)):
        size, found = len(pickle.dumps(source)), values(source, "two X")
        assert len(pickle.dumps(source)) == size
        assert values(pickle.loads(pickle.dumps(source)), "two X") == found != []


def test_ever_new_goals_do_not_fill_the_memory():
    def alive():
        gc.collect()
        return sum(type(each) in (ClauseIndex, Linked) for each in gc.get_objects())

    L = hoas.Language({}, {f"p{number}": "A -> o" for number in range(7)})
    before = alive()
    for chosen in product(range(7), repeat=2):
        assert list(st.query(L, "p{} 1 => p{} 2 => true".format(*chosen)))
    assert alive() - before < 20
