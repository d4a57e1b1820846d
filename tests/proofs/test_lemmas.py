"""Lemmas that are found or suggested, the report on a stuck proof, and the ways to steer."""

import re
from unittest.mock import patch

import pytest

import susptype as st
from susptype.proofs.induction.refuting import Refuter
from susptype.proofs.induction.sampling import Sampler

from helpers import ROOT, slow, thorough

TEXTBOOK = ROOT / "benchmarks/languages/textbook"
STATEMENT = re.compile(r"^%! (?:theorem|lemma|and) ([\w'-]+).*\n", re.MULTILINE)
NUMBERS = """module m.
kind nat type.  type z nat.  type s nat -> nat.
type add nat -> nat -> nat -> o.  type small, odd nat -> o.
add z N N.
add (s M) N (s K) :- add M N K.
small z.
"""
CANCEL = "%! theorem cancel: add L N K, add M N K ==> L = M.\n"


@pytest.fixture
def unrefuted():
    """The theorems of these tests are true, and to search for a counterexample only takes time."""
    with patch.object(Refuter, "aim", return_value=False):
        yield


def alone(language, theorem):
    """A textbook language with one statement, and no lemmas."""
    text = (TEXTBOOK / f"{language}.mod").read_text(encoding="utf-8")
    return STATEMENT.sub(lambda line: line[0] if line[1] == theorem else "", text)


def pasted(text, result):
    above, below = (
        "".join(f"{lemma.line}\n" for lemma in result.lemmas if lemma.is_companion == is_below)
        for is_below in (False, True)
    )
    return STATEMENT.sub(lambda m: above + m[0] + below if m[1] == result.name else m[0], text)


@pytest.mark.parametrize(
    ("language", "theorem", "lemma"),
    [
        ("cek", "progress", "envof E G, nth G N _ ==> nth E N _"),
        slow("named", "progress", "X S M: subst X S M _"),
        slow("compiler", "correct", "exec C S (N :: S)"),
        slow("cek", "complete", "steps S S1, steps S1 U ==> steps S U"),
        slow("imp", "big_to_small", "==> steps (seq C D)"),
        slow("records", "preservation", "%! and "),
        slow("recsub", "progress", "value M, of M (arr _ _) ==> M = lam _ _"),
        slow("named", "preservation", "(lookup X G T1 ==> lookup X G1 T1)"),
        slow("debruijn", "progress", "shift C M _"),
    ],
)
def test_lemmas_are_found_and_can_be_pasted(language, theorem, lemma, write, unrefuted):
    text = alone(language, theorem)
    [result] = st.prove(write(f"{language}.mod", text), seconds=600)
    assert result and all(own.is_proved for own in result.lemmas)
    assert lemma in "\n".join(own.line for own in result.lemmas)
    assert all(f"`{own.name}`" in "\n".join(result.explanation) for own in result.lemmas)
    again = st.prove(write(f"{language}.mod", pasted(text, result)), seconds=600)
    assert again and len(again) == 1 + len(result.lemmas)
    assert not again[theorem].lemmas


@thorough
def test_processes_find_the_same_lemmas(write, unrefuted):
    path = write("imp.mod", alone("imp", "big_to_small"))
    one, two = (st.prove(path, jobs=jobs, seconds=600)[0] for jobs in (1, 2))
    assert one and one.lemmas
    assert (one.lemmas, one.explanation) == (two.lemmas, two.explanation)


def test_a_guess_that_passes_every_test_proves_nothing(write, unguarded):
    """With all the testing blinded, false guesses are made, and only the checker is left."""
    path = write("m.mod", NUMBERS + "%! theorem t: add M N K ==> small K.\n")
    with (
        patch.object(Sampler, "holds", return_value=True),
        patch.object(Refuter, "_look", return_value=False),
    ):
        [result] = st.prove(path, budget=3000)
    assert result.verdict == "undecided"
    assert result.lemmas and not any(lemma.is_proved for lemma in result.lemmas)


@thorough
def test_a_stuck_proof_says_what_it_would_follow_from(write, cli, unrefuted):
    path = write("m.mod", NUMBERS + "%! theorem t: add L N N, odd X ==> L = z.\nodd (s z).\n")
    done = cli("prove", path, "--budget", "5000", "--json")
    [record] = done.json["results"]
    assert (done.status, record["verdict"]) == (3, "undecided")
    [lemma], [case] = record["lemmas"], record["stuck"]
    assert lemma["line"].endswith("add _ (s N) N ==> fail.") and not lemma["is_proved"]
    assert "this would follow from" in "\n".join(record["notes"])
    assert (case["line"], case["induction"], case["goal"]) == (5, "add L N N", "s M = z")
    assert case["hypotheses"] == ["(1) add M (s K) K  (smaller)"]
    assert any("odd" in line for line in case["others"])


def test_verbose_shows_the_other_hypotheses(write, cli, unrefuted):
    path = write("m.mod", NUMBERS + "%! theorem t: add L N N, odd X ==> L = z.\nodd (s z).\n")
    short, long = (cli("prove", path, "--budget", "500", *flag).out for flag in ([], ["--verbose"]))
    assert ") odd " not in short and ") odd " in long


def test_what_follows_from_an_undecided_statement_is_undecided(write, unrefuted):
    later = "%! theorem next: add L N K, add (s M) N K ==> L = s M.\n"
    path = write("m.mod", NUMBERS + CANCEL + later)
    report = st.prove(path, budget=400)
    assert (report.status, report["next"].verdict) == (3, "undecided")
    assert report["next"].reason == "it follows from `cancel`, which is not proved"
    assert report["next"].assumed == ("cancel",)


