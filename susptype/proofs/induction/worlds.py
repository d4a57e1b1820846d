"""Infers the blocks of assumptions under which an induction must claim its statement.

`term M ==> copy M M` passes under the binder of `lam` twice. The premise assumes `term x` there,
and the conclusion `copy x x`. So the statement is claimed in every context that is made of the
block `x: term x, copy x x`. If its proof is stuck at an assumption, what it lacks joins the block.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from susptype.proofs.kernel.sequents import Extension, Hypothesis, Sequent, before_start, cases
from susptype.proofs.kernel.terms import Expr, Role, Var, leaf, parts, substitute, variables
from susptype.proofs.kernel.theory import (
    ASSUME,
    ENTRY,
    NOT,
    OR,
    Block,
    Claim,
    Statement,
    Theory,
    World,
    conjuncts,
    disjuncts,
    is_implication,
    predicate_of,
    subgoals,
)
from susptype.proofs.kernel.trees import Entry, Split
from susptype.proofs.kernel.unification import has_role
from susptype.proofs.logic.resolving import Resolver


def _block(names: Iterable[Var], atoms: Iterable[Expr]) -> Block:
    """The block of which `atoms` are an instance. Its names are those that are whole arguments."""
    atoms = sorted(dict.fromkeys(atoms), key=predicate_of)
    args = list(dict.fromkeys(arg for atom in atoms for arg in atom[1]))
    own = [name for name in names if leaf(name) in args]
    if any(set(own) & set(variables(arg)) for arg in args if arg[1]):
        own = []
    new = {
        arg: Var(number, "x", Role.LOCAL) if arg[0] in own else Var(number, "T", Role.UNIVERSAL)
        for number, arg in enumerate(args)
    }
    return Block(
        tuple(v for v in new.values() if v.role is Role.LOCAL),
        tuple(v for v in new.values() if v.role is Role.UNIVERSAL),
        tuple((head, tuple(leaf(new[arg]) for arg in own_args)) for head, own_args in atoms),
    )


def _apart(names: Sequence[Var], atoms: Sequence[Expr]) -> Iterator[Block]:
    """A block for each atom. A name is new in the first atom that has it."""
    for number, atom in enumerate(atoms):
        yield _block([name for name in names if name not in variables(*atoms[:number])], [atom])


def _together(names: Sequence[Var], atoms: Sequence[Expr]) -> Iterator[Block]:
    """A block for each set of atoms that new names connect."""
    groups: list[list[Expr]] = []
    for atom in atoms:
        own = {arg for arg in atom[1] if arg[0] in names}
        near = [group for group in groups if any(own.intersection(a[1]) for a in group)]
        groups = [group for group in groups if group not in near]
        groups.append([*(other for group in near for other in group), atom])
    return (_block(names, group) for group in groups)


def _atoms_in(theory: Theory, formulas: Iterable[Expr], fresh: int) -> Extension:
    """The atoms of `formulas`, each under its binders, whichever alternative it is in."""
    found = Extension(theory, before_start(Claim(Statement("", (), (), leaf("")))), fresh)
    for formula in formulas:
        found.add_plain(formula)
    for known in found.added:  # this sees those that it adds
        for side in disjuncts(known.formula) if known.formula[0] == OR else ():
            found.add(known._replace(formula=side))
    found.added = [known for known in found.added if predicate_of(known.formula)]
    return found


def _assumed_by(known: Hypothesis) -> list[Expr]:
    return list(filter(predicate_of, known.assumed))


def _places(known: Hypothesis) -> dict[tuple[Var, int], Var]:
    """The name that each function is given, at each of its arguments."""
    return {
        (head, position): arg[0]
        for head, args in parts(known.formula)
        if isinstance(head, Var) and head.role is Role.UNIVERSAL
        for position, arg in enumerate(args)
        if isinstance(arg[0], Var) and arg[0] in known.names
    }


def _merged(hypotheses: Iterable[Hypothesis]) -> Iterator[Block]:
    """Two names that are given to one function at one argument are taken to be one name."""
    places: dict[tuple[Var, int], Var] = {}
    names: list[Var] = []
    atoms: list[Expr] = []
    for known in hypotheses:
        own = _places(known)
        same = {name: leaf(places[place]) for place, name in own.items() if place in places}
        places = {place: variables(same.get(n, leaf(n)))[0] for place, n in own.items()} | places
        names += (name for name in known.names if name not in same)
        atoms += (substitute(atom, same) for atom in _assumed_by(known))
    return _together(names, atoms)


def _joined(theory: Theory, statement: Statement) -> Iterator[Block]:
    """Take one atom of the statement under a binder, and then each other that passes it too."""
    goals = [
        goal for goal in (*statement.premises, statement.conclusion) if not is_implication(goal)
    ]
    claim = Claim(statement)
    atoms = _atoms_in(theory, goals, before_start(claim).fresh)
    known = {atom.number: atom._replace(names=(), assumed=()) for atom in atoms.added}
    start = Sequent(known, (), leaf(""), (), atoms.fresh)

    def under_binders(sequent: Sequent, number: int) -> Iterator[Sequent]:
        for case in cases(theory, claim, sequent, Split(number), sequent.fresh):
            new = [h for n, h in case.sequent.hypotheses.items() if n not in sequent.hypotheses]
            if any(h.names for h in new):
                yield case.sequent

    for first in known:
        for sequent in under_binders(start, first):
            for other in known.keys() - {first}:
                passed = {p[0] for h in sequent.hypotheses.values() for p in _places(h)}
                if passed.intersection(variables(sequent.hypotheses[other].formula)):
                    sequent = next(under_binders(sequent, other), sequent)
            yield from _merged(h for h in sequent.hypotheses.values() if h.names)


def _matches(pattern: Expr, atom: Expr, values: dict[Var, Expr]) -> dict[Var, Expr] | None:
    """`values`, extended so that an atom of a block is `atom`. A name must stand for a name."""
    if pattern[0] != atom[0] or len(pattern[1]) != len(atom[1]):
        return None
    values = dict(values)
    for (head, rest), arg in zip(pattern[1], atom[1], strict=True):
        if not isinstance(head, Var) or rest:
            if substitute((head, rest), values) != arg:
                return None
        elif values.setdefault(head, arg) != arg or (
            head.role is Role.LOCAL and (arg[1] or not has_role(arg[0], Role.LOCAL))
        ):
            return None
    return values


def _embedding(small: Block, large: Block) -> dict[Var, Expr] | None:
    """Values at which the assumptions of `small` are among those of `large`."""
    values: dict[Var, Expr] | None = {}
    for pattern in small.assumed:
        found = (_matches(pattern, atom, values or {}) for atom in large.assumed)
        if (values := next((match for match in found if match is not None), None)) is None:
            return None
    return values


def _with_facts(block: Block, known: Iterable[Block]) -> Block:
    """`block`, with the facts that lemmas have needed of its assumptions."""
    facts = list(block.facts)
    for other in known:
        if other.facts and (values := _embedding(other, block)) is not None:
            facts += (substitute(fact, values) for fact in other.facts)
    closed = [fact for fact in facts if set(variables(fact)) <= set(block.variables)]
    return block._replace(facts=tuple(dict.fromkeys(closed)))


def world_of(blocks: Iterable[Block]) -> World:
    return tuple(sorted(set(blocks), key=repr))


def with_facts(blocks: Iterable[Block], known: Sequence[Block]) -> World:
    return world_of(_with_facts(block, known) for block in blocks)


def worlds_for(
    theory: Theory, statements: Sequence[Statement], known: Sequence[Block]
) -> list[World]:
    """The worlds to try, the likeliest first. `known` has the blocks of the lemmas' worlds."""
    reach = theory.reach(*(goal for s in statements for goal in (*s.premises, s.conclusion)))
    bodies = [rule.body for name in sorted(reach) for rule in theory.rules.get(name, ())]
    bodies = [body for body in bodies if any(head == ASSUME for head, _ in subgoals(body))]
    sites = [(h.names, _assumed_by(h)) for h in _atoms_in(theory, bodies, 10**6).added]
    own = [block for site in sites for block in _together(*site)]
    if not own:
        return []
    joined = [block for statement in statements for block in _joined(theory, statement)]
    joined += [block for block in own if all(_embedding(block, b) is None for b in joined)]
    largest = [
        block
        for block in joined
        if all(len(b.assumed) <= len(block.assumed) or _embedding(block, b) is None for b in joined)
    ]
    finest = [block for site in sites for block in _apart(*site)]
    found = []
    for blocks in (largest, own, finest):
        found += [with_facts(blocks, known), world_of(blocks)]
    return list(dict.fromkeys(found))


