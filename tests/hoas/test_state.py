"""No call changes its arguments, and no variable outlives its function."""

import pickle
import threading
from contextlib import suppress
from random import Random

import pytest

import susptype as st
from susptype import hoas

KINDS = {"a": 0, "b": 0, "list": 1}
CONSTANTS = {
    "c": "a", "t": "b", "f": "a -> a -> a", "g": "b -> b", "p": "A -> b", "eq": "A -> A -> b",
    "both": "A -> B -> b", "nil": "list A", "cons": "A -> list A -> list A",
    "all": "(A -> b) -> b", "after": "(A -> b) -> b -> b",
}  # fmt: skip
L = hoas.Language(KINDS, CONSTANTS, {"id": r"\x. x"})
PROLOG = "module m.\ntype half int -> int.\ntype q o -> o.\n"


def start():
    """Terms whose types, or whose variables' types, have unknowns."""
    terms = [L.parse(text) for text in ("p X", "eq X Y", "cons X nil", "F X", r"\x y. both y x")]
    terms += hoas.open_binder(L.id)
    variables = [variable for term in terms for variable in hoas.free_variables(term)]
    return [*terms, *variables * 3, *map(L.constant, CONSTANTS), L.id]


def closed(term):
    for variable in hoas.free_variables(term):
        term = hoas.close(variable, term)
    return term


def parts(shape):
    return [*shape.binders, shape.head, *shape.args]


def answer_parts(answer):
    return [term for pair in (answer or {}).items() for term in pair]


CALLS = [
    lambda t, u, v: [t(u)],
    lambda t, u, v: [t(u, v)],
    lambda t, u, v: [L.both(t, u), L.eq(t, u)],
    lambda t, u, v: [L.all(lambda x: L.both(L.eq(x, t), u(x)))],
    lambda t, u, v: parts(hoas.view(t)),
    lambda t, u, v: list(hoas.open_binder(t)),
    lambda t, u, v: [hoas.instantiate(t, u)],
    lambda t, u, v: [hoas.close(u, t)],
    lambda t, u, v: [hoas.substitute(t, x, u) for x in hoas.free_variables(t)[:1]],
    lambda t, u, v: [hoas.eta_long(t), hoas.eta_contract(t), hoas.normalize(t)],
    lambda t, u, v: [hoas.transform(t, lambda part: u if part == v else part)],
    lambda t, u, v: answer_parts(hoas.unify(t, u)),
    lambda t, u, v: answer_parts(next(hoas.unifiers(t, u), None)),
    lambda t, u, v: [pickle.loads(pickle.dumps(t))],
]


@pytest.mark.parametrize("seed", range(20))
def test_calls_change_no_term_and_give_only_well_typed_ones(seed):
    random, pool = Random(seed), start()
    before = [(term, term.type, closed(term).type) for term in pool]
    for _ in range(80):
        results = []
        with suppress(st.IllTyped, st.UsageError, st.Undecided):
            results = random.choice(CALLS)(*random.choices(pool, k=3))
        for term in results:
            whole = closed(term)
            st.infer(whole.core, L.signature, expected=whole.type)
            before.append((term, term.type, whole.type))
            pool += [term] * (whole.core.size < 40)
    assert [(term, term.type, closed(term).type) for term, _, _ in before] == before


@pytest.mark.parametrize("seed", range(10))
def test_a_call_is_refused_exactly_when_inference_refuses_it(seed):
    random = Random(seed)
    pool = [(L.parse(name), st.parse(name)) for name in "WXYZ"] * 3
    pool += [(L[name], st.Const(name)) for name in CONSTANTS]
    for _ in range(150):
        (fun, raw_fun), (arg, raw_arg) = random.choices(pool, k=2)
        try:
            typing = st.infer(st.App(raw_fun, raw_arg), L.signature)
        except st.IllTyped:
            with pytest.raises(st.IllTyped):
                fun(arg)
        else:
            assert fun(arg).type == typing.type
            pool.append((fun(arg), typing.subject))


def test_each_term_settles_an_unknown_type_for_itself():
    [x] = hoas.free_variables(L.parse("p X"))
    first, second = L.f(x, L.c), L.g(x)
    assert [str(v.type) for t in (x, first, second) for v in hoas.free_variables(t)] == list("Aab")
    with pytest.raises(st.IllTyped, match="`X` is used at two types"):
        L.both(first, second)
    with pytest.raises(st.IllTyped):
        hoas.substitute(first, x, L.t)
    assert L.both(hoas.view(first).args[1], second) == L.both(L.c, second)


def test_unify_answers_none_for_a_clash_of_types():
    x, (y, _) = L.parse("X"), hoas.open_binder(L.id)
    rigid = L.fresh("A")
    for left, right in [
        (L.c, L.t),
        (L.meta("X", "a"), L.t),
        (L.p(L.meta("X", "a")), L.p(L.t)),
        (L.p(L.f(x, x)), L.g(x)),
        (L.p(L.meta("X", "a")), L.p(rigid)),
        (L.both(L.meta("X", "a"), L.meta("Y", "b")), L.both(y, y)),
    ]:
        assert hoas.unify(left, right) is None and list(hoas.unifiers(right, left)) == []
    assert [hoas.unify(L.p(x), L.p(value))[x] for value in (L.c, L.t, rigid)] == [L.c, L.t, rigid]


