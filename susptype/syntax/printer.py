"""The printer. What it prints shows no capture, and reads back as an equal expression."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Final

from mypy_extensions import mypyc_attr

from susptype.support.collector import PausedCollector
from susptype.support.errors import Limit, exceeded
from susptype.support.hooks import allow_interrupt
from susptype.support.limits import MAX_LENGTH
from susptype.syntax.context import Context
from susptype.syntax.literals import family_of, spell_literal
from susptype.syntax.names import (
    BinderNames,
    plain_prefix,
    quote,
    spell_constant,
    spell_graftable,
    spell_variable,
)
from susptype.syntax.node import FOREIGN, Node
from susptype.syntax.operators import Fixity
from susptype.syntax.terms import App, Cons, Const, Index, Lam, Merge, Meta, Nil, Susp
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import nodes

#: Words that a term of another calculus quotes, beside those of its own forms.
_KEYWORDS: Final = ("id", "lift", "o")


@mypyc_attr(allow_interpreted_subclasses=True)
class Spelling:
    """How the printer's pieces are written. This one is plain text."""

    def __init__(
        self,
        keywords: Iterable[str] | None = None,
        operators: Mapping[str, Fixity] | None = None,
        is_infix: bool = True,
    ) -> None:
        own = [*operators, "fun", "let"] if operators else []
        #: The words of the calculus in use, and the operators. No name may be taken for one.
        self.keywords: Final = frozenset([*(keywords or ()), *own])
        #: Those that print between their operands. `fun` and `let` would read as binders there.
        self.operators: Final[Mapping[str, Fixity]] = {
            name: fixity
            for name, fixity in (operators or {}).items()
            if is_infix and name not in ("fun", "let")
        }
        #: Whether that is another calculus than ours. It has no literals, and `1` is an index.
        self.is_foreign: Final = keywords is not None

    def name(self, text: str) -> str:
        """A constant or a variable, as the notation spells it."""
        return text

    def mark(self, text: str) -> str:
        """Punctuation, with a `%d` for each number that goes in it."""
        return text

    def form(self, node: Any) -> list[str | tuple[int, bool]]:
        """The layout of a node of another calculus."""
        layout: list[str | tuple[int, bool]] = node.layout()
        return layout


_PLAIN: Final = Spelling()


def pieces(
    node: Node, position: Sequence[int] | None, names: bool | None, spelling: Spelling = _PLAIN
) -> tuple[list[str], int, int]:
    """What `show_marked` prints, in pieces; and the numbers of those that begin and end the mark.

    Each spelling gives as many pieces. The caller has seen to it that the text is not too long.
    """
    printer = _Printer(node, names, position, spelling)
    printer.run(MAX_LENGTH * 100)
    return printer.out, printer.start, printer.end


def is_atomic(node: Node) -> bool:
    """Whether a node prints as an argument without parentheses."""
    if isinstance(node, (App, Lam, Arrow)):
        return False
    if isinstance(node, TypeCon):
        return not node.args
    if isinstance(node, (Index, Const, Meta, Susp)) or not hasattr(node, "is_atomic"):
        return True
    form: Any = node
    return bool(form.is_atomic())


def _keywords(root: Node) -> set[str]:
    if not root.flags & FOREIGN:
        return set()
    return set(_KEYWORDS).union(*[getattr(node, "keywords", ()) for node in nodes(root, FOREIGN)])


def show(node: Node) -> str:
    return show_marked(node, None)[0]


