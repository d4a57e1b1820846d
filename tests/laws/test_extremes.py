"""The search finds rules that go wrong only at large, long or annotated expressions."""

import pytest

import susptype as st
from susptype import App, Cons, Const, Index, Lam, Nil, Susp
from susptype.calculi import CALCULI
from susptype.laws.extreme_shard import Extreme
from susptype.laws.shards import Setting, run_shard

from helpers import SIGNATURE

THRESHOLD = 77


def renumbering(wrong):
    def rule(node):
        match node:
            case Susp(Index(i), 0, nl, Nil()):
                return Index(i + nl + wrong(i, nl))

    return rule


def past_a_long_environment(node):
    match node:
        case Susp(Index(i), ol, nl, _) if i > ol:
            return Index(i - min(ol, 40) + nl)


def beta3(node, swapped=False):
    match node:
        case App(App(App(Lam(Lam(Lam(body))), a), b), c):
            a, b = (b, a) if swapped else (a, b)
            return Susp(body, 3, 0, Cons(c, 0, Cons(b, 0, Cons(a, 0, Nil()))))


def swapped_annotations(node):
    match node:
        case Lam(Lam(body, y, b), x, a) if a and b:
            return Lam(Lam(body, y, a), x, b)


def by_name(node):
    match node:
        case App(Lam(body, "secret"), _):
            return body


def erase(node):
    match node:
        case Lam(body, name, annotation) if annotation:
            return Lam(body, name)
        case Const(name) if node.type_args:
            return Const(name)


def search(function):
    rules = st.RuleSet([st.Rule("mine", function)])
    setting = Setting(
        CALCULI["susp"], rules, SIGNATURE, ("subject-reduction", "meaning"), False, True, False
    )
    for batch in range(10):
        yield run_shard(setting, Extreme(f"0 {20 * batch}", 20))


@pytest.mark.parametrize(
    "function",
    [
        renumbering(lambda i, nl: nl >= 10),
        renumbering(lambda i, nl: i >> 4 >> 4 > 0),
        renumbering(lambda i, nl: nl.bit_length() > 31),
        renumbering(lambda i, nl: nl == THRESHOLD),
        past_a_long_environment,
        lambda node: beta3(node, swapped=True),
        swapped_annotations,
        by_name,
    ],
)
def test_a_rule_that_is_wrong_only_far_out_is_caught(function):
    assert any(tally.findings for tally in search(function))


@pytest.mark.parametrize("function", [beta3, erase])
def test_a_right_rule_fires_on_typed_terms_and_passes(function):
    tally = next(search(function))
    assert tally.typed["mine"] > 0 and tally.findings == []


def test_a_large_counterexample_is_shrunk_to_its_threshold():
    rule = st.Rule("r2", renumbering(lambda i, nl: nl >= 2**31))
    [found] = st.validate([rule], laws=["meaning"], size=1, samples=20).counterexamples
    assert found.term == st.parse(f"[[#1, 0, {2**31}, nil]]")


def test_a_rule_for_eta_is_held_to_the_meaning_up_to_eta():
    def eta(node):
        match node:
            case Lam(App(Susp(t, 0, 1, Nil()), Index(1))):
                return t

    term = st.parse(r"\. [[f, 0, 1, nil]] #1")
    report = st.validate([st.Rule("eta", eta, kind="eta")], term=term)
    assert report and "tested, not proved" in str(report)
    assert st.validate([st.Rule("eta", eta, kind="beta")], term=term).counterexamples
