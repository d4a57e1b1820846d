"""Follows a case that has no proof to the point at which what it lacks is plain to see.

The search splits whatever it can, and ends among hypotheses that say nothing new. This takes only
the splits that a person would: of a disjunction, or of an atom whose constructor picks its clauses.
"""

from __future__ import annotations

from collections import Counter

from susptype.proofs.induction.measures import callees
from susptype.proofs.induction.search import CaseSearch, Link, Open, State
from susptype.proofs.induction.splitting import Kind, deciding_terms
from susptype.proofs.kernel.terms import Expr, variables
from susptype.proofs.kernel.theory import Rule, predicate_of
from susptype.proofs.kernel.trees import Split
from susptype.proofs.logic.tuning import TUNING


def _taken_apart(atom: Expr, link: Link) -> object | None:
    """The predicate and a constructor of `atom`, if all the clauses that fit take that apart."""
    heads = [case.source.head for case in link.cases if isinstance(case.source, Rule)]
    for place, arg in enumerate(atom[1]):
        if predicate_of(arg) and all(head[1][place][0] == arg[0] for head in heads):
            return atom[0], arg[0]
    return None


def _open_cases(search: CaseSearch, at: Open, link: Link) -> list[Open]:
    results = (search.settle(search.after(at.state, link, case)) for case in link.cases)
    return [result for result in results if isinstance(result, Open)]


def _telling(search: CaseSearch, at: Open, seen: set[object]) -> list[Open]:
    """The cases that the most telling split leaves open. `seen` has what has been taken apart."""
    known = at.state.sequent.hypotheses
    deciding = set(deciding_terms(search.theory, [goal.formula for goal in at.sought]))
    others: list[tuple[Expr, Link]] = []
    for kind, count, step in search.options(at):
        if kind is Kind.DISJUNCTION:
            return _open_cases(search, at, search.link(at.state.sequent, step))
        if isinstance(step, Split) and count <= TUNING.counted_cases:
            atom, link = known[step.hypothesis].formula, search.link(at.state.sequent, step)
            if (taken := _taken_apart(atom, link)) is not None and taken not in seen:
                seen.add(taken)
                return _open_cases(search, at, link)
            if kind is Kind.UNBLOCKS or deciding.intersection(variables(atom)):
                others.append((atom, link))
    for atom, link in others:
        if atom[1][1:] and atom[0] not in callees(search.theory, predicate_of(atom)):  # a table
            return _open_cases(search, at, link)
        if len(link.cases) > 1 and len(left := _open_cases(search, at, link)) == 1:
            new = (h for n, h in left[0].state.sequent.hypotheses.items() if n not in known)
            is_test = len(atom[1]) == 1 and atom[0] not in seen  # as of being a value
            if is_test or all(own.formula[0] != atom[0] for own in new):
                seen.add(atom[0])
                return left
    return []


def _is_stuck(search: CaseSearch, at: Open) -> bool:
    with search.budget.at_most(search.effort.allowance):
        return not search.finishes(at)
    return True


def _has_unrolled(at: Open) -> bool:
    """Whether inversion has gone round and round in one clause, as it does at `add M (s K) K`."""
    clauses = Counter(
        case.source for link in at.links for case in link.cases if isinstance(case.source, Rule)
    )
    return max(clauses.values(), default=0) > TUNING.unrolled


def trail_of(search: CaseSearch, state: State) -> list[Open]:
    """The points from `state` on at which `search` has had to split, and has then failed."""
    trail: list[Open] = []
    seen: set[object] = set()
    search.effort = TUNING.effort(0)
    with search.budget.at_most(TUNING.diagnosing):
        at = search.settle(state)
        if isinstance(at, Open) and _has_unrolled(at):
            at = search.settle(
                state._replace(ages=dict.fromkeys(state.ages, search.effort.age + 1))
            )
        while isinstance(at, Open) and len(trail) < search.effort.splits:
            trail.append(at)
            left = _telling(search, at, seen)
            if not left:
                break
            at = next((own for own in left[:-1] if _is_stuck(search, own)), left[-1])
    return trail


def with_all_lemmas(search: CaseSearch, at: Open) -> Open | None:
    """The same point, with what the lemmas say of its hypotheses, if that is anything."""
    search.effort = TUNING.effort(0)._replace(is_eager=True, age=TUNING.eager_age)
    state = at.state._replace(ages=dict.fromkeys(at.state.ages, 0), tried=frozenset())
    with search.budget.at_most(TUNING.diagnosing):
        result = search.settle(state)
        return result if isinstance(result, Open) and result.links else None
    return None
