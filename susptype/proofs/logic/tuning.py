"""Every constant that steers the searches for proofs and for counterexamples.

None of them can make a verdict wrong. They decide only what is found within a budget.
"""

from __future__ import annotations

from typing import Final, NamedTuple


class Effort(NamedTuple):
    """How hard one round of the search for a proof works at one case."""

    #: How many splits may lie on one branch, and how many are tried at one point.
    splits: int
    width: int
    #: How many steps may lie between a hypothesis and the premises.
    age: int
    #: What one derivation may cost, and what the whole case may.
    steps: int
    allowance: int
    #: What one plan with lemmas may cost.
    planning: int
    #: Whether a lemma is used forwards even if a plan could use it backwards.
    is_eager: bool = False


class Tuning(NamedTuple):
    """What a search may spend is in steps of the budget, unless it is said to be in inferences."""

    # What work costs. An attempt to unify, in the search for a proof, is one step.

    inference_cost: float = 0.25
    #: A unification in the tables comes with renamings.
    tabled_cost: int = 2
    #: However little a search asks for, it pays a step for each so many parts that it builds.
    parts_a_step: int = 100
    #: What it costs to meet a term that is too large or too deep.
    overgrown_cost: int = 300

    # How the time limit is shared out.

    #: The parts of it at which the searches for a proof, for a counterexample and for advice stop.
    proving_share: float = 0.75
    refuting_share: float = 0.85
    advising_share: float = 0.95
    #: Seconds after a deadline at which a step that is still running is interrupted.
    grace: float = 0.15
    #: Seconds after it in which a counterexample is shrunk, or the coverage is worked out.
    afterwards: float = 0.4

    # The search for a proof.

    #: The first rounds. Each later one goes on from the last of these.
    efforts: tuple[Effort, ...] = (
        Effort(splits=7, width=1, age=5, steps=200, allowance=800, planning=400),
        Effort(splits=10, width=1, age=6, steps=500, allowance=3_000, planning=1_000),
        Effort(splits=5, width=2, age=8, steps=500, allowance=4_000, planning=1_500),
        Effort(splits=8, width=1, age=6, steps=500, allowance=6_000, planning=1_000, is_eager=True),
        Effort(splits=5, width=2, age=8, steps=1_200, allowance=15_000, planning=4_000),
    )
    #: The rounds of a quick search, as for a guessed lemma, and those of a full one.
    quick_rounds: int = 2
    rounds: int = 12
    #: How many inductions are tried on a group, how many attempts may be made at one in all, and
    #: how many of them go on to the next round.
    recipes: int = 4
    attempts: int = 24
    continued: int = 4
    #: How many ways of choosing one premise or term in each member of a group are looked at.
    combinations: int = 2_000
    #: How many rounds an attempt with no case proved falls behind one with nearly all proved.
    lag: int = 5
    #: If there are more attempts than this, each is first probed, for so many steps a case, until
    #: so many cases have failed.
    unprobed: int = 6
    probe_steps: int = 150
    probe_patience: int = 8
    #: The cases of a split are counted if no more rules than this fit.
    counted_cases: int = 60
    #: A split with no more cases than this is looked into, for whether all but one are impossible.
    narrowed_cases: int = 4
    #: How many goals are decided, or terms split, at one point.
    split_goals: int = 3
    #: The depths to which the derivation of a goal is sought, one after another.
    depths: tuple[int, ...] = (0, 1, 2, 3, 4, 6, 9, 14, 24)
    #: How many uses of a lemma may start from one hypothesis, and how many goals it is aimed at.
    uses: int = 6
    aimed_goals: int = 8
    #: What it may cost to test a guess about two hypotheses, to prove it, and to prove a lemma
    #: again in a larger world.
    testing_a_pair: int = 250
    proving_a_guess: int = 3_000
    proving_again: int = 6_000
    #: No more is guessed while guesses that came to nothing have had this part of the steps.
    guessing_share: float = 0.25

    # The order of the searches for one theorem. These are parts of its budget.

    #: The first search for lemmas starts when the plain search has spent so much, and had so many
    #: rounds. A short search for a counterexample comes before it.
    before_finding: float = 0.2
    rounds_before_finding: int = 4
    first_refuting: float = 0.05
    #: What one of its first turns may spend, and what it may in all.
    first_finding: float = 0.6
    finding: float = 3.0
    #: What is shared among the searches that each leave one lemma out.
    omitting: float = 0.6
    #: What it may cost to look for what an undecided theorem would follow from.
    supposing: float = 0.3
    #: What it may cost to see which of the statements above a theorem it needs.
    foreseeing: float = 0.2

    # Testing a guess at random instances.

    #: At how many instances a guess is tested, at least and at most, and how many more tries may
    #: miss than succeed.
    tests: int = 24
    most_tests: int = 120
    misses: int = 12
    #: The tests of one guess go on beyond the least number, until they have cost so much.
    testing_a_guess: int = 500
    #: At how many instances a guess must hold for each at which it takes too long, of those that
    #: have no more than so many parts.
    small_instance: int = 12
    held_for_each_open: int = 6
    #: What one instance may cost for each premise, and what one ground goal may.
    sampling_a_premise: int = 20
    testing_a_goal: int = 150
    #: How far a random term or derivation may go on past its bound on depth, in order to end.
    overdraft: int = 5
    #: How often the unknowns of a derivation are filled, until its tests hold.
    fillings: int = 3
    #: The depth to which a derivation of what a `not` denies is sought.
    denied_depth: int = 9

    # Guessing a lemma at a stuck case.

    #: What it may cost to follow a case to the point where it is stuck.
    diagnosing: int = 5_000
    #: A case in which inversion has met one clause more often than this is taken as it starts.
    unrolled: int = 3
    #: How many steps from there a lemma may be used forwards, whether or not the goal asks for it.
    eager_age: int = 1
    #: How many instances of all the hypotheses are sought, and what that may cost.
    models: int = 12
    modelling: int = 2_000
    #: How many sought goals are tested at those, and how many true facts are tried, at what cost.
    sought_facts: int = 16
    true_facts: int = 8
    trying_a_fact: int = 400
    #: What it may cost to see that a sought goal has a derivation after all.
    deriving_a_fact: int = 50
    #: A variable is guessed to have one of so many constructors at most.
    observed_forms: int = 3
    #: An atom that no more clauses than this fit may be guessed in terms of their conditions.
    unfolded_cases: int = 3
    #: How many premises a guess may have, how many sets of them are tested for one conclusion, and
    #: how many of the sets that suffice are offered.
    guessed_premises: int = 5
    premise_sets: int = 50
    alternatives: int = 2
    #: A variable that occurs only once counts against a guess as this part of a premise does.
    lone_variable: float = 0.5
    #: To ignore what the induction hypothesis has given counts as so many premises.
    wasteful_premises: int = 2
    #: A constant that has no more places than this may become a variable in only some of them.
    separated_places: int = 4

    # Finding lemmas.

    #: What the first rounds of a lemma's proof may cost.
    proving_a_lemma: int = 3_000
    #: How many levels of lemmas may lie below a lemma, and how many statements a group may grow to.
    lemma_depth: int = 3
    companions: int = 4
    #: What a lemma may cost with all those below it, by the number of levels that there may be.
    finding_a_lemma: tuple[int, ...] = (5_000, 20_000, 35_000, 60_000)
    #: What the lemmas of one of the theorem's own cases may cost, at least and at most.
    errand: tuple[int, int] = (30_000, 70_000)
    #: What is shared among the untried cases of an attempt, to see how far it gets.
    sweeping: int = 4_000
    #: For how many attempts at a statement lemmas are sought.
    mended_attempts: int = 2
    #: How many lemmas one case may get, and how many guesses are tried for each of those.
    lemmas_for_a_case: int = 5
    guesses_for_a_case: int = 4

    # The searches for a counterexample that `prove` makes.

    #: How many stuck cases are aimed at, and what each may cost.
    aimed_cases: int = 8
    aimed_steps: int = 2_500
    #: What the sample may cost on which a theorem is run before it is said to be proved.
    sample_steps: int = 500

    # The searches for a proof that `falsify` makes.

    #: The part of the budget, or of the time, after which it aims at the stuck cases of one; and
    #: what that proof may spend, as a part of the budget. Until then it takes the very steps that
    #: `prove` would, and at the default budgets it takes all of those.
    before_aiming: float = 0.32
    aiming: float = 0.06
    #: How many of those cases it aims at.
    focused_cases: int = 12
    #: What it may spend in vain on showing that unused clauses are out of reach: as a part of the
    #: budget, and on one clause.
    excusing: float = 0.06
    excusing_a_clause: int = 4_000

    # Finding proofs of the premises.

    #: The shares of the budget: for all proofs in order, for those that use a given clause, for
    #: random ones of each of those two kinds, for those that do without some clauses, and for
    #: those that use a clause that no instance has used yet.
    shares: tuple[int, ...] = (4, 5, 5, 4, 2, 10)
    #: The shares for the cases at which a search for a proof is stuck: in order, with the smallest
    #: terms, and at random.
    focused_shares: tuple[int, ...] = (8, 6, 4)
    #: What a generator may spend before another is chosen.
    slice_steps: int = 40
    #: Inferences for one turn, and for one random attempt; and the machine's steps for one turn.
    turn_inferences: int = 100
    attempt_inferences: int = 200
    turn_machine_steps: int = 400_000
    #: A random proof grows freely down to a depth of at most `room`, and may be so much deeper.
    room: int = 4
    closing_depth: int = 8
    #: A search that aims at a clause may use one more rule like subsumption whenever its bound on
    #: cost has grown by so much. A random one may use as many as it draws from `detours`.
    cost_of_a_detour: int = 4
    detours: tuple[int | None, ...] = (0, 0, 1, 1, 2, 3, None)
    #: Inferences for the first search that leaves clauses out. Each later one gets that many more.
    swarm_inferences: int = 1_500
    #: A proof may be this much deeper than it costs, and may cost this much.
    extra_depth: int = 24
    dearest_proof: int = 1_000
    #: If no other search finds an instance, one goes depth first, for these steps and proofs.
    plunge_steps: int = 200
    plunge_proofs: int = 2
    #: Inferences for one `not` or comparison whose arguments are known.
    test_inferences: int = 500
    #: Once all proofs have been found, they are filled again until so many turns give nothing new.
    refills: int = 60

    # Filling in what a proof leaves open.

    #: How many of the smallest terms of a type are kept, and how many holes may be filled to find
    #: them. All the constants of a type that has no other terms are kept too.
    inhabitants: int = 4
    refinements: int = 400
    #: How deep a random term may be.
    random_depth: int = 4
    #: The first so many instances come with so many random fillings of each proof, and so do those
    #: that come after all the proofs have been found.
    early_instances: int = 200
    early_draws: int = 8
    #: So does a proof whose conclusion depends on its unknowns, if fewer than this part do.
    suspect_share: float = 0.25
    #: Of the other new proofs, this part gets one random filling.
    drawn_share: float = 0.4
    #: No more fillings of one proof are tried once they have cost so much.
    filling_a_proof: int = 1_000
    #: How many values may be tried to make the waiting tests of a proof hold, and how many unknowns
    #: of one test are looked at.
    labellings: int = 120
    awaited_unknowns: int = 50
    #: How many numbers and other literals are tried, and how many types for a type variable.
    literals: int = 40
    types: int = 10
    #: At how many choices of types one instance is tried.
    typings: int = 24

    # Deciding a goal at an instance.

    #: Inferences for one goal, and for the first try at it once some goal has run for ever.
    deciding_inferences: int = 5_000
    wary_inferences: int = 200
    #: Once so many goals have run for ever, each gets a short steered search first.
    tolerated_loops: int = 10
    #: Inferences for a steered search for a goal that has run for ever.
    steered_inferences: int = 1_500
    #: What the tables may cost for a goal, and for showing that it has no instance at all.
    tabled_steps: int = 6_000
    vacuity_steps: int = 600
    #: Before that, they keep only so much of each answer, at this cost for each of those heights.
    details: tuple[int, ...] = (1, 2, 3)
    coarse_steps: int = 3_000
    #: What a search may cost that guesses at equations which are no patterns.
    guessing_steps: int = 750

    # Testing a theorem that has an implication as a premise.

    #: How many answers to an implication's premises are looked at, the inferences for all of them,
    #: and how many ground instances of one.
    candidates: int = 12
    candidate_inferences: int = 400
    candidate_groundings: int = 6
    #: The part of the budget for the instances that the implications themselves suggest.
    hinted_share: float = 0.3
    #: If this part of the instances is untested, the verdict is undecided.
    untested_share: float = 0.2

    # Shrinking a counterexample.

    #: How many smaller values are tried, what each may cost, and what one with holes may.
    shrinking_attempts: int = 400
    retry_steps: int = 200
    refill_steps: int = 900
    #: What it may cost to look for a smaller one among the smallest proofs.
    smallest_steps: int = 1_000
    #: How many places of a value are looked at, how many parts of each, and how many become holes.
    places: int = 150
    subterms: int = 40
    holes: int = 7

    def effort(self, round_: int) -> Effort:
        base = self.efforts[min(round_, len(self.efforts) - 1)]
        more = max(0, round_ + 1 - len(self.efforts))
        return Effort(
            splits=base.splits + 3 * more,
            width=base.width + more,
            age=base.age + 2 * more,
            steps=base.steps * 2**more,
            allowance=base.allowance * 3**more,
            planning=base.planning * 2**more,
            is_eager=base.is_eager != bool(more % 2),
        )


TUNING: Final = Tuning()
