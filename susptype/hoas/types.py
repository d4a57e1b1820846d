"""Types with unknowns, and equations between them.

A term stores each unknown of its type as a generic variable. A call that uses the term takes an
`instance`, with a `Hole` for each of those, and solves the holes. They belong to that call alone,
so solving them changes no term.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache

from susptype.support.errors import IllTyped
from susptype.syntax.node import HOLE, VARIABLE, Node
from susptype.syntax.printer import brief
from susptype.syntax.types import Arrow, Type, TypeVar
from susptype.syntax.walk import Recursion, rebuild, run, type_variables
from susptype.typing.solver import Hole, Namer, Solver, follow, holes, instantiate

#: Starts the name of a generic variable. A type that the user writes may not have such a name.
_GENERIC = " "


def equate(expected: Type, found: Type) -> bool:
    """Unify two types, or leave them as they were."""
    if expected is found or not (expected.flags | found.flags) & HOLE:
        return expected == found
    return Solver(Namer()).attempt(expected, found)


def as_function(type_: Type) -> Arrow | None:
    """`type_` as an arrow, which an unknown becomes; or None if it cannot be one."""
    arrow = follow(type_)
    if isinstance(arrow, Hole):
        arrow.value = Arrow(Hole(), Hole())
        return arrow.value
    return arrow if isinstance(arrow, Arrow) else None


def _replace(type_: Type, names: dict[int, Type]) -> Type:
    type_ = follow(type_)
    if not type_.flags & HOLE or id(type_) in names:
        return names.get(id(type_), type_)
    done: dict[int, Node] = {}

    def visit(node: Node) -> Recursion[Node]:
        children = []
        for child in node.children():
            child = follow(child) if isinstance(child, Hole) else child
            if child.flags & HOLE:
                child = names.get(id(child)) or done.get(id(child)) or (yield visit(child))
            children.append(child)
        done[id(node)] = rebuild(node, children)
        return done[id(node)]

    result = run(visit(type_))
    assert isinstance(result, Type)
    return result


@lru_cache(maxsize=256)
def _generic(number: int) -> Type:
    return TypeVar(f"{_GENERIC}{number}")


def generalise_together(types: Sequence[Type]) -> list[Type]:
    """These types with a generic variable for each unknown, the same one in all of them."""
    names = {id(hole): _generic(number) for number, hole in enumerate(holes(*types))}
    return [_replace(type_, names) for type_ in types]


def generalise(type_: Type) -> Type:
    return generalise_together([type_])[0] if type_.flags & HOLE else type_


def is_generic(type_: Type) -> bool:
    """Whether a generalised type leaves anything unknown."""
    return bool(type_.flags & VARIABLE) and any(
        name.startswith(_GENERIC) for name in type_variables(type_)
    )


@lru_cache(maxsize=256)
def rigid_variables(type_: Type) -> Mapping[str, Type]:
    """The variables that are not generic, by name. They are those that the user wrote."""
    return {name: TypeVar(name) for name in type_variables(type_) if not name.startswith(_GENERIC)}


def instance(type_: Type, values: dict[str, Type] | None = None) -> Type:
    """`type_` with a hole for each generic variable. Calls that share `values` share the holes."""
    if not type_.flags & VARIABLE:
        return type_
    values = {} if values is None else values
    values.update(rigid_variables(type_))
    return instantiate(type_, values)


def scheme(declared: Type) -> Type:
    """A constant's declared type, with all its variables generic."""
    return generalise(instantiate(declared, {}))


def readable(*types: Type) -> list[Type]:
    """Snapshots of these types, with `A`, `B`, ... for whatever is not determined."""
    current = [instance(type_) for type_ in types]
    namer = Namer({name for t in current for name in type_variables(_replace(t, {}))})
    names: dict[int, Type] = {id(hole): namer.fresh() for hole in holes(*current)}
    return [_replace(type_, names) for type_ in current]


def mismatch(message: str, expected: Type, found: Type) -> IllTyped:
    expected, found = readable(expected, found)
    error = IllTyped(f"{message}: expected `{brief(expected)}`, found `{brief(found)}`")
    error.expected, error.found = expected, found
    return error
