"""Suggests the name that a misspelt one was meant to be."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Set

#: A suggestion is sought among all of this many names. In a larger table it is one slip away.
_SEARCHED = 500
#: How many of the names searched are compared closely, which is slow.
_COMPARED = 12
_NAME_CHARACTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_'-"


def did_you_mean(
    name: str,
    *known: Iterable[str],
    say: Callable[[str], str] = str,
    built_in: Container[str] = (),
) -> str:
    """A suggestion from the `known` names to append to a message, or nothing. `say` spells it.

    A name that is one slip away comes before one that is only similar. Within each of these two
    ranks, the user's own names come before those that are `built_in`.

    Pass a large table as the set or mapping that it is: the time then does not grow with its size.
    """
    from difflib import get_close_matches

    names: list[str] = []
    for table in known:
        if isinstance(table, Set | Mapping) and len(table) > _SEARCHED:
            names += [other for other in _slips(name) if other in table]
        else:
            names += [other for other in table if abs(len(other) - len(name)) < 5]
    names = [other for other in dict.fromkeys(names) if other != name]
    close = [other for other in names if other.lower() == name.lower()]
    pieces = {name[at : at + size] for at in range(min(len(name), 100)) for size in (1, 2)}
    names.sort(key=lambda other: (-sum(map(other.__contains__, pieces)), len(other)))
    for rank in ([other for other in names if is_one_slip(name, other)], names):
        for group in ([other for other in rank if other not in built_in], rank):
            close = close or get_close_matches(name[:100], group[:_COMPARED], n=1)
    return f"; did you mean `{say(close[0])}`?" if close else ""


def is_one_slip(name: str, other: str) -> bool:
    """Whether two names differ by one character that is dropped, moved, changed or added."""
    same = 0
    while same < min(len(name), len(other)) and name[same] == other[same]:
        same += 1
    a, b = name[same:], other[same:]
    return a != b and (a[1:] in (b, b[1:]) or a == b[1:] or a == b[1::-1] + b[2:])


def _slips(name: str) -> Iterator[str]:
    """The name in another case, or with one character dropped, moved, changed or added."""
    yield from (name.lower(), name.upper(), name.capitalize())
    for at in range(len(name) + 1 if len(name) <= 100 else 0):
        before, after = name[:at], name[at:]
        yield before + after[1:]
        yield before + after[1:2] + after[:1] + after[2:]
        yield from [before + character + after[1:] for character in _NAME_CHARACTERS]
        yield from [before + character + after for character in _NAME_CHARACTERS]
