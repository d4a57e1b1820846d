"""What each release offered, and the files that it wrote, all still work.

Each folder of `released/` is named after the commit that wrote its files, which are never written
again. `freeze.py` fills the folder of a new release.
"""

import json
import pickle
import runpy
import shlex
from importlib import import_module

import pytest

import susptype as st
from susptype import hoas
from susptype.calculi import CALCULI

import surface
from helpers import ROOT

RELEASED = ROOT / "tests/released"
FIRST, SECOND = RELEASED / "1ad5c9a", RELEASED / "83f72f9"
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def each_file(pattern):
    paths = sorted(RELEASED.glob(f"*/{pattern}"))
    return pytest.mark.parametrize("path", paths, ids=[f"{p.parent.name} {p.name}" for p in paths])


def each_entry(table):
    cases = [
        pytest.param(path.parent, key, old, id=f"{path.parent.name} {key}")
        for path in sorted(RELEASED.glob(f"*/{table}.txt"))
        for key, old in json.loads(path.read_text(encoding="utf-8")).items()
    ]
    return pytest.mark.parametrize(("release", "key", "old"), cases)


def is_kept(name, old, new):
    """A default stays, but a time limit may rise, since that can only turn "undecided" to a verdict."""
    return float(new) >= float(old) if name.lstrip("-") == "seconds" else new == old


def assert_accepts_the_same_calls(old, function):
    new = surface.parameters(function)
    if old is None or (new is None and st.build() == "compiled"):
        return
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        now_at, now_kind, now_default = by_name.pop(name)
        assert now_kind in (kind, "POSITIONAL_OR_KEYWORD"), name
        assert kind == "KEYWORD_ONLY" or now_at == place, name
        assert (
            default is None or now_default == "Ellipsis" or is_kept(name, default, now_default)
        ), name
    assert [
        n for n, (_, kind, default) in by_name.items() if not default and kind not in VARIADIC
    ] == []


@each_entry("names")
def test_a_public_name_keeps_its_parameters_and_members(release, key, old):
    value = dict(surface.names())[key]
    assert_accepts_the_same_calls(old.get("parameters"), value)
    for member, parameters in old.get("members", {}).items():
        assert_accepts_the_same_calls(parameters, getattr(value, member))
    assert all(issubclass(value, getattr(st, base)) for base in old.get("bases", []))
    if "pickled as" in old:
        module, attribute = old["pickled as"]
        assert getattr(import_module(module), attribute) is value


@each_file("flags.txt")
def test_each_command_keeps_its_flags(path):
    now = surface.flags()
    for command, flags in json.loads(path.read_text(encoding="utf-8")).items():
        for flag, old in flags.items():
            assert is_kept(flag, old["default"], now[command][flag]["default"]), (command, flag)
            assert set(old["choices"]) <= set(now[command][flag]["choices"]), (command, flag)


@each_entry("records")
def test_each_command_keeps_its_json(cli, monkeypatch, tmp_path, release, key, old):
    monkeypatch.chdir(release)
    run = cli(*[tmp_path if word == "OUT" else word for word in shlex.split(key)], "--json")
    assert run.status == old["status"]
    assert set(old["keys"]) <= surface.keys(run.json)


@each_file("*.json")
def test_a_saved_trace_still_validates(cli, path):
    signature = path.with_suffix(".susp")
    flags = ["--sig", signature] if signature.exists() else []
    assert cli("validate", "--trace", path, *flags).status == 0


def test_the_pickles_of_the_first_release_still_load():
    values = pickle.loads((FIRST / "values.pickle").read_bytes())
    for calculus, text, term in values["terms"]:
        assert term == CALCULI[calculus].parse(text)
    assert values["type"] == st.parse_type("a -> list B")
    assert values["context"] == st.infer(st.parse("#2 #1")).context
    assert values["signature"].constants == st.load(FIRST / "stlc.susp").signature.constants
    assert st.rewrite(st.parse("fst (pair zero star)"), values["rules"]) == st.Const("zero")
    assert st.trace(st.parse(r"(\x. x) a"), rules=values["figure"]).result == st.Const("a")
    assert isinstance(values["error"], st.ParseError) and values["error"].column == 2


