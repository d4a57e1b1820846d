"""Tells the format of a file, and gives the file to the reader of that format."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable

from susptype.formats.importer import Importer, extension_of
from susptype.formats.module import Format, Module
from susptype.support.arguments import checked
from susptype.support.source import Source

#: The format that each extension stands for.
EXTENSIONS = {
    ".susp": Format.SUSP,
    ".sig": Format.LAMBDA_PROLOG,
    ".mod": Format.LAMBDA_PROLOG,
    ".elpi": Format.LAMBDA_PROLOG,
    ".lam": Format.LAM,
    ".p": Format.THF,
    ".ax": Format.THF,
    ".thf": Format.THF,
    ".tptp": Format.THF,
}
_TPTP = re.compile(r"(?:\s|%[^\n]*|/\*(?s:.*?)\*/)*+(?:thf|tff|tcf|fof|cnf|tpi|include)\s*\(")
_PROLOG = re.compile(r"(?:\s|%[^\n]*|/\*(?s:.*?)\*/)*+(?:sig|module)\s+[^\s.]+\s*\.")


def is_tptp(text: str) -> bool:
    return bool(_TPTP.match(text))


def format_of(source: Source) -> Format:
    """The format that the file's extension stands for; or else the one that its text suggests."""
    known = EXTENSIONS.get(extension_of(source.name))
    if known is not None:
        return known
    if is_tptp(source.text):
        return Format.THF
    return Format.LAMBDA_PROLOG if _PROLOG.match(source.text) else Format.SUSP


class Loader(Importer):
    """Reads every format. A reader is imported when a file first needs it."""

    def read(self, source: Source) -> Module:
        format_ = format_of(source)
        if format_ == Format.SUSP:
            from susptype.formats.susp import read
        elif format_ == Format.LAM:
            from susptype.formats.lam import read
        elif format_ == Format.THF:
            from susptype.formats.thf.reader import read
        elif extension_of(source.name) == ".elpi":
            from susptype.formats.lambda_prolog_files.elpi import read
        else:
            from susptype.formats.lambda_prolog_files.teyjus import read
        return read(source, self)


@checked
def check(path: str | os.PathLike[str], include: Iterable[str | os.PathLike[str]] = ()) -> Module:
    """Check the file at `path`, in any format that susptype reads, and give its `Module`.

    Imports are sought in the folders of `include` too. Nothing is raised for a faulty or missing
    file: the faults are in the result's `errors`.
    """
    return Loader(include).check(os.fspath(path))


@checked
def load(path: str | os.PathLike[str], include: Iterable[str | os.PathLike[str]] = ()) -> Module:
    """The `Module` of the file at `path`, with `include` for its imports.

    It is like `check`, but raises the first of the worst errors. It leaves schemas to `prove`, and
    does not warn of likely slips.
    """
    loader = Loader(include)
    loader.proves = loader.finds_slips = False
    module = loader.check(os.fspath(path))
    if module.errors:
        raise next(error for error in module.errors if error.status == module.status)
    return module
