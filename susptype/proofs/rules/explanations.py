"""The cases of a proof, for a person to read and for another solver to confirm."""

from __future__ import annotations

from typing import NamedTuple

from susptype.proofs.rules.paths import Path, Proposition


class Case(NamedTuple):
    path: Path
    #: An obligation that does not follow, if there is one.
    failed: Proposition | None


def explanation(cases: list[Case]) -> list[str]:
    if len(cases) == 1:
        return _lines(*cases[0])
    lines = []
    for path, failed in cases:
        lines += [f"Case {path}:", *(f"  {line}" for line in _lines(path, failed))]
    return lines


def _lines(path: Path, failed: Proposition | None) -> list[str]:
    facts = [fact for fact in path.facts if not fact.formula.text.endswith(">= 0")]
    lines = ["From the left side's typing, in any context G:"] if path.judgments else []
    lines += [f"  {judgment}" for judgment in path.judgments]
    if facts:
        lines.append("From its well-formedness, its typing and the conditions:")
    lines += [f"  {fact.formula.text}" for fact in facts]
    if path.obligations:
        lines.append("To be shown:" if failed else "These follow:")
    for number, obligation in enumerate(path.obligations, 1):
        mark = "  (this fails)" if obligation == failed else ""
        lines.append(f"  {number}. {obligation.about}: {obligation.formula.text}{mark}")
    if path.stop is not None:
        return [*lines, f"It stops here, because {path.stop.reason}."]
    return lines if path.obligations else [*lines, "The right side needs nothing more."]


def files(title: str, cases: list[Case]) -> dict[str, str]:
    """Each obligation as a problem in SMT-LIB, by the end of a file name."""
    scripts = []
    for path, _ in cases:
        for obligation in path.obligations:
            comments = [title, f"case {path}", obligation.about]
            comments.append("The obligation holds exactly if this problem is unsat.")
            lines = [f"; {ascii(comment)[1:-1]}" for comment in comments]
            lines += path.denial([obligation], obligation.is_typed)
            scripts.append("\n".join([*lines, "(check-sat)\n"]))
    return {f"{number}.smt2": script for number, script in enumerate(scripts, 1)}
