"""`query`: the answers to one goal."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypedDict, Unpack, overload

from susptype.formats.module import Module
from susptype.judgments.answers import Answers
from susptype.judgments.interface import answers_to
from susptype.questions.posing import Goal, Language, TermGoal, ask
from susptype.support.arguments import checked
from susptype.support.limits import MAX_INFERENCES

if TYPE_CHECKING:
    from susptype.hoas import Term


class _Options(TypedDict, total=False):
    deepening: bool
    max_depth: int | None
    max_inferences: int
    proofs: bool


@overload
def query(module: Module, goal: str, **options: Unpack[_Options]) -> Answers: ...
@overload
def query(module: Module, goal: TermGoal, **options: Unpack[_Options]) -> Answers[Term[Any]]: ...
@overload
def query(module: Language, goal: Goal, **options: Unpack[_Options]) -> Answers[Term[Any]]: ...
@checked
def query(
    module: Module | Language,
    goal: Goal,
    *,
    deepening: bool = False,
    max_depth: int | None = None,
    max_inferences: int = MAX_INFERENCES,
    proofs: bool = False,
) -> Answers[Any]:
    """The `Answers` to `goal`, by the clauses of `module`. They are found on demand.

    A goal is λProlog text, a term of `susptype.hoas`, or a list of such terms that must all hold.
    The answers are in such terms, unless a `Module` is asked in text. The search is depth first, or
    by iterative `deepening`. `proofs` keeps each answer's proof.

    Raises the module's first error, and `ParseError` or `IllTyped` for the goal. Iterating raises
    `LimitExceeded` beyond `max_depth` or `max_inferences`, and `Undecided` for a goal that cannot
    run.
    """
    question = ask(module, {"goal": goal})
    judgments = question.module.judgments()
    [term] = judgments.goals(*question.goals)
    answers = answers_to(judgments, term, deepening, max_depth, max_inferences, proofs)
    answers.convert = question.convert
    return answers
