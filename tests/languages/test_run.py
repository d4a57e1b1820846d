"""The verdicts of `run`. Its views are tested in `render/test_runs.py`."""

import dataclasses
import pickle

import pytest

import susptype as st
from susptype import hoas

from helpers import DEEP, EXAMPLES, ROOT

TEXTBOOK = ROOT / "benchmarks/languages/textbook"
STLC = st.load(EXAMPLES / "stlc.mod")
ALL = ("step", "of", "value")
#: Declarations for the clauses of each case below.
SMALL = """module m. kind tm, ty type.
type a, b, c tm. type f tm -> tm. type g tm -> tm -> tm. type abs (tm -> tm) -> tm.
type nat, bool ty. type arr ty -> ty -> ty.
type step, same tm -> tm -> o. type of tm -> ty -> o. type value tm -> o.
"""


def shown(module, terms):
    return [module.judgments().show(term) for term in terms]


@pytest.fixture
def small(write):
    return lambda clauses: write("m.mod", SMALL + clauses)


def test_a_run_has_its_states_its_rules_and_its_type():
    run = st.run(STLC, r"app (abs x\ x) (fst (pair (abs y\ y) star))", *ALL)
    assert shown(STLC, [*run.states[1:], run.type]) == [
        r"app (abs (x\ x)) (abs (y\ y))", r"abs (y\ y)", "arrow A A"
    ]  # fmt: skip
    heads = [[place.text.split(")")[0] for place in rules] for rules in run.rules]
    assert heads == [["step (app V N", "step (fst (pair V W"], ["step (app (abs R"]]
    assert run and (run.status, run.ending, run.reason) == (0, "value", "")
    assert pickle.loads(pickle.dumps(run)) == run
    with pytest.raises(dataclasses.FrozenInstanceError):
        run.ending = "stuck"


