"""Proofs that the checker must accept, and forged ones that it must refuse."""

from functools import cache, partial
from typing import NamedTuple

from trusted.files import checker, sequents, terms, theory, trees
from trusted.notation import Row, names, read, read_all, statement, theory_of, world

Role, Var, By, Derivation = terms.Role, terms.Var, trees.By, trees.Derivation
Start, Done = trees.Start, trees.Done

CLAUSES = r"""
p a.
n a.  n (s X) :- n X.
other X :- not (X = a).
deep (lam F) :- pi x\ q x => deep (F x).
loop X :- r X => loop X.  loop X :- loop X.  loop X :- r X.
of (lam F) a :- pi x\ of x a => of x b => of (F x) a.
"""


class Case(NamedTuple):
    """A script is a step, or a function from a `View` to one, and then a script for each case."""

    statement: str
    script: list
    #: The shapes of the claim's world.
    world: str = ""
    #: The proofs that the checker is given first.
    lemmas: tuple = ()
    #: A change to the claim and the proof, which a script cannot express.
    alter: object = None
    clauses: str = CLAUSES
    #: How many numbers each step leaves free for the names that the script makes up.
    gap: int = 1000

    @property
    def claim(self):
        return theory.Claim(statement(self.statement), world(self.world))

    def theory(self):
        return theory_of(self.clauses, *(case.claim.statement for case in (*self.lemmas, self)))

    def built(self):
        """The claim and its proof, built with no regard for what is allowed."""
        rules, claim = self.theory(), self.claim

        def build(script, sequent):
            step, *rest = script
            step = step(View(sequent)) if callable(step) else step
            fresh = sequent.fresh + self.gap
            found = sequents.cases(rules, claim, sequent, step, fresh) if rest else []
            proofs = (build(part, case.sequent) for part, case in zip(rest, found, strict=True))
            return trees.Proof(step, fresh, tuple(proofs))

        proof = build(self.script, sequents.before_start(claim))
        return self.alter(claim, proof) if self.alter else (claim, proof)

    def replay(self):
        """A function that gives the proofs, which are built only once, to a new checker."""
        built = cache(lambda: [case.built() for case in (*self.lemmas, self)])

        def replay():
            judge = checker.Checker(self.theory())
            for claim, proof in built():
                judge.accept(claim, proof)

        return replay


class Forgery(NamedTuple):
    #: Some words of the checker's refusal.
    problem: str
    case: Case


def forged(problem, *args, **options):
    return Forgery(problem, Case(*args, **options))


class View:
    """A sequent, whose hypotheses are named by their positions."""

    def __init__(self, sequent):
        self.known, self.values = list(sequent.hypotheses.values()), sequent.values

    def __getitem__(self, position):
        return self.known[position].number

    def use(self, position, at="", *parts):
        return Derivation(By.HYPOTHESIS, self[position], read_all(at), parts)

    def arg(self, position):
        return self.known[position].formula[1][0]


def form(*parts, side=0):
    return Derivation(By.FORM, side, (), parts)


FORM, DONE = form(), [Done(form())]


def given(term, part=FORM):
    """The name of a `pi`, or the witness of a `sigma`."""
    return Derivation(By.FORM, 0, (read(term) if isinstance(term, str) else term,), (part,))


def rule(number, at="", body=FORM):
    return Derivation(By.RULE, number, read_all(at), (body,))


def assumed(number=0, at="", *parts):
    return Derivation(By.ASSUMPTION, number, read_all(at), parts)


def then(*script):
    """Start with no induction, and go on by a script."""
    return [Start(None), list(script)]


def direct(derive):
    return then(lambda h: Done(derive(h) if callable(derive) else derive))


def split(position):
    return lambda h: trees.Split(h[position])


def same(first, second):
    return lambda h: trees.Same(h[first], h[second])


def absurd(position, derive):
    return lambda h: trees.Absurd(h[position], derive(h) if callable(derive) else derive)


def use(position, at="", *parts):
    return lambda h: h.use(position, at, *(part(h) if callable(part) else part for part in parts))


BY_LAST = [lambda h: Done(h.use(-1))]


def apply(lemma, values, *premises, new="", under=""):
    """A lemma, or if that is None the induction hypothesis."""

    def step(h):
        return trees.Apply(
            lemma and lemma.claim,
            names(new) if isinstance(new, str) else new,
            read_all(under),
            tuple(values(h)) if callable(values) else read_all(values),
            tuple(premise(h) if callable(premise) else premise for premise in premises),
        )

    return step


def under_lam(under, new="#x"):
    """The induction hypothesis, at the body of the latest hypothesis."""

    def premise(h):
        return h.use(-1, "#x", *map(assumed, range(len(h.known[-1].assumed))))

    return apply(None, lambda h: [(h.arg(-1)[0], (read("#x"),))], premise, new=new, under=under)


def with_variables(text):
    def alter(claim, proof):
        return claim._replace(statement=claim.statement._replace(variables=names(text))), proof

    return alter


def second_step_from(fresh):
    """`fresh` is added to the first number that is free after the start, which adds one premise."""

    def alter(claim, proof):
        return claim, proof._replace(
            cases=(proof.cases[0]._replace(fresh=proof.fresh + 1 + fresh),)
        )

    return alter


