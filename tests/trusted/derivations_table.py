"""Derivations that the checker must accept, and forged ones that it must refuse."""

from itertools import count

from trusted.files import derivations, sequents, terms, theory
from trusted.notation import names, read, read_all, rows, show, theory_of
from trusted.scripts import (
    DONE,
    FORM,
    By,
    Case,
    Derivation,
    Done,
    Role,
    Var,
    apply,
    assumed,
    detach,
    direct,
    entry,
    forged,
    form,
    given,
    proof_rows,
    rule,
    split,
    then,
    use,
)

ANY = r"sigma y\ true"
#: A lemma whose premise is an implication.
NO_Q = Case("q a ~> fail | q a ==> fail", then(detach(0, "", use(1))))
IN_A_WORLD = Case("q a ~> fail ==> true", direct(FORM), "q a")

HONEST = {
    # Derivations
    "rules": Case("n (s a)", direct(rule(1, "a", rule(0)))),
    "a conjunction": Case("p a, true", direct(form(rule(0), FORM))),
    "the left side": Case("p a ; p b", direct(form(rule(0)))),
    "the right side": Case("p b ; p a", direct(form(rule(0), side=1))),
    "a witness": Case(r"sigma y\ y = X", direct(given("X"))),
    "a witness with binders": Case(ANY, direct(given(r"x\ y\ t y x"))),
    "a witness under two names": Case(r"pi x\ pi y\ sigma z\ z = t x y", direct(given("#x", given("#y", given("t #x #y"))))),
    "two assumptions": Case("q a => q b => (q a, q b)", direct(form(form(form(assumed(0), assumed(1)))))),
    "an assumed rule": Case(r"(pi x\ q x :- p x) => q a", direct(form(assumed(0, "a", rule(0))))),
    "an assumed rule with an idle variable": Case(r"(pi x\ q a) => q a", direct(form(assumed(0, "b")))),
    "an assumed rule with a variable inside": Case(r"(pi x\ (pi y\ t x y) :- true) => t a b", direct(form(assumed(0, "a | b", FORM)))),
    "an assumed rule as it stands": Case("(q a :- r a) => q a ==> (q a :- r a) => q a", direct(lambda h: form(h.use(0, "", assumed(0))))),
    "a clause as a goal": Case("(q a :- r a, true) => q a | r a => q a ==> q a", direct(use(0, "", form(Derivation(By.HYPOTHESIS, 1001, (), (assumed(0),)))))),
    "a hypothesis at a term": Case(r"pi x\ q x ==> q a", direct(use(0, "a"))),
    "a negation under other names": Case(r"pi x\ pi y\ not (t x y) ==> pi x\ pi y\ not (t y x)", direct(lambda h: given("#x", given("#y", h.use(0, "#y | #x"))))),
    "a negation under what it cannot see": Case("not (q a) ==> r a => not (q a)", direct(lambda h: form(h.use(0)))),
    "a negation under the same assumption": Case("q b => not (q a) ==> q b => not (q a)", direct(lambda h: form(h.use(0, "", assumed(0))))),
    # What is evident
    "different terms": Case("not (s X = a)", direct(FORM)),
    "a name and a variable": Case(r"pi x\ not (x = X)", direct(given("#x"))),
    "arithmetic": Case("2 is 1 + 1, 1 < 2", direct(form(FORM, FORM))),
    "a stuck equation": Case(r"pi x\ F x x = x ==> pi x\ F x x = x, x = F x x", direct(given("#x", form(FORM, FORM)))),
    "a parameter": Case("q X | r X ==> sigma q", then(split(1), [lambda h: Done(given(h.arg(-1), h.use(0)))]), "r #x"),
    "an implication": Case("q a ~> fail | q a ==> g", then(apply(NO_Q, "", use(0), use(1))), lemmas=(NO_Q,)),
}  # fmt: skip

