"""Checks a trace that any implementation has saved."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from susptype.calculi.calculus import Calculus
from susptype.laws.calculus_laws import as_term, same_meaning
from susptype.reduce.conversion import convertible
from susptype.reduce.derived import DERIVED_RULES, unfolding
from susptype.reduce.equality import same_constant
from susptype.reduce.kinds import Kind
from susptype.reduce.place import Place
from susptype.reduce.rule import Rule, RuleSet
from susptype.reduce.step import Step, own_result, redexes_at, same_sort, take
from susptype.reduce.tracing import successors
from susptype.rewriting.rules import RENAMED, RewriteRule
from susptype.support.errors import (
    CheckFailed,
    IllFormed,
    LimitExceeded,
    SusptypeError,
    Undecided,
    Unsupported,
)
from susptype.support.source import Source
from susptype.syntax.context import Context
from susptype.syntax.node import Node
from susptype.syntax.printer import brief, describe_result
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Env, Lam, Term
from susptype.syntax.types import Type
from susptype.syntax.walk import erase_types, side_by_side
from susptype.typing.problem import Problem, Typing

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
    type: Type | Context | None = None
    #: The names of the object language's rules, which the trace itself does not define.
    rewrite_rules: list[str] = field(default_factory=list)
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


def _place(root: Node, position: list[int]) -> Place | None:
    place = Place(root, None)
    for slot in position:
        if not 0 <= slot < len(place.node.children()):
            return None
        place = place.down(slot)
    return place


def _parts_at(before: Node, after: Node, position: list[int]) -> tuple[Node, Node]:
    """What stands at `position` before and after a step that changes nothing else."""
    old, new = _place(before, position), _place(after, position)
    if old is None:
        raise CheckFailed(f"there is no position {position} in the term")
    if new is not None and same_sort(old.node, new.node):
        with suppress(IllFormed):
            if Place(new.node, None, old.parent, old.slot).root().node == after:
                return old.node, new.node
    raise CheckFailed(f"it changes the term outside its position, {old.describe()}")


class _Checker:
    def __init__(
        self, trace: SavedTrace, extra: Iterable[Rule], rewrites: Iterable[RewriteRule]
    ) -> None:
        self.trace = trace
        own = list(trace.calculus.rules)
        if trace.calculus.has_suspensions:
            own += [*DERIVED_RULES, *([unfolding(trace.signature)] if trace.signature else [])]
        #: The rules that are sound by construction.
        self.own = {rule.name: rule for rule in own}
        self.rules = self.own | {rule.name: rule for rule in trace.calculus.rules.with_rules(extra)}
        #: The names that a rewrite rule never goes by.
        self.reserved = {"def", *(rule.name for rule in trace.calculus.rules)}
        # Which of its two names a rewrite rule went by depends on the rules that stood beside it.
        self.rewrites = {
            prefix + rule.name: rule.as_rule(prefix=prefix)
            for rule in rewrites
            for prefix in (RENAMED, "")
        }
        self.typing: Typing | None = None
        if trace.typed:
            problem = Problem(
                trace.start, trace.signature, context=trace.context, expected=trace.type
            )
            self.typing = problem.solve()

    def step(self, before: Node, after: Node, step: SavedStep) -> None:
        self.keeps_judgment(before, after)
        name, position = step.rule, step.position
        rewrites = [rule for key, rule in self.rewrites.items() if name == key]
        if any(_is_instance(before, after, rule, position) for rule in rewrites):
            return
        rule = self.rules.get(name or "")
        if rule is not None and _is_instance(before, after, rule, position):
            self.keeps_meaning(before, after, position, rule)
            return
        if name is None:
            if not any(_is_instance(before, after, r, position) for r in self.rewrites.values()):
                self.keeps_meaning(before, after, position, None)
            return
        if name in self.trace.rewrite_rules and name not in self.reserved:
            rule = None  # the step may be by a rewrite rule that has a derived rule's name
        rule = rule or next(iter(rewrites), None)
        if rule is not None:
            raise _not_an_instance(before, rule, position)
        if position is not None:
            _parts_at(before, after, position)
        raise Unsupported(f"there is no rule `{name}` to compare it with; give --rules or --sig")

    def keeps_judgment(self, before: Node, after: Node) -> None:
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

    def keeps_meaning(
        self, before: Node, after: Node, position: list[int] | None, rule: Rule | None
    ) -> None:
        """Equal parts prove equal wholes, even where the whole diverges, so the parts go first."""
        kind = rule.kind if rule else None
        if position is not None:
            before, after = _parts_at(before, after, position)
        elif self.trace.calculus.has_suspensions:
            with suppress(LimitExceeded):
                if self.same_meaning(*_difference(before, after), kind):
                    return
        try:
            if not self.same_meaning(before, after, kind):
                raise CheckFailed("it changes what the term means")
        except LimitExceeded:
            # The step is an instance of a sound rule; only its consequences diverge.
            if rule is None or self.own.get(rule.name) is not rule:
                raise

    def same_meaning(self, before: Node, after: Node, kind: str | None) -> bool:
        exact, eta = kind in (Kind.READ, Kind.MERGE), kind == Kind.ETA
        calculus, signature = self.trace.calculus, self.trace.signature
        if exact or signature is None or not signature.definitions:
            return same_meaning(before, after, not exact, _BETA_BUDGET, calculus, eta)
        level = getattr(before, "level", 0)
        left, right = (as_term(side, level, calculus) for side in (before, after))
        return convertible(left, right, signature, eta=eta, max_steps=_BETA_BUDGET)


def _steps_by(rule: Rule, before: Node, position: list[int] | None) -> list[Step]:
    if position is None:
        return successors(before, RuleSet([rule]))
    place = _place(before, position)
    return [take(redex, None) for redex in redexes_at(place, RuleSet([rule]))] if place else []


def _is_instance(before: Node, after: Node, rule: Rule, position: list[int] | None) -> bool:
    steps = _steps_by(rule, before, position)
    return any(step.result == after or _unfolds_to(step, after) for step in steps)


def _unfolds_to(step: Step, after: Node) -> bool:
    """A polymorphic definition may be unfolded with more or fewer of its types written."""
    found = _place(after, list(step.position)) if step.rule == "def" else None
    if found is None or not _agree(found.node, step.reduct):
        return False
    return Place(step.reduct, None, found.parent, found.slot).root().node == step.result


def _agree(first: Node, second: Node) -> bool:
    """Whether two expressions differ only in types that one of them leaves out."""
    for a, b in side_by_side(first, second):
        if isinstance(a, Const) and isinstance(b, Const) and not same_constant(a, b):
            return False
        if (
            isinstance(a, Lam)
            and isinstance(b, Lam)
            and len({a.annotation, b.annotation} - {None}) > 1
        ):
            return False
    return erase_types(first) == erase_types(second)


def _not_an_instance(before: Node, rule: Rule, position: list[int] | None) -> CheckFailed:
    where = "anywhere"
    if position is not None:
        if (place := _place(before, position)) is None:
            return CheckFailed(f"there is no position {position} in the term")
        where = f"at {place.describe()}"
    notes = [f"{rule.name} gives {brief(s.result)}" for s in _steps_by(rule, before, position)[:3]]
    notes = notes or [f"{rule.name} does not apply {where}"]
    return CheckFailed(f"it is not an instance of {rule.name}", notes=notes)


def check_trace(
    trace: SavedTrace, rules: Iterable[Rule] = (), rewrites: Iterable[RewriteRule] = ()
) -> TraceVerdict:
    """Check every step. `rules` are the user's own; `rewrites` are an object language's."""
    checker = _Checker(trace, rules, rewrites)
    verdict = TraceVerdict(len(trace.steps), trace.typed)
    current, is_term = trace.start, isinstance(trace.start, Term)
    for number, step in enumerate(trace.steps, 1):
        try:
            after = trace.calculus.read(Source(step.term, f"<step {number}>"), is_term)[0]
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
    if trace.result is not None:
        result = trace.calculus.read(Source(trace.result, "<result>"), is_term)[0]
        if result != current:
            verdict.errors.append((len(trace.steps), CheckFailed("`result` is not the last term")))
    return verdict
