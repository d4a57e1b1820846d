import runpy

import pytest

import susptype as st

from helpers import EXAMPLES, ROOT, THOROUGH, sampled, slow, thorough

SEEDED = runpy.run_path(str(ROOT / "benchmarks/faults.py"))


@pytest.mark.parametrize("fault", sampled(SEEDED["FAULTS"], 4), ids=lambda fault: fault[1])
def test_each_seeded_fault_is_found(tmp_path, fault):
    language, _, property_, right, wrong = fault
    module = st.load(SEEDED["seeded"](tmp_path, language, right, wrong))
    given, then = SEEDED["PROPERTIES"][property_]
    found = st.falsify(module, given, then).counterexample
    assert found["M"].size <= 18
    fixed = ", ".join(
        f"{name} = ({module.judgments().show(value)})" for name, value in found.items()
    )
    assert next(st.query(module, f"{fixed}, ({given}), not ({then})")).bindings["M"] == found["M"]


@pytest.mark.parametrize("language", sampled(["systemf", "stlc"], 2))
@pytest.mark.parametrize("property_", SEEDED["PROPERTIES"])
def test_no_false_alarm(language, property_):
    result = st.falsify(
        st.load(EXAMPLES / f"{language}.mod"),
        *SEEDED["PROPERTIES"][property_],
        budget=20_000 if THOROUGH else 8000,
    )
    assert result and result.instances > 30 and sum(result.clauses.values()) > result.instances


@pytest.mark.parametrize("number", sampled([0, 4, 9, 14, 16, 18, 19], 3))
def test_a_harder_fault_is_found(number, tmp_path):
    fault = SEEDED["harder_faults"]()[number]
    module = st.load(SEEDED["with_harder_fault"](tmp_path, fault))
    assert st.falsify(module, **fault["properties"][0]).status == 1


DECLARATIONS = """module m.
kind i, e type.  type a, b, c i.  type s i -> i.  type both e -> e -> e.
type p, q i -> o.  type t, u i -> i -> o.  type n, m int -> o.  type d, g e -> o.
type any, some A -> o.  type f (i -> i) -> i -> o.
"""


@pytest.fixture
def falsify(write):
    def falsify(clauses, given, then, budget=3000, **options):
        module = st.load(write("m.mod", DECLARATIONS + clauses))
        result = st.falsify(module, given, then, budget=budget, **options)
        shown = {
            name: module.judgments().show(v) for name, v in (result.counterexample or {}).items()
        }
        return result, shown

    return falsify


@pytest.mark.parametrize(
    ("clauses", "given", "then", "values"),
    [
        ("n X :- Y is X + 1.", "n X", "fail", {"X": "0"}),
        ("n X. m X :- X >= 0.", "n X", "m X", {"X": "-1"}),
        ("n X. m X :- X < 1000.", "n X", "m X", {"X": "1000"}),
        ("n X :- X > 40. m X :- X > 41.", "n X", "m X", {"X": "41"}),
        ("any X.", '(X : string) > "a"', "fail", {"X": '"b"'}),
        ("t X Y.", "t X Y", "not (X = Y)", {"X": "a", "Y": "a"}),
        ("kind k type. type it k. some nil.", "X = (X : list k)", "some X", {"X": "it :: nil"}),
        ("any X. some (X : int).", "any X", "some X", {"X": '"a"'}),
        ("d X. g (both X Y).", "d X", "g X", {"X": "e1"}),
        ("p a. t a b. t b a. t X Z :- t X Y, t Y Z.", "p X", "t X c", {"X": "a"}),
        ("p a :- !. p b.", "p X", "X = a", {"X": "b"}),
        ("t a b :- !. t X c.", "t X Y, t X Z", "Y = Z ; Y = c", {"X": "a", "Y": "b", "Z": "c"}),
        ("kind k type. any X.", "any (X : k)", "fail", {"X": "k1"}),
        ("p a. q X :- q X.", "p X", "q X", {"X": "a"}),
    ],
)
def test_the_smallest_counterexample(clauses, given, then, values, falsify):
    assert falsify(clauses, given, then)[1] == values


