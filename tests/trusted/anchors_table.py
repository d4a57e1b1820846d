"""Rules and statements, and whether a derivation from them can hide an ill-typed value."""

from trusted.files import anchors
from trusted.notation import read, read_all, rows, statement, theory_of


def are_anchored(clauses, statements):
    """The statements have `&` between them, and their formulas `|`."""
    own = statements.split("&")
    rules = theory_of(clauses, *(statement(f"{text} ==> true") for text in own))
    return anchors.are_anchored(rules, [read_all(text) for text in own])


def can_apply(clauses, goal):
    return anchors.can_apply(theory_of(clauses), read(goal))


NE = "ne X Y :- not (X = Y)."
LOOSE = r"sigma x\ not (x = X)"
ANCHORED = r"sigma z\ t z (H z)"

ROWS = [
    # What is tested
    *rows(
        are_anchored,
        ("", r"sigma x\ x = X", True),
        ("", LOOSE, False),
        ("", r"sigma x\ x is X", False),
        ("", r"sigma x\ x < X", False),
        ("", r"sigma x\ q (F x)", False),
        ("", r"sigma x\ q (F x), q (lam F)", True),
        ("", r"sigma f\ q (F f), F = lam", False),
        ("", r"sigma f\ t a (s (f a))", False),
        ("", r"sigma f\ t (f a) a", False),
        ("", r"sigma f\ pi x\ t x (f x)", True),
        ("", r"sigma f\ q (lam x\ s (f x))", True),
        ("", r"sigma f\ pi x\ t x (f x x)", False),
        ("", r"sigma f\ pi x\ t (lam x) (f (x a))", False),
        ("", r"sigma f\ pi x\ pi y\ t x y, q (f x y)", True),
        ("", r"sigma f\ pi x\ t x (f x a)", False),
        ("", r"sigma f\ pi x\ t x (f a x)", False),
        ("", r"sigma f\ sigma y\ t y (f y)", False),
        ("", r"pi x\ sigma f\ t x (f x)", False),
        ("", r"pi x\ sigma y\ t (lam x) (x y)", True),
        ("", r"pi x\ sigma y\ t (lam x) (x (F y))", False),
        ("", r"sigma y\ pi x\ any (x y)", True),
        ("", r"pi x\ not (x = X)", True),
        ("", r"sigma x\ any x => true", True),
        ("", r"sigma x\ any x => not g", False),
        ("g :- any X => two.", "g", True),
        ("g :- any X => not two.", "g", False),
    ),
    # What is anchored
    *rows(
        are_anchored,
        ("", "not (X = Y)", True),
        ("", r"forall x\ not (x = X) ~> true", True),
        ("", r"sigma x\ not (x = a)", True),
        ("", r"sigma x\ not (x = X), ok tt (cons x L)", True),
        ("", r"sigma x\ q x, not (x = X)", True),
        ("", r"sigma x\ not (x = X), q X", False),
        ("", r"sigma x\ not (x = nil)", False),
        ("", r"sigma x\ not (t x new)", False),
        ("", r"sigma x\ sigma y\ not (t x y)", True),
        ("", r"sigma x\ not (ok x L), units L", False),
        ("g :- not (X = Y), ok X L, units L.", "g", True),
        ("g :- not (X = Y), ok X L, pol L.", "g", False),
        ("g :- not (X = Y), ok X L, units L, q new.", "g", False),
        ("units L :- not (X = Y), ok X L.", "units K", True),
        (r"units L :- sigma x\ not (ok x L).", "units K", False),
    ),
    # What comes from the goal
    *rows(
        are_anchored,
        (NE, "ne A B", True),
        (NE, r"sigma x\ ne x B", False),
        (NE, r"sigma x\ ne A x", False),
        (NE, r"sigma x\ ne x B | true", False),
        (NE, r"true | sigma x\ any x, ne x B, any x", False),
        ("ok X L :- not (X = X).", r"sigma l\ ok A l", True),
        ("eq X X :- not (X = X).", r"sigma x\ eq A x, eq A A", True),
        ("ok X (cons Y L) :- not (X = Y).", "ok A K", True),
        ("any (F X) :- not (X = X).", "any A", False),
        ("any (F a).", "any A", False),
        (f"{NE} any X :- eq X X. eq X Y :- ne X Y.", r"sigma x\ any x", False),
        ("", r"(pi x\ any x :- not (x = x)) => any A", True),
        ("", r"(pi x\ g :- not (x = x)) => g", False),
        ("", r"sigma x\ (any x :- q (F x)) => g", False),
        ("g :- (any X :- true) => true, q (F X).", "g", False),
    ),
    # What is reached
    *rows(
        are_anchored,
        (f"g :- {LOOSE}.", "two", True),
        (f"g :- {LOOSE}. g.", "g", False),
        (f"g. g :- {LOOSE}.", "two | g", False),
        (f"g :- {LOOSE}.", "g | two & two", False),
        (f"two :- {LOOSE}.", "g & two", False),
        ("", f"{LOOSE} & true", False),
        ("", f"true & {LOOSE}", False),
        ("", f"({LOOSE}) ; true", False),
        ("", rf"forall y\ true ~> {LOOSE}", False),
        ("", f"g => {LOOSE}", False),
        ("", r"not (sigma x\ q (F x))", False),
        ("", f"((g :- {LOOSE}) :- true) => g", False),
        ("", f"((g :- true) :- {LOOSE}) => g", False),
    ),
    # A stray name spoils the anchors, and nothing else.
    *rows(
        are_anchored,
        ("", rf"{ANCHORED} | pi x\ q x, not g", True),
        ("", rf"{ANCHORED} | q (lam F) | pi x\ q (F x)", True),
        ("", rf"{ANCHORED} | q (lam F) | pi x\ q (F x) | not g", False),
        ("", r"q (lam F) | pi x\ q (F x) | not g", True),
        ("", rf"{ANCHORED} & pi x\ any x", False),
        ("", rf"pi x\ g & {ANCHORED}", False),
        ("", rf"{ANCHORED} | pi x\ q (x a)", False),
        ("", rf"{ANCHORED} | pi x\ q (lam x)", True),
        (r"g :- pi x\ any x.", f"{ANCHORED} | g", False),
        ("", rf"{ANCHORED} | sigma y\ any y, pi x\ any x", False),
        ("", rf"pi x\ any x, sigma y\ any y | {ANCHORED}", False),
        ("", rf"{ANCHORED} | sigma y\ any y", True),
    ),
    *rows(
        can_apply,
        ("", "q (F X)", False),
        ("", r"sigma f\ q (f a)", True),
        ("q (F a) :- q a.", "q X", True),
        ("any (F a). g :- true.", "g, any X", True),
        ("q (F a).", "q X ; any X", True),
        ("", r"sigma x\ q (F x)", True),
        ("", r"sigma x\ not (x = a)", False),
        (r"q (lam F) :- pi x\ q (F x).", "q X", False),
        ("t (lam F) X :- q (F X).", "t A B", False),
        ("t (lam F) X :- q (F X).", r"sigma x\ t A x", True),
        ("t (lam F) X :- q (F X).", r"sigma x\ q x", False),
    ),
]  # fmt: skip

HARMLESS = [
    # A name never has the number of an unknown, and only unknowns can be doubtful.
    "_is_pattern: name.number > variable.number => name.number >= variable.number",
    # The numbers are not used.
    "goal: count() => but_first(count())",
    "goal: count() => but_last(count())",
]
