"""Variables' names, and the printer for concrete syntax."""

import pickle

import pytest
from hypothesis import given

import susptype as st
from susptype import hoas

from helpers import DEEP

L = hoas.Language(
    {"tm": 0},
    {
        "app": "tm -> tm -> tm", "abs": "(tm -> tm) -> tm", "c": "tm", "add": "tm -> tm -> tm",
        "sub": "tm -> tm -> tm", "pow": "tm -> tm -> tm", "neg": "tm -> tm", "num": "int -> tm",
        "pair": "tm -> tm -> tm", "split": "tm -> (tm -> tm -> tm) -> tm", "hook": "(tm -> tm) -> tm",
    },
)  # fmt: skip
SHOW = hoas.Printer(
    {
        r"abs (\x. B)": "fun {x} -> {B}", "app F X": ("{F} {X}", 9, "left"), "num N": ("{N}", 99),
        "add A B": ("{A} + {B}", 5, "left"), "sub A B": ("{A} - {B}", 5, "left"),
        "pow A B": ("{A} ** {B}", 7, "right"), "neg A": ("-{A}", 6), "pair A B": "{{{A:1}, {B}}}",
        r"split P (\a b. B)": "let ({a}, {b}) = {P} in {B}",
    }
)  # fmt: skip
NESTED = L.abs(lambda x: (lambda outer: L.abs(lambda x: outer))(x))


def by_open_binder(function):
    return hoas.open_binder(function)


def by_view(function):
    shape = hoas.view(function)
    return shape.binders[0], shape.head(*shape.args)


@pytest.mark.parametrize("opened", [by_open_binder, by_view])
@pytest.mark.parametrize("name", [str, lambda variable: variable.name])
def test_the_obvious_printer_does_not_capture(opened, name):
    def show(term):
        shape = hoas.view(term)
        if shape.name == "abs":
            variable, body = opened(shape.args[0])
            return f"fun {name(variable)} -> {show(body)}"
        return shape.name or name(term)

    assert show(NESTED) == "fun x -> fun x1 -> x"
    assert show(L.abs(lambda c: L.c)) == "fun c1 -> c"


@pytest.mark.parametrize("opened", [by_open_binder, by_view])
@pytest.mark.parametrize(
    ("show", "text"),
    [
        (str, "app x1 x"),
        (repr, "<Term app x1 x : tm>"),
        (SHOW, "x1 x"),
        (lambda body: str(L.neg(body)), "neg (app x1 x)"),
    ],
)
def test_a_variable_prints_by_its_name_whether_or_not_that_was_read(opened, show, text):
    other = L.fresh("tm", "x")
    variable, body = opened(L.lam("tm", lambda x: L.app(x, other)))
    assert (show(body), variable.name, other.name, show(body)) == (text, "x1", "x", text)


def test_reading_a_name_changes_no_binder_message_or_pickle():
    def shown(is_read):
        variable = L.fresh("tm", "x", avoid=["x"])
        if is_read:
            assert variable.name == "x1"
        with pytest.raises(st.IllTyped) as error:
            hoas.substitute(variable, variable, L.neg)
        return str(hoas.close(variable, L.c)), error.value.message

    assert shown(False) == shown(True) and "`x1`" in shown(False)[1]
    assert pickle.loads(pickle.dumps(L.fresh("tm", "x", avoid=["x"]))).name == "x1"


@pytest.mark.parametrize("opened", [by_open_binder, by_view])
def test_a_name_avoids_the_numbers_that_others_are_printed_with(opened):
    a, b, c = L.fresh("tm", "x"), L.fresh("tm", "x"), L.fresh("tm", "c")
    variable, body = opened(L.lam("tm", lambda x: L.app(a, b)))
    assert (variable.name, str(body)) == ("x2", "app x x1")
    variable, body = opened(L.lam("tm", lambda c1: L.app(c, L.c)))
    assert (variable.name, str(body)) == ("c2", "app c1 c")


