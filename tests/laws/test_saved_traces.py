import json
from random import Random

import pytest

from susptype.calculi import CALCULI
from susptype.calculi.sigma import to_sigma
from susptype.laws.generation import Generator
from susptype.reduce.strategies import STRATEGIES

from helpers import EXAMPLES, SIGNATURE, sampled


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


@pytest.mark.parametrize(
    ("term", "step", "status"),
    [
        (r"g ((\x. x) a) b", {"term": "g a b", "position": [0, 1]}, 0),
        (r"g ((\x. x) a) b", {"term": "g a b", "position": [0]}, 0),
        (r"g ((\x. x) a) b", {"term": "g a b", "position": [1]}, 1),
        (r"g ((\x. x) a) b", {"term": "g a b", "position": [5]}, 1),
        (r"g ((\x. x) a) b", {"term": "g a b", "position": [1], "rule": "theirs"}, 1),
        (r"(\x. g a b) a", {"term": r"(\x. g a b) b", "position": [1]}, 1),
        ("g (g a)", {"term": "g a", "rule": "theirs"}, 3),
        ("g (g a)", {"term": "g", "rule": "theirs"}, 1),
    ],
)
def test_a_position_counts_without_a_rule_and_an_unknown_rule_is_undecided(
    check, term, step, status
):
    assert check(term, step).status == status


def test_the_context_that_an_environment_gives_is_checked(check):
    assert check("(#1, 0) :: nil", context=["a"], type="[a, a]").status == 0
    assert check("(#1, 0) :: nil", context=["a"], type="[b, a]").status == 1


LANGUAGE = r"""
import "poly.p".  kind tm type.  kind list type -> type.
type nil list A.  type id, o, lift tm.  type g tm -> tm.
def same : A -> A = \x:A. x.  def first = \(x:A) (y:tm). x.  def none = nil<tm>.  def both = same<tm>.
rule lookup: g id --> o.  rule r1: g o --> lift.
"""
POLYMORPHIC = """thf(t,type,twice: !>[A:$tType,B:$tType]: ((A > A) > A > A)).
thf(d,definition,twice = ^[A:$tType,B:$tType,F: A > A,X: A]: (F @ (F @ X)))."""
TERMS = [
    "same<tm> (g id)", "first<list tm> none (both o)", r"(\x:A. same<A> x) X", "twice<tm, tm> g id",
    r"twice<A, B> (\y:A. y)", r"(\x. x) nil", "g (g id)", r"(\x. x) id", r"(\x y. x) lift o",
]  # fmt: skip


def own_traces(language):
    """The flags of `trace`, and those that `validate` needs too, for many kinds of trace."""
    random = Random(0)
    generator = Generator(random, SIGNATURE)
    for text in TERMS:
        for flags in ([], ["--derived"], ["--untyped"]):
            yield [text, *flags], ["--sig", language]
        for name in CALCULI:
            yield [text.replace("id", "'id'"), "--calculus", name], ["--sig", language]
    for text in ("{{nil, 1, 0, nil}}", "{{nil, 0, 0, nil}}", "[[nil, 0, 0, nil]]"):
        yield [text, "--untyped"], []
        yield [text], []
    yield ["id o id", "--calculus", "sigma"], []
    for number in range(60):
        node, name = generator.aimed(), random.choice(["susp", "susp", "sigma"])
        node = to_sigma(node, getattr(node, "level", 0)) if name == "sigma" else node
        flags = ["--strategy", random.choice(STRATEGIES), "--max-steps", 8, "--calculus", name]
        yield [node, *flags, "--untyped", *["--named"] * (number % 2)], []


def test_every_trace_that_we_write_validates(cli, write):
    write("poly.p", POLYMORPHIC)
    for flags, shared in sampled(own_traces(write("language.susp", LANGUAGE)), 5):
        trace = cli("trace", "--json", *flags, *shared)
        assert trace.status in (0, 3), (flags, trace.out)
        result = cli("validate", "--trace", "-", *shared, stdin=trace.out)
        assert result.status == 0, (flags, result.err)
        # A trace holds its signature, but not the rewrite rules.
        rewrites = {"lookup", "rule lookup", "rule r1"} & {s["rule"] for s in trace.json["steps"]}
        alone = cli("validate", "--trace", "-", stdin=trace.out)
        assert alone.status in ((0, 3) if rewrites else (0,)), (flags, alone.err)


def test_a_malformed_trace_gives_no_traceback(cli):
    trace = cli("trace", "--json", "--sig", "examples/stlc.sig", r"(\x. x) ('+' '1' '2')").json
    trace["signature"] |= {
        "definitions": {},
        "overloads": {"+": ["int"]},
        "parameters": {"+": ["A"]},
    }
    trace["signature"]["constants"] = {"+": "A -> A -> A"}
    junk = [None, -1, 1.5, "", "Z", "+", "list A", [], [[]], ["Z"], ["A", "A"], [-1], {}, {"+": ["Z"]}, {"+": "X"}, {"q": []}, {"q": -1}]  # fmt: skip
    statuses = set()
    for fields in (trace, trace["signature"], trace["steps"][0], trace["signature"]["overloads"]):
        for name, right in list(fields.items()):
            for fields[name] in junk:
                statuses.add(cli("validate", "--trace", "-", stdin=json.dumps(trace)).status)
            fields[name] = right
    assert statuses == {0, 1, 3}


@pytest.mark.parametrize(
    ("unfolded", "status"), [(r"\x. x", 0), (r"\x:a. x", 0), (r"\x:b. x", 1), (r"\x. c", 1)]
)
def test_an_annotated_polymorphic_definition_unfolds_at_its_instance(check, unfolded, status):
    signature = {
        "kinds": {"a": 0, "b": 0},
        "constants": {"id": "A -> A", "c": "a"},
        "definitions": {"id": r"\x:A. x"},
    }
    step = {"rule": "def", "term": f"({unfolded}) c"}
    assert check("id c", step, signature=signature).status == status
