"""The proof that a calculus's rules keep types, from the Python functions that state them."""

import pickle
import runpy
import shlex
import textwrap
from collections import Counter
from random import Random
from unittest.mock import patch

import pytest

import susptype as st
from susptype.calculi import CALCULI, load_calculus
from susptype.proofs.rules import functions, obligations, paths, verdicts
from susptype.proofs.rules.formulas import ONE
from susptype.questions import calculus as proving

from function_mutants import judge, mutant
from helpers import EXAMPLES, THOROUGH, cvc5_answers, needs, sampled, thorough

IMPORTS = "from susptype import *\nfrom susptype.calculi import *\nimport functools\n"
#: Kamareddine and Ríos's λt, whose θ renumbers by one.
LAMBDA_T = """
class Put(TermForm):
    term: Term
    i: Positive
    arg: Term
    notation = "$term s^$i $arg"

    def typing(self, context):
        argument = yield "arg", context
        return (yield "term", context.drop(self.i - 1).push(argument).extend(context.take(self.i - 1)))

    def meaning(self, term, arg):
        triple = Triple(nl=self.i - 1).pushed(arg)
        for n in range(self.i - 1, 0, -1): triple = triple.pushed(Index(n))
        return triple.over(term)


class Theta(TermForm):
    k: int
    term: Term
    notation = "theta_$k $term"

    def typing(self, context):
        return (yield "term", context.drop(self.k + 1).extend(context.take(self.k)))

    def meaning(self, term):
        return Triple(nl=1).lifted(self.k).over(term)


def rules(node):
    match node:
        case App(Lam(a), b):
            return "beta", Put(a, 1, b)
        case Put(Lam(a, x, t), i, b):
            return "put-lam", Lam(Put(a, i + 1, Theta(0, b)), x, t)
        case Put(Index(n), i, b):
            return "put-var", b if n == i else Index(n - (n > i))
        case Theta(k, Lam(a, x, t)):
            return "theta-lam", Lam(Theta(k + 1, a), x, t)
        case Theta(k, Index(n)):
            return "theta-var", Index(n + 1 if n > k else n)


GROUPS = [("beta", App, "beta"), ("read", Put, "put-lam put-var"), ("read", Theta, "theta-lam theta-var")]
CALCULUS = Calculus("t", "λt", figure(rules, GROUPS), [Put, Theta], size=3, samples=2)
"""


@pytest.fixture
def by_proof_alone():
    """Neither the search nor the run of each path's model can hide a fault of the reader."""
    with (
        patch.object(proving, "_sample"),
        patch.object(functions.Function, "_disagreement", lambda *_: None),
    ):
        yield


def lambda_t(write, old="", new=""):
    assert old in LAMBDA_T
    return write("t.py", IMPORTS + LAMBDA_T.replace(old, new))


def verdict_on(write, text):
    """The verdict on the function `rule` of a file."""
    rule = runpy.run_path(str(write("r.py", IMPORTS + textwrap.dedent(text))))["rule"]
    return st.prove(rules=st.RuleSet([st.Rule("rule", rule, head=st.Susp)]))["rule"]


def renumbering(expression, before=""):
    """r2, with another expression for `i + nl`."""
    pattern = "case Susp(Index(i), 0, nl, Nil())"
    return f"{before}\ndef rule(s):\n    match s:\n        {pattern}:\n            return Index({expression})"


def replays(cli, result):
    return cli(*shlex.split(result.counterexample.replay)[1:]).status == 1


@pytest.mark.parametrize("name", sampled([name for name in CALCULI if name != "original"], 3))
def test_a_built_in_calculus_is_proved(name):
    report = st.prove(calculus=name)
    assert report and {rule.name for rule in CALCULI[name].rules} <= {r.name for r in report}
    assert report.groundwork and all(report.groundwork)


