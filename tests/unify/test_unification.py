from itertools import islice
from random import Random

import pytest
from hypothesis import given, settings, strategies

import susptype as st
from susptype.reduce.metas import replace_metas
from susptype.syntax.shapes import apply
from susptype.syntax.walk import metas
from susptype.unify import NoUnifier, Postponed, Solved, preunifiers, unify

from helpers import DEEP, EXAMPLES, SIGNATURE, types


def assert_unifies(left, right, substitution, signature=None):
    a, b = replace_metas(left, substitution), replace_metas(right, substitution)
    assert st.convertible(a, b, eta=True)
    st.infer(
        apply(st.parse(r"\f x y. (\a b. a) (f x) (f y)"), [st.parse(r"\x. x"), a, b]), signature
    )


@pytest.mark.parametrize(
    ("left", "right", "answer"),
    [
        (r"all (\x. or (P x) Q)", r"all (\x. or (p x) r)", {"P": r"\x. p x", "Q": "r"}),
        (r"\x y. F y x", r"\x y. g x y", {"F": r"\y x. g x y"}),
        (r"\x y z. F x y", r"\x y z. g y (G y z)", {"F": r"\x y. g y (H y)", "G": r"\y z. H y"}),
        (r"\x y z. F x y z", r"\x y z. F z y x", {"F": r"\x y z. H y"}),
        (r"\f. F (\x. f x)", r"\f. g f", {"F": r"\f. g f"}),
        (r"\x. F x", "F", {}),
        ("g (F a) F", r"g a (\x. x)", {"F": r"\x. x"}),
        ("g F (F a)", r"g (\x. x) a", {"F": r"\x. x"}),
        ("F a", "F a", {}),
        ("F #1", "g #1 #1", {"F": r"\x. g x x"}),
        (r"(\y. [[#1, 1, 0, (X, 0) :: nil]]) b", "a", {"X": "a"}),
    ],
)
def test_most_general_unifiers(left, right, answer):
    left, right = st.parse(left), st.parse(right)
    assert unify(left, right) == Solved({name: st.parse(text) for name, text in answer.items()})
    assert isinstance(unify(right, left), Solved)


@pytest.mark.parametrize(
    ("left", "right", "reason"),
    [
        (
            r"all (\x. or (P x) Q)",
            r"all (\x. or (p x) (q x))",
            "`Q` cannot depend on the variable `x`",
        ),
        ("X", "g X", "`X` would have to contain itself"),
        (r"\x. F x", r"\x. g (F x)", "contain itself"),
        ("g X X", "g a b", "differ"),
        ("X", "#1", "cannot depend"),
        (r"\x y. x", r"\x y. y", "differ"),
    ],
)
def test_no_unifier(left, right, reason):
    outcome = unify(st.parse(left), st.parse(right))
    assert isinstance(outcome, NoUnifier) and not outcome and reason in outcome.reason


@pytest.mark.parametrize(
    ("left", "right"),
    [("F a", "g a a"), (r"\x. F x x", r"\x. x"), ("X", "g (F X)"), (r"\x. X", r"\x. F (g x)")],
)
def test_what_may_yet_be_solved_is_postponed(left, right):
    left, right = st.parse(left), st.parse(right)
    outcome = unify(left, right)
    assert isinstance(outcome, Postponed) and outcome.equations
    with pytest.raises(TypeError):
        bool(outcome)
    assert_unifies(left, right, next(preunifiers(left, right)).unifier)


def test_types_take_part():
    with pytest.raises(st.IllTyped, match="one type"):
        unify(st.Const("c"), st.Const("d"), SIGNATURE)
    left, right = st.parse("any X"), st.parse("any d")
    assert unify(left, right, SIGNATURE) == Solved({"X": st.Const("d")})
    assert isinstance(unify(left, right, SIGNATURE, types={"X": types("a")[0]}), NoUnifier)
    with pytest.raises(st.Unsupported):
        unify(st.parse("?X"), st.Const("c"))


def test_a_new_unknown_avoids_the_names_that_have_types():
    outcome = unify(st.parse(r"\x. X"), st.parse(r"\x. G x"), types={"H": types("a -> a")[0]})
    assert outcome.substitution["X"] == st.Meta("H1")


def test_huet_gives_all_four():
    found = [str(answer.unifier["F"]) for answer in preunifiers(st.parse("F a"), st.parse("g a a"))]
    assert sorted(found) == [r"\x. g a a", r"\x. g a x", r"\x. g x a", r"\x. g x x"]


