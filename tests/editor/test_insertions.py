"""Where a theorem's lemmas are inserted."""

import susptype as st
from susptype.editor.insertions import offers

TEXT = """module m.
type p, q o.
%! theorem first: p ==> p.
%! and second: q
%!   ==> q.

%! by induction on q.
%! theorem third: p ==> p."""


def test_lemmas_go_above_the_group_and_companions_below_the_hint(write):
    lemmas = [
        st.Lemma("a", "%! lemma a: p ==> q.", True),
        st.Lemma("b", "%! and b: q ==> p.", True),
        st.Lemma("c", "%! and c: q ==> q.", False, is_companion=True),
    ]
    theorems = st.load(write("m.mod", TEXT)).judgments().theorems()
    above, below = (2, [lemmas[0].line, lemmas[1].line]), (7, [lemmas[2].line])
    assert list(offers(TEXT.split("\n"), theorems, "second", lemmas)) == [
        ("Insert all the lemmas for second", [above, below]),
        ("Insert the found lemma a: p ==> q.", [above]),
        ("Insert the suggested lemma c: q ==> q.", [below]),
    ]