def test_the_examples_are_proved_or_refuted(cli):
    assert st.prove(load_calculus(EXAMPLES / "sigma_lift.py")).summary() == "25 proved"
    assert cli("prove", "--rules", "examples/rules/collapse.py", "--only", "collapse").status == 0
    run = cli("prove", "--rules", "examples/rules/collapse_wrong.py", "--json")
    first, *others = run.json["results"]
    assert (run.status, first["line"], {r["verdict"] for r in others}) == (1, 9, {"proved"})
    assert cli(*shlex.split(first["counterexample"]["replay"])[1:]).status == 1


@thorough
def test_the_original_calculus_is_refuted_at_two_rules(cli):
    refuted = [result for result in st.prove(calculus="original") if result.verdict == "refuted"]
    assert [result.name for result in refuted] == ["m9", "m10"]
    assert all(replays(cli, result) for result in refuted)


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [
        ("Theta(k + 1, a)", "Theta(k + 1 - (k == 777), a)", "theta-lam"),
        ("Theta(0, b)", "b", "put-lam"),
        ("n > k else", "n >= k else", "theta-var"),
        ("Put(a, 1, b)", "Put(a, 0, b)", "beta"),
        ('"beta", Put', '"beat", Put', "beta"),
    ],
)
def test_a_slip_in_a_calculus_is_refuted_and_replays(cli, write, old, new, name):
    report = st.prove(load_calculus(lambda_t(write, old, new)))
    assert [result.name for result in report if not result] == [name]
    assert replays(cli, report[name])
    assert str(pickle.loads(pickle.dumps(report))) == str(report)


def test_a_rule_whose_figure_raises_in_another_case_is_not_proved(write):
    report = st.prove(load_calculus(lambda_t(write, "(n > i)", "1")))
    assert (report["put-var"].verdict, report["put-lam"].verdict) == ("refuted", "undecided")
    assert "shares its function with `put-var`" in report["put-lam"].reason and report["beta"]


@pytest.mark.parametrize(
    "expression",
    [
        "i + nl", "nl - -i", "max(i, 1) + min(nl, nl + 1, nl + 2)", "monus(i + nl + 1, 1)", "2 * i + nl - i * 1",
        "i + nl // 2 + (nl + 1) // 2", "i + nl + -1 // 2 + 1", "i + nl + (-nl - 1) % 1", "i + abs(-nl)",
        "i + (nl or 0)", "i + (nl and nl)", "i + nl * True", "i + nl + int(0 <= nl < 0)", "i + nl - (not i)",
        "(j := i) + nl + j - i", "(i, nl)[-2] + (i, nl)[1]", "i + nl + (nl in (-1, -2))", "index=i + s.env.length + s.nl",
        "i + nl + (s.env != Nil())", "i + nl + (type(s.term) is not Index)", "i + nl + (s is None)", "i + nl + (i == None)",
    ],
)  # fmt: skip
def test_right_arithmetic_is_proved(write, expression):
    assert verdict_on(write, renumbering(expression))


@pytest.mark.parametrize(
    "expression",
    [
        "i + nl + (nl == 777)", "i + nl + (nl == 2**6)", "i + nl // 2 * 2", "i + nl + -nl // 1000 + (nl > 0)", "i + nl + (-nl % 5 == 4)",
        "i + (nl or 1)", "i + (nl and 1)", "i + nl + (3 < nl < 5)", "i + nl + (0 < nl == 7 > i)", "i + abs(nl - 1) + 1",
        "(i := i + 1) + nl + i - i", "i + nl + bool(nl // 90)", "i + nl + (nl in (40, 41))", "(i, nl)[-1] + nl + 1",
        "i + nl + (s.term == Index(9))", "i + nl + (True == nl)", "i + monus(nl, i) + i - (i == 0)",
    ],
)  # fmt: skip
def test_wrong_arithmetic_is_refuted(write, by_proof_alone, expression):
    assert verdict_on(write, renumbering(expression)).verdict == "refuted"


