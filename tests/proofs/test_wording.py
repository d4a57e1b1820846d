"""Every formula that the prover prints reads back as that formula."""

from random import Random

import pytest

import susptype as st
from susptype.proofs.induction.wording import Wording
from susptype.proofs.kernel.terms import (
    Role,
    Var,
    abstract,
    apply,
    leaf,
    parts,
    substitute,
    variables,
)
from susptype.proofs.kernel.theory import OPAQUE, SIGMA, TRUE
from susptype.proofs.logic.translation import translate
from susptype.support.source import Source

from helpers import EXAMPLES, sampled

DECLARATIONS = """kind i type. type a, x, x1 i. type s i -> i. type lam (i -> i) -> i.
type p i -> o. type t i -> i -> o. type f (i -> i) -> o. type any A -> o.
any (X : int).
"""
#: Many of these collide with constants, with each other and with the names that are made up.
BINDERS = ["x", "x", "y", "x1", "X", "K"]
EXISTENTIAL = ["K", "L", "_", "_L"]


def term(random, scope, depth):
    form = random.choice(["leaf", "leaf", "s", "lam", "F"] if depth else ["leaf"])
    if form == "leaf":
        return random.choice([*scope, *scope, "a", "x", "X", "Y", *EXISTENTIAL])
    if form == "lam":
        name = random.choice(BINDERS)
        return f"(lam {name}\\ {term(random, [*scope, name], depth - 1)})"
    return f"({form} {term(random, scope, depth - 1)})"


def atom(random, scope):
    one, two = term(random, scope, 2), term(random, scope, 2)
    return random.choice([f"p {one}", f"t {one} {two}", f"t {one} {two}", f"f (t' {one})"])


def clause(random, scope, depth):
    form, name = random.choice(["atom", "pi", "if"]), random.choice(BINDERS)
    if form == "atom" or depth <= 0:
        return atom(random, scope)
    if form == "pi":
        return f"pi {name}\\ ({clause(random, [*scope, name], depth - 1)})"
    return f"{atom(random, scope)} :- ({goal(random, scope, depth - 1)})"


def goal(random, scope, depth):
    forms = ["pi", "pi", "sigma", "sigma", ",", ";", "=>", "not", "=", "atom", "other"]
    form, name = random.choice(forms if depth > 0 else ["atom"]), random.choice(BINDERS)
    if form in ("pi", "sigma"):
        return f"{form} {name}\\ ({goal(random, [*scope, name], depth - 1)})"
    if form in (",", ";"):
        return f"({goal(random, scope, depth - 1)}) {form} ({goal(random, scope, depth - 1)})"
    if form == "=>":
        return f"({clause(random, scope, depth - 1)}) => ({goal(random, scope, depth - 1)})"
    if form == "not":
        return f"not ({goal(random, scope, depth - 1)})"
    if form == "=":
        return f"{term(random, scope, 2)} = {term(random, scope, 2)}"
    if form == "other":
        return random.choice(["!", "true", "1 + 2 < 4", "any (nil : list i)", "any 3"])
    return atom(random, scope)


def conclusion(judgments, text):
    theorem = judgments.theorem("t", Source("t X (F Y), p Y"), Source(text))
    program = judgments.program([theorem.given, theorem.then])
    [statement] = translate(program, [theorem])[1]
    return program, statement


def canonical(formula):
    """With no hints for names, and with its outermost existentials in the order of their uses."""
    own = []
    while formula[0] == SIGMA:
        own.append(Var(-5 - len(own), "", Role.LOCAL))
        formula = apply(formula[1][0], [leaf(own[-1])])
    formula = abstract([v for v in variables(formula) if v in own], formula)
    formula = substitute(formula, {v: leaf(v._replace(number=0)) for v in variables(formula)})

    def bare(part):
        head, args = part
        return head, tuple(map(bare, args[:1] if head == SIGMA else args))

    return bare(formula)


@pytest.mark.parametrize("suffix", ["mod", "elpi"])
def test_a_formula_reads_back_as_itself(suffix, write):
    path = write(f"m.{suffix}", f"{DECLARATIONS}type t' i -> i -> i.")
    judgments, compared = st.load(path).judgments(), 0
    for seed in sampled(range(600), 5):
        text = goal(Random(seed), [], 4)
        program, statement = conclusion(judgments, text)
        if any(head == OPAQUE and args[0] == TRUE for head, args in parts(statement.conclusion)):
            continue  # it has a wildcard under a binder, and so no translation
        words = Wording(judgments, program, str(path))
        shown = words.statement(statement).partition(" ==> ")[2]
        again = conclusion(judgments, shown)[1].conclusion
        assert canonical(again) == canonical(statement.conclusion), (text, shown)
        compared += 1
    assert compared > 40


def test_two_existentials_are_shown_apart(cli, write):
    path = write("m.mod", f"{DECLARATIONS}p a. t X (s X).\n%! theorem t: p M ==> t M K, t K L.")
    assert r"To show: sigma (K\ sigma (L\ t M K, t K L))" in cli("prove", path, "--explain").out


def test_a_variable_keeps_the_name_that_the_user_gave_it(cli, write):
    path = write("m.mod", f"{DECLARATIONS}t a a.\n%! theorem t: t _ X ==> t X X.")
    assert "(1) t X1 X\n    To show: t X X" in cli("prove", path, "--explain").out


def test_what_an_explanation_shows_can_be_read():
    module = st.load(EXAMPLES / "subtyping.mod")
    lines = [line.strip() for result in st.prove(module) for line in result.explanation]
    goals = {line.removeprefix("To show: ") for line in lines if line.startswith("To show: ")}
    assert len(goals) > 20
    for text in goals:
        module.judgments().goals(Source(text))
