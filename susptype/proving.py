"""`prove`: from a file, or from nothing, to a verdict on each of its schemas or theorems."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from susptype.formats.loader import load
from susptype.formats.module import Module
from susptype.proofs import schemas
from susptype.proofs.results import ProofReport, ProofResult
from susptype.support.arguments import checked
from susptype.support.errors import UsageError
from susptype.support.limits import PROOF_SECONDS

FIGURE_1 = os.path.join(os.path.dirname(schemas.__file__), "figure1.susp")


def results_of(module: Module, seconds: float) -> Iterator[ProofResult]:
    """Each verdict, as soon as it has been reached."""
    for error in (error for error in module.errors if error not in module.unproved):
        raise error
    if not module.schemas:
        raise UsageError(f"{module.path} has no schema to prove")
    from susptype.proofs.schemas.proving import prove_schema

    for schema in module.schemas:
        yield prove_schema(schema, seconds)


@checked
def prove(
    source: Module | str | os.PathLike[str] | None = None,
    *,
    include: Iterable[str | os.PathLike[str]] = (),
    seconds: float = PROOF_SECONDS,
) -> ProofReport:
    """Prove each schema of `source`, for all its instances, and give a `ProofReport`."""
    module = source if isinstance(source, Module) else load(source or FIGURE_1, include)
    return ProofReport(list(results_of(module, seconds)))