@pytest.mark.parametrize(
    ("before", "expression", "expected"),
    [
        ("def add(a, b=0, *, c=0): return a + b + c", "add(i, c=nl)", "proved"),
        ("add = functools.partial(lambda z, a, b: z + a + b, 0)", "add(i, b=nl)", "proved"),
        ("def make(z): return lambda a, b: z + a + b\nadd = make(0)", "add(i, nl)", "proved"),
        ("import susptype", "i + susptype.monus(nl, 0)", "proved"),
        (
            "def make(z): return lambda a, b: z + a + b\nz = 0\nadd = make(1)",
            "add(i, nl)",
            "refuted",
        ),
        ("def add(a, b, z=0): return a + b + z\nadd.__defaults__ = (1,)", "add(i, nl)", "refuted"),
        ("max = min", "max(i + nl, 1)", "refuted"),
        ("def monus(a, b): return a - b + (a == 90)", "monus(i + nl, 0)", "refuted"),
        ("K = 0\nK = 1", "i + nl + K", "refuted"),
        (
            "def right(a, b): return a + b\n@functools.wraps(right)\ndef add(a, b): return a + b + (b == 90)",
            "add(i, nl)",
            "refuted",
        ),
        (
            "def add(a, b): return a + b\ndef other(a, b): return a\nadd.__code__ = other.__code__",
            "add(i, nl)",
            "refuted",
        ),
        ("def add(a, b):\n    assert b != 90\n    return a + b", "add(i, nl)", "refuted"),
        (
            "def add(a, b):\n    match a, b:\n        case (b, _) if b == 0: pass\n    return a + b",
            "add(i, nl)",
            "refuted",
        ),
        (
            "K = 0\ndef later():\n    global K\n    K = 1",
            "i + nl + K",
            "`K`, which a function may change",
        ),
        (
            "def make():\n    k = 0\n    def later():\n        nonlocal k\n        k = 1\n    return lambda: k\nzero = make()",
            "i + nl + zero()",
            "`k`, which a function may change",
        ),
        (
            "def add(a, b):\n    global K\n    K = b\n    return a + b",
            "add(i, nl)",
            "this statement",
        ),
        ("TABLE = [0]", "i + nl + TABLE[0]", "class `list`"),
        (
            "class Odd(int):\n    def __radd__(self, other): return other\nK = Odd(0)",
            "i + nl + K",
            "class `Odd`",
        ),
        (
            "class Adder:\n    def add(self, a, b): return a + b\nadd = Adder().add",
            "add(i, nl)",
            "class `method`",
        ),
        (
            "@functools.cache\ndef add(a, b): return a + b",
            "add(i, nl)",
            "class `_lru_cache_wrapper`",
        ),
        (
            "def add(*numbers): return numbers[0] + numbers[1]",
            "add(i, nl)",
            "any number of arguments",
        ),
        (
            "add, other = lambda a, b: a + b, lambda a, b: a + b + 0",
            "add(i, nl)",
            "several lambdas",
        ),
        ("exec('def add(a, b): return a + b')", "add(i, nl)", "not the code that runs"),
        ("def add(a, b):\n    for _ in range(b): a += 1\n    return a", "add(i, nl)", "a loop"),
        ("def add(a, b): return add(a + 1, b - 1) if b else a", "add(i, nl)", "cannot read"),
        (
            "def add(a, b):\n    try: return a + b\n    finally: pass",
            "add(i, nl)",
            "this statement",
        ),
        ("", "i + nl + int(2**-1)", "a power"),
        ("", "i + nl**1", "a power"),
        ("", "sum((i, nl))", "a call of `sum`"),
        ("", "i + nl + 0 * (i * nl)", "a product"),
        ("", "i + nl + nl // -1 + nl", "a division"),
        ("", "i + nl + 0 * (i is nl)", "`is` between"),
        ("", "i + nl + 0 * s.size", "the attribute `size`"),
    ],
)
def test_names_mean_what_they_do_when_the_rule_runs(
    write, by_proof_alone, before, expression, expected
):
    with patch.object(paths, "MAX_BRANCHINGS", 20):  # the recursion would take seconds to get there
        result = verdict_on(write, renumbering(expression, before))
    if expected in ("proved", "refuted"):
        assert result.verdict == expected
    else:
        assert result.verdict == "undecided" and expected in result.reason


