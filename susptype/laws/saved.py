"""Checks a trace that any implementation has saved."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from susptype.calculi.calculus import Calculus
from susptype.laws.calculus_laws import as_term, same_meaning
from susptype.reduce.conversion import convertible
from susptype.reduce.derived import DERIVED_RULES, unfolding
from susptype.reduce.place import Place
from susptype.reduce.reduction import successors
from susptype.reduce.rule import Rule, RuleSet
from susptype.reduce.step import own_result, same_sort
from susptype.syntax.context import Context
from susptype.syntax.errors import CheckFailed, LimitExceeded, SusptypeError, Undecided, Unsupported
from susptype.syntax.node import Node
from susptype.syntax.printer import brief, describe_result
from susptype.syntax.signature import Signature
from susptype.syntax.source import Source
from susptype.syntax.terms import Env
from susptype.syntax.types import Type
from susptype.typing.problem import Typing, infer

_BETA_BUDGET = 200_000


@dataclass
class SavedStep:
    term: str
    rule: str | None
    position: list[int] | None


@dataclass
class SavedTrace:
    calculus: Calculus
    start: Node
    steps: list[SavedStep]
    typed: bool = True
    signature: Signature | None = None
    context: Context | None = None
    type: Type | None = None
    result: str | None = None


@dataclass
class TraceVerdict:
    """`errors` holds, for each step that is wrong or undecided, its number and why."""

    steps: int
    typed: bool
    errors: list[tuple[int, SusptypeError]] = field(default_factory=list)


def _difference(a: Node, b: Node) -> tuple[Node, Node]:
    """The smallest parts of two expressions outside which they are the same."""
    while type(a) is type(b) and a.label() == b.label():
        pairs = [(x, y) for x, y in zip(a.children(), b.children(), strict=True) if x != y]
        if len(pairs) != 1 or isinstance(pairs[0][0], Env):
            break
        a, b = pairs[0]
    return a, b


class _Checker:
    def __init__(self, trace: SavedTrace, extra: Iterable[Rule], rewrites: Iterable[Rule]) -> None:
        self.trace = trace
        self.rewrites = {rule.name: rule for rule in rewrites}
        self.rules = {rule.name: rule for rule in trace.calculus.rules}
        if trace.calculus.name == "susp":
            self.rules |= {rule.name: rule for rule in DERIVED_RULES}
            self.rules |= {"def": unfolding(trace.signature)} if trace.signature else {}
        self.rules |= {rule.name: rule for rule in trace.calculus.rules.with_rules(extra)}
        self.rules |= self.rewrites
        self.typing: Typing | None = None
        if trace.typed:
            self.typing = infer(trace.start, trace.signature, trace.context, expected=trace.type)

    def step(self, before: Node, after: Node, step: SavedStep) -> None:
        if not same_sort(before, after):
            raise CheckFailed("it turns a term into an environment, or the other way round")
        if isinstance(before, Env) and isinstance(after, Env):
            kept = after.length == before.length and after.level <= before.level
            if not kept:
                raise CheckFailed("it changes the environment's length, or raises its level")
        typing = self.typing
        if typing is not None and not typing.admits(after):
            found = own_result(after, typing.derivation, typing)[1]
            notes = [f"expected: {describe_result(typing.result)}", f"found:    {found}"]
            raise CheckFailed("it breaks subject reduction", notes=notes)
        rule = self.rules.get(step.rule or "")
        if rule is not None:
            self.instance(before, after, rule, step.position)
        if step.rule not in self.rewrites and not self.same_meaning(before, after, rule):
            raise CheckFailed("it changes what the term means")
        if step.rule is not None and rule is None:
            raise Unsupported(
                f"there is no rule `{step.rule}` to compare it with; give --rules or --sig"
            )

    def instance(self, before: Node, after: Node, rule: Rule, position: list[int] | None) -> None:
        if position is not None:
            place = Place(before, None)
            for slot in position:
                if not 0 <= slot < len(place.node.children()):
                    raise CheckFailed(f"there is no position {position} in the term")
                place = place.down(slot)
        steps = successors(before, RuleSet([rule]))
        steps = [step for step in steps if position is None or list(step.position) == position]
        if not any(step.result == after for step in steps):
            where = "anywhere" if position is None else f"at {place.describe()}"
            notes = [f"{rule.name} gives {brief(step.result)}" for step in steps[:3]]
            notes = notes or [f"{rule.name} does not apply {where}"]
            raise CheckFailed(f"it is not an instance of {rule.name}", notes=notes)

    def same_meaning(self, before: Node, after: Node, rule: Rule | None) -> bool:
        calculus, signature = self.trace.calculus.name, self.trace.signature
        exact = rule is not None and rule.kind in ("read", "merge")
        if not exact and signature is not None and signature.definitions:
            left, right = (
                as_term(side, getattr(before, "level", 0), calculus) for side in (before, after)
            )
            return convertible(left, right, signature)
        if calculus == "susp":  # equal parts prove equal wholes, even where the whole diverges
            try:
                if same_meaning(*_difference(before, after), not exact, _BETA_BUDGET):
                    return True
            except LimitExceeded:
                pass
        try:
            return same_meaning(before, after, not exact, _BETA_BUDGET, calculus)
        except LimitExceeded:
            # β_s, wherever it is, is sound by construction; only its consequences diverge.
            if rule is not None and rule in (*self.trace.calculus.rules, *DERIVED_RULES):
                return True
            raise


def check_trace(
    trace: SavedTrace, rules: Iterable[Rule] = (), rewrites: Iterable[Rule] = ()
) -> TraceVerdict:
    """Check every step. `rules` are the user's own; `rewrites` are an object language's."""
    checker = _Checker(trace, rules, rewrites)
    verdict = TraceVerdict(len(trace.steps), trace.typed)
    current = trace.start
    for number, step in enumerate(trace.steps, 1):
        try:
            after = trace.calculus.read(Source(step.term, f"<step {number}>"))[0]
        except SusptypeError as error:
            verdict.errors.append((number, error))
            return verdict
        try:
            checker.step(current, after, step)
        except SusptypeError as error:
            error.notes += [f"from: {brief(current)}", f"to:   {brief(after)}"]
            verdict.errors.append((number, error))
            if not isinstance(error, Undecided):
                return verdict
        current = after
    if trace.result is not None and trace.calculus.parse(trace.result) != current:
        verdict.errors.append((len(trace.steps), CheckFailed("`result` is not the last term")))
    return verdict
