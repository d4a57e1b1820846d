import ast
import os
import re
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module

import pytest

import susptype as st
from susptype.support.grammars import BUILT

from helpers import ROOT

#: For each package that holds others: its parts, from the bottom up. Those in one row are apart.
LAYERS = {
    "susptype": [
        "builds moved support", "syntax", "typing", "reduce", "unify calculi", "rewriting judgments",
        "laws proofs", "formats", "hoas traces", "questions", "render", "editor", "cli",
        "__main__ prebuild",
    ],
    "susptype.formats": [
        "lambda_prolog", "module", "importer", "susp_session", "susp lam thf lambda_prolog_files",
        "loader", "folders workspace", "batch",
    ],
    "susptype.proofs": ["kernel results", "logic", "counterexamples", "induction", "abella rules", "schemas"],
}  # fmt: skip
SOURCES = sorted((ROOT / "susptype").rglob("*.py"))


def test_the_build_under_test_is_the_one_asked_for():
    wanted = os.environ.get("SUSPTYPE_EXPECT_BUILD")
    assert st.build() in ([wanted] if wanted else ["compiled", "pure Python"])


def test_the_environment_forces_pure_python(tmp_path):
    command = [sys.executable, "-m", "susptype", "--version"]
    environment = {**os.environ, "SUSPTYPE_PURE": "1"}
    done = subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == f"susptype {st.__version__} (pure Python)\n"


def names_imported_by(path):
    """The full name of all that a file imports, inside functions and under `TYPE_CHECKING` too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@cache
def imports():
    """Each module of the source, with each module of susptype that it imports."""
    own = {path: ".".join(path.relative_to(ROOT).with_suffix("").parts) for path in SOURCES}
    modules = {name.removesuffix(".__init__"): name for name in own.values()}
    pairs = []
    for path in SOURCES:
        for name in names_imported_by(path):
            if other := modules.get(name) or modules.get(name.rpartition(".")[0]):
                pairs.append((own[path], other))
    return pairs


def test_the_modules_import_each_other_in_no_circle():
    graph = TopologicalSorter()
    for own, other in imports():
        graph.add(own, other)
    order = list(
        graph.static_order()
    )  # this raises an error that lists the circle, if there is one
    assert order.index("susptype.formats.susp") < order.index("susptype.formats.loader")


@pytest.mark.parametrize("package", LAYERS)
def test_a_part_imports_only_from_the_layers_below_it(package):
    rank = {name: rank for rank, row in enumerate(LAYERS[package]) for name in row.split()}
    pairs = [pair for pair in imports() if all(name.startswith(f"{package}.") for name in pair)]
    assert pairs
    for pair in pairs:
        own, other = (name.removeprefix(f"{package}.").partition(".")[0] for name in pair)
        assert own == other or "__init__" in (own, other) or rank[other] < rank[own], pair


def test_the_kernel_of_the_prover_imports_only_from_support():
    allowed = ("susptype.proofs.kernel.", "susptype.support.")
    used = [other for own, other in imports() if own.startswith(allowed[0])]
    assert used and [other for other in used if not other.startswith(allowed)] == []


def test_nothing_changes_the_recursion_limit():
    assert [p for p in SOURCES if "setrecursionlimit" in p.read_text(encoding="utf-8")] == []


@pytest.mark.parametrize("module", [st, st.hoas, st.unify, st.calculi])
def test_every_public_name_exists(module):
    assert all(getattr(module, name) is not None for name in module.__all__)


def test_checking_a_file_imports_nothing_heavy(tmp_path):
    code = (
        "import sys, susptype; susptype.load(sys.argv[1]);"
        "print({'tqdm', 'prompt_toolkit', 'distributed', 'susptype.laws'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, ROOT / "examples/lambda.susp"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout == "set()\n"


def test_terms_from_python_import_nothing_heavy(tmp_path):
    code = (
        "import sys; from susptype import hoas;"
        "next(hoas.enumerate_terms(hoas.Language({'n': 0}, {'z': 'n'}), 'n'));"
        "print({'hypothesis', 'susptype.judgments', 'susptype.proofs'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout == "set()\n"


def test_only_a_signature_writes_its_tables():
    tables = (
        "kinds|constants|definitions|templates|parameters|overloads|literals|interpreted|pinned"
    )
    change = r"(\[.*\])? \|?= |\.(update|add|pop|remove|setdefault|clear)\("
    pattern = re.compile(rf"signature\.({tables})({change})|del \S*signature\.")
    assert [p.name for p in SOURCES if pattern.search(p.read_text(encoding="utf-8"))] == []


def test_a_wheel_has_the_tables_of_every_grammar():
    from susptype.prebuild import grammars

    texts = "".join(grammar.text for grammar in grammars())
    assert all(path.read_text("utf-8") in texts for path in (ROOT / "susptype").rglob("*.lark"))
    if st.build() == "compiled":
        assert all(os.path.exists(grammar.path_in(BUILT)) for grammar in grammars())


def test_no_compiled_module_derives_an_exception_from_an_interpreted_one():
    setup = ast.parse((ROOT / "setup.py").read_text(encoding="utf-8"))
    [table] = (n.value for n in setup.body if ast.unparse(n).startswith("COMPILED ="))
    for package, names in ast.literal_eval(table).items():
        for name in names.split():
            module = import_module(f"susptype.{package.replace('/', '.')}.{name}")
            own = (
                v for v in vars(module).values() if getattr(v, "__module__", "") == module.__name__
            )
            assert [v for v in own if isinstance(v, type) and issubclass(v, st.SusptypeError)] == []
