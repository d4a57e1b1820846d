"""Typed terms with explicit substitutions: the suspension calculus, checked at every step.

The public interface is what `__all__` lists here, and in `susptype.hoas`, `susptype.unify` and
`susptype.calculi`. Names are imported when first used, so that the command starts quickly.
"""

import os
import sys
from importlib import import_module
from typing import TYPE_CHECKING

from susptype.builds import build, prefer_sources
from susptype.moved import MovedModules

__version__ = "0.1.0"

if os.environ.get("SUSPTYPE_PURE", "0") not in ("", "0"):
    prefer_sources()
sys.meta_path.append(MovedModules())

if TYPE_CHECKING:
    from susptype.formats.loader import check, load
    from susptype.formats.module import Evaluation, Module
    from susptype.judgments.answers import Answer, Answers, ProofStep
    from susptype.laws.report import Counterexample, Report
    from susptype.laws.search import validate
    from susptype.proofs.counterexamples.result import Falsification
    from susptype.proofs.results import Lemma, ProofReport, ProofResult, Refutation, StuckCase
    from susptype.questions.falsify import falsify
    from susptype.questions.prove import prove
    from susptype.questions.query import query
    from susptype.questions.run import Run, run
    from susptype.reduce.conversion import canonical, convertible, head_normalize, normalize
    from susptype.reduce.derived import DERIVED_RULES
    from susptype.reduce.figure1 import RULES
    from susptype.reduce.metas import graft, instantiate, to_graftable
    from susptype.reduce.reduction import Reduction, Trace
    from susptype.reduce.rule import Rule, RuleSet
    from susptype.reduce.step import Step
    from susptype.reduce.tracing import steps, successors, trace
    from susptype.rewriting.preservation import UnsoundRule, check_rule
    from susptype.rewriting.rules import RewriteRule, rewrite
    from susptype.support.errors import (
        CheckFailed,
        IllFormed,
        IllTyped,
        InvalidDerivation,
        LimitExceeded,
        Location,
        Notice,
        ParseError,
        StepViolation,
        SusptypeError,
        Undecided,
        Unsupported,
        UsageError,
    )
    from susptype.syntax.context import Context
    from susptype.syntax.node import Node
    from susptype.syntax.signature import Signature
    from susptype.syntax.terms import (
        App,
        Cons,
        Const,
        Env,
        Index,
        Lam,
        Merge,
        Meta,
        Nil,
        Susp,
        Term,
        monus,
    )
    from susptype.syntax.text import parse, parse_env, parse_type, show
    from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
    from susptype.typing.derivation import Assumptions, Derivation
    from susptype.typing.interface import infer, verify
    from susptype.typing.problem import Typing

_HOMES = {
    "proofs.results": "Lemma ProofReport ProofResult Refutation StuckCase",
    "questions.prove": "prove",
    "judgments.answers": "Answer Answers ProofStep",
    "proofs.counterexamples.result": "Falsification",
    "laws.report": "Counterexample Report",
    "syntax.node": "Node",
    "questions.query": "query",
    "questions.run": "Run run",
    "questions.falsify": "falsify",
    "formats.loader": "check load",
    "formats.module": "Evaluation Module",
    "rewriting.preservation": "UnsoundRule check_rule",
    "rewriting.rules": "RewriteRule rewrite",
    "laws.search": "validate",
    "reduce.conversion": "canonical convertible head_normalize normalize",
    "reduce.derived": "DERIVED_RULES",
    "reduce.figure1": "RULES",
    "reduce.metas": "graft instantiate to_graftable",
    "reduce.reduction": "Reduction Trace",
    "reduce.tracing": "steps successors trace",
    "reduce.rule": "Rule RuleSet",
    "reduce.step": "Step",
    "syntax.context": "Context",
    "support.errors": "CheckFailed IllFormed IllTyped InvalidDerivation LimitExceeded "
    "Location Notice ParseError StepViolation SusptypeError Undecided Unsupported UsageError",
    "syntax.text": "parse parse_env parse_type show",
    "syntax.signature": "Signature",
    "syntax.terms": "App Cons Const Env Index Lam Merge Meta Nil Susp Term monus",
    "syntax.types": "Arrow Type TypeCon TypeVar",
    "typing.derivation": "Assumptions Derivation",
    "typing.interface": "infer verify",
    "typing.problem": "Typing",
}

__all__ = [
    "DERIVED_RULES", "RULES", "Answer", "Answers", "App", "Arrow", "Assumptions", "CheckFailed",
    "Cons", "Const", "Context", "Counterexample", "Derivation", "Env", "Evaluation",
    "Falsification", "IllFormed", "IllTyped", "Index", "InvalidDerivation", "Lam", "Lemma",
    "LimitExceeded", "Location", "Merge", "Meta", "Module", "Nil", "Node", "Notice", "ParseError",
    "ProofReport", "ProofResult", "ProofStep", "Reduction", "Refutation", "Report", "RewriteRule",
    "Rule", "RuleSet", "Run", "Signature", "Step", "StepViolation", "StuckCase", "Susp",
    "SusptypeError", "Term", "Trace", "Type", "TypeCon", "TypeVar", "Typing", "Undecided",
    "UnsoundRule", "Unsupported", "UsageError", "build", "canonical", "check", "check_rule",
    "convertible", "falsify", "graft", "head_normalize", "infer", "instantiate", "load", "monus",
    "normalize", "parse", "parse_env", "parse_type", "prove", "query", "rewrite", "run", "show",
    "steps", "successors", "to_graftable", "trace", "validate", "verify",
]  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                value = globals()[name] = getattr(import_module(f"susptype.{home}"), name)
                return value
        if name in ("calculi", "hoas", "unify"):
            return import_module(f"susptype.{name}")
        raise AttributeError(f"module 'susptype' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
