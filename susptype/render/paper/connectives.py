"""The forms of λProlog's connectives and operators, and its goals as hypothetical judgments."""

from __future__ import annotations

from collections.abc import Container, Mapping

from susptype.hoas.printing import ANYWHERE, ATOM, Form, Level, Slot
from susptype.judgments.phrases import ENTAILS
from susptype.syntax.names import is_capitalised
from susptype.syntax.shapes import apply, spine
from susptype.syntax.terms import App, Const, Index, Lam, Term
from susptype.syntax.walk import Recursion, preorder, run

Forms = dict[tuple[str, int], Form]

#: These stand only in the terms that are printed. No text can spell their names.
REWRITES, _DIFFERS, _FRESH, _ASSUMING, _ALSO = (
    Const(f" {name}") for name in ("rewrites", "differs", "fresh", "assuming", "also")
)

#: A connective binds less tightly than any notation, whose precedence has nine digits at most.
_STATEMENT, _QUANTIFIER, _HYPOTHETICAL, _JUNCTION, _RELATION, _NEGATION = range(
    -(10**10), 6 - 10**10
)
#: The place of a formula among others in a sentence. No connective may stand bare there.
IN_SENTENCE = Level(_JUNCTION)
_RELATIONS = {"=": "=", "is": "is", "<": "<", ">": ">", "=<": "≤", ">=": "≥"}


def operator_form(text: str, fixity: str, precedence: int) -> Form:
    """`fixity` is as λProlog declares it: `infixl`, `prefixr` and so on."""
    level = Level(precedence, {"l": "left", "r": "right"}.get(fixity[-1], "none"))
    left, right = (level if level.side == side else Level(precedence) for side in ("left", "right"))
    if fixity.startswith("prefix"):
        return Form([[]], [f"{text} ", Slot(0, None, right)], level)
    if fixity.startswith("postfix"):
        return Form([[]], [Slot(0, None, left), f" {text}"], level)
    return Form([[], []], [Slot(0, None, left), f" {text} ", Slot(1, None, right)], level)


def _junction(symbol: str, side: str) -> Form:
    """It takes its like on both sides. The `side` tells the two junctions apart."""
    level = Level(_JUNCTION, side)
    return Form([[], []], [Slot(0, None, level), f" {symbol} ", Slot(1, None, level)], level)


def _quantifier(symbol: str) -> Form:
    pieces: list[str | Slot] = [symbol, Slot(0, 0), ". ", Slot(0, None, ANYWHERE)]
    return Form([["x"]], pieces, Level(_QUANTIFIER, "right"))


def built_in_forms(interpreted: Container[str], turnstile: str) -> Forms:
    """Those of the built-ins that are `interpreted`, and so have not been declared anew."""
    assuming = operator_form(turnstile, "infixr", _HYPOTHETICAL)
    assumed, _, concluded = assuming.pieces
    forms = {
        ",": _junction("∧", "right"),
        "&": _junction("∧", "right"),
        ";": _junction("∨", "left"),
        "=>": operator_form("⇒", "infixr", _HYPOTHETICAL),
        ":-": operator_form("⇐", "infixl", _HYPOTHETICAL),
        "pi": _quantifier("∀"),
        "sigma": _quantifier("∃"),
        "not": Form([[]], ["¬", Slot(0, None, Level(2**70))], Level(_NEGATION)),
        "true": Form([], ["⊤"], ATOM),
        "fail": Form([], ["⊥"], ATOM),
    }
    forms |= {name: operator_form(text, "infix", _RELATION) for name, text in _RELATIONS.items()}
    forms = {name: form for name, form in forms.items() if name in interpreted}
    forms |= {
        ENTAILS.name: operator_form("⟹", "infix", _STATEMENT),
        REWRITES.name: operator_form("⟶", "infix", _STATEMENT),
        _DIFFERS.name: operator_form("≠", "infix", _RELATION),
        _ASSUMING.name: assuming,
        _ALSO.name: assuming._replace(pieces=[assumed, ", ", concluded]),
        _FRESH.name: Form([["x"]], [Slot(0, None, ANYWHERE)], assuming.level),
    }
    return {(name, len(form.binders)): form for name, form in forms.items()}


def _free_indices(term: Term) -> set[int]:
    def parts(item: tuple[Term, int]) -> list[tuple[Term, int]]:
        node, depth = item
        if node.scope <= depth:
            return []
        if isinstance(node, Lam):
            return [(node.body, depth + 1)]
        return [(node.fun, depth), (node.arg, depth)] if isinstance(node, App) else []

    found = preorder((term, 0), parts)
    return {n.index - depth for n, depth in found if isinstance(n, Index) and n.index > depth}


class Goals:
    r"""Rewrites goals for printing, so that `pi x\ of x A => of (R x) B` has `of x A ⊢` first.

    Only the connectives in `usual` are rewritten: those that are built in, and have no notation.
    """

    def __init__(self, usual: Mapping[str, int]) -> None:
        """`usual` has each with its number of arguments."""
        self._usual = usual

    def __call__(self, goal: Term, is_premise: bool) -> Term:
        """Only in a premise is it understood that a variable of an assumption is universal."""
        return run(self._goal(goal, is_premise))

    def parts(self, goal: Term) -> tuple[str, list[Term]]:
        """The connective of `goal`, or else nothing, and its arguments."""
        head, args = spine(goal)
        if isinstance(head, Const) and self._usual.get(head.name) == len(args):
            return ("=>", args[::-1]) if head.name == ":-" else (head.name, args)
        return "", args

    def _goal(self, goal: Term, is_premise: bool = False) -> Recursion[Term]:
        name, args = self.parts(goal)
        if name == "=>" or (name == "pi" and isinstance(args[0], Lam)):
            goal = yield self._hypothetical(goal, is_premise)
        elif name == "not" and self.parts(args[0])[0] == "=":
            goal = apply(_DIFFERS, self.parts(args[0])[1])
        elif name == "sigma" and isinstance(args[0], Lam):
            goal = App(Const(name), Lam((yield self._goal(args[0].body)), args[0].name))
        elif name in (",", "&", ";", "not", ENTAILS.name):
            goal = Const(name)
            for arg in args:
                goal = App(goal, (yield self._goal(arg, is_premise and name in (",", "&"))))
        return goal

    def _hypothetical(self, goal: Term, is_premise: bool) -> Recursion[Term]:
        """In a premise, a `pi` is left out where an assumption says what its variable is."""
        layers: list[tuple[str, Term]] = []
        while True:
            name, args = self.parts(goal)
            if name == "=>":
                goal = args[1]
            elif name == "pi" and isinstance(args[0], Lam):
                goal = args[0].body
            else:
                break
            layers.append((name, args[0]))
        goal = yield self._goal(goal)
        depth = sum(name == "pi" for name, _ in layers)
        mentioned: set[int] = set()
        for name, part in reversed(layers):
            if name == "=>":
                goes_on = spine(goal)[0] in (_FRESH, _ASSUMING, _ALSO)
                goal = apply(_ALSO if goes_on else _ASSUMING, [part, goal])
                if is_premise:
                    mentioned |= {depth + 1 - index for index in _free_indices(part)}
            else:
                assert isinstance(part, Lam)
                is_told = depth in mentioned and spine(goal)[0] in (_FRESH, _ASSUMING, _ALSO)
                is_told &= not is_capitalised(part.name or "")  # it would pass for the rule's own
                goal = App(_FRESH if is_told else Const("pi"), Lam(goal, part.name))
                depth -= 1
        return goal
