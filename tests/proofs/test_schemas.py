"""Schemas: how they read, the rules that they state, and the prover's verdicts on them."""

import pickle
import shlex
from collections import Counter
from random import Random

import pytest
import z3

import susptype as st
from susptype.calculi import CALCULI
from susptype.laws.enumeration import enumerator
from susptype.laws.extremes import NUMBERS, WideGenerator, stretched
from susptype.proofs.rules.solver import Solver
from susptype.syntax.walk import nodes

from helpers import FIGURE_1, SHARED, SIGNATURE, cvc5_answers, needs, needs_shared, thorough
from schema_mutants import judge

FUNCTIONS = st.RULES.with_rules(st.DERIVED_RULES)
SCHEMAS = {schema.name: schema.as_rule() for schema in st.load(FIGURE_1).schemas}


def verdict(write, text):
    [result] = st.prove(write("s.susp", f"schema s: {text}."))
    return result


def test_figure_1_and_the_derived_rules_are_proved():
    assert set(SCHEMAS) == {rule.name for rule in FUNCTIONS} - {"lookup"}
    assert st.prove().summary() == st.prove(FIGURE_1).summary() == "16 proved"


def test_each_schema_is_the_function_that_runs():
    source = enumerator(CALCULI["susp"], (st.Const("c"), st.Index(1), st.Index(2), st.Meta("X")))
    small = [node for sort in (0, 1) for size in range(1, 7) for node in source.table(sort, size)]
    random = Random(0)
    generator = WideGenerator(random, SIGNATURE)
    drawn = [
        node for n in range(300) for node in nodes(generator.wide() if n % 2 else generator.aimed())
    ]
    drawn.append(st.parse(r"(\x:a. [[#2, 2, 2, (#1, 2) :: (c, 1) :: nil]]) c"))
    redexes = [node for node in drawn if node.size < 12 and any(rule(node) for rule in FUNCTIONS)]
    large = [
        v for node in redexes for v in stretched(node, random.choice(NUMBERS[8:]), random, True)
    ]
    fired = Counter()
    for node in (*small, *drawn, *large):
        for rule in FUNCTIONS.at(node):
            if rule.name in SCHEMAS:
                reduct = rule(node)
                assert SCHEMAS[rule.name](node) == reduct, (rule, node)
                assert (
                    not isinstance(reduct, st.Lam) or SCHEMAS[rule.name](node).name == reduct.name
                )
                fired[rule.name] += reduct is not None
    assert set(+fired) == set(SCHEMAS)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[[[[t, 0, n, nil]], 0, m, nil]] --> [[t, 0, n + m, nil]]", "proved"),
        ("[[t, 0, 0, nil]] --> t", "proved"),
        ("t --> [[t, 0, 0, nil]]", "proved"),
        ("[[t, 0, n + n, nil]] --> [[[[t, 0, n, nil]], 0, n, nil]]", "proved"),
        (r"t --> (\. #1) t", "proved"),
        (r"\. [[t, 0, 1, nil]] #1 --> t", "proved"),
        (r"(\. \. t) u v --> [[t, 2, 0, (v, 0) :: (u, 0) :: nil]]", "proved"),
        (r"(\. t) (\. u) --> [[t, 1, 0, (\. u, 0) :: nil]]", "proved"),
        (r"(\. t) (\. #1) --> [[t, 1, 0, (\. #1, 0) :: nil]]", "proved"),
        (r"(\. t) u --> (\. t) ((\. #1) u)", "proved"),
        ("⟦#1, n + 1, m + 1, @m :: e⟧ ⟶ #1", "proved"),
        ("[[#i, len(e), n, e]] --> #(i - len(e) + n) if i > len(e)", "proved"),
        ("e --> {{e, lev(e), 0, nil}}", "proved"),
        ("e --> {{e, lev(e) + 1, 0, nil}}", "refuted"),
        ("(t, l) :: e --> e", "refuted"),
        (r"\. t #1 --> t", "refuted"),
        (r"t --> \. [[t, 0, 1, nil]] #1", "refuted"),
        ("[[t, ol, nl, e]] --> t", "refuted"),
        ("[[t, 0, nl, e]] --> [[t, 0, nl, nil]]", "proved"),
        ("[[c, 0, n, nil]] --> c c if constant(c)", "refuted"),
        ("[[#i, 0, n, nil]] --> #(i + n + min(1, monus(n, 299)))", "refuted"),
        ("#i #j --> #i #(j + min(1, max(i - j, j - i)) - 1)", "refuted"),
        ("[[#i, 0, n, nil]] --> #(i + min(n, 5000000000))", "undecided"),
        ("[[t, 1, n, nil]] --> t", "undecided"),
        ("#i #i --> #i", "undecided"),
        ("c --> c if constant(c), logical(c)", "undecided"),
    ],
)
def test_verdicts(cli, write, text, expected):
    result = verdict(write, text)
    assert result.verdict == expected
    if expected == "refuted":
        assert cli(*shlex.split(result.counterexample.replay)[1:]).status == 1


