"""Names as a paper has them: a variable with its subscript and primes, and a template's words."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

#: A word of a template. It is set as a constant is, and a Greek letter is not.
WORD = re.compile(r"([A-Za-zÀ-ÖØ-öø-ž][A-Za-z0-9À-ÖØ-öø-ž_]*)")
_PARTS = re.compile(r"([^\W\d_]+?)('*)(?:_?([0-9]+)|_([^\W_]+))?('*)")
_GREEK = dict(
    zip(
        [
            "Gamma",
            "Delta",
            "Theta",
            "Lambda",
            "Xi",
            "Pi",
            "Sigma",
            "Phi",
            "Psi",
            "Omega",
            "alpha",
            "beta",
            "gamma",
            "delta",
            "epsilon",
            "kappa",
            "rho",
            "sigma",
            "tau",
            "theta",
        ],
        "ΓΔΘΛΞΠΣΦΨΩαβγδεκρστθ",
        strict=True,
    )
)


class Variable(NamedTuple):
    stem: str
    subscript: str = ""
    primes: int = 0


def variable_of(name: str, is_verbatim: bool = False) -> Variable:
    """`M1'` has the stem `M`, the subscript 1 and a prime. `Gamma` is `Γ`."""
    parts = _PARTS.fullmatch(name)
    if parts is None or is_verbatim or len(name) > 20:
        return Variable(name)
    stem, before, number, word, after = parts.groups(default="")
    return Variable(_GREEK.get(stem, stem), number or word, len(before + after))


def lookalikes(names: Iterable[str]) -> set[str]:
    """Those of `names` that would look like a shorter one, or like an earlier one as long."""
    first: dict[Variable, str] = {}
    ordered = sorted(set(names), key=lambda name: (len(name), name[::-1]))
    return {name for name in ordered if first.setdefault(variable_of(name), name) != name}
