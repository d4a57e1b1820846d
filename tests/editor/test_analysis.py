"""What the language server knows of a text. `|` marks the cursor."""

import os
from random import Random

import pytest

from susptype.editor.analysis import Analysis

from helpers import EXAMPLES

SUSP = "kind tm, unit type. kind list type -> type.\ntype app tm -> tm -> tm. type abs (tm -> tm) -> tm. type unit, 'A b' tm.\n"
MOD = "module m. kind tm, ty type. type abs (tm -> tm) -> tm. type arr ty -> ty -> ty. type of tm -> ty -> o.\n"
STATED = (
    MOD
    + "type ty ty.\n%! theorem t: of (abs R) T,\n  %!  (pi x\\ of x A) % why\n%!==>of M ty. of\n"
)
THF = "thf(s, type, set: $tType). thf(m, type, (in: $i > set > $o)).\n"


def at_cursor(path, text):
    before, _, after = text.partition("|")
    analysis = Analysis(str(path), {os.path.realpath(path): before + after}, [])
    return analysis, analysis.word_at(len(before))


@pytest.mark.parametrize(
    ("name", "text", "hover"),
    [
        ("m.susp", SUSP + "check a|pp unit.", "app : tm -> tm -> tm"),
        ("m.susp", SUSP + "check app |'A b' (", "'A b' : tm"),
        ("m.susp", SUSP + "type nil li|st A.", "list : type -> type"),
        ("m.susp", SUSP + "check un|it : unit.", "unit : tm"),
        ("m.susp", SUSP + "check unit : un|it.", "unit : type"),
        ("m.susp", SUSP + r"def f = \g x. abs (\y. |g x).", "g : A -> tm"),
        ("m.susp", SUSP + r"def f = \g |x. app (g x) x.", "x : tm"),
        ("m.susp", SUSP + r"check \app. abs |app.", "app : tm -> tm"),
        ("m.susp", SUSP + "def f |g = abs g.", "g : tm -> tm"),
        ("m.susp", SUSP + "check let |h = app unit in fun z => h z.", "h : tm -> tm"),
        ("m.susp", SUSP + "rule beta: app (abs F) X --> |F X.", "F : tm -> tm"),
        ("m.susp", SUSP + r"check app (abs (\abs. abs)) (|abs (\x. x)).", "abs : (tm -> tm) -> tm"),
        ("m.susp", SUSP + "def k (tm:tm) = |tm.", "tm : tm"),
        ("m.susp", SUSP + "def k (tm:t|m) = tm.", "tm : type"),
        ("m.susp", SUSP + "check % a|pp\n unit.", None),
        ("m.susp", SUSP + r"check \x. |x x.", None),
        ("m.mod", MOD + "of (abs |R) (arr A B) :- pi x\\ of x A => of (R x) B.", "R : tm -> tm"),
        ("m.mod", MOD + "of (abs R) (arr A B) :- pi |x\\ of x A => of (R x) B.", "x : tm"),
        ("m.mod", MOD + "of (ab|s R) (arr", "abs : (tm -> tm) -> tm"),
        ("m.mod", STATED.replace("(abs R", "(a|bs R"), "abs : (tm -> tm) -> tm"),
        ("m.mod", STATED.replace("abs R", "abs |R"), "R : tm -> tm"),
        ("m.elpi", STATED.replace("x A", "x |A"), "A : ty"),
        ("m.mod", STATED.replace("of x", "of |x"), "x : tm"),
        ("m.mod", STATED.replace("of M", "of |M"), "M : tm"),
        ("m.mod", STATED.replace("M ty", "M t|y"), "ty : ty"),
        ("m.mod", STATED.replace("why", "o|f"), None),
        ("m.mod", STATED.replace("ty. of\n", "ty. o|f\n"), None),
        ("m.mod", MOD + "%! lemma o|f: of M T ==> of M T.", None),
        ("m.mod", MOD + "%! and l |T: (of M A ==> of M T) ==> of N T.", "T : ty"),
        ("m.elpi", MOD + "%! lemma l: (pi x\\ of x A\n%! ==> |B = A), true ==> true.", "B : ty"),
        ("m.mod", MOD + "%! and then: a proof o|f mine", None),
        (
            "m.mod",
            MOD + "type ==> ty -> ty -> ty. infixr ==> 5.\n%! lemma l: of M (A ==> |B).",
            "B : ty",
        ),
        ("m.mod", MOD + "%! theorem t: of |M T", "M : tm"),
        ("m.mod", MOD + "%! theorem t: of M T\n\n%! o|f", None),
        ("m.mod", MOD + "%! a remark o|f mine", None),
        ("m.mod", MOD + "of M A :-\n%! theorem t: of A M ==> true.\n of |M A.", "M : tm"),
        ("m.p", THF + "thf(a, axiom, ![X: $i, S: set]: (i|n @ X @ S)).", "in : $i > set > $o"),
        ("m.p", THF + "thf(a, axiom, ![X: $i, S: set]: (in @ X @ |S)).", "S : set"),
    ],
)
def test_hover(tmp_path, name, text, hover):
    analysis, word = at_cursor(tmp_path / name, text)
    assert (word and analysis.hover(word)) == hover


