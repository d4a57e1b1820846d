"""Prints types and terms as λProlog."""

from __future__ import annotations

from collections.abc import Mapping

from susptype.formats.lambda_prolog.builtins import APPLICATION, Operator
from susptype.syntax.errors import LimitExceeded
from susptype.syntax.limits import MAX_LENGTH
from susptype.syntax.names import BinderNames, plain_prefix
from susptype.syntax.node import Node
from susptype.syntax.printer import names_in
from susptype.syntax.terms import Const, Index, Lam, Meta, Term, spine
from susptype.syntax.types import Arrow, TypeCon, TypeVar
from susptype.syntax.walk import Recursion, run

_ARGUMENT = APPLICATION.precedence + 1
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\r"}


def _spell(name: str) -> str:
    if name.startswith('"'):
        return '"' + "".join(_ESCAPES.get(c, c) for c in name[1:-1]) + '"'
    return name.partition(" ")[0]  # an anonymous variable, or a constant local to another module


class _Printer:
    def __init__(self, root: Node, operators: Mapping[str, Operator], limit: int) -> None:
        self.operators = operators
        self.out: list[str] = []
        self.room = limit
        self.scope: list[str] = []
        self.names = BinderNames(*names_in(root))

    def write(self, text: str) -> None:
        self.out.append(text)
        self.room -= len(text)
        if self.room < 0:
            raise LimitExceeded("printing this would pass the limit on characters (max_length)")

    def any(self, node: Node, least: int = -1) -> Recursion[None]:
        """Print `node`, in parentheses if it binds less tightly than `least`."""
        precedence, pieces = self.layout(node)
        self.write("(" * (precedence < least))
        if isinstance(node, Lam):
            hint = plain_prefix("x" if node.name in (None, "_") else str(node.name))
            self.scope.append(self.names.enter(hint))
            self.write(f"{self.scope[-1]}\\ ")
            yield self.any(node.body)
            self.scope.pop()
            self.names.leave(hint)
        for piece in pieces:
            if isinstance(piece, str):
                self.write(piece)
            else:
                yield self.any(*piece)
        self.write(")" * (precedence < least))

    def layout(self, node: Node) -> tuple[int, list[str | tuple[Node, int]]]:
        if isinstance(node, Lam):
            return -1, []
        if isinstance(node, Arrow):
            return 0, [(node.domain, 1), " -> ", (node.codomain, 0)]
        if isinstance(node, TypeVar | Const | Meta):
            return _ARGUMENT, [_spell(node.name)]
        if isinstance(node, Index):
            return _ARGUMENT, [
                self.scope[-node.index] if node.index <= len(self.scope) else str(node)
            ]
        pieces: list[str | tuple[Node, int]]
        if isinstance(node, TypeCon):
            pieces, args = [node.name], list(node.children())
        else:
            assert isinstance(node, Term)
            head, operands = spine(node)
            pieces, args = [(head, _ARGUMENT)], [*operands]
            if isinstance(head, Const) and head.name in self.operators:
                fixity, precedence = self.operators[head.name]
                left, right = (precedence + (not fixity.endswith(side)) for side in "lr")
                if fixity.startswith("infix") and len(args) == 2:
                    mark = ", " if head.name == "," else f" {head.name} "
                    return precedence, [(args[0], left), mark, (args[1], right)]
                if fixity.startswith("prefix") and len(args) == 1:
                    return precedence, [f"{head.name} ", (args[0], right)]
                if fixity.startswith("postfix") and len(args) == 1:
                    return precedence, [(args[0], left), f" {head.name}"]
        for arg in args:
            pieces += [" ", (arg, _ARGUMENT)]
        return APPLICATION.precedence if args else _ARGUMENT, pieces


def show(node: Node, operators: Mapping[str, Operator], max_length: int = MAX_LENGTH) -> str:
    printer = _Printer(node, operators, max_length)
    run(printer.any(node))
    return "".join(printer.out)


def brief(node: Node, operators: Mapping[str, Operator], length: int = 200) -> str:
    printer = _Printer(node, operators, length)
    try:
        run(printer.any(node))
    except LimitExceeded:
        return "".join(printer.out)[:length] + "..."
    return "".join(printer.out)
