"""A calculus as a value. Stepping, typing and searching are shared, and this says what differs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

from susptype.calculi.notation import Notation
from susptype.reduce.rule import RuleSet
from susptype.support.arguments import checked
from susptype.support.errors import UsageError
from susptype.support.hooks import hook
from susptype.support.source import Source
from susptype.syntax.builder import Builder
from susptype.syntax.forms import Form, form_fields
from susptype.syntax.node import Node
from susptype.syntax.notation import TermBuilder, grammar, read_expression
from susptype.syntax.printer import Spelling, show_marked
from susptype.syntax.terms import Index, Susp, Term


@dataclass(frozen=True)
class Calculus:
    """An explicit-substitution calculus, for which `--calculus`, `validate` and `prove` work.

    `name` is how commands and saved traces call it, and `title` how messages do. `rules` are its
    reduction rules. `forms` are its kinds of node beside constants, variables, applications and
    abstractions: subclasses of `TermForm` and `Substitution`, which carry their own notation,
    typing and meaning. A form that is wrongly declared raises `UsageError`.

    The other arguments are optional. `abbreviations` maps more templates to annotated functions
    that build what they stand for. A calculus that lacks some indices gives `write_index`, from a
    number to a term, and `read_index`, from a node to its number or None. `from_suspensions`
    translates a term that has suspensions, and may raise `NoImage`; `embeds_suspensions` says that
    it takes every term and environment. `size`, `samples` and `laws` are the defaults of
    `validate`, whose three basic laws always apply. For a calculus that is confluent only up to an
    equivalence, `canonical` maps a normal form to the one that stands for its class.
    """

    name: str
    title: str
    rules: RuleSet
    forms: tuple[type, ...]
    _: KW_ONLY
    abbreviations: Mapping[str, Callable[..., Node]] = field(default_factory=dict, compare=False)
    write_index: Callable[[int], Term] = Index
    read_index: Callable[[Node], int | None] | None = None
    from_suspensions: Callable[[Any], Node] | None = None
    embeds_suspensions: bool = False
    size: int = 5
    samples: int = 100
    laws: tuple[str, ...] = ("translation",)
    canonical: Callable[[Node], Node] | None = None

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and isinstance(self.title, str)):
            raise TypeError("a calculus's name and title are strings")
        if not isinstance(self.rules, RuleSet):
            object.__setattr__(self, "rules", RuleSet(self.rules))
        object.__setattr__(self, "forms", tuple(self.forms))
        for form in () if self.has_suspensions else self.forms:
            if not (isinstance(form, type) and issubclass(form, Form)):
                raise UsageError(f"{form!r} is neither a TermForm nor a Substitution")
            form_fields(form)

    @property
    def has_suspensions(self) -> bool:
        """Whether this is the suspension calculus, whose forms are the library's own nodes."""
        return Susp in self.forms

    @property
    def keywords(self) -> set[str]:
        """The words of its notation. A constant of such a name is written in quotes."""
        return {word for form in self.forms for word in getattr(form, "keywords", ())}

    @cached_property
    def notation(self) -> Notation:
        """The reader that the forms' templates give."""
        return Notation(self.title, self.forms, self.abbreviations, self.write_index)

    def read(self, source: Source, is_term: bool | None = None) -> tuple[Node, Builder]:
        """A term, environment or substitution, and what locates its parts.

        `is_term` says which reading to prefer for a text that has both, as `nil` and `id` do.
        """
        if not self.has_suspensions:
            return self.notation.read(source, bool(is_term))
        builder = TermBuilder(source)
        starts = ("env", "term") if is_term is False else ("term", "env")
        return read_expression(builder, grammar(), starts), builder

    @checked
    def parse(self, text: str) -> Node:
        """The term or substitution that `text` spells. Raises `ParseError` and `IllFormed`."""
        return self.read(Source(text))[0]

    @checked
    def show(self, node: Node) -> str:
        """The text of `node`, which `parse` reads back whatever its constants are called."""
        spelling = Spelling(None if self.has_suspensions else self.keywords)
        return show_marked(node, None, spelling=spelling)[0]

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple(hook("calculi.registry", "pickled")(self))