def test_nothing_follows_from_a_refuted_statement(write):
    text = NUMBERS + "%! theorem wrong: add L N K ==> fail.\n" + CANCEL
    with patch.object(Refuter, "aim", return_value=False):
        report = st.prove(write("m.mod", text), budget=400)
    assert [result.verdict for result in report] == ["refuted", "undecided"]
    assert not report["cancel"].assumed


def test_the_report_names_a_term_that_must_be_split(write, unrefuted):
    text = r"""module m.
kind tm type.  type c tm.  type lam (tm -> tm) -> tm.  type copy tm -> tm -> o.
copy c c.
copy (lam R) (lam S) :- pi x\ copy x x => copy (R x) (S x).
%! theorem t M: copy M M.
"""
    [result] = st.prove(write("m.mod", text), budget=400)
    assert "it probably needs a split of the term `M`" in "\n".join(result.notes)


@thorough
def test_the_report_names_a_generalisation(write, unrefuted):
    [result] = st.prove(write("compiler.mod", alone("compiler", "reflects")), budget=10_000)
    assert "it probably needs a generalisation, such as:" in result.notes
    assert "nil" not in result.lemmas[-1].line


SHIFT = "%! lemma shift: add M (s N) K ==> add (s M) N K.\n"
LARGER = "%! lemma larger: add M (s N) N ==> fail.\n"


@pytest.mark.parametrize(
    ("on", "text"), [("add M N K", "`add M N K`"), ("add M N L", "`add M N L`")]
)
def test_a_hint_chooses_the_induction(on, text, write):
    theorem = f"%! theorem t: add M N K, add M N L ==> K = L.\n%! by induction on {on}.\n"
    [result] = st.prove(write("m.mod", NUMBERS + theorem))
    assert result.explanation[0] == f"By induction on the derivation of {text}."


def test_a_hint_chooses_the_lemmas(write):
    lemmas = "".join(f"%! lemma {name}: add M N K, add M N L ==> K = L.\n" for name in "ab")
    for name in "ab":
        theorem = f"%! theorem t: add M z K, add M z (s L) ==> K = s L.\n%! by using {name}.\n"
        text = "\n".join(st.prove(write("m.mod", NUMBERS + lemmas + theorem))["t"].explanation)
        assert re.findall("`([ab])`", text) == [name]


def test_only_proves_what_a_statement_needs(write, cli):
    wrong = "%! theorem wrong: small N ==> N = s z.\n"
    path = write("m.mod", f"{NUMBERS}{wrong}{SHIFT}{LARGER}%! by induction on N.\n{CANCEL}")
    done = cli("prove", path, "--only", "larger", "--json")
    assert (done.status, [own["name"] for own in done.json["results"]]) == (0, ["shift", "larger"])
    assert [result.verdict for result in st.prove(path, only="wrong")] == ["refuted"]
    assert cli("prove", path, "--only", "lager").status == 2
    assert cli("prove", path, "--only", "larger", "--given", "true", "--then", "true").status == 2


def test_only_picks_a_schema():
    assert [result.name for result in st.prove(only="r1")] == ["r1"]


@thorough
def test_a_lemma_that_a_cut_makes_false_is_not_listed(write):
    text = """module m.
kind tm, ty type.  type z, tt tm.  type s, id tm -> tm.  type nat, bool ty.
type of, canon tm -> ty -> o.  type step, run tm -> tm -> o.  type value, num tm -> o.
of (s z) nat :- !, fail.
of z nat.  of tt bool.  of (s M) nat :- of M nat.  of (id M) T :- of M T.
step (id M) M.  step (s M) (s N) :- step M N.
value z.  value tt.  value (s M) :- value M.  num z.  num (s M) :- num M.
canon z nat.  canon (s M) nat :- num M.  canon tt bool.
run V V :- value V.  run M V :- step M N, run N V.
%! theorem safe: of M T, run M V ==> canon V T.
"""
    [result] = st.prove(write("m.mod", text), budget=15_000)
    assert result and not any("==> of" in lemma.line for lemma in result.lemmas)
    assert any("may not find them: of " in line for line in result.explanation)


def test_a_lemma_about_a_hidden_predicate_is_not_listed(write):
    declarations = "kind n type. type z n. type s n -> n. type twice n -> n -> o."
    write("lib.sig", f"sig lib. {declarations}")
    clauses = "inc z (s z). inc (s M) (s N) :- inc M N. twice L N :- inc L M, inc M N."
    write("lib.mod", f"module lib. {declarations} type inc n -> n -> o. {clauses}")
    theorem = "%! theorem t: twice L M, twice L N ==> M = N."
    [result] = st.prove(write("m.mod", f"module m. accumulate lib.\n{theorem}\n"))
    assert result and result.explanation[0].startswith("First, `t_1`") and not result.lemmas


PARITY = """module m.
kind nat type.  type z nat.  type s nat -> nat.  type even, odd, num nat -> o.
even z.  even (s N) :- odd N.  odd (s N) :- even N.  num z.  num (s N) :- num N.
%! lemma idle: num z.
%! theorem x: even N ==> num N.
{}
%! {} y: odd N ==> num N.
"""


def test_only_reports_on_a_companion(write):
    report = st.prove(write("m.mod", PARITY.format("", "and")), only="x")
    assert report and [result.name for result in report] == ["x", "y"]


def test_a_hint_keeps_a_neighbour_out(write):
    text = PARITY.format("%! by using idle.", "theorem")
    result = st.prove(write("m.mod", text), budget=3000)["x"]
    assert result and "`y`" not in "\n".join(result.explanation)


@pytest.mark.parametrize("remark", ["on the first derivation", "as in the book."])
def test_an_old_remark_is_no_hint(remark, write, cli):
    done = cli("prove", write("m.mod", PARITY.format(f"%! by induction {remark}", "and")))
    assert done.status == 0 and "is not read" in done.err
