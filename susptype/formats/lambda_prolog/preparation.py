"""What the questions to one module share, for as long as that module stays as it is."""

from __future__ import annotations

from functools import cached_property
from itertools import islice
from typing import Any

from susptype.formats.lambda_prolog.scope import Scope
from susptype.judgments.clauses import Clause, Origin
from susptype.judgments.program import Linked
from susptype.support.errors import Location
from susptype.syntax.signature import Signature


def link(clauses: list[Clause], scope: Scope) -> Linked:
    return Linked(clauses, scope.unrestricted(), scope.local(), scope.modes)


def _state(signature: Signature) -> list[Any]:
    """What a change to `signature` changes, found without going through its constants.

    Once a file has been read, a constant gets a type only by being added, and so by coming last.
    """
    s = signature
    newest = dict(islice(reversed(s.constants.items()), 1))
    sizes = [len(s.constants), len(s.pinned), len(s.instantiated)]
    meanings = [s.definitions, s.templates, s.parameters, s.overloads, s.literals, s.interpreted]
    return [newest, sizes, s.kinds, *meanings]


class Preparation:
    """A module's `clauses`, the `scope` in which its goals are read, and those clauses `linked`.

    Nothing tells it when the module changes. It keeps shallow copies instead, which are quick to
    compare with the originals, since their members are the same objects.
    """

    def __init__(self, clauses: list[Clause], declarations: Scope | Signature) -> None:
        self.clauses, self._declarations = list(clauses), declarations
        #: Each signature that someone else can change, and a copy of its state.
        self._watched: dict[Signature, list[Any]] = {}
        if isinstance(declarations, Signature):
            self.watch(declarations)
            self.scope = Scope(declarations)
        else:
            self.watch(declarations.signature)
            self.scope = declarations.copy() if declarations.is_elpi else declarations

    def __getstate__(self) -> dict[str, Any]:
        """Another process is sent the clauses, and links them itself."""
        return {name: value for name, value in vars(self).items() if name != "linked"}

    def watch(self, signature: Signature) -> None:
        """From now on, a change to `signature` makes this preparation stale."""
        if signature not in self._watched:
            copies = [part.copy() for part in _state(signature)]
            self._watched = self._watched | {signature: copies}  # another thread may be reading it

    def is_for(self, clauses: list[Clause], declarations: Scope | Signature) -> bool:
        """Whether it was made of these, and they have not changed since."""
        return (
            declarations is self._declarations
            and clauses == self.clauses
            and all(_state(signature) == copies for signature, copies in self._watched.items())
        )

    @cached_property
    def linked(self) -> Linked:
        return link(self.clauses, self.scope)

    @cached_property
    def clauses_at(self) -> dict[Location, list[Clause]]:
        """The clauses that each statement stands for, with those of the modules that it imports."""
        found: dict[Location, list[Clause]] = {}
        groups, origins = [self.clauses], set[Origin]()
        for group in groups:  # this sees those that it adds
            known = set(found)
            for clause in group:
                if clause.location is not None and clause.location not in known:
                    found.setdefault(clause.location, []).append(clause)
                if clause.origin not in origins:
                    origins.add(clause.origin)
                    groups.append(clause.origin.imports)
        return found
