"""An object language's rewrite rules, and rewriting with them modulo β and under binders."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, partial
from itertools import count
from typing import Any, Final, cast

from susptype.reduce.conversion import normalize
from susptype.reduce.machine import Machine
from susptype.reduce.place import Place
from susptype.reduce.readback import normal_form
from susptype.reduce.rule import Rule, RuleSet
from susptype.reduce.values import ROOT, delay, of_atom, push
from susptype.support.arguments import checked
from susptype.support.errors import CheckFailed, Limit, exceeded
from susptype.support.limits import MAX_REWRITES, MAX_SIZE, MAX_STEPS
from susptype.syntax.node import GRAFTABLE, LOGICAL, Node
from susptype.syntax.printer import brief
from susptype.syntax.shapes import spine
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, Const, Index, Lam, Meta, Term
from susptype.syntax.walk import (
    Recursion,
    bind_metas,
    erase_types,
    fold,
    metas,
    nodes,
    preorder,
    rebuild,
    run,
    side_by_side,
)
from susptype.typing.problem import typings
from susptype.unify.patterns import Unifier, unknown

#: Goes before the name of a rewrite rule that a rule of the calculus has too.
RENAMED: Final = "rule "


class BadRule(CheckFailed):
    """A rewrite rule is not of the form that can be matched."""

    #: The part of the rule that is to blame.
    path: tuple[Node, ...] = ()


def _bad(message: str, *path: Node) -> BadRule:
    error = BadRule(message)
    error.path = path
    return error


class RewriteRule:
    """The rule `name`, which rewrites `left` to `right` in the language of `signature`.

    The left side is a pattern with a constant at its head, and has every variable of the right
    side. Building a rule raises `CheckFailed` if it is not of that form. `check_rule` decides
    whether it preserves types.
    """

    @checked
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
        _check_pattern(self.pattern, left)
        for meta in metas(right):
            if meta.name not in self.variables:
                raise _bad(f"`{meta}` occurs only on the right side", right, meta)
        linear, copies = linear_form(self.pattern)
        #: The variables that occur more than once, one entry for each further occurrence.
        self.repeated: Final = list(copies.values())
        self._pattern = bind_metas(linear, [*copies, *self.variables])
        self._binds = any(isinstance(node, Lam) for node in nodes(self.pattern))
        signature.pin(App(left, right))

    def under(self, signature: Signature) -> RewriteRule:
        """This rule in a signature that includes its own, so that it knows every constant."""
        if signature is self.signature:
            return self
        return RewriteRule(self.name, self.left, self.right, signature)

    @cached_property
    def _right(self) -> Term:
        return bind_metas(erase_types(normalize(self.right, self.signature), True), self.variables)

    def apply(self, term: Term, machine: Machine, max_size: int = MAX_SIZE) -> Term | None:
        """The β-normal reduct of `term` at its root, if the rule applies there.

        One polymorphic term may match a repeated variable at two types, which the rule's typing
        does not allow for. So a rule with a repeated variable applies only where it keeps the type.
        """
        reduct = self.match(term, machine, max_size)
        if reduct is not None and self.repeated:
            normal = normal_form(machine, delay(term), 0, max_size)
            if not all(typing.admits(reduct) for typing in typings(normal, self.signature)):
                return None
        return reduct

    def heads(self, term: Node) -> bool:
        """Whether `term` has this rule's constant at its head, with as many arguments."""
        for _ in range(self.arity):
            if not isinstance(term, App):
                return False
            term = term.fun
        return isinstance(term, Const) and term.name == self.head

    def looks_deep(self, term: Term) -> bool:
        """Whether a step below the pattern's own height could make this rule match `term`.

        That is so for a repeated variable, and for one that may not use some binder. Matching is
        modulo η, so it is also so wherever `term` has an abstraction in place of a constant.
        """
        if self.repeated or self._binds:
            return True
        pairs = side_by_side(self.pattern, term)
        return any(isinstance(part, Lam) and not isinstance(own, Meta) for own, part in pairs)

    def match(self, term: Term, machine: Machine, max_size: int = MAX_SIZE) -> Term | None:
        if not self.heads(term):
            return None
        unifier = Unifier(machine)
        unifier.epoch, unifier.expand_right = 1, False
        env = ROOT
        values = []
        for _name in (*self.repeated, *self.variables):
            atom = unknown(0)
            atom.epoch = 1
            values.append(of_atom(atom))
            env = push(values[-1], env)
        if not unifier.unify(delay(self._pattern, env), delay(term)):
            return None
        unifier.expand_right = True  # the parts that one variable matches are compared up to η
        for name, copy in zip(self.repeated, values, strict=False):
            if not unifier.unify(values[len(self.repeated) + self.variables.index(name)], copy):
                return None
        return normal_form(machine, delay(self._right, env), 0, max_size)

    @checked
    def as_rule(
        self, machine: Machine | None = None, max_size: int = MAX_SIZE, prefix: str = ""
    ) -> Rule:
        """This rule as one for `trace` and `successors`."""
        function = partial(self._step, machine, max_size)
        vars(function)["statement"] = f"{brief(self.left)}  ->  {brief(self.right)}"
        # It states no reach: matching is modulo βη, so any step below may complete a match.
        return Rule(prefix + self.name, function, kind="beta", head=App if self.arity else Const)

    def _step(self, machine: Machine | None, max_size: int, term: Term) -> Term | None:
        if not self.heads(term):
            return None
        machine = machine or Machine(MAX_STEPS, True, self.signature)
        return self.apply(term, machine, max_size)

    def __reduce__(self) -> tuple[Any, ...]:
        return RewriteRule, (self.name, self.left, self.right, self.signature)

    def __repr__(self) -> str:
        return f"<RewriteRule {self.name}: {brief(self.left)} --> {brief(self.right)}>"


