"""Drives the LALR tables that Lark makes of a grammar. Builds values, never a parse tree.

An alternative `... -> name` calls the builder's method `name` on the list of its values: texts of
named terminals, and results of rules. One with no alias passes its first value on.

A token may depend on its context. The parser asks a builder's `readings` about a few doubtful
words, such as `let`, and about any token that does not fit. That is how a notation gains a spelling
without reserving a name.

The tables come from Lark's private modules, so Lark is pinned to the versions that are tested.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, Final

from mypy_extensions import mypyc_attr

from susptype.support.collector import PausedCollector
from susptype.support.errors import Location, ParseError, SusptypeError
from susptype.support.grammars import Grammar, load_tables
from susptype.support.hooks import allow_interrupt
from susptype.support.source import Source


@mypyc_attr(allow_interpreted_subclasses=True)
class Actions:
    """The semantic actions of a grammar, as methods, with the text that they read."""

    def __init__(self, source: Source) -> None:
        self.source = source
        #: The text to lex: the source's, or a copy with the same offsets.
        self.text: str = source.text
        #: The extent of the alternative being reduced.
        self.start = self.end = 0
        #: Keywords that this text uses as ordinary names.
        self.demoted: set[str] = set()
        #: The tokens about which `readings` is asked, or whether it is asked about all.
        self.doubtful: set[str] = set()
        self.doubts_all = False
        #: An action sets this to end the parse at once, with its own value as the result.
        self.is_done = False

    def here(self) -> Location:
        return self.source.locate(self.start, self.end)

    def reset(self) -> None:
        """Forget whatever a syntax error cut short."""

    def readings(self, token: str, start: int, is_stuck: bool) -> list[tuple[str, int]]:
        """Other ways to read the text at `start`: each a `%declare`d terminal, and where it ends.

        The first that the grammar allows there is taken. The parser asks about a doubtful token,
        and about any at which it `is_stuck`.
        """
        return []

    def built(self, value: object, start: int, end: int) -> None:
        """Take note of what an action has returned, and of the text that it stands for."""

    def place(self, error: SusptypeError) -> SusptypeError:
        """Give an error that an action has raised a closer location than the action's own."""
        return error

    def unexpected(self, token: str, start: int, expected: str) -> SusptypeError:
        """The error for a token that the grammar does not allow. "" is the end of the text."""
        if not token:
            start = len(self.text.rstrip())
        if token in ("'", '"') and token not in self.text[start + 1 :].partition("\n")[0]:
            message = "this quotation is not closed on its line"
        else:
            found = f"`{token[:40]}`" if token else "end of input"
            message = f"unexpected {found}; expected {expected}"
        error = ParseError(message, self.source.locate(start, start + len(token)))
        error.is_unfinished = not token
        return error

    def describe(self, terminals: list[str]) -> list[str]:
        """Put the expected terminals, given as `text` or NAME, in the user's words."""
        return terminals

    def items(self, values: list[Any]) -> list[Any]:
        return values


class _Rule:
    def __init__(self, row: Any) -> None:
        self.symbol: Final[int] = row[0]
        self.length: Final[int] = row[1]
        self.action: Final[str] = row[2]
        self.kept: Final[list[int]] = row[3]
        self.lists: Final[list[int]] = row[4]
        self.passes: Final[int] = self.kept[0] if self.kept and not self.action else -1
        self.repeats: Final = self.action == "*"


