import subprocess
from itertools import islice

import pytest

import susptype as st

from helpers import DEEP, EXAMPLES, needs

PROGRAM = r"""
kind i type.  type a, b, c i.  type f i -> i.  type lam (i -> i) -> i.
type app list A -> list A -> list A -> o.  type mem A -> list A -> o.  type first A -> list A -> o.
type len list A -> int -> o.  type map (A -> B -> o) -> list A -> list B -> o.
type copy, edge, path i -> i -> o.  type p, q i -> o.  type loop, safe o.
app nil L L.
app (X :: K) L (X :: M) :- app K L M.
mem X (X :: _).
mem X (_ :: L) :- mem X L.
first X L :- mem X L, !.
len nil 0.
len (_ :: L) N :- len L M, N is M + 1.
map _ nil nil.
map P (X :: K) (Y :: L) :- P X Y, map P K L.
copy a a.
copy (f X) (f Y) :- copy X Y.
copy (lam F) (lam G) :- pi x\ copy x x => copy (F x) (G x).
edge a b.
edge b c.
path X Z :- path X Y, edge Y Z.
path X Y :- edge X Y.
loop :- loop.
safe :- loop, !, fail.
safe.
"""
#: Each goal, and every value of `X` in order.
GOALS = [
    ("app X _ [a, b]", ["nil", "a :: nil", "a :: b :: nil"]),
    ("first X [a, b]", ["a"]),
    ("(X = a ; X = b ; X = c), not (X = b)", ["a", "c"]),
    ("(mem X [a, b], !) ; X = c", ["a"]),
    ("len [a, b, c] N, X is N * 2 - 7 div 2", ["3"]),
    ("X is (0 - 7) div 2 + (0 - 7) mod 2", ["-4"]),
    ("mem X [1, 2, 3], X >= 2", ["2", "3"]),
    (r"map (x\ y\ y = f x) [a, b] X", ["f a :: f b :: nil"]),
    (r"copy (lam x\ f x) X", [r"lam (x\ f x)"]),
    (r"pi x\ X = x", []),
    (r"X = a, pi x\ sigma Y\ Y = x", ["a"]),
    (r"sigma F\ (pi x\ pi y\ F y x = f x), X = F a b", ["f b"]),
    (r"sigma Y\ pi x\ sigma Z\ Y = f Z, Z = x, X = a", []),
    ("X = f X", []),
    ("p a => p b => p X", ["b", "a"]),
    (r"(pi x\ q (f x) :- p x) => p a => q X", ["f a"]),
    (r"pi r\ (pi x\ r x :- edge x _) => r X", ["a", "b"]),
    ("(p a => true), p X", []),
    (r"pi x\ pi y\ p x => p y => p a => (p x, p y, p X)", ["a"]),
    (r"pi x\ pi y\ (pi z\ edge x z :- z = a) => (pi z\ edge y z :- z = c) => edge x X", ["a"]),
    (r"sigma Y\ pi x\ sigma Z\ Y = lam (w\ Z), Z = x, X = a", []),
    (r"sigma Y\ X = lam (w\ Y), Y = f X", []),
    (r"sigma F\ (pi x\ pi y\ copy y x => copy (f (f y)) (F y x)), X = F a b", ["f (f b)"]),
    (r"sigma F\ (pi x\ pi y\ copy y y => copy (f y) (F x)), X = F a", []),
]


@pytest.fixture
def module(write):
    return st.load(write("m.mod", "module m." + PROGRAM))


@pytest.mark.parametrize(("goal", "values"), GOALS)
def test_answers(module, goal, values):
    assert [module.judgments().show(a.bindings["X"]) for a in st.query(module, goal)] == values


@pytest.mark.parametrize(("goal", "values"), GOALS)
def test_a_goal_has_the_same_answers_in_a_clause(write, goal, values):
    module = st.load(write("m.mod", f"module m.{PROGRAM}type g A -> o. g X :- {goal}."))
    assert [module.judgments().show(a.bindings["X"]) for a in st.query(module, "g X")] == values


