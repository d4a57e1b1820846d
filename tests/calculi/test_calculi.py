import pickle
from random import Random

import pytest
from hypothesis import given

import susptype as st
from susptype.calculi import CALCULI, NoImage, translate
from susptype.calculi.comparison import compare
from susptype.calculi.indices import ind
from susptype.laws.enumeration import enumerator
from susptype.typing.problem import typings

from helpers import SIGNATURE, sampled, typed_terms

OTHERS = ["upsilon", "s", "se", "sigma", "original", "ws", "zeta", "ccl"]


@pytest.mark.parametrize(
    ("calculus", "rule", "redex", "reduct"),
    [
        ("upsilon", "B", r"(\. a) b", "a[b/]"),
        ("upsilon", "Lambda", r"(\. 2)[↑]", r"\. 2[⇑(↑)]"),
        ("upsilon", "RVarLift", "3[lift(a/)]", "2[a/][^]"),
        ("s", "sigma-destruction", "2 σ^2 b", "φ^2_0 b"),
        ("s", "phi-destruction", "phi^3_1 2", "4"),
        ("se", "sigma-sigma-transition", "(?A sigma^1 b) sigma^2 c", "(?A sigma^3 c) sigma^1 (b sigma^2 c)"),
        ("se", "sigma-phi-transition-1", "phi^3_0 ?A sigma^2 b", "phi^2_0 ?A"),
        ("se", "phi-phi-transition-2", "phi^2_1 phi^3_0 ?A", "phi^4_0 ?A"),
        ("sigma", "Abs", r"(\. a)[id]", r"\. a[1 · id ∘ ↑]"),
        ("sigma", "Map", "(a . id) o ^", "a[^] . id o ^"),
        ("sigma", "ShiftCons", "^ o (a . ^^2)", "^ o ^"),
        ("original", "r3", "[[#1, 1, 3, @1 :: nil]]", "#2"),
        ("original", "r7", r"[[\. a, 0, 2, nil]]", r"\. [[a, 1, 3, @2 :: nil]]"),
        ("original", "m7", "<<@2, 3, 1, @0 :: nil>>", "@2"),
        ("original", "m8", "⟨⟨@2, 3, 1, (a, 1) :: nil⟩⟩", "(a, 3)"),
        ("original", "m9", "<<(a, 2), 2, 1, @0 :: nil>>", "([[a, 1, 1, @0 :: nil]], 2)"),
        ("ws", "b2", r"(⟨2⟩(\. a)) b", "[0/b, 2]a"),
        ("ws", "e1", "[1/a, 2]<3>?X", "<4>?X"),
        ("ws", "n2", "[2/a, 5]3", "<2>a"),
        ("ws", "c1", "[2/a, 3][1/b, 2]?X", "[1/[1/a, 3]b, 4]?X"),
        ("ws", "c2", "[4/a, 3][1/b, 2]?X", "[1/[3/a, 3]b, 2][3/a, 3]?X"),
        ("zeta", "MarkApp", "(1 ⊙ a) b", "1 @ a @ b"),
        ("zeta", "App", "(1 @ a)[^]", "1[^] a[^]"),
        ("ccl", "DLambda", r"[\. a, ∅]", r"\. [a, ⟨∅ ∘ □, 1⟩]"),
        ("ccl", "NullER", "<box, a> o null", "<box, a>"),
    ],
)  # fmt: skip
def test_rules_as_printed(calculus, rule, redex, reduct):
    calculus = CALCULI[calculus]
    assert calculus.rules[rule](calculus.parse(redex)) == calculus.parse(reduct)


@pytest.mark.parametrize("name", OTHERS)
def test_every_small_expression_reads_back(name):
    source = enumerator(CALCULI[name], (st.Const("id"), st.Index(1)))
    for node in (
        n
        for sort in range(len(source.sorts))
        for size in range(1 + (sort == 0), 5 if name in ("s", "se", "ws") else 6)
        for n in source.table(sort, size)
    ):
        assert CALCULI[name].parse(str(node)) == node == pickle.loads(pickle.dumps(node))


@pytest.mark.parametrize(
    ("name", "text"),
    [("upsilon", "1[id]"), ("sigma", "1[1/]"), ("s", "1[^]"), ("sigma", "1 sigma^1 1")],
)
def test_a_calculus_refuses_the_forms_of_the_others(name, text):
    with pytest.raises(st.ParseError, match="has no"):
        CALCULI[name].parse(text)


