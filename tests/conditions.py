"""Finds the conditions in Python source, and makes a mutant that changes each of them."""

import ast
from typing import NamedTuple


class Mutant(NamedTuple):
    function: str
    node: ast.AST
    replacement: ast.AST
    #: Whether the change can only make the function say yes more often.
    weakens: bool

    @property
    def name(self):
        return f"{self.function}: {ast.unparse(self.node)} => {ast.unparse(self.replacement)}"

    def compile(self, tree, path):
        """The code of the module `tree`, with this change. The tree itself ends as it began."""
        parent, field = self.node.place
        old = getattr(parent, field)
        new = ast.fix_missing_locations(ast.copy_location(self.replacement, self.node))
        if isinstance(old, list):
            new = [new if item is self.node else item for item in old]
        setattr(parent, field, new)
        try:
            return compile(tree, path, "exec")
        finally:
            setattr(parent, field, old)


def mutants(tree, chosen, judges):
    """The mutants of each function in `tree` whose name passes the test `chosen`.

    `judges` names the functions that compare a premise with what is wanted of it, and for each
    the fields that its other arguments are compared with.
    """
    for parent in ast.walk(tree):
        for field, value in ast.iter_fields(parent):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, (ast.expr, ast.stmt)):
                    child.place = parent, field
    return [
        Mutant(function.name, *change)
        for function in ast.walk(tree)
        if isinstance(function, ast.FunctionDef) and chosen(function.name)
        for node in ast.walk(function)
        for change in _changes(node, function, judges)
    ]


def _changes(node, function, judges):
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
        case ast.Assign(value=test) | ast.ListComp(test) | ast.GeneratorExp(test):
            if isinstance(test, (ast.BoolOp, ast.Compare)):
                yield from _forced(test, lenient=None)
        case ast.For(iter=items) | ast.comprehension(iter=items):
            for part in ("1:", ":-1"):
                yield items, _expression(f"[*{ast.unparse(items)}][{part}]"), False
            for test in getattr(node, "ifs", []):
                yield from _forced(test, lenient=None)
        case ast.Expr(ast.Call()):
            yield node, ast.Pass(), False
        case ast.Call(ast.Name(name), [premise, *wanted]) if name in judges:
            # A premise that is compared with its own field is not constrained in that field.
            for argument, field in zip(wanted, judges[name], strict=True):
                own = f"{ast.unparse(premise)}.{field}"
                if ast.unparse(argument) != own:
                    yield argument, _expression(own), True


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
