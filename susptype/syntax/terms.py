"""Terms and environments, with the paper's length, level and well-formedness (section 2.2)."""

from __future__ import annotations

from typing import Final

from mypy_extensions import mypyc_attr

from susptype.support.frozen import freeze
from susptype.support.root_error import IllFormed
from susptype.syntax.node import (
    ANNOTATION,
    CONSTANT,
    GRAFTABLE,
    LOGICAL,
    REDEX,
    SUSPENSION,
    Node,
    digest_of,
    mix,
)
from susptype.syntax.types import Type


def monus(a: int, b: int) -> int:
    """`a` less `b`, or 0 if that is negative. Raises `TypeError` unless both are integers."""
    if not (isinstance(a, int) and isinstance(b, int)):
        raise TypeError("monus takes two ints")
    return a - b if a > b else 0


def natural(number: int, what: str, least: int = 0) -> int:
    """`number`, provided that it is an integer and at least `least`."""
    if not isinstance(number, int):
        raise TypeError(f"{what} is an int")
    if number < least:
        raise IllFormed(f"{what} must be at least {least}, not {number}")
    return number + 0  # turns a bool into a number


@mypyc_attr(allow_interpreted_subclasses=True)
class Term(Node):
    """A `Const`, `Meta`, `Index`, `App`, `Lam` or `Susp`.

    Its constructors, and those of `Env`, raise `TypeError` for an argument of the wrong class, and
    `IllFormed` for a number that breaks the conditions that they state.
    """

    __slots__ = ()


class Env(Node):
    """A `Nil`, `Cons` or `Merge`, with the paper's `len` and `lev`."""

    __slots__ = ("length", "level")

    def __init__(
        self, size: int, scope: int, flags: int, digest: int, length: int, level: int
    ) -> None:
        Node.__init__(self, size, scope, flags | SUSPENSION, digest)
        self.length: Final = length
        self.level: Final = level


class Const(Term):
    """The constant `name`. `type_args` may fix the instance of a polymorphic one: `nil<tm>`."""

    __slots__ = ("name", "type_args")
    __match_args__: Final = ("name",)

    def __init__(self, name: str, *type_args: Type) -> None:
        if not isinstance(name, str):
            raise TypeError("a constant's name is a str")
        for arg in type_args:
            if not isinstance(arg, Type):
                raise TypeError("a constant's type arguments are types")
        Node.__init__(self, 1, 0, CONSTANT | ANNOTATION if type_args else CONSTANT, digest_of(name))
        self.name: Final = name
        self.type_args: Final = type_args

    def parts(self) -> tuple[object, ...]:
        return (self.name, *self.type_args)

    def label(self) -> object:
        return (self.name, self.type_args) if self.type_args else self.name


class Meta(Term):
    """The meta variable `name`: `?X` if `graftable`, or else `X`, which is for a closed term."""

    __slots__ = ("graftable", "name")
    __match_args__: Final = ("name", "graftable")

    def __init__(self, name: str, graftable: bool = False) -> None:
        if not (isinstance(name, str) and isinstance(graftable, bool)):
            raise TypeError("a meta variable takes a str and a bool")
        Node.__init__(self, 1, 0, GRAFTABLE if graftable else LOGICAL, mix(3, digest_of(name), 0))
        self.name: Final = name
        self.graftable: Final = graftable

    def label(self) -> object:
        return (self.name, self.graftable)


class Index(Term):
    """The de Bruijn index `index`, counted from 1."""

    __slots__ = ("index",)
    __match_args__: Final = ("index",)

    def __init__(self, index: int) -> None:
        index = natural(index, "an index", 1)
        Node.__init__(self, 1, index, 0, index & 0x3FFFFFFF)
        self.index: Final = index

    def label(self) -> object:
        return self.index


class App(Term):
    """The application of the term `fun` to the term `arg`."""

    __slots__ = ("arg", "fun")
    __match_args__: Final = ("fun", "arg")

    def __init__(self, fun: Term, arg: Term) -> None:
        if not (isinstance(fun, Term) and isinstance(arg, Term)):
            raise TypeError("an application joins two terms")
        digest = (fun.digest * 1000003 + arg.digest * 8191) & 0x3FFFFFFF  # `mix`, in line
        Node.__init__(
            self,
            fun.size + arg.size + 1,
            fun.scope if fun.scope > arg.scope else arg.scope,
            fun.flags | arg.flags | (REDEX if isinstance(fun, Lam) else 0),
            digest ^ (digest >> 13),
        )
        self.fun: Final = fun
        self.arg: Final = arg

    def children(self) -> tuple[Node, ...]:
        return (self.fun, self.arg)


