"""Makes type variables into bound variables, so that β-reduction cannot capture them.

A term names its type variables, and the machine moves names about without regard to scope. So
`! [A: $tType] : (c @ (list @ A))` is lifted to `Q (λA. C A)`. Here `Q` and `C` are meta variables
that stand for the quantifier and for `c @ (list @ A)`, with a place for `A`. After normalising,
`lower` puts them back, with a name for each type variable that hides no other.

A binder whose type has variables loses that type. In a normal formula whose constants all have
their type arguments, inference finds it again.
"""

from __future__ import annotations

from collections.abc import Container, Sequence

from susptype.formats.thf.builtins import TYPE_BINDERS, given_name
from susptype.syntax.names import BinderNames
from susptype.syntax.node import VARIABLE
from susptype.syntax.shapes import apply, spine
from susptype.syntax.terms import App, Const, Index, Lam, Meta, Term
from susptype.syntax.types import Type, TypeVar
from susptype.syntax.walk import Recursion, nodes, run, substitute_types, type_variables

#: Takes the place of a constant's name, where a meta variable stands for a type alone.
_TYPE = ""


class Lifting:
    """Lifts and lowers the terms of one problem."""

    def __init__(self, defined: Container[str]) -> None:
        #: The constants that are to be unfolded. They take their type arguments as operands.
        self.defined = defined
        #: What the meta variable of each number stands for, and the type variables that it takes.
        self._templates: list[tuple[Const, list[str]]] = []
        #: While lifting, the level at which each type variable is bound.
        self._levels: dict[str, int] = {}
        #: For each binder in scope, outermost first: its level in the result; or, while
        #: lowering, its type variable if it binds one.
        self._scope: list[int | TypeVar] = []
        self._names = BinderNames(set(), set())

    def lift(self, term: Term, parameters: Sequence[str] = ()) -> Term:
        """`term`, as a function of these type variables. No type argument may be left out."""
        self._levels = {name: level for level, name in enumerate(parameters)}
        lifted = run(self._lift(term, len(parameters)))
        for _ in parameters:
            lifted = Lam(lifted)
        return lifted

    def _lift(self, term: Term, depth: int) -> Recursion[Term]:
        match term:
            case App(Const(name) as binder, body) if name in TYPE_BINDERS.values():
                [variable] = type_variables(binder.type_args[0])
                self._levels[variable] = depth
                body = yield self._lift(body, depth + 1)
                return App(self._template(Const(name), depth), Lam(body, given_name(variable)))
            case App(fun, arg):
                return App((yield self._lift(fun, depth)), (yield self._lift(arg, depth)))
            case Lam(body, hint, type_):
                self._scope.append(depth)
                body = yield self._lift(body, depth + 1)
                self._scope.pop()
                return Lam(body, hint, None if type_ and type_.flags & VARIABLE else type_)
            case Index(index) if isinstance(level := self._scope[-index], int):
                return Index(depth - level)
            case Const(name) if name in self.defined:
                return apply(Const(name), [self._lift_type(t, depth) for t in term.type_args])
            case Const() if any(type_.flags & VARIABLE for type_ in term.type_args):
                return self._template(term, depth)
        return term

    def _lift_type(self, type_: Type, depth: int) -> Term:
        if isinstance(type_, TypeVar):
            return Index(depth - self._levels[type_.name])
        return self._template(Const(_TYPE, type_), depth)

    def _template(self, constant: Const, depth: int) -> Term:
        variables = list(dict.fromkeys(v for t in constant.type_args for v in type_variables(t)))
        self._templates.append((constant, variables))
        operands = [Index(depth - self._levels[variable]) for variable in variables]
        return apply(Meta(str(len(self._templates) - 1)), operands)

    def lower(self, term: Term) -> Term:
        """The inverse of `lift`, for a closed term in normal form."""
        hints = {node.name for node in nodes(term) if isinstance(node, Lam) and node.name}
        self._names = BinderNames(set(), hints)
        return run(self._lower(term, 0))

    def _lower(self, term: Term, depth: int) -> Recursion[Term]:
        if isinstance(term, Lam):
            self._scope.append(depth)
            body = yield self._lower(term.body, depth + 1)
            self._scope.pop()
            return Lam(body, term.name, term.annotation)
        head, args = spine(term)
        if isinstance(head, Index):
            meaning = self._scope[-head.index]
            head = Index(depth - meaning) if isinstance(meaning, int) else Const(_TYPE, meaning)
        elif isinstance(head, Meta):
            constant, variables = self._templates[int(head.name)]
            if constant.name in TYPE_BINDERS.values():
                quantified: Term = yield self._lower_binder(constant.name, args[0], depth)
                return quantified
            values: dict[str, Type] = {}
            for variable, operand in zip(variables, args, strict=False):
                values[variable] = (yield self._lower(operand, depth)).type_args[0]
            head = Const(constant.name, *(substitute_types(t, values) for t in constant.type_args))
            args = args[len(variables) :]
        for arg in args:
            head = App(head, (yield self._lower(arg, depth)))
        return head

    def _lower_binder(self, quantifier: str, scope: Term, depth: int) -> Recursion[Term]:
        assert isinstance(scope, Lam) and scope.name is not None
        variable = TypeVar(self._names.enter(scope.name))
        self._scope.append(variable)
        body = yield self._lower(scope.body, depth)
        self._scope.pop()
        self._names.leave(scope.name)
        return App(Const(quantifier, variable), body)
