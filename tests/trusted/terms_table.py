"""Substitution and abstraction, whose results must be β-normal and η-short."""

from unittest.mock import patch

from trusted.files import terms
from trusted.notation import names, read, read_all, rows, show


def parts(term):
    return show(*terms.parts(read(term)))


def variables(several):
    return show(*map(terms.leaf, terms.variables(*read_all(several))))


def shifted(term, by):
    return show(terms.shifted(read(term), by))


def apply(function, args):
    return show(terms.apply(read(function), read_all(args)))


def substitute(term, variables, values, again=False):
    values = dict(zip(names(variables), read_all(values), strict=True))
    return show(terms.substitute(read(term), values, again))


def abstract(locals_, term):
    return show(terms.abstract(names(locals_), read(term)))


def raised(variable, locals_):
    return show(terms.raised(read(variable)[0], names(locals_)))


def fits(limit, function, *args):
    with patch.object(terms, "MAX_PROOF_TERM", limit):
        try:
            function(*args)
        except terms.TooLarge:
            return False
    return True


def tally(function, *args):
    before = terms.TALLY.parts
    function(*args)
    return terms.TALLY.parts - before


ROWS = [
    *rows(parts, ("t (s a) b", "t (s a) b | s a | a | b")),
    *rows(
        variables, (r"F X a | t #x (x\ s X x) @p | Y", "F | X | #x | @p | Y"), ("X | a Y", "X | Y")
    ),
    *rows(
        shifted,
        ("t $0 $1", 2, "t $2 $3"),
        (r"x\ t x $1 (y\ t y x $2)", 1, r"u\ t u $2 (v\ t v u $3)"),
    ),
    *rows(
        apply,
        ("t a", "b | c", "t a b c"),
        (r"x\ y\ t y x", "a | b", "t b a"),
        (r"x\ y\ t y x", "a", r"u\ t u a"),
        (r"x\ y\ x y", "s", "s"),
        (r"f\ f a b", r"x\ y\ t y x", "t b a"),
        (r"f\ x\ y\ f y x", r"x\ y\ t x x y", r"u\ v\ t v v u"),
        (r"f\ x\ f (s x)", r"x\ y\ t y x", r"u\ v\ t v (s u)"),
        (r"f\ x\ f x", r"x\ lam (y\ t y x)", r"u\ lam (v\ t v u)"),
    ),
    *rows(
        substitute,
        ("t X Y Z", "X Y", "Y | X", "t Y X Z"),
        ("t X Y", "X Y", "s Y | a", True, "t (s a) a"),
        ("F a (s X)", "F X", r"x\ y\ t y x | b", "t (s b) a"),
        (r"x\ F x a", "F", r"x\ y\ t y x", "t a"),
        (r"x\ y\ F y x", "F", r"x\ y\ t y x", "t"),
    ),
    *rows(
        abstract,
        ("#x #y", "t #y #x", r"u\ v\ t v u"),
        ("#x #y", "t #x #y", "t"),
        ("#x", "a", r"u\ a"),
        ("#x", "#x", r"u\ u"),
        ("#x", "t #x a", r"u\ t u a"),
        ("#x", "t a #x #x", r"u\ t a u u"),
        ("#x", "t #x a #x", r"u\ t u a u"),
        ("#x", "#x #x", r"u\ u u"),
        ("#x #y", "#x #y", r"u\ u"),
        ("#x", r"y\ y", r"u\ v\ v"),
        ("#x", r"t (y\ y) #x", r"t (u\ u)"),
        ("#x", r"t (y\ z\ #x) #x", r"u\ t (v\ w\ u) u"),
        ("#x", r"t (y\ #x) #x", r"u\ t (v\ u) u"),
    ),
    *rows(raised, ("F", "#x #y", "F #x #y")),
    # Each argument that is built counts, and so does each part of a value that is copied.
    *rows(
        fits,
        (3, substitute, "t X (s a)", "X", "a", True),
        (2, substitute, "t X (s a)", "X", "a", False),
        (1, substitute, "X", "X", "a", True, True),
        (0, substitute, "X", "X", "a", True, False),
        (6, apply, r"x\ t x x", "s a", True),
        (5, apply, r"x\ t x x", "s a", False),
    ),
    *rows(tally, (substitute, "t X (s a)", "X", "a", 4)),
]

HARMLESS = [
    # These pick a fast path, and the general one gives the same answer.
    "_opened: args => True",
    "replaced: args => True",
    "replaced: args => True",
    "replaced: a[1] or a[0] in values => True",
    "substitute: values => True",
    # Only variables have values, but mypy needs the test.
    "replaced: isinstance(head, Var) => True",
    # An index that is equal to the depth has been dealt with.
    "_opened: head > depth => head >= depth",
]
