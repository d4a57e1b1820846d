"""The paper's other calculi: λυ, λs, λs_e and λσ."""

from susptype.calculi.calculus import CALCULI, Calculus
from susptype.calculi.original import ind
from susptype.calculi.translation import NoImage, translate

__all__ = ["CALCULI", "Calculus", "NoImage", "ind", "translate"]