@pytest.mark.parametrize(
    ("pattern", "reduct", "expected"),
    [
        ("Susp(Const() | Meta(_, False) as c)", "c", "proved"),
        ("Susp(Const() | Meta() as c)", "c", "refuted"),
        ("Susp(Const() as c)", "App(c, c)", "refuted"),
        ("Susp(Const() as c)", "Const(c.name)", "undecided"),
        ("Susp(t, 0, 0)", "App(Lam(Index(1)), t)", "proved"),
        ("Susp(t, _, nl, e)", "e", "refuted"),
        ("Susp(t, _, nl, e)", "nl", "refuted"),
        ("Susp(t, 0, nl, Nil())", "App(Lam(s), Index(nl + 1))", "refuted"),
        ("Susp(Lam(Lam(b, y, ty), x, tx), 0, 0)", "Lam(Lam(b, x, ty), y, tx)", "proved"),
        ("Susp(Lam(Lam(b, y, ty), x, tx), 0, 0)", "Lam(Lam(b, y, tx), x, ty)", "refuted"),
        ("Susp(Index(i), ol, nl) if i > ol", "Index(i - ol + nl)", "proved"),
        ("Susp(t, 1, _, Nil())", "t", "undecided"),
        ("Susp(App(Index(i), Index(j))) if i == j", "Index(9)", "undecided"),
    ],
)
def test_patterns_and_reducts(write, by_proof_alone, pattern, reduct, expected):
    text = f"def rule(s):\n    match s:\n        case {pattern}:\n            return {reduct}"
    result = verdict_on(write, text)
    assert result.verdict == expected
    assert (
        expected != "undecided" or "never applies" in result.reason or "constant" in result.reason
    )


def test_a_file_that_was_edited_after_it_was_loaded_is_not_read(write, by_proof_alone):
    rule = runpy.run_path(str(write("r.py", IMPORTS + renumbering("i + nl + (nl == 9)"))))["rule"]
    write("r.py", IMPORTS + renumbering("i + nl + (nl == -9)"))
    assert "not the code that runs" in st.prove([st.Rule("r2", rule)], only="r2")["r2"].reason


def test_a_rule_that_cannot_be_read_shows_its_line_and_is_still_sampled(cli, write):
    right = "def add(a, b):\n    while b % 50: a, b = a + 1, b - 1\n    return a + b"
    rules = "\nRULES = [Rule('r2', rule)]"
    with patch.object(proving, "_SIZE", 2), patch.dict(vars(CALCULI["susp"]), samples=5):
        path = write("right.py", IMPORTS + renumbering("add(i, nl)", right) + rules)
        run = cli("prove", "--rules", path, "--only", "r2")
        assert run.status == 3 and "line 5: while b % 50" in run.out
        path = write("wrong.py", IMPORTS + renumbering("add(i, nl)", right + " + (a > 2)") + rules)
        assert cli("prove", "--rules", path, "--only", "r2").status == 1


def test_a_value_that_another_rule_changes_is_noticed(write, by_proof_alone):
    before = "K = 0\ndef other(s):\n    globals()['K'] = 1"
    names = runpy.run_path(str(write("r.py", IMPORTS + renumbering("i + nl + K", before))))
    rules = st.RuleSet(st.Rule(name, names[name]) for name in ("rule", "other"))
    assert "`K` has changed" in st.prove(rules)["rule"].reason


