"""Finds the conditions in Python source, and makes a mutant that changes each of them."""

import ast
import sys
import warnings
from collections import Counter
from contextlib import contextmanager
from copy import copy
from functools import cache
from itertools import islice, pairwise
from pathlib import Path
from types import CodeType
from typing import NamedTuple
from unittest.mock import patch

import susptype as st

#: What the mutants of a loop call. They are lazy, since a loop may be over an endless iterator.
_SKIPS = {
    "but_first": lambda items: islice(items, 1, None),
    "but_last": lambda items: (item for item, _ in pairwise(items)),
}
_BOUNDS = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}


class Idioms(NamedTuple):
    """The conditions of some files that Python's syntax does not show."""

    #: The functions that compare a premise with what is wanted of it, and for each the fields
    #: that its other arguments are compared with.
    judges: dict = {}  # noqa: RUF012
    #: The functions that raise an exception unless their first argument is true.
    demands: tuple = ()
    #: The functions whose call might be forgotten, each with the argument that would be left.
    wrappers: dict = {}  # noqa: RUF012
    #: Expressions, each with another that might be written in its place.
    slips: dict = {}  # noqa: RUF012


class Mutant(NamedTuple):
    #: The class that the function is a method of, or "".
    owner: str
    function: ast.FunctionDef
    node: ast.AST
    replacement: ast.AST
    #: Whether the change can only make the function say yes more often.
    weakens: bool

    @property
    def name(self):
        return f"{self.function.name}: {ast.unparse(self.node)} => {ast.unparse(self.replacement)}"

    @property
    def lines(self):
        """The lines of the statement that is changed. What runs none of them cannot notice."""
        statement = self.node
        while not isinstance(statement, ast.stmt):
            statement = statement.place[0]
        return range(statement.lineno, statement.end_lineno + 1)

    @contextmanager
    def applied(self, module):
        """Within this context, the function of `module`, which runs from source, is changed."""
        member = vars(getattr(module, self.owner) if self.owner else module)[self.function.name]
        function = member.fget if isinstance(member, property) else member
        original = function.__code__
        function.__code__ = self._code(original.co_filename)
        try:
            with patch.dict(vars(module), _SKIPS):
                yield
        finally:
            function.__code__ = original

    def _code(self, path):
        """The code of the changed function. The tree itself ends as it began."""
        parent, field = self.node.place
        old = getattr(parent, field)
        new = ast.parse(ast.unparse(self.replacement)).body[0]
        new = new if isinstance(self.node, ast.stmt) else new.value
        if isinstance(old, list):
            new = [new if item is self.node else item for item in old]
        setattr(parent, field, new)
        try:
            with warnings.catch_warnings(action="ignore", category=SyntaxWarning):
                module = compile(ast.Module([self.function], []), path, "exec")
        finally:
            setattr(parent, field, old)
        return [constant for constant in module.co_consts if isinstance(constant, CodeType)][-1]


@cache
def source(name):
    """The path and the tree of a module's source, which lies beside it in the compiled build."""
    path = Path(st.__file__).parent.parent.joinpath(*name.split(".")).with_suffix(".py")
    tree = ast.parse(path.read_text(encoding="utf-8"))
    for parent in ast.walk(tree):
        for field, value in ast.iter_fields(parent):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    child.place = parent, field
    return path, tree


def mutants(name, idioms, chosen=lambda function: True):
    """The mutants of each function of the module `name` whose own name passes the test `chosen`."""
    tree, found = source(name)[1], {}
    for scope in (tree, *(node for node in tree.body if isinstance(node, ast.ClassDef))):
        for function in scope.body:
            if isinstance(function, ast.FunctionDef) and chosen(function.name):
                for change in _changes(function, idioms):
                    # Where two operators make one change, the first knows best if it weakens.
                    mutant = Mutant(getattr(scope, "name", ""), function, *change)
                    found.setdefault((mutant.node, ast.dump(mutant.replacement)), mutant)
    return list(found.values())


def check_survivors(survivors, harmless, table, is_sample=False):
    """Only mutants that are listed as `harmless` may survive, and all of those must."""
    survived, listed = Counter(mutant.name for mutant in survivors), Counter(harmless)
    new = list(survived - listed)
    assert not new, f"each of these needs a case in {table}:\n" + "\n".join(new)
    if not is_sample:
        assert list(listed - survived) == [], "these no longer belong in HARMLESS"


class Endless(BaseException):
    """Some code has run more lines than it was allowed."""


class Meter:
    """A context that counts the lines that are run in some files, and stops them at `limit`."""

    def __init__(self, files, limit=float("inf")):
        self._files, self._limit = files, limit
        self.steps = 0
        #: The file and the number of each line that has been run.
        self.lines = set()

    def __enter__(self):
        self._outer = sys.gettrace()
        sys.settrace(self._call)
        return self

    def __exit__(self, *_):
        sys.settrace(self._outer)

    def _call(self, frame, event, argument):
        return self._line if frame.f_code.co_filename in self._files else None

    def _line(self, frame, event, argument):
        # The other events also come while a generator is discarded. An exception would be lost
        # there, and would still turn the meter off.
        if event == "line":
            self.steps += 1
            if self.steps > self._limit:
                raise Endless
            self.lines.add((frame.f_code.co_filename, frame.f_lineno))
        return self._line


