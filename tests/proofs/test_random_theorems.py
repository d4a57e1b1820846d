"""`prove` is held to an interpreter that shares no code with it, on random modules."""

from collections import Counter

import pytest

from ground_instances import judge_proof, judge_refutation
from helpers import THOROUGH
from random_verdicts import MAKERS, judged
from small_prolog import Program

MODULES = 20 if THOROUGH else 1
DECLARATIONS = """\
kind t type.
type a, b t.
type f t -> t.
type lam (t -> t) -> t.
type p, q t -> o.
type r t -> t -> o.
type one A -> o.
type cat list A -> list A -> list A -> o.
pred input i:t.
"""


def program(clauses, theorem):
    """It hides the constant `h`."""
    lines = ["type h t", *clauses.split(". "), f"%! theorem t: {theorem}"]
    return Program(DECLARATIONS + ".\n".join(lines), DECLARATIONS)


@pytest.mark.parametrize("kind", MAKERS)
def test_no_verdict_is_false(kind, unguarded):
    standings = Counter()
    for seed in range(2, 2 + MODULES):
        case = MAKERS[kind](kind, seed)
        for verdict, standing, why in judged(case):
            assert standing not in ("false", "refused"), f"{case.text}{why}"
            standings[verdict, standing] += 1
    proved, refuted = standings["proved", "confirmed"], standings["refuted", "confirmed"]
    assert proved + refuted > MODULES // 2
    if THOROUGH:
        assert min(proved, refuted) >= MODULES // 5


#: Some clauses, a theorem that is true of them, and one that is false.
NEAR_MISSES = {
    "logic": ("p a. p (f X) :- p X", "p X ==> p (f X)", "p X ==> X = a"),
    "cut": ("p b. q a :- !. q b", "q b ==> p b", "q b ==> q Y, p Y"),
    "cut inside `;`": ("p X :- (!, fail ; true). p a", "true ==> p a", "true ==> p b"),
    "cut inside `not`": ("p a :- not fail. p b :- not (!, fail)", "true ==> p a", "true ==> p b"),
    "binder": ("p (lam R) :- pi x\\ q x => q (R x)", "true ==> p (lam x\\ x)", "true ==> pi x\\ Y = x"),
    "`not` under `=>`": ("q X :- p X => not (p a)", "true ==> q b", "q b ==> q Y"),
    "mode": ("q X :- input a => input X", "true ==> q a", "true ==> q Y"),
    "wildcard": ("r a b", "r _ _ ==> r a b", "(y\\ r y y) _ ==> fail"),
    "hidden constant": ("p h", "p h ==> sigma y\\ p y", "p h ==> p Y"),
    "types": ("one (X : t)", "X = a ==> one X", "X = X ==> one X"),
    "redex": ("p a", "(y\\ p y) X ==> X = a", "(y\\ true) X ==> X = a"),
    "no premises": ("p a", "p X", "p b"),
    "implication": ("p a. q a. q b", "(p X ==> q X), p Y ==> q Y", "(p X ==> q X), q Y ==> p Y"),
    "variable of an implication": ("p a. p b. q a", "(p X ==> q X ; X = b), p Y ==> p Y", "(p X ==> q X), (q X ==> p X) ==> q b"),
    "deep term": ("p a", f"X = {'f (' * 101}a{')' * 101} ==> X = f Y", f"X = {'f (' * 101}a{')' * 101} ==> p X"),
}  # fmt: skip


@pytest.mark.parametrize(("clauses", "true", "false"), NEAR_MISSES.values(), ids=NEAR_MISSES)
def test_the_interpreter_tells_a_true_theorem_from_a_false_one(clauses, true, false):
    assert judge_proof(program(clauses, true), "t")[0] == "confirmed"
    assert judge_proof(program(clauses, false), "t")[0] == "false"


def test_the_interpreter_adds_no_constant_to_a_closed_kind():
    text = "kind t type\ntype a t\n%! theorem t X: X = a"
    assert judge_proof(Program(text), "t", ["t"])[0] == "confirmed"
    assert judge_proof(Program(text), "t")[0] == "false"


@pytest.mark.parametrize(
    ("theorem", "values", "why"),
    [
        ("p X ==> q X", {"X": "a"}, ""),
        ("p X ==> q X", {"X": "b"}, "vacuous"),
        ("p X ==> p X", {"X": "a"}, "holds"),
        ("p X ==> q Y", {"X": "a", "Y": "a"}, "not universal"),
        ("L = L ==> cat L nil L", {"L": "0"}, "ill typed"),
        ("X = X, Y = Y ==> X = Y", {"X": "a", "Y": "0"}, "ill typed"),
    ],
)
def test_the_interpreter_checks_a_counterexample(theorem, values, why):
    standing, reason = judge_refutation(program("p a", theorem), "t", values)
    assert standing == ("false" if why else "confirmed") and why in reason
