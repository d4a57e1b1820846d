import pytest
from hypothesis import given

import susptype as st
from susptype.syntax.walk import metas

from helpers import SIGNATURE, typed_terms


def test_grafting_captures_and_instantiation_cannot():
    term = st.parse(r"bind (\x. ?X)")
    assert st.graft(term, {"X": st.parse("f #1")}, SIGNATURE) == st.parse(r"bind (\x. f x)")
    with pytest.raises(st.IllTyped, match="closed"):
        st.instantiate(st.parse(r"bind (\x. X)"), {"X": st.parse("f #1")}, SIGNATURE)
    assert st.instantiate(st.parse("f X"), {"X": st.Const("c")}, SIGNATURE) == st.parse("f c")


def test_a_value_must_have_its_variables_type():
    with pytest.raises(st.IllTyped, match="expected `a -> b`"):
        st.graft(st.parse(r"bind (\x. ?X)"), {"X": st.Index(1)}, SIGNATURE)
    with pytest.raises(st.IllTyped, match="expected `a`, found `b`"):
        st.instantiate(st.parse("f X"), {"X": st.Const("d")}, SIGNATURE)
    with pytest.raises(st.UsageError):
        st.graft(st.parse("f X"), {"X": st.Const("c")}, SIGNATURE)


def test_the_papers_translation():
    term = st.to_graftable(st.parse(r"all (\. or (P #1) Q)"))
    assert str(term) == r"all (\. or ([[?P, 0, 1, nil]] #1) [[?Q, 0, 1, nil]])"
    assert str(st.to_graftable(st.parse("g X ?X"))) == "g ?X' ?X"


@given(typed_terms())
def test_grafting_the_translation_is_instantiating(term):
    values = {meta.name: st.Const("any") for meta in metas(term) if not meta.graftable}
    grafted = st.graft(st.to_graftable(term), values, SIGNATURE)
    assert st.convertible(grafted, st.instantiate(term, values, SIGNATURE))