ANY = r"sigma y\ true"
OF_X = "of #x a | of #x b"
#: Lemmas
NO_OF = Case("of a T ==> fail", then(split(0)))
P_IS_A = Case("p X ==> X = a", then(split(0), DONE))
TRIVIAL = Case("X = X", direct(FORM))
PAIR = Case("q X | r X ==> true", direct(FORM))
IN_A_WORLD = Case("t X Y ==> true", direct(FORM), "t 1 0 | t 0 0")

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
    "an assumed rule with an idle variable": Case(r"(pi x\ q a) => q a", direct(form(assumed(0)))),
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
    # Steps
    "a split of a disjunction under a name": Case(r"pi x\ q x ; q x ==> true", then(split(0), DONE, DONE)),
    "a contradiction": Case("not (p a) ==> fail", then(absurd(0, rule(0)))),
    "one expression": Case("A is X | B is X ==> A = B", then(same(0, 1), DONE)),
    "a step from the first free number": Case("n X ==> true", then(split(0), DONE, DONE), alter=second_step_from(0)),
    "a parameter": Case("q X | r X ==> sigma q", then(split(1), [lambda h: Done(given(h.arg(-1), h.use(0)))]), "r 1"),
    "a lemma": Case("p Y ==> Y = a", then(apply(P_IS_A, "Y", use(0)), DONE), lemmas=(P_IS_A,)),
    "a lemma in a world that it cannot see": Case("p Y ==> Y = a", then(apply(P_IS_A, "Y", use(0)), DONE), "q 1", (P_IS_A,)),
    "a lemma under what it cannot see": Case("true", then(apply(TRIVIAL, "#x", new="#x #y", under="q #x | q #x"), DONE), lemmas=(TRIVIAL,)),
    "a lemma under a name with the first number": Case("true", then(apply(TRIVIAL, "a", new=(Var(0, "x", Role.LOCAL),)), DONE), lemmas=(TRIVIAL,)),
    "a lemma in its world": Case("true", then(apply(IN_A_WORLD, "a | a", assumed(0), new="#x #y", under="t a a | t a b | t #x a | t #y a"), DONE), "t 1 0", (IN_A_WORLD,)),
    "induction": Case("n X ==> true", [Start(0), [split(0), DONE, [apply(None, lambda h: [h.arg(-1)], use(-1)), DONE]]]),
    "induction on the last premise": Case("r X | loop X ==> true", [Start(1), [split(1), DONE, [apply(None, "X", use(0), use(-1)), DONE], DONE]]),
    "induction under an assumption": Case("loop X ==> true", [Start(0), [split(0), [apply(None, "X", use(-1, "", assumed(0)), under="r X"), DONE], DONE, DONE]], "r 0"),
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
    # Steps
    "a false first case": forged("not evident", "n X ==> not (X = a)", then(split(0), DONE, DONE)),
    "a false last case": forged("not evident", "n X ==> X = a", then(split(0), DONE, DONE)),
    "a split under an assumption": forged("under a binder", "q a => q a ==> fail", then(split(0))),
    "a split of a comparison": forged("has no cases", "X > 0 ==> fail", then(split(0))),
    "an atom taken for a denial": forged("denies nothing", "q true ==> fail", then(absurd(0, FORM))),
    "a denial under a name": forged("denies nothing", r"pi x\ not (p a) ==> fail", then(absurd(0, rule(0)))),
    "a denial of what does not hold": forged("not evident", "not (q a) ==> fail", then(absurd(0, FORM))),
    "the values of two expressions": forged("may differ", "A is X + 1 | B is X + 2 ==> A = B", then(same(0, 1))),
    "two atoms that are no assumptions": forged("may differ", "of X A | of X B ==> A = B", then(same(0, 1), DONE)),
    "a second start": forged("starts once", "p X ==> true", then(Start(0), DONE)),
    "no start": forged("starts once", "true", DONE),
    "a step that takes a number again": forged("not fresh", "n X ==> true", then(split(0), DONE, DONE), alter=second_step_from(-1)),
    # Lemmas
    "a lemma that has no proof": forged("has not been proved", "of a T ==> fail", then(apply(NO_OF, "T", use(0)))),
    "a lemma in a larger world": forged("not claimed", "of a T ==> fail", then(apply(NO_OF, "T", use(0))), "of 0 0", (NO_OF,)),
    "a lemma under an assumption": forged("not claimed", "fail", then(apply(NO_OF, "a", assumed(0), under="of a a")), lemmas=(NO_OF,)),
    "a lemma under a rule": forged("not claimed", "fail", then(apply(NO_OF, "a", assumed(0, "a"), under=r"pi x\ of a x")), lemmas=(NO_OF,)),
    "a lemma whose first premise fails": forged("not evident", "r a ==> true", then(apply(PAIR, "a", FORM, use(0)), DONE), lemmas=(PAIR,)),
    "a lemma whose last premise fails": forged("not evident", "q a ==> true", then(apply(PAIR, "a", use(0), FORM), DONE), lemmas=(PAIR,)),
    "a lemma at a stray name": forged("outside its scope", "true", then(apply(TRIVIAL, "#x"), DONE), lemmas=(TRIVIAL,)),
    "an assumption about a stray name": forged("outside its scope", "true", then(apply(TRIVIAL, "a", under="q #x"), DONE), lemmas=(TRIVIAL,)),
    "a variable in a prefix": forged("are not new", "true", then(apply(TRIVIAL, "a", new="X"), DONE), lemmas=(TRIVIAL,)),
    "a name of the unifier's in a prefix": forged("are not new", "true", then(apply(TRIVIAL, "a", new=(Var(-1, "x", Role.LOCAL),)), DONE), lemmas=(TRIVIAL,)),
    "a name of a later step in a prefix": forged("are not new", "true", then(apply(TRIVIAL, "a", new=(Var(2000, "x", Role.LOCAL),)), DONE), lemmas=(TRIVIAL,)),
    "one name twice in a prefix": forged("are not new", "deep M ==> true", [Start(0), [split(0), [under_lam("", "#x #x"), DONE]]]),
    # Induction
    "induction on the premise itself": forged("may not be smaller", "n X ==> q X", [Start(0), [apply(None, "X", use(0)), BY_LAST]]),
    "induction on a derivation that is built anew": forged("may not be smaller", "p X ==> q X", [Start(0), [split(0), [apply(None, "a", rule(0)), BY_LAST]]]),
    "induction on a derivation with another put into it": forged("may not be smaller", "loop X | r X ==> true", [Start(0), [split(0), [apply(None, "X", use(-1, "", use(1)), use(1)), DONE], DONE, DONE]]),
    "induction on a rule with the number of a smaller hypothesis": forged("may not be smaller", "g b ==> fail", [Start(0), [split(0), [apply(None, "", rule(1, "", assumed(0)), under="h")]]], "h", clauses="g a :- fail. g b :- h. h.", gap=0),
    "induction on a disjunction": forged("not on an atom", "p X ; p X ==> true", [Start(0), DONE]),
    "an assumption outside the world": forged("not claimed", "of M a ==> true", [Start(0), [split(0), [under_lam(OF_X), DONE]]]),
    "two assumptions about one name": forged("not claimed", "of M a ==> true", [Start(0), [split(0), [under_lam(OF_X), DONE], DONE]], "of 1 0"),
    # Claims
    "a free variable in a premise": forged("is not closed", "p X ==> true", direct(FORM), alter=with_variables("")),
    "a free variable in a conclusion": forged("is not closed", "X = X", direct(FORM), alter=with_variables("")),
    "a name among a claim's variables": forged("binds more than", "p #x ==> true", direct(FORM), alter=with_variables("#x")),
    "a loose index in a premise": forged("ill-formed", "p $0 ==> true", direct(FORM)),
    "a loose index in a conclusion": forged("ill-formed", "$0 = $0", direct(FORM)),
}  # fmt: skip

