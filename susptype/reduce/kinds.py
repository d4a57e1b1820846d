"""The kinds of rule."""

from __future__ import annotations

import warnings

from susptype.support.suggestions import did_you_mean
from susptype.support.words import Word


class Kind(Word):
    BETA = "beta"
    ETA = "eta"
    READ = "read"
    MERGE = "merge"


def kind_named(text: str, rule: str) -> str:
    """The kind that `text` names. Any other text is kept as it is, with a warning."""
    if text in list(Kind):
        return Kind(text)
    hint = did_you_mean(text, list(Kind)) or "; the kinds are " + ", ".join(Kind)
    warnings.warn(f"the rule `{rule}` has the unknown kind `{text}`{hint}", stacklevel=2)
    return text
