"""What `falsify` gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic

from susptype.judgments.answers import V
from susptype.support.errors import Location
from susptype.syntax.terms import Term
from susptype.syntax.types import Type

Instance = dict[str, Term]


@dataclass
class Falsification(Generic[V]):
    """True exactly when the conclusion held of all the instances, and they used every clause."""

    #: Ground values for the variables of `given`, at which it holds and `then` has no proof.
    counterexample: dict[str, V] | None = None
    #: How many distinct instances of `given` were tried. One that has unknowns counts once, if the
    #: conclusion holds whatever they are.
    instances: int = 0
    #: The instances at which the conclusion was not settled.
    undecided: list[dict[str, V]] = field(default_factory=list)
    #: An instance was tried of every proof of `given` with up to this many clauses.
    exhausted: int = 0
    #: How often each of the program's clauses was used in the proofs of `given`.
    clauses: dict[Location, int] = field(default_factory=dict)
    #: The clauses that `given` or `then` can reach, and that no instance used, although one might.
    unused: list[Location] = field(default_factory=list)
    #: Why the first of `undecided` or `untested` is so, or why there was no instance. With a
    #: counterexample: the types at which it fails, if those matter.
    reason: str = ""
    #: The constants that stood in for the terms of a type that has none, with their types.
    constants: dict[str, Type] = field(default_factory=dict)
    #: The variables that occur in `then` alone.
    existential: list[str] = field(default_factory=list)
    #: The instances at which an implication among the premises was not settled, if they matter.
    #: They do not if they are few, and the conclusion holds at all of them.
    untested: Sequence[dict[str, V]] = ()

    @property
    def status(self) -> int:
        """0 if the property held, 1 for a counterexample, 3 if undecided."""
        if self.counterexample is not None:
            return 1
        return 3 if self.undecided or self.untested or self.unused or not self.instances else 0

    def __bool__(self) -> bool:
        return self.status == 0


def size_of(instance: Instance) -> int:
    return sum(value.size for value in instance.values())
