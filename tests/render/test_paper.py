"""A language, its proofs and its derivations, as they look on paper."""

import html
import pickle
import re

import pytest

import susptype as st
from susptype import hoas
from susptype.hoas.term import raw_of
from susptype.render import symbols
from susptype.render.paper import latex
from susptype.render.paper.language import whole_sheet
from susptype.render.paper.notation import Notation
from susptype.render.paper.setting import Formula

from helpers import ROOT, needs, sampled
from viewers import dom_after, tex_log

BOOLEANS = ROOT / "examples/booleans.mod"
TEXTBOOK = sorted((ROOT / "benchmarks/languages/textbook").glob("*.mod"))
HEAD = """module m.
kind tm, ty type.
type c tm.  type lam (tm -> tm) -> tm.  type two (tm -> tm -> tm) -> tm.  type app tm -> tm -> tm.
type of tm -> ty -> o.  type step tm -> tm -> o.  type lin (tm -> tm) -> o.  type ok tm -> o.
type all (tm -> o) -> o.  type n int -> o.  type poly A -> o.
"""
NASTY = r"</script><img/src=x>\input{x}$#&_^~`é😀"
TEMPLATE = NASTY.replace("{x}", "{{x}}")
HOSTILE = f"""module m.
kind t$#&_ type.
type <img t$#&_ -> t$#&_.  type k string -> t$#&_.  type p, q t$#&_ -> o.
%! notation <img X = "{TEMPLATE} % {{X}}".
%! rule {NASTY}
p (<img X_$) :- q X_$.
q (k "</script><img src=x> \\\\input{{x}} % $ ` \\^[").
%! theorem t: p (<img X) ==> q X.
%! theorem u: q X ==> p X.
"""


def sheet(write, text):
    return whole_sheet(st.load(write("m.mod", HEAD + text)))[0]


def words(spans):
    return "".join(map(str, spans))


