"""An object language's rewrite rules, and rewriting with them modulo β and under binders."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any, Final

from susptype.reduce.conversion import normalize
from susptype.reduce.machine import Machine
from susptype.reduce.readback import normal_form
from susptype.reduce.reduction import Reduction
from susptype.reduce.rule import Rule, RuleSet
from susptype.reduce.values import ROOT, delay, of_atom, push
from susptype.syntax.errors import CheckFailed, LimitExceeded
from susptype.syntax.limits import MAX_REWRITES, MAX_SIZE, MAX_STEPS
from susptype.syntax.node import GRAFTABLE, Node
from susptype.syntax.printer import brief
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, Const, Index, Lam, Meta, Term, spine
from susptype.syntax.walk import bind_metas, erase_types, fold, metas, nodes
from susptype.typing.problem import Problem
from susptype.unify.patterns import Unifier, unknown


class BadRule(CheckFailed):
    """A rewrite rule is not of the form that can be matched."""

    #: The part of the rule that is to blame.
    path: tuple[Node, ...] = ()


def _bad(message: str, *path: Node) -> BadRule:
    error = BadRule(message)
    error.path = path
    return error


class RewriteRule:
    """`left --> right`. The left side is a pattern with a constant at its head.

    Building one checks its form; `check_rule` decides whether it preserves types.
    """

    def __init__(self, name: str, left: Term, right: Term, signature: Signature) -> None:
        self.name: Final = name
        self.left: Final = left
        self.right: Final = right
        self.signature: Final = signature
        for side in (left, right):
            if side.scope or side.flags & GRAFTABLE:
                raise _bad("a rule has no free indices and no graftable meta variables", side)
        #: What is matched. Matching sees neither annotations nor η, so the typing must not either.
        self.pattern: Final = erase_types(normalize(left, signature, eta=True))
        head, args = spine(self.pattern)
        if not isinstance(head, Const):
            raise _bad("the left side of a rule must have a constant at its head", left)
        self.head: Final = head.name
        self.arity: Final = len(args)
        self.variables: Final = [meta.name for meta in metas(self.pattern)]
        occurrences = _check_pattern(self.pattern, left)
        for meta in metas(right):
            if meta.name not in self.variables:
                raise _bad(f"`{meta}` occurs only on the right side", right, meta)
        self._pattern = bind_metas(self.pattern, self.variables)
        self._repeats = occurrences > len(self.variables)
        signature.pin(App(left, right))
        # A repeated variable, or one that may not use a binder, looks arbitrarily deep.
        has_binder = any([isinstance(node, Lam) for node in nodes(left)])
        is_local = not (self._repeats or has_binder)
        self._reach = 2 * _height(self.pattern) if is_local else None

    @cached_property
    def _right(self) -> Term:
        return bind_metas(erase_types(normalize(self.right, self.signature), True), self.variables)

    def apply(self, term: Term, machine: Machine, max_size: int = MAX_SIZE) -> Term | None:
        """The β-normal reduct of `term` at its root, if the rule applies there.

        One polymorphic term may match a repeated variable at two types, which the rule's typing
        does not allow for. So a rule with a repeated variable applies only where it keeps the type.
        """
        reduct = self.match(term, machine, max_size)
        if reduct is not None and self._repeats:
            typing = Problem(term, self.signature).attempt()
            return reduct if typing is None or typing.admits(reduct) else None
        return reduct

    def match(self, term: Term, machine: Machine, max_size: int = MAX_SIZE) -> Term | None:
        head = term
        for _ in range(self.arity):
            if not isinstance(head, App):
                return None
            head = head.fun
        if not (isinstance(head, Const) and head.name == self.head):
            return None
        unifier = Unifier(machine)
        unifier.epoch, unifier.expand_right = 1, False
        env = ROOT
        for _name in self.variables:
            atom = unknown(0)
            atom.epoch = 1
            env = push(of_atom(atom), env)
        if not unifier.unify(delay(self._pattern, env), delay(term)):
            return None
        return normal_form(machine, delay(self._right, env), 0, max_size)

    def as_rule(
        self, machine: Machine | None = None, max_size: int = MAX_SIZE, prefix: str = ""
    ) -> Rule:
        """This rule as one for `trace` and `successors`."""

        def function(term: Term) -> Term | None:
            if machine is None:
                return self.apply(term, Machine(MAX_STEPS, True, self.signature.definitions))
            machine.spend()
            return self.apply(term, machine, max_size)

        # Outside `rewrite` a term need not be β-normal, and any step below may complete a match.
        reach = None if machine is None else self._reach
        return Rule(
            prefix + self.name,
            function,
            kind="beta",
            head=App if self.arity else Const,
            reach=reach,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return RewriteRule, (self.name, self.left, self.right, self.signature)

    def __repr__(self) -> str:
        return f"<RewriteRule {self.name}: {brief(self.left)} --> {brief(self.right)}>"


def _height(term: Term) -> int:
    height: int = fold(term, lambda _, below: 1 + max([0, *below]))
    return height


def _check_pattern(pattern: Term, written: Term) -> int:
    """Require that meta variables take distinct bound variables only. Counts their occurrences."""
    count = 0
    todo = [pattern]
    while todo:
        term = todo.pop()
        head, args = spine(term)
        if isinstance(head, Lam):
            todo.append(head.body)
        elif not isinstance(head, Meta):
            todo.extend(args)
        elif all([isinstance(arg, Index) for arg in args]) and len(set(args)) == len(args):
            count += 1
        else:
            message = f"the left side is not a pattern: `{head}` must be applied to distinct"
            raise _bad(f"{message} bound variables only", written, head)
    return count


def rewrite(
    term: Term,
    rules: Iterable[RewriteRule],
    signature: Signature | None = None,
    *,
    max_rewrites: int = MAX_REWRITES,
    max_steps: int = MAX_STEPS,
    max_size: int = MAX_SIZE,
) -> Term:
    """The normal form under β and `rules`, rewriting leftmost-outermost. Raises `LimitExceeded`."""
    rules = list(rules)
    signature = signature or (rules[0].signature if rules else None)
    term = normalize(term, signature, max_steps=max_steps, max_size=max_size)
    if not rules:
        return term
    machine = Machine(max_steps)  # no definition is left in the term, or in a right side

    def beta(redex: App) -> Term | None:
        return (
            normal_form(machine, delay(redex), 0, max_size) if isinstance(redex.fun, Lam) else None
        )

    steps = [
        Rule("β", beta, head=App, reach=1),
        *[r.as_rule(machine, max_size, f"{n} ") for n, r in enumerate(rules)],
    ]
    reduction = Reduction(term, None, RuleSet(steps), "outermost", 0, max_rewrites + 1)
    size = term.size
    for step in reduction:
        size += step.reduct.size - step.redex.size
        if size > max_size:
            raise LimitExceeded(f"the term grew past the limit of {max_size:,} nodes (max_size)")
        if reduction.count > max_rewrites:
            raise LimitExceeded(
                f"no normal form within the limit of {max_rewrites:,} rewrites (max_rewrites)"
            )
    result = reduction.current
    assert isinstance(result, Term)
    return result
