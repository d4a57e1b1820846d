"""One reduction step, and the check that it keeps well-formedness and types."""

from __future__ import annotations

from typing import Any, Final

from susptype.reduce.place import Place
from susptype.reduce.rule import Rule, RuleSet
from susptype.support.errors import IllFormed, IllTyped, RuleFault, StepViolation, Undecided
from susptype.syntax.context import Context
from susptype.syntax.node import Node
from susptype.syntax.pickling import pickled
from susptype.syntax.printer import brief, brief_context, describe_result
from susptype.syntax.terms import Env, Term
from susptype.syntax.types import Type
from susptype.typing.derivation import Derivation
from susptype.typing.problem import Problem, Typing

#: How deep inside a redex to look for the parts that its reduct reuses.
_HINT_DEPTH: Final = 3


class Step:
    """A rewrite of `redex` to `reduct` by the rule named `rule`, as reductions give it."""

    __slots__ = ("after", "before", "rule")

    def __init__(self, rule: str, before: Place, after: Place) -> None:
        self.rule: Final = rule
        self.before: Final = before
        self.after: Final = after

    @property
    def redex(self) -> Node:
        """The part of the expression that the rule rewrote."""
        return self.before.node

    @property
    def reduct(self) -> Node:
        """What the rule gave for the redex."""
        return self.after.node

    @property
    def position(self) -> tuple[int, ...]:
        """The path from the root to the redex, as indices into `children()`."""
        return self.before.position()

    @property
    def source(self) -> Node:
        """The whole expression before the step. Like `result`, it is built when asked for."""
        return self.before.root().node

    @property
    def result(self) -> Node:
        """The whole expression after the step."""
        return self.after.root().node

    @property
    def derivation(self) -> Derivation | None:
        """In a checked reduction, the reduct's derivation, with the redex's context and type."""
        return self.after.derivation

    def parts(self) -> tuple[object, ...]:
        return (self.rule, self.before, self.after)

    def __reduce__(self) -> tuple[Any, ...]:
        return pickled(self)

    def __repr__(self) -> str:
        return f"<Step {self.rule}: {brief(self.redex)} --> {brief(self.reduct)}>"


class Redex:
    """A place where a rule applies, and what it gives there."""

    __slots__ = ("place", "reduct", "rule")

    def __init__(self, place: Place, rule: Rule, reduct: Node) -> None:
        self.place: Final = place
        self.rule: Final = rule
        self.reduct: Final = reduct


def fire(rule: Rule, place: Place) -> Node | None:
    """The reduct of the node at `place` by `rule`, which must be among `RuleSet.at` that node."""
    try:
        reduct = rule.function(place.node)
    except (Undecided, MemoryError):
        raise
    except IllFormed as error:
        raise _fault(rule.name, place, f"builds an ill-formed node: {error.message}") from error
    except (Exception, SystemExit) as error:
        raise _fault(rule.name, place, f"raised {type(error).__name__}: {error}") from error
    if reduct is None:
        return None
    if not same_sort(place.node, reduct):
        sort = "a term" if isinstance(place.node, Term) else "an environment"
        raise _fault(rule.name, place, f"gave {type(reduct).__name__} where {sort} is needed")
    node: Node = reduct
    return node


def same_sort(node: Node, other: object) -> bool:
    if isinstance(node, Term):
        return isinstance(other, Term)
    if isinstance(node, Env):
        return isinstance(other, Env)
    sort: type = getattr(node, "sort", type(node))
    return isinstance(other, sort)


def first_redex(place: Place, rules: RuleSet) -> Redex | None:
    """The first rule that applies at exactly this place."""
    for rule in rules.at(place.node):
        reduct = fire(rule, place)
        if reduct is not None:
            return Redex(place, rule, reduct)
    return None


def redexes_at(place: Place, rules: RuleSet) -> list[Redex]:
    """Every rule that applies at exactly this place."""
    found: list[Redex] = []
    for rule in rules.at(place.node):
        reduct = fire(rule, place)
        if reduct is not None:
            found.append(Redex(place, rule, reduct))
    return found


