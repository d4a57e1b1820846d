"""`validate` on an object language's rewrite rules."""

import shlex
from itertools import product
from random import Random

import pytest

import susptype as st

BASE = """kind a type.  type b, c, d a.  type f, h a -> a.  type g a -> a -> a.
type lam (a -> a) -> a.  type p A -> a.  kind other type.  type e other.
"""
QUICK = {"size": 5, "samples": 0}


@pytest.fixture
def language(write):
    def language(*rules):
        text = "".join(f"rule n{number}: {rule}.\n" for number, rule in enumerate(rules))
        return write("x.susp", BASE + text)

    return language


def confluence(path):
    module = st.load(path)
    return st.validate(rewrite_rules=module.rules, laws=["confluence"], **QUICK)


@pytest.mark.parametrize(
    ("rules", "term"),
    [
        (["b --> c", "b --> d"], "b"),
        (["g X c --> b", "g c Y --> d"], "g c c"),
        (["f (f X) --> b"], "f (f (f X))"),
        (["g X X --> b", "g c Y --> d"], "g c c"),
        (["g c --> f", "g X Y --> X"], "g c Y"),
        ([r"lam (\x. f (F x)) --> b", "f (h X) --> X"], r"lam (\x. f (h (X x)))"),
        (["lam f --> b", "f X --> X"], r"lam (\x. f x)"),
        (["p X --> b", "p e --> c"], "p e"),
    ],
)
def test_a_critical_pair_with_two_normal_forms_is_a_counterexample(language, rules, term):
    report = confluence(language(*rules))
    [found] = report.counterexamples
    assert (report.laws["confluence"], found.term) == ("fails", st.parse(term))


@pytest.mark.parametrize(
    ("rules", "pairs"),
    [
        (["g X c --> X", "g c Y --> Y"], 1),
        (["g (g X Y) Z --> g X (g Y Z)"], 1),
        ([r"lam (\x. g X x) --> X", r"lam (\x. g x x) --> c"], 0),
        (["p (f X) --> b", "p e --> c"], 0),
        (["b --> f b", "b --> f (f b)"], 1),
    ],
)
def test_pairs_that_meet_pass_with_a_note_on_what_that_shows(language, rules, pairs):
    report = confluence(language(*rules))
    assert report.laws["confluence"] == "holds"
    assert f"have {pairs} critical pair" in report.left_out[0]


def test_a_pair_that_neither_ends_nor_meets_is_undecided(language):
    report = confluence(language("b --> c", "b --> d", "c --> f c", "d --> h d"))
    assert (report.laws["confluence"], report.counterexamples) == ("undecided", [])


def test_the_command_says_what_was_left_out_and_replays(cli, language):
    flags = ["--sig", language("f X --> b", "f c --> d"), "--size", 4, "--samples", 5, "--json"]
    report = cli("validate", *flags).json
    assert report["laws"]["confluence"] == report["laws"]["full-confluence"] == "fails"
    assert report["typed"]["n0"] > 1 and "meaning" in report["left_out"][1]
    [found] = report["counterexamples"]
    assert cli(*shlex.split(found["replay"])[1:], "--json").json["counterexamples"] == [found]
    assert "left out" in cli("validate", *flags, "--calculus", "s").json["left_out"][0]


def test_a_rule_from_python_that_changes_types_is_refuted(language):
    signature = st.load(language()).signature
    rule = st.RewriteRule("r", st.parse("p X"), st.Meta("X"), signature)
    report = st.validate(rewrite_rules=[rule], laws=["subject-reduction"], **QUICK)
    assert [(found.rule, str(found.term)) for found in report.counterexamples] == [("r", "p X")]


def test_a_rule_of_the_calculus_is_checked_at_every_overload(write):
    signature = st.load(write("m.mod", "module m. type half int -> int.")).signature
    rule = st.Rule("half", lambda node: st.Const("half") if node == st.Const("~") else None)
    [found] = st.validate([rule], signature, term=st.Const("~")).counterexamples[:1]
    assert (found.left_type, found.right_type) == ("real -> real", "int -> int")


def test_where_the_pairs_meet_no_small_term_has_two_normal_forms(language):
    random, verdicts = Random(0), []
    lefts = ["f c", "f (f X)", "g X c", "g (f X) Y", "g X X", "f (g X Y)", "g c X", "h (f X)"]
    small = ["c", "b", "(f c)", "(f (f c))", "(g c c)", "(g (f c) b)", "(f (f b))", "(f b)"]
    terms = [f"{head} {x}" for head in "fh" for x in small]
    terms += [f"g {x} {y}" for x, y in product(small, repeat=2)]
    for _ in range(25):
        chosen = random.sample(lefts, 2)
        path = language(*(f"{x} --> {random.choice('cX' if 'X' in x else 'bc')}" for x in chosen))
        rules = st.load(path).rules
        steps = st.RuleSet(rule.as_rule() for rule in rules)
        report = st.validate(rewrite_rules=rules, laws=["confluence"], size=0, samples=0)
        verdicts.append(not report.counterexamples)
        for term in map(st.parse, terms) if verdicts[-1] else ():
            assert len({st.rewrite(s.result, rules) for s in st.successors(term, steps)}) <= 1
    assert verdicts.count(True) > 4 and verdicts.count(False) > 4
