"""First-order unification of types in near-linear time.

An unknown is a `Hole`, and solving it is a pointer assignment: nothing is ever substituted. Large
compound types that have been unified are joined in a union-find too, so no pair is compared twice
and cyclic types do no harm. The occurs check is left to `resolve`, which sees each type once.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final

from susptype.support.errors import LimitExceeded
from susptype.support.hooks import allow_interrupt
from susptype.support.limits import MAX_SCHEME
from susptype.syntax.context import Context
from susptype.syntax.names import letters
from susptype.syntax.node import HOLE, VARIABLE, Node
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar

#: Below this size, repeating work on a shared type is cheaper than remembering it.
_SMALL: Final = 12
_LETTERS: Final = [TypeVar(letters(number)) for number in range(52)]


class Hole(Type):
    """A type that is not known yet."""

    __slots__ = ("busy", "value")

    def __init__(self) -> None:
        Node.__init__(self, 1, 0, HOLE, 7)
        self.value: Type | None = None
        self.busy = False

    def label(self) -> object:
        return id(self)


class Cycle(Exception):
    """Some type would have to contain itself."""


class Namer:
    """Hands out the type variables `A`, `B`, ... that are not among `taken`."""

    def __init__(self, taken: set[str] | None = None) -> None:
        self.taken = taken
        self.count = 0

    def avoid(self, names: Iterable[str]) -> None:
        self.taken = self.taken or set()
        self.taken.update(names)

    def used(self) -> set[str]:
        return {letters(number) for number in range(self.count)} | (self.taken or set())

    def copy(self) -> Namer:
        twin = Namer(self.taken)
        twin.count = self.count
        return twin

    def fresh(self) -> TypeVar:
        while True:
            number = self.count
            self.count += 1
            variable = _LETTERS[number] if number < 52 else TypeVar(letters(number))
            if self.taken is None or variable.name not in self.taken:
                return variable


def find(type_: Type) -> Type:
    """Follow solved holes, and shorten the path."""
    root = type_
    while isinstance(root, Hole) and root.value is not None:
        root = root.value
    while isinstance(type_, Hole) and type_.value is not None:
        onward = type_.value
        type_.value = root
        type_ = onward
    return root


def follow(type_: Type) -> Type:
    """`find` without the shortening, which could not be taken back."""
    while isinstance(type_, Hole) and type_.value is not None:
        type_ = type_.value
    return type_


def holes(*types: Type) -> list[Hole]:
    """The unsolved unknowns, in order of first appearance."""
    found: dict[int, Node] = {}
    todo: list[Node] = list(types[::-1])
    while todo:
        node = todo.pop()
        node = follow(node) if isinstance(node, Hole) else node
        if node.flags & HOLE and id(node) not in found:
            found[id(node)] = node
            todo.extend(node.children()[::-1])
    return [node for node in found.values() if isinstance(node, Hole)]


class Solver:
    """The state of one inference."""

    def __init__(self, namer: Namer) -> None:
        self.namer = namer
        #: The holes solved by compound types that hold holes: every cycle passes through one.
        self.suspects: list[Type] = []
        #: During `attempt`, the holes that have been solved.
        self._trail: list[Hole] | None = None
        # Tables keyed by `id` keep their keys alive. Most inferences never need them.
        self._joined: dict[int, tuple[Type, Type]] | None = None
        self._resolved: dict[int, tuple[Type, Type]] | None = None
        self._unique: dict[Type, Type] | None = None
        self._contexts: dict[int, tuple[Context, Context]] | None = None
        #: The first few contexts to be resolved, each followed by its result.
        self._recent: list[Context] = []

    def attempt(self, a: Type, b: Type) -> bool:
        """Unify two types, occurs check and all; or else leave them as they were."""
        trail: list[Hole] = []
        self._trail, self._joined = trail, None
        solved = self.unify(a, b) and not self.is_cyclic()
        self._trail, self._joined, self.suspects = None, None, []
        for hole in [] if solved else trail:
            hole.value = None
        return solved

    def is_cyclic(self) -> bool:
        """Whether some solved hole contains itself. Unlike `check_cycles`, this solves nothing."""
        is_done: dict[int, bool] = {}
        todo: list[tuple[Node, bool]] = [(hole, False) for hole in self.suspects]
        while todo:
            node, is_leaving = todo.pop()
            if is_leaving:
                is_done[id(node)] = True
            elif node.flags & HOLE and id(node) not in is_done:
                is_done[id(node)] = False
                todo.append((node, True))
                solution = node.value if isinstance(node, Hole) else None
                todo.extend(
                    [(part, False) for part in ([solution] if solution else node.children())]
                )
            elif not is_done.get(id(node), True):
                return True
        return False

    def unify(self, a: Type, b: Type) -> bool:
        todo: list[Type] | None = None
        compared = 0
        while True:
            a, b = (find(a), find(b)) if self._trail is None else (follow(a), follow(b))
            if compared > _SMALL and a.size > 1 and b.size > 1:
                a, b = self._join(a, b)
            if a is b:
                pass
            elif isinstance(a, Hole):
                self._solve(a, b)
            elif isinstance(b, Hole):
                self._solve(b, a)
            elif isinstance(a, Arrow):
                if not isinstance(b, Arrow):
                    return False
                todo = [] if todo is None else todo
                todo.append(a.codomain)
                todo.append(b.codomain)
                a, b = a.domain, b.domain
                compared += 1
                continue
            elif isinstance(a, TypeCon):
                if not isinstance(b, TypeCon) or a.name != b.name or len(a.args) != len(b.args):
                    return False
                for slot, arg in enumerate(a.args):
                    todo = [] if todo is None else todo
                    todo.append(arg)
                    todo.append(b.args[slot])
                    compared += 1
            elif not (isinstance(a, TypeVar) and isinstance(b, TypeVar) and a.name == b.name):
                return False
            if not todo:
                return True
            b = todo.pop()
            a = todo.pop()

    def _solve(self, hole: Hole, value: Type) -> None:
        hole.value = value
        if self._trail is not None:
            self._trail.append(hole)
        if value.size > 1 and value.flags & HOLE:
            self.suspects.append(hole)

    def _join(self, a: Type, b: Type) -> tuple[Type, Type]:
        """Put two compound types in one class; give what stood for them until now."""
        if self._joined is None:
            self._joined = {}
        a, b = _representative(self._joined, a), _representative(self._joined, b)
        if a is not b:
            self._joined[id(a)] = (a, b)
        return a, b

    def unify_contexts(self, a: Context, b: Context) -> bool:
        if a.length != b.length:
            return False
        while a is not b and a.rest is not None and b.rest is not None:
            if not self.unify(a.top, b.top):
                return False
            a, b = a.rest, b.rest
        return True

    def resolve(self, type_: Type) -> Type:
        """`type_` without holes: an unsolved one becomes a fresh variable. Raises `Cycle`."""
        ready = self._ready(type_)
        if ready is not None:
            return ready
        todo: list[Type] = [type_]
        entered = [False]
        done: list[Type] = []
        while todo:
            current = todo.pop()
            if entered.pop():
                done.append(self._finish(current, done))
                continue
            ready = self._ready(current)
            if ready is not None:
                done.append(ready)
                continue
            todo.append(current)
            entered.append(True)
            if isinstance(current, Hole):
                if current.busy:
                    raise Cycle
                current.busy = True
                todo.append(find(current))
            elif isinstance(current, Arrow):
                todo.append(current.codomain)
                todo.append(current.domain)
            elif isinstance(current, TypeCon):
                todo.extend(current.args[::-1])
            while len(entered) < len(todo):
                entered.append(False)
            if not len(todo) & 0xFFFF:
                allow_interrupt()
        return done[0]

    def _ready(self, type_: Type) -> Type | None:
        """The resolved form of `type_`, if no traversal is needed for it."""
        if not type_.flags & HOLE:
            return type_
        if isinstance(type_, Hole):
            root = find(type_)
            if isinstance(root, Hole):
                variable = root.value = self.namer.fresh()
                return variable
            return None if root.flags & HOLE else root
        if type_.size <= _SMALL and isinstance(type_, Arrow):  # so this recursion is shallow
            domain = self._ready(type_.domain)
            codomain = None if domain is None else self._ready(type_.codomain)
            return None if domain is None or codomain is None else Arrow(domain, codomain)
        if type_.size > _SMALL and self._resolved is not None and id(type_) in self._resolved:
            return self._resolved[id(type_)][1]
        return None

    def _finish(self, type_: Type, done: list[Type]) -> Type:
        if isinstance(type_, Hole):
            value = type_.value = done.pop()
            return value
        result = _assemble(type_, done)
        if result.size > _SMALL:
            # Equal large types become one object, so that the checker compares them at once.
            if self._unique is None or self._resolved is None:
                self._unique, self._resolved = {}, {}
            result = self._unique.setdefault(result, result)
            self._resolved[id(type_)] = (type_, result)
        return result

    def resolve_context(self, context: Context) -> Context:
        if not context.flags & HOLE:
            return context
        recent = self._recent
        for number in range(len(recent) - 2, -1, -2):
            if recent[number] is context:
                return recent[number + 1]
        if context.length <= _SMALL and context.rest is not None and len(recent) < 4 * _SMALL:
            top = self.resolve(context.top)
            resolved = self.resolve_context(context.rest).push(top)  # a shallow recursion
            recent.append(context)
            recent.append(resolved)
            return resolved
        if self._contexts is None:
            self._contexts = {}
        cells: list[Context] = []
        tops: list[Type] = []
        while context.flags & HOLE:
            rest = context.rest
            assert rest is not None
            known = self._contexts.get(id(context))
            if known is not None:
                context = known[1]
                break
            cells.append(context)
            tops.append(self.resolve(context.top))
            context = rest
        while cells:
            cell = cells.pop()
            context = context.push(tops.pop())
            self._contexts[id(cell)] = (cell, context)
        return context

    def check_cycles(self) -> None:
        for hole in self.suspects:
            self.resolve(hole)


def _representative(joined: dict[int, tuple[Type, Type]], type_: Type) -> Type:
    path: list[Type] = []
    while id(type_) in joined:
        path.append(type_)
        type_ = joined[id(type_)][1]
    for member in path:
        joined[id(member)] = (member, type_)
    return type_


def _assemble(shape: Type, done: list[Type]) -> Type:
    """A type of the form of `shape`, whose children are taken off the end of `done`."""
    if isinstance(shape, TypeCon):
        first = len(done) - len(shape.args)
        args = done[first:]
        del done[first:]
        return TypeCon(shape.name, *args)
    codomain = done.pop()
    return Arrow(done.pop(), codomain)


def instantiate(scheme: Type, values: dict[str, Type]) -> Type:
    """Replace the variables of `scheme` by their `values`, adding a hole for each that has none."""
    if not scheme.flags & VARIABLE:
        return scheme
    if isinstance(scheme, TypeVar):
        value = values.get(scheme.name)
        if value is None:
            value = values[scheme.name] = Hole()
        return value
    if scheme.size <= _SMALL and isinstance(scheme, Arrow):  # so this recursion is shallow
        return Arrow(instantiate(scheme.domain, values), instantiate(scheme.codomain, values))
    todo: list[Type] = [scheme]
    entered = [False]
    done: list[Type] = []
    shared: dict[int, Type] = {}
    while todo:
        current = todo.pop()
        if entered.pop():
            done.append(_assemble(current, done))
            if current.size > _SMALL:
                shared[id(current)] = done[-1]
                if len(shared) > MAX_SCHEME:
                    raise LimitExceeded(
                        f"a polymorphic type has more than the limit of {MAX_SCHEME:,} parts"
                    )
        elif current.size == 1 or not current.flags & VARIABLE:
            done.append(instantiate(current, values))
        elif current.size > _SMALL and id(current) in shared:
            done.append(shared[id(current)])
        else:
            todo.append(current)
            entered.append(True)
            if isinstance(current, Arrow):
                todo.append(current.codomain)
                todo.append(current.domain)
            elif isinstance(current, TypeCon):
                todo.extend(current.args[::-1])
            while len(entered) < len(todo):
                entered.append(False)
    return done[0]
