"""Goals as text, in λProlog's notation, against a module's clauses."""

from __future__ import annotations

from collections.abc import Mapping

from susptype.formats.lambda_prolog import printer
from susptype.formats.lambda_prolog.raw import KEYWORDS, RawBuilder, grammar
from susptype.formats.lambda_prolog.scope import Scope
from susptype.formats.module import Module
from susptype.languages.answers import Answers
from susptype.languages.falsification import Falsification, Falsifier
from susptype.languages.program import Program
from susptype.syntax.arguments import checked
from susptype.syntax.errors import SusptypeError, UsageError
from susptype.syntax.limits import FALSIFY_BUDGET, MAX_INFERENCES, MAX_LENGTH
from susptype.syntax.node import Node
from susptype.syntax.source import Source
from susptype.syntax.terms import Const, Term, apply


class Judgments:
    """A module's clauses, and the notation that it declares."""

    def __init__(self, module: Module) -> None:
        if module.errors:
            raise module.errors[0]
        if module.format != "lambda-prolog" and not module.clauses:
            raise UsageError(f"{module.path} has no clauses; judgments are written in a .mod file")
        self.scope = (
            module.details if isinstance(module.details, Scope) else Scope(module.signature)
        )
        self.program = Program(module.clauses, self.scope.signature.interpreted)

    def goals(self, *sources: Source) -> list[Term]:
        """Read goals that share their variables, and check that together they are well typed."""
        builders = [RawBuilder(source) for source in sources]
        goals, anonymous = [], 0
        for builder in builders:
            builder.demoted |= KEYWORDS
            elaborator = self.scope.elaborator(builder)
            elaborator.anonymous = anonymous
            goals.append(elaborator.term(grammar().parse(builder, "goal")))
            anonymous = elaborator.anonymous
        try:
            for goal in goals:
                self.scope.check(goal)
            if len(goals) > 1:
                self.scope.check(apply(Const(","), goals))
        except SusptypeError as error:
            for builder in builders:
                builder.place(error)
            raise
        return goals

    def show(self, node: Node, max_length: int = MAX_LENGTH) -> str:
        return printer.show(node, self.scope.operators, max_length)

    def show_all(self, values: Mapping[str, Term], max_length: int = MAX_LENGTH) -> dict[str, str]:
        return {name: self.show(value, max_length) for name, value in values.items()}

    def falsify(self, given: Term, then: Term, budget: int, seed: int) -> Falsification:
        return Falsifier(self.program, self.scope.signature, given, then, seed).run(budget)


@checked
def query(
    module: Module,
    goal: str,
    *,
    deepening: bool = False,
    max_depth: int | None = None,
    max_inferences: int = MAX_INFERENCES,
    proofs: bool = False,
) -> Answers:
    """The answers to a λProlog goal, found as they are asked for."""
    judgments = Judgments(module)
    return Answers(
        judgments.program,
        judgments.goals(Source(goal, "<goal>"))[0],
        deepening=deepening,
        max_depth=max_depth,
        max_inferences=max_inferences,
        proofs=proofs,
    )


@checked
def falsify(
    module: Module, given: str, then: str, *, budget: int = FALSIFY_BUDGET, seed: int = 0
) -> Falsification:
    """Search for an instance of `given` at which `then` fails, within `budget` inferences."""
    judgments = Judgments(module)
    premise, conclusion = judgments.goals(Source(given, "<given>"), Source(then, "<then>"))
    return judgments.falsify(premise, conclusion, budget, seed)
