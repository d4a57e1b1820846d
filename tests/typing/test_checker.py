"""The trusted checker refuses every derivation that is wrong in one place."""

import pytest
from hypothesis import given, settings

import susptype as st
from susptype import Derivation
from susptype.calculi import CALCULI
from susptype.syntax.context import EMPTY

from helpers import SIGNATURE, typed_terms

ODD = st.TypeCon("odd")


def forgeries(d):
    """`d` with one judgment changed, each in one respect."""

    def other(**changes):
        fields = {
            name: getattr(d, name) for name in ("context", "subject", "level", "result", "premises")
        }
        return Derivation(**fields | changes)

    if isinstance(d.result, st.Context):
        yield other(result=d.result.push(ODD))
        yield other(level=d.level + 1)
    else:
        yield other(result=ODD)
    yield other(context=d.context.push(ODD))
    yield other(subject=st.Const("unknown"))
    if d.premises:
        yield other(premises=d.premises[:-1])
    for slot, premise in enumerate(d.premises):
        for forged in forgeries(premise):
            yield other(premises=(*d.premises[:slot], forged, *d.premises[slot + 1 :]))


def assert_forgeries_fail(term):
    # Under an application, the conclusion is a premise too, and so is pinned down.
    typing = st.infer(st.App(st.Const("any"), term), SIGNATURE)
    root = typing.derivation
    st.verify(root, SIGNATURE, typing.assumptions)
    for forged in forgeries(root.premises[1]):
        whole = Derivation(root.context, root.subject, 0, root.result, (root.premises[0], forged))
        with pytest.raises(st.InvalidDerivation):
            st.verify(whole, SIGNATURE, typing.assumptions)


@settings(max_examples=40)
@given(typed_terms(12))
def test_no_forgery_passes(term):
    assert_forgeries_fail(term)


@pytest.mark.parametrize(
    ("calculus", "text"),
    [("upsilon", "2[lift(1/)][^]"), ("sigma", "1[(2 . id) o ^]"), ("s", "(phi^2_1 2) sigma^2 1")],
)
def test_no_forgery_passes_in_another_calculus(calculus, text):
    assert_forgeries_fail(CALCULI[calculus].parse(text))


@pytest.mark.parametrize(
    ("term", "type_"),
    [
        ("c", "b"),
        ("cons", "a -> list b -> list a"),
        ("empty<a>", "list b"),
        ("X", "a"),
        ("?X", "a"),
        ("#1", "a"),
    ],
)
def test_a_leaf_needs_its_warrant(term, type_):
    with pytest.raises(st.InvalidDerivation):
        st.verify(Derivation(EMPTY, st.parse(term), 0, st.parse_type(type_), ()), SIGNATURE)
