from itertools import product
from random import Random

import pytest

import susptype as st
from susptype.typing.problem import typings

from helpers import EXAMPLES, slow, thorough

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


SMALL = r"""
kind a type.  type c, done a.  type h, s a -> a.  type g, k a -> a -> a.
type f (a -> a) -> a.  type f2 (a -> a -> a) -> a.  def constant = \x y. x.  def deep = f (\x. c).
rule h: h X --> X.  rule k: k X Y --> X.
"""
#: Each of these matches only after a step that may lie far below it.
FAR = ["f2 g", "f (g X)", "f (constant X)", "s deep", r"f (\x. g X x)", "g X X", "f s", "s (s c)"]


def small_term(random, depth, size):
    if size <= 0:
        return random.choice(["c", *(f"x{n}" for n in range(depth))])
    x, y = f"x{depth}", f"x{depth + 1}"

    def part(bound=0):
        return f"({small_term(random, depth + bound, size - random.randint(1, 3))})"

    def hidden(variable):
        for _ in range(random.randint(0, 7)):
            variable = random.choice([f"(h {variable})", f"(k {variable} c)"])
        return variable

    buried = "(s " * 7 + f"(k c {x})" + ")" * 7
    return random.choice(
        [
            lambda: f"h {part()}",
            lambda: f"s {part()}",
            lambda: f"g {part()} {part()}",
            lambda: f"k {part()} {part()}",
            lambda: rf"f (\{x}. {part(1)})",
            lambda: rf"f (\{x}. {random.choice([buried, f'g {buried} {x}', f's {hidden(x)}'])})",
            lambda: rf"f2 (\{x} {y}. g {hidden(x)} {hidden(y)})",
            lambda: rf"(\{x}. {part(1)}) {part()}",
        ]
    )()


@pytest.mark.parametrize("left", FAR)
def test_no_rule_applies_to_a_result_and_it_agrees_with_trace(write, left):
    module = st.load(write("x.susp", f"{SMALL} rule far: {left} --> done."))
    steps, random, fired = module.extend(st.RULES), Random(left), 0
    for _ in range(40):
        term = st.parse(small_term(random, 0, 4))
        result = st.rewrite(term, module.rules)
        assert st.successors(result, steps) == [], term
        assert st.steps(term, rules=steps, typed=False).finish() == result, term
        fired += "done" in str(result)
    assert fired or left in ("s deep", "s (s c)")


def test_a_long_evaluation_is_not_quadratic():
    numeral = "succ (" * 1500 + "zero" + ")" * 1500
    term = st.parse(f"app (app plus ({numeral})) zero")
    assert st.rewrite(term, STLC.rules, max_steps=3_000_000) == st.parse(numeral)


ARITHMETIC = """module ar. kind box type -> type. type half int -> int. type sq real -> real.
type p A -> B -> o. type both A -> B -> box A -> box B. type empty box A."""


@pytest.fixture
def overloaded(write):
    write("ar.mod", ARITHMETIC)
    return lambda text: st.check(write("x.susp", f'import "ar.mod". {text}'))


@pytest.mark.parametrize(
    ("text", "sound"),
    [
        ("'+' X Y --> half X", False),
        ("'+'<int> X Y --> half X", False),
        ("'<' X Y --> '<' ('~' Y) ('~' X)", False),
        slow("p ('~' X) ('~' Y) --> '<' X Y", False),
        ("'+' X Y --> '+' Y X", True),
        ("'+' (half X) Y --> half Y", True),
        ("p ('~' X) Y --> '<' X X", True),
        ("'<' ('~' X) Y --> '<' ('~' Y) X", True),
    ],
)
def test_a_rule_must_hold_at_every_overload(overloaded, text, sound):
    errors = overloaded(f"rule r: {text}.").errors
    assert [type(error) for error in errors] == ([] if sound else [st.UnsoundRule])


@thorough
def test_an_accepted_rule_keeps_every_type_of_every_overload(overloaded):
    signature, random, verdicts = overloaded("").signature, Random(0), []
    parts = ["X", "Y", "('~' X)", "('~' Y)", "(half X)", "(sq Y)", "('+' X Y)", "'1'"]
    for _ in range(200):
        left, right = (
            st.parse(" ".join([random.choice(["p", "'<'"]), *random.choices(parts, k=2)]))
            for _ in "lr"
        )
        expected = []
        for x, y in product(["int", "real", "string", "A", "B"], repeat=2):
            fixed = (st.parse(rf"(\(x:{x}) (y:{y}). {side}) X Y") for side in (left, right))
            holds = [bool(typings(term, signature)) for term in fixed]
            expected += holds[1:] * holds[0]
        try:
            st.check_rule(st.RewriteRule("r", left, right, signature))
            verdicts.append(True)
        except st.UnsoundRule:
            verdicts.append(False)
        except st.SusptypeError:
            continue
        assert verdicts[-1] == all(expected), (left, right)
    assert verdicts.count(True) > 15 and verdicts.count(False) > 15


def test_a_repeated_variable_does_not_match_at_two_overloads(overloaded):
    module = overloaded(r"type two A -> B -> A -> B. rule r: two X X --> \x. x.")
    assert module.errors == []
    assert st.rewrite(st.parse("two half half"), module.rules) == st.parse(r"\x. x")
    assert st.rewrite(term := st.parse("two '~' '~'"), module.rules) == term


def test_an_imported_rule_knows_the_importers_constants(rule, write):
    rule("rule both: both X X --> same X.")
    module = st.load(
        write("y.susp", 'import "x.susp". type own box A. def d = fst (pair zero star).')
    )
    assert st.rewrite(term := st.parse("both own own"), module.rules) == term
    assert st.rewrite(st.parse("d"), module.rules) == st.Const("zero")
