"""Proofs that the checker must accept, and forged ones that it must refuse."""

from trusted.files import checker, sequents, trees
from trusted.notation import block, names, read, read_all, rows, show, theory_of
from trusted.scripts import (
    BY_LAST,
    DONE,
    FORM,
    By,
    Case,
    Derivation,
    Done,
    Forgery,
    Role,
    Var,
    absurd,
    apply,
    assumed,
    claim,
    decide,
    destruct,
    detach,
    direct,
    entry,
    forged,
    form,
    given,
    have,
    on,
    proof_rows,
    rule,
    same,
    split,
    strengthen,
    then,
    use,
)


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


def in_world(text, **changes):
    """A trivial proof, in a world whose block is `text` with some `changes`."""
    wrong = block(text)._replace(**{field: names(new) for field, new in changes.items()})
    return {"statement": "true", "script": direct(FORM), "world": (wrong,)}


def closing(premises, conclusion, derive, **options):
    """A proof that must be well typed, because it splits its first premise's term."""
    script = then(destruct("U"), [lambda h: Done(derive(h) if callable(derive) else derive)])
    return Case(f"u U | {premises} ==> {conclusion}", script, **options)


#: In these clauses, `nil` for `L` erases what makes units of `X` and `Y`.
ERASING = "ok X L. ne X Y :- not (X = Y). units L :- ne X Y, ok X L, ok Y L."
INDIRECT = "ok X L. units L :- pol L. pol L :- not (X = Y), ok X L, ok Y L."

#: Lemmas
NO_OF = Case("of a T ==> fail", then(split(0)))
P_IS_A = Case("p X ==> X = a", then(split(0), DONE))
TRIVIAL = Case("X = X", direct(FORM))
PAIR = Case("q X | r X ==> true", direct(FORM))
TYPING, MARKED = "of #x T | q #x if p T", "r T if q T"
IN_A_WORLD = Case("of X Y ==> true", direct(FORM), f"{TYPING} & {MARKED} & t #x #y & q T")
HAS_FACT = Case("of X T ==> p T", then(split(0), BY_LAST), "of #x T if p T", clauses="")
ANY_BIT = Case("bit B", then(destruct("B"), [Done(rule(0))], [Done(rule(1))]))
IS_ONE = Case("u X ==> X = one", then(destruct("X"), DONE))
NO_ODD = Case("odd ==> fail", then(split(0), [lambda h: trees.Destruct(h.arg(-1)[1][0][0]), [absurd(1, FORM)], [absurd(2, FORM)]]))  # fmt: skip
CONSTANT = Case(r"pi x\ isb (F (s x)) ==> F a = F b", then(strengthen("F"), DONE))
MODUS_PONENS = Case(
    r"forall x\ ok x L ~> eq x x | ok X L ==> eq X X", then(detach(0, "X", use(1)), BY_LAST)
)
ONLY_ONE = Case("X = one", then(destruct("X"), DONE))
NO_OTHER = Case("not (X = one) ==> fail", then(destruct("X"), [absurd(0, FORM)]))
OF_UNITS = Case("u X ==> true", direct(FORM), "q #x")
IS_SOME = Case("u X", direct(rule(0, "X")))
SOME_Q = Case("q X", direct(rule(0, "X")))
OF_ANY, SELF_MADE, UNIT_FACT = (
    Case("true", direct(FORM), own) for own in ("of #x T", "q T if q T", "g if ok T L | units L")
)
#: These two close nothing, and are right of untyped terms, where `a` is no truth value.
ILL_TYPED = Case("odd", direct(rule(0, "a", form(FORM, FORM))))
SECOND_HAND = Case("true ==> odd", then(apply(ILL_TYPED, ""), BY_LAST))

#: Parts of scripts
DIFFER = form(FORM, FORM)
OF_X = "of #x a | of #x b"
ODD_IS_FALSE = [apply(NO_ODD, "", use(-1))]
AT_NIL = form(rule(0, "tt | nil"), rule(0, "ff | nil"))
BY_POL = rule(0, "nil", rule(0, "nil | tt | ff", form(FORM, AT_NIL)))
POL_NIL = Case("units nil", direct(BY_POL), clauses=INDIRECT)
#: `F` is the identity, and `X` and `Y` are no units.
APPLYING = "u X. two :- F X = a, F Y = b, u X, u Y."
BY_IDENTITY = rule(0, r"x\ x | a | b", form(FORM, form(FORM, form(rule(0, "a"), rule(0, "b")))))
EVEN, ODD = "n X ==> true", "n X ==> X = X"


