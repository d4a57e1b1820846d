import gc

import pytest
from hypothesis import assume, given

import susptype as st
from susptype.syntax.shapes import spine, with_children

from helpers import SIGNATURE, any_terms, typed_terms

TWO = r"(\f x. f (f x))"
OMEGA = r"((\x. x x) (\x. x x))"


def by_definition(node):
    """The canonical form of a normal form, by the three clauses of its definition."""
    if not isinstance(node, st.Susp):
        return (
            with_children(node, [by_definition(c) for c in node.children()])
            if node.children()
            else node
        )
    env, nl, terms = node.env, node.nl, []
    while isinstance(env, st.Cons):
        lifted = st.Susp(env.term, 0, nl - env.level, st.Nil())
        terms.append(by_definition(st.trace(lifted, typed=False, beta=False).result))
        env = env.rest
    while terms and nl and terms[-1] == st.Index(nl):
        terms, nl = terms[:-1], nl - 1
    for term in reversed(terms):
        env = st.Cons(term, nl, env)
    return st.Susp(node.term, len(terms), nl, env) if terms or nl else node.term


@given(any_terms | typed_terms())
def test_the_machine_agrees_with_the_rules(term):
    reading = st.trace(term, typed=False, beta=False).result
    assert st.normalize(term, beta=False) == reading
    assert st.canonical(term, beta=False) == by_definition(reading)
    try:
        normal = st.trace(term, typed=False, max_steps=2000).result
    except st.LimitExceeded:
        assume(False)
    assert st.normalize(term) == by_definition(normal)


@given(typed_terms())
def test_head_normal_forms(term):
    for weak in (False, True):
        result = st.head_normalize(term, weak=weak)
        assert st.normalize(result) == st.normalize(term)
        assert st.infer(term, SIGNATURE).admits(result)
    body = st.head_normalize(term)
    while isinstance(body, st.Lam):
        body = body.body
    head = spine(body)[0]
    assert not isinstance(head, st.Lam | st.Susp) or head.term.graftable


def test_head_normalisation_leaves_the_arguments_suspended():
    result = st.head_normalize(st.parse(rf"(\x y. f (x {OMEGA})) a"))
    assert result == st.parse(rf"\y. f [[#2 {OMEGA}, 2, 1, (#1, 1) :: (a, 1) :: nil]]")


@given(typed_terms(12), typed_terms(12))
def test_conversion_is_equality_of_canonical_forms(left, right):
    for eta in (False, True):
        assert st.convertible(left, st.normalize(left, eta=eta), eta=eta)
        same = st.normalize(left, eta=eta) == st.normalize(right, eta=eta)
        assert st.convertible(left, right, eta=eta) == same
    expanded = st.Lam(st.App(st.Susp(left, 0, 1, st.Nil()), st.Index(1)))
    assert st.normalize(expanded, eta=True) == st.normalize(left, eta=True)


@pytest.mark.parametrize(
    ("left", "right", "beta", "eta"),
    [
        ("[[?X, 1, 1, (c, 0) :: nil]]", "[[?X, 1, 1, (c, 1) :: nil]]", True, True),
        ("[[?X, 1, 1, (#1, 1) :: nil]]", "?X", True, True),
        ("[[?X, 1, 1, (#2, 1) :: nil]]", "?X", False, False),
        ("[[?X, 0, 1, nil]]", "?X", False, False),
        ("?X", "X", False, False),
        (r"\x y. f x y", "f", False, True),
        (r"\x y. f y x", "f", False, False),
        (r"\x. ?X x", "?X", False, False),
        (r"\x. [[?X, 0, 1, nil]] x", "?X", False, True),
        (r"\x:a. x", r"\x. x", True, True),
        ("nil<a>", "nil<b>", False, False),
        (f"f a {OMEGA}", f"f b ((\\y. y) {OMEGA})", False, False),
    ],
)
def test_conversion(left, right, beta, eta):
    left, right = st.parse(left), st.parse(right)
    assert (st.convertible(left, right), st.convertible(right, left, eta=True)) == (beta, eta)


def test_an_argument_is_evaluated_once_and_only_if_needed():
    text = r"\x. x"
    for _ in range(40):
        text = rf"(\y. y y) ({text})"
    assert st.normalize(st.parse(rf"(\a b. a) ({text}) {OMEGA}"), max_steps=1000) == st.parse(
        r"\x. x"
    )


def test_a_closed_normal_subterm_is_not_copied():
    inner = st.parse(r"\x. g x x")
    assert st.normalize(st.App(st.parse(r"\y. f y"), inner)).arg is inner


@pytest.mark.parametrize(
    "text", [OMEGA, r"(\x. x x x) (\x. x x x)", " ".join([TWO] * 6), r"(\x. x x) (\x y. x x)"]
)
@pytest.mark.parametrize("limit", [{"max_steps": 20_000}, {"max_steps": 10**5, "max_size": 100}])
def test_limits(text, limit):
    with pytest.raises(st.LimitExceeded):
        st.normalize(st.parse(text), **limit)
    assert gc.isenabled()


def test_conversion_that_does_not_end_is_undecided():
    with pytest.raises(st.LimitExceeded):
        st.convertible(st.parse(OMEGA), st.Const("c"), max_steps=1000)


def test_huge_indices_and_levels_cost_nothing():
    assert st.normalize(st.parse(rf"[[\. #{10**30}, 0, {10**20}, nil]]")) == st.Lam(
        st.Index(10**30 + 10**20)
    )
