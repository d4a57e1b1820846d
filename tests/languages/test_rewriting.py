import pytest

import susptype as st

from helpers import EXAMPLES

STLC = st.load(EXAMPLES / "stlc.susp")
MORE = """
kind box type -> type.  type any A -> tm nat.  type empty box A.  type g tm nat -> tm nat -> tm nat.
type both box A -> box B -> tm (prod A B).  type same box A -> tm (prod A A).
type eq tm A -> tm A -> tm nat.
"""


@pytest.fixture
def rule(write):
    return lambda text: st.check(write("x.susp", f'import "{EXAMPLES}/stlc.susp".{MORE}{text}'))


@pytest.mark.parametrize(
    "text",
    [
        r"rule eta: abs (\x. app F x) --> F.",
        "rule refl: eq X X --> zero.",
        "rule defined: succ two --> zero.",
        r"rule swap_cases: case M (\x. L x) (\y. R) --> case M L (\y. R).",
    ],
)
def test_rules_that_preserve_types(rule, text):
    assert rule(text).errors == []


def test_a_repeated_variable_matches_at_one_type_only(rule):
    module = rule("rule both: both X X --> same X. rule surjective: pair (fst P) (snd P) --> P.")
    assert module.errors == []
    for term, normal in [("both empty empty",) * 2, (r"\x. both x x", r"\x. same x")]:
        assert st.rewrite(st.parse(term), module.rules) == st.parse(normal)


@pytest.mark.parametrize(
    "text",
    [
        "rule bad: fst (pair X Y) --> Y.",
        "rule bad: app (abs F) X --> X.",
        "rule bad: case (inl X) L R --> R X.",
        "rule bad: fst P --> zero.",
        r"rule bad: abs (\x:tm nat. x) --> abs (\x. succ x).",
        r"rule bad: any (\x. F x) --> any (F zero).",
    ],
)
def test_rules_that_do_not_come_with_a_witness(rule, text):
    module = rule(text)
    [error] = module.errors
    assert isinstance(error, st.UnsoundRule) and "for example" in str(error)
    term, reduct = error.witness
    assert not st.infer(term, module.signature).admits(reduct)


def test_the_message_gives_both_types(rule):
    assert "left side has type `tm A`, but the right side has type `tm B`" in str(
        rule("rule bad: fst (pair X Y) --> Y.").errors[0]
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("rule r: succ star --> zero.", "expected `tm nat`"),
        ("rule r: succ (F zero) --> zero.", "not a pattern"),
        (r"rule r: abs (\x. F x x) --> abs (\x. x).", "not a pattern"),
        ("rule r: succ X --> Y.", "`Y` occurs only on the right"),
        ("rule r: X --> X.", "constant at its head"),
        ("rule r: succ ?X --> zero.", "graftable"),
        ("rule r: succ X --> zerro.", "did you mean `zero`?"),
        ("rule beta: succ X --> X.", "already"),
    ],
)
def test_rules_of_the_wrong_form(rule, text, words):
    [error] = rule(text).errors
    assert error.status == 1 and words in error.message


@pytest.mark.parametrize(
    ("rules", "term", "normal"),
    [
        ("", "app (app plus two) two", "succ (succ (succ (succ zero)))"),
        ("", r"abs (\y. app (abs (\x. pair x y)) (fst (pair y y)))", r"abs (\y. pair y y)"),
        (r"rule eta: abs (\x. app F x) --> F.", r"\f. abs (\x. app f x)", r"\f. f"),
        (
            r"rule eta: abs (\x. app F x) --> F.",
            r"abs (\x. app (fix (\f. abs (\y. x))) x)",
            r"abs (\x. x)",
        ),
        (r"rule drop: fix (\x. F) --> F.", r"fix (\x. succ (succ (fst (pair zero x))))", "two"),
        ("rule refl: eq X X --> zero.", "eq (succ (succ (fst (pair zero star)))) two", "zero"),
        ("rule refl: eq X X --> zero.", "eq zero two", "eq zero two"),
        (r"rule k: g zero --> \x. x.", "g zero two", "two"),
        (r"rule two: any (\x y. F y x) --> zero.", "any star", "any star"),
    ],
)
def test_rewriting_by_the_machine_and_step_by_step(rule, rules, term, normal):
    module = rule(rules)
    assert module.errors == []
    term, normal = st.parse(term), st.normalize(st.parse(normal), module.signature)
    assert st.rewrite(term, module.rules) == normal
    rule_set = st.RULES.with_rules(r.as_rule() for r in module.rules)
    assert st.trace(term, module.signature, rules=rule_set).result == normal


@pytest.mark.parametrize(
    "text", ["rule loop: succ X --> succ X.", "rule grow: succ X --> succ (g X X)."]
)
def test_rules_that_do_not_end(rule, text):
    with pytest.raises(st.LimitExceeded):
        st.rewrite(st.parse("succ zero"), rule(text).rules, max_rewrites=500)


def test_rules_from_python():
    sound = st.RewriteRule("r", st.parse("snd (pair X Y)"), st.parse("Y"), STLC.signature)
    assert str(st.check_rule(sound).type) == "tm A"
    with pytest.raises(st.UnsoundRule):
        st.check_rule(st.RewriteRule("r", sound.left, st.parse("X"), STLC.signature))
