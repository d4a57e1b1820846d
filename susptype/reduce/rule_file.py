"""Rules from a Python file that defines `RULES`."""

from __future__ import annotations

import sys
import traceback
from functools import cache
from types import ModuleType
from typing import Any

from susptype.reduce.rule import Rule
from susptype.syntax.errors import UsageError
from susptype.syntax.source import Source


@cache
def _execute(text: str, path: str) -> tuple[Rule, ...]:
    module = sys.modules["susptype_rules"] = ModuleType("susptype_rules")
    module.__file__ = path
    try:
        exec(compile(text, path, "exec", dont_inherit=True), module.__dict__)
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
        line = error.lineno if isinstance(error, SyntaxError) else lines[-1] if lines else None
        start = sum(len(row) + 1 for row in text.split("\n")[: (line or 1) - 1])
        location = Source(text, path).locate(min(start, len(text)), len(text))
        raise UsageError(
            f"the rules do not load: {type(error).__name__}: {error}", location
        ) from None
    try:
        rules = tuple(module.RULES)
    except (AttributeError, TypeError):
        raise UsageError(f"{path} must define RULES, a list of `susptype.Rule`") from None
    if not all(isinstance(rule, Rule) for rule in rules):
        raise UsageError(f"every item of RULES in {path} must be a `susptype.Rule`")
    return rules


class _FromFile:
    """A rule's function that pickles as its file's text, and so reaches any worker."""

    def __init__(self, text: str, path: str, number: int) -> None:
        self.origin = (text, path, number)
        self.function = _execute(text, path)[number].function

    def __call__(self, node: object) -> object:
        return self.function(node)

    def __reduce__(self) -> tuple[Any, ...]:
        return _FromFile, self.origin


def read_rules(source: Source) -> list[Rule]:
    """Run the file, as Python, and give its `RULES`."""
    return [
        Rule(
            r.name, _FromFile(source.text, source.name, n), kind=r.kind, head=r.head, reach=r.reach
        )
        for n, r in enumerate(_execute(source.text, source.name))
    ]
