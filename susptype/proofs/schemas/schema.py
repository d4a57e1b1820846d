"""A schema whose variables have been checked, and the rule that it states."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from susptype.proofs.schemas.parts import Part, Shape, Sort
from susptype.proofs.schemas.reading import Written, read_schema
from susptype.reduce.kinds import Kind
from susptype.reduce.rule import Rule
from susptype.support.errors import CheckFailed
from susptype.support.source import Source
from susptype.syntax.node import Node
from susptype.syntax.terms import App, Cons, Const, Index, Lam, Merge, Meta, Nil, Susp, monus
from susptype.syntax.walk import preorder

NODES: dict[Shape, type] = {
    Shape.INDEX: Index, Shape.APP: App, Shape.LAM: Lam, Shape.SUSP: Susp, Shape.NIL: Nil,
    Shape.CONS: Cons, Shape.MERGE: Merge,
}  # fmt: skip
_FUNCTIONS: dict[Shape, Callable[..., Any]] = {
    **NODES,
    Shape.PLUS: operator.add,
    Shape.MINUS: operator.sub,
    Shape.MONUS: monus,
    Shape.MIN: min,
    Shape.MAX: max,
    Shape.LEN: lambda env: env.length,
    Shape.LEV: lambda env: env.level,
    Shape.CONSTANT: lambda term: isinstance(term, Const),
    Shape.LOGICAL: lambda term: isinstance(term, Meta) and not term.graftable,
}
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, "=": operator.eq, "!=": operator.ne, ">=": operator.ge,
    ">": operator.gt,
}  # fmt: skip


class Schema:
    """`left --> right`, if all of `conditions` hold. Calling it on a node gives the reduct or None.

    Building one raises `CheckFailed`, at the variable that is to blame.
    """

    def __init__(self, written: Written) -> None:
        self.name, self.left, self.right, self.conditions, self.location, self._text, _ = written
        #: Whether the sides are terms or environments, and what each variable is.
        self.sort = self.left.shape.sort or self.right.shape.sort or Sort.TERM
        self.sorts: dict[str, Sort] = {}
        self._assign_sorts(self.left, self.sort, binds=True)
        self._assign_sorts(self.right, self.sort, binds=False)
        for condition in self.conditions:
            self._assign_sorts(condition, Sort.CONDITION, binds=False)
        #: The numbers of the left side, in an order in which they tell each variable's value.
        self._numbers = self._solving_order()
        self._binders = _outer_binders(self.right)

    @property
    def kept_binders(self) -> list[tuple[Part, Part]]:
        """Binders of the left side, with those of the right that take their annotations."""
        return list(zip(_outer_binders(self.left), self._binders, strict=False))

    def _assign_sorts(self, root: Part, sort: Sort, binds: bool) -> None:
        def operands(item: tuple[Part, Sort]) -> list[tuple[Part, Sort]]:
            return list(zip(item[0].parts, item[0].shape.operands, strict=True))

        matched = {id(part) for part in _pattern(root)} if binds else set()
        seen: set[str] = set()
        for part, wanted in preorder((root, sort), operands):
            name, own = part.text, part.shape.sort
            if own is None and not binds and name not in self.sorts:
                raise CheckFailed(f"`{name}` does not occur on the left side", part.location)
            if (own or self.sorts.setdefault(name, wanted)) is not wanted:
                found = f"is {own.value}" if own else f"is {self.sorts[name].value} elsewhere"
                message = f"`{part}` {found}, but stands here for {wanted.value}"
                raise CheckFailed(message, part.location)
            if own is None and id(part) in matched and wanted is not Sort.NUMBER:
                if name in seen:
                    message = f"`{name}` occurs twice on the left side, and only a number may"
                    raise CheckFailed(message, part.location)
                seen.add(name)

    def _solving_order(self) -> list[tuple[Part, str | None]]:
        pattern = _pattern(self.left)
        waiting = [part for part in pattern if self._is_number(part)]
        known = {p.text for p in pattern if p.shape is Shape.VARIABLE and not self._is_number(p)}
        order: list[tuple[Part, str | None]] = []
        while waiting:
            for place, number in enumerate(waiting):
                unknown = [part.text for part in number.variables() if part.text not in known]
                if not unknown or (len(set(unknown)) == 1 and _is_linear(number, unknown)):
                    order.append((waiting.pop(place), unknown[0] if unknown else None))
                    known.update(unknown)
                    break
            else:
                free = next(part for part in waiting[0].variables() if part.text not in known)
                note = "some number on the left must only add or subtract it, and known ones"
                message = f"a redex does not tell what `{free.text}` is"
                raise CheckFailed(message, free.location, [note])
        return order

    def _is_number(self, part: Part) -> bool:
        return (part.shape.sort or self.sorts[part.text]) is Sort.NUMBER

    def match(self, node: Node) -> dict[str, Any] | None:
        """The values of the variables, if `node` is a redex."""
        values: dict[str, Any] = {}
        numbers: dict[int, int] = {}
        todo: list[tuple[Part, Any]] = [(self.left, node)]
        for part, value in todo:
            if isinstance(value, int):
                numbers[id(part)] = value
            elif part.shape is Shape.VARIABLE:
                values[part.text] = value
            elif isinstance(value, Node) and type(value) is NODES[part.shape]:
                todo += zip(part.parts, value.parts(), strict=False)
            else:
                return None
        for part, unknown in self._numbers:
            if unknown is not None:
                at_zero, at_one = (evaluate(part, values | {unknown: n}) for n in (0, 1))
                values[unknown] = max(0, (numbers[id(part)] - at_zero) // (at_one - at_zero))
            if evaluate(part, values) != numbers[id(part)]:
                return None
        return values if all(evaluate(part, values) for part in self.conditions) else None

    def __call__(self, node: Node) -> Node | None:
        is_term = not hasattr(node, "level")
        if is_term != (self.sort is Sort.TERM) or (values := self.match(node)) is None:
            return None
        # The outer binders of both sides belong to the same arrows of their one type, so those
        # on the right may keep the names and annotations that they had on the left.
        kept = dict(zip(map(id, self._binders), _outer_abstractions(node, self.left), strict=False))

        def build(part: Part, operands: list[Any]) -> Any:
            old = kept.get(id(part))
            return (
                Lam(operands[0], old.name, old.annotation)
                if old
                else _value(part, operands, values)
            )

        reduct: Node = self.right.fold(build)
        return reduct

    @property
    def numerals(self) -> set[int]:
        parts = (part for root in (self.left, self.right, *self.conditions) for part in root.walk())
        return {int(part.text) for part in parts if part.shape is Shape.NUMERAL}

    def as_rule(self) -> Rule:
        left, parts = (
            self.left,
            [*self.left.walk(), *(p for c in self.conditions for p in c.walk())],
        )
        height = left.fold(lambda _, below: max([-1, *below]) + 1)
        # A step far below can lower an environment's level, so a test of it has no fixed reach.
        reach = None if any(part.shape is Shape.LEV for part in parts) else height
        is_eta = left.shape is Shape.LAM and left.parts[0].shape is Shape.APP and not self._binders
        kind = Kind.ETA if is_eta else None
        return Rule(self.name, self, kind=kind, head=NODES.get(left.shape), reach=reach)

    @property
    def statement(self) -> str:
        return str(self)

    def __str__(self) -> str:
        conditions = f" if {', '.join(map(str, self.conditions))}" if self.conditions else ""
        return f"{self.left} --> {self.right}{conditions}"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._text, self.location)


def _restore(text: str, location: Any) -> Schema:
    return Schema(read_schema(Source(text))._replace(location=location))


def _pattern(left: Part) -> list[Part]:
    """The parts that matching pairs with those of a redex. It does not look inside a number."""
    return list(preorder(left, lambda part: () if part.shape.sort is Sort.NUMBER else part.parts))


def _is_linear(number: Part, uses: list[str]) -> bool:
    """Whether a number only adds or subtracts the `uses` of a variable, which do not cancel."""

    def signed(item: tuple[Part, int]) -> list[tuple[Part, int]]:
        part, sign = item
        last = {Shape.PLUS: sign, Shape.MINUS: -sign}.get(part.shape)
        return [] if last is None else [(part.parts[0], sign), (part.parts[1], last)]

    signs = [sign for part, sign in preorder((number, 1), signed) if part.text == uses[0]]
    return len(signs) == len(uses) and sum(signs) != 0


def _outer_binders(side: Part) -> list[Part]:
    inside = preorder(side, lambda p: p.parts[:1] if p.shape in (Shape.LAM, Shape.SUSP) else ())
    return [part for part in inside if part.shape is Shape.LAM]


def _outer_abstractions(node: Node, left: Part) -> list[Lam]:
    found = []
    while left.shape in (Shape.LAM, Shape.SUSP):
        found += [node] if isinstance(node, Lam) else []
        node, left = node.children()[0], left.parts[0]
    return found


def _value(part: Part, operands: list[Any], values: dict[str, Any]) -> Any:
    match part.shape:
        case Shape.VARIABLE:
            return values[part.text]
        case Shape.NUMERAL:
            return int(part.text)
        case Shape.COMPARISON:
            return _COMPARISONS[part.text](*operands)
    return _FUNCTIONS[part.shape](*operands)


def evaluate(root: Part, values: dict[str, Any]) -> Any:
    """The node, number or truth value that a part comes to. Raises `IllFormed`."""
    if not root.parts:
        return _value(root, [], values)
    return root.fold(lambda part, operands: _value(part, operands, values))
