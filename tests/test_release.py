"""What the first release offered, and the files that it wrote, all still work.

Commit 1ad5c9a wrote the files in `released/`. They are never written again.
"""

import json
import pickle
import runpy
import shlex
from importlib import import_module

import pytest

import susptype as st
from susptype.calculi import CALCULI

import surface
from helpers import ROOT

RELEASED = ROOT / "tests/released"
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def stored(name):
    return json.loads((RELEASED / f"{name}.txt").read_text(encoding="utf-8"))


def assert_accepts_the_same_calls(old, function):
    new = surface.parameters(function)
    if old is None or (new is None and st.build() == "compiled"):
        return
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        now_at, now_kind, now_default = by_name.pop(name)
        assert now_kind in (kind, "POSITIONAL_OR_KEYWORD"), name
        assert kind == "KEYWORD_ONLY" or now_at == place, name
        assert default is None or now_default in (default, "Ellipsis"), name
    assert [
        n for n, (_, kind, default) in by_name.items() if not default and kind not in VARIADIC
    ] == []


@pytest.mark.parametrize(("name", "old"), stored("names").items(), ids=stored("names"))
def test_a_public_name_keeps_its_parameters_and_members(name, old):
    value = dict(surface.names())[name]
    assert_accepts_the_same_calls(old.get("parameters"), value)
    for member, parameters in old.get("members", {}).items():
        assert_accepts_the_same_calls(parameters, getattr(value, member))
    assert all(issubclass(value, getattr(st, base)) for base in old.get("bases", []))
    if "pickled as" in old:
        module, attribute = old["pickled as"]
        assert getattr(import_module(module), attribute) is value


def test_each_command_keeps_its_flags():
    now = surface.flags()
    for command, flags in stored("flags").items():
        for flag, old in flags.items():
            assert now[command][flag]["default"] == old["default"], (command, flag)
            assert set(old["choices"]) <= set(now[command][flag]["choices"]), (command, flag)


@pytest.mark.parametrize(("line", "old"), stored("records").items(), ids=stored("records"))
def test_each_command_keeps_its_json(cli, monkeypatch, line, old):
    monkeypatch.chdir(RELEASED)
    run = cli(*shlex.split(line), "--json")
    assert run.status == old["status"]
    assert set(old["keys"]) <= surface.keys(run.json)


@pytest.mark.parametrize("name", ["susp", "upsilon", "s", "se", "sigma", "stlc"])
def test_a_saved_trace_still_validates(cli, name):
    signature = ["--sig", RELEASED / "stlc.susp"] * (name == "stlc")
    assert cli("validate", "--trace", RELEASED / f"{name}.json", *signature).status == 0


def test_pickles_still_load():
    values = pickle.loads((RELEASED / "values.pickle").read_bytes())
    for calculus, text, term in values["terms"]:
        assert term == CALCULI[calculus].parse(text)
    assert values["type"] == st.parse_type("a -> list B")
    assert values["context"] == st.infer(st.parse("#2 #1")).context
    assert values["signature"].constants == st.load(RELEASED / "stlc.susp").signature.constants
    assert st.rewrite(st.parse("fst (pair zero star)"), values["rules"]) == st.Const("zero")
    assert st.trace(st.parse(r"(\x. x) a"), rules=values["figure"]).result == st.Const("a")
    assert isinstance(values["error"], st.ParseError) and values["error"].column == 2


def test_a_generated_module_still_runs():
    stubs = runpy.run_path(RELEASED / "stlc_stubs.txt")
    assert str(stubs["abs_"](stubs["succ"]).type) == "tm (arr nat nat)"
