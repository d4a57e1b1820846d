"""A grammar, and where its tables are kept."""

from __future__ import annotations

import marshal
import os
import zlib
from typing import Any, NamedTuple

#: Changes whenever the tables' layout does.
_FORMAT = 2
#: Where a wheel has the tables of all its own grammars.
BUILT = os.path.join(os.path.dirname(__file__), "built")


class Grammar(NamedTuple):
    """A grammar in Lark's notation. A keyword that it does not allow is read as `fallback`."""

    text: str
    starts: tuple[str, ...]
    fallback: str

    @property
    def key(self) -> str:
        return f"{_FORMAT} {self.starts} {self.fallback} {self.text}"

    def path_in(self, folder: str) -> str:
        return os.path.join(folder, f"{zlib.crc32(self.key.encode()):08x}.tables")


def text_of(*paths: str) -> str:
    text = ""
    for path in paths:
        with open(path, encoding="utf-8") as file:
            text += file.read()
    return text


def load_tables(grammar: Grammar) -> dict[str, Any]:
    """The grammar's tables, for `lalr.Parser`. Lark runs only if they are not stored yet.

    That happens in a checkout, and for a user's own calculus.
    """
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    caches = [os.path.join(os.path.dirname(__file__), "__pycache__"), f"{user_cache}/susptype"]
    for folder in (BUILT, *caches):
        try:
            with open(grammar.path_in(folder), "rb") as stored:
                key, tables = marshal.loads(stored.read())
            if key == grammar.key:
                return dict(tables)
        except (OSError, EOFError, ValueError, TypeError):
            continue
    return store_tables(grammar, caches)


def store_tables(grammar: Grammar, folders: list[str]) -> dict[str, Any]:
    """Build the tables, and keep them in the first of `folders` that can be written."""
    from susptype.support.tables import build_tables

    tables = build_tables(*grammar)
    for folder in folders:
        draft = f"{grammar.path_in(folder)}.{os.getpid()}"
        try:
            os.makedirs(folder, exist_ok=True)
            with open(draft, "wb") as file:
                file.write(marshal.dumps((grammar.key, tables), 4))
            os.replace(draft, grammar.path_in(folder))
            break
        except OSError:
            continue
    return tables
