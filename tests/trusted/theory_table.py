"""The parts of formulas, what a goal can reach, and arithmetic."""

from trusted.files import theory
from trusted.notation import KINDS, Role, names, read, read_all, rows, show, statement, theory_of

CLAUSES = r"""
first :- second.  first :- third.  second :- last.  last :- second.
assumes :- (local :- first) => true.
cuts :- opaque !.  calls_cut :- cuts.  denies :- not last.  calls_moded :- moded.
"""


def predicate_of(formula):
    return theory.predicate_of(read(formula))


def own_names(implication):
    return theory.own_names(read(implication))


def sides_of(implication, values):
    return show(*theory.sides_of(read(implication), read_all(values)))


def is_implication(formula):
    return theory.is_implication(read(formula))


def fitting(*atoms):
    """The rules for the last atom, after those for the others have been looked up."""
    rules = theory_of(
        r"t a b. t X a. t (s X) Y. t (x\ F x a) b. t a. u a b. u b a. u c a. u a c. u a c."
    )
    return [list(rules.fitting(read(atom), Role.UNIVERSAL)) for atom in atoms][-1]


def kinds():
    return theory_of("").kinds is KINDS


def knows(goal):
    return theory_of(CLAUSES).knows(read(goal))


def conjuncts(goal):
    return show(*theory.conjuncts(read(goal)))


def disjuncts(goal):
    return show(*theory.disjuncts(read(goal)))


def conjunction(goals):
    return show(theory.conjunction(read_all(goals)))


def under(new, assumed, goal):
    return show(theory.under(names(new), read_all(assumed), read(goal)))


def opened(clause, values):
    head, conditions = theory.opened(read(clause), iter(read_all(values)))
    return show(head, *conditions)


def subgoals(goal):
    return {show(part) for part in theory.subgoals(read(goal))}


def reach(goals, *statements):
    found = theory_of(CLAUSES, *map(statement, statements)).reach(*read_all(goals))
    return " ".join(sorted(head.strip() for head in found))


def relevant(clauses, goal):
    return show(*theory_of(CLAUSES).relevant(read_all(clauses), read(goal)))


def is_exact(goal):
    return theory_of(CLAUSES).is_exact(read(goal))


def computed(goal):
    result = theory_of("").computed(read(goal))
    return result and show(result)


LARGEST = "9" * 30

ROWS = [
    *rows(predicate_of, ("p a", "p"), ("a = a", ""), ("F a", "")),
    *rows(own_names, (r"forall (x\ forall y\ p x ~> q y) first", ["first", "Y"]), ("p ~> q", [])),
    *rows(sides_of, (r"forall x\ forall y\ p x ~> q y", "a | b", "p a | q b")),
    *rows(is_implication, ("p ~> q", True), (r"forall x\ p x ~> q", True), ("p => q", False)),
    *rows(
        fitting,
        ("t X Y", [0, 1, 2, 3, 4]),
        ("t a Y", [0, 1, 3, 4]),
        ("t a b", [0, 3, 4]),
        ("t (s a) b", [2, 3]),
        ("t b a", [1]),
        ("t b b", [3]),
        ("t (s a) a", [1, 2]),
        ("t @p Y", [1, 3]),
        (r"t (x\ G x a) Y", [0, 1, 2, 3, 4]),
        ("t @p Y", "t a Y", [0, 1, 3, 4]),
        ("u a a", []),
        ("u c b", []),
        ("u b b", []),
        ("p a", []),
    ),
    *rows(kinds, (True,)),
    *rows(
        knows,
        ("p => (local :- first) => q", True),
        ("(p :- q) => true", False),
        ("true, (local :- first, q) => true", False),
        ("((local :- q) :- first) => true", False),
        ("((local :- first) :- q) => true", False),
        ("(assumes :- (p :- q) => true) => true", False),
    ),
    *rows(conjuncts, ("(p, q), (r ; s), t", "p | q | r ; s | t")),
    *rows(disjuncts, ("(p ; q) ; (r, s) ; t", "p | q | r, s | t")),
    *rows(conjunction, ("", "true"), ("p", "p"), ("p | q | r | s", "(p, q), r, s")),
    *rows(under, ("#x #y", "p #x | q #y", "r", r"pi (u\ pi (v\ p u => q v => r))")),
    *rows(opened, (r"pi x\ (pi y\ t x y :- q y) :- p x", "a | b", "t a b | p a | q b")),
    *rows(
        subgoals,
        ("p, q", {"p, q", "p", "q"}),
        ("p ; not q", {"p ; not q", "p", "not q", "q"}),
        ("p => q", {"p => q", "q"}),
        ("pi p", {"pi p", "p #x"}),
        ("sigma p", {"sigma p Y", "p #x"}),
        (r"forall x\ p x ~> q", {r"forall (u\ p u ~> q) Y", "p #x ~> q", "p #x", "q"}),
        ("p q", {"p q"}),
    ),
    *rows(
        reach,
        ("first", "first last second third"),
        ("third | last", "last second third"),
        ("p, q", ", p q"),
        ("assumes", "=> assumes true"),
        ("local", "first last local second third"),
        ("calls_moded", "calls_moded moded opaque"),
        ("p | r | t", "(p :- q) => true | (r :- s) => true ==> (t :- u) => true", "p q r s t u"),
        ("p | r", "(p :- q, v) => true", "((r :- s) :- t) => true", ", p q r s t v"),
    ),
    *rows(
        relevant,
        (r"last | p | (pi x\ third x :- p)", "first", r"last | pi (u\ third u :- p)"),
        ("", "first", ""),
    ),
    *rows(
        is_exact,
        ("first", True),
        ("calls_cut", False),
        ("denies", False),
        ("calls_moded", False),
    ),
    *rows(
        computed,
        ("X is 2 + 3 * (4 - 5)", "X = -1"),
        ("X is plus -1 3", "X = 2"),
        (f"X is {LARGEST} + 0", f"X = {LARGEST}"),
        (f"X is {LARGEST} + 1", None),
        (f"X is -{LARGEST} - 1", None),
        (f"X is {LARGEST}9", None),
        ("X is 1.5", None),
        ("X is Y + 1", None),
        ("X is 1 + Y", None),
        ("X is div 4 2", None),
        ("X is s 4 2", None),
        ("X is F 4 2", None),
        ("X is plus 1 2 3", None),
        ("X < 1", None),
        ("1 < X", None),
        ("1 = 1", None),
        ("t 1 2", None),
    ),
    *rows(
        computed,
        *[(f"1 {test} 2", "true" if "<" in test else "fail") for test in ("<", "=<", ">", ">=")],
        *[(f"2 {test} 2", "true" if "=" in test else "fail") for test in ("<", "=<", ">", ">=")],
    ),
]

HARMLESS = [
    # These save work.
    "reach: heads - self._reach.keys() => heads",
    "relevant: clauses => True",
    "fitting: isinstance(head, str) => True",
    "_fitting_at: key not in self._index => True",
    # The last subgoal has none inside it, so it is no `=>`.
    "knows: subgoals(goal) => but_last(subgoals(goal))",
    # Only constants are functions, but mypy needs the test.
    "_integer: isinstance(head, str) => True",
]