def repaired(theory: Theory, world: World, stuck: Sequent) -> World | None:
    """`world`, in which a block has gained the goal that could not be derived from it."""
    for known in stuck.hypotheses.values():
        if known.formula[0] != ENTRY:
            continue
        place, *args = known.formula[1]
        block = world[int(str(place[0]))]
        own = dict(zip(args, map(leaf, block.names + block.variables), strict=True))
        wanted = [
            (head, tuple(own[arg] for arg in operands))
            for head, operands in filter(predicate_of, conjuncts(stuck.goal))
            if all(arg in own for arg in operands)
        ]
        wanted = [atom for atom in wanted if atom not in (*block.assumed, *block.facts)]
        assumed = [atom for atom in wanted if set(block.names) & set(variables(atom))]
        facts = [atom for atom in wanted if atom not in assumed and NOT not in theory.reach(atom)]
        if assumed or facts:
            new = block._replace(assumed=(*block.assumed, *assumed), facts=(*block.facts, *facts))
            return world_of(new if old == block else old for old in world)
    return None


class _Fit(NamedTuple):
    block: Block
    values: dict[Var, Expr]
    #: The atoms that are left for other blocks.
    rest: list[Expr]


def _fit(block: Block, pattern: Expr, atoms: list[Expr], free: list[Var]) -> _Fit | None:
    """Match `pattern` with the first of `atoms`, and the other assumptions where they can."""

    def is_allowed(values: dict[Var, Expr] | None) -> bool:
        if values is None:
            return False
        names = [values[name][0] for name in block.names if name in values]
        held = variables(*(values[own] for own in block.variables if own in values))
        return len(set(names)) == len(names) and set(names) <= set(free) - set(held)

    values, rest = _matches(pattern, atoms[0], {}), atoms[1:]
    if values is None or not is_allowed(values):
        return None
    for other in block.assumed:
        for atom in rest if other != pattern else ():
            if is_allowed(more := _matches(other, atom, values)):
                values, rest = more or values, [a for a in rest if a != atom]
                break
    return _Fit(block, values, rest)


