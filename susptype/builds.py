"""The two builds: compiled by mypyc, and pure Python from the same source."""

import os
import sys
from importlib import import_module
from importlib.machinery import FileFinder, SourceFileLoader


def build() -> str:
    """Which build is running: "compiled" or "pure Python"."""
    origin = str(import_module("susptype.syntax.node").__file__)
    return "pure Python" if origin.endswith(".py") else "compiled"


def prefer_sources() -> None:
    """Import this package's modules from their source, even where compiled ones lie beside them."""
    for folder, _, names in os.walk(os.path.dirname(__file__)):
        if "__init__.py" in names:
            sys.path_importer_cache[folder] = FileFinder(folder, (SourceFileLoader, [".py"]))
