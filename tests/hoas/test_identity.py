"""When two terms are equal, and when a term of one language is at home in another."""

import copy
import multiprocessing
import pickle
import subprocess
import sys
from random import Random

import pytest

import susptype as st
from susptype import hoas

from helpers import DEEP, EXAMPLES, ROOT

U = hoas.Language.load(EXAMPLES / "lambda.susp")
TWIN = hoas.Language.load(EXAMPLES / "lambda.susp")


def random_term(random, scope, depth=4):
    """A term of type `tm`, with redexes, definitions and annotations."""

    def part(*more):
        return random_term(random, [*scope, *more], depth - 1)

    match random.randrange(6) if depth else 0:
        case 0:
            return random.choice([U.k, U.id, U.parse(r"abs (\x:tm. x)"), *scope, *scope])
        case 1:
            return U.abs(lambda x: part(x))
        case 2:
            return U.lam("tm", lambda x: part(x))(part())
        case 3:
            return U.twice(U.app(part()), part())
    return U.app(part(), part())


@pytest.mark.parametrize("seed", range(25))
def test_equality_is_that_of_normal_forms_and_hashing_agrees(seed):
    random, scope = Random(seed), [U.fresh("tm"), U.meta("X", "tm")]
    body = U.lam("tm", lambda x: random_term(random, [*scope, x]))
    arg = random_term(random, scope)
    term = body(arg)
    variable, inside = hoas.open_binder(body)
    for same in (
        hoas.instantiate(body, arg),
        hoas.substitute(inside, variable, arg),
        hoas.close(variable, inside)(arg),
        hoas.normalize(term),
        hoas.view(U.app(term)).args[0],
        hoas.transform(term, lambda part: part),
    ):
        assert same == term and hash(same) == hash(term)
    other = random_term(random, scope, 2)
    scoped = [hoas.close(scope[0], hoas.close(scope[1], t)).core for t in (arg, other)]
    assert (arg == other) == (len({st.normalize(t, U.signature) for t in scoped}) == 1)


def test_equality_uses_neither_eta_nor_rules():
    stlc = hoas.Language.load(EXAMPLES / "stlc.susp")
    assert stlc.fst(stlc.pair(stlc.zero, stlc.star)) != stlc.zero
    assert hoas.eta_long(U.abs) != U.abs


def test_a_shared_term_is_hashed_without_being_unfolded():
    term = U.k
    for _ in range(100):
        term = U.app(term, term)
    assert term in {pickle.loads(pickle.dumps(term))}


@pytest.mark.parametrize("seed", range(15))
def test_a_copy_is_as_good_as_the_term(seed):
    random, (x, meta) = Random(seed), (U.fresh("tm"), U.meta("X", "tm"))
    term = random_term(random, [x, meta])
    term = hoas.view(U.app(term)).args[0] if seed % 2 else term
    for twin in (copy.copy(term), copy.deepcopy(term), pickle.loads(pickle.dumps(term, seed % 6))):
        assert twin == term and hash(twin) == hash(term) and twin.type == term.type
        assert U.app(twin, x) == TWIN.app(term, x) == twin.language.app(term, x)
        assert hoas.close(x, twin) == hoas.close(pickle.loads(pickle.dumps(x)), term)
        assert hoas.unify(term, twin) == {}


