"""Writes `docs/reference.md` from the public names' docstrings: `python building/reference.py`."""

import ast
import re
from functools import cache
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGES = ["susptype", "susptype.hoas", "susptype.unify", "susptype.calculi"]
INTRODUCTION = """# API reference

This page lists every public name. `building/reference.py` writes it from the docstrings, so change
those and not this. [The Python API](python.md) introduces them. Any function here raises
`TypeError` for an argument of the wrong class.
"Figure 1" is [the paper's table of rules](calculus.md#syntax).
"""
#: The public members of each class. Any others may change.
MEMBERS = {
    "Answers": "deepest_failure",
    "Calculus": "parse",
    "Context": "push drop take extend",
    "Falsification": "status",
    "Language": "load kind declare define rule clause constant lam fresh meta parse",
    "Module": "status parse show",
    "Node": "children",
    "ProofReport": "status",
    "ProofResult": "status",
    "Reduction": "current",
    "Report": "status require",
    "RewriteRule": "as_rule",
    "RuleSet": "with_rules without",
    "Run": "status",
    "Signature": "declare_kind declare",
    "Step": "redex reduct position source result derivation",
    "Term": "type core name value",
    "Var": "name",
    "View": "value",
    "Triple": "over pushed lifted then",
    "Typing": "type assumptions derivation admits",
}


@cache
def source_of(module):
    path = ROOT.joinpath(*module.split("."))
    text = (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_text("utf-8")
    return ast.parse(text), text.splitlines()


def definition(module, name):
    """The statement that defines a name, wherever it is imported from; and its file's lines."""
    tree, lines = source_of(module)
    for node in reversed(tree.body):  # an overloaded function is defined last
        targets = getattr(node, "targets", [getattr(node, "target", None)])
        if name in (getattr(node, "name", None), *(getattr(t, "id", None) for t in targets)):
            return node, lines
    imports = (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
    home = next(node.module for node in imports if name in (alias.name for alias in node.names))
    return definition(home, name)


def comment_above(node, lines):
    above = []
    while (line := lines[node.lineno - len(above) - 2].strip()).startswith("#: "):
        above.insert(0, line[3:])
    return " ".join(above)


def heading(function, name):
    if "property" in map(ast.unparse, function.decorator_list):
        return f"{name}: {ast.unparse(function.returns)}"
    parameters = re.sub(r"^(self|cls)(, |$)", "", ast.unparse(function.args))
    result = "" if function.name == "__init__" else f" -> {ast.unparse(function.returns)}"
    return f"{name}({parameters}){result}"


def entry(name, node, lines):
    yield f"### {name}"
    if isinstance(node, ast.FunctionDef):
        yield f"`{heading(node, name)}`"
    elif not isinstance(node, ast.ClassDef):
        yield comment_above(node, lines)
        return
    methods = {item.name: item for item in node.body if isinstance(item, ast.FunctionDef)}
    if "__init__" in methods and "Never" not in ast.unparse(methods["__init__"].args):
        yield f"`{heading(methods['__init__'], name)}`"
    yield ast.get_docstring(node)
    for item in node.body if isinstance(node, ast.ClassDef) else ():
        is_field = isinstance(item, ast.AnnAssign) and not item.target.id.startswith("_")
        if is_field and (text := comment_above(item, lines)):
            yield f"- `{item.target.id}`: {text}"
    for member in (member for member in MEMBERS.get(name, "").split() if member in methods):
        text = " ".join(ast.get_docstring(methods[member]).split())
        yield f"- `{heading(methods[member], member)}`: {text}"


def page():
    parts = [INTRODUCTION.strip()]
    for package in PACKAGES:
        parts.append(f"## {package}")
        for name in import_module(package).__all__:
            parts += entry(name, *definition(package, name))
    return re.sub(r"(?m)^(- .*)\n\n(?=- )", "\\1\n", "\n\n".join(parts)) + "\n"


if __name__ == "__main__":
    (ROOT / "docs/reference.md").write_text(page(), encoding="utf-8")
