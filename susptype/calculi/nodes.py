"""The nodes that the other calculi add to indices, applications and abstractions."""

from __future__ import annotations

from typing import Final

from susptype.syntax.frozen import freeze
from susptype.syntax.node import FOREIGN, SUSPENSION, Node, mix
from susptype.syntax.terms import App, Term, natural

_OTHER: Final = FOREIGN | SUSPENSION


class Substitution(Node):
    """A substitution of λυ or λσ. The context that it gives is `growth` entries longer."""

    __slots__ = ("growth",)

    def __init__(self, size: int, scope: int, flags: int, digest: int, growth: int) -> None:
        Node.__init__(self, size + 1, scope, flags | _OTHER, digest)
        self.growth: Final = growth


def _require(holds: bool, what: str) -> None:
    if not holds:
        raise TypeError(what)


class Closure(Term):
    """`a[s]`, in λυ and λσ."""

    __slots__ = ("sub", "term")
    __match_args__: Final = ("term", "sub")

    def __init__(self, term: Term, sub: Substitution) -> None:
        _require(isinstance(term, Term) and isinstance(sub, Substitution), "Closure(term, sub)")
        scope = max(sub.scope, term.scope - sub.growth)
        digest = mix(11, term.digest, sub.digest)
        Node.__init__(self, term.size + sub.size + 1, scope, term.flags | sub.flags, digest)
        self.term: Final = term
        self.sub: Final = sub

    def parts(self) -> tuple[object, ...]:
        return (self.term, self.sub)

    def child_names(self) -> tuple[str, ...]:
        return ("term", "sub")

    def head_children(self) -> int:
        return 2

    def layout(self) -> list[str | tuple[int, bool]]:
        return [(0, not self.term.is_atomic()), "[", (1, False), "]"]


class Shift(Substitution):
    """`↑`, in λυ and λσ."""

    __slots__ = ()

    def __init__(self) -> None:
        Substitution.__init__(self, 0, 1, 0, 12, -1)

    def layout(self) -> list[str | tuple[int, bool]]:
        return ["^"]


class Slash(Substitution):
    """`a/`, in λυ."""

    __slots__ = ("term",)
    __match_args__: Final = ("term",)

    def __init__(self, term: Term) -> None:
        _require(isinstance(term, Term), "Slash(term)")
        Substitution.__init__(self, term.size, term.scope, term.flags, mix(13, term.digest, 0), 1)
        self.term: Final = term

    def parts(self) -> tuple[object, ...]:
        return (self.term,)

    def child_names(self) -> tuple[str, ...]:
        return ("term",)

    def layout(self) -> list[str | tuple[int, bool]]:
        return [(0, not self.term.is_atomic()), "/"]


class Lift(Substitution):
    """`⇑(s)`, in λυ."""

    __slots__ = ("sub",)
    __match_args__: Final = ("sub",)

    def __init__(self, sub: Substitution) -> None:
        _require(isinstance(sub, Substitution), "Lift(sub)")
        digest = mix(14, sub.digest, 0)
        Substitution.__init__(self, sub.size, sub.scope + 1, sub.flags, digest, sub.growth)
        self.sub: Final = sub

    def parts(self) -> tuple[object, ...]:
        return (self.sub,)

    def child_names(self) -> tuple[str, ...]:
        return ("sub",)

    def layout(self) -> list[str | tuple[int, bool]]:
        return ["lift", (0, True)]


class Id(Substitution):
    """`id`, in λσ."""

    __slots__ = ()

    def __init__(self) -> None:
        Substitution.__init__(self, 0, 0, 0, 15, 0)

    def layout(self) -> list[str | tuple[int, bool]]:
        return ["id"]


class Dot(Substitution):
    """`a · s`, in λσ."""

    __slots__ = ("rest", "term")
    __match_args__: Final = ("term", "rest")

    def __init__(self, term: Term, rest: Substitution) -> None:
        _require(isinstance(term, Term) and isinstance(rest, Substitution), "Dot(term, sub)")
        size, scope = term.size + rest.size, max(term.scope, rest.scope)
        digest = mix(16, term.digest, rest.digest)
        Substitution.__init__(self, size, scope, term.flags | rest.flags, digest, rest.growth + 1)
        self.term: Final = term
        self.rest: Final = rest

    def parts(self) -> tuple[object, ...]:
        return (self.term, self.rest)

    def child_names(self) -> tuple[str, ...]:
        return ("term", "rest")

    def layout(self) -> list[str | tuple[int, bool]]:
        return [(0, not self.term.is_atomic()), " . ", (1, isinstance(self.rest, Compose))]

    def is_atomic(self) -> bool:
        return False


