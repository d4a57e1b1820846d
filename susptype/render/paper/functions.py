r"""Decides how the variables of a rule that stand for functions are written.

λProlog has `step (app (lam R) V) (R V)`. A paper gives the argument of `R` a name, and has
`step (app (lam (x. R)) V) R[V/x]`. That hides which variables `R` may hold, and a reader takes it
to hold any that are bound where it stands. In `lin (x\ app (M x) N)` that would be wrong for `N`,
so such a rule gets the side condition `x ∉ fv(N)`. The variable of a quantifier is understood to be
new, and so needs no such condition for whatever also stands outside the quantifier.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from itertools import chain, count, islice

from susptype.formats.lambda_prolog.builtins import PROP
from susptype.judgments.clauses import Clause, under_one
from susptype.proofs.induction.wording import unused
from susptype.reduce.values import WILDCARD
from susptype.render.paper.connectives import Forms
from susptype.syntax.names import plain_prefix
from susptype.syntax.node import LOGICAL, Node
from susptype.syntax.shapes import apply, spine, split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import App, Const, Index, Lam, Meta, Term
from susptype.syntax.types import Arrow, Type, TypeCon
from susptype.syntax.walk import Recursion, nodes, run, transform

#: Gives the usual names of the variables of each of so many arguments of a constant.
Binders = Callable[[str, int], Sequence[Sequence[str]]]


class Functions:
    """What the `terms` of one rule or statement, all of `type_`, do with their variables."""

    def __init__(
        self, terms: Iterable[Term], type_: Type | None, signature: Signature, binders: Binders
    ) -> None:
        self._signature, self._binders = signature, binders
        #: The variables that stand for predicates. They are applied, as constants are.
        self.predicates: set[str] = set()
        #: For each argument of each variable: the names of the binders that supply it, and then
        #: the names that are usual where it stands.
        self._wishes: dict[str, list[tuple[list[str], list[str]]]] = {}
        #: The variables that somewhere take all that is bound around them.
        self._evident: set[str] = set()
        #: For each variable, the names of the binders around it that it does not take.
        self._passed_by: dict[str, set[str]] = {}
        #: The variables that do not take that of some abstraction of the language itself.
        self._closed: set[str] = set()
        #: The name of each enclosing binder, and whether it is a quantifier's.
        self._scope: list[tuple[str, bool]] = []
        for term in terms:
            run(self._visit(term, type_, ()))

    def _visit(self, term: Term, type_: Type | None, names: Sequence[str]) -> Recursion[None]:
        """`names` are usual for the first arguments of `term`."""
        if not term.flags & LOGICAL:
            return
        if isinstance(term, Lam):
            is_quantifier = isinstance(type_, Arrow) and type_.codomain == PROP
            self._scope.append((plain_prefix(term.name or "x"), is_quantifier))
            yield self._visit(
                term.body, type_.codomain if isinstance(type_, Arrow) else None, names[1:]
            )
            self._scope.pop()
            return
        head, args = spine(term)
        domains: Sequence[Type] = ()
        binders: Sequence[Sequence[str]] = [()] * len(args)
        if isinstance(head, Meta):
            self._note(head.name, args, type_, names)
        elif isinstance(head, Const) and head.name in self._signature.constants:
            domains = split_arrows(self._signature.constants[head.name])[0]
            binders = self._binders(head.name, len(args))
        for n, arg in enumerate(args):
            yield self._visit(arg, domains[n] if n < len(domains) else None, binders[n])

    def _note(self, name: str, args: list[Term], type_: Type | None, names: Sequence[str]) -> None:
        missing, target = split_arrows(type_) if type_ else ([], None)
        if target == PROP:
            self.predicates.add(name)
            return
        wishes = self._wishes.setdefault(name, [])
        wishes += [([], []) for _ in range(len(args) + len(missing) - len(wishes))]
        taken = set()
        for arg, (supplied, _) in zip(args, wishes, strict=False):
            if isinstance(arg, Index) and arg.index <= len(self._scope):
                taken.add(len(self._scope) - arg.index)
                supplied.append(self._scope[-arg.index][0])
        for wish, (_, suggested) in zip(names, wishes[len(args) :], strict=False):
            suggested.append(wish)
        others = [binder for n, binder in enumerate(self._scope) if n not in taken]
        self._passed_by.setdefault(name, set()).update(binder for binder, _ in others)
        if not others:
            self._evident.add(name)
        elif not all(is_quantifier for _, is_quantifier in others):
            self._closed.add(name)

    def needs_condition(self, name: str) -> bool:
        """Whether a reader must be told which bound variables this variable cannot hold."""
        if name.startswith(WILDCARD) or name in self.predicates:
            return False
        return name in self._closed or name not in self._evident

    def arguments(self, taken: Container[str]) -> dict[str, list[str]]:
        """The names of each function's arguments, which are not `taken`."""
        found: dict[str, list[str]] = {}
        for function, wishes in self._wishes.items():
            own = found[function] = []
            barred = self._passed_by[function] if self.needs_condition(function) else set()
            for supplied, suggested in wishes:
                spare = chain("xyzw", (f"x{number}" for number in count(1)))
                names = chain(map(plain_prefix, [*supplied, *suggested]), spare)
                own.append(next(n for n in names if not (n in taken or n in own or n in barred)))
        return found


