import html
import re

import pytest

import susptype as st
from susptype import hoas
from susptype.render.layout import broken
from susptype.render.page import statement_of

from helpers import needs, slow, thorough
from viewers import dom_after, tex_log

HOSTILE = r"""'</script><img src=x onerror="document.title=1"> $#%&_{}~^\\input{x} é \u{1b}'"""
TERM = rf"(\x. f x x) {HOSTILE}"
LONG = r"(\f x. f (f (f x))) (\f x. f (f (f x))) (\y. y)"


def test_notebook_views_escape_names():
    trace = st.trace(st.parse(TERM))
    lang = hoas.Language({"t": 0}, {"<img": "t"})
    for value in (trace.start, trace, trace.typing.derivation, lang["<img"]):
        assert "&lt;img" in value._repr_html_() and "<img" not in value._repr_html_()
        latex = value._repr_latex_()
        assert (
            latex.startswith("$")
            and "$" not in latex[1:-1].replace(r"\$", "")
            and r"\input" not in latex
        )
    assert "<mark>" in trace._repr_html_()


@needs("pdflatex")
@pytest.mark.parametrize(
    "arguments",
    [
        ["type", TERM],
        ["type", r"[[\x. x #2, 1, 1, {{(a, 0) :: nil, 1, 0, nil}}]]"],
        ["type", "f (" * 80 + "x" + ")" * 80],
        ["trace", TERM],
        slow(["trace", LONG]),
        ["trace", "--calculus", "se", r"(\. \. 2) (\. 1)"],
        ["trace", "--calculus", "upsilon", r"(\. \. 2) (\. 1)"],
    ],
)
def test_latex_compiles(cli, write, arguments):
    assert "Output written" in tex_log(write("x.tex", cli(*arguments, "--latex").out))


def test_the_graph_marks_normal_forms_and_its_bound(cli):
    graph = cli("graph", "--json", "--no-merge", r"(\. (\. ?X) a) b").json
    assert len(graph["normal"]) == 2 and {edge["rule"] for edge in graph["edges"]} >= {
        "beta_s",
        "r5",
    }
    cut = cli("graph", LONG, "--max-nodes", 5)
    assert cut.status == 3 and "dashed" in cut.out and cut.out.count("[label") > 5


@needs("dot")
def test_svg_keeps_names_as_text(cli, tmp_path):
    assert cli("graph", rf"(\x. x) {HOSTILE}", "--svg", tmp_path / "g.svg").status == 0
    svg = (tmp_path / "g.svg").read_text()
    assert "&lt;/script&gt;" in svg and "<img" not in svg and "beta_s" in svg


def page_after(path, script):
    """The page's elements by id, once `script` has run in it."""
    dom = dom_after(path, script)
    return dict(re.findall(r'<(?:pre|span) id="(\w+)"[^>]*>(.*?)</(?:pre|span)>', dom, re.DOTALL))


@needs("chromium")
def test_the_page_steps_by_key_and_by_click(cli, tmp_path):
    path = tmp_path / "trace.html"
    assert cli("trace", TERM, "--html", path).status == 0
    assert not re.search(r"""(?:src|href)=["']|url\(|@import""", path.read_text())
    steps = st.trace(st.parse(TERM)).steps
    page = page_after(
        path, "key('ArrowRight'); $('forward').click(); key('ArrowRight'); $('back').click()"
    )
    assert (page["counter"], page["rule"]) == (f"step 3 of {len(steps)}", steps[2].rule)
    marked = html.unescape(re.search("(?s)<mark>(.*)</mark>", page["before"])[1])
    assert marked.split() == str(steps[2].redex).split()
    assert html.unescape(page["statement"]) == st.RULES[steps[2].rule].function.__doc__
    assert "(susp)" in page["derivation"] and html.unescape(page["type"]) == str(
        steps[2].derivation.result
    )


@thorough
@needs("chromium")
def test_a_page_of_500_steps(cli, tmp_path):
    path = tmp_path / "trace.html"
    assert cli("trace", LONG, "--html", path, "--max-steps", 500).status == 3
    assert page_after(path, "key('End'); key('ArrowLeft')")["counter"] == "step 500 of 500"


@needs("chromium")
def test_a_derivation_folds(cli, write, tmp_path):
    module, path = (
        write("m.mod", "module m. type p int -> string -> o. p 0 _. p N S :- M is N - 1, p M S."),
        tmp_path / "q.html",
    )
    assert cli("query", module, 'p 2 "</script><img src=x>"', "--html", path).status == 0
    rows = re.findall(r'class="row"[^>]*>', dom_after(path, "toggleOf(rows[2]).click()"))
    assert ["hidden" in row for row in rows] == [False, False, False, True, True]
    assert cli("query", module, 'p 0 ""', "--html", path).status == 2


def test_a_long_term_is_broken_by_its_structure():
    text = "f [[#1, 2, 0, (g 'a, (' b, 0) :: (c, 0) :: nil]] d"
    assert broken(text, [2, 48], 30) == [
        "f\n  ", "[[#1, 2, 0,\n    (g 'a, (' b, 0) ::\n    (c, 0) ::\n    nil]]", "\n  d"
    ]  # fmt: skip


def test_every_built_in_rule_has_a_statement():
    rules = [rule for calculus in st.calculi.CALCULI.values() for rule in calculus.rules]
    assert [rule for rule in rules if "->" not in statement_of(rule)] == []


def test_latex_sets_greek_as_greek(cli):
    assert r"\mathit{\varphi }\,\mathit{\Gamma A}" in cli(
        "trace", "--latex", r"(\α. α) (φ 'ΓΑ')"
    ).out.replace("{}'", "")