def _changes(function, idioms):
    for statement in function.body:
        for node in _walk(statement):
            yield from _of_conditions(node, function)
            yield from _of_idioms(node, idioms)
            yield from _of_omissions(node)


def _walk(node):
    """`node` and then what is inside it, but for annotations, which are never run."""
    yield node
    for child in ast.iter_child_nodes(node):
        if child is not getattr(node, "annotation", None):
            yield from _walk(child)


def _of_conditions(node, function):
    match node:
        case ast.Return(value) if ast.unparse(function.returns) == "bool":
            yield from _forced(value, lenient=True)
        case ast.If(test, [ast.Raise() | ast.Return(ast.Constant(False))]):
            yield from _forced(test, lenient=False)
        case ast.If(test, [ast.Continue() | ast.Return(ast.Constant(True))]):
            yield from _forced(test, lenient=True)
        case ast.If(test) | ast.IfExp(test) | ast.While(test):
            yield from _forced(test, lenient=None)
        case ast.match_case(guard=test) if test is not None:
            yield from _forced(test, lenient=None)
        case ast.comprehension(ifs=tests):
            for test in tests:
                yield from _forced(test, lenient=None)
        case ast.BoolOp() | ast.Compare() if not _is_part_of_a_condition(node):
            yield from _forced(node, lenient=None)
    if isinstance(node, ast.Compare):
        for number, op in enumerate(node.ops):
            if type(op) in _BOUNDS:
                ops = [*node.ops[:number], _BOUNDS[type(op)](), *node.ops[number + 1 :]]
                yield node, ast.Compare(node.left, ops, node.comparators), False


def _is_part_of_a_condition(node):
    parent = node.place[0]
    if isinstance(parent, ast.UnaryOp):
        return _is_part_of_a_condition(parent)
    return isinstance(parent, ast.BoolOp)


def _of_idioms(node, idioms):
    match node:
        case ast.Expr(ast.Call(ast.Name(name), [test, *_])) if name in idioms.demands:
            yield from _forced(test, lenient=True)
        case ast.Expr(ast.Call() | ast.Yield() | ast.YieldFrom()):
            yield node, ast.Pass(), False
        case ast.Call(ast.Name(name), [premise, *wanted]) if name in idioms.judges:
            # A premise that is compared with its own field is not constrained in that field.
            for argument, field in zip(wanted, idioms.judges[name], strict=True):
                own = f"{ast.unparse(premise)}.{field}"
                if ast.unparse(argument) != own:
                    yield argument, _expression(own), True
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name), args) if name in idioms.wrappers:
            yield node, args[idioms.wrappers[name]], False
        case ast.Name(ctx=ast.Load()) | ast.Attribute(ctx=ast.Load()):
            if other := idioms.slips.get(ast.unparse(node)):
                yield node, _expression(other), False


def _of_omissions(node):
    """Leave out an end of a loop, an update, an operand, an item, or the bounds of a slice."""
    match node:
        case ast.For(iter=items) | ast.comprehension(iter=items):
            for skip in _SKIPS:
                yield items, ast.Call(ast.Name(skip), [items], []), False
        case ast.AugAssign() | ast.Assign([ast.Subscript() | ast.Attribute()]):
            yield node, ast.Pass(), False
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.BitOr() | ast.BitAnd() as op, right):
            yield node, left, False
            if not isinstance(op, ast.Sub) and not isinstance(right, ast.Constant):
                yield node, right, False
        case ast.Tuple(items) | ast.List(items) | ast.Set(items) if _is_a_collection(node):
            for dropped in items:
                fewer = copy(node)
                fewer.elts = [item for item in items if item is not dropped]
                yield node, fewer, False
        case ast.Subscript(whole, ast.Slice(), ast.Load()):
            yield node, whole, False


def _is_a_collection(node):
    """Whether a display gathers like items, and is not a pair or the target of an assignment."""
    if isinstance(getattr(node, "ctx", None), ast.Store) or len(node.elts) < 2:
        return False
    parent, field = node.place
    is_searched = field == "comparators" and isinstance(parent.ops[0], ast.In | ast.NotIn)
    is_joined = any(isinstance(item, ast.Starred) for item in node.elts)
    return is_searched or is_joined or field == "iter" or not isinstance(node, ast.Tuple)


def _forced(test, lenient):
    """Set a condition, and each part of it, to True and to False.

    `lenient` is the value that lets more through, or None if the condition only picks a branch.
    """
    if isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not):
        yield from _forced(test.operand, None if lenient is None else not lenient)
        return
    for value in (True, False):
        if not (isinstance(test, ast.Constant) and test.value is value):
            yield test, ast.Constant(value), value is lenient
    if isinstance(test, ast.BoolOp):
        for operand in test.values:
            # A false conjunct, or a true disjunct, repeats the change to the whole.
            decisive = isinstance(test.op, ast.Or)
            for node, replacement, weakens in _forced(operand, lenient):
                if not (node is operand and getattr(replacement, "value", None) is decisive):
                    yield node, replacement, weakens
    elif isinstance(test, ast.Compare) and len(test.ops) > 1:
        operands = [test.left, *test.comparators]
        links = [ast.Compare(operands[i], [op], [operands[i + 1]]) for i, op in enumerate(test.ops)]
        for dropped in links:
            kept = " and ".join(ast.unparse(link) for link in links if link is not dropped)
            yield test, _expression(kept), lenient is True


def _expression(text):
    return ast.parse(text, mode="eval").body