VERDICTS = [
    ("step a b. of a nat. of b nat. value b.", "a", "value"),
    ("step a b. of a nat. of b bool. value b.", "a", "lost"),
    ("step a b. step b c. of a nat. of c nat. value c.", "a", "lost"),
    ("step a b. of b nat. value b.", "a", "untyped"),
    ("step a b. of a nat. of b nat. value a.", "a", "stuck"),
    # The unknowns of the first type are rigid.
    ("step a b. of a (arr T T). of b (arr nat nat). value b.", "a", "lost"),
    ("step a b. of a (arr T U). of b (arr T T). value b.", "a", "lost"),
    ("step a b. of a (arr T T). of b (arr T U). value b.", "a", "value"),
    ("step a b. of a T. of b T :- not (T = nat). value b.", "a", "undecided"),
    ("step a b. of a T. of b nat :- !, fail. of b T. value b.", "a", "undecided"),
    ("step a b. of a T. of b T :- not (a = b). value b.", "a", "value"),
    ("step a b. of a T. of b T :- not (not (not (T = nat)), not (T = bool)). value b.", "a", "undecided"),
    ("step a b. of a T. of c bool :- !, fail. of c nat. of b T :- of c T, !, fail. of b T. value b.", "a", "undecided"),
    ("step a b. of a (arr T T). of b (arr T U) :- !, T = U. value b.", "a", "value"),
    ("step a b. of a T. of b T :- of c T. of c nat. of c bool. of c (arr T U) :- of c T, of c U. value b.", "a", "undecided"),
    ("step a b. of a T. of b nat. of b bool. value b.", "a", "lost"),
    ("of b T :- not (T = arr _ _). value b.", "b", "undecided"),
    ("of b T :- not (b = b). value b.", "b", "untyped"),
    ('step a b. of a T. of b T :- term_to_string T S, not (S = "nat"). value b.', "a", "undecided"),
    ("type box A -> ty. step a b. of a T. of b T :- of c T. of c nat. of c bool. of c (box _). of c (arr _ _). value b.", "a", "undecided"),
    ("type l list A -> ty. type len list A -> o. len nil. len (_ :: L) :- len L. step a b. of a (l L). of b (l L) :- len L. value b.", "a", "undecided"),
    ("of b T :- not (T = nat), T = arr (arr (arr nat bool) nat) (arr bool (arr nat (arr nat nat))).", "b", "undecided"),
    # The first answer must be the first at every instance, and must come before any that is in doubt.
    ("step (f a) c. step (f _) b. of (f _) nat. of b nat. value b.", "f X", "undecided"),
    ("step (f _) b. of (f a) bool. of (f _) nat. of b nat. value b.", "f X", "undecided"),
    ("step a c :- F a = b. step a b. of a nat. of b nat. value b.", "a", "undecided"),
    ("of a nat :- F a = b. of a bool. step a b. of b nat. value b.", "a", "undecided"),
    ("same a a :- F a = b, F a = c, !, fail. same a a. step a b. of a nat. of b nat :- not (same a a). value b.", "a", "undecided"),
    # The first type is asked for, and need not be the first answer.
    ("step a b. of a nat. of b bool. of b nat. value b.", "a", "value"),
    ("step a b. of a T :- not (not (T = bool)), T = nat. of b nat. value b.", "a", "undecided"),
    # Searches that loop.
    ("step a b. of M T :- of M T. of a nat. of b nat. value b.", "a", "value"),
    ("step a b. of M T :- of M T. of a nat. value b.", "a", "undecided"),
    ("step a b. of M T :- of M T. value b.", "a", "undecided"),
    ("step a M :- step a M. of a nat. value a.", "a", "undecided"),
    ("step a M :- step a M. step a b. of M nat. value b.", "a", "value"),
    ("of a nat. value M :- value M.", "a", "undecided"),
    ("step a b. step b a. of M nat.", "a", "undecided"),
    # Equations that are left unsolved.
    ("step a b :- F a = c. of M nat. value M.", "a", "undecided"),
    ("of a nat :- F a = c. value M.", "a", "undecided"),
    ("step a b. of a nat. of b nat :- F a = c. value M.", "a", "undecided"),
    ("of a nat. value a :- F a = c.", "a", "undecided"),
    # The unknowns of the term.
    ("step (f M) b. of M nat. value b.", "f X", "value"),
    ("step (f a) b. of M nat. value M.", "f X", "undecided"),
    ("step (f a) b. of M nat. value M.", "f _", "undecided"),
    ("step (g M M) b. of M nat. value M.", "g X Y", "undecided"),
    ("step (f M) b :- not (M = a). of M nat. value b.", "f X", "undecided"),
    ("step (f M) b :- not (M = a), M = c. of M nat. value M.", "f X", "undecided"),
    ("of M nat. value (f a) :- !, fail. value M.", "f X", "undecided"),
    ("of M nat. value a :- !, fail. value M.", "f X", "value"),
    ("of (f a) nat. value M.", "f X", "undecided"),
    ("of M nat. value (f a).", "f X", "undecided"),
    ("of M nat. value a.", "f X", "stuck"),
    ("of a nat. value a.", "f X", "untyped"),
    # The unknowns that a step makes.
    ("step a (f M). of a nat. of (f M) T :- of M T. value M.", "a", "undecided"),
    ("step a M. of a nat. value M.", "a", "undecided"),
    ("step a (f M). of a nat. of (f M) nat. value (f M).", "a", "value"),
    ("step a (f M). of a nat. of (f M) bool. value (f M).", "a", "lost"),
    ("step a (f M). step (f M) (g M N). of M nat. value (g M M).", "a", "undecided"),
    (r"step a (abs R). of M nat. value (abs x\ x).", "a", "undecided"),
]  # fmt: skip


@pytest.mark.parametrize(("clauses", "term", "ending"), VERDICTS)
def test_verdicts(small, cli, clauses, term, ending):
    path = small(clauses)
    run = st.run(st.load(path), term, *ALL, max_steps=20, max_inferences=300)
    status = {"value": 0, "undecided": 3}.get(ending, 1)
    assert (run.ending, run.status, bool(run.reason)) == (ending, status, status != 0)
    flags = ["--step=step", "--typing=of", "--value=value", "--max-inferences=300", "--graph"]
    is_cycle = "step b a" in clauses
    has_more_steps = clauses.startswith("step a M :- step a M. step a b")
    assert cli("run", path, term, *flags).status == (
        0 if is_cycle else 3 if has_more_steps else status
    )


