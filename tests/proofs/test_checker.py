"""Each condition of the proof checker, with a forged proof that only it refuses."""

import ast

import pytest

import susptype as st
from susptype.proofs.kernel import checker
from susptype.proofs.kernel.checker import Checker, Refused
from susptype.proofs.kernel.sequents import before_start, cases
from susptype.proofs.kernel.terms import LAMBDA, Role, Var, leaf
from susptype.proofs.kernel.theory import Claim, Shape
from susptype.proofs.kernel.trees import (
    Absurd,
    Apply,
    By,
    Derivation,
    Done,
    Proof,
    Same,
    Split,
    Start,
)
from susptype.proofs.logic.translation import translate
from susptype.support.source import Source

from helpers import ROOT

MODULE = r"""module forged.
kind i type.
type a, b i.  type s i -> i.  type lam (i -> i) -> i.
type p, q, r, n, other, deep, loop i -> o.  type of i -> i -> o.
p a.
n a.
n (s X) :- n X.
other X :- not (X = a).
deep (lam F) :- pi x\ q x => deep (F x).
loop X :- r X => loop X.
loop X :- loop X.
loop X :- r X.
of (lam F) a :- pi x\ of x a => of x b => of (F x) a.
"""
A, B = leaf("a"), leaf("b")
X, Y = (Var(number, "x", Role.LOCAL) for number in (500, 501))
FORM, ASSUMED = Derivation(By.FORM), Derivation(By.ASSUMPTION)


def form(*parts, terms=(), side=0):
    return Derivation(By.FORM, side, tuple(terms), parts)


def rule(number, *terms, body=FORM):
    return Derivation(By.RULE, number, terms, (body,))


class Forger:
    """Builds a proof step by step, with no regard for what is allowed."""

    def __init__(self, module, given, then, world=()):
        judgments = module.judgments()
        theorem = judgments.theorem("t", Source(given, "given"), Source(then, "then"))
        program = judgments.program([theorem.given, theorem.then])
        self.theory, [statement] = translate(program, [theorem])
        self.claim = Claim(statement, frozenset(world))

    def build(self, script, sequent=None):
        """A script is a step, or a function from a sequent to one, and a script for each case."""
        sequent = sequent or before_start(self.claim)
        step, *rest = script
        step = step(View(sequent)) if callable(step) else step
        fresh = sequent.fresh + 1000
        found = cases(self.theory, self.claim, sequent, step, fresh) if rest else []
        proofs = (self.build(part, case.sequent) for part, case in zip(rest, found, strict=True))
        return Proof(step, fresh, tuple(proofs))


class View:
    def __init__(self, sequent):
        self.known, self.values = list(sequent.hypotheses.values()), sequent.values

    def __getitem__(self, position):
        return self.known[position].number

    def use(self, position, *terms, parts=()):
        return Derivation(By.HYPOTHESIS, self[position], terms, tuple(parts))

    def arg(self, position, slot=0):
        return self.known[position].formula[1][slot]


def direct(derive):
    return [Start(None), [lambda h: Done(derive(h) if callable(derive) else derive)]]


def split(position):
    return lambda h: Split(h[position])


def by_last(*terms, parts=()):
    return [lambda h: Done(h.use(-1, *terms, parts=parts))]


def ih(values, *premises, names=(), assumed=()):
    return lambda h: Apply(None, names, assumed, tuple(values(h)), tuple(p(h) for p in premises))


def under_lam(assumed, names=(X,), position=-1):
    """The induction hypothesis, at the body of the latest hypothesis."""

    def step(h):
        known = h.known[position]
        body = known.formula[1][0]
        value = (body[0], (leaf(X),))
        parts = [Derivation(By.ASSUMPTION, n) for n in range(len(known.assumed))]
        return Apply(None, names, assumed, (value,), (h.use(position, leaf(X), parts=parts),))

    return step


OF = Shape("of", (1, 0))
OF_X = [("of", (leaf(X), A)), ("of", (leaf(X), B))]

