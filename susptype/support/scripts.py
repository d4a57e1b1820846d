"""Runs a user's Python file, such as one that defines rules or a calculus."""

from __future__ import annotations

import sys
import traceback
import zlib
from functools import cache
from types import ModuleType

from susptype.support.errors import UsageError
from susptype.support.source import Source

#: The global under which such a module keeps its text, since the file may change or be gone.
TEXT = "__source__"


@cache
def run_script(text: str, path: str, failure: str) -> ModuleType:
    """The module that the text defines. If it raises, so does this, with `failure` and the line.

    The module's name depends on the text alone, so that its classes pickle between processes.
    """
    name = f"susptype_script_{zlib.crc32(text.encode(errors='replace')):08x}"
    module = sys.modules[name] = ModuleType(name)
    vars(module).update({"__file__": path, TEXT: text})
    try:
        exec(compile(text, path, "exec", dont_inherit=True), module.__dict__)
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
        line = error.lineno if isinstance(error, SyntaxError) else lines[-1] if lines else None
        start = sum(len(row) + 1 for row in text.split("\n")[: (line or 1) - 1])
        location = Source(text, path).locate(min(start, len(text)), len(text))
        kind = "" if isinstance(error, UsageError) else f"{type(error).__name__}: "
        raise UsageError(f"{failure}: {kind}{error}", location) from None
    return module
