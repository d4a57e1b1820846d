"""Simple types over type constructors."""

from __future__ import annotations

from typing import Final

from susptype.support.frozen import freeze
from susptype.syntax.node import VARIABLE, Node, digest_of, mix


class Type(Node):
    """A `TypeVar`, a `TypeCon` or an `Arrow`."""

    __slots__ = ()


class TypeVar(Type):
    """The type variable `name`: quantified in a constant's declared type, and rigid elsewhere."""

    __slots__ = ("name",)
    __match_args__: Final = ("name",)

    def __init__(self, name: str) -> None:
        if not isinstance(name, str):
            raise TypeError("a type variable's name is a str")
        Node.__init__(self, 1, 0, VARIABLE, digest_of(name))
        self.name: Final = name

    def label(self) -> object:
        return self.name


class TypeCon(Type):
    """The type constructor `name` with all its `args`, such as `tm` or `list tm`."""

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

    def children(self) -> tuple[Node, ...]:
        return (self.domain, self.codomain)


freeze(TypeVar, TypeCon, Arrow)