#: Each of these breaks one condition, and no other.
FORGERIES = {
    # Derivations
    "a rule that does not fit": forged("what is derived", "p b", direct(rule(0))),
    "another hypothesis": forged("what is derived", "p X ==> q X", direct(use(0))),
    "a hypothesis without its assumption": forged("has no derivation", "q a => q a ==> q a", direct(use(0))),
    "another assumption": forged("what is derived", "q a => q b", direct(form(assumed()))),
    "an assumed rule without its condition": forged("has no derivation", "(q a :- fail) => q a", direct(form(assumed()))),
    "half a conjunction": forged("has no derivation", "p a, p b", direct(form(rule(0)))),
    "a false second half": forged("not evident", "true, fail", direct(form(FORM, FORM))),
    "a false first half": forged("not evident", "fail, true", direct(form(FORM, FORM))),
    "a rule that is counted from the end": forged("no such rule", "p a", direct(rule(-1))),
    "a side that is counted from the end": forged("no such side", "p b ; p a", direct(form(rule(0), side=-1))),
    "an assumption that is counted from the end": forged("no such assumption", "q a => q a", direct(form(assumed(-1)))),
    "a quantifier with two terms": forged("takes one term", r"sigma x\ p", direct(Derivation(By.FORM, 0, read_all("b | a"), (rule(0),)))),
    "an assumed rule at a surplus term": forged("do not fit the clause", "pi q => q a", direct(form(assumed(0, "a | b")))),
    "a cut that is assumed": forged("no such assumption", "(q a :- opaque !) => q a ==> q a", direct(use(0, "", form(rule(0, "", assumed(0))))), clauses="q a :- opaque !."),
    # What is evident
    "unequal terms": forged("not evident", "a = b", direct(FORM)),
    "terms that may be equal": forged("not evident", "not (X = b)", direct(FORM)),
    "a denial of an atom": forged("not evident", "not (t a b)", direct(FORM)),
    "a false comparison": forged("not evident", "1 > 2", direct(FORM)),
    "an unknown number": forged("not evident", "X > 0 ==> X > 1", direct(FORM)),
    "a wrong sum": forged("not evident", "3 is 1 + 1", direct(FORM)),
    "an atom by its form": forged("not evident", "t a a", direct(FORM)),
    "another stuck equation": forged("not evident", "F a = a ==> F b = a", direct(FORM)),
    # Names and terms
    "a name used twice": forged("is not new", r"pi x\ pi y\ x = y", direct(given("#x", given("#x")))),
    "a variable for a name": forged("is not new", r"q X ==> pi x\ q x", direct(lambda h: given("X", h.use(0)))),
    "an application for a name": forged("is not new", r"pi x\ not (x = s a)", direct(given("#x a"))),
    "a witness from a later pi": forged("outside its scope", r"sigma y\ pi x\ x = y", direct(given("#x", given("#x")))),
    "a rule at a stray name": forged("outside its scope", "q a", direct(rule(0, "#x")), clauses="q a :- X = X."),
    "an assumption at a stray name": forged("outside its scope", "pi q => pi q", direct(form(assumed(0, "#x")))),
    "a loose index": forged("ill-formed", ANY, direct(given("$0"))),
    "a negative index": forged("ill-formed", ANY, direct(given("$-1"))),
    "a loose index in a first argument": forged("ill-formed", ANY, direct(given("t $0 a"))),
    "a loose index under a binder": forged("ill-formed", ANY, direct(given(r"x\ $1"))),
    "an abstraction with two bodies": forged("ill-formed", ANY, direct(given((terms.LAMBDA, read_all("a | a"))))),
    "an unknown": forged("is not known", ANY, direct(given("?X"))),
    "a variable of a later step": forged("is not known", ANY, direct(given((Var(2000, "X", Role.UNIVERSAL), ())))),
    "a parameter that is no assumption's": forged("introduced a parameter", r"sigma y\ not (y = a)", direct(given("@p"))),
    # Negations
    "a substitution into a negation": forged("can reach a `not`", r"pi x\ other x ==> other a", direct(use(0, "a"))),
    "an application put into a negation": forged("can reach a `not`", r"pi x\ not (q x) ==> pi x\ not (q (x a))", direct(lambda h: given("#x", h.use(0, "#x a")))),
    "two names made one in a negation": forged("can reach a `not`", r"pi x\ pi y\ not (x = y) ==> pi x\ not (x = x)", direct(lambda h: given("#x", h.use(0, "#x | #x")))),
    "an assumption added to a negation": forged("can reach a `not`", "not (q a) ==> q a => not (q a)", direct(lambda h: form(h.use(0)))),
    # Implications
    "an implication under an assumption": forged("an implication, or", "q a ~> fail ==> true", then(apply(IN_A_WORLD, "", use(0), under=[entry("q a")]), DONE), lemmas=(IN_A_WORLD,)),
    "an implication under a name": forged("an implication, or", "q a ~> fail ==> true", then(apply(IN_A_WORLD, "", use(0), new="#x"), DONE), lemmas=(IN_A_WORLD,)),
}  # fmt: skip