def down(*values, used=None):
    """Split `n X`, and in its second case use the induction hypothesis at its condition."""
    return [split(0), DONE, [apply(used, " | ".join(["Q", *values]), use(-1)), DONE]]


def under_lam(block):
    """The induction hypothesis, at the body of the latest hypothesis."""

    def step(h):
        body, premise = (h.arg(-1)[0], read_all("#x")), h.use(-1, "#x", assumed(0), assumed(1))
        return trees.Apply(h.claim, (), (block(h),), (body,), (premise,))

    return step


def stay(used):
    return [apply(used, "X", use(0)), DONE]


HONEST = {
    # Steps
    "a split of a disjunction under a name": Case(r"pi x\ q x ; q x ==> true", then(split(0), DONE, DONE)),
    "a contradiction": Case("not (p a) ==> fail", then(absurd(0, rule(0)))),
    "one expression": Case("A is X | B is X ==> A = B", then(same(0, 1), DONE)),
    "a step from the first free number": Case("n X ==> true", then(split(0), DONE, DONE), alter=second_step_from(0)),
    "a split under a name": Case(r"pi x\ p (F x) ==> F b = a", then(split(0), DONE)),
    "two entries with one name": Case("t X A | t X B ==> A = B", then(split(0), [split(1), [same(2, 4), DONE]]), "t #x T"),
    "a decision on an equation": Case("X = Y ; not (X = Y)", then(decide("X = Y"), [Done(form(FORM))], [lambda h: Done(form(h.use(0), side=1))])),
    "a decision on an atom": Case("true", then(decide("q a"), DONE, DONE)),
    "an implication": MODUS_PONENS,
    "an implication with no variables": Case("p a ~> q a ==> q a", then(detach(0, "", rule(0)), BY_LAST)),
    "an implication with an idle variable": Case(r"forall x\ forall y\ p x ~> q x ==> q a", then(detach(0, "a | tt", rule(0)), BY_LAST)),
    "an implication that is proved": Case("true", then(have(r"forall x\ p x ~> x = a"), [split(0), DONE], DONE)),
    "an implication that is passed on": Case(r"forall x\ ok x K ~> eq x x | ok Y K ==> eq Y Y", then(apply(MODUS_PONENS, "K | Y", use(0), use(1)), BY_LAST), lemmas=(MODUS_PONENS,)),
    "every connective": Case(r"fail ; not (1 < 2) ; opaque ! ; X is 1 ; (pi x\ q x :- r x) => sigma p ==> true", direct(FORM)),
    # Lemmas
    "a lemma": Case("p Y ==> Y = a", then(apply(P_IS_A, "Y", use(0)), DONE), lemmas=(P_IS_A,)),
    "a lemma in a world that it cannot see": Case("p Y ==> Y = a", then(apply(P_IS_A, "Y", use(0)), DONE), "q #x", (P_IS_A,)),
    "a lemma under a name with the first number": Case("true", then(apply(TRIVIAL, "a", new=(Var(0, "x", Role.LOCAL),)), DONE), lemmas=(TRIVIAL,)),
    "a lemma under names": Case("true", then(apply(TRIVIAL, "t #x #y", new="#x #y"), DONE), lemmas=(TRIVIAL,)),
    "a lemma in its world": Case("true", then(apply(IN_A_WORLD, "#x | a", assumed(0), new="#w", under=[entry(TYPING, "#x", "a", rule(0)), entry("q T", "", "#w"), entry(MARKED, "", "#x", assumed(1)), entry(MARKED, "", "#w", assumed(2))]), DONE), TYPING, (IN_A_WORLD,)),
    "a fact under a name": Case("true", then(apply(IN_A_WORLD, "#x | a", assumed(0), new="#w", under=[entry(TYPING, "#x", "a", rule(0)), entry(MARKED, "", "#x", assumed(1))]), DONE), lemmas=(IN_A_WORLD,)),
    "a premise about a bare name": Case("true", then(apply(OF_UNITS, "#w", rule(0, "#w"), new="#w", under=[entry("q #x", "#x")]), DONE), lemmas=(OF_UNITS,)),
    "the fact of a block": HAS_FACT,
    "an ill-typed proof that needs no types": SECOND_HAND._replace(lemmas=(ILL_TYPED,)),
    # Induction
    "induction": Case("n X ==> true", [on(0), down()]),
    "induction on the last premise": Case("r X | loop X ==> true", [on(1), [split(1), DONE, [apply(None, "X", use(0), use(-1)), DONE], DONE]]),
    "induction under an assumption": Case("loop X ==> true", [on(0), [split(0), [apply(None, "X", use(-1, "", assumed(0)), under=[entry("r T", "", "X")]), DONE], DONE, DONE]], "r T"),
    "induction under a block": Case("of M a ==> true", [on(0), [split(0), [under_lam(entry(OF_X, "#x")), DONE], DONE]], OF_X),
    "induction on a premise under a name": Case(r"pi x\ r x => n (F x) ==> true", [on(0), [split(0), DONE, [lambda h: trees.Apply(h.claim, (), (), ((h.arg(-1)[0], ()),), (given("#x", form(h.use(-1, "#x"))),)), DONE]]]),
    "induction on a term": Case("n X ==> true", [on("X"), down()]),
    "the second part falls": Case("n X | q Y ==> true", [on(1, "Y", "=0", 0), [split(0), DONE, [apply(None, "Q | Y", use(-1), use(1)), DONE]]]),
    "the first part falls": Case("n X ==> Y = Y", [on(0, "Y"), down("s Y")]),
    "two members": Case(EVEN, [on(0, "=1"), stay(ODD)], others=(Case(ODD, [on(0, "=0"), down(used=EVEN)]),)),
    # Types
    "a split of a term": ANY_BIT,
    "a function that ignores its argument": CONSTANT,
    "a closed lemma under a name of another kind": Case("true", then(apply(ANY_BIT, "F (s #x)", new="#x"), DONE), lemmas=(ANY_BIT,)),
    "a hypothesis about a name of any type": closing(r"pi x\ q x => any x", "any a", use(1, "a")),
    "a denial about a name of a known type": closing(r"pi x\ r x => not (r a)", r"pi y\ r y => not (r a)", lambda h: given("#y", form(h.use(1, "#y", assumed(0))))),
    "a test of values that come from the claim": closing("true", "ne tt ff", rule(0, "tt | ff", FORM), clauses=ERASING),
    "an open lemma under a name of a closed kind": Case("u X ==> true", then(destruct("X"), [apply(IS_SOME, "#x", new="#x"), [apply(IS_SOME, "#x one", new="#x"), DONE]]), lemmas=(IS_SOME,)),
}  # fmt: skip

