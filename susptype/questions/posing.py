"""What `query`, `run`, `falsify` and `prove` are asked: in text, or in terms of `susptype.hoas`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from susptype.formats.module import Module
from susptype.judgments.answers import Answer
from susptype.support.source import Source
from susptype.syntax.terms import Term

if TYPE_CHECKING:
    from susptype.hoas.clauses import Goal, TermGoal
    from susptype.hoas.language import Language
else:  # a question in text does not import `hoas`, so `ask` checks these arguments itself
    Goal = Language = TermGoal = object

__all__ = ["Goal", "Language", "Question", "TermGoal", "ask"]


class Question(NamedTuple):
    module: Module
    goals: list[Source | Term]
    #: Gives an answer in terms of the class in which the question was asked.
    convert: Callable[[Answer], Answer[Any]]

    def values(self, instance: dict[str, Term]) -> dict[str, Any]:
        return self.convert(Answer(instance, [])).bindings


def ask(module: Module | Language, goals: Mapping[str, Goal]) -> Question:
    """`goals` has each goal by the name of its parameter."""
    texts = [Source(goal, f"<{name}>") for name, goal in goals.items() if isinstance(goal, str)]
    if isinstance(module, Module) and len(texts) == len(goals):
        return Question(module, list(texts), lambda answer: answer)
    from susptype.hoas.goals import Goals

    posed = Goals(module, goals)
    return Question(posed.module, posed.goals, posed.convert)
