"""Whether a ground goal has a proof: as `query` would say, and failing that, by tables.

Usually `query` shows that there is none by failing. Where a rule such as subsumption makes it run
for ever, the smallest proof is sought. Failing that, a table of each goal's answers is kept until
no table grows. Simple solutions are tried for an equation that was postponed.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count

from susptype.judgments.engine import Search
from susptype.judgments.interface import Theorem
from susptype.judgments.program import Program
from susptype.proofs.counterexamples.generators import Generator, Task, clauses_in
from susptype.proofs.counterexamples.steering import Menu
from susptype.proofs.kernel.derivations import Goal
from susptype.proofs.kernel.sequents import Sequent
from susptype.proofs.kernel.theory import Statement, Theory
from susptype.proofs.logic.budget import Budget
from susptype.proofs.logic.deriving import Deriver
from susptype.proofs.logic.reliability import doubt_about
from susptype.proofs.logic.tabling import Tables, height
from susptype.proofs.logic.translation import goal_of, translate
from susptype.proofs.logic.tuning import TUNING
from susptype.reduce.conversion import normalize
from susptype.support.errors import LimitExceeded, Location, Undecided, Unsupported
from susptype.syntax.terms import Const, Term

Translated = tuple[Theory, Statement]


def next_proof(search: Search) -> bool:
    """`search.solve`, in which a slow inference counts for several."""
    while search.inferences + search.surplus <= search.max_inferences + TUNING.turn_inferences:
        search.pause_at = search.inferences + TUNING.turn_inferences
        is_found = search.solve()
        if not search.is_paused:
            return is_found
    raise LimitExceeded("the search has taken too long")


def new_constants(unknowns: Iterable[str]) -> dict[str, Term]:
    """A pure proof about these constants is a proof about any terms in their place."""
    return {name: Const(f"any {name}") for name in unknowns}


class Decider:
    """Decides instances of the goals of `theorem`, and charges that to `budget`.

    Unless the theorem comes `translated`, it is translated if that is ever needed.
    """

    def __init__(
        self,
        program: Program,
        theorem: Theorem,
        budget: Budget,
        translated: Translated | None = None,
    ) -> None:
        self.program, self._theorem, self._budget = program, theorem, budget
        self._translated = translated
        #: Why the last goal that was left open was so.
        self.reason = ""
        #: Whether a goal gets one run of the engine, and so nothing depends on the translation.
        self.only_runs = False
        #: Whether the engine's own search has left the last goal open.
        self.has_used_tables = False
        #: Where the clauses stand whose uses have been noted.
        self.used: set[Location | None] = set()
        self.menu = Menu(program, [])
        #: At how many goals the engine's own search has had no end.
        self._loops = 0
        self._is_noting = False

    @property
    def has_looped(self) -> bool:
        return self._loops > 0

    @property
    def translated(self) -> Translated:
        if self._translated is None:
            # The statement has the premises that are goals, and the theory serves the others too.
            own = self._theorem
            others = [Theorem("", each.given, each.then, "", None) for each in own.implications]
            plain = own._replace(implications=(), declared=tuple(own.universal))
            theory, [statement, *_] = translate(self.program, [plain, *others])
            self._translated = theory, statement
        return self._translated

    def _search(
        self, goal: Term, inferences: int, depth: int | None, is_general: bool = False
    ) -> tuple[bool | None, Search]:
        search, answer = Search(self.program.as_seen_by(goal), inferences), None
        search.max_depth = depth or search.max_depth
        search.keeps_proof = self._is_noting
        self.reason = "its proofs depend on an equation that is not a pattern"
        try:
            search.start(goal)
            is_conditional = False
            while answer is None and next_proof(search):
                answer = True if search.unifier.postponed is None else None
                is_conditional = True
            if not (is_conditional or search.incomplete):
                answer = False
        except LimitExceeded:
            most = TUNING.deciding_inferences
            self.reason = f"the search for its proof had no end within {most:,} inferences"
            self._loops += 1
        except Unsupported:
            raise
        except Undecided as error:
            self.reason = error.message
        self._budget.charge(TUNING.inference_cost * (search.inferences + search.surplus))
        if answer and not (is_general and search.impure):
            self._note(search)
        return answer, search

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Within this context, the clauses of each proof that is found are noted as `used`."""
        self._is_noting = True
        try:
            yield
        finally:
            self._is_noting = False

    def _note(self, search: Search) -> None:
        if self._is_noting:
            self.used.update(clause.location for clause in clauses_in(search))

    def _by_steering(self, goal: Term, inferences: int, may_test: bool = False) -> bool | None:
        """A search for the cheapest proof, which a rule like transitivity cannot lead astray.

        Unless it `may_test`, only a proof without `not` and arithmetic counts.
        """
        # What is hidden depends on the goal.
        menu = Menu(self.program.as_seen_by(goal), []) if self.program.hidden else self.menu
        generator = Generator(Task(menu, self.program.runnable(normalize(goal)), [], {}))
        answer = None
        for steering in generator.turns:
            if steering is not None and not self.program.has_cuts:
                if may_test and steering.is_derivation and not steering.is_certain:
                    may_test = self._is_reliable(goal)
                if steering.is_certain or (may_test and steering.is_derivation):
                    self._note(steering.search)
                    answer = True
            if answer or generator.inferences > inferences:
                break
        self._budget.charge(TUNING.inference_cost * generator.inferences)
        return False if generator.is_complete and not generator.proofs else answer

    def _is_reliable(self, goal: Term) -> bool:
        """Whether `query` runs each test at known arguments, and so misses no derivation."""
        statement = Statement("", (), (), goal_of(self.program, goal))
        return doubt_about(self.translated[0], statement, self.program.hidden) is None

    def _by_tables(self, goal: Term) -> bool | None:
        theory, formula = self.translated[0], goal_of(self.program, goal)
        answer, deepest = None, height(formula) + 3
        for detail in (*TUNING.details, deepest):
            if answer is None:
                steps = TUNING.tabled_steps if detail == deepest else TUNING.coarse_steps
                answer = Tables(theory, self._budget, steps, deepest, detail).decide(formula)
        if answer is None and theory.is_exact(formula):  # this guesses at stuck equations
            deriver = Deriver(theory, Sequent({}, (), formula, (), 10**6), self._budget)
            return True if deriver.first(Goal(formula), TUNING.guessing_steps) else None
        return answer

    def has_pure_proof(self, goal: Term) -> bool:
        """Whether one is found with no `not` or arithmetic, and no cut could spoil an instance."""
        if self.program.has_cuts:
            return False
        answer = None
        if not self._prefers_steering:
            answer, search = self._search(goal, TUNING.wary_inferences, None, is_general=True)
            answer = answer and not search.impure
        if answer is None:
            return bool(self._by_steering(goal, TUNING.wary_inferences))
        return answer

    @property
    def _prefers_steering(self) -> bool:
        return self._loops > TUNING.tolerated_loops and not self.only_runs

    def clauses_run(self, goal: Term) -> tuple[set[Location | None], bool]:
        """Where the clauses stand that `query` uses in its first few proofs of `goal`.

        Also says whether those are all its proofs.
        """
        search = Search(self.program.as_seen_by(goal), TUNING.deciding_inferences)
        search.keeps_proof, found, has_ended = True, set[Location | None](), False
        with suppress(Undecided):
            search.start(goal)
            while not (has_ended := not next_proof(search)):
                found.update(clause.location for clause in clauses_in(search))
                if search.inferences > TUNING.wary_inferences:
                    break
        self._budget.charge(TUNING.inference_cost * (search.inferences + search.surplus))
        return found, has_ended

    def has_no_proof(self, goal: Term) -> bool:
        """Whether the tables show that no instance of `goal` has a derivation."""
        if self.only_runs:
            return False
        formula = goal_of(self.program, goal)
        tables = Tables(self.translated[0], self._budget, TUNING.vacuity_steps, height(formula) + 3)
        return tables.decide(formula) is False

    def decide(self, goal: Term) -> bool | None:
        """None if the goal is left open."""
        if self._prefers_steering and self._by_steering(goal, TUNING.wary_inferences):
            return True
        loops, was_wary = self._loops, self.has_looped
        answer, _ = self._search(
            goal, TUNING.wary_inferences if was_wary else TUNING.deciding_inferences, None
        )
        self.has_used_tables = answer is None
        if answer is None and not self.only_runs:
            answer = self._by_steering(goal, TUNING.steered_inferences, self._loops > loops)
            if answer is None:
                answer = self._by_tables(goal)
            if answer is None:
                answer = self._by_the_engine(goal, was_wary)
        return answer

    def _by_the_engine(self, goal: Term, was_wary: bool) -> bool | None:
        """A longer run, and then iterative deepening."""
        answer = None
        if was_wary:
            answer, _ = self._search(goal, TUNING.deciding_inferences, None)
        reason, before = self.reason, self._budget.used
        for depth in count(1) if answer is None else ():
            answer, search = self._search(goal, TUNING.deciding_inferences, depth)
            is_spent = (
                self._budget.used - before > TUNING.inference_cost * TUNING.deciding_inferences
            )
            if answer is not None or not search.bounded or is_spent:
                break
        self.reason = reason
        return answer
