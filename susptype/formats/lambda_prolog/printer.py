"""Prints types and terms as λProlog. What it prints shows no capture, and reads back."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple, Protocol

from susptype.formats.lambda_prolog.builtins import APPLICATION, Operator
from susptype.reduce.conversion import normalize
from susptype.support.limits import MAX_LENGTH
from susptype.syntax.names import BinderNames, plain_prefix
from susptype.syntax.node import Node
from susptype.syntax.printer import names_in
from susptype.syntax.shapes import spine
from susptype.syntax.terms import NIL, App, Const, Index, Lam, Meta, Susp, Term, index
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import Recursion, run
from susptype.syntax.writing import Writer

_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\r"}
_EXPONENT = re.compile(r"-?[0-9]+\.[0-9]+e[-+][0-9]+")
_ELPI_KINDS = {"o": "prop", "real": "float"}
#: Words that the reader would not take for a bound variable wherever one may stand.
_UNBINDABLE = {"pi", "sigma", "nil", "false", "end"}


class Dialect(Protocol):
    operators: dict[str, Operator]
    is_elpi: bool


class _Place(NamedTuple):
    """What may stand somewhere without parentheses: an operator above `precedence`, or one at it
    whose fixity ends in `side`."""

    precedence: int
    side: str = "none"

    def takes(self, operator: Operator) -> bool:
        if operator.precedence == self.precedence:
            return operator.fixity.endswith(self.side)
        return operator.precedence > self.precedence


_ANYWHERE, _ARGUMENT = _Place(-2), _Place(APPLICATION.precedence)
_BINDER, _ATOM = Operator("prefixr", -1), Operator("", APPLICATION.precedence + 1)
_Pieces = list[str | tuple[Node, _Place]]


def _escape(character: str) -> str:
    if character in _ESCAPES or character.isprintable():
        return _ESCAPES.get(character, character)
    code = ord(character)
    return f"\\x{code:02x}" if code < 256 else f"\\u{{{code:x}}}"


def spell(name: str) -> str:
    if name.startswith('"'):
        return '"' + "".join(map(_escape, name[1:-1])) + '"'
    if _EXPONENT.fullmatch(name):  # λProlog has no exponents
        from decimal import Decimal

        digits = f"{Decimal(name):f}"
        return digits if "." in digits else digits + ".0"
    return name.partition(" ")[0]  # an anonymous variable, or a constant local to another module


def _ascribed_by(function: Term) -> Type | None:
    """The type, if `function` is the identity that a term is given to when it is ascribed one."""
    if isinstance(function, Lam) and function.name is None and function.body == index(1):
        return function.annotation
    return None


class _Printer(Writer):
    def __init__(self, root: Node, dialect: Dialect, limit: int) -> None:
        self.operators: Mapping[str, Operator] = dialect.operators
        self.kinds = _ELPI_KINDS if dialect.is_elpi else {}
        free, hints = names_in(root)
        super().__init__(
            BinderNames({*map(spell, free), *_UNBINDABLE, *self.operators}, hints), limit
        )

    def any(self, node: Node, place: _Place = _ANYWHERE) -> Recursion[None]:
        node = self.saturated(node) if isinstance(node, App | Const) and self.operators else node
        operator, pieces = self.layout(node)
        enclosed = not place.takes(operator)
        if enclosed:
            self.write("(")
        if isinstance(node, Lam):
            hint = plain_prefix("x" if node.name is None or node.name[:1] == "_" else node.name)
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
        if enclosed:
            self.write(")")

    def operands(self, head: Term) -> int:
        """How many operands `head` takes as an operator; 0 if it is none."""
        operator = self.operators.get(head.name) if isinstance(head, Const) else None
        return 0 if operator is None else 2 if operator.fixity.startswith("infix") else 1

    def saturated(self, term: Term) -> Term:
        """An operator cannot be written without its operands, so it is η-expanded to them."""
        head, args = spine(term)
        if len(args) >= self.operands(head):
            return term
        return Lam(App(normalize(Susp(term, 0, 1, NIL), beta=False), index(1)), "x")

    def layout(self, node: Node) -> tuple[Operator, _Pieces]:
        if isinstance(node, Lam):
            return _BINDER, []
        if isinstance(node, Arrow):
            return Operator("infixr", 0), [
                (node.domain, _Place(0)),
                " -> ",
                (node.codomain, _ANYWHERE),
            ]
        if isinstance(node, TypeVar | Const | Meta):
            return _ATOM, [spell(node.name)]
        if isinstance(node, Index):
            return _ATOM, [self.variable(node)]
        if isinstance(node, App) and (type_ := _ascribed_by(node.fun)) is not None:
            return _ATOM, ["(", (node.arg, _ARGUMENT), " : ", (type_, _ANYWHERE), ")"]
        pieces: _Pieces
        if isinstance(node, TypeCon):
            pieces, args = [spell(self.kinds.get(node.name, node.name))], list(node.children())
        else:
            assert isinstance(node, Term)
            head, operands = spine(node)
            count = self.operands(head) if _ascribed_by(head) is None else 1
            if count == len(operands):
                assert isinstance(head, Const)
                return self.operation(head.name, operands)
            for operand in operands[:count]:
                head = App(head, operand)
            pieces, args = [(head, _ARGUMENT)], [*operands[count:]]
        for arg in args:
            pieces += [" ", (arg, _ARGUMENT)]
        return APPLICATION if args else _ATOM, pieces

    def operation(self, name: str, args: list[Term]) -> tuple[Operator, _Pieces]:
        operator = self.operators[name]
        left, right = (
            _Place(operator.precedence, side if operator.fixity.endswith(side) else "none")
            for side in "lr"
        )
        if name == "&":  # Teyjus and Abella group `=>` beside it differently
            left, right = (
                _ARGUMENT if spine(arg)[0] == Const("=>") else place
                for arg, place in zip(args, (left, right), strict=True)
            )
        if operator.fixity.startswith("infix"):
            return operator, [
                (args[0], left),
                ", " if name == "," else f" {name} ",
                (args[1], right),
            ]
        if operator.fixity.startswith("prefix"):
            return operator, [f"{name} ", (args[0], right)]
        return operator, [(args[0], left), f" {name}"]


def show(node: Node, dialect: Dialect, max_length: int = MAX_LENGTH) -> str:
    printer = _Printer(node, dialect, max_length)
    return printer.whole(printer.any(node))


def show_equation(left: Term, right: Term, dialect: Dialect, max_length: int = MAX_LENGTH) -> str:
    printer = _Printer(App(left, right), dialect, max_length)
    side = _Place(dialect.operators["="].precedence)
    run(printer.any(left, side))
    printer.write(" = ")
    # A binder's body reaches as far right as it can, so one at the very end needs no parentheses.
    return printer.whole(printer.any(right, _ANYWHERE if isinstance(right, Lam) else side))


def brief(node: Node, dialect: Dialect, length: int = 200) -> str:
    """For a message: cut short if it is long, and with an operator by itself left as it is."""
    if isinstance(node, Const):
        return spell(node.name)[:length]
    printer = _Printer(node, dialect, length)
    return printer.cut_short(printer.any(node))
