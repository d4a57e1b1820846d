"""Pattern unification on the machine's values, with a trail for backtracking.

`F x y = g y (G y z)`, under the binders `x y z`: the left side is a pattern, an unknown applied to
distinct variables, so `F` must be the right side abstracted over `x` and `y`. That side mentions
`z`, but only as an argument of `G`, which is *pruned*: `G := \\y z. H y`.
Then `F := \\x y. g y (H y)`.

An equation with no pattern on either side is postponed, and tried again after each new binding.

An unknown is solved by setting its `binding`, which is recorded on the trail. Evaluation never
stores what it learns from a binding, so there is nothing else to undo. The variable of a `pi` goal
has a level, and an unknown may hold only the variables up to its own level.

An unknown takes a small value as it stands, after a look for cycles and for variables that it may
not hold. A large value is copied into a term, whose closed parts need no look the next time.

A clause with Elpi's modes or wildcards is unified as a whole, and so is an assumed rule under a
strategy. Its unknowns are new, and cannot occur in the goal. They are stamped with the number of
that attempt, which is called its epoch. At its first occurrence, an unknown of the current epoch is
bound without the usual checks of levels and of cycles.
"""

from __future__ import annotations

from enum import Enum
from typing import Final

from susptype.reduce.equality import equal_values, open_with, same_constant
from susptype.reduce.machine import Machine
from susptype.reduce.values import (
    BOUND,
    FLEXIBLE,
    LOCAL,
    NOTHING,
    RIGID,
    ROOT,
    UNNAMED,
    Atom,
    Frame,
    Stuck,
    Value,
    arguments,
    of_atom,
    push,
)
from susptype.support.errors import Unsupported
from susptype.syntax.node import ANNOTATION, GRAFTABLE, LOGICAL, equal
from susptype.syntax.shapes import apply, is_closed
from susptype.syntax.terms import App, Const, Lam, Term, index

#: The level of the variables opened during unification, which no unknown can see.
INNERMOST: Final = 1 << 40

#: A value of this size is copied when it is bound, which makes its closed parts quick to pass over.
_SMALL: Final = 64
#: What a suspended term counts for in that size. It is left unreduced, so few may be nested.
_SUSPENDED: Final = 12
#: How deep unification recurses before it takes to a stack of its own.
_SHALLOW: Final = 24

_DONE: Final = 0
_FAILED: Final = 1
_UNSURE: Final = 2


class Obstacle(Enum):
    """Why two values do not unify."""

    CLASH = 1
    OCCURS = 2
    SCOPE = 3


class Equation:
    """`left = right` under `binders`, and the postponed equations before it."""

    def __init__(self, left: Value, right: Value, binders: Frame, rest: Equation | None) -> None:
        self.left: Final = left
        self.right: Final = right
        self.binders: Final = binders
        self.rest: Final = rest


def unknown(level: int, name: Term = UNNAMED) -> Atom:
    return Atom(FLEXIBLE, name, None, level)


def same_atom(a: Atom, b: Atom) -> bool:
    if a is b:
        return True
    if a.kind != b.kind:
        return False
    if a.kind == BOUND:
        return a.level == b.level
    if a.kind != RIGID:
        return False
    if isinstance(a.term, Const) and isinstance(b.term, Const):
        return same_constant(a.term, b.term)
    if a.env is not None and b.env is not None:
        raise Unsupported("a graftable meta variable cannot be unified, or matched against a rule")
    return equal(a.term, b.term)


def _is_ground(value: Value) -> bool:
    return value.term is not NOTHING and is_closed(value.term) and not value.term.flags & LOGICAL


def _is_flexible(stuck: Stuck | None) -> bool:
    return stuck is not None and stuck.head.kind == FLEXIBLE


def _bare_unknown(stuck: Stuck | None) -> Atom | None:
    if stuck is not None and stuck.fun is None and stuck.head.kind == FLEXIBLE:
        return stuck.head
    return None


def lambdas(body: Term, binders: list[Atom]) -> Term:
    for binder in reversed(binders):
        hint = binder.term
        body = Lam(body, hint.name if isinstance(hint, Const) and hint.name else "x")
    return body