def test_opening_avoids_what_it_is_told_to():
    identity, y = L.lam("tm", lambda x: x), L.fresh("tm", "y")
    names = [
        hoas.open_binder(identity, name, avoid=avoid)[0].name
        for name, avoid in [
            (None, None),
            (None, ["x", "x1"]),
            ("y", [L.neg(y)]),
            ("c", None),
            ("c", []),
            (None, "x"),
        ]
    ]
    assert names == ["x", "x2", "y1", "c", "c1", "x1"]
    assert L.fresh("tm", "y", avoid=[y, "y1"]).name == "y2"
    with pytest.raises(st.UsageError):
        assert L.c.name


def test_a_name_at_the_end_of_a_long_chain():
    variable = L.fresh("tm")
    for _ in range(DEEP // 10):
        variable = L.fresh("tm", avoid=[variable])
    assert variable.name == ("x", "x1")[DEEP // 10 % 2]


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (r"app (app (abs (\x. x)) c) (app c c)", "(fun x -> x) c (c c)"),
        ("sub (add c c) (sub c (neg (neg c)))", "c + c - (c - --c)"),
        ("pow (pow c c) (pow (neg c) (num -1))", "(c ** c) ** (-c) ** (-1)"),
        (r"pair (abs (\x. x)) (abs (\fun. fun))", "{(fun x -> x), fun fun1 -> fun1}"),
        (r"split (split c pair) (\a. add a)", "let (a, b) = let (a1, b1) = c in {a1, b1} in a + b"),
        (r"abs neg", "fun x -> -x"),
        (r"hook (\x. add x (hook (\x. x)))", r"hook (\x. x + hook (\x1. x1))"),
        (r"(\f. abs (\c. f c)) (\y. add y c)", "fun c1 -> c1 + c"),
        ("add X", "add X"),
    ],
)
def test_the_printer(term, text):
    assert SHOW(L.parse(term)) == text


def test_free_variables_are_printed_apart():
    a, b, keyword = L.fresh("tm"), L.fresh("tm"), L.fresh("tm", "fun")
    assert (
        SHOW(L.abs(lambda x: L.add(L.add(a, b), L.add(x, keyword))))
        == "fun x2 -> x + x1 + (x2 + fun1)"
    )


ARITHMETIC = hoas.Language(
    {"e": 0}, {"n": "int -> e", "sub": "e -> e -> e", "mul": "e -> e -> e", "neg": "e -> e"}
)


@given(hoas.strategy(ARITHMETIC, "e"))
def test_python_reads_printed_arithmetic_as_it_was_meant(term):
    show = hoas.Printer(
        {
            "n N": ("{N}", 9),
            "sub A B": ("{A} - {B}", 1, "left"),
            "mul A B": ("{A} * {B}", 2, "left"),
            "neg A": ("-{A}", 3),
        }
    )
    meanings = {"n": int, "sub": int.__sub__, "mul": int.__mul__, "neg": int.__neg__}
    value = hoas.fold(term, lambda v, below: meanings[v.name](*below) if below else v.value)
    assert eval(show(term)) == value


def test_the_printer_takes_any_depth():
    term = L.c
    for _ in range(DEEP):
        term = L.neg(term)
    assert SHOW(term) == "-" * DEEP + "c"


@pytest.mark.parametrize(
    "syntax",
    [
        {"f X X": ""},
        {"F X": ""},
        {"f c": ""},
        {"f X": "{Y}"},
        {"f X": "{"},
        {"f X": "{X:a}"},
        {"f X": "", "f Y": ""},
        {"f (": ""},
        {"f": ("", 1, "up")},
        {"f": 3},
    ],
)
def test_faulty_syntax_is_refused(syntax):
    with pytest.raises((st.SusptypeError, TypeError)):
        hoas.Printer(syntax)


@pytest.mark.parametrize("pattern", ["add A", r"abs (\x y. A)", "c A"])
def test_a_pattern_must_fit_its_constant(pattern):
    with pytest.raises(st.UsageError, match="does not fit"):
        hoas.Printer({pattern: "{A}"})(L.c)


def test_a_primed_word_is_a_keyword():
    assert hoas.Printer({"c": "x'"})(L.parse(r"\x'. app x' c")) == r"\x'1. app x'1 x'"