@pytest.mark.parametrize(
    ("goal", "values"),
    [
        (r"sigma D\ D = (p a, p b), (D => p X)", ["a", "b"]),
        (r"sigma D\ D = (p a, p b), ((D, p c) => p X)", ["a", "b", "c"]),
        (r"sigma F\ sigma Y\ pi x\ sigma Z\ Y = f (F Z), F = (w\ b), Z = x, X = Y", ["f b"]),
    ],
)
def test_what_a_variable_stands_for_is_seen_in_time(write, goal, values):
    module = st.load(write("m.elpi", f"{PROGRAM.partition('app nil')[0]}g X :- {goal}."))
    for text in (goal, "g X"):
        assert [str(answer.bindings["X"]) for answer in st.query(module, text)] == values


@needs("elpi")
def test_elpi_gives_the_same_answers(write):
    def test(goal, values):
        expected = [v.replace("-4", "Y") for v in values]
        return f"(Y is 0 - 4, std.findall (t (X\\ {goal}) _) L, std.map L (g\\ v\\ g = t _ v) [{', '.join(f'({v})' for v in expected)}])"

    text = (
        PROGRAM
        + "t G X :- G X.\n"
        + "".join(f"g{n} :- {test(*case)}.\n" for n, case in enumerate(GOALS))
    )
    text += (
        "main :- " + ", ".join(f'(g{n} ; print "differs" {n}), !' for n in range(len(GOALS))) + "."
    )
    path = write("m.elpi", text)
    done = subprocess.run(["elpi", "-no-tc", "-test", path], capture_output=True, text=True)
    assert "Success" in done.stdout + done.stderr and "differs" not in done.stdout


def test_postponed_equations_are_woken_or_reported(module):
    assert next(st.query(module, r"F a = X, F = f")).bindings["X"] == st.parse("f a")
    assert list(st.query(module, r"F a = b, F = f")) == []
    assert next(st.query(module, "F a = b")).constraints == [(st.parse("F a"), st.Const("b"))]
    with pytest.raises(st.Undecided):
        list(st.query(module, "not (F a = b)"))


def test_deepening_finds_what_a_loop_hides(module):
    with pytest.raises(st.LimitExceeded):
        next(st.query(module, "path a X", max_inferences=1000))
    found = islice(st.query(module, "path a X", deepening=True), 2)
    assert [str(answer.bindings["X"]) for answer in found] == ["b", "c"]


@pytest.mark.parametrize("goal", ["not loop", "safe"])
def test_a_bound_never_turns_into_a_yes(module, goal):
    with pytest.raises(st.LimitExceeded):
        next(st.query(module, goal, deepening=True, max_depth=20))


@pytest.mark.parametrize(
    ("goal", "words"),
    [
        ('system "x" X', "`system`"),
        ("X is Y + 1", "variable"),
        ("X is 1 div 0", "no value"),
        ("G", "unknown"),
    ],
)
def test_what_cannot_be_run_is_undecided(module, goal, words):
    with pytest.raises(st.Undecided, match=words):
        next(st.query(module, goal))


def test_a_deep_proof(module):
    assert next(st.query(module, "len [" + "a, " * (DEEP // 5 - 1) + "a] X")).bindings[
        "X"
    ] == st.Const(str(DEEP // 5))


def test_proofs_and_the_deepest_failure():
    stlc = st.load(EXAMPLES / "stlc.mod")
    answer = next(st.query(stlc, r"of (abs x\ succ x) T", proofs=True))
    assert [(s.depth, str(s.goal), getattr(s.by, "line", s.by)) for s in answer.proof[1:]] == [
        (1, "of (succ x) nat", 9),
        (2, "of x nat", "assumption"),
    ]
    answers = st.query(stlc, "of (pair zero (succ star)) T")
    assert list(answers) == [] and answers.deepest_failure() == st.parse("of star nat")
