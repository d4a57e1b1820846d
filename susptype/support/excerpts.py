"""Shows a user's text on a terminal, and the place of an error in it."""

from __future__ import annotations

from susptype.support.root_error import SusptypeError

_WINDOW = 100


def printable(text: str) -> str:
    """Escape whatever a terminal would act on, line breaks apart."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def underline(line: str, start: int, end: int) -> list[str]:
    """A window on `line`, and carets below `line[start:end]`."""
    left = max(0, start - _WINDOW // 2) if len(line) > _WINDOW else 0
    right = left + _WINDOW
    line = line[: right + 1].replace("\t", " ")
    before = ("..." if left else "") + printable(line[left:start])
    marked = printable(line[start : min(end, right)])
    after = printable(line[min(end, right) : right]) + ("..." if len(line) > right else "")
    return [before + marked + after, " " * len(before) + "^" * max(1, len(marked))]


def details(error: SusptypeError) -> list[str]:
    """The lines that follow an error's message."""
    excerpt = error.excerpt
    if where := error.location:
        start = where.column - 1
        excerpt = underline(where.text, start, start + where.width) if where.text else []
    return [f"    {line}" for line in excerpt] + [f"  {printable(n)}" for n in error.notes]


def describe(error: SusptypeError) -> str:
    place = f"{error.location}: " if error.location else ""
    return "\n".join([printable(place + error.message), *details(error)])
