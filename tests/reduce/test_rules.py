import pytest
from hypothesis import given

import susptype as st
from susptype.reduce.strategies import STRATEGIES

from helpers import SIGNATURE, typed_terms, types
from mutants import mutant

E = "(a, 1) :: nil"


@pytest.mark.parametrize(
    ("rule", "redex", "reduct"),
    [
        ("beta_s", r"(\. #2) a", "[[#2, 1, 0, (a, 0) :: nil]]"),
        ("r1", f"[[c, 1, 3, {E}]]", "c"),
        ("r2", "[[#2, 0, 3, nil]]", "#5"),
        ("r3", f"[[#1, 1, 3, {E}]]", "[[a, 0, 2, nil]]"),
        ("r4", f"[[#3, 1, 3, {E}]]", "[[#2, 0, 3, nil]]"),
        ("r5", f"[[f x, 1, 3, {E}]]", f"[[f, 1, 3, {E}]] [[x, 1, 3, {E}]]"),
        ("r6", rf"[[\:t. b, 1, 3, {E}]]", rf"\:t. [[b, 2, 4, (#1, 4) :: {E}]]"),
        ("r7", f"[[X, 1, 3, {E}]]", "X"),
        ("m1", f"[[[[?X, 0, 3, nil]], 1, 2, {E}]]", f"[[?X, 0, 4, {{{{nil, 3, 1, {E}}}}}]]"),
        ("m2", f"{{{{{E}, 2, 0, nil}}}}", E),
        ("m3", f"{{{{nil, 0, 1, {E}}}}}", E),
        ("m4", f"{{{{nil, 2, 1, {E}}}}}", "{{nil, 1, 0, nil}}"),
        ("m5", f"{{{{(b, 1) :: nil, 2, 1, {E}}}}}", "{{(b, 1) :: nil, 1, 0, nil}}"),
        ("m6", f"{{{{(b, 3) :: nil, 3, 1, {E}}}}}", f"([[b, 1, 1, {E}]], 3) :: {{{{nil, 3, 1, {E}}}}}"),
        ("beta_into", rf"(\. [[#2, 2, 2, (#1, 2) :: {E}]]) u", f"[[#2, 2, 1, (u, 1) :: {E}]]"),
        ("r3'", "[[#1, 1, 0, (a, 0) :: nil]]", "a"),
        ("lookup", f"[[#2, 2, 3, (b, 2) :: {E}]]", "[[a, 0, 2, nil]]"),
        ("lookup", f"[[#1, 2, 3, (#1, 2) :: {E}]]", "#2"),
        ("lookup", f"[[#4, 1, 3, {E}]]", "#6"),
    ],
)  # fmt: skip
def test_each_rule(rule, redex, reduct):
    parse = st.calculi.CALCULI["susp"].parse
    assert st.RULES.with_rules(st.DERIVED_RULES)[rule](parse(redex)) == parse(reduct)


def test_where_no_rule_applies():
    assert st.successors(st.parse(f"[[?X, 1, 1, {E}]]")) == []
    needs_its_condition = st.parse(r"(\. [[#2, 2, 1, (#1, 1) :: (#1, 1) :: nil]]) c")
    assert st.RuleSet(st.DERIVED_RULES)["beta_into"](needs_its_condition) is None


def test_rule_sets_are_values():
    swap = st.Rule("r1", lambda node: st.Const("d") if isinstance(node, st.Susp) else None)
    assert [s.result for s in st.successors(st.parse("[[c, 0, 0, nil]]"), [swap])] == [
        st.Const("d")
    ]
    assert len(st.RULES) == 14 and len(st.RULES.without("merge", "r7")) == 7
    with pytest.raises(st.UsageError, match="did you mean `beta_s`"):
        st.RULES.without("betas")


def test_the_papers_worked_reduction():
    term = st.parse(r"(\. (\. \. #1 #2 #3) t2) t3")
    for rule, position in [
        ("beta_s", (0, 0)),
        ("beta_s", ()),
        ("m1", ()),
        ("m6", (1,)),
        ("m3", (1, 1)),
    ]:
        [term] = [s.result for s in st.successors(term) if (s.rule, s.position) == (rule, position)]
    assert (
        str(term) == r"[[\. #1 #2 #3, 2, 0, ([[t2, 1, 0, (t3, 0) :: nil]], 0) :: (t3, 0) :: nil]]"
    )


@given(typed_terms(20))
def test_every_strategy_reaches_the_machines_canonical_form(term):
    for strategy in ("outermost", "innermost", "merge-first", "random"):
        for rules in (st.RULES, st.RULES.with_rules(st.DERIVED_RULES)):
            result = st.trace(term, SIGNATURE, strategy=strategy, rules=rules).result
            assert st.successors(result) == []
            assert st.canonical(result) == st.normalize(term)