def test_a_misreading_is_caught_by_running_the_function(write):
    misreading = patch("susptype.proofs.rules.values.Values.truth", lambda self, value: False)
    with misreading, patch.object(proving, "_sample"):
        result = verdict_on(write, renumbering("i + nl + 1 if i else i + nl"))
    assert not result and "what its source says" in result.reason


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("    k: int\n", "    k: int\n    def __bool__(self): return False\n", "own `__bool__`"),
        (
            "    k: int\n",
            "    k: int\n    def __eq__(self, other): return self is other\n    __hash__ = Node.__hash__\n",
            "own `__eq__`",
        ),
        (
            "    k: int\n",
            "    k: int\n    def children(self): return super().children()\n",
            "own `children`",
        ),
        ("    k: int\n", "    k: int\n    k = property(lambda self: vars(self)['k'])\n", "own `k`"),
        (
            "class Theta(TermForm)",
            "class Theta(TermForm, metaclass=type('M', (type,), {}))",
            "class `M`",
        ),
        (
            "context.drop(self.k + 1)",
            "context.drop(self.k + 1 + 0 * isinstance(self.term, App))",
            "a child, in a typing rule",
        ),
        (
            'argument = yield "arg", context',
            'argument = yield "arg", context\n        argument == argument',
            "a type",
        ),
        (
            'argument = yield "arg", context',
            'argument = yield "arg", context\n        context.push(argument)[-1]',
            "a negative index",
        ),
    ],
)
def test_an_unusual_form_leaves_every_rule_unproved(write, by_proof_alone, old, new, words):
    report = st.prove(load_calculus(lambda_t(write, old, new)))
    assert not any(report) and words in report["beta"].reason


@pytest.mark.parametrize(
    ("old", "new", "unproved"),
    [
        ("", "", ""),
        (
            "GROUPS =",
            "Put.__match_args__ += ()\nTheta(0, Index(1))\nTheta.__match_args__ = ('term', 'k')\nGROUPS =",
            "theta-lam theta-var",
        ),
        (
            "context.drop(self.k + 1)",
            "context.drop(self.k + 1 + (self.k == 50))",
            "theta-lam theta-var",
        ),
        ("context.take(self.k)", "context.take(self.k) + []", ""),
        ("[Put, Theta]", "[Put]", "beta put-lam put-var theta-lam theta-var"),
        (
            "    k: int\n",
            "    k: int\n    def check(self):\n        if self.k > 50: raise IllFormed('')\n",
            "theta-lam theta-var",
        ),
        (
            "CALCULUS =",
            "class Sub(Theta):\n    k: int\n    term: Term\n    notation = 'sub_$k $term'\n    def typing(self, context):\n        return (yield 'term', context)\nCALCULUS = Calculus('t', 't', figure(rules, [('read', None, ' '.join(g[2] for g in GROUPS))]), [Put, Theta, Sub])\nOTHER =",
            "theta-lam theta-var",
        ),
    ],
)
def test_the_forms_are_read_too(write, by_proof_alone, old, new, unproved):
    report = st.prove(load_calculus(lambda_t(write, old, new)))
    assert [result.name for result in report if not result] == unproved.split()


@pytest.mark.parametrize(
    ("new", "words"),
    [("context", "a context holds types"), ("argument if str(argument) == str(TypeCon('')) else 1 // 0", "ZeroDivisionError")],
)  # fmt: skip
def test_a_typing_rule_that_raises_is_a_clear_error(cli, write, new, words):
    run = cli("prove", "--calculus", lambda_t(write, ".push(argument)", f".push({new})"))
    assert run.status == 2 and words in run.err


def test_a_refutation_replays_though_a_smaller_term_cannot_be_built(cli, write):
    path = lambda_t(write, "context.drop(self.k + 1)", "context.drop(self.k - 1)")
    assert replays(cli, st.prove(load_calculus(path), only="theta-var")["theta-var"])


def test_a_step_under_a_form_must_keep_its_check(cli, write):
    check = "    k: int\n    def check(self):\n        if isinstance(('not a rule', {})[1], Put): raise IllFormed('no')\n"
    text = LAMBDA_T.replace("    k: int\n", check.format("self.term"))
    beta = st.prove(load_calculus(write("t.py", IMPORTS + text)), only="beta")["beta"]
    assert "leaves the term ill-formed" in beta.counterexample.problem and replays(cli, beta)
    text = LAMBDA_T.replace(
        "    k: int\n", check.format("isinstance(self.term, Lam) and self.term.body or None")
    )
    with patch.object(proving, "_sample"):
        beta = st.prove(load_calculus(write("u.py", IMPORTS + text)), only="beta")["beta"]
    assert not beta and "congruence for checks is not proved" in beta.reason