@pytest.mark.parametrize(
    ("clause", "figure"),
    [
        (r"of (lam R) T :- pi x\ of x T => of (R x) T.", "of x T ⊢ of R T // of (lam (x. R)) T"),
        (r"ok (two R) :- pi a\ ok a => pi b\ ok b => ok (R b a).", "ok a, ok b ⊢ ok R // ok (two (b. a. R))"),
        (r"ok (two R) :- pi a\ pi b\ ok b => ok (R a b).", "∀a. ok b ⊢ ok R // ok (two (a. b. R))"),
        (r"ok (lam R) :- pi y\ ok (R y).", "∀y. ok R // ok (lam (y. R))"),
        (r"ok (lam R) :- (pi y\ ok y => ok (R y)) => ok c.", "(∀y. ok y ⇒ ok R) ⊢ ok c // ok (lam (y. R))"),
        ("step (app (lam R) V) (R V).", " // step (app (lam (x. R)) V) R[V/x]"),
        ("step (two R) (R c (app c c)).", " // step (two (x. y. R)) R[c/x, app c c/y]"),
        (r"step (two R) (two x\ y\ R y x).", " // step (two (y. x. R)) (two (x. y. R))"),
        (r"step (two x\ y\ R x y) (two x\ y\ R y x).", " // step (two (x. y. R)) (two (x. y. R[y/x, x/y]))"),
        (r"step (lam R) (lam x\ lam x\ R x).", "x ∉ fv(R) // step (lam (y. R)) (lam (x. lam (x1. R[x1/y])))"),
        # Without its side condition, each of these would pass for another rule.
        (r"lin (x\ app (M x) N) :- lin M.", "lin (x. M) | x ∉ fv(N) // lin (x. app M N)"),
        (r"step (lam x\ app M x) M.", "x ∉ fv(M) // step (lam (x. app M x)) M"),
        (r"step (two x\ y\ app (P x y) Q) Q.", "x, y ∉ fv(Q) // step (two (x. y. app P Q)) Q"),
        (r"step (app (lam R) (lam S)) (lam x\ app (R x) (lam S)).", "x ∉ fv(S) // step (app (lam (x. R)) (lam (y. S))) (lam (x. app R (lam (y. S))))"),
        (r"ok c :- pi x\ step x M.", "∀x. step x M | x ∉ fv(M) // ok c"),
        (r"ok c :- sigma F\ step (F c) (lam F).", "∃F. step F[c] (lam F) // ok c"),
        ("poly (X : int).", "X : int // poly X"),
        ("ok c :- poly X, poly (Y : int).", "poly X | poly Y | X : A | Y : int // ok c"),
        ("poly (X : A) :- poly (Y : A).", "poly Y | X : A | Y : A // poly X"),
        ("poly (X : list A) :- poly (Y : A), poly (_ : int).", "poly Y | poly Z | X : list A | Y : A | Z : int // poly X"),
        ("poly (X : int) :- poly (nil : list string).", "poly nil | X : int | poly : list string -> o | nil : list string // poly X"),
        ("poly (nil : list int).", "poly : list int -> o | nil : list int // poly nil"),
        (r"ok c :- pi (step M).", "∀x. step M x | x ∉ fv(M) // ok c"),
        (r"ok c :- pi X\ ok X => ok X.", "∀X. ok X ⊢ ok X // ok c"),
        (r"step (lam x\ _) (lam _).", "x ∉ fv(X) // step (lam (x. X)) (lam _)"),
        ('%! notation lam (x\\ M) = "λ{x}. {M}".\nstep (lam (app M)) M.', "x ∉ fv(M) // step (λx. app M x) M"),
        ("poly (X :: nil) :- poly X, n X.", "poly X | n X // poly (X :: nil)"),
        (r"ok c :- not (pi x\ ok x => ok c).", "¬(∀x. ok x ⊢ ok c) // ok c"),
        ("all P :- P c.", "P c // all P"),
        ("ok (lam _).", " // ok (lam _)"),
        ("ok X :- not (X = c), not (ok X), (ok c ; ok X, fail), !.", "X ≠ c | ¬(ok X) | ok c ∨ (ok X ∧ ⊥) | ! // ok X"),
        (r"ok X :- sigma Y\ step X Y.", "∃Y. step X Y // ok X"),
        ("n X :- X is (1 + 2) * 3 - (4 - 5), X =< 2.", "X is (1 + 2) * 3 - (4 - 5) | X ≤ 2 // n X"),
        (r"pi y\ ok y => ok (app y X1).", "ok X2 // ok (app X2 X1)"),
    ],
)  # fmt: skip
def test_a_clause_as_a_figure(write, clause, figure):
    [rule] = sheet(write, clause).judgments[0].figures
    assert f"{' | '.join(map(str, rule.premises))} // {rule.conclusion}" == figure


@pytest.mark.parametrize(
    ("line", "sentence"),
    [
        ("t: ok M, step M N ==> ok N.", "If ok M and step M N, then ok N."),
        ("t: ok X ==> X = c ; step X _.", "If ok X, then for some Y, X = c or step X Y."),
        ("t N: ok M ==> step M N, ok P.", "For all N, if ok M, then for some P, step M N and ok P."),
        ("t M: ok M.", "For all M, ok M."),
        ("t: ok M.", "For some M, ok M."),
        ("t: ok M, (step M A ==> step A B) ==> fail.", "If ok M and (for all A, step M A implies step A B for some B), then ⊥."),
        (r"t: (pi x\ ok x => ok (R x)), ok V ==> ok (R V).", "If (∀x. ok x ⊢ ok R) and ok V, then ok R[V/x]."),
        (r"t: ok (lam x\ M) ==> ok M.", "If ok (lam (x. M)), then ok M. Here x ∉ fv(M)."),
        (r"t: ok M, (ok c ; fail) ==> (sigma K\ ok K), step K M.", "If ok M and (ok c ∨ ⊥), then for some K, (∃K1. ok K1) and step K M."),
        ("t: (step c _ ==> step c _) ==> fail.", "If (for all X, step c X implies step c Y for some Y), then ⊥."),
        ("t: poly (X : int) ==> fail.", "If poly X, then ⊥. Here X : int."),
        ("t M: ok M ; M = c ; fail.", "For all M, ok M or M = c or ⊥."),
    ],
)  # fmt: skip
def test_a_theorem_as_a_sentence(write, line, sentence):
    assert words(sheet(write, f"%! theorem {line}").claims[0].statement) == sentence


