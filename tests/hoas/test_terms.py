from concurrent.futures import ThreadPoolExecutor

import pytest

import susptype as st
from susptype import hoas
from susptype.hoas import View

from helpers import DEEP, EXAMPLES

U = hoas.Language.load(EXAMPLES / "lambda.susp")
T = hoas.Language.load(EXAMPLES / "stlc.susp")
F = hoas.Language.load(EXAMPLES / "fol.susp")


def test_binders_take_their_names_from_the_parameters():
    term = U.abs_(lambda f: U.abs_(lambda x: U.app(f, U.app(f, x))))
    assert (str(term), str(term.type)) == (r"abs (\f. abs (\x. app f (app f x)))", "tm")
    assert term.core == st.parse(r"abs (\. abs (\. app #2 (app #2 #1)))")
    assert len({term, U.abs(lambda g: U.abs(lambda y: U.app(g, U.app(g, y))))}) == 1


def test_a_language_declared_in_python():
    lang = hoas.Language({"nat": 0}, {"z": "nat"})
    rec = lang.declare("rec", "A -> (nat -> A -> A) -> nat -> A")
    term = rec(lang.z, lambda n, r: r)
    assert term == rec(lang.z, lambda n: lambda r: r) and str(term.type) == "nat -> nat"
    assert str(lang.lam("nat -> nat", lambda f, x: f(f(x))).type) == "(nat -> nat) -> nat -> nat"
    with pytest.raises(AttributeError, match="did you mean `rec`"):
        _ = lang.recc


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (
            lambda: T.succ(T.star),
            "argument 1 of `succ` is `star`: expected `tm nat`, found `tm unit`",
        ),
        (lambda: T.abs(lambda x: T.app(x, x)), "argument 2 of `app`"),
        (lambda: T.abs(lambda x: T.pair(T.succ(x), T.fst(x))), "argument 1 of `fst`"),
        (lambda: U.app(lambda x: x), "found a function"),
        (lambda: U.abs(lambda x, y: x), "binds `y`"),
        (lambda: U.abs(lambda x: 3), "not int"),
        (lambda: U.app(U.k, U.k, U.k), "takes 2 arguments"),
        (lambda: U.app(T.zero), "another language"),
        (lambda: U.lam("A", lambda x: U.app(x)), "expected `tm`, found `A`"),
    ],
)
def test_an_ill_typed_call_raises_at_once(build, words):
    with pytest.raises(st.IllTyped) as caught:
        build()
    assert words in str(caught.value)


def test_a_failed_call_leaves_no_trace():
    def body(x):
        with pytest.raises(st.IllTyped):
            T.app(T.abs(lambda p: T.pair(T.succ(T.fst(p)), T.succ(T.snd(p)))), T.pair(x, T.star))
        return T.fst(x)

    assert str(T.abs(body).type) == "tm (arr (prod A B) A)"


def test_a_closed_term_is_polymorphic():
    identity = T.abs(lambda x: x)
    both = T.pair(T.app(identity, T.zero), T.app(identity, identity))
    assert str(both.type) == "tm (prod nat (arr A A))" == str(st.infer(both.core, T.signature).type)


@pytest.mark.parametrize(
    "use",
    [
        str,
        hoas.view,
        hoas.normalize,
        lambda t: t.core,
        lambda t: U.abs(lambda y: t),
        lambda t: U.app(t),
    ],
)
def test_a_variable_that_escapes_is_an_error(use):
    leaked = []
    U.abs(lambda x: leaked.extend([x, U.abs(lambda y: U.app(y, x))]) or x)
    for term in leaked:
        with pytest.raises(hoas.EscapedVariable):
            use(term)


def test_a_closed_part_of_an_open_term_may_leave():
    kept = []
    U.abs(lambda x: kept.append(hoas.view(U.app(x, U.k)).args[1]) or x)
    assert U.app(kept[0], U.s) == U.app(U.k, U.s)


def test_threads_do_not_disturb_each_other():
    identity = T.abs(lambda x: x)

    def build(n):
        value = [T.zero, T.star][n % 2]
        return str(T.abs(lambda f: T.app(f, T.app(identity, value))).type)

    with ThreadPoolExecutor(8) as pool:
        assert (
            list(pool.map(build, range(400)))
            == ["tm (arr (arr nat A) A)", "tm (arr (arr unit A) A)"] * 200
        )