class Lam(Term):
    """An abstraction over `body`. `==` ignores the hint `name`, but not the type `annotation`."""

    __slots__ = ("annotation", "body", "name")
    __match_args__: Final = ("body", "name", "annotation")

    def __init__(self, body: Term, name: str | None = None, annotation: Type | None = None) -> None:
        if not isinstance(body, Term):
            raise TypeError("an abstraction's body is a term")
        if not (name is None or isinstance(name, str)):
            raise TypeError("a binder's name is a str or None")
        if not (annotation is None or isinstance(annotation, Type)):
            raise TypeError("a binder's annotation is a type or None")
        flags = body.flags if annotation is None else body.flags | ANNOTATION
        scope = body.scope - 1 if body.scope else 0
        Node.__init__(self, body.size + 1, scope, flags, (body.digest * 31 + 5) & 0x3FFFFFFF)
        self.body: Final = body
        self.name: Final = name
        self.annotation: Final = annotation

    def children(self) -> tuple[Node, ...]:
        return (self.body,)

    def label(self) -> object:
        return self.annotation


class Susp(Term):
    """The suspension of `term` under `env`, which has length `ol` and a level of at most `nl`."""

    __slots__ = ("env", "nl", "ol", "term")
    __match_args__: Final = ("term", "ol", "nl", "env")

    def __init__(self, term: Term, ol: int, nl: int, env: Env) -> None:
        if not (isinstance(term, Term) and isinstance(env, Env)):
            raise TypeError("a suspension takes a term, two levels and an environment")
        ol, nl = natural(ol, "ol"), natural(nl, "nl")
        if env.length != ol:
            raise IllFormed(f"ol is {ol}, but the environment has length {env.length}")
        if env.level > nl:
            raise IllFormed(f"nl is {nl}, below the environment's level {env.level}")
        scope = nl + max(env.scope, term.scope - ol)
        digest = mix(nl & 0xFFFF, term.digest, env.digest)
        Node.__init__(self, term.size + env.size + 1, scope, term.flags | env.flags, digest)
        self.term: Final = term
        self.ol: Final = ol
        self.nl: Final = nl
        self.env: Final = env

    def children(self) -> tuple[Node, ...]:
        return (self.term, self.env)

    def label(self) -> object:
        return self.nl


class Nil(Env):
    """The empty environment."""

    __slots__ = ()
    __match_args__: Final = ()

    def __init__(self) -> None:
        Env.__init__(self, 1, 0, 0, 6, 0, 0)


class Cons(Env):
    """The entry `term` at `level`, before the environment `rest`, whose level is no higher."""

    __slots__ = ("rest", "term")
    __match_args__: Final = ("term", "level", "rest")

    def __init__(self, term: Term, level: int, rest: Env) -> None:
        if not (isinstance(term, Term) and isinstance(rest, Env)):
            raise TypeError("an environment entry takes a term, a level and an environment")
        level = natural(level, "a level")
        if level < rest.level:
            raise IllFormed(f"this entry's level {level} is below the next one's, {rest.level}")
        size, scope = term.size + rest.size + 1, max(term.scope - level, rest.scope)
        digest = mix(level & 0xFFFF, rest.digest, term.digest)
        Env.__init__(self, size, scope, term.flags | rest.flags, digest, rest.length + 1, level)
        self.term: Final = term
        self.rest: Final = rest

    def children(self) -> tuple[Node, ...]:
        return (self.term, self.rest)

    def label(self) -> object:
        return self.level


class Merge(Env):
    """The environment `inner`, of level at most `nl`, composed with `outer`, of length `ol`."""

    __slots__ = ("inner", "nl", "ol", "outer")
    __match_args__: Final = ("inner", "nl", "ol", "outer")

    def __init__(self, inner: Env, nl: int, ol: int, outer: Env) -> None:
        if not (isinstance(inner, Env) and isinstance(outer, Env)):
            raise TypeError("a merge takes an environment, two levels and an environment")
        nl, ol = natural(nl, "nl"), natural(ol, "ol")
        if inner.level > nl:
            raise IllFormed(f"nl is {nl}, below the inner environment's level {inner.level}")
        if outer.length != ol:
            raise IllFormed(f"ol is {ol}, but the outer environment has length {outer.length}")
        Env.__init__(
            self,
            inner.size + outer.size + 1,
            max(inner.scope - monus(ol, nl), outer.scope - monus(nl, ol)),
            inner.flags | outer.flags,
            mix(nl & 0xFFFF, inner.digest, outer.digest),
            inner.length + monus(ol, nl),
            outer.level + monus(nl, ol),
        )
        self.inner: Final = inner
        self.nl: Final = nl
        self.ol: Final = ol
        self.outer: Final = outer

    def children(self) -> tuple[Node, ...]:
        return (self.inner, self.outer)

    def label(self) -> object:
        return self.nl


freeze(Const, Meta, Index, App, Lam, Susp, Nil, Cons, Merge)

NIL: Final = Nil()
_INDICES: Final = [Index(i) for i in range(1, 257)]


def index(number: int) -> Index:
    """`Index(number)`, with the small ones shared."""
    return _INDICES[number - 1] if 0 < number <= 256 else Index(number)