@pytest.mark.parametrize(
    ("clauses", "given", "then"),
    [
        ("p a. t X Z :- t X Y, t Y Z. t a b. t b c.", "p X", "t X c"),
        ("p a. f F (F a).", "p X", "f F X"),
        ("t a X :- p X. t b c. p a. p (s X) :- p X.", "t a X", "p X"),
        ("p a. p (s X) :- p X. t X X. t c b.", "p X, t X Y", "p Y"),
        ("p a. p (s X) :- p X. p b :- q b.", "p X", "p (s X)"),
    ],
)
def test_a_pass(clauses, given, then, falsify):
    assert falsify(clauses, given, then)[0].status == 0


def test_a_conclusion_that_cannot_be_settled_is_undecided_and_says_why(falsify):
    result, _ = falsify("p a. n X :- Y is X + 1, not (n Y).", "p X", "n 0")
    assert result.status == 3 and "no end" in result.reason
    result, _ = falsify("p a. p b. q X :- Y > 0.", "p X", "q X")
    assert (result.status, len(result.undecided)) == (3, 2) and "arithmetic" in result.reason


def test_no_instance_is_undecided_and_says_why(falsify):
    for clauses in ("", "p (s X) :- p X."):
        result, _ = falsify(clauses, "p X", "q X")
        assert (result.status, result.reason) == (3, "the premises have no proof")


def test_a_clause_that_was_never_used_leaves_it_undecided(falsify):
    clauses = "p a. p (s X) :- p X.\np b :- n 300.\nn 0. n X :- X > 0, Y is X - 1, n Y."
    result, _ = falsify(clauses, "p X", "X = X")
    assert (result.status, [at.line for at in result.unused]) == (3, [6, 7, 7])


@pytest.mark.parametrize(
    ("clauses", "then", "unused"),
    [
        ("p X :- q X. q a. q (s X) :- q X.\nq b :- far.", "X = X", "q b"),
        ("p a. p (s X) :- p X. q X :- t X X. t a a. t (s X) Y.\nt X X :- far.", "q X", "t X X"),
        ("p a. p (s X) :- p X. p X :- call q X. q a.\nq b :- far.", "X = X", "q b"),
        ("p a. p (s X) :- p X. p X :- (t X X :- q X) => t X X.\nq b :- far.", "X = X", "q b"),
        ("p a. p (s X) :- p X.\np b :- N < 0, N > 0, n N. n N.", "X = X", "p b"),
    ],
)
def test_a_clause_counts_at_any_depth_and_on_either_side(clauses, then, unused, falsify):
    helpers = """type far o. type call (i -> o) -> i -> o. call P X :- P X.
    far :- m 900. m 0. m X :- X > 0, Y is X - 1, m Y.
    """
    result, _ = falsify(helpers + clauses, "p X", then, budget=1500)
    assert result.status == 3
    assert any(at.text[at.column - 1 :].startswith(unused) for at in result.unused)


@pytest.mark.parametrize(
    ("clauses", "then"),
    [
        ("q a. q (s X) :- q X. q b.", "q X"),
        ("q X. q X :- t X X. t a a. t (s X) Y :- t X X.", "q X"),
        ("q b :- n 1. n 1.", "not (q X)"),
    ],
)
def test_a_clause_that_is_used_or_out_of_reach_is_no_obstacle(clauses, then, falsify):
    assert falsify(f"p a. p (s X) :- p X. {clauses}", "p X", then)[0].status == 0


NAMES = """kind nm, ty, tm, env type.  type x, y nm.  type nat ty.  type arr ty -> ty -> ty.
type var NAME -> tm.  type lam NAME -> ty -> tm -> tm.  type app tm -> tm -> tm.  type z tm.
type empty env.  type bind NAME -> ty -> env -> env.  type look env -> NAME -> ty -> o.
type of env -> tm -> ty -> o.  type subst NAME -> tm -> tm -> tm -> o.  type step tm -> tm -> o.
look (bind N T _) N T.
look (bind M _ G) N T :- not (M = N), look G N T.
of G z nat.
of G (var N) T :- look G N T.
of G (lam N A M) (arr A B) :- of (bind N A G) M B.
of G (app M N) B :- of G M (arr A B), of G N A.
subst X V z z.
subst X V (var X) V.
subst X V (var Y) (var Y) :- not (X = Y).
subst X V (lam X A M) (lam X A M).
subst X V (lam Y A M) (lam Y A N) :- not (X = Y), subst X V M N.
subst X V (app M N) (app P Q) :- subst X V M P, subst X V N Q.
step (app (lam X A M) V) N :- subst X V M N.
"""
UNIQUENESS = "of G M A, of G M B", "A = B"
PRESERVATION = "of empty M T, step M N", "of empty N T"


