"""Decides whether a schema keeps well-formedness and types, for all its instances."""

from __future__ import annotations

from functools import partial
from typing import Any

from susptype.proofs.results import ProofResult
from susptype.proofs.rules import formulas as f
from susptype.proofs.rules.explanations import Case
from susptype.proofs.rules.obligations import Encoding
from susptype.proofs.rules.paths import Impossible, Path, explore
from susptype.proofs.rules.pieces import SUSPENSIONS, Opaque, Piece, classes_of
from susptype.proofs.rules.solver import Solver
from susptype.proofs.rules.sources import Sources
from susptype.proofs.rules.verdicts import Doubt, Verdict, first_failure, prove_lemmas
from susptype.proofs.rules.witnesses import Replay
from susptype.proofs.schemas.parts import Part, Shape, Sort
from susptype.proofs.schemas.schema import NODES, Schema
from susptype.support.errors import LimitExceeded
from susptype.syntax.terms import Const, Env, Meta, Term

_CLASSES = classes_of(SUSPENSIONS)
_NO_INSTANCE = "no well-typed expression matches the left side and meets the conditions"


def schema_lemmas(seconds: float) -> list[ProofResult]:
    return prove_lemmas(_CLASSES, Sources(), seconds)


def prove_schema(schema: Schema, seconds: float) -> ProofResult:
    verdict = Verdict(ProofResult(schema.name, str(schema), schema.location))
    solver, replay = Solver(seconds), Replay(["--rules", schema.location.file])
    try:
        for path in explore(_CLASSES, solver, partial(_follow, schema)):
            failed = first_failure(path, solver)
            verdict.cases.append(Case(path, failed))
            if failed or path.stop:
                verdict.challenge(path, failed, schema.as_rule(), solver, replay)
            else:
                verdict.fires = solver.model(path.premises(typed=True)) is not None
    except LimitExceeded as error:
        verdict.doubt(Doubt(error.message))
    return verdict.conclude(schema_lemmas(seconds) if verdict.fires else [], _NO_INSTANCE)


def _follow(schema: Schema, path: Path) -> None:
    """A schema has one path, on which its left side is known from the start."""
    variables = _variables(schema, path)
    built: dict[int, Piece] = {}
    kept = {id(new): id(old) for old, new in schema.kept_binders}

    def build(part: Part, operands: list[Any]) -> Any:
        match part.shape:
            case Shape.VARIABLE:
                return variables[part.text]
            case Shape.NUMERAL:
                return f.numeral(int(part.text))
            case Shape.LEN | Shape.LEV:
                return operands[0].measures[part.shape is Shape.LEV]
            case Shape.PLUS | Shape.MINUS:
                return (f.plus if part.shape is Shape.PLUS else f.minus)(*operands)
            case Shape.MONUS | Shape.MIN | Shape.MAX:
                return f.call(part.shape.word, *operands)
            case Shape.COMPARISON:
                return f.relation(operands[0], part.text, operands[1])
            case Shape.LAM:
                is_kept = id(part) in kept
                operands += [None, Opaque(built[kept[id(part)]], "annotation") if is_kept else None]
        built[id(part)] = path.build(NODES[part.shape], operands)
        return built[id(part)]

    with path.assuming():
        left = path.left = schema.left.fold(build)
        for condition in schema.conditions:
            if condition.shape is Shape.COMPARISON:
                path.state(condition.fold(build), "it is a condition")
    Encoding(path).step(left, schema.right.fold(build))


def _variables(schema: Schema, path: Path) -> dict[str, Any]:
    variables: dict[str, Any] = {}
    for name, sort in schema.sorts.items():
        if sort is Sort.NUMBER:
            variables[name] = path.natural(path.name(name))
        else:
            variables[name] = path.variable(Term if sort is Sort.TERM else Env, name)
    for condition in schema.conditions:
        if condition.shape is not Shape.COMPARISON:
            piece = variables[condition.parts[0].text]
            form = Const if condition.shape is Shape.CONSTANT else Meta
            if piece.form not in (None, form):
                raise Impossible
            piece.classes, piece.fields = (form,), {} if form is Const else {"graftable": False}
    return variables
