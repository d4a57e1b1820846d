"""A term's typing: how a call works it out, how it is inferred, and how the checker confirms it.

A typing is a type, and what the term demands of its loose variables: those whose own types leave
something unknown. Take `X` of unknown type, `f : a -> a` and `g : b -> b`. Both `f X` and `g X` can
be built, and neither changes `X`: the first records `X : a` in its own typing and the second
`X : b`. A call that joins the two compares those records, and is refused.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from susptype.hoas import types
from susptype.hoas.variables import Role, Variable
from susptype.support.errors import IllTyped, InvalidDerivation
from susptype.syntax import terms as core
from susptype.syntax.context import EMPTY
from susptype.syntax.node import VARIABLE
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, index
from susptype.syntax.types import Arrow, Type
from susptype.syntax.walk import metas
from susptype.typing.checker import Checker
from susptype.typing.derivation import Assumptions, Derivation
from susptype.typing.inference import Goal, Inference
from susptype.typing.problem import Problem
from susptype.typing.solver import Namer, holes

#: The types of some loose variables. A generic variable means the same throughout one group.
Group: TypeAlias = dict[Variable, Type]
_NO_TYPES: Group = {}
_NO_GROUPS: dict[Variable, Group] = {}
_WRONG_TYPE = "this term does not have the type that it is used at"
#: How many results are remembered for one type.
_REMEMBERED = 64


class Typing(NamedTuple):
    """A term's type, and the types of its loose variables. Nothing in it is ever changed.

    A call copies only the groups that it can affect, so its cost does not grow with the others.
    """

    type: Type
    #: The variables that share unknowns with `type`.
    linked: Group
    #: The group of each other loose variable.
    apart: dict[Variable, Group]

    @property
    def is_settled(self) -> bool:
        """Whether there is neither a loose variable nor a type variable."""
        return not (self.linked or self.apart or self.type.flags & VARIABLE)

    def restricted(self, variables: Collection[Variable]) -> Typing:
        """This typing without the variables that are not among the given ones."""

        def kept(group: Group) -> Group:
            return {variable: t for variable, t in group.items() if variable in variables}

        groups = [kept(group) for group in _distinct(self.apart)]
        return Typing(self.type, kept(self.linked), {v: group for group in groups for v in group})


def _distinct(apart: dict[Variable, Group]) -> Iterable[Group]:
    return {id(group): group for group in apart.values()}.values()


def plain_typing(type_: Type) -> Typing:
    """The typing of a term that has no loose variables."""
    return Typing(types.generalise(type_), _NO_TYPES, _NO_GROUPS)


class Draft:
    """The typing that one call is working out. It has holes, which no other call sees."""

    __slots__ = ("_apart", "_owns_apart", "open")

    def __init__(self) -> None:
        #: The types of the loose variables that this call has touched.
        self.open: dict[Variable, Type] = {}
        self._apart = _NO_GROUPS
        self._owns_apart = False

    def use(self, typing: Typing) -> Type:
        """Take on a term's demands, and give its type. Raises `IllTyped` if demands clash."""
        if not (typing.linked or typing.apart):
            return types.instance(typing.type)
        values: dict[str, Type] = {}
        type_ = types.instance(typing.type, values)
        overlapping = self._merge(typing.apart)
        overlapping += [self._remove(v) for v in self.open if v in self._apart]
        for group in overlapping:
            self._open(group, {})
        self._open(typing.linked, values)
        return type_

    def type_of(self, variable: Variable) -> Type:
        if not variable.loose:
            return variable.type
        if variable not in self.open:
            self._open({variable: variable.type}, {})
        return self.open[variable]

    def introduce(self, variable: Variable, type_: Type) -> None:
        """Record that a new variable was made for `type_`, whose unknowns it therefore shares."""
        if variable.loose:
            self.open[variable] = type_

    def release(self, variable: Variable) -> Type:
        """The type of a variable that is being bound or replaced, and so is demanded no longer."""
        type_ = self.type_of(variable)
        self.open.pop(variable, None)
        return type_

    def _merge(self, other: dict[Variable, Group]) -> list[Group]:
        """Add the groups of `other`, and give those that overlap with a different group."""
        if other is self._apart:
            return []
        if len(other) > len(self._apart):
            other, self._apart, self._owns_apart = self._apart, other, False
        overlapping = []
        for group in _distinct(other):
            if self._apart.keys().isdisjoint(group):
                self._writable().update(dict.fromkeys(group, group))
            elif self._apart.get(next(iter(group))) is not group:
                overlapping.append(group)
        return overlapping

    def _writable(self) -> dict[Variable, Group]:
        if not self._owns_apart:
            self._apart, self._owns_apart = self._apart.copy(), True
        return self._apart

    def _remove(self, variable: Variable) -> Group:
        group = self._apart[variable]
        for member in group:
            del self._writable()[member]
        return group

    def _open(self, group: Group, values: dict[str, Type]) -> None:
        todo = [(group, values)]
        while todo:
            group, values = todo.pop()
            for variable, demand in group.items():
                found = types.instance(demand, values)
                if variable not in self.open:
                    self.open[variable] = (
                        types.instance(variable.known) if variable.is_running else found
                    )
                    if variable in self._apart:
                        todo.append((self._remove(variable), {}))
                self.require(variable, found)

    def require(self, variable: Variable, type_: Type) -> None:
        """Demand that an open variable have this type too. Raises `IllTyped`."""
        if not types.equate(self.open[variable], type_):
            message = f"the variable `{variable.settle_name()}` is used at two types"
            raise types.mismatch(message, self.open[variable], type_)

    def finish(self, type_: Type, only: Iterable[Variable] | None = None) -> Typing:
        """The typing of a term of this type, with all that is demanded, or `only` of these."""
        if only is None:
            demands, apart = self.open, self._apart
            self._owns_apart = False
        else:
            demands, apart = {v: self.type_of(v) for v in only if v.loose}, _NO_GROUPS
        if not demands:
            return Typing(types.generalise(type_), _NO_TYPES, apart)
        linked, *others = _connected(type_, demands)
        *linked_types, type_ = types.generalise_together([*(demands[v] for v in linked), type_])
        apart = apart.copy() if others else apart
        for members in others:
            general = types.generalise_together([demands[v] for v in members])
            group = dict(zip(members, general, strict=True))
            apart.update(dict.fromkeys(members, group))
        return Typing(type_, dict(zip(linked, linked_types, strict=True)), apart)