#: Each of these breaks one condition, and no other.
FORGERIES = {
    # Steps
    "a false first case": forged("not evident", "n X ==> not (X = a)", then(split(0), DONE, DONE)),
    "a false last case": forged("not evident", "n X ==> X = a", then(split(0), DONE, DONE)),
    "a split of a comparison": forged("has no cases", "X > 0 ==> fail", then(split(0))),
    "an atom taken for a denial": forged("denies nothing", "q true ==> fail", then(absurd(0, FORM))),
    "a denial under a name": forged("denies nothing", r"pi x\ not (p a) ==> fail", then(absurd(0, rule(0)))),
    "a denial of what does not hold": forged("not evident", "not (q a) ==> fail", then(absurd(0, FORM))),
    "the values of two expressions": forged("may differ", "A is X + 1 | B is X + 2 ==> A = B", then(same(0, 1))),
    "two atoms that are no assumptions": forged("may differ", "of X A | of X B ==> A = B", then(same(0, 1), DONE)),
    "no start": forged("starts once", "true", DONE),
    "a step that takes a number again": forged("not fresh", "n X ==> true", then(split(0), DONE, DONE), alter=second_step_from(-1)),
    "a second start": forged("starts once", "p X ==> true", then(on(), DONE)),
    "a decision on a disjunction": forged("cannot be decided", "true", then(decide("q a ; q b"), DONE, DONE)),
    "a decision on what reaches a `not`": forged("cannot be decided", "true", then(decide("other a"), DONE, DONE)),
    "a decision on a stray name": forged("outside its scope", "true", then(decide("q #x"), DONE, DONE)),
    # Implications
    "a disjunction taken for an implication": forged("is no implication", "p a ; q a ==> q a", then(detach(0, "", rule(0)), BY_LAST)),
    "an implication whose premise fails": forged("not evident", "q a ~> fail ==> fail", then(detach(0, ""))),
    "an implication at a stray name": forged("outside its scope", r"forall x\ not (x = a) ~> fail ==> fail", then(detach(0, "#x"))),
    "an implication at a surplus term": forged("number of terms is wrong", "true ~> fail ==> fail", then(detach(0, "a"))),
    "a disjunction that is had": forged("is had is no implication", "fail", then(have("fail ; fail"), [split(0)])),
    "an implication about a stray name": forged("outside its scope", "true", then(have("q #x ~> true"), DONE, DONE)),
    "an implication that assumes a new clause": forged("does not know", "true", then(have("(q a :- not (r a)) => q a ~> true"), DONE, DONE)),
    # Lemmas
    "a lemma in a larger world": forged("not claimed", "of a T ==> fail", then(apply(NO_OF, "T", use(0))), "of X Y", (NO_OF,)),
    "a lemma under an assumption": forged("outside its world", "fail", then(apply(NO_OF, "a", assumed(0), under=[entry("of a a")])), lemmas=(NO_OF,)),
    "a block whose fact fails": forged("not evident", "p b", then(apply(HAS_FACT, "#x | b", assumed(0), under=[entry("of #x T if p T", "#x", "b", FORM)]), [lambda h: Done(h.use(0, "a"))]), lemmas=(HAS_FACT,), clauses=""),
    "a fact that follows from its own block": forged("no such assumption", "true", then(apply(SELF_MADE, "", under=[entry("q T if q T", "", "a", assumed(0))]), DONE), lemmas=(SELF_MADE,)),
    "a block's variable that holds its name": forged("outside its scope", "true", then(apply(OF_ANY, "", under=[entry("of #x T", "#x", "#x")]), DONE), lemmas=(OF_ANY,)),
    "one name for two entries": forged("are not new", "true", then(apply(OF_ANY, "", under=[entry("of #x T", "#x", "a"), entry("of #x T", "#x", "b")]), DONE), lemmas=(OF_ANY,)),
    "a lemma whose first premise fails": forged("not evident", "r a ==> true", then(apply(PAIR, "a", FORM, use(0)), DONE), lemmas=(PAIR,)),
    "a lemma whose last premise fails": forged("not evident", "q a ==> true", then(apply(PAIR, "a", use(0), FORM), DONE), lemmas=(PAIR,)),
    "a lemma at a stray name": forged("outside its scope", "true", then(apply(TRIVIAL, "#x"), DONE), lemmas=(TRIVIAL,)),
    "a variable in a prefix": forged("are not new", "true", then(apply(TRIVIAL, "a", new="X"), DONE), lemmas=(TRIVIAL,)),
    "a name of the unifier's in a prefix": forged("are not new", "true", then(apply(TRIVIAL, "a", new=(Var(-1, "x", Role.LOCAL),)), DONE), lemmas=(TRIVIAL,)),
    "a name of a later step in a prefix": forged("are not new", "true", then(apply(TRIVIAL, "a", new=(Var(2000, "x", Role.LOCAL),)), DONE), lemmas=(TRIVIAL,)),
    # Induction
    "induction on the premise itself": forged("may not be smaller", "n X ==> q X", [on(0), [apply(None, "X", use(0)), BY_LAST]]),
    "induction that was not begun": forged("may not be smaller", "n X ==> q X", then(apply(None, "X", use(0)), BY_LAST)),
    "induction on a derivation that is built anew": forged("may not be smaller", "n X ==> p X", [on(0), [split(0), [Done(rule(0))], [apply(None, "s Q", lambda h: Derivation(By.RULE, 1, h.terms("Q"), (h.use(-1),))), BY_LAST]]]),
    "induction on a derivation with another put into it": forged("may not be smaller", "loop X | r X ==> true", [on(0), [split(0), [apply(None, "X", use(-1, "", use(1)), use(1)), DONE], DONE, DONE]]),
    "induction on a disjunction": forged("neither an atom", "p X ; p X ==> true", [on(0), DONE]),
    "induction on a rule with the number of a smaller hypothesis": forged("may not be smaller", "g b ==> fail", [on(0), [split(0), [apply(None, "", rule(1, "", assumed(0)), under=[entry("h")])]]], "h", clauses="g a :- fail. g b :- h. h.", gap=0),
    "induction on a case of another premise": forged("may not be smaller", "q X | p X ==> fail", [on(1), [split(0), [apply(None, "X", use(0), use(-1))]]], clauses="p a. q X :- p X."),
    "induction on what a lemma gives": forged("may not be smaller", "u X ==> fail", [on(0), [apply(IS_SOME, "X"), [apply(None, "X", use(-1))]]], lemmas=(IS_SOME,)),
    "a first part that is built anew": forged("may not be smaller", "u Y | n X ==> true", [on(0, 1), [split(1), DONE, [apply(None, "Y | Q", rule(0, "Y"), use(-1)), DONE]]]),
    "two parts that change places": forged("may not be smaller", "n Y | n X ==> true", [on(0, 1), [split(1), DONE, [apply(None, "s Q | Q", use(1), use(-1)), DONE]]]),
    "induction on a derivation with an assumed rule put into it": forged("may not be smaller", "(r X :- true) => loop X ==> true", [on(0), [split(0), [apply(None, "X", lambda h: form(h.use(-1, "", assumed(0), assumed(0, "", FORM)))), DONE], DONE, DONE]]),
    "induction on the term itself": forged("may not be smaller", "q X", [on("X"), [apply(None, "X"), BY_LAST]]),
    "induction on a larger term": forged("may not be smaller", "n X ==> Y = Y", [on("Y", 0), down("s Y")]),
    "induction on an argument that may vanish": forged("may not be smaller", "X = F Y ==> fail", [on("X"), [apply(None, r"Y | x\ x | Y", FORM)]]),
    "a term against a derivation": forged("may not be smaller", EVEN, [on("X"), down(used=ODD)], others=(Case(ODD, [on(0), DONE]),)),
    "a derivation against a term": forged("may not be smaller", EVEN, [on(0), down(used=ODD)], others=(Case(ODD, [on("X"), DONE]),)),
    "a rank against a term": forged("may not be smaller", EVEN, [on("=99"), stay(ODD)], others=(Case(ODD, [on("X"), DONE]),)),
    "a term against a rank": forged("may not be smaller", EVEN, [on("X"), stay(ODD)], others=(Case(ODD, [on("=0"), DONE]),)),
    "two members that prove each other": forged("may not be smaller", "q X", [on("=0"), [apply("true ==> q X", "X", FORM), BY_LAST]], others=(Case("true ==> q X", [on("=0"), [apply("q X", "X"), BY_LAST]]),)),
    "a rank that rises": forged("may not be smaller", EVEN, [on("=0", 0), down(used=ODD)], others=(Case(ODD, [on("=1", 0), DONE]),)),
    "a false first member": forged("not evident", "fail", direct(FORM), others=(TRIVIAL,)),
    "a false last member": forged("not evident", "true", direct(FORM), others=(Case("fail", direct(FORM)),)),
    "one claim with two measures": forged("made twice", "true", [on("=1"), DONE], others=(Case("true", [on("=0"), DONE]),)),
    "measures of two lengths": forged("differ in length", "true", [on("=1"), DONE], others=(TRIVIAL,)),
    "a negative rank": forged("rank is negative", "true", [on("=-1"), DONE]),
    "induction on another's variable": forged("neither an atom", "X = X", [on("Y"), DONE]),
    "induction on an equation": forged("neither an atom", "X = a ==> true", [on(0), DONE]),
    "induction on a disjunction under a name": forged("neither an atom", r"pi x\ p x ; p x ==> true", [on(0), DONE]),
    # Types
    "a split of a name": forged("does not allow", "bit B ==> B = tt ; B = ff", then(split(0), [Done(form(FORM))], [Done(form(FORM, side=1))], [destruct("Q")]), "bit #x"),
    "a function that can use its argument": forged("does not allow", r"pi x\ q (F (s x)) ==> F a = F b", then(strengthen("F"), DONE)),
    "a closed lemma at a name": forged("ill typed, or", r"pi x\ bit x", then(apply(ANY_BIT, "#x", new="#x"), [lambda h: Done(given("#y", h.use(0, "#y")))]), lemmas=(ANY_BIT,)),
    "a closed lemma at a name that is a function": forged("ill typed, or", r"pi x\ bit (x a)", then(apply(ANY_BIT, "#x a", new="#x"), [lambda h: Done(given("#y", h.use(0, "#y")))]), lemmas=(ANY_BIT,)),
    "a closed lemma at a name inside a derivation": forged("ill typed, or", "fail", then(apply(NO_ODD, "", rule(0, "#x", DIFFER), new="#x")), lemmas=(NO_ODD,)),
    "a strengthening under a name that is a function": forged("ill typed, or", "true", then(apply(CONSTANT, "#f", given("#x", rule(0, "#f (s #x)")), new="#f")), lemmas=(CONSTANT,)),
    "a split of a term in an induction under its kind": forged("ill typed, or", "isb B ==> true", [on("=0"), [destruct("B"), DONE, DONE]], others=(Case("true", [on("=1"), [apply("isb B ==> true", "#x", rule(0, "#x"), new="#x"), DONE]]),)),
    "a closed lemma at another type": forged("ill typed, or", "fail", then(apply(IS_ONE, "a", rule(0, "a"))), lemmas=(IS_ONE,)),
    "a closed lemma at any type": forged("ill typed, or", "any X ==> true", then(apply(IS_ONE, "X", rule(0, "X")), DONE), lemmas=(IS_ONE,)),
    "a rule at another type": forged("ill typed, or", "fail", then(apply(NO_ODD, "", rule(0, "a", DIFFER))), lemmas=(NO_ODD,)),
    "a rule at a constant that is not declared": forged("ill typed, or", "fail", then(apply(NO_ODD, "", rule(0, "new", DIFFER))), lemmas=(NO_ODD,)),
    "an ill-typed lemma": forged("ill typed, or", "fail", then(apply(ILL_TYPED, ""), ODD_IS_FALSE), lemmas=(NO_ODD, ILL_TYPED)),
    "a lemma that rests on an ill-typed one": forged("ill typed, or", "fail", then(apply(SECOND_HAND, "", FORM), ODD_IS_FALSE), lemmas=(NO_ODD, ILL_TYPED, SECOND_HAND)),
    "an ill-typed decision": forged("ill typed, or", "any X ==> true", then(decide("X = one"), DONE, [destruct("X"), DONE])),
    "an ill-typed implication": forged("ill typed, or", "u X ==> true", then(destruct("X"), [have("u a ~> true"), DONE, DONE])),
    "an implication at another type": forged("ill typed, or", r"forall x\ u x ~> eq x one ==> eq tt one", then(detach(0, "tt", rule(0, "tt")), BY_LAST)),
    "an implication that hides its type": forged("ill typed, or", r"forall x\ forall y\ any x ~> eq x y ==> eq tt ff", then(detach(0, "tt | ff", rule(0, "tt")), BY_LAST)),
    "an implication that is passed on at a hidden type": forged("ill typed, or", r"forall x\ ok x nil ~> eq x x ==> eq tt tt", then(apply(MODUS_PONENS, "nil | tt", use(0), rule(0, "tt")), BY_LAST), lemmas=(MODUS_PONENS,)),
    "an implication at a term that differs from all of its type": forged("ill typed, or", r"forall x\ not (x = one) ~> fail ==> fail", then(detach(0, "tt"))),
    "a lemma whose premise has the type": forged("ill typed, or", "fail", then(apply(NO_OTHER, "a", FORM)), lemmas=(NO_OTHER,)),
    "a lemma whose conclusion has the type": forged("ill typed, or", "fail", then(apply(ONLY_ONE, "a")), lemmas=(ONLY_ONE,)),
    "an implication that narrows a type": forged("ill typed, or", "any X ==> X = X", then(have("u X ~> true"), DONE, [destruct("X"), DONE])),
    "an ill-typed contradiction": forged("ill typed, or", "u X | not g ==> fail", then(destruct("X"), [absurd(1, rule(0, "a", rule(0, "a")))]), clauses="g :- u Y. u X."),
    "a block at another type": forged("ill typed, or", "u X ==> true", then(destruct("X"), [apply(OF_ANY, "", under=[entry("of #x T", "#x", "tt")]), DONE]), lemmas=(OF_ANY,)),
    "a block's fact at another type": forged("ill typed, or", "u X ==> true", then(destruct("X"), [apply(UNIT_FACT, "", under=[entry("g if ok T L | units L", "", "tt | nil", rule(0, "tt"), rule(0))]), DONE]), lemmas=(UNIT_FACT,), clauses="ok X nil. units nil."),
    "a connective for a unit": forged("ill typed, or", "fail", then(apply(IS_ONE, "true", rule(0, "true"))), lemmas=(IS_ONE,)),
    "a sum of units": forged("ill typed, or", "fail", then(apply(IS_ONE, "one + one", rule(0, "one + one"))), lemmas=(IS_ONE,)),
    "a closed lemma under a name of no type": forged("ill typed, or", "true", then(apply(ANY_BIT, "tt", new="#x"), DONE), lemmas=(ANY_BIT,)),
    "a conclusion that has only an ill-typed derivation": forged("ill typed, or", "two", direct(BY_IDENTITY), clauses=APPLYING),
    "a sum at a type that may be any": forged("ill typed, or", "u U | not (X + X = X + X) ==> fail", then(destruct("U"), [absurd(1, FORM)])),
    # Types that a value has erased
    "a rule whose variables lose their type": Forgery("ill typed, or", closing("true", "units nil", rule(0, "nil | tt | ff", form(rule(0, "tt | ff", FORM), AT_NIL)), clauses=ERASING)),
    "a hypothesis whose name loses its type": Forgery("ill typed, or", closing(r"pi x\ pi y\ t (x (s y)) (lam x)", r"t a (lam z\ a)", use(1, r"z\ a | tt"))),
    "a denial under a name of any type": Forgery("ill typed, or", closing(r"pi x\ bit x, odd", r"pi y\ q y => odd", lambda h: given("#y", form(h.use(2, "#y"))))),
    "a name that is a function of any type": forged("ill typed, or", "u U ==> q a", then(destruct("U"), [apply(SOME_Q, "#f nil", new="#f"), [lambda h: Done(h.use(-1, r"z\ a"))]]), lemmas=(SOME_Q,), clauses="q X."),
    "a polymorphic rule whose variables lose their type": Forgery("nothing shows", closing("true", "units nil", BY_POL, clauses=INDIRECT)),
    "a lemma that has such a rule": forged("nothing shows", "u U ==> true", then(destruct("U"), [apply(POL_NIL, ""), DONE]), lemmas=(POL_NIL,), clauses=INDIRECT),
    "a witness that loses its type": Forgery("nothing shows", closing("true", r"sigma x\ sigma y\ not (x = y), ok x nil, ok y nil", given("tt", given("ff", form(FORM, AT_NIL))), clauses=ERASING)),
    "a premise that has such a rule": Forgery("nothing shows", closing("units L", "true", FORM, clauses=INDIRECT)),
    "a decision that has such a rule": forged("nothing shows", "u U ==> true", then(destruct("U"), [decide("pol nil"), DONE, DONE]), clauses="pol L :- F X = a, ok X L."),
    "an implication that has such a rule": forged("nothing shows", "u U ==> true", then(destruct("U"), [have("units nil ~> true"), DONE, DONE]), clauses=INDIRECT),
    "a fact that has such a rule": Forgery("nothing shows", closing("true", "true", FORM, world="g if pol nil", clauses="pol L :- F X = a, ok X L.")),
    # Claims
    "a free variable in a premise": forged("is not closed", "p X ==> true", direct(FORM), alter=with_variables("")),
    "a free variable in a conclusion": forged("is not closed", "X = X", direct(FORM), alter=with_variables("")),
    "a name among a claim's variables": forged("wrong role", "p #x ==> true", direct(FORM), alter=with_variables("#x")),
    "a loose index in a premise": forged("ill-formed", "p $0 ==> true", direct(FORM)),
    "a loose index in a conclusion": forged("ill-formed", "$0 = $0", direct(FORM)),
    "a variable that is bound twice": forged("something twice", "X = X", direct(FORM), alter=with_variables("X X")),
    "a goal that is a variable": forged("no meaning", "G ==> q a => G", direct(lambda h: form(h.use(0)))),
    "a condition that is a variable": forged("no meaning", "(q a :- G) => true", direct(form(FORM))),
    "an assumption that is a variable": forged("is no clause", "G => true", direct(form(FORM))),
    "a connective with a surplus argument": forged("no meaning", "not (q a) (q b) ==> true", direct(FORM)),
    "an implication with no variables, of no goals": forged("no meaning", "G ~> true ==> true", direct(FORM)),
    "an entry as a premise": forged("no meaning", "entry 0 X ==> true", direct(FORM)),
    "an implication inside a premise": forged("no meaning", "(q a ~> q a) ~> true ==> true", direct(FORM)),
    "an implication's variable as a goal": forged("no meaning", r"forall x\ true ~> x ==> true", direct(FORM)),
    "variables of no implication": forged("implies nothing", r"forall x\ p x ; q x ==> true", direct(FORM)),
    "an implication with three sides": forged("implies nothing", "(p a ~> q a) (r a) ==> true", direct(FORM)),
    # Blocks
    "a variable among a block's names": forged("wrong role", **in_world("q X", names="X", variables="")),
    "a name among a block's variables": forged("wrong role", **in_world("q #x", names="", variables="#x")),
    "a block that assumes a rule": forged("more than atoms", **in_world("q a :- r a")),
    "a fact that is an equation": forged("more than atoms", **in_world("q X if X = a")),
    "a loose index in a block": forged("ill-formed", **in_world("q $0")),
    "a free variable in a block": forged("block is not closed", **in_world("q X", variables="")),
    "a fact about a block's name": forged("block is not closed", **in_world("q #x if r #x")),
    "a fact that may cease to hold": forged("can reach a `not`", **in_world("q X if other X")),
}  # fmt: skip