class Unifier:
    """Solves equations by binding unknowns, in a way that `undo` takes back."""

    def __init__(self, machine: Machine) -> None:
        self.machine: Final = machine
        self.trail: Final[list[Atom]] = []
        self.postponed: Equation | None = None
        #: An unknown of this epoch is new and occurs on left sides only, so it needs no checks.
        self.epoch = -1
        #: Whether a right side that is no abstraction may be η-expanded.
        self.expand_right = True
        #: Whether an unknown on the right must stay as it is, unless the left has one too.
        self.matching = False
        #: Whether solutions lose their type arguments, and so equal the most terms.
        self.erases = False
        #: Why the last failure happened, and the atoms concerned.
        self.reason = Obstacle.CLASH
        self.culprits: tuple[Atom, Atom] | None = None

    def undo(self, mark: int) -> None:
        trail = self.trail
        while len(trail) > mark:
            trail.pop().binding = None

    def bind(self, atom: Atom, value: Value) -> None:
        atom.binding = value
        self.trail.append(atom)

    def unify(self, left: Value, right: Value) -> bool:
        """False if there is no solution. On True, `postponed` holds what is still to be solved."""
        mark = len(self.trail)
        if self.matching or self.erases or self.epoch >= 0:
            solved = self._solve(left, right, ROOT)
            self.epoch, self.matching = -1, False
        else:
            solved = self._solve_near(left, right, _SHALLOW)
        while solved and self.postponed is not None and len(self.trail) > mark:
            mark = len(self.trail)
            equation: Equation | None = self.postponed
            self.postponed = None
            while solved and equation is not None:
                solved = self._solve(equation.left, equation.right, equation.binders)
                equation = equation.rest
        return solved

    def _solve_near(self, left: Value, right: Value, depth: int) -> bool:
        """What `_solve` does, but by recursion down to `depth`. Small values are not copied."""
        a, b = self.machine.whnf(left), self.machine.whnf(right)
        mine, theirs = a.stuck, b.stuck
        if a is b or (mine is theirs and mine is not None):
            return True
        target, other = _bare_unknown(mine), _bare_unknown(theirs)
        if other is not None and (target is None or other.level > target.level):
            if self.may_hold(other, a):
                self.bind(other, a)
                return True
        elif target is not None and self.may_hold(target, b):
            self.bind(target, b)
            return True
        if mine is None or theirs is None:
            return self._solve(a, b, ROOT)
        if mine.head.kind == FLEXIBLE or theirs.head.kind == FLEXIBLE:
            return self._solve_flexible(mine, a, theirs, b, ROOT)
        if not same_atom(mine.head, theirs.head):
            self.fail(Obstacle.CLASH, mine.head, theirs.head)
            return False
        return self._solve_arguments(mine, theirs, depth)

    def _solve_arguments(self, mine: Stuck, theirs: Stuck, depth: int) -> bool:
        """Unify two applications of one rigid head, from their first arguments on."""
        fun, other, left, right = mine.fun, theirs.fun, mine.arg, theirs.arg
        if fun is None and other is None:
            return True
        if depth == 0 or fun is None or other is None or left is None or right is None:
            return self._solve(Value(NOTHING, ROOT, mine), Value(NOTHING, ROOT, theirs), ROOT)
        self.machine.spend()
        depth -= 1
        return self._solve_arguments(fun, other, depth) and self._solve_near(left, right, depth)

    def may_hold(self, target: Atom, value: Value) -> bool:
        """Whether a short look shows that an unknown can hold `value` as it stands."""
        return self._room(target, value, _SMALL, True) > 0

    def _room(self, target: Atom, value: Value, room: int, is_rigid: bool) -> int:
        """`room`, less the size of `value`; or 0 if that needs a closer look to be `target`'s.

        If `value` `is_rigid`, no reduction can drop it. A bare unknown there that sees more than
        the target is then pruned.
        """
        if value.term is not NOTHING and _is_ground(value) and not self.inspects(target):
            return room - 1
        if is_rigid or value.stuck is not None:
            value = self.machine.whnf(value)
        stuck = value.stuck
        if stuck is None:
            return self._room_of_suspended(target, value, room)
        head = stuck.head
        if head is target or head.kind == BOUND or head.env is not None:
            return 0
        if head.level > target.level:
            if not is_rigid or head.kind != FLEXIBLE or stuck.fun is not None:
                return 0
            self.bind(head, of_atom(unknown(target.level)))
        is_rigid = is_rigid and head.kind != FLEXIBLE
        room -= 1
        while room > 0 and stuck.fun is not None and stuck.arg is not None:
            room = self._room(target, stuck.arg, room, is_rigid)
            stuck = stuck.fun
        return room

    def _room_of_suspended(self, target: Atom, value: Value, room: int) -> int:
        """A term can hold only its constants, and what its environment holds."""
        if value.term.flags & (LOGICAL | GRAFTABLE | ANNOTATION) or self.inspects(target):
            return 0
        env, room = value.env, room - _SUSPENDED
        for _ in range(value.term.scope):
            if room <= 0 or env.value is None or env.rest is None:
                return 0
            room = self._room(target, env.value, room, False)
            env = env.rest
        return room

    def attempt(self, left: Value, right: Value) -> bool:
        """`unify`, but a failure leaves nothing bound."""
        mark = len(self.trail)
        if self.unify(left, right):
            return True
        self.undo(mark)
        return False

    def inspects(self, target: Atom) -> bool:
        """Whether even a closed term must be read before it can be `target`'s value."""
        return self.erases or target.level < self.machine.highest_hidden

    def fail(self, reason: Obstacle, a: Atom, b: Atom) -> int:
        self.reason, self.culprits = reason, (a, b)
        return _FAILED

    def _solve(self, left: Value, right: Value, binders: Frame) -> bool:
        machine = self.machine
        todo = [left, right]
        scopes = [binders]
        while todo:
            machine.spend()
            right = todo.pop()
            a = machine.whnf(todo.pop())
            binders = scopes.pop()
            mine = a.stuck
            is_new = mine is not None and mine.fun is None and mine.head.epoch == self.epoch
            if is_new and mine is not None and binders is ROOT:
                self.bind(mine.head, right)
                continue
            b = machine.whnf(right)
            theirs = b.stuck
            if a is b:
                continue
            if self.matching and _is_flexible(theirs) and not _is_flexible(mine):
                return False
            if mine is None or theirs is None:
                if self._bind_whole(mine, b) or self._bind_whole(theirs, a):
                    continue
                if theirs is not None and not self.expand_right:
                    return False
                lam = a.term if mine is None else b.term
                assert isinstance(lam, Lam)
                fresh = of_atom(Atom(LOCAL, Const(lam.name or ""), None, INNERMOST))
                todo.append(open_with(a, fresh))
                todo.append(open_with(b, fresh))
                scopes.append(push(fresh, binders))
            elif mine.head.kind == FLEXIBLE or theirs.head.kind == FLEXIBLE:
                if not self._solve_flexible(mine, a, theirs, b, binders):
                    return False
            else:
                while mine.fun is not None and theirs.fun is not None:
                    assert mine.arg is not None and theirs.arg is not None
                    todo.append(mine.arg)
                    todo.append(theirs.arg)
                    scopes.append(binders)
                    mine, theirs = mine.fun, theirs.fun
                if mine.fun is not theirs.fun or not same_atom(mine.head, theirs.head):
                    self.fail(Obstacle.CLASH, mine.head, theirs.head)
                    return False
        return True

    def _bind_whole(self, stuck: Stuck | None, abstraction: Value) -> bool:
        """Bind a bare unknown to an abstraction without opening it, where that works."""
        target = _bare_unknown(stuck)
        return target is not None and self._assign(target, [], abstraction) == _DONE

    def _solve_flexible(
        self, mine: Stuck, a: Value, theirs: Stuck, b: Value, binders: Frame
    ) -> bool:
        outcome = self._flexible(mine, a, theirs, b)
        if outcome == _UNSURE:
            self.postponed = Equation(a, b, binders, self.postponed)
            self.epoch = -1
        return outcome != _FAILED

    def _flexible(self, mine: Stuck, a: Value, theirs: Stuck, b: Value) -> int:
        if mine.head is theirs.head:
            return self._same_unknown(mine, theirs)
        # Of two unknowns, bind the one that sees more.
        if mine.head.kind != FLEXIBLE or (
            theirs.head.kind == FLEXIBLE and theirs.head.level > mine.head.level
        ):
            mine, a, theirs, b = theirs, b, mine, a
        variables = self.pattern(mine)
        outcome = _UNSURE if variables is None else self._assign(mine.head, variables, b)
        if outcome == _UNSURE and theirs.head.kind == FLEXIBLE and theirs.head.binding is None:
            variables = self.pattern(theirs)
            if variables is not None:
                return self._assign(theirs.head, variables, a)
        return outcome

    def _same_unknown(self, mine: Stuck, theirs: Stuck) -> int:
        """`F xs = F ys`: `F` may use only the places at which `xs` and `ys` agree."""
        xs, ys = self.pattern(mine), self.pattern(theirs)
        if xs is None or ys is None or len(xs) != len(ys):
            sides = Value(NOTHING, ROOT, mine), Value(NOTHING, ROOT, theirs)
            return _DONE if equal_values(self.machine, sides[0], sides[1], True) else _UNSURE
        kept = [place for place in range(len(xs)) if same_atom(xs[place], ys[place])]
        if len(kept) < len(xs):
            self.prune(mine.head, xs, kept, mine.head.level, [])
        return _DONE

    def pattern(self, stuck: Stuck) -> list[Atom] | None:
        """An unknown's arguments, if they are distinct variables that it cannot see otherwise."""
        variables: list[Atom] = []
        is_ascending = True
        while stuck.fun is not None and stuck.arg is not None:
            atom = self._as_variable(stuck.arg)
            if atom is None or atom.level <= stuck.head.level:
                return None
            is_ascending = is_ascending and (not variables or atom.level < variables[-1].level)
            variables.append(atom)
            stuck = stuck.fun
        if not is_ascending and len({_key(atom) for atom in variables}) < len(variables):
            return None
        variables.reverse()
        return variables

    def _as_variable(self, value: Value) -> Atom | None:
        """The variable that `value` is, up to η."""
        stuck = self.machine.whnf(value).stuck
        if stuck is not None:
            is_variable = stuck.head.kind == LOCAL or stuck.head.kind == BOUND
            return stuck.head if is_variable and stuck.fun is None else None
        found: Atom | None = None
        todo: list[tuple[Value, Atom | None]] = [(value, None)]
        while todo:
            value, wanted = todo.pop()
            opened: list[Atom] = []
            value = self.machine.whnf(value)
            while value.stuck is None:
                opened.append(Atom(LOCAL, NOTHING, None, INNERMOST))
                value = self.machine.whnf(open_with(value, of_atom(opened[-1])))
            head, args = value.stuck.head, arguments(value.stuck)
            if head.kind not in (BOUND, LOCAL) or len(args) != len(opened) or head in opened:
                return None
            if wanted is not None and head is not wanted:
                return None
            found = found or head
            for place, arg in enumerate(args):
                todo.append((arg, opened[place]))
        return found

    def prune(
        self, atom: Atom, args: list[Atom], kept: list[int], level: int, raised: list[Atom]
    ) -> None:
        """Bind `atom` to a new unknown of `level`, applied to `raised` and the `kept` arguments."""
        env = ROOT
        for outer in [unknown(level), *raised]:
            env = push(of_atom(outer), env)
        count = len(args)
        operands: list[Term] = [index(count + len(raised) - n) for n in range(len(raised))]
        operands.extend([index(count - place) for place in kept])
        body = apply(index(count + len(raised) + 1), operands)
        self.bind(atom, Value(lambdas(body, args), env, None))

    def _assign(self, target: Atom, variables: list[Atom], value: Value) -> int:
        """Solve `target variables = value`."""
        if not variables and _is_ground(value) and not self.inspects(target):
            self.bind(target, value)
            return _DONE
        abstraction = _Abstraction(self, target, variables)
        outcome = abstraction.run(value)
        if outcome == _DONE:
            self.bind(
                target, Value(lambdas(abstraction.term(), variables), abstraction.env(), None)
            )
        return outcome

    def capture(self, value: Value) -> tuple[Term, Frame]:
        """`value` as a term, whose free indices stand for its variables and unknowns."""
        abstraction = _Abstraction(self, unknown(INNERMOST), [])
        abstraction.run(value)
        return abstraction.term(), abstraction.env()


