"""Signatures, with the cases and the parts that their kinds are known to have."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import susptype as st

from trusted.files import kinds
from trusted.notation import rows, show

LIBRARY = "kind k type. type c k. type p k -> o."


@cache
def _program(declarations):
    """The module `library` hides one constructor of `k`."""
    with TemporaryDirectory() as folder:
        Path(folder, "library.sig").write_text(f"sig library. {LIBRARY}", encoding="utf-8")
        text = f"module library. {LIBRARY} type secret k. p secret."
        Path(folder, "library.mod").write_text(text, encoding="utf-8")
        Path(folder, "m.mod").write_text(f"module m. {declarations}", encoding="utf-8")
        return st.load(Path(folder, "m.mod")).judgments().program([])


def cases(declarations):
    found = kinds.kinds_of(_program(declarations)).constructors
    return " | ".join(f"{kind}: {' '.join(sorted(found[kind]))}" for kind in sorted(found))


def inside(declarations, kind):
    found = kinds.kinds_of(_program(declarations)).inside.get(kind)
    return found and " ".join(sorted(found))


def scheme(name):
    found = kinds.kinds_of(_program(CARRYING)).scheme(name)
    return found and show(found)


LIST = "list: :: nil"
CARRYING = "kind k type. kind pair type -> type -> type. type a k. type any A -> o. any a. any 1."
HIDING = "kind k, ex type. type pack A -> ex. type a k. type b ex -> k."
TYPES = "kind tm, ty, label, other type. type a ty. type b (label -> ty) -> ty. type c tm -> label."

ROWS = [
    *rows(
        cases,
        ("kind k type. type z k. type s k -> k.", f"k: s z | {LIST}"),
        # A kind that has no closed term has no cases.
        ("kind k, j type. type s k -> k. type a j. type b k -> j.", f"j: a b | {LIST}"),
        ("kind k, j type. type a k -> int -> j. type b int -> k -> j. type c list k -> j.", LIST),
        ("kind k, j type. type a int -> real -> string -> k. type b k -> j.", f"j: b | k: a | {LIST}"),
        ("kind k, j type. type a (j -> int) -> k.", f"k: a | {LIST}"),
        ("kind k, j type. type a (int -> j) -> k.", LIST),
        ("kind k type. type a list (int -> int) -> k.", f"k: a | {LIST}"),
        ("kind k type -> type. type a A -> k A.", f"k: a | {LIST}"),
        # Nor has one whose constructors fix its arguments, or hide a type.
        ("kind k type -> type. type a k A. type b k int.", LIST),
        ("kind k type -> type -> type. type a k A A.", LIST),
        (HIDING, f"k: a b | {LIST}"),
        # No kind has cases if it may have a constant that is not listed with it.
        ("kind k type. type a k. type anything A.", ""),
        ("accumulate library.", ""),
    ),
    *rows(
        inside,
        (TYPES, "ty", "label tm ty"),
        (TYPES, "tm", "tm"),
        (TYPES, "other", "other"),
        (TYPES, "list", "list"),
        ("kind k type. type a o -> k.", "k", None),
        (HIDING, "ex", None),
        (HIDING, "k", None),
        ("kind k type. type b A -> k. type a k.", "k", None),
        ("kind k type. type a k. type anything A.", "k", None),
    ),
    *rows(
        scheme,
        ("a", "k"),
        ("1", "int"),
        ("::", "?A -> list ?A -> list ?A"),
        ("any", "<type> -> ?A -> o"),
        ("type k", "<type>"),
        ("type pair", "<type> -> <type> -> <type>"),
        ("type ->", "<type> -> <type> -> <type>"),
        (" =", "?_ -> ?_ -> o"),
        (" ,", "?_"),
        ("unheard_of", None),
    ),
]  # fmt: skip

HARMLESS = [
    # The built-in conversions make a term of each of these kinds from one of another.
    "_inhabited: {'int', 'real', 'string'} => {'real', 'string'}",
    "_inhabited: {'int', 'real', 'string'} => {'int', 'string'}",
    "_inhabited: {'int', 'real', 'string'} => {'int', 'real'}",
    # The first kind is `o`, which has no cases and may hold anything. The first constant is `true`.
    "_inhabited: schemes.items() => but_first(schemes.items())",
    "kinds_of: signature.constants => but_first(signature.constants)",
    "kinds_of: names => but_first(names)",
    "kinds_of: own => but_first(own)",
]
