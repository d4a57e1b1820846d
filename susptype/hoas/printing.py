"""Prints terms in the object language's own concrete syntax."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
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


class _Level(NamedTuple):
    """How tightly a text binds. As a place, it takes tighter texts, and its like on one `side`."""

    precedence: float
    side: str = "none"

    def takes(self, text: _Level) -> bool:
        return text.precedence > self.precedence or (text == self and self.side != "none")


_ATOM, _APPLICATION, _BINDER = _Level(inf), _Level(2**70, "left"), _Level(-(2**70), "right")
_ANYWHERE, _ARGUMENT = _Level(-inf), _Level(2**70)


class _Slot(NamedTuple):
    """In a template: the body of argument `number`, or else its variable of the number `binder`."""

    number: int
    binder: int | None
    place: _Level = _ANYWHERE


class _Form(NamedTuple):
    #: For each argument, the names of the variables that it binds.
    binders: list[list[str]]
    pieces: list[str | _Slot]
    level: _Level


def _read_pattern(text: str) -> tuple[str, list[list[str]], dict[str, _Slot]]:
    head, args = spine(parse(text))
    binders: list[list[str]] = []
    slots: list[tuple[str, _Slot]] = []
    for number, arg in enumerate(args):
        binders.append([])
        while isinstance(arg, core.Lam):
            slots.append((arg.name or "", _Slot(number, len(binders[-1]))))
            binders[-1].append(arg.name or "x")
            arg = arg.body
        slots.append((arg.name if isinstance(arg, core.Meta) else "", _Slot(number, None)))
    if not isinstance(head, core.Const) or len(dict(slots).keys() - {""}) < len(slots):
        example = r"`let E (\x. B)`"
        raise UsageError(f"`{text}` must be a constant with distinct variables, as {example} is")
    return head.name, binders, dict(slots)


def _read_template(template: str, slots: Mapping[str, _Slot]) -> list[str | _Slot]:
    pieces: list[str | _Slot] = []
    try:
        for text, name, least, _ in Formatter().parse(template):
            if text:
                pieces.append(text)
            if name is not None:
                pieces.append(
                    slots[name]._replace(place=_Level(int(least) - 0.5) if least else _ANYWHERE)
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


def _read_form(binders: list[list[str]], slots: Mapping[str, _Slot], entry: object) -> _Form:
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
    is_open = [True, *(isinstance(p := pieces[n], _Slot) and p.binder is None for n in solid), True]
    opens, ends = is_open[1], is_open[-2]
    side = "none" if opens == ends else "left" if opens else "right"
    is_atom = len(parts) == 1 and not (opens or ends)
    level = (
        _ATOM if is_atom else _Level(parts[1] if parts[1:] else 0, parts[2] if parts[2:] else side)
    )
    for rank, number in enumerate(solid, 1):
        piece = pieces[number]
        if (
            isinstance(piece, _Slot)
            and piece.place is _ANYWHERE
            and (is_open[rank - 1] or is_open[rank + 1])
        ):
            is_outer = rank == {"left": 1, "right": len(solid)}.get(level.side)
            place = _ARGUMENT if is_atom else level if is_outer else _Level(level.precedence)
            pieces[number] = piece._replace(place=place)
    return _Form(binders, pieces, level)


def _require_fit(name: str, form: _Form, type_: Type | None) -> None:
    """Where a type ends in a variable, any number of arguments may fit."""
    if type_ is None:
        return
    domains, target = split_arrows(type_)
    is_wrong = len(domains) != len(form.binders) and not isinstance(target, TypeVar)
    for (bound, body), binders in zip(map(split_arrows, domains), form.binders, strict=False):
        is_wrong |= len(binders) > len(bound) and not isinstance(body, TypeVar)
    if is_wrong:
        raise UsageError(f"the pattern of `{name}` does not fit its type, `{brief(type_)}`")


class Printer:
    r"""A function that prints terms in an object language's concrete syntax, with no capture.

    `syntax` maps a pattern such as `abs (\x. B)` to a template such as `fun {x} -> {B}`. A tuple
    adds a precedence, of which a higher one binds more tightly, and then a side to group to:
    `"left"`, `"right"` or `"none"`. A constant that has no pattern is printed before its arguments.
    Raises `ParseError` or `UsageError` for a faulty pattern or template.
    """

    def __init__(self, syntax: Mapping[str, Entry]) -> None:
        self._forms: dict[tuple[str, int], _Form] = {}
        for pattern, entry in table(syntax, "`syntax`").items():
            require_text(pattern, "a pattern")
            name, binders, slots = _read_pattern(pattern)
            if (name, len(binders)) in self._forms:
                raise UsageError(f"`{name}` has two patterns")
            self._forms[name, len(binders)] = _read_form(binders, slots, entry)
        texts = (p for form in self._forms.values() for p in form.pieces if isinstance(p, str))
        self._keywords = {word for text in texts for word in re.findall(r"\w[\w']*", text)}
        self._keywords |= {name for name, _ in self._forms}

    def __call__(self, term: Term[Any]) -> str:
        """The text of the β-normal form of `term`. A defined constant stays as it is."""
        require_usable(term)
        for (name, _), form in self._forms.items():
            _require_fit(name, form, term.language.signature.constants.get(name))
        raw = raw_of(term)
        [raw] = named([normalize(raw) if raw.flags & REDEX else raw], (), self._keywords)
        free, hints = names_in(raw)
        writing = _Writing(self._forms, BinderNames(free | self._keywords, hints))
        return writing.whole(writing.any(raw, [], _ANYWHERE))


class _Writing(Writer):
    def __init__(self, forms: Mapping[tuple[str, int], _Form], names: BinderNames) -> None:
        super().__init__(names, MAX_LENGTH)
        self._forms = forms

    def any(
        self, term: core.Term | str, variables: Sequence[str], place: _Level
    ) -> Recursion[None]:
        """Write `term` applied to `variables`. A `term` that is text is a variable too."""
        depth, used = len(self.scope), 0
        while isinstance(term, core.Lam) and used < len(variables):
            self.scope.append(variables[used])
            term, used = term.body, used + 1
        head, own = (term, []) if isinstance(term, str) else spine(term)
        args: list[core.Term | str] = [*own, *variables[used:]]
        form = self._forms.get((head.name, len(args))) if isinstance(head, core.Const) else None
        word = "" if form or isinstance(head, core.Lam) else self._word(head)
        is_loose = isinstance(head, core.Lam) or re.match("-[0-9]", word)
        level = form.level if form else _BINDER if is_loose else _APPLICATION if args else _ATOM
        needs_parentheses = not place.takes(level)
        if needs_parentheses:
            self.write("(")
        if form:
            yield self._form(form, args)
        elif isinstance(head, core.Lam):
            name = self.names.enter(hint := plain_prefix(head.name or "x"))
            self.write(f"\\{name}. ")
            yield self.any(head, [name], _ANYWHERE)
            self.names.leave(hint)
        else:
            self.write(word)
            for arg in args:
                self.write(" ")
                yield self.any(arg, [], _ARGUMENT)
        if needs_parentheses:
            self.write(")")
        del self.scope[depth:]

    def _word(self, head: core.Term | str) -> str:
        if isinstance(head, core.Const | core.Meta):
            return spell_literal(head.name) if family_of(head.name) else head.name
        return self.variable(head) if isinstance(head, core.Index) else str(head)

    def _form(self, form: _Form, args: Sequence[core.Term | str]) -> Recursion[None]:
        hints = [_hints(arg, binders) for arg, binders in zip(args, form.binders, strict=True)]
        names = [[self.names.enter(hint) for hint in own] for own in hints]
        for piece in form.pieces:
            if isinstance(piece, str):
                self.write(piece)
            elif piece.binder is not None:
                self.write(names[piece.number][piece.binder])
            else:
                yield self.any(args[piece.number], names[piece.number], piece.place)
        for hint in (hint for own in hints for hint in own):
            self.names.leave(hint)


def _hints(arg: core.Term | str, binders: Sequence[str]) -> list[str]:
    """The names that `arg` gives its variables. Where it has no binder, the pattern's serve."""
    hints = []
    for default in binders:
        hints.append(plain_prefix((arg.name if isinstance(arg, core.Lam) else None) or default))
        arg = arg.body if isinstance(arg, core.Lam) else arg
    return hints
