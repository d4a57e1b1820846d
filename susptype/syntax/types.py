"""Simple types over type constructors."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from susptype.syntax.frozen import freeze
from susptype.syntax.node import VARIABLE, Node, digest_of, mix


class Type(Node):
    """A `TypeVar`, a `TypeCon` or an `Arrow`."""

    __slots__ = ()


class TypeVar(Type):
    """A type variable: quantified in a constant's declared type, rigid anywhere else."""

    __slots__ = ("name",)
    __match_args__: Final = ("name",)

    def __init__(self, name: str) -> None:
        if not isinstance(name, str):
            raise TypeError("a type variable's name is a str")
        Node.__init__(self, 1, 0, VARIABLE, digest_of(name))
        self.name: Final = name

    def parts(self) -> tuple[object, ...]:
        return (self.name,)

    def children(self) -> tuple[Node, ...]:
        return ()

    def label(self) -> object:
        return self.name


class TypeCon(Type):
    """A type constructor with all its arguments, such as `tm` or `list tm`."""

    __slots__ = ("args", "name")
    __match_args__: Final = ("name", "args")

    def __init__(self, name: str, *args: Type) -> None:
        if not isinstance(name, str):
            raise TypeError("a type constructor's name is a str")
        size, flags, digest = 1, 0, digest_of(name)
        for arg in args:
            if not isinstance(arg, Type):
                raise TypeError("a type constructor takes types")
            size += arg.size
            flags |= arg.flags
            digest = mix(1, digest, arg.digest)
        Node.__init__(self, size, 0, flags, digest)
        self.name: Final = name
        self.args: Final = args

    def parts(self) -> tuple[object, ...]:
        return (self.name, *self.args)

    def children(self) -> tuple[Node, ...]:
        return self.args

    def label(self) -> object:
        return (self.name, len(self.args)) if self.args else self.name

    def is_atomic(self) -> bool:
        return not self.args


class Arrow(Type):
    """The type of functions from `domain` to `codomain`."""

    __slots__ = ("codomain", "domain")
    __match_args__: Final = ("domain", "codomain")

    def __init__(self, domain: Type, codomain: Type) -> None:
        if not (isinstance(domain, Type) and isinstance(codomain, Type)):
            raise TypeError("an arrow joins two types")
        size = domain.size + codomain.size + 1
        digest = mix(2, domain.digest, codomain.digest)
        Node.__init__(self, size, 0, domain.flags | codomain.flags, digest)
        self.domain: Final = domain
        self.codomain: Final = codomain

    def parts(self) -> tuple[object, ...]:
        return (self.domain, self.codomain)

    def children(self) -> tuple[Node, ...]:
        return (self.domain, self.codomain)

    def label(self) -> object:
        return None

    def is_atomic(self) -> bool:
        return False


freeze(TypeVar, TypeCon, Arrow)


def arrows(domains: Sequence[Type], target: Type) -> Type:
    """`d1 -> ... -> dn -> target`."""
    for domain in reversed(domains):
        target = Arrow(domain, target)
    return target


def split_arrows(type_: Type) -> tuple[list[Type], Type]:
    """The inverse of `arrows`, for a target that is no arrow."""
    domains: list[Type] = []
    while isinstance(type_, Arrow):
        domains.append(type_.domain)
        type_ = type_.codomain
    return domains, type_