def all_redexes(root: Place, rules: RuleSet) -> list[Redex]:
    """Every way to step, outermost and leftmost first."""
    found: list[Redex] = []
    todo = [root]
    while todo:
        place = todo.pop()
        found.extend(redexes_at(place, rules))
        for slot in range(len(place.node.children()) - 1, -1, -1):
            todo.append(place.down(slot))
    return found


def take(redex: Redex, typing: Typing | None) -> Step:
    """Make the step. Given the whole expression's typing, check subject reduction as well."""
    place, reduct, name = redex.place, redex.reduct, redex.rule.name
    old = place.node
    if isinstance(old, Env) and isinstance(reduct, Env):
        if reduct.length != old.length:
            problem = f"changes an environment's length from {old.length} to {reduct.length}"
            raise _fault(name, place, problem, reduct)
        if reduct.level > old.level:
            try:
                Place(reduct, None, place.parent, place.slot).root()
            except IllFormed as error:
                problem = f"leaves the term ill-formed: {error.message}"
                raise _fault(name, place, problem, reduct) from None
    derivation = None
    if typing is not None and place.derivation is not None:
        derivation = transfer(place.derivation, reduct, typing)
        if derivation is None:
            raise _mistyped(redex, place.derivation, typing)
    return Step(name, place, Place(reduct, derivation, place.parent, place.slot))


def transfer(old: Derivation, reduct: Node, typing: Typing) -> Derivation | None:
    """A checked derivation that gives `reduct` the redex's own rigid judgment, if there is one.

    The first try keeps the derivations of the parts that the rule only moved, so its cost is that
    of what the rule built. If those parts need other types now, the second try starts afresh.
    """
    hints: list[Derivation] = []
    _add_parts(old, _HINT_DEPTH, reduct, hints)
    if hints:
        found = typing.derive(reduct, old.context, old.level, old.result, hints)
        if found is not None:
            return found
    return typing.derive(reduct, old.context, old.level, old.result, [])


def _add_parts(d: Derivation, depth: int, reduct: Node, hints: list[Derivation]) -> None:
    for premise in d.premises:
        if premise.premises:
            hints.append(premise)
            if depth > 1 or premise.subject is reduct:
                _add_parts(premise, depth - 1, reduct, hints)


def _violation(error: StepViolation, rule: str, place: Place, reduct: Node | None) -> StepViolation:
    error.rule, error.position = rule, place.position()
    error.notes = [f"redex:    {brief(place.node)}"]
    if reduct is not None:
        error.notes.append(f"reduct:   {brief(reduct)}")
    if place.derivation is not None:
        error.notes.append(f"context:  {brief_context(place.derivation.context)}")
        error.expected = place.derivation.result
    return error


def _fault(rule: str, place: Place, problem: str, reduct: Node | None = None) -> StepViolation:
    fault = RuleFault(f"{rule}, at {place.describe()}, {problem}")
    fault.problem, fault.redex, fault.reduct = problem, place.node, reduct
    return _violation(fault, rule, place, reduct)


def own_result(reduct: Node, old: Derivation, typing: Typing) -> tuple[Type | Context | None, str]:
    """What `reduct` has in the redex's context, if anything, and that in words."""
    problem = Problem(
        reduct,
        typing.signature,
        context=old.context,
        level=old.level,
        assumed=typing.assumptions,
        avoid=typing.variables(),
    )
    try:
        result = problem.solve().result
    except (IllTyped, IllFormed) as error:
        return None, f"no type ({error.message})"
    return result, describe_result(result)


def _mistyped(redex: Redex, old: Derivation, typing: Typing) -> StepViolation:
    name = redex.rule.name
    error = StepViolation(f"{name}, at {redex.place.describe()}, breaks subject reduction")
    _violation(error, name, redex.place, redex.reduct)
    error.found, words = own_result(redex.reduct, old, typing)
    error.notes += [f"expected: {describe_result(old.result)}", f"found:    {words}"]
    return error