#: The problem that the checker names, a theorem, its forged proof, and the world if there is one.
FORGERIES = {
    "a rule that does not fit": ("what is derived", "true", "p b", direct(rule(0))),
    "another hypothesis": ("what is derived", "p X", "q X", direct(lambda h: h.use(0))),
    "another assumption": ("what is derived", "true", "q a => q b", direct(form(ASSUMED))),
    "unequal terms": ("not evident", "true", "a = b", direct(FORM)),
    "terms that may be equal": ("not evident", "p X", "not (X = b)", direct(FORM)),
    "a false comparison": ("not evident", "true", "1 > 2", direct(FORM)),
    "an unknown number": ("not evident", "X > 0", "X > 1", direct(FORM)),
    "a wrong sum": ("not evident", "true", "3 is 1 + 1", direct(FORM)),
    "an atom by its form": ("not evident", "true", "q a", direct(FORM)),
    "half a conjunction": ("has no derivation", "true", "p a, p b", direct(form(rule(0)))),
    "a name used twice": (
        "is not new", "true", r"pi x\ pi y\ x = y",
        direct(form(form(FORM, terms=[leaf(X)]), terms=[leaf(X)])),
    ),
    "a constant for a name": ("is not new", "true", r"pi x\ p x", direct(form(rule(0), terms=[A]))),
    "a variable for a name": (
        "is not new", "q X", r"pi x\ q x", direct(lambda h: form(h.use(0), terms=h.values)),
    ),
    "a witness from a later pi": (
        "outside its scope", "true", r"pi x\ x = Y",
        direct(form(form(FORM, terms=[leaf(X)]), terms=[leaf(X)])),
    ),
    "a loose index": ("ill-formed", "true", "X = X", direct(form(FORM, terms=[leaf(0)]))),
    "an empty abstraction": (
        "ill-formed", "true", "X = X", direct(form(FORM, terms=[(LAMBDA, (A, A))])),
    ),
    "an unknown": (
        "is not known", "true", "X = X", direct(form(FORM, terms=[leaf(Var(0, "X", Role.UNKNOWN))])),
    ),
    "a variable of a later step": (
        "is not known", "true", "X = X",
        direct(form(FORM, terms=[leaf(Var(10**6, "X", Role.UNIVERSAL))])),
    ),
    "a parameter that is no assumption's": (
        "introduced a parameter", "true", "not (X = a)",
        direct(form(FORM, terms=[leaf(Var(0, "p", Role.PARAMETER))])),
    ),
    "a substitution into a negation": (
        "can reach a `not`", r"pi x\ other x", "other a", direct(lambda h: h.use(0, A)),
    ),
    "two names made one in a negation": (
        "can reach a `not`", r"pi x\ pi y\ not (x = y)", r"pi x\ not (x = x)",
        direct(lambda h: form(h.use(0, leaf(X), leaf(X)), terms=[leaf(X)])),
    ),
    "an assumption added to a negation": (
        "can reach a `not`", "not (q a)", "q a => not (q a)", direct(lambda h: form(h.use(0))),
    ),
    "a missing case": ("has no proof", "n X", "p X", [Start(None), [split(0)]]),
    "a split under an assumption": (
        "under a binder", "q a => q a", "fail", [Start(None), [split(0)]],
    ),
    "a split of a comparison": ("has no cases", "X > 0", "fail", [Start(None), [split(0)]]),
    "an atom taken for a denial": (
        "denies nothing", "p a", "fail", [Start(None), [lambda h: Absurd(h[0], h.use(0))]], "late",
    ),
    "a denial under an assumption": (
        "denies nothing", "q b => not (q a)", "fail",
        [Start(None), [lambda h: Absurd(h[0], FORM)]], "late",
    ),
    "the values of two expressions": (
        "may differ", "A is X + 1, B is X + 2", "A = B",
        [Start(None), [lambda h: Same(h[0], h[1])]],
    ),
    "two atoms that are no assumptions": (
        "may differ", "of X A, of X B", "A = B",
        [Start(None), [lambda h: Same(h[0], h[1]), [Done(FORM)]]],
    ),
    "induction on the premise itself": (
        "may not be smaller", "n X", "q X",
        [Start(0), [ih(lambda h: h.values, lambda h: h.use(0)), by_last()]],
    ),
    "induction that was not begun": (
        "may not be smaller", "n X", "q X",
        [Start(None), [ih(lambda h: h.values, lambda h: h.use(0)), by_last()]],
    ),
    "induction on a derivation that is built anew": (
        "may not be smaller", "p X", "q X",
        [Start(0), [split(0), [ih(lambda h: [A], lambda h: rule(0)), by_last()]]],
    ),
    "induction on a disjunction": (
        "not on an atom", "p X ; p X", "true", [Start(0), [Done(FORM)]],
    ),
    "a premise left out": (
        "is not derived", "deep X, q a", "true",
        [Start(0), [split(0), [
            lambda h: Apply(None, (), (), (A,), (h.use(-1, A),)), [Done(FORM)],
        ]]], "late",
    ),
    "an assumption outside the world": (
        "not claimed", "of M a", "true",
        [Start(0), [split(0), [under_lam(tuple(OF_X)), [Done(FORM)]]]],
    ),
    "two assumptions about one name": (
        "not claimed", "of M a", "true",
        [Start(0), [split(0), [under_lam(tuple(OF_X)), [Done(FORM)]], [Done(FORM)]]], [OF],
    ),
    "one name twice in a prefix": (
        "are not new", "deep M", "true",
        [Start(0), [split(0), [under_lam((), names=(X, X)), [Done(FORM)]]]],
    ),
    "a second start": ("starts once", "p X", "true", [Start(None), [Start(0), [Done(FORM)]]]),
    "no start": ("starts once", "true", "true", [Done(FORM)]),
}  # fmt: skip


@pytest.fixture(scope="module")
def module(tmp_path_factory):
    path = tmp_path_factory.mktemp("forged") / "forged.mod"
    path.write_text(MODULE)
    return st.load(path)


