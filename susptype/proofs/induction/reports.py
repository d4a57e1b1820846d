"""The report on an undecided theorem: where its proof is stuck, and what to do next."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence

from susptype.judgments.phrases import Cited, Phrase, indented, listed, phrase
from susptype.proofs.induction.advice import Advisor, OpenCase, term_to_split
from susptype.proofs.induction.generalising import linked
from susptype.proofs.induction.lemma_lines import LemmaLines
from susptype.proofs.induction.wording import Wording
from susptype.proofs.kernel.sequents import Hypothesis, InBlock, Local
from susptype.proofs.kernel.terms import Expr, Var, leaf, variables
from susptype.proofs.kernel.theory import ENTRY, Rule, predicate_of
from susptype.proofs.kernel.trees import Part
from susptype.proofs.results import ProofResult, StuckCase

#: How many of the cases that have no proof are shown, and how many hypotheses of each.
_SHOWN, _HYPOTHESES = 2, 12


def _connected(known: Sequence[Hypothesis], goal: Expr) -> set[int]:
    """The numbers of the hypotheses that variables link to the goal. All do, if it has none."""
    held = [set(variables(h.formula, *h.assumed)) - set(h.names) for h in known]
    return {known[n].number for n in linked(held, set(variables(goal)) or set().union(*held))}


def marked(known: Hypothesis, first: Part | None, words: Wording) -> str:
    """A hypothesis, which is marked if an induction on `first` may be used at it."""
    is_smaller = known.size == (first, True) and predicate_of(known.formula)
    return Phrase(words.hypothesis(known), "  (smaller)" if is_smaller else "")


def stuck_case(case: OpenCase, words: Wording) -> StuckCase:
    member, source, state = case.member, case.case.source, case.at.state
    sequent, statement, first = state.sequent, member.claim.statement, member.first
    words.statement(statement)  # its variables have the first choice of names
    on = None
    if isinstance(first, int | Var):
        on = words.show(leaf(first) if isinstance(first, Var) else statement.premises[first])
    at, text = None, ""
    if isinstance(source, Rule) and (at := source.location) is not None:
        text = at.text[at.column - 1 :].strip()[:200]
    elif isinstance(source, InBlock | Local):
        text = "an assumption"
    elif isinstance(source, str):
        text = f"the constructor `{source}`"
    every = [known for known in sequent.hypotheses.values() if known.formula[0] != ENTRY]
    every.sort(key=lambda known: known.size == (first, True))  # of two alike, the smaller is kept
    every = sorted({known[1:4]: known for known in every}.values(), key=lambda known: known.number)
    near = _connected([known for known in every if known.number not in state.opened], sequent.goal)
    near = set(sorted(near)[-_HYPOTHESES:])

    def lines(chosen: Collection[int]) -> list[str]:
        return [marked(known, first, words) for known in every if known.number in chosen]

    hypotheses = [*lines(near), *(words.equation(*equation) for equation in sequent.equations)]
    goal = words.show(sequent.goal)
    others = lines(sequent.hypotheses.keys() - near)
    return StuckCase(statement.name, on, text, at, hypotheses, others, goal, words.rule_name(at))


def _heading(case: StuckCase, words: Wording) -> str:
    if (at := case.location) is None:
        return f"in the case of {case.case}:"
    rule = Cited(case.rule or words.clause_text(at), at, is_case=True)
    if case.rule is None:
        return phrase("in the case of {}:  {}", f"{at.file}:{at.line}", rule)
    return phrase("in the case of {}, at {}:", rule, f"{at.file}:{at.line}")


def _stuck_lines(
    cases: Sequence[OpenCase],
    stuck: Sequence[StuckCase],
    name: str,
    shows_all: bool,
    words: Wording,
) -> Iterator[str]:
    """The report on the theorem `name`. `stuck` has the text of each of the `cases`."""
    member = cases[0].member
    own = [text for case, text in zip(cases, stuck, strict=True) if case.member is member]
    if own[0].statement != name:
        yield f"it was tried together with `{own[0].statement}`, which is stuck:"
    if own[0].induction is not None:
        total = len(member.proofs)
        proved = f"{total - len(own)} of {total}"
        yield phrase("induction on `{}` proves {} cases", own[0].induction, proved)
    shown = own if shows_all else own[:_SHOWN]
    for case in shown:
        if case.case:
            yield _heading(case, words)
        yield from indented([*case.hypotheses, *(case.others if shows_all else ())])
        if case.others and len(case.hypotheses) >= _HYPOTHESES and not shows_all:
            yield "  and more, which --verbose shows"
        yield phrase("  cannot derive: {}", case.goal)
    if others := [words.rule(c.location) if c.location else c.case for c in own[len(shown) :]]:
        yield phrase("it is also stuck at {}", listed(others))


def _advise(result: ProofResult, advisor: Advisor, lines: LemmaLines, words: Wording) -> None:
    """`words` has named the variables of the first stuck case."""
    cases, notes, companions = advisor.cases, result.notes, set(advisor.companions())
    guesses = sorted(advisor.suggestions, key=lambda guess: guess in companions)
    lemmas = [lines.suggested(guess, result.name, guess in companions) for guess in guesses]
    if lemmas:
        helped = sum(bool(case.lacks) for case in cases)
        what = "this" if helped == len(cases) else f"{helped} of the {len(cases)} open cases"
        which = "these lemmas, which have" if lemmas[1:] else "a lemma that has"
        notes.append(f"{what} would follow from {which} survived testing:")
        notes += (f"  {lemma.line}" for lemma in lemmas)
    if companions:
        notes.append(
            "it probably needs a mutual companion; a line with `and` goes below it and its hint"
        )
    if advisor.generalisation is not None:
        lemmas.append(lines.suggested(advisor.generalisation, result.name))
        notes += ["it probably needs a generalisation, such as:", f"  {lemmas[-1].line}"]
    elif advisor.is_too_special():
        notes.append("it probably needs a generalisation, since a case needs it at larger terms")
    if not cases[0].lacks and (variable := term_to_split(cases[0])) is not None:
        notes.append(
            f"it probably needs a split of the term `{words.show(leaf(variable))}`;"
            " a premise that lists the forms of that term would allow one"
        )
    result.lemmas = tuple({lemma.name: lemma for lemma in lemmas}.values())


def report(
    result: ProofResult,
    advisor: Advisor,
    lines: LemmaLines,
    words: Callable[[], Wording],
    shows_all: bool,
) -> None:
    """Put into `result` what the `advisor` has found. If it `shows_all`, nothing is left out."""
    wordings = [words() for _ in advisor.cases]
    result.stuck = tuple(map(stuck_case, advisor.cases, wordings))
    if result.stuck and (shows_all or not result.assumed):
        result.notes += _stuck_lines(
            advisor.cases, result.stuck, result.name, shows_all, wordings[0]
        )
        _advise(result, advisor, lines, wordings[0])
