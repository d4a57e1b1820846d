"""Typed higher-order unification, modulo βη."""

from susptype.unify.huet import PreUnifier, preunifiers
from susptype.unify.solve import NoUnifier, Postponed, Solved, unify

__all__ = ["NoUnifier", "Postponed", "PreUnifier", "Solved", "preunifiers", "unify"]
