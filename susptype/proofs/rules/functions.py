"""Decides whether rules that are written in Python keep well-formedness and types."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import partial

from susptype.calculi.figures import figure_of
from susptype.proofs.results import ProofResult
from susptype.proofs.rules import witnesses
from susptype.proofs.rules.explanations import Case
from susptype.proofs.rules.lemmas import checked_parent, checked_places
from susptype.proofs.rules.obligations import Encoding
from susptype.proofs.rules.paths import Failed, Impossible, Path, Proposition, explore
from susptype.proofs.rules.pieces import Faulty, Piece, Unreadable, definition_of
from susptype.proofs.rules.reader import Reader
from susptype.proofs.rules.solver import Solver
from susptype.proofs.rules.sources import Sources
from susptype.proofs.rules.values import kind_of
from susptype.proofs.rules.verdicts import Doubt, Verdict, doubt_about, first_failure, in_time
from susptype.proofs.rules.witnesses import Replay
from susptype.reduce.rule import Rule
from susptype.reduce.rule_file import own_function
from susptype.support.errors import LimitExceeded, Location
from susptype.syntax.node import Node

NEVER_FIRES = "it never applies to a well-typed expression, so there is nothing to prove"


def by_function(rules: Iterable[Rule]) -> list[list[Rule]]:
    """The rules of one figure are read together, and any other rule alone."""
    groups: dict[object, list[Rule]] = {}
    for rule in rules:
        figure = figure_of(own_function(rule))
        # A figure's set of names is its own, so it tells two figures of one function apart.
        key = id(figure[1]) if figure and figure[2] == rule.name else rule.name
        groups.setdefault(key, []).append(rule)
    return list(groups.values())


class Function:
    """The proof for some `rules` that one function states."""

    def __init__(
        self, rules: list[Rule], classes: tuple[type, ...], sources: Sources, replay: Replay
    ) -> None:
        self._rules, self._classes, self._sources, self._replay = rules, classes, sources, replay
        self._function = own_function(rules[0])
        #: For a figure: the names that its function may give, and the one that each rule goes by.
        self._names: set[str] | None = None
        self._goes_by: dict[str, str | None] = dict.fromkeys(rule.name for rule in rules)
        for rule in rules:
            if figure := figure_of(own_function(rule)):
                self._function, self._names, self._goes_by[rule.name] = figure
        self.verdicts = {rule.name: Verdict(ProofResult(rule.name, "", None)) for rule in rules}

    def prove(self, seconds: float) -> None:
        self._solver = solver = Solver(seconds)
        try:
            # Every path is read before any of the user's code is run, since that may change things.
            paths = explore(self._classes, solver, self._at_the_root)
            if checked_places(self._classes):
                paths += explore(self._classes, solver, self._under_a_check)
            for path in paths:
                self._judge(path)
        except LimitExceeded as error:
            for verdict in self.verdicts.values():
                verdict.doubt(Doubt(error.message))
        for verdict in self.verdicts.values():
            own = [path for path, _ in verdict.cases if path.right and not path.position]
            verdict.result.statement = (
                ";  ".join(dict.fromkeys(map(str, own))) or "a Python function"
            )
            if verdict.result.location is None:
                verdict.result.location = own[0].location if own else self._location()

    def _location(self) -> Location | None:
        with suppress(Unreadable):
            definition = self._sources.definition(self._function)
            return definition.locate(definition.tree)
        return None

    def _tried_at(self, form: type | None) -> list[Rule]:
        """The rules whose function is called at a node of this class."""
        return [rule for rule in self._rules if rule.head in (None, form)]

    def _owner(self, path: Path) -> Rule | None:
        """The rule that applies on a path, if any does."""
        has_stopped = path.to_return is None and self._names is not None
        name, rules = path.likely_rule if has_stopped else path.rule, self._tried_at(path.head)
        return next((rule for rule in rules if self._goes_by[rule.name] == name), None)

    def _run(self, reader: Reader) -> tuple[Piece, Piece | None]:
        """Follow the function on any node at which it is called. Gives that, and its reduct."""
        path = reader.path
        heads = [form for form in self._classes if self._tried_at(form)]
        path.head = heads[path.choose(len(heads))]
        redex = path.left = path.variable(path.head, "node", is_exact=True)
        path.open(redex)
        path.rule_names = self._names or set()
        try:
            result = reader.call(reader.values.admit(self._function), [redex])
        except Unreadable as stop:
            stop.location = stop.location or definition_of(self._function)
            raise
        if self._names is not None and result is not None:
            if not (type(result) is tuple and len(result) == 2 and type(result[0]) is str):
                wanted = "a figure's function must return `(name, reduct)` or None"
                raise Faulty(f"{wanted}, and not {kind_of(result)}", path.location)
            if result[0] not in self._names:
                path.fail(f"`{result[0]}` is among the names that `figure` was given")
            path.rule, result = result
        if result is not None and type(result) is not Piece:
            raise Faulty(f"a reduct must be a node, and not {kind_of(result)}", path.location)
        path.to_return = len(path.obligations)
        return redex, result

    def _at_the_root(self, path: Path) -> None:
        reader = Reader(path, self._sources)
        redex, path.right = self._run(reader)
        if path.right is not None and self._owner(path):
            Encoding(path, reader.typing).step(redex, path.right)

    def _under_a_check(self, path: Path) -> None:
        try:
            redex, reduct = self._run(Reader(path, self._sources))
        except (Failed, Unreadable):
            raise Impossible from None  # the same path has been met at the root
        if reduct is None or not self._owner(path):
            raise Impossible
        path.obligations, path.to_return = [], 0
        checked_parent(path, redex, reduct)
        if not path.obligations:
            raise Impossible

    def _judge(self, path: Path) -> None:
        solver, owner = self._solver, self._owner(path)
        failed = first_failure(path, solver)
        if path.stop and not failed and solver.model(path.premises(typed=False)) is None:
            return
        if failed or path.stop:
            self._blame(path, failed, owner)
        elif not path.position:
            is_typed = self._compare(path, owner)
            if is_typed is None:
                return
            if owner and path.right and is_typed:
                self.verdicts[owner.name].fires = True
        if owner and (path.right or failed or path.stop):
            self.verdicts[owner.name].cases.append(Case(path, failed))

    def _blame(self, path: Path, failed: Proposition | None, owner: Rule | None) -> None:
        """If the function may not return, every rule that calls it at such a node may fail."""
        may_raise = path.to_return is None or failed in path.obligations[: path.to_return]
        rules = self._tried_at(path.head)
        is_shared = owner is None and len(rules) > 1
        for rule in rules:
            verdict = self.verdicts[rule.name]
            if rule is owner or (may_raise and owner is None):
                verdict.challenge(path, failed, rule, self._solver, self._replay, is_shared)
            elif may_raise and owner is not None:
                doubt = doubt_about(path, failed)
                doubt.reason = f"it shares its function with `{owner.name}`, where {doubt.reason}"
                verdict.doubt(doubt, is_own=False)

    def _compare(self, path: Path, owner: Rule | None) -> bool | None:
        """Run the function on a node of the path, and doubt the rules if it does something else.

        Gives whether some node of the path is typed, or None if the path has no node.
        """
        names = witnesses.numbers_of(path.left, path.right)
        smt, model = [name.smt for name in names], self._solver.model
        values = model(path.premises(typed=True), smt)
        is_typed = values is not None
        values = values if is_typed else model(path.premises(typed=False), smt)
        if values is None:
            return None
        numbers = dict(zip(names, values, strict=True))
        try:
            node = in_time(self._solver, partial(self._disagreement, path, owner, numbers))
        except LimitExceeded:  # the node would be too large to build
            self._solver.require_time()
            return is_typed
        if node is not None:
            reason = f"its function does not do at `{node}` what its source says"
            for rule in self._tried_at(type(node)):
                self.verdicts[rule.name].doubt(Doubt(reason, path.location))
        return is_typed

    def _disagreement(
        self, path: Path, owner: Rule | None, numbers: witnesses.Numbers
    ) -> Node | None:
        for node, filling in witnesses.instances(path, numbers):
            try:
                reduct = path.right and witnesses.instance(path.right, numbers, filling)
                for rule in self._tried_at(type(node)):
                    if rule.function(node) != (reduct if rule is owner else None):
                        return node
            except Exception:  # whatever it raises, the reading has it return
                return node
            break
        return None
