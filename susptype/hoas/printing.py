"""Prints terms in the object language's own concrete syntax."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from enum import Enum, auto
from math import inf
from string import Formatter
from typing import Any, NamedTuple, TypeAlias

from susptype.hoas.arguments import require_text, table
from susptype.hoas.term import Term, named, raw_of, require_usable
from susptype.reduce.conversion import normalize
from susptype.support.errors import UsageError
from susptype.support.limits import MAX_LENGTH
from susptype.syntax import terms as core
from susptype.syntax.literals import family_of, spell_literal
from susptype.syntax.names import BinderNames, plain_prefix
from susptype.syntax.node import REDEX
from susptype.syntax.printer import brief, names_in
from susptype.syntax.shapes import spine, split_arrows
from susptype.syntax.text import parse
from susptype.syntax.types import Type, TypeVar
from susptype.syntax.walk import Recursion
from susptype.syntax.writing import Writer

Entry: TypeAlias = str | tuple[str, int] | tuple[str, int, str]
_SIDES = ("left", "right", "none")


class Level(NamedTuple):
    """How tightly a text binds. As a place, it takes tighter texts, and its like on one `side`."""

    precedence: float
    side: str = "none"

    def takes(self, text: Level) -> bool:
        return text.precedence > self.precedence or (text == self and self.side != "none")


ATOM, APPLICATION, BINDER = Level(inf), Level(2**70, "left"), Level(-(2**70), "right")
ANYWHERE, _ARGUMENT = Level(-inf), Level(2**70)


class Slot(NamedTuple):
    """In a template: the body of argument `number`, or else its variable of the number `binder`."""

    number: int
    binder: int | None
    place: Level = ANYWHERE


class Form(NamedTuple):
    #: For each argument, the names of the variables that it binds.
    binders: list[list[str]]
    pieces: list[str | Slot]
    level: Level


#: The names under which a pickled `Printer` may ask for these.
_Form, _Level, _Slot = Form, Level, Slot


def _read_pattern(pattern: core.Term, text: str) -> tuple[str, list[list[str]], dict[str, Slot]]:
    head, args = spine(pattern)
    binders: list[list[str]] = []
    slots: list[tuple[str, Slot]] = []
    for number, arg in enumerate(args):
        binders.append([])
        while isinstance(arg, core.Lam):
            slots.append((arg.name or "", Slot(number, len(binders[-1]))))
            binders[-1].append(arg.name or "x")
            arg = arg.body
        slots.append((arg.name if isinstance(arg, core.Meta) else "", Slot(number, None)))
    if not isinstance(head, core.Const) or len(dict(slots).keys() - {""}) < len(slots):
        raise UsageError(f"`{text}` must be a constant with distinct variables, as `app M N` is")
    return head.name, binders, dict(slots)


def _read_template(template: str, slots: Mapping[str, Slot]) -> list[str | Slot]:
    pieces: list[str | Slot] = []
    try:
        for text, name, least, _ in Formatter().parse(template):
            if text:
                pieces.append(text)
            if name is not None:
                pieces.append(
                    slots[name]._replace(place=Level(int(least) - 0.5) if least else ANYWHERE)
                )
    except KeyError as error:
        raise UsageError(
            f"`{template}` has `{{{error.args[0]}}}`, which its pattern lacks"
        ) from None
    except ValueError:
        raise UsageError(
            f"`{template}` is no template; a brace that is text is written twice"
        ) from None
    return pieces


def _read_form(binders: list[list[str]], slots: Mapping[str, Slot], entry: object) -> Form:
    parts = entry if isinstance(entry, tuple | list) else (entry,)
    if list(map(type, parts)) not in ([str], [str, int], [str, int, str]) or (
        parts[2:] and parts[2] not in _SIDES
    ):
        raise TypeError(f"expected a template, perhaps with a precedence and one of {_SIDES}")
    pieces = _read_template(parts[0], slots)
    solid = [
        n for n, piece in enumerate(pieces) if not (isinstance(piece, str) and piece.isspace())
    ]
    # Whether each of those is a subterm. Beyond both ends, anything may stand.
    is_open = [True, *(isinstance(p := pieces[n], Slot) and p.binder is None for n in solid), True]
    opens, ends = is_open[1], is_open[-2]
    side = "none" if opens == ends else "left" if opens else "right"
    is_atom = len(parts) == 1 and not (opens or ends)
    level = (
        ATOM if is_atom else Level(parts[1] if parts[1:] else 0, parts[2] if parts[2:] else side)
    )
    for rank, number in enumerate(solid, 1):
        piece = pieces[number]
        if (
            isinstance(piece, Slot)
            and piece.place is ANYWHERE
            and (is_open[rank - 1] or is_open[rank + 1])
        ):
            is_outer = rank == {"left": 1, "right": len(solid)}.get(level.side)
            place = _ARGUMENT if is_atom else level if is_outer else Level(level.precedence)
            pieces[number] = piece._replace(place=place)
    return Form(binders, pieces, level)


def _require_fit(name: str, form: Form, type_: Type | None) -> None:
    """Where a type ends in a variable, any number of arguments may fit."""
    if type_ is None:
        return
    domains, target = split_arrows(type_)
    is_wrong = len(domains) != len(form.binders) and not isinstance(target, TypeVar)
    for (bound, body), binders in zip(map(split_arrows, domains), form.binders, strict=False):
        is_wrong |= len(binders) > len(bound) and not isinstance(body, TypeVar)
    if is_wrong:
        raise UsageError(f"the pattern of `{name}` does not fit its type, `{brief(type_)}`")


def form_of(pattern: core.Term, text: str, entry: Entry, type_: Type | None = None) -> Form:
    """For a pattern that has been read from `text`, and whose constant has `type_`."""
    name, binders, slots = _read_pattern(pattern, text)
    form = _read_form(binders, slots, entry)
    _require_fit(name, form, type_)
    return form


def keywords_of(forms: Iterable[Form]) -> set[str]:
    """The words of the templates, which no variable may be called."""
    texts = (piece for form in forms for piece in form.pieces if isinstance(piece, str))
    return {word for text in texts for word in re.findall(r"\w[\w']*", text)}


class Printer:
    r"""A function that prints terms in an object language's concrete syntax, with no capture.

    `syntax` maps a pattern such as `abs (\x. B)` to a template such as `fun {x} -> {B}`. A tuple
    adds a precedence, of which a higher one binds more tightly, and then a side to group to:
    `"left"`, `"right"` or `"none"`. A constant that has no pattern is printed before its arguments.
    Raises `ParseError` or `UsageError` for a faulty pattern or template.
    """

    def __init__(self, syntax: Mapping[str, Entry]) -> None:
        self._forms: dict[tuple[str, int], Form] = {}
        for pattern, entry in table(syntax, "`syntax`").items():
            require_text(pattern, "a pattern")
            name, binders, slots = _read_pattern(parse(pattern), pattern)
            if (name, len(binders)) in self._forms:
                raise UsageError(f"`{name}` has two patterns")
            self._forms[name, len(binders)] = _read_form(binders, slots, entry)
        self._keywords = keywords_of(self._forms.values()) | {name for name, _ in self._forms}

    def __call__(self, term: Term[Any]) -> str:
        """The text of the β-normal form of `term`. A defined constant stays as it is."""
        require_usable(term)
        for (name, _), form in self._forms.items():
            _require_fit(name, form, term.language.signature.constants.get(name))
        raw = raw_of(term)
        [raw] = named([normalize(raw) if raw.flags & REDEX else raw], (), self._keywords)
        free, hints = names_in(raw)
        writing = Writing(self._forms, BinderNames(free | self._keywords, hints))
        return writing.whole(writing.any(raw, [], ANYWHERE))


class Role(Enum):
    """What a piece of the printed text is."""

    #: A parenthesis or a space that the printer adds, or the text of a template.
    SYNTAX = auto()
    CONSTANT = auto()
    VARIABLE = auto()


class Writing(Writer):
    """The printing of one term. A subclass may set its pieces in some other way than as text."""

    def __init__(
        self, forms: Mapping[tuple[str, int], Form], names: BinderNames, limit: int = MAX_LENGTH
    ) -> None:
        super().__init__(names, limit)
        self.forms = forms

    def put(self, text: str, role: Role = Role.SYNTAX) -> None:
        self.write(text)

    def any(self, term: core.Term | str, variables: Sequence[str], place: Level) -> Recursion[None]:
        """Write `term` applied to `variables`. A `term` that is text is a variable too."""
        depth, used = len(self.scope), 0
        while isinstance(term, core.Lam) and used < len(variables):
            self.scope.append(variables[used])
            term, used = term.body, used + 1
        head, own = (term, []) if isinstance(term, str) else spine(term)
        level, writing = self.layout(head, [*own, *variables[used:]])
        needs_parentheses = not place.takes(level)
        if needs_parentheses:
            self.put("(")
        yield writing
        if needs_parentheses:
            self.put(")")
        del self.scope[depth:]

    def layout(
        self, head: core.Term | str, args: Sequence[core.Term | str]
    ) -> tuple[Level, Recursion[None]]:
        """How tightly `head` with `args` binds, and what writes it."""
        if isinstance(head, core.Lam):
            return BINDER, self.abstraction(head, [], head.name or "x")
        form = self.forms.get((head.name, len(args))) if isinstance(head, core.Const) else None
        if form:
            return form.level, self._form(form, args)
        word = self.word(head)
        level = BINDER if re.match("-[0-9]", word) else APPLICATION if args else ATOM
        return level, self._application(word, self.role(head), args)

    def role(self, head: core.Term | str) -> Role:
        return Role.CONSTANT if isinstance(head, core.Const) else Role.VARIABLE

    def word(self, head: core.Term | str) -> str:
        if isinstance(head, core.Const | core.Meta):
            return spell_literal(head.name) if family_of(head.name) else head.name
        return self.variable(head) if isinstance(head, core.Index) else str(head)

    def binder(self, name: str) -> None:
        self.put(f"\\{name}. ")

    def abstraction(self, term: core.Term, variables: Sequence[str], hint: str) -> Recursion[None]:
        """Write `term`, which takes an argument after `variables`, with a binder for that."""
        name = self.names.enter(hint := plain_prefix(hint))
        self.binder(name)
        yield self.any(term, [*variables, name], ANYWHERE)
        self.names.leave(hint)

    def hints(self, arg: core.Term | str, binders: Sequence[str]) -> list[str]:
        """The names that `arg` gives its variables. Where it has no binder, the pattern's serve."""
        hints = []
        for default in binders:
            hints.append(plain_prefix((arg.name if isinstance(arg, core.Lam) else None) or default))
            arg = arg.body if isinstance(arg, core.Lam) else arg
        return hints

    def _application(
        self, word: str, role: Role, args: Sequence[core.Term | str]
    ) -> Recursion[None]:
        self.put(word, role)
        for arg in args:
            self.put(" ")
            yield self.any(arg, [], _ARGUMENT)

    def _form(self, form: Form, args: Sequence[core.Term | str]) -> Recursion[None]:
        hints = [self.hints(arg, binders) for arg, binders in zip(args, form.binders, strict=True)]
        names = [[self.names.enter(hint) for hint in own] for own in hints]
        for piece in form.pieces:
            if isinstance(piece, str):
                self.put(piece)
            elif piece.binder is not None:
                self.put(names[piece.number][piece.binder], Role.VARIABLE)
            else:
                yield self.any(args[piece.number], names[piece.number], piece.place)
        for hint in (hint for own in hints for hint in own):
            self.names.leave(hint)
