"""JSON views. Terms and types appear as text in the notation."""

from __future__ import annotations

from typing import Any

from susptype.formats.module import Module
from susptype.render.text import Style, assumptions, judgment_parts, judgments_of
from susptype.support.errors import SusptypeError
from susptype.syntax.context import Context
from susptype.syntax.printer import describe_result
from susptype.syntax.types import Type
from susptype.typing.derivation import Derivation
from susptype.typing.problem import Typing

#: The `status` of a record, for each exit status.
STATUS = ("yes", "no", "error", "undecided")

Record = dict[str, Any]


def error_record(error: SusptypeError) -> Record:
    where = error.location
    record: Record = {
        "kind": type(error).__name__,
        "message": error.message,
        "file": where.file if where else None,
        "line": error.line,
        "column": error.column,
        "notes": error.notes,
    }
    for field in ("expected", "found"):
        value = getattr(error, field, None)
        if isinstance(value, Type | Context):
            record[field] = describe_result(value)
    if getattr(error, "rule", ""):
        record |= {"rule": vars(error)["rule"], "position": list(vars(error)["position"])}
    return record


def typing_record(typing: Typing, style: Style) -> Record:
    return {
        "type": style.show(typing.result),
        "context": [style.show(entry) for entry in typing.context],
        "assumptions": assumptions(typing, style),
    }


def derivation_record(derivation: Derivation, style: Style) -> list[Record]:
    """A flat list, conclusion first. A judgment's premises follow it, one level deeper."""
    records = []
    for depth, d in judgments_of(derivation):
        _, subject, relation, result = judgment_parts(d, style)
        context = [style.show(entry) for entry in d.context]
        record: Record = {"depth": depth, "rule": d.rule, "context": context, "term": subject}
        records.append(record | {"relation": relation, "type": result})
    return records


def module_record(module: Module, style: Style) -> Record:
    evaluations = [
        {
            "line": found.location.line,
            "term": style.show(found.term),
            "type": style.show(found.type),
        }
        for found in module.evaluations
    ]
    return {
        "file": module.path,
        "format": module.format,
        "status": STATUS[module.status],
        "statements": module.statements,
        "evaluations": evaluations,
        "errors": [error_record(error) for error in module.errors],
        "warnings": [error_record(warning) for warning in module.warnings],
    }