class Parser:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar: Final = grammar
        tables = load_tables(grammar)
        self._match: Callable[[str, int], Any] = re.compile(tables["lexer"]).match
        self._groups: list[int] = tables["groups"]
        self._strings: dict[str, int] = tables["strings"]
        self._marks = [self._strings.get(chr(code), 0) for code in range(128)]
        self._soft: dict[int, int] = tables["soft"]
        self._symbols: list[str] = tables["symbols"]
        self._numbers = {name: number for number, name in enumerate(self._symbols)}
        self._terminals: int = tables["terminals"]
        self._actions: list[int] = tables["actions"]
        self._defaults: list[int] = tables["defaults"]
        self._rules = [_Rule(row) for row in tables["rules"]]
        self._starts: dict[str, tuple[int, int]] = tables["starts"]

    def parse(self, builder: Actions, start: str, offset: int = 0) -> Any:
        """Parse the builder's text from `offset` to its end."""
        with PausedCollector():
            return self._parse(builder, start, offset)

    def _parse(self, builder: Actions, start: str, position: int) -> Any:
        text, actions, defaults, width = (
            builder.text,
            self._actions,
            self._defaults,
            len(self._symbols),
        )
        demoted, marks, last = builder.demoted, self._marks, len(text) - 1
        doubtful, builder.is_done = builder.doubtful, False
        methods: list[Any] = [None] * len(self._rules)
        state, final = self._starts[start]
        # Four stacks that grow and never shrink; `top` is the index of their last live entry.
        states, begins, ends = [state], [position], [position]
        values: list[Any] = [None]
        top, symbol, token, count = 0, -2, "", 0
        while True:
            code = defaults[state]
            if code == 0:
                if symbol == -2:
                    # Blanks, and a mark that a blank follows, need no regular expression.
                    while position < last and (
                        ord(text[position]) == 32 or ord(text[position]) == 10
                    ):
                        position += 1
                    first = ord(text[position]) if position < last else 0
                    symbol = marks[first] if first < 128 else 0
                    if symbol and ord(text[position + 1]) == 32:
                        token = text[position]
                        position += 1
                    else:
                        match = self._match(text, position)
                        group: int = match.lastindex
                        token = match[group]
                        position = match.end()
                        symbol = self._strings.get(token, self._groups[group])
                        if demoted and token in demoted:
                            symbol = self._groups[group]
                    if builder.doubts_all or (len(doubtful) > 0 and token in doubtful):
                        symbol, token, position = self._reread(
                            builder, state, symbol, token, position, False
                        )
                    count += 1
                    if not count & 0x3FFF:
                        allow_interrupt()
                if symbol == 0 and state == final:
                    return values[top]
                code = actions[state * width + symbol] if symbol >= 0 else 0
                if code == 0 and symbol in self._soft:
                    code = actions[state * width + self._soft[symbol]]
                if code == 0:
                    symbol, token, position = self._reread(
                        builder, state, symbol, token, position, True
                    )
                    code = actions[state * width + symbol] if symbol >= 0 else 0
                if code == 0:
                    expected = self._expected(builder, states[: top + 1], final)
                    raise builder.unexpected(token, position - len(token), expected)
            value: Any = token
            if code > 0:
                begin, end, symbol = position - len(token), position, -2
            else:
                rule = self._rules[-code - 1]
                if rule.length == 1 and rule.passes == 0:  # only the state changes
                    state = states[top] = actions[states[top - 1] * width + rule.symbol] - 1
                    continue
                end = ends[top]
                top -= rule.length
                begin = begins[top + 1] if rule.length else end
                if rule.passes >= 0:
                    value = values[top + 1 + rule.passes]
                elif rule.repeats or not rule.action:
                    value = _collect(rule, values, top + 1)
                else:
                    method = methods[-code - 1]
                    if method is None:
                        method = methods[-code - 1] = getattr(builder, rule.action)
                    builder.start, builder.end = begin, end
                    try:
                        value = method(_collect(rule, values, top + 1))
                    except SusptypeError as error:
                        raise builder.place(error).at(builder.source.locate(begin, end)) from None
                    if builder.is_done:
                        return value
                    builder.built(value, begin, end)
                code = actions[states[top] * width + rule.symbol]
            state = code - 1
            top += 1
            if top == len(states):
                states.append(state)
                values.append(value)
                begins.append(begin)
                ends.append(end)
            else:
                states[top] = state
                values[top] = value
                begins[top] = begin
                ends[top] = end

    def _reread(
        self, builder: Actions, state: int, symbol: int, token: str, end: int, is_stuck: bool
    ) -> tuple[int, str, int]:
        """The symbol, token and end of the builder's first reading that fits, or else these."""
        start = end - len(token)
        for name, stop in builder.readings(token, start, is_stuck):
            number = self._numbers.get(name, -1)
            if number >= 0 and self._actions[state * len(self._symbols) + number] != 0:
                return number, builder.text[start:stop], stop
        return symbol, token, end

    def _accepts(self, states: list[int], symbol: int, final: int) -> bool:
        states = list(states)
        while not (symbol == 0 and states[-1] == final):
            code = self._actions[states[-1] * len(self._symbols) + symbol]
            if code >= 0:
                return code > 0
            rule = self._rules[-code - 1]
            del states[len(states) - rule.length :]
            states.append(self._actions[states[-1] * len(self._symbols) + rule.symbol] - 1)
        return True

    def _expected(self, builder: Actions, states: list[int], final: int) -> str:
        texts = {symbol: f"`{text}`" for text, symbol in self._strings.items()}
        texts[0] = "the end"
        allowed = [s for s in range(self._terminals) if self._accepts(states, s, final)]
        described = builder.describe([texts.get(s, self._symbols[s]) for s in allowed])
        words = list(dict.fromkeys(described))
        return words[0] if len(words) == 1 else ", ".join(words[:-1]) + " or " + words[-1]


def _collect(rule: _Rule, values: list[Any], first: int) -> list[Any]:
    """The values that a reduction keeps, with repetitions spliced in."""
    if not rule.lists:
        return [values[first + slot] for slot in rule.kept]
    collected: list[Any] = []
    for slot in rule.kept:
        if slot not in rule.lists:
            collected.append(values[first + slot])
        elif collected:
            collected.extend(values[first + slot])
        else:
            collected = values[first + slot]
    return collected


def summarise(terminals: list[str], groups: list[tuple[str, str, set[str]]]) -> list[str]:
    """For each (witness, phrase, members): if the witness is expected, say the phrase instead."""
    phrases: list[str] = []
    for witness, phrase, members in groups:
        if witness in terminals:
            phrases.append(phrase)
            terminals = [t for t in terminals if t != witness and t not in members]
    return phrases + terminals