@pytest.fixture(scope="module", params=["compiled", "pure"])
def pickles(request):
    """By name: each pickle that this build of the second release wrote, and what it held."""
    return pickle.loads((SECOND / f"{request.param}.pickle").read_bytes())


@pytest.fixture(scope="module")
def values(pickles):
    return {name: pickle.loads(data) for name, (data, _) in pickles.items()}


def test_an_unpickled_value_has_its_class_and_members_and_pickles_again(pickles, values):
    for name, (_, (class_name, members)) in pickles.items():
        for value in (values[name], pickle.loads(pickle.dumps(values[name]))):
            assert surface.summary(value, members) == (class_name, members), name


def test_unpickled_terms_and_rules_still_work(values):
    assert {calculus for calculus, _, _ in values["terms"]} <= set(CALCULI)
    for calculus, text, term in values["terms"]:
        assert term == values[f"calculus {calculus}"].parse(text)
        assert st.successors(term, rules=values[f"rules of {calculus}"])
    assert str(st.rewrite(st.parse("'+' zero a"), [values["rewrite rule"]])) == "a"
    own, *nodes = values["own calculus"]
    assert nodes and [own.parse(str(node)) for node in nodes] == nodes
    assert [step.rule for step in values["reduction"]] == [s.rule for s in values["trace"].steps]
    assert values["typing"].admits(st.parse("f X #2 ?Y"))


def test_unpickled_modules_still_answer_and_prove(values):
    numbers, sums = values["module numbers.mod"], values["module sums.susp"]
    assert str(next(st.query(numbers, "add (s z) (s z) K")).bindings["K"]) == "s (s z)"
    assert [r.name for r in st.prove(numbers) if r] == ["total", "function", "unique", "parity"]
    assert st.falsify(values["module mixed.mod"], "nat N", "even N").status == 1
    assert len(list(st.query(values["module modes.elpi"], "copy 1 X"))) == 2
    assert sums.show(sums.parse("'+' zero zero")) == "zero + zero"
    assert [result.name for result in st.prove(sums) if result] == ["idle", "past"]


def test_unpickled_results_keep_their_verdicts(values):
    results = values["each verdict on a theorem"]
    assert [result.verdict for result in results] == ["proved", "refuted", "undecided"]
    assert results["all_even"].counterexample.texts == {"N": "s z"}
    assert "induction" in "".join(values["proof result"].explanation)
    assert values["falsification"].counterexample == {"N": st.parse("s z")}
    assert str(values["refuted schema"]["past"].counterexample.term).startswith("[[#1")


def test_unpickled_hoas_values_still_work(values):
    language, built = values["language"], values["language built in Python"]
    assert values["hoas term"] == hoas.Language.load(SECOND / "numbers.mod").parse(r"lam (\x. x)")
    assert values["printer"](values["hoas term"]) == "fun x -> x"
    assert language.s(values["view"].args[0]).type == st.parse_type("nat")
    assert all(str(hoas.normalize(term)) and term.type for term in values["hoas terms"])
    assert hoas.normalize(built.d) == built.c and list(st.query(built, built.p(built.c)))


def test_a_module_keeps_its_theorems_beside_comments_that_look_alike(cli):
    run = cli("prove", SECOND / "numbers.mod", "--json")
    assert [r["name"] for r in run.json["results"]] == ["total", "function", "unique", "parity"]


@each_file("stlc_stubs.txt")
def test_a_generated_module_still_runs(path):
    stubs = runpy.run_path(path)
    assert str(stubs["abs_"](stubs["succ"]).type) == "tm (arr nat nat)"


def test_generated_views_still_work():
    sums, numbers, thf = (
        runpy.run_path(SECOND / f"{name}_stubs.txt") for name in ("sums", "numbers", "small")
    )
    assert type(sums["view_tm"](sums["double"](sums["num"](1)))).__name__ == "Plus"
    assert type(numbers["view_nat"](numbers["s"](numbers["z"]))).__name__ == "S"
    assert str(thf["p"](thf["a"]).type) == "'$o'"