#: Without its condition, the checker would crash on each of these.
MALFORMED = {
    "a rule after the last": forged("no such rule", "p a", direct(rule(1))),
    "an assumption after the last": forged("no such assumption", "q a => q a", direct(form(assumed(1)))),
    "a use of no hypothesis": forged("no such hypothesis", "p a", direct(Derivation(By.HYPOTHESIS, 7))),
    "a split of no hypothesis": forged("no such hypothesis", "p a", then(trees.Split(7))),
    "an equation of no hypotheses": forged("no such hypothesis", "p a", then(trees.Same(7, 8))),
    "a constant for a name": forged("is not new", r"pi x\ p x", direct(given("a", rule(0)))),
    "a rule without its body": forged("has no derivation", "n (s b)", direct(Derivation(By.RULE, 1, (read("b"),)))),
    "a missing case": forged("has no proof", "n X ==> p X", then(split(0))),
    "induction that was not begun": forged("may not be smaller", "n X ==> q X", then(apply(None, "X", use(0)), BY_LAST)),
    "a surplus term": forged("number of terms is wrong", "p a", direct(rule(0, "a"))),
    "a premise left out": forged("is not derived", "q a ==> true", then(apply(PAIR, "a", use(0)), DONE), lemmas=(PAIR,)),
}  # fmt: skip


def is_accepted(replay):
    try:
        replay()
    except checker.Refused:
        return False
    return True


def row(name, case, right, is_malformed=False):
    return Row(name, partial(is_accepted, case.replay()), right, is_malformed)


ROWS = [
    *(row(name, case, True) for name, case in HONEST.items()),
    *(row(name, forgery.case, False) for name, forgery in FORGERIES.items()),
    *(row(name, forgery.case, False, is_malformed=True) for name, forgery in MALFORMED.items()),
]

HARMLESS = [
    # A parameter is made only with a hypothesis that has a shape. That one is never the first, and
    # is never dropped, so no other can be the only one to hold a parameter.
    "_require_scoped: known.shape => True",
    "_require_scoped: sequent.hypotheses.values() => but_first(sequent.hypotheses.values())",
    # A step assumes only atoms, and the use of an atom has no parts.
    "is_smaller: part.parts => False",
]
