"""Builds the parsers' tables, and compiles the hot modules with mypyc where that is possible.

All else is in pyproject.toml.
"""

import os
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py
from setuptools.dist import Distribution

COMPILED = {
    "support": "lalr",
    "syntax": "node types terms shapes context walk names printer declarations signature builder "
    "notation literals lookahead",
    "typing": "derivation checker solver inference problem",
    "reduce": "rule figure1 derived place step strategies reduction values machine readback "
    "equality",
    "unify": "patterns",
    "laws": "case enumeration textbook",
    "judgments": "clauses clause_index heads goals integers engine",
    "proofs/counterexamples": "steering",
    "hoas": "closing",
    "formats/thf": "formulas",
}


class BuildWithData(build_py):
    """Adds the examples, and the grammars' tables, so that reading a file needs no Lark."""

    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            folder = Path(self.build_lib, "susptype", "support", "built").resolve()
            command = [sys.executable, "-B", "-m", "susptype.prebuild", str(folder)]
            subprocess.run(command, check=True, env=os.environ | {"SUSPTYPE_PURE": "1"})
            for source in ("examples", "stubs"):
                target = Path(self.build_lib, "susptype", "examples")
                ignore = shutil.ignore_patterns("__pycache__", ".*")
                shutil.copytree(source, target, ignore=ignore, dirs_exist_ok=True)


def compiler_works() -> bool:
    """Whether a C extension can be built here: a compiler, and Python's headers."""
    from setuptools import Extension

    with tempfile.TemporaryDirectory() as folder:
        probe = Path(folder, "probe.c")
        probe.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return 0; }\n")
        command = build_ext(Distribution({"ext_modules": [Extension("probe", [str(probe)])]}))
        command.build_lib = command.build_temp = folder
        try:
            command.ensure_finalized()
            command.run()
        except Exception:  # each toolchain fails in its own way
            return False
    return True


def say(message: str) -> None:
    print(message, file=sys.stderr)
    try:  # pip hides a build's output unless the build fails
        with open("CON" if os.name == "nt" else "/dev/tty", "w") as terminal:
            print(f"\n{message}", file=terminal)
    except OSError:
        pass


def extensions() -> list[object]:
    wanted = os.environ.get("SUSPTYPE_PURE", "0") in ("", "0")
    if not wanted or not {"bdist_wheel", "build_ext", "build"} & set(sys.argv):
        return []
    if not compiler_works():
        say("susptype: no working C compiler, so this is the slower pure Python build")
        return []
    from mypyc.build import mypycify

    paths = [f"susptype/{p}/{name}.py" for p, names in COMPILED.items() for name in names.split()]
    checks = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    modules = mypycify(
        [*checks, *paths], opt_level="2", debug_level="0", group_name="susptype.core"
    )
    generated = [Path(source) for module in modules for source in module.sources]
    restore_docstrings = runpy.run_path("building/docstrings.py")["restore"]
    restore_docstrings(list(map(Path, paths)), [p for p in generated if "__native" in p.name])
    return modules


# A build folder of its own keeps one build's extensions out of the next, which may be pure.
with tempfile.TemporaryDirectory() as scratch:
    setup(
        ext_modules=extensions(),
        cmdclass={"build_py": BuildWithData},
        options={"build": {"build_base": scratch}},
    )
