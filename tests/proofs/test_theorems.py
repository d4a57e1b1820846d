import csv
import shlex
import sys
from random import Random

import pytest
from language_mutants import judge, mutant

import susptype as st
from susptype.proofs.induction import verdicts

from helpers import EXAMPLES, ROOT, SHARED, needs_shared, sampled, thorough

sys.path.append(str(ROOT / "benchmarks"))
from faults import FAULTS, PROPERTIES, seeded

LANGUAGES = [
    *(EXAMPLES / f"{name}.mod" for name in ("stlc", "subtyping", "systemf")),
    *sorted(ROOT.glob("tests/proofs/languages/*.mod")),
]
DECLARATIONS = r"""module m.
kind i type.
type a, b i.  type s i -> i.  type lam (i -> i) -> i.
type p, q, r i -> o.  type t i -> i -> o.  type f (i -> i) -> o.  type n, m int -> o.
type any A -> o.  type run o -> o.
"""


@pytest.fixture
def verdict(write, unguarded):
    def verdict(clauses, theorem):
        path = write("m.mod", f"{DECLARATIONS}{clauses}\n%! theorem t: {theorem}.\n")
        return st.prove(path, budget=3000)["t"]

    return verdict


@pytest.mark.parametrize("path", sampled(LANGUAGES, 2), ids=lambda path: path.name)
def test_the_languages_are_proved(path):
    report = st.prove(path)
    assert report and len(report) >= 3, report
    assert all(result.explanation for result in report)


@pytest.mark.parametrize("fault", sampled(FAULTS, 3), ids=lambda fault: fault[1])
def test_a_seeded_fault_is_refuted(fault, tmp_path):
    language, _, property_, right, wrong = fault
    module = st.load(seeded(tmp_path, language, right, wrong))
    module.marked_comments = []
    assert judge(module, *PROPERTIES[property_], 60_000) == "refuted"


@pytest.mark.parametrize("seed", sampled(range(8), 4))
def test_no_mutant_is_both_proved_and_refuted(seed, tmp_path):
    module = mutant(EXAMPLES / "systemf.mod", tmp_path, Random(seed))
    for goals in PROPERTIES.values():
        assert judge(module, *goals, 2000) in ("proved", "refuted", "undecided")


def nested(depth):
    return "(s " * depth + "a" + ")" * depth


