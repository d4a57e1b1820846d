"""Which `%!` lines state theorems, and what becomes of the others."""

import pytest

import susptype as st
from susptype.syntax.shapes import spine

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
        ("%! and p X ==> q X.", "is written"),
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
        "%! and so on",
        "%! and then: some prose",
        "%! and then: Smith has a proof of it.",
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
        ("%! and t: p nope.", "5:13", "nope"),
        ("%! and t: p a", "5:1", "no full stop"),
        ("%! and t: some prose ==> more prose.", "5:11", "some"),
        ("%! lemma t: p X ==> (p Y ==> q Y).", "5:26", "in a conclusion"),
        ("%! lemma t: (p Y ==> q Y).", "5:18", "in a conclusion"),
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


def stated(write, text, name="m.mod", module=MODULE):
    judgments = st.load(write(name, module + text)).judgments()
    return judgments, judgments.theorems()[-1]


def test_a_statement_that_starts_with_and_is_joined(write):
    text = "%! and u: p X\n%! ==> p X.\n\n%! and v: pi x\\ any x.\n%! lemma w: q a.\n%! and x X: any X."
    judgments, _ = stated(write, text)
    assert [t.name for t in judgments.theorems() if t.is_joined] == ["u", "v", "x"]


def test_and_needs_a_statement_above_it(cli, write):
    done = cli("prove", write("m.mod", MODULE.replace("theorem", "and")))
    assert done.status == 1 and "m.mod:4:8" in done.err and "there is none" in done.err


ELPI = "kind i type. type a, b i. pred p o:i. pred q o:i. pred any o:A. p a. q a. any _.\n"


@pytest.mark.parametrize(("name", "module"), [("m.mod", MODULE), ("m.elpi", ELPI)])
@pytest.mark.parametrize(
    ("text", "sides", "own", "universal", "existential"),
    [
        (": p X, (p Y ==> q Y) ==> q X", "p X|p Y|q Y|q X", [("Y", "")], "X", ""),
        (": (p Y ==> Y = Z) ==> q W", "0 = 0|p Y|Y = Z|q W", [("Y", "Z")], "", "W"),
        (": (p Y ==> q Z) ==> q Z", "0 = 0|p Y|q Z|q Z", [("Y", "")], "Z", ""),
        (" Y: (p Y ==> q Z) ==> q a", "0 = 0|p Y|q Z|q a", [("", "Z")], "Y", ""),
        (
            ": (p Y ==> q Y), ((q Y, p Z ==> q Z)) ==> q a",
            "0 = 0|p Y|q Y|q Y, p Z|q Z|q a",
            [("", ""), ("Z", "")],
            "Y",
            "",
        ),
        (
            ": p X, (pi x\\ any x /* :) */\n%! ==> q X ; p Y % )\n%! ) & q X\n%! ==> q X",
            "p X, q X|pi (x\\ any x)|q X ; p Y|q X",
            [("", "Y")],
            "X",
            "",
        ),
    ],
)
def test_an_implication_is_a_premise(text, sides, own, universal, existential, name, module, write):
    judgments, theorem = stated(write, f"%! lemma t{text}.", name, module)
    assert "|".join(judgments.show(st.normalize(goal)) for goal in theorem.goals) == sides
    assert [("".join(i.universal), "".join(i.existential)) for i in theorem.implications] == own
    assert ("".join(theorem.universal), "".join(theorem.existential)) == (universal, existential)
    assert not judgments.warnings


def test_all_the_parts_of_a_statement_are_typed_together(write):
    _, theorem = stated(write, "%! lemma t: any X, (any X ==> any Y), (n Y ==> p X) ==> any Y.")
    heads = [spine(theorem.goals[number])[0] for number in (0, 1, 2, 5)]
    assert [str(head.type_args[0]) for head in heads] == ["i", "i", "int", "int"]


@pytest.mark.parametrize(
    ("given", "column", "words"),
    [
        ("p X ==> q X", 5, "without parentheses"),
        ("(p X ==> q X ==> p X)", 14, "inside another implication"),
        ("((p X ==> q X) ==> p X)", 7, "inside another implication"),
        ("(p X ==> (q X ==> p X))", 15, "inside another implication"),
        ("pi x\\ p a, (p x ==> q x)", 17, "inside another goal"),
        ("not (p X ==> q X)", 10, "inside another goal"),
        ("p a ; p b, (p X ==> q X)", 17, "inside another goal"),
        ("p a => (p X ==> q X)", 13, "inside another goal"),
        ("(p X ==> q X) a", 6, "inside another goal"),
        ("( ==> q X)", 3, "a goal on each side"),
        ("p a, (p X ==> q X", 6, "not closed"),
        ("(p X ==> q nope)", 12, "nope"),
        ("n X, (p a ==> q X)", 17, "int"),
    ],
)
def test_a_faulty_implication_is_a_located_error(given, column, words, cli, write):
    done = cli("falsify", write("m.mod", MODULE), "--given", given, "--then", "p a")
    assert done.status == 1 and f"<given>:1:{column}:" in done.err and words in done.err
    if words not in ("without parentheses", "not closed"):
        done = cli("prove", write("m.mod", f"{MODULE}%! lemma t:\n%! {given} ==> p a."))
        assert done.status == 1 and f"m.mod:6:{column + 3}:" in done.err and words in done.err


def test_a_module_keeps_its_own_arrow(write):
    module = st.load(write("m.mod", MODULE + "type ==> i -> i -> i. infixr ==> 150. q (a ==> b)."))
    found = st.falsify(module, "q (X ==> Y)", "q (Y ==> X)", budget=200).counterexample
    assert {name: str(value) for name, value in found.items()} == {"X": "a", "Y": "b"}


def test_two_statements_on_one_line_are_both_read(write):
    lines = "%! theorem good: p X ==> q X. %! theorem bad: q X ==> p X. % a remark"
    text = f"module m.\nkind t type. type a, b t. type p, q t -> o.\np a. q a. q b.\n{lines}\n"
    report = st.prove(write("m.mod", text))
    assert [(r.name, r.verdict) for r in report] == [("good", "proved"), ("bad", "refuted")]
    assert report["bad"].location.column == lines.index("bad") + 1