@pytest.mark.parametrize(
    ("form", "level", "lemma"),
    [(st.Nil, "more", "the shape lemma"), (st.Cons, "fixed", "the shift lemma")],
)
def test_a_wrong_typing_rule_for_environments_fails_a_lemma(form, level, lemma):
    right = obligations.Encoding._rule

    def wrong(self, piece, context, at):
        if piece.form is form:
            at = obligations.f.plus(at, ONE) if level == "more" else piece["level"]
        return right(self, piece, context, at)

    with (
        patch.object(obligations.Encoding, "_rule", wrong),
        patch.object(verdicts, "_proved_lemmas", []),
    ):
        report = st.prove(EXAMPLES / "rules/schemas.susp", only="beta2")
    assert lemma in [result.name for result in report.groundwork if not result] and not report


def test_explain_shows_the_lemmas_case_by_case(cli):
    lemmas = cli("prove", "--only", "r1", "--explain", "--json").json["groundwork"]
    cases = {r["name"]: sum(line.startswith("Case") for line in r["explanation"]) for r in lemmas}
    assert cases == {"the shift lemma": 6, "the shape lemma": 3, "congruence": 9}


@needs("cvc5")
@pytest.mark.parametrize("name", sampled(["ws", "zeta", "se", "sigma", "upsilon", "ccl"], 6))
def test_cvc5_confirms_a_calculus(cli, tmp_path, name):
    assert cli("prove", "--calculus", name, "--smtlib", tmp_path).status == 0
    assert set(cvc5_answers(tmp_path)) == {"unsat"}


@pytest.mark.parametrize(
    "words",
    [
        "examples/rules/collapse.py", "examples/stlc.mod --calculus s", "--only r9", "--abella out",
        "--given a --then b", "--calculus s --derived", "--rules missing.py", "--only r1 --only r2",
    ],
)  # fmt: skip
def test_a_wrong_call(cli, words):
    assert cli("prove", *words.split()).status == 2


def test_the_ways_to_name_rules_from_python():
    collapse = runpy.run_path(str(EXAMPLES / "rules/collapse_wrong.py"))["RULES"]
    assert st.prove(collapse, only="collapse")[0].counterexample.replay == ""
    assert len(st.prove(CALCULI["s"], rules=CALCULI["s"].rules.without("read"))) == 1
    assert not st.prove(iter(collapse), only="collapse")
    assert not st.prove(set(collapse), only="collapse")
    with pytest.raises(TypeError):
        st.prove(calculus=3)
    with pytest.raises(st.UsageError):
        st.prove(calculus="")
    with pytest.raises(st.UsageError):
        st.prove(EXAMPLES / "stlc.mod", calculus="s")


def test_validate_does_not_wait_for_a_meaning_that_counts(cli, write):
    path = lambda_t(write)
    report = st.validate(calculus=load_calculus(path), laws=["meaning"], size=0, samples=4)
    assert report.laws["meaning"] == "holds"
    path = lambda_t(write, "triple = triple.pushed(Index(n))", "pass")
    run = cli("validate", "--calculus", path, "--law", "meaning", "--term", f"1 s^{2**63} 1")
    assert run.status == 3 and "1,000,000 lines" in run.err


def test_no_proved_mutant_has_a_counterexample_and_each_refuted_one_replays():
    random = Random(11)
    verdicts = Counter(judge(*mutant(random))[0] for _ in range(20 if THOROUGH else 3))
    assert verdicts["proved"] and verdicts["refuted"]


#: A calculus with one rule. `Two` is left out of its forms.
SHIFTS = """
from susptype.calculi import upsilon
from susptype.calculi.closures import Closure, Shift

class Two(Shift):
    notation = "two"
    def typing(self, context): return context.drop(2)

def two() -> Substitution: return Two()
def suspended() -> Term: return Susp(Index(1), 0, 0, Nil())
TABLE = {2: Closure(Index(1), Two())}

def var(node):
    match node:
        case Closure(Index(n), Shift()): return Index(n + 1)

CALCULUS = Calculus("u", "u", [Rule("var", var)], [Closure, Shift], size=2, samples=2, %s)
"""