@pytest.mark.parametrize("name", sampled(["nm", "string", "int"], 2))
@pytest.mark.parametrize(
    ("right", "wrong", "goals"),
    [
        ("not (M = N), look G N T", "not (M = N), look G N _", UNIQUENESS),
        ("not (M = N), look", "look", UNIQUENESS),
        (
            "N T.\nlook (bind M _ G) N T :- not (M = N), look G N T",
            "N T :- !.\nlook (bind _ _ G) N T :- look G N _",
            UNIQUENESS,
        ),
        ("not (X = Y), subst X V M N", "not (X = Y), N = M", PRESERVATION),
        ("not (X = Y), subst X V M N", "subst X V M N", PRESERVATION),
    ],
)
def test_a_slip_behind_a_test_of_names(name, right, wrong, goals, falsify):
    assert right in NAMES
    clauses = NAMES.replace(right, wrong).replace("NAME", name)
    assert falsify(clauses, *goals, budget=40_000)[0].status == 1


def test_names_raise_no_false_alarm(falsify):
    result, _ = falsify(NAMES.replace("NAME", "string"), *PRESERVATION)
    assert result.status == 0 and result.exhausted >= 2


@pytest.mark.parametrize(
    ("clauses", "given", "values"),
    [
        ("n X :- X > Y, m Y, m X. m 500. m 600.", "n X", {"X": "600"}),
        ("", "X < Y, Y < Z, Z < X + 3", {"X": "-1", "Y": "0", "Z": "1"}),
        ("q a. q b. q c.", "not (q X)", {"X": "s a"}),
        ("q a. q b.", "not (X = Y), not (X = a), q X, q Y", {"X": "b", "Y": "a"}),
        ("q a. p X :- not (not (q Y)), Y = b, X = c.", "p X", {"X": "c"}),
    ],
)
def test_a_test_waits_for_its_unknowns(clauses, given, values, falsify):
    assert falsify(clauses, given, "fail")[1] == values


@pytest.mark.parametrize(
    "clause",
    ["p (s X) :- N * N > 100000, N < 0, n N, p X. n N.", "p (s X) :- 999 is N + 1, p X."],
)
def test_no_size_is_claimed_above_a_proof_that_was_lost(clause, falsify):
    result, _ = falsify(f"p a. p (s (s X)) :- p X. {clause}", "p X", "X = X")
    assert result.instances > 2 and result.exhausted <= 2


def test_a_claimed_size_has_all_its_proofs(falsify):
    result, _ = falsify("p a. p b. p (s X) :- not (X = b), p X.", "p X", "X = X", budget=600)
    assert 3 < result.exhausted < result.instances


def test_a_variable_that_no_premise_binds_gets_large_values(falsify):
    clauses = "d X. g e1. g (both e1 X). g (both (both X Y) e1). type e1 e."
    result, shown = falsify(clauses, "d X", "g X")
    assert result.status == 1 and shown["X"] == "both (both e1 e1) (both e1 e1)"


@thorough
def test_a_covariant_rule_for_arrows(write):
    right = "sub (arrow A B) (arrow C D) :- sub C A"
    text = (EXAMPLES / "subtyping.mod").read_text(encoding="utf-8")
    assert right in text
    module = st.load(write("subtyping.mod", text.replace(right, right[:-3] + "A C")))
    assert st.falsify(module, *SEEDED["PROPERTIES"]["preservation"]).status == 1


def test_transitivity_leaves_many_instances_and_none_undecided():
    module = st.load(EXAMPLES / "subtyping.mod")
    result = st.falsify(module, *SEEDED["PROPERTIES"]["preservation"], budget=5000)
    assert result.instances > 40 and not result.undecided


#: `slow` holds, but not within the inferences that one goal may take.
SLOW = f"""type slow o. type work i -> i -> o. slow :- work {"(s " * 12}a{")" * 12} a.
work a _. work (s N) A :- work N (s A), work N A.
"""


