"""The search for the proofs of theorems, their explanations, and the verdicts.

`prover.py` chooses the measure and the world, `attempts.py` keeps the cases of one induction,
`search.py` proves one case, and `planning.py` works backwards from its goal. `scheduling.py` gives
the searches for one theorem their turns, and `verdicts.py` makes a result of what they find.

Lemmas are found in four steps. `diagnosis.py` follows a stuck case to where its need is plain, and
`facts.py` lists what seems to hold there. `guessing.py` makes a statement of such a fact, or takes
one of `shapes.py`, and `discovery.py` proves it. A stuck case gives rise to hundreds of candidates,
so `sampling.py` tests them, on the kernel's own terms. The falsifier tests only those that are
suggested to the user. `advice.py` searches with guesses and undecided statements supposed. No
checker sees those proofs, and no verdict but "undecided" comes of them.

The search runs as Python in both builds. Most of its time goes into substitution and unification,
which are the checker's own. Compiled, those make it 1.6 times as fast, but compiled recursion has
no check for overflow, and the mutation test cannot change compiled code.
"""