def test_the_grammar_has_each_kind_with_its_variables():
    grammar = whole_sheet(st.load(BOOLEANS))[0].grammar
    assert {str(kind): list(map(str, forms)) for kind, forms in grammar} == {
        "term": ["x", "λx:ty. term", "term term", "true", "false", "if term then term else term"],
        "ty": ["bool", "ty → ty"],
    }


def test_each_kind_has_variables_of_its_own():
    language = whole_sheet(st.load(ROOT / "examples/systemf.mod"))[0]
    assert {str(kind): str(forms[0]) for kind, forms in language.grammar} == {"ty": "a", "tm": "x"}
    rules = [str(rule.conclusion) for _, figures in language.judgments for rule in figures]
    assert "step (tapp (tabs (a. R)) T) R[T/a]" in rules
    kinds = [str(row.kind) for row in whole_sheet(st.load(ROOT / "examples/stlc.susp"))[0].grammar]
    assert kinds[:2] == ["tm A", "tm (arr A B)"] and "tm B" not in kinds


def test_a_notation_prints_as_the_same_table_does_in_a_printer():
    printer = hoas.Printer(
        {
            "arr A B": ("{A} → {B}", 1, "right"),
            r"lam A (\x. M)": ("λ{x}:{A}. {M}", 1, "right"),
            "app M N": ("{M} {N}", 2, "left"),
            "if C M N": ("if {C} then {M} else {N}", 1, "right"),
            "tt": "true",
            "ff": "false",
        }
    )
    language, notation = hoas.Language.load(BOOLEANS), Notation(st.load(BOOLEANS))
    terms = [
        term for term, _ in zip(hoas.enumerate_terms(language, "term"), range(300), strict=False)
    ]
    assert [notation.text(raw_of(term)) for term in terms] == list(map(printer, terms))
    old = pickle.dumps(printer, protocol=0)
    for name in (b"Form", b"Level", b"Slot"):  # as a release has pickled it
        old = old.replace(b"printing\n" + name, b"printing\n_" + name)
    assert b"_Slot" in old and pickle.loads(old)(terms[-1]) == printer(terms[-1])


def test_a_constant_that_is_declared_anew_is_no_connective(write):
    module = st.load(write("m.mod", "module m. kind b type. type true b. type not b -> b."))
    assert list(map(str, whole_sheet(module)[0].grammar[0].alternatives)) == ["true", "not b"]


@pytest.mark.parametrize(
    ("template", "clause", "tex"),
    [
        ("{A} ⊢ {B}", "step M1 M'", r"M_{1} \vdash M'"),
        ("{A} ⊢ {B}", "step M1 M_1", r"M_{1} \vdash \mathit{M\_1}"),
        ("{A} -->* {B}", "step X Y", r"X \longrightarrow^{*} Y"),
        ("{A} -> {B}", "step Gamma T_in''", r"\Gamma  \to T_{in}''"),
        ("⟦{A}⟧₁ <: {B} of ℕ", "step CT c", r"[\![\mathit{CT}]\!]{}_{1} \mathrel{{<}{:}} \mathsf{c}~\mathsf{of}~\mathbb{N}"),
    ],
)  # fmt: skip
def test_a_formula_in_latex(write, template, clause, tex):
    [rule] = sheet(write, f'%! notation step A B = "{template}".\n{clause}.').judgments[0].figures
    assert latex.math(rule.conclusion) == tex


def assert_fits(write, document):
    log = tex_log(write("x.tex", document))
    assert not re.search("Overfull|Missing character", log), log[-1500:]


@needs("pdflatex")
@pytest.mark.parametrize("path", sampled(TEXTBOOK, 3), ids=lambda path: path.stem)
def test_a_textbook_language_fits_its_pages(cli, write, path):
    run = cli("typeset", path)
    assert run.out.count("$\\susprule") == len(st.load(path).clauses) and run.err == ""
    assert_fits(write, run.out)