@pytest.mark.parametrize(
    ("clauses", "given", "then", "status"),
    [
        ("t b b :- !, fail. t _ _. q Y :- not (t X X), X = Y, slow. p a.", "p X", "q X", 3),
        ("t b b :- !, fail. t _ _. p Y :- not (t X X), X = Y, Y = a. p b.", "p X", "X = b", 1),
        ('q Y :- term_to_string X S, X = a, not (S = "a"), slow. p a.', "p X", "q X", 3),
        ("p b. p a :- slow. q b.", "p X", "q X", 3),
        ("p a. t b b. q X :- slow, t X X. q X :- not (t Y Y), Y = X.", "p X", "q X", 3),
        ("t b b. p X :- not (t Y Y), Y = X. p a. p (s X) :- p X.", "p X", "X = X", 3),
        slow(
            "u a a :- slow, fail. p X :- not (u X X). t a a. q b. q c. q (s _).",
            "p X, (t Y Y, Y = X ==> p Y)",
            "q X",
            3,
        ),
        slow("u a a :- slow. p X :- not (u X X). q b. q c. q (s _). q a.", "p X", "q X", 3),
        ("n N :- N < 1000 * 1000, !. n N.", "n N", "N < 1000 * 1000", 3),
        ('any "x". n Z :- Z is X + Y, X > 0, m X, m Y. m 1.', "n Z", "Z > 1", 0),
        ("p a. p X :- q X, halt. q X :- X = a, X = b. q X :- X = b, X = c.", "p X", "X = a", 0),
        ("p a. t X X.", "p X, not (pi y\\ not (t X a))", "X = a", 0),
    ],
)
def test_what_depends_on_the_order_of_goals_is_as_query_has_it(
    clauses, given, then, status, falsify
):
    assert falsify(SLOW + clauses, given, then, budget=8000)[0].status == status


def test_an_imported_clause_gives_no_instance_outside_its_scope(write):
    write("lib.sig", "sig lib. kind t type. type a, c t. type p t -> o.")
    write("lib.mod", "module lib. p a.")
    module = st.load(write("m.mod", "module m. import lib. type q t -> o. q X :- p X."))
    assert st.falsify(module, "p X ; X = c", "X = c", budget=1000).instances == 1


def test_a_long_list_of_unused_clauses_is_cut_short(cli, write):
    clauses = "\n".join(f"p b :- n N, N > {n}, N < {n}." for n in range(20))
    path = write("m.mod", f"{DECLARATIONS}n N. p a. p (s X) :- p X.\n{clauses}")
    done = cli("falsify", path, "--given", "p X", "--then", "X = X", "--budget", 300)
    assert done.status == 3 and "and 9 more" in done.out


def test_all_occurrences_of_a_part_shrink_together(falsify):
    from susptype.proofs.counterexamples.shrinking import smaller

    class Leaves:
        signature = st.Signature()

    assert st.parse("g a a") in smaller(st.parse("g (s a) (s a)"), Leaves)


def test_the_report_leads_with_the_verdict(cli, write):
    path = write("m.mod", f"{DECLARATIONS}d X. g (both X Y).")
    arguments = ["falsify", path, "--given", "d X", "--then", "g X, d Typo"]
    out = cli(*arguments).out
    assert (
        out.startswith("counterexample") and "e1 : e" in out and "Typo" in out and "uses" not in out
    )
    assert "by clause" in cli(*arguments, "--uses").out
    record = cli(*arguments, "--json").json
    assert (record["constants"], record["existential"]) == ({"e1": "e"}, ["Typo"])


def test_several_processes_find_what_one_does(falsify):
    clauses = "p a. p (s X) :- p X. q a. q (s a). q (s (s a))."
    assert falsify(clauses, "p X", "q X", jobs=2)[1] == {"X": "s (s (s a))"}
    assert falsify(clauses, "p X", "p X", jobs=2)[0].status == 0


def test_a_time_limit_that_leaves_no_instance_is_no_pass(falsify):
    assert falsify("p a.", "p X", "q X", seconds=0)[0].status == 3


def test_rules_that_all_need_another_are_shown_to_have_no_instance(write):
    clauses = """module m. kind t type. type all (t -> t) -> t. type at t -> t -> t.
    type of t -> t -> o.
    of (all F) (all R) :- pi x\\ of (F x) (R x).  of (at E X) (R X) :- of E (all R)."""
    result = st.falsify(st.load(write("m.mod", clauses)), "of M T", "fail", budget=300)
    assert (result.status, result.reason) == (3, "the premises have no proof")
    assuming = clauses.replace("of (F x)", "of x x => of (F x)")
    assert st.falsify(st.load(write("m.mod", assuming)), "of M T", "fail", budget=300).status == 1