#: Without its condition, the checker would crash on each of these.
MALFORMED = {
    "a split of no hypothesis": forged("no such hypothesis", "p a", then(trees.Split(7))),
    "an equation of no hypotheses": forged("no such hypothesis", "p a", then(trees.Same(7, 8))),
    "a missing case": forged("has no proof", "n X ==> p X", then(split(0))),
    "a premise left out": forged("is not derived", "q a ==> true", then(apply(PAIR, "a", use(0)), DONE), lemmas=(PAIR,)),
    "a lemma that has no proof": forged("has not been proved", "of a T ==> g", then(apply(NO_OF, "T", use(0)))),
    "an entry without its fact": forged("does not fit", "true", then(apply(SELF_MADE, "", under=[entry("q T if q T", "", "a")]), DONE), lemmas=(SELF_MADE,)),
    "an implication beside a constant of no known type": forged("ill typed, or", r"p a ~> fail | q new ==> fail", then(detach(0, "", rule(0)))),
    "a split of an integer": forged("does not allow", "pos N ==> fail", then(destruct("N"))),
    "a split at a type with no closed term": forged("does not allow", "e V ==> fail", then(destruct("V"))),
}  # fmt: skip


def closed(case):
    """For each member, the kinds that are split and those that are strengthened."""
    return [(sorted(own.split), sorted(own.strengthened)) for own in case.replay()()]


