from random import Random

import pytest

import susptype as st

from corpus_mutants import elpi_accepts, prolog_mutants
from helpers import DEEP, EXAMPLES, needs, thorough

BASE = (
    "module m. kind i type. type a, b i. type f i -> i. type p o. type q i -> o. type r A -> o.\n"
)


def check(write, text):
    return st.check(write("m.mod", BASE + text))


@pytest.mark.parametrize(
    "text",
    [
        r"p :- pi (s:string)\ s = s.",
        r"p :- pi s:string\ s = s, sigma X\ q X ; q b.",
        "q a/*c*/. /* outer /* inner */ still */ q b. % last",
        r'r "/* not a comment % \" \x41 ". r "a""b".',
        "type x+1 o. x+1. q X+1.",
        'r X :- X is 1 + 2 * ~ 3 div 4, X >= 0. r Y :- Y is 1.5 + .5. r Z :- Z < "a".',
        "r [a, f b | X] :- X = [], X = b :: nil.",
        "q (X : i) :- r (X:A), r (nil : list A).",
        "q X <= q (f X), q a. p :- pi x\\ q x <= q a & q b.",
        "q a & q b :- p. pi x\\ q x :- p. p => q a.",
        "q _ :- r _, r _, not (q a), !, fail.",
        "s (a ++ b ++ a). type s i -> o. type ++ i -> i -> i. infixr ++ 5.",
        "type neg, bang i -> i. prefixr neg 9. postfixl bang 10. q (neg neg a bang bang).",
        "typeabbrev (rel A) A -> A -> o. typeabbrev j i. type e rel j. e a b.",
        "local hidden i. localkind k type. closed s i -> o. q hidden.",
        "type size i -> o. type is, true i. size is :- size true.",
        "kind list type. type nil list. r nil.",
        "type closed, prefix i -> o. closed a. prefix X :- closed X.",
        "p.\nend",
    ],
)
def test_accepted(write, text):
    assert check(write, text).errors == []


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        (r"p :- y\ true.", 6, "expected `o`, found a function"),
        ("r X :- X is 1 + 3.5.", 17, "expected `int`, found `real`"),
        ("r (a + b).", 6, "works on `int` or `real`, but is used on `i`"),
        ("p :- r (X :: X).", 14, "contain itself"),
        ("r [a, 1].", 7, "expected `list i`, found `list int`"),
        ("q (X:int).", 4, "expected `i`, found `int`"),
        ("q aa.", 3, "did you mean `a`?"),
        ("f a.", 1, "expected `o`, found `i`"),
        ("X :- p.", 1, "must be a constant"),
        ("p ; p.", 1, "disjunction"),
        ("a = b.", 1, "built-in"),
        ("p :- a = b = a.", 12, "conflict in operator precedences"),
        ("p :- .", 3, "lacks its right argument"),
        ("r [a,,b].", 3, "empty item"),
        ("type c j.", 8, "unknown type `j`"),
        ("type c list.", 8, "takes 1 argument"),
        ("type a o.", 6, "incompatible types"),
        ("infixl a 5.", 8, "too few arguments"),
        ("infixl zz 5.", 8, "not declared"),
        ("exportdef q.", 11, "without a corresponding declaration"),
        ("q (a.", 5, "unexpected `.`"),
        ("p. /* open", 4, "not closed"),
    ],
)
def test_refused(write, text, column, words):
    [error] = check(write, text).errors
    assert (error.line, error.column, error.status) == (2, column, 1) and words in error.message


def test_a_comment_ends_a_name(write):
    heads = [check(write, text).clauses[0].head for text in ("q a/*c*/.", "q a.")]
    assert heads[0] == heads[1] == st.parse("q a")


def test_every_faulty_clause_is_reported(write):
    assert [e.line for e in check(write, "q p.\nq (.\nq a.\nf.").errors] == [2, 3, 5]


@pytest.mark.parametrize(
    "text", ["p :- " + "p, " * DEEP + "p.", "r [" + "a, " * DEEP + "a]."], ids=["and", "list"]
)
def test_long_clauses(write, text):
    assert check(write, text).errors == []


def test_modules(write):
    write("lib/low.sig", "sig low. kind i type. type a i. exportdef q i -> o.")
    write("lib/low.mod", "module low. type helper i -> o. helper a. q X :- helper X.")
    write("top.sig", "sig top. accum_sig low. type t i -> o.")
    top = write("top.mod", "module top. accumulate low. type helper o. helper. t X :- helper, q X.")
    include = [top.parent / "lib"]
    assert [a.bindings for a in st.query(st.load(top, include), "t X")] == [{"X": st.Const("a")}]
    assert st.check(top).status == 2
    for text, words in [
        ("import low. q a.", "prohibited"),
        ("use_sig low. q a.", "prohibited"),
        ("accumulate low. q X :- helper X.", "unknown constant"),
    ]:
        with pytest.raises(st.SusptypeError, match=words):
            st.load(write("user.mod", f"module user. {text}"), include)


def test_a_cycle_is_reported(write):
    write("b.sig", "sig b. accum_sig a.")
    with pytest.raises(st.CheckFailed, match=r"cycle: .*a\.sig -> .*b\.sig -> .*a\.sig"):
        st.load(write("a.sig", "sig a. accum_sig b."))


@thorough
@needs("elpi")
def test_elpi_agrees_on_mutants(write):
    write("stlc.sig", (EXAMPLES / "stlc.sig").read_text())
    verdicts = []
    for text in prolog_mutants((EXAMPLES / "stlc.mod").read_text(), Random(0), 16):
        path = write("stlc.mod", text)
        verdicts.append(not st.check(path).errors)
        assert verdicts[-1] == elpi_accepts(path), text
    assert set(verdicts) == {True, False}