FALSE = {
    "cut": ("p a. p b. q a :- !, fail. q X.", "p X ==> q X"),
    "cut before a witness": ("p b. q a :- !. q b.", "q X ==> q Y, p Y"),
    "negation too early": ("p a. r b. q X :- not (r Y), p Y.", "p X, not (r a) ==> q X"),
    "negation too early, for a witness": ("p a. r b.", "not (r a) ==> not (r Y), p Y"),
    "negation of a cut": (
        "r a :- !, fail. r b. p X :- not (r Y), Y = X.", "p X, r X ==> fail",
    ),
    "substitution into a negation": (
        r"p X :- not (X = a). f F :- pi x\ p (F x).", "f F ==> p (F a)",
    ),
    "an assumption that a negation sees": ("p X :- not (q X).", "p X ==> q X => p X"),
    "an assumed cut": ("q a.", "q X ==> (q X :- !, fail) => q X"),
    "a case for an assumption": (
        r"p a. p (lam F) :- pi x\ p x => p (F x). q a. q (lam F) :- pi x\ q (F x).", "p X ==> q X",
    ),
    "two assumptions about one name": (
        r"t (lam F) Y :- pi x\ t x a => t x b => t (F x) Y.", "t X A, t X B ==> A = B",
    ),
    "two names that may be one": (
        r"t (lam F) (lam G) :- pi x\ t x x => t (F x) (G x).", "t X Y ==> not (X = Y)",
    ),
    "an equation that is no pattern": (r"t (F a) (lam F).", r"t a (lam F) ==> F = (x\ x)"),
    "a witness before its pi": ("t X X.", r"p a => p a ==> sigma Y\ pi x\ t x Y"),
    "a goal that is a variable": ("run G :- G. p X :- run (X = a).", "p X ==> fail"),
    "a clause for one type": ("any (X : int). p a.", 'p X ==> any "text"'),
    "a type that only the conclusion carries": ("any (X : int).", "X = X ==> any X"),
    "a type that no constant shows": ("any (X : int). p Y.", "p (F X) ==> any X"),
    "arithmetic": ("n 1. n 2. m X :- X > 1.", "n X ==> m X"),
    "the induction hypothesis on itself": ("p X :- p X. p a.", "p X ==> q X"),
    "η": (r"f (x\ s x).", "f s ==> fail"),
    "a function that can hold the name it is given": (
        r"f (y\ y).", r"(pi x\ not (f (y\ x))) ==> pi x\ sigma F\ (F x = x, not (f F), F = (y\ x))",
    ),
    "a type that is open inside a value": (
        "type box A -> i. p (box (L : list int)).", "p X ==> not (X = box (nil : list string))",
    ),
    "the same, where only a premise has the constructor": (
        "type box A -> i. t (box (nil : list int)) (box (nil : list string)).", "t X Y ==> not (X = Y)",
    ),
    "a premise that is too deep": (
        "t X (s Y) :- t X Y. t X X.", f"t {nested(120)} Y ==> Y = a",
    ),
    "a variable that reduction drops": ("p a.", r"(y\ p a) X ==> p X"),
    "a variable that only a cut's neighbour has": ("p a. q X.", "(q X, !) ; run (q X) ==> p X"),
    "a negation under an open assumption": ("q X :- p X => not (p a).", "q b ==> q Y"),
    "the same, some calls later": (
        "q X :- p X => r b. r X :- t a a. t X X :- not (f s). f F :- p a.", "q b ==> q Y",
    ),
    "the same, through an assumed rule": (
        "q X :- (p a :- X = a) => not (p a).", "q b ==> q Y",
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", FALSE)
def test_a_false_theorem_is_not_proved(name, verdict):
    result = verdict(*FALSE[name])
    assert result.verdict != "proved" and "checker" not in result.reason


TRUE = {
    "a cut in a premise": ("p a :- !. p (s X) :- p X. q a. q (s X) :- q X.", "p X ==> q X"),
    "the same negation": ("p X :- not (r X). q X :- not (r X).", "p X ==> q X"),
    "a negation and its contrary": ("r a. p X :- not (r X).", "p X, r X ==> fail"),
    "different constructors": ("p (s X). q X :- not (X = a).", "p X ==> q X"),
    "given numbers": ("n 1. n 2. m X :- Y is X * 2, Y > 1.", "n X ==> m X"),
    "one expression": ("", "A is X + 1, B is X + 1 ==> (A : int) = B"),
    "a disjunction in a clause": ("p X :- X = a ; X = b. q a. q b.", "p X ==> q X"),
    "an existential in a clause": (r"p X :- sigma Y\ t X Y. q X :- t X Z.", "p X ==> q X"),
    "an assumed rule": (
        r"f F :- pi x\ (pi y\ t x y :- r y) => p (F x). p X :- t X a. t b Y :- r Y.",
        "f F ==> p (F b)",
    ),
    "an equation that only names a variable": (
        "p a. p (s X) :- p X. t a X. t (s X) Y :- t X Y.", "p X, Y = Y ==> t X Y",
    ),
    "the same, with a witness": (
        "type add i -> i -> i -> o. p a. p (s X) :- p X. add a Y Y. add (s X) Y (s Z) :- add X Y Z.",
        "p X, Y = Y ==> add X Y _",
    ),
    "a premise beside one that is too deep": ("p X. r X :- q X.", f"p {nested(120)}, q X ==> r X"),
    "hundreds of conditions": (f"p a. q X :- {', '.join(['p X'] * 300)}, 1 < 2.", "p X ==> q X"),
    "a negation under a known assumption": ("q X :- p X => not (p a).", "q X ==> q X"),
    "an open assumption that no negation sees": (
        "q X :- p X => r a. r X :- not (X = b).", "true ==> q Y",
    ),
    "no premise": ("t X X.", "X = X ==> t (s X) (s X)"),
    "a clause for one type": ("any (X : int). n 1.", "n X ==> any X"),
}  # fmt: skip


@pytest.mark.parametrize("name", TRUE)
def test_a_true_theorem_is_proved(name, verdict):
    result = verdict(*TRUE[name])
    assert result.verdict == "proved", result


ELPI = """kind i type. type a, b i. type s i -> i.
type p, q i -> prop. type t i -> i -> prop. pred m i:i.
"""
FALSE_IN_ELPI = {
    "a wildcard under a binder": ("t X X. p a. p b.", r"(pi x\ t x _), p X ==> X = a"),
    "a wildcard that is copied in a clause": (r"t a b. p X :- (y\ t y y) _.", "p X ==> fail"),
    "a wildcard that is copied in a head": (r"(y\ t y y) _.", "t X Y ==> X = Y"),
    "a wildcard in an assumption": ("q X :- p _ => (p a, p b).", "q X ==> fail"),
    "a mode, and an assumed clause": ("q X :- m a => m X.", "true ==> q X"),
    "a mode, and no clause at all": ("", "true ==> m a => m X"),
    "a mode under a negation": ("q X :- m a => not (m Y), Y = X.", "q a ==> fail"),
}


@pytest.mark.parametrize("name", FALSE_IN_ELPI)
def test_a_theorem_that_is_false_in_elpi_is_refuted(name, write, unguarded):
    clauses, theorem = FALSE_IN_ELPI[name]
    path = write("m.elpi", f"{ELPI}{clauses}\n%! theorem t: {theorem}.\n")
    assert st.prove(path, budget=3000)["t"].verdict == "refuted"


@pytest.mark.parametrize(
    ("clauses", "given", "then", "outcome"),
    [
        ("p a. q secret.", "p X", "q Y", "refuted"),
        ("q secret.", "q secret", "q Y", "refuted"),
        ("p X :- q secret => q X.", "p secret", "p _", "refuted"),
        ("q secret.", "true", r"(x\ q Y) secret", "refuted"),
        ("q secret. p X.", "F = F", "q Y, p (F secret)", "refuted"),
        ("q secret.", "true", "q Y, q secret", "proved"),
        ("p secret. q a.", "p X", "q Y", "proved"),
    ],
)
def test_a_hidden_constant_is_no_witness(clauses, given, then, outcome, write, unguarded):
    write("m.sig", "sig m. kind i type. type a i. type p, q i -> o.")
    path = write("m.mod", f"module m. type secret i. {clauses}")
    assert st.prove(path, given, then, budget=2000)[0].verdict == outcome


@pytest.mark.parametrize(
    "clause",
    [
        "any nil => p a.",
        "p a :- (any nil => q a) => q a.",
        r"p a :- (pi x\ run' x :- (y\ true) (q a => q b)) => (run' 1, run' a).",
    ],
)
def test_the_prover_and_the_engine_agree_on_a_type_in_an_implication(clause, write):
    module = st.load(
        write("m.mod", f"{DECLARATIONS}type run' A -> o. any (X : list int). {clause}")
    )
    assert list(st.query(module, "p a")) and st.prove(module, "true", "p a")


def test_a_predicate_that_only_an_instance_names_keeps_its_clauses(write):
    module = st.load(
        write("m.mod", "module m. type loop o. type g o -> o. loop :- loop. loop. g X.")
    )
    assert st.falsify(module, "g P", "P", budget=300).counterexample is None


def test_the_engine_has_the_last_word(write, monkeypatch):
    monkeypatch.setattr(verdicts, "doubt_about", lambda *_: None)
    lines = "%! theorem one: p X ==> q X.\n%! theorem two: p X ==> q X ; r X.\n"
    report = st.prove(write("m.mod", f"{DECLARATIONS}p a. q X :- t X Y. t a a :- p a.\n{lines}"))
    assert report
    path = write("m.mod", f"{DECLARATIONS}p a. q a :- !, fail. q X.\n{lines}")
    first, second = st.prove(path)
    assert first.verdict == "undecided" and "disagrees with itself" in first.reason
    assert "X = a" in first.notes and not second


TYPED = """module m.
type append list A -> list A -> list A -> o.  type ints, strs, any A -> o.
append [] L L.  append [X | L] M [X | N] :- append L M N.
ints (L : list int).  strs (L : list string).  any X.
"""


@pytest.mark.parametrize(
    ("given", "then"),
    [
        ("L = L", "append L [] L"),
        ("ints L", "not (strs L)"),
        ("any X, any Y", r"X = Y ; not (X = Y)"),
        ("any X", "X + 1 > X"),
        ("ints L, any L", "ints L"),
    ],
)
def test_an_ill_typed_instance_refutes_nothing(given, then, write):
    module = st.load(write("m.mod", TYPED))
    assert st.prove(module, given, then, budget=500)[0].verdict != "refuted"
    found = st.falsify(module, given, then, budget=1000)
    assert found.counterexample is None and found.instances


def test_a_counterexample_has_the_types_at_which_it_fails(cli, write):
    path = write("m.mod", TYPED)
    [result] = st.prove(path, "ints L", "strs L", budget=500)
    found = result.counterexample
    assert found.texts == {"L": "nil"} and found.problem.endswith("where L : list int")
    assert cli(*shlex.split(found.replay)[1:]).status == 1
    out = cli("falsify", path, "--given", "ints L", "--then", "strs L").out
    assert out.endswith("L = nil\n  where L : list int\n")


@thorough
def test_a_true_lemma_does_not_cost_a_later_theorem_its_proof():
    assert st.prove(ROOT / "tests/proofs/inputs/lemma_order.mod")


def test_a_theorem_uses_only_those_proved_before_it(write):
    lines = "%! theorem one: p X ==> q X.\n%! theorem two: p X ==> q X.\n"
    report = st.prove(write("m.mod", f"{DECLARATIONS}p a.\n{lines}"), budget=2000)
    assert [result.verdict for result in report] == ["refuted", "refuted"]


def test_the_verdict_says_what_a_proof_is_worth(verdict):
    assert verdict("p a. t X Y.", "p X ==> t X Y").notes == [
        "for some Y, which only the conclusion has"
    ]
    assert verdict("p a.", "p X, q X ==> r X").notes == ["but only because its premises never hold"]


def test_a_clause_that_is_too_deep_proves_nothing(verdict):
    deep = nested(120)
    assert (
        "nested more than 100 deep" in verdict(f"p a. q X :- r {deep}. r X.", "p X ==> q X").reason
    )
    assert verdict(f"p {deep}.", "p X ==> X = a").verdict != "proved"


def test_a_property_on_the_command_line_uses_the_files_theorems(cli):
    done = cli(
        "prove",
        "examples/stlc.mod",
        "--given",
        "of M T, eval M V",
        "--then",
        "of V T",
        "--json",
        "--explain",
    )
    [result] = done.json["results"]
    assert done.status == 0 and any("By `" in line for line in result["explanation"])


def test_a_counterexample_replays(cli, write):
    path = write("m.mod", f"{DECLARATIONS}p (s X). q (s a).\n")
    found = cli("prove", path, "--given", "p X", "--then", "q X", "--json").json["results"][0]
    assert found["counterexample"]["values"] == {"X": "s b"}
    assert cli(*shlex.split(found["counterexample"]["replay"])[1:]).status == 1


def test_a_refutation_says_if_its_replay_has_no_end(verdict):
    assert "without end" in verdict("p X :- p X.", "true ==> p a").counterexample.problem
    assert "without end" not in verdict("", "true ==> p a").counterexample.problem


def test_falsify_tests_the_theorems_of_a_file(cli, write):
    lines = "%! theorem good: q X ==> p X.\n%! theorem bad: p X ==> q X.\n"
    done = cli("falsify", write("m.mod", f"{DECLARATIONS}p a. p b. q a.\n{lines}"), "--json")
    assert done.status == 1
    found = [(t["name"], t["status"], t["counterexample"]) for t in done.json["theorems"]]
    assert found == [("good", "yes", None), ("bad", "no", {"X": "b"})]


@pytest.mark.parametrize(
    "arguments",
    [
        ["prove", "examples/stlc.mod", "--given", "value M"],
        ["falsify", "examples/stlc.mod", "--then", "value M"],
        ["prove", "examples/stlc.mod", "--smtlib", "nowhere"],
        ["prove", "--abella", "nowhere"],
    ],
)
def test_a_wrong_call(arguments, cli):
    assert cli(*arguments).status == 2


@needs_shared
def test_the_shared_cases(cli, monkeypatch):
    monkeypatch.chdir(SHARED / "cases/proofs")
    with open("expected.tsv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) >= 8
    for row in rows:
        done = cli(*shlex.split(row["arguments"]))
        assert str(done.status) in row["status"].split() and row["output has"] in done.out, row