def closed_by(formula, position=None):
    """For a step on `X`, whose type is that which `formula` gives it."""
    [variable], sequent = names("X"), sequents.Sequent({}, (), read(formula), (), 0)
    step = trees.Destruct(variable) if position is None else trees.Strengthen(variable, position)
    found = checker.closed_by(theory_of(""), sequent, step)
    return found and sorted(found.kinds)


def covers(lemma, its_world, own_world):
    return checker.covers(theory_of(""), claim(lemma, its_world), claim("true", own_world))


def proper_parts(term):
    return sorted(map(show, checker.proper_parts(read(term))))


def copied(first, second):
    """How many claims a checker has, and how many a copy of it, once that has accepted another."""
    rules = second.theory()
    judge = checker.Checker(rules)
    judge.accept([first.member(rules)])
    other = judge.copy()
    other.accept([second.member(rules)])
    return [len(own) for own in (judge.accepted, judge._groups, other.accepted, other._groups)]


ROWS = [
    *proof_rows(HONEST, FORGERIES, MALFORMED),
    *rows(copied, (ILL_TYPED, SECOND_HAND, [1, 1, 2, 2])),
    *rows(
        closed,
        (TRIVIAL, [([], [])]),
        (ANY_BIT._replace(others=(CONSTANT, IS_ONE)), [(["bool", "unit"], ["bool"])] * 3),
        (CONSTANT._replace(others=(ANY_BIT,)), [(["bool"], ["bool"])] * 2),
        (Case("true", then(apply(ANY_BIT, "tt"), DONE), lemmas=(ANY_BIT,)), [(["bool"], [])]),
    ),
    *rows(
        closed_by,
        ("bit X", ["bool"]),
        ("ok Y X", ["list"]),
        ("any X", None),
        ("bit (X tt)", None),
        ("bit Y", None),
        ("bit (X a tt)", 0, ["bool"]),
        ("bit (X a tt)", 1, None),
        ("bit (X tt a)", -1, None),
        ("bit (X a)", 1, None),
        ("bit (X a s)", 0, None),
        ("bit (X a Y)", 0, None),
        ("any (X a)", 0, None),
        ("X a = tag Y", 0, ["label", "ty"]),
        ("ok tt (X a)", 0, ["bool", "list"]),
        ("ok succ (X a)", 0, ["list", "nat"]),
        ("ok a (X a)", 0, None),
    ),
    *rows(
        covers,
        ("p X ==> q X", "", "r #x & t #x #x", True),
        ("p X ==> q X", "p #x", "p #x", True),
        ("p X ==> q X", "", "p #x | r #x & r #x", False),
        ("p X ==> q X", "", "r #x & r #x | q #x", False),
        ("p X ~> q X ==> true", "", "p #x", False),
        ("p X", "p T if r T", "r #x", False),
    ),
    *rows(proper_parts, (r"t (s a) (F b) (x\ b)", ["F b", "a", "s a", r"u\ b"]), ("F a", [])),
]  # fmt: skip

HARMLESS = [
    # An implication has subgoals, so it is not the last.
    "_require_premise: subgoals(formula) => but_last(subgoals(formula))",
    # A premise that has a height has only `pi` and `=>` around its atom, and each has one part.
    "_compare_heights: len(derivation.parts) == 1 => True",
    # No hypothesis has a size that refers to a variable or a rank.
    "compare: isinstance(own, int) => True",
    # The numbers need only differ.
    "is_typed: count() => but_first(count())",
    "is_typed: count() => but_last(count())",
    # These save work.
    "verify: todo => True",
    "verify: lemma not in todo => True",
    "_require_typed: self._untyped = [] => pass",
    "_verify: isinstance(node.step, Done | Absurd | Apply | Detach | Have | Decide) => True",
]
