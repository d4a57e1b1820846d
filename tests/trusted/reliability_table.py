"""Conclusions about which there must be doubt, and others about which there must be none."""

from trusted.files import reliability
from trusted.notation import rows, statement, theory_of

EARLY = "a `not` that may run before its arguments are known"
INEXACT = "a `not` over a cut, a mode or another `not`"
ASSUMED = "a `not` that may run under an assumption whose arguments are not known"
ARITHMETIC = "arithmetic that may run before its arguments are known"
HIDDEN = "`secret`, which is hidden and cannot be a witness"


def _doubt(clauses, conclusion):
    claim = statement(conclusion)
    return reliability.doubt_about(theory_of(clauses, claim), claim, {"secret"})


def doubt(clauses, conclusion):
    found = _doubt(clauses, conclusion)
    return found and found.what


def place(clauses, conclusion):
    return _doubt(clauses, conclusion).location


def after(goal, clauses=""):
    """The doubt about a `not` that needs `Y`, after `goal`. Only `X` is known before it."""
    return doubt(f"g X :- ({goal}), not (r Y). {clauses}", "g X")


ROWS = [
    # What has no logical reading
    *rows(
        doubt,
        ("p X :- q X ; X = a.", r"p X, (pi x\ q x => sigma y\ true ; fail)", None),
        ("p X :- opaque !.", "p X", "!"),
        ("p X :- opaque !.", "p X ==> q X", None),
        ("p X :- moded X.", "p X", "`moded`, which only matches its inputs"),
        ("", "(p :- opaque !) => p", "!"),
        ("", "p :- q", "a goal of an unknown form"),
        ("", "not (r X), true, fail, X = a", None),
    ),
    # `not` and arithmetic
    *rows(
        doubt,
        ("", "not (t X Y)", None),
        ("", "not (t X 'A)", EARLY),
        ("", r"pi x\ not (t X x)", None),
        ("", r"sigma y\ not (t y X)", EARLY),
        ("", r"sigma y\ true ; not (t X y)", EARLY),
        ("", "not (not p)", INEXACT),
        ("", "not moded", INEXACT),
        ("", r"sigma y\ y is X + 1, y > X", None),
        ("", r"sigma y\ X is y + 1", ARITHMETIC),
        ("", r"sigma y\ y > X", ARITHMETIC),
        ("", r"sigma y\ X > y", ARITHMETIC),
    ),
    # Where a constructor carries a type, any value may have an unknown type inside it.
    *rows(
        doubt,
        ("", "not (r X), any 'A X", None),
        ("any (type_list type_int) a.", "not (r X), any 'A X", None),
        ("", "p (nil 'A), not (r X)", EARLY),
        ("", "not (r X), p (wrap type_int a)", EARLY),
        ("q (wrap type_int a).", "q X ==> not (r X)", EARLY),
        ("p (wrap 'A a).", "p X, not (r X)", EARLY),
        ("p X :- t a (wrap 'A a).", "p X, not (r X)", EARLY),
        ("z (wrap 'A a).", "z X, not (r X)", EARLY),
    ),
    # The premises may tell of such a constructor too.
    *rows(
        doubt,
        ("p (wrap 'A a).", "p X ==> not (r X)", EARLY),
        ("p (wrap 'A a).", "p X | not (r X) ~> true ==> true", EARLY),
        ("", r"forall y\ any 'A y ~> any 'A y ==> not (r X)", None),
    ),
    # A proof derives the premise of an implication, at any values of its variables.
    *rows(
        doubt,
        ("p :- opaque !.", "p ~> true ==> true", "!"),
        ("p :- opaque !.", "true ~> true | p ~> true | true ~> true ==> true", "!"),
        ("p :- opaque !.", "true ~> p | p ; true ==> true", None),
        ("p :- opaque !.", "true ~> true ==> p", "!"),
        ("", r"forall y\ not (t X y) ~> true ==> true", None),
    ),
    # What an equation makes known
    *rows(
        after,
        ("true", EARLY),
        ("Y = X", None),
        ("X = t Z (s Y)", None),
        ("Y = Z", EARLY),
        ("Y = X, Z = a, t Z", None),
        ("Y = a ; Y = b", None),
        ("Y = a ; true", EARLY),
        ("true ; Y = b", EARLY),
        ("p => Y = a", None),
        ("F Y = a", EARLY),
        ("Y a = a", EARLY),
        ("Y X = a", EARLY),
        (r"pi x\ x Y = x a", None),
        (r"pi x\ pi y\ Y x y = a", None),
        (r"pi x\ Y x x = x", EARLY),
        (r"pi x\ Y x a = a", EARLY),
        (r"pi x\ Y a x = a", EARLY),
        (r"pi x\ Y (x a) = a", EARLY),
        (r"lam (x\ s (Y x)) = X", None),
    ),
    # A variable that is made under a `pi` may hold its name, so `F x = x` has two solutions.
    *rows(
        doubt,
        ("", r"sigma f\ pi x\ f x = x, not (r f)", None),
        ("", r"pi x\ sigma f\ f x = x, not (r f)", EARLY),
        ("", r"pi x\ (pi f\ t (f x) f) => sigma g\ t x g, not (r g)", EARLY),
    ),
    # What a call makes known
    *rows(
        after,
        ("t X Y", "t A A.", None),
        ("t Z Y", "t A A.", EARLY),
        ("t Y X", "t a A. t A A :- true.", None),
        ("t X Y", "t A B. t A A.", EARLY),
        ("t X Y", "t A A. t A B.", EARLY),
        ("t X Y", "t A A. t A.", None),
        ("t X Y", "t A (s B) :- t A B. t A a.", None),
        ("t X Y", "t A B :- u A B. u A B :- v A B. v A B.", EARLY),
        ("t X Y", "t A B :- u A B, u B C. u A A.", None),
        ("t X Y", "t A B :- u A C, v C B. u A B. v A A.", EARLY),
        ("t (s X) Z, Y = X", "t (F A) A :- not (r A).", EARLY),
        ("t Y", "", None),
    ),
    # An assumed clause is a rule too, wherever it stands.
    *rows(
        after,
        ("t a => t Y", None),
        ("t Z => t Y", EARLY),
        (r"(pi z\ t z) => t Y", EARLY),
        (r"(pi z\ t z :- z = a) => t Y", None),
        (r"pi x\ t Z => t Y", EARLY),
        (r"sigma z\ t z => t Y", EARLY),
        ("p => t Z => t Y", EARLY),
        ("t Z => p => t Y", EARLY),
        ("Y = a ; t Z => t Y", EARLY),
        ("(t Z => t Y) ; Y = a", EARLY),
        ("a Y", "a Y :- t Z => t Y.", EARLY),
        ("z Y", "z Y :- t Z => t Y.", EARLY),
        (r"(pi y\ u y :- t Z => t y) => u Y", EARLY),
    ),
    # The innermost condition of an assumed clause runs first.
    *rows(
        doubt,
        ("", r"(pi x\ (p :- x = a) :- not (r x)) => p", None),
        ("", r"(pi x\ (p :- not (r x)) :- x = a) => p", EARLY),
    ),
    # A `not` may see an assumption.
    *rows(
        doubt,
        ("", "r X => not (r a)", None),
        ("", r"sigma y\ r y => not (r a)", ASSUMED),
        ("", r"sigma y\ q y => (q a, not (r a))", None),
        ("", r"sigma y\ (r y => r a), not (r b)", None),
        ("", r"sigma y\ r y => (not (q a), not (r a))", ASSUMED),
        ("", r"sigma y\ r y => (not (r a), not (q a))", ASSUMED),
        ("p :- not (q a). q X :- r X.", r"sigma y\ r y => p", ASSUMED),
        ("", r"sigma y\ r y => (p :- not (r a)) => p", ASSUMED),
    ),
    # A hidden constant
    *rows(
        doubt,
        ("p secret.", "p X", None),
        ("p a. q secret.", "sigma p", None),
        ("p secret.", "sigma p", HIDDEN),
        ("t secret a.", "sigma (t secret)", None),
        ("t secret a.", "sigma (t (F secret))", HIDDEN),
        ("t secret a.", "sigma (t a) secret", HIDDEN),
        ("t secret a.", r"sigma y\ t y secret", None),
        ("p a. p (s secret).", "sigma p", HIDDEN),
        ("p X :- X = secret.", "sigma p", HIDDEN),
        ("p X :- q X. q secret.", "sigma p", HIDDEN),
        ("p X :- t secret X, true.", "sigma p", HIDDEN),
        ("p X :- q secret => q X.", "sigma p", HIDDEN),
        (r"p X :- (pi y\ q y :- y = secret) => q X.", "sigma p", HIDDEN),
        (r"p X :- secret X, (secret X ; not secret), pi secret, sigma secret, secret a => true.", "sigma p", None),
    ),
    *rows(
        place,
        ("p :- q. q :- opaque !.", "p", "q :- opaque !"),
        ("p a. p secret.", "sigma p", "p secret"),
    ),
]  # fmt: skip

