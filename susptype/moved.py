"""Keeps the modules of earlier releases importable, because pickles name them."""

from __future__ import annotations

from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

#: Each module that is gone, and the modules that now hold what it held.
MOVED = {
    "syntax.errors": "support.errors",
    "syntax.source": "support.source",
    "calculi.nodes": "calculi.closures calculi.upsilon calculi.s calculi.sigma syntax.forms",
    "falsifying": "questions.falsify",
    "hoas.hints": "hoas.stated_types",
    "proving": "questions.prove",
    "querying": "questions.query",
    "languages": "",
    "languages.answers": "judgments.answers",
    "languages.clauses": "judgments.clauses",
    "languages.falsification": "proofs.counterexamples.result",
    "languages.preservation": "rewriting.preservation",
    "languages.rewriting": "rewriting.rules",
}


class MovedModules:
    """An entry for the end of `sys.meta_path`: it finds and loads the modules of `MOVED`."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, rest = name.partition(".")
        if package != "susptype" or rest not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=not MOVED[rest])  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in MOVED[module.__name__.partition(".")[2]].split():
            contents = vars(import_module(f"susptype.{home}"))
            vars(module).update({k: v for k, v in contents.items() if not k.startswith("__")})
