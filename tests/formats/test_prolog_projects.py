"""λProlog as people keep it: across folders, with attributes, and in Elpi's dialect."""

import pytest

import susptype as st

BASE = "kind i type. type a i. type p i -> o.\n"


def errors(run):
    return [line for line in run.err.splitlines() if "error:" in line]


@pytest.fixture
def project(write, tmp_path):
    write("lib/base.sig", "sig base.\n" + BASE)
    write("lib/base.mod", "module base.\np a.\n")
    write("app/user.mod", "module user.\naccumulate base.\n" + "p X :- p a.\n" * 3)
    return tmp_path


def test_a_module_comes_from_the_checked_tree_or_from_the_path(cli, project, monkeypatch):
    assert cli("check", project).status == 0
    alone = cli("check", project / "app")
    assert alone.status == 2 and len(errors(alone)) == 1
    monkeypatch.setenv("TJPATH", str(project / "lib"))
    assert cli("check", project / "app").status == 0


def test_a_name_that_is_not_unique_lists_its_candidates(cli, project, write):
    write("old/base.sig", "sig base.\n" + BASE)
    write("old/base.mod", "module base.\n")
    run = cli("check", project)
    assert len(errors(run)) == 1 and "lib/base.mod" in run.err and "old/base.mod" in run.err


def test_a_module_without_its_signature_has_one_error(cli, write, tmp_path):
    write("sigs/m.sig", "sig m.\n" + BASE + "type b, c i.")
    path = write("src/m.mod", "module m.\np a.\np b.\np c.\n")
    assert len(errors(cli("check", path))) == 1
    assert cli("check", path, "-I", tmp_path / "sigs").status == 0


@pytest.mark.parametrize(
    ("declaration", "link", "clause", "status", "warnings"),
    [
        ("useonly p o.", "accum_sig", "p.", 1, 0),
        ("useonly p o.", "accum_sig", "q :- p => p.", 1, 0),
        ("useonly p o.", "accum_sig", "q :- p.", 0, 0),
        ("exportdef p o.", "accumulate", "p.", 1, 0),
        ("type p o. exportdef p.", "accumulate", "p.", 0, 1),
        ("type p o.", "accumulate", "p.", 0, 0),
        ("type p o.", "accumulate", "q :- (p ; q) => p.", 1, 0),
        ("type p o.", "accumulate", "q :- X => p.", 1, 0),
        ("type p o.", "accumulate", "q :- p & q => p.", 0, 1),
    ],
)
def test_what_a_module_may_define(write, declaration, link, clause, status, warnings):
    write("base.sig", f"sig base. {declaration}")
    write("base.mod", "module base.")
    module = st.check(write("m.mod", f"module m. {link} base. type q o. {clause}"))
    assert (module.status, len(module.warnings)) == (status, warnings)


ELPI = r"""kind nat type. type z nat. type s nat -> nat.
pred add i:nat, i:nat, o:nat.
add z N N.
add (s M) N (s K) :- add M N K.
type apart prop.
apart :- pi x y\ not (x = y).
colour red.
"""


def test_the_plain_part_of_elpi(cli, write):
    write("numbers.elpi", ELPI)
    path = write("user.elpi", "accumulate numbers.\n")
    assert cli("query", path, "apart, add (s z) z X, colour C").out == "X = s z\nC = red\n"
    assert cli("query", path, "add X z z").status == 1  # an input is matched, not unified
    [file] = cli("check", "--json", path).json["files"]
    assert [(w["line"], w["message"].split()[0]) for w in file["warnings"]] == [
        (7, "`colour`"),
        (7, "`red`"),
    ]


def test_a_type_error_in_elpi(write):
    [error] = st.check(write("m.elpi", ELPI + 'add "z" z z.')).errors
    assert (error.location.line, str(error.expected), str(error.found)) == (8, "nat", "string")


@pytest.mark.parametrize(
    ("text", "feature"),
    [
        ("p X :- q {r X}.", "spilling"),
        ("namespace n { p. }", "namespaces"),
        ("constraint p { rule p. }", "constraints"),
        ("macro @m :- true.", "macros"),
        ("p L :- std.rev L _.", "library"),
        ("p :- var _.", "library"),
        ("p :- [true, true].", "list of formulas"),
        ("pred p. p :- [p] => p.", "list of formulas"),
        ("infixl ++ 5.", "fixity"),
        ('type data ctype "int" -> prop.', "primitive types"),
        ('pred p i:(ctype"int").', "primitive types"),
        ("p `a` 'b'.", "names in quotes"),
        ("p [ | L] L.", "nothing before"),
        ("pred p i:int o:int.", "without commas"),
        ("typeabbrev x y. typeabbrev y int.", "before its abbreviation"),
    ],
)
def test_the_rest_of_elpi_is_undecided_by_name(cli, write, text, feature):
    run = cli("check", write("m.elpi", text))
    assert run.status == 3 and feature in run.err