class Compose(Substitution):
    """`s ∘ t`, in λσ: first `s`, then `t`."""

    __slots__ = ("first", "second")
    __match_args__: Final = ("first", "second")

    def __init__(self, first: Substitution, second: Substitution) -> None:
        both = isinstance(first, Substitution) and isinstance(second, Substitution)
        _require(both, "Compose(sub, sub)")
        Substitution.__init__(
            self,
            first.size + second.size,
            max(second.scope, first.scope - second.growth),
            first.flags | second.flags,
            mix(17, first.digest, second.digest),
            first.growth + second.growth,
        )
        self.first: Final = first
        self.second: Final = second

    def parts(self) -> tuple[object, ...]:
        return (self.first, self.second)

    def child_names(self) -> tuple[str, ...]:
        return ("first", "second")

    def head_children(self) -> int:
        return 2

    def layout(self) -> list[str | tuple[int, bool]]:
        return [(0, not self.first.is_atomic()), " o ", (1, not self.second.is_atomic())]

    def is_atomic(self) -> bool:
        return False


class Sigma(Term):
    """`a σ^i b`, in λs and λs_e: `b` for the index `i` in `a`."""

    __slots__ = ("arg", "i", "term")
    __match_args__: Final = ("term", "i", "arg")

    def __init__(self, term: Term, i: int, arg: Term) -> None:
        _require(isinstance(term, Term) and isinstance(arg, Term), "Sigma(term, i, term)")
        i = natural(i, "the i of sigma^i", 1)
        scope, flags = max(i - 1 + arg.scope, term.scope - 1), term.flags | arg.flags | _OTHER
        digest = mix(i & 0xFFFF, term.digest, arg.digest)
        Node.__init__(self, term.size + arg.size + 1, scope, flags, digest)
        self.term: Final = term
        self.i: Final = i
        self.arg: Final = arg

    def parts(self) -> tuple[object, ...]:
        return (self.term, self.i, self.arg)

    def child_names(self) -> tuple[str, ...]:
        return ("term", "arg")

    def head_children(self) -> int:
        return 1

    def layout(self) -> list[str | tuple[int, bool]]:
        bare = self.term.is_atomic() or isinstance(self.term, App)
        return [(0, not bare), f" sigma^{self.i} ", (1, not self.arg.is_atomic())]

    def is_atomic(self) -> bool:
        return False


class Phi(Term):
    """`φ^i_k a`, in λs and λs_e: adds `i - 1` to the indices above `k` in `a`."""

    __slots__ = ("i", "k", "term")
    __match_args__: Final = ("k", "i", "term")

    def __init__(self, k: int, i: int, term: Term) -> None:
        _require(isinstance(term, Term), "Phi(k, i, term)")
        k, i = natural(k, "the k of phi^i_k"), natural(i, "the i of phi^i_k", 1)
        digest = mix(i & 0xFFFF, term.digest, k & 0xFFFF)
        Node.__init__(self, term.size + 1, max(k, term.scope) + i - 1, term.flags | _OTHER, digest)
        self.k: Final = k
        self.i: Final = i
        self.term: Final = term

    def parts(self) -> tuple[object, ...]:
        return (self.k, self.i, self.term)

    def child_names(self) -> tuple[str, ...]:
        return ("term",)

    def head_children(self) -> int:
        return 1

    def layout(self) -> list[str | tuple[int, bool]]:
        return [f"phi^{self.i}_{self.k} ", (0, not self.term.is_atomic())]

    def is_atomic(self) -> bool:
        return False


freeze(Closure, Shift, Slash, Lift, Id, Dot, Compose, Sigma, Phi)

SHIFT: Final = Shift()
ID: Final = Id()