@pytest.mark.parametrize(
    "refused",
    [
        lambda x, use: L.f(x, L.t),
        lambda x, use: L.after(lambda y: L.p(use(x)), L.c),
        lambda x, use: L.all(lambda y: use(x)),
        lambda x, use: L.lam("a", lambda y: use(x) and 1 / 0),
        lambda x, use: hoas.transform(L.t, lambda part: use(x)),
        lambda x, use: hoas.fold(L.t, lambda shape, below: use(x) and 1 / 0),
        lambda x, use: hoas.substitute(L.t, L.fresh("a -> b"), lambda y: use(x)),
    ],
)
def test_a_refused_call_does_not_refine_a_bound_variable(refused):
    kept = []

    def use(x):
        kept.append(L.f(x, x))
        return kept[-1]

    def body(x):
        with pytest.raises((st.IllTyped, ZeroDivisionError)):
            refused(x, use)
        assert str(x.type) == "A"
        result = L.g(x)
        assert str(x.type) == "b"
        for term in kept:
            with pytest.raises(st.IllTyped):
                L.both(term, result)
        return result

    assert L.all(body) == L.parse(r"all (\x. g x)")


@pytest.mark.parametrize(
    "refused",
    [
        lambda lang: lang.rule("r", "q fail", "half '1'"),
        lambda lang: lang.rule("r", "q (not X)", "Y"),
        lambda lang: lang.rule("r", "q (not X)", "missing"),
        lambda lang: lang.define("d", "not true", "int"),
        lambda lang: lang.define("1", "half '1'"),
        lambda lang: lang.declare("not", "missing"),
        lambda lang: lang.declare("half", "o"),
        lambda lang: lang.kind("int", 1),
    ],
)
def test_a_refused_addition_leaves_the_language_as_it_was(write, refused):
    lang = hoas.Language.load(write("m.mod", PROLOG))
    before = pickle.loads(pickle.dumps(lang))
    with pytest.raises(st.SusptypeError):
        refused(lang)
    assert lang.signature.__reduce__() == before.signature.__reduce__() and lang.rules == []


def test_a_term_does_not_survive_the_built_in_that_it_uses(write):
    lang = hoas.Language.load(write("m.mod", PROLOG))
    old, other = lang.fail, lang.true
    assert lang.declare("fail", "int") != old and lang.q(other) == lang.parse("q true")
    with pytest.raises(st.IllTyped, match="replaced"):
        lang.q(old)


@pytest.mark.parametrize("seed", range(20))
def test_a_rule_tells_its_variables_apart(seed):
    random = Random(seed)
    lang = hoas.Language({"a": 0}, {"pick": "a -> a -> a -> a", "b": "a", "c": "a", "X": "a"})
    metas = [lang.meta(random.choice(["X", "X-left", "X1", "x", ""]), "a") for _ in range(4)]
    with pytest.raises(st.SusptypeError, match="only on the right"):
        lang.rule("r", lang.pick(*metas[:3]), metas[3])
    chosen, values = random.randrange(3), [lang.b, lang.c, lang.X]
    lang.rule("r", lang.pick(*metas[:3]), metas[chosen])
    assert hoas.normalize(lang.pick(*values)) == values[chosen]


def test_a_rule_may_mix_text_and_terms():
    lang = hoas.Language(KINDS, CONSTANTS)
    x, twin, y = (lang.meta(name, "a") for name in "XXY")
    for text in ("X", "X1"):
        with pytest.raises(st.SusptypeError):
            lang.rule("r", lang.f(x, twin), text)
    lang.rule("r", lang.f(x, y), "Y")
    assert hoas.normalize(lang.f(x, lang.c)) == lang.c


@pytest.mark.parametrize("seed", range(20))
def test_an_escaped_variable_is_noticed_among_any_others(seed):
    random, kept = Random(seed), []

    def among_others(term):
        for _ in range(random.randrange(4)):
            other = random.choice([L.fresh("a"), L.meta("F", "a"), L.parse("X"), L.c])
            term = L.both(*random.sample([term, other], 2))
        return term

    def leak(x):
        kept.append(among_others(L.all(lambda y: L.both(among_others(x), y))))
        return L.t

    L.all(leak)
    for use in (L.p, hoas.normalize, hoas.view, closed, lambda t: L.all(lambda y: L.both(y, t))):
        with pytest.raises(hoas.EscapedVariable):
            use(kept[0])


def test_an_escape_is_noticed_below_a_variable_of_another_thread():
    shared, lent, joined = [], threading.Event(), threading.Event()

    def lend(x):
        shared.append(x)
        lent.set()
        joined.wait()
        return L.t

    def borrow(y):
        term = L.both(shared[0], y)
        joined.set()
        lender.join()
        with pytest.raises(hoas.EscapedVariable):
            hoas.normalize(term)
        return L.t

    lender = threading.Thread(target=L.all, args=[lend], daemon=True)
    lender.start()
    lent.wait()
    L.all(borrow)


def test_a_typing_that_the_checker_refuses_never_leaves(monkeypatch):
    language = hoas.Language({"a": 0, "b": 0}, {"c": "a", "f": "b -> A"})
    monkeypatch.setattr(hoas.types, "equate", lambda expected, found: True)
    for field in ("type", "core"):
        with pytest.raises(st.InvalidDerivation):
            getattr(language.f(language.c), field)