def _connected(type_: Type, demands: dict[Variable, Type]) -> list[list[Variable]]:
    """The variables, in classes that share no unknown. The first class is that of `type_`."""
    unknowns = {variable: holes(demand) for variable, demand in demands.items()}
    users: dict[int, list[Variable]] = {}
    for variable, own in unknowns.items():
        for hole in own:
            users.setdefault(id(hole), []).append(variable)

    def reached(todo: list[Variable]) -> list[Variable]:
        members = []
        while todo:
            if (variable := todo.pop()) in unknowns:
                members.append(variable)
                todo += [v for hole in unknowns.pop(variable) for v in users.pop(id(hole), ())]
        return members

    first = reached([v for hole in holes(type_) for v in users.pop(id(hole), ())])
    return [first, *(reached([variable]) for variable in demands if variable in unknowns)]


# A core term that was not built call by call has the types inside it inferred.


def saturate(
    signature: Signature, parts: Iterable[tuple[core.Term, Type]], type_of: Callable[[str], Type]
) -> None:
    """Solve holes so that each part has the type beside it.

    `type_of` gives the type of each meta variable by its name. Raises `IllTyped`, after which
    the holes are of no use.
    """
    assumed = Assumptions()
    inference = Inference(signature, assumed, Namer())
    for raw, type_ in parts:
        assumed.logical.update({meta.name: type_of(meta.name) for meta in metas(raw)})
        goal = Goal(EMPTY, raw, 0)
        if not inference.run(goal):
            break
        inference.expect(goal, type_)
    if inference.failure is None:
        inference.settle_overloads()
    if inference.failure is not None or inference.solver.is_cyclic():
        raise IllTyped(_WRONG_TYPE)