def wide():
    long, deep = "x" * 150, "app c (" * 60 + "c" + ")" * 60
    binders = "lam x\\ " * 900
    premises = ", ".join(f"step M{n} M{n + 1}" for n in range(18))
    return (
        f"{HEAD}kind k{long} type. type {long} k{long} -> tm. type p{long} k{long} -> o.\n"
        f"%! rule {long}\nstep M0 M18 :- {premises}.\nok ({deep}).\nok ({long} _).\n"
        f"ok c :- {', '.join(['ok c'] * 400)}.\nok ({binders}c).\n"
        f"%! theorem {long}: ok ({deep}) ==> ok ({long} X).\n"
    )


@needs("pdflatex")
def test_wide_rules_break(cli, write):
    assert_fits(write, cli("typeset", write("m.mod", wide())).out)


@needs("pdflatex")
def test_every_known_symbol_compiles_as_mathematics(cli, write):
    marks = [*symbols.INFIX, *symbols._OTHERS, *symbols._GREEK, *"ℕ𝒟𝔄𝐱²ₙéßçő"]
    template = " ".join(marks) + " , " + ",".join(marks)
    run = cli("typeset", write("m.mod", f'{HEAD}%! notation c = "{template}".'))
    assert "U{+}" not in run.out and run.out.isascii()
    assert_fits(write, run.out)


@needs("pdflatex")
def test_an_author_can_restyle_the_rules_of_a_fragment(cli, write):
    write("rules.tex", cli("typeset", BOOLEANS, "--fragment").out)
    document = (
        r"\documentclass[twocolumn]{article}\usepackage{amsmath,amssymb}"
        r"\begin{document}{\input{rules}}"
        r"\newcommand{\susprule}[3]{\typeout{own #1}\frac{#2}{#3}}\onecolumn\input{rules}\end{document}"
    )
    log = tex_log(write("x.tex", document))
    assert log.count("own ") == 14 and "own T-App" in log and "Overfull" not in log


@needs("pdflatex")
@pytest.mark.parametrize(
    "command", [["typeset"], ["prove", "--latex"], ["query", "p X", "--latex"]]
)
def test_a_users_text_stays_text_in_latex(cli, write, command):
    document = cli(command[0], write("m$_.mod", HOSTILE), *command[1:]).out
    assert r"\input" not in document.partition(r"\begin{document}")[2] and "input" in document
    assert_fits(write, document)


def test_a_users_text_stays_text_on_pages_and_terminals(cli, write, tmp_path):
    path, page = write("m.mod", HOSTILE), tmp_path / "p.html"
    for command in (["typeset", path], ["prove", path], ["query", path, "p X"]):
        cli(*command, "--html", page, "--force")
        text = page.read_text("utf-8")
        assert html.escape(NASTY) in text and "<img" not in text and text.count("</script>") == 1
        assert not re.search(r"""src=["']|href=["'][^#]|url\(|@import""", text)
    assert "<img" not in st.load(path)._repr_html_()
    path = write("e.mod", HEAD + '%! notation c = "\x1b[2J".\n%! rule \x1b[2J\nok c.')
    assert "\x1b" not in cli("query", path, "ok X", "--derivation", "--notation").out


def test_a_notebook_shows_what_the_page_does(cli, write, tmp_path):
    assert cli("typeset", BOOLEANS, "--html", tmp_path / "p.html").out == ""
    shown = st.load(BOOLEANS)._repr_html_().partition("</style>")[2]
    assert "T-App" in shown and shown in (tmp_path / "p.html").read_text("utf-8")
    assert cli("typeset", BOOLEANS, "--html", tmp_path / "p.html").status == 2
    assert st.load(ROOT / "examples/sets.p")._repr_html_() is None
    assert st.check(write("m.mod", "module m. p."))._repr_html_() is None


def test_what_typeset_takes(cli, write):
    assert r"\longrightarrow" in cli("typeset", "examples/stlc.susp", "--json").json["latex"]
    assert "no rules" in cli("typeset", "examples/stlc.sig").out
    assert cli("typeset", "examples/sets.p").status == 2
    assert cli("typeset", write("m.mod", "module m. p."))[:2] == (1, "")