@given(typed_terms(20))
def test_resuming_near_the_last_step_picks_what_a_search_from_the_root_would(term):
    for strategy, key in [
        ("outermost", lambda s: s.position),
        ("innermost", lambda s: (*s.position, 9)),
        ("merge-first", lambda s: (not s.rule.startswith("m"), s.position)),
    ]:
        for _, step in zip(range(25), st.steps(term, typed=False, strategy=strategy), strict=False):
            expected = min(st.successors(step.source), key=key)
            assert (step.rule, step.position) == (expected.rule, expected.position)


@pytest.mark.parametrize(
    ("strategy", "result"),
    [
        (
            "weak-head",
            r"\y. [[y ((\. #1) #2), 2, 1, (#1, 1) :: (a, 0) :: nil]]".replace("[[y", "[[#1"),
        ),
        ("head", r"\y. y [[(\. #1) #2, 2, 1, (#1, 1) :: (a, 0) :: nil]]"),
        ("outermost", r"\y. y a"),
    ],
)
def test_where_each_strategy_stops(strategy, result):
    assert st.trace(st.parse(r"(\x y. y ((\z. z) x)) a"), strategy=strategy).result == st.parse(
        result
    )


def test_the_random_strategy_follows_its_seed():
    term = st.parse(r"(\f x. f (f x)) (\f x. f (f x))")
    runs = [[s.rule for s in st.steps(term, strategy="random", seed=seed)] for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_step_limit(strategy):
    with pytest.raises(st.LimitExceeded):
        st.trace(st.parse(r"(\x. x x) (\x. x x)"), typed=False, strategy=strategy, max_steps=50)


@pytest.mark.parametrize(
    ("slip", "term", "position", "expected", "found"),
    [
        (("r3", "s.nl - s.env.level", "s.nl"), "g [[#1, 1, 1, (#1, 1) :: nil]]", (1,), "a", "b"),
        (("r6", "Cons(index(1),", "Cons(index(2),"), r"[[\x:b. x, 0, 0, nil]]", (), "b -> b", "b -> a"),
        (
            ("m6", "Susp(m.inner.term, m.ol, m.outer.level, m.outer)", "m.inner.term"),
            "[[#1, 2, 0, {{(#1, 0) :: nil, 0, 1, (#2, 0) :: nil}}]]",
            (1,),
            "b, b, a, b",
            "a, b, a, b",
        ),
    ],
)  # fmt: skip
def test_a_wrong_rule_is_caught(slip, term, position, expected, found):
    with pytest.raises(st.StepViolation) as caught:
        st.trace(st.parse(term), context=types("a, b"), rules=[mutant(*slip)])
    error = caught.value
    assert (error.rule, error.position) == (slip[0], position)
    assert (str(error.expected), str(error.found)) == (expected, found)
    assert "context:  [a, b]" in str(error)


def test_a_reduct_that_merely_unifies_is_caught():
    wrong = mutant("r2", "index + s.nl)", "index + s.ol)")
    with pytest.raises(st.StepViolation):
        st.trace(st.parse("[[#1, 0, 1, nil]]"), rules=[wrong])


def test_a_reduct_may_be_more_general_or_need_other_types_inside():
    assert st.trace(st.parse(r"\f x. (\y. f) (f x)")).result == st.parse(r"\f x. f")
    inner = st.Rule(
        "inner", lambda n: n.arg if isinstance(n, st.App) and n.fun == st.Const("f") else None
    )
    assert st.trace(st.parse("f (any (any c))"), SIGNATURE, rules=[inner]).result == st.parse(
        "any (any c)"
    )


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda node: 1 // 0, "raised ZeroDivisionError"),
        (lambda node: st.Index(0), "ill-formed"),
        (lambda node: st.Nil(), "where a term is needed"),
        (lambda node: st.Meta("New"), "breaks subject reduction"),
    ],
)
def test_a_rule_that_misbehaves_is_named(function, words):
    with pytest.raises(st.StepViolation, match=f"^mine, at the root, .*{words}"):
        st.trace(st.Const("c"), rules=[st.Rule("mine", function)])


def test_a_rule_that_spoils_the_surrounding_term_is_caught():
    higher = st.Rule("up", lambda e: st.Cons(e.term, 1, e.rest), head=st.Cons)
    with pytest.raises(st.StepViolation, match="ill-formed"):
        st.trace(st.parse("[[?X, 1, 0, (c, 0) :: nil]]"), rules=[higher])
