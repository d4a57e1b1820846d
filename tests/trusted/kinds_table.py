"""Signatures, with the cases and the parts that their kinds are known to have."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import susptype as st

from trusted.files import kinds, types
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


def cases_in_elpi(clause):
    with TemporaryDirectory() as folder:
        text = f"kind k type. type a k. type p A -> prop. {clause}"
        Path(folder, "m.elpi").write_text(text, encoding="utf-8")
        program = st.load(Path(folder, "m.elpi")).judgments().program([])
    return sorted(kinds.kinds_of(program).constructors)


def inside(declarations, kind):
    found = kinds.kinds_of(_program(declarations)).inside.get(kind)
    return found and " ".join(sorted(found))


def overloaded(declarations):
    return " ".join(sorted(kinds.kinds_of(_program(declarations)).overloaded))


def scheme(name):
    found = kinds.kinds_of(_program(CARRYING)).scheme(name)
    return found and show(found)


def kind_standing_for(name):
    _, [type_] = types.domains_of(kinds.kinds_of(_program(CARRYING)).scheme(name))[1]
    return types.kind_of(type_)


LIST = "list: :: nil"
CARRYING = "kind k type. kind pair type -> type -> type. type a k. type any A -> o. any a. any 1."
CARRYING += " type pack B -> A -> C -> pair A A. any (pack a a a)."
BOX = "kind k type. kind box type -> type. type box A -> box A."
HIDING = "kind k, ex type. type pack A -> ex. type a k. type b ex -> k."
TYPES = "kind tm, ty, label, other type. type a ty. type b (label -> ty) -> ty. type c tm -> label."

ROWS = [
    *rows(
        cases,
        ("kind k type. type z k. type s k -> k.", f"k: s z | {LIST}"),
        # A kind that has no closed term has no cases.
        ("kind k, j type. type s k -> k. type a j. type b k -> j.", f"j: a b | {LIST}"),
        ("kind k, j type. type a k -> int -> j. type b int -> k -> j.", LIST),
        # A list has one whatever its elements are, but not every kind with an argument has.
        ("kind k type. type a list k -> k.", f"k: a | {LIST}"),
        (f"{BOX} type a box k -> k. type empty box A.", f"box: box empty | k: a | {LIST}"),
        (f"{BOX} type a box k -> k.", f"box: box | {LIST}"),
        (f"{BOX} type a box (list k) -> k.", f"box: box | k: a | {LIST}"),
        (f"{BOX} type a box k -> k. type b box int.", LIST),
        ("kind k type. kind two type -> type -> type. type t A -> two A B. type a two k int -> k.", f"{LIST} | two: t"),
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
    # Elpi's `+` makes terms of any kind.
    *rows(cases_in_elpi, ("p (X + 1).", ["k", "list"]), ("p (X + Y).", [])),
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
        ("any", "<type> ?A -> ?A -> o"),
        ("pack", "<type> ?B -> <type> ?C -> ?B -> ?A -> ?C -> pair ?A ?A"),
        ("type k", "<type> k"),
        ("type pair", "<type> ?_ -> <type> ?_' -> <type> (pair ?_ ?_')"),
        ("type ->", "<type> ?_ -> <type> ?_' -> <type> (?_ -> ?_')"),
        (" =", "?_ -> ?_ -> o"),
        (" ,", "o -> o -> o"),
        (" true", "o"),
        (" not", "o -> o"),
        (" sigma", "(?_ -> o) -> <hint> -> o"),
        (" opaque", "o -> <hint> -> o"),
        (" X", "<hint>"),
        ("unheard_of", None),
    ),
    *rows(kind_standing_for, ("type pair", "pair"), ("type ->", "")),
    *rows(overloaded, ("", "* + - abs ~"), ("type anything A.", "* + - abs ~")),
]  # fmt: skip

HARMLESS = [
    # The built-in conversions make a term of each of these kinds from one of another.
    "_inhabited: {'int', 'real', 'string'} => {'real', 'string'}",
    "_inhabited: {'int', 'real', 'string'} => {'int', 'string'}",
    "_inhabited: {'int', 'real', 'string'} => {'int', 'real'}",
    # The first kind is `o`, which has no cases and may hold anything. The first constant is `true`.
    "_inhabited: schemes.items() => but_first(schemes.items())",
    "_inhabited: schemes.values() => but_first(schemes.values())",
    "kinds_of: signature.constants => but_first(signature.constants)",
    "kinds_of: names => but_first(names)",
    "kinds_of: own => but_first(own)",
]
