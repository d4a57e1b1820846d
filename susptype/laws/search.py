"""The search for counterexamples: by size, then aimed at each rule, then on large random terms."""

from __future__ import annotations

import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from functools import partial

from susptype.calculi.calculus import Calculus
from susptype.calculi.registry import calculus_named, path_of
from susptype.calculi.translation import has_foreign_index
from susptype.laws.case import Finding
from susptype.laws.catalogue import BASIC, known_laws, laws_of
from susptype.laws.enumeration import TERMS, enumerator
from susptype.laws.extreme_shard import Extreme
from susptype.laws.report import Report, describe
from susptype.laws.rewrite_laws import RewriteLaws
from susptype.laws.shards import Aimed, Exhaustive, Given, Large, Setting, Shard, Tally, run_shard
from susptype.laws.shrinking import shrink
from susptype.laws.verdicts import Standing, Verdict
from susptype.reduce.rule import Rule
from susptype.reduce.tracing import as_rule_set
from susptype.rewriting.rules import RewriteRule
from susptype.support.arguments import checked
from susptype.support.errors import LimitExceeded, UsageError
from susptype.support.limits import MAX_ENUMERATED, MAX_REPLAYED
from susptype.syntax.node import Node
from susptype.syntax.sample import default_signature
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Meta, Term, index

#: Up to this size, expressions with meta variables are enumerated too.
_SMALL = 7
_BATCH = 20
#: Shrinking types no expression that needs a longer context.
_SHRUNK_CONTEXT = 1_000
#: How many shards may be under way at once.
_WINDOW = 512
_BASIC_NAMES = frozenset(law.name for law in BASIC)


def _stages(setting: Setting, size: int, samples: int, seed: int) -> list[list[Shard]]:
    constant = [Const(name) for name in setting.signature.constants][:1]
    indices = [index(n) for n in (1, 2) if setting.calculus.write_index(n) == index(n)]
    plain: tuple[Term, ...] = (*constant, *indices)
    with_metas = (Meta("X", True), Meta("Y"))
    stages: list[list[Shard]] = []
    for n in range(1, size + 1):
        # An environment counts once it is small enough to occur in a term of the largest size.
        has_room = n <= max(size - 2, min(size, _SMALL))
        sorts = range(len(enumerator(setting.calculus, plain).sorts) if has_room else 1)
        stages.append(
            [
                Exhaustive(leaves, shapes, n if leaves is plain and sort == TERMS else None)
                for leaves in ((plain, with_metas) if n <= _SMALL else (plain,))
                for sort in sorts
                for shapes in enumerator(setting.calculus, leaves).shards(sort, n)
            ]
        )
    batches = [(f"{seed} {n}", min(_BATCH, samples - n)) for n in range(0, samples, _BATCH)]
    aimed: list[Shard] = [Aimed(*batch) for batch in batches]
    extreme: list[Shard] = [Extreme(*batch) for batch in batches]
    return [*stages, aimed[:2], aimed[2:], [Large(*batch) for batch in batches], extreme]


def _tallies(setting: Setting, shards: list[Shard], executor: Executor | None) -> Iterator[Tally]:
    """The shards' results, in order, however they were scheduled."""
    if executor is None:
        yield from (run_shard(setting, shard) for shard in shards)
        return
    running: deque[Future[Tally]] = deque()
    try:
        for shard in shards:
            running.append(executor.submit(run_shard, setting, shard))
            if len(running) > _WINDOW:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        for future in running:
            future.cancel()


