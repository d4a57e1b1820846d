"""Rules from a Python file that defines `RULES`."""

from __future__ import annotations

from functools import cache
from typing import Any

from susptype.reduce.rule import Rule
from susptype.support.errors import UsageError
from susptype.support.scripts import run_script
from susptype.support.source import Source


@cache
def _execute(text: str, path: str) -> tuple[Rule, ...]:
    module = run_script(text, path, "the rules do not load")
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


def own_function(rule: Rule) -> object:
    """The function that was written for a rule, even if `read_rules` has wrapped it."""
    function: object = rule.function
    while type(function) is _FromFile:
        function = function.function
    return function


def read_rules(source: Source) -> list[Rule]:
    """Run the file, as Python, and give its `RULES`."""
    return [
        Rule(
            r.name, _FromFile(source.text, source.name, n), kind=r.kind, head=r.head, reach=r.reach
        )
        for n, r in enumerate(_execute(source.text, source.name))
    ]