def show_marked(
    node: Node,
    position: Sequence[int] | None,
    names: bool | None = None,
    max_length: int = MAX_LENGTH,
    spelling: Spelling = _PLAIN,
) -> tuple[str, int, int]:
    """Print `node`, and give the offsets between which the subexpression at `position` stands."""
    if node.size <= 2 * max_length:
        printer = _Printer(node, names, position, spelling)
        with PausedCollector():
            whole = printer.run(max_length)
        if whole:
            out = printer.out
            start = sum([len(piece) for piece in out[: printer.start]])
            return "".join(out), start, start + len("".join(out[printer.start : printer.end]))
    raise exceeded(
        Limit.LENGTH, f"printing this would take more than the limit of {max_length:,} characters"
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
    free = _keywords(root)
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
    def __init__(
        self,
        root: Node,
        names: bool | None,
        position: Sequence[int] | None,
        spelling: Spelling = _PLAIN,
    ) -> None:
        self.spelling = spelling
        self.has_operators = len(spelling.operators) > 0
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
        self.symbols: dict[str, str] = {}
        if root.flags & FOREIGN or spelling.keywords:
            words = _keywords(root) | spelling.keywords
            self.spelled = {word: spelling.name(quote(word)) for word in words}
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
            self.start = len(self.out)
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
            self.end = len(self.out)

    def child(self, slot: int, node: Node, parenthesised: bool = False) -> None:
        """Schedule a child. Work is a stack, so children are scheduled right to left."""
        if parenthesised:
            self.todo.append(")")
        self.todo.append(_OnPath(node, self.depth + 1) if slot == self.slot else node)
        if parenthesised:
            self.todo.append("(")

    def lay_out(self, node: Node) -> None:
        todo, spelling = self.todo, self.spelling
        if isinstance(node, App):
            if self.has_operators and self.operation(node):
                return
            self.child(1, node.arg, not is_atomic(node.arg))
            todo.append(spelling.mark(" "))
            is_plain = isinstance(node.fun, App) and not (
                self.has_operators and self.fixity(node.fun)
            )
            self.child(0, node.fun, not (is_plain or is_atomic(node.fun)))
        elif isinstance(node, Index):
            place = len(self.scope) - node.index
            name = self.scope[place] if place >= self.floor else ""
            self.write(spelling.name(name) if name else spelling.mark("#") + str(node.index))
        elif isinstance(node, Lam):
            self.abstraction(node)
        elif isinstance(node, Const):
            self.write(self.constant(node.name) if node.type_args else self.symbol(node.name))
            if node.type_args:
                types = spelling.mark(", ").join([self.written(arg) for arg in node.type_args])
                self.write(spelling.mark("<") + types + spelling.mark(">"))
        elif isinstance(node, Meta):
            text = spell_graftable(node.name) if node.graftable else spell_variable(node.name)
            self.write(spelling.name(text))
        elif isinstance(node, Susp):
            self.hide_binders()
            self.pair(
                "[[", node.term, spelling.mark(", %d, %d, ") % (node.ol, node.nl), node.env, "]]"
            )
        elif isinstance(node, Nil):
            self.write(spelling.name("nil"))
        elif isinstance(node, Cons):
            self.pair("(", node.term, spelling.mark(", %d) :: ") % node.level, node.rest, "")
        elif isinstance(node, Merge):
            self.pair(
                "{{", node.inner, spelling.mark(", %d, %d, ") % (node.nl, node.ol), node.outer, "}}"
            )
        elif isinstance(node, Arrow):
            self.child(1, node.codomain)
            todo.append(spelling.mark(" -> "))
            self.child(0, node.domain, isinstance(node.domain, Arrow))
        elif isinstance(node, TypeCon):
            self.write(self.constant(node.name))
            for slot in range(len(node.args) - 1, -1, -1):
                self.child(slot, node.args[slot], not is_atomic(node.args[slot]))
                todo.append(spelling.mark(" "))
        elif isinstance(node, TypeVar):
            self.write(spelling.name(spell_variable(node.name)))
        elif hasattr(node, "layout"):
            self.hide_binders()
            children = node.children()
            for piece in reversed(spelling.form(node)):
                if isinstance(piece, str):
                    todo.append(piece)
                else:
                    child = children[piece[0]]
                    self.child(piece[0], child, piece[1] and not is_atomic(child))
        else:
            raise TypeError(f"a {type(node).__name__} has no notation")

    def fixity(self, node: Node) -> Fixity | None:
        """That of the operator, if `node` is one with two operands."""
        head = node.fun.fun if isinstance(node, App) and isinstance(node.fun, App) else None
        is_plain = isinstance(head, Const) and not head.type_args
        return (
            self.spelling.operators.get(head.name) if is_plain and isinstance(head, Const) else None
        )

    def operation(self, node: App) -> bool:
        """Schedule `node` in infix form; but not if a mark needs the operator apart from it."""
        fixity, partial = self.fixity(node), node.fun
        if fixity is None or not isinstance(partial, App) or not isinstance(partial.fun, Const):
            return False
        if self.slot == 0 and self.position[self.depth + 1 : self.depth + 2] != [1]:
            return False
        self.child(1, node.arg, self.is_looser(node.arg, fixity, "r"))
        space = self.spelling.mark(" ")
        self.todo.append(space + self.spelling.name(partial.fun.name) + space)
        self.depth += 1
        self.child(0, partial.arg, self.is_looser(partial.arg, fixity, "l"))
        return True

    def is_looser(self, operand: Node, fixity: Fixity, side: str) -> bool:
        own = self.fixity(operand)
        return isinstance(operand, Lam) or (own is not None and not fixity.takes(own, side))

    def pair(self, opening: str, left: Node, between: str, right: Node, closing: str) -> None:
        self.write(self.spelling.mark(opening))
        self.todo.append(self.spelling.mark(closing))
        self.child(1, right)
        self.todo.append(between)
        self.child(0, left)

    def written(self, type_: Type) -> str:
        """A type that is written inside a term. It holds no term, so this recursion ends."""
        text = show(type_)
        return (
            text
            if self.spelling is _PLAIN
            else "".join(pieces(type_, None, None, self.spelling)[0])
        )

    def hide_binders(self) -> None:
        self.todo.append(_Leave(None, self.floor))
        self.floor = len(self.scope)

    def constant(self, name: str) -> str:
        if name not in self.spelled:
            self.spelled[name] = self.spelling.name(spell_constant(name))
        return self.spelled[name]

    def symbol(self, name: str) -> str:
        """A constant of a term, which may be a literal."""
        text = self.symbols.get(name)
        if text is None:
            is_foreign = self.spelling.is_foreign or bool(self.root.flags & FOREIGN)
            is_bare = family_of(name) is not None and not is_foreign
            text = self.spelling.name(spell_literal(name)) if is_bare else self.constant(name)
            self.symbols[name] = text
        return text

    def is_named(self, lam: Lam) -> bool:
        return lam.name is not None if self.names is None else self.names

    def bind(self, lam: Lam) -> str:
        hint = name = ""
        if self.is_named(lam):
            if self.binders is None:
                free, hints = names_in(self.root)
                self.binders = BinderNames(free | self.spelling.keywords, hints)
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
            name = self.bind(member)
            text = self.spelling.name(name) if name else ""
            if member.annotation is not None:
                text += self.spelling.mark(":") + self.written(member.annotation)
                text = text if len(group) == 1 else f"({text})"
            binders.append(text)
        spelling = self.spelling
        self.write(spelling.mark("\\") + spelling.mark(" ").join(binders) + spelling.mark(". "))
        self.child(0, lam.body)


def describe_result(result: Type | Context) -> str:
    return brief(result) if isinstance(result, Type) else brief_context(result)