def problems(monkeypatch, theory, claim, proof):
    """Every condition that fails, if the checker goes on after each as far as it can."""
    found = []
    monkeypatch.setattr(checker, "_require", lambda holds, why: holds or found.append(why))
    try:
        Checker(theory).accept(claim, proof)
    except Refused as refusal:
        found.append(str(refusal))
    except (ValueError, KeyError, IndexError):
        assert found
    monkeypatch.undo()
    return found


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_by_its_own_condition(name, module, monkeypatch):
    problem, given, then, script, *more = FORGERIES[name]
    forger = Forger(module, given, then, more[0] if more and more != ["late"] else ())
    proof = forger.build(script)
    with pytest.raises(Refused, match=problem):
        Checker(forger.theory).accept(forger.claim, proof)
    if more != ["late"]:  # those are not even proofs of something else
        assert len(problems(monkeypatch, forger.theory, forger.claim, proof)) == 1


def test_a_lemma_must_have_been_accepted_and_hold_in_the_world(module):
    lemma = Forger(module, "of a T", "fail")
    refutation = lemma.build([Start(None), [split(0)]])
    use = lambda h: Apply(lemma.claim, (), (), h.values, (h.use(0),))  # noqa: E731
    for world, is_first, problem in (
        ((), False, "has not been proved"),
        ([Shape("of", (0, 0))], True, "not claimed"),
    ):
        forger, judge = Forger(module, "of a T", "fail", world), Checker(lemma.theory)
        if is_first:
            judge.accept(lemma.claim, refutation)
        with pytest.raises(Refused, match=problem):
            judge.accept(forger.claim, forger.build([Start(None), [use]]))


def test_a_cut_does_not_keep_a_derivation_small(module):
    forger = Forger(module, "loop X, r X", "true")
    done = [Done(FORM)]

    def script(position, *parts):
        inner = lambda h: h.use(position, parts=[part(h) for part in parts])  # noqa: E731
        return [ih(lambda h: h.values, inner, lambda h: h.use(1)), done]

    honest = forger.build([Start(0), [split(0), done, script(-1), done]])
    Checker(forger.theory).accept(forger.claim, honest)
    forged = forger.build([Start(0), [split(0), script(-1, lambda h: h.use(1)), done, done]])
    with pytest.raises(Refused, match="may not be smaller"):
        Checker(forger.theory).accept(forger.claim, forged)


def test_a_step_may_not_take_the_number_of_a_variable(module):
    forger = Forger(module, "n X", "true")
    proof = forger.build([Start(None), [split(0), [Done(FORM)], [Done(FORM)]]])
    Checker(forger.theory).accept(forger.claim, proof)
    forged = proof._replace(cases=(proof.cases[0]._replace(fresh=0),))
    with pytest.raises(Refused, match="not fresh"):
        Checker(forger.theory).accept(forger.claim, forged)


OPEN = {
    "the claim is not closed": ((), leaf(Var(0, "X", Role.UNIVERSAL))),
    "the claim binds more than variables": ((X,), leaf(X)),
    "a term is ill-formed": ((), leaf(0)),
}


@pytest.mark.parametrize("problem", OPEN)
def test_a_claim_must_be_closed(problem, module):
    bound, term = OPEN[problem]
    forger = Forger(module, "true", "true")
    statement = forger.claim.statement._replace(variables=bound, premises=(("p", (term,)),))
    forger.claim = Claim(statement, frozenset())
    with pytest.raises(Refused, match=problem):
        Checker(forger.theory).accept(forger.claim, forger.build(direct(FORM)))


MALFORMED = {
    "there is no such rule": ("true", "p a", direct(rule(-1))),
    "there is no such side": ("true", "p b ; p a", direct(form(rule(0), side=-1))),
    "there is no such assumption": (
        "true",
        "q a => q a",
        direct(form(ASSUMED._replace(choice=-1))),
    ),
    "there is no such hypothesis": ("true", "p a", direct(Derivation(By.HYPOTHESIS, 7))),
    "the number of terms is wrong": ("true", "p a", direct(rule(0, A))),
    "a quantifier takes one term": ("true", "p X", direct(form(rule(0)))),
}


@pytest.mark.parametrize("problem", MALFORMED)
def test_a_malformed_proof_is_refused(problem, module):
    given, then, script = MALFORMED[problem]
    forger = Forger(module, given, then)
    with pytest.raises(Refused, match=problem):
        Checker(forger.theory).accept(forger.claim, forger.build(script))


def test_every_condition_has_a_forgery():
    tree = ast.parse((ROOT / "susptype/proofs/kernel/checker.py").read_text(encoding="utf-8"))
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
    named = (call for call in calls if getattr(call.func, "id", "") in ("_require", "Refused"))
    stated = {call.args[-1].value for call in named if isinstance(call.args[-1], ast.Constant)}
    tested = [row[0] for row in FORGERIES.values()]
    tested += [*MALFORMED, *OPEN, "has not been proved", "not fresh"]
    assert len(stated) > 20
    assert [problem for problem in stated if not any(part in problem for part in tested)] == []