def test_deep_terms_with_many_variables_pickle():
    term = U.k
    for _ in range(DEEP // 20):
        term = U.app(U.fresh("tm"), term)
    assert copy.deepcopy(term) == term == pickle.loads(pickle.dumps(term))


def test_a_copied_language_grows_apart():
    for twin in (copy.copy(U), copy.deepcopy(U)):
        assert twin.app(U.k) == U.app(twin.k)
        with pytest.raises(st.IllTyped, match="no constant `new`"):
            U.app(twin.declare("new", "tm"))


@pytest.mark.parametrize(
    "change",
    [
        {"constants": {"p": "A -> o", "c": "i", "e": "o"}},
        {"constants": {"p": "A -> o", "c": "o", "e": "i"}},
        {"definitions": {"d": "p e"}},
        {"constants": {"p": "A -> o", "c": "o", "e": "o", "d": "o"}, "definitions": {}},
        {"constants": {"p": "o -> o", "c": "o", "e": "o"}},
    ],
)
def test_languages_that_differ_in_the_constants_used_are_kept_apart(change):
    tables = {
        "kinds": {"o": 0, "i": 0},
        "constants": {"p": "B -> o", "c": "o", "e": "o"},
        "definitions": {"d": "p c"},
    }
    mine, other = hoas.Language(**tables), hoas.Language(**tables | change)
    foreign, own = (lang.parse(r"(\x y. x) d e") for lang in (other, mine))
    for use in (
        mine.p,
        lambda t: hoas.unify(own, t),
        lambda t: mine.define("new", t),
        lambda t: mine.rule("r", t, t),
    ):
        with pytest.raises(st.IllTyped, match="another language"):
            use(foreign)
    assert (other.d, other.e) != (mine.d, mine.e) and (mine.d, mine.e) != (other.d, other.e)


def test_a_variable_of_an_unknown_type_is_foreign():
    with pytest.raises(st.IllTyped, match="unknown type `i`"):
        U.cons(hoas.Language({"i": 0}).fresh("i"))


def test_the_variables_of_two_processes_are_never_confused(tmp_path):
    code = """if True:
        import pickle, sys
        from susptype import hoas
        L = hoas.Language.load(sys.argv[1])
        x, X, kept = L.fresh("tm"), L.meta("X", "tm"), []
        L.abs(lambda y: kept.append(pickle.dumps(y)) or y)
        sys.stdout.buffer.write(pickle.dumps([pickle.dumps(x), pickle.dumps(L.app(x, X)), *kept]))
    """
    command = [sys.executable, "-c", code, EXAMPLES / "lambda.susp"]
    outputs = [subprocess.check_output(command, cwd=tmp_path) for _ in range(2)]
    (x, first, bound), (_, second, _) = (map(pickle.loads, pickle.loads(out)) for out in outputs)
    both = U.app(first, second)
    assert first != second and str(both) == "app (app x X) (app x1 X1)"
    assert str(hoas.substitute(both, x, U.k)) == "app (app k X) (app x X1)"
    with pytest.raises(hoas.EscapedVariable):
        U.app(bound)


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_a_forked_process_has_variables_of_its_own():
    x = U.fresh("tm")
    reader, writer = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(
        target=lambda: writer.send(U.app(x, U.fresh("tm")))
    )
    child.start()
    mine, theirs = U.fresh("tm"), reader.recv()
    child.join()
    assert [v in (x, mine) for v in hoas.free_variables(theirs)] == [True, False]


def test_the_pickles_of_the_first_release_work():
    data = (ROOT / "tests/released/1ad5c9a/terms.pickle").read_bytes()
    old, again = pickle.loads(data), pickle.loads(data)
    lang = hoas.Language(
        {"tm": 0},
        {"z": "tm", "s": "tm -> tm", "abs": "(tm -> tm) -> tm", "p": "A -> tm"},
        {"one": "s z"},
    )
    assert old == again == pickle.loads(pickle.dumps(old))
    assert [str(lang.s(term)) for term in old.values()] == [
        "s z", r"s (abs (\y. s y))", "s (s one)", "s x", "s (s x)", "s (s F)", "s (s X)", "s (p X)"
    ]  # fmt: skip
    assert old["defined"] == lang.s(lang.one)
    assert hoas.normalize(old["defined"]) == old["constant"] == old["open"].language.z
    assert hoas.close(old["fresh"], old["open"]) == lang.lam("tm", lambda x: lang.s(x))
    assert list(hoas.unify(old["meta"], lang.one).values()) == [lang.z]
    assert [str(hoas.free_variables(old[key])[0].type) for key in ("parsed", "loose")] == [
        "tm",
        "A",
    ]


@pytest.mark.skipif(st.build() == "compiled", reason="only the pure build ever read this pickle")
def test_a_suspended_argument_of_the_first_release_unpickles():
    body = pickle.loads((ROOT / "tests/released/1ad5c9a/suspended.pickle").read_bytes())
    assert body(body.language.z) == body.language.parse("s one")
