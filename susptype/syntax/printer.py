"""The printer. What it prints shows no capture, and reads back as an equal expression."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from susptype.syntax.context import Context
from susptype.syntax.errors import LimitExceeded
from susptype.syntax.limits import MAX_LENGTH, PausedCollector, allow_interrupt
from susptype.syntax.names import (
    BinderNames,
    plain_prefix,
    quote,
    spell_constant,
    spell_graftable,
    spell_variable,
)
from susptype.syntax.node import FOREIGN, Node
from susptype.syntax.terms import App, Cons, Const, Index, Lam, Merge, Meta, Nil, Susp
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar

#: Of the other calculi.
_KEYWORDS: Final = ("id", "lift", "o")


def show(node: Node) -> str:
    return show_marked(node, None)[0]


def show_marked(
    node: Node,
    position: Sequence[int] | None,
    names: bool | None = None,
    max_length: int = MAX_LENGTH,
) -> tuple[str, int, int]:
    """Print `node`, and give the offsets between which the subexpression at `position` stands."""
    if node.size <= 2 * max_length:
        printer = _Printer(node, names, position)
        with PausedCollector():
            whole = printer.run(max_length)
        if whole:
            return "".join(printer.out), printer.start, printer.end
    raise LimitExceeded(
        f"printing this would take more than the limit of {max_length:,} characters (max_length)"
    )


def brief(node: Node, length: int = 200) -> str:
    """Print `node` for a message: cut short if it is long."""
    printer = _Printer(node, None, None)
    whole = printer.run(length)
    text = "".join(printer.out)
    return text if whole else text[:length] + "..."


def brief_context(context: Context) -> str:
    shown = [brief(entry, 80) for entry in context.take(12)]
    if context.length > 12:
        shown.append(f"... ({context.length:,} entries)")
    return "[" + ", ".join(shown) + "]"


def names_in(root: Node) -> tuple[set[str], set[str]]:
    """The names of the constants and logical meta variables, and those of the binders."""
    free = set(_KEYWORDS) if root.flags & FOREIGN else set()
    hints: set[str] = set()
    shared = root.size > MAX_LENGTH
    seen: set[int] = set()
    todo = [root]
    while todo:
        node = todo.pop()
        if shared and node.size > 8:
            if id(node) in seen:
                continue
            seen.add(id(node))
        if isinstance(node, App):
            todo.append(node.arg)
            todo.append(node.fun)
        elif isinstance(node, Lam):
            if node.name is not None:
                hints.add(plain_prefix(node.name))
            todo.append(node.body)
        elif isinstance(node, Const):
            free.add(node.name)
        elif isinstance(node, Meta):
            if not node.graftable:
                free.add(node.name)
        elif not isinstance(node, Index):
            todo.extend(node.children())
    return free, hints


class _OnPath:
    """A node on the way to the marked one, `depth` steps from the root."""

    def __init__(self, node: Node, depth: int) -> None:
        self.node = node
        self.depth = depth


class _Leave:
    """The end of a binder's scope (`hint`), of a suspension (`floor`), or else of the mark."""

    def __init__(self, hint: str | None, floor: int) -> None:
        self.hint = hint
        self.floor = floor


