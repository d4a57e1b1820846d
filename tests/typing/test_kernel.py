"""The trusted kernel stays small enough to read."""

import ast

from helpers import ROOT

KERNEL = [
    "support/frozen.py", "support/hooks.py", "support/root_error.py", "syntax/context.py",
    "syntax/declarations.py", "syntax/node.py", "syntax/terms.py", "syntax/types.py",
    "typing/checker.py", "typing/derivation.py",
]  # fmt: skip
TEXTS = {name: (ROOT / "susptype" / name).read_text(encoding="utf-8") for name in KERNEL}


def test_the_checker_imports_these_files_and_no_others():
    imported = {"typing/checker.py"}
    for node in (node for text in TEXTS.values() for node in ast.walk(ast.parse(text))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for module in [getattr(node, "module", ""), *(alias.name for alias in node.names)]:
                if module.startswith("susptype"):
                    imported.add(module.removeprefix("susptype.").replace(".", "/") + ".py")
    assert sorted(imported) == KERNEL


def test_the_kernel_has_at_most_1100_lines():
    assert sum(text.count("\n") for text in TEXTS.values()) <= 1100


def test_the_docs_name_the_kernels_files():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    assert [name for name in KERNEL if f"`{name}`" not in page] == []
