"""Writes each built-in grammar's tables for a wheel: `python -m susptype.prebuild FOLDER`."""

from __future__ import annotations

import sys

from susptype.calculi import CALCULI
from susptype.formats import lam
from susptype.formats.lambda_prolog import elpi_dialect, raw
from susptype.formats.thf import syntax as thf
from susptype.proofs.schemas import reading
from susptype.support.grammars import Grammar, store_tables
from susptype.syntax import notation


def grammars() -> list[Grammar]:
    parsers = [module.grammar() for module in (notation, lam, raw, elpi_dialect, reading)]
    parsers += [thf.grammar(), thf.first_order_grammar()]
    parsers += [c.notation.parser for c in CALCULI.values() if not c.has_suspensions]
    return [parser.grammar for parser in parsers]


if __name__ == "__main__":
    for grammar in grammars():
        store_tables(grammar, [sys.argv[1]])
