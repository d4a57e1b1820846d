"""The paper's other calculi: λυ, λs, λs_e and λσ. Each is its nodes, rules, typing and translation."""

from susptype.calculi.calculus import CALCULI, Calculus
from susptype.calculi.translation import NoImage, translate

__all__ = ["CALCULI", "Calculus", "NoImage", "translate"]
