import shlex
from concurrent.futures import ThreadPoolExecutor

import pytest

import susptype as st
from susptype.calculi import CALCULI
from susptype.laws.enumeration import TERMS, enumerator
from susptype.syntax.walk import nodes

from helpers import EXAMPLES, sampled, slow, thorough
from mutants import HARMLESS, SLIPS, mutant

QUICK = {"size": 5, "samples": 20}


def test_the_enumerator_counts():
    source = enumerator(CALCULI["susp"], (st.Const("c"), st.Index(1), st.Index(2)))
    sizes = [
        [t for shard in source.shards(TERMS, n) for s in shard for t in source.stream(s)]
        for n in range(1, 10)
    ]
    assert [len(set(terms)) for terms in sizes] == list(map(len, sizes))
    assert list(map(len, sizes)) == [3, 3, 21, 48, 318, 1002, 6174, 23388, 136650]


@thorough
def test_the_default_run_holds_and_exercises_everything():
    report = st.validate()
    report.require()
    assert set(report.laws.values()) == {"holds"} and min(report.checks.values()) > 100
    assert len(report.typed) == 14 and min(report.typed.values()) > 200


@pytest.mark.parametrize("slip", sampled(SLIPS, 8), ids=lambda slip: " ".join(slip))
def test_every_mutant_is_caught_on_a_small_term(slip):
    report = st.validate([mutant(*slip)], first=True)
    assert report.status == 1
    found = report.counterexamples[0]
    assert found.rule == slip[0] and found.term.size <= 9
    assert st.validate([mutant(*slip)], term=found.term, laws=[found.law]).status == 1


@pytest.mark.parametrize("slip", sampled(HARMLESS[::-1], 3), ids=lambda slip: slip[0])
def test_a_harmless_slip_passes(slip):
    assert st.validate([mutant(*slip[:3])], **QUICK)


@thorough
def test_the_derived_rules_pass():
    assert st.validate(st.DERIVED_RULES, size=6, samples=60)


@thorough
def test_a_fault_that_needs_long_environments_is_found_and_shrunk():
    rare = mutant("m5", "m.nl - 1, m.ol - 1", "m.nl - 1 + (m.ol > 3 and m.nl < m.ol), m.ol - 1")
    [found] = st.validate([rare], first=True).counterexamples
    assert found.term.ol == 4 and found.term.size == 13


def test_the_laws_as_printed_fail_where_the_paper_is_wrong():
    found = {c.law: c for c in st.validate(as_printed=True, samples=0).counterexamples}
    assert set(found) == {
        "termination",
        "similarity",
        "full-confluence",
        "indices",
        "look-up",
        "round-trip",
    }
    assert found["termination"].rule == "r6"
    assert str(found["round-trip"].term) == "[[#1, 0, 0, nil]]"


@pytest.mark.parametrize(
    ("calculus", "wrong"),
    [
        ("upsilon", {"RVar", "FVarLift"}),
        ("s", {"sigma-destruction"}),
        slow("se", {"sigma-destruction"}),
        slow("sigma", {"Map"}),
    ],
)
def test_the_other_calculi(calculus, wrong):
    size = 4 if calculus in ("s", "se") else 5
    st.validate(calculus=calculus, size=size, samples=10).require()
    report = st.validate(
        calculus=calculus, size=size, samples=0, as_printed=True, laws=["simulation"]
    )
    assert {found.rule for found in report.counterexamples} == wrong


def test_a_wrong_rule_of_another_calculus_is_caught():
    wrong = st.Rule(
        "VarShift", lambda t: t.term if str(t).endswith("[^]") and t.size == 3 else None
    )
    report = st.validate([wrong], calculus="upsilon", first=True)
    assert report.counterexamples[0].law == "subject-reduction"


def test_a_rule_that_never_fires_leaves_it_undecided():
    report = st.validate([st.Rule("idle", lambda node: None)], **QUICK)
    assert (report.status, report.doubts, bool(report)) == (3, ["the rule idle never fired"], False)
    with pytest.raises(st.Undecided):
        report.require()


def test_a_rule_that_raises_is_a_finding_under_any_law():
    report = st.validate(
        [st.Rule("rash", lambda node: node.env and None)], laws=["meaning"], **QUICK
    )
    [found] = report.counterexamples
    assert (found.rule, found.term.size) == ("rash", 1) and "AttributeError" in found.message


def split(node):
    """Sound and terminating, though the measure rises."""
    if (
        isinstance(node, st.Susp)
        and node.term == st.Index(1)
        and node.env == st.Nil()
        and node.nl == 2
    ):
        return st.parse("[[#2, 0, 1, nil]]")


def pad(node):
    if isinstance(node, st.Susp):
        return st.Susp(node.term, node.ol, node.nl, st.Merge(node.env, node.env.level, 0, st.Nil()))


def test_a_rule_that_is_not_shown_to_terminate_fails_nothing():
    report = st.validate([st.Rule("split", split)], **QUICK)
    assert report and [(r.rule, r.message) for r in report.remarks] == [
        ("split", "is not shown to terminate")
    ]


@pytest.mark.parametrize("function", [pad, lambda n: n if isinstance(n, st.Susp) else None])
def test_a_rule_that_loops_is_caught(function):
    [found] = st.validate([st.Rule("again", function)], **QUICK).counterexamples
    assert (found.law, found.rule) == ("termination", "again")


def test_a_rule_that_contracts_under_a_suspension_is_no_false_alarm():
    def eager(node):
        match node:
            case st.Susp(st.App(st.Lam(body), arg), ol, nl, env):
                return st.Susp(body, ol + 1, nl, st.Cons(st.Susp(arg, ol, nl, env), nl, env))

    assert st.validate([st.Rule("eager", eager)], size=6, samples=20)


def test_a_users_signature_is_searched():
    def swap(node):
        match node:
            case st.App(st.Const("fst"), st.App(st.App(st.Const("pair"), _), second)):
                return second

    signature = st.load(EXAMPLES / "stlc.susp").signature
    report = st.validate([st.Rule("swap", swap)], signature, laws=["subject-reduction"], size=3)
    [found] = report.counterexamples
    assert st.Const("pair") in nodes(found.term) and found.term.size == 7


def test_the_result_is_the_same_for_any_executor(cli):
    arguments = (
        "validate",
        "--rules",
        "examples/rules/collapse_wrong.py",
        "--size",
        6,
        "--samples",
        40,
        "--json",
    )
    assert cli(*arguments) == cli(*arguments, "--jobs", 3)
    with ThreadPoolExecutor(2) as threads:
        assert vars(st.validate(executor=threads, **QUICK)) == vars(st.validate(**QUICK))
    with pytest.raises(st.UsageError, match="top level"):
        st.validate([st.Rule("local", lambda node: None)], jobs=2)


def test_the_printed_command_replays_a_counterexample(cli):
    first = cli("validate", "--rules", "examples/rules/collapse_wrong.py", "--first", "--json")
    found = first.json["counterexamples"][0]
    assert (first.status, found["left_type"], found["right_type"]) == (1, "A", "B")
    again = cli(*shlex.split(found["replay"])[1:], "--json")
    assert again.json["counterexamples"] == [found]