@pytest.mark.parametrize(
    ("name", "text", "place"),
    [
        ("m.susp", SUSP + "check un|it.", ("m.susp", 2, 58)),
        ("m.susp", SUSP + "type c un|it.", ("m.susp", 1, 10)),
        ("m.susp", SUSP + r"check \x. abs (\x. |x).", ("m.susp", 3, 17)),
        ("m.susp", SUSP + "check app (let unit = unit in unit) |unit.", ("m.susp", 2, 58)),
        ("m.susp", SUSP + "check let unit = app |unit in unit.", ("m.susp", 2, 58)),
        ("m.susp", SUSP + r"check let h = \h. h in |h unit.", ("m.susp", 3, 11)),
        ("m.susp", SUSP + "check let h (x : tm) = |x in h.", ("m.susp", 3, 14)),
        ("other.mod", "module other. p j :- (pi k\\ p k), p |k.", ("other.sig", 1, 33)),
        ("m.susp", 'import "lib.susp". check |c.', ("lib.susp", 2, 5)),
        ("m.susp", 'import "li|b.susp".', ("lib.susp", 1, 1)),
        ("other.mod", "module other. p |X :- p X, p k.", ("other.mod", 1, 17)),
        ("other.mod", "module other. p X :- p X, p |k.", ("other.sig", 1, 33)),
        ("other.mod", "p X.\n%! theorem k: p X ==>\n%! p |X.", ("other.mod", 2, 17)),
        ("other.mod", "%! theorem t: pi k\\ p |k ==> p k.", ("other.mod", 1, 18)),
        ("other.mod", "%! theorem k: pi k\\ p k ==> p |k.", ("other.sig", 1, 33)),
        ("other.mod", "%! and t: (pi k\\ p k ==> p |k) ==> p j.", ("other.sig", 1, 33)),
        ("other.mod", "%! and t X: (p j ==> p |X) ==> p j.", ("other.mod", 1, 10)),
        ("m.p", "include('lib.ax'). thf(a, axiom, ![S: se|t]: $true).", ("lib.ax", 1, 14)),
        ("m.susp", "check mis|sing.", None),
    ],
)
def test_definition(tmp_path, write, name, text, place):
    write("lib.susp", "% a library\ndef c = \\x. x.")
    write("other.sig", "sig other. kind t type. type j, k t. type p t -> o.")
    write("lib.ax", THF)
    analysis, word = at_cursor(tmp_path / name, text)
    found = analysis.definition(word)
    assert (found and (os.path.basename(found.file), found.line, found.column)) == place


def test_an_error_in_another_file_is_shown_at_its_import(tmp_path, write):
    write("good.susp", ""), write("bad.susp", "check c.")
    analysis, _ = at_cursor(tmp_path / "m.susp", 'import "good.susp".\nimport "bad.susp".')
    assert [(where.line, problem.message) for where, problem in analysis.problems()] == [
        (2, "unknown constant `c`")
    ]


def test_a_faulty_theorem_is_shown_and_an_endless_evaluation_is_not(tmp_path):
    analysis, _ = at_cursor(tmp_path / "m.mod", MOD + "%! theorem t: of M T ==> of T M.")
    assert [where.line for where, _ in analysis.problems()] == [2]
    analysis, _ = at_cursor(
        tmp_path / "m.susp", SUSP + "rule loop: app X Y --> app Y X. eval app unit unit."
    )
    assert list(analysis.problems()) == []