def test_huets_stream_is_lazy_fair_and_bounded():
    left, right = st.parse("F (f a)"), st.parse("f (F a)")
    first = [answer.unifier["F"] for answer in islice(preunifiers(left, right), 3)]
    assert first == [st.parse(text) for text in (r"\x. x", r"\x. f x", r"\x. f (f x)")]
    with pytest.raises(st.LimitExceeded):
        list(preunifiers(left, right, max_depth=5))
    assert list(preunifiers(st.parse("g (F a) (F a)"), st.parse("g b c"))) == []
    with pytest.raises(st.Undecided):
        list(preunifiers(st.parse("F a"), st.parse("f (F a)"), max_depth=5))


def test_a_branch_whose_terms_explode_is_given_up():
    left, right = st.parse(r"\x. F (g x x)"), st.parse(r"\x. g (F (g (F x) x)) (F x)")
    with pytest.raises(st.LimitExceeded):
        list(preunifiers(left, right, max_nodes=100))


def test_flexible_pairs_are_kept_and_also_solved():
    left, right = st.parse("F a"), st.parse("G b")
    [answer] = preunifiers(left, right)
    assert answer.constraints == [(left, right)] and answer.substitution == {}
    assert_unifies(left, right, answer.unifier)


def test_a_deep_problem():
    body = st.parse("g (" * (DEEP // 5) + "a" + ")" * (DEEP // 5))
    assert unify(st.parse(r"\x. F x"), st.Lam(body)) == Solved({"F": st.Lam(body)})


LAMBDA = st.load(EXAMPLES / "lambda.susp").signature


def random_term(random, depth, size):
    if size <= 1:
        return random.choice([st.Const("s"), st.Const("k"), *map(st.Index, range(1, depth + 1))])
    if random.random() < 0.4:
        return st.App(st.Const("abs"), st.Lam(random_term(random, depth + 1, size - 1)))
    return apply(st.Const("app"), [random_term(random, depth, size // 2) for _ in "ab"])


def generalised(random, term, depth, solution, patterns):
    """`term` with some parts replaced by new unknowns, whose values go into `solution`."""
    head, args = st.syntax.shapes.spine(term)
    if isinstance(term, st.Lam):
        return st.Lam(generalised(random, term.body, depth + 1, solution, patterns))
    if random.random() > 0.3:
        return apply(head, [generalised(random, a, depth, solution, patterns) for a in args])
    used = [i for i in range(1, depth + 1) if random.random() < 0.4 or mentions(term, i)]
    random.shuffle(used)
    env = st.Nil()
    for i in range(depth, 0, -1):
        env = st.Cons(
            st.Index(len(used) - used.index(i)) if i in used else st.Const("s"), len(used), env
        )
    value = st.normalize(st.Susp(term, depth, len(used), env))
    extra = [] if patterns else [st.Const("k")]
    for _ in used + extra:
        value = st.Lam(value)
    solution[name := f"X{len(solution)}"] = value
    return apply(st.Meta(name), [*extra, *map(st.Index, used)])


def mentions(term, i):
    inner = i + isinstance(term, st.Lam)
    return term == st.Index(i) or any(mentions(child, inner) for child in term.children())


def problem(seed, size, patterns):
    random, solution = Random(seed), {}
    term = st.App(st.Const("abs"), st.Lam(random_term(random, 1, size)))
    return *(generalised(random, term, 0, solution, patterns) for _ in "ab"), solution


def is_instance(solution, substitution):
    general = apply(st.Const("all"), [substitution.get(name, st.Meta(name)) for name in solution])
    return isinstance(unify(general, apply(st.Const("all"), list(solution.values()))), Solved)


@given(strategies.integers(0, 10**9))
def test_pattern_unifiers_are_sound_and_most_general(seed):
    left, right, solution = problem(seed, 14, True)
    outcome = unify(left, right, LAMBDA)
    assert_unifies(left, right, outcome.substitution, LAMBDA)
    assert is_instance(solution, outcome.substitution)


@settings(max_examples=40)
@given(strategies.integers(0, 10**9))
def test_huets_answers_are_sound_and_cover_a_known_solution(seed):
    left, right, solution = problem(seed, 4, False)
    known = {
        meta.name: st.parse_type(
            "tm -> " * str(solution[meta.name]).split("abs")[0].count("\\") + "tm"
        )
        for meta in metas(st.App(left, right))
    }
    answers = list(preunifiers(left, right, LAMBDA, types=known))
    for answer in answers:
        assert_unifies(left, right, answer.unifier, LAMBDA)
    assert any(is_instance(solution, answer.substitution) for answer in answers)
