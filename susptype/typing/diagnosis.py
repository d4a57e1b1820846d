"""Puts a failure of inference into words."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise, takewhile
from typing import Any

from susptype.support.errors import IllTyped, LimitExceeded
from susptype.support.excerpts import underline
from susptype.support.suggestions import did_you_mean
from susptype.syntax.context import Context
from susptype.syntax.node import Node
from susptype.syntax.printer import brief, brief_context, show_marked
from susptype.syntax.shapes import spine
from susptype.syntax.terms import App, Cons, Const, Index, Lam, Susp
from susptype.syntax.types import Arrow, Type
from susptype.typing.derivation import Derivation
from susptype.typing.inference import Failure, Goal, Inference, Reason

#: Prints a term or type for a message, in the notation of the file that it came from.
Speaker = Callable[[Node], str]


def explain(inference: Inference, failure: Failure, cyclic: bool, say: Speaker) -> IllTyped:
    """The error for a run that stopped just before its first unsolvable equation."""

    def resolved(value: Any) -> Any:
        return inference.resolve(value) if isinstance(value, Type | Context) else value

    def text(value: Any) -> str:
        return brief_context(value) if isinstance(value, Context) else say(value)

    found, expected = resolved(failure.found), resolved(failure.expected)
    path = [goal.subject for goal in failure.path]
    node, reason = path[-1], failure.reason
    subject = _mention(path, say)
    notes = []
    if reason is Reason.UNKNOWN:
        message = _unknown(node, path, inference, say)
    elif reason is Reason.SHORT:
        entries = "1 entry" if expected == 1 else f"{expected} entries"
        what = f"{subject} is not bound: it" if isinstance(node, Index) else "this substitution"
        message = f"{what} needs a context of {entries}, but the context is {text(found)}"
    elif reason is Reason.LEVEL:
        message = f"this environment needs level {expected}, but is read at level {found}"
        notes = ["the context that its terms were written in is out of reach"]
    elif reason is Reason.TYPE_ARGUMENTS:
        message = f"{subject} takes {expected} type arguments, but has {found}"
    elif reason is Reason.OVERLOAD:
        choices = " or ".join(f"`{say(choice)}`" for choice in expected)
        message = f"{subject} works on {choices}, but is used on `{text(found)}`"
    elif reason is Reason.GRAFTABLE:
        message = f"every occurrence of {subject} must sit in the same context"
        notes = [f"at its first occurrence: {text(expected)}", f"here: {text(found)}"]
    elif reason is Reason.FUNCTION and not cyclic:
        message = f"{subject} is applied to an argument, but is not a function"
        message += f": expected `{text(expected)}`, found `{text(found)}`"
    else:
        function = isinstance(found, Arrow) and not isinstance(expected, Arrow) and not cyclic
        message = f"expected `{text(expected)}`, found "
        message += f"a function, `{text(found)}`" if function else f"`{text(found)}`"
        if cyclic:
            message += ": a type would have to contain itself"
        if reason is Reason.ARGUMENT and isinstance(path[-2], App):
            head, args = spine(path[-2])
            if head.size == 1 and not isinstance(head, Index):
                notes = [f"in argument {len(args)} of `{say(head)}`"]
    error = IllTyped(message, notes=notes + _entries(inference, failure.path))
    if isinstance(expected, Type | Context):
        error.expected, error.found = expected, found
    error.path = tuple(path)
    error.excerpt = _excerpt(failure.path)
    return error


def _mention(path: Sequence[Node], say: Speaker) -> str:
    """How to refer to the last node of `path`: a variable by its binder's name."""
    node = path[-1]
    if isinstance(node, Index):
        around = takewhile(lambda outer: isinstance(outer, App | Lam), reversed(path[:-1]))
        binders = [outer for outer in around if isinstance(outer, Lam)]
        name = binders[node.index - 1].name if node.index <= len(binders) else None
        return f"`{name or brief(node)}`"
    return f"`{say(node)}`" if node.size < 16 and not node.scope else "this term"


def _unknown(node: Node, path: Sequence[Node], inference: Inference, say: Speaker) -> str:
    if not isinstance(node, Const):
        return f"the meta variable `{say(node)}` has no type here"
    signature = inference.signature
    constants = signature.constants if signature else inference.assumed.constants
    binders = {outer.name: None for outer in path if isinstance(outer, Lam) and outer.name}
    built_in = signature.interpreted if signature else ()
    hint = did_you_mean(node.name, constants, binders, built_in=built_in)
    return f"unknown constant `{say(node)}`{hint}"


def _entries(inference: Inference, path: Sequence[Goal]) -> list[str]:
    """Which entries of which environments the fault is in, and the context of each."""
    places: list[tuple[str, Context]] = []
    entry = 1
    for parent, child in pairwise(path):
        if isinstance(parent.subject, Cons) and child is parent.right:
            entry += 1
            continue
        if isinstance(parent.subject, Cons):
            where = f"in entry {entry} of an environment, at level {parent.subject.level}"
            places.append((where, child.context))
        elif isinstance(parent.subject, Susp) and child is parent.left:
            places.append(("in the body of a suspension", child.context))
        entry = 1
    return [
        f"{where}, in the context {brief_context(inference.solver.resolve_context(context))}"
        for where, context in reversed(places[-3:])
    ]


def _excerpt(path: Sequence[Goal]) -> list[str]:
    """The term with the faulty part underlined, for errors in terms that came from no text."""
    if path[0].subject.size > 10_000:
        return [brief(path[-1].subject, 100)]
    position = [0 if child is parent.left else 1 for parent, child in pairwise(path)]
    return underline(*show_marked(path[0].subject, position))


def refusal(d: Derivation) -> str:
    """The message for a judgment that the trusted checker has refused."""
    try:
        return f"the rule `{d.rule}` does not hold at `{brief(d.subject)}`"
    except (TypeError, LimitExceeded, ValueError):
        # The subject holds a node that has no notation, or a type or number too long to print.
        return f"the rule `{d.rule}` does not hold at an expression that cannot be printed"
