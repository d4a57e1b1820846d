"""Type equations solved one at a time, as a term is built, and taken back if one fails."""

from __future__ import annotations

from threading import RLock

from susptype.syntax.node import HOLE, VARIABLE, Node
from susptype.syntax.types import Type, TypeVar
from susptype.syntax.walk import Recursion, rebuild, run, type_variables
from susptype.typing.solver import Hole, Namer, instantiate

#: Held while unknowns are solved, or suspended arguments evaluated. No user code runs under it.
LOCK = RLock()
#: Starts the name of a variable that may be instantiated anew at each use. No text can spell it.
_GENERIC = " "


def walk(type_: Type) -> Type:
    while isinstance(type_, Hole) and type_.value is not None:
        type_ = type_.value
    return type_


def holes(type_: Type) -> list[Hole]:
    """The unsolved unknowns, in order of first appearance."""
    found: dict[int, Node] = {}
    todo: list[Node] = [type_]
    while todo:
        node = todo.pop()
        node = walk(node) if isinstance(node, Hole) else node
        if node.flags & HOLE and id(node) not in found:
            found[id(node)] = node
            todo += node.children()[::-1]
    return [node for node in found.values() if isinstance(node, Hole)]


def equate(expected: Type, found: Type) -> bool:
    """Unify two types, or leave them as they were."""
    if expected is found or not (expected.flags | found.flags) & HOLE:
        return expected == found
    with LOCK:
        trail: list[Hole] = []
        todo, seen = [(expected, found)], set()
        while todo:
            a, b = map(walk, todo.pop())
            if a is b or (id(a), id(b)) in seen:
                continue
            seen.add((id(a), id(b)))
            if isinstance(b, Hole) and not isinstance(a, Hole):
                a, b = b, a
            if isinstance(a, Hole):
                if not any(hole is a for hole in holes(b)):
                    a.value = b
                    trail.append(a)
                    continue
            elif type(a) is type(b) and a.label() == b.label():
                todo += zip(a.children(), b.children(), strict=True)  # type: ignore[arg-type]
                continue
            for hole in trail:
                hole.value = None
            return False
        return True


def _replace(type_: Type, names: dict[int, Type]) -> Type:
    done: dict[int, Node] = {}

    def visit(node: Node) -> Recursion[Node]:
        node = walk(node) if isinstance(node, Hole) else node
        if node.flags & HOLE and id(node) not in done:
            children = []
            for child in node.children():
                children.append((yield visit(child)))
            done[id(node)] = names.get(id(node)) or rebuild(node, children)
        return done.get(id(node), node)

    result = run(visit(type_))
    assert isinstance(result, Type)
    return result


def generalise(type_: Type) -> Type:
    if not type_.flags & HOLE:
        return type_
    with LOCK:
        return _replace(
            type_, {id(h): TypeVar(f"{_GENERIC}{n}") for n, h in enumerate(holes(type_))}
        )


def fresh_instance(type_: Type) -> Type:
    if not type_.flags & VARIABLE:
        return type_
    names = type_variables(type_)
    rigid: dict[str, Type] = {n: TypeVar(n) for n in names if not n.startswith(_GENERIC)}
    return type_ if len(rigid) == len(names) else instantiate(type_, rigid)


def scheme(declared: Type) -> Type:
    """A constant's declared type, with all its variables generic."""
    return generalise(instantiate(declared, {}))


def readable(*types: Type) -> list[Type]:
    """Snapshots of these types, with `A`, `B`, ... for whatever is not determined."""
    with LOCK:
        current = [fresh_instance(type_) for type_ in types]
        namer = Namer({n for t in current for n in type_variables(_replace(t, {}))})
        names: dict[int, Type] = {}
        for hole in (hole for type_ in current for hole in holes(type_)):
            names[id(hole)] = names.get(id(hole)) or namer.fresh()
        return [_replace(type_, names) for type_ in current]