def test_match_sees_the_head_normal_form():
    match hoas.view(U.twice(U.app(U.k))):
        case View([x], U.app, [first, second]):
            assert first == U.k and second == U.app(U.k, x)
        case _:
            pytest.fail("no match")


def test_a_view_recovers_the_types_that_the_result_hides():
    fun, arg = hoas.view(T.app(T.abs(lambda x: T.star), T.zero)).args
    assert (str(fun.type), str(arg.type)) == ("tm (arr nat unit)", "tm nat")


def test_open_close_instantiate_and_substitute():
    [body] = hoas.view(U.abs(lambda x: U.abs(lambda y: U.app(x, y)))).args
    x, inside = hoas.open_binder(body)
    assert hoas.free_variables(inside) == [x] and hoas.close(x, inside) == body
    y = U.fresh("tm", "y")
    assert str(hoas.substitute(inside, x, y)) == r"abs (\y1. app y y1)"
    assert hoas.instantiate(body, y) == hoas.substitute(inside, x, y)
    assert hoas.free_variables(hoas.close(x, U.app(x, y))) == [y]
    with pytest.raises(st.IllTyped):
        hoas.substitute(inside, x, U.nil)
    with pytest.raises(st.UsageError):
        _ = inside.core


def test_eta():
    long = hoas.eta_long(U.parse(r"\g:(tm -> tm) -> tm. g (app (abs (app k)))"))
    assert long.core == st.parse(r"\g. g (\x. app (abs (\y. app k y)) x)")
    assert hoas.eta_long(U.abs).core == st.parse(r"\f. abs (\x. f x)")
    assert hoas.eta_contract(hoas.eta_long(U.abs)) == U.abs


def test_map_and_fold_go_under_binders():
    term = F.all(lambda x: F.not_(F.not_(F.some(lambda y: F.not_(F.not_(F.less(x, y)))))))

    def simplify(part):
        match hoas.view(part):
            case View(name="not", args=[inner]) if hoas.view(inner).name == "not":
                return hoas.view(inner).args[0]
        return part

    assert hoas.transform(term, simplify) == F.all(lambda x: F.some(lambda y: F.less(x, y)))
    assert hoas.fold(term, lambda view, below: len(view.binders) + sum(below)) == 2
    with pytest.raises(st.IllTyped):
        hoas.transform(term, lambda part: F.zero)


def test_deep_terms():
    count = DEEP // 10
    variables = [U.fresh("tm") for _ in range(count)]
    term = U.app(variables[0], variables[-1])
    for variable in reversed(variables):
        term = U.abs(hoas.close(variable, term))
    assert term.core == st.parse(r"abs \. " * count + f"app #{count} #1")
    assert hoas.transform(term, lambda part: part) == term


def test_rules_and_normalisation():
    assert hoas.normalize(T.app(T.swap, T.pair(T.zero, T.star))) == T.pair(T.star, T.zero)
    lang = hoas.Language.load(EXAMPLES / "stlc.susp")
    x, y = lang.meta("X", "tm A"), lang.meta("Y", "tm B")
    with pytest.raises(st.UnsoundRule):
        lang.rule("bad", lang.fst(lang.pair(x, y)), y)


def test_unification():
    p, q = F.meta("P", "i -> o"), F.meta("Q", "o")
    template = F.all(lambda x: F.or_(p(x), q))
    answer = hoas.unify(template, F.all(lambda x: F.or_(F.p(x), F.r)))
    assert answer == {p: F.lam("i", lambda x: F.p(x)), q: F.r}
    assert hoas.unify(template, F.all(lambda x: F.or_(F.p(x), F.q(x)))) is None
    z = F.fresh("i")
    with pytest.raises(st.Undecided):
        hoas.unify(p(z), F.less(z, z))
    found = [hoas.normalize(answer[p](z)) for answer in hoas.unifiers(p(z), F.less(z, z))]
    assert found == [F.less(z, z)] * 4