def new_metas(found: Mapping[str, Type], draft: Draft) -> dict[str, Variable]:
    """A new meta variable for each name, of the type that was found for it."""
    variables = {name: Variable(name, type_, Role.META) for name, type_ in found.items()}
    for name, variable in variables.items():
        draft.introduce(variable, found[name])
    return variables


def domains_of(function: Type, count: int, result: Type) -> list[Type]:
    """The types of `count` arguments with which `function` gives `result`. Raises `IllTyped`."""
    domains = []
    for _ in range(count):
        if (arrow := types.as_function(function)) is None:
            raise IllTyped(_WRONG_TYPE)
        domains.append(arrow.domain)
        function = arrow.codomain
    if not types.equate(result, function):
        raise IllTyped(_WRONG_TYPE)
    return domains


# The trusted checker confirms the types that calls have worked out.


def certify(
    raw: core.Term, typing: Typing, variables: Sequence[Variable], signature: Signature
) -> None:
    """Raise `InvalidDerivation` unless `raw`, whose variables these are, has this typing."""
    draft, assumed = Draft(), Assumptions()
    own = draft.use(typing)
    type_, *others = types.generalise_together([own, *map(draft.type_of, variables)])
    assumed.logical.update({v.node.name: t for v, t in zip(variables, others, strict=True)})
    problem = Problem(raw, signature, context=EMPTY, expected=type_, assumed=assumed, keep=True)
    if problem.attempt() is None:
        raise InvalidDerivation("this term does not have the type that it was built with")


def result_of(function: Type, argument: Type) -> Type | None:
    """The type of an application of terms of these types, as the checker confirms it; or None."""
    if not isinstance(function, Arrow):
        return None
    context = EMPTY.extend([function, argument])
    premises = tuple(Derivation(context, index(n), 0, context[n - 1], ()) for n in (1, 2))
    application = Derivation(context, App(index(1), index(2)), 0, function.codomain, premises)
    try:
        Checker(None, Assumptions()).verify(application)
    except InvalidDerivation:
        return None
    return function.codomain


# What is known of a type without loose variables is remembered.


class Plain:
    """One generalised type. It `is_settled` if it has no type variable.

    The type of a call on terms with no loose variables depends only on their types. A program has
    few of those, so each result is found once, and then a call costs one look-up for each argument.
    """

    __slots__ = ("_arguments", "binder", "is_settled", "results", "typing")

    def __init__(self, type_: Type) -> None:
        self.typing = plain_typing(type_)
        self.is_settled = not type_.flags & VARIABLE
        first = type_.domain if isinstance(type_, Arrow) else None
        #: The type of its first argument, if that is a function and has no type variable.
        self.binder = first if isinstance(first, Arrow) and not first.flags & VARIABLE else None
        #: What `applied_to` has given.
        self.results: dict[Plain, Plain] = {}
        self._arguments: dict[tuple[int, Plain], list[Plain] | None] = {}

    def applied_to(self, argument: Plain) -> Plain | None:
        """The type of an application, or None if it has none.

        The trusted checker has confirmed the result if both types are settled.
        """
        if self.is_settled and argument.is_settled:
            type_ = result_of(self.typing.type, argument.typing.type)
        else:
            arrow = types.as_function(types.instance(self.typing.type))
            fits = arrow and types.equate(arrow.domain, types.instance(argument.typing.type))
            type_ = types.generalise(arrow.codomain) if arrow and fits else None
        if type_ is None:
            return None
        if len(self.results) > _REMEMBERED:
            self.results.clear()
        self.results[argument] = result = plain_of(type_)
        return result

    def arguments(self, count: int, result: Plain) -> list[Plain] | None:
        """The types of `count` arguments that give a settled `result`, if that determines them."""
        try:
            return self._arguments[count, result]
        except KeyError:
            domains = domains_of(types.instance(self.typing.type), count, result.typing.type)
            found = None if holes(*domains) else [plain_of(types.generalise(d)) for d in domains]
            if len(self._arguments) > _REMEMBERED:
                self._arguments.clear()
            self._arguments[count, result] = found
            return found


plain_of = lru_cache(maxsize=1024)(Plain)