class _Validation:
    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.total = Tally()
        self.enumerated: dict[int, int] = {}
        self.findings: dict[tuple[Verdict, str, str], Finding] = {}
        self.stopped: set[str] = set()
        #: An object language's rewrite rules, if they have been examined too.
        self.rewrites: list[str] = []

    def failed(self) -> set[str]:
        return {law for verdict, law, _ in self.findings if verdict == Verdict.COUNTEREXAMPLE}

    def add(self, shard: Shard | None, tally: Tally) -> None:
        self.total.expressions += tally.expressions
        self.total.checks += tally.checks
        self.total.fired += tally.fired
        self.total.typed += tally.typed
        if isinstance(shard, Exhaustive) and shard.counted:
            self.enumerated[shard.counted] = (
                self.enumerated.get(shard.counted, 0) + tally.expressions
            )
        for finding in tally.findings:
            known = self.findings.get(finding.key())
            if known is None or finding.subject.size < known.subject.size:
                self.findings[finding.key()] = finding

    def add_rewrites(self, rules: list[RewriteRule], term: Node | None, samples: int) -> list[str]:
        """Examine an object language's rules. Gives what that leaves out."""
        setting = self.setting
        if not setting.calculus.has_suspensions:
            return ["the rewrite rules are left out: they apply in the suspension calculus only"]
        laws = RewriteLaws(rules, setting.signature, setting.laws, setting.rules)
        self.rewrites = [rule.name for rule in laws.steps]
        self.add(None, laws.run(term, samples))
        return laws.notes(setting.laws, term is not None)

    def narrowed(self) -> Setting:
        """The setting for the next stage, without the laws that have nothing more to say."""
        failed = self.failed()
        loops = "termination" in failed and not self.setting.as_printed
        loops = loops or any(verdict == Verdict.UNDECIDED for verdict, _, _ in self.findings)
        for law in set(self.setting.laws) - _BASIC_NAMES:
            is_settled = law in failed and self.setting.calculus.has_suspensions
            if failed & _BASIC_NAMES or loops or is_settled:
                self.stopped.add(law)
        return replace(
            self.setting, laws=tuple(x for x in self.setting.laws if x not in self.stopped)
        )

    def retry(self, like: Finding, node: Node) -> Finding | None:
        """The finding of the same law and rule on another expression, if there is one."""
        if like.law not in _BASIC_NAMES and has_foreign_index(node, self.setting.calculus):
            return None
        examiner = replace(self.setting, laws=(like.law,), sparing=False).examiner()
        examiner.longest_context = _SHRUNK_CONTEXT
        examiner.examine(node, bool(like.position))
        return examiner.findings.get(like.key())

    def shrink_all(self) -> None:
        has_echoes = bool(self.failed() & _BASIC_NAMES)
        for key, finding in list(self.findings.items()):
            # A left side, and a critical pair, are as small as they can be.
            is_small = finding.verdict == Verdict.UNDECIDED or finding.rule in self.rewrites
            if is_small or (has_echoes and finding.law not in _BASIC_NAMES):
                continue
            finding = self.findings[key] = shrink(finding, partial(self.retry, finding))
            if finding.law == "meaning" and "subject-reduction" in self.setting.laws:
                # The search may have found this expression too large to type.
                typed = Finding(
                    finding.verdict, "subject-reduction", finding.rule, "", finding.subject
                )
                if typed.key() not in self.findings and (found := self.retry(typed, typed.subject)):
                    self.findings[found.key()] = found

    def report(self, flags: list[str], alone: bool, first: bool) -> Report:
        """`alone` says that one expression was examined, and `first` that the search may stop."""
        setting, total, failed = self.setting, self.total, self.failed()
        report = Report(enumerated=self.enumerated, expressions=total.expressions)
        names = [rule.name for rule in setting.rules]
        names += [name for name in self.rewrites if "subject-reduction" in setting.laws]
        report.fired = {name: total.fired[name] for name in names}
        report.typed = {name: total.typed[name] for name in names}
        order = [law.name for law in known_laws(setting.calculus)]
        undecided = set()
        for finding in sorted(self.findings.values(), key=lambda f: (order.index(f.law), f.rule)):
            if failed & _BASIC_NAMES and finding.law not in _BASIC_NAMES:
                self.stopped.add(finding.law)  # an echo of the basic failure
                failed.discard(finding.law)
                continue
            found = describe(finding, setting.signature, flags)
            if finding.verdict == Verdict.COUNTEREXAMPLE:
                report.counterexamples.append(found)
            elif (Verdict.COUNTEREXAMPLE, finding.law, finding.rule) in self.findings:
                continue
            elif finding.verdict == Verdict.REMARK:
                report.remarks.append(found)
            else:
                undecided.add(finding.law)
                report.doubts.append(str(found))
        # A search that was cut short cannot be blamed for what it did not reach.
        exercise = not alone and not (first and report.counterexamples)
        for verdict, law, rule in self.findings:
            if law == "confluence" and rule in self.rewrites and "full-confluence" in setting.laws:
                if law in failed and verdict == Verdict.COUNTEREXAMPLE:
                    failed.add("full-confluence")
                elif law in undecided:
                    undecided.add("full-confluence")
        for law in (x for x in order if x in setting.laws or x in failed):
            report.checks[law] = total.checks[law]
            if law in failed:
                report.laws[law] = Standing.FAILS
            elif law in self.stopped and law not in undecided:
                report.laws[law] = Standing.STOPPED
            else:
                report.laws[law] = (
                    Standing.HOLDS
                    if total.checks[law] and law not in undecided
                    else Standing.UNDECIDED
                )
                if exercise and not total.checks[law]:
                    report.doubts.append(f"the law {law} was never put to the test")
        for name, count in report.fired.items() if exercise else ():
            if not count:
                report.doubts.append(f"the rule {name} never fired")
            elif "subject-reduction" in setting.laws and not total.typed[name]:
                report.doubts.append(f"the rule {name} never fired on a well-typed expression")
        if alone and not total.checks.total() and not failed:
            report.doubts.append("none of the laws applies to this expression")
        return report