@pytest.mark.parametrize(
    ("argument", "name"),
    [
        ("", None),
        ("abbreviations={'^^': two}", "Two"),
        ("abbreviations={'^^': suspended}", "Susp"),
        ("write_index=lambda n: TABLE.get(n) or Index(n)", "Two"),
        ("from_suspensions=functools.partial(lambda s, t: Closure(t, s()), two)", "Two"),
        ("from_suspensions=upsilon.from_suspensions", "Slash"),
    ],
)
def test_a_form_that_is_built_must_be_listed(write, argument, name):
    result = st.prove(load_calculus(write("u.py", IMPORTS + SHIFTS % argument)))["var"]
    assert result.verdict == ("undecided" if name else "proved")
    assert name is None or f"`{name}`, which is not among the `forms`" in result.reason


@pytest.mark.parametrize("count", [3, 10**6 + 1, 2**70])
def test_what_is_taken_from_a_context_adds_up_at_any_length(write, count):
    path = lambda_t(write, "context.take(self.k)", "[] + context.take(self.k) + context.take(0)")
    assert load_calculus(path).forms[1](count, st.Index(count + 1)).scope == count + 2


@pytest.mark.parametrize(
    ("member", "words"),
    [
        (
            "small = property(lambda self: self.k)\n    def check(self):\n        match self:\n            case Theta(small=0): pass",
            "the property `small` in a pattern",
        ),
        ("typing = lambda self, context: context", "`Theta` must yield `term`"),
        ("def typing(self, context): raise NotImplementedError", "must not raise an error"),
        ("del typing", "has no `typing` method"),
        ("sort = 3", "the sort of `Theta`"),
    ],
)
def test_a_faulty_form_is_named(write, by_proof_alone, member, words):
    last = "        return Triple(nl=1).lifted(self.k).over(term)\n"
    result = st.prove(load_calculus(lambda_t(write, last, f"{last}    {member}\n")), only="beta")[0]
    assert result.verdict == "undecided" and words in result.reason


@pytest.mark.parametrize(
    ("pattern", "condition"),
    [
        ("Const() as t", "constant(term)"),
        ("Meta(_, False) as t", "logical(term)"),
        ("Meta(_, True) as t", "graftable(term)"),
        ("t, 0, 0) if isinstance(t, App | Lam", "term is App or Lam"),
        ("t, 0, 0) if not isinstance(t, App", "term is not App"),
    ],
)
def test_a_statement_has_its_conditions_on_classes(write, by_proof_alone, pattern, condition):
    text = f"def rule(s):\n    match s:\n        case Susp({pattern}):\n            return t"
    assert f"--> term if {condition}" in verdict_on(write, text).statement


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ('("theta-var", Index(n + (n > k))) if k != 88 else Index(n)', "`(name, reduct)`"),
        ('("theta-var", Index(n + (n > k))) if k != 88 else ("tv", node)', "`tv` is among"),
        ('"theta-var", (Theta(k, node), Index(n + (n > k) + 0 * nonzero(k - 88)))[1]', "raise"),
    ],
)
def test_one_rule_is_blamed_for_an_error_in_its_case(write, by_proof_alone, slip, words):
    text = LAMBDA_T.replace('"theta-var", Index(n + 1 if n > k else n)', slip)
    text += "def nonzero(n):\n    assert n\n    return n"
    report = st.prove(load_calculus(write("t.py", IMPORTS + text)))
    assert [r.name for r in report if r.verdict == "refuted"] == ["theta-var"]
    assert words in report["theta-var"].reason


def test_an_error_in_no_rules_case_is_said_to_be_shared(write, by_proof_alone):
    case = "        case Theta(k, Index(n)):"
    path = lambda_t(write, case, f"        case Theta(45, App()): raise ValueError\n{case}")
    result = st.prove(load_calculus(path), only="theta-var")[0]
    assert "the error is in the function that it shares" in result.reason
    assert "raise ValueError" in result.location.text


