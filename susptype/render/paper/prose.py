"""Sentences with formulas in them, as LaTeX and HTML both set them: statements and proofs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from susptype.judgments.answers import Answer, ProofStep
from susptype.judgments.clauses import conjuncts_of, reduced
from susptype.judgments.interface import NO_PREMISES, Theorem
from susptype.judgments.phrases import Cited, Reference, Shown, parts_of, phrase
from susptype.proofs.results import Outcome, ProofReport, ProofResult
from susptype.reduce.metas import replace_metas
from susptype.render.paper.connectives import IN_SENTENCE
from susptype.render.paper.notation import Figure, Notation
from susptype.render.paper.setting import Formula
from susptype.support.errors import Location
from susptype.syntax.terms import Meta, Term
from susptype.syntax.walk import preorder


class Code(NamedTuple):
    text: str


class RuleName(NamedTuple):
    name: str
    location: Location


Span: TypeAlias = str | Code | Formula | RuleName | Reference


class Line(NamedTuple):
    """The lines after this one that are deeper belong to it. Its `figures` are set below it."""

    depth: int
    spans: list[Span]
    figures: Sequence[Figure] = ()
    #: What is set beside it, less prominently.
    note: Sequence[Span] = ()


class Claim(NamedTuple):
    """A statement, with the `lines` of its proof, or of what stands in the way of one."""

    #: "Theorem" or "Lemma".
    word: str
    name: str
    statement: list[Span]
    verdict: Outcome | None = None
    lines: Sequence[Line] = ()


def series(items: Sequence[Sequence[Span]], word: str) -> list[Span]:
    spans: list[Span] = []
    for number, item in enumerate(items):
        if number:
            spans.append(f" {word} " if number == len(items) - 1 or word == "or" else ", ")
        spans += item
    return spans


def _alternatives(goal: Term, notation: Notation) -> list[Term]:
    def sides(term: Term) -> list[Term]:
        name, args = notation.goals.parts(term)
        return args if name == ";" else []

    return [term for term in preorder(goal, sides) if not sides(term)]


def _with_names(theorem: Theorem, notation: Notation) -> dict[str, Meta]:
    """A sentence has to name each variable that it quantifies, so a `_` among those gets a name."""
    spare = notation.spare_names(theorem.goals)
    own = (name for each in theorem.implications for name in (*each.universal, *each.existential))
    return {name: next(spare) for name in (*own, *theorem.existential) if name[0] == "_"}


def statement_of(theorem: Theorem, notation: Notation) -> list[Span]:
    """A sentence such as "If `of M T` and `step M N`, then `of N T`."."""
    given = [] if theorem.given == NO_PREMISES else conjuncts_of(reduced(theorem.given))
    notation.tell_apart(theorem.goals)
    named = _with_names(theorem, notation)
    conclusion = replace_metas(reduced(theorem.then), named)
    then, word = _alternatives(conclusion, notation), "or"
    if len(then) == 1:
        then, word = conjuncts_of(then[0]), "and"
    sides = [side for each in theorem.implications for side in (each.given, each.then)]
    sides = [replace_metas(reduced(side), named) for side in sides]
    parts, conditions = notation.formulas([*given, *sides, *then], IN_SENTENCE, is_rule=False)
    formulas = iter(parts)

    def quantified(words: str, names: Iterable[str]) -> list[Span]:
        shown = [[notation.formula(named.get(name, Meta(name)))] for name in names]
        return [words, *series(shown, "and")] if shown else []

    premises: list[list[Span]] = [[next(formulas)] for _ in given]
    for each in theorem.implications:
        whole: list[Span] = [next(formulas), " implies ", next(formulas)]
        whole += quantified(" for some ", each.existential)
        every = quantified("for all ", each.universal)
        premises.append(["(", *every, *([", "] if every else []), *whole, ")"])
    spans = quantified("For all ", [n for n in theorem.declared if n in theorem.universal])
    if spans:
        spans.append(", if " if premises else ", ")
    elif premises:
        spans.append("If ")
    if premises:
        spans += [*series(premises, "and"), ", then "]
    if some := quantified("for some " if spans else "For some ", theorem.existential):
        spans += [*some, ", "]
    spans += series([[formula] for formula in formulas], word)
    if conditions:
        spans += [". Here ", *series([[condition] for condition in conditions], "and")]
    return [*spans, "."]


def claims_of(theorems: Iterable[Theorem], notation: Notation) -> Iterator[Claim]:
    word = "Theorem"
    for theorem in theorems:
        if not theorem.is_joined:
            word = "Lemma" if theorem.is_lemma else "Theorem"
        yield Claim(word, theorem.name, statement_of(theorem, notation))


def _plain(text: str, is_quoted: bool) -> Iterator[Span]:
    """What stands between backticks is code. `is_quoted` says whether `text` starts there."""
    for piece in text.split("`"):
        if piece:
            yield Code(piece) if is_quoted else piece
        is_quoted = not is_quoted


def _line(text: str, depth: int, notation: Notation | None) -> Line:
    """Without a `notation` the text is about a calculus, and has its formulas in ASCII."""
    if notation is None:
        return Line(depth, [Code(text.replace("`", "").strip())])
    if text.lstrip().startswith(("%!", "replay:")):
        return Line(depth, [Code(text.strip())])
    spans: list[Span] = []
    figures: list[Figure] = []
    is_quoted = False
    for part in parts_of(text):
        if isinstance(part, Reference):
            spans.append(part)
        elif isinstance(part, Shown):
            spans.append(notation.formula(part.term))
        elif isinstance(part, Cited):
            if name := notation.name(part.location):
                spans.append(RuleName(name, part.location))
            elif part.is_case:
                spans.append("this rule")
            else:
                spans += ["the rule ⟨", notation.in_line(part.location), "⟩"]
            if part.is_case:
                figures += notation.figures(part.location)
        else:
            spans += _plain(part if spans else part.lstrip(), is_quoted)
            is_quoted ^= part.count("`") % 2 == 1
    return Line(depth, spans, figures)


def lines_of(texts: Iterable[str], notation: Notation | None) -> list[Line]:
    """The structure of `texts` is in their indentation."""
    lines, indents = [], list[int]()
    for text in texts:
        indent = len(text) - len(text.lstrip(" "))
        while indents and indents[-1] >= indent:
            indents.pop()
        lines.append(_line(text, len(indents), notation))
        indents.append(indent)
    return lines


def _texts(result: ProofResult) -> list[str]:
    """The statement says which variables are existential, so the note about those is left out."""
    if not result:
        return [*result.explanation, *result.details()]
    notes = (note for note in result.notes if not note.startswith("for some "))
    return [*result.explanation, *(phrase("Note: {}.", note) for note in notes)]


def judged_theorems(
    report: ProofReport, theorems: Iterable[Theorem], notation: Notation
) -> list[Claim]:
    texts = [_texts(result) for result in report]
    parts = (part for own in texts for text in own for part in parts_of(text))
    notation.tell_apart(part.term for part in parts if isinstance(part, Shown))
    stated = {claim.name: claim for claim in claims_of(theorems, notation)}
    claims = []
    for result, own in zip(report, texts, strict=True):
        claim = stated.get(result.name) or Claim("Theorem", result.name, [Code(result.statement)])
        claims.append(claim._replace(verdict=result.verdict, lines=lines_of(own, notation)))
    return claims


def judged_rules(report: ProofReport) -> list[Claim]:
    """The verdicts on the rules of a calculus, and on the lemmas that their proofs rest on."""

    def claim(word: str, result: ProofResult, *statement: Span) -> Claim:
        lines = lines_of(_texts(result), None)
        return Claim(word, result.name, list(statement), result.verdict, lines)

    return [
        *(claim("Theorem", r, "This rule keeps types: ", Code(r.statement)) for r in report),
        *(claim("Lemma", lemma, Code(lemma.statement)) for lemma in report.groundwork),
    ]


def answer_of(answer: Answer, notation: Notation) -> list[Span]:
    """The values of a goal's variables, and the equations on which the answer depends."""

    def equations(pairs: Iterable[tuple[Term, Term]]) -> list[Span]:
        return series([[notation.equation(*pair)] for pair in pairs if pair[0] != pair[1]], "and")

    notation.tell_apart([*map(Meta, answer.bindings), *answer.bindings.values()])
    spans = equations((Meta(name), value) for name, value in answer.bindings.items())
    if answer.constraints:
        return [
            *spans,
            "; undecided" if spans else "Undecided",
            ", provided that ",
            *equations(answer.constraints),
        ]
    return spans or ["Yes"]


def derivation_of(steps: Iterable[ProofStep], notation: Notation) -> Iterator[Line]:
    for depth, goal, by in steps:
        if isinstance(by, str):
            rule: Span = by
        else:
            rule = RuleName(name, by) if (name := notation.name(by)) else notation.in_line(by)
        yield Line(depth, [notation.formula(goal)], note=["by ", rule])