@pytest.mark.parametrize(("premise", "places"), [("of M T", []), ("of N T", [(3, 20)])])
def test_only_a_faulty_hint_is_shown(tmp_path, premise, places):
    lines = f"%! theorem t: of M T ==> of M T.\n%! by induction on {premise}."
    analysis, _ = at_cursor(tmp_path / "m.mod", MOD + lines)
    assert [(where.line, where.column) for where, _ in analysis.problems()] == places


def test_the_warnings_about_a_theorem_are_shown(tmp_path):
    analysis, _ = at_cursor(
        tmp_path / "m.mod", MOD + "%! theorem t: of M T ==> true & of M T => true."
    )
    assert [(where.line, problem.status) for where, problem in analysis.problems()] == [(2, 0)]


@pytest.mark.parametrize("line", ["%! theorme t: of M T ==> of M T.", "%! a remark"])
def test_a_marked_line_that_is_not_read_is_shown(tmp_path, line):
    analysis, _ = at_cursor(tmp_path / "m.mod", MOD + line)
    assert [(where.line, problem.status) for where, problem in analysis.problems()] == [(2, 0)]


def test_colours_and_completion_in_a_theorem(tmp_path):
    analysis, _ = at_cursor(tmp_path / "m.mod", text := MOD + "%! theorem t: of M T ==>\n%! of ")
    assert [f"{token.text} {role}" for token, role in analysis.highlights()][-9:] == [
        "%! comment", "theorem keyword", "t function", "of function", "M variable", "T variable",
        "==> operator", "%! comment", "of function",
    ]  # fmt: skip
    words = analysis.completions(len(text))
    assert [word for word, role, _ in words if role == "variable"] == ["M", "T"]


def test_colours_and_errors_in_an_implication(tmp_path):
    text = "%! lemma s: true.\n%! and t: (true==>of M M) ==> true.\n%! and then: some prose"
    analysis, _ = at_cursor(tmp_path / "m.mod", MOD + text)
    assert [role for _, role in analysis.highlights()][-11:] == [
        "comment", "keyword", "function", "function", "operator", "function", "variable", "variable",
        "operator", "function", "comment",
    ]  # fmt: skip
    assert [(where.line, where.column) for where, _ in analysis.problems()] == [(3, 24)]


def test_a_change_on_disk_is_noticed(tmp_path, write):
    text, _ = "accumulate lib.\n%! theorem t: p ==> p.", write("far/lib.mod", "type p o.")
    path = write("near/m.mod", text + "\n")

    def analyse(text=text):
        return Analysis(str(path), {os.path.realpath(path): text}, [str(tmp_path / "far")])

    os.utime(path.parent, (0, 0))  # the clock may not have moved by the time of the next change
    first = analyse()
    assert first.disk.is_saved() and not first.disk.is_outdated()
    assert not analyse("\n" + text).disk.is_saved()
    write("near/notes.txt", "")
    assert analyse().agrees_with(first)
    write("near/lib.mod", "type p o.")  # it hides the other
    assert first.disk.is_outdated() and not analyse().agrees_with(first)


@pytest.mark.parametrize("name", ["stlc.susp", "subtyping.mod", "sets.p", "rules/schemas.susp"])
def test_half_typed_files(name):
    whole, random = (EXAMPLES / name).read_text(encoding="utf-8"), Random(0)
    for _ in range(12):
        cut = random.randrange(len(whole))
        text = whole[:cut] + random.choice(["", whole[cut + random.randrange(9) :], "'\\", '"(/*'])
        analysis, _ = at_cursor(EXAMPLES / name, "|" + text)
        assert all(where.file == str(EXAMPLES / name) for where, _ in analysis.problems())
        assert list(analysis.completions(cut))
        spans = [(token.start, token.end) for token, _ in analysis.highlights()]
        assert spans == sorted(spans)
        for word in filter(None, map(analysis.word_at, range(max(0, cut - 40), cut + 20, 5))):
            assert (analysis.hover(word) or word.text).startswith(word.text)
            assert (analysis.definition(word) or analysis.source.locate(0, 0)).line >= 1