#: Without its condition, the checker would crash on each of these.
MALFORMED = {
    "a rule after the last": forged("no such rule", "p a", direct(rule(1))),
    "an assumption after the last": forged("no such assumption", "q a => q a", direct(form(assumed(1)))),
    "a use of no hypothesis": forged("no such hypothesis", "p a", direct(Derivation(By.HYPOTHESIS, 7))),
    "a constant for a name": forged("is not new", r"pi x\ p x", direct(given("a", rule(0)))),
    "a rule without its body": forged("has no derivation", "n (s b)", direct(Derivation(By.RULE, 1, (read("b"),)))),
    "an assumed rule without its term": forged("do not fit the clause", r"(pi x\ q a) => q a", direct(form(assumed(0)))),
    "a surplus term": forged("number of terms is wrong", "p a", direct(rule(0, "a"))),
}  # fmt: skip


def instances_in(goal, derivation):
    rules = theory_of("t X Y :- p Y, q X. p X :- true. q X :- r X. r a.")
    apart = (terms.leaf(Var(number, "N", Role.UNKNOWN)) for number in count())
    known = sequents.Hypothesis(0, names("#y"), read_all("r #y"), read("of #y a"))
    sequent, goal = (
        sequents.Sequent({0: known}, (), theory.TRUE, (), 0),
        derivations.Goal(read(goal)),
    )
    return show(*derivations.instances_in(rules, sequent, goal, derivation, apart))


ROWS = [
    *proof_rows(HONEST, FORGERIES, MALFORMED),
    *rows(
        instances_in,
        ("t a b", rule(0, "a | b", form(rule(0, "b"), rule(0, "a", rule(0)))), "t ?N ?N' | p ?N', q ?N | ?N = a | ?N' = b | p b, q a | q ?N'' | r ?N'' | ?N'' = a | r a | r a | true | p ?N''' | true | ?N''' = b | true"),
        (r"pi x\ r x => of x a", given("#x", form(Derivation(By.HYPOTHESIS, 0, read_all("#x"), (assumed(0),)))), "r ?N => of ?N a | of ?N' a | r ?N' | ?N' = ?N | r ?N"),
        (r"pi x\ pi y\ sigma z\ z = s x", given("#x", given("#y", given("s #x"))), r"pi (u\ sigma (v\ v = s ?N) Y) | sigma (u\ u = s ?N) Y | s ?N = s ?N"),
    ),
]  # fmt: skip

HARMLESS = [
    # A parameter is made only with an entry. That comes after the hypothesis that is split and
    # before the block's assumptions, and is never dropped, so no other is the only one to hold it.
    "require_scoped: h.formula[0] == ENTRY => True",
    "require_scoped: sequent.hypotheses.values() => but_first(sequent.hypotheses.values())",
    "require_scoped: sequent.hypotheses.values() => but_last(sequent.hypotheses.values())",
]
