"""Finds a class of node that a calculus's code may build, though it is not among its `forms`.

A proof has a case for each listed class and for no other. So this follows every name in that code.
It may find a class that is never built, which only costs a proof.
"""

from __future__ import annotations

import gc
import inspect
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any

from susptype.calculi.calculus import Calculus
from susptype.calculi.figures import figure_of
from susptype.calculi.registry import SUSP
from susptype.proofs.rules.pieces import SUSPENSIONS, classes_of
from susptype.proofs.rules.sources import codes_in
from susptype.reduce.rule import Rule
from susptype.reduce.rule_file import own_function
from susptype.support.deadlines import finishes_by
from susptype.syntax.forms import Form
from susptype.syntax.node import Node
from susptype.syntax.walk import nodes

#: A term with each kind of environment.
_PROBES = (
    "[[#1, 0, 0, nil]]",
    "[[#1, 0, 1, nil]]",
    "[[#2, 0, 2, nil]]",
    "[[#2, 1, 0, (a, 0) :: nil]]",
    "[[#2, 1, 2, (#1, 2) :: nil]]",
    "[[#3, 2, 1, (#1, 1) :: (a, 0) :: nil]]",
    "[[#1, 1, 0, {{nil, 0, 1, (a, 0) :: nil}}]]",
)


def unlisted_class(calculus: Calculus, rules: Iterable[Rule], seconds: float) -> type | None:
    """Such a class, if there is one."""
    listed = classes_of(calculus.forms)

    def forms(roots: list[Any], more: tuple[type, ...] = ()) -> list[type]:
        reached = _classes_reached(roots, listed)
        return [c for c in reached if c not in listed and (_is_form(c) or c in more)]

    functions = [own_function(rule) for rule in rules]
    functions = [figure[0] if (figure := figure_of(one)) else one for one in functions]
    found = forms([*calculus.abbreviations.values(), calculus.write_index], SUSPENSIONS)
    found += forms([*functions, calculus.canonical])
    translated = forms([calculus.from_suspensions])
    # A translation may go by way of a built-in calculus, as that of ΛCCL goes by way of λσ. So
    # the library's own forms count only if they are seen in a result.
    if translated and all(map(_is_library, translated)):
        seen: list[type] = []
        if finishes_by(time.monotonic() + seconds, lambda: seen.extend(_in_images(calculus))):
            translated = [form for form in seen if form not in listed]
    return next(iter(found + translated), None)


def _in_images(calculus: Calculus) -> Iterator[type]:
    assert calculus.from_suspensions is not None
    for term in map(SUSP.parse, _PROBES):
        with suppress(Exception):  # it need not have an image
            yield from map(type, nodes(calculus.from_suspensions(term)))


def _is_form(class_: type) -> bool:
    """A class with no notation is a sort, and has no nodes of its own."""
    return issubclass(class_, Form) and hasattr(class_, "spellings")


def _is_library(class_: type) -> bool:
    return str(class_.__module__).startswith("susptype.")


def _may_build(module: object) -> bool:
    """Whether a module's code may name a form. In the library, only that of the calculi does."""
    package = str(module).partition(".")[0]
    if package == "susptype":
        return str(module).startswith("susptype.calculi.")
    return package not in sys.stdlib_module_names


def _classes_reached(roots: list[Any], listed: tuple[type, ...]) -> Iterator[type]:
    todo, seen = list(roots), {}
    while todo:
        value = todo.pop()
        if id(value) in seen:
            continue
        seen[id(value)], kind = value, type(value)
        if issubclass(kind, type):
            yield value
            if not issubclass(value, Node) and _may_build(value.__module__):
                todo += [*vars(value).values(), *value.__bases__]
        elif kind is FunctionType:
            todo += [value.__closure__, value.__defaults__, value.__kwdefaults__]
            if _may_build(value.__globals__.get("__name__")):
                todo += _named_by(value, listed)
        elif issubclass(kind, Node):
            todo += map(type, nodes(value))
        elif kind is Calculus:
            todo += value.forms
        elif kind not in (ModuleType, BuiltinFunctionType) and not _is_library(kind):
            todo += gc.get_referents(value)


def _named_by(function: FunctionType, listed: tuple[type, ...]) -> list[Any]:
    """What each name in a function may mean: a global, an import, or an attribute of one."""
    names = sorted({name for code in codes_in(function.__code__) for name in code.co_names})
    spaces = (function.__globals__, sys.modules)
    found = [space[name] for space in spaces for name in names if name in space]
    found += [*listed, *gc.get_referents(*function.__closure__ or ())]
    owners = set()
    for owner in found:  # the list grows, for a name such as `package.module.Form`
        if issubclass(type(owner), type | ModuleType) and id(owner) not in owners:
            owners.add(id(owner))
            found += [inspect.getattr_static(owner, name, None) for name in names]
    return found
