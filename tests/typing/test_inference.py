import pickle
from itertools import product

import pytest
from hypothesis import given

import susptype as st

from helpers import DEEP, SIGNATURE, typed_terms, types


@pytest.mark.parametrize(
    ("text", "type_", "context"),
    [
        (r"\f g x. f x (g x)", "(A -> B -> C) -> (A -> B) -> A -> C", ""),
        ("#3 #1", "A", "B, C, B -> A"),
        ("[[#1, 0, 2, nil]]", "A", "B, C, A"),
        ("[[#2, 1, 1, (#1, 0) :: nil]]", "A", "B, A"),
        ("cons (cons c empty) empty", "list (list a)", ""),
        ("empty<b>", "list b", ""),
        (r"\(x:A) y. y", "A -> B -> B", ""),
        (r"\y (x:A). y", "B -> A -> B", ""),
        (r"\x. cons (?X x) (cons (?X c) empty)", "a -> list A", ""),
    ],
)
def test_principal_types_and_least_contexts(text, type_, context):
    typing = st.infer(st.parse(text), SIGNATURE)
    assert (str(typing.type), str(typing.context)) == (type_, context)


def test_without_a_signature_each_constant_gets_one_type():
    assert str(st.infer(st.parse("f (f x)")).assumptions.constants["f"]) == "A -> A"
    with pytest.raises(st.IllTyped):
        st.infer(st.parse("f f"))


def test_an_environment_gives_a_context():
    typing = st.infer(st.parse_env("(#1, 1) :: nil"), context=types("a, b, d"), level=2)
    assert typing.result == types("b, d")
    with pytest.raises(st.IllFormed):
        st.infer(st.parse_env("(#1, 1) :: nil"), level=0)


@pytest.mark.parametrize(
    ("text", "context", "words"),
    [
        ("f d", None, "expected `a`, found `b`"),
        (r"f (\x. x)", None, "found a function"),
        ("c c", None, "`c` is applied to an argument, but is not a function"),
        (r"\z:a. z z", None, "`z` is applied"),
        (r"\x. x x", None, "contain itself"),
        (r"(\x y. y) (\x. x x) (f d)", None, "contain itself"),
        ("conss", None, "did you mean `cons`?"),
        (r"\value. valeu", None, "did you mean `value`?"),
        (r"\x:lsit a. x", None, "did you mean `list`?"),
        (r"\x:list. x", None, "takes 1 argument, but has 0"),
        ("empty<a, b>", None, "takes 1 type arguments"),
        ("#2", "a", "needs a context of 2 entries"),
        ("[[c, 0, 2, nil]]", "a", "needs a context of 2 entries"),
        ("f #1", "A", "expected `a`, found `A`"),
        (r"(\x. ?X) ?X", None, "same context"),
        (r"(\x y. x) (bind (\x. ?X)) (\y:b. ?X)", None, "same context"),
        ("cons (f X) (map X empty)", None, "expected `A -> B`, found `a`"),
        ("[[c, 2, 1, (c, 1) :: (f #1, 0) :: nil]]", "a, b", "in entry 2 of an environment, at level 0, in the context [b]"),
    ],
)  # fmt: skip
def test_what_is_wrong_is_said(text, context, words):
    with pytest.raises(st.IllTyped) as caught:
        st.infer(st.parse(text), SIGNATURE, context and types(context))
    assert words in str(caught.value)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_an_expected_type_is_rigid():
    assert st.infer(st.parse(r"\x. x"), expected=st.parse_type("a -> a"))
    with pytest.raises(st.IllTyped):
        st.infer(st.parse(r"\x. x"), expected=st.parse_type("A -> B"))


def test_a_type_that_doubles_stays_shared():
    doubling = st.parse(r"\x f. f x x")
    left = right = st.Index(1)
    for _ in range(60):
        left, right = st.App(doubling, left), st.App(doubling, right)
    typing = st.infer(
        st.App(
            st.App(st.Const("cons"), left),
            st.App(st.App(st.Const("cons"), right), st.Const("empty")),
        ),
        SIGNATURE,
    )
    assert typing.derivation.result.size >= 2**60
    with pytest.raises(st.LimitExceeded):
        str(typing.type)


def test_a_huge_index_is_refused_at_once():
    with pytest.raises(st.LimitExceeded):
        st.infer(st.parse("#99999999999"))


def test_an_error_deep_in_a_term_is_found():
    with pytest.raises(st.IllTyped) as caught:
        st.infer(st.parse("any (" * DEEP + "f d" + ")" * DEEP), SIGNATURE)
    assert caught.value.path[-1] == st.Const("d")


@given(typed_terms())
def test_the_least_context_is_the_shortest_that_works(term):
    typing = st.infer(term, SIGNATURE)
    st.verify(typing.derivation, SIGNATURE, typing.assumptions)
    if typing.context:
        with pytest.raises(st.IllTyped):
            st.infer(term, SIGNATURE, list(typing.context)[:-1])


def test_typability_does_not_depend_on_the_order_of_overloaded_constants():
    signature = st.Signature()
    for kind in "abc":
        signature.declare_kind(kind)
    for name in ("ab", "bc", "ca", "abc"):
        signature.declare(name, st.parse_type("A -> A"))
        signature.overloads[name] = types(", ".join(name))
    for names in product(signature.overloads, repeat=3):
        term = st.parse(r"\x. {} ({} ({} x))".format(*names))
        if common := set.intersection(*map(set, names)):
            assert st.infer(term, signature).derivation.result.domain.name in common
        else:
            with pytest.raises(st.IllTyped, match="works on"):
                st.infer(term, signature)