def test_a_term_of_any_depth_is_set(write):
    rule = (
        "ok (" + "lam x\\ app x (" * 2000 + "R x" + ")" * 2001 + " :- " + "pi y\\ ok y => " * 1500
    )
    [figure] = sheet(write, rule + "ok (R y).").judgments[0].figures
    assert isinstance(figure.conclusion, Formula) and str(figure.conclusion).count("lam") == 2000


def test_a_proof_cites_a_rule_by_its_name_or_shows_it(cli):
    named = cli("prove", BOOLEANS, "--only", "preservation", "--explain").out
    assert "Case of E-App1:" in named and "only T-Abs fits" in named and "by T-App." in named
    assert "line " not in named and "step M M'" in named
    plain = cli("prove", "examples/systemf.mod", "--only", "preservation", "--explain").out
    assert "by `of (app M N) U :- of M (arrow T U), of N T`." in plain
    assert "Case of the clause at line 15 (`step (tapp (tabs R) T) (R T)`):" in plain


def faulty(write):
    text = BOOLEANS.read_text("utf-8").replace("(if tt M N) M.", "(if tt M N) tt.")
    return write("m.mod", text)


def test_the_terminal_uses_the_notation_but_a_replay_and_json_do_not(cli, write):
    arguments = ["prove", faulty(write), "--only", "preservation", "--notation"]
    lines = cli(*arguments).out.splitlines()
    assert any(line.startswith("  M = if true then λ") for line in lines)
    assert "'of tt (arr " in next(line for line in lines if "replay" in line)
    [result] = cli(*arguments, "--json").json["results"]
    assert result["counterexample"]["values"]["M"].startswith("if tt (lam ")
    given = ["--given", "of M A, step M N", "--then", "of N A"]
    assert "M = if true then λ" in cli("falsify", arguments[1], "--notation", *given).out


def test_stuck_cases_and_unused_clauses_are_cited_by_name(cli, write):
    path = write(
        "m.mod",
        """module m. kind n type. type z n. type s n -> n. type add n -> n -> n -> o.
        %! notation add M N K = "{M} + {N} = {K}".
        %! rule Base
        add z N N.
        add (s M) N (s K) :-
          add M N K.
        %! theorem cancel: add L N K, add M N K ==> L = M.""",
    )
    arguments = ["prove", path, "--budget", 300]
    out = cli(*arguments).out
    assert f"in the case of Base, at {path}:4:" in out
    assert f"in the case of {path}:5:  add (s M) N (s K) :- add M N K" in out
    assert f"{path}:5:  s M + N = s K ⟸ M + N = K" in cli(*arguments, "--notation").out
    stuck = cli(*arguments, "--json").json["results"][0]["stuck"]
    assert [case["rule"] for case in stuck] == ["Base", None]
    uses = cli("falsify", path, "--uses", "--budget", 300).out
    assert f"{path}:4  Base" in uses and f"{path}:5  add (s M) N (s K) :- add M N K" in uses


def test_a_variable_that_a_proof_brings_in_looks_like_no_other(cli, write):
    text = """module m. kind n type. type z n. type s n -> n. type le n -> n -> o.
        le z N. le (s M) (s N) :- le M N.
        %! theorem t: le M M_1, le M_1 N ==> le M N."""
    out = cli("prove", write("m.mod", text), "--latex").out
    assert r"\mathit{M\_1} = \mathsf{s}~" in out and r"M_{1} = \mathsf{s}~M_{1}" not in out


def test_a_hypothesis_that_is_an_implication_shows_its_quantifiers(cli, write):
    text = "ok c.\n%! theorem t: ok M, (ok A ==> step A B) ==> step M _."
    out = cli("prove", write("m.mod", HEAD + text), "--explain", "--notation").out
    assert "(2) ∀A1. ok A1 ⟹ ∃B. step A1 B" in out


def test_a_result_holds_plain_text(write):
    report = st.prove(faulty(write))
    refuted, proved = report["preservation"], report["progress"]
    texts = [*proved.explanation, *refuted.counterexample.texts.values(), *refuted.details()]
    assert {type(text) for text in texts} == {str} and len(texts) > 20


