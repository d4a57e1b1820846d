"""The other calculi of explicit substitutions, and what it takes to define one more."""

from susptype.calculi.calculus import Calculus
from susptype.calculi.figures import figure, is_constant
from susptype.calculi.indices import ind
from susptype.calculi.registry import CALCULI, load_calculus, translate
from susptype.calculi.translation import NoImage
from susptype.calculi.triples import Triple
from susptype.syntax.forms import Positive, Substitution, TermForm

__all__ = [
    "CALCULI", "Calculus", "NoImage", "Positive", "Substitution", "TermForm", "Triple", "figure",
    "ind", "is_constant", "load_calculus", "translate",
]  # fmt: skip