def test_the_unknowns_of_a_predicate_are_rigid():
    module = st.load(TEXTBOOK / "debruijn.mod")
    closed, open_ = "app (lam unit (var z)) u", "app (lam unit (var (s z))) u"
    assert st.run(module, closed, "step", "of G").ending == "normal"
    for typing in ("of G", "of _", r"m\ t\ of (unit :: G) (var (s z)) t"):
        assert "depend on the value of" in st.run(module, open_, "step", typing).reason
    assert st.run(module, open_, "step", "of nil").ending == "untyped"
    assert shown(module, [st.run(module, open_, "step", "of (T :: nil)").type]) == ["T"]


def test_a_wildcard_of_elpi_is_rigid_too(write):
    text = "kind tm type. type a, b tm. type f tm -> tm. pred step i:tm, o:tm. step (f a) b."
    module = st.load(write("m.elpi", text))
    assert st.run(module, "f a", "step").ending == "normal"
    assert st.run(module, "f _", "step").ending == "undecided"


def test_subsumption_and_transitivity_do_not_hide_a_type():
    module = st.load(TEXTBOOK / "recsub.mod")
    term = r"app (lam (rconsT lb top rnilT) x\ x) (rcons la rnil (rcons lb rnil rnil))"
    run = st.run(module, term, *ALL)
    assert (run.ending, shown(module, [run.type])) == ("value", ["rconsT lb top rnilT"])


def test_states_may_hold_hidden_constants(write):
    write("lib.sig", "sig lib. kind tm type. type a, b tm. type step tm -> tm -> o.")
    library = (
        "module lib. type mid tm. type box A -> tm. step a mid. step mid (box 1). step (box 1) b."
    )
    path = write("lib.mod", library)
    for module in (
        st.load(path),
        st.load(write("top.mod", "module top. accumulate lib. accum_sig lib.")),
    ):
        assert shown(module, st.run(module, "a", "step").states) == ["a", "mid", "box 1", "b"]


def test_a_state_keeps_the_types_that_select_clauses(small):
    clauses = """type box A -> tm. step a (box (nil : list string)).
    step (box (L : list int)) b. step (box (L : list string)) c."""
    module = st.load(small(clauses))
    assert shown(module, st.run(module, "a", "step").states) == ["a", "box nil", "c"]
    assert st.run(module, "box nil", "step").ending == "undecided"


def test_an_operator_is_a_predicate(small):
    module = st.load(small("type ~> tm -> tm -> o. infix ~> 5. a ~> b."))
    assert shown(module, st.run(module, "a", "~>").states) == ["a", "b"]


CHAINS = [
    ("debruijn", "app (app (lam unit (var z)) (lam unit u)) u", "step", [["step (app M N)", "step (app (lam T M) V)"], ["step (app (lam T M) V)"]]),
    ("sigma", "clo one (comp id id)", "step", [["step (clo M S)", "sstep S T", "sroot (comp id S)"], ["step M N", "root (clo one id)"]]),
    ("records", "rcd (f la (proj (rcd (f lb (rcd nil) :: nil)) lb) :: nil)", "step", [["step (rcd Fs)", "stepf (f L M", "step (proj (rcd Fs)"]]),
    ("cek", "ev (var z) (vu :: nil) mt", "step", [["step (ev (var N)"]]),
    ("arith", "pred zero", r"m\ n\ sigma T\ of m T, step m n, nv n", [["step (pred zero)"]]),
    ("refs", "[deref (new u)]", r"a\ b\ sigma M\ sigma H\ sigma N\ sigma K\ a = M :: H, b = N :: K, step M H N K", [["step (deref M)", "step (new V)"], ["step (deref (loc L))"]]),
]  # fmt: skip


@pytest.mark.parametrize(("file", "term", "step", "chains"), CHAINS)
def test_the_rules_of_a_step_leave_out_side_premises(file, term, step, chains):
    run = st.run(st.load(TEXTBOOK / f"{file}.mod"), term, step)
    assert [len(rules) for rules in run.rules] == [len(chain) for chain in chains]
    for rules, chain in zip(run.rules, chains, strict=True):
        assert all(rule.text.startswith(text) for rule, text in zip(rules, chain, strict=True))