def with_binders(term: Term, forms: Forms) -> Term:
    """`term` with each binder that its `forms` will show, so that `Functions` sees those too.

    A variable is left as it is, since it has its own names for its arguments.
    """

    def expanded(arg: Term, names: Sequence[str]) -> Term:
        binders, body = list[str | None](), arg
        while isinstance(body, Lam) and len(binders) < len(names):
            binders.append(body.name)
            body = body.body
        if len(binders) == len(names) or isinstance(spine(body)[0], Meta):
            return arg
        for name in names[len(binders) :]:
            binders.append(name)
            body = App(under_one(body), Index(1))
        for binder in reversed(binders):
            body = Lam(body, binder)
        return body

    def change(node: Node) -> Node:
        head, args = spine(node) if isinstance(node, App) else (node, [])
        if isinstance(head, Const) and (form := forms.get((head.name, len(args)))):
            return apply(head, list(map(expanded, args, form.binders)))
        return node

    return transform(term, change)


def kind_of(type_: Type) -> str:
    return type_.name if isinstance(type_, TypeCon) else ""


def variable_names(
    signature: Signature, forms: Forms, clauses: Iterable[Clause], keywords: Iterable[str]
) -> dict[str, str]:
    """For each kind whose variables some constant binds, what those are called.

    A notation's name for them has the first claim, and then the commonest one after a `pi`.
    """
    wishes: dict[str, list[str]] = {}
    for name, type_ in signature.constants.items():
        domains = split_arrows(type_)[0]
        form = forms.get((name, len(domains)))
        for number, (kinds, body) in enumerate(map(split_arrows, domains)):
            names = iter(form.binders[number] if form else ())
            for kind in kinds if body != PROP else ():
                wishes.setdefault(kind_of(kind), []).extend(islice(names, 1))
    quantified = Counter(
        (kind_of(node.fun.type_args[0]), node.arg.name)
        for clause in clauses
        for term in clause.terms()
        for node in nodes(term)
        if isinstance(node, App) and isinstance(node.fun, Const) and isinstance(node.arg, Lam)
        if node.fun.name == "pi" and node.fun.type_args and node.arg.name
    )
    for (kind_name, name), _ in quantified.most_common():
        wishes.get(kind_name, []).append(name)
    found: dict[str, str] = {}
    for kind_name in sorted(wishes, key=lambda kind_name: not wishes[kind_name]):
        taken = {*keywords, *found.values()}
        free = (name for name in [*wishes[kind_name], *"xay"] if name not in taken)
        found[kind_name] = next(free, unused("x", taken))
    return found
