"""The types that THF leaves unwritten: which instance each use of a built-in stands for."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, cast

from susptype.formats.thf.builtins import BOOL, INT, INTEGER_QUOTIENT, arity, declare_distinct
from susptype.syntax.context import EMPTY
from susptype.syntax.node import LOGICAL, VARIABLE, Node
from susptype.syntax.shapes import arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, Const, Lam, Meta, Term
from susptype.syntax.types import Arrow, Type
from susptype.syntax.walk import Recursion, fold, metas, rebuild, run, type_variables
from susptype.typing.checker import is_instance
from susptype.typing.derivation import Assumptions, Derivation
from susptype.typing.inference import Goal, Inference
from susptype.typing.solver import Hole, Namer, Solver, find


class _Use:
    """A use of `$quotient` or `$distinct`, with the least that all the variants' types share."""

    def __init__(self, word: str) -> None:
        self.word = word
        self.operand = Hole()
        #: What follows the operands that have been counted.
        self.rest: Type = Hole()
        self.count = 2 if word == "$quotient" else 1
        self.type = arrows([self.operand] * self.count, self.rest)
        self._counted: set[int] = set()  # an ill-typed formula may give a cyclic type

    def count_operands(self, solver: Solver) -> bool:
        """Count the further operands of `$distinct` that are known by now. Were there any?"""
        before = self.count
        while isinstance(arrow := find(self.rest), Arrow) and id(arrow) not in self._counted:
            self._counted.add(id(arrow))
            solver.unify(self.operand, arrow.domain)
            self.rest, self.count = arrow.codomain, self.count + 1
        return self.count > before

    def variant(self, signature: Signature) -> Const:
        if self.word == "$distinct":
            return Const(declare_distinct(signature, self.count))
        return Const(INTEGER_QUOTIENT if find(self.operand) == INT else self.word)


def choose_variants(
    formula: Term, signature: Signature, alias: Callable[[Node, Node], None]
) -> Term:
    """Put constants for the meta variables that stand for `$quotient` and `$distinct`.

    Neither word has one type scheme: the quotient of integers is a rational, and `$distinct` takes
    any number of operands. So each has variants, and a trial run of inference chooses among them.
    The result has still to be checked, and that is what reports a formula on which the trial fails.
    `alias` is told of each new node, and of the one that it replaces.
    """
    uses = {meta.name: _Use(meta.name.split()[0]) for meta in metas(formula)}
    assumed = Assumptions()
    assumed.logical = {name: use.type for name, use in uses.items()}
    trial, goal = Inference(signature, assumed, Namer()), Goal(EMPTY, formula, 0)
    if trial.run(goal):
        trial.expect(goal, BOOL)
    distincts = [use for use in uses.values() if use.word == "$distinct"]
    while any([use.count_operands(trial.solver) for use in distincts]):
        pass  # one `$distinct` may be the operand of another, and so tell it its type

    def replace(node: Node, children: list[Any]) -> Node:
        is_use = isinstance(node, Meta)
        new = uses[cast(Meta, node).name].variant(signature) if is_use else rebuild(node, children)
        alias(new, node)
        return new

    return cast(Term, fold(formula, replace, LOGICAL))


def undetermined(derivation: Derivation, unknowns: set[str]) -> Const:
    """The first constant in whose type inference has left one of these variables.

    An equality is passed over, since it has its type from an operand.
    """
    todo = [derivation]
    while True:
        d = todo.pop()
        term, type_ = d.subject, cast(Type, d.result)
        is_candidate = isinstance(term, Const) and term.name not in ("=", "!=")
        if is_candidate and not unknowns.isdisjoint(type_variables(type_)):
            return cast(Const, term)
        todo += reversed(d.premises)


def pin_partial(derivation: Derivation, signature: Signature) -> Term:
    """The term, with type arguments on each built-in that lacks some of its operands.

    In `(^ [F: $real > $real] : (F = F)) @ $floor` only the binder says which `$floor` is meant, and
    β-reduction removes the binder. A built-in that has all its operands keeps them.
    """
    return run(_pin(derivation, signature, 0, False))


def pin_all(derivation: Derivation, signature: Signature) -> Term:
    """The term, with a type on every binder and type arguments on every polymorphic constant."""
    return run(_pin(derivation, signature, 0, True))


def _pin(d: Derivation, signature: Signature, operands: int, everywhere: bool) -> Recursion[Term]:
    term = d.subject
    if isinstance(term, App):
        fun = yield _pin(d.premises[0], signature, operands + 1, everywhere)
        arg = yield _pin(d.premises[1], signature, 0, everywhere)
        return term if fun is term.fun and arg is term.arg else App(fun, arg)
    if isinstance(term, Lam):
        body = yield _pin(d.premises[0], signature, 0, everywhere)
        return Lam(body, term.name, cast(Arrow, d.result).domain)
    if isinstance(term, Const) and not term.type_args:
        scheme = signature.constants.get(term.name)
        if scheme and scheme.flags & VARIABLE and (everywhere or operands < arity(term.name)):
            values: dict[str, Any] = {}
            is_instance(scheme, cast(Type, d.result), values)
            parameters = signature.parameters_of(term.name)
            if len(values) == len(parameters):  # a parameter need not occur in the type
                return Const(term.name, *(values[name] for name in parameters))
    return cast(Term, term)