class _Printer:
    def __init__(self, root: Node, names: bool | None, position: Sequence[int] | None) -> None:
        self.root = root
        self.names = names
        self.position = list(position or ())
        self.todo: list[object] = [root if position is None else _OnPath(root, 0)]
        self.out: list[str] = []
        self.length = self.start = self.end = 0
        # The enclosing binders' names; "" for a nameless one. A suspension renumbers, so inside
        # it the binders below `floor` are written as indices.
        self.scope: list[str] = []
        self.floor = 0
        self.binders: BinderNames | None = None
        self.spelled: dict[str, str] = {}
        if root.flags & FOREIGN:
            self.spelled = {word: quote(word) for word in _KEYWORDS}
        # While a node on the path is laid out: its depth, and which child is on the path.
        self.depth = self.slot = -1

    def run(self, limit: int) -> bool:
        todo = self.todo
        count = 0
        while todo:
            item = todo.pop()
            if isinstance(item, str):
                self.write(item)
            elif isinstance(item, _Leave):
                self.leave(item)
            elif isinstance(item, _OnPath):
                self.follow(item)
            else:
                assert isinstance(item, Node)
                self.lay_out(item)
            if self.length > limit:
                return False
            count += 1
            if not count & 0xFFFF:
                allow_interrupt()
        return True

    def write(self, text: str) -> None:
        self.out.append(text)
        self.length += len(text)

    def follow(self, item: _OnPath) -> None:
        if item.depth == len(self.position):
            self.start = self.length
            self.todo.append(_Leave(None, -1))
        else:
            self.depth, self.slot = item.depth, self.position[item.depth]
        self.lay_out(item.node)
        self.slot = -1

    def leave(self, item: _Leave) -> None:
        if item.hint is not None:
            if self.scope.pop() and self.binders is not None:
                self.binders.leave(item.hint)
        elif item.floor >= 0:
            self.floor = item.floor
        else:
            self.end = self.length

    def child(self, slot: int, node: Node, parenthesised: bool = False) -> None:
        """Schedule a child. Work is a stack, so children are scheduled right to left."""
        if parenthesised:
            self.todo.append(")")
        self.todo.append(_OnPath(node, self.depth + 1) if slot == self.slot else node)
        if parenthesised:
            self.todo.append("(")

    def lay_out(self, node: Node) -> None:
        todo = self.todo
        if isinstance(node, App):
            self.child(1, node.arg, not node.arg.is_atomic())
            todo.append(" ")
            self.child(0, node.fun, not (isinstance(node.fun, App) or node.fun.is_atomic()))
        elif isinstance(node, Index):
            place = len(self.scope) - node.index
            name = self.scope[place] if place >= self.floor else ""
            self.write(name or "#" + str(node.index))
        elif isinstance(node, Lam):
            self.abstraction(node)
        elif isinstance(node, Const):
            self.write(self.constant(node.name))
            if node.type_args:
                self.write("<" + ", ".join([show(arg) for arg in node.type_args]) + ">")
        elif isinstance(node, Meta):
            self.write(spell_graftable(node.name) if node.graftable else spell_variable(node.name))
        elif isinstance(node, Susp):
            self.hide_binders()
            self.pair("[[", node.term, f", {node.ol}, {node.nl}, ", node.env, "]]")
        elif isinstance(node, Nil):
            self.write("nil")
        elif isinstance(node, Cons):
            self.pair("(", node.term, f", {node.level}) :: ", node.rest, "")
        elif isinstance(node, Merge):
            self.pair("{{", node.inner, f", {node.nl}, {node.ol}, ", node.outer, "}}")
        elif isinstance(node, Arrow):
            self.child(1, node.codomain)
            todo.append(" -> ")
            self.child(0, node.domain, isinstance(node.domain, Arrow))
        elif isinstance(node, TypeCon):
            self.write(self.constant(node.name))
            for slot in range(len(node.args) - 1, -1, -1):
                self.child(slot, node.args[slot], not node.args[slot].is_atomic())
                todo.append(" ")
        elif isinstance(node, TypeVar):
            self.write(spell_variable(node.name))
        else:
            self.hide_binders()
            children = node.children()
            for piece in reversed(node.layout()):
                if isinstance(piece, str):
                    todo.append(piece)
                else:
                    self.child(piece[0], children[piece[0]], piece[1])

    def pair(self, opening: str, left: Node, between: str, right: Node, closing: str) -> None:
        self.write(opening)
        self.todo.append(closing)
        self.child(1, right)
        self.todo.append(between)
        self.child(0, left)

    def hide_binders(self) -> None:
        self.todo.append(_Leave(None, self.floor))
        self.floor = len(self.scope)

    def constant(self, name: str) -> str:
        if name not in self.spelled:
            self.spelled[name] = spell_constant(name)
        return self.spelled[name]

    def is_named(self, lam: Lam) -> bool:
        return lam.name is not None if self.names is None else self.names

    def bind(self, lam: Lam) -> str:
        hint = name = ""
        if self.is_named(lam):
            if self.binders is None:
                self.binders = BinderNames(*names_in(self.root))
            hint = plain_prefix(lam.name or "x")
            name = self.binders.enter(hint)
        self.scope.append(name)
        self.todo.append(_Leave(hint, -1))
        return name

    def abstraction(self, lam: Lam) -> None:
        group = [lam]
        while self.is_named(lam) and isinstance(lam.body, Lam) and self.is_named(lam.body):
            if self.slot == 0:
                if self.depth + 1 == len(self.position):
                    break  # the marked abstraction gets its own backslash
                self.depth += 1
            lam = lam.body
            group.append(lam)
        binders = []
        for member in group:
            text = self.bind(member)
            if member.annotation is not None:
                text += ":" + show(member.annotation)
                text = text if len(group) == 1 else f"({text})"
            binders.append(text)
        self.write("\\" + " ".join(binders) + ". ")
        self.child(0, lam.body)


def describe_result(result: Type | Context) -> str:
    return brief(result) if isinstance(result, Type) else brief_context(result)
