"""`run`: a term, reduced by a language's own relation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Generic, TypedDict, Unpack, overload

from susptype.formats.module import Module
from susptype.judgments.answers import V
from susptype.questions.posing import Goal, Language, ask
from susptype.questions.relations import Relations
from susptype.questions.stepping import Ending, Stepper
from susptype.support.arguments import checked
from susptype.support.errors import Location
from susptype.support.limits import MAX_INFERENCES, MAX_RUN_SIZE, MAX_TRACE_STEPS


@dataclass(frozen=True)
class Run(Generic[V]):
    """What `run` gives. It is true exactly when the run has ended well."""

    #: The term, and the result of each step.
    states: tuple[V, ...]
    #: For each step, where its rules stand, from the outermost congruence to the axiom.
    rules: tuple[tuple[Location, ...], ...]
    #: The type of the first state, if one was asked for and found.
    type: V | None
    #: How it ends: `"value"`; `"normal"`, with no step left and no `value` given; `"untyped"`, if
    #: the term has no type; `"lost"`, if the last state lacks it; `"stuck"`; or `"undecided"`.
    ending: str
    #: What has gone wrong, or what is undecided. Otherwise it is empty.
    reason: str

    @property
    def status(self) -> int:
        """0 for a value or a normal form, 3 if undecided, and otherwise 1."""
        if self.ending in (Ending.VALUE, Ending.NORMAL):
            return 0
        return 3 if self.ending == Ending.UNDECIDED else 1

    def __bool__(self) -> bool:
        return self.status == 0


class _Limits(TypedDict, total=False):
    max_steps: int
    max_inferences: int
    max_size: int


@overload
def run(
    module: Module,
    term: str,
    step: str,
    typing: str | None = None,
    value: str | None = None,
    **limits: Unpack[_Limits],
) -> Run: ...
@overload
def run(
    module: Module | Language,
    term: Goal,
    step: Goal,
    typing: Goal | None = None,
    value: Goal | None = None,
    **limits: Unpack[_Limits],
) -> Run[Any]: ...
@checked
def run(
    module: Module | Language,
    term: Goal,
    step: Goal,
    typing: Goal | None = None,
    value: Goal | None = None,
    *,
    max_steps: int = MAX_TRACE_STEPS,
    max_inferences: int = MAX_INFERENCES,
    max_size: int = MAX_RUN_SIZE,
) -> Run[Any]:
    """The `Run` of `term` by the predicate `step` of `module`, which relates a state to the next.

    With `typing`, which relates a state to a type, each state must have the type of the first. With
    `value`, the last must be one. Each argument is λProlog text or a term of `susptype.hoas`. The
    states are such terms, unless a `Module` is asked in text alone.

    Raises the module's first error, and `ParseError` or `IllTyped` for an argument. A limit raises
    nothing: the run so far is given, and is undecided. `max_steps` counts the steps,
    `max_inferences` the goals of one search, and `max_size` the nodes of all the states.
    """
    checks = {"typing": typing, "value": value}
    given = {"term": term, "step": step} | {n: g for n, g in checks.items() if g is not None}
    question = ask(module, given)
    relations = Relations(
        question.module.judgments(), dict(zip(given, question.goals, strict=True))
    )
    stepper = Stepper(relations, max_inferences, max_size)
    states = list(stepper.run(max_steps))
    results = {f"state {number}": state.term for number, state in enumerate(states)}
    if stepper.type is not None:
        results["the type"] = stepper.type
    terms = dict(question.values(results))
    type_ = terms.pop("the type", None)
    rules = tuple(state.rules.clauses for state in states if state.rules is not None)
    ending, error = stepper.finding
    return Run(
        tuple(terms.values()), rules, type_, ending, "" if error is None else str(error.message)
    )
