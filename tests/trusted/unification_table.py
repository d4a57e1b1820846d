"""Unification problems, each with its bindings and the equations that must be left stuck.

The checker drops a case that has no solution, and relies on every binding. So None where there is
a solution, or a binding that some solution lacks, would let it prove what is false.
"""

from itertools import count

from trusted.files import terms, theory, unification
from trusted.notation import Printer, Var, read_all, rows

Role = terms.Role


def _unify(equations, flexible, *start):
    return unification.unify([sides for _, sides in read_all(equations)], flexible, *start)


def _shown(solution):
    if solution is None:
        return None
    show = Printer()
    bound = [f"{show((v, ()))} := {show(solution.of((v, ())))}" for v in solution.bindings]
    stuck = [f"stuck {show((theory.EQUALS, sides))}" for sides in solution.stuck]
    return " | ".join([*bound, *stuck])


def in_a_case(equations):
    return _shown(_unify(equations, Role.UNIVERSAL))


def with_pruning(equations):
    numbers = count(100)
    new = lambda name, role: Var(next(numbers), name, role)  # noqa: E731
    return _shown(_unify(equations, Role.UNIVERSAL, unification.NOTHING, new))


def in_a_search(equations):
    return _shown(_unify(equations, Role.UNKNOWN))


def in_turn(first, second):
    return _shown(_unify(second, Role.UNIVERSAL, _unify(first, Role.UNIVERSAL)))


ROWS = [
    # First-order terms
    *rows(
        in_a_case,
        ("a = a | X = X", ""),
        ("X = Y | Y = X", "X := Y"),
        ("a = b", None),
        ("s a = s a b", None),
        ("t X (s Y) = t a (s b)", "X := a | Y := b"),
        ("s Y = X | Y = a", "X := s a | Y := a"),
        ("X = a | X = b", None),
        ("X = a | b = X", None),
    ),
    # The occurs check. An occurrence under a variable may vanish.
    *rows(
        in_a_case,
        ("X = s X", None),
        ("t a (s X) = X", None),
        ("X = F X", "stuck X = F X"),
        ("X = s (F X)", "stuck X = s (F X)"),
        ("F #x = s (F #x)", None),
        ("F #x = s (F a)", "stuck F #x = s (F a)"),
        ("F #x #y = F #y #x", "stuck F #x #y = F #y #x"),
    ),
    # The scope of a name. Here too, an occurrence under a variable may vanish.
    *rows(
        in_a_case,
        ("X = #x", None),
        ("s #x = X", None),
        ("F #x = t #x #y", None),
        ("F #x = t #x a", r"F := u\ t u a"),
        ("X = s (F #x)", "stuck X = s (F #x)"),
        ("F #x = t #x (G #y)", "stuck F #x = t #x (G #y)"),
        ("#x = #y", None),
    ),
    # A variable loses a name that the other side cannot hold, if its arguments are only names.
    *rows(
        with_pruning,
        ("X = s (F #x)", r"F := u\ F' | X := s F'"),
        ("s (F #x) = X", r"F := u\ F' | X := s F'"),
        ("F #x = t (G #y #x) a", r"G := u\ G' | F := u\ t (G' u) a"),
        ("F #x = t a (G #x #y)", r"G := u\ v\ G' u | F := u\ t a (G' u)"),
        (r"X = lam (y\ G y #x)", r"G := u\ v\ G' u | X := lam G'"),
        ("X = s (F #x Y)", "stuck X = s (F #x Y)"),
        ("X = s (F #x a)", "stuck X = s (F #x a)"),
        ("X = s (F (#x a))", "stuck X = s (F (#x a))"),
        ("X = s (F (G #x))", "stuck X = s (F (G #x))"),
        ("X a = s (F #x)", "stuck X a = s (F #x)"),
        ("X = @p (F #x)", r"F := u\ F' | X := @p F'"),
        ("F #x #y = F #y #x", "stuck F #x #y = F #y #x"),
    ),
    # A pattern's arguments are distinct local names.
    *rows(
        in_a_case,
        ("F #x #y = t #y #x", r"F := u\ v\ t v u"),
        ("F #x #x = #x", "stuck F #x #x = #x"),
        ("F a = a", "stuck F a = a"),
        ("a = F X", "stuck a = F X"),
        ("F @p = @p", "stuck F @p = @p"),
        ("F (#x a) = #x a", "stuck F (#x a) = #x a"),
        ("F (s #x) = s #x", "stuck F (s #x) = s #x"),
    ),
    # Binders, and η
    *rows(
        in_a_case,
        (r"(x\ X) = (x\ x)", None),
        (r"(x\ y\ x) = (x\ y\ y)", None),
        (r"(x\ s (F x)) = s", r"F := u\ u"),
        (r"s = (x\ s (F x))", r"F := u\ u"),
        (r"(x\ y\ F y x) = t", r"F := u\ v\ t v u"),
        (r"(x\ F x x) = (x\ x)", r"stuck (u\ F u u) = (u\ u)"),
        (r"(x\ y\ t (F y y) a) = (x\ y\ t x a)", r"stuck (u\ v\ F v v) = (u\ v\ u)"),
    ),
    # A stuck equation is tried again when more is known.
    *rows(
        in_a_case,
        ("F a = s X | F = s", "F := s | X := a"),
        ("F a = b | F = s", None),
        ("F a = b | G b = a | X = a", "X := a | stuck F a = b | stuck G b = a"),
    ),
    *rows(in_turn, ("F a = s X | Y = b", "F = s", "Y := b | F := s | X := a")),
    # In a case two parameters may be one name. In a search only unknowns are solved for.
    *rows(
        in_a_case,
        ("@p = @q", "@p := @q"),
        ("@p X b = @p a Y", "X := a | Y := b"),
        ("@p X = @q a", "@p := @q | X := a"),
        ("@p = a", None),
        ("a = @p", None),
        ("@p = #x", None),
        ("#x = @p", None),
        ("X = @p", "X := @p"),
    ),
    *rows(
        in_a_search, ("@p = @q", None), ("X = a", None), ("t ?X X = t X ?Y", "?X := X | ?Y := X")
    ),
]

HARMLESS = [
    # These names are abstracted at once, so nothing sees their role.
    "_pruning: Role.LOCAL => Role.UNIVERSAL",
    # These save work.
    "unify: left == right => False",
    "unify: _are_alike(left, right) => False",
    "_are_alike: isinstance(head, str) and head != LAMBDA => False",
    "_are_alike: is_constant and head == right[0] and (len(left[1]) == len(right[1])) => False",
    "unify: waiting => True",
    # What went before has shown these to be variables, but mypy cannot tell.
    "_binding: isinstance(head, Var) => True",
    "unify: isinstance(first, Var) => True",
]
