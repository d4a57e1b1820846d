"""One way through a rule, with what is known on it and what it has to show; and all such ways.

A rule is followed on a node about which nothing is known. Where it asks something of that node, the
path takes one answer and notes it as a fact, and the rule is followed again for each other answer.
So every node lies on exactly one path.

What a constructor or a typing rule asks for is a fact on the left side, which exists and has a
type. On the right side, it is an obligation.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, NoReturn

from susptype.proofs.rules import formulas as f
from susptype.proofs.rules.formulas import FALSE, ONE, ZERO, Formula, Script
from susptype.proofs.rules.pieces import Opaque, Piece, Unreadable, fields_of, require_plain
from susptype.proofs.rules.solver import Solver
from susptype.support.errors import LimitExceeded, Location
from susptype.support.limits import MAX_BRANCHINGS, MAX_PATHS, MAX_SCHEMA
from susptype.syntax.forms import Form
from susptype.syntax.terms import Cons, Const, Env, Index, Merge, Meta, Nil, Susp
from susptype.syntax.types import Type

_NEGATIONS = {"<": ">=", "<=": ">", "=": "!=", "!=": "=", ">=": "<", ">": "<="}


class Impossible(Exception):
    """No node takes this path."""


class Failed(Exception):
    """The path ends at an obligation that is false."""


class Proposition(NamedTuple):
    """A fact or an obligation."""

    formula: Formula
    #: What it means, in words.
    about: str
    #: Whether it is about types, and not about well-formedness alone.
    is_typed: bool


class Path:
    """An untyped obligation must follow from the untyped facts, and any other from all of them."""

    def __init__(self, classes: tuple[type, ...], route: list[int], solver: Solver) -> None:
        self.classes, self.script, self.solver = classes, Script(), solver
        self.facts: list[Proposition] = []
        self.obligations: list[Proposition] = []
        self.is_assuming = False
        #: States what a form's own `check` and `typing` ask of a new node. The reader sets it.
        self.construct: Callable[[Piece], None] | None = None
        #: The two sides, and the position of the redex in the left one.
        self.left: Piece | None = None
        self.right: Piece | None = None
        self.position: tuple[int, ...] = ()
        #: The redex's class; and the rule that the path belongs to, if its function states several.
        self.head: type | None = None
        self.rule: str | None = None
        #: The names of a figure's rules, and the one that it has last come to. If its function does
        #: not return, that is probably the rule to blame. No proof depends on it.
        self.rule_names: set[str] = set()
        self.likely_rule: str | None = None
        #: The line at which it returns, and why it could not be followed to its end, if it was not.
        self.location: Location | None = None
        self.stop: Unreadable | None = None
        #: How many of the obligations are for the function to return without an error.
        self.to_return: int | None = None
        #: For a person to read: the answers about numbers, and the judgments of the left side.
        self.conditions: list[str] = []
        self.judgments: list[str] = []
        #: The answers to take, which grow as the path goes on; and the routes that leave it.
        self._route, self._asked, self._given = route, 0, len(route)
        self.forks: list[list[int]] = []
        self._answers: dict[str, bool] = {}
        self._names: Counter[str] = Counter()
        #: For each variable whose class has been tested, the classes that it could have at first.
        self._tested: dict[Piece, tuple[type, ...]] = {}

    def choose(self, count: int) -> int:
        """One of `count` answers."""
        if count == 0:
            raise Impossible
        if count == 1:
            return 0
        if self._asked == len(self._route):
            if self._asked == MAX_BRANCHINGS:
                raise Unreadable(f"more than {MAX_BRANCHINGS} tests in a row")
            self.forks += [[*self._route, other] for other in range(count - 1, 0, -1)]
            self._route.append(0)
        self._asked += 1
        return self._route[self._asked - 1]

    def decide(self, a: Formula, sign: str, b: Formula) -> bool:
        """Whether two numbers are so related, on this path."""
        statement = f.relation(a, sign, b)
        if statement.smt not in self._answers:
            holds = self._answers[statement.smt] = self.choose(2) == 0
            answer = statement if holds else f.relation(a, _NEGATIONS[sign], b)
            self.facts.append(Proposition(answer, "it is a condition", False))
            self.conditions.append(answer.text)
            if self._asked == self._given and self.solver.model(self.premises(False)) is None:
                raise Impossible
        return self._answers[statement.smt]

    @contextmanager
    def assuming(self, is_on: bool = True) -> Iterator[None]:
        before, self.is_assuming = self.is_assuming, is_on
        try:
            yield
        finally:
            self.is_assuming = before

    def state(self, formula: Formula, about: str, is_typed: bool = False) -> None:
        stated = self.facts if self.is_assuming else self.obligations
        # What is stated of typed nodes alone does not stand for the same of all nodes.
        if not any(p.formula.smt == formula.smt and p.is_typed <= is_typed for p in stated):
            stated.append(Proposition(formula, about, is_typed))

    def relate(self, a: Formula, sign: str, b: Formula, about: str, typed: bool = False) -> None:
        """State that `a = b`, or that `a <= b`, unless that is plain."""
        are_numerals = a.smt.isdigit() and b.smt.isdigit()
        if a != b and not (sign == "<=" and are_numerals and int(a.smt) <= int(b.smt)):
            self.state(f.relation(a, sign, b), about, typed)

    def fail(self, about: str) -> NoReturn:
        """State something false. Nothing that exists can have met that condition."""
        if self.is_assuming:
            raise Impossible
        self.state(FALSE, about)
        raise Failed

    def premises(self, typed: bool) -> list[str]:
        """The declarations, and the facts: all of them, or those that hold of untyped terms too."""
        facts = (fact for fact in self.facts if typed or not fact.is_typed)
        return [*self.script.lines, *(f"(assert {fact.formula.smt})" for fact in facts)]

    def denial(self, obligations: list[Proposition], typed: bool) -> list[str]:
        """A problem that has a solution exactly if one of the obligations can fail."""
        goals = " ".join(obligation.formula.smt for obligation in obligations)
        return [*self.premises(typed), f"(assert (not (and true {goals})))"]

    def name(self, hint: str) -> str:
        self._names[hint] += 1
        return hint + "'" * (self._names[hint] - 1)

    def natural(self, text: str, least: int = 0) -> Formula:
        """A new number, of which it is known only that it is at least `least`."""
        number = self.script.number(text)
        with self.assuming():
            self.state(f.relation(number, ">=", f.numeral(least)), "it is a natural number")
        return number

    def variable(self, sort: type, hint: str, is_exact: bool = False) -> Piece:
        """A new node of this sort, or of exactly this class, about which nothing else is known."""
        classes = (sort,) if is_exact else tuple(c for c in self.classes if issubclass(c, sort))
        piece = Piece(self.name(hint), classes)
        if not piece.classes:
            raise Impossible
        if issubclass(sort, Env):
            piece.measures = self.natural(f"len({piece.name})"), self.natural(f"lev({piece.name})")
        return piece

    def has_class(self, piece: Piece, test: Callable[[type], bool]) -> bool:
        """Whether the class of `piece` passes `test`, on this path."""
        passing = tuple(filter(test, piece.classes))
        if len(passing) not in (0, len(piece.classes)):
            self._tested.setdefault(piece, piece.classes)
            if piece.measures is not None:  # the class of an environment bears on its measures
                self.open(piece)
            elif self.choose(2) == 0:
                piece.classes = passing
            else:
                piece.classes = tuple(c for c in piece.classes if c not in passing)
        # Opening a node runs its `check`, so one that a `check` tests is left as it is.
        if len(piece.classes) == 1 and not self.is_assuming:
            self.open(piece)
        return test(piece.classes[0])

    def open(self, piece: Piece, given: dict[str, Piece] | None = None) -> Any:
        """Settle the class of a variable, and give it variables as fields, or those `given`."""
        if piece.fields is None:
            form = piece.classes[self.choose(len(piece.classes))]
            piece.classes = (form,)
            require_plain(form)
            fields: dict[str, Any] = {}
            for name, sort, least in fields_of(form):
                if given and name in given:
                    fields[name] = given[name]
                elif sort is int:
                    fields[name] = self.natural(self.name(name), least)
                elif sort is bool:
                    fields[name] = self.choose(2) == 1
                elif sort in (str, Type):
                    fields[name] = Opaque(piece, name)
                else:
                    fields[name] = self.variable(sort, name)
            piece.fields, before = fields, piece.measures
            with self.assuming():
                self._require_well_formed(piece)
                for old, new in zip(before or (), piece.measures or (), strict=False):
                    self.relate(old, "=", new, f"those are the measures of `{piece}`")
        return piece.form

    def build(self, form: type, values: list[Any]) -> Piece:
        """A node with these fields, which the caller has found to be of the right sorts."""
        require_plain(form)
        size = 1 + sum(value.size for value in values if isinstance(value, Piece))
        if size > MAX_SCHEMA:
            raise Unreadable(f"a node of more than {MAX_SCHEMA} parts")
        names = [own.name for own in fields_of(form)]
        piece = Piece("", (form,), dict(zip(names, values, strict=True)), size=size)
        self._require_well_formed(piece)
        return piece

    def _require_well_formed(self, piece: Piece) -> None:
        """State what the constructor asks, and work out an environment's measures.

        A level is at least that of some environment, and an `ol` is the length of one. So neither
        is negative.
        """
        form, about = piece.form, f"`{piece}` is well-formed"
        if form is Index:
            self.relate(ONE, "<=", piece["index"], about)
        elif form is Susp:
            length, level = piece["env"].measures
            self.relate(length, "=", piece["ol"], about)
            self.relate(level, "<=", piece["nl"], about)
        elif form is Nil:
            piece.measures = ZERO, ZERO
        elif form is Cons:
            length, level = piece["rest"].measures
            self.relate(level, "<=", piece["level"], about)
            piece.measures = f.plus(length, ONE), piece["level"]
        elif form is Merge:
            inner, nl, ol, outer = piece.values()
            self.relate(inner.measures[1], "<=", nl, about)
            self.relate(outer.measures[0], "=", ol, about)
            length = f.plus(inner.measures[0], f.call("monus", ol, nl))
            piece.measures = length, f.plus(outer.measures[1], f.call("monus", nl, ol))
        elif issubclass(form, Form):
            for name, sort, least in fields_of(form):
                if sort is int:
                    self.relate(f.numeral(least), "<=", piece[name], about)
            assert self.construct is not None
            self.construct(piece)

    def _class_conditions(self) -> Iterator[str]:
        """What is known of the left side's leaves, since each is printed as a bare name."""
        for piece in self.left.walk() if self.left else ():
            if piece.form is Const:
                yield f"constant({piece})"
            elif piece.form is Meta:
                yield f"{'graftable' if piece['graftable'] else 'logical'}({piece})"
            elif piece.form is None and piece in self._tested:
                own = [c.__name__ for c in piece.classes]
                others = [c.__name__ for c in self._tested[piece] if c not in piece.classes]
                if len(own) <= len(others):
                    yield f"{piece} is {' or '.join(own)}"
                else:
                    yield f"{piece} is not {' or '.join(others)}"

    def __str__(self) -> str:
        known = [*self._class_conditions(), *self.conditions]
        conditions = f" if {', '.join(known)}" if known else ""
        return f"{self.left}{f' --> {self.right}' if self.right else ''}{conditions}"


def explore(
    classes: tuple[type, ...], solver: Solver, follow: Callable[[Path], None]
) -> list[Path]:
    """Call `follow` once for each way to answer what it asks. Raises `LimitExceeded`."""
    routes: list[list[int]] = [[]]
    paths = []
    for _ in range(MAX_PATHS):
        solver.require_time()
        path = Path(classes, routes.pop(), solver)
        paths.append(path)
        try:
            follow(path)
        except Impossible:
            paths.pop()
        except Failed:
            pass
        except Unreadable as stop:
            path.stop = stop
        except RecursionError:
            path.stop = Unreadable("code that is nested so deeply")
        del path.solver  # a result keeps its paths, and a solver takes megabytes
        routes += path.forks
        if not routes:
            return paths
    raise LimitExceeded(f"it has more than the limit of {MAX_PATHS:,} paths")