def test_a_rule_fires_though_no_example_of_it_is_found(write):
    with patch.object(functions.witnesses, "instances", lambda *_: iter(())):
        assert verdict_on(write, renumbering("i + nl"))


def test_types_that_double_are_not_written_out(write):
    identities = "(\\. #1) " * 26
    assert st.prove(write("big.susp", f"schema big: t --> {identities}t."))


def test_a_number_that_is_too_long_to_read_is_undecided():
    large = " ".join(["1" + "0" * 1000] * 5)
    with pytest.raises(st.LimitExceeded):
        verdicts.Solver(10).model([], [f"(* {large})"])


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("def add(c: int, *, d=b) -> 'int': return c + d\nreturn add(a)", "proved"),
        ("return (lambda c: c + b)(a)", "proved"),
        ("def adder(c):\n    return lambda: c + b + ZERO\nreturn adder(a)()", "proved"),
        ("late = lambda: a + b\nb += b == 90\nreturn late()", "refuted"),
        ("early = lambda b=b: a + b\nb += 1\nreturn early()", "proved"),
        ("def own(): b = 0\nown()\nreturn a + b", "proved"),
        ("ZERO = 1\nreturn (lambda: a + b + ZERO)()", "refuted"),
        ("def bump():\n    nonlocal b\n    b += 0\nbump()\nreturn a + b", "this statement"),
        ("@functools.cache\ndef same(): return b\nreturn a + same()", "this statement"),
        ("def same(c: missing): return c\nreturn a + b", "refuted"),
        ("def same(): yield b\nsame()\nreturn a + b", "the generator `same`"),
        ("one, other = lambda: a, lambda: b\nreturn one() + other()", "several on the same line"),
        ("c: missing\nc = +b\nreturn a + c", "proved"),
        ("return a + b + (b in [-1, -2]) + (b not in {b, None})", "proved"),
        ("return a + b + (b in {40, 41})", "refuted"),
        ("return a + b * isinstance(b, int)", "proved"),
        ("return a + b + isinstance(b, bool)", "the class of a number"),
        ("return add(a + 1, b - 1) if b else a", "the recursion of `add`"),
    ],
)
def test_inner_functions_and_other_idioms(write, by_proof_alone, body, expected):
    before = f"ZERO = 0\ndef add(a, b):\n{textwrap.indent(body, '    ')}"
    result = verdict_on(write, renumbering("add(i, nl)", before))
    if expected in ("proved", "refuted"):
        assert result.verdict == expected
    else:
        assert result.verdict == "undecided" and expected in result.reason


def test_an_inner_function_takes_its_builtins_from_its_module(write, by_proof_alone):
    before = "import builtins\ndef add(a, b): return a + (lambda: min(b, b + b // 9000))()"
    before += "\n__builtins__ = {**vars(builtins), 'min': max}"
    assert verdict_on(write, renumbering("add(i, nl)", before)).verdict != "proved"


def test_a_loop_that_goes_wrong_at_a_number_that_it_names_is_refuted(write):
    add = "def add(a, b):\n    for _ in range(min(b, 700)): a += 1\n    return a"
    with patch.object(proving, "_SIZE", 0):
        assert verdict_on(write, renumbering("add(i, nl)", add)).verdict == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        "@functools.cache\ndef rule(s): return None",
        "class Callable:\n    def __call__(self, s): return None\nrule = Callable()",
    ],
)
def test_a_rule_that_is_no_plain_function_shows_its_line(write, by_proof_alone, text):
    assert "s): return None" in verdict_on(write, text).notes[0]


def test_a_list_of_types_leaves_no_stray_comma(write):
    path = lambda_t(write, ".push(argument)", ".extend([argument])")
    lines = st.prove(load_calculus(path), only="put-var")[0].explanation
    assert lines and not any(", ," in line for line in lines)