class _Abstraction:
    """Reads a value back as the body of `target`'s solution: checks, prunes and renames at once."""

    def __init__(self, unifier: Unifier, target: Atom, variables: list[Atom]) -> None:
        self.unifier: Final = unifier
        self.target: Final = target
        self.variables: Final = variables
        self.done: Final[list[Term]] = []
        self.captured: Final[list[Atom]] = []
        # For each variable or unknown, its index outside all binders opened here; for those
        # binders, minus their depth, plus one.
        self.indices: Final[dict[int, int]] = {}
        self.depth = 0
        for place, atom in enumerate(variables):
            self.indices[_key(atom)] = len(variables) - place

    def term(self) -> Term:
        return self.done[0]

    def env(self) -> Frame:
        env = ROOT
        for atom in reversed(self.captured):
            env = push(of_atom(atom), env)
        return env

    def sees(self, atom: Atom) -> bool:
        return atom.level <= self.target.level or _key(atom) in self.indices

    def run(self, root: Value) -> int:
        """Build the term for `root` in `done`, as the solution of `target variables = root`.

        `_DONE`: the term, under `env()`, is the most general solution. Unknowns inside `root` that
        could see more than the target have been pruned, which binds them on the trail.
        `_FAILED`: no solution exists, because the target occurs in `root`, or a variable does that
        the target cannot see. `_UNSURE`: such an occurrence lies in an argument of an unknown, and
        might yet vanish, so the term is of no use and the equation must wait.
        """
        unifier, done, machine = self.unifier, self.done, self.unifier.machine
        todo: list[object] = [root]
        # For each value in `todo`: whether it is in an argument of an unknown, and may yet vanish.
        modes = [False]
        opened: list[Atom] = []
        outcome = _DONE
        while todo:
            item = todo.pop()
            if item is None:
                arg = done.pop()
                done[-1] = App(done[-1], arg)
                continue
            if isinstance(item, Lam):
                self.depth -= 1
                done[-1] = Lam(done[-1], item.name)
                continue
            assert isinstance(item, Value)
            optional = modes.pop()
            if _is_ground(item) and not unifier.inspects(self.target):
                done.append(item.term)
                continue
            machine.spend()
            value = machine.whnf(item)
            stuck = value.stuck
            if stuck is None:
                opened.append(Atom(LOCAL, NOTHING, None, INNERMOST + 1))
                self.indices[id(opened[-1])] = -self.depth
                self.depth += 1
                todo.append(value.term)
                todo.append(open_with(value, of_atom(opened[-1])))
                modes.append(optional)
                continue
            head = stuck.head
            if head.kind == FLEXIBLE:
                if head is self.target:
                    # Below a rigid head it makes the value larger than the target, whatever that
                    # is, unless other arguments could make the target's solution collapse.
                    renamed = stuck.fun is None or unifier.pattern(stuck) is not None
                    if done and not optional and renamed:
                        return unifier.fail(Obstacle.OCCURS, head, head)
                    outcome = _UNSURE
                elif not optional and self.restrict(stuck):
                    todo.append(value)
                    modes.append(optional)
                    continue
                elif head.level > self.target.level:
                    outcome = _UNSURE
                optional = True
            elif head.kind != RIGID or head.level:
                if not self.sees(head):
                    if not optional:
                        return unifier.fail(Obstacle.SCOPE, self.target, head)
                    outcome = _UNSURE
            elif head.env is not None:
                raise Unsupported(
                    "a graftable meta variable cannot be unified, or matched against a rule"
                )
            symbol = head.term if head.kind == RIGID else self.reference(head)
            if unifier.erases and isinstance(symbol, Const) and symbol.type_args:
                symbol = Const(symbol.name)
            done.append(symbol)
            while stuck.fun is not None:
                todo.append(None)
                todo.append(stuck.arg)
                modes.append(optional)
                stuck = stuck.fun
        return outcome

    def reference(self, atom: Atom) -> Term:
        key = _key(atom)
        if key not in self.indices:
            if atom.kind != FLEXIBLE and not self.sees(atom):
                return NOTHING
            atom.epoch = 0
            self.captured.append(atom)
            self.indices[key] = len(self.variables) + len(self.captured)
        return index(self.depth + self.indices[key])

    def restrict(self, stuck: Stuck) -> bool:
        """Prune a pattern down to what the target sees. True if that has bound its head."""
        head, level = stuck.head, self.target.level
        args = self.unifier.pattern(stuck)
        if args is None:
            return False
        kept = [place for place in range(len(args)) if self.sees(args[place])]
        if len(kept) == len(args) and head.level <= level:
            return False
        raised = [atom for atom in self.variables if atom.level <= head.level]
        self.unifier.prune(head, args, kept, min(level, head.level), raised)
        return True


def _key(atom: Atom) -> int:
    return atom.level if atom.kind == BOUND else id(atom)
