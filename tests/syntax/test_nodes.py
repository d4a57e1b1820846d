import copy
import pickle

import pytest
from hypothesis import given

import susptype as st
from susptype import App, Cons, Const, Index, Lam, Merge, Meta, Nil, Susp

from helpers import DEEP, THOROUGH, any_terms

C = Const("c")
ONE = Cons(C, 1, Nil())
#: Even the lesser is three times Python's recursion limit.
DEPTH = DEEP if THOROUGH else 3000


@pytest.mark.parametrize(
    "build",
    [
        lambda: Index(0),
        lambda: Susp(C, 1, 0, Nil()),
        lambda: Susp(C, 1, 0, ONE),
        lambda: Susp(C, 0, -1, Nil()),
        lambda: Cons(C, 0, ONE),
        lambda: Cons(C, -1, Nil()),
        lambda: Merge(ONE, 0, 0, Nil()),
        lambda: Merge(Nil(), 0, 0, ONE),
    ],
)
def test_an_ill_formed_node_cannot_be_built(build):
    with pytest.raises(st.IllFormed):
        build()


@pytest.mark.parametrize(
    "build",
    [
        lambda: App(C, Nil()),
        lambda: Lam("x"),
        lambda: Index(1.0),
        lambda: Susp(C, 0, 0, C),
        lambda: Const(1),
    ],
)
def test_a_node_of_the_wrong_sort_is_a_type_error(build):
    with pytest.raises(TypeError):
        build()


def test_length_and_level():
    two = Cons(C, 3, ONE)
    assert [(e.length, e.level) for e in (Nil(), two)] == [(0, 0), (2, 3)]
    assert [(m.length, m.level) for m in (Merge(ONE, 1, 2, two), Merge(ONE, 5, 2, two))] == [
        (2, 3),
        (1, 6),
    ]


def test_nodes_are_immutable():
    for node, field in [
        (App(C, C), "fun"),
        (Lam(C), "name"),
        (ONE, "level"),
        (C, "size"),
        (C, "new"),
    ]:
        with pytest.raises(AttributeError):
            setattr(node, field, 0)


def test_equality_ignores_names_and_nothing_else():
    assert Lam(Index(1), "x") == Lam(Index(1), name="y")
    assert hash(Lam(Index(1), "x")) == hash(Lam(Index(1)))
    others = [r"\x:a. x", r"\x:b. x", r"\x. x", "X", "?X", "'X'", "c", "c<a>", "[[c, 0, 1, nil]]"]
    assert len({st.parse(text) for text in others}) == len(others)
    assert Const("c") != "c"


def test_match_takes_the_fields_in_order():
    match st.parse(r"[[(\x. X) #2, 1, 1, {{(c, 0) :: nil, 1, 0, nil}}]]"):
        case Susp(
            App(Lam(Meta(x)), Index(i)), ol, nl, Merge(Cons(Const(c), n, Nil()), m, k, Nil())
        ):
            assert (x, i, ol, nl, c, n, m, k) == ("X", 2, 1, 1, "c", 0, 1, 0)
        case _:
            pytest.fail("no match")


@given(any_terms)
def test_pickle_copy_and_repr_give_the_same_term(term):
    for twin in (
        pickle.loads(pickle.dumps(term)),
        copy.deepcopy(term),
        eval(repr(term), vars(st) | {n: getattr(st, n) for n in st.__all__}),
    ):
        assert twin == term and hash(twin) == hash(term) and str(twin) == str(term)


def test_shared_terms_are_compared_and_pickled_as_graphs():
    left = right = C
    for _ in range(200):
        left, right = App(left, left), App(right, right)
    assert left == right == pickle.loads(pickle.dumps(left))
    with pytest.raises(st.LimitExceeded):
        str(left)


@pytest.mark.parametrize(
    "text",
    [
        "f (" * DEPTH + "x" + ")" * DEPTH,
        "f" + " x" * DEPTH,
        r"\x. " * DEPTH + "x",
        "[[" * DEPTH + "c" + ", 0, 0, nil]]" * DEPTH,
        f"[[#{DEPTH}, {DEPTH}, 0, " + "(c, 0) :: " * DEPTH + "nil]]",
        "[[c, 0, 0, " + "{{nil, 0, 0, " * DEPTH + "nil" + "}}" * DEPTH + "]]",
        r"\x:" + "a -> " * DEPTH + "a. x",
    ],
    ids=["arguments", "functions", "binders", "suspensions", "entries", "merges", "types"],
)
def test_nothing_recurses_on_depth(text):
    term = st.parse(text)
    assert st.parse(str(term)) == pickle.loads(pickle.dumps(term)) == term
    normal = st.normalize(term)
    reduction = st.steps(term, max_steps=3)
    assert reduction.typing.admits(normal)
    for _ in zip(range(3), reduction, strict=False):
        pass
    assert st.convertible(reduction.current, normal, eta=True)
