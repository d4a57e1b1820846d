"""The `%! rule` and `%! notation` lines."""

import pickle

import pytest

import susptype as st

HEAD = """module m.
kind tm type.
type z tm.  type s tm -> tm.  type lam (tm -> tm) -> tm.  type app tm -> tm -> tm.
type ok tm -> o.
"""


def shown(cli, path, term):
    run = cli("query", path, f"X = ({term})", "--notation")
    assert run.status == 0, run.err
    return run.out.strip().removeprefix("X = ")


@pytest.mark.parametrize(
    ("line", "term", "text"),
    [
        ('app M N = "{M} @ {N}" left 2.', "app (app z z) (app z z)", "z @ z @ (z @ z)"),
        ('app M N = "{M} @ {N}" 2 right.', "app (app z z) (app z z)", "(z @ z) @ z @ z"),
        ('app M N = "{M} @ {N}" none.', "app (app z z) (app z z)", "(z @ z) @ (z @ z)"),
        ('app M N = "{M} {N}" left 2.', "app (s z) (s z)", "(s z) (s z)"),
        ('app M N =\n%!   "{M}. % ==> {N}". % a remark', "app z z", "z. % ==> z"),
        (r'lam (x\ M) = "λ{x}. {M}".', r"lam y\ lam y\ s y", "λy. λy1. s y1"),
        (r'lam (x\ M x) = "\\{x}. \"{M}\"".', "lam s", '\\x. "s x"'),
        (r'lam (x\ M) = "fun {x} {{{M}}}"', r"lam fun\ fun", "fun fun1 {fun1}"),
        ('X :: L = "{L}, {X}" left 1.', "z :: s z :: nil", "nil, s z, z"),
        ('z = "0".', "s z", "s 0"),
    ],
)
def test_a_notation(cli, write, line, term, text):
    path = write("m.mod", f"{HEAD}%! notation {line}\nok z.\n")
    assert st.load(path).warnings == []
    assert shown(cli, path, term) == text


@pytest.mark.parametrize(
    ("line", "column", "words"),
    [
        ('ap M N = "{M} {N}".', 13, "did you mean `app`"),
        ('app M = "{M}".', 13, "does not fit its type"),
        ('app M M = "{M}".', 13, "distinct variables"),
        ('app M z = "{M}".', 13, "distinct variables"),
        (r'app (x\ M) N = "{M}".', 13, "does not fit its type"),
        ('tm = "t".', 13, "is a kind"),
        ('M N = "{M}".', 13, "must be a constant"),
        ('app M (N = "{M}".', None, "not used"),
        ('app M N = "{M} {P}".', 23, "`{P}`, which its pattern lacks"),
        ('app M N = "{M".', 23, "is no template"),
        ('app M N = "{M.real}".', 23, "lacks"),
        ('app M N = "".', 23, "empty"),
        ('app M N = "{M} {N}" lft 2.', 23, "may follow a template"),
        ('app M N = "{M} {N}" left 99999999999.', 23, "may follow a template"),
        ("app M N = {M} {N}.", 1, "a notation is written"),
        ('app M N "{M} {N}".', 1, "a notation is written"),
    ],
)
def test_a_wrong_notation_is_a_located_warning_and_the_default_is_used(
    cli, write, line, column, words
):
    path = write("m.mod", f"{HEAD}%! notation {line}\nok z.\n")
    [warning] = st.load(path).warnings
    assert warning.line == 5 and column in (None, warning.column) and words in warning.message
    assert shown(cli, path, "app z z") == "app z z"
    run = cli("typeset", path)
    assert run.status == 0 and run.err.count("warning") == 1


def test_the_first_of_two_notations_stands(cli, write):
    path = write("m.mod", HEAD + '%! notation z = "0".\n%! notation z = "nought".\n')
    assert [(w.line, "at line 5" in w.message) for w in st.load(path).warnings] == [(6, True)]
    assert shown(cli, path, "z") == "0"


def rules(cli, path, goal):
    steps = cli("query", path, goal, "--derivation", "--json").json["answers"][0]["derivation"]
    return [step.get("rule") for step in steps]


