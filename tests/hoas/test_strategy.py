"""How well random terms cover a language."""

import pytest
from hypothesis import HealthCheck, given, settings

from susptype import hoas
from susptype.hoas.random_terms import Sizes
from susptype.hoas.refinement import heads_of

from helpers import EXAMPLES, THOROUGH, slow

DRAWS = 100 if THOROUGH else 30


def language(sorts, constants, clauses=(), **kinds):
    declared = dict(constant.strip().split(": ") for constant in constants.split(";"))
    return hoas.Language(dict.fromkeys(sorts.split(), 0) | kinds, declared, clauses=clauses)


PROGRAMS = language(
    "prog fn ty stmt exp",
    "program: fn -> fn -> fn -> prog; func: ty -> ty -> ty -> stmt -> fn; i: ty; b: ty;"
    "ret: exp -> stmt; num: int -> exp; add: exp -> exp -> exp; neg: exp -> exp",
)
CALLS = language(
    "e",
    "nil: list A; cons: A -> list A -> list A; mk: A -> B -> pair A B; v: string -> e;"
    "call: list (pair int e) -> e",
    list=1,
    pair=2,
)
LAMBDA = language("tm", "app: tm -> tm -> tm; abs: (tm -> tm) -> tm")
NUMBERS = language("n", "z: n; s: n -> n; even: n -> o", ["even z.", "even (s (s N)) :- even N."])


def drawn(strategy, count=DRAWS):
    terms = []

    @settings(max_examples=count, derandomize=True, suppress_health_check=[HealthCheck.too_slow])
    @given(strategy)
    def draw(term):
        terms.append(term)

    draw()
    return terms


def heads(term):
    return hoas.fold(term, lambda view, below: [view.name, *(n for part in below for n in part)])


@pytest.mark.parametrize(
    ("lang", "type_", "largest", "has_literals"),
    [
        (PROGRAMS, "prog", 40, True),
        (PROGRAMS, "prog", 25, True),
        slow(CALLS, "e", 20, True),
        (LAMBDA, "tm", 10, False),
    ],
)
def test_every_constant_is_drawn_and_no_term_twice(lang, type_, largest, has_literals):
    terms = drawn(hoas.strategy(lang, type_, max_size=largest))
    names = {name for term in terms for name in heads(term)} - {None}
    assert len(set(terms)) == DRAWS and max(len(heads(term)) for term in terms) <= largest
    assert names >= set(lang.signature.constants)
    assert (len(names - set(lang.signature.constants)) > 5) == has_literals


def test_a_few_terms_are_all_drawn():
    numbers = drawn(hoas.strategy(NUMBERS, "n", max_size=12))
    assert sorted(len(heads(term)) for term in numbers) == list(range(1, 13))
    evens = drawn(hoas.strategy(NUMBERS, "n", where=NUMBERS.even))
    assert sorted(len(heads(term)) for term in evens) == list(range(1, 40, 2))


def test_the_many_terms_of_a_judgment_seldom_repeat():
    clauses = ["low l N.", "low (nd A B) (s N) :- low A N, low B N."]
    lang = language("t n", "l: t; nd: t -> t -> t; z: n; s: n -> n; low: t -> n -> o", clauses)
    four = lang.parse("s (s (s (s z)))")
    trees = drawn(hoas.strategy(lang, "t", where=lambda tree: lang.low(tree, four)))
    assert len(set(trees)) >= DRAWS * 0.9


def test_literals_vary_under_arithmetic():
    clauses = ["up e.", "up (c X L) :- X > 0, up L."]
    lang = language("l", "e: l; c: int -> l -> l; up: l -> o", clauses)
    lists = drawn(hoas.strategy(lang, "l", where=lang.up, max_size=15))
    numbers = {int(name) for term in lists for name in heads(term) if name not in ("c", "e")}
    assert len(set(lists)) >= DRAWS * 0.7 and len(numbers) > 10 and min(numbers) > 0


def test_reals_vary_too():
    lang = hoas.Language.load(EXAMPLES / "stlc.mod")
    assert len({str(lang.parse(term.core)) for term in drawn(hoas.strategy(lang, "real"))}) > 20


def test_the_least_size_of_a_type():
    def least(lang, type_):
        return Sizes(heads_of(lang.signature, set()), 40).least(lang._type(type_))

    assert [least(PROGRAMS, type_) for type_ in ("prog", "exp", "exp -> stmt")] == [22, 2, 2]
    assert [least(CALLS, "pair e (pair e int)"), least(LAMBDA, "tm")] == [7, 2]
    assert least(language("n", "s: n -> n"), "n") == 41
