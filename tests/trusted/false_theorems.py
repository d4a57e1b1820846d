"""False theorems that a slip of one line in the kernel would prove."""

from trusted.checker_table import (
    DONE,
    FORM,
    Case,
    Start,
    apply,
    assumed,
    direct,
    form,
    same,
    split,
    then,
    use,
)
from trusted.files import trees


def vacuous(statement, clauses="", world=""):
    """The proof says that the first premise has no case."""
    return Case(statement, then(split(0)), world, clauses=clauses)


def at_once(statement):
    return Case(statement, direct(FORM), clauses="")


def contradictory(statement):
    """The proof says that the premises cannot hold."""
    return Case(statement, [Start(None)], clauses="")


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
        "p X | q X ==> fail", then(split(0), [split(1)]), "p 1 | q 1", clauses="",
    ),
    # Stuck equations
    "unification.unify: has_role(first, flexible) or has_role(second, flexible) => False": (
        contradictory("F a = b ==> fail")
    ),
    # Cases
    "sequents.may_match: first.startswith(' ') => False": vacuous("f s ==> fail", r"f (x\ s (F x))."),
    "sequents.may_match: second.startswith(' ') => False": vacuous(r"f (x\ s (F x)) ==> fail", "f s."),
    "sequents._splits: len(shape.new) == len(formula[1]) => False": vacuous("q X ==> fail", "", "q 1"),
    "sequents._splits: known.size => True": Case(
        "q X | p X ==> fail",
        [Start(1), [split(0), [apply(None, lambda h: h.values, use(0), use(-1))]]],
        clauses="p a. q X :- p X.",
    ),
    "sequents.extensions: number == step.induction => True": Case(
        "q X | p X ==> fail",
        [Start(1), [split(0), [apply(None, lambda h: h.values, use(0), use(-1))]]],
        clauses="p a. q X :- p X.",
    ),
    "sequents.add: (*known.assumed, args[0]) => (*known.assumed,)": vacuous("q a => q a ==> fail"),
    "sequents.add: (*names, name) => (name,)": Case(
        r"pi x\ pi y\ sigma z\ z = x ==> fail", [Start(None)], clauses="",
    ),
    "sequents.are_same: shape.key(first.formula) == shape.key(second.formula) => True": Case(
        "t X A | t Y B ==> A = B",
        then(split(0), [split(1), [same(2, 3), DONE]]), "t 1 0", clauses="",
    ),
    # What a goal can reach
    "theory.is_exact: {NOT, OPAQUE} => {NOT}": Case(
        "p | not p ==> fail", then(lambda h: trees.Absurd(h[0] + 1, h.use(0))), clauses="p :- opaque !.",
    ),
    "theory._note: self._note(*outline(goal[1][0])) => pass": Case(
        "r => (q :- r) => q ==> (q :- r) => q",
        direct(lambda h: form(h.use(0, "", assumed(0)))), clauses="",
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