@pytest.mark.parametrize(
    ("text", "names", "warned"),
    [
        ("%! rule A\nok z.\n%! rule →β.  % why\n\n% more\nok (s X) :-\n ok X.", ["→β", "A"], []),
        ("%! a remark\n%! rule A\n%! another\nok z. ok (s X) :- ok X.", [None, "A"], []),
        ("%! rule A\n%! rule B\nok z.\nok (s X) :- ok X.", [None, "A"], [6]),
        ("%! rule A\nok z.\n%! rule A\nok (s X) :- ok X.", [None, "A"], [7]),
        ("ok z. %! rule A\nok (s X) :- ok X.", [None, None], [5]),
        ("ok (s X) :-\n%! rule A\n ok X.\nok z.", [None, None], [6]),
        ("ok z.\nok (s X) :- ok X.\n%! rule A", [None, None], [7]),
        ("%! see the\n%! rule below.\nok z. ok (s X) :- ok X.\n%! rule ends", [None, None], []),
        ('%! notation as in the book, x = "y"\nok z. ok (s X) :- ok X.', [None, None], []),
        ("%! rule of thumb\n%! notation is as usual\nok z. ok (s X) :- ok X.", [None, None], []),
    ],
)
def test_a_rule_line_names_the_next_clause(cli, write, text, names, warned):
    path = write("m.mod", HEAD + text)
    assert [warning.line for warning in st.load(path).warnings] == warned
    assert rules(cli, path, "ok (s z)") == names


def test_a_statement_may_still_go_on_with_a_predicate_called_rule(write):
    text = "type rule tm -> o.\nok z. rule z.\n%! theorem t: ok X ==>\n%! rule X.\n"
    module = st.load(write("m.mod", HEAD + text))
    assert module.warnings == [] and st.prove(module)["t"].statement == "ok X ==> rule X"


@pytest.mark.parametrize(
    "claim",
    [
        '%! notation z = "0"\n%! teorem u: ok X ==> fail.',
        '%! notation z = "0". theorem u: ok X ==> fail.',
        '%! notation u: ok X ==> X = "a".',
        '%! notation z = "0" /*\n%! Theorem u: ok X ==> fail. */',
        "%! rule A %! theorem u: ok X ==> fail.",
        '%! notation z = "0" %! theorem u: ok X ==> fail.',
        "%! rule A\n%! teorem u: ok X ==> fail.",
    ],
)
def test_no_claim_is_lost_in_such_a_line(cli, write, claim):
    text = f"ok z.\n%! theorem t: ok X ==> X = z.\n{claim}"
    assert cli("prove", write("m.mod", HEAD + text)).status == 3


def test_a_modules_own_arrow_may_have_a_notation(cli, write):
    text = 'type ==> tm -> tm -> tm. infixr ==> 140.\n%! notation A ==> B = "{A} to {B}".'
    assert shown(cli, write("m.mod", HEAD + text), "z ==> z") == "z to z"


def test_names_and_notation_come_with_a_signature_or_another_module(cli, write):
    write("a.sig", 'sig a. kind n type. type z, o1 n. type p n -> o.\n%! notation z = "0".\n%! notation o1 = "1".')  # fmt: skip
    write("a.mod", 'module a. type h n.\n%! notation h = "hidden".\n%! rule P\np z.')
    for link in ("accumulate", "import"):
        path = write("b.mod", f'module b. {link} a. type h n -> n. type q o.\n%! notation o1 = "one".\nq :- p z.')  # fmt: skip
        assert rules(cli, path, "q") == [None, "P"]
        assert shown(cli, path, "z :: o1 :: h z :: nil") == "0 :: one :: h 0 :: nil"
    assert rules(cli, write("c.susp", 'import "a.mod".'), "p z") == ["P"]
    assert rules(cli, write("d.elpi", "accumulate a.\n%! rule Q\nq :- p z."), "q") == ["Q", "P"]


def test_a_hidden_predicate_keeps_its_notation_and_a_name_is_given_once(cli, write):
    write("a.sig", "sig a. type p o.")
    write("a.mod", 'module a. type ok int -> o.\n%! notation ok N = "{N} fine".\n%! rule P\np :- ok 1.\nok 1.')  # fmt: skip
    run = cli("typeset", write("b.mod", "module b. accumulate a. type ok o.\n%! rule P\nok :- p."))
    assert r"1~\mathsf{fine}" in run.out and "a.mod:4 has it already" in run.err


def test_a_module_keeps_them_when_it_is_pickled(write):
    module = st.load(write("m.mod", HEAD + '%! notation z = "nought".\n%! rule Base\nok z.'))
    page = pickle.loads(pickle.dumps(module))._repr_html_()
    assert "nought" in page and "Base" in page
