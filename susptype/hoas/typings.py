"""What a term demands of its variables, where their own types leave something unknown.

Such a variable is called loose. Take `X` of unknown type, `f : a -> a` and `g : b -> b`. Both
`f X` and `g X` can be built, and neither changes `X`: the first records `X : a` in its own typing
and the second `X : b`. A call that joins the two compares those records, and is refused.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NamedTuple, TypeAlias

from susptype.hoas import types
from susptype.hoas.variables import Variable
from susptype.syntax.node import VARIABLE
from susptype.syntax.types import Type
from susptype.typing.solver import holes

#: The types of some loose variables. A generic variable means the same throughout one group.
Group: TypeAlias = dict[Variable, Type]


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


_NO_TYPES: Group = {}
_NO_GROUPS: dict[Variable, Group] = {}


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
