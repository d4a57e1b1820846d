"""Random well-typed expressions, built by running the typing rules backwards."""

from __future__ import annotations

from random import Random

from susptype.syntax.node import Node
from susptype.syntax.shapes import apply, split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import NIL, App, Cons, Const, Env, Lam, Merge, Meta, Susp, Term, index
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import substitute_types, type_variables
from susptype.typing.checker import is_instance

Types = tuple[Type, ...]


class Generator:
    """Recursion here is on `size`, which is the search's own and small."""

    def __init__(self, random: Random, signature: Signature, suspensions: bool = True) -> None:
        self.random = random
        self.signature = signature
        self.suspensions = suspensions
        self.bases: list[Type] = [TypeCon(k) for k, arity in signature.kinds.items() if not arity]
        self.bases = self.bases[:8] or [TypeVar("A")]
        self.names = list(signature.constants)
        self.metas: dict[object, Meta] = {}
        self.graftable = False
        self.constants_only = False

    def type(self, depth: int = 2) -> Type:
        draw = self.random.random()
        if depth and draw < 0.3:
            return Arrow(self.type(depth - 1), self.type(depth - 1))
        if depth and draw < 0.4 and self.signature.kinds:
            name, arity = self.random.choice(list(self.signature.kinds.items()))
            return TypeCon(name, *(self.type(0) for _ in range(arity)))
        return self.random.choice(self.bases)

    def start(self) -> Types:
        """Begin an expression, and give a context for it."""
        self.metas = {}
        self.graftable, self.constants_only = self.random.random() < 0.3, False
        return tuple(self.type() for _ in range(self.random.randint(4, 12)))

    def gap(self, most: int) -> int:
        """A difference between two levels: often none, sometimes wide."""
        return min(most, self.random.choice((0, 0, 0, 1, 1, 2, 3, self.random.randint(0, 9))))

    def abstraction(self, domain: Type, body: Term) -> Term:
        return Lam(body)

    def instance(self, name: str, values: dict[str, Type]) -> Term:
        """The constant `name`, where its type's variables have these values."""
        return Const(name)

    def leaf(self, context: Types, type_: Type) -> Term:
        random = self.random
        variables = [index(n + 1) for n, entry in enumerate(context) if entry == type_]
        if variables and random.random() < 0.75:
            return variables[0] if random.random() < 0.3 else random.choice(variables)
        if not self.graftable or random.random() < 0.4:
            constant = self.constant(context, type_, 0) if random.random() < 0.8 else None
            return constant or self.metas.setdefault(type_, Meta(f"X{len(self.metas) + 1}"))
        return self.metas.setdefault((context, type_), Meta(f"X{len(self.metas) + 1}", True))

    def constant(self, context: Types, type_: Type, size: int) -> Term | None:
        """A constant applied to arguments of `size` nodes in all, if one has this type."""
        for name in self.random.sample(self.names, min(len(self.names), 12)):
            scheme = self.signature.constants[name]
            domains, target = split_arrows(scheme) if size else ([], scheme)
            found: dict[str, Type] = {}
            if name in self.signature.overloads or not is_instance(target, type_, found):
                continue
            values = {v: found.get(v) or self.type(1) for v in type_variables(scheme)}
            share = size // max(1, len(domains))
            args = [self.term(context, substitute_types(d, values), share - 1) for d in domains]
            return apply(self.instance(name, values), args)
        return None

    def term(self, context: Types, type_: Type, size: int, form: str = "") -> Term:
        random = self.random
        if not form:
            forms = ["app", "redex", "constant"]
            if isinstance(type_, Arrow):
                forms += ["lam"] * 4
            if self.suspensions:
                forms += ["susp"] * 3
            form = "leaf" if size <= 1 else random.choice(forms)
            if self.constants_only and size > 1:
                form = "lam" if isinstance(type_, Arrow) else "constant"
        part = random.randint(0, max(0, size - 1))
        if form == "lam" and isinstance(type_, Arrow):
            body = self.term((type_.domain, *context), type_.codomain, size - 1)
            return self.abstraction(type_.domain, body)
        if form in ("app", "redex"):
            domain = random.choice(context) if context and random.random() < 0.7 else self.type()
            fun = self.term(context, Arrow(domain, type_), part, "lam" if form == "redex" else "")
            return App(fun, self.term(context, domain, size - 1 - part))
        if form == "susp":
            nl = self.gap(len(context))
            env, inner = self.env(context, nl, part, type_)
            return Susp(self.term(inner, type_, size - 1 - part), env.length, nl, env)
        found = self.constant(context, type_, size - 1) if form == "constant" else None
        return found or self.leaf(context, type_)

    def env(
        self, context: Types, level: int, size: int, useful: Type, form: str = ""
    ) -> tuple[Env, Types]:
        """An environment read at `level`, and what it gives. Entries favour the `useful` type."""
        random = self.random
        form = form or ("nil" if size <= 1 else random.choice(["cons"] * 3 + ["merge"]))
        if form == "nil":
            return NIL, context[level:]
        if form == "cons":
            gap = self.gap(level)
            here, part = context[gap:], random.choice((1, 1, size // 3))
            type_ = random.choice((useful, self.type(), *here[:3]))
            rest, gives = self.env(here, level - gap, size - 1 - part, useful)
            return Cons(self.term(here, type_, part), level - gap, rest), (type_, *gives)
        # The outer environment is read `surplus` lower, where `surplus = nl ∸ ol`.
        surplus, part = self.gap(level), random.randint(0, max(0, size))
        outer, between = self.env(context, level - surplus, part, useful)
        nl = outer.length + surplus if surplus else outer.length - self.gap(outer.length)
        inner, gives = self.env(between, nl, size - part, useful)
        return Merge(inner, nl, outer.length, outer), gives

    def sample(self, size: int) -> Term:
        return self.term(self.start(), self.type(), size)

    def aimed(self) -> Node:
        """A small expression that is likely to be a redex, with long environments and wide gaps."""
        random, context = self.random, self.start()
        type_ = random.choice((*context[:3], self.type()))
        if self.names and random.random() < 0.15:  # for rules about the signature's own constants
            scheme = self.signature.constants[random.choice(self.names)]
            values = {name: self.type(0) for name in type_variables(scheme)}
            self.constants_only = True
            target = substitute_types(split_arrows(scheme)[1], values)
            return self.term(context, target, random.randint(3, 12))
        kind = (
            random.choice(("susp", "susp", "merge", "merge", "redex")) if self.suspensions else ""
        )
        if kind == "merge":
            level = random.randint(0, min(7, len(context)))
            return self.env(context, level, random.randint(0, 18), type_, "merge")[0]
        if kind != "susp":
            return self.term(context, type_, random.randint(3, 10), "redex")
        nl = random.choice((self.gap(len(context)), random.randint(0, min(7, len(context)))))
        env, inner = self.env(context, nl, random.choice((0, 3, 5, 8, 12)), type_)
        form = random.choice(("leaf", "index", "index", "app", "lam", "susp", "susp"))
        if form == "index" and inner:
            body: Term = index(random.choice((1, random.randint(1, len(inner)))))
        else:
            type_ = Arrow(self.type(1), type_) if form == "lam" else type_
            body = self.term(inner, type_, random.randint(2, 9), form)
        return Susp(body, env.length, nl, env)
