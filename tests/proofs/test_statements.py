"""Which `%!` lines state theorems, and what becomes of the others."""

import pytest

import susptype as st

MODULE = """module m.
kind i type.  type a, b i.  type p, q i -> o.  type n int -> o.  type any A -> o.
p a. p b. q a. any _.
%! theorem good: q X ==> p X.
"""


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("%! lemma t: p X ==> q X.", "refuted"),
        ("%! lemma t: q X\n%!\n%!   ==> p X.  % so it is", "proved"),
        ("%! theorem t: q b.", "refuted"),
        ("%! theorem t: q X.", "proved"),
        ("%! theorem t X: q X.", "refuted"),
        ("%! lemma t X Y: any X, any Y.", "proved"),
        ("%! lemma t Y: q X ==> X = Y.", "refuted"),
        ("%! a remark with no full stop\n%! lemma t: q X ==> p X.", "proved"),
        ("type true i.\n%! theorem t: q a.", "proved"),
    ],
)
def test_a_statement_is_read(text, verdict, cli, write):
    path = write("m.mod", MODULE + text)
    assert [(result.name, result.verdict) for result in st.prove(path, budget=500)] == [
        ("good", "proved"),
        ("t", verdict),
    ]
    assert cli("falsify", path, "--budget", 500).status == (1 if verdict == "refuted" else 0)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("%! Theorem bad: p X ==> q X.", "did you mean `theorem`"),
        ("%! theorm bad: p X\n%!   ==> q X.", "did you mean `theorem`"),
        ("%! corollary bad: p X ==> q X.", "is written"),
        ("%! lemma p X ==> q X.", "is written"),
        ("%! bad: p X ==> q X", "is written"),
        ("%!   ==> q X.", "is written"),
    ],
)
def test_a_claim_that_is_not_read_is_undecided(text, words, cli, write):
    path = write("m.mod", MODULE + text)
    good, bad = report = st.prove(path)
    assert good and report.status == 3 and bad.location.line == 5 and words in bad.reason
    assert cli("prove", path).status == cli("falsify", path).status == 3
    asked = cli("prove", path, "--given", "q X", "--then", "p X")
    assert asked.status == 0 and "m.mod:5:1: warning" in asked.err
    assert cli("check", path, "--strict").status == 0


@pytest.mark.parametrize("text", ["%! theorem bad: p X ==> q X.", "%! lemma bad: q b."])
def test_a_statement_in_a_signature_is_undecided(text, write):
    declarations = "kind i type. type a, b i. type p, q i -> o.\n"
    for own, base in ((text, ""), ("", text)):
        write("base.sig", f"sig base. {declarations}{base}")
        write("m.sig", f"sig m. accum_sig base.\n{own}")
        good, bad = st.prove(write("m.mod", MODULE))
        assert good and bad.verdict == "undecided" and bad.location.file.endswith(".sig")


def test_a_statement_in_a_susp_file_is_undecided(write):
    [result] = st.prove(write("m.susp", "kind i type.\n%! a remark\n\n%! theorem t: p ==> q.\n"))
    assert (result.verdict, result.location.line) == ("undecided", 4)


@pytest.mark.parametrize(
    "text",
    [
        "%!   q X.",
        "%! theorem proving is fun",
        "%! lemma 3 of the paper says so.",
        '%! a string "a ==> b" hides its arrow',
        "%! lemma t Y: q X ==> p X.",
    ],
)
def test_any_other_line_gets_a_warning(text, cli, write):
    path = write("m.mod", MODULE + text)
    done = cli("prove", path)
    assert done.status == 0 and done.err.count("warning") == 1 and "m.mod:5:" in done.err
    assert cli("prove", path, "--strict").status == 1


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("%! theorem p X ==> q X.", "5:1", "no name"),
        ("%! theorem t: p X ==> q X", "5:1", "no full stop"),
        ("%! theorem t: p X ==> q X\n%! lemma u: p X ==> p X.", "5:1", "no full stop"),
        ("%! theorem t: p X ==> q X ==> q X.", "5:27", "exactly one `==>`"),
        ("%! theorem t: p X ==> q X. q X.", "5:28", "follows the full stop"),
        ("%! lemma t: p X\n  %!  ==> q nope.", "6:13", "nope"),
        ("%! theorem t: p X ==> n X.", "5:", "int"),
        ("%! theorem t: p X ==> (q X.", "5:", ""),
        ("%! lemma good: q X ==> q X.", "5:10", "already"),
    ],
)
def test_a_faulty_theorem_is_a_located_error_and_a_comment_to_check(text, place, words, cli, write):
    path = write("m.mod", MODULE + text)
    done = cli("prove", path)
    assert done.status == 1 and f"m.mod:{place}" in done.err and words in done.err
    assert cli("check", path).status == 0


def test_only_a_comment_of_its_own_states_a_theorem(cli, write):
    hidden = '/* \n%! theorem a: p X ==> fail.\n */ any "%! theorem b: p X ==> fail.".\n'
    done = cli("prove", write("m.mod", f"{MODULE}{hidden}%!\n%! % theorem c: p X ==> fail."))
    assert (done.status, done.out, done.err) == (0, "good: proved\n1 proved\n", "")


def test_a_file_without_theorems_is_a_wrong_call(cli, write):
    done = cli("prove", write("m.mod", "module m.\n%! theorems\n"))
    assert done.status == 2 and "states no theorem" in done.err and "m.mod:2:1" in done.err
