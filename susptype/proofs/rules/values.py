"""What Python's operators, and a few of its functions, do to the values that a rule works with.

These are all the values that there are:

    None, a bool, an int, a str     itself
    a `Formula`                     an int that is not known
    a tuple of values               itself
    a `Piece`                       a node
    an `Opaque`                     a name or an annotation, or in a typing rule a child
    a `Ty`, `Context`, `Entries`    in a typing rule: a type, a context, a list of types
    a class, a union of classes     itself
    a function, a module            itself

A comparison splits the path, so a bool is always known. Whatever is not listed for an operation
raises `Unreadable`.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from types import BuiltinFunctionType, FunctionType, ModuleType, NoneType, UnionType
from typing import Any

from susptype.proofs.rules import formulas as f
from susptype.proofs.rules.formulas import ZERO, Context, Formula, Ty
from susptype.proofs.rules.paths import Path
from susptype.proofs.rules.pieces import Opaque, Piece, Unreadable, fields_of
from susptype.support.limits import MAX_DIGITS, MAX_SCHEMA
from susptype.syntax.node import Node
from susptype.syntax.terms import Const, Index, Lam, Meta, index, monus
from susptype.syntax.types import Type

_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "//": operator.floordiv,
    "%": operator.mod, "<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge,
    ">": operator.gt, "**": operator.pow,
}  # fmt: skip
_LONGEST_FORMULA = 10 * MAX_DIGITS
_LARGEST = 10**MAX_DIGITS


@dataclass(frozen=True)
class Entries:
    """A list of types, which is kept as the context that has just those."""

    context: Context


def is_number(value: object) -> bool:
    return type(value) in (int, bool, Formula)


def is_class(value: object) -> bool:
    """A class with a metaclass does not count, since that can change what `isinstance` says."""
    return type(value) is type


def kind_of(value: object) -> str:
    if type(value) is Opaque:
        is_child = value.field not in ("name", "annotation") or value.owner.form is None
        return "a child, in a typing rule" if is_child else f"a node's {value.field}"
    words = {Piece: "a node", Ty: "a type", Context: "a context", Entries: "a list of types"}
    words[bool] = "True or False"
    plain = "a number" if is_number(value) else f"a value of the class `{type(value).__name__}`"
    return words.get(type(value), plain)


def unreadable(operation: str, *values: object) -> Unreadable:
    return Unreadable(f"{operation} {' and '.join(map(kind_of, values)) or 'nothing'}")


def formula(value: Any) -> Formula:
    """A number as a formula. Python's arithmetic takes True for 1, and so do the constructors."""
    if not is_number(value):
        raise unreadable("arithmetic on", value)
    return value if type(value) is Formula else f.numeral(value)


def _bounded(number: Any) -> Any:
    if len(number.smt) > _LONGEST_FORMULA if type(number) is Formula else abs(number) > _LARGEST:
        raise Unreadable("so large a number")
    return number


