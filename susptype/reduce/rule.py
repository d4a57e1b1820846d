"""Rules and rule sets, as values."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar, Final

from mypy_extensions import mypyc_attr

from susptype.reduce.kinds import Kind, kind_named
from susptype.support.errors import UsageError
from susptype.support.suggestions import did_you_mean
from susptype.syntax.node import Node


@mypyc_attr(allow_interpreted_subclasses=True)
class Rule:
    """The rule `name`, whose `function` takes a node and gives its reduct, or None.

    The keyword arguments are optional. `kind` is "beta", "eta", "read" or "merge", and any other
    gets a warning. `head` is the one class of node that the rule applies to. `reach` is how many
    levels below that node it looks, which lets a strategy resume near the last step instead of at
    the root.
    """

    def __init__(
        self,
        name: str,
        function: Callable[[Any], Any],
        *,
        kind: str | None = None,
        head: type | None = None,
        reach: float | None = None,
    ) -> None:
        if not (isinstance(name, str) and callable(function)):
            raise TypeError("a rule takes a name and a function")
        if not (isinstance(kind, str | None) and isinstance(head, type | None)):
            raise TypeError("a rule's kind is a str, and its head a class of nodes")
        if reach is not None and not 0 <= reach < math.inf:
            raise UsageError("a rule's reach is a number from 0 up, or None")
        self.name: Final = name
        self.function: Final = function
        self.kind: Final[str | None] = None if kind is None else kind_named(kind, name)
        self.head: Final = head
        self.reach: Final[int | None] = None if reach is None else math.ceil(reach)

    def __call__(self, node: Node) -> Any:
        if not isinstance(node, Node):
            raise TypeError("a rule takes a term or an environment")
        return self.function(node) if self.head is None or type(node) is self.head else None

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.name, self.function, self.kind, self.head, self.reach)

    def __repr__(self) -> str:
        return f"<Rule {self.name}>"


def _restore(name: str, function: Any, kind: Any, head: Any, reach: Any) -> Rule:
    return Rule(name, function, kind=kind, head=head, reach=reach)


@mypyc_attr(allow_interpreted_subclasses=True)
class RuleSet:
    """An immutable, ordered set of `rules`. Strategies take the first that applies at a node.

    Indexing it by a name gives that rule. Raises `UsageError` if two rules have one name.
    """

    holds_checked_items: ClassVar[bool] = True

    def __init__(self, rules: Iterable[Rule]) -> None:
        self.rules: Final = tuple(rules)
        if not all([isinstance(rule, Rule) for rule in self.rules]):
            raise TypeError("a rule set holds rules; `Rule(name, function)` makes one")
        if len({rule.name for rule in self.rules}) < len(self.rules):
            raise UsageError("two rules have the same name")
        reaches = [rule.reach for rule in self.rules if rule.reach is not None]
        #: The longest reach of any rule; -1 if one of them does not state its own.
        self.reach: Final[int] = max([0, *reaches]) if len(reaches) == len(self.rules) else -1
        self._by_head: dict[type, list[Rule]] = {}

    def at(self, node: Node) -> list[Rule]:
        """The rules that may apply to `node`."""
        head = type(node)
        rules = self._by_head.get(head)
        if rules is None:
            rules = [rule for rule in self.rules if rule.head is None or rule.head is head]
            self._by_head[head] = rules
        return rules

    def with_rules(self, rules: Iterable[Rule]) -> RuleSet:
        """This set with `rules` in place of those of the same names, and the others in front."""
        given = {rule.name: rule for rule in RuleSet(rules).rules}
        kept: list[Rule] = []
        for old in self.rules:
            new = given.pop(old.name, old)
            if new.kind is None and new is not old:
                new = Rule(new.name, new.function, kind=old.kind, head=new.head, reach=new.reach)
            kept.append(new)
        return RuleSet([*given.values(), *kept])

    def without(self, *names: str) -> RuleSet:
        """This set without the rules of these `names` or kinds. Raises `UsageError` for others."""
        for name in names:
            if name not in list(Kind):
                self[name]
        return RuleSet([r for r in self.rules if r.name not in names and r.kind not in names])

    def __getitem__(self, name: str) -> Rule:
        if not isinstance(name, str):
            raise TypeError("a rule is looked up by its name")
        for rule in self.rules:
            if rule.name == name:
                return rule
        hint = did_you_mean(name, [rule.name for rule in self.rules])
        raise UsageError(f"there is no rule `{name}`{hint}")

    def __iter__(self) -> Iterator[Rule]:
        return iter(self.rules)

    def __len__(self) -> int:
        return len(self.rules)

    def __reduce__(self) -> tuple[Any, ...]:
        return RuleSet, (self.rules,)

    def __repr__(self) -> str:
        return f"<RuleSet {' '.join([rule.name for rule in self.rules])}>"
