"""Turns "this step keeps well-formedness and types" into statements of linear arithmetic.

Take `[[#i, 0, nl, nil]] --> #(i + nl)`. The typing rules, read backwards, say what is known of the
left side: its context `G` has at least `nl + i` entries, and its type is entry `i` of
`drop(nl, G)`. Read forwards, they say what the right side needs: that `G` has an entry `i + nl`,
and that it is that same type. What is known are the facts, and what is needed are the obligations.

A variable is known to be typed only in the context in which it stands on the left, so on the right
it must stand in an equal one. One for an environment rests on the two lemmas of `lemmas.py`.

A context is encoded as a length and a function from indices to types, and a type as an algebraic
data type. The result has no quantifiers, so Z3 decides it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from susptype.proofs.rules import formulas as f
from susptype.proofs.rules.binders import choose_types
from susptype.proofs.rules.formulas import ZERO, Context, Formula, Ty
from susptype.proofs.rules.paths import Path
from susptype.proofs.rules.pieces import Piece, sort_of
from susptype.syntax.terms import App, Cons, Const, Index, Lam, Merge, Meta, Nil, Susp, Term
from susptype.syntax.walk import Recursion, run


class Judgment(NamedTuple):
    """In `context`, an expression has the `result`. An environment is read at `level`."""

    context: Context
    level: Formula
    result: Any


class Encoding:
    """The typing rules, on one path. `form_rule` is `Reader.typing`, for a calculus with forms."""

    def __init__(self, path: Path, form_rule: Callable[..., Any] | None = None) -> None:
        self.path, self.script, self._form_rule = path, path.script, form_rule
        #: The judgment that the left side gives each of its parts.
        self.homes: dict[Piece, Judgment] = {}
        #: The pairs of types that the right side needs to be equal, as a guide to its holes.
        self._equations: list[tuple[Ty, Ty]] = []
        self._type_count = 0

    def unknown_context(self, text: str) -> Context:
        """A context about which nothing is known. Untyped facts say nothing of it."""
        return self.script.types(text, self.path.natural(f"|{text}|"))

    def assume(
        self, left: Piece, context: Context | None = None, level: Formula = ZERO
    ) -> Judgment:
        """State the facts that follow if `left` is typed. By default, that is in any context."""
        if context is None:
            context = self.unknown_context("G")
            level = ZERO if left.measures is None else self.path.natural(self.path.name("n"))
        with self.path.assuming():
            result = run(self._judge(left, context, level))
        self.path.judgments.append(f"the left side: {_spelled(left, self.homes[left])}")
        return Judgment(context, level, result)

    def require(self, right: Piece, judgment: Judgment) -> None:
        """State the obligations from which it follows that `right` has this judgment."""
        context, level, wanted = judgment
        found = run(self._judge(right, context, level))
        if isinstance(wanted, Ty):
            self._equate(found, wanted, f"`{right}` has the type that its place needs")
        else:
            self.same(found, wanted, f"`{right}` gives the same context")
        for hole, value in choose_types(self.script, self._equations):
            self.script.fill(hole, value)
            self.path.judgments.append(f"on the right, {hole.text} is taken to be {value.text}")

    def require_fit(self, left: Piece, right: Piece) -> None:
        """State that `right` can stand wherever `left` does, as far as sorts and measures go."""
        sorts = {sort_of(form) for form in left.classes}
        if not all(issubclass(form, sort) for form in right.classes for sort in sorts):
            self.path.fail(f"`{right}` is of the sort of `{left}`")
        if left.measures and right.measures:
            (length, level), (new_length, new_level) = left.measures, right.measures
            self.path.relate(new_length, "=", length, "the environment keeps its length")
            self.path.relate(new_level, "<=", level, "the environment's level does not rise")

    def step(self, left: Piece, right: Piece) -> None:
        """State what it takes for `right` to replace `left`."""
        self.path.left, self.path.right = left, right
        self.require_fit(left, right)
        self.require(right, self.assume(left))

    def same(self, a: Context, b: Context, about: str) -> None:
        if a != b:
            self.path.state(self.script.same(a, b), about, True)
            for one, other in ((a, b), (b, a)):
                self._equations += [(t, other(f.numeral(n))) for n, t in enumerate(one.known, 1)]

    def _equate(self, a: Ty, b: Ty, about: str) -> None:
        self.path.relate(a, "=", b, about, True)
        if not self.path.is_assuming:
            self._equations.append((a, b))

    def _new_type(self) -> Ty:
        """On the left it may be any type. On the right, any choice that works is a proof."""
        self._type_count += 1
        new = self.script.type if self.path.is_assuming else self.script.hole
        return new(f"T{self._type_count}")

    def _judge(self, piece: Piece, context: Context, level: Formula = ZERO) -> Recursion[Any]:
        """State what it takes for `piece` to be typed, and give its result."""
        if piece.measures is not None:
            about = f"`{piece}` can be read at {level.text}"
            self.path.relate(piece.measures[1], "<=", level, about, True)
            self.path.relate(level, "<=", context.length, about, True)
        if piece.form in (None, Const, Meta):
            result = self._variable(piece, context, level)
        else:
            result = yield self._rule(piece, context, level)
        if self.path.is_assuming:
            self.homes[piece] = Judgment(context, level, result)
        return result

    def _rule(self, piece: Piece, context: Context, level: Formula) -> Recursion[Any]:
        """The rules of `typing/checker.py`."""
        form, script = piece.form, self.script
        if form is Index:
            self.path.relate(piece["index"], "<=", context.length, f"`{piece}` is bound", True)
            return context(piece["index"])
        if form is App:
            function = yield self._judge(piece["fun"], context)
            return self._apply(function, (yield self._judge(piece["arg"], context)), piece)
        if form is Lam:
            # If a binder of the left side has an annotation, that is its domain. So a binder that
            # takes the annotation over must have the same domain.
            annotation = None if self.path.is_assuming else piece["annotation"]
            domain = (
                self.homes[annotation.owner].result.sides[0] if annotation else self._new_type()
            )
            return f.arrow(domain, (yield self._judge(piece["body"], script.push(domain, context))))
        if form is Susp:
            inner = yield self._judge(piece["env"], context, piece["nl"])
            return (yield self._judge(piece["term"], inner))
        if form is Nil:
            return script.drop(level, context)
        if form is Cons:
            here = script.drop(f.minus(level, piece["level"]), context)
            first = yield self._judge(piece["term"], here)
            return script.push(first, (yield self._judge(piece["rest"], here, piece["level"])))
        if form is Merge:
            surplus = f.call("monus", piece["nl"], piece["ol"])
            between = yield self._judge(piece["outer"], context, f.minus(level, surplus))
            return (yield self._judge(piece["inner"], between, piece["nl"]))
        assert self._form_rule is not None
        result = self._form_rule(
            piece, context, lambda child, inner: run(self._judge(child, inner))
        )
        return self._apply(result[0], result[1], piece) if type(result) is tuple else result

    def _apply(self, function: Ty, argument: Ty, piece: Piece) -> Ty:
        about = f"`{piece}` applies a function to what it takes"
        if function in self.script.holes:
            self._equate(function, function := f.arrow(self._new_type(), self._new_type()), about)
        elif function.sides is None:
            text = f"{function.operand} is a function type"
            self.path.state(Formula(f"((_ is arrow) {function.smt})", text), about, True)
        domain, codomain = f.sides(function)
        self._equate(argument, domain, about)
        return codomain

    def _variable(self, piece: Piece, context: Context, level: Formula) -> Any:
        if self.path.is_assuming:
            result = self._any_result(piece, context, level)
            self.path.judgments.append(_spelled(piece, Judgment(context, level, result)))
            return result
        home = self.homes[piece]
        about = f"`{piece}` stands in the context that it had"
        if piece.measures is not None:
            # By the shift lemma, a reading depends only on the context at the environment's level.
            own, drop = piece.measures[1], self.script.drop
            here = drop(f.minus(level, own), context)
            self.same(here, drop(f.minus(home.level, own), home.context), about)
        elif not (piece.form is Const or (piece.form is Meta and not piece["graftable"])):
            # Only a constant and a logical variable have their types in every context.
            self.same(context, home.context, about)
        return home.result

    def _any_result(self, piece: Piece, context: Context, level: Formula) -> Ty | Context:
        if piece.measures is not None:  # this is the shape lemma
            entries = self.script.types(f"types({piece})", piece.measures[0])
            return self.script.append(entries, self.script.drop(level, context))
        if issubclass(piece.classes[0], Term):
            return self._new_type()
        return self.unknown_context(f"types({piece})")


def _spelled(piece: Piece, judgment: Judgment) -> str:
    context, level, result = judgment
    if isinstance(result, Ty):
        return f"{context.text} |- {piece} : {result.text}"
    return f"{context.text} |- {piece} |>{level.operand if piece.measures else ''} [{result.text}]"