def test_the_chain_ends_at_a_rule_that_takes_two_steps_or_drops_one(small):
    clauses = "step a b.\nstep (g M N) (g P Q) :- step M P, step N Q.\nstep (f M) c :- step M _."
    module = st.load(small(clauses))
    for term, line in (("g a a", 6), ("f a", 7)):
        assert [rule.line for rule in st.run(module, term, "step").rules[0]] == [line]


def test_the_first_type_is_that_of_query_however_long_it_takes(small):
    clauses = """type n int -> o. n 0. n N :- N > 0, M is N - 1, n M.
        of a nat :- n 1500. of M bool. step a b."""
    assert st.run(st.load(small(clauses)), "a", "step", "of").ending == "lost"


def test_a_type_that_is_an_input_cannot_be_found(write):
    text = """kind tm, ty type. type a tm. type n ty. type arr ty -> ty -> ty. type step tm -> tm -> o.
        pred of i:tm, i:ty. of a (arr (arr (arr n n) n) (arr (arr n (arr n n)) (arr n (arr n (arr n n)))))."""
    assert st.run(st.load(write("m.elpi", text)), "a", "step", "of").ending == "undecided"


def test_a_cut_that_typing_cannot_reach_does_not_put_a_generic_type_in_doubt(write):
    text = """kind tm, ty type. type a, b tm. type arr ty -> ty -> ty.
        pred of i:tm, o:ty. of _ (arr T T). pred step i:tm, o:tm. step a b :- !."""
    assert st.run(st.load(write("m.elpi", text)), "a", "step", "of").ending == "normal"


def test_a_graph_takes_no_step_that_some_instance_cuts_off(cli, small):
    path = small("step (f _) b. step (f X) b :- X = a, !. step (f _) c. of (f _) nat. of b nat.")
    assert cli("run", path, "f X", "--step=step", "--typing=of", "--graph").status == 3


def test_nothing_relies_on_a_failure_after_a_cut_that_may_not_have_been_due(cli, small):
    path = small(
        """type q, r, s o. q :- F a = b, F a = c, !, fail. q. r :- q, !, fail. r.
        s :- F a = b, !, F = (x\\ b)."""
    )
    goals = ["q", "not q", "r", "s", "not s", "not (not s)"]
    assert [cli("query", path, goal).status for goal in goals] == [3, 3, 3, 0, 1, 0]
    assert cli("query", path, "!, (X = a ; X = b), s, X = b").out == "X = b\n"


def test_the_limit_that_is_reached_is_named(small):
    module = st.load(small("type n int -> tm. step (n A) (n B) :- B is A * A."))
    assert "too large" in st.run(module, "n 2", "step").reason


def test_no_page_replaces_its_own_module(cli, small):
    path = small("step a b.")
    for command in (["run", path, "a", "--step=step"], ["typeset", path], ["query", path, "true"]):
        assert cli(*command, "--html", path, "--force").status == 2
    assert path.read_text().startswith("module")


def test_a_test_with_the_type_of_a_step_is_no_rule(small):
    module = st.load(small("step (g M N) N :- same M N.\nstep c a.\nsame M M."))
    assert [len(rules) for rules in st.run(module, "g a a", "step").rules] == [1]


WRONG = [
    (["zero", "--step", "value"], "<step>:1:1", "a predicate of 2 arguments"),
    (["zero", "--step", "succ"], "<step>:1:1", "`tm -> tm`"),
    (["zero", "--step", "of"], "<step>:1:1", "`tm -> ty -> o`"),
    (["nat", "--step", "step"], "<step>:1:1", "the states have the type `ty`"),
    (["zero", "--step", "step", "--typing", "of zero"], "<typing>:1:1", "`ty -> o`"),
    (["zero", "--step", "step", "--typing", r"m\ t\ off m t"], "<typing>:1:7", "did you mean `of`"),
    (["zero", "--step", "step", "--value", "step"], "<value>:1:1", "a predicate of 1 argument"),
    (["zero", "--step", "step", "--value", "value ("], "<value>:1:", "error"),
    (["zero", "--step", "Step"], "<step>:1:1", "is a variable"),
    (["succ nat", "--step", "step"], "<term>:1:6", "`ty`"),
]  # fmt: skip


