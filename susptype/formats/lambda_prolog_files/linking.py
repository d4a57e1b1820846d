"""Renames a module's local constants and kinds apart, for a module that takes its clauses."""

from __future__ import annotations

from functools import partial

from susptype.judgments.clauses import Clause, Origin
from susptype.syntax.node import CONSTANT, Node
from susptype.syntax.terms import Const, Term
from susptype.syntax.types import Type, TypeCon
from susptype.syntax.walk import map_types, transform


def hidden_name(name: str, suffix: str) -> str:
    return f"{name} {suffix}"


class Hiding:
    """Gives each of `constants` and `kinds` a suffix, after a space, that is the module's own."""

    def __init__(self, constants: set[str], kinds: set[str], suffix: str) -> None:
        self.constants, self.kinds, self.suffix = constants, kinds, suffix
        self._origins: dict[Origin, Origin] = {}

    def clauses(self, clauses: list[Clause]) -> list[Clause]:
        if not (self.constants or self.kinds):
            return clauses
        return [c.map(partial(self._term, c.origin), self._origin(c.origin)) for c in clauses]

    def _name(self, origin: Origin, name: str) -> str:
        # A clause that came from elsewhere may use the built-in that a local constant replaces.
        is_hidden = name in self.constants and name not in origin.builtin
        return hidden_name(name, self.suffix) if is_hidden else name

    def _type(self, type_: Type) -> Type:
        def change(node: Node) -> Node:
            if isinstance(node, TypeCon) and node.name in self.kinds:
                return TypeCon(hidden_name(node.name, self.suffix), *node.args)
            return node

        return transform(type_, change)

    def _term(self, origin: Origin, term: Term) -> Term:
        def change(node: Node) -> Node:
            if isinstance(node, Const) and node.name in self.constants:
                return Const(self._name(origin, node.name), *node.type_args)
            return node

        term = transform(term, change, CONSTANT)
        return map_types(term, self._type) if self.kinds else term

    def _origin(self, origin: Origin) -> Origin:
        """This recurses once for each module in a chain of imports, and such chains are limited."""
        if origin not in self._origins:
            schemes = {self._name(origin, name): type_ for name, type_ in origin.schemes.items()}
            modes = {self._name(origin, name): mode for name, mode in origin.modes.items()}
            imports = self.clauses(origin.imports)
            self._origins[origin] = Origin(origin.builtin, schemes, modes, imports)
        return self._origins[origin]
