"""Prints types and terms as THF."""

from __future__ import annotations

import re

from susptype.formats.thf.builtins import BINDERS, INFIX, TYPE_BINDERS, arity, operand_types, spell
from susptype.support.limits import MAX_LENGTH
from susptype.syntax.names import BinderNames
from susptype.syntax.node import Node
from susptype.syntax.shapes import spine
from susptype.syntax.terms import Const, Index, Lam, Meta, Term
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import Recursion, nodes, type_variables, written_types
from susptype.syntax.writing import Writer

_QUANTIFIERS = {constant: mark for mark, constant in (*BINDERS.items(), *TYPE_BINDERS.items())}


class _Printer(Writer):
    """Everything that is not an atom gets parentheses, so every text is an operand."""

    def __init__(self, root: Node, limit: int) -> None:
        types = [root] if isinstance(root, Type) else written_types(root)
        taken = {name for type_ in types for name in type_variables(type_)}
        hints = {_hint(node) for node in nodes(root) if isinstance(node, Lam)}
        super().__init__(BinderNames(taken, hints), limit)

    def join(
        self, opening: str, separator: str, parts: list[Node], closing: str
    ) -> Recursion[None]:
        self.write(opening)
        for number, part in enumerate(parts):
            self.write(separator if number else "")
            yield self.any(part)
        self.write(closing)

    def any(self, node: Node) -> Recursion[None]:
        if isinstance(node, TypeVar):
            self.write(node.name)
        elif isinstance(node, Arrow):
            parts: list[Node] = []
            while isinstance(node, Arrow):
                parts.append(node.domain)
                node = node.codomain
            yield self.join("( ", " > ", [*parts, node], " )")
        elif isinstance(node, TypeCon):
            yield self.applied(spell(node.name), list(node.args))
        elif isinstance(node, Lam):
            yield self.binder("^", node, node.annotation)
        elif isinstance(node, Term):
            yield self.application(*spine(node))

    def applied(self, head: str, args: list[Node]) -> Recursion[None]:
        if args:
            yield self.join(f"( {head} @ ", " @ ", args, " )")
        else:
            self.write(head)

    def binder(self, mark: str, body: Term, type_: Type | None) -> Recursion[None]:
        """A binder over an abstraction's body, or else over the η-expansion of `body`."""
        hint = _hint(body)
        name = self.names.enter(hint)
        yield self.join(f"( {mark} [{name}: ", "", [type_ or TypeCon("$i")], "] : ")
        if isinstance(body, Lam):
            self.scope.append(name)
            yield self.any(body.body)
            self.scope.pop()
        else:
            yield self.join("( ", "", [body], f" @ {name} )")
        self.names.leave(hint)
        self.write(" )")

    def expansion(self, head: Const, args: list[Term], missing: list[Type]) -> Recursion[None]:
        """The η-expansion of a built-in, whose type THF can tell only by its operands."""
        variables: list[Term] = []
        for type_ in missing:
            name = self.names.enter("X")
            variables.append(Meta(name))
            yield self.join(f"( ^ [{name}: ", "", [type_], "] : ")
        yield self.application(head, args + variables)
        for _ in missing:
            self.names.leave("X")
            self.write(" )")

    def application(self, head: Term, args: list[Term]) -> Recursion[None]:
        name = head.name if isinstance(head, Const) else ""
        types = head.type_args if isinstance(head, Const) else ()
        needed = arity(name)
        if isinstance(head, Const) and len(args) < needed and (domains := operand_types(head)):
            yield self.expansion(head, args, domains[len(args) :])
        elif isinstance(head, Meta):
            yield self.applied(head.name, [*args])
        elif isinstance(head, Index):
            yield self.applied(self.variable(head), [*args])
        elif not name:
            yield self.join("( ", " @ ", [head, *args], " )")
        elif name in ("&", "|") and len(args) == 2:
            chain: list[Node] = []
            inner = head
            while inner == head and len(args) == 2:
                chain.append(args[1])
                first = args[0]
                inner, args = spine(first)
            yield self.join("( ", f" {name} ", [first, *reversed(chain)], " )")
        elif name in (*INFIX, "@=") and len(args) == 2:
            yield self.join("( ", f" {name.lstrip('@')} ", [*args], " )")
        elif name == "~" and len(args) == 1:
            yield self.join("( ~ ", "", [*args], " )")
        elif name in TYPE_BINDERS.values() and args:
            yield self.join(f"( {_QUANTIFIERS[name]} [", ": $tType] : ", [*types, *args], " )")
        elif name in _QUANTIFIERS and args and (types or isinstance(args[0], Lam)):
            type_ = args[0].annotation if isinstance(args[0], Lam) else types[0]
            if len(args) > 1:
                self.write("( ")
            yield self.binder(_QUANTIFIERS[name], args[0], type_)
            if len(args) > 1:
                yield self.join(" @ ", " @ ", [*args[1:]], " )")
        else:
            word = f"({name})" if name in (*INFIX, "~") else spell(name)
            yield self.applied(word, [*args] if needed else [*types, *args])


def _hint(term: Node) -> str:
    name = term.name if isinstance(term, Lam) else None
    return (
        name[0].upper() + name[1:] if name and re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) else "X"
    )


def show(node: Node, max_length: int = MAX_LENGTH) -> str:
    printer = _Printer(node, max_length)
    return printer.whole(printer.any(node))


def brief(node: Node) -> str:
    """For a message: cut short, and with no parentheses around the whole."""
    if isinstance(node, Const) and (arity(node.name) or not node.type_args):
        return spell(node.name)
    printer = _Printer(node, 200)
    text = printer.cut_short(printer.any(node))
    return text[2:-2] if text.startswith("( ") and text.endswith(" )") else text
