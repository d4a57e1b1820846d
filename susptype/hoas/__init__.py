"""Typed higher-order abstract syntax: object-language binders are Python functions.

`term.py` knows a language only by a protocol, and `building.py` checks calls. `clauses.py` and
`goals.py` import the engine, and `random_terms.py` imports Hypothesis, so each is imported only
when it is needed.
"""

from susptype.hoas.cases import Var
from susptype.hoas.generators import enumerate_terms, strategy
from susptype.hoas.language import Language
from susptype.hoas.operations import (
    close,
    eta_contract,
    eta_long,
    fold,
    free_variables,
    instantiate,
    normalize,
    open_binder,
    substitute,
    transform,
)
from susptype.hoas.printing import Printer
from susptype.hoas.term import Fn, Term
from susptype.hoas.unification import unifiers, unify
from susptype.hoas.variables import EscapedVariable
from susptype.hoas.views import View, view

__all__ = [
    "EscapedVariable", "Fn", "Language", "Printer", "Term", "Var", "View", "close",
    "enumerate_terms", "eta_contract", "eta_long", "fold", "free_variables", "instantiate",
    "normalize", "open_binder", "strategy", "substitute", "transform", "unifiers", "unify", "view",
]  # fmt: skip
