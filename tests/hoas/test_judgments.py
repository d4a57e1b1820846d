"""Terms as goals, clauses and answers; and the generators."""

import copy
import pickle
from collections import Counter
from itertools import islice

import pytest
from hypothesis import find, given, settings

import susptype as st
from susptype import hoas

from helpers import EXAMPLES, THOROUGH

M, S = (hoas.Language.load(EXAMPLES / name) for name in ("stlc.mod", "stlc.susp"))
X, N, T = M.meta("X", "tm"), M.meta("N", "tm"), M.meta("T", "ty")


def numbers():
    lang = hoas.Language({"n": 0}, {"z": "n", "s": "n -> n", "le": "n -> n -> o"}, {"one": "s z"})
    a, b = lang.meta("A", "n"), lang.meta("B", "n")
    lang.clause(lang.le(lang.z, a))
    lang.clause(lang.le(lang.s(a), lang.s(b)), lang.le(a, b))
    return lang, a, b


def size(term):
    return hoas.fold(term, lambda _, below: 1 + sum(below))


@pytest.mark.parametrize("source", [M, st.load(EXAMPLES / "stlc.mod")])
def test_a_goal_that_is_a_term_has_terms_for_answers(source):
    [answer] = st.query(source, M.of(M.abs(lambda x: x), T), proofs=True)
    domain, codomain = hoas.view(answer.bindings[T]).args
    assert domain == codomain and answer.bindings["T"] == M.arrow(domain, domain)
    assert [str(step.goal) for step in answer.proof] == [r"of (abs (\x. x)) (arrow X X)", "of x X"]
    failed = st.query(source, M.of(M.succ(M.star), T))
    assert list(failed) == [] and failed.deepest_failure() == M.of(M.star, M.nat)


def test_two_meta_variables_of_one_name_stay_two():
    other = M.meta("T", "ty")
    [answer] = st.query(M, [M.of(M.zero, T), M.of(M.star, other)])
    assert (answer.bindings[T], answer.bindings[other]) == (M.nat, M.unit)
    assert next(st.query(M, M["="](X, X))).bindings[X] == X


def test_properties_of_terms():
    assert st.prove(M, [M.of(X, T), M.step(X, N)], M.of(N, T))
    for found in (
        st.falsify(M, M.of(X, T), "value X").counterexample,
        st.prove(M, "of X T", M.value(X))[0].counterexample.values,
    ):
        assert list(st.query(M, M.of(found[X], found["T"]))) and not list(
            st.query(M, M.value(found[X]))
        )


def test_clauses_from_python():
    lang, a, b = numbers()
    assert [answer.bindings[a] for answer in st.query(lang, lang.le(a, lang.one))] == [
        lang.z,
        lang.one,
    ]
    assert len(list(st.query(lang, "le A one"))) == 2
    assert st.prove(lang, lang.le(a, b), lang.le(a, lang.s(b)))
    refuted = st.prove(lang, lang.le(a, b), lang.le(b, a))[0].counterexample
    assert (refuted.values, refuted.replay) == ({"A": lang.z, "B": lang.one}, "")


def test_a_clause_may_bind_and_assume():
    lang = hoas.Language({"tm": 0}, {"abs": "(tm -> tm) -> tm", "closed": "tm -> o", "c": "tm"})
    body = lang.meta("R", "tm -> tm")
    lang.clause(
        lang.closed(lang.abs(body)),
        lang.pi(lambda x: lang["=>"](lang.closed(x), lang.closed(body(x)))),
    )
    assert [
        len(list(st.query(lang, lang.closed(lang.abs(f))))) for f in (lambda x: x, lambda x: lang.c)
    ] == [1, 0]


def test_a_meta_variable_keeps_its_type_in_a_goal():
    lang = hoas.Language(
        {"a": 0, "b": 0}, {"p": "A -> o", "x": "a", "y": "b"}, clauses=["p x.", "p y."]
    )
    assert [answer.bindings["V"] for answer in st.query(lang, lang.p(lang.meta("V", "b")))] == [
        lang.y
    ]


def test_copies_have_clauses_of_their_own():
    lang, _, _ = numbers()
    twins = copy.copy(lang), pickle.loads(pickle.dumps(lang))
    lang.clause("le A z.")
    assert [len(list(st.query(each, "le one z"))) for each in (lang, *twins)] == [1, 0, 0]


def test_what_is_declared_after_loading_may_be_in_answers():
    lang = hoas.Language.load(EXAMPLES / "stlc.mod")
    lang.clause(lang.of(lang.declare("seven", "tm"), lang.declare("odd", "ty")))
    assert next(st.query(lang, "of seven T")).bindings["T"] == lang.odd


@pytest.mark.parametrize(
    "clause", ["le z", "le z z ; le z z", "X", "le z (", "le z z :- (le z z ; true) => true"]
)
def test_a_faulty_clause_is_refused_and_located(clause):
    lang, _, _ = numbers()
    with pytest.raises(st.SusptypeError, match="<clause 3>:1"):
        lang.clause(clause)
    assert len(list(st.query(lang, "le z z"))) == 1


