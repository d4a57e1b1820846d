"""The types that are stated for binders, and going under binders."""

import gc
import pickle

import pytest

import susptype as st
from susptype import hoas
from susptype.hoas import term as term_module

from helpers import EXAMPLES

L = hoas.Language(
    {"nat": 0, "one": 0, "fm": 0, "list": 1},
    {
        "all": "(A -> fm) -> fm", "all2": "(A -> B -> fm) -> fm", "each": "(nat -> fm) -> fm",
        "the": "(A -> fm) -> A", "eq": "A -> A -> fm", "both": "fm -> fm -> fm", "top": "fm",
        "z": "nat", "nil": "list A", "cons": "A -> list A -> list A", "any": "list A -> fm",
    },
    {"same": r"\x. x"},
)  # fmt: skip


def trivial(type_="nat"):
    return L.lam(type_, lambda x: L.eq(x, x))


def seen(term):
    assert str(term)
    return term


def closed(variable):
    return hoas.close(variable, L.eq(variable, variable))


PLACE, SHARED = L.fresh("nat -> fm"), trivial()
ALL = r"all (\x:nat. eq x x)"
STATED = [
    (lambda look: L.all(look(trivial())), ALL),
    (lambda look: L.all(look(trivial("list one"))), r"all (\x:list one. eq x x)"),
    (lambda look: L.all(look(trivial("A"))), r"all (\x:A. eq x x)"),
    (lambda look: L.all(look(closed(L.fresh("nat")))), ALL),
    (lambda look: L.all(look(hoas.close(*hoas.open_binder(trivial())))), ALL),
    (lambda look: L.all(look(hoas.normalize(trivial()))), ALL),
    (lambda look: L.all(look(hoas.view(L.each(trivial())).args[0])), ALL),
    (lambda look: L.all(pickle.loads(pickle.dumps(trivial()))), ALL),
    (lambda look: hoas.substitute(L.all(PLACE), PLACE, look(trivial())), ALL),
    (lambda look: hoas.normalize(look(L.lam("nat -> fm", L.all))(trivial())), ALL),
    (lambda look: hoas.transform(look(L.all(trivial())), lambda part: part), ALL),
    (lambda look: L.all(L.lam("nat", lambda x: L.top)), r"all (\x:nat. top)"),
    (lambda look: L.any(look(L.cons(trivial(), L.nil))), r"any (cons (\x:nat. eq x x) nil)"),
    (lambda look: L.any(look(L.cons(L.the(trivial()), L.nil))), r"any (cons (the (\x:nat. eq x x)) nil)"),
    (lambda look: look(L.eq(trivial()))(L.same(L.eq(L.the(lambda y: L.top)))), r"eq (\x:nat. eq x x) (same (eq (the (\y. top))))"),
    (lambda look: L.all2(L.lam("nat", lambda x: look(trivial("one")))), r"all2 (\x:nat. \x1:one. eq x1 x1)"),
    (lambda look: L.all(lambda f: L.both(look(L.eq(f, trivial())), L.top)), r"all (\f. both (eq f (\x:nat. eq x x)) top)"),
    (lambda look: L.both(L.each(SHARED), look(L.all(SHARED))), rf"both (each (\x. eq x x)) ({ALL})"),
    # Nothing is written where something else says the type.
    (lambda look: trivial(), r"\x. eq x x"),
    (lambda look: L.the(look(trivial())), r"the (\x. eq x x)"),
    (lambda look: L.all(look(L.lam("nat", lambda x: L.eq(x, L.z)))), r"all (\x. eq x z)"),
    (lambda look: L.eq(look(L.the(trivial())), L.z), r"eq (the (\x. eq x x)) z"),
]  # fmt: skip


@pytest.mark.parametrize("look", [lambda term: term, seen])
@pytest.mark.parametrize(("build", "text"), STATED)
def test_a_stated_type_is_written_where_it_would_be_lost(build, text, look):
    term = build(look)
    assert term == L.parse(text) == L.parse(str(term)) and term.core == st.parse(text)


def test_a_stated_type_is_known_under_its_binder():
    term = L.all(L.lam("nat", lambda x: L.all(lambda y: L.eq(x, y))))
    x, body = hoas.open_binder(hoas.view(term).args[0])
    [y] = hoas.view(hoas.view(body).args[0]).binders
    assert (str(x.type), str(y.type)) == ("nat", "nat")
    assert L.all(trivial("nat")) != L.all(trivial("one"))


def test_opening_leaves_redexes_and_definitions_as_they_are():
    x, inner = hoas.open_binder(L.parse(r"\x. \y:nat. (\u. eq u y) (same x)"))
    y, body = hoas.open_binder(inner)
    assert str(body) == r"(\u. eq u y) (same x)" and body == L.eq(x, y)
    assert hoas.view(body).args == (x, y) and str(body.type) == "fm"
    assert str(hoas.close(x, hoas.close(y, body))) == r"\x (y:nat). (\u. eq u y) (same x)"
    assert str(hoas.open_binder(L.eq(L.z))[1]) == "eq z x"


def test_an_opened_body_may_outlive_a_variable_that_it_does_not_use():
    kept, function = [], L.parse(r"\u. each (\y. eq y y)")

    def keep(n):
        kept.append(hoas.view(function(n)).args[0])
        kept.append(hoas.open_binder(L.lam("nat", lambda x: L.eq(x, n)))[1])
        return L.top

    L.each(keep)
    with pytest.raises(hoas.EscapedVariable):
        str(kept.pop())
    gc.collect()
    y, body = hoas.open_binder(kept[0])
    assert (y.name, str(body)) == ("y", "eq y y")


@pytest.mark.parametrize("file", ["lambda.susp", "stlc.susp"])
def test_a_walk_down_a_chain_of_lets_reads_no_body_back(file, monkeypatch):
    lang = hoas.Language.load(EXAMPLES / file)
    type_, first = ("tm nat", lang.zero) if file == "stlc.susp" else ("tm", lang.k)
    variables = [lang.fresh(type_) for _ in range(100)]
    term = variables[0]
    for variable, value in zip(variables[::-1], [*variables[-2::-1], first], strict=True):
        term = lang.app(lang.abs(hoas.close(variable, term)), value)
    sizes, names, normal_form = [0], [], term_module.normal_form

    def measured(*args):
        sizes.append((raw := normal_form(*args)).size)
        return raw

    for module in ("term", "views"):
        monkeypatch.setattr(f"susptype.hoas.{module}.normal_form", measured)
    for _ in variables:
        variable, term = hoas.open_binder(hoas.view(hoas.view(term).args[0]).args[0])
        names.append(variable.name)
    assert names == ["x", *["x1"] * 99] and str(term) == "x" and max(sizes) == 1
