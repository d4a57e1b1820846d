"""The laws by which calculi are compared, and the calculi whose rules are rebuilt."""

import pytest

import susptype as st
from susptype.calculi import CALCULI, NoImage, translate
from susptype.laws.enumeration import enumerator

from helpers import DEEP, sampled, slow, thorough

PROPERTIES = ["normal-forms", "beta-simulation", "confluence", "graftable-confluence"]
LACKS = {
    "upsilon": {"graftable-confluence"},
    "s": {"graftable-confluence"},
    "se": set(),
    "sigma": {"graftable-confluence"},
    "original": set(),
    "ws": set(),
    "zeta": {"beta-simulation"},
    "ccl": {"graftable-confluence"},
}
ORIGINAL = CALCULI["original"]


def broken(report):
    return {found.law for found in report.counterexamples}


@pytest.mark.parametrize("name", sampled(LACKS, 5))
def test_each_calculus_has_the_properties_claimed_for_it_and_no_other(name):
    report = st.validate(calculus=name, laws=PROPERTIES, size=4, samples=20)
    assert broken(report) == LACKS[name]
    assert all(report.checks.values())


@pytest.mark.parametrize("name", sampled(["zeta", "ws", "ccl"], 3))
def test_the_default_laws_hold_and_every_rule_fires(name):
    assert st.validate(calculus=name, size=4, samples=20)


@thorough
def test_the_search_finds_the_two_rules_of_the_original_that_lose_types():
    report = st.validate(calculus="original", laws=["meaning", "subject-reduction"], size=3)
    assert {(found.law, found.rule) for found in report.counterexamples} == {
        ("subject-reduction", "m9"),
        ("subject-reduction", "m10"),
    }


@pytest.mark.parametrize(
    ("name", "rule", "law"),
    [
        ("ws", "c2", "graftable-confluence"),
        slow("ws", "b2", "normal-forms"),
        slow("ws", "n3", "beta-simulation"),
        ("zeta", "MarkApp", "normal-forms"),
        slow("ccl", "NullER", "confluence"),
        slow("original", "m8", "confluence"),
    ],
)
def test_a_missing_rule_is_noticed(name, rule, law):
    rules = st.RuleSet(other for other in CALCULI[name].rules if other.name != rule)
    assert broken(st.validate(rules, calculus=name, laws=[law], size=5, first=True)) == {law}


def test_ws_needs_c1_where_a_substitution_falls_into_a_label():
    ws = CALCULI["ws"]
    asked = {
        "calculus": ws,
        "laws": ["graftable-confluence"],
        "term": ws.parse(r"[0/a, 0]((<1>(\. ?X)) b)"),
    }
    assert not broken(st.validate(**asked))
    assert broken(st.validate(st.RuleSet(r for r in ws.rules if r.name != "c1"), **asked))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("zeta", r"(\. 1) @ a", "head of a marked application"),
        ("zeta", "?X @ a", "head of a marked application"),
        ("original", "[[a, 2, 0, (b, 0) :: nil]]", "length 1"),
        ("original", "[[a, 1, 0, @0 :: nil]]", "has index 1"),
        ("original", "@0 :: @1 :: nil", "index 1 stands before one of index 2"),
    ],
)
def test_ill_formed_expressions_are_refused(name, text, words):
    with pytest.raises(st.IllFormed, match=words):
        CALCULI[name].parse(text)


def test_a_marked_application_is_typed_as_an_application():
    zeta = CALCULI["zeta"]
    assert str(st.infer(zeta.parse(r"\f x. f @ x @ x")).result) == "(A -> A -> B) -> A -> B"
    with pytest.raises(st.IllTyped, match="contain itself"):
        st.infer(zeta.parse(r"\x. x @ x"))


def test_an_environment_of_the_original_is_read_at_a_level():
    env = ORIGINAL.parse("@1 :: (#1, 0) :: nil")
    assert [st.infer(env, level=n).derivation.level for n in (None, 4)] == [2, 4]
    with pytest.raises(st.IllFormed, match="below level 2"):
        st.infer(env, level=1)
    with pytest.raises(st.IllTyped, match="needs level 1, but is read at level 0"):
        st.infer(ORIGINAL.parse("[[a, 0, 0, {{nil, 1, 0, nil}}]]"))


def test_a_long_environment_of_the_original_needs_no_recursion():
    term = ORIGINAL.parse(f"[[#2, {DEEP}, 1, {'@0 :: ' * DEEP}nil]]")
    assert str(st.infer(term).result) == "A"
    assert translate(term, "original", "susp").env.length == DEEP


def test_labels_and_substitutions_of_ws_come_back_from_suspensions():
    ws = CALCULI["ws"]
    term = ws.parse("[2/[0/a, 1]<2>1, 3]<0>?X")
    assert translate(translate(term, ws, "susp"), "susp", ws) == term
    with pytest.raises(NoImage, match="one term at a time"):
        translate(st.parse("[[#1, 2, 0, (a, 0) :: (b, 0) :: nil]]"), "susp", ws)


@pytest.mark.parametrize("law", ["normal-forms", "beta-simulation", "confluence"])
def test_a_rule_that_loops_leaves_the_law_undecided(law):
    ws = CALCULI["ws"]
    loop = st.Rule("Const", lambda n: n if ws.rules["Const"].function(n) else None, kind="read")
    report = st.validate([loop], calculus=ws, laws=[law], term=ws.parse(r"(\. c) c"))
    assert report.laws == {law: "undecided"}
    assert "may loop" in report.doubts[0]


def test_a_redex_that_no_rule_contracts_is_not_simulated():
    rules = CALCULI["ws"].rules.without("beta")
    report = st.validate(rules, calculus="ws", laws=["beta-simulation"], size=4, samples=0)
    assert broken(report) == {"beta-simulation"}


@pytest.mark.parametrize("name", CALCULI)
def test_a_calculus_shows_any_constant_so_that_it_reads_back(name):
    term = st.parse('f 3 -1 "s" box null nil lift id')
    assert CALCULI[name].parse(CALCULI[name].show(term)) == term


def test_the_original_types_a_revised_term_as_the_revised_calculus_does():
    def typing(term):
        try:
            found = st.infer(term)
        except st.IllTyped:
            return None
        return str(found.derivation.context), str(found.result)

    source = enumerator(CALCULI["susp"], (st.Index(1), st.Index(2)))
    terms = [term for size in range(3, 8) for term in source.table(0, size)]
    assert len(terms) > 2000
    for term in terms:
        assert typing(translate(term, "susp", "original")) == typing(term), term
