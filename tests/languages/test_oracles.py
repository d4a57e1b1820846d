"""What the engine answers, where Teyjus or Elpi has been asked the same."""

import subprocess

import pytest

import susptype as st

from helpers import needs, sampled
from programs import elpi_answers, our_answers, write_program

PROGRAM = r"""module m.
kind i type.  type a, b, c i.  type f i -> i.
kind any type.  type box A -> any.
type mem A -> list A -> o.  type sort A -> string -> o.  type unbox any -> A -> o.
type twice A -> A -> o.  type call o -> o.  type p i -> o.
type in_or, in_not, in_assumption, in_pi, in_call i -> o.
mem X (X :: _).
mem X (_ :: L) :- mem X L.
sort (X : int) "number".
sort (X : string) "text".
sort (X : list A) "list".
unbox (box X) X.
twice (X : int) Y :- Y is X + X.
twice (X : real) Y :- Y is X + X.
call G :- G.
in_or X :- (mem X [a, b], ! ; X = c).
in_or (f a).
in_not X :- mem X [a, b], not (!, fail).
in_not c.
in_assumption X :- p a => (mem X [a, b], !).
in_assumption c.
in_pi X :- pi y\ sigma Z\ mem X [a, b], !.
in_pi c.
in_call X :- call (mem X [a, b], !).
in_call c.
"""


def values(module, goal):
    return [module.judgments().show(answer.bindings["X"]) for answer in st.query(module, goal)]


@pytest.fixture
def module(write):
    return st.load(write("m.mod", PROGRAM))


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ('sort "x" X', ['"text"']),
        ("sort 1 X", ['"number"']),
        ("sort 1.5 X", []),
        ("sort [1] X", ['"list"']),
        ("sort (Y : string) X", ['"text"']),
        ("mem Y [1], sort Y X", ['"number"']),
        ('mem B [box 1, box "s", box a], unbox B (X : string)', ['"s"']),
        ("twice 2 X", ["4"]),
        ("twice 2.0 X", ["4.0"]),
        ("in_or X", ["a", "f a"]),
        ("in_not X", ["c"]),
        ("mem X [a, b], not (X = a, !, fail)", ["b"]),
        ("mem X [a, b], not (not (!, fail))", ["a", "b"]),
        ("mem X [a, b], not (call (!, fail))", ["a", "b"]),
        ("mem X [a, b], not (!, fail ; fail)", ["a", "b"]),
        ("mem X [a, b], sigma G\\ G = (!, fail), not G", []),
        ("in_assumption X", ["a"]),
        ("in_pi X", ["a"]),
        ("in_call X", ["a", "c"]),
        ("mem X [1, 2, 3], X <= 2", ["1", "2"]),
        ("p X <= p b", ["b"]),
        ("term_to_string (f a) X", ['"f a"']),
        ('string_to_term "f b" (X : i)', ["f b"]),
        ('string_to_term "1" (X : i)', []),
        ("0.0 is ~ 0.0, X is ~ 3", ["-3"]),
    ],
)
def test_answers(module, goal, expected):
    assert values(module, goal) == expected


@pytest.mark.parametrize(
    "expression",
    ['substring "hello" (~ 2) 1', "sqrt (~ 1.0)", "ln 0.0", "1.0 / 0.0", "chr (~ 1)", "1 mod 0"],
)
def test_an_error_in_teyjus_is_undecided(module, expression):
    with pytest.raises(st.Undecided, match="has no value here"):
        values(module, f"X is {expression}")


def test_printing_goes_to_standard_error(cli, write):
    run = cli("query", write("m.mod", PROGRAM), 'print "one\\n", X = a')
    assert (run.status, run.out, run.err) == (0, "X = a\n", "one\n")


@pytest.fixture
def library(write):
    shown = "kind i type. type a i. type made, given i -> o. type say o.\n"
    write("base.sig", "sig base.\n" + shown)
    clauses = 'made secret.\nmade a.\nhelp a.\ngiven X :- help X.\nsay :- print "".\n'
    write("base.mod", "module base. type secret i. type help i -> o.\n" + clauses)
    return lambda text: st.load(write("user.mod", "module user.\n" + text))


def test_names_mean_what_they_meant_in_their_own_module(library):
    module = library("accumulate base. type b i. type help, print i -> o. help b. print b.")
    assert values(module, "given X") == ["a"]
    assert values(module, "say, print X") == ["b"]


def test_a_hidden_constant_does_not_leave(library):
    module = library("accumulate base. type other int -> o. other 1 :- made Y, not (Y = a).")
    assert values(module, "made X") == ["a"]
    assert values(module, "other X") == ["1"]


def test_an_import_holds_in_the_bodies_of_clauses_only(library):
    module = library(
        r"""import base. type t int -> o.
        t 1 :- given a.
        t 2 :- made Y, not (Y = a).
        t 3 :- sigma Y\ made Y, not (Y = a)."""
    )
    assert values(module, "given X") == []
    assert values(module, "t X") == ["1", "3"]


@needs("elpi")
@pytest.mark.parametrize("seed", sampled(range(60), 4))
def test_random_programs_have_the_answers_that_elpi_gives(tmp_path, seed):
    write_program(tmp_path, seed, plain=True)
    assert our_answers(tmp_path) == elpi_answers(tmp_path)


ELPI = r"""kind tm type. type lam (tm -> tm) -> tm. type f tm -> tm. type a, b tm.
pred is_lam i:tm.  is_lam (lam _\ _).
pred two o:tm, o:tm.  two _X _X.
pred p o:tm.  pred fresh o:tm.  fresh X :- pi y\ X = f y.
pred each o:(tm -> prop).  each P :- P a, P b.
"""
#: Each goal, and whether Elpi proves it.
WILDCARDS = {
    r"is_lam (lam x\ x)": True,
    "two a b": True,
    r"pi x\ _Y = x": True,
    r"(lam x\ x) = (lam x\ _)": True,
    r"(lam x\ _) = Y, Y = (lam x\ x)": False,
    "p (f _) => (p (f a), p (f b))": True,
    r"p _ => pi x\ p x": True,
    "fresh _": False,
    r"X = _, pi x\ X = x": False,
    r"each (x\ x = _)": True,
    r'X is size "\065\n", X = 5': True,
}


@pytest.mark.parametrize(("goal", "holds"), WILDCARDS.items())
def test_wildcards_and_strings_in_elpi_files(write, goal, holds):
    module = st.load(write("m.elpi", f"{ELPI}pred main. main :- {goal}."))
    assert [any(st.query(module, text)) for text in ("main", goal)] == [holds, holds]


@needs("elpi")
@pytest.mark.parametrize(("goal", "holds"), WILDCARDS.items())
def test_elpi_agrees_on_wildcards(write, goal, holds):
    command = ["elpi", "-no-tc", "-test", write("m.elpi", f"{ELPI}main :- {goal}.")]
    assert (subprocess.run(command, capture_output=True).returncode == 0) == holds


@pytest.mark.parametrize(
    ("goal", "holds"),
    [
        (r'(pi x\ q x) => (q 1, q "a")', True),
        (r'(pi x\ q x :- p Y) => p a => (q 1, q "a")', True),
        ("q nil => (q (nil : list int), q (nil : list string))", True),
        ("q 1 => q (S : string)", False),
        ("q X => (q 1, q (S : string))", False),
    ],
)
def test_an_assumption_holds_at_each_type_that_is_left_open(write, goal, holds):
    module = st.load(write("m.mod", f"{PROGRAM}type q A -> o. type g o. g :- {goal}."))
    assert [any(st.query(module, text)) for text in ("g", goal)] == [holds, holds]