HARMLESS = [
    # These skip the analysis where it would find nothing.
    "_doubt_about_goal: predicate_of(leaf(head)) => False",
    "_doubt_about_goal: special <= _LOGICAL => False",
    "_doubt_about_goal: special <= _LOGICAL => special < _LOGICAL",
    # A name is as ground as a variable that is known at first.
    "doubt_about: Role.UNIVERSAL => Role.LOCAL",
    # The numbers need only fall, and no two are the same.
    "_fresh: self._numbers => but_first(self._numbers)",
    "_fresh: self._numbers => but_last(self._numbers)",
    "_is_pattern: name.number < variable.number => name.number <= variable.number",
    # Wherever this is asked, the goal reaches a connective, which sorts first and has no rules.
    "_reached: sorted(theory.reach(goal)) => but_first(sorted(theory.reach(goal)))",
    # The first part is the term itself, which is no type.
    "_known_at_first: parts(term) => but_first(parts(term))",
    # The last subgoal has none inside it, so it is no `not`.
    "__init__: subgoals(rule.body) => but_last(subgoals(rule.body))",
    # The arguments of any other goal are data, in which nothing is assumed.
    "_assumed_in: head in (AND, OR, NOT) => True",
    # What is assumed inside a `not` is gone after it, and the analysis does not enter one.
    "_assumed_in: (AND, OR, NOT) => (AND, OR)",
    # The caller knows already which arguments were ground when it called.
    "_run: ground => False",
    # Only constants are hidden, but mypy needs the test.
    "_hidden_witness: isinstance(head, str) => True",
]