def as_rules(rules: Iterable[RewriteRule], beside: RuleSet) -> list[Rule]:
    """`rules` as steps, each with a prefix if one of `beside`, or `def`, has its name."""
    names = {rule.name for rule in beside} | {"def"}
    return [rule.as_rule(prefix=RENAMED if rule.name in names else "") for rule in rules]


def _height(term: Term) -> int:
    height: int = fold(term, lambda _, below: 1 + max([0, *below]))
    return height


def _check_pattern(pattern: Term, written: Term) -> None:
    """Require that meta variables take distinct bound variables only."""

    def parts(term: Term) -> list[Term]:
        return [term.body] if isinstance(term, Lam) else spine(term)[1]

    for head, args in map(spine, preorder(pattern, parts)):
        is_plain = all(isinstance(arg, Index) for arg in args) and len(set(args)) == len(args)
        if isinstance(head, Meta) and not is_plain:
            message = f"the left side is not a pattern: `{head}` must be applied to distinct"
            raise _bad(f"{message} bound variables only", written, head)


def linear_form(pattern: Term) -> tuple[Term, dict[str, str]]:
    """`pattern` with a new variable for each repeated occurrence, and what each one copies."""
    seen: set[str] = set()
    copies: dict[str, str] = {}
    taken = {meta.name for meta in metas(pattern)}
    names = (name for number in count() if (name := f"copy {number}") not in taken)

    def visit(node: Node) -> Recursion[Node]:
        if isinstance(node, Meta):
            if node.name not in seen:
                seen.add(node.name)
                return node
            copies[name := next(names)] = node.name
            return Meta(name)
        children = []
        for child in node.children():
            children.append((yield visit(child)) if child.flags & LOGICAL else child)
        return rebuild(node, children)

    return cast(Term, run(visit(pattern))), copies


class _Rewriter:
    """Leftmost-outermost rewriting of a β-normal term, by one walk that backs up after each step.

    A step can only create a redex above itself. The walk backs up as far as the tallest pattern
    reaches, or else to the highest ancestor at which a rule `looks_deep`.
    """

    def __init__(self, rules: list[RewriteRule], max_steps: int, max_size: int) -> None:
        self.rules, self.max_size = rules, max_size
        self.machine = Machine(max_steps)  # no definition is left in the term, or in a right side
        self.reach = max(_height(rule.pattern) for rule in rules)
        self.rewrites = 0

    def contract(self, node: Node) -> tuple[Term | None, bool]:
        """The reduct of `node` if it is a redex; and if not, whether a rule looks deep at it."""
        deep = False
        if isinstance(node, App | Const):
            self.machine.spend()
            if isinstance(node, App) and isinstance(node.fun, Lam):
                return normal_form(self.machine, delay(node), 0, self.max_size), False
            for rule in self.rules:
                if rule.heads(node):
                    if (reduct := rule.apply(node, self.machine, self.max_size)) is not None:
                        self.rewrites += 1
                        return reduct, False
                    deep = deep or rule.looks_deep(node)
        return None, deep

    def run(self, term: Term, max_rewrites: int) -> Node:
        place, depth, size = Place(term, None), 0, term.size
        watched: int | None = None  # the depth of the highest ancestor that a rule looks deep at
        route: list[int] = []  # the way back down to the last reduct
        while True:
            reduct, deep = self.contract(place.node)
            if reduct is not None:
                size += reduct.size - place.node.size
                self.require_room(size, max_rewrites)
                place, route = Place(reduct, None, place.parent, place.slot), []
                top = max(0, min(depth - self.reach, depth if watched is None else watched))
                while depth > top:
                    route.append(place.slot)
                    place, depth = place.up(), depth - 1
                watched = None
                continue
            if deep and watched is None:
                watched = depth
            slot = route.pop() if route else 0
            while slot >= len(place.node.children()):
                if place.parent is None:
                    return place.node
                if watched == depth:
                    watched = None
                slot, place, depth = place.slot + 1, place.up(), depth - 1
            place, depth = place.down(slot), depth + 1

    def require_room(self, size: int, max_rewrites: int) -> None:
        if size > self.max_size:
            raise exceeded(Limit.SIZE, f"the term grew past the limit of {self.max_size:,} nodes")
        if self.rewrites > max_rewrites:
            raise exceeded(
                Limit.REWRITES, f"no normal form within the limit of {max_rewrites:,} rewrites"
            )


@checked
def rewrite(
    term: Term,
    rules: Iterable[RewriteRule],
    signature: Signature | None = None,
    *,
    max_rewrites: int = MAX_REWRITES,
    max_steps: int = MAX_STEPS,
    max_size: int = MAX_SIZE,
) -> Term:
    """The normal form of `term` under β and `rules`, rewriting leftmost-outermost.

    The definitions of `signature`, by default the rules' own, are unfolded. Raises `LimitExceeded`
    after `max_rewrites` uses of rules or `max_steps` machine steps, or beyond `max_size` nodes.
    """
    rules = [rule.under(signature or rule.signature) for rule in rules]
    signature = signature or (rules[0].signature if rules else None)
    term = normalize(term, signature, max_steps=max_steps, max_size=max_size)
    if not rules:
        return term
    result = _Rewriter(rules, max_steps, max_size).run(term, max_rewrites)
    assert isinstance(result, Term)
    return result
