"""One expression under examination, and the two laws that every other one leans on."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, Final

from susptype.calculi.calculus import Calculus
from susptype.laws.verdicts import Verdict
from susptype.reduce.place import Place
from susptype.reduce.rule import Rule, RuleSet
from susptype.reduce.step import Redex, all_redexes, fire, redexes_at, take, transfer
from susptype.support.errors import IllFormed, LimitExceeded, RuleFault
from susptype.support.hooks import allow_interrupt
from susptype.support.limits import MAX_CONTEXT
from susptype.syntax.forms import Form
from susptype.syntax.node import Node
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Env
from susptype.typing.inference import least_level
from susptype.typing.problem import Problem, Typing


class Finding:
    """A law that does not hold of `subject`. `left` and `right` are the two things that differ."""

    def __init__(self, verdict: Verdict, law: str, rule: str, message: str, subject: Node) -> None:
        self.verdict = verdict
        self.law = law
        self.rule = rule
        self.message = message
        self.subject = subject
        self.position: tuple[int, ...] = ()
        self.left: Node | None = None
        self.right: Node | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        fields = (self.verdict, self.law, self.rule, self.message, self.subject)
        return _restore, (fields, self.position, self.left, self.right)

    def key(self) -> tuple[Verdict, str, str]:
        return self.verdict, self.law, self.rule


def _restore(fields: Any, position: Any, left: Any, right: Any) -> Finding:
    finding = Finding(*fields)
    finding.position, finding.left, finding.right = position, left, right
    return finding


class Law:
    """`check` examines a case. A costly law has a `stride` of n, and takes one large case in n."""

    def __init__(
        self, name: str, text: str, check: Callable[[LawCase], None], stride: int = 1
    ) -> None:
        self.name: Final = name
        self.text: Final = text
        self.check: Final = check
        self.stride: Final = stride


class Examiner:
    """Puts expressions to the laws, and keeps count."""

    def __init__(
        self,
        calculus: Calculus,
        rules: RuleSet,
        signature: Signature,
        laws: list[Law],
        as_printed: bool,
    ) -> None:
        self.calculus: Final = calculus
        self.rules: Final = rules
        self.signature: Final = signature
        self.laws: Final = laws
        self.as_printed: Final = as_printed
        self.sparing = False
        #: An expression that needs a longer context than this is not typed.
        self.longest_context = MAX_CONTEXT
        self.expressions = 0
        self.checks: dict[str, int] = {}
        self.fired: dict[str, int] = {}
        self.typed: dict[str, int] = {}
        self.findings: dict[tuple[Verdict, str, str], Finding] = {}
        #: Things that laws compute once a search, such as the rules without β.
        self.memo: dict[str, object] = {}

    def examine_all(self, nodes: Iterable[Node], everywhere: bool) -> None:
        for node in nodes:
            self.examine(node, everywhere)

    def examine(self, node: Node, everywhere: bool = False) -> None:
        """The laws about steps look at the root alone, unless `everywhere` is set."""
        self.expressions += 1
        if not self.expressions & 0x3FF:
            allow_interrupt()
        case = LawCase(self, node, everywhere)
        for law in self.laws:
            if self.sparing and node.size > 5 and self.expressions % law.stride:
                continue
            case.law = law.name
            try:
                law.check(case)
            except RuleFault as fault:
                case.faulty(fault)
            except LimitExceeded:
                pass  # the expression is too costly for this law, and is not counted for it


class LawCase:
    def __init__(self, examiner: Examiner, node: Node, everywhere: bool) -> None:
        self.examiner: Final = examiner
        self.node: Final = node
        self.everywhere: Final = everywhere
        self.law = ""
        #: The steps at the root.
        self.redexes: Final[list[Redex]] = []
        self._typing: Typing | None = None
        self._inferred = False
        #: Once `typing` has been asked for: the typings at the other overloads, if there are any.
        self.overloaded: list[Typing] | None = None
        rules = examiner.rules.at(node)
        if rules:
            place = Place(node, None)
            for rule in rules:
                self._try(rule, place)

    def _try(self, rule: Rule, place: Place) -> None:
        try:
            reduct = fire(rule, place)
            if reduct is None:
                return
            redex = Redex(place, rule, reduct)
            if isinstance(reduct, Env):
                take(redex, None)
            self.redexes.append(redex)
        except RuleFault as fault:
            self.faulty(fault)
        _count(self.examiner.fired, rule.name)

    def typing(self) -> Typing | None:
        """The typing in the most general context, where every variable has a type of its own."""
        if not self._inferred:
            level = least_level(self.node) or 0
            if self.node.scope + level > self.examiner.longest_context:
                raise LimitExceeded("its context is too long")
            problem = Problem(self.node, self.examiner.signature, keep=True)
            self._typing, self._inferred = problem.attempt(), True
            if self._typing is not None and self.examiner.signature.overloads:
                self.overloaded = problem.other_overloads()
        return self._typing

    def held(self) -> None:
        _count(self.examiner.checks, self.law)

    def report(self, verdict: Verdict, rule: str, message: str, law: str = "") -> Finding:
        finding = Finding(verdict, law or self.law, rule, message, self.node)
        known = self.examiner.findings.get(finding.key())
        if known is None or known.subject.size > self.node.size:
            self.examiner.findings[finding.key()] = finding
        return finding

    def refute(
        self, message: str, left: Node | None, right: Node | None, rule: str = ""
    ) -> Finding:
        finding = self.report(Verdict.COUNTEREXAMPLE, rule, message)
        finding.left, finding.right = left, right
        return finding

    def judge(self, holds: bool, message: str, left: Node, right: Node, rule: str = "") -> None:
        self.held()
        if not holds:
            self.refute(message, left, right, rule)

    def faulty(self, fault: RuleFault) -> None:
        """A rule that raises, or builds nonsense, is a finding whichever laws were asked for."""
        finding = self.report(Verdict.COUNTEREXAMPLE, fault.rule, fault.problem, "well-formedness")
        finding.left, finding.right = fault.redex, fault.reduct
        finding.subject = fault.redex


def _count(counts: dict[str, int], name: str) -> None:
    counts[name] = counts.get(name, 0) + 1


def well_formedness(case: LawCase) -> None:
    for redex in case.redexes:
        old, new = case.node, redex.reduct
        case.held()
        if isinstance(old, Env) and isinstance(new, Env) and new.level > old.level:
            message = f"raises an environment's level from {old.level} to {new.level}"
            case.refute(message, old, new, redex.rule.name)
    form: Any = type(case.node)
    if isinstance(case.node, Form) and form.check is not Form.check:
        _children_stay_fit(case)


def _children_stay_fit(case: LawCase) -> None:
    """A form's `check` may refuse what one of its children steps to."""
    for child in Place(case.node, None).children():
        for redex in redexes_at(child, case.examiner.rules):
            try:
                Place(redex.reduct, None, child.parent, child.slot).root()
            except IllFormed as error:
                message = f"leaves the term ill-formed: {error.message}"
                finding = case.refute(message, child.node, redex.reduct, redex.rule.name)
                finding.position = (child.slot,)


def subject_reduction(case: LawCase) -> None:
    """A redex's most general typing covers every place where it could stand: the root will do."""
    redexes = case.redexes
    if case.everywhere:
        redexes = all_redexes(Place(case.node, None), case.examiner.rules)
    typing = case.typing() if redexes else None
    if typing is None:
        return
    for redex in redexes:
        position = () if redex.place.parent is None else redex.place.position()
        case.held()
        _count(case.examiner.typed, redex.rule.name)
        if position:
            _count(case.examiner.fired, redex.rule.name)
        kept = keeps(typing, position, redex.reduct)
        if kept and case.overloaded is not None:
            kept = all([keeps(other, position, redex.reduct) for other in case.overloaded])
        if not kept:
            message = "gives a reduct that does not have the redex's type"
            case.refute(
                message, redex.place.node, redex.reduct, redex.rule.name
            ).position = position


def keeps(typing: Typing, position: tuple[int, ...], reduct: Node) -> bool:
    """Whether `reduct` has the judgment that `typing` gives to the expression at `position`."""
    derivation = typing.derivation
    for slot in position:
        derivation = derivation.premises[slot]
    return transfer(derivation, reduct, typing) is not None
