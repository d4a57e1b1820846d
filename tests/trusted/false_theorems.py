"""False theorems that a slip of one line in the kernel would prove."""

from trusted.files import trees
from trusted.scripts import DONE, FORM, Case, apply, direct, on, same, split, then, use


def vacuous(statement, clauses="", world=""):
    """The proof says that the first premise has no case."""
    return Case(statement, then(split(0)), world, clauses=clauses)


def at_once(statement):
    return Case(statement, direct(FORM), clauses="")


def contradictory(statement):
    """The proof says that the premises cannot hold."""
    return Case(statement, [on()], clauses="")


#: A file and one of its mutants, with a proof of a false claim that only the mutant accepts.
WEAKENINGS = {
    # The occurs check, and the scope of names
    "unification._clashes: head not in (names or ()) => True": contradictory(
        r"pi x\ pi y\ F x = t x (G y) ==> fail",
    ),
    "unification._clashes: has_role(head, flexible) => False": vacuous(
        "t X Y ==> fail", "t X (lam F) :- X = F X.",
    ),
    # Patterns
    "unification._pattern: len(set(names)) == len(args) => True": Case(
        r"g F ==> F = (x\ y\ y)", then(split(0), DONE), clauses=r"g F :- pi x\ F x x = x.",
    ),
    "unification._pattern: n.role is Role.LOCAL => True": at_once("F X = X ==> F a = a"),
    "unification.unify: LAMBDA in (first, second) => False": at_once(r"not (s = (x\ s (F x)))"),
    "unification._agree: may_alias and has_role(second, Role.PARAMETER) => False": Case(
        "p X | q X ==> fail", then(split(0), [split(1)]), "p #x & q #x", clauses="",
    ),
    # Stuck equations
    "unification.unify: has_role(first, flexible) or has_role(second, flexible) => False": (
        contradictory("F a = b ==> fail")
    ),
    # Cases
    "theory._may_start: predicate_of(args[position]) => True": vacuous("f s ==> fail", r"f (x\ s (F x))."),
    "theory.fitting: head != LAMBDA => True": vacuous(r"f (x\ s (F x)) ==> fail", "f s."),
    "sequents._splits: atom[0] == predicate => False": vacuous("q X ==> fail", "", "q #x"),
    "sequents._splits: yield ways.by_local(number) => pass": vacuous("q a => q a ==> fail"),
    "sequents.by_rule: self._known.names => ()": vacuous(r"pi x\ q x ==> fail", "q X."),
    "sequents.by_local: self._known.names => ()": vacuous(r"pi x\ pi q => q x ==> fail"),
    "checker._compare_heights: size.premise != premise => False": Case(
        "q X | p X ==> fail",
        [on(1), [split(0), [apply(None, "X", use(0), use(-1))]]],
        clauses="p a. q X :- p X.",
    ),
    "sequents.add: (*known.assumed, args[0]) => (*known.assumed,)": vacuous("q a => q a ==> fail"),
    "sequents.add: (*names, name) => (name,)": Case(
        r"pi x\ pi y\ sigma z\ z = x ==> fail", [on()], clauses="",
    ),
    "sequents.are_same: bool(_new_names(claim, first.formula) & _new_names(claim, second.formula)) => True": Case(
        "t X A | t Y B ==> A = B",
        then(split(0), [split(1), [same(2, 4), DONE]]), "t #x T", clauses="",
    ),
    # What a goal can reach
    "theory.is_exact: {NOT, OPAQUE} => {NOT}": Case(
        "p | not p ==> fail", then(lambda h: trees.Absurd(h[0] + 1, h.use(0))), clauses="p :- opaque !.",
    ),
    "theory._note: self._note(*outline(goal[1][0])) => pass": Case(
        "r => g ==> g", direct(use(0)), clauses="g :- (q :- r) => q.",
    ),
}  # fmt: skip

_MODULE = r"""module m.
kind i type.  type a, b i.  type s i -> i.  type lam (i -> i) -> i.
type p, q i -> o.  type t i -> i -> o.  type f (i -> i) -> o.  type g (i -> i -> i) -> o.
{}
%! theorem t: {}.
"""
#: Whole modules, for `prove`.
FALSE = {
    "a case of another premise is not smaller": _MODULE.format("p a. q X :- p X.", "q X, p X ==> fail"),
    "an occurrence that may vanish": _MODULE.format("t X (lam F) :- X = F X.", "t X Y ==> fail"),
    "an abstraction that is a constant": _MODULE.format(r"f (x\ s (F x)).", "f s ==> fail"),
    "one name twice is no pattern": _MODULE.format(r"g F :- pi x\ F x x = x.", r"g F ==> F = (x\ y\ y)"),
}  # fmt: skip

_TYPED = """module m.
kind unit, bool, ex type.  type one unit.  type tt, ff bool.  type pack A -> ex.
type u unit -> o.  type any A -> o.  type eq, ne A -> A -> o.  type mem A -> list A -> o.
type two, q o.  type p ex -> ex -> o.
u X.  any X.  eq X X.  ne X Y :- not (X = Y).  two :- ne X Y, u X, u Y.
mem X (X :: L).  mem X (Y :: L) :- mem X L.
p (pack (nil : list int)) (pack (nil : list string)).
%! lemma is_one: u X ==> X = one.
%! lemma none: two ==> q.
%! theorem t: {}.
"""
#: Each of these is true of untyped terms, or at a type that is not its own.
MISTYPED = [
    _TYPED.format(statement)
    for statement in (
        "(u X, u Y ==> eq X Y) ==> eq tt ff",
        "(any X, any Y ==> eq X Y) ==> eq tt ff",
        "ne tt ff, (ne (X : unit) Y ==> fail) ==> fail",
        "mem A L, mem B L, (mem (X : unit) K, mem Y K ==> eq X Y) ==> eq A B",
        "ne A B ==> q",
        "p X Y ==> not (X = Y)",
    )
]

_ERASING = """module m.
kind unit, bool, i type.  type one unit.  type tt, ff bool.  type a, b i.
type q o.  type u unit -> o.  type ne A -> A -> o.  type ok A -> list A -> o.
type t, two list unit -> o.  type pol list A -> o.
type f, both (unit -> i) -> o.  type any A -> o.
u one.  t L.  f F.  ok X L.  any X.  ne X Y :- not (X = Y).
{}
%! lemma all X: u X.
%! lemma is_one X: {} ==> X = one.
%! lemma none: {} ==> q.
%! theorem t: {}.
"""
_OF_LISTS = ("t L, ok X L", "t L, two L", "t nil, ne A B ==> q")
#: In these, a value erases what gave a variable its type.
MISTYPED += [
    _ERASING.format("two L :- ne X Y, ok X L, ok Y L.", *_OF_LISTS),
    _ERASING.format("two L :- pol L.  pol L :- ne X Y, ok X L, ok Y L.", *_OF_LISTS),
    _ERASING.format(
        "both F :- ne X Y, any (F X), any (F Y).",
        "f F, any (F X)",
        "f F, both F",
        r"f (x\ a), ne A B ==> q",
    ),
    r"""module m.
kind unit, i type.  type one unit.  type a, b i.  type u unit -> o.  type any A -> o.
u X.  any X.
%! theorem t: any (x\ (x : i)), any a, any b ==> any F, any X, any Y, u X, u Y, F X = a, F Y = b.
""",
]
