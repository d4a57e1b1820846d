"""Terms and environments, with the paper's length, level and well-formedness (section 2.2)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final, cast

from susptype.syntax.errors import IllFormed
from susptype.syntax.frozen import freeze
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
    """Subtraction that stops at 0."""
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


class Term(Node):
    """A `Const`, `Meta`, `Index`, `App`, `Lam` or `Susp`."""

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
    """A constant. `type_args` may fix the instance of a polymorphic one: `nil<tm>`."""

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

    def children(self) -> tuple[Node, ...]:
        return ()

    def label(self) -> object:
        return (self.name, self.type_args) if self.type_args else self.name


class Meta(Term):
    """A meta variable: logical (`X`, which stands for a closed term) or graftable (`?X`)."""

    __slots__ = ("graftable", "name")
    __match_args__: Final = ("name", "graftable")

    def __init__(self, name: str, graftable: bool = False) -> None:
        if not (isinstance(name, str) and isinstance(graftable, bool)):
            raise TypeError("a meta variable takes a str and a bool")
        Node.__init__(self, 1, 0, GRAFTABLE if graftable else LOGICAL, mix(3, digest_of(name), 0))
        self.name: Final = name
        self.graftable: Final = graftable

    def parts(self) -> tuple[object, ...]:
        return (self.name, self.graftable)

    def children(self) -> tuple[Node, ...]:
        return ()


class Index(Term):
    """The de Bruijn index `#index`, counted from 1."""

    __slots__ = ("index",)
    __match_args__: Final = ("index",)

    def __init__(self, index: int) -> None:
        index = natural(index, "an index", 1)
        Node.__init__(self, 1, index, 0, index & 0x3FFFFFFF)
        self.index: Final = index

    def parts(self) -> tuple[object, ...]:
        return (self.index,)

    def children(self) -> tuple[Node, ...]:
        return ()

    def label(self) -> object:
        return self.index


class App(Term):
    """The application `fun arg`."""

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

    def parts(self) -> tuple[object, ...]:
        return (self.fun, self.arg)

    def children(self) -> tuple[Node, ...]:
        return (self.fun, self.arg)

    def child_names(self) -> tuple[str, ...]:
        return ("fun", "arg")

    def head_children(self) -> int:
        return 1

    def label(self) -> object:
        return None

    def with_children(self, children: Sequence[Node]) -> Node:
        return App(cast(Term, children[0]), cast(Term, children[1]))

    def is_atomic(self) -> bool:
        return False


class Lam(Term):
    """An abstraction. `name` is a printing hint that `==` ignores; `annotation` counts."""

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

    def parts(self) -> tuple[object, ...]:
        return (self.body, self.name, self.annotation)

    def children(self) -> tuple[Node, ...]:
        return (self.body,)

    def child_names(self) -> tuple[str, ...]:
        return ("body",)

    def head_children(self) -> int:
        return 1

    def label(self) -> object:
        return self.annotation

    def with_children(self, children: Sequence[Node]) -> Node:
        return Lam(cast(Term, children[0]), self.name, self.annotation)

    def is_atomic(self) -> bool:
        return False


class Susp(Term):
    """The suspension `[[term, ol, nl, env]]`, where `len(env) = ol` and `lev(env) <= nl`."""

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

    def parts(self) -> tuple[object, ...]:
        return (self.term, self.ol, self.nl, self.env)

    def children(self) -> tuple[Node, ...]:
        return (self.term, self.env)

    def child_names(self) -> tuple[str, ...]:
        return ("term", "env")

    def head_children(self) -> int:
        return 2

    def label(self) -> object:
        return self.nl

    def with_children(self, children: Sequence[Node]) -> Node:
        return Susp(cast(Term, children[0]), self.ol, self.nl, cast(Env, children[1]))


class Nil(Env):
    """The empty environment."""

    __slots__ = ()
    __match_args__: Final = ()

    def __init__(self) -> None:
        Env.__init__(self, 1, 0, 0, 6, 0, 0)

    def children(self) -> tuple[Node, ...]:
        return ()


class Cons(Env):
    """The environment `(term, level) :: rest`, where `level >= lev(rest)`."""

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

    def parts(self) -> tuple[object, ...]:
        return (self.term, self.level, self.rest)

    def children(self) -> tuple[Node, ...]:
        return (self.term, self.rest)

    def child_names(self) -> tuple[str, ...]:
        return ("term", "rest")

    def label(self) -> object:
        return self.level

    def with_children(self, children: Sequence[Node]) -> Node:
        return Cons(cast(Term, children[0]), self.level, cast(Env, children[1]))


class Merge(Env):
    """The composition `{{inner, nl, ol, outer}}`: `lev(inner) <= nl` and `len(outer) = ol`."""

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

    def parts(self) -> tuple[object, ...]:
        return (self.inner, self.nl, self.ol, self.outer)

    def children(self) -> tuple[Node, ...]:
        return (self.inner, self.outer)

    def child_names(self) -> tuple[str, ...]:
        return ("inner", "outer")

    def head_children(self) -> int:
        return 2

    def label(self) -> object:
        return self.nl

    def with_children(self, children: Sequence[Node]) -> Node:
        return Merge(cast(Env, children[0]), self.nl, self.ol, cast(Env, children[1]))


freeze(Const, Meta, Index, App, Lam, Susp, Nil, Cons, Merge)

NIL: Final = Nil()
_INDICES: Final = [Index(i) for i in range(1, 257)]


def index(number: int) -> Index:
    """`Index(number)`, with the small ones shared."""
    return _INDICES[number - 1] if 0 < number <= 256 else Index(number)


def apply(head: Term, args: Sequence[Term]) -> Term:
    for arg in args:
        head = App(head, arg)
    return head


def spine(term: Term) -> tuple[Term, list[Term]]:
    """The inverse of `apply`, for a head that is no application."""
    args: list[Term] = []
    while isinstance(term, App):
        args.append(term.arg)
        term = term.fun
    args.reverse()
    return term, args


def is_closed(term: Node) -> bool:
    """Whether no substitution can affect `term`."""
    return term.scope == 0 and not term.flags & GRAFTABLE


def child_scope(node: Node, slot: int, level: int) -> tuple[int, int, int]:
    """How a child's context comes from its parent's, by the typing rules.

    Gives the number of entries dropped, the number then pushed, and the level at which the child
    is read if it is an environment. `level` is that at which `node` is read.
    """
    if isinstance(node, Lam):
        return 0, 1, 0
    if isinstance(node, Susp):
        return (node.nl, node.ol, 0) if slot == 0 else (0, 0, node.nl)
    if isinstance(node, Cons):
        return level - node.level, 0, node.level
    if isinstance(node, Merge):
        outer = level - monus(node.nl, node.ol)
        return (outer, node.ol, node.nl) if slot == 0 else (0, 0, outer)
    return 0, 0, 0