def test_a_goal_of_another_language_is_refused():
    lang, a, _ = numbers()
    with pytest.raises(st.IllTyped, match="another language"):
        st.query(M, lang.le(a, a))


def test_a_definition_is_unfolded_in_a_goal(write):
    module = st.load(write("m.susp", f'import "{EXAMPLES}/stlc.mod". def two = succ (succ zero).'))
    assert [answer.bindings for answer in st.query(module, "of two T")] == [{"T": st.Const("nat")}]


def test_every_closed_lambda_term_is_enumerated_once():
    def number(n, free):
        if n == 1:
            return free
        return number(n - 1, free + 1) + sum(
            number(k, free) * number(n - 1 - k, free) for k in range(1, n - 1)
        )

    lang = hoas.Language({"tm": 0}, {"app": "tm -> tm -> tm", "abs": "(tm -> tm) -> tm"})
    terms = list(hoas.enumerate_terms(lang, "tm", max_size=8))
    sizes = list(map(size, terms))
    assert len(set(terms)) == len(terms) and sizes == sorted(sizes)
    assert list(Counter(sizes).values()) == [number(n, 0) for n in range(2, 9)]


def test_indexed_types_and_a_judgment_give_the_same_programs():
    by_index = hoas.enumerate_terms(S, "tm nat", max_size=5)
    by_judgment = hoas.enumerate_terms(M, "tm", where=lambda m: M.of(m, M.nat), max_size=5)
    programs = {term.core for term in by_index}
    assert programs == {term.core for term in by_judgment} and len(programs) > 300


def test_pruning_loses_no_term_under_not():
    lang, _, _ = numbers()
    found = hoas.enumerate_terms(lang, "n", where=lambda n: f"not (le {n} one)")
    assert list(map(size, islice(found, 3))) == [3, 4, 5]


def test_an_enumeration_ends_or_says_that_it_cannot_tell():
    lang, _, _ = numbers()
    assert len(list(hoas.enumerate_terms(lang, "n", where=lambda n: lang.le(n, lang.one)))) == 2
    assert list(map(str, hoas.enumerate_terms(lang, "A -> A -> A"))) == [r"\x y. y", r"\x y. x"]
    with pytest.raises(st.LimitExceeded):
        next(hoas.enumerate_terms(hoas.Language({"n": 0}, {"s": "n -> n"}), "n", max_steps=999))
    lang.declare("up", "int -> o")
    lang.clause("up N :- M is N + 1, up M.")
    with pytest.raises(st.Undecided, match="not settled"):
        next(hoas.enumerate_terms(lang, "int", where=lang.up))


@settings(max_examples=30 if THOROUGH else 10)
@given(
    hoas.strategy(S, "tm (arr nat (prod A unit))", max_size=25),
    hoas.strategy(M, "tm", where=lambda m: M.of(m, M.nat)),
)
def test_drawn_terms_have_their_type(indexed, judged):
    st.infer(indexed.core, S.signature, expected=st.parse_type("tm (arr nat (prod A unit))"))
    assert size(indexed) <= 25 and next(st.query(M, M.of(judged, M.nat)))


def test_a_failing_example_shrinks_to_a_small_one():
    assert (
        str(find(hoas.strategy(S, "tm nat"), lambda term: "ifz" in str(term)))
        == r"ifz zero zero (\x. x)"
    )


def test_the_type_of_a_binder_or_of_a_definition_selects_a_clause():
    lang = hoas.Language({"n": 0, "b": 0}, {"z": "n", "nl": "A", "u": "A -> o"})
    lang.clause(lang.pi(lang.lam("b", lambda x: lang.u(x))))
    lang.define("nn", "nl", "n"), lang.define("nb", "nl", "b")
    x = lang.fresh("n")
    goals = [
        "u z",
        "u nn",
        lang.u(lang.nn),
        lang.sigma(hoas.close(x, lang.u(x))),
        "u nb",
        lang.u(lang.nb),
    ]
    copies = [goal if isinstance(goal, str) else pickle.loads(pickle.dumps(goal)) for goal in goals]
    assert [len(list(st.query(lang, goal))) for goal in goals + copies] == [0, 0, 0, 0, 1, 1] * 2


def test_what_judgments_cannot_take_is_refused():
    lang = hoas.Language({"n": 0}, {"a b": "n", "q": "n -> o", "w": "int -> o"}, clauses=["w 3."])
    for wrong in (
        lambda: lang.clause(lang.q(lang["a b"])),
        lambda: st.query(lang, []),
        lambda: lang.declare("3", "n"),
    ):
        with pytest.raises(st.SusptypeError):
            wrong()
    assert list(st.query(lang, lang.w(lang["003"])))
    with pytest.raises(st.UsageError, match="for itself"):
        st.query(hoas.Language({"n": 0}, {",": "n -> n -> n", "p": "o"}), "p")
