"""The views of `run`: the terminal, JSON, graphs and the page."""

import html
import json
import re

import pytest

from helpers import EXAMPLES, needs
from viewers import dom_after

BOOLEANS = EXAMPLES / "booleans.mod"
TERM = r"app (app (lam bool x\ lam bool y\ x) (if tt tt ff)) tt"
CHECKED = ["--step=step", "--typing=of", "--value=value"]
HOSTILE = r"""module m. kind tm type. type t string -> tm. type u tm. type step, of tm -> tm -> o.
%! notation u = "<img src=y>".
%! rule </script><img/src=x>\"
step u (t "</script><img src=x> \" \x1b &amp; /*STYLE*/ <!--VIEW-->").
step (t S) (t "<img>") :- not (S = "<img>").
of u u. of (t S) u :- not (S = "<img>").
"""


@pytest.fixture
def faulty(write):
    text = BOOLEANS.read_text(encoding="utf-8")
    return write("booleans.mod", text.replace("(if tt M N) M.", r"(if tt M N) (lam bool x\ M)."))


def frames_of(path):
    return json.loads(re.search(r'json">(.*?)</script>', path.read_text("utf-8"))[1])["frames"]


def text_of(markup):
    return html.unescape(re.sub("<[^>]*>", "", markup))


def marked(markup):
    return text_of(re.search("<mark>(.*)</mark>", markup)[1])


def test_the_terminal_cites_rules_by_name_and_json_stays_in_prolog(cli):
    lines = cli("run", BOOLEANS, TERM, *CHECKED, "--notation").out.splitlines()
    assert lines[1:3] == [
        "        by E-App1 > E-App2 > E-IfTrue",
        "   1  (λx:bool. λy:bool. x) true true",
    ]
    assert lines[-1] == "3 steps to a value; each state has the type bool"
    record = cli("run", BOOLEANS, TERM, *CHECKED, "--notation", "--json").json
    assert [step["rule"] for step in record["steps"]] == ["E-IfTrue", "E-Beta", "E-Beta"]
    assert [rule["name"] for rule in record["steps"][1]["rules"]] == ["E-App1", "E-Beta"]
    assert (record["result"], record["type"], record["ending"]) == ("tt", "bool", "value")


def test_a_clause_without_a_name_is_shown(cli):
    out = cli("run", EXAMPLES / "stlc.mod", "succ (fst (pair zero star))", "--step=step").out
    assert re.search(r"by step \(fst \(pair V W\)\) V :- value V, value W  \(line \d+\)\n", out)


def test_a_long_chain_is_abridged(cli):
    def chain(term):
        return cli("run", BOOLEANS, term, "--step=step").out.splitlines()[1].strip()

    assert chain("if (" * 30 + "tt" + ") tt ff" * 30) == "by E-If (29 times) > E-IfTrue"
    parts = chain("app (if (" * 30 + "tt" + ") tt ff) tt" * 30).split(" > ")
    assert parts[3:] == ["E-If", "(52 more)", "E-App1", "E-If", "E-App1", "E-IfTrue"]


def test_the_rule_that_loses_the_type_is_blamed(cli, faulty):
    done = cli("run", faulty, "if tt ff tt", *CHECKED, "--notation")
    assert done.status == 1 and "step (if tt M N)" in done.err
    assert "it has the type `bool → bool`" in done.err
    [error] = cli("run", faulty, "if tt ff tt", *CHECKED, "--notation", "--json").json["errors"]
    assert error["notes"] == ["it has the type `arr bool bool`"]
    drawn = cli("run", faulty, TERM, *CHECKED, "--graph")
    assert drawn.status == 1 and f":{error['line']}:1: error: state 1 " in drawn.err
    assert "state 1 does not have the type" in drawn.out and '"E-App1 > E-Beta"' in drawn.out


def test_what_is_printed_is_limited(cli):
    done = cli("run", EXAMPLES / "stlc.mod", r"fix x\ succ x", "--step=step", "--max-length=500")
    assert done.status == 3 and "max_length" in done.err


@pytest.mark.parametrize("flags", [[], ["--notation"], ["--graph"]])
def test_a_terminal_is_sent_only_text(cli, write, flags):
    done = cli("run", write("m.mod", HOSTILE.replace(r"\x1b", "\x1b")), "u", *CHECKED[:2], *flags)
    assert done.status == 1 and "\x1b" not in done.out + done.err


@needs("dot")
def test_svg_keeps_text_as_text(cli, write, tmp_path):
    path = tmp_path / "g.svg"
    assert cli("run", write("m.mod", HOSTILE), "u", *CHECKED[:2], "--svg", path).status == 1
    svg = path.read_text("utf-8")
    assert "&lt;/script&gt;&lt;img/src=x&gt;" in svg and "&amp;amp;" in svg and "<img" not in svg


def test_the_redex_is_marked_and_not_a_twin_of_it(cli, write, tmp_path):
    path = tmp_path / "run.html"
    term = r"(m\ if m m tt) (app (lam bool x\ app (lam bool y\ y) x) tt)"
    assert cli("run", BOOLEANS, term, "--step=step", "--html", path).status == 0
    first = frames_of(path)[0]
    assert marked(first["before"]) == "(λx:bool. (λy:bool. y) x) true"
    assert marked(first["after"]) == "(λy:bool. y) true"
    assert text_of(first["before"].partition("<mark>")[0]) == "if "
    text = BOOLEANS.read_text("utf-8") + r"step (lam A M) (lam A N) :- pi x\ step (M x) (N x)."
    call = ["run", write("booleans.mod", text), r"lam bool x\ if tt x ff", "--step=step"]
    assert cli(*call, "--html", path, "--force").status == 0
    first = frames_of(path)[0]
    assert (marked(first["before"]), marked(first["after"])) == ("if true then x else false", "x")


def element(dom, name):
    return re.search(rf'<(\w+)[^>]* id="{name}"[^>]*>(.*?)</\1>', dom, re.DOTALL)[2]


@needs("chromium")
def test_the_page_steps_by_key(cli, tmp_path):
    path = tmp_path / "run.html"
    assert cli("run", BOOLEANS, TERM, *CHECKED, "--html", path).status == 0
    assert not re.search(r"""(?:src|href)=["']|url\(|@import""", path.read_text("utf-8"))
    dom = dom_after(path, "key('End'); key('ArrowLeft'); $('back').click()")
    assert (element(dom, "counter"), text_of(element(dom, "type"))) == ("step 2 of 3", "bool")
    assert marked(element(dom, "before")) == "(λx:bool. λy:bool. x) true"
    assert marked(element(dom, "after")) == "(λy:bool. true)"
    assert re.findall('class="name">(.*?)<', element(dom, "figures")) == ["E-App1", "E-Beta"]
    assert "both states have" in element(dom, "check")


@needs("chromium")
def test_the_page_shows_a_fault_and_keeps_text_as_text(cli, write, tmp_path):
    path = tmp_path / "run.html"
    assert cli("run", write("m.mod", HOSTILE), "u", *CHECKED[:2], "--html", path).status == 1
    dom = dom_after(path, "key('ArrowRight')")
    assert "</script><img src=x>" in text_of(element(dom, "before"))
    assert "state 2 does not have" in element(dom, "check")
    assert "state 2 does not have the type <img src=y>" in text_of(element(dom, "outcome"))