@pytest.mark.parametrize(("arguments", "place", "words"), WRONG)
def test_a_wrong_argument_is_located(cli, arguments, place, words):
    done = cli("run", "examples/stlc.mod", *arguments)
    assert (done.status, done.out) == (1, "")
    assert done.err.startswith(place) and words in done.err


def test_wrong_calls(cli, write):
    call = ["run", "examples/stlc.mod", "zero"]
    assert cli(*call).status == cli("run", "none.mod", "a", "--step=s").status == 2
    assert cli("run", "examples/stlc.susp", "a", "--step=s").status == 2
    assert cli(*call, "--step=step", "--graph", "--html=x").status == 2
    assert cli(*call, "--step=step", "--svg", write("kept.svg", "")).status == 2


def test_limits(small):
    module = st.load(small("step a b. step b c. step (f M) (f (g M M))."))
    assert st.run(module, "a", "step", max_steps=2).ending == "normal"
    short = st.run(module, "a", "step", max_steps=1)
    assert (short.status, len(short.states)) == (3, 2) and "max_steps" in short.reason
    assert "max_size" in st.run(module, "f a", "step").reason


def test_a_deep_term(cli, small):
    path = small(
        "step (f M) (f N) :- step M N. step a b. of (f M) T :- of M T. of a nat. of b nat."
    )
    term = "f (" * (DEEP // 4) + "a" + ")" * (DEEP // 4)
    record = cli("run", path, "-", "--step=step", "--typing=of", "--json", stdin=term).json
    assert record["result"] == term.replace("(a)", "b")
    assert (record["type"], len(record["steps"][0]["rules"])) == ("nat", DEEP // 4 + 1)


def test_terms_from_python():
    lang = hoas.Language.load(EXAMPLES / "stlc.mod")
    identity = lang.abs(lambda x: x)
    run = st.run(lang, lang.app(identity, lang.zero), lang.step, lang.of, "value")
    assert run and (run.states[-1], run.type) == (lang.zero, lang.nat)
    unknown = lang.meta("M", "tm")
    run = st.run(STLC, lang.fix(lambda x: unknown), lang.step)
    assert run.states[1] == unknown and run.ending == "undecided"
    assert st.run(lang, "fst (pair star zero)", "step").states[-1] == lang.star


def test_the_graph_merges_states_and_judges_them_all(cli, small):
    clauses = r"""step a (abs x\ x). step a (abs y\ y). step a (f M). step a b. step b (f N).
    step (abs R) a. step b c. step b (g a a).
    of a nat. of b nat. of c nat. of (abs R) nat. of (f M) nat. value (f M)."""
    call = ["run", small(clauses), "a", "--step=step", "--graph", "--json"]
    graph = cli(*call).json
    assert graph["nodes"] == ["a", r"abs (x\ x)", "f X", "b", "c", "g a a"]
    assert (graph["status"], graph["normal"], len(graph["edges"])) == ("yes", [2, 4, 5], 8)
    graph = cli(*call, "--typing=of", "--value=value").json
    assert (graph["status"], graph["normal"], graph["stuck"], graph["lost"]) == (
        "no",
        [2],
        [4],
        [5],
    )
    graph = cli(*call, "--typing=of", "--max-nodes=5").json
    assert (graph["status"], graph["cut"]) == ("undecided", [3])
    assert cli(*call, "--value=value", "--max-nodes=5").status == 1


def test_a_graph_claims_all_steps_only_if_no_instance_has_more(cli, small):
    path = small("step (f M) b. step (f a) c. step (g M N) b.")
    assert cli("run", path, "f X", "--step=step").status == 0
    assert cli("run", path, "f X", "--step=step", "--graph").status == 3
    assert cli("run", path, "g X Y", "--step=step", "--graph").status == 0
