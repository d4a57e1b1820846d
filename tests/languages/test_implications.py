"""`falsify` on statements that have an implication as a premise."""

import json

import pytest

import susptype as st
from susptype.proofs.counterexamples.falsifier import Falsifier
from susptype.proofs.logic.budget import Budget

NAMED = """module named.
kind tm, ty, binding type.  type bool ty.  type arr ty -> ty -> ty.
type tt tm.  type var string -> tm.  type lam string -> ty -> tm -> tm.
type bind string -> ty -> binding.
type look string -> list binding -> ty -> o.  type of list binding -> tm -> ty -> o.
look X (bind X T :: G) T.
look X (bind Y U :: G) T :- not (X = Y), look X G T.
of G tt bool.
of G (var X) T :- look X G T.
of G (lam X T M) (arr T U) :- of (bind X T :: G) M U.
"""
SMALL = """module small.
kind i type.  type a, b i.  type s i -> i.
type p, q, any, other, nat, loop, never i -> o.  type pick A -> o.  type scope o.
p a. p b. q a. any _.
other X :- not (X = a).
nat a. nat (s X) :- nat X.
loop X :- loop X.
scope :- pi x\\ never x => never x.
"""


@pytest.mark.parametrize(
    ("implication", "status"),
    [
        ("look X G A ==> look X H A", 0),
        ("look X H A ==> look X G A", 1),
        ("look X G A ==> look X H B", 1),
    ],
)
def test_a_slip_in_weakening_is_found(implication, status, write):
    module = st.load(write("named.mod", NAMED))
    result = st.falsify(module, f"of G M T, ({implication})", "of H M T", budget=2500)
    assert result.status == status and result.instances
    assert status == 0 or list(result.counterexample) == ["G", "M", "T", "H"]


@pytest.mark.parametrize(
    ("more", "given", "holds"),
    [
        ("", "(q X ==> p X)", True),
        ("", "(p X ==> q X)", False),
        ("", "(p _ ==> q b)", False),
        ("", "(p X ==> Y = s X)", True),
        ("", "(any X ==> any (s X))", True),
        ("", "(any X ==> X = X1)", True),
        ("", "(any X ==> p X)", False),
        ("", "(loop X ==> fail)", True),
        ("", "(nat X ==> any X)", True),
        ("", "(nat X ==> nat X)", True),
        ("", "(nat X ==> p X)", False),
        ("", "(q X ==> p X), (p Y ==> q Y)", False),
        ("", "scope, (never X ==> fail)", True),
        # `other X` fails while `X` is unknown, and holds of a new constant.
        ("", "(other X ==> fail)", False),
        ("", "(any X ==> other X)", False),
        ("", "(p X, other X ==> X = b)", True),
        ("", "(nat X ==> nat (s X))", None),
        ("", "(any X ==> other (s X))", None),
        ("", "(other X ==> not (q X))", None),
        ("never a :- !. never b.", "(never X ==> q X)", False),
        ("never (s (s (s (s a)))) :- !, fail. never _.", "(any X ==> never X)", None),
        ("local c i. never c.", "(never X ==> fail)", False),
        ("pick (X : i).", "(p X ==> pick X)", True),
        ("pick (X : int).", "(p X ==> pick X)", False),
        ("type box A -> i. pick (X : list i). never (box (nil : list int)).",
         "(never (box X) ==> pick X)", True),
        ("type box A -> i. never (box (nil : list int)). q (box (nil : list i)).",
         "(never X ==> q X)", None),
    ],
)  # fmt: skip
def test_an_instance_counts_only_if_its_implications_hold(more, given, holds, write):
    result = st.falsify(st.load(write("small.mod", SMALL + more)), given, "fail", budget=300)
    assert result.status == (1 if holds else 3)
    assert bool(result.untested) == (holds is None)


def test_an_input_of_elpi_hides_no_answer(write):
    module = st.load(write("m.elpi", "kind i type. type a i. pred p i:i. p a."))
    assert st.falsify(module, "(p X ==> fail)", "fail", budget=100).status == 3
    assert st.falsify(module, "(p X ==> X = a)", "fail", budget=100).status == 1


def test_a_variable_of_two_implications_has_one_value(write):
    module = st.load(write("small.mod", SMALL))
    found = st.falsify(module, "(p X ==> q X), (q X ==> fail)", "p X", budget=300).counterexample
    assert str(found["X"]) == "s a"


def test_untested_instances_are_reported(cli, write):
    path = write("small.mod", SMALL + "%! lemma t: p Y, (nat X ==> nat (s X)) ==> any Y.")
    done = cli("falsify", path, "--budget", 300)
    assert done.status == 3 and "an implication was not settled at 2 of 2" in done.out
    [record] = json.loads(cli("falsify", path, "--budget", 300, "--json").out)["theorems"]
    assert record["untested"] == [{"Y": "a"}, {"Y": "b"}] and "answers" in record["reason"]


def test_prove_refutes_only_where_the_implications_hold(write):
    text = (
        "%! lemma t: p X, (any X ==> q X) ==> X = b.\n%! lemma u: p X, (any X ==> q X) ==> X = a."
    )
    wrong, right = st.prove(write("small.mod", SMALL + text), budget=2000)
    assert wrong.counterexample.texts == {"X": "a"} and right.verdict != "refuted"


def test_a_variable_before_the_colon_is_one_name_in_an_implication(cli, write):
    text = "%! lemma t X: of G M T, (look X G A ==> look X H A) ==> of H M T."
    done = cli("falsify", write("named.mod", NAMED + text), "--budget", 2500)
    assert done.status == 1 and "\n  X = " in done.out


@pytest.mark.parametrize(
    ("implication", "is_found"),
    [("q X ==> p X", True), ("other X ==> fail", False), ("any X ==> other (s X)", False)],
)
def test_a_sample_heeds_the_implications(implication, is_found, write):
    text = f"%! lemma t: p Y, ({implication}) ==> q Y."
    judgments, budget = st.load(write("small.mod", SMALL + text)).judgments(), Budget()
    [theorem] = judgments.theorems()
    falsifier = Falsifier(judgments.program(theorem.goals), theorem, 0, budget)
    assert (budget.run(lambda: falsifier.sample(300)) is not None) == is_found
