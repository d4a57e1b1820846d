import json

import pytest

from helpers import EXAMPLES


@pytest.fixture
def check(cli):
    def check(term, *steps, **fields):
        steps = [step if isinstance(step, dict) else {"term": step} for step in steps]
        trace = {"format": "susptype-trace", "version": 1, "term": term, "steps": steps} | fields
        return cli("validate", "--trace", "-", stdin=json.dumps(trace))

    return check


@pytest.mark.parametrize(
    ("flags", "check_flags"),
    [
        ([r"(\f x. f (f x)) (\y. ?X)", "--strategy", "random"], []),
        ([r"(\x y. x) a b", "--derived"], []),
        (["{{(#1, 1) :: nil, 1, 1, (a, 0) :: nil}}"], []),
        ([r"(\. \. 2) 1", "--calculus", "sigma"], []),
        (["twice (app id) k", "--sig", "examples/lambda.susp"], []),
        (["app swap (pair zero star)", "--sig", "examples/stlc.susp"], ["--sig", "examples/stlc.susp"]),
        ([r"(\x. x) ('+' '1' '2')", "--sig", "examples/stlc.sig"], []),
        ([r"(\x. x) union", "--sig", "examples/sets.p"], []),
        ([r"(\x. x x) (\x. x x)", "--untyped", "--max-steps", 20], []),
    ],
)  # fmt: skip
def test_our_own_traces_pass(cli, flags, check_flags):
    trace = cli("trace", "--json", *flags).out
    result = cli("validate", "--trace", "-", "--json", *check_flags, stdin=trace)
    assert (result.status, result.json["steps"]) == (0, len(json.loads(trace)["steps"]))
    assert result.json["steps"] > 0


def test_the_stored_trace_of_version_1_opens(cli):
    assert cli("validate", "--trace", EXAMPLES / "trace.json").out.startswith("5 steps")


def test_a_step_with_no_rule_may_be_any_conversion(check):
    assert check(r"(\x. f x x) a", "f a a").status == 0


@pytest.mark.parametrize(
    ("term", "step", "status", "words"),
    [
        ("[[#1, 0, 1, nil]]", "#1", 1, "subject reduction"),
        (r"(\x y. f x (f y x)) a b", "f a (f a a)", 1, "changes what the term means"),
        ("[[#1, 0, 1, nil]]", "[[#1, 1, 1, nil]]", 1, "length 0"),
        ("[[#1, 0, 1, nil]]", {"term": "#2", "rule": "r3"}, 1, "not an instance of r3"),
        (r"(\x. x) a", {"term": "a", "rule": "beta_s"}, 1, "beta_s gives"),
        ("[[#1, 0, 1, nil]]", {"term": "#2", "rule": "r2", "position": [0]}, 1, "does not apply at term"),
        ("[[#1, 0, 1, nil]]", {"term": "#2", "rule": "r2", "position": [7]}, 1, "no position"),
        ("[[#1, 0, 1, nil]]", {"term": "#2", "rule": "theirs"}, 3, "no rule `theirs`"),
        ("[[#1, 0, 1, nil]]", {"term": 2}, 1, "must be a JSON string"),
    ],
)  # fmt: skip
def test_a_faulty_step_is_named(check, term, step, status, words):
    result = check(term, step)
    assert result.status == status and "step 1" in result.err and words in result.err


def test_the_header_is_checked_too(check, cli):
    assert check("c", version=2).status == 3
    assert check(r"\x. x", type="a -> b").status == 1
    assert check("c", result="d").status == 1
    assert check(r"(\x. x x) (\x. x x)", "c", typed=False).status == 3
    for text in ("{", "[]", "[" * 100_000, '{"format": "susptype-trace", "version": 1}'):
        assert cli("validate", "--trace", "-", stdin=text).status == 1
