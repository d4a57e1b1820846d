"""The most general types of terms. One that is too narrow would let a split miss a case."""

from trusted.files import types
from trusted.notation import KINDS, Printer, read, read_all, rows, show


def _shown(found):
    show = Printer()
    return found and " | ".join(f"{v.name} : {show(type_)}" for v, type_ in found.items())


def typing(terms):
    return _shown(types.typing(KINDS, read_all(terms), {}))


def in_turn(first, second):
    return _shown(types.typing(KINDS, read_all(second), types.typing(KINDS, read_all(first), {})))


def may_hold(type_, kind):
    return KINDS.may_hold(read(type_), kind)


def domains_of(type_):
    domains, target = types.domains_of(read(type_))
    return show(*domains, target)


def kind_of(type_):
    return types.kind_of(read(type_))


ROWS = [
    *rows(
        typing,
        ("bit X | num Y", "X : bool | Y : nat"),
        ("bit X | num X", None),
        ("bit a", None),
        ("bit tt X", None),
        ("any new, bit X", None),
        ("any (X X)", None),
        ("eq X Y | any Z", "X : _ | Y : _ | Z : _'"),
        ("eq X tt | eq Y z", "X : bool | Y : nat"),
        ("ok X (cons tt L)", "X : bool | L : list bool"),
        ("pos (X + Y) | half = Z + Z", "X : int | Y : int | Z : real"),
        ("any (X + Y)", "X : _ | Y : _"),
        ("any (tt + X) | pos (1 + 1)", None),
        ("pos (1 + 1) | any (tt + X)", None),
        ("bit (F a z)", "F : i -> nat -> bool"),
        (r"F = (x\ y\ cons (succ x) (cons (G (s y)) nil))", "F : nat -> i -> list nat | G : i -> nat"),
    ),
    # A type variable that one call has found is fixed in the next, and differs from any new one.
    *rows(
        in_turn,
        ("any X", "bit X", None),
        ("any X", "any (X + X)", None),
        ("bit X", "X = Y", "X : bool | Y : bool"),
        ("X", "Y", "X : _ | Y : _'"),
        ("X | Y", "Z", "X : _ | Y : _' | Z : _''"),
    ),
    *rows(
        may_hold,
        ("bool", "bool", True),
        ("bool", "i", False),
        ("ty", "label", True),
        ("list i", "i", True),
        ("nat -> list bool", "i", False),
        ("list X", "i", True),
        ("void", "i", True),
    ),
    *rows(domains_of, ("(i -> i) -> nat -> list i", "i -> i | nat | list i"), ("i", "i")),
    *rows(kind_of, ("list i", "list"), ("i -> i", ""), ("X", "")),
]  # fmt: skip

HARMLESS = [
    # This saves two unknowns, and the general path gives the same answer.
    "of: type_[0] != ARROW => True",
]
