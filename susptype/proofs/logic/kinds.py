"""What a program's signature says of its terms: their types, their cases, and their parts.

A kind is left out of the tables wherever there is any doubt about its terms. Then no proof splits
or strengthens them.
"""

from __future__ import annotations

from functools import cache, partial

from susptype.judgments.program import Program, is_private
from susptype.judgments.type_passing import TYPE_PREFIX
from susptype.proofs.kernel.terms import Expr, Role, Var, leaf, parts, variables
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    COMPARISONS,
    EQUALS,
    FAIL,
    FORALL,
    IF,
    IMPLIES,
    IS,
    NOT,
    OPAQUE,
    OR,
    PI,
    SIGMA,
    TRUE,
)
from susptype.proofs.kernel.types import ARROW, Kinds, arrow, domains_of, kind_of
from susptype.syntax.node import Node
from susptype.syntax.types import TypeCon, TypeVar
from susptype.syntax.walk import fold

#: These have literals, or are made by built-ins.
_OPEN = frozenset(["o", "int", "real", "string", "in_stream", "out_stream"])
#: A hint is a constant that names a bound variable, or says what an `OPAQUE` stands for.
_PROP, _HINT = leaf("o"), leaf(" hint")
_A = leaf(Var(0, "", Role.UNKNOWN))
_CONNECTIVES = {
    **dict.fromkeys([TRUE[0], FAIL[0]], _PROP),
    **dict.fromkeys([AND, OR, ASSUME, IF, IMPLIES], arrow(_PROP, arrow(_PROP, _PROP))),
    **dict.fromkeys([EQUALS, IS, *COMPARISONS], arrow(_A, arrow(_A, _PROP))),
    **dict.fromkeys([SIGMA, FORALL], arrow(arrow(_A, _PROP), arrow(_HINT, _PROP))),
    PI: arrow(arrow(_A, _PROP), _PROP),
    NOT: arrow(_PROP, _PROP),
    OPAQUE: arrow(_PROP, arrow(_HINT, _PROP)),
}


def _translated(type_: Node) -> Expr:
    def combine(node: Node, own: list[Expr]) -> Expr:
        if isinstance(node, TypeVar):
            return leaf(Var(0, node.name, Role.UNKNOWN))
        return (node.name if isinstance(node, TypeCon) else ARROW, tuple(own))

    return fold(type_, combine)


def _standing_for(type_: Expr) -> Expr:
    """The type of the term that stands for `type_` at run time. It ties that term to the type."""
    return (" type", (type_,))


def _scheme(program: Program, name: str) -> Expr | None:
    """A constant takes the types that it carries as its first arguments."""
    if name.startswith(" "):
        return _CONNECTIVES.get(name, _HINT)
    if name.startswith(TYPE_PREFIX):
        kind = name.removeprefix(TYPE_PREFIX)
        count = 2 if kind == "->" else program.signature.kinds.get(kind, 0)
        carried = [leaf(Var(number, "", Role.UNKNOWN)) for number in range(count)]
        scheme = _standing_for((ARROW if kind == "->" else kind, tuple(carried)))
    elif (type_ := program.signature.type_of(name)) is not None:
        scheme, own = _translated(type_), program.signature.parameters_of(name)
        carried = [_translated(TypeVar(own[n])) for n in program.types.carried.get(name, ())]
    else:
        return None
    for argument in reversed(carried):
        scheme = arrow(_standing_for(argument), scheme)
    return scheme


def _is_regular(scheme: Expr) -> bool:
    """Whether a constructor makes its kind at all arguments, and hides no type of its own."""
    args = domains_of(scheme)[1][1]
    return [leaf(variable) for variable in variables(*args, scheme)] == list(args)


def _inhabited(schemes: dict[str, list[Expr]]) -> set[str]:
    """The kinds that have a closed term whenever their arguments do.

    `query` may leave a variable unknown. A split covers it only if some term can be put for it.
    A kind with a constant such as `nil` has one at all arguments. An unknown inside a longer list
    is filled by itself: with a closed term if its kind has cases, and else with a new constant.
    """
    always = {kind_of(s) for own in schemes.values() for s in own if _is_regular(s)}

    def has_term(type_: Expr) -> bool:
        todo = [type_]
        while todo:
            head, args = domains_of(todo.pop())[1]
            if isinstance(head, str) and head not in always:
                if head not in found:
                    return False
                todo += args
        return True

    found = {"int", "real", "string"}
    while new := {
        kind
        for kind, own in schemes.items()
        if kind not in found and any(all(map(has_term, domains_of(s)[0])) for s in own)
    }:
        found |= new
    return found


def _inside(kind: str, schemes: dict[str, list[Expr]]) -> frozenset[str] | None:
    """The kinds that its constructors mention, and so on. None if one hides a type."""
    found, todo = {kind}, [kind]
    while todo:
        for scheme in schemes.get(todo.pop(), ()):
            if set(variables(scheme)) - set(variables(domains_of(scheme)[1])):
                return None
            new = set(map(kind_of, parts(scheme))) - found - {""}
            found |= new
            todo += new
    return frozenset(found)


def kinds_of(program: Program) -> Kinds:
    signature, scheme = program.signature, cache(partial(_scheme, program))
    # The overloaded built-ins make only numbers and formulas, whatever their declared types are.
    overloaded = frozenset(program.overloaded)
    names = [name for name in signature.constants if name not in overloaded]
    types = {name: _translated(signature.constants[name]) for name in names}
    targets = {name: kind_of(domains_of(type_)[1]) for name, type_ in types.items()}
    # Another module's hidden constant has no known type, and one of any type is of every kind.
    # So is `+`, in a program that uses it at other types than those of numbers.
    hides = any(map(is_private, program.as_seen_by().hidden))
    if hides or program.overloads_freely or not all(targets.values()):
        return Kinds(scheme, {}, {}, overloaded)
    own = {kind: [name for name in names if targets[name] == kind] for kind in signature.kinds}
    schemes = {kind: [types[name] for name in own[kind]] for kind in own}
    constructors = {
        kind: tuple(own[kind])
        for kind in _inhabited(schemes) - _OPEN
        if all(map(_is_regular, schemes[kind]))
    }
    inside = {kind: found for kind in own if (found := _inside(kind, schemes)) is not None}
    return Kinds(scheme, constructors, inside, overloaded)