@checked
def validate(
    rules: Iterable[Rule] | None = None,
    signature: Signature | None = None,
    *,
    rewrite_rules: Iterable[RewriteRule] = (),
    laws: Iterable[str] | None = None,
    calculus: str | Calculus = "susp",
    size: int | None = None,
    samples: int | None = None,
    seed: int = 0,
    as_printed: bool = False,
    term: Node | None = None,
    first: bool = False,
    every_position: bool = False,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
    replay_flags: Sequence[str] = (),
) -> Report:
    """Search for counterexamples to the `laws` of a `calculus`, and give a `Report`.

    The laws are by default those that the calculus claims.
    `rules` is as for `steps`, and terms use the constants of `signature`. An object language's
    `rewrite_rules` take part in subject reduction and in confluence. `as_printed` states the laws
    as the paper prints them.

    The search takes every expression of up to `size` nodes, and with `every_position` the steps
    inside them too. Then it draws, by `seed`, `samples` redexes of each rule and as many large
    terms. `term` examines that expression alone, and `first` stops soon after a counterexample.

    The result is the same for any number of `jobs` or any `executor`. `progress` is called with the
    parts that are done and their total. `replay_flags` go into each command that replays a finding.
    Raises `UsageError` for an unknown law or calculus, and `LimitExceeded` for too large a size.
    """
    rewrite_rules = list(rewrite_rules)
    signature = signature or (rewrite_rules[0].signature if rewrite_rules else None)
    calculus = calculus_named(calculus)
    size = calculus.size if size is None else size
    samples = calculus.samples if samples is None else samples
    if size > MAX_ENUMERATED:
        raise LimitExceeded(f"the exhaustive search goes up to size {MAX_ENUMERATED}")
    if term is not None and term.size > MAX_REPLAYED:
        raise LimitExceeded(f"one expression to examine may have {MAX_REPLAYED:,} nodes")
    names = tuple(law.name for law in laws_of(calculus, laws))
    if not names or jobs < 1:
        raise UsageError("a search needs at least one law and one job")
    setting = Setting(
        calculus,
        as_rule_set(rules, calculus.rules),
        signature or default_signature(),
        names,
        as_printed,
        sparing=laws is None and term is None,
        everywhere=every_position,
    )
    stages: list[list[Shard]] = (
        _stages(setting, size, samples, seed) if term is None else [[Given(term)]]
    )
    search, done = _Validation(setting), 0
    with ExitStack() as stack:
        if term is not None:
            executor = None  # one expression is one shard, which gains nothing elsewhere
        elif executor is None and jobs > 1:
            executor = stack.enter_context(_pool(setting, jobs))
        for number, stage in enumerate(stages, 1):
            narrowed = search.narrowed()
            for shard, tally in zip(stage, _tallies(narrowed, stage, executor), strict=True):
                search.add(shard, tally)
                done += 1
                if progress is not None:
                    progress(done, sum(map(len, stages)))
            # A slip may break a later law on a term smaller than the faulty rule's own redex.
            blamed = search.failed() & _BASIC_NAMES or number > size
            if search.failed() and ((first and blamed) or not search.narrowed().laws):
                search.stopped.update(names if number < len(stages) else ())
                break
    left_out = search.add_rewrites(rewrite_rules, term, samples) if rewrite_rules else []
    flags = list(replay_flags)
    if not calculus.has_suspensions:
        flags += ["--calculus", path_of(calculus)]
    if as_printed:
        flags.append("--as-printed")
    search.shrink_all()
    report = search.report(flags, alone=term is not None, first=first)
    report.left_out = left_out
    return report


def _pool(setting: Setting, jobs: int) -> AbstractContextManager[Executor]:
    from susptype.support.processes import process_pool

    try:
        pickle.dumps(setting)
    except (pickle.PicklingError, AttributeError, TypeError):
        raise UsageError(
            "with several jobs, each rule must be a function at a module's top level"
        ) from None
    return process_pool(jobs)