def test_imported_rules_are_set_and_hidden_constants_are_kept_apart(write):
    write("a.sig", "sig a. kind t type. type p t -> o.")
    write("a.mod", "module a. type h t. p h.")
    module = st.load(write("b.mod", "module b. import a. type h t. type q o. q :- p h."))
    rules = [rule for _, figures in whole_sheet(module)[0].judgments for rule in figures]
    assert [str(rule.conclusion) for rule in rules] == ["q", "p h1"]


def test_a_term_that_is_too_long_in_its_notation_is_left_as_it_is(cli, write):
    path = write("m.mod", HEAD + '%! notation app M N = "({M}+{M}+{N})".')
    term = "app (" * 20 + "app c c" + ") c" * 20
    run = cli("query", path, f"X = {term}", "--notation", "--max-length", 1000)
    assert run[:2] == (0, f"X = {term}\n")


@needs("pdflatex")
def test_only_what_is_proved_is_set_as_a_theorem(cli, write):
    run = cli("prove", faulty(write), "--latex")
    headings = re.findall(r"\\suspclaim\{(\w+) \((\w+)\)", run.out)
    assert headings == [("Refuted", "preservation"), ("Theorem", "progress"), ("Theorem", "determinism")]  # fmt: skip
    assert run.status == 1 and run.out.count("Proof.") == 2 and r"Case of \textsc{T-App}" in run.out
    assert_fits(write, run.out)


@needs("pdflatex")
def test_a_large_derivation_is_cut_into_trees_that_fit(cli, write):
    goal = "of (" + "succ (" * 30 + r"app (abs x\ fst (pair x x)) zero" + ")" * 31 + " T"
    run = cli("query", "examples/stlc.mod", goal, "--derivation", "--latex")
    steps = cli("query", "examples/stlc.mod", goal, "--derivation", "--json").json
    trees, key = run.out.partition(r"\begin{document}")[2].split("The numbered rules")
    assert len(re.findall(r"\\susp(?:infer|rule)", trees)) == len(steps["answers"][0]["derivation"])
    assert key.count(r"\susprule") == 6 and r"\mathcal{D}_{1}} is" in trees
    assert_fits(write, run.out)
    assert cli("query", "examples/stlc.mod", "of star nat", "--latex")[:2] == (1, "")


def test_the_page_of_a_proof_has_figures_and_links_and_no_backticks(cli, tmp_path):
    assert cli("prove", "examples/stlc.mod", "--html", tmp_path / "p.html").status == 0
    page = (tmp_path / "p.html").read_text("utf-8")
    cases = re.findall(r'<div class="row".*Case of this rule.*', page)
    assert "`" not in page and len(cases) > 19 and all('class="rule"' in case for case in cases)
    links = re.findall(r'<a href="#([^"]+)">(.*?)</a>', page)
    targets = dict(re.findall(r'id="(at-\d+)"(?: open><summary>.*?<strong>|>)(.*?)\.?</(?:span|strong)>', page))  # fmt: skip
    assert {"(1)", "<code>determinism_1</code>", "<code>preservation</code>"} <= {text for _, text in links}  # fmt: skip
    for target, text in links:
        assert text == "the induction hypothesis" or targets[target] in text
    for row in re.finditer(r'href="#(at-\d+)">\(', page):  # a hypothesis stands above its use
        assert f'id="{row[1]}"' in page[: row.start()]


@needs("chromium")
def test_in_a_browser_a_link_unfolds_its_target_and_nothing_is_too_wide(cli, write, tmp_path):
    page = tmp_path / "p.html"
    assert cli("prove", BOOLEANS, "--html", page).status == 0
    script = """const link = all('main a').find(a => a.textContent === '(2)');
        const row = document.getElementById(link.hash.slice(1)).closest('.row'), before = row.hidden;
        link.click(); document.title = `${before} ${row.hidden} ${row.textContent}`;"""
    assert "<title>true false (2) M ⟶ M′</title>" in dom_after(page, script)
    assert cli("typeset", write("m.mod", wide()), "--html", page, "--force").status == 0
    script = "const root = document.documentElement; document.title = root.scrollWidth - root.clientWidth;"  # fmt: skip
    assert "<title>0</title>" in dom_after(page, script)