@pytest.mark.parametrize(
    ("calculus", "text", "image"),
    [
        ("upsilon", "2[lift(a/)]", "[[#2, 2, 1, (#1, 1) :: (a, 0) :: nil]]"),
        ("upsilon", "2[lift(^)]", "[[#2, 1, 2, (#1, 2) :: nil]]"),
        ("s", "1 sigma^3 1", "[[#1, 3, 2, (#1, 2) :: (#1, 1) :: (#1, 0) :: nil]]"),
        ("se", "phi^3_2 1", "[[#1, 2, 4, (#1, 4) :: (#1, 3) :: nil]]"),
        ("sigma", "1[^ o ^]", "#3"),
        ("sigma", "1[id]", "[[#1, 0, 0, nil]]"),
        ("sigma", "1[(a . id) o ^]", "[[#1, 1, 1, (a, 0) :: nil]]"),
    ],
)
def test_translations_there_and_back(calculus, text, image):
    term = CALCULI[calculus].parse(text)
    assert translate(term, calculus, "susp") == st.parse(image)
    assert translate(st.parse(image), "susp", calculus) == term


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("[[a, 0, 2, nil]]", "renumbers by 2"),
        ("[[a, 1, 2, (s, 2) :: nil]]", "never while it renumbers"),
        ("[[a, 0, 0, {{nil, 0, 0, nil}}]]", "cannot compose"),
        ("[[#2, 2, 1, (#1, 1) :: (#1, 1) :: nil]]", "outside the binders"),
    ],
)
def test_a_term_with_no_image_says_why(text, why):
    with pytest.raises(NoImage, match=why):
        translate(st.parse(text), "susp", "upsilon")


@given(typed_terms())
def test_the_round_trip_through_sigma_keeps_term_and_type(term):
    image = translate(term, "susp", "sigma")
    assert translate(image, "sigma", "susp") == term
    assert st.infer(term, SIGNATURE).admits(image)


def test_the_papers_sigma_reduction():
    sigma = CALCULI["sigma"]
    trace = st.trace(sigma.parse(r"\. \. (\. \. \. 3) 2"), rules=sigma.rules)
    assert trace.result == sigma.parse(r"\. \. \. \. 1[^ o (^ o ^)]")


def test_the_original_calculus_indices():
    env = st.parse_env("{{(a, 2) :: (b, 1) :: nil, 2, 2, (c, 4) :: (d, 3) :: nil}}")
    assert [ind(env, i) for i in range(3)] == [4, 3, 0]


def test_compare_reaches_one_normal_form_everywhere():
    costs = compare(st.parse(r"(\f x. f (f x)) (\y. g y)"))
    assert [cost.name for cost in costs] == ["susp", "susp, no merging", *OTHERS]
    meanings = [translate(c.result, c.name.partition(",")[0], "susp") for c in costs]
    assert {st.normalize(term, beta=False) for term in meanings} == {st.parse(r"\x. g (g x)")}
    assert costs[0].steps["m1"] > 0 == costs[1].steps["m1"]
    assert compare(st.parse("[[#1, 0, 2, nil]]"))[2].outcome == "no image"


def test_the_machine_refuses_another_calculus():
    with pytest.raises(st.Unsupported):
        st.normalize(CALCULI["sigma"].parse("1[id]"))


@pytest.mark.parametrize("target", sampled(OTHERS, 3))
def test_an_image_translates_back_to_the_same_normal_form_and_typing(target):
    random, images = Random(target), 0
    for _ in range(1500):
        env, level = st.Nil(), 0
        for _ in range(random.randint(0, 3)):
            level += random.choice((0, 1, 1))
            env = st.Cons(st.Index(random.choice((1, 1, 1, 2))), level, env)
        body = st.parse(random.choice(["#1", "#2", "#3 #1", r"\. #2 #4"]))
        term = st.Susp(body, env.length, level + random.choice((0, 0, 1)), env)
        try:
            image = translate(term, "susp", target)
        except NoImage:
            continue
        images += 1
        back = translate(image, target, "susp")
        assert st.normalize(back) == st.normalize(term), term
        mine, theirs = typings(term, None), typings(image, None)
        assert [t.admits(image) for t in mine] == [t.admits(term) for t in theirs] != [False], term
    assert images > 200


def test_a_constant_named_as_a_number_is_not_taken_for_an_index(cli, tmp_path):
    assert cli("translate", "--to", "s", r"\. 1 #1").out == "\\. '1' #1\n"
    assert cli("translate", "--from", "s", r"\. '1' 1").out == "\\. 1 #1\n"
    saved = tmp_path / "trace.json"
    saved.write_text(cli("trace", "--calculus", "s", "--json", r"(\. 1) '1'").out)
    assert cli("validate", "--trace", saved).status == 0