class Values:
    """The operations on one path."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def admit(self, value: Any) -> Any:
        """The value that stands for an object of the running program.

        Classes are compared exactly, because a subclass may redefine any operation. A list, a dict
        or any other object that can change is left out.
        """
        kind = type(value)
        if not is_class(kind):
            raise Unreadable(f"a value of the class `{kind.__name__}`, which has a metaclass")
        if kind in (NoneType, bool, str, FunctionType, BuiltinFunctionType, partial, ModuleType):
            return value
        if kind is int:
            return _bounded(value)
        if kind is tuple:
            return tuple(map(self.admit, value))
        if is_class(value) or (kind is UnionType and all(map(is_class, value.__args__))):
            return value
        if kind in self.path.classes and value.size <= MAX_SCHEMA:
            fields = [self.admit(getattr(value, own.name)) for own in fields_of(kind)]
            return self.construct(kind, fields, {})
        raise Unreadable(f"a value of the class `{kind.__name__}`")

    def truth(self, value: Any) -> bool:
        if is_number(value):
            return not self.compare(value, "=", 0)
        if type(value) in (NoneType, str, tuple):
            return bool(value)
        if type(value) is Piece:  # no plain class of nodes has `__bool__` or `__len__`
            return True
        raise unreadable("a test of", value)

    def compare(self, a: Any, sign: str, b: Any) -> bool:
        if not (is_number(a) and is_number(b)):
            raise unreadable("a comparison of", a, b)
        if Formula in (type(a), type(b)):
            return self.path.decide(formula(a), sign, formula(b))
        return bool(_OPERATORS[sign](a, b))

    def equal(self, a: Any, b: Any) -> bool:
        if not all(is_number(v) or is_class(v) or type(v) in _COMPARABLE for v in (a, b)):
            raise unreadable("a comparison of", a, b)
        if is_number(a) and is_number(b):
            return self.compare(a, "=", b)
        if type(a) is not type(b):
            return False
        if type(a) is tuple:
            return len(a) == len(b) and all(map(self.equal, a, b))
        return self._equal_nodes(a, b) if type(a) is Piece else bool(a == b)

    def _equal_nodes(self, a: Piece, b: Piece) -> bool:
        if a is b:
            return True
        form = a.form or b.form
        if form is None:
            raise Unreadable("a comparison of two nodes that may be any")
        if not all(self.path.has_class(piece, lambda c: c is form) for piece in (a, b)):
            return False
        self.path.open(a)
        self.path.open(b)
        # Two abstractions are equal whatever their binders are called.
        names = [own.name for own in fields_of(form) if (form, own.name) != (Lam, "name")]
        return all(self.equal(a[name], b[name]) for name in names)

    def identical(self, a: Any, b: Any) -> bool:
        """Python does not promise when two equal numbers, strings or nodes are one object."""
        if Opaque not in (type(a), type(b)):
            are_bools = type(a) is bool and type(b) is bool
            if a is None or b is None or are_bools or (is_class(a) and is_class(b)):
                return a is b
        raise unreadable("`is` between", a, b)

    def operate(self, a: Any, sign: str, b: Any) -> Any:
        if sign == "|" and all(is_class(v) or type(v) is UnionType for v in (a, b)):
            return a | b
        if sign == "+" and type(a) is Entries and type(b) is Entries:
            return Entries(self.path.script.append(a.context, b.context))
        if sign == "|" or not (is_number(a) and is_number(b)):
            raise unreadable(f"`{sign}` between", a, b)
        # The solver's division rounds down, as Python's does, only for a positive divisor.
        if sign in ("//", "%") and (type(b) is Formula or b <= 0):
            raise Unreadable("a division by anything but a positive constant")
        if sign == "**" and not (type(a) is type(b) is int and 0 <= b <= MAX_DIGITS):
            raise Unreadable("a power, unless it is of two constants and is a whole number")
        if Formula not in (type(a), type(b)):
            return _bounded(_OPERATORS[sign](a, b))
        if sign in ("+", "-"):
            return _bounded((f.plus if sign == "+" else f.minus)(formula(a), formula(b)))
        if type(a) is type(b):
            raise Unreadable("a product of two numbers that are not constant")
        return _bounded(f.scaled(formula(a), sign, formula(b)))

    def is_instance(self, value: Any, classes: Any) -> bool:
        wanted = tuple(self._classes(classes))
        if value is None:
            return isinstance(None, wanted)
        if is_number(value) and int in wanted:  # whether it is also a bool is not always known
            return True
        if type(value) is not Piece:
            raise unreadable("a test of the class of", value)
        return self.path.has_class(value, lambda own: issubclass(own, wanted))

    def _classes(self, classes: Any) -> list[type]:
        if type(classes) is tuple:
            return [one for part in classes for one in self._classes(part)]
        if is_class(classes) or type(classes) is UnionType:
            return [classes] if is_class(classes) else list(classes.__args__)
        raise unreadable("a test for instances of", classes)

    def construct(self, form: type, args: list[Any], named: dict[str, Any]) -> Piece:
        if form not in self.path.classes:
            is_node = issubclass(form, Node)
            raise Unreadable(f"`{form.__name__}`" + (", which is no form here" if is_node else ""))
        if form in (Const, Meta):
            raise Unreadable("a new constant or meta variable, whose type depends on the signature")
        fields = fields_of(form)
        given = ({"name": None, "annotation": None} if form is Lam else {}) | named
        later = [own.name for own in fields[len(args) :]]
        if len(args) > len(fields) or not set(named) <= set(later) <= set(given):
            raise Unreadable(f"a call of `{form.__name__}` with the wrong arguments")
        values = [*args, *(given[name] for name in later)]
        for place, (value, own) in enumerate(zip(values, fields, strict=True)):
            if own.sort is int and is_number(value):
                values[place] = formula(value)
            elif not self._fits(value, own.name, own.sort):
                raise unreadable(f"a `{form.__name__}` whose `{own.name}` is", value)
        return self.path.build(form, values)

    def _fits(self, value: Any, name: str, sort: type) -> bool:
        if sort in (str, Type):
            is_moved = type(value) is Opaque and value.owner.form is Lam and value.field == name
            return value is None or is_moved or type(value) is sort is str
        if type(value) is not Piece:
            return False
        return all(issubclass(c, sort) for c in value.classes) or self.is_instance(value, sort)

    def primitive(self, function: object, args: list[Any]) -> Any:
        """The result of one of the `PRIMITIVES`."""
        count, are_numbers = len(args), all(map(is_number, args))
        if function is isinstance and count == 2:
            return self.is_instance(*args)
        if function is type and count == 1 and type(args[0]) is Piece:
            return self.path.open(args[0])
        if function is bool and count == 1:
            return self.truth(args[0])
        if function is index and count == 1:
            return self.construct(Index, args, {})
        if function is int and count == 1 and are_numbers:
            return self.operate(args[0], "+", 0)
        if function is abs and count == 1 and are_numbers:
            return self.primitive(max, [args[0], self.operate(0, "-", args[0])])
        name = str(getattr(function, "__name__", ""))
        if are_numbers and (
            count == 2 if function is monus else function in (min, max) and count > 1
        ):
            return _bounded(reduce(partial(f.call, name), map(formula, args)))
        raise unreadable(f"a call of `{name}` on", *args)

    def entries(self, types: Any) -> Entries:
        """A list or a tuple of types."""
        if type(types) is Entries:
            return types
        if type(types) is not tuple or not all(type(one) is Ty for one in types):
            raise Unreadable("a list of anything but types")
        context = self.path.script.types("", ZERO)
        for one in reversed(types):
            context = self.path.script.push(one, context)
        return Entries(context)


#: The functions that are known by what they do. Each is recognised as an object, and not by name.
PRIMITIVES = (isinstance, type, bool, int, abs, min, max, monus, index)
_COMPARABLE = (NoneType, str, tuple, Piece)
