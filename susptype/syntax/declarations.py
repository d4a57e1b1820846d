"""What the trusted checker reads of a signature. `Signature` fills these tables."""

from __future__ import annotations

import re

from mypy_extensions import mypyc_attr

from susptype.syntax.node import Node
from susptype.syntax.types import Type, TypeCon, TypeVar


@mypyc_attr(allow_interpreted_subclasses=True)
class Declarations:
    def __init__(self) -> None:
        self.kinds: dict[str, int] = {}
        self.constants: dict[str, Type] = {}
        #: The order of a constant's type arguments, where it is not that of first appearance.
        self.parameters: dict[str, list[str]] = {}
        #: The types that an overloaded constant's first type variable ranges over.
        self.overloads: dict[str, list[Type]] = {}
        #: Families of constants, such as numerals: a regular expression, and their type.
        self.literals: dict[str, Type] = {}

    def type_of(self, name: str) -> Type | None:
        if name in self.constants:
            return self.constants[name]
        return next((t for text, t in self.literals.items() if re.fullmatch(text, name)), None)

    def parameters_of(self, name: str) -> list[str]:
        """The type variables that a constant's explicit type arguments stand for."""
        if name in self.parameters or name not in self.constants:
            return self.parameters.get(name, [])
        parts = _parts(self.constants[name], {})
        return list(dict.fromkeys([part.name for part in parts if isinstance(part, TypeVar)]))

    def ill_kinded(self, type_: Type, seen: dict[int, Node]) -> TypeCon | None:
        """The first part, beyond those `seen`, that is not a declared constructor's application."""
        for part in [type_] if type_.size == 1 else _parts(type_, seen):
            if isinstance(part, TypeCon) and self.kinds.get(part.name) != len(part.args):
                seen.clear()
                return part
        return None


def _parts(type_: Type, seen: dict[int, Node]) -> list[Node]:
    """Each part of a type that is not among those `seen`, from left to right. Adds them there."""
    found: list[Node] = []
    todo: list[Node] = [type_]
    while todo:
        part = todo.pop()
        if id(part) not in seen:
            seen[id(part)] = part
            found.append(part)
            todo.extend(part.children()[::-1])
    return found