def context_for(
    world: World, names: Sequence[Var], atoms: Sequence[Expr], resolver: Resolver
) -> tuple[tuple[Var, ...], tuple[Entry, ...]]:
    """Bare names and entries of `world`, which have the `names` and as many of the `atoms` as fit.

    What else an entry needs is new: a name, or an unknown.
    """
    fits: list[_Fit] = []
    free, left = list(names), list(dict.fromkeys(filter(predicate_of, atoms)))
    taken: list[Var] = []
    while left:
        offered = [name for name in free if name not in taken]
        found = [
            _fit(block, pattern, left, offered) for block in world for pattern in block.assumed
        ]
        best = min(
            filter(None, found), key=lambda f: (len(f.rest), len(f.block.assumed)), default=None
        )
        if best is None:
            left = left[1:]
            continue
        fits.append(best)
        left, taken = best.rest, taken + variables(*best.values.values())
        free = [n for n in free if all(best.values.get(own) != leaf(n) for own in best.block.names)]
    entries, scope = [], list(free)
    for block, values, _ in fits:
        terms = [values.get(own) or resolver.unknown(own.name, scope) for own in block.variables]
        new = [
            variables(values[own])[0] if own in values else resolver.variable("x", Role.LOCAL)
            for own in block.names
        ]
        entries.append(Entry(block, tuple(new), tuple(terms)))
        scope += new
    return tuple(free), tuple(entries)
