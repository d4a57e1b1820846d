"""Source texts: the one place that decodes files, and turns offsets into lines and columns."""

from __future__ import annotations

import codecs
import os
import re
from bisect import bisect_right
from functools import cached_property

from susptype.support.errors import LimitExceeded, Location, UsageError
from susptype.support.limits import MAX_FILE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16 or UTF-32. A byte that is not UTF-8 is read as Latin-1."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None:
        even, odd = data[0:400:2], data[1:400:2]
        if odd.count(0) > len(odd) // 2:
            encoding = "utf-16-le"
        elif even.count(0) > len(even) // 2:
            encoding = "utf-16-be"
    if encoding is not None:
        text = data.decode(encoding, "replace")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            escaped = data.decode("utf-8", "surrogateescape")
            text = escaped.translate({0xDC00 + byte: byte for byte in range(128, 256)})
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


class Source:
    """A text, and the name under which errors cite it."""

    def __init__(self, text: str, name: str = "<input>") -> None:
        self.text = text
        self.name = name
        #: The lines that have been cited, so that the locations in a long one share its text.
        self._lines: dict[int, str] = {}

    @classmethod
    def read(cls, path: str | os.PathLike[str], limit: int = MAX_FILE + 1) -> Source:
        """Read a file, or its first `limit` bytes."""
        name = os.fspath(path)
        try:
            with open(name, "rb") as file:
                data = file.read(2**16)
                if len(data) == 2**16:
                    data += file.read(limit - 2**16)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            notes = []
            if name.split("/")[0] == "examples" and not os.path.lexists("examples"):
                notes.append("`susptype examples examples` makes that folder")
            raise UsageError(f"cannot read {name}: {reason}", notes=notes) from None
        if len(data) > MAX_FILE:
            raise LimitExceeded(f"{name} is larger than the limit of {MAX_FILE // 2**20} MiB")
        return cls(decode(data), name)

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def offset(self, location: Location | None) -> int:
        return self._line_starts[location.line - 1] + location.column - 1 if location else 0

    def locate(self, start: int, end: int) -> Location:
        """The location of `text[start:end]`, cut at the end of its first line."""
        number = bisect_right(self._line_starts, start)
        first = self._line_starts[number - 1]
        line = self._lines.get(number)
        if line is None:
            last = self.text.find("\n", first)
            line = self._lines[number] = self.text[first : last if last >= 0 else None]
        width = max(1, min(end, first + len(line)) - start)
        return Location(self.name, number, start - first + 1, width, line)
