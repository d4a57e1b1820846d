"""Rewriting and unfolding, where η or type arguments tell two terms apart."""

import json
from itertools import product

import pytest

import susptype as st
from susptype.cli.main import main

BASE = "kind i type. type b i. type f i -> i. type g i -> i -> i. rule same: g X X --> X.\n"
BINDER = "type h (i -> i) -> i.\n"
FORMS = ["h f", r"h (\x. f x)"]
DEFINITIONS = r"""kind i, j type. kind l type -> type. type nil l A. type p A -> i.
def e : l A = nil<A>.  def bare = nil.  def id : A -> A = \x:A. x.  def via : l A = e.
def pinned : l A -> i = \x. p nil<A>.
"""


@pytest.mark.parametrize(("left", "right"), list(product(FORMS, repeat=2)))
def test_a_repeated_variable_matches_up_to_eta_in_either_order(write, left, right):
    module = st.load(write("m.susp", BASE + BINDER))
    assert st.rewrite(st.parse(f"g ({left}) ({right})"), module.rules) == st.parse(left)


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("rule fb: f X --> b.", 0),
        (BINDER + "rule fb: f b --> b.", 0),
        (BINDER + "rule fb: f X --> b.", 1),
        (BINDER + r"rule hf: h (\x. f (F x)) --> b.", 1),
        ("kind k type. type h (i -> i) -> k. type j k -> i. rule fb: f X --> b.", 3),
    ],
)
def test_confluence_where_eta_takes_a_redex_away(write, text, status):
    path = write("m.susp", BASE + text)
    arguments = ["--law", "confluence", "--size", "3", "--samples", "3"]
    assert main(["validate", "--sig", str(path), *arguments]) == status


@pytest.mark.parametrize("name", ["e", "bare", "via", "pinned"])
def test_a_definition_passes_its_type_arguments_on(write, name):
    signature = st.load(write("m.susp", DEFINITIONS)).signature
    at_i, at_j = (st.parse(f"p {name}<{sort}>") for sort in "ij")
    assert "nil<i>" in str(st.normalize(at_i, signature))
    assert not st.convertible(at_i, at_j, signature)
    assert st.convertible(at_i, st.parse(f"p {name}"), signature)


@pytest.mark.parametrize(
    ("before", "after", "status"),
    [
        ("p e<i>", "p nil<i>", 0),
        ("p e<i>", "p nil", 0),
        ("p e<i>", "p nil<j>", 1),
        ("p id<i>", r"p (\x:i. x)", 0),
        ("p id<i>", r"p (\x. x)", 0),
        ("p id<i>", r"p (\x:j. x)", 1),
    ],
)
def test_a_saved_unfolding_keeps_the_type_arguments(write, before, after, status):
    trace = {"format": "susptype-trace", "version": 1, "term": before}
    path = write("t.json", json.dumps(trace | {"steps": [{"rule": "def", "term": after}]}))
    assert (
        main(["validate", "--trace", str(path), "--sig", str(write("m.susp", DEFINITIONS))])
        == status
    )


def test_a_saved_signature_has_no_recursive_definition(write, capsys):
    signature = {"kinds": {"i": 0}, "constants": {"d": "i"}, "definitions": {"d": "d"}}
    trace = {"format": "susptype-trace", "version": 1, "term": "d", "signature": signature}
    assert main(["validate", "--trace", str(write("t.json", json.dumps(trace | {"steps": []})))])
    assert "by means of itself" in capsys.readouterr().err