def test_a_missing_side_condition_is_named(write):
    result = verdict(write, "[[#i, ol, nl, (t, l) :: e]] --> [[#(i - 1), ol - 1, nl, e]]")
    assert "`1 <= i - 1` may be false" in result.reason


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("[[t, t, 0, nil]] --> t", 16, "`t` is a term elsewhere, but stands here for a number"),
        ("[[t, 0, n, nil]] --> u", 32, "`u` does not occur on the left"),
        ("t t --> t", 13, "only a number may"),
        ("[[t, 0, 0, nil]] --> nil", 32, "is an environment, but stands here for a term"),
        ("#(i + j) --> #i", 13, "does not tell what `i` is"),
        ("#i --> #i if size(i)", 24, "there is no function `size`"),
        ("#i --> #i if min(i, 1)", 24, "stands here for a condition"),
        ("#i --> ", 18, "expected a term or an environment"),
    ],
)
def test_a_faulty_schema_is_a_located_error_and_reading_goes_on(write, text, column, words):
    module = st.check(write("s.susp", f"schema s: {text}.\nkind schema type.\ncheck nothing."))
    assert [(e.line, e.column) for e in module.errors] == [(1, column), (3, 7)]
    assert words in module.errors[0].message


def test_schema_is_still_a_name(write):
    text = "kind schema type. type schema, if schema -> schema. check \\x. if (schema x) : schema -> schema."
    assert st.check(write("s.susp", text)).errors == []


def test_check_proves_and_the_other_commands_run_a_schema(cli, write):
    path = write(
        "s.susp", "schema idle: [[t, 0, 0, nil]] --> t.\nschema bad: [[t, 0, n, nil]] --> t."
    )
    assert [(e.line, e.status) for e in st.check(path).errors] == [(2, 1)]
    assert [result.verdict for result in st.prove(st.check(path))] == ["proved", "refuted"]
    assert (
        cli("trace", "--rules", path, "[[a, 0, 0, nil]]", "--json").json["steps"][0]["rule"]
        == "idle"
    )
    assert "idle" in cli("graph", "--rules", path, "[[a, 0, 0, nil]]").out
    search = ("--size", 3, "--samples", 0, "--jobs", 2, "--json")
    assert cli("validate", "--rules", path, *search).json["counterexamples"][0]["rule"] == "bad"
    assert pickle.loads(pickle.dumps(st.prove(path)))["bad"].counterexample.term_type == "A"


def test_the_time_limit_leaves_a_schema_undecided():
    assert {result.verdict for result in st.prove(seconds=0)} == {"undecided"}


def test_the_solver_gives_its_own_reason():
    with pytest.raises(st.LimitExceeded, match=r"Z3, gave up: .*unknown constant x"):
        Solver(60).model(["(assert (> x 0))"])
    z3.set_param("rlimit", 1)
    try:
        with pytest.raises(st.LimitExceeded, match=r"Z3, gave up: \w"):
            Solver(60).model(["(declare-const x Int)", "(assert (< 3 (* 2 x) 9))"])
    finally:
        z3.set_param("rlimit", 0)
    with pytest.raises(st.LimitExceeded, match="limit of 0 seconds"):
        Solver(0).model([])


@needs("cvc5")
def test_cvc5_confirms_each_obligation(cli, write, tmp_path):
    assert cli("prove", "--smtlib", tmp_path / "right").status == 0
    assert cli("prove", "--smtlib", tmp_path / "right").status == 2
    wrong = write("s.susp", "schema ')\\u{a}(assert false)': [[λ. é, 0, n, nil]] --> \\. é.")
    assert cli("prove", wrong, "--smtlib", tmp_path / "wrong").status == 1

    right = cvc5_answers(tmp_path / "right")
    assert {path.name.split("-")[1] for path in (tmp_path / "right").glob("00-*")} == {
        "the_shift_lemma", "the_shape_lemma", "congruence",
    }  # fmt: skip
    assert set(right) == {"unsat"} and right.total() > 60
    assert cvc5_answers(tmp_path / "wrong")["sat"] > 0


@needs_shared
def test_the_shared_schemas_get_their_verdicts():
    for result in st.prove(SHARED / "cases/schemas.susp"):
        assert result.verdict == ("refuted" if result.name.startswith("wrong_") else "proved")


@thorough
def test_no_proved_mutant_has_a_counterexample_and_each_refuted_one_replays():
    verdicts = Counter(judge(seed).verdict for seed in range(120))
    assert verdicts["proved"] > 10 and verdicts["refuted"] > 40
